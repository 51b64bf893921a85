/* What a release stored must open in every later one. Never regenerate the files in format_1/: migrate them.
 */
#include "support/results.h"

#define STORED "'" TEST_SOURCE_DIR "/tests/end_to_end/format_1'"
#define GROWTH (log(100 / 2e-4) / log(10 / 2e-4))

static void check_climate(const char *path, double records) {
    CHECK(test_total(path, "record_count") == records && test_total(path, "record_count_by_year") == records);
    CHECK_NEAR(test_total(path, "wind_speed_mean"), 8 * GROWTH, 1e-5);
    CHECK_NEAR(test_total(path, "rmse"), hypot(6 * GROWTH - 11, 10 * GROWTH - 11) / sqrt(2), 1e-5);
    CHECK_NEAR(test_total(path, "ratio_mean"), 8 * GROWTH / 11, 1e-5);
    CHECK_NEAR(test_total(path, "bias_low"), 8 * GROWTH - 11, 1e-4); /* every week is alike */
    CHECK_NEAR(test_total(path, "friction_velocity_mean"), 0.4 * 8 / log(10 / 2e-4), 1e-5);
    CHECK_NEAR(test_variable(path, "wind_speed_mean_by_sector").at[3], 10 * GROWTH, 1e-5);
    CHECK(test_variable(path, "speed_histogram").at[(size_t)(2 * 6 * GROWTH)] == 0.5);
}

static void a_format_1_result_merges_with_a_new_one(void) {
    RUN("sh " STORED "/make_inputs.sh && ncgen -k nc4 -o old.nc " STORED "/result.cdl");
    RUN("shearwater run job.yaml --set sources.0.files=late.nc -o new.nc && shearwater merge old.nc new.nc "
        "-o all.nc");
    check_climate("all.nc", 5000);
}

static void a_format_1_checkpoint_resumes(void) {
    RUN("sh " STORED "/make_inputs.sh && basenc --base16 --decode " STORED
        "/checkpoint.hex > out.nc.checkpoint");
    CHECK_CONTAINS(RUN("shearwater run job.yaml -o out.nc --resume").err, "\n2200 records in");
    check_climate("out.nc", 4400);
}

TEST_MAIN(TEST(a_format_1_result_merges_with_a_new_one), TEST(a_format_1_checkpoint_resumes))
