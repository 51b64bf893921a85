/* The Weibull fit of the European Wind Atlas (Troen and Petersen 1989). */
#ifndef SW_STATS_WEIBULL_H
#define SW_STATS_WEIBULL_H

#include <stddef.h>

typedef struct {
    double a, k;
} sw_weibull;

/* The distribution with this mean cube and this share of speeds above `mean`. If the share is NaN, the one
 * with this mean and mean cube. Both NaN where no k from 0.3 to 100 fits, as when all speeds are alike.
 * Thread-safe. */
sw_weibull sw_weibull_fit(double mean, double mean_cube, double share_above_mean);

/* The same for many distributions at once, which is many times faster. No fit depends on the others. */
void sw_weibull_fit_each(size_t count, const double *means, const double *mean_cubes,
                         const double *shares_above_mean, sw_weibull *fits);

#endif
