/* Text in fixed arrays, for code that may neither allocate nor include stdio. */
#ifndef SW_BASE_TEXT_H
#define SW_BASE_TEXT_H

#include "base/error.h"

#include <stddef.h>

/* Adds to the NUL-terminated `text`, an array of `size` bytes. What does not fit is cut. */
void sw_text_append(char *text, size_t size, const char *format, ...) SW_PRINTF(3);

/* Adds the shortest decimal that reads back as exactly `value`. */
void sw_text_append_number(char *text, size_t size, double value);

#endif
