/* A turbine's power curve at the standard air density. */
#ifndef SW_STATS_POWER_CURVE_H
#define SW_STATS_POWER_CURVE_H

#include <stddef.h>

/* Linear between the points, and zero outside them. */
typedef struct {
    const double *speeds; /* m/s, rising, in [0, 100] */
    const double *powers; /* as a share of the largest */
    size_t count;         /* 0 for no curve, otherwise at least 2 */
    double rated;         /* the largest power, W; 0 where the table does not give its unit */
} sw_power_curve;

#endif
