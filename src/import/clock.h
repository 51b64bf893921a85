/* The columns of a table that hold its time. */
#ifndef SW_IMPORT_CLOCK_H
#define SW_IMPORT_CLOCK_H

#include "base/memory.h"
#include "input/text/stamp.h"

typedef struct {
    const char **cells;
    size_t count, line;
} sw_row;

/* How many cells a row has, less any empty ones at its end. */
size_t sw_row_width(const sw_row *row);

typedef enum {
    SW_CLOCK_DATE, /* with or without the time of day */
    SW_CLOCK_TIME, /* of day */
    SW_CLOCK_YEAR,
    SW_CLOCK_MONTH,
    SW_CLOCK_DAY,
    SW_CLOCK_DAY_OF_YEAR,
    SW_CLOCK_HOUR,
    SW_CLOCK_MINUTE,
    SW_CLOCK_SECOND,
    SW_CLOCK_ROLES
} sw_clock_role;

#define SW_NO_COLUMN SIZE_MAX

typedef enum { SW_CLOCK_WRITTEN, SW_CLOCK_UNIX, SW_CLOCK_SPREADSHEET } sw_clock_kind;

typedef struct {
    size_t columns[SW_CLOCK_ROLES]; /* or SW_NO_COLUMN */
    sw_clock_kind kind;             /* of the date: text, seconds since 1970, or days since 1899-12-30 */
    int time_digits;                /* of a time of day that is a plain number: 4 for hhmm, 6 for hhmmss */
} sw_clock;

/* SW_CLOCK_ROLES if the heading names no part of a time. */
sw_clock_role sw_clock_role_of(const char *heading);

/* Finds the time in a row of data. `chosen` is the heading of the date's column, or NULL to search. */
bool sw_clock_find(const sw_row *headings, const sw_row *row, const char *chosen, sw_clock *clock);

bool sw_clock_uses(const sw_clock *clock, size_t column);
/* The cell that a row's time begins with. */
const char *sw_clock_first_cell(const sw_clock *clock, const sw_row *row);

/* Reads the row's time in each date order. Bit i of the result is set if times[i] is valid. */
unsigned sw_clock_read(const sw_clock *clock, const sw_row *row, sw_written_time times[SW_ORDER_COUNT]);

#endif
