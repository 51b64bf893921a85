#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void sw_error_set(sw_error *error, sw_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

sw_status sw_error_prefix(sw_error *error, const char *format, ...) {
    const sw_error cause = *error;
    char prefix[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    return SW_FAIL(error, cause.status, "%s: %s", prefix, cause.message);
}
