/* A series as CSV: rows are built in a buffer, and go to the file a mebibyte at a time. */
#ifndef SW_RESULT_SERIES_TEXT_H
#define SW_RESULT_SERIES_TEXT_H

#include "base/buffer.h"
#include "base/calendar.h"
#include "base/replace.h"

/* Whether the path ends in .csv, in any case. */
bool sw_series_is_text(const char *path);

/* "2021-03-01T00:10:00Z". */
void sw_put_instant(sw_buffer *out, sw_calendar calendar, int64_t instant);
/* A comma, and then the value to seven significant digits, or nothing if it is not finite. */
void sw_put_cell(sw_buffer *out, float value);

/* The first error is kept, so callers check once, on closing. */
typedef struct {
    sw_buffer rows;
    const char *name;
    size_t written;
    int descriptor, cause;
} sw_text_series;

/* Writes to the replacement's temporary file. */
sw_text_series sw_text_series_open(const sw_replacement *replacement);
/* Ends the row in `rows`. */
void sw_text_series_end_row(sw_text_series *series);
/* sw_replace_end() then publishes it. */
sw_status sw_text_series_close(sw_text_series *series, sw_error *error);

#endif
