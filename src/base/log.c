#include "base/log.h"

#include "base/caution.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void record(sw_log *log, const char *kind, bool show, const char *format, va_list arguments) {
    char line[2048];
    const size_t start = (size_t)snprintf(line, sizeof line, "%s: ", kind);
    vsnprintf(line + start, sizeof line - start - 1, format, arguments);
    memcpy(line + strlen(line), "\n", 2);
    if (strstr(sw_buffer_text(&log->lines), line))
        return;
    sw_buffer_append(&log->lines, line, strlen(line));
    if (show && !log->silent)
        fputs(line, stderr);
}

void sw_note(sw_log *log, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (log)
        record(log, "note", !log->quiet, format, arguments);
    va_end(arguments);
}

void sw_warn(sw_log *log, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (log)
        record(log, "warning", true, format, arguments);
    va_end(arguments);
}

void sw_caution(sw_log *log, const char *word, const char *format, ...) {
    char kind[64];
    snprintf(kind, sizeof kind, SW_CAUTION_PREFIX "%s", word);
    va_list arguments;
    va_start(arguments, format);
    if (log)
        record(log, kind, true, format, arguments);
    va_end(arguments);
}

void sw_log_free(sw_log *log) {
    sw_buffer_free(&log->lines);
}
