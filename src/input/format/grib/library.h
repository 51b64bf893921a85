/* The calls to ecCodes. In a build without it, sw_grib_ask() says so. */
#ifndef SW_INPUT_FORMAT_GRIB_LIBRARY_H
#define SW_INPUT_FORMAT_GRIB_LIBRARY_H

#include "input/format/grib/message.h"

typedef struct grib_handle sw_grib_handle;

/* Returns false if ecCodes cannot answer. It may be left at any call to ecCodes, so whatever it allocates
 * must be freed through `answer`. */
typedef bool sw_grib_question(sw_grib_handle *handle, void *answer);

/* Hands one field to ecCodes, and puts the question. Many threads may call this at once. */
sw_status sw_grib_ask(sw_grib_input *input, const sw_grib_field *field, sw_grib_part part,
                      sw_grib_question *question, void *answer, sw_error *error);

enum { SW_GRIB_TEXT = 64 };

/* NaN, and "", for a key that is absent or missing. */
double sw_grib_key(sw_grib_handle *handle, const char *key);
void sw_grib_key_text(sw_grib_handle *handle, const char *key, char text[SW_GRIB_TEXT]);
/* Changes the handle's own copy of the field. */
bool sw_grib_key_set(sw_grib_handle *handle, const char *key, long value);

/* Both are false unless the field has exactly this many points. A point with no value gets NaN. */
bool sw_grib_values(sw_grib_handle *handle, size_t points, double *values);
bool sw_grib_positions(sw_grib_handle *handle, size_t points, double *latitudes, double *longitudes,
                       double *values);

#endif
