/* The time that a place's records are from, and how much of it they cover. */
#ifndef SW_RESULT_PERIOD_H
#define SW_RESULT_PERIOD_H

#include "result/result.h"

/* The first and last instants, and the usual step, in seconds. NaN where the result does not say. */
typedef struct {
    double first, last, step;
} sw_period;

/* Format 1 stores one period for all places and no step, so its time axis is taken to have no gaps. */
sw_period sw_period_of(sw_result *result, size_t place);

static inline double sw_period_days(sw_period period) {
    return (period.last - period.first + period.step) / 86400;
}

/* Records used, as a share of those that the period could hold. Over all places, those without records are
 * left out. */
double sw_coverage(sw_result *result, sw_focus focus);
/* The same for each calendar month: NaN for one that lies outside the period. False without that group. */
bool sw_coverage_by_month(sw_result *result, sw_focus focus, double shares[12]);

/* How many places have records. */
size_t sw_used_places(sw_result *result, size_t recipe);

/* "3 hours", "181 days". */
const char *sw_days_text(sw_arena *arena, double days);
/* The instant at the start of a text that sw_instant_text() wrote, taken as Gregorian; or NaN. */
double sw_stored_instant(const char *text);

#endif
