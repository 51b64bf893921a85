/* A check that two texts are the same, which shows both when they are not. */
#ifndef TEST_SAME_TEXT_H
#define TEST_SAME_TEXT_H

#include "support/harness.h"

#include <string.h>

static inline bool test_same_text(const char *text, const char *expected, const char *file, int line) {
    return test_check(text && strcmp(text, expected) == 0, file, line, "got \"%s\", expected \"%s\"",
                      text ? text : "(NULL)", expected);
}
#define CHECK_STRING(text, expected) test_same_text((text), (expected), __FILE__, __LINE__)

#endif
