/* `assess` on real measurements, scored against what it was not shown. */
#include "support/harness.h"

#include <math.h>
#include <netcdf.h>

enum { LEVELS = 12, AT_4 = 0, AT_100 = 5, AT_150 = 7 };

/* Assesses a copy of a buoy at 150 m. The levels above `top` are taken out where the 4 m wind is over
 * `limit`. */
static test_values assess_without(const char *path, test_values winds, size_t top, double limit) {
    RUN("cp '%s' cut.nc && chmod u+w cut.nc", path);
    double *kept = sw_arena_copy(test_arena(), winds.at, winds.count, sizeof *kept);
    for (size_t i = 0; i < winds.count; i++)
        if (isnan(kept[i]) || (i % LEVELS > top && (limit < 0 || winds.at[i - i % LEVELS + AT_4] > limit)))
            kept[i] = -9999;
    int file = -1, id = -1;
    CHECK(nc_open("cut.nc", NC_WRITE, &file) == NC_NOERR &&
          nc_inq_varid(file, "wind_speed", &id) == NC_NOERR &&
          nc_put_var_double(file, id, kept) == NC_NOERR && nc_close(file) == NC_NOERR);
    RUN("shearwater assess cut.nc --heights 150 -o out.nc --series series.nc --quiet");
    return test_variable("series.nc", "wind_speed");
}

static void the_buoys_are_extrapolated_and_filled(void) {
    static const struct {
        const char *name;
        double rmse;
    } buoys[] = {{"north_sea", 0.57}, {"baltic", 0.81}};
    for (size_t b = 0; b < SW_LENGTH(buoys) && test_data(); b++) {
        const char *path = sw_arena_format(test_arena(), "%s/buoys/%s.nc", test_data(), buoys[b].name);
        const test_values winds = test_variable(path, "wind_speed"),
                          cut = assess_without(path, winds, AT_100, -1),
                          filled = assess_without(path, winds, AT_4, 12);
        REQUIRE(cut.count * LEVELS == winds.count && filled.count == cut.count);
        double count = 0, measured = 0, error = 0, squares = 0, all_measured = 0, all_filled = 0;
        for (size_t i = 0; i < cut.count; i++) {
            const double truth = winds.at[i * LEVELS + AT_150];
            all_measured += isnan(truth) ? 0 : truth;
            all_filled += isnan(truth) ? 0 : filled.at[i];
            if (isnan(truth + winds.at[i * LEVELS + AT_100]))
                continue;
            count++;
            measured += truth;
            error += cut.at[i] - truth;
            squares += pow(cut.at[i] - truth, 2);
        }
        CHECK(count > 10000 && sqrt(squares / count) <= buoys[b].rmse);
        CHECK_NEAR(error / measured, 0, 0.015);
        CHECK_NEAR(all_filled / all_measured, 1, 0.01);
    }
}

/* The figures are lmoments3's. */
static void the_50_year_wind_in_the_german_bight(void) {
    if (!test_data())
        return;
    RUN("shearwater assess \"$SHEARWATER_DATA/long_term/era5_n9.nc\" --heights 100 -o out.nc");
    CHECK_NEAR(test_variable("out.nc", "gumbel_location").at[0], 27.627, 5e-4);
    CHECK_NEAR(test_variable("out.nc", "gumbel_scale").at[0], 2.222, 5e-4);
    CHECK_NEAR(test_variable("out.nc", "extreme_wind_speed").at[0], 36.30, 5e-3);
    CHECK(!*test_attribute("out.nc", "cautions"));
}

TEST_MAIN(TEST(the_buoys_are_extrapolated_and_filled), TEST(the_50_year_wind_in_the_german_bight))
