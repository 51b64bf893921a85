/* Anchored profiles, against the rules of docs/methods.md applied one record at a time. */
#include "base/random.h"
#include "support/harness.h"
#include "support/physics_samples.h"
#include "support/physics_table.h"

#include <string.h>

enum { LEVELS = 5, TARGETS = 7, RECORDS = 251, NONE = -1 };
static const float level_heights[LEVELS] = {10, 40, 60, 90, 100};
static const float targets[TARGETS] = {5, 10, 25, 60, 75, 100.4f, 150};
static const test_layout mast = {"mast", 10, 50, 10, 50, 10, SW_RELATIVE_HUMIDITY, 54.5f, NAN};

typedef struct {
    sw_recipe recipe;
    sw_records records;
    float speeds[LEVELS][SW_BLOCK], vanes[LEVELS][SW_BLOCK];
    float at_levels[LEVELS][SW_BLOCK], at_targets[TARGETS][SW_BLOCK]; /* the unanchored profile */
    float winds[TARGETS][SW_BLOCK], directions[TARGETS][SW_BLOCK];
} trial;

/* A third of the values aloft are missing. Vane k reads 10 k degrees. */
static trial *new_trial(const char *settings) {
    trial *t = SW_NEW(test_arena(), trial, 1);
    const sw_records table = test_weather(&mast, RECORDS, 3);
    t->recipe = test_recipe(settings);
    t->records = test_bind(&t->recipe, &table);
    sw_random random = {4};
    for (size_t i = 0; i < RECORDS; i++)
        for (size_t k = 0; k < LEVELS; k++) {
            const float surface = table.lower[SW_WIND_SPEED][i];
            const float aloft = surface * (float)sw_random_uniform(&random, 0.9, 1.6);
            t->speeds[k][i] = k == 0 ? surface : sw_random_bits(&random) % 3 ? aloft : NAN;
            t->vanes[k][i] = sw_random_bits(&random) % 3 ? 10.0f * (float)k : NAN;
        }
    t->records.lower[SW_WIND_SPEED] = t->speeds[0];
    return t;
}

static void solve(trial *t, const sw_kernel *kernel) {
    sw_wind_level speeds[LEVELS], vanes[LEVELS];
    for (size_t k = 0; k < LEVELS; k++) {
        speeds[k] = (sw_wind_level){level_heights[k], t->speeds[k]};
        vanes[k] = (sw_wind_level){level_heights[k], t->vanes[k]};
    }
    sw_solution solution;
    kernel->solve(&t->recipe, &t->records, &solution);
    kernel->profile_winds(&t->recipe, &t->records, &solution, level_heights, LEVELS, &t->at_levels[0][0]);
    kernel->profile_winds(&t->recipe, &t->records, &solution, targets, TARGETS, &t->at_targets[0][0]);
    kernel->anchored_winds(&t->recipe, &t->records, &solution,
                           &(sw_wind_levels){speeds, vanes, LEVELS, LEVELS, NULL}, targets, TARGETS,
                           &t->winds[0][0], &t->directions[0][0]);
}

static int highest_up_to(const trial *t, size_t i, double height) {
    int level = LEVELS - 1;
    while (level >= 0 && (level_heights[level] > height || isnan(t->speeds[level][i])))
        level--;
    return level;
}

static int lowest_above(const trial *t, size_t i, double height) {
    for (int level = 0; level < LEVELS; level++)
        if (level_heights[level] > height && !isnan(t->speeds[level][i]))
            return level;
    return NONE;
}

static double log_span(int level, double height) {
    return log(height / level_heights[level]);
}

static double expected_direction(const trial *t, size_t i, int anchor) {
    int best = NONE;
    for (int k = 0; k < LEVELS; k++)
        if (!isnan(t->vanes[k][i]) &&
            (best == NONE ||
             fabs(log_span(k, level_heights[anchor])) < fabs(log_span(best, level_heights[anchor])) - 1e-6))
            best = k;
    return best == NONE ? NAN : t->vanes[best][i];
}

static double through(const trial *t, size_t i, size_t h, int level) {
    return (double)t->at_targets[h][i] * t->speeds[level][i] / t->at_levels[level][i];
}

static bool agrees(double found, double expected) {
    return isnan(expected) ? isnan(found) : fabs(found - expected) <= 2e-5 * fmax(1, expected);
}

static bool follows_rule(const trial *t, size_t i, size_t h) {
    const double z = targets[h];
    int anchor = SW_MAX(highest_up_to(t, i, z - 0.501), 0);
    double wind = through(t, i, h, anchor);
    if (t->recipe.anchor == SW_ANCHOR_NEAREST) {
        const int lower = highest_up_to(t, i, z), upper = lowest_above(t, i, z);
        const double share = lower == NONE   ? 1
                             : upper == NONE ? 0
                                             : log_span(lower, z) / log_span(lower, level_heights[upper]);
        anchor = share > 0.5 ? upper : lower;
        wind = (share < 1 ? (1 - share) * through(t, i, h, lower) : 0) +
               (share > 0 ? share * through(t, i, h, upper) : 0);
    }
    /* The vanes at 40 and 90 m are equally far from 60 m. */
    const bool tied = anchor == 2 && isnan(t->vanes[2][i]);
    return agrees(t->winds[h][i], wind) &&
           (tied || agrees(t->directions[h][i], expected_direction(t, i, anchor)));
}

static void each_record_passes_through_its_own_levels(void) {
    static const char *const cases[] = {"anchor=below", "anchor=nearest", "anchor=below profile=gryning",
                                        "anchor=nearest stability=coare36 profile=boundary_layer",
                                        "anchor=nearest profile=power_law exponent=-0.2"};
    for (size_t c = 0; c < SW_LENGTH(cases); c++) {
        trial *t = new_trial(cases[c]);
        EACH_KERNEL(kernel) {
            solve(t, kernel);
            size_t wrong = 0;
            for (size_t i = 0; i < RECORDS; i++)
                for (size_t h = 0; h < TARGETS && t->speeds[0][i] > 0.01f; h++)
                    wrong += !follows_rule(t, i, h);
            test_check(wrong == 0, __FILE__, __LINE__, "%s on %s: %zu wrong", cases[c], kernel->name, wrong);
        }
    }
}

static trial *one_record(const char *settings, const float speeds[LEVELS], const sw_kernel *kernel) {
    trial *t = new_trial(settings);
    t->records.count = 1;
    for (size_t k = 0; k < LEVELS; k++)
        t->speeds[k][0] = speeds[k];
    solve(t, kernel);
    return t;
}

static void measured_shear_takes_the_documented_pair(void) {
    enum { AT_25 = 2, AT_60 = 3, AT_100 = 5, AT_150 = 6 };
    const struct {
        const char *anchor;
        float speeds[LEVELS];
        size_t target;
        double expected;
    } cases[] = {{"below", {5, 7, 8, 8.5f, 9}, AT_150, 9 * pow(1.5, log(9.0 / 8) / log(100.0 / 60))},
                 {"below", {5, 7, NAN, 8.5f, 9}, AT_150, 9 * pow(1.5, log(9.0 / 7) / log(2.5))},
                 {"below", {5, 7, 8, 8.5f, 20}, AT_100, 8.5 * pow(100.4 / 90, log(8.5 / 8) / log(1.5))},
                 {"below", {5, 7, 2, 8.5f, 9}, AT_150, 9 * 1.5},
                 {"below", {5, 7, 0.2f, 8.5f, 9}, AT_150, 9 * pow(1.5, 0.11)},
                 {"below", {5, 7, 8, 8.5f, 9}, AT_25, 5 * pow(2.5, 0.11)},
                 {"reference", {5, 7, 8, 8.5f, 9}, AT_150, 5 * pow(15, log10(9.0 / 5))},
                 {"reference", {5, NAN, NAN, NAN, NAN}, AT_150, 5 * pow(15, 0.11)},
                 {"nearest", {5, 7, 8, 8.5f, 9}, AT_25, 5 * pow(2.5, log(7.0 / 5) / log(4))},
                 {"nearest", {5, 7, 8, 8.5f, 9}, AT_60, 8},
                 {"nearest", {5, 7, 8, 8.5f, 9}, 0, 5 * pow(0.5, log(7.0 / 5) / log(4))}};
    EACH_KERNEL(kernel) {
        for (size_t c = 0; c < SW_LENGTH(cases); c++) {
            const char *settings = sw_arena_format(
                test_arena(), "profile=power_law exponent=measured anchor=%s", cases[c].anchor);
            const double found = one_record(settings, cases[c].speeds, kernel)->winds[cases[c].target][0];
            test_check(agrees(found, cases[c].expected), __FILE__, __LINE__, "case %zu on %s: %g for %g", c,
                       kernel->name, found, cases[c].expected);
        }
    }
}

static void a_dead_calm_at_the_reference_leaves_the_log_law(void) {
    EACH_KERNEL(kernel) {
        const trial *t = one_record("anchor=nearest", (const float[]){0, NAN, 3, NAN, 4}, kernel);
        CHECK_NEAR(t->winds[TARGETS - 1][0], 4 * log(150 / 2e-4) / log(100 / 2e-4), 1e-4);
        CHECK(t->winds[3][0] == 3 && t->winds[1][0] == 0);
    }
}

static void without_winds_aloft_a_neutral_wind_gives_its_own_profile(void) {
    trial *t = new_trial("anchor=nearest");
    t->records.neutral_wind = true;
    for (size_t k = 1; k < LEVELS; k++)
        for (size_t i = 0; i < RECORDS; i++)
            t->speeds[k][i] = NAN;
    solve(t, test_kernel(0));
    size_t wrong = 0;
    for (size_t i = 0; i < RECORDS; i++)
        for (size_t h = 0; h < TARGETS; h++)
            wrong += !agrees(t->winds[h][i], t->at_targets[h][i]);
    CHECK(wrong == 0);
}

static void a_negative_exponent_is_not_the_word(void) {
    static const char *const values[] = {"-1", "-0.2", "measured"};
    for (size_t i = 0; i < SW_LENGTH(values); i++) {
        const sw_recipe recipe =
            test_recipe(sw_arena_format(test_arena(), "profile=power_law exponent=%s", values[i]));
        char text[SW_SETTING_TEXT];
        CHECK(strcmp(sw_recipe_get(&recipe, sw_setting_named("exponent"), text), values[i]) == 0);
        CHECK(sw_recipe_measures_shear(&recipe) == (i == 2));
    }
}

TEST_MAIN(TEST(each_record_passes_through_its_own_levels), TEST(measured_shear_takes_the_documented_pair),
          TEST(a_dead_calm_at_the_reference_leaves_the_log_law),
          TEST(without_winds_aloft_a_neutral_wind_gives_its_own_profile),
          TEST(a_negative_exponent_is_not_the_word))
