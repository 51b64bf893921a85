/* Other people's files, as they came. Counts and means were taken from them with netCDF4-python and NumPy. */
#include "support/harness.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

static bool link_data(void) {
    return test_data() && RUN("ln -s \"$SHEARWATER_DATA\" data").status == 0;
}

static test_output run_job(int status, const char *job) {
    test_write("job.yaml", "%s\nbootstrap: false\nmergeable: false\ngroups: [class]\n", job);
    return RUN_STATUS(status, "shearwater run job.yaml -o out.nc");
}

static double first(const char *variable) {
    return test_variable("out.nc", variable).at[0];
}

static void owez_is_scored_with_its_undeclared_fills_counted(void) {
    if (!link_data())
        return;
    run_job(0, "sources: [{name: owez, files: ['data/owez/*/*.nc']}]\nheights: [116]\n"
               "recipes: [{stability: [two_level, gradient], humidity: none}]");
    CHECK(first("record_count") == 46196 && first("pair_count") == 45819);
    CHECK_NEAR(first("observed_mean"), 8.647237, 1e-4);
    const test_values rmse = test_variable("out.nc", "rmse");
    REQUIRE(rmse.count == 2);
    CHECK(rmse.at[0] > 0 && test_variable("out.nc", "pair_count").at[1] == 45819);
    /* From NumPy. The error is the method's: it puts two thirds of this mast's records at the stable limit.
     */
    CHECK_NEAR(rmse.at[1], 3.849, 0.002);
    CHECK_NEAR(test_variable("out.nc", "bias").at[1], 3.102, 0.002);
    const char *reasons = RUN("shearwater summary out.nc --table rejections | tr -s ' '").out;
    CHECK_CONTAINS(reasons, "missing_wind 5962");
    CHECK_CONTAINS(reasons, "out_of_range 402");
}

static void cabauw_runs_and_its_mislabelled_unit_can_be_mended(void) {
    if (!link_data())
        return;
    run_job(0, "sources: [{name: c, files: ['data/cabauw/*tower*']}]\nrecipes: [{stability: two_level, "
               "humidity: none}]");
    const test_values observed = test_variable("out.nc", "observed_mean");
    REQUIRE(observed.count == 5);
    CHECK_NEAR(observed.at[0], 4.863382, 1e-4);
    CHECK_NEAR(observed.at[4], 9.038914, 1e-4);
    const char *job =
        "sources: [{name: c, files: ['data/cabauw/*'], variables: {air_temperature: [{name: TA002%s}]}}]\n"
        "recipes: [{stability: two_level, humidity: none, levels: [2, 20]}]";
    const test_output refused = run_job(1, sw_arena_format(test_arena(), job, ""));
    CHECK_CONTAINS(refused.err, "most values of TA002");
    CHECK_CONTAINS(refused.err, "units: \"K\"");
    run_job(0, sw_arena_format(test_arena(), job, ", units: K"));
    CHECK(first("record_count") == 12960);
}

static void the_doe_buoy_is_joined_from_three_time_axes(void) {
    if (!link_data())
        return;
    const char *job = "sources: [{name: morro, files: ['data/doe_buoys/*.nc']%s}]\nheights: [100]\n"
                      "recipes: [{stability: bulk, roughness: taylor_yelland}]";
    CHECK_CONTAINS(run_job(2, sw_arena_format(test_arena(), job, "")).err,
                   "{name: air_temperature, height: METRES}");
    run_job(
        0,
        sw_arena_format(
            test_arena(), job,
            ", variables: {wind_speed: [{name: wind_speed_port, height: 4}], air_temperature: [{name: "
            "air_temperature, height: 3.7}], relative_humidity: [{name: relative_humidity, height: 3.7}]}"));
    /* The lidar begins a step after the buoy. */
    CHECK(first("record_count") == 144 && first("pair_count") == 143);
    CHECK_NEAR(first("observed_mean"), 11.040490, 1e-4);
}

static double sum_of(const char *variable, size_t count) {
    const test_values values = test_variable("out.nc", variable);
    double sum = 0;
    for (size_t i = 0; i < SW_MIN(count, values.count); i++)
        sum += isnan(values.at[i]) ? 0 : values.at[i];
    return sum;
}

static void every_grid_runs_the_job_that_inspect_writes(void) {
    static const struct {
        const char *files;
        size_t cells, times;
    } grids[] = {{"era5/cfgrib_*", 4, 52584},
                 {"era5/new_cds_fino1_2007.nc", 45, 8760},
                 {"era5/old_cds_australia_2019.nc", 25, 2136},
                 {"era5/old_cds_expver.nc", 81, 22},
                 {"other/merra2.nc4", 12, 71},
                 {"other/wrfout.nc", 2304, 4}};
    for (size_t i = 0; i < SW_LENGTH(grids) && (i > 0 || link_data()); i++) {
        run_job(0, RUN("shearwater inspect --job data/%s", grids[i].files).out);
        CHECK_NEAR(sum_of("record_count", grids[i].cells), grids[i].cells * grids[i].times, 0);
        if (strstr(grids[i].files, "expver")) /* the wind is at 100 m, which is the first height */
            CHECK_NEAR(sum_of("wind_speed_mean", grids[i].cells) / (double)grids[i].cells, 2.476448, 1e-4);
    }
}

static void land_cells_are_fill_and_points_keep_to_the_sea(void) {
    if (!link_data())
        return;
    run_job(0, "sources: [{name: e, files: [data/era5/old_cds_europe_coast.nc], region: {south: 52, north: "
               "54, west: 3, east: 7}}]");
    const test_values means = test_variable("out.nc", "wind_speed_mean");
    REQUIRE(means.count == (size_t)2 * 9 * 17);
    CHECK(means.at[0] > 0 && isnan(means.at[9 * 17 - 1])); /* the North Sea, and Germany */
    const char *job = "sources: [{name: e, files: [data/era5/%s.nc], points: [{name: p, latitude: %s}]}]";
    CHECK_CONTAINS(
        run_job(0, sw_arena_format(test_arena(), job, "old_cds_europe_coast", "51.97, longitude: 4.93")).err,
        "nearest sea cell");
    CHECK(first("record_count") == 2);
    run_job(0, sw_arena_format(test_arena(), job, "new_cds_fino1_2007", "54.01, longitude: 6.59"));
    CHECK_NEAR(first("wind_speed_mean"), 10.038942, 1e-4);
}

static void the_rest_are_told_what_they_lack(void) {
    if (!link_data())
        return;
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run data/era5/*chile* -o out.nc").err,
                   "only sea_temperature, heat_flux, latent_heat_flux");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run data/other/ndbc_stdmet.nc -o out.nc").err,
                   "wind_spd has no height");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run data/other/arm_sonic_fluxes.nc -o out.nc").err,
                   "mean_wind has no height");
    run_job(0, RUN("shearwater inspect --job data/other/arm_sonic_fluxes.nc | sed s/METRES/3/").out);
    CHECK(first("record_count") == 48);
    run_job(0, RUN("shearwater inspect --job data/other/ndbc_stdmet.nc | sed s/METRES/4/").out);
    CHECK(first("record_count") + sum_of("rejected_count", SIZE_MAX) == 144 && first("record_count") > 0);
}

TEST_MAIN(TEST(owez_is_scored_with_its_undeclared_fills_counted),
          TEST(cabauw_runs_and_its_mislabelled_unit_can_be_mended),
          TEST(the_doe_buoy_is_joined_from_three_time_axes),
          TEST(every_grid_runs_the_job_that_inspect_writes),
          TEST(land_cells_are_fill_and_points_keep_to_the_sea), TEST(the_rest_are_told_what_they_lack))
