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

static void a_faulty_level_stops_only_a_job_that_uses_it(void) {
    const test_column columns[] = {{"wind_speed", "m s-1", 10, twice(8)},
                                   {"wind_speed", "m s-1", 50, (const double[]){900, 950}},
                                   {"wind_speed", "furlongs", 70, twice(9)},
                                   {"wind_speed", "m s-1", 100, twice(10)}};
    test_write_mast("mast.nc", 2, NULL, columns, SW_LENGTH(columns));
    CHECK_CONTAINS(RUN("shearwater run mast.nc -o out.nc --heights 100 --set bootstrap=false").err,
                   "its measured profile has only the levels that the job uses");
    CHECK(test_total("out.nc", "observed_mean") == 10);
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater run mast.nc -o out.nc --heights 50").err, "out of range");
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

/* Four cells of two hours each, with 8 m/s at 10 m in all. `variables` and `data` are further CDL, with ' for
 * ". */
static void write_grid(const char *wind, const char *variables, const char *data) {
    test_write("grid.cdl",
               "netcdf grid { dimensions: time = 2; latitude = 2; longitude = 2; variables:\n"
               "double time(time); time:units = 'hours since 2020-01-01'; double latitude(latitude); "
               "latitude:units = 'degrees_north';\n"
               "double longitude(longitude); longitude:units = 'degrees_east';\n"
               "float u%s(time, latitude, longitude); u%s:units = 'm s**-1'; float v%s(time, latitude, "
               "longitude); v%s:units = 'm s**-1';\n"
               "%s\ndata: time = 0, 1; latitude = 70, 71; longitude = 0, 1; u%s = 8, 8, 8, 8, 8, 8, 8, 8; "
               "v%s = 0, 0, 0, 0, 0, 0, 0, 0; %s }\n",
               wind, wind, wind, wind, variables, wind, wind, data);
    RUN("tr \"'\" '\"' < grid.cdl | ncgen -k nc4 -o grid.nc");
}

#define FIELD(name, units) "float " name "(time, latitude, longitude); " name ":units = '" units "'; "
#define RUN_GRID(status, options)                                                                            \
    RUN_STATUS(status, "shearwater run grid.nc -o out.nc --heights 10,100 " options)

static void check_counts(const char *name, size_t recipes, const double expected[4]) {
    const test_values found = test_variable("out.nc", name);
    CHECK(found.count == 4 * recipes);
    for (size_t i = 0; i < found.count; i++)
        test_check(found.at[i] == expected[i % 4], __FILE__, __LINE__, "%s[%zu] is %g", name, i, found.at[i]);
}

/* The second cell is land by its mask, and the third by its sea temperature. The fourth only has a gap. */
static void known_land_is_left_out_of_every_recipe(void) {
    write_grid("10", FIELD("sst", "K") "float lsm(latitude, longitude);",
               "sst = 280, 280, _, _, 280, 280, _, 280; lsm = 0, 0.8, 0, 0;");
    CHECK_CONTAINS(
        RUN_GRID(
            0,
            "--set sample=each --set 'recipes=[{stability: neutral, profile: [surface_layer, power_law]}]'")
            .err,
        "2 of 4 places are land");
    check_counts("record_count", 2, (const double[]){2, 0, 0, 2});
    CHECK(test_rejected("out.nc", "missing_sea_temperature") == 8);
    RUN_GRID(0, "--set sources.0.surface=any");
    check_counts("record_count", 1, (const double[]){2, 2, 2, 2});
    CHECK_CONTAINS(test_attribute("out.nc", "job"), "surface: any");
}

/* Air 17 K under a freezing sea in three cells, of which the last has no sea temperature. */
#define ARCTIC_AIR                                                                                           \
    "t2m = 280, 254, 254, 254, 280, 254, 254, 254; sst = 280, 271.46, 271.46, _, 280, 271.46, 271.46, _;"

static void ice_gets_a_neutral_profile_and_is_counted(void) {
    write_grid("10", FIELD("t2m", "K") FIELD("sst", "K") FIELD("siconc", "(0 - 1)"),
               ARCTIC_AIR "siconc = 0, 0.5, 0.51, 1, 0, 0.5, 0.51, 1;");
    CHECK_CONTAINS(RUN_GRID(0, "--set 'recipes=[{stability: [bulk, ecmwf, neutral]}]'").out, "Over ice");
    check_counts("record_count", 3, (const double[]){2, 2, 2, 2});
    check_counts("ice_count", 3, (const double[]){0, 0, 2, 2});
    const double *winds = test_variable("out.nc", "wind_speed_mean").at,
                 over_ice = 8 * log(100 / 1e-3) / log(10 / 1e-3);
    for (size_t recipe = 0; recipe < 3; recipe++)
        for (size_t cell = 2; cell < 4; cell++)
            CHECK_NEAR(winds[8 * recipe + 4 + cell], over_ice, 1e-4);
    CHECK(winds[5] < 9);
    CHECK(test_occurrences(test_attribute("out.nc", "cautions"), "possible_ice") == 0);
}

static void a_freezing_sea_without_an_ice_fraction_is_cautioned(void) {
    write_grid("10", FIELD("t2m", "K") FIELD("sst", "K"), ARCTIC_AIR);
    RUN_GRID(0, "");
    CHECK_CONTAINS(test_attribute("out.nc", "cautions"),
                   "possible_ice: The sea is at freezing for 66.7 % of the records, in 2 of 3 cells");
    RUN_GRID(0, "--set recipes.0.stability=neutral");
    CHECK_CONTAINS(test_attribute("out.nc", "cautions"),
                   "possible_ice: In grid, the sea is at freezing in at least 2 places");
}

static void a_site_with_only_neutral_recipes_is_cautioned_too(void) {
    const test_column columns[] = {{"wind_speed", "m s-1", 10, twice(8)},
                                   {"sea_temperature", "K", 0, (const double[]){271.4, 275}}};
    test_write_mast("mast.nc", 2, NULL, columns, SW_LENGTH(columns));
    CHECK_CONTAINS(RUN("shearwater run mast.nc -o out.nc --set bootstrap=false --set 'groups=[]'").err,
                   "possible_ice: In mast, the sea is at freezing");
}

/* With u* fixed by the neutral wind, Dyer's stable profile adds 5 (u* / kappa) z/L. */
static void a_neutral_wind_is_turned_into_the_real_one(void) {
    write_grid("10n", FIELD("RMOL", "m-1"), "RMOL = 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01;");
    CHECK_CONTAINS(RUN_GRID(0, "--set recipes.0.psi=dyer").err, "u10n, is a neutral wind");
    const double *winds = test_variable("out.nc", "wind_speed_mean").at, scale = 8 / log(10 / 2e-4);
    CHECK_NEAR(winds[0], 8 + scale * 0.5, 1e-3);
    CHECK_NEAR(winds[4], 8 + scale * (log(10) + 5), 1e-3);
    CHECK(test_variable("out.nc", "sector_frequency").at[4 * 9] == 1);
}

static void a_real_wind_comes_before_a_neutral_one_that_is_not_listed(void) {
    write_grid("10", FIELD("neutral_wind_speed_10m", "m/s"),
               "neutral_wind_speed_10m = 7, 7, 7, 7, 7, 7, 7, 7;");
    RUN_GRID(0, "");
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], 8, 1e-5);
    RUN_GRID(0, "--set sources.0.variables.neutral_wind_speed=neutral_wind_speed_10m");
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], 7, 1e-5);
    CHECK(test_variable("out.nc", "sector_frequency").at[4 * 9] == 1);
}

#define ALL(value) value ", " value ", " value ", " value ", " value ", " value ", " value ", " value ";"
#define SKY FIELD("t2m", "K") FIELD("d2m", "K") FIELD("ssrd", "J m**-2") FIELD("strd", "J m**-2")
#define SKY_DATA "t2m = " ALL("281.15") "d2m = " ALL("277.912") "ssrd = " ALL("0") "strd = " ALL("1080000")
#define COOL_SKIN "--set 'recipes=[{stability: coare36, cool_skin: true}]' --set diagnostics=true"

/* pycoare gives a 10/L of -0.1437 with the cool skin, and -0.1541 without; the latitude adds 0.1 %. */
static void the_cool_skin_reads_era5s_radiation_and_refuses_a_skin(void) {
    write_grid("10", SKY FIELD("sst", "K"), SKY_DATA "sst = " ALL("283.15"));
    RUN_GRID(0, COOL_SKIN);
    CHECK_NEAR(test_variable("out.nc", "stability_temperature_mean").at[0] +
                   test_variable("out.nc", "stability_humidity_mean").at[0],
               -0.1437, 7e-4);
    write_grid("10", SKY FIELD("skt", "K"), SKY_DATA "skt = " ALL("283.15"));
    CHECK_CONTAINS(RUN_GRID(2, COOL_SKIN " --set sources.0.variables.sea_temperature=skt").err,
                   "the skin's already");
}

TEST_MAIN(TEST(known_land_is_left_out_of_every_recipe), TEST(ice_gets_a_neutral_profile_and_is_counted),
          TEST(a_freezing_sea_without_an_ice_fraction_is_cautioned),
          TEST(a_site_with_only_neutral_recipes_is_cautioned_too),
          TEST(a_neutral_wind_is_turned_into_the_real_one),
          TEST(a_real_wind_comes_before_a_neutral_one_that_is_not_listed),
          TEST(the_cool_skin_reads_era5s_radiation_and_refuses_a_skin),
          TEST(gradient_takes_wind_and_temperature_over_one_layer),
          TEST(gradient_says_when_no_layer_is_shared), TEST(two_level_looks_below_the_reference),
          TEST(warm_air_goes_by_the_distance_to_the_coast),
          TEST(a_faulty_level_stops_only_a_job_that_uses_it))
