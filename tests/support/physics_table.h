/* Any number of records in memory, and the kernel run over them. All of it lives in test_arena(). */
#ifndef TEST_PHYSICS_TABLE_H
#define TEST_PHYSICS_TABLE_H

#include "physics/kernel.h"
#include "support/harness.h"

/* A table is an sw_records whose arrays may be longer than a block. It starts at 54.5 N, in deep water. */
sw_records test_table(size_t count);
/* Adds a column, all `value`, at the lower or the upper level, and returns it to be filled. */
float *test_column(sw_records *table, sw_quantity quantity, double height, double value);
float *test_upper_column(sw_records *table, sw_quantity quantity, double height, double value);
/* It is both the effective fetch and the distance upwind. */
float *test_fetch_column(sw_records *table, double value);

/* The default recipe with settings such as "stability=bulk charnock=0.011". */
sw_recipe test_recipe(const char *settings);
/* Resolves the recipe, and returns the table with only the columns that it reads. */
sw_records test_bind(sw_recipe *recipe, const sw_records *table);

enum { TEST_HEIGHTS = 2 };

typedef struct {
    double stability, humidity_part; /* 10/L and 10/L_q */
    double friction_velocity, z0, wind[TEST_HEIGHTS];
    int64_t flags;
    double skin_cooling;
} test_answer;

/* An answer for each record. */
const test_answer *test_solve(const sw_kernel *kernel, const char *settings, const sw_records *table,
                              double low_height, double high_height);

/* Each instruction set that this processor runs, then the scalar kernel, then NULL. */
const sw_kernel *test_kernel(size_t index);
const sw_kernel *test_kernel_after(const sw_kernel *kernel);
#define EACH_KERNEL(kernel)                                                                                  \
    for (const sw_kernel *(kernel) = test_kernel(0); (kernel) != NULL; (kernel) = test_kernel_after(kernel))

/* The kernel's stated accuracy for 10/L. */
bool test_stability_agrees(double value, double expected);

typedef struct {
    size_t count;
    const char *(*cells)[24];
} test_rows;

/* The lines of a text table after the first `skipped`, cut at commas and white space. */
test_rows test_read_rows(const char *folder, const char *name, size_t skipped);
/* A cell's number. */
double test_cell(test_rows rows, size_t row, size_t column);
/* Fills a column with `scale` times the cells plus `offset`. */
void test_fill(float *values, test_rows rows, size_t column, double scale, double offset);

/* Sorts `values`. */
double test_percentile(double *values, size_t count, double percent);

#endif
