/* Which records a job uses, and how it sorts them. */
#include "base/random.h"
#include "support/results.h"

#define SOURCE "sources: [{name: mast, files: [mast.nc]}]\nheights: [100]\n"
#define GROWTH (log(100 / 2e-4) / log(10 / 2e-4))

static double value(const char *name, size_t index) {
    return test_variable("out.nc", name).at[index];
}

static void each_test_counts_what_it_removes(void) {
    const double wind[] = {8, 4.9, 40, 5, 8, 8, 8, 8, 8, 8, 8, 8, 8},
                 direction[] = {0, 0, 0, 285, 65, 360, 20, 25, NAN, 0, 0, 0, 0};
    const double friction[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 0.1, 1, 1, 1},
                 length[] = {99, 99, 99, 99, 99, 99, 99, 99, 99, 99, 5, -5, 99};
    const test_column columns[] = {{"wind_speed", "m/s", 10, wind},
                                   {"wind_direction", "degree", 10, direction},
                                   {"friction_velocity", "m/s", 0, friction},
                                   {"obukhov_length", "m", 0, length}};
    test_write_mast("mast.nc", SW_LENGTH(wind), NULL, columns, SW_LENGTH(columns));
    test_write("job.yaml", SOURCE
               "select:\n  period: [2020-01-01, 2020-01-01T02:00]\n  wind_speed: [5, 40]\n  directions: "
               "[[285, 65]]\n"
               "  exclude_directions: [[20, 25]]\n  friction_velocity: [0.2, 5]\n  stability: [-1, 1]\n");
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc").err, "default stability is `given`");
    const struct {
        const char *reason;
        double count;
    } expected[] = {{"outside_period", 1},    {"select_wind_speed", 2},
                    {"select_directions", 1}, {"select_exclude_directions", 1},
                    {"missing_direction", 1}, {"select_friction_velocity", 1},
                    {"select_stability", 2}};
    for (size_t i = 0; i < SW_LENGTH(expected); i++)
        CHECK_NEAR(test_rejected("out.nc", expected[i].reason), expected[i].count, 0);
    CHECK(value("record_count", 0) == 4);
}

static void an_outage_counts_as_missing_wind(void) {
    const double wind[] = {8, NAN, 8, 8}, air[] = {283, NAN, 283, -99999}, sea[] = {283, NAN, NAN, 283};
    test_write_mast("mast.nc", 4, NULL,
                    (test_column[]){{"wind_speed", "m/s", 10, wind},
                                    {"air_temperature", "K", 10, air},
                                    {"sea_temperature", "K", 0, sea}},
                    3);
    RUN("shearwater run mast.nc -o out.nc");
    CHECK(test_rejected("out.nc", "missing_wind") == 1 &&
          test_rejected("out.nc", "missing_sea_temperature") == 1);
    CHECK(test_rejected("out.nc", "out_of_range") == 1 && value("record_count", 0) == 1);
}

enum { WALK = 6000 };

static bool is_steady(const double *times, const double *wind, const double *direction, const double *air,
                      size_t i) {
    if (i < 2 || i + 1 == WALK || times[i + 1] - times[i - 2] != 1800)
        return false;
    bool steady = true;
    for (size_t j = i - 2; j <= i + 1; j++)
        steady &= fabs(wind[j] - wind[i]) < 0.2 * wind[i] &&
                  fabs(remainder(direction[j] - direction[i], 360)) < 15 && fabs(air[j] - air[i]) < 0.5;
    return steady;
}

static void steady_records_match_a_plain_loop_across_files_and_ranks(void) {
    double *times = SW_NEW(test_arena(), double, 4 * WALK), *wind = times + WALK, *direction = wind + WALK,
           *air = direction + WALK;
    sw_random random = {11};
    for (size_t i = 0; i < WALK; i++) {
        times[i] = i ? times[i - 1] + (i % 701 ? 600 : 1200) : 0;
        wind[i] = i % 503 ? 8.03125 + floor(sw_random_uniform(&random, 0, 8)) / 4 : NAN;
        direction[i] = fmod(351 + floor(sw_random_uniform(&random, 0, 19)), 360);
        air[i] = 280 + floor(sw_random_uniform(&random, 0, 10)) / 16;
    }
    for (size_t part = 0; part < 3; part++) {
        const size_t at = part * WALK / 3;
        const test_column columns[] = {{"wind_speed", "m/s", 10, wind + at},
                                       {"wind_direction", "degree", 10, direction + at},
                                       {"air_temperature", "K", 10, air + at}};
        test_write_mast(sw_arena_format(test_arena(), "part%zu.nc", part), WALK / 3, times + at, columns,
                        SW_LENGTH(columns));
    }
    RUN("$MPIRUN -n 3 shearwater run part?.nc --heights 100 --set select.steady=true -o out.nc --series "
        "series.nc");
    const test_values flags = test_variable("series.nc", "flag");
    REQUIRE(flags.count == WALK);
    double kept = 0;
    for (size_t i = 0; i < WALK; i++) {
        kept += is_steady(times, wind, direction, air, i);
        REQUIRE(is_steady(times, wind, direction, air, i) == !isnan(flags.at[i]));
    }
    CHECK(value("record_count", 0) == kept && kept > 1000 && test_rejected("out.nc", "select_steady") > 1000);
}

static void the_current_is_taken_off_and_put_back(void) {
    /* From the west, with a following current and then one across it. */
    const double wind[] = {10, 10}, direction[] = {270, 270}, east[] = {1, 0}, north[] = {0, 2},
                 speed[] = {1, 2}, towards[] = {90, 0};
    const test_column forms[2][4] = {{{"wind_speed", "m/s", 10, wind},
                                      {"wind_direction", "degree", 10, direction},
                                      {"eastward_current", "m/s", 0, east},
                                      {"northward_current", "m/s", 0, north}},
                                     {{"wind_speed", "m/s", 10, wind},
                                      {"wind_direction", "degree", 10, direction},
                                      {"current_speed", "m/s", 0, speed},
                                      {"current_direction", "degree", 0, towards}}};
    for (size_t form = 0; form < 2; form++) {
        test_write_mast("mast.nc", 2, NULL, forms[form], 4);
        RUN("shearwater run mast.nc --heights 100 --set moving_surface=true -o out.nc --series series.nc");
        const test_values winds = test_variable("series.nc", "wind_speed"),
                          friction = test_variable("series.nc", "friction_velocity");
        CHECK_NEAR(winds.at[0], 9 * GROWTH + 1, 1e-4);
        CHECK_NEAR(winds.at[1], hypot(10 * GROWTH, 2 - 2 * GROWTH), 1e-4);
        CHECK_NEAR(friction.at[1], 0.4 * hypot(10, 2) / log(10 / 2e-4), 1e-5);
    }
}

static void write_given_mast(void) {
    const double wind[] = {8, 8, 8, 8}, length[] = {50, -50, 5000, NAN};
    test_write_mast("mast.nc", 4, NULL,
                    (test_column[]){{"wind_speed", "m/s", 10, wind}, {"obukhov_length", "m", 0, length}}, 2);
}

static void the_sample_is_common_unless_each_is_asked_for(void) {
    write_given_mast();
    test_write("job.yaml",
               SOURCE "classes: pryor\nrecipes: [{name: log, stability: neutral}, {stability: given}]\n");
    RUN("shearwater run job.yaml -o out.nc");
    CHECK(value("record_count", 0) == 3 && value("record_count", 1) == 3);
    CHECK(value("record_count_by_class", 0) == 1 &&
          value("record_count_by_class", 2) == 1); /* sorted by `given` */
    CHECK(value("class_frequency", 1) == 1);       /* by its own L */
    RUN("shearwater run job.yaml -o out.nc --set sample=each");
    CHECK(value("record_count", 0) == 4 && value("record_count", 1) == 3 &&
          test_total("out.nc", "rejected_count") == 1);
    CHECK(test_total("out.nc", "record_count_by_class") == 6);
    RUN("shearwater run job.yaml -o out.nc --set classify_by=log");
    CHECK(value("record_count_by_class", 1) == 3);
}

static void every_class_scheme_sorts_by_its_edges(void) {
    write_given_mast(); /* 10/L is 0.2, -0.2 and 0.002 */
    const struct {
        const char *scheme;
        size_t classes, holds[3];
    } cases[] = {{"barthelmie", 7, {1, 3, 5}}, {"van_wijk", 5, {0, 2, 4}}, {"[-0.3, 0, 0.1]", 4, {1, 2, 3}}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        RUN("shearwater run mast.nc -o out.nc --set 'classes=%s'", cases[i].scheme);
        const test_values counts = test_variable("out.nc", "class_count");
        CHECK(counts.count == cases[i].classes && counts.at[cases[i].holds[0]] == 1 &&
              counts.at[cases[i].holds[1]] == 1 && counts.at[cases[i].holds[2]] == 1);
    }
}

/* Lange's example: 3 K warmer over land, u* of 0.3 m/s, 30 km of fetch. */
static void coastal_records_are_binned_by_their_numbers(void) {
    const double wind[] = {0.3 / 0.4 * log(10 / 2e-4), 8}, sea[] = {283, 283}, land[] = {286, 280},
                 direction[] = {90, 270};
    const test_column columns[] = {{"wind_speed", "m/s", 10, wind},
                                   {"sea_temperature", "K", 0, sea},
                                   {"land_temperature", "K", 0, land},
                                   {"wind_direction", "degree", 10, direction}};
    test_write_mast("mast.nc", 2, NULL, columns, SW_LENGTH(columns));
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc], fetch: {1: 90000, 179: 90000, 181: "
                           "9000, 359: 9000}}]\nheights: [100]\n");
    RUN("shearwater run job.yaml -o out.nc");
    CHECK_NEAR(value("inversion_height_mean", 0), 433, 3);
    CHECK(value("record_count_by_inversion_height", 4) == 1 &&
          test_total("out.nc", "record_count_by_inversion_height") == 1);
    CHECK(value("record_count_by_land_sea_difference", 7) == 1 &&
          value("record_count_by_land_sea_difference", 2) == 1);
    CHECK(value("record_count_by_fetch", 0) == 1 && value("record_count_by_fetch", 2) == 1);
    CHECK_NEAR(test_total("out.nc", "wind_speed_mean_by_stability_short_fetch"), 8 * GROWTH, 1e-4);
    CHECK_NEAR(test_total("out.nc", "wind_speed_mean_by_stability_long_fetch"), wind[0] * GROWTH, 1e-4);
}

static void the_charnock_parameter_comes_back_from_measured_friction(void) {
    double wind[3], friction[] = {0.2, 0.4, 0.8};
    for (size_t i = 0; i < 3; i++)
        wind[i] = friction[i] / 0.4 * log(10 / (0.03 * friction[i] * friction[i] / 9.81));
    test_write_mast(
        "mast.nc", 3, NULL,
        (test_column[]){{"wind_speed", "m/s", 10, wind}, {"friction_velocity", "m/s", 0, friction}}, 2);
    RUN("shearwater run mast.nc -o out.nc");
    CHECK_NEAR(value("charnock_fit", 0), 0.03, 1e-5);
}

static void levels_choose_the_thermometers(void) {
    const double wind[] = {8}, upper[] = {9}, adiabatic[] = {283 - 40 * 9.81 / 1005}, low[] = {283},
                 warm[] = {284};
    const test_column columns[] = {{"wind_speed", "m/s", 10, wind},
                                   {"wind_speed", "m/s", 50, upper},
                                   {"air_temperature", "K", 10, low},
                                   {"air_temperature", "K", 30, warm},
                                   {"air_temperature", "K", 50, adiabatic}};
    test_write_mast("mast.nc", 1, NULL, columns, SW_LENGTH(columns));
    test_write(
        "job.yaml",
        "sources: [{name: mast, files: [mast.nc]}]\nrecipes:\n  - {stability: two_level, humidity: none}\n"
        "  - {name: wide, stability: two_level, humidity: none, levels: [10, 50]}\n  - {stability: gradient, "
        "humidity: none}\n");
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc --series series.nc").err, "not independent");
    const test_values inverse = test_variable("series.nc", "inverse_obukhov_length");
    CHECK(inverse.at[0] > 0.01);
    CHECK_NEAR(inverse.at[1], 0, 1e-5);
    CHECK(value("score_is_independent", 1) == 1 && value("score_is_independent", 2) == 0);
    CHECK_CONTAINS(
        RUN_STATUS(2, "shearwater run job.yaml -o out.nc --set 'recipes.wide.levels=[10, 70]'").err,
        "at 70 m, but the nearest is at 50 m");
}

static void what_cannot_run_says_why_and_leaves_nothing(void) {
    write_given_mast();
    const char *message =
        RUN_STATUS(2, "shearwater run mast.nc -o out.nc --set recipes.0.stability=bulk").err;
    CHECK_CONTAINS(message, "sea_temperature");
    CHECK_CONTAINS(message, "would run");
    CHECK_CONTAINS(
        RUN_STATUS(1, "shearwater run mast.nc -o out.nc --series s.nc --set 'select.wind_speed=[30, 40]'")
            .err,
        "3 select_wind_speed");
    CHECK_CONTAINS(
        RUN_STATUS(1, "shearwater run mast.nc -o out.nc --set 'select.period=[1990-01-01, 1991-01-01]'").err,
        "runs from 2020-01-01");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run mast.nc -o out.nc --set 'select.directions=[[0, 90]]'").err,
                   "wind_direction");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run mast.nc -o ./mast.nc").err, "also an input");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run mast.nc -o out.nc --series ./out.nc").err,
                   "different files");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater run mast.nc -o nowhere/out.nc").err, "nowhere/out.nc");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run mast.nc -o out.nc --shard 3/3").err, "from 0");
    CHECK_CONTAINS(RUN_STATUS(2, "SHEARWATER_ISA=avx3 shearwater run mast.nc -o out.nc").err, "avx3");
    CHECK_CONTAINS(RUN("shearwater run mast.nc -o out.nc --dry-run").out, "Memory for each rank");
    CHECK(test_occurrences(RUN("ls").out, "\n") == 1);
}

TEST_MAIN(TEST(each_test_counts_what_it_removes), TEST(an_outage_counts_as_missing_wind),
          TEST(steady_records_match_a_plain_loop_across_files_and_ranks),
          TEST(the_current_is_taken_off_and_put_back), TEST(the_sample_is_common_unless_each_is_asked_for),
          TEST(every_class_scheme_sorts_by_its_edges), TEST(coastal_records_are_binned_by_their_numbers),
          TEST(the_charnock_parameter_comes_back_from_measured_friction),
          TEST(levels_choose_the_thermometers), TEST(what_cannot_run_says_why_and_leaves_nothing))
