/* Dates in the CF calendars. An instant is seconds since 1970-01-01 00:00 UTC, counted in its own calendar.
 */
#ifndef SW_BASE_CALENDAR_H
#define SW_BASE_CALENDAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* SW_GREGORIAN is proleptic. */
typedef enum { SW_GREGORIAN, SW_JULIAN, SW_NO_LEAP, SW_ALL_LEAP, SW_360_DAY, SW_CALENDAR_COUNT } sw_calendar;

typedef struct {
    int year, month, day, hour, minute, second;
} sw_date;

enum { SW_DAY = 86400, SW_INSTANT_TEXT = 40 };

const char *sw_calendar_name(sw_calendar calendar);
bool sw_date_is_valid(sw_calendar calendar, sw_date date);
int64_t sw_instant_of(sw_calendar calendar, sw_date date);
sw_date sw_date_of(sw_calendar calendar, int64_t instant);
/* Writes "2004-06-01T00:00:00" and returns `text`. */
const char *sw_instant_text(sw_calendar calendar, int64_t instant, char text[SW_INSTANT_TEXT]);

/* How many of some rising instants are before this one. */
size_t sw_count_before(const int64_t *instants, size_t count, int64_t instant);

/* Division that rounds down, for instants before 1970. `divisor` is positive. */
static inline int64_t sw_floor_divide(int64_t value, int64_t divisor) {
    return value / divisor - (value % divisor < 0);
}

#endif
