/* ecCodes takes the sizes in a compressed field on trust, and overruns its memory if they are damaged. */
#ifndef SW_INPUT_FORMAT_GRIB_COMPRESSED_H
#define SW_INPUT_FORMAT_GRIB_COMPRESSED_H

#include "input/format/grib/message.h"

/* Checks GRIB 2's count of values, complex packing's groups, and the size of a JPEG or PNG image. */
sw_status sw_grib_compressed_check(sw_grib_input *input, const sw_grib_field *field, size_t points,
                                   sw_error *error);

#endif
