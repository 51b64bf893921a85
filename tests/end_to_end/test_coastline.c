/* `fetch: coastline` on the GSHHG shoreline. The suite is skipped where that is not installed. */
#include "input/coast/rays.h"
#include "support/results.h"
#include "support/sources.h"

#include <stdlib.h>
#include <unistd.h>

#define FINO1 "latitude: 54.0149, longitude: 6.5876"
#define RECIPE "heights: [100]\nrecipes: [{stability: neutral, roughness: fetch}]\n"

/* The intermediate resolution is the quickest that a run takes. */
static bool use_intermediate(void) {
    const char *given = getenv("SHEARWATER_GSHHG"),
               *folder = given && *given == '/' ? given : "/usr/share/gmt-gshhg";
    const char *path = sw_arena_format(test_arena(), "%s/binned_GSHHS_i.nc", folder);
    if (access(path, R_OK) != 0) {
        test_skip();
        return false;
    }
    return CHECK(symlink(path, "binned_GSHHS_i.nc") == 0);
}

#define SHEARWATER "SHEARWATER_GSHHG=. shearwater"

static void known_places_are_on_water_or_on_land(void) {
    static const struct {
        double latitude, longitude, kilometres, tolerance; /* NaN on land */
    } places[] = {{54.0149, 6.5876, 43, 0.5},              /* FINO1 */
                  {-48.8767, -123.3933, 2688, 15},         /* Point Nemo, the farthest from land */
                  {90, 0, 707, 8},                         /* from Greenland's tip, at 83.64 N */
                  {47.7, -87.5, 40, 25},                   /* Lake Superior */
                  {70.5, 180, 50, 15},                     /* south of Wrangel Island, */
                  {71.25, -180, NAN, 0},                   /* and on it */
                  {52, 10, NAN, 0},
                  {23, 12, NAN, 0},
                  {-90, 0, NAN, 0},
                  {-80, 180, NAN, 0}}; /* the Ross Ice Shelf */
    if (!use_intermediate())
        return;
    sw_shoreline shoreline;
    sw_error error;
    REQUIRE(sw_shoreline_read("i", test_arena(), &shoreline, &error) == SW_OK);
    const sw_shore_tree tree = sw_shore_tree_of(&shoreline, test_arena());
    for (size_t i = 0; i < SW_LENGTH(places); i++) {
        const sw_outlook outlook = sw_outlook_from(&tree, places[i].latitude, places[i].longitude);
        test_check(outlook.on_land == !!isnan(places[i].kilometres), __FILE__, __LINE__, "place %zu", i);
        if (!outlook.on_land)
            CHECK_NEAR(outlook.nearest / 1000, places[i].kilometres, places[i].tolerance);
    }
}

static void a_site_gets_the_fetch_of_its_rays_as_a_table(void) {
    if (!use_intermediate())
        return;
    test_mast("mast.nc", "", TEST_WIND "float wind_direction(time);",
              "wind_speed_10m = 15, 15, 15; wind_direction = 171, 90, 320;");
    test_write("job.yaml", "sources: [{files: [mast.nc], " FINO1 ", fetch: coastline}]\n" RECIPE);
    CHECK_CONTAINS(RUN(SHEARWATER " run job.yaml -o rays.nc").err, "the nearest shore is 4");
    CHECK_NEAR(test_variable("rays.nc", "coast_distance").at[0], 43e3, 500);
    CHECK_CONTAINS(test_attribute("rays.nc", "job"), "fetch: coastline");
    const test_values rays = test_variable("rays.nc", "upwind_distance");
    REQUIRE(rays.count == SW_RAYS);
    CHECK(rays.at[170 / 2] < 60e3 && rays.at[330 / 2] == SW_RAY_REACH); /* Borkum, and the open North Sea */
    sw_buffer table = {0};
    for (size_t i = 0; i < SW_RAYS; i++)
        sw_buffer_print(&table, "%s%zu: %g", i ? ", " : "", 2 * i, rays.at[i]);
    RUN("shearwater run job.yaml -o table.nc --set 'sources.0.fetch={%s}'",
        sw_buffer_finish(&table, test_arena()));
    CHECK_NEAR(test_variable("rays.nc", "wind_speed_mean").at[0],
               test_variable("table.nc", "wind_speed_mean").at[0], 1e-4);

    CHECK_CONTAINS(RUN_STATUS(2, SHEARWATER " run job.yaml -o x.nc --set sources.0.latitude=53").err,
                   "finds it on land");
    CHECK_CONTAINS(RUN_STATUS(1, "SHEARWATER_GSHHG=none shearwater run job.yaml -o x.nc").err,
                   "gmt-gshhg-low");
}

/* From 54.5 N to 53 N, where the last two rows are in Friesland and Groningen. */
static void an_atlas_has_a_fetch_for_each_cell_on_water(void) {
    if (!use_intermediate())
        return;
    RUN("shearwater synth --kind era5 --rows 7 --columns 3 --latitude 53.75 --longitude 6.25 --land 0 --days "
        "1 -o a.nc");
    test_write("job.yaml", "sources: [{files: [a.nc], fetch: coastline}]\nreference_height: 10\n" RECIPE);
    RUN(SHEARWATER " run job.yaml -o one.nc && " SHEARWATER " report one.nc -o one.html");
    const double *distance = test_variable("one.nc", "coast_distance").at,
                 *mixed = test_variable("one.nc", "partly_land").at,
                 *records = test_variable("one.nc", "record_count").at;
    for (size_t cell = 0; cell < 21; cell++) {
        const size_t row = cell / 3;
        CHECK(row == 4 || !isnan(distance[cell]) == (row < 4));
        CHECK(records[cell] == (isnan(distance[cell]) ? 0 : 24));
        CHECK(row == 3 || mixed[cell] == (row > 3));
    }
    CHECK_NEAR(distance[8], 43e3, 6e3); /* that cell is 6 km from FINO1 */
    CHECK(test_rejected("one.nc", "missing_other_input") == 21 * 24 - test_total("one.nc", "record_count"));
    CHECK_CONTAINS(test_read("one.html"), "<path class=\"coast\"");
    CHECK_CONTAINS(test_read("one.html"), "<path class=\"partly-land\"");
    RUN("SHEARWATER_GSHHG=. $MPIRUN -n 2 shearwater run job.yaml -o two.nc && shearwater merge two.nc -o "
        "merged.nc");
    CHECK_SAME("one.nc", "merged.nc");

    CHECK_CONTAINS(RUN(SHEARWATER " run job.yaml -o points.nc --set 'sources.0.points=[{name: fino, " FINO1
                                  "}, {name: near, latitude: 53.55, longitude: 6.25}]'")
                       .err,
                   "partly land's, as the coast is within a cell (28 km): 1; the first is near");
    CHECK_NEAR(test_variable("points.nc", "coast_distance").at[0], 43e3, 500);
}

TEST_MAIN(TEST(known_places_are_on_water_or_on_land), TEST(a_site_gets_the_fetch_of_its_rays_as_a_table),
          TEST(an_atlas_has_a_fetch_for_each_cell_on_water))
