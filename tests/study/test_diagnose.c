#include "study/diagnose/humidity_fit.h"
#include "support/results.h"

#include <stdlib.h>
#include <string.h>

static double *filled(size_t count, double value) {
    double *values = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

/* Pairs of records lie 0.05 either side of a line. Unstable, limited and rejected ones lie far from it. */
static void the_refit_finds_the_line_of_the_stable_records(void) {
    enum { COUNT = 43, ON_LINE = 40 };
    double *whole = filled(COUNT, 0.5), *moist = filled(COUNT, 0.4), *used = filled(COUNT, 1),
           *flags = filled(COUNT, 0);
    for (size_t i = 0; i < ON_LINE; i++) {
        const double dry = 0.01 * pow(1.2, floor((double)i / 2));
        whole[i] = dry * (0.07 * log(dry) + 0.9 + (i % 2 ? 0.05 : -0.05));
        moist[i] = whole[i] - dry;
    }
    whole[ON_LINE] = -0.1;
    moist[ON_LINE] = -0.3;
    flags[ON_LINE + 1] = 2;
    used[ON_LINE + 2] = 0;
    sw_diagnosis diagnosis = {
        .count = COUNT,
        .recipes = 1,
        .measured = {[SW_SITE_USED] = used},
        .solved = {[SW_SOLVED_STABILITY] = whole, [SW_SOLVED_HUMIDITY] = moist, [SW_SOLVED_FLAG] = flags}};
    const sw_humidity_fit fit = sw_fit_humidity(&diagnosis, 0);
    CHECK(fit.count == ON_LINE);
    CHECK_NEAR(fit.slope, 0.07, 1e-12);
    CHECK_NEAR(fit.intercept, 0.9, 1e-12);
    CHECK_NEAR(fit.error, 0.05, 1e-12);
    diagnosis.solved[SW_SOLVED_HUMIDITY] = filled(COUNT, 0);
    CHECK(isnan(sw_fit_humidity(&diagnosis, 0).slope));
}

/* A number in the first row that starts with `label` under the title; `skipped` others come before it. */
static double cell_after(const char *text, const char *title, const char *label, size_t skipped) {
    const char *table = strstr(text, title),
               *row = table ? strstr(table, sw_arena_format(test_arena(), "\n  %s ", label)) : NULL;
    char *rest = sw_arena_text(test_arena(), row ? row + 3 + strlen(label) : "nan");
    double value = NAN;
    for (size_t i = 0; i <= skipped; i++)
        value = strtod(rest, &rest);
    return value;
}

/* `run` reaches these from its exact sums, one classifying recipe at a time. */
static void each_method_is_binned_by_its_own_length_as_run_would(void) {
    enum { STABILITY_BINS = 16, BIN = 10 /* 0.02 to 0.05 */ };
    RUN("shearwater synth --start 2020-04-01 --days 20 -o mast.nc");
    test_write(
        "job.yaml",
        "sources: [mast.nc]\nheights: [50]\nrecipes: [{stability: [flux, bulk]}]\ngroups: [stability]\n"
        "bootstrap: false\nselect: {wind_speed: [5, .inf], wind_speed_height: 50}\n");
    const char *tables = RUN("shearwater diagnose job.yaml -o site.nc").out;
    RUN("shearwater run job.yaml -o bulk.nc --set classify_by=bulk");
    const size_t at = STABILITY_BINS + BIN;
    CHECK(test_variable("bulk.nc", "ratio_count_by_stability").at[at] > 20);
    CHECK_NEAR(cell_after(tables, "Figs 3 and 5: bulk", "0.02 to 0.05", 0),
               test_variable("bulk.nc", "ratio_count_by_stability").at[at], 0);
    CHECK_NEAR(cell_after(tables, "Figs 3 and 5: bulk", "0.02 to 0.05", 3),
               test_variable("bulk.nc", "inverse_ratio_mean_by_stability").at[at], 5.1e-4);
    CHECK_NEAR(cell_after(tables, "Table 2", "flux", 0),
               100 * (test_variable("bulk.nc", "inverse_ratio_mean").at[0] - 1), 0.051);
    CHECK_NEAR(cell_after(tables, "Table 2", "flux", 1),
               100 * test_variable("bulk.nc", "inverse_ratio_std").at[0], 0.051);
    const test_values used = test_variable("site.nc", "used"),
                      upper = test_variable("site.nc", "upper_wind_speed");
    size_t light = 0, light_and_used = 0;
    for (size_t i = 0; i < used.count; i++) {
        light += upper.at[i] < 5;
        light_and_used += upper.at[i] < 5 && used.at[i] > 0;
    }
    CHECK(light > 0 && light_and_used == 0);
    CHECK_CONTAINS(tables, "needs an `upwind` station");
    CHECK_CONTAINS(
        RUN_STATUS(2, "shearwater diagnose job.yaml -o site.nc --set 'sources.1={name: b, files: mast.nc}'")
            .err,
        "takes one");
}

/* The station's hourly wind swings through north, always 10 degrees behind the mast's. */
static void the_turning_is_land_minus_sea_the_short_way_round(void) {
    enum { COUNT = 37, HOURS = 7 };
    double *directions = filled(COUNT, 0), *hours = filled(HOURS, 0), *on_land = filled(HOURS, 0);
    for (size_t i = 0; i < COUNT; i++)
        directions[i] = fmod(350 + (double)i, 360);
    for (size_t i = 0; i < HOURS; i++) {
        hours[i] = 3600 * (double)i;
        on_land[i] = fmod(340 + 6 * (double)i, 360);
    }
    const test_column sea[] = {{"wind_speed", "m/s", 10, filled(COUNT, 9)},
                               {"wind_direction", "degree", 10, directions},
                               {"air_temperature", "K", 10, filled(COUNT, 281)},
                               {"sea_temperature", "K", 0, filled(COUNT, 280)}};
    const test_column land[] = {{"wind_direction", "degree", 10, on_land},
                                {"air_temperature", "K", 2, filled(HOURS, 283)}};
    test_write_mast("mast.nc", COUNT, NULL, sea, SW_LENGTH(sea));
    test_write_mast("land.nc", HOURS, hours, land, SW_LENGTH(land));
    test_write("job.yaml", "sources: [{files: mast.nc, upwind: land}, land.nc]\n");
    const char *tables = RUN("shearwater diagnose job.yaml -o site.nc").out;
    CHECK(cell_after(tables, "Fig. 12", "60 to 90", 0) == COUNT &&
          cell_after(tables, "Fig. 12", "60 to 90", 1) == -10);
    CHECK(cell_after(tables, "Fig. 12", "60 to 90", 2) == 0);
    CHECK_CONTAINS(tables, "\n  2020-01-01T00:00 ");
}

TEST_MAIN(TEST(the_refit_finds_the_line_of_the_stable_records),
          TEST(each_method_is_binned_by_its_own_length_as_run_would),
          TEST(the_turning_is_land_minus_sea_the_short_way_round))
