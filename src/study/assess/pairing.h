/* Two wind series brought to one time step, and matched. */
#ifndef SW_STUDY_ASSESS_PAIRING_H
#define SW_STUDY_ASSESS_PAIRING_H

#include "physics/kernel.h"
#include "study/assess/records.h"

/* The records that lie, with `margin` seconds on each side, within the span of `other`. Shares the arrays. */
sw_wind_series sw_series_around(const sw_wind_series *wind, const sw_record_times *other, int64_t margin,
                                size_t *first);

/* The mean of `fine` over each interval of `onto`, whose step is at least as long: NaN where it covers less
 * than `coverage` of the interval. The origin is measured where all of the records' were. */
sw_wind_series sw_average_onto(const sw_wind_series *fine, sw_record_times onto, double coverage,
                               const sw_kernel *kernel, sw_arena *arena);

/* Pearson's r between one series, and the mean of another over its intervals once that is delayed by so many
 * seconds. NaN without the pairs for one. */
double sw_delayed_correlation(const sw_wind_series *coarse, const sw_wind_series *fine, int64_t delay,
                              double coverage);

#endif
