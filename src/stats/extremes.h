/* Extreme winds from annual maxima. */
#ifndef SW_STATS_EXTREMES_H
#define SW_STATS_EXTREMES_H

#include "base/calendar.h"

enum { SW_FEWEST_EXTREME_YEARS = 10 }; /* under this, a fit deserves a caution */

typedef struct {
    double return_period; /* years; 0 where no extremes are wanted */
    size_t first_month;   /* of a year, 1 to 12 */
    double coverage;      /* the share of a year's records without which it is left out */
} sw_extremes_settings;

#define SW_DEFAULT_EXTREMES ((sw_extremes_settings){50, 1, 0.8})

/* In the maxima's unit. All but `years` are NaN with fewer than two. */
typedef struct {
    size_t years;
    double location, scale;
    double value, standard_error; /* at the return period */
} sw_gumbel;

/* Fits a Gumbel distribution by probability-weighted moments. A NaN is a year that is left out. The others
 * are moved to the front of `maxima`, in rising order. */
sw_gumbel sw_gumbel_fit(double *maxima, size_t count, double return_period);

/* The reduced variate y = -ln(-ln(1 - 1/T)), at which the fit gives location + scale y. */
double sw_gumbel_variate(double return_period);
double sw_gumbel_standard_error(const sw_gumbel *fit, double variate);

/* A year is named after the calendar year in which it begins. */
int64_t sw_extremes_year(sw_calendar calendar, int64_t instant, size_t first_month);
/* The share of that year which so many records cover, at `step` seconds each. At most 1. */
double sw_year_coverage(sw_calendar calendar, int64_t year, size_t first_month, double records, int64_t step);

#endif
