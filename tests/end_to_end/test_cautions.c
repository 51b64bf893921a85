/* Each caution is raised with its figure, and sound data raises none. The masts are made here, so that every
 * figure has a closed form. */
#include "support/results.h"

#include "base/random.h"

#include <netcdf.h>
#include <stdio.h>
#include <string.h>

enum { HOURS = 3, DAY = 24 / HOURS, YEAR = 366 * DAY };
#define LOG_LAW(height) (log((height) / 2e-4) / log(10 / 2e-4))
#define LEAN "groups: [month, sector]\nbootstrap: false\nhistogram: false\n"

/* The year 2020, with Rayleigh winds at 10 m and the logarithmic law above. */
typedef struct {
    double times[YEAR], wind[YEAR], middle[YEAR], upper[YEAR], direction[YEAR], stability[YEAR];
    double air[YEAR], upper_air[YEAR];
} mast;

static mast *sound_mast(void) {
    mast *data = SW_NEW(test_arena(), mast, 1);
    sw_random random = {7};
    for (size_t i = 0; i < YEAR; i++) {
        data->times[i] = 3600.0 * HOURS * (double)i;
        data->wind[i] = 1 + 8 * sqrt(-log(1 - (double)(sw_random_bits(&random) >> 11) * 0x1p-53));
        data->middle[i] = data->wind[i] * LOG_LAW(40);
        data->upper[i] = data->wind[i] * LOG_LAW(100);
        data->direction[i] = (double)(i * 37 % 360);
        data->air[i] = 283;
        data->upper_air[i] = 283 - 0.0098 * 30;
    }
    return data;
}

static void write_mast(const mast *data, bool upper_winds) {
    const test_column columns[] = {{"wind_speed", "m/s", 10, data->wind},
                                   {"wind_direction", "degree", 10, data->direction},
                                   {"inverse_obukhov_length", "m-1", 0, data->stability},
                                   {"air_temperature", "K", 10, data->air},
                                   {"air_temperature", "K", 40, data->upper_air},
                                   {"wind_speed", "m/s", 40, data->middle},
                                   {"wind_speed", "m/s", 100, data->upper}};
    test_write_mast("mast.nc", YEAR, data->times, columns, upper_winds ? SW_LENGTH(columns) : 3);
}

static const char *cautions_of(const char *settings) {
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc]}]\n" LEAN "%s\n", settings);
    const char *shown = RUN("shearwater run job.yaml --quiet -o out.nc").err;
    const char *stored = test_attribute("out.nc", "cautions");
    CHECK(test_occurrences(shown, "caution: ") == test_occurrences(stored, "\n"));
    return stored;
}

static const char *words_of(const char *cautions) {
    const char *words = "";
    for (const char *line = cautions; *line; line = strchr(line, '\n') + 1)
        words = sw_arena_format(test_arena(), "%s%s%.*s", words, *words ? " " : "", (int)strcspn(line, ":"),
                                line);
    return words;
}

#define CHECK_WORDS(cautions, words)                                                                         \
    test_check(strcmp(words_of(cautions), words) == 0, __FILE__, __LINE__, "wanted '%s': %s", words, cautions)

static void two_short_halves_merge_into_a_sound_year(void) {
    write_mast(sound_mast(), false);
    const char *first = cautions_of("select: {period: [2020, 2020-07]}");
    CHECK_WORDS(first, "short_record");
    CHECK_CONTAINS(first, "span 182 days");
    CHECK_CONTAINS(RUN("shearwater summary out.nc --format json").out, "{\"word\": \"short_record\"");
    CHECK_CONTAINS(RUN("shearwater export out.nc --format windkit -o climate.nc").err, "span 182 days");
    CHECK_CONTAINS(test_attribute("climate.nc", "cautions"), "span 182 days");
    RUN("mv out.nc first.nc");
    cautions_of("select: {period: [2020-07, 2021]}");
    CHECK(!strstr(RUN("shearwater merge first.nc out.nc -o all.nc").out, "caution"));
    CHECK_WORDS(test_attribute("all.nc", "cautions"), "");
}

static void a_recipe_that_takes_december_from_the_others_is_named(void) {
    mast *data = sound_mast();
    for (size_t i = YEAR - 31 * DAY; i < YEAR; i++)
        data->stability[i] = NAN;
    for (size_t i = 0; i < YEAR; i += 4)
        data->direction[i] = NAN;
    write_mast(data, false);
    const char *found = cautions_of("recipes: [{stability: [neutral, given]}]");
    CHECK_WORDS(found, "seasonal_gap sample_reduced lost_directions");
    CHECK_CONTAINS(found, "(December)");
    CHECK_CONTAINS(found, "'neutral' loses 8 % of the records that it could use (248)");
    CHECK_CONTAINS(found, "'stability_given' lacks an input");
    CHECK_CONTAINS(found, "25 % of the records used have no valid direction");
}

static void limits_and_impossible_winds_are_counted(void) {
    mast *data = sound_mast();
    for (size_t i = 0; i < YEAR; i++) {
        data->stability[i] = i % 4 ? -5 : 0;
        data->wind[i] = i < 12 && i % 4 == 0 ? 62 : data->wind[i];
    }
    write_mast(data, false);
    const char *found = cautions_of("recipes: [{stability: given}]\nheights: [150]");
    CHECK_WORDS(found, "implausible_value many_limited");
    CHECK_CONTAINS(found, "In 3 records");
    CHECK_CONTAINS(found, "holds 75 % of its records");
}

static void a_score_is_poor_by_its_bias_or_against_the_log_law(void) {
    mast *data = sound_mast();
    double squares = 0, mean = 0;
    for (size_t i = 0; i < YEAR; i++) {
        data->upper[i] += i % 2 ? 0.25 : -0.25;
        data->middle[i] = data->wind[i] > 9 ? NAN : data->middle[i];
        squares += pow(data->wind[i] * pow(10, 0.1) - data->upper[i], 2) / YEAR;
        mean += data->wind[i] / YEAR;
    }
    write_mast(data, true);
    const char *found =
        cautions_of("heights: [100]\nrecipes: [{stability: neutral, profile: power_law, exponent: 0.1}]");
    CHECK_WORDS(found, "poor_score nearer_measurement");
    CHECK_CONTAINS(found, sw_arena_format(test_arena(), "RMSE of %.2f m/s against 0.25", sqrt(squares)));
    CHECK(!strstr(found, "too high"));
    CHECK_NEAR(test_variable("out.nc", "log_law_rmse").at[0], 0.25, 1e-3);
    CHECK_NEAR(test_variable("out.nc", "level_wind_speed_mean").at[1], mean * LOG_LAW(40), 1e-3);

    /* In a sweep the others are expected to do worse, until one of them is asked for. */
    found = cautions_of("heights: [100, 150]\nrecipes: [{stability: neutral}, {name: steep, stability: "
                        "neutral, profile: power_law, exponent: 0.14}]");
    CHECK_WORDS(found, "nearer_measurement");
    CHECK_CONTAINS(found, "at 150 m is extrapolated from 10 m, though the data has it at 100 m");
    CHECK_CONTAINS(RUN("shearwater export out.nc --format windkit --height 150 -o climate.nc").err,
                   "recipe neutral, because it has the least RMSE at 100 m");
    CHECK_CONTAINS(
        RUN("shearwater summary out.nc --recipe steep").out,
        sw_arena_format(test_arena(), "is %.0f %% too high", 100 * (pow(10, 0.14) / LOG_LAW(100) - 1)));
}

static void a_thermometer_s_offset_is_found_from_the_shear(void) {
    mast *data = sound_mast();
    for (size_t i = 0; i < YEAR; i++) {
        const double difference = (double)(i % 101) / 100 - 0.5;
        data->upper_air[i] += difference + 0.3;
        data->middle[i] *= 1 + 0.05 * difference + (i % 2 ? 0.004 : -0.004);
    }
    write_mast(data, true);
    const char *found = cautions_of("heights: [150]\nrecipes: [{stability: two_level}]");
    CHECK_CONTAINS(found, "sensor_offset: Where the shear is neutral, the thermometer at 40 m reads");
    CHECK_CONTAINS(found, "too warm against the one at 10 m");
    CHECK_NEAR(test_total("out.nc", "neutral_temperature_difference"), 0.3, 0.06);
}

static void a_calibration_s_own_data_is_not_independent(void) {
    write_mast(sound_mast(), true);
    test_write("fit.yaml", "sources: [{name: fit, files: [copy.nc]}]\nheights: [100]\nrecipes: [{stability: "
                           "given}]\nselect: {period: [2020, 2020-07]}\n");
    RUN("cp mast.nc copy.nc && shearwater calibrate fit.yaml --quiet -o model.nc");
    const char *job = "heights: [100]\nrecipes: [{calibration: model.nc}]\nselect: {period: [%s]}";
    char settings[200];
    snprintf(settings, sizeof settings, job, "2020-07, 2021");
    CHECK(!strstr(cautions_of(settings), "in_sample") && test_total("out.nc", "score_is_independent") == 1);
    RUN("mv out.nc late.nc");
    snprintf(settings, sizeof settings, job, "2020, 2020-07");
    CHECK_CONTAINS(cautions_of(settings), "in_sample: ");
    RUN("shearwater merge late.nc out.nc --quiet -o all.nc");
    CHECK_WORDS(test_attribute("all.nc", "cautions"), "in_sample nearer_measurement");
    CHECK(test_total("all.nc", "score_is_independent") == 0);
}

static void a_grid_s_shards_merge_into_the_cautions_of_one_run(void) {
    RUN("shearwater synth --kind era5 --rows 6 --columns 9 --days 1 --step 43200 --chunks 2,2,9 -o grid.nc");
    const char *run =
        "shearwater run grid.nc --heights 150 --set 'recipes=[{stability: [neutral, bulk]}]' --quiet";
    RUN("%s -o whole.nc && %s --shard 0/2 -o 0.nc && %s --shard 1/2 -o 1.nc", run, run, run);
    RUN("shearwater merge 1.nc 0.nc --quiet -o merged.nc");
    const char *whole = test_attribute("whole.nc", "cautions");
    CHECK_CONTAINS(whole, "short_record: The records span 24 hours");
    CHECK_CONTAINS(whole, "implausible_value: The Weibull k");
    CHECK_CONTAINS(whole, "though the data has it at 100 m");
    CHECK(strcmp(whole, test_attribute("merged.nc", "cautions")) == 0 &&
          !*test_attribute("0.nc", "cautions"));
    CHECK_CONTAINS(RUN("shearwater export whole.nc --format map -o map.nc").err,
                   "recipe bulk, because no recipe has an independent score, and it is the default recipe; "
                   "the 2 recipes give");
    const test_values shares =
        test_variable("whole.nc", "axis_share"); /* humidity varies, but was not crossed */
    CHECK(shares.count == 54 && shares.at[0] == 1);
}

static void a_stray_record_does_not_weigh_a_month(void) {
    mast *data = sound_mast();
    for (size_t i = 0; i < YEAR; i++)
        data->wind[i] = i < YEAR - 31 * DAY ? 10 : i == YEAR - 1 ? 2 : NAN;
    write_mast(data, false);
    CHECK_CONTAINS(cautions_of("heights: [10]\nweight_months: true"), "(December)");
    const double weight = 1 / (31.0 * DAY / 5);
    CHECK_NEAR(test_total("out.nc", "wind_speed_mean"), (11 * 10 + 2 * weight) / (11 + weight), 1e-5);
}

/* Format 1 has no attribute `cautions`. */
static void an_older_result_is_checked_on_opening(void) {
    write_mast(sound_mast(), false);
    cautions_of("select: {period: [2020, 2020-03]}");
    int file = -1;
    REQUIRE(nc_open("out.nc", NC_WRITE, &file) == NC_NOERR);
    CHECK(nc_del_att(file, NC_GLOBAL, "cautions") == NC_NOERR);
    CHECK(nc_close(file) == NC_NOERR);
    CHECK_CONTAINS(RUN("shearwater summary out.nc").out, "caution: short_record: The records span 60 days");
}

TEST_MAIN(TEST(two_short_halves_merge_into_a_sound_year),
          TEST(a_recipe_that_takes_december_from_the_others_is_named),
          TEST(limits_and_impossible_winds_are_counted),
          TEST(a_score_is_poor_by_its_bias_or_against_the_log_law),
          TEST(a_thermometer_s_offset_is_found_from_the_shear),
          TEST(a_calibration_s_own_data_is_not_independent),
          TEST(a_grid_s_shards_merge_into_the_cautions_of_one_run),
          TEST(a_stray_record_does_not_weigh_a_month), TEST(an_older_result_is_checked_on_opening))
