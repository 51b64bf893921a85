#include "shearwater/shearwater.h"
#include "support/results.h"

#include <string.h>

static void a_calibration_gives_the_programs_winds(void) {
    enum { COUNT = 700 };
    static double wind[COUNT], air[COUNT], sea[COUNT], times[COUNT], upper[COUNT], found[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const double phase = (double)i;
        wind[i] = (float)(9 + 3 * sin(phase / 40) + sin(phase * phase)), sea[i] = 283;
        air[i] = i % 97 == 5 ? NAN : (float)(282.5 + 2 * sin(phase / 23));
        upper[i] = 1.3 * (9 + 3 * sin(phase / 40)), times[i] = 600 * (phase + (i > 300 ? 2 : 0));
    }
    const test_column columns[] = {{"wind_speed", "m s-1", 10, wind},
                                   {"air_temperature", "K", 10, air},
                                   {"sea_temperature", "K", 0, sea}};
    test_write_mast("mast.nc", COUNT, times, columns, 3);
    test_write_mast("lidar.nc", COUNT, times, &(test_column){"wind_speed", "m s-1", 100, upper}, 1);
    test_write("job.yaml", "sources: [{name: site, files: [mast.nc, lidar.nc]}]\n");
    RUN("shearwater calibrate job.yaml -o model.nc && shearwater run job.yaml --set 'recipes=[{calibration: "
        "model.nc}]' --set 'groups=[]' --series series.nc -o result.nc");
    const test_values expected = test_variable("series.nc", "wind_speed");
    char message[SHEARWATER_MESSAGE_SIZE];
    shearwater_recipe *recipe = shearwater_recipe_new();
    CHECK(shearwater_recipe_set(recipe, "calibration", "model.nc", message) == SHEARWATER_OK);
    const shearwater_input inputs[] = {{"wind_speed", 10, wind},
                                       {"air_temperature", 10, air},
                                       {"sea_temperature", 0, sea},
                                       {"time", 0, times}};
    const shearwater_output output = {"wind_speed", 100, found};
    CHECK(!shearwater_solve(recipe, COUNT, inputs, 4, &output, 1, NULL, message) &&
          !strstr(message, "window"));
    for (size_t i = 0; i < COUNT && expected.count == COUNT; i++)
        CHECK(found[i] == expected.at[i] || (isnan(air[i]) && isnan(found[i])));
    CHECK(expected.count == COUNT && !shearwater_solve(recipe, COUNT, inputs, 3, &output, 1, NULL, message));
    CHECK_CONTAINS(message, "time window is left out");
    CHECK(fabs(found[9] - expected.at[9]) > 0.01);
    CHECK(shearwater_recipe_set(recipe, "psi", "dyer", message) == SHEARWATER_REFUSED);
    CHECK_CONTAINS(message, "its own base recipe");
    CHECK(shearwater_recipe_set(recipe, "calibration", "result.nc", message) == SHEARWATER_REFUSED);
    CHECK_CONTAINS(message, "result.nc");
    shearwater_recipe_free(recipe);
}

TEST_MAIN(TEST(a_calibration_gives_the_programs_winds))
