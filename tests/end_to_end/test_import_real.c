/* Exports as their makers delivered them. */
#include "support/harness.h"

#include <math.h>

static void buoy_text_scores_as_its_netcdf_does(void) {
    static const char *const names[] = {"record_count",
                                        "pair_count",
                                        "bias",
                                        "rmse",
                                        "mae",
                                        "correlation",
                                        "wind_speed_mean",
                                        "power_density",
                                        "class_frequency",
                                        "bias_by_sector",
                                        "rmse_by_hour"};
    if (!test_data())
        return;
    RUN("shearwater import \"$SHEARWATER_DATA\"/buoys/csv/*.csv -o text.nc --height 4 --latitude 54.717 "
        "--longitude 14.589 --quantity WaterTemp001=sea_temperature");
    const char *method = "--set 'recipes=[{stability: neutral}, {roughness: [constant, taylor_yelland]}]' "
                         "--set bootstrap=false";
    RUN("shearwater run text.nc -o a.nc %s", method);
    RUN("shearwater run \"$SHEARWATER_DATA\"/buoys/baltic.nc -o b.nc %s --set "
        "'select.period=[2022-01-22T16:00, 2022-02-22T16:10]'",
        method);
    CHECK(test_variable("a.nc", "pair_count").at[0] > 3000);
    for (size_t i = 0; i < SW_LENGTH(names); i++) {
        const test_values a = test_variable("a.nc", names[i]), b = test_variable("b.nc", names[i]);
        size_t same = 0;
        while (same < a.count && same < b.count &&
               (a.at[same] == b.at[same] || (isnan(a.at[same]) && isnan(b.at[same]))))
            same++;
        test_check(a.count == b.count && same == a.count, __FILE__, __LINE__, "%s differs at %zu", names[i],
                   same);
    }
}

/* The counts are awk's: WaterTempSBE000 has 4461 values, and WaterTemp001 3787. */
static void the_buoys_fuller_thermometer_is_used(void) {
    if (!test_data())
        return;
    CHECK_CONTAINS(RUN("shearwater import \"$SHEARWATER_DATA\"/buoys/csv/*Ocean*.csv --dry-run").out,
                   "3787  second to WaterTempSBE000");
}

/* The means are awk's, of the columns Spd40mN and Spd80mN. */
static void toa5_and_windographer_give_the_same_mast(void) {
    static const char *const files[] = {"campbell_toa5.csv", "windographer.txt"};
    for (size_t i = 0; i < SW_LENGTH(files) && test_data(); i++) {
        CHECK_CONTAINS(
            RUN_STATUS(1, "shearwater import \"$SHEARWATER_DATA\"/other/%s -o mast.nc", files[i]).err,
            "--date-order dmy");
        RUN("shearwater import \"$SHEARWATER_DATA\"/other/%s -o mast.nc --date-order dmy", files[i]);
        RUN("shearwater run mast.nc -o result.nc --heights 40,80");
        CHECK(test_variable("result.nc", "record_count").at[0] == 188);
        CHECK_NEAR(test_variable("result.nc", "wind_speed_mean").at[0], 8.6293, 1e-3);
        CHECK_NEAR(test_variable("result.nc", "observed_mean").at[1], 9.5648, 1e-3);
    }
}

/* The count and mean are awk's, of the column WSPD without its MM. */
static void ndbc_text_runs_once_it_has_a_height(void) {
    if (!test_data())
        return;
    RUN("shearwater import \"$SHEARWATER_DATA\"/other/ndbc_44013.txt -o buoy.nc --height 4");
    RUN("shearwater run buoy.nc -o result.nc --heights 4");
    CHECK(test_variable("result.nc", "record_count").at[0] == 6493);
    CHECK_NEAR(test_variable("result.nc", "wind_speed_mean").at[0], 4.8120, 1e-3);
}

TEST_MAIN(TEST(the_buoys_fuller_thermometer_is_used), TEST(buoy_text_scores_as_its_netcdf_does),
          TEST(toa5_and_windographer_give_the_same_mast), TEST(ndbc_text_runs_once_it_has_a_height))
