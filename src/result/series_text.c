#include "result/series_text.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { DIGITS = 7, MOST_DECIMALS = 15, FLUSH_BYTES = 1 << 20 };

bool sw_series_is_text(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ".csv") == 0;
}

void sw_put_instant(sw_buffer *out, sw_calendar calendar, int64_t instant) {
    char text[SW_INSTANT_TEXT];
    sw_instant_text(calendar, instant, text);
    sw_buffer_append(out, text, strlen(text));
    sw_buffer_append(out, "Z", 1);
}

/* printf would take most of the time that a series takes to write. */
void sw_put_cell(sw_buffer *out, float value) {
    double scaled = fabs((double)value);
    if (!isfinite(value) || value == 0) {
        sw_buffer_append(out, ",0", value == 0 ? 2 : 1);
        return;
    }
    if (scaled < 1e-8 || scaled >= 1e7) {
        sw_buffer_print(out, ",%.*g", DIGITS, value);
        return;
    }
    int decimals = 0;
    for (; scaled < 1e6 && decimals < MOST_DECIMALS; decimals++)
        scaled *= 10;
    uint32_t digits = (uint32_t)lrint(scaled);
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    char text[MOST_DECIMALS + 5], *const end = text + sizeof text, *start = end;
    for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
        if (place == decimals && place > 0)
            *--start = '.';
        *--start = (char)('0' + digits % 10);
    }
    if (value < 0)
        *--start = '-';
    *--start = ',';
    sw_buffer_append(out, start, (size_t)(end - start));
}

sw_text_series sw_text_series_open(const sw_replacement *replacement) {
    const int descriptor = open(replacement->temporary, O_WRONLY | O_TRUNC | O_CLOEXEC);
    return (sw_text_series){
        .name = replacement->target, .descriptor = descriptor, .cause = descriptor < 0 ? errno : 0};
}

static void flush(sw_text_series *series) {
    if (!series->cause &&
        !sw_write_at(series->descriptor, series->rows.data, series->rows.length, series->written))
        series->cause = errno;
    series->written += series->rows.length;
    series->rows.length = 0;
}

void sw_text_series_end_row(sw_text_series *series) {
    sw_buffer_append(&series->rows, "\n", 1);
    if (series->rows.length >= FLUSH_BYTES)
        flush(series);
}

sw_status sw_text_series_close(sw_text_series *series, sw_error *error) {
    flush(series);
    sw_buffer_free(&series->rows);
    if (series->descriptor >= 0 && close(series->descriptor) != 0 && !series->cause)
        series->cause = errno;
    return series->cause ? SW_FAIL(error, SW_FAILED, "cannot write %s: %s. Check that its disk has room.",
                                   series->name, strerror(series->cause))
                         : SW_OK;
}
