/* `inspect`, and runs on stations, points and regions, with files made here. */
#include "support/sources.h"

#include <math.h>

static void mast(const char *path, double latitude, const char *variables, const char *data) {
    test_mast(path, "", sw_arena_format(test_arena(), "float lat, lon; %s", variables),
              sw_arena_format(test_arena(), "lat = %g; lon = 5; %s", latitude, data));
}

static void it_lists_what_a_file_holds_and_its_methods(void) {
    mast("a.nc", 54,
         TEST_WIND "float t2m(time), sst(time), salinity(time); t2m:units = 'degC'; sst:units = 'K';",
         "wind_speed_10m = 5, 6, 7; t2m = 8, 9, 10; sst = 282, 282, 282;");
    const test_output shown = RUN("shearwater inspect a.nc | tr -s ' '");
    CHECK_CONTAINS(shown.out, "a: 1 file, 1 site at (54, 5)");
    CHECK_CONTAINS(shown.out, "air_temperature t2m 2 degC 2020-01-01 00:00 2020-01-01 02:00 1 h 0");
    CHECK_CONTAINS(shown.out, "Not recognised salinity\n");
    CHECK_CONTAINS(shown.out, "stability: neutral, bulk, bulk_richardson, coare35, coare36, ecmwf, ncar\n");
    CHECK_CONTAINS(shown.out, "roughness: constant, charnock, smith\n");
}

static void its_job_runs_from_anywhere_with_a_source_for_each_site(void) {
    mast("north: #1 [a].nc", 55, TEST_WIND, "wind_speed_10m = 5, 6, 7;");
    mast("south_wind.nc", 54, TEST_WIND, "wind_speed_10m = 5, _, 7;");
    mast("south_waves.nc", 54.1, "float swh(time); swh:units = 'm';", "swh = 1, 1, 1;");
    CHECK_CONTAINS(RUN("mkdir elsewhere && shearwater inspect --job *.nc | tee elsewhere/job.yaml").out,
                   "- name: \"south_w\"");
    RUN("shearwater run elsewhere/job.yaml -o elsewhere/out.nc");
    const test_values used = test_variable("elsewhere/out.nc", "record_count");
    CHECK(used.count == 2 && used.at[0] == 3 && used.at[1] == 2);
}

static void unknown_heights_get_a_line_to_fill_in(void) {
    mast("a.nc", 54,
         "float wspd(time), atmp(time), wtmp(time); wspd:units = 'm/s'; atmp:units = 'C'; wtmp:units = 'C';",
         "wspd = 5, 6, 7; atmp = 8, 9, 10; wtmp = 9, 9, 9;");
    CHECK_CONTAINS(RUN("shearwater inspect a.nc").out,
                   "bulk, bulk_richardson, coare35, coare36, ecmwf, ncar (once the heights");
    RUN("shearwater inspect --job a.nc > job.yaml");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater run job.yaml -o out.nc").err, "height is 'METRES'");
    RUN("sed -e 's/METRES/4/' -e 's/#   air/  air/' -e 's/# - {name: default/- {name: default/' job.yaml > "
        "filled.yaml");
    RUN("shearwater run filled.yaml -o out.nc");
    CHECK(test_variable("out.nc", "record_count").count == 2);
}

static void it_helps_where_nothing_can_run(void) {
    mast("sea.nc", 54, "float sst(time), speed(time); sst:units = 'K';", "sst = 282, 282, 282;");
    const test_output shown = RUN("shearwater inspect sea.nc");
    CHECK_CONTAINS(shown.out, "sea_temperature");
    CHECK_CONTAINS(shown.out, "Not recognised  speed");
    CHECK_CONTAINS(shown.out, "no record of wind_speed");
    CHECK(!*RUN_STATUS(1, "shearwater inspect --job sea.nc").out);
    test_write("table.nc", "time,speed\n");
    const test_output both = RUN_STATUS(1, "shearwater inspect sea.nc table.nc");
    CHECK_CONTAINS(both.out, "sea_temperature");
    CHECK_CONTAINS(both.err, "table.nc: this is text");
    RUN_STATUS(2, "shearwater inspect");
}

static void hdf5_keeps_its_error_stack_to_itself(void) {
    mast("a.nc", 54, TEST_WIND, "");
    const test_output failed = RUN_STATUS(1, "head -c 3000 a.nc > cut.nc && shearwater run cut.nc -o out.nc");
    CHECK_CONTAINS(failed.err, "cut.nc: this netCDF-4 file is truncated");
    CHECK(!strstr(failed.err, "HDF5-DIAG"));
}

/* The neutral profile from 10 m to 100 m over a roughness length of 1 mm multiplies by ln 1e5 / ln 1e4. */
static void check_means(const char *source, const double *winds, size_t count) {
    test_write("job.yaml",
               "sources: [{name: s, files: [a.nc], %s}]\nheights: [100]\n"
               "recipes: [{stability: neutral, roughness: constant, z0: 0.001, profile: surface_layer}]\n",
               source);
    RUN("shearwater run job.yaml -o out.nc");
    const test_values means = test_variable("out.nc", "wind_speed_mean");
    REQUIRE(means.count == count);
    for (size_t i = 0; i < count; i++)
        CHECK_NEAR(means.at[i], 1.25 * winds[i], 1e-3);
}

static void stations_points_and_regions_run(void) {
    test_mast(
        "a.nc", "station = 2;",
        "float lat(station), lon(station), si10(time, station); si10:units = 'm/s'; string station(station);",
        "lat = 54, 55; lon = 6, 7; station = 'one', 'two'; si10 = 4, 8, 5, 9, 6, 10;");
    check_means("depth: 30", (const double[]){5, 9}, 2);
    CHECK_CONTAINS(RUN("ncdump -v site_name out.nc").out, "\"one\", \"two\"");
    test_mast("a.nc", "lat = 2; lon = 3;",
              "float lat(lat), lon(lon), si10(lat, lon, time); si10:units = 'm/s';",
              "lat = 55, 54; lon = 0, 1, 359; si10 = 1, 2, 3, 2, 3, 4, 3, 4, 5, 4, 5, 6, 5, 6, 7, 6, 7, 8;");
    check_means("points: [{name: p, latitude: 54.1, longitude: -0.9}, {name: q, latitude: 55, longitude: 1}]",
                (const double[]){7, 3}, 2);
    check_means("region: {south: 53, north: 56, west: -1, east: 0}", (const double[]){4, 2, 7, 5}, 4);
}

TEST_MAIN(TEST(it_lists_what_a_file_holds_and_its_methods),
          TEST(its_job_runs_from_anywhere_with_a_source_for_each_site),
          TEST(unknown_heights_get_a_line_to_fill_in), TEST(it_helps_where_nothing_can_run),
          TEST(hdf5_keeps_its_error_stack_to_itself), TEST(stations_points_and_regions_run))
