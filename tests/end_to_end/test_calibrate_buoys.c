/* The calibration's targets, on two floating lidars (Energinet, Fugro). */
#include "support/harness.h"

#include <math.h>

static const char *const buoys[] = {"baltic", "north_sea"};

static void write_job(const char *path, const char *buoy) {
    test_write(path,
               "sources: [{name: buoy, files: ['%s/buoys/%s.nc']}]\n"
               "recipes: [{name: default}, {name: tuned, calibration: model.nc}]\n",
               test_data(), buoy);
}

static void a_fit_on_either_buoy_serves_the_other(void) {
    if (!test_data())
        return;
    double gain = 0;
    for (size_t fitted = 0; fitted < 2; fitted++) {
        write_job("fit.yaml", buoys[fitted]);
        write_job("use.yaml", buoys[1 - fitted]);
        RUN("shearwater calibrate fit.yaml -o model.nc && shearwater run use.yaml -o out.nc --set "
            "heights=[100]");
        const test_values rmse = test_variable("out.nc", "rmse");
        gain += (1 - rmse.at[1] / rmse.at[0]) / 2;
        CHECK_NEAR(test_variable("out.nc", "bias").at[1] / test_variable("out.nc", "observed_mean").at[1], 0,
                   0.015);
    }
    CHECK(gain >= 0.08);
}

/* At every `stride`th value from `first`. */
static double total_size(const char *name, size_t first, size_t stride) {
    const test_values values = test_variable("model.nc", name);
    double total = 0;
    for (size_t i = first; i < values.count; i += stride)
        total += fabs(values.at[i]);
    return total;
}

static void power_density_and_weibull_k_are_no_worse(void) {
    if (!test_data())
        return;
    test_write("fit.yaml",
               "sources: [{name: a, files: ['%s/buoys/%s.nc']}, {name: b, files: ['%s/buoys/%s.nc']}]\n",
               test_data(), buoys[0], test_data(), buoys[1]);
    RUN("shearwater calibrate fit.yaml -o model.nc");
    const test_values heights = test_variable("model.nc", "scored_height");
    const size_t hub = 4;
    REQUIRE(heights.count == 11 && heights.at[hub] == 100);
    CHECK(total_size("power_density_error", 0, 1) <= total_size("base_power_density_error", 0, 1));
    CHECK(total_size("weibull_k_error", 0, 1) <= total_size("base_weibull_k_error", 0, 1));
    CHECK(total_size("power_density_error", hub, 11) <= total_size("base_power_density_error", hub, 11));
    CHECK(total_size("weibull_k_error", hub, 11) <= total_size("base_weibull_k_error", hub, 11));
}

static void the_validation_script_prints_the_manuals_figures(void) {
    if (!test_data())
        return;
    const char *shown = RUN("SHEARWATER=shearwater '%s/jobs/validation.sh'", TEST_SOURCE_DIR).out;
    static const char *const parts[] = {"15242  1.262",     "10784  1.089",      "calibrated_no_window",
                                        "6_boundary_layer", "Fig. 7: north_sea", "bulk_richardson-wave_age",
                                        "coastal flow"};
    const char *pages =
        sw_arena_format(test_arena(), "%s%s", test_read(TEST_SOURCE_DIR "/docs/validation.md"),
                        test_read(TEST_SOURCE_DIR "/docs/validation-papers.md"));
    for (size_t i = 0; i < SW_LENGTH(parts); i++) {
        CHECK_CONTAINS(shown, parts[i]);
        CHECK_CONTAINS(pages, parts[i]);
    }
}

TEST_MAIN(TEST(the_validation_script_prints_the_manuals_figures), TEST(a_fit_on_either_buoy_serves_the_other),
          TEST(power_density_and_weibull_k_are_no_worse))
