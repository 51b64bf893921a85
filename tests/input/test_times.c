/* Reading times, putting them in order, and joining on them. */
#include "support/same_text.h"
#include "support/sources.h"

#include <math.h>

/* `name` in m/s or m, at minutes from 2020-01-01; with bounds, if any are given. */
static void series(const char *path, const char *name, const char *minutes, const char *values,
                   const char *bounds) {
    test_cdl(path, "nc3",
             "dimensions: time = UNLIMITED; two = 2; variables: double time(time); time:units = 'minutes "
             "since 2020-01-01'; %s"
             "float %s(time); %s:units = '%s'; data: time = %s; %s = %s; %s",
             *bounds ? "time:bounds = 'ends'; double ends(time, two);" : "", name, name,
             strcmp(name, "swh") ? "m/s" : "m", minutes, name, values,
             *bounds ? sw_arena_format(test_arena(), "ends = %s;", bounds) : "");
}

static const char *times_of(const char *declarations, const char *data) {
    test_cdl("a.nc", "nc4", "dimensions: time = 2; text = 19; variables: %s" TEST_WIND "data: %s",
             declarations, data);
    return test_times(test_open("a.nc"));
}

static void time_is_found_by_its_attributes(void) {
    const char *expected = "2020-01-01T06:00:00 2020-01-01T07:00:00";
    CHECK_STRING(times_of("int t(time); t:units = 'Hours since 2020-01-01 00:00:00 0:00';", "t = 6, 7;"),
                 expected);
    CHECK_STRING(times_of("int time(time); time:units = 'hours since 2020-01-01'; time:standard_name = "
                          "'forecast_reference_time';"
                          "int64 valid_time(time); valid_time:units = 'seconds since 1970-01-01';",
                          "time = 0, 1; valid_time = 1577858400, 1577862000;"),
                 expected);
    CHECK_STRING(times_of("char Times(time, text);", "Times = '2020-01-01_06:00:00', '2020-01-01_07:00:00';"),
                 expected);
    CHECK_STRING(
        times_of("int time(time); time:units = 'minutes since 2020-01-01 05:00 -00:30';", "time = 30, 90;"),
        expected);
    CHECK_CONTAINS(times_of("int time(time); time:units = 'hours since 2020-13-01';", ""),
                   "a.nc: time: the time units \"hours since 2020-13-01\"");
    CHECK_CONTAINS(times_of("double time(time); time:units = 'days since 2020-01-01';", "time = 1, 1e12;"),
                   "1e+12 lies outside");
    CHECK_CONTAINS(times_of("", ""), "wind_speed_10m has no time");
}

static void single_precision_is_snapped_or_refused(void) {
    CHECK_STRING(
        times_of("float time(time); time:units = 'hours since 2009-01-01';", "time = 743.6667, 743.8333;"),
        "2009-01-31T23:40:00 2009-01-31T23:50:00");
    CHECK_STRING(times_of("float time(time); time:units = 'seconds since 1970-01-01';",
                          "time = 1577837400, 1577838000;"),
                 "2020-01-01T00:10:00 2020-01-01T00:20:00");
    CHECK_CONTAINS(
        times_of("float time(time); time:units = 'days since 0001-01-01';", "time = 737425.007, 737425.07;"),
        "single precision");
}

static void each_calendar_is_its_own(void) {
    static const char *const cases[][2] = {{"noleap", "1900-03-01T00:00:00 1901-01-01T00:00:00"},
                                           {"360_day", "1900-02-30T00:00:00 1901-01-06T00:00:00"},
                                           {"all_leap", "1900-02-29T00:00:00 1900-12-31T00:00:00"},
                                           {"julian", "1900-02-29T00:00:00 1900-12-31T00:00:00"},
                                           {"proleptic_gregorian", "1900-03-01T00:00:00 1901-01-01T00:00:00"},
                                           {"365_day", "1900-03-01T00:00:00 1901-01-01T00:00:00"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        CHECK_STRING(
            times_of(
                sw_arena_format(test_arena(),
                                "int time(time); time:units = 'days since 1900-01-01'; time:calendar = '%s';",
                                cases[i][0]),
                "time = 59, 365;"),
            cases[i][1]);
    series("b.nc", "si10", "0", "1", "");
    CHECK_CONTAINS(test_open("*.nc")->message, "calendar, and a.nc the noleap");
}

static void each_instant_counts_once_whatever_the_order(void) {
    series("c.nc", "si10", "20, 10, 0", "3, 2, 1", "");
    series("b.nc", "si10", "10, 20, 30, 30, _, 40", "90, 90, 4, 90, 90, 5", "");
    series("a.nc", "si10", "40, 100", "90, 6", "");
    static const char *const orders[] = {"a.nc b.nc c.nc", "c.nc a.nc b.nc"};
    for (size_t i = 0; i < SW_LENGTH(orders); i++) {
        const test_source *mast = test_open(orders[i]);
        CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 3 4 5 6");
        CHECK(mast->source.step == 600);
        CHECK_CONTAINS(mast->log, "4 records of si10 repeat an instant, the first in b.nc");
        CHECK_CONTAINS(mast->log, "1 gap; the longest is 50 min, after 2020-01-01T00:40:00");
        CHECK_CONTAINS(mast->log, "1 records have no time");
    }
}

static void a_variable_may_change_its_name(void) {
    series("a.nc", "ws10", "0, 10, 20", "1, 2, 90", "");
    series("b.nc", "si10", "20, 30", "3, 4", "");
    const test_source *mast = test_open("*.nc");
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 3 4");
    CHECK_CONTAINS(mast->log, "from si10, and from ws10 at other times");
}

static void a_file_for_each_instant(void) {
    for (int hour = 0; hour < 3; hour++)
        test_cdl(sw_arena_format(test_arena(), "%d.nc", hour), hour ? "nc4" : "nc3",
                 "variables: int time; time:units = 'hours since 2020-01-01'; float si10; si10:units = "
                 "'m/s'; data: time = %d; si10 = %d;",
                 2 - hour, hour);
    const test_source *mast = test_open("*.nc");
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "2 1 0");
    CHECK(mast->source.step == 3600);
}

static void other_variables_join_by_the_nearest_stamp(void) {
    series("wind.nc", "si10", "0, 10, 20, 30, 40, 50, 60", "1, 1, 1, 1, 1, 1, 1", "");
    series("waves.nc", "swh", "0, 20, 40", "1, 2, 3", "");
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN, "1 1 2 2 3 3 unmatched");
    series("waves.nc", "swh", "8, 9, 10, 11, 19, 21, 30", "1, 2, 3, 4, 5, 6, 7", "");
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN,
                 "unmatched 3 unmatched 7 unmatched unmatched unmatched");
    series("waves.nc", "swh", "5, 15, 25, 45, 55", "1, 2, 3, 4, 5", "");
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN, "unmatched 1 2 3 unmatched 4 5");
    series("waves.nc", "swh", "0, 10, 20, 50, 60", "1, 2, 3, 4, 5", "");
    sw_source_spec *spec = test_spec("*.nc");
    CHECK_SERIES(test_join(spec, NAN, false), SW_WAVE_HEIGHT, NAN, "1 2 3 unmatched unmatched 4 5");
    spec->time_tolerance = 600;
    CHECK_SERIES(test_join(spec, NAN, false), SW_WAVE_HEIGHT, NAN, "1 2 3 3 4 4 5");
}

static void intervals_are_placed_at_their_middles(void) {
    const char *middles = "2019-12-31T23:55:00 2020-01-01T00:05:00 2020-01-01T00:15:00",
               *ends = "-10, 0, 0, 10, 10, 20";
    series("wind.nc", "si10", "0, 10, 20", "1, 2, 3", ends);
    series("waves.nc", "swh", "0, 10, 20", "4, 5, 6", "");
    CHECK_STRING(test_times(test_open("*.nc")), middles);
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN, "4 5 6");
    /* With bounds on both, the stamps no longer matter. */
    series("waves.nc", "swh", "0, 10, 20", "4, 5, 6", "0, 10, 10, 20, 20, 30");
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN, "unmatched 4 5");
    series("wind.nc", "si10", "0, 10, 20", "1, 2, 3", "");
    sw_source_spec *spec = test_spec("*.nc");
    CHECK_SERIES(test_join(spec, NAN, false), SW_WAVE_HEIGHT, NAN, "4 5 6");
    spec->time_stamp = SW_STAMP_END;
    CHECK_STRING(test_times(test_join(spec, NAN, false)), middles);
    CHECK_SERIES(test_join(spec, NAN, false), SW_WAVE_HEIGHT, NAN, "unmatched 4 5");
    /* One series, of which only a part has bounds. */
    series("more.nc", "si10", "20, 30, 40", "90, 4, 5", "10, 20, 20, 30, 30, 40");
    CHECK_SERIES(test_open("wind.nc more.nc"), SW_WIND_SPEED, 10, "1 2 3 4 5");
}

static void a_file_that_adds_nothing_is_named(void) {
    series("wind.nc", "si10", "0, 10, 20", "1, 2, 3", "");
    series("later.nc", "si100", "30, 40, 50", "1, 2, 3", "");
    CHECK_CONTAINS(test_open("*.nc")->log, "(si10): 1; the first is later.nc");
}

static const test_source *single_precision_hours(double minutes) {
    sw_buffer times = {0};
    for (int i = 0; i < 12; i++)
        sw_buffer_print(&times, "%s%.6f", i ? ", " : "", 1062408 + i * minutes / 60);
    test_cdl(
        "a.nc", "nc3",
        "dimensions: time = 12; variables: float time(time); time:units = 'hours since 1900-01-01';" TEST_WIND
        "data: time = %s;",
        sw_buffer_finish(&times, test_arena()));
    return test_open("a.nc");
}

/* These hours are held to 7.5 minutes. */
static void rounding_never_merges_distinct_times(void) {
    static const int steps[] = {10, 15, 20, 30};
    for (size_t k = 0; k < SW_LENGTH(steps); k++) {
        const test_source *mast = single_precision_hours(steps[k]);
        REQUIRE(mast->status == SW_OK && mast->source.time_count == 12);
        for (int i = 0; i < 12; i++)
            CHECK(mast->source.times[i] == 1615680000 + 60 * i * steps[k]);
    }
    CHECK_CONTAINS(single_precision_hours(5)->message, "only to 450 s");
    CHECK_CONTAINS(single_precision_hours(1)->message, "only to 450 s");
}

static void forecasts_are_read_along_their_steps(void) {
    static const struct {
        const char *kind, *variables, *data;
    } cases[] = {
        {"nc3",
         "int valid_time(time, step); valid_time:units = 'hours since 2020-01-01'; float ws_10m(time, step);",
         "valid_time = 1, 2, 3, 4, 5, 6; ws_10m = 1, 2, 3, 4, 5, 6;"},
        {"nc4", "float ws_10m(time, step); ws_10m:_ChunkSizes = 2, 2;", "ws_10m = 1, 2, 3, 4, 5, 6;"},
        {"nc3", "float ws_10m(step, time);", "ws_10m = 1, 4, 2, 5, 3, 6;"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_cdl("a.nc", cases[i].kind,
                 "dimensions: time = 2; step = 3; variables: int time(time); time:units = 'hours since "
                 "2020-01-01'; time:standard_name = 'forecast_reference_time'; int step(step); step:units = "
                 "'minutes'; %s ws_10m:units = 'm/s'; data: time = 0, 3; step = 60, 120, 180; %s",
                 cases[i].variables, cases[i].data);
        const test_source *run = test_open("a.nc");
        CHECK_SERIES(run, SW_WIND_SPEED, 10, "1 2 3 4 5 6");
        CHECK(run->status == SW_OK && run->source.step == 3600 && run->source.times[0] == 1577836800 + 3600);
    }
}

/* Even times are followed 64 at once, so runs end on each side of that, at a gap or at a missing time. */
static void long_runs_end_where_the_step_changes(void) {
    static const int lengths[] = {63, 64, 65, 66, 67, 1, 2, 130, 129, 200};
    sw_buffer minutes = {0}, values = {0}, times = {0}, winds = {0};
    int minute = 0, index = 0;
    for (size_t run = 0; run < SW_LENGTH(lengths); run++, minute += 30 * (int)(run % 3)) {
        for (int i = 0; i < lengths[run]; i++, index++, minute += 10) {
            char text[SW_INSTANT_TEXT];
            sw_buffer_print(&minutes, "%s%d", index ? "," : "", minute);
            sw_buffer_print(&values, "%s%d", index ? "," : "", index % 37);
            sw_buffer_print(&times, "%s%s", index ? " " : "",
                            sw_instant_text(SW_GREGORIAN, 1577836800 + 60 * minute, text));
            sw_buffer_print(&winds, "%s%d", index ? " " : "", index % 37);
        }
        sw_buffer_print(&minutes, "%s", run % 2 ? ",_" : "");
        sw_buffer_print(&values, "%s", run % 2 ? ",40" : "");
    }
    series("a.nc", "si10", sw_buffer_finish(&minutes, test_arena()), sw_buffer_finish(&values, test_arena()),
           "");
    CHECK_STRING(test_times(test_open("a.nc")), sw_buffer_finish(&times, test_arena()));
    CHECK_SERIES(test_open("a.nc"), SW_WIND_SPEED, 10, sw_buffer_finish(&winds, test_arena()));
}

TEST_MAIN(TEST(long_runs_end_where_the_step_changes), TEST(time_is_found_by_its_attributes),
          TEST(single_precision_is_snapped_or_refused), TEST(each_calendar_is_its_own),
          TEST(each_instant_counts_once_whatever_the_order), TEST(a_variable_may_change_its_name),
          TEST(a_file_for_each_instant), TEST(other_variables_join_by_the_nearest_stamp),
          TEST(intervals_are_placed_at_their_middles), TEST(a_file_that_adds_nothing_is_named),
          TEST(rounding_never_merges_distinct_times), TEST(forecasts_are_read_along_their_steps))
