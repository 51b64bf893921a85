/* The functions of GRIB's entry in the table of formats; format.h says what each does. A variable is an array
 * of floats on (time, row, column), and its id is its position among the file's variables. The file's index
 * holds the records of each in turn, after their length in bytes. */
#ifndef SW_INPUT_FORMAT_GRIB_FUNCTIONS_H
#define SW_INPUT_FORMAT_GRIB_FUNCTIONS_H

#include "input/format/format.h"

extern const sw_format sw_grib_format;

sw_status sw_grib_open(sw_file *file, const char *path, int descriptor, sw_error *error);
void sw_grib_close(sw_file *file);
sw_attribute sw_grib_attribute(sw_file *file, const sw_file_array *item, const char *name);
sw_status sw_grib_read_numbers(sw_file *file, const sw_file_array *item, const size_t *start,
                               const size_t *count, double *values, sw_error *error);
sw_status sw_grib_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error);

sw_status sw_grib_open_chunks(const char *path, int descriptor, const sw_file_identity *identity,
                              sw_open_file **file, sw_error *error);
sw_status sw_grib_open_array(sw_open_file *common, const sw_array *array, sw_open_array **opened,
                             sw_error *error);
void sw_grib_close_chunks(sw_open_file *common);
size_t sw_grib_stored_bytes(const sw_open_array *common, size_t chunk);
sw_status sw_grib_read_chunk(const sw_open_array *common, size_t chunk, sw_scratch *scratch,
                             sw_stored *stored, sw_error *error);

#endif
