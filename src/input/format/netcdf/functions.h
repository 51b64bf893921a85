/* The functions of netCDF's entry in the table of formats; format.h says what each does. */
#ifndef SW_INPUT_FORMAT_NETCDF_FUNCTIONS_H
#define SW_INPUT_FORMAT_NETCDF_FUNCTIONS_H

#include "input/format/format.h"
#include "input/format/netcdf/classic.h"

extern const sw_format sw_netcdf_format;

/* The `state` of an open file. Only a classic file has an index, which just says that it is one. */
typedef struct {
    int id;
    int64_t hdf5; /* the identifier under which netCDF-C has it open, or -1 */
    bool is_classic;
    sw_classic_layout layout;
    const char **
        *attribute_names; /* the file's and then each variable's, once asked for; each list ends in NULL */
} sw_netcdf_state;

static inline int sw_netcdf_id(const sw_file *file) {
    return ((const sw_netcdf_state *)file->state)->id;
}

/* Sets the item's type, size and default fill from netCDF's code for a type. An enumeration is its integers.
 */
void sw_netcdf_set_type(int id, int code, sw_file_array *item);
/* Where the values of an array without chunks begin, if they lie in the file as they would in memory; else 0.
 * Such an array is later read without opening the file in HDF5 again. */
size_t sw_netcdf_plain_offset(const sw_file *file, const sw_array *array);
/* Says why a file with the signature of HDF5 would not open. */
sw_status sw_netcdf_explain_hdf5(const char *path, int descriptor, sw_error *error);

bool sw_netcdf_recognise(int descriptor, const char *start, size_t length, size_t file_bytes);
sw_status sw_netcdf_open(sw_file *file, const char *path, int descriptor, sw_error *error);
void sw_netcdf_close(sw_file *file);
sw_attribute sw_netcdf_attribute(sw_file *file, const sw_file_array *item, const char *name);
sw_status sw_netcdf_read_numbers(sw_file *file, const sw_file_array *item, const size_t *start,
                                 const size_t *count, double *values, sw_error *error);
sw_status sw_netcdf_read_texts(sw_file *file, const sw_file_array *item, char **texts, sw_error *error);
sw_status sw_netcdf_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error);
void sw_netcdf_expect_points(sw_file *file, const sw_array *array);

sw_status sw_netcdf_open_chunks(const char *path, int descriptor, const sw_file_identity *identity,
                                sw_open_file **file, sw_error *error);
sw_status sw_netcdf_open_array(sw_open_file *common, const sw_array *array, sw_open_array **opened,
                               sw_error *error);
void sw_netcdf_close_chunks(sw_open_file *common);
size_t sw_netcdf_stored_bytes(const sw_open_array *common, size_t chunk);
sw_status sw_netcdf_read_chunk(const sw_open_array *common, size_t chunk, sw_scratch *scratch,
                               sw_stored *stored, sw_error *error);

#endif
