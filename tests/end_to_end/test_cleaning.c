/* `exclude` and `boom`, on masts small enough to work out by hand. */
#include "input/text/cleaning_log.h"
#include "job/job.h"
#include "support/results.h"

#include <string.h>

#define NOON 1642852800 /* 2022-01-22T12:00:00Z */
#define QUICK "groups: []\nbootstrap: false\ndiagnostics: false\nrecipes: [{stability: neutral}]\n"

static sw_status parse(const char *text, sw_exclusions *list, sw_error *error) {
    *list = (sw_exclusions){0};
    return sw_cleaning_log_parse("log", text, test_arena(), list, error);
}

static void both_kinds_of_log_are_read(void) {
    static const char *const texts[] = {
        "Sensor,Start,Stop,Reason\nSpd,2022-01-22 12:00,2022-01-22 13:00,\"Icing, "
        "heavy\"\nAll,2022-01-23,,\n",
        "Data Column\tFlag Name\tStart Time\tEnd Time\tTime Steps\nSpd\tIce, 3, 4\t22/01/2022 "
        "12:00\t22/01/2022 13:00\t6\n"
        "Dir\tSynthesized\t01/01/2022 00:00\t02/01/2022 00:00\t144\nAll\tGone\t23/01/2022 00:00\t\t\n",
        "Mast 3\n\n;Reason;Stop;Start;Sensor\n0;;1/22/22 1:00 PM;1/22/22 12:00 PM;Spd\n# "
        "checked\n1;;NaT;1/23/22;all\n"};
    for (size_t i = 0; i < SW_LENGTH(texts); i++) {
        sw_exclusions list;
        sw_error error;
        REQUIRE(parse(texts[i], &list, &error) == SW_OK && list.count == 2);
        CHECK(strcmp(list.at[0].name, "Spd") == 0 && list.at[0].from == NOON && list.at[0].to == NOON + 3600);
        CHECK(!list.at[1].name && list.at[1].from == NOON + 43200 && list.at[1].to == SW_OPEN_END);
    }
}

static void doubtful_logs_are_refused(void) {
    static const char *const cases[][2] = {
        {"Spd,01/02/2022,03/04/2022", "cannot be told apart"},
        {"Spd,2022-02-30,", "line 2: '2022-02-30' is not a valid"},
        {"Spd,2022-02-03,2022-02-02", "line 2: the stop comes before"},
        {"Spd,22/01/2022,01/23/2022", "another order"},
        {"Spd,2022-01-01T00:00Z,2022-01-02 00:00", "only one of the times"},
        {"Spd,2022-01-01", "line 2 needs a sensor"},
        {",2022-01-01,2022-01-02", "line 2 needs a sensor"}};
    sw_exclusions list;
    sw_error error = {0};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        CHECK(parse(sw_arena_format(test_arena(), "Sensor,Start,Stop\n%s\n", cases[i][0]), &list, &error) !=
              SW_OK);
        CHECK_CONTAINS(error.message, cases[i][1]);
    }
    CHECK(parse("time,speed\n2022-01-01,5\n", &list, &error) != SW_OK);
    CHECK_CONTAINS(error.message, "not a cleaning log");
}

/* The logger's clock is an hour ahead, and stamps the end of each ten minutes. */
static void import_mast(void) {
    test_write("mast.csv", "Time (UTC+1),ws10,ws100,Spd80mN (m/s),Spd80mS,Dir78m,Batt\n"
                           "2022-01-22 13:00,1,10,4,6,90,12\n"
                           "2022-01-22 13:10,2,20,4,8,150,12\n"
                           "2022-01-22 13:20,4,30,9,3,360,12\n"
                           "2022-01-22 13:30,8,40,2,,180,12\n"
                           "2022-01-22 13:40,16,50,5,7,,12\n"
                           "2022-01-22 13:50,32,60,,12,210.5,12\n");
    RUN("shearwater import mast.csv -o mast.nc --time-stamp end");
}

static test_output run(int status, const char *source, const char *options) {
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc], %s}]\n" QUICK, source);
    return RUN_STATUS(status, "shearwater run job.yaml -o out.nc %s", options);
}

static void a_log_excludes_by_column_stamp_and_logger_clock(void) {
    import_mast();
    test_write("log.csv", "Sensor,Start,Stop,Reason\nws10,2022-01-22 13:10,2022-01-22 13:30,Icing\n"
                          "Spd,,2022-01-22 13:10,Icing\nBatt,,,Flat\nTypo,,,\n");
    const char *source = "exclude: [log.csv, {from: 2022-01-22T12:50, variables: wind_speed_100m}]";
    const test_output output = run(0, source, "--heights 10,80,100");
    CHECK_CONTAINS(output.err, "do nothing: Typo\n");
    CHECK(test_rejected("out.nc", "excluded") == 2 && test_total("out.nc", "record_count") == 4);
    const test_values observed = test_variable("out.nc", "observed_mean");
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], (1 + 8 + 16 + 32) / 4.0, 1e-5);
    CHECK_NEAR(observed.at[1], (2 + 5) / 2.0, 1e-5);
    CHECK_NEAR(observed.at[2], (10 + 40 + 50) / 3.0, 1e-5);

    test_write("stored.yaml", "%s", test_attribute("out.nc", "job"));
    RUN("shearwater run stored.yaml -o again.nc");
    CHECK_SAME("out.nc", "again.nc");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml -o log.csv").err, "also an input");
    CHECK_CONTAINS(run(2, "exclude: {variables: [Spd80nN]}", "").err, "The nearest is Spd80mN");
}

static void parts_merge_only_if_cleaned_alike(void) {
    import_mast();
    const char *source = "exclude: {from: 2022-01-22T12:10, to: 2022-01-22T12:40}";
    run(0, source, "--set 'select.period=[2022-01-22, 2022-01-22T12:20]' && mv out.nc a.nc");
    const char *later = "--set 'select.period=[2022-01-22T12:20, 2022-01-23]'";
    run(0, source, later);
    RUN("shearwater merge a.nc out.nc -o both.nc");
    CHECK(test_rejected("both.nc", "excluded") == 3);
    run(0, "exclude: {from: 2022-01-22T12:10, to: 2022-01-22T12:30}", later);
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater merge a.nc out.nc -o both.nc").err, "exclude");
}

static void booms_are_chosen_by_direction(void) {
    import_mast();
    const char *form = "variables: {wind_speed: [{name: Spd80mN, boom: 360}, {name: Spd80mS, boom: %d}]}%s";
    const char *options = "--heights 80 --set reference_height=80";
    /* Clear, north shaded, south shaded, shaded but alone, no direction, alone. */
    run(0, sw_arena_format(test_arena(), form, 180, ""), options);
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], (5 + 8 + 9 + 2 + 6 + 12) / 6.0, 1e-5);
    CHECK(test_variable("out.nc", "rejected_count").count == 19);
    run(0, sw_arena_format(test_arena(), form, 180, ", exclude: {variables: Spd80mN}"), options);
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], (6 + 8 + 3 + 7 + 12) / 5.0, 1e-5);
    CHECK(test_rejected("out.nc", "excluded") == 1);
    CHECK_CONTAINS(run(2, sw_arena_format(test_arena(), form, 45, ""), "").err, "shadows overlap");
    CHECK_CONTAINS(run(2, sw_arena_format(test_arena(), form, 0, ""), "").err, "the same `boom`");
}

/* The second boom's file runs on after the first's, and the thermometer is hourly. */
static void sensors_keep_their_own_times(void) {
    const double speeds[] = {4, 4, 4, 4, 4, 4, 4, 4, 4}, other[] = {6, 6, 6, 6, 6, 6, 6, 6, 6};
    const double vane[] = {90, 90, 90, 90, 90, 90, 90, 90, 90}, air[] = {280, 281}, hours[] = {0, 3600};
    test_write_mast("a.nc", 2, NULL, (test_column[]){{"north", "m s-1", 0, speeds}}, 1);
    test_write_mast("b.nc", 9, NULL,
                    (test_column[]){{"south", "m s-1", 0, other}, {"wind_direction", "degree", 10, vane}}, 2);
    test_write_mast("c.nc", 2, hours,
                    (test_column[]){{"air_temperature", "K", 2, air}, {"sea_temperature", "K", 0, air}}, 2);
    test_write("job.yaml",
               "sources: [{files: [a.nc, b.nc, c.nc], exclude: {from: 2020-01-01T01:00, variables: "
               "air_temperature}, variables: {wind_speed: [{name: north, height: 10, boom: 0}, {name: "
               "south, height: 10, boom: 180}]}}]\ngroups: []\nheights: [10]\n");
    RUN("shearwater run job.yaml -o out.nc");
    CHECK(test_rejected("out.nc", "excluded") == 5); /* 00:40 on, which 01:00 serves */
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[0], (5 + 5 + 6 + 6) / 4.0, 1e-5);
}

/* Ten-minute records from a vane that steps round the compass, on a clock two hours ahead. The north cup
 * sticks for twelve records, and the mast takes a fifth off the south one's wind from 345 to 15 degrees. */
static void inspect_suggests_a_log_that_removes_just_the_faults(void) {
    sw_buffer text = {0};
    sw_buffer_print(&text, "time (UTC+2),ws80,ws80s,wd80m,sst\n");
    for (int i = 0; i < 720; i++) {
        const double wind = 8 + 2 * sin(i * 0.1), direction = fmod(i * 7 + 0.5, 360);
        sw_buffer_print(&text, "2022-01-%02d %02d:%d0,%.3f,%.3f,%g,%d\n", 1 + i / 144, i / 6 % 24, i % 6,
                        i >= 100 && i < 112 ? 5 : wind + (i == 300 ? 9 : 0),
                        wind * (direction < 15 || direction > 345 ? 0.8 : 1), direction, 4 + i / 200);
    }
    test_write("mast.csv", "%s", sw_buffer_finish(&text, test_arena()));
    const char *seen = RUN("shearwater import mast.csv -o mast.nc --height 80 --time-stamp end >/dev/null && "
                           "shearwater inspect mast.nc")
                           .out;
    CHECK_CONTAINS(seen, "stuck for 12 records; spikes in 1\n");
    CHECK_CONTAINS(RUN("shearwater inspect --log mast.nc > log.csv").err,
                   "{name: \"ws80s\", height: 80, boom: 18");
    const char *log = test_read("log.csv");
    CHECK_CONTAINS(log, "ws80,2022-01-01 16:40:00,2022-01-01 18:40:00,Stuck\n");
    CHECK_CONTAINS(log, "ws80,2022-01-03 02:00:00,2022-01-03 02:10:00,Spike\n");
    CHECK(test_occurrences(log, "Mast shadow") >= 14 && !strstr(log, "sst"));
    run(0, "exclude: log.csv", "");
    CHECK(test_rejected("out.nc", "excluded") == 13);
    run(0, "exclude: log.csv, variables: {wind_speed: [{name: ws80, boom: 0}, {name: ws80s, boom: 180}]}",
        "");
    CHECK(test_total("out.nc", "record_count") == 720);
}

static void a_job_is_warned_of_a_short_power_curve(void) {
    test_write("a.nc", "a");
    test_write("curve.csv", "3,70\n11,15000\n");
    test_write("job.yaml", "sources: [a.nc]\npower_curve: curve.csv\n");
    sw_job job;
    sw_error error;
    CHECK(sw_job_read(&job, "job.yaml", NULL, 0, &error) == SW_OK);
    CHECK_CONTAINS(job.warnings, "curve.csv: the power curve ends at 11 m/s");
    sw_job_free(&job);
}

TEST_MAIN(TEST(inspect_suggests_a_log_that_removes_just_the_faults), TEST(both_kinds_of_log_are_read),
          TEST(doubtful_logs_are_refused), TEST(a_log_excludes_by_column_stamp_and_logger_clock),
          TEST(parts_merge_only_if_cleaned_alike), TEST(booms_are_chosen_by_direction),
          TEST(sensors_keep_their_own_times), TEST(a_job_is_warned_of_a_short_power_curve))
