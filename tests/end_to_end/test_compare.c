#include "support/harness.h"
#include "support/made_mast.h"

#include <math.h>

/* The job below has two sectors and Pryor's three classes, and the masts share two heights. */
enum { RECORDS = 96, CLASSES = 4, PERIODS = 3, HEIGHTS = 2, PERCENTILES = 99 };
enum { ALL, NORTH, SOUTH, UNSTABLE = 1, NEUTRAL, STABLE, DAY = 1, NIGHT };

typedef struct {
    test_mast land, sea;
} masts;

/* Four days of hourly records. The wind is northerly for two days and southerly for one, then easterly. Both
 * masts are neutral on the first and third days. On the second the land is stable, and the sea is so only
 * from noon. At 10 m the sea is 1 m/s faster, and at 50 m the two are alike. */
static masts make_masts(void) {
    static const double land_heights[] = {10, 30, 50.25}, sea_heights[] = {10, 50};
    static const double directions[] = {350, 10, 180, 90};
    const masts made = {test_mast_new(RECORDS, 3600, land_heights, 3),
                        test_mast_new(RECORDS, 3600, sea_heights, 2)};
    for (size_t i = 0; i < RECORDS; i++) {
        const size_t day = i / 24, hour = i % 24;
        const double wind = 4 + 0.25 * (double)hour;
        made.land.speeds[3 * i] = wind;
        made.land.speeds[3 * i + 1] = made.sea.speeds[2 * i] = wind + 1;
        made.land.speeds[3 * i + 2] = made.sea.speeds[2 * i + 1] = wind + 2;
        made.land.directions[i] = directions[day];
        made.sea.directions[i] = directions[day] + 5;
        made.land.inverse_lengths[i] = day == 1 ? 0.01 : 0;
        made.sea.inverse_lengths[i] = day == 1 ? (hour >= 12 ? 0.005 : -0.1) : 0;
    }
    return made;
}

static void write_masts(masts made) {
    test_mast_write(&made.land, "land.nc");
    test_mast_write(&made.sea, "sea.nc");
    test_write("job.yaml", "sources:\n"
                           "  - {name: shore, files: [land.nc]}\n"
                           "  - {name: farm, files: [sea.nc], fetch: 1270}\n"
                           "recipes: [{stability: given}]\n"
                           "select: {directions: [[285, 65], [135, 182]]}\n"
                           "classes: pryor\n");
}

static size_t sample(size_t sector, size_t stability, size_t period) {
    return (sector * CLASSES + stability) * PERIODS + period;
}

static double value(const char *name, size_t index) {
    return test_variable("out.nc", name).at[index];
}

static void records_are_sampled_by_sector_class_and_hour(void) {
    write_masts(make_masts());
    RUN("shearwater compare job.yaml -o out.nc");
    const test_values counts = test_variable("out.nc", "record_count");
    REQUIRE(counts.count == sample(3, 0, 0));
    CHECK_NEAR(counts.at[sample(ALL, ALL, ALL)], 72, 0);
    CHECK_NEAR(counts.at[sample(NORTH, ALL, ALL)], 48, 0);
    CHECK_NEAR(counts.at[sample(SOUTH, NEUTRAL, ALL)], 24, 0); /* by the land's vane: the sea's reads 185 */
    CHECK_NEAR(counts.at[sample(NORTH, UNSTABLE, ALL)], 0, 0);
    CHECK_NEAR(counts.at[sample(NORTH, STABLE, DAY)], 7, 0);
    CHECK_NEAR(counts.at[sample(NORTH, STABLE, NIGHT)], 5, 0);
    CHECK(test_variable("out.nc", "height").count == HEIGHTS && value("height", 0) == 10);
    CHECK(isnan(value("sea_mean", sample(NORTH, UNSTABLE, ALL) * HEIGHTS)));

    masts east = make_masts();
    east.land.longitude = 45; /* three hours ahead */
    east.sea.speeds[0] = 0.2; /* a calm */
    east.sea.speeds[3] = NAN;
    write_masts(east);
    RUN("shearwater compare job.yaml -o out.nc");
    CHECK_NEAR(value("record_count", sample(NORTH, STABLE, DAY)), 4, 0);
    CHECK_NEAR(value("record_count", sample(NORTH, NEUTRAL, ALL)), 23, 0);
    CHECK_NEAR(value("pair_count", sample(NORTH, ALL, ALL) * HEIGHTS), 48, 0);
    CHECK_NEAR(value("pair_count", sample(NORTH, ALL, ALL) * HEIGHTS + 1), 47, 0);
}

static void each_sample_has_its_statistics(void) {
    write_masts(make_masts());
    const test_output shown = RUN("shearwater compare job.yaml -o out.nc");
    const size_t south = sample(SOUTH, NEUTRAL, ALL), level = south * HEIGHTS;
    CHECK_NEAR(value("land_mean", level), 6.875, 1e-9);
    CHECK_NEAR(value("sea_percentile", (south * PERCENTILES + 29) * HEIGHTS), 5 + 0.25 * 0.3 * 23, 1e-6);
    CHECK_NEAR(value("sea_faster_share", level), 1, 0);
    /* SciPy's ks_2samp and wilcoxon. */
    CHECK_NEAR(value("ks_statistic", level), 4.0 / 24, 1e-12);
    CHECK_NEAR(value("ks_p_value", level), 0.9024001944, 1e-9);
    CHECK_NEAR(value("wilcoxon_p_value", level), 9.633570086e-07, 1e-15);
    CHECK(value("ks_p_value", level + 1) == 1 && isnan(value("wilcoxon_p_value", level + 1)));
    /* 52.7 m at 1270 m in neutral air; 0.2 * 1270^(0.78 - 0.033) where 20/L is 0.1. */
    CHECK_NEAR(value("internal_layer_height", south), 52.7, 0.05);
    CHECK_NEAR(value("internal_layer_height", sample(NORTH, STABLE, ALL)), 0.2 * pow(1270, 0.747), 0.01);
    CHECK_NEAR(value("internal_layer_runaway_count", sample(NORTH, ALL, ALL)), 12, 0);
    CHECK_NEAR(value("inside_internal_layer_share", sample(NORTH, ALL, ALL) * HEIGHTS + 1), 0.75, 0);
    /* The drag law and Charnock's relation solved with SciPy's brentq, for the median land wind. */
    CHECK_NEAR(value("equilibrium_percentile", (south * PERCENTILES + 49) * HEIGHTS), 9.5800, 0.002);
    CHECK_CONTAINS(shown.out, "assume independent records");
    CHECK_CONTAINS(shown.out, "135-182      neutral                   24       12       12        53");
    CHECK_CONTAINS(RUN("shearwater summary out.nc").out, shown.out);
}

/* Every difference is 0.2 m/s in size, though not once the winds are float32. */
/* The wake covers the second day's direction at the first sea mast, and no direction on land. */
static void wakes_roses_and_a_second_sea_mast(void) {
    const masts made = make_masts();
    write_masts(made);
    for (size_t i = 0; i < (size_t)RECORDS * HEIGHTS; i++)
        made.sea.speeds[i] += 2;
    test_mast_write(&made.sea, "far.nc");
    const char *tables = RUN("shearwater compare job.yaml -o out.nc --set sources.2=far.nc --set "
                             "'select.exclude_directions=[12, 20]' "
                             "--set 'compare={land: shore, sea: [farm, far]}'")
                             .out;
    const size_t north = (size_t)NORTH * CLASSES * 2, south = (size_t)SOUTH * CLASSES * 2;
    CHECK(value("wake_count", north * HEIGHTS) == 48 && value("wake_count", (north + 1) * HEIGHTS) == 24);
    CHECK(value("wake_count", south * HEIGHTS) == 0); /* at sea that wind is from 185 degrees */
    CHECK_NEAR(value("wake_percentile", ((north + 1) * PERCENTILES + 49) * HEIGHTS), 5 + 0.25 * 11.5, 1e-6);
    CHECK(value("rose_count", DAY * 72 + 70) == 12 && value("rose_count", NIGHT * 72 + 2) == 12);
    CHECK(value("rose_count", 90 / 5) == 24); /* outside the selected sectors */
    CHECK_CONTAINS(tables, "against sea mast far ");
    CHECK_NEAR(value("sea_mean", 0), 7.875, 1e-6);
    CHECK_CONTAINS(RUN("ncdump -v /sea_2/sea_mean out.nc | sed -n '/^ *sea_mean =/{n;p}'").out,
                   " 9.875, 10.875,");
    CHECK_CONTAINS(test_attribute("out.nc", "job"), "sea: [\"farm\", \"far\"]");
    CHECK_CONTAINS(
        RUN_STATUS(2, "shearwater compare job.yaml -o out.nc --set 'compare.sea=[farm, farm]'").err, "twice");
}

static void decimal_ties_stay_ties(void) {
    const masts made = make_masts();
    for (size_t i = 0; i < RECORDS; i++) {
        made.land.speeds[3 * i] = 3.1 + 0.3 * (double)(i % 24);
        made.sea.speeds[2 * i] = made.land.speeds[3 * i] + (i % 4 ? 0.2 : -0.2);
    }
    write_masts(made);
    RUN("shearwater compare job.yaml -o out.nc --quiet");
    CHECK_NEAR(value("wilcoxon_statistic", sample(SOUTH, ALL, ALL) * HEIGHTS), 6 * 12.5, 0);
}

static void the_job_chooses_masts_sectors_and_fetch(void) {
    write_masts(make_masts());
    RUN("shearwater compare job.yaml -o out.nc --set compare.land=farm --set heights=[10]");
    CHECK_CONTAINS(test_attribute("out.nc", "sea_name"), "shore");
    CHECK(test_variable("out.nc", "height").count == 1 && value("sea_faster_share", 0) == 0);
    CHECK(isnan(value("internal_layer_height", 0)));
    const test_output quiet =
        RUN("$MPIRUN -n 2 shearwater compare job.yaml -o out.nc --quiet --set sectors=4 "
            "--set select=null --set 'sources.1.fetch={90: 1000, 280: 3000}'");
    CHECK(quiet.out[0] == '\0');
    static const double counts[] = {96, 48, 24, 24, 0};
    for (size_t sector = 0; sector < SW_LENGTH(counts); sector++)
        CHECK_NEAR(value("record_count", sample(sector, ALL, ALL)), counts[sector], 0);
    CHECK_NEAR(value("internal_layer_height", sample(3, ALL, ALL)), 0.2 * pow(2000, 0.78), 0.01);
}

static void stamps_match_within_half_a_step(void) {
    masts made = make_masts();
    for (size_t i = 0; i < RECORDS; i++)
        made.sea.times[i] += 3600 + 600;
    write_masts(made);
    RUN("shearwater compare job.yaml -o out.nc");
    CHECK_NEAR(value("record_count", 0), 71, 0);
    CHECK_NEAR(value("sea_mean", sample(SOUTH, ALL, DAY) * HEIGHTS), 5 + 0.25 * 11.5, 1e-9);
    for (size_t i = 0; i < RECORDS; i++)
        made.sea.times[i] += 1200;
    write_masts(made);
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater compare job.yaml -o out.nc").err, "time_tolerance");
    CHECK_NEAR(value("record_count", 0), 71, 0); /* the earlier file is whole */
    RUN("shearwater compare job.yaml -o out.nc --set sources.1.time_tolerance=1800");
}

static void a_marine_recipe_falls_back_on_land(void) {
    RUN("shearwater synth --kind land --days 10 -o land.nc && shearwater synth --days 10 -o sea.nc");
    test_write("job.yaml", "sources: [{name: a, files: [land.nc]}, {name: b, files: [sea.nc]}]\n"
                           "recipes: [{stability: coare36}]\n");
    const test_output shown = RUN("shearwater compare job.yaml -o out.nc");
    CHECK_CONTAINS(shown.err, "z0 = 0.05 m");
    CHECK_CONTAINS(shown.out, "synthetic");
    CHECK(value("record_count", 0) > 1000 && value("sea_mean", 0) > value("land_mean", 0));
}

static void what_cannot_be_compared_is_refused(void) {
    write_masts(make_masts());
    test_write("one.yaml", "sources: [{name: a, files: [land.nc]}]\n");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater compare one.yaml -o out.nc").err, "needs two");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater compare -o out.nc").err, "one job file");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater compare job.yaml -o out.nc --set heights=[30]").err,
                   "10, 30, 50.25 m");
    CHECK_CONTAINS(
        RUN_STATUS(1, "shearwater compare job.yaml -o out.nc --set select.directions=[200,210]").err,
        "96 times");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater compare job.yaml -o out.nc --set compare.land_z0=4").err,
                   "too low");
    CHECK(test_shell("shearwater compare job.yaml -o sea.nc").status != 0);
    CHECK(test_variable("sea.nc", "time").count == RECORDS);
    RUN("! ls -A | grep out.nc");
}

TEST_MAIN(TEST(records_are_sampled_by_sector_class_and_hour), TEST(each_sample_has_its_statistics),
          TEST(wakes_roses_and_a_second_sea_mast), TEST(decimal_ties_stay_ties),
          TEST(the_job_chooses_masts_sectors_and_fetch), TEST(stamps_match_within_half_a_step),
          TEST(a_marine_recipe_falls_back_on_land), TEST(what_cannot_be_compared_is_refused))
