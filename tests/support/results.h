/* For tests of whole runs: small masts with chosen values, and comparing results. */
#ifndef TEST_RESULTS_H
#define TEST_RESULTS_H

#include "support/harness.h"

#include <math.h>

/* A variable named as its quantity, in SI units. NaN is written as fill. */
typedef struct {
    const char *quantity, *units;
    double height; /* 0 for none */
    const double *values;
} test_column;

/* `times` are seconds since 2020-01-01; NULL for steps of ten minutes. The mast stands at 55 N 0 E. */
void test_write_mast(const char *path, size_t count, const double *times, const test_column *columns,
                     size_t column_count);

/* Whether two files have the same variables, in every group, with the same bits. */
bool test_same_variables(const char *first, const char *second, const char *file, int line);
#define CHECK_SAME(first, second) test_same_variables((first), (second), __FILE__, __LINE__)

/* The records rejected for a reason, over all recipes and places. */
double test_rejected(const char *path, const char *reason);
double test_total(const char *path, const char *variable);

/* How often `part` occurs in `text`. */
size_t test_occurrences(const char *text, const char *part);

#endif
