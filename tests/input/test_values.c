/* Packing, fills, flags, signs and wrong units. */
#include "support/same_text.h"
#include "support/sources.h"

#include <math.h>

static void packing_and_units_are_each_files_own(void) {
    test_mast("a.nc", "",
              "short si10(time); si10:units = 'm/s'; si10:scale_factor = 0.1; si10:add_offset = 5.; "
              "si10:_FillValue = 7s;",
              "si10 = -10, 7, 20;");
    test_cdl("b.nc", "nc3",
             "dimensions: time = 2; variables: int time(time); time:units = 'minutes since 2020-01-01 03:00';"
             "short si10(time); si10:units = 'km/h'; si10:scale_factor = 3.6f; si10:_FillValue = 20s; data: "
             "time = 0, 60; si10 = 7, 20;");
    CHECK_SERIES(test_open("*.nc"), SW_WIND_SPEED, 10, "4 missing 7 7 missing");
}

static void raw_values_are_masked_before_unpacking(void) {
    static const struct {
        const char *type, *attributes, *data, *expected;
    } cases[] = {
        {"float", "w:missing_value = 1.f, 2.f, 3.f;", "1, 3, 4", "missing missing 4"},
        {"float", "w:missing_value = 99.9;", "99.9, 3, NaN", "missing 3 missing"},
        {"float", "w:missing_value = '-9999';", "-9999, 3, _", "missing 3 missing"},
        {"double", "w:valid_max = 30.;", "30, 30.1, _", "30 missing missing"},
        {"short", "w:valid_range = 10s, 20s; w:scale_factor = 2.;", "9, 10, 21", "missing 20 missing"},
        {"short", "w:valid_range = 10., 20.; w:scale_factor = 2.;", "4, 10, 11", "missing 20 missing"},
        {"short", "w:_Unsigned = 'true'; w:_FillValue = -1s; w:scale_factor = 0.001;", "-2, -1, 1000",
         "65.534 missing 1"},
        {"byte", "w:_Unsigned = 'true'; w:scale_factor = 0.1;", "-127, -1, 1", "12.9 25.5 0.1"},
        {"ushort", "w:scale_factor = 0.001;", "40000, _, 0", "40 missing 0"},
        {"int", "", "5, _, -5", "5 missing range"},
        {"int64", "", "5, _, 6", "5 missing 6"},
        {"float", "w:_FillValue = -9999.f;", "-99999, 5, Infinity", "range 5 range"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_mast(
            "a.nc", "",
            sw_arena_format(test_arena(),
                            "%s w(time); w:standard_name = 'wind_speed'; w:height = 10; w:units = 'm/s'; %s",
                            cases[i].type, cases[i].attributes),
            sw_arena_format(test_arena(), "w = %s;", cases[i].data));
        CHECK_SERIES(test_open("a.nc"), SW_WIND_SPEED, 10, cases[i].expected);
    }
}

static void flags_reject_only_what_they_call_bad(void) {
    static const struct {
        const char *name, *attributes, *data, *expected;
    } cases[] = {
        {"q",
         "wind_speed_10m:ancillary_variables = 'source q'; q:flag_values = 1, 3, 4; q:flag_meanings = 'good "
         "suspect bad_data';",
         "1, 3, 4", "1 2 flagged"},
        {"q",
         "wind_speed_10m:ancillary_variables = 'q'; q:flag_masks = 1, 2; string q:flag_meanings = 'Too low', "
         "'Too high';"
         "string q:flag_assessments = 'Indeterminate', 'Bad';",
         "1, 3, _", "1 flagged 3"},
        {"qc_wind_speed_10m",
         "qc_wind_speed_10m:bit_1_assessment = 'Indeterminate'; :qc_bit_3_assessment = 'Bad';", "4, 1, 0",
         "flagged 2 3"},
        {"f_wind_speed_10m",
         "f_wind_speed_10m:flag_values = 1, 4, 5; f_wind_speed_10m:flag_definition = 'good_data bad_data "
         "calm_wind';",
         "5, 4, 1", "1 flagged 3"},
        {"q", "wind_speed_10m:ancillary_variables = 'q'; q:long_name = 'Source index';", "1, 2, 4", "1 2 3"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_mast(
            "a.nc", "",
            sw_arena_format(test_arena(), TEST_WIND "int %s(time); %s", cases[i].name, cases[i].attributes),
            sw_arena_format(test_arena(), "wind_speed_10m = 1, 2, 3; %s = %s;", cases[i].name,
                            cases[i].data));
        CHECK_SERIES(test_open("a.nc"), SW_WIND_SPEED, 10, cases[i].expected);
    }
}

static void humidity_and_directions_are_made_ordinary(void) {
    test_mast("a.nc", "",
              TEST_WIND
              "float rh(time); rh:units = '%'; float wd10m(time); wd10m:units = 'degT'; float Q2(time); "
              "Q2:units = 'kg kg-1';"
              "double to(time); to:standard_name = 'wind_to_direction'; to:height = 20;"
              "short wd30m(time); wd30m:units = 'deg'; wd30m:valid_range = -180s, 180s; float vane(time);",
              "rh = 99, 105, 105.1; wd10m = 0, 360, 361; to = 0, 180, 270; wd30m = -90, 0, 180; vane = 10, "
              "200, 360; Q2 = 0, 0.024, _;");
    sw_source_spec *spec = test_spec("a.nc");
    test_entry(spec, SW_WIND_DIRECTION, "vane", 40)->convention = "to";
    const test_source *mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_RELATIVE_HUMIDITY, NAN, "0.99 1 range");
    CHECK_SERIES(mast, SW_SPECIFIC_HUMIDITY, 2, "0 0.0234375 missing");
    CHECK_SERIES(mast, SW_WIND_DIRECTION, 10, "0 0 range");
    CHECK_SERIES(mast, SW_WIND_DIRECTION, 20, "180 0 90");
    CHECK_SERIES(mast, SW_WIND_DIRECTION, 30, "270 0 180");
    CHECK_SERIES(mast, SW_WIND_DIRECTION, 40, "190 20 180");
}

static void era5_fluxes_come_out_upward(void) {
    test_mast(
        "a.nc", "",
        TEST_WIND
        "float sshf(time); sshf:units = 'J m**-2'; sshf:standard_name = 'surface_upward_sensible_heat_flux';"
        "float slhf(time); slhf:units = 'J m**-2'; float ie(time); ie:units = 'kg m**-2 s**-1';",
        "sshf = -360000, 0, 36000; slhf = -720000, 0, 0; ie = -1e-5, 0, 0;");
    const test_source *era5 = test_open("a.nc");
    CHECK_SERIES(era5, SW_HEAT_FLUX, NAN, "100 0 -10");
    CHECK_SERIES(era5, SW_LATENT_HEAT_FLUX, NAN, "200 0 0");
    CHECK_SERIES(era5, SW_MOISTURE_FLUX, NAN, "1e-5 0 0");
    test_mast("b.nc", "", "float ishf(time); ishf:units = 'W m**-2';", "ishf = -50, 0, 5;");
    CHECK_SERIES(test_open("*.nc"), SW_HEAT_FLUX, NAN, "50 0 -5");
}

static void expver_is_one_where_present_and_else_five(void) {
    test_mast("a.nc", "expver = 2;", "int expver(expver); short si10(time, expver); si10:units = 'm/s';",
              "expver = 5, 1; si10 = 9, 1, 2, _, _, _;");
    CHECK_SERIES(test_open("a.nc"), SW_WIND_SPEED, 10, "1 2 missing");
}

static const test_source *labelled(const char *name, const char *units, const char *data) {
    test_mast("a.nc", "",
              sw_arena_format(test_arena(), TEST_WIND "float %s(time); %s:units = '%s';", name, name, units),
              sw_arena_format(test_arena(), "%s = %s;", name, data));
    return test_open("a.nc");
}

static void a_wrong_unit_is_an_error_that_suggests_one(void) {
    const char *message = test_refusal(labelled("t2m", "degC", "280, 281, 282"), SW_AIR_TEMPERATURE, 2);
    CHECK_CONTAINS(message, "a.nc: most values of t2m, such as 28");
    CHECK_CONTAINS(message, "air_temperature: [{name: t2m, units: \"K\"}]");
    CHECK_CONTAINS(test_refusal(labelled("t2m", "K", "8, 8, 8"), SW_AIR_TEMPERATURE, 2), "units: \"degC\"");
    CHECK_CONTAINS(test_refusal(labelled("sp", "Pa", "1013, _, 1012"), SW_PRESSURE, NAN), "units: \"hPa\"");
    CHECK_CONTAINS(test_refusal(labelled("rh", "1", "70, 80, 90"), SW_RELATIVE_HUMIDITY, NAN),
                   "units: \"%\"");
    CHECK_CONTAINS(test_refusal(labelled("rh", "%", "0.7, 0.8, 0.9"), SW_RELATIVE_HUMIDITY, NAN),
                   "units: \"1\"");
}

static void undeclared_fills_are_not_a_wrong_unit(void) {
    CHECK_SERIES(labelled("t2m", "K", "-99725.85, -99725.85, -99725.85"), SW_AIR_TEMPERATURE, 2,
                 "range range range");
    CHECK_SERIES(labelled("t2m", "degC", "99.9, 99.9, 10"), SW_AIR_TEMPERATURE, 2, "range range 283.15");
    CHECK_SERIES(labelled("t2m", "K", "0, 0, 0"), SW_AIR_TEMPERATURE, 2, "range range range");
    CHECK_SERIES(labelled("si100", "m/s", "6999, 6999, 4"), SW_WIND_SPEED, 100, "range range 4");
    CHECK_SERIES(labelled("si100", "m/s", "999, 9999, 4"), SW_WIND_SPEED, 100, "range range 4");
}

/* The first of its chunks would condemn the variable, and the rest acquit it. */
static void a_bad_spell_is_not_a_wrong_unit(void) {
    sw_buffer times = {0}, values = {0};
    for (int i = 0; i < 1024; i++) {
        sw_buffer_print(&times, "%s%d", i ? "," : "", i);
        sw_buffer_print(&values, "%s%d", i ? "," : "", i < 256 ? 200 + i : 5);
    }
    test_cdl(
        "a.nc", "nc4",
        "dimensions: time = 1024; variables: int time(time); time:units = 'hours since 2020-01-01';" TEST_WIND
        "wind_speed_10m:_ChunkSizes = 256; data: time = %s; wind_speed_10m = %s;",
        sw_buffer_finish(&times, test_arena()), sw_buffer_finish(&values, test_arena()));
    const char *message;
    const float *wind = test_load(test_open("a.nc"), SW_WIND_SPEED, 10, &message);
    REQUIRE(wind);
    CHECK(isnan(wind[255]) && sw_gap_of(wind[255]) == SW_GAP_OUT_OF_RANGE && wind[256] == 5);
}

static void the_job_corrects_a_sensor_in_its_own_unit(void) {
    test_mast("a.nc", "",
              "short ws(time); ws:units = 'knots'; ws:scale_factor = 0.5; ws:_FillValue = -1s;"
              "float t(time); t:units = 'degF'; float vane(time); vane:units = 'degree';",
              "ws = 35, _, 71; t = 33.8, 51.8, 69.8; vane = 5, 360, -999;");
    sw_source_spec *spec = test_spec("a.nc");
    sw_variable_spec *entry = test_entry(spec, SW_WIND_SPEED, "ws", 10);
    entry->scale = 2;
    entry->offset = 1;
    test_entry(spec, SW_AIR_TEMPERATURE, "t", 10)->offset = -1.8;
    test_entry(spec, SW_WIND_DIRECTION, "vane", 10)->offset = -20;
    const test_source *mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "18.52 missing 37.04");
    CHECK_SERIES(mast, SW_AIR_TEMPERATURE, 10, "273.15 283.15 293.15");
    CHECK_SERIES(mast, SW_WIND_DIRECTION, 10, "345 340 range");
}

static void a_correction_stops_at_a_calm_and_at_saturation(void) {
    test_mast("a.nc", "",
              "float a(time); a:units = 'm/s'; double b(time); b:units = 'm/s'; short c(time);"
              "c:units = 'km/h'; float rh(time); rh:units = '%';",
              "a = 0, 5, -0.1; b = 0.1, 5, -9; c = 0, 36, -1; rh = 99, 50, 110;");
    sw_source_spec *spec = test_spec("a.nc");
    test_entry(spec, SW_WIND_SPEED, "a", 10)->offset = -0.3;
    test_entry(spec, SW_WIND_SPEED, "b", 20)->offset = -0.3;
    test_entry(spec, SW_WIND_SPEED, "c", 30)->offset = -3.6;
    test_entry(spec, SW_RELATIVE_HUMIDITY, "rh", 10)->offset = 8;
    const test_source *mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "0 4.7 range");
    CHECK_SERIES(mast, SW_WIND_SPEED, 20, "0 4.7 range");
    CHECK_SERIES(mast, SW_WIND_SPEED, 30, "0 9 range");
    CHECK_SERIES(mast, SW_RELATIVE_HUMIDITY, 10, "1 0.58 range");
}

/* A grid at the equator whose x axis points 30 degrees north of east. */
static void the_job_says_whether_components_follow_the_grid(void) {
    test_cdl("a.nc", "nc3",
             "dimensions: time = 1; y = 2; x = 2; variables: int time(time); time:units = 'hours since "
             "2020-01-01';"
             "double lat(y, x), lon(y, x); float u10(time, y, x), v10(time, y, x);"
             "u10:units = 'm/s'; v10:units = 'm/s'; u10:standard_name = 'eastward_wind'; u10:param = '2.2.0';"
             "data: time = 0; lat = 0, 0.0005, 0.000866025404, 0.001366025404; lon = 0, 0.000866025404, "
             "-0.0005, 0.000366025404;"
             "u10 = 8, 8, 8, 8; v10 = 0, 0, 0, 0;");
    sw_source_spec *spec = test_spec("a.nc");
    CHECK_CONTAINS(test_join(spec, NAN, false)->log, "turned by up to 30 degrees");
    spec->wind_axes = SW_AXES_EAST_NORTH;
    CHECK_STRING(test_join(spec, NAN, false)->log, "");
    spec->wind_axes = SW_AXES_OF_GRID;
    CHECK_SERIES(test_join(spec, NAN, false), SW_NORTHWARD_WIND, 10, "4 4 4 4");
}

static void directions_may_run_from_minus_180(void) {
    static const struct {
        const char *units, *values, *expected;
    } cases[] = {{"degree", "-170, -99, 0, 45, 180, -999", "190 261 0 45 180 range"},
                 {"radians", "-1.57079633, 0, 0, 0, 0, 1.57079633", "270 0 0 0 0 90"},
                 {"degree", "-99, -99, -99, -45, 10, 20", "missing missing missing 315 10 20"},
                 {"degree", "-99, 10, 20, -1, 30, 40", "range 10 20 range 30 40"},
                 {"degree", "365, 372.5, 10, 200, 999, 30", "5 12.5 10 200 range 30"},
                 {"degree", "400, 400, 10, 200, 20, 30", "range range 10 200 20 30"},
                 {"degree", "-77, 270, -77, 10, 20, 30", "range 270 range 10 20 30"},
                 {"degree", "-3, -4.5, 355, 200, -99, 30", "357 355.5 355 200 missing 30"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_cdl("a.nc", "nc3",
                 "dimensions: time = 6; variables: int time(time); time:units = 'hours since "
                 "2020-01-01';" TEST_WIND
                 "float wd_10m(time); wd_10m:units = '%s'; data: time = 0, 1, 2, 3, 4, 5; wd_10m = %s;",
                 cases[i].units, cases[i].values);
        CHECK_SERIES(test_open("a.nc"), SW_WIND_DIRECTION, 10, cases[i].expected);
    }
    CHECK(!strstr(test_open("a.nc")->log, "lost_directions"));
    test_mast("a.nc", "", TEST_WIND "short wd_10m(time); wd_10m:units = 'degree';",
              "wd_10m = 450, 1800, 2700;");
    CHECK_CONTAINS(test_open("a.nc")->log, "lost_directions: In test, the values of wd_10m lie outside");
}

TEST_MAIN(TEST(packing_and_units_are_each_files_own), TEST(raw_values_are_masked_before_unpacking),
          TEST(flags_reject_only_what_they_call_bad), TEST(humidity_and_directions_are_made_ordinary),
          TEST(era5_fluxes_come_out_upward), TEST(expver_is_one_where_present_and_else_five),
          TEST(a_wrong_unit_is_an_error_that_suggests_one), TEST(undeclared_fills_are_not_a_wrong_unit),
          TEST(a_bad_spell_is_not_a_wrong_unit), TEST(the_job_corrects_a_sensor_in_its_own_unit),
          TEST(a_correction_stops_at_a_calm_and_at_saturation),
          TEST(the_job_says_whether_components_follow_the_grid), TEST(directions_may_run_from_minus_180))
