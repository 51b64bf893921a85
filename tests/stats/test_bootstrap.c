#include "base/random.h"
#include "stats/bootstrap.h"
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEP_HOURS = 6, RECORDS_A_DAY = 24 / STEP_HOURS, RECIPES = 2, KINDS = 4 };

typedef struct {
    size_t days, block_days;
    double e_folding_hours;
} scenario;

/* Synthetic records from three independent unit AR(1) series. The wind is 9 + 3w. The first recipe errs by
 * 0.2 + x sqrt((3 + w^2)/4), which is heavy-tailed and grows in extreme winds; the second by 1.2 x + y. */
static size_t simulate(scenario given, sw_random *random, sw_block_sums *sums) {
    const double memory = exp(-STEP_HOURS / given.e_folding_hours), shock = sqrt(1 - memory * memory);
    const size_t blocks = (given.days + given.block_days - 1) / given.block_days;
    memset(sums, 0, blocks * RECIPES * sizeof *sums);
    double w = sw_random_normal(random), x = sw_random_normal(random), y = sw_random_normal(random);
    for (size_t i = 0; i < given.days * RECORDS_A_DAY; i++) {
        w = memory * w + shock * sw_random_normal(random);
        x = memory * x + shock * sw_random_normal(random);
        y = memory * y + shock * sw_random_normal(random);
        const double errors[RECIPES] = {0.2 + x * sqrt((3 + w * w) / 4), 1.2 * x + y};
        for (size_t r = 0; r < RECIPES; r++) {
            sw_block_sums *block = &sums[i / RECORDS_A_DAY / given.block_days * RECIPES + r];
            block->records += 1;
            block->wind += 9 + 3 * w;
            block->pairs += 1;
            block->error += errors[r];
            block->squared_error += errors[r] * errors[r];
        }
    }
    return blocks;
}

static bool covers(sw_interval interval, double truth) {
    return interval.low <= truth && truth <= interval.high;
}

static void check_coverage(scenario given, size_t trials) {
    sw_random random = {given.days * 1000 + (uint64_t)given.e_folding_hours};
    sw_block_sums *sums = SW_NEW(test_arena(), sw_block_sums, given.days * RECIPES);
    size_t hits[KINDS] = {0};
    for (size_t trial = 0; trial < trials; trial++) {
        sw_intervals found[RECIPES];
        sw_bootstrap(sums, simulate(given, &random, sums), RECIPES, 200, trial, found);
        hits[0] += covers(found[0].wind_speed_mean, 9);
        hits[1] += covers(found[0].bias, 0.2);
        hits[2] += covers(found[0].rmse, sqrt(1.04));
        hits[3] += covers(found[1].rmse_difference, sqrt(2.44) - sqrt(1.04));
    }
    printf("\n    %4zu days in blocks of %zu, e-folding %2.0f h:", given.days, given.block_days,
           given.e_folding_hours);
    for (size_t kind = 0; kind < KINDS; kind++) {
        const double percent = 100.0 * (double)hits[kind] / (double)trials;
        printf(" %.1f", percent);
        CHECK_NEAR(percent, 95, 3);
    }
}

/* Prints the percentages for mean wind, bias, RMSE and the difference in RMSE. */
static void intervals_cover_the_truth(void) {
    static const scenario scenarios[] = {{70, 7, 3},   {70, 7, 48},  {91, 7, 3},   {91, 7, 12},  {91, 7, 48},
                                         {91, 1, 3},   {91, 1, 12},  {91, 1, 48},  {140, 7, 48}, {365, 7, 12},
                                         {365, 7, 48}, {365, 1, 48}, {1096, 7, 48}};
    for (size_t i = 0; i < SW_LENGTH(scenarios); i++)
        check_coverage(scenarios[i], scenarios[i].days < 100 ? 1500 : 1000);
}

/* For n independent blocks of unit variance the half-width is 1.96/sqrt(n). */
static void independent_blocks_give_the_textbook_width(void) {
    enum { BLOCKS = 10000, TRIALS = 25 }; /* one trial's width scatters by 7 % */
    sw_random random = {7};
    sw_block_sums *sums = SW_NEW(test_arena(), sw_block_sums, BLOCKS);
    double wind = 0, bias = 0, rmse = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        for (size_t b = 0; b < BLOCKS; b++) {
            const double error = sw_random_normal(&random);
            sums[b] = (sw_block_sums){1, 10 + 2 * error, 1, error, error * error};
        }
        sw_intervals found;
        sw_bootstrap(sums, BLOCKS, 1, 500, trial, &found);
        wind += (found.wind_speed_mean.high - found.wind_speed_mean.low) / 2 / TRIALS;
        bias += (found.bias.high - found.bias.low) / 2 / TRIALS;
        rmse += (found.rmse.high - found.rmse.low) / 2 / TRIALS;
    }
    CHECK_NEAR(bias / 0.0196, 1, 0.06);
    CHECK_NEAR(wind / 0.0392, 1, 0.06);
    CHECK_NEAR(rmse / (0.0196 / sqrt(2)), 1, 0.06);
}

/* Weekly means that fall steadily from 12 to 8 m/s, as from winter into spring. */
static void a_seasonal_drift_stays_within_its_own_range(void) {
    sw_block_sums sums[17];
    for (size_t b = 0; b < SW_LENGTH(sums); b++)
        sums[b] = (sw_block_sums){.records = 1, .wind = 12 - 0.25 * (double)b};
    sw_intervals found;
    sw_bootstrap(sums, SW_LENGTH(sums), 1, 1000, 1, &found);
    CHECK(found.wind_speed_mean.low > 8 && found.wind_speed_mean.high < 12);
}

static bool same(sw_interval a, sw_interval b) {
    return a.low == b.low && a.high == b.high;
}

static void only_the_seed_and_the_blocks_with_data_matter(void) {
    sw_random random = {3};
    sw_block_sums sums[40 * RECIPES] = {0}, alone[20];
    simulate((scenario){140, 7, 24}, &random, sums + 10 * RECIPES);
    sw_intervals tight[RECIPES], padded[RECIPES], reseeded[RECIPES], single;
    sw_bootstrap(sums + 10 * RECIPES, 20, RECIPES, 500, 1, tight);
    sw_bootstrap(sums, 40, RECIPES, 500, 1, padded);
    sw_bootstrap(sums, 40, RECIPES, 500, 2, reseeded);
    for (size_t b = 0; b < 20; b++)
        alone[b] = sums[(10 + b) * RECIPES + 1];
    sw_bootstrap(alone, 20, 1, 500, 1, &single);
    CHECK(same(tight[1].wind_speed_mean, padded[1].wind_speed_mean) && same(tight[1].bias, padded[1].bias));
    CHECK(same(tight[1].rmse, padded[1].rmse) && same(tight[1].rmse_difference, padded[1].rmse_difference));
    CHECK(same(tight[1].rmse, single.rmse) && same(tight[1].bias, single.bias));
    CHECK(!same(tight[1].bias, reseeded[1].bias));
}

/* A recipe that always errs 1 % more is told apart, though the two RMSE intervals all but coincide. */
static void differences_are_paired(void) {
    sw_random random = {4};
    sw_block_sums sums[20 * RECIPES];
    simulate((scenario){140, 7, 24}, &random, sums);
    for (size_t b = 0; b < 20; b++)
        sums[b * RECIPES].squared_error = 1.01 * 1.01 * sums[b * RECIPES + 1].squared_error;
    sw_intervals found[RECIPES];
    sw_bootstrap(sums, 20, RECIPES, 500, 1, found);
    CHECK(found[0].rmse.low < found[1].rmse.high);
    CHECK(found[0].rmse_difference.low > 0);
    CHECK(same(found[1].rmse_difference, (sw_interval){0, 0}));
}

static void too_little_data_gives_no_interval(void) {
    sw_random random = {5};
    sw_block_sums sums[20 * RECIPES];
    sw_intervals found[RECIPES];
    sw_bootstrap(NULL, 0, RECIPES, 100, 1, found);
    CHECK(isnan(found[0].wind_speed_mean.low) && isnan(found[1].rmse_difference.high));
    simulate((scenario){140, 7, 24}, &random, sums);
    sw_bootstrap(sums, SW_BOOTSTRAP_LEAST_BLOCKS - 1, RECIPES, 100, 1, found);
    CHECK(isnan(found[0].wind_speed_mean.high) && isnan(found[0].bias.low) && isnan(found[0].rmse.high));
    for (size_t b = 3; b < 20; b++)
        sums[b * RECIPES + 1].pairs = sums[b * RECIPES + 1].error = sums[b * RECIPES + 1].squared_error = 0;
    sw_bootstrap(sums, 20, RECIPES, 100, 1, found);
    CHECK(isfinite(found[1].wind_speed_mean.low) && isfinite(found[0].bias.low));
    CHECK(isnan(found[1].bias.low) && isnan(found[1].rmse_difference.low));
}

static void a_perfect_recipe_has_intervals_of_no_width(void) {
    sw_block_sums sums[12];
    for (size_t b = 0; b < 12; b++)
        sums[b] = (sw_block_sums){4, 32, 4, 0, 0};
    sw_intervals found;
    sw_bootstrap(sums, 12, 1, 100, 1, &found);
    CHECK(same(found.wind_speed_mean, (sw_interval){8, 8}) && same(found.rmse, (sw_interval){0, 0}));
}

TEST_MAIN(TEST(intervals_cover_the_truth), TEST(independent_blocks_give_the_textbook_width),
          TEST(only_the_seed_and_the_blocks_with_data_matter), TEST(differences_are_paired),
          TEST(a_seasonal_drift_stays_within_its_own_range), TEST(too_little_data_gives_no_interval),
          TEST(a_perfect_recipe_has_intervals_of_no_width))
