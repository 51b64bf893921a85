/* What holds for any record: its answer is its own, and it is finite. */
#include "base/random.h"
#include "base/words.h"
#include "support/physics_samples.h"

#include <string.h>

static const test_layout mast = {"mast", 10, 50, 8, 45, 6, SW_RELATIVE_HUMIDITY, 54.5f, 20};

static const float *reordered(const float *values, const size_t *order, size_t count) {
    float *moved = values ? SW_NEW(test_arena(), float, count + SW_BLOCK) : NULL;
    for (size_t i = 0; values && i < count; i++)
        moved[i] = order[i] == SIZE_MAX ? NAN : values[order[i]];
    return moved;
}

/* Record i of the result is record order[i], or all NaN where that is SIZE_MAX. */
static sw_records reorder(const sw_records *table, const size_t *order, size_t count) {
    sw_records moved = *table;
    moved.count = count;
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        moved.lower[q] = reordered(table->lower[q], order, count);
        moved.upper[q] = reordered(table->upper[q], order, count);
    }
    moved.fetch = moved.upwind_distance = reordered(table->fetch, order, count);
    return moved;
}

static bool same_answer(const test_answer *a, const test_answer *b) {
    return a->stability == b->stability && a->humidity_part == b->humidity_part && a->z0 == b->z0 &&
           a->friction_velocity == b->friction_velocity && a->wind[0] == b->wind[0] &&
           a->wind[1] == b->wind[1] && a->flags == b->flags;
}

static void an_answer_does_not_depend_on_its_lane_or_neighbours(void) {
    enum { COUNT = 1500, MOVED = 3333 };
    const sw_records table = test_weather(&mast, COUNT, 4);
    size_t *order = SW_NEW(test_arena(), size_t, MOVED);
    sw_random random = {5};
    for (size_t i = 0; i < MOVED; i++) { /* the second half leaves most records alone in their vector */
        const bool gap = sw_random_uniform(&random, 0, 1) < (i < MOVED / 2 ? 0.1 : 0.8);
        order[i] = gap ? SIZE_MAX : sw_random_bits(&random) % COUNT;
    }
    const sw_records moved = reorder(&table, order, MOVED);
    for (const char *const *settings = test_recipes(); *settings; settings++) {
        EACH_KERNEL(kernel) {
            const test_answer *before = test_solve(kernel, *settings, &table, 100, 150);
            const test_answer *after = test_solve(kernel, *settings, &moved, 100, 150);
            size_t changed = 0;
            for (size_t i = 0; i < MOVED; i++)
                changed += order[i] != SIZE_MAX && !same_answer(&after[i], &before[order[i]]);
            test_check(changed == 0, __FILE__, __LINE__, "%s on %s: %zu changed", *settings, kernel->name,
                       changed);
        }
    }
}

/* An end of the range, zero, a value near the low end, or any other. */
static float extreme(sw_random *random, double low, double high) {
    switch (sw_random_bits(random) % 6) {
    case 0: return (float)low;
    case 1: return (float)high;
    case 2: return (float)fmax(low, 0);
    case 3: return (float)(fmax(low, 0) + (high - fmax(low, 0)) * exp(sw_random_uniform(random, -80, 0)));
    default: return (float)sw_random_uniform(random, low, high);
    }
}

static void fill_extremes(sw_random *random, float *values, size_t count, sw_quantity quantity) {
    for (size_t i = 0; i < count; i++)
        values[i] = extreme(random, sw_quantities[quantity].low, sw_quantities[quantity].high);
}

/* Has one of each group of alternatives, at random. */
static sw_records extreme_table(sw_random *random) {
    static const sw_quantity groups[][3] = {{SW_RELATIVE_HUMIDITY, SW_DEW_POINT, SW_SPECIFIC_HUMIDITY},
                                            {SW_FRICTION_VELOCITY, SW_EASTWARD_STRESS, SW_UW_COVARIANCE},
                                            {SW_HEAT_FLUX, SW_WT_COVARIANCE, SW_WTS_COVARIANCE},
                                            {SW_LATENT_HEAT_FLUX, SW_MOISTURE_FLUX, SW_WQ_COVARIANCE},
                                            {SW_OBUKHOV_LENGTH, SW_INVERSE_OBUKHOV_LENGTH, SW_OBUKHOV_LENGTH},
                                            {SW_PEAK_PERIOD, SW_PHASE_SPEED, SW_PEAK_PERIOD}};
    static const double heights[] = {0.01, 0.5, 2, 10, 10, 100, 1000, 9000}, depths[] = {NAN, 0.1, 15, 11000};
    static const float latitudes[] = {-90, -40, 0, 55};
    sw_records table = test_table(SW_BLOCK - 3);
    table.latitude = latitudes[sw_random_bits(random) % SW_LENGTH(latitudes)];
    table.depth = (float)depths[sw_random_bits(random) % SW_LENGTH(depths)];
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        const double height =
            sw_quantities[q].has_height ? heights[sw_random_bits(random) % SW_LENGTH(heights)] : 0;
        const double above = height * sw_random_uniform(random, 1.01, 4);
        fill_extremes(random, test_column(&table, q, height, 0), table.count, q);
        fill_extremes(random, test_upper_column(&table, q, above, 0), table.count, q);
    }
    for (size_t group = 0; group < SW_LENGTH(groups); group++) {
        const sw_quantity kept = groups[group][sw_random_bits(random) % 3];
        for (size_t k = 0; k < 3; k++)
            if (groups[group][k] != kept)
                table.lower[groups[group][k]] = table.upper[groups[group][k]] = NULL;
    }
    if (sw_random_bits(random) % 2)
        table.lower[SW_TEMPERATURE_DIFFERENCE] = NULL;
    float *fetch = test_fetch_column(&table, 0);
    for (size_t i = 0; i < table.count; i++)
        fetch[i] = extreme(random, 0, 2e7);
    return table;
}

/* Any legal value of any setting, as test_recipe() reads them. */
static const char *any_settings(sw_random *random) {
    const char *settings = "levels=0";
    bool scheme = false;
    for (size_t row = 0; row < sw_setting_count; row++) {
        const sw_setting *s = &sw_settings[row];
        const char *text = sw_random_bits(random) % 2 ? "true" : "false";
        if (strcmp(s->name, "levels") == 0 || (scheme && strcmp(s->name, "humidity") == 0) ||
            (s->kind != SW_SETTING_CHOICE && sw_random_bits(random) % 2))
            continue;
        if (s->kind == SW_SETTING_PAIR)
            text = (const char *[]){"-100,100", "0,1", "-1,0", "-1e-9,1e-9"}[sw_random_bits(random) % 4];
        else if (s->kind == SW_SETTING_CHOICE || (s->word_count > 0 && sw_random_bits(random) % 2))
            text = s->words[sw_random_bits(random) % s->word_count].name;
        else if (s->kind == SW_SETTING_NUMBER)
            text = sw_arena_format(test_arena(), "%.17g",
                                   fmin(fmax(extreme(random, s->low, s->high), s->low), s->high));
        scheme |= sw_among(text, "coare35 coare36 ecmwf ncar");
        settings = sw_arena_format(test_arena(), "%s %s=%s", settings, s->name, text);
    }
    return settings;
}

static bool is_sane(const test_answer *a, const sw_recipe *recipe) {
    return a->stability >= 1.0001 * recipe->stability_limits[0] &&
           a->stability <= 1.0001 * recipe->stability_limits[1] &&
           isfinite(a->humidity_part + a->friction_velocity + a->z0 + a->wind[0] + a->wind[1]) &&
           a->friction_velocity >= 0 && a->z0 > 0 && a->wind[0] >= 0 && a->wind[1] >= 0;
}

static void no_finite_input_in_range_gives_a_nan(void) {
    sw_random random = {6};
    for (int trial = 0; trial < 600; trial++) {
        const sw_records table = extreme_table(&random);
        const char *settings = any_settings(&random);
        const sw_recipe recipe = test_recipe(settings);
        EACH_KERNEL(kernel) {
            const test_answer *found = test_solve(kernel, settings, &table, trial % 2 ? 0.01 : 150, 10000);
            float densities[2 * SW_BLOCK];
            kernel->air_density(&table, (const float[]){1, 10000}, 2, densities);
            size_t i = 0;
            while (i + 1 < table.count && is_sane(&found[i], &recipe) &&
                   isfinite(densities[i] + densities[SW_BLOCK + i]))
                i++;
            test_check(is_sane(&found[i], &recipe) && isfinite(densities[i] + densities[SW_BLOCK + i]),
                       __FILE__, __LINE__,
                       "trial %d, record %zu, %s on %s: 10/L %g (%g), u* %g, z0 %g, winds %g, %g", trial, i,
                       settings, kernel->name, found[i].stability, found[i].humidity_part,
                       found[i].friction_velocity, found[i].z0, found[i].wind[0], found[i].wind[1]);
        }
    }
}

static void every_profile_passes_through_the_measurement(void) {
    const sw_records table = test_weather(&mast, 500, 7);
    for (const char *const *settings = test_recipes(); *settings; settings++) {
        EACH_KERNEL(kernel) {
            const test_answer *found = test_solve(kernel, *settings, &table, 10, 10.0001);
            double worst = 0;
            for (size_t i = 0; i < table.count; i++) {
                const double measured = table.lower[SW_WIND_SPEED][i];
                worst = fmax(worst, found[i].wind[0] == measured ? fabs(found[i].wind[1] / measured - 1) : 1);
            }
            test_check(worst < 5e-5, __FILE__, __LINE__, "%s on %s: off by %g", *settings, kernel->name,
                       worst);
        }
    }
}

/* sw_recipe_uses() decides which settings a job may leave out and which recipes share a solve. */
static void a_setting_that_a_recipe_does_not_use_changes_nothing(void) {
    const sw_records table = test_weather(&mast, 64, 8);
    sw_random random = {9};
    for (int trial = 0; trial < 400; trial++) {
        const char *settings = any_settings(&random), *changed = settings;
        sw_recipe recipe = test_recipe(settings);
        const sw_recipe other = test_recipe(any_settings(&random));
        for (size_t row = 0; row < sw_setting_count; row++) {
            char text[SW_SETTING_TEXT];
            if (!sw_recipe_uses(&recipe, row))
                changed = sw_arena_format(test_arena(), "%s %s=%s", changed, sw_settings[row].name,
                                          sw_recipe_get(&other, row, text));
        }
        const test_answer *before = test_solve(test_kernel(0), settings, &table, 100, 150);
        const test_answer *after = test_solve(test_kernel(0), changed, &table, 100, 150);
        size_t differing = 0;
        for (size_t i = 0; i < table.count; i++)
            differing += !same_answer(&before[i], &after[i]);
        test_check(differing == 0, __FILE__, __LINE__, "%s", changed);
    }
}

TEST_MAIN(TEST(an_answer_does_not_depend_on_its_lane_or_neighbours),
          TEST(no_finite_input_in_range_gives_a_nan), TEST(every_profile_passes_through_the_measurement),
          TEST(a_setting_that_a_recipe_does_not_use_changes_nothing))
