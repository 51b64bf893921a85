/* What a field is, apart from its time and its values. ecCodes takes about as long to say so as a small field
 * takes to read a hundred times, so it is asked once for each signature that the process meets. */
#ifndef SW_INPUT_FORMAT_GRIB_KIND_H
#define SW_INPUT_FORMAT_GRIB_KIND_H

#include "input/format/grib/library.h"

typedef enum {
    SW_GRIB_AS_GIVEN,
    SW_GRIB_SUM_OVER_INTERVAL,
    SW_GRIB_SUM_FROM_START /* ECMWF's GRIB 1 forecasts mark such a sum by its unit alone */
} sw_grib_sum;

typedef struct {
    uint64_t variable; /* equal for the fields of one variable, in either edition */
    uint64_t grid;     /* likewise for those on one grid */
    size_t points;
    char name[2 * SW_GRIB_TEXT], units[2 * SW_GRIB_TEXT]; /* a sum's units are those of its mean */
    const char *standard_name;
    double height;                  /* m, or NaN */
    char other_level[SW_GRIB_TEXT]; /* the type of a level that is no height and no surface, or "" */
    bool along_grid;                /* a vector's components follow a grid that is turned from north */
    bool provisional;               /* as ERA5T is */
    bool averaged;
    long member; /* of an ensemble, or 0 */
    sw_grib_sum sum;
    int64_t lead,
        interval; /* s: from the time that the signature leaves out to the validity; and the length */
} sw_grib_kind;

/* `kind` lasts until the next call. Not for concurrent use. */
sw_status sw_grib_kind_of(sw_grib_input *input, const sw_grib_field *field, const sw_grib_kind **kind,
                          sw_grib_time *time, sw_error *error);

#endif
