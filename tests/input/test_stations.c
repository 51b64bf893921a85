/* Several stations or sensors in one table, and what tells them apart. */
#include "base/random.h"
#include "input/scan/track.h"
#include "support/same_text.h"
#include "support/sources.h"

#include <math.h>

#define HOURS "time:units = 'hours since 2020-01-01';"
#define SPEED "ws_10m:units = 'm/s';"

/* The same two stations, of which the second lacks the first hour and has a flagged value. */
static void every_layout_of_rows_gives_the_same_stations(void) {
    static const struct {
        const char *dimensions, *variables, *data;
    } cases[] = {
        {"row = 5;", "int time(row); float lat(row), lon(row), ws_10m(row); byte ws_10m_qc(row);",
         "time = 0, 1, 2, 1, 2; lat = 54, 54, 54, 54.01, 54.01; lon = 7, 7, 7, 7, 7; ws_10m = 1, 2, 3, 5, 6; "
         "ws_10m_qc = 0, 0, 0, 0, 1;"},
        {"row = 5; n = 2;",
         "int time(row); char station(row, n); short ws_10m(row); ws_10m:scale_factor = 0.5; byte "
         "ws_10m_qc(row);",
         "time = 0, 1, 1, 2, 2; station = 'a', 'a', 'b', 'b', 'a'; ws_10m = 2, 4, 10, 12, 6; ws_10m_qc = 0, "
         "0, 0, 1, 0;"},
        {"obs = 5; id = 2;",
         "int time(obs), size(id); size:sample_dimension = 'obs'; double ws_10m(obs); byte ws_10m_qc(obs);",
         "size = 3, 2; time = 0, 1, 2, 1, 2; ws_10m = 1, 2, 3, 5, 6; ws_10m_qc = 0, 0, 0, 0, 1;"},
        {"obs = 5; id = 2;",
         "int time(obs), which(obs); which:instance_dimension = 'id'; float lat(id), ws_10m(obs); byte "
         "ws_10m_qc(obs);",
         "lat = 54, 55; which = 1, 1, 0, 0, 0; time = 2, 1, 2, 1, 0; ws_10m = 6, 5, 3, 2, 1; ws_10m_qc = 1, "
         "0, 0, 0, 0;"},
        {"obs = 3; id = 2;", "int time(id, obs); float lat(id), ws_10m(id, obs); byte ws_10m_qc(id, obs);",
         "lat = 54, 55; time = 0, 1, 2, 1, 2, _; ws_10m = 1, 2, 3, 5, 6, _; ws_10m_qc = 0, 0, 0, 0, 1, _;"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_cdl("a.nc", "nc3",
                 "dimensions: %s variables: %s" HOURS SPEED
                 "ws_10m_qc:flag_values = 1b; ws_10m_qc:flag_meanings = 'bad'; data: %s",
                 cases[i].dimensions, cases[i].variables, cases[i].data);
        const test_source *both = test_open("a.nc");
        REQUIRE(CHECK_SERIES(both, SW_WIND_SPEED, 10, "1 2 3 missing 5 flagged"));
        CHECK_STRING(both->log, "");
        CHECK_STRING(both->source.site_names[1], i == 1 ? "b" : "test-2");
        if (i == 0)
            CHECK_NEAR(both->source.latitude[1], 54.01, 1e-5);
    }
}

static void a_column_of_heights_makes_a_profile(void) {
    test_cdl("a.nc", "nc3",
             "dimensions: row = 5; variables: int time(row); float height(row), ws(row);" HOURS
             "height:units = 'm'; ws:units = 'm/s'; data: time = 0, 0, 1, 1, 1; height = 80, 40, 80, 40, 40; "
             "ws = 8, 6, 9, 7, 1;");
    const test_source *lidar = test_open("a.nc");
    CHECK_SERIES(lidar, SW_WIND_SPEED, 40, "6 7");
    CHECK_SERIES(lidar, SW_WIND_SPEED, 80, "8 9");
    CHECK_CONTAINS(lidar->log, "repeat a station's instant: 1");
}

enum { FIXES = 600 };

/* Platforms `metres` apart, each swinging 200 m on its mooring and going north at `speed`. */
static size_t stations_among(size_t platforms, bool at_once, double metres, double speed) {
    double latitude[FIXES], longitude[FIXES], seconds[FIXES];
    uint32_t stations[FIXES];
    sw_random random = {platforms};
    for (size_t i = 0; i < FIXES; i++) {
        const size_t platform = at_once ? i % platforms : i * platforms / FIXES;
        seconds[i] = 600 * (double)(at_once ? i / platforms : i);
        const double swing = (double)(sw_random_bits(&random) % 200);
        latitude[i] = (swing + speed * seconds[i]) / 111195;
        longitude[i] = 7 + (double)platform * metres / 111195;
    }
    latitude[77] = longitude[77] = 0;
    const size_t count = sw_track_stations((sw_track){latitude, longitude, FIXES}, seconds, stations);
    for (size_t i = 0; i < FIXES && count == platforms; i++)
        CHECK(i == 77 || stations[i] == (at_once ? i % platforms : i * platforms / FIXES));
    return count;
}

static void positions_tell_stations_from_a_moving_platform(void) {
    CHECK(stations_among(1, false, 0, 0) == 1);
    CHECK(stations_among(3, true, 300000, 0) == 3);
    CHECK(stations_among(3, true, 1200, 0) == 3);
    CHECK(stations_among(3, false, 10000, 0) == 3);
    CHECK(stations_among(3, false, 500, 0) == 1); /* a buoy laid again */
    static const double speeds[] = {0.03, 0.2, 8};
    for (size_t i = 0; i < SW_LENGTH(speeds); i++)
        CHECK(stations_among(1, false, 0, speeds[i]) == 1);
    CHECK(stations_among(2, true, 300000, 8) == 0);
    test_mast("ship.nc", "", TEST_WIND "float lat(time), lon(time);",
              "lat = 54, 54.25, 54.5; lon = 7, 7, 7;");
    CHECK_CONTAINS(test_open("ship.nc")->log, "moving platform, which goes up to 28 km");
}

static void files_of_different_stations_are_not_one_site(void) {
    test_mast("a.nc", "n = 5;", TEST_WIND "char id(n); id:cf_role = 'timeseries_id';", "id = 'north';");
    test_mast("b.nc", "n = 5;", TEST_WIND "char id(n); id:cf_role = 'timeseries_id';", "id = 'south';");
    CHECK_CONTAINS(test_open("?.nc")->message, "different stations: their id is north and south");
    CHECK_CONTAINS(RUN("shearwater inspect --job a.nc b.nc").out, "name: \"b\"");
    sw_source_spec *spec = test_spec("?.nc");
    spec->latitude = spec->longitude = 50;
    CHECK(test_join(spec, NAN, false)->status == SW_OK);
    test_mast("a.nc", "", TEST_WIND "float lat, lon;", "lat = 54; lon = 7;");
    test_mast("b.nc", "", TEST_WIND "float lat, lon;", "lat = 54.01; lon = 7;");
    CHECK_CONTAINS(test_open("?.nc")->message, "at the same times 1.1 km apart");
}

TEST_MAIN(TEST(every_layout_of_rows_gives_the_same_stations), TEST(a_column_of_heights_makes_a_profile),
          TEST(positions_tell_stations_from_a_moving_platform),
          TEST(files_of_different_stations_are_not_one_site))
