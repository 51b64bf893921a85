/* What `run` makes of the winds aloft, of a land station and of each year's highest wind. */
#include "support/results.h"

#include <string.h>

#define PLAINLY "\ngroups: [sector]\nsectors: 4\nbootstrap: false\n"

static double *filled(size_t count, double value) {
    double *values = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

static double log_law(double height) {
    return log(height / 2e-4);
}

/* The wind is from the north at 10 m and from the east at 100 m, where every fourth record is missing. */
static void each_height_has_the_direction_of_its_own_anchor(void) {
    enum { COUNT = 600, SECTORS = 4, HEIGHTS = 3, NEAREST = 0, PLAIN = 1, BELOW = 2 };
    double *upper = filled(COUNT, 12);
    for (size_t i = 0; i < COUNT; i += 4)
        upper[i] = NAN;
    const test_column columns[] = {{"wind_speed", "m/s", 10, filled(COUNT, 8)},
                                   {"wind_speed", "m/s", 100, upper},
                                   {"wind_direction", "degree", 10, filled(COUNT, 350)},
                                   {"wind_direction", "degree", 100, filled(COUNT, 80)}};
    test_write_mast("mast.nc", COUNT, NULL, columns, SW_LENGTH(columns));
    test_write("job.yaml", "sources: [{name: '=a, b', files: mast.nc}]\nheights: [20, 100, 150]\n"
                           "recipes: [{anchor: nearest}, {}, {anchor: below}]" PLAINLY);
    RUN("shearwater run job.yaml -o out.nc --series series.csv && shearwater export out.nc --format tab "
        "--height 150 -o out.tab");
    const double east[][HEIGHTS] = {[NEAREST] = {0, 0.75, 0.75}, [PLAIN] = {0, 0, 0}, [BELOW] = {0, 0, 0.75}};
    const test_values shares = test_variable("out.nc", "sector_frequency_at_height"),
                      means = test_variable("out.nc", "wind_speed_mean_by_sector"),
                      independent = test_variable("out.nc", "score_is_independent");
    for (size_t at = 0; at < SW_LENGTH(east) * HEIGHTS; at++) {
        CHECK_NEAR(shares.at[at * SECTORS + 1], east[at / HEIGHTS][at % HEIGHTS], 1e-6);
        CHECK(independent.at[at] == (at != NEAREST * HEIGHTS + 1));
    }
    const double *top = means.at + (size_t)(NEAREST * HEIGHTS + 2) * SECTORS;
    CHECK_NEAR(top[0], 8 * log_law(150) / log_law(10), 1e-4);
    CHECK_NEAR(top[1], 12 * log_law(150) / log_law(100), 1e-4);
    CHECK_NEAR(test_variable("out.nc", "wind_speed_mean").at[1],
               0.75 * 12 + 0.25 * 8 * log_law(100) / log_law(10), 1e-4);
    CHECK_NEAR(test_variable("out.nc", "sector_frequency").at[(size_t)PLAIN * SECTORS], 1, 0);
    CHECK_CONTAINS(test_read("out.tab"), "recipe anchor_nearest");
    CHECK_CONTAINS(test_read("out.tab"), "  25.000   75.000    0.000    0.000\r\n");
    const char *text = test_read("series.csv");
    CHECK(strncmp(text, "time,site,recipe,height,wind_speed,wind_direction,air_density,", 62) == 0);
    CHECK_CONTAINS(text, "\n2020-01-01T00:10:00Z,\"'=a, b\",anchor_nearest,100,12,80,1.225,0,");
    CHECK(test_occurrences(text, "\n") == 1 + COUNT * SW_LENGTH(east) * HEIGHTS);
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml -o out.nc --series series.csv --set "
                                 "'select={wind_speed: [5, 9], wind_speed_height: 70}'")
                       .err,
                   "nearest wind is at 100 m");
}

/* The station has an hourly thermometer and nothing else, and lacks its fourth hour. */
static void a_land_station_gives_the_temperature_between_its_records(void) {
    enum { COUNT = 30 };
    const test_column sea[] = {{"wind_speed", "m/s", 10, filled(COUNT, 8)},
                               {"air_temperature", "K", 10, filled(COUNT, 281)},
                               {"sea_temperature", "K", 0, filled(COUNT, 280)}};
    test_write_mast("mast.nc", COUNT, NULL, sea, SW_LENGTH(sea));
    const double hours[] = {0, 3600, 7200, 14400, 18000}, warmth[] = {283, 286, 286, 286, 286};
    test_write_mast("station.nc", SW_LENGTH(hours), hours, &(test_column){"air_temperature", "K", 2, warmth},
                    1);
    test_write("job.yaml", "sources: [station.nc, {files: mast.nc, upwind: station}]\nheights: [100]\n"
                           "recipes: [{profile: inversion}]" PLAINLY);
    RUN("shearwater run job.yaml -o out.nc --series series.nc");
    CHECK(test_variable("out.nc", "record_count").count == 1 &&
          test_rejected("out.nc", "missing_other_input") == 11);
    const test_values heights = test_variable("series.nc", "inversion_height"),
                      friction = test_variable("series.nc", "friction_velocity");
    for (size_t i = 0; i <= 6; i++) {
        const double excess = 283 + 0.5 * (double)i + 2 * 9.81 / 1005 - 280;
        CHECK_NEAR(heights.at[i], 500 * friction.at[i] * friction.at[i] / (9.81 * excess / 280), 0.05);
        CHECK_NEAR(test_variable("series.nc", "inverse_obukhov_length_temperature").at[i] +
                       test_variable("series.nc", "inverse_obukhov_length_humidity").at[i],
                   test_variable("series.nc", "inverse_obukhov_length").at[i], 1e-8);
    }
    CHECK_CONTAINS(test_attribute("out.nc", "job"), "upwind: \"station\"");
    RUN_STATUS(2, "shearwater run job.yaml -o station.nc");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml -o out.nc --set sources.1.upwind=mast").err,
                   "itself");
}

/* Daily records from 2020 on. Year y from July peaks at 20 + y, and the one from July 2022 is half missing.
 */
static void years_of_poor_coverage_are_left_out_and_counted(void) {
    enum { COUNT = 2008, JULY = 182 };
    double *winds = filled(COUNT, 10), *times = filled(COUNT, 0);
    for (size_t day = 0; day < COUNT; day++) {
        times[day] = 86400.0 * (double)day;
        const size_t year = (day + 365 - JULY) / 365, within = (day + 365 - JULY) % 365;
        winds[day] = within == 200 ? 20 + (double)year : year == 3 && within < 180 && within > 2 ? NAN : 10;
    }
    test_write_mast("mast.nc", COUNT, times, &(test_column){"wind_speed", "m/s", 100, winds}, 1);
    test_write("job.yaml",
               "sources: [mast.nc]\nheights: [100]\nextremes: {first_month: 7, return_period: 100}" PLAINLY);
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc && shearwater report out.nc -o out.html").out,
                   "short_record: The 100-year wind rests on 4 annual maxima");
    const double expected[] = {NAN, 21, 22, NAN, 24, 25, NAN};
    const test_values maxima = test_variable("out.nc", "annual_maximum");
    REQUIRE(maxima.count == SW_LENGTH(expected));
    for (size_t year = 0; year < maxima.count; year++)
        CHECK(isnan(expected[year]) ? isnan(maxima.at[year]) : maxima.at[year] == expected[year]);
    CHECK(test_variable("out.nc", "year").at[0] == 2019 && test_total("out.nc", "left_out_year_count") == 2);
    const double scale = (1 + 3 + 4 + 2 + 3 + 1) / 6.0 / 2 / log(2); /* half the mean difference, over ln 2 */
    CHECK_NEAR(test_total("out.nc", "extreme_wind_speed"), 23 + scale * (4.600149 - 0.5772157), 1e-4);
    CHECK_CONTAINS(test_read("out.html"), "<svg class=\"gumbel\"");
    CHECK(test_total("out.nc", "left_out_maximum") == 23 &&
          !strstr(test_attribute("out.nc", "cautions"), "left out"));
    winds[3 * 365 + 100] = 53;
    test_write_mast("mast.nc", COUNT, times, &(test_column){"wind_speed", "m/s", 100, winds}, 1);
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc").out,
                   "below the 53.0 m/s of a year that was left out");
}

static void maxima_and_anchors_have_the_same_bits_however_the_work_is_cut(void) {
    RUN("shearwater synth --kind era5 --rows 4 --columns 6 --months 37 --step 86400 --chunks 300,2,6 -o "
        "grid.nc");
    test_write("job.yaml",
               "sources: [{name: grid, files: grid.nc}]\nheights: [40, 150]\nweight_months: true\n"
               "recipes: [{anchor: [nearest, reference]}]\nextremes: {first_month: 2}" PLAINLY);
    RUN("OMP_NUM_THREADS=1 shearwater run job.yaml -o whole.nc && shearwater report whole.nc -o atlas.html");
    CHECK(test_total("whole.nc", "extreme_wind_speed") > 0);
    CHECK_CONTAINS(test_read("atlas.html"), "aria-label=\"50-year wind\"");
    /* The signal is waiting when the run first looks, so it resumes from a checkpoint. */
    RUN_STATUS(
        3,
        "env --block-signal=USR1 bash -c 'kill -USR1 $$; exec \"$@\"' - shearwater run job.yaml -o ranks.nc");
    RUN("OMP_NUM_THREADS=2 $MPIRUN -n 3 shearwater run job.yaml -o ranks.nc --resume");
    CHECK_SAME("whole.nc", "ranks.nc");
    RUN("for i in 0 1; do shearwater run job.yaml -o part_$i.nc --shard $i/2 --set "
        "'select.period=[2021-06-10, 2030]'; done; "
        "shearwater run job.yaml -o part_2.nc --set 'select.period=[2000, 2021-06-10]' && shearwater merge "
        "part_?.nc -o merged.nc");
    CHECK_SAME("whole.nc", "merged.nc");
}

/* In format 1 a record at one height was five floats. The run is stopped before it has written any. */
static void a_series_that_format_1_began_is_finished_in_its_form(void) {
    enum { COUNT = 300 };
    test_write_mast("mast.nc", COUNT, NULL, &(test_column){"wind_speed", "m/s", 10, filled(COUNT, 8)}, 1);
    test_write("job.yaml", "sources: [mast.nc]\nheights: [100]" PLAINLY);
    const char *command = "shearwater run job.yaml -o out.nc --series series.nc --resume";
    RUN_STATUS(3, "env --block-signal=USR1 bash -c 'kill -USR1 $$; exec \"$@\"' - %s", command);
    CHECK_CONTAINS(RUN("truncate -s %d series.nc.*.scratch && %s", COUNT * 5 * 4, command).err,
                   "earlier release");
    CHECK_NEAR(test_variable("series.nc", "wind_speed").at[COUNT - 1], 8 * log_law(100) / log_law(10), 1e-4);
}

TEST_MAIN(TEST(a_series_that_format_1_began_is_finished_in_its_form),
          TEST(each_height_has_the_direction_of_its_own_anchor),
          TEST(a_land_station_gives_the_temperature_between_its_records),
          TEST(years_of_poor_coverage_are_left_out_and_counted),
          TEST(maxima_and_anchors_have_the_same_bits_however_the_work_is_cut))
