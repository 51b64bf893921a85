/* Rays and distances against spherical trigonometry, on made shores. */
#include "base/random.h"
#include "input/coast/survey.h"
#include "physics/kernel.h"
#include "support/results.h"
#include "support/sources.h"

#include <stdlib.h>

#define RADIANS (M_PI / 180)
#define RADIUS 6371000.0

typedef struct {
    double latitude, longitude;
} position;

static position travel(position from, double bearing, double metres) {
    const double a = from.latitude * RADIANS, b = bearing * RADIANS, c = metres / RADIUS;
    const double to = asin(sin(a) * cos(c) + cos(a) * sin(c) * cos(b));
    const double turn = atan2(sin(b) * sin(c) * cos(a), cos(c) - sin(a) * sin(to));
    return (position){to / RADIANS, fmod(from.longitude + turn / RADIANS + 720, 360)};
}

/* A round island, in a world of water. */
static sw_shore_tree island(position centre, double radius) {
    enum { POINTS = 2001 };
    float *latitude = SW_NEW(test_arena(), float, POINTS), *longitude = SW_NEW(test_arena(), float, POINTS);
    for (size_t i = 0; i < POINTS; i++) {
        const position at = travel(centre, -360.0 * (double)(i % (POINTS - 1)) / (POINTS - 1), radius);
        latitude[i] = (float)at.latitude;
        longitude[i] = (float)at.longitude;
    }
    static const sw_shore_line lines[] = {{0, 700}, {699, 2}, {700, POINTS - 700}};
    static const bool water[4];
    const sw_shoreline made = {"made", lines, 3, latitude, longitude, POINTS, water, 2};
    return sw_shore_tree_of(sw_arena_copy(test_arena(), &made, 1, sizeof made), test_arena());
}

/* Along a ray `off` degrees from the centre of a circle, by Napier's rules; NaN if it passes by. */
static double to_circle(double apart, double radius, double off) {
    const double across = asin(sin(apart / RADIUS) * sin(off * RADIANS));
    const double along = atan(tan(apart / RADIUS) * cos(off * RADIANS)),
                 half = acos(cos(radius / RADIUS) / cos(across));
    return RADIUS * (apart < radius ? along + half : along > 0 ? along - half : NAN);
}

static void rays_follow_great_circles_anywhere(void) {
    static const position places[] = {{54, 6},     {0, 0},     {-17, 179.9}, {65, -179.8},
                                      {80, 359.9}, {89.7, 40}, {-89.9, -100}};
    sw_random random = {1};
    for (size_t i = 0; i < 3 * SW_LENGTH(places); i++) {
        const position here = places[i / 3];
        const double bearing = (double)(sw_random_bits(&random) % 3600) / 10, radius = 150e3,
                     apart = (double[]){60e3, 153e3, 420e3}[i % 3];
        const sw_shore_tree tree = island(travel(here, bearing, apart), radius);
        const sw_outlook outlook = sw_outlook_from(&tree, here.latitude, here.longitude);
        CHECK(outlook.on_land == (apart < radius));
        CHECK_NEAR(outlook.nearest, fabs(apart - radius), 5);
        for (size_t ray = 0; ray < SW_RAYS; ray++) {
            const double off = 360.0 * (double)ray / SW_RAYS - bearing,
                         expected = to_circle(apart, radius, off);
            /* The points are good to 2 m, which a ray that grazes the shore multiplies. */
            const double wider = to_circle(apart, radius + 4, off),
                         narrower = to_circle(apart, radius - 4, off);
            if (isnan(wider))
                CHECK(outlook.rays[ray] == SW_RAY_REACH);
            else if (!isnan(narrower))
                CHECK_NEAR(outlook.rays[ray], expected, fabs(wider - narrower) / 2 + 1);
        }
    }
}

static void a_far_shore_has_a_distance_but_stops_no_ray(void) {
    const sw_shore_tree tree = island((position){10, 20}, 100e3);
    const position there = travel((position){10, 20}, 70, 2600e3);
    const sw_outlook outlook = sw_outlook_from(&tree, there.latitude, there.longitude);
    CHECK_NEAR(outlook.nearest, 2500e3, 5);
    CHECK(!outlook.on_land && sw_outlook_hidden_share(&outlook, 30e3) == 0);
    CHECK(sw_outlook_hidden_share(&(sw_outlook){0}, 30e3) == 1);
    const sw_outlook opposite = sw_outlook_from(&tree, -10, 200); /* the island lies straight below */
    CHECK(sw_outlook_hidden_share(&opposite, SW_RAY_REACH) == 0);
}

static void a_straight_coast_hides_a_segment_of_the_circle(void) {
    const sw_shore_tree tree = island((position){0, 0}, RADIUS * M_PI_2); /* a hemisphere */
    const sw_outlook outlook = sw_outlook_from(&tree, 0, 90 + 15e3 / RADIUS / RADIANS);
    CHECK_NEAR(sw_outlook_hidden_share(&outlook, 30e3), 1.0 / 3 - sqrt(3) / 4 / M_PI, 1e-3);
}

static void the_effective_fetch_of_rays_is_that_of_their_table(void) {
    sw_random random = {2};
    double directions[SW_RAYS], distances[SW_RAYS];
    float rays[SW_RAYS], effective[360], upwind[360], expected[360];
    for (size_t i = 0; i < SW_RAYS; i++) {
        directions[i] = 360.0 * (double)i / SW_RAYS;
        distances[i] = rays[i] = (float)(sw_random_bits(&random) % (i < 50 ? 500000 : 20000));
    }
    sw_effective_fetch(directions, distances, SW_RAYS, expected);
    sw_fetch_of_rays(rays, SW_RAYS, effective, upwind);
    for (size_t degree = 0; degree < 360; degree++) {
        CHECK_NEAR(effective[degree], expected[degree], 0.004 * expected[degree]);
        CHECK_NEAR(upwind[degree], sw_upwind_distance(directions, distances, SW_RAYS, (double)degree), 0.1);
    }
}

static void an_absent_or_damaged_shoreline_is_named(void) {
    sw_shoreline shoreline;
    sw_error error;
    setenv("SHEARWATER_GSHHG", ".", 1);
    CHECK(sw_shoreline_read("hi", test_arena(), &shoreline, &error) == SW_FAILED);
    CHECK_CONTAINS(error.message, "apt-get install gmt-gshhg-low");
    test_mast("binned_GSHHS_i.nc", "", TEST_WIND, "");
    CHECK(sw_shoreline_read("hi", test_arena(), &shoreline, &error) == SW_FAILED);
    CHECK_CONTAINS(error.message, "binned_GSHHS_i.nc: it has no list");
    unsetenv("SHEARWATER_GSHHG");
}

TEST_MAIN(TEST(rays_follow_great_circles_anywhere), TEST(a_far_shore_has_a_distance_but_stops_no_ray),
          TEST(a_straight_coast_hides_a_segment_of_the_circle),
          TEST(the_effective_fetch_of_rays_is_that_of_their_table),
          TEST(an_absent_or_damaged_shoreline_is_named))
