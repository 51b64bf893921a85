/* Scores on real buoys and reanalysis. The expected figures come from a separate float64 solve. */
#include "support/results.h"

#include <string.h>

static void check_buoy(const char *file, const char *recipes, double records, double pairs,
                       const double (*scores)[2], size_t count) {
    test_write("job.yaml",
               "sources: [{name: buoy, files: ['%s/buoys/%s']}]\nheights: [100]\nrecipes: [{stability: "
               "neutral}, {}%s]\n",
               test_data(), file, recipes);
    RUN("$MPIRUN -n 2 shearwater run job.yaml -o out.nc");
    for (size_t r = 0; r < count; r++) {
        CHECK(test_variable("out.nc", "record_count").at[r] == records &&
              test_variable("out.nc", "pair_count").at[r] == pairs);
        CHECK_NEAR(test_variable("out.nc", "bias").at[r], scores[r][0], 0.002);
        CHECK_NEAR(test_variable("out.nc", "rmse").at[r], scores[r][1], 0.002);
    }
}

static void the_buoys_score_as_expected(void) {
    static const double baltic[][2] = {{-0.373, 2.050}, {0.007, 1.262}, {0.386, 1.810}, {-0.031, 1.339}},
                        north_sea[][2] = {{0.242, 1.372}, {0.074, 1.089}};
    static const double classes[] = {500, 5515, 2004, 2085, 2615, 3207, 195};
    if (!test_data())
        return;
    check_buoy("north_sea.nc", "", 15913, 10784, north_sea, SW_LENGTH(north_sea));
    check_buoy("baltic.nc", ", {roughness: charnock, psi: stull, profile: [surface_layer, boundary_layer]}",
               16164, 15242, baltic, SW_LENGTH(baltic));
    for (size_t i = 0; i < SW_LENGTH(classes); i++)
        CHECK_NEAR(test_variable("out.nc", "class_count").at[SW_LENGTH(classes) + i], classes[i], 3);
}

static void the_buoys_get_only_the_cautions_that_are_true_of_them(void) {
    static const char *const buoys[] = {"baltic", "north_sea"};
    for (size_t i = 0; i < SW_LENGTH(buoys) && test_data(); i++) {
        RUN("shearwater run \"$SHEARWATER_DATA/buoys/%s.nc\" --set 'groups=[month, sector]' --set "
            "'recipes=[{stability: neutral}, {}]' -o out.nc",
            buoys[i]);
        const char *cautions = test_attribute("out.nc", "cautions");
        CHECK_CONTAINS(cautions, "short_record: ");
        CHECK_CONTAINS(cautions, "\nnearer_measurement: ");
        CHECK(test_occurrences(cautions, "\n") == 2);
    }
}

/* NumPy puts the neutral shear at a difference of 0.2 K, in bins of 0.1 K. */
static void the_offset_at_owez_is_found_and_can_be_mended(void) {
    if (!test_data())
        return;
    test_write("job.yaml", "sources: [{name: owez, files: ['%s/owez/*/*.nc']}]\nheights: [116]\ngroups: []\n",
               test_data());
    const char *shown = RUN("shearwater run job.yaml -o out.nc").out;
    CHECK_CONTAINS(shown, "poor_score: The recipe 'default' at 116 m is 12 % too high");
    CHECK_CONTAINS(shown, "worse than the plain logarithmic law");
    CHECK_CONTAINS(shown, "sensor_offset: Where the shear is neutral, the thermometer at 70 m");
    CHECK_NEAR(test_total("out.nc", "neutral_temperature_difference"), 0.2, 0.06);
    RUN("shearwater run job.yaml -o out.nc --set 'sources.0.variables.air_temperature=[{name: taagl21S1}, "
        "{name: taagl70S1, offset: -0.2}]'");
    CHECK_NEAR(test_total("out.nc", "bias"), 0.20, 0.01);
    CHECK(test_occurrences(test_attribute("out.nc", "cautions"), "\n") == 1);
}

/* The 120 m wind is put out of range. The measured shear's scores are NumPy's, from 60 and 100 m. */
static void anchoring_at_100_m_halves_the_error_at_150_m(void) {
    static const double expected[][2] = {{1.25, 1.56}, {0.57, 0.80}, {0.714, 0.826}};
    if (!test_data())
        return;
    test_write(
        "job.yaml",
        "sources:\n- {files: ['%s/buoys/north_sea.nc'], variables: &cut {wind_speed: {name: wind_speed, "
        "height: 120, offset: -100}}}\n- {files: ['%s/buoys/baltic.nc'], variables: *cut}\nheights: [150]\n"
        "recipes: [{}, {anchor: below}, {anchor: below, profile: power_law, exponent: measured}]\n"
        "select: {wind_speed: [0, .inf], wind_speed_height: 100}\ngroups: []\nbootstrap: false\n",
        test_data(), test_data());
    RUN("shearwater run job.yaml -o out.nc");
    for (size_t i = 0; i < 2 * SW_LENGTH(expected); i++)
        CHECK_NEAR(test_variable("out.nc", "rmse").at[i], expected[i / 2][i % 2], 0.006);
}

/* The figures are those of lmoments3. */
static void era5_in_the_german_bight_has_the_expected_50_year_wind(void) {
    if (!test_data())
        return;
    const char *shown =
        RUN("shearwater run \"$SHEARWATER_DATA/long_term/era5_n9.nc\" --heights 100 --set extremes=true "
            "--set recipes.0.anchor=nearest --set 'groups=[]' --set bootstrap=false -o out.nc")
            .out;
    CHECK_NEAR(test_total("out.nc", "gumbel_location"), 27.627, 0.0005);
    CHECK_NEAR(test_total("out.nc", "gumbel_scale"), 2.222, 0.0005);
    CHECK_NEAR(test_total("out.nc", "extreme_wind_speed"), 36.30, 0.005);
    CHECK(test_total("out.nc", "extreme_year_count") == 34 && !strstr(shown, "short_record"));
    CHECK_CONTAINS(shown, "turbine class");
}

static void the_australian_atlas_has_the_expected_mean(void) {
    if (!test_data())
        return;
    RUN("shearwater run \"$SHEARWATER_DATA/era5/old_cds_australia_2019.nc\" --heights 150 -o atlas.nc");
    CHECK(test_total("atlas.nc", "record_count") == 53400);
    CHECK_NEAR(test_total("atlas.nc", "wind_speed_mean") / 25, 6.778, 0.0005);
}

TEST_MAIN(TEST(the_buoys_score_as_expected), TEST(the_buoys_get_only_the_cautions_that_are_true_of_them),
          TEST(the_offset_at_owez_is_found_and_can_be_mended),
          TEST(anchoring_at_100_m_halves_the_error_at_150_m),
          TEST(era5_in_the_german_bight_has_the_expected_50_year_wind),
          TEST(the_australian_atlas_has_the_expected_mean))
