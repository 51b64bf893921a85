/* Simple packing, read by offset: value = (R + X 2^E) 10^-D, for big-endian integers X of one width, at the
 * points that a bitmap marks. Each value is ecCodes' own, rounded to single precision. */
#ifndef SW_INPUT_FORMAT_GRIB_UNPACK_H
#define SW_INPUT_FORMAT_GRIB_UNPACK_H

#include "input/format/grib/message.h"

typedef struct {
    bool simple; /* if not, the field is left to ecCodes, and the rest means nothing */
    unsigned bits;
    double reference, binary_scale, decimal_scale; /* R, 2^E and 10^-D */
    size_t message, points;                        /* the message's offset, and the points of its grid */
    sw_grib_span bitmap, data;                     /* without their sections' headings */
    /* Where the last read ended in the bitmap, and how many values lie before that. */
    bool counted;
    size_t point, values_before;
} sw_grib_packing;

sw_status sw_grib_packing_read(sw_grib_input *input, const sw_grib_field *field, size_t points,
                               sw_grib_packing *packing, sw_error *error);

/* The values of `count` points from `first` on, over `divisor`; NaN where the bitmap has none. It reads only
 * their bytes, and the bitmap. Reading a field's points in rising order costs least. */
sw_status sw_grib_unpack(sw_grib_input *input, sw_grib_packing *packing, size_t first, size_t count,
                         double divisor, float *values, sw_error *error);

#endif
