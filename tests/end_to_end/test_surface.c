/* What a run makes of the surface and the sensors above it: layers, the coast, land, ice and neutral winds.
 */
#include "support/results.h"

static const double G = 9.81, LAPSE = 9.81 / 1005;

static const double *twice(double value) {
    return sw_arena_copy(test_arena(), (const double[]){value, value}, 2, sizeof value);
}

/* A dry mast whose profiles are Dyer's for u* = 0.3 m/s and 10/L = 0.1, at which `gradient` is exact too. */
static void write_stable_mast(const double *anemometers, size_t anemometer_count, const double *thermometers,
                              size_t thermometer_count) {
    const double theta_star = 0.01 * 285 * 0.3 * 0.3 / (0.4 * G);
    test_column columns[8];
    size_t count = 0;
    for (const double *z = anemometers; z < anemometers + anemometer_count; z++)
        columns[count++] =
            (test_column){"wind_speed", "m s-1", *z, twice(0.3 / 0.4 * (log(*z / 2e-4) + 0.05 * *z))};
    for (const double *z = thermometers; z < thermometers + thermometer_count; z++)
        columns[count++] =
            (test_column){"air_temperature", "K", *z,
                          twice(285 + theta_star / 0.4 * (log(*z / 20) + 0.05 * (*z - 20)) - LAPSE * *z)};
    test_write_mast("mast.nc", 2, NULL, columns, count);
}

static test_output run_layers(int status, double reference, const char *recipes) {
    test_write("job.yaml",
               "sources: [mast.nc]\nreference_height: %g\nheights: [10, 50]\nbootstrap: false\ngroups: "
               "[]\nrecipes: [{psi: dyer, humidity: none, %s}]\n",
               reference, recipes);
    return RUN_STATUS(status, "shearwater run job.yaml -o out.nc");
}

static void check_stable(void) {
    const test_values found = test_variable("out.nc", "stability_temperature_mean");
    for (size_t recipe = 0; recipe < found.count; recipe++)
        CHECK_NEAR(found.at[recipe], 0.1, 1e-3);
}

static void gradient_takes_wind_and_temperature_over_one_layer(void) {
    write_stable_mast((const double[]){10, 30, 50}, 3, (const double[]){10, 50}, 2);
    for (int reference = 10; reference <= 50; reference += 20) {
        run_layers(0, reference, "stability: [gradient, two_level]");
        check_stable();
        const double *independent = test_variable("out.nc", "score_is_independent").at;
        CHECK(independent[0] == 0 && independent[1] == 0);
    }
}

static void gradient_says_when_no_layer_is_shared(void) {
    write_stable_mast((const double[]){10, 50}, 2, (const double[]){8, 40}, 2);
    CHECK_CONTAINS(run_layers(0, 10, "stability: gradient").err, "about 25 % too large");
    write_stable_mast((const double[]){20, 50}, 2, (const double[]){8, 16}, 2);
    CHECK_CONTAINS(run_layers(2, 20, "stability: gradient").err,
                   "wind at 20 and 50 m with temperature at 8 and 16 m");
}

static void two_level_looks_below_the_reference(void) {
    write_stable_mast((const double[]){20}, 1, (const double[]){2, 8, 16}, 3);
    CHECK_CONTAINS(run_layers(0, 20, "levels: [[0, 0], [0, 8], [2, 16]]").err,
                   "the default stability is `two_level`");
    check_stable();
}

/* The coast is 35 km off all round, so the effective fetch is 27.5 km: on the other side of 30. */
static void warm_air_goes_by_the_distance_to_the_coast(void) {
    const test_column columns[] = {{"wind_speed", "m s-1", 10, twice(8)},
                                   {"wind_direction", "degree", 0, twice(90)},
                                   {"sea_temperature", "K", 0, twice(283)},
                                   {"land_temperature", "K", 0, twice(288)}};
    test_write_mast("mast.nc", 2, NULL, columns, SW_LENGTH(columns));
    test_write(
        "job.yaml",
        "sources: [{files: mast.nc, fetch: {0: 35000, 180: 35000}}]\nheights: [50]\nbootstrap: false\n"
        "groups: [fetch, stability_long_fetch]\nrecipes: [{stability: neutral, profile: inversion}]\n");
    RUN("shearwater run job.yaml -o out.nc");
    const double f = 1.458e-4 * sin(55 * M_PI / 180), friction = 0.4 * 8 / log(10 / 2e-4);
    const double geostrophic = friction / 0.4 * hypot(log(friction / (f * 2e-4)) - 1.8, 4.5),
                 depth = 500 * friction * friction / (G * 5 / 283);
    CHECK_NEAR(test_total("out.nc", "stratification_number_mean"), sqrt(f * 35000 / geostrophic) * 283 / 5,
               0.01);
    CHECK_NEAR(test_total("out.nc", "wind_speed_mean"),
               8 * (log(50 / 2e-4) + 200 / depth) / (log(10 / 2e-4) + 40 / depth), 1e-4);
    CHECK(test_variable("out.nc", "record_count_by_fetch").at[2] == 2);
    CHECK(test_total("out.nc", "record_count_by_stability_long_fetch") == 2);
}

TEST_MAIN(TEST(gradient_takes_wind_and_temperature_over_one_layer),
          TEST(gradient_says_when_no_layer_is_shared), TEST(two_level_looks_below_the_reference),
          TEST(warm_air_goes_by_the_distance_to_the_coast))
