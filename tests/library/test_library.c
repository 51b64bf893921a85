#include "shearwater/shearwater.h"
#include "support/physics_samples.h"

#include <math.h>
#include <string.h>

#define LIBRARY "'" TEST_BUILD_DIR "/libshearwater.so'"

/* Three rows of worked_values.csv, and a record with no wind. */
static const char example_output[] =
    "stability bulk, roughness charnock, humidity measured, psi holtslag_de_bruin, profile surface_layer\n"
    "   U10    10/L   U150  flag\n"
    "  8.00  -0.234   9.06     0\n"
    "  7.00   0.168  13.03     0\n"
    "  2.00   2.000   4.36     2\n"
    "   nan     nan    nan     4\n";

static void the_examples_print_the_worked_values(void) {
    CHECK_CONTAINS(RUN("'%s/example_solve'", TEST_BUILD_DIR).out, example_output);
    CHECK_CONTAINS(test_read(TEST_SOURCE_DIR "/docs/library.md"), example_output);
    /* Python cannot load a library that was built with the sanitizers. */
    if (test_shell("command -v python3 && ! grep -q __asan_init " LIBRARY).status == 0)
        CHECK_CONTAINS(RUN("python3 '%s/examples/solve.py' " LIBRARY, TEST_SOURCE_DIR).out, example_output);
    else
        printf("examples/solve.py was not run\n");
}

static void the_library_exports_its_interface_alone_and_cannot_print_or_exit(void) {
    const char *exported =
        RUN("nm -D --defined-only " LIBRARY " | cut -d' ' -f3 | LC_ALL=C sort | tr '\\n' ' '").out;
    CHECK(strcmp(
              exported,
              "shearwater_input_name shearwater_instruction_set shearwater_recipe_free shearwater_recipe_new "
              "shearwater_recipe_set shearwater_solve shearwater_solve_arrays shearwater_version ") == 0);
    RUN("nm -D --undefined-only " LIBRARY " > imports");
    RUN_STATUS(1, "grep -E ' _*(_?exit|abort|v?f?printf|f?puts|f?write|stderr|nc_|MPI_|GOMP_)' imports");
    CHECK(strcmp(shearwater_version(), SW_VERSION) == 0);
    CHECK(strcmp(shearwater_instruction_set(), sw_kernel_for(sw_isa_best())->name) == 0);
}

static const double *widened(const float *values, size_t count) {
    double *wide = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        wide[i] = values[i];
    return wide;
}

static shearwater_recipe *recipe_of(const char *settings) {
    shearwater_recipe *recipe = shearwater_recipe_new();
    char *rest = sw_arena_text(test_arena(), settings);
    while (rest) {
        const char *key = strsep(&rest, "="), *text = strsep(&rest, " ");
        CHECK(shearwater_recipe_set(recipe, key, text, NULL) == SHEARWATER_OK);
    }
    return recipe;
}

static void an_anchor_reads_the_upper_wind(void) {
    const shearwater_input inputs[] = {{"wind_speed", 10, (const double[]){8, 8}},
                                       {"wind_speed", 100, (const double[]){12, NAN}}};
    double winds[2];
    const shearwater_output output = {"wind_speed", 150, winds};
    shearwater_recipe *recipe = recipe_of("anchor=below");
    CHECK(shearwater_solve(recipe, 2, inputs, 2, &output, 1, NULL, NULL) == SHEARWATER_OK);
    CHECK_NEAR(winds[0], 12 * log(150 / 2e-4) / log(100 / 2e-4), 1e-4);
    CHECK_NEAR(winds[1], 8 * log(150 / 2e-4) / log(10 / 2e-4), 1e-4);
    shearwater_recipe_free(recipe);
    recipe = recipe_of("profile=power_law exponent=measured");
    CHECK(shearwater_solve(recipe, 2, inputs, 2, &output, 1, NULL, NULL) == SHEARWATER_OK);
    CHECK_NEAR(winds[0], 12 * pow(1.5, log10(1.5)), 1e-4);
    CHECK(shearwater_solve(recipe, 2, inputs, 1, &output, 1, NULL, NULL) == SHEARWATER_REFUSED);
    shearwater_recipe_free(recipe);
}

static void every_recipe_gives_the_kernels_answer(void) {
    enum { COUNT = 2 * SW_BLOCK + 5 };
    const sw_records table =
        test_weather(&(test_layout){"mast", 10, 50, 8, 45, 6, SW_DEW_POINT, 30, 20}, COUNT, 11);
    shearwater_input inputs[2 * SW_QUANTITY_COUNT] = {{"fetch", 0, widened(table.fetch, COUNT)}};
    size_t input_count = 1;
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT;
         q++) { /* the upper level first: the order must not matter */
        if (table.upper[q])
            inputs[input_count++] = (shearwater_input){sw_quantities[q].name, table.upper_height[q],
                                                       widened(table.upper[q], COUNT)};
        if (table.lower[q])
            inputs[input_count++] = (shearwater_input){sw_quantities[q].name, table.lower_height[q],
                                                       widened(table.lower[q], COUNT)};
    }
    double wind[COUNT], inverse[COUNT], friction[COUNT], z0[COUNT];
    int32_t flags[COUNT];
    const shearwater_output outputs[] = {{"wind_speed", 150, wind},
                                         {"inverse_obukhov_length", 0, inverse},
                                         {"friction_velocity", 0, friction},
                                         {"roughness_length", 0, z0}};
    for (const char *const *settings = test_recipes(); *settings; settings++) {
        shearwater_recipe *recipe =
            recipe_of(sw_arena_format(test_arena(), "latitude=30 depth=20 %s", *settings));
        const test_answer *expected = test_solve(sw_kernel_for(sw_isa_best()), *settings, &table, 100, 150);
        CHECK(shearwater_solve(recipe, COUNT, inputs, input_count, outputs, 4, flags, NULL) == SHEARWATER_OK);
        size_t differing = 0;
        for (size_t i = 0; i < COUNT; i++)
            differing += wind[i] != expected[i].wind[1] || 10 * inverse[i] != expected[i].stability ||
                         friction[i] != expected[i].friction_velocity || z0[i] != expected[i].z0 ||
                         flags[i] != expected[i].flags;
        test_check(differing == 0, __FILE__, __LINE__, "%s: %zu differ", *settings, differing);
        shearwater_recipe_free(recipe);
    }
}

/* The first record is AeroBulk's 8 m/s under air 3 K warmer. The second is over ice, whose skin is no sea's.
 */
static void a_neutral_wind_and_sea_ice_are_inputs(void) {
    const double neutral[] = {7.4001, 8}, air[] = {286.1305, 250}, humidity[] = {0.006, 0.0005},
                 sea[] = {283.15, 245}, ice[] = {NAN, 0.9};
    const shearwater_input inputs[] = {{"neutral_wind_speed", 10, neutral},
                                       {"air_temperature", 2, air},
                                       {"specific_humidity", 2, humidity},
                                       {"sea_temperature", 0, sea},
                                       {"sea_ice_fraction", 0, ice}};
    double low[2], high[2];
    int32_t flags[2];
    char message[SHEARWATER_MESSAGE_SIZE];
    shearwater_recipe *recipe = recipe_of("stability=ecmwf");
    CHECK(shearwater_solve(recipe, 2, inputs, 5,
                           (shearwater_output[]){{"wind_speed", 10, low}, {"wind_speed", 100, high}}, 2,
                           flags, NULL) == SHEARWATER_OK);
    CHECK_NEAR(low[0], 8, 1e-3);
    CHECK_NEAR(high[1], 8 * log(100 / 1e-3) / log(10 / 1e-3), 1e-4);
    CHECK(flags[0] == 0 && flags[1] == SHEARWATER_ICE && low[1] == 8);
    shearwater_solve(recipe, 2, inputs, 5, (shearwater_output[]){{"skin_cooling", 0, low}}, 1, NULL, message);
    CHECK_CONTAINS(message, "needs COARE with cool_skin");
    shearwater_recipe_free(recipe);
}

/* pycoare's, for the first of its rows in test_schemes.c. */
static void the_cool_skin_is_an_output(void) {
    const shearwater_input inputs[] = {
        {"wind_speed", 10, &(double){8}},         {"air_temperature", 2, &(double){281.15}},
        {"relative_humidity", 2, &(double){0.8}}, {"sea_temperature", 0, &(double){283.15}},
        {"shortwave_down", 0, &(double){0}},      {"longwave_down", 0, &(double){300}}};
    double cooling = 0;
    shearwater_recipe *recipe = recipe_of("stability=coare36 cool_skin=true latitude=55");
    CHECK(shearwater_solve(recipe, 1, inputs, 6, &(shearwater_output){"skin_cooling", 0, &cooling}, 1, NULL,
                           NULL) == SHEARWATER_OK);
    CHECK_NEAR(cooling, 0.15532, 1e-3);
    shearwater_recipe_free(recipe);
}

static void a_bad_value_costs_only_its_own_record(void) {
    enum { COUNT = 7 };
    const double wind[COUNT] = {8, 8, -1, INFINITY, 8, 8, 1e300},
                 air[COUNT] = {280, 280, 280, 280, 7, 280, 280};
    const double pressure[COUNT] = {101325, NAN, 101325, 101325, 101325, 1013, 101325};
    const double difference[COUNT] = {-0.69045, -0.69045};
    const shearwater_input inputs[] = {{"wind_speed", 10, wind},
                                       {"air_temperature", 10, air},
                                       {"temperature_difference", 50, difference},
                                       {"pressure", 0, pressure}};
    double found[COUNT];
    int32_t flags[COUNT];
    shearwater_recipe *recipe = recipe_of("roughness=charnock humidity=priestley_taylor");
    CHECK(shearwater_solve(recipe, COUNT, inputs, 4, &(shearwater_output){"wind_speed", 150, found}, 1, flags,
                           NULL) == 0);
    CHECK_NEAR(found[0], 8.9203565, 1e-3); /* from worked_values.csv */
    CHECK(flags[0] == 0 && flags[1] == 0 && found[1] == found[0]);
    for (size_t i = 2; i < COUNT; i++)
        CHECK(isnan(found[i]) && flags[i] == SHEARWATER_INVALID);
    shearwater_recipe_free(recipe);
}

static void any_type_spacing_and_unit_gives_the_same(void) {
    enum { COUNT = 300 };
    static double wind[COUNT], air[COUNT], sea[COUNT], plain[COUNT], backwards[COUNT];
    static float knots[COUNT], table[COUNT][2], single[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        knots[i] = 10 + (float)i / 10, table[i][1] = 8 + (float)(i % 7);
        wind[i] = knots[i] * 1852.0 / 3600, air[i] = table[i][1] + 273.15, sea[i] = 283.15;
    }
    shearwater_recipe *recipe = shearwater_recipe_new();
    const shearwater_input inputs[] = {
        {"wind_speed", 10, wind}, {"air_temperature", 2, air}, {"sea_temperature", 0, sea}};
    CHECK(!shearwater_solve(recipe, COUNT, inputs, 3, &(shearwater_output){"wind_speed", 150, plain}, 1, NULL,
                            NULL));
    shearwater_array arrays[] = {
        {"wind_speed", 10, knots, SHEARWATER_FLOAT32, sizeof(float), "knots"},
        {"air_temperature", 2, &table[0][1], SHEARWATER_FLOAT32, sizeof table[0], "degC"},
        {"sea_temperature", 0, &(double){50}, SHEARWATER_FLOAT64, 0, "degF"},
        {"wind_speed", 150, single, SHEARWATER_FLOAT32, sizeof(float), NULL},
        {"wind_speed", 150, &backwards[COUNT - 1], SHEARWATER_FLOAT64, -8, NULL}};
    CHECK(!shearwater_solve_arrays(recipe, COUNT, arrays, 3, arrays + 3, 2, NULL, NULL));
    for (size_t i = 0; i < COUNT; i++)
        CHECK(fabs(single[i] / plain[i] - 1) < 1e-6 && single[i] == backwards[COUNT - 1 - i]);
    char message[SHEARWATER_MESSAGE_SIZE];
    arrays[1].units = "m/s";
    CHECK(shearwater_solve_arrays(recipe, COUNT, arrays, 3, arrays + 3, 2, NULL, message) ==
          SHEARWATER_REFUSED);
    CHECK_CONTAINS(message, "\"m/s\" is not a unit of air_temperature");
    arrays[0].stride = 1;
    CHECK(shearwater_solve_arrays(recipe, COUNT, arrays, 3, arrays + 3, 2, NULL, message) ==
          SHEARWATER_REFUSED);
    CHECK_CONTAINS(message, "stride is in bytes");
    shearwater_recipe_free(recipe);
}

static void misuse_is_refused_with_its_cause(void) {
    static const double eight = 8;
    double found = -1;
    const shearwater_input wind = {"wind_speed", 10, &eight};
    const shearwater_output hub = {"wind_speed", 100, &found};
    const struct {
        const char *settings;
        shearwater_input second;
        shearwater_output output;
        const char *cause;
    } cases[] = {
        {"stability=bulk", {"pressure", 0, &eight}, hub, "needs air_temperature and sea_temperature"},
        {"psi=dyer stability=coare36", {"pressure", 0, &eight}, hub, "cannot be combined with psi"},
        {"psi=dyer", {"windspeed", 10, &eight}, hub, "the nearest is wind_speed"},
        {"psi=dyer", wind, hub, "two different"},
        {"psi=dyer", {"air_temperature", NAN, &eight}, hub, "height nan"},
        {"psi=dyer", {"pressure", 0, NULL}, hub, "input 1 lacks"},
        {"psi=dyer", {"pressure", 0, &eight}, {"wind_speed", 0, &found}, "height 0"},
        {"psi=dyer", {"pressure", 0, &eight}, {"pressure", 0, &found}, "no output 'pressure'"},
        {"psi=dyer", {"pressure", 0, &eight}, {NULL, 0, &found}, "output 0 lacks"}};
    char message[SHEARWATER_MESSAGE_SIZE];
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        shearwater_recipe *recipe = recipe_of(cases[i].settings);
        const shearwater_input inputs[] = {wind, cases[i].second};
        CHECK(shearwater_solve(recipe, 1, inputs, 2, &cases[i].output, 1, NULL, message) ==
              SHEARWATER_REFUSED);
        CHECK_CONTAINS(message, cases[i].cause);
        shearwater_recipe_free(recipe);
    }
    shearwater_recipe *recipe = shearwater_recipe_new();
    CHECK(shearwater_recipe_set(recipe, "latitude", "91", message) == SHEARWATER_REFUSED);
    CHECK_CONTAINS(message, "-90 to 90");
    CHECK(shearwater_recipe_set(recipe, "levels", "10,20", message) &&
          shearwater_recipe_set(NULL, "psi", "dyer", message));
    CHECK(shearwater_solve(NULL, 1, &wind, 1, &hub, 1, NULL, message) &&
          shearwater_solve(recipe, 1, NULL, 1, &hub, 1, NULL, NULL));
    CHECK(shearwater_solve(recipe, 0, &wind, 1, &hub, 1, NULL, message) == SHEARWATER_OK && found == -1);
    CHECK_CONTAINS(message, "stability neutral");
    shearwater_recipe_free(recipe);
    shearwater_recipe_free(NULL);
}

TEST_MAIN(TEST(the_examples_print_the_worked_values),
          TEST(the_library_exports_its_interface_alone_and_cannot_print_or_exit),
          TEST(every_recipe_gives_the_kernels_answer), TEST(an_anchor_reads_the_upper_wind),
          TEST(a_neutral_wind_and_sea_ice_are_inputs), TEST(the_cool_skin_is_an_output),
          TEST(a_bad_value_costs_only_its_own_record), TEST(any_type_spacing_and_unit_gives_the_same),
          TEST(misuse_is_refused_with_its_cause))
