#include "support/physics_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

sw_records test_table(size_t count) {
    return (sw_records){.count = count, .latitude = 54.5f, .depth = NAN};
}

static float *filled(const sw_records *table, double value) {
    float *values = SW_NEW(test_arena(), float, table->count + SW_BLOCK);
    for (size_t i = 0; i < table->count; i++)
        values[i] = (float)value;
    return values;
}

float *test_column(sw_records *table, sw_quantity quantity, double height, double value) {
    float *values = filled(table, value);
    table->lower[quantity] = values;
    table->lower_height[quantity] = (float)height;
    return values;
}

float *test_upper_column(sw_records *table, sw_quantity quantity, double height, double value) {
    float *values = filled(table, value);
    table->upper[quantity] = values;
    table->upper_height[quantity] = (float)height;
    return values;
}

float *test_fetch_column(sw_records *table, double value) {
    float *values = filled(table, value);
    table->fetch = table->upwind_distance = values;
    return values;
}

static void require_success(sw_status status, const sw_error *error) {
    if (status == SW_OK)
        return;
    fprintf(stderr, "the test's recipe is refused: %s\n", error->message);
    abort();
}

sw_recipe test_recipe(const char *settings) {
    sw_recipe recipe = sw_recipe_default();
    sw_error error;
    char *rest = sw_arena_text(test_arena(), settings);
    while (rest && *rest) {
        const char *key = strsep(&rest, "="), *text = strsep(&rest, " ");
        require_success(sw_recipe_set(&recipe, key, text, &error), &error);
    }
    return recipe;
}

sw_records test_bind(sw_recipe *recipe, const sw_records *table) {
    sw_inventory source = {.fetch = table->fetch != NULL,
                           .latitude = !isnan(table->latitude),
                           .neutral_wind = table->neutral_wind};
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        source.lower |= table->lower[q] ? SW_BIT(q) : 0;
        source.upper |= table->upper[q] ? SW_BIT(q) : 0;
    }
    sw_needs needs;
    sw_error error;
    require_success(sw_recipe_resolve(recipe, &source, &needs, &error), &error);
    sw_records bound = *table;
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        if (!((needs.required.lower | needs.optional.lower) & SW_BIT(q)))
            bound.lower[q] = NULL;
        if (!((needs.required.upper | needs.optional.upper) & SW_BIT(q)))
            bound.upper[q] = NULL;
    }
    if (!needs.required.fetch && !needs.optional.fetch)
        bound.fetch = bound.upwind_distance = NULL;
    return bound;
}

static sw_records block_at(const sw_records *table, size_t first) {
    sw_records block = *table;
    block.count = SW_MIN(table->count - first, (size_t)SW_BLOCK);
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        block.lower[q] = table->lower[q] ? table->lower[q] + first : NULL;
        block.upper[q] = table->upper[q] ? table->upper[q] + first : NULL;
    }
    block.fetch = table->fetch ? table->fetch + first : NULL;
    block.upwind_distance = table->upwind_distance ? table->upwind_distance + first : NULL;
    return block;
}

const test_answer *test_solve(const sw_kernel *kernel, const char *settings, const sw_records *table,
                              double low_height, double high_height) {
    sw_recipe recipe = test_recipe(settings);
    const sw_records bound = test_bind(&recipe, table);
    const float heights[TEST_HEIGHTS] = {(float)low_height, (float)high_height};
    test_answer *answers = SW_NEW(test_arena(), test_answer, table->count);
    for (size_t first = 0; first < table->count; first += SW_BLOCK) {
        const sw_records block = block_at(&bound, first);
        sw_solution solution;
        float winds[TEST_HEIGHTS * SW_BLOCK];
        kernel->solve(&recipe, &block, &solution);
        kernel->profile_winds(&recipe, &block, &solution, heights, TEST_HEIGHTS, winds);
        for (size_t i = 0; i < block.count; i++)
            answers[first + i] =
                (test_answer){10.0 * solution.inverse_length[i],
                              10.0 * solution.humidity_part[i],
                              solution.friction_velocity[i],
                              solution.roughness_length[i],
                              {winds[i], winds[SW_BLOCK + i]},
                              solution.flags[i],
                              recipe.cool_skin && sw_recipe_is_coare(&recipe) ? solution.skin_cooling[i] : 0};
    }
    return answers;
}

const sw_kernel *test_kernel(size_t index) {
    const size_t best = sw_isa_best();
    return index <= best ? sw_kernel_for((sw_isa)index) : index == best + 1 ? &sw_scalar_kernel : NULL;
}

const sw_kernel *test_kernel_after(const sw_kernel *kernel) {
    size_t index = 0;
    while (test_kernel(index) != kernel)
        index++;
    return test_kernel(index + 1);
}

bool test_stability_agrees(double value, double expected) {
    return fabs(value - expected) <= fmax(2e-3 * fabs(expected), 1e-4);
}

test_rows test_read_rows(const char *folder, const char *name, size_t skipped) {
    char *text = sw_arena_text(test_arena(), test_read(sw_arena_format(test_arena(), "%s/%s", folder, name)));
    test_rows rows = {0};
    for (size_t number = 0; text && *text; number++) {
        char *line = strsep(&text, "\n"), *rest = NULL;
        if (number < skipped)
            continue;
        rows.cells = sw_arena_grow(test_arena(), rows.cells, rows.count, sizeof *rows.cells);
        for (size_t column = 0; column < SW_LENGTH(rows.cells[0]); column++)
            rows.cells[rows.count][column] = strtok_r(column == 0 ? line : NULL, ", \t\r", &rest);
        rows.count++;
    }
    return rows;
}

double test_cell(test_rows rows, size_t row, size_t column) {
    return rows.cells[row][column] ? strtod(rows.cells[row][column], NULL) : NAN;
}

void test_fill(float *values, test_rows rows, size_t column, double scale, double offset) {
    for (size_t row = 0; row < rows.count; row++)
        values[row] = (float)(scale * test_cell(rows, row, column) + offset);
}

static int by_value(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

double test_percentile(double *values, size_t count, double percent) {
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof *values, by_value);
    return values[(size_t)lround(percent / 100 * (double)(count - 1))];
}
