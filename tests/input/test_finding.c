/* Which variable is what, and at what height. */
#include "input/scan/names.h"
#include "support/sources.h"

#include <math.h>

static void names_of_each_family_are_known(void) {
    static const struct {
        const char *name, *standard_name, *units;
        sw_quantity quantity;
        double height;
    } cases[] = {{"anything", "wind_speed", "m/s", SW_WIND_SPEED, 0},
                 {"u100", "unknown", "m s**-1", SW_EASTWARD_WIND, 100},
                 {"T2MDEW", "dew_point_temperature_at_2_m", "K", SW_DEW_POINT, 2},
                 {"V50M", "", "m s-1", SW_NORTHWARD_WIND, 50},
                 {"air_temperature_2m", "air_temperature", "K", SW_AIR_TEMPERATURE, 2},
                 {"PSFC", "", "Pa", SW_PRESSURE, 0},
                 {"ua100m", "", "m s-1", SW_EASTWARD_WIND, 100},
                 {"dominant_wpd", "dominant_wave_period", "seconds", SW_PEAK_PERIOD, 0},
                 {"Monin_Obukhov_length", "", "m", SW_OBUKHOV_LENGTH, 0},
                 {"Q", "", "1e-3", SW_SPECIFIC_HUMIDITY, 0},
                 {"windagl116S1", "wind_speed", "m s-1", SW_WIND_SPEED, 116},
                 {"wind_speed_std_2p5m", "", "m/s", SW_WIND_SPEED_STD, 2.5},
                 {"ws_80m_std", "wind_speed", "m/s", SW_WIND_SPEED_STD, 0},
                 {"tp", "", "s", SW_PEAK_PERIOD, 0},
                 {"VAR_100V", "", "m s**-1", SW_NORTHWARD_WIND, 100},
                 {"SSTK", "", "K", SW_SEA_TEMPERATURE, 0},
                 {"wdir10", "unknown", "Degree true", SW_WIND_DIRECTION, 10},
                 {"TS", "", "K", SW_SEA_TEMPERATURE, 0},
                 {"UGRD_80maboveground", "", "m/s", SW_EASTWARD_WIND, 80},
                 {"ws_15_min_mean", "wind_speed", "m/s", SW_WIND_SPEED, 0},
                 /* and what only looks like something */
                 {"tp", "", "m", SW_QUANTITY_COUNT, 0},
                 {"Ts", "", "K", SW_QUANTITY_COUNT, 0},
                 {"ws_10_min_min", "wind_speed", "m/s", SW_QUANTITY_COUNT, 0},
                 {"ws_80_min", "wind_speed", "m/s", SW_QUANTITY_COUNT, 0},
                 {"wind_speed_80m_count", "", "1", SW_QUANTITY_COUNT, 0},
                 {"u10n", "", "m s**-1", SW_NEUTRAL_EASTWARD_WIND, 10},
                 {"U850", "", "m s-1", SW_QUANTITY_COUNT, 0},
                 {"wdiragl70S1_raw", "wind_speed", "m s-1", SW_QUANTITY_COUNT, 0},
                 {"max_wind_speed", "wind_speed", "m/s", SW_QUANTITY_COUNT, 0},
                 {"pressure", "sea_water_pressure", "dbar", SW_QUANTITY_COUNT, 0}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const sw_meaning meaning = sw_name_meaning(cases[i].name, cases[i].standard_name, cases[i].units, "");
        const double height =
            isnan(meaning.height) || meaning.quantity == SW_QUANTITY_COUNT ? 0 : meaning.height;
        test_check(meaning.quantity == cases[i].quantity && height == cases[i].height, __FILE__, __LINE__,
                   "%s", cases[i].name);
    }
}

static void cell_methods_tell_a_mean_from_other_statistics(void) {
    static const struct {
        const char *methods;
        sw_quantity quantity;
    } cases[] = {{"time: mean (comment: minimum 80% availability)", SW_WIND_SPEED},
                 {"time: mean (interval: 1 s (or less) maximum) area: point", SW_WIND_SPEED},
                 {"time: mean comment: standard_deviation is in ws_sd", SW_WIND_SPEED},
                 {"range: mean time: point", SW_WIND_SPEED},
                 {"time: standard_deviation (of the maximum)", SW_WIND_SPEED_STD},
                 {"time: maximum", SW_QUANTITY_COUNT},
                 {"time:range", SW_QUANTITY_COUNT},
                 {"time: sum", SW_QUANTITY_COUNT},
                 {"time: mean (interval: 3 s) time: maximum(interval: 10 min)", SW_QUANTITY_COUNT}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        test_check(sw_name_meaning("ws", "wind_speed", "m/s", cases[i].methods).quantity == cases[i].quantity,
                   __FILE__, __LINE__, "%s", cases[i].methods);
    CHECK(sw_name_meaning("sshf", "", "J m-2", "time: sum").quantity == SW_HEAT_FLUX);
}

static void heights_come_from_wherever_they_are(void) {
    test_mast("a.nc", "z = 2; one = 1;",
              "float z(z); z:units = 'm'; float level; level:standard_name = 'height'; level:units = 'ft';"
              "float F(z, one, time); F:standard_name = 'wind_speed'; F:units = 'm/s';"
              "float a(time); a:standard_name = 'air_temperature'; a:units = 'K'; a:coordinates = 'level';"
              "float t2m(time); t2m:units = 'K'; t2m:coordinates = 'level';"
              "float b(time); b:standard_name = 'relative_humidity'; b:units = '%'; b:height = 4.1f;"
              "float c(time); c:standard_name = 'relative_humidity'; c:units = '%'; c:height = '18 m';"
              "float d(time); d:standard_name = 'dew_point_temperature'; d:units = 'K'; d:long_name = 'Dew "
              "point at  3 m';"
              "float e(time); e:standard_name = 'specific_humidity'; e:units = '1';",
              "z = 80, 20; level = 100; F = 8, 9, 10, 5, 6, 7; a = 280, 281, 282; t2m = 283, 284, 285; b = "
              "1, 50, 60;"
              "c = 70, 80, 90; d = 270, 271, 272; e = 0.01, 0.01, 0.02;");
    const test_source *mast = test_open("a.nc");
    CHECK_SERIES(mast, SW_WIND_SPEED, 20, "5 6 7");
    CHECK_SERIES(mast, SW_WIND_SPEED, 80, "8 9 10");
    CHECK_SERIES(mast, SW_AIR_TEMPERATURE, 30.48, "280 281 282");
    CHECK_SERIES(mast, SW_AIR_TEMPERATURE, 2, "283 284 285");
    CHECK_SERIES(mast, SW_RELATIVE_HUMIDITY, 4.1, "0.01 0.5 0.6");
    CHECK_SERIES(mast, SW_RELATIVE_HUMIDITY, 18, "0.7 0.8 0.9");
    CHECK_SERIES(mast, SW_DEW_POINT, 3, "270 271 272");
    CHECK_SERIES(mast, SW_SPECIFIC_HUMIDITY, NAN, "0.01 0.01 0.02");
}

static void a_wind_without_a_height_is_asked_about(void) {
    test_mast("a.nc", "",
              "float wspd(time); wspd:units = 'm/s'; float alt; alt:units = 'm'; wspd:coordinates = 'alt';",
              "wspd = 1, 2, 3; alt = 300;");
    sw_source_spec *spec = test_spec("a.nc");
    CHECK_CONTAINS(test_join(spec, NAN, false)->message, "a.nc: wspd has no height");
    CHECK_CONTAINS(test_join(spec, NAN, false)->message, "{name: wspd, height:");
    test_entry(spec, SW_WIND_SPEED, "wspd", 5);
    CHECK_SERIES(test_join(spec, NAN, false), SW_WIND_SPEED, 5, "1 2 3");
}

static void one_of_several_sensors_is_chosen_aloud(void) {
    test_mast(
        "a.nc", "",
        "float wind_speed_10m_b(time); wind_speed_10m_b:units = 'm/s'; float wind_speed_10m_a(time);"
        "wind_speed_10m_a:units = 'm/s'; float msl(time); msl:units = 'hPa'; float sp(time); sp:units = "
        "'hPa';"
        "float skt(time); skt:units = 'K'; float sst(time); sst:units = 'K';",
        "wind_speed_10m_a = 1, 2, _; wind_speed_10m_b = 4, 5, 6; msl = 1010, 1010, 1010; sp = 990, 990, 990;"
        "skt = 280, 280, 280; sst = 281, 281, 281;");
    sw_source_spec *spec = test_spec("a.nc");
    const test_source *mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 missing");
    CHECK_SERIES(mast, SW_PRESSURE, NAN, "99000 99000 99000");
    CHECK_SERIES(mast, SW_SEA_TEMPERATURE, NAN, "281 281 281");
    CHECK_CONTAINS(mast->log, "warning: test: where several variables would do, took wind_speed at 10 m from "
                              "wind_speed_10m_a, not wind_speed_10m_b.");
    test_entry(spec, SW_WIND_SPEED, "wind_speed_10m_b", NAN);
    mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "4 5 6");
    CHECK(!*mast->log);
}

static const char profile[] =
    "float z(z); z:units = 'm'; float wind_speed(time, z); wind_speed:units = 'm/s';"
    "float cup(time); float air_temperature_2m(time); air_temperature_2m:units = 'degC';";
static const char profile_data[] = "z = 2, 10, 40; wind_speed = _, 1, 4, _, 2, 5, _, 3, 6; cup = 36, -1, 72;"
                                   "air_temperature_2m = 10, 11, 12;";

static void the_job_always_wins(void) {
    test_mast("a.nc", "z = 3;", profile, profile_data);
    sw_source_spec *spec = test_spec("a.nc");
    sw_variable_spec *cup = test_entry(spec, SW_WIND_SPEED, "cup", 40);
    cup->units = "km/h";
    cup->missing = &(const double){-1};
    cup->missing_count = 1;
    test_entry(spec, SW_SEA_TEMPERATURE, "air_temperature_2m", NAN);
    const test_source *mast = test_join(spec, NAN, false);
    CHECK_SERIES(mast, SW_WIND_SPEED, 40, "10 missing 20");
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 3");
    CHECK_SERIES(mast, SW_SEA_TEMPERATURE, NAN, "283.15 284.15 285.15");
    CHECK_CONTAINS(test_refusal(mast, SW_AIR_TEMPERATURE, 2), "no such channel");
    test_entry(spec, SW_PRESSURE, "cuq", NAN);
    mast = test_join(spec, NAN, false);
    CHECK(mast->status == SW_USAGE);
    CHECK_CONTAINS(mast->message,
                   "no file has the variable cuq, listed under variables.pressure; the nearest name is cup");
}

static void an_entry_picks_a_level_and_leaves_the_others(void) {
    test_mast("a.nc", "z = 3;", profile, profile_data);
    sw_source_spec *spec = test_spec("a.nc");
    sw_variable_spec *entry = test_entry(spec, SW_WIND_SPEED, "wind_speed", 40);
    entry->units = "cm/s";
    CHECK_SERIES(test_join(spec, NAN, false), SW_WIND_SPEED, 40, "0.04 0.05 0.06");
    CHECK_SERIES(test_join(spec, NAN, false), SW_WIND_SPEED, 10, "1 2 3");
    entry->height = 45;
    CHECK_CONTAINS(test_refusal(test_join(spec, NAN, false), SW_WIND_SPEED, 45), "its nearest level is 40 m");
}

static void an_empty_level_is_left_out(void) {
    test_mast("a.nc", "z = 3;", profile, profile_data);
    const test_source *mast = test_open("a.nc");
    CHECK_CONTAINS(test_refusal(mast, SW_WIND_SPEED, 2), "no such channel");
    CHECK_CONTAINS(mast->log, "holding no value: wind_speed at 2 m");
}

static void a_broken_variable_stops_only_its_own_load(void) {
    test_mast(
        "a.nc", "member = 2;",
        TEST_WIND
        "float t2m(time); t2m:units = 'furlong'; float sst(member, time); sst:units = 'K'; float swh(time);",
        "wind_speed_10m = 1, 2, 3; t2m = 1, 2, 3;");
    const test_source *mast = test_open("a.nc");
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 3");
    CHECK_CONTAINS(test_refusal(mast, SW_AIR_TEMPERATURE, 2),
                   "a.nc: t2m: \"furlong\" is not a unit of air_temperature");
    CHECK_CONTAINS(test_refusal(mast, SW_AIR_TEMPERATURE, 2), "{name: t2m, units:");
    CHECK_CONTAINS(test_refusal(mast, SW_SEA_TEMPERATURE, NAN), "its dimension member, of length 2");
    CHECK_CONTAINS(test_refusal(mast, SW_WAVE_HEIGHT, NAN), "swh: it has no units");
}

static void ragged_arrays_and_missing_winds_are_named(void) {
    test_mast("ragged.nc", "station = 1;",
              TEST_WIND "int row_size(time); row_size:sample_dimension = 'station';", "");
    CHECK_CONTAINS(test_open("ragged.nc")->message, "ragged.nc: row_size marks a ragged array");
    test_mast("half.nc", "", "float u10(time); u10:units = 'm/s';", "u10 = 1, 2, 3;");
    CHECK_CONTAINS(test_open("half.nc")->message, "no file has the northward_wind");
    test_mast("sea.nc", "", "float sst(time); sst:units = 'K';", "sst = 280, 280, 280;");
    CHECK_CONTAINS(test_open("sea.nc")->message, "only sea_temperature");
}

static void every_format_reads_alike(void) {
    static const char *const kinds[] = {"nc3", "nc6", "nc5", "nc7", "nc4"};
    for (size_t i = 0; i < SW_LENGTH(kinds); i++) {
        const char *text = i + 1 == SW_LENGTH(kinds) ? "string" : "";
        test_cdl("a.nc", kinds[i],
                 "dimensions: time = UNLIMITED; variables: double time(time); %s time:units = 'days since "
                 "2020-01-01 ';"
                 "short w(time); %s w:standard_name = 'wind_speed'; %s w:units = 'm/s '; w:height = 10; "
                 "w:scale_factor = 0.5;"
                 ":title = 'Synthetic mast'; data: time = 0, 1, 2; w = 2, _, 6;",
                 text, text, text);
        const test_source *mast = test_open("a.nc");
        CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 missing 3");
        CHECK(mast->source.synthetic);
    }
}

static void the_reference_wind_sets_the_times(void) {
    test_mast("low.nc", "", TEST_WIND, "wind_speed_10m = 1, 2, 3;");
    test_cdl("high.nc", "nc3",
             "dimensions: time = 1; variables: int time(time); time:units = 'hours since 2020-01-01';"
             "float u100(time), v100(time); u100:units = 'm/s'; v100:units = 'm/s'; data: time = 1; u100 = "
             "3; v100 = 4;");
    CHECK(test_join(test_spec("*.nc"), NAN, false)->source.time_count == 3);
    CHECK(test_join(test_spec("*.nc"), 55, false)->source.time_count == 3);
    CHECK_SERIES(test_join(test_spec("*.nc"), 56, false), SW_WIND_SPEED, 10, "2");
}

static void a_buoy_gives_its_heights_as_negative_depths(void) {
    static const char *const layouts[][2] = {{"DEPTH", "-4, 0, 1"},
                                             {"time, DEPTH", "-4, 0, 1, _, _, _, -4, 0, 1"}};
    for (size_t i = 0; i < SW_LENGTH(layouts); i++) {
        test_mast("a.nc", "DEPTH = 3;",
                  sw_arena_format(test_arena(),
                                  "float DEPH(%s); DEPH:units = 'm'; DEPH:positive = 'down'; float "
                                  "WSPD(time, DEPTH), sst(time, DEPTH), PSFC(time, DEPTH), ATMP(time);"
                                  "WSPD:units = 'm/s'; sst:units = 'K'; PSFC:units = 'Pa'; ATMP:units = 'K'; "
                                  "ATMP:sensor_depth = -3.;",
                                  layouts[i][0]),
                  sw_arena_format(test_arena(),
                                  "DEPH = %s; WSPD = 5, _, _, 6, _, _, 7, _, _; sst = _, _, _, _, _, 281, _, "
                                  "_, 282; PSFC = _, 1e5, _, _, 1e5, _, _, 1e5, _; ATMP = 280, 281, 282;",
                                  layouts[i][1]));
        const test_source *buoy = test_open("a.nc");
        CHECK_SERIES(buoy, SW_WIND_SPEED, 4, "5 6 7");
        CHECK_SERIES(buoy, SW_SEA_TEMPERATURE, NAN, "missing 281 282");
        CHECK_SERIES(buoy, SW_PRESSURE, NAN, "1e5 1e5 1e5");
        CHECK_SERIES(buoy, SW_AIR_TEMPERATURE, 3, "280 281 282");
        CHECK(!*buoy->log);
    }
    test_mast("a.nc", "DEPTH = 1;",
              "float DEPH(time, DEPTH), WSPD(time, DEPTH); DEPH:units = 'm'; WSPD:units = 'm/s';",
              "DEPH = -4, -10, -10;");
    CHECK_CONTAINS(test_open("a.nc")->log, "moves between 4 and 10 m");
}

static void other_dimensions_are_read_or_explained(void) {
    static const struct {
        const char *name, *attributes, *values, *said;
    } cases[] = {{"height", "", "50, 100", "taken to be in metres"},
                 {"z", "", "0, 1", "seems to count its levels"},
                 {"level", "level:units = 'hPa';", "1000, 950", "pressure levels"},
                 {"number", "", "0, 1", "Write a file for each index"},
                 {"gate", "", "50, 100", "give it a coordinate with units m"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const char *name = cases[i].name;
        test_mast("a.nc", sw_arena_format(test_arena(), "%s = 2;", name),
                  sw_arena_format(test_arena(), "float %s(%s), ws(%s, time); ws:units = 'm/s'; %s", name,
                                  name, name, cases[i].attributes),
                  sw_arena_format(test_arena(), "%s = %s; ws = 1, 2, 3, 4, 5, 6;", name, cases[i].values));
        const test_source *mast = test_open("a.nc");
        CHECK_CONTAINS(i == 0 ? mast->log : mast->message, cases[i].said);
        if (i == 0)
            CHECK_SERIES(mast, SW_WIND_SPEED, 100, "4 5 6");
    }
    static const char *const grids[] = {
        "UTMY = 1; UTMX = 2;|float ws_10m(time, UTMY, UTMX);",
        "p = 1; q = 2;|float p(p), q(q), ws_10m(time, p, q); p:units = 'km'; q:units = 'km';"};
    for (size_t i = 0; i < SW_LENGTH(grids); i++) {
        const char *bar = strchr(grids[i], '|');
        test_mast("a.nc", sw_arena_format(test_arena(), "%.*s", (int)(bar - grids[i]), grids[i]),
                  sw_arena_format(test_arena(), "%s ws_10m:units = 'm/s';", bar + 1),
                  "ws_10m = 1, 4, 2, 5, 3, 6;");
        const test_source *atlas = test_open("a.nc");
        CHECK(CHECK_SERIES(atlas, SW_WIND_SPEED, 10, "1 2 3 4 5 6") && atlas->source.is_grid);
    }
}

static void long_means_of_components_are_cautioned(void) {
    static const struct {
        const char *times, *attribute;
        bool cautioned;
    } cases[] = {{"0, 744, 1440", "", true},
                 {"0, 24, 48", "u10:GRIB_stepType = 'instant';", true},
                 {"0, 6, 12", "u10:cell_methods = 'area: time: mean';", true},
                 {"0, 1, 2", "u10:GRIB_stepType = 'avgua';", true},
                 {"0, 1, 2", "u10:cell_methods = 'time: mean';", false},
                 {"0, 6, 12", "", false},
                 {"12, 36, 60", "u10:GRIB_stepType = 'instant';", false},
                 {"0, 24, 48", "u10:cell_methods = 'time: point';", false}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_cdl("a.nc", "nc3",
                 "dimensions: time = 3; variables: int time(time); time:units = 'hours since 2020-01-01'; "
                 "float u10(time), v10(time); u10:units = 'm/s'; v10:units = 'm/s'; %s data: time = %s; u10 "
                 "= 1, 2, 3; v10 = 1, 2, 3;",
                 cases[i].attribute, cases[i].times);
        test_check((strstr(test_open("a.nc")->log, "averaged_components") != NULL) == cases[i].cautioned,
                   __FILE__, __LINE__, "%s %s", cases[i].times, cases[i].attribute);
    }
}

TEST_MAIN(TEST(names_of_each_family_are_known), TEST(heights_come_from_wherever_they_are),
          TEST(a_wind_without_a_height_is_asked_about), TEST(one_of_several_sensors_is_chosen_aloud),
          TEST(the_job_always_wins), TEST(an_entry_picks_a_level_and_leaves_the_others),
          TEST(an_empty_level_is_left_out), TEST(a_broken_variable_stops_only_its_own_load),
          TEST(ragged_arrays_and_missing_winds_are_named), TEST(every_format_reads_alike),
          TEST(the_reference_wind_sets_the_times), TEST(cell_methods_tell_a_mean_from_other_statistics),
          TEST(a_buoy_gives_its_heights_as_negative_depths), TEST(other_dimensions_are_read_or_explained),
          TEST(long_means_of_components_are_cautioned))
