/* The example jobs on the buoys, with the changes that their comments give, and summaries of known values. */
#include "support/harness.h"

static const char *on_buoy(const char *job, const char *buoy, const char *changes) {
    RUN("shearwater run '%s/config/%s.yaml' --set \"sources.0.files=$SHEARWATER_DATA/buoys/%s.nc\" %s "
        "--set bootstrap=false --quiet -o out.nc",
        TEST_SOURCE_DIR, job, buoy, changes);

    return RUN("shearwater summary out.nc").out;
}

static void studies_run_on_both_buoys(void) {
    static const char *const buoys[] = {"baltic", "north_sea"};
    if (!test_data())
        return;
    for (size_t i = 0; i < SW_LENGTH(buoys); i++) {
        CHECK_CONTAINS(on_buoy("barthelmie_methods", buoys[i], ""), "Barthelmie et al. (2010), Table 1");
        CHECK_CONTAINS(on_buoy("barthelmie_humidity", buoys[i], ""), "Fig. 7");
        CHECK_CONTAINS(on_buoy("lange_methods", buoys[i],
                               "--set 'recipes.0.stability=[bulk, bulk_richardson]' --set 'heights=[100]'"),
                       "Lange et al., Table 1");
        on_buoy("lange_coastal", buoys[i],
                "--set recipes.1.profile=boundary_layer --set recipes.1.name=boundary_layer");
        CHECK_CONTAINS(RUN("shearwater summary out.nc --table coastal").out, "10/L, long fetch");
    }
    CHECK_CONTAINS(on_buoy("sweep", "baltic", ""), "10 of 216 recipes");
}

/* The figures come from a separate solve in float64. */
static void summaries_show_the_known_figures(void) {
    if (!test_data())
        return;
    on_buoy("quickstart", "baltic", "");
    RUN("shearwater summary out.nc --table scores --height 100 | grep -E '^  neutral +15242 +2.0(49|5[01]) "
        ".* -0.37[234] '");
    const test_output atlas =
        RUN("shearwater run \"$SHEARWATER_DATA/era5/old_cds_australia_2019.nc\" --heights 150 -o atlas.nc");
    CHECK_CONTAINS(atlas.out, " 53400 ");
    CHECK_CONTAINS(atlas.out, " 6.778 ");
}

TEST_MAIN(TEST(studies_run_on_both_buoys), TEST(summaries_show_the_known_figures))
