/* How much annual means differ from year to year. */
#ifndef SW_STATS_VARIABILITY_H
#define SW_STATS_VARIABILITY_H

#include <math.h>

/* Start from {0}. */
typedef struct {
    double years, total, squares;
} sw_annual_means;

static inline void sw_annual_means_add(sw_annual_means *means, double mean) {
    means->years++;
    means->total += mean;
    means->squares += mean * mean;
}

/* Their standard deviation over their mean. NaN with fewer than two. */
static inline double sw_variability(sw_annual_means means) {
    const double variance = (means.squares - means.total * means.total / means.years) / (means.years - 1);
    return means.years > 1 ? sqrt(variance < 0 ? 0 : variance) / (means.total / means.years) : NAN;
}

#endif
