/* Adds one wind series to a place's sums a month at a time, with the bits that stats/accumulate.h gives.
 * With one recipe, height and class there is no sorting to share, and it is quicker to do none. */
#ifndef SW_STATS_MONTH_SUMS_H
#define SW_STATS_MONTH_SUMS_H

#include "stats/power_curve.h"
#include "stats/sums.h"

/* Records of one calendar month. The arrays are read in whole blocks. */
typedef struct {
    size_t year, month; /* from the layout's first year, and from 0 */
    size_t count;
    const float *speed, *direction; /* a record with no speed is passed over */
    const float *density;           /* never NaN */
    const uint8_t *hour;            /* read only if the layout has hours */
} sw_month_records;

/* The layout has months and years, may have hours, and has no other groups but its class and sectors. Returns
 * the sum of the densities of the records that it added. */
double sw_add_month(const sw_layout *layout, const sw_month_records *records, const sw_power_curve *curve,
                    sw_sums sums);

#endif
