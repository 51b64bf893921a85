/* What every suite shares. Each test runs in a new, empty working directory, with the built program on PATH.
 */
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include "base/memory.h"

#include <CUnit/CUnit.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    void (*run)(void);
} test_case;

#define TEST(function)                                                                                       \
    { #function, function }
/* `TEST_MAIN(TEST(a), TEST(b))`. An argument to the program runs only the tests whose names contain it. */
#define TEST_MAIN(...)                                                                                       \
    int main(int count, char **words) {                                                                      \
        static const test_case cases[] = {__VA_ARGS__};                                                      \
        return test_main(cases, SW_LENGTH(cases), count > 1 ? words[1] : "");                                \
    }
int test_main(const test_case *cases, size_t count, const char *filter);

/* Freed after each test. */
sw_arena *test_arena(void);

/* The folder of real data, also in $SHEARWATER_DATA for commands. If it is absent this returns NULL and the
 * suite is reported as skipped, so tests that need it go in suites of their own. */
const char *test_data(void);
/* Has the suite reported as skipped, for want of something else. */
void test_skip(void);

bool test_check(bool passed, const char *file, int line, const char *format, ...) SW_PRINTF(4);
bool test_near(double value, double expected, double tolerance, const char *what, const char *file, int line);
bool test_contains(const char *text, const char *part, const char *file, int line);
#define CHECK(condition) test_check((condition), __FILE__, __LINE__, "%s", #condition)
#define CHECK_NEAR(value, expected, tolerance)                                                               \
    test_near((double)(value), (double)(expected), (tolerance), #value, __FILE__, __LINE__)
#define CHECK_CONTAINS(text, part) test_contains((text), (part), __FILE__, __LINE__)
/* Ends the test if the condition fails. */
#define REQUIRE(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            test_check(false, __FILE__, __LINE__, "%s", #condition);                                         \
            return;                                                                                          \
        }                                                                                                    \
    } while (0)

typedef struct {
    int status;
    const char *out, *err;
} test_output;

/* Runs a shell command. "$MPIRUN -n 3 shearwater ..." works on any number of cores, and as root. */
test_output test_shell(const char *format, ...) SW_PRINTF(1);
test_output test_expect(int status, test_output output, const char *file, int line);
/* Runs a command and checks its exit status, showing its messages if that is wrong. */
#define RUN_STATUS(status, ...) test_expect((status), test_shell(__VA_ARGS__), __FILE__, __LINE__)
#define RUN(...) RUN_STATUS(0, __VA_ARGS__)

void test_write(const char *path, const char *format, ...) SW_PRINTF(2);
/* "" if the file cannot be read. */
const char *test_read(const char *path);

typedef struct {
    size_t count;
    const double *at; /* fill reads as NaN */
} test_values;

/* A whole netCDF variable. A missing one fails the test and reads as NaNs. */
test_values test_variable(const char *path, const char *name);
/* A global text attribute, or "". */
const char *test_attribute(const char *path, const char *name);

#endif
