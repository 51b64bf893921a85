/* CF time units and dates, read strictly. UDUNITS is not used: it accepts month 13, and drops the sign of a
 * zone such as -00:30. */
#ifndef SW_INPUT_SCAN_TIME_UNITS_H
#define SW_INPUT_SCAN_TIME_UNITS_H

#include "base/calendar.h"
#include "base/error.h"

/* A stored value v is the instant epoch + fraction + v * seconds. */
typedef struct {
    sw_calendar calendar;
    double seconds, fraction;
    int64_t epoch;
} sw_time_units;

/* `units` is like "hours since 2009-01-01 00:00:00 +01:00". An empty `calendar` is the standard one. */
sw_status sw_time_units_parse(const char *units, const char *calendar, sw_time_units *parsed,
                              sw_error *error);

/* A Gregorian date alone, such as WRF's "2005-08-28_12:00:00". */
bool sw_time_text_parse(const char *text, int64_t *instant);

#endif
