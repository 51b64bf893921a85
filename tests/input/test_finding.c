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
                 {"u10n", "", "m s**-1", SW_QUANTITY_COUNT, 0},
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
              TEST_WIND "int row_size(station); row_size:sample_dimension = 'time';", "");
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

TEST_MAIN(TEST(names_of_each_family_are_known), TEST(heights_come_from_wherever_they_are),
          TEST(a_wind_without_a_height_is_asked_about), TEST(one_of_several_sensors_is_chosen_aloud),
          TEST(the_job_always_wins), TEST(an_entry_picks_a_level_and_leaves_the_others),
          TEST(an_empty_level_is_left_out), TEST(a_broken_variable_stops_only_its_own_load),
          TEST(ragged_arrays_and_missing_winds_are_named), TEST(every_format_reads_alike),
          TEST(the_reference_wind_sets_the_times), TEST(cell_methods_tell_a_mean_from_other_statistics))
