/* Sites, stations, grids, regions and points. */
#include "base/random.h"
#include "input/scan/geometry.h"
#include "support/same_text.h"
#include "support/sources.h"

#include <math.h>

static size_t items_in(const char *list) {
    size_t count = 1;
    for (; *list; list++)
        count += *list == ',';
    return count;
}

/* One hour of a grid. */
static void grid(const char *path, int hour, const char *latitudes, const char *longitudes,
                 const char *variables, const char *data) {
    test_cdl(path, "nc4",
             "dimensions: time = 1; lat = %zu; lon = %zu; variables: int time(time); time:units = 'hours "
             "since 2020-01-01';"
             "float lat(lat), lon(lon); %s data: time = %d; lat = %s; lon = %s; %s",
             items_in(latitudes), items_in(longitudes), variables, hour, latitudes, longitudes, data);
}

#define WIND "float si10(time, lat, lon); si10:units = 'm/s';"
#define SEA "float sst(time, lat, lon); sst:units = 'K';"

static sw_source_spec *with_region(const char *files, double south, double north, double west, double east) {
    sw_source_spec *spec = test_spec(files);
    spec->has_region = true;
    spec->south = south;
    spec->north = north;
    spec->west = west;
    spec->east = east;
    return spec;
}

static const test_source *at_point(const char *files, double latitude, double longitude) {
    sw_source_spec *spec = test_spec(files);
    spec->points = sw_arena_copy(test_arena(), &(sw_point){"here", latitude, longitude}, 1, sizeof(sw_point));
    spec->point_count = 1;
    return test_join(spec, NAN, false);
}

static void each_file_is_read_by_its_own_coordinates(void) {
    grid("a.nc", 0, "55, 54", "-2, -1, 0", WIND, "si10 = 1, 2, 3, 4, 5, 6;");
    grid("b.nc", 1, "54, 55", "0, 358, 359", "float si10(lon, time, lat); si10:units = 'm/s';",
         "si10 = 16, 13, 14, 11, 15, 12;");
    const test_source *both = test_open("b.nc a.nc");
    CHECK_SERIES(both, SW_WIND_SPEED, 10, "1 11 2 12 3 13 4 14 5 15 6 16");
    REQUIRE(both->source.is_grid && both->source.rows == 2);
    CHECK_STRING(both->source.row_axis.name, "lat");
    CHECK(both->source.latitude[3] == 54 && both->source.longitude[3] == -2);
}

static void grids_of_other_places_are_refused(void) {
    grid("a.nc", 0, "55, 54", "1, 2", WIND, "si10 = 1, 2, 3, 4;");
    grid("b.nc", 1, "55, 54", "2, 3", WIND, "si10 = 5, 6, 7, 8;");
    CHECK_CONTAINS(test_open("*.nc")->message, "a.nc and b.nc give the wind at different places");
    CHECK_SERIES(test_join(with_region("*.nc", 50, 60, 2, 2), NAN, false), SW_WIND_SPEED, 10, "2 5 4 7");
    grid("b.nc", 1, "55, 54", "1.1, 2.1", WIND, "");
    CHECK_CONTAINS(test_open("*.nc")->message, "different places");
}

static void a_coarser_grid_joins_by_the_nearest_cell(void) {
    grid("wind.nc", 0, "54.1, 54.4", "1, 1.2, 1.4, 2", WIND, "");
    grid("waves.nc", 0, "54.5, 54", "1, 1.5", "float swh(time, lat, lon); swh:units = 'm';",
         "swh = 1, 2, 3, 4;");
    CHECK_SERIES(test_open("*.nc"), SW_WAVE_HEIGHT, NAN, "3 3 4 unmatched 1 1 2 unmatched");
    grid("wind.nc", 0, "54.4", "1.4", WIND, "si10 = 1;");
    const test_source *cell = test_open("*.nc");
    CHECK_SERIES(cell, SW_WAVE_HEIGHT, NAN, "2");
    REQUIRE(!cell->source.is_grid && cell->source.site_names);
    CHECK_STRING(cell->source.site_names[0], "test");
    grid("wind.nc", 0, "10", "10", WIND, "si10 = 1;");
    CHECK_CONTAINS(test_refusal(test_open("*.nc"), SW_WAVE_HEIGHT, NAN),
                   "waves.nc: swh covers none of the places");
}

static void a_region_may_cross_the_seam(void) {
    grid("a.nc", 0, "10, 0", "0, 60, 120, 180, 240, 300", WIND,
         "si10 = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12;");
    const test_source *part = test_join(with_region("a.nc", -5, 5, -70, 60), NAN, false);
    CHECK_SERIES(part, SW_WIND_SPEED, 10, "12 7 8");
    REQUIRE(part->source.is_grid && part->source.columns == 3);
    CHECK(part->source.column_axis.values[0] == -60 && part->source.column_axis.values[2] == 60);
    grid("b.nc", 0, "10, 0", "-180, -90, 0, 90", WIND, "si10 = 1, 2, 3, 4, 5, 6, 7, 8;");
    part = test_join(with_region("b.nc", 0, 10, 80, -170), NAN, false);
    CHECK_SERIES(part, SW_WIND_SPEED, 10, "4 1 8 5");
    CHECK(part->source.column_axis.values[0] == 90 && part->source.column_axis.values[1] == 180);
    CHECK_CONTAINS(test_join(with_region("a.nc", 50, 60, 0, 10), NAN, false)->message,
                   "which span latitudes 0 to 10");
    CHECK_SERIES(at_point("a.nc", 1, -20), SW_WIND_SPEED, 10, "7");
}

static void a_point_goes_to_the_nearest_sea_cell(void) {
    grid("a.nc", 0, "1, 0", "0, 1, 2", WIND SEA, "si10 = 1, 2, 3, 4, 5, 6; sst = 280, _, _, 281, _, _;");
    const test_source *coast = at_point("a.nc", 0, 1);
    CHECK_SERIES(coast, SW_WIND_SPEED, 10, "4");
    REQUIRE(coast->source.site_distances);
    CHECK_NEAR(coast->source.site_distances[0], 111195, 1); /* a degree of the equator */
    CHECK_CONTAINS(coast->log, "the farthest is here, by 111.2 km");
    CHECK_SERIES(at_point("a.nc", 1.4, -0.4), SW_WIND_SPEED, 10, "1");
    CHECK_CONTAINS(at_point("a.nc", 1.6, 0)->message,
                   "the point here (latitude 1.6, longitude 0) is outside the grid");
    CHECK_CONTAINS(at_point("a.nc", 0, 181)->message, "outside the grid");
}

static void a_land_mask_hides_the_sea_temperature(void) {
    static const char *const masks[][2] = {{"float lsm(time, lat, lon);", "lsm = 0.4, 0.6;"},
                                           {"float XLAND(time, lat, lon);", "XLAND = 2, 1;"},
                                           {"byte LANDMASK(lat, lon);", "LANDMASK = 0, 1;"}};
    grid("a.nc", 0, "1", "0, 1", WIND "float skt(time, lat, lon); skt:units = 'K';",
         "si10 = 1, 2; skt = 280, 290;");
    CHECK_CONTAINS(test_open("a.nc")->log, "even over land");
    for (size_t i = 0; i < SW_LENGTH(masks); i++) {
        grid("mask.nc", -99, "1", "0, 1", masks[i][0], masks[i][1]);
        CHECK_SERIES(test_open("*.nc"), SW_SEA_TEMPERATURE, NAN, "280 missing");
        CHECK_SERIES(at_point("*.nc", 1, 1), SW_WIND_SPEED, 10, "1");
    }
}

static void stations_are_sites(void) {
    const char *common =
        "float lat(station), lon(station); char name(station, text); name:cf_role = 'timeseries_id';";
    test_mast("a.nc", "station = 2; text = 5;",
              sw_arena_format(test_arena(), "%s float si10(station, time); si10:units = 'm/s';", common),
              "lat = 54, 55; lon = 6, 7; name = 'one', 'two'; si10 = 1, 2, 3, 4, 5, 6;");
    test_mast(
        "b.nc", "station = 3; text = 5;",
        sw_arena_format(test_arena(), "%s float swh(time, station); swh:units = 'm';", common),
        "lat = 55, 0, 54; lon = 7, 0, 6; name = 'two', 'other', 'one'; swh = 4, 9, 1, 5, 9, 2, 6, 9, 3;");
    const test_source *stations = test_open("*.nc");
    CHECK_SERIES(stations, SW_WIND_SPEED, 10, "1 2 3 4 5 6");
    CHECK_SERIES(stations, SW_WAVE_HEIGHT, NAN, "1 2 3 4 5 6");
    REQUIRE(!stations->source.is_grid && stations->source.columns == 2);
    CHECK_STRING(stations->source.site_names[1], "two");
    CHECK(stations->source.latitude[1] == 55);
    CHECK_SERIES(test_join(with_region("*.nc", 54.5, 56, 0, 10), NAN, false), SW_WIND_SPEED, 10, "4 5 6");
}

static void two_masts_are_not_one_source(void) {
    grid("a.nc", 0, "54", "6", WIND, "si10 = 1;");
    grid("b.nc", 1, "54.001", "6", WIND, "si10 = 2;");
    CHECK_SERIES(test_open("*.nc"), SW_WIND_SPEED, 10, "1 2");
    grid("b.nc", 1, "55", "6", WIND, "si10 = 2;");
    CHECK_CONTAINS(test_open("*.nc")->message,
                   "a.nc and b.nc are different sites, 111.2 km apart. List each as a source");
    CHECK_CONTAINS(at_point("a.nc", 54, 6)->message, "`points` is for a grid");
}

/* A wind of 10 m/s along x. */
static const test_source *projected(const char *variables, const char *data) {
    test_cdl("a.nc", "nc4",
             "dimensions: time = 1; y = 2; x = 2; variables: int time(time); time:units = 'hours since "
             "2020-01-01';"
             "float U10(time, y, x), V10(time, y, x); U10:units = 'm/s'; V10:units = 'm/s'; %s"
             "data: time = 0; U10 = 10, 10, 10, 10; V10 = 0, 0, 0, _; %s",
             variables, data);
    return test_open("a.nc");
}

static void grid_winds_are_turned_to_north(void) {
    const test_source *wrf = projected(":MAP_PROJ = 1; float COSALPHA(time, y, x), SINALPHA(time, y, x);",
                                       "COSALPHA = 1, 0.8, 0.6, 1; SINALPHA = 0, 0.6, -0.8, 0;");
    CHECK_SERIES(wrf, SW_EASTWARD_WIND, 10, "10 8 6 missing");
    CHECK_SERIES(wrf, SW_NORTHWARD_WIND, 10, "0 6 -8 missing");
    CHECK(!wrf->source.direction_unknown);
    /* At the equator, a grid whose x axis runs 3 north for each 4 east. */
    const char *coordinates = "lat = 0, 0.003, 0.004, 0.007; lon = 0, 0.004, -0.003, 0.001;";
    const char *along = "U10:standard_name = 'x_wind'; V10:standard_name = 'y_wind';";
    const test_source *tilted =
        projected(sw_arena_format(test_arena(), "%s double lat(y, x), lon(y, x);", along), coordinates);
    CHECK_SERIES(tilted, SW_EASTWARD_WIND, 10, "8 8 8 missing");
    CHECK_SERIES(tilted, SW_NORTHWARD_WIND, 10, "6 6 6 missing");
    CHECK_SERIES(at_point("a.nc", 0.003, 0.0035), SW_EASTWARD_WIND, 10, "8");
    CHECK_SERIES(projected("U10:standard_name = 'eastward_wind'; V10:standard_name = 'northward_wind'; "
                           "double lat(y, x), lon(y, x);",
                           coordinates),
                 SW_EASTWARD_WIND, 10, "10 10 10 10");
    const test_source *lost = projected(along, "");
    CHECK(lost->status == SW_OK && lost->source.direction_unknown);
    CHECK_CONTAINS(lost->log, "no results by direction");
}

static void the_search_finds_what_looking_everywhere_does(void) {
    enum { ROWS = 37, COLUMNS = 53 };
    double latitudes[ROWS * COLUMNS], longitudes[ROWS * COLUMNS];
    for (size_t row = 0, cell = 0; row < ROWS; row++) /* polar stereographic, across the date line */
        for (size_t column = 0; column < COLUMNS; column++, cell++) {
            const double x = 0.004 * ((double)column - 20), y = 0.004 * (double)row - 0.3;
            latitudes[cell] = 90 - 2 * atan(hypot(x, y)) * 180 / M_PI;
            longitudes[cell] = remainder(175 + atan2(x, -y) * 180 / M_PI, 360);
        }
    const sw_geometry polar = {.summary.kind = SW_GRID,
                               .rows = ROWS,
                               .columns = COLUMNS,
                               .latitude = {latitudes, COLUMNS, 1},
                               .longitude = {longitudes, COLUMNS, 1}};
    sw_random random = {1};
    for (int i = 0; i < 200; i++) {
        const size_t near = (1 + sw_random_bits(&random) % (ROWS - 2)) * COLUMNS + 1 +
                            sw_random_bits(&random) % (COLUMNS - 2);
        const double latitude = latitudes[near] + sw_random_uniform(&random, -0.3, 0.3);
        const double longitude = longitudes[near] + sw_random_uniform(&random, -0.3, 0.3);
        size_t best = 0;
        for (size_t cell = 0; cell < SW_LENGTH(latitudes); cell++)
            if (sw_cell_distance(&polar, cell, latitude, longitude) <
                sw_cell_distance(&polar, best, latitude, longitude))
                best = cell;
        CHECK(sw_nearest_cell(&polar, latitude, longitude, i % 2 ? SW_NO_CELL : (uint32_t)i) == best);
        CHECK_NEAR(sw_grid_angle(&polar, near), -remainder(longitudes[near] - 175, 360) * M_PI / 180, 1e-4);
    }
}

TEST_MAIN(TEST(each_file_is_read_by_its_own_coordinates), TEST(grids_of_other_places_are_refused),
          TEST(a_coarser_grid_joins_by_the_nearest_cell), TEST(a_region_may_cross_the_seam),
          TEST(a_point_goes_to_the_nearest_sea_cell), TEST(a_land_mask_hides_the_sea_temperature),
          TEST(stations_are_sites), TEST(two_masts_are_not_one_source), TEST(grid_winds_are_turned_to_north),
          TEST(the_search_finds_what_looking_everywhere_does))
