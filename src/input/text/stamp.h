/* Dates and times as people write them. */
#ifndef SW_INPUT_TEXT_STAMP_H
#define SW_INPUT_TEXT_STAMP_H

#include "base/calendar.h"

/* How to read three numbers of which the first is not plainly a year. */
typedef enum { SW_DAY_FIRST, SW_MONTH_FIRST, SW_YEAR_FIRST, SW_ORDER_COUNT } sw_date_order;

typedef struct {
    int64_t clock; /* the date and time as written, in seconds since 1970 (Gregorian) */
    int offset;    /* seconds that the clock is ahead of UTC; 0 unless has_zone */
    bool has_zone, has_time;
    bool needs_order; /* another order would read it otherwise, or not at all */
} sw_written_time;

/* Reads 2022-01-22T16:00:00Z, 202201221600, 22.01.2022 16:00, 1/22/22 4:00 PM, 22 Jan 2022, 2022 01 22 16 00
 * and their like. A year of two digits lies in 1970 to 2069. Seconds are rounded. */
bool sw_parse_written_time(const char *text, sw_date_order order, sw_written_time *time);

/* Reads all of "Z", "UTC", "+01:00", "-0330", "UTC+1" or "+5.5" as seconds ahead of UTC. */
bool sw_parse_zone(const char *text, int *offset);

#endif
