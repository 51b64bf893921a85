/* GRIB that ecCodes writes, read back against ecCodes' own values and against closed forms. */
#include "base/earth.h"
#include "base/random.h"
#include "input/format/grib/unpack.h"
#include "support/grib_file.h"
#include "support/results.h"
#include "support/sources.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define ERA5 "regular_ll_sfc_grib1"
#define EDITION_2 "regular_ll_sfc_grib2"
#define DATE "dataDate=20200101 dataTime=0 "
/* Degrees, from the north-west. */
#define BOX(columns, rows, north, south, west, east, step)                                                   \
    DATE "Ni=" #columns " Nj=" #rows " latitudeOfFirstGridPointInDegrees=" #north                            \
         " latitudeOfLastGridPointInDegrees=" #south " longitudeOfFirstGridPointInDegrees=" #west            \
         " longitudeOfLastGridPointInDegrees=" #east " iDirectionIncrementInDegrees=" #step                  \
         " jDirectionIncrementInDegrees=" #step " bitsPerValue=16 "
#define POINT BOX(1, 1, 54., 54., 6., 6., 1.)

static const char *const samples[] = {ERA5, EDITION_2};

static const char *text(const char *format, int number) {
    return sw_arena_format(test_arena(), format, number);
}

static void add_wind(const char *path, codes_handle *handle, const char *keys, double east) {
    test_grib_set(handle, keys);
    test_grib_add(path, handle, "paramId=165", east);
    test_grib_add(path, handle, "paramId=166", 1);
}

static bool is_same(float value, double expected) {
    return expected == TEST_GRIB_ABSENT ? isnan(value) : value == (float)expected;
}

/* Unpacks the whole of the handle's message by offset, and then stretches of it in any order. */
static void check_unpacking(codes_handle *handle, size_t points, sw_random *random, const char *label) {
    CHECK(codes_write_message(handle, "one.grib", "w") == 0);
    const double *expected = test_grib_decoded(handle, points);
    sw_space space = {0};
    sw_grib_input input = {.descriptor = open("one.grib", O_RDONLY), .space = &space};
    input.file_bytes = (size_t)lseek(input.descriptor, 0, SEEK_END);
    sw_grib_field field = {0};
    sw_grib_packing packing;
    sw_error error = {0};
    bool same = !sw_grib_field_next(&input, &field, &error) &&
                !sw_grib_packing_read(&input, &field, points, &packing, &error) && packing.simple;
    for (int trial = 0; trial < 8 && same; trial++) {
        const size_t first = trial == 3 ? 0 : sw_random_bits(random) % points;
        const size_t count = trial == 3 ? points : 1 + sw_random_bits(random) % SW_MIN(points - first, 999);
        float *values = malloc(count * sizeof *values);
        same = !sw_grib_unpack(&input, &packing, first, count, 1, values, &error);
        for (size_t i = 0; i < count && same; i++)
            same = is_same(values[i], expected[first + i]);
        free(values);
    }
    same = same && !sw_grib_field_next(&input, &field, &error) && field.message.length == 0;
    test_check(same, __FILE__, __LINE__, "%s differs from ecCodes. %s", label, error.message);
    close(input.descriptor);
    sw_space_free(&space);
}

typedef enum { NO_BITMAP, SCATTERED, IN_RUNS, ALL_ABSENT } bitmap;

static double *weather(sw_random *random, size_t count, double mean, double range, bitmap kind) {
    double *values = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = sw_random_bits(random);
        const bool absent = kind == SCATTERED ? bits % 3 == 0
                            : kind == IN_RUNS ? i / 53 % 2
                                              : kind == ALL_ABSENT;
        values[i] = absent ? TEST_GRIB_ABSENT : mean + range * ((double)(bits >> 11) * 0x1p-53 - 0.5);
    }
    return values;
}

static void every_width_and_bitmap_unpacks_as_in_eccodes(void) {
    enum { POINTS = 37 * 11 };
    sw_random random = {1};
    for (size_t edition = 0; edition < 2; edition++) {
        codes_handle *handle = test_grib_make(samples[edition], BOX(37, 11, 60., 50., 0., 36., 1.));
        for (int bits = 0; bits <= 32; bits++)
            for (bitmap kind = NO_BITMAP; kind <= (bits == 16 ? ALL_ABSENT : IN_RUNS); kind++) {
                const int decimal = (int[]){0, 2, 0, -1}[(bits / 8 + bits + (int)kind) % 4];
                const char *keys =
                    sw_arena_format(test_arena(), "bitmapPresent=%d decimalScaleFactor=%d bitsPerValue=%d",
                                    kind != NO_BITMAP, decimal, bits ? bits : 16);
                test_grib_set(handle, keys);
                test_grib_fill(handle, weather(&random, POINTS, bits % 2 ? -3.3 : 285.1, bits ? 40 : 0, kind),
                               POINTS);
                long written = -1;
                codes_get_long(handle, "bitsPerValue", &written);
                test_check(written == bits || decimal || kind == ALL_ABSENT, __FILE__, __LINE__,
                           "%s gave %ld bits", keys, written);
                check_unpacking(handle, POINTS, &random,
                                sw_arena_format(test_arena(), "%s %s", samples[edition], keys));
            }
        codes_handle_delete(handle);
    }
}

/* GRIB 1's length has 24 bits. From 8 MiB it has the bit set that, from 16 MiB, marks ECMWF's own count. */
static void large_messages_unpack_as_in_eccodes(void) {
    sw_random random = {2};
    const char *const grids[] = {BOX(2101, 1001, 50., 0., 0., 105., 0.05),
                                 BOX(4201, 1001, 50., 0., 0., 210., 0.05)};
    for (size_t i = 0; i < 2; i++) {
        const size_t points = (2101 + 2100 * i) * 1001;
        codes_handle *handle = test_grib_make(ERA5, grids[i]);
        test_grib_set(handle, "bitsPerValue=32");
        test_grib_fill(handle, weather(&random, points, 5, 20, NO_BITMAP), points);
        check_unpacking(handle, points, &random, grids[i]);
        codes_handle_delete(handle);
    }
}

/* Several bands of rows and chunks of times, messages out of order, and packings that only ecCodes reads. */
static void a_source_holds_the_values_of_eccodes_in_any_packing(void) {
    enum { POINTS = 150 * 83, TIMES = 19 };
    static const char *const packings[] = {"grid_ccsds", "grid_complex_spatial_differencing", "grid_simple"};
    sw_random random = {3};
    const double *expected[2][TIMES];
    codes_handle *first = test_grib_make(ERA5, BOX(150, 83, 60., 19., 0., 74.5, 0.5)),
                 *second = test_grib_make(EDITION_2, BOX(150, 83, 60., 19., 0., 74.5, 0.5) "paramId=165");
    for (int i = 0; i < TIMES; i++) {
        const int hour = i * 7 % TIMES;
        test_grib_add("a.grib", first, text("paramId=166 bitmapPresent=0 hour=%d", hour), 1);
        test_grib_set(first, "paramId=34 bitmapPresent=1 bitsPerValue=16");
        test_grib_fill(first, weather(&random, POINTS, 285, 10, i % 2 ? IN_RUNS : SCATTERED), POINTS);
        test_grib_set(second,
                      sw_arena_format(test_arena(), "hour=%d packingType=%s", hour, packings[SW_MIN(i, 2)]));
        test_grib_fill(second, weather(&random, POINTS, 0, 30, NO_BITMAP), POINTS);
        test_grib_append("a.grib", first);
        test_grib_append("a.grib", second);
        expected[0][hour] = test_grib_decoded(first, POINTS);
        expected[1][hour] = test_grib_decoded(second, POINTS);
    }
    codes_handle_delete(first);
    codes_handle_delete(second);
    const test_source *opened = test_open("a.grib");
    const char *message;
    const float *values[] = {test_load(opened, SW_SEA_TEMPERATURE, NAN, &message),
                             test_load(opened, SW_EASTWARD_WIND, 10, &message)};
    REQUIRE(values[0] && values[1] && opened->source.time_count == TIMES);
    size_t wrong = 0;
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < (size_t)POINTS * TIMES; i++)
            wrong += !is_same(values[k][i], expected[k][i % TIMES][i / TIMES]);
    CHECK(wrong == 0);
}

/* The value at each point is its own position, in the order of WMO's flag table 3.4. */
static void write_scanned(const char *sample, int mode) {
    enum { ALONG_X = 4, ALONG_Y = 3 };
    const bool westward = mode & 128, northward = mode & 64, by_meridian = mode & 32;
    codes_handle *handle = test_grib_make(sample, BOX(4, 3, 52., 50., -1., 2., 1.) "paramId=165");
    test_grib_set(
        handle, sw_arena_format(test_arena(),
                                "scanningMode=%d latitudeOfFirstGridPointInDegrees=%d. "
                                "latitudeOfLastGridPointInDegrees=%d. longitudeOfFirstGridPointInDegrees=%d. "
                                "longitudeOfLastGridPointInDegrees=%d.",
                                mode, northward ? 50 : 52, northward ? 52 : 50, westward ? 2 : -1,
                                westward ? -1 : 2));
    double values[ALONG_X * ALONG_Y];
    const int length = by_meridian ? ALONG_Y : ALONG_X;
    for (int i = 0; i < ALONG_X * ALONG_Y; i++) {
        const int line = i / length, along = mode & 16 && line % 2 ? length - 1 - i % length : i % length;
        const int x = by_meridian ? line : along, y = by_meridian ? along : line;
        values[i] = 10 * (northward ? y : 2 - y) + (westward ? 2 - x : x - 1);
    }
    test_grib_fill(handle, values, SW_LENGTH(values));
    CHECK(codes_write_message(handle, "a.grib", "w") == 0);
    test_grib_add("a.grib", handle, "paramId=166", 1);
    codes_handle_delete(handle);
}

static void every_scanning_order_puts_values_at_their_places(void) {
    for (size_t edition = 0; edition < 2; edition++)
        for (int mode = 0; mode < 256; mode += edition ? 16 : 32) {
            write_scanned(samples[edition], mode);
            const test_source *opened = test_open("a.grib");
            const char *message;
            const float *values = test_load(opened, SW_EASTWARD_WIND, 10, &message);
            bool same = values && opened->source.rows * opened->source.columns == 12;
            for (size_t i = 0; i < 12 && same; i++)
                same = values[i] ==
                       10 * (opened->source.latitude[i] - 50) + remainder(opened->source.longitude[i], 360);
            test_check(same, __FILE__, __LINE__, "edition %zu, mode %d. %s", edition + 1, mode, message);
        }
}

static double bearing(double latitude, double longitude, double to_latitude, double to_longitude) {
    const double from = latitude * SW_RADIANS, to = to_latitude * SW_RADIANS,
                 turn = (to_longitude - longitude) * SW_RADIANS;
    return atan2(sin(turn) * cos(to), cos(from) * sin(to) - sin(from) * cos(to) * cos(turn));
}

/* The eastward part of a wind of 10 m/s along the grid's y axis, at each place. */
static const float *along_y(const char *sample, const char *keys, const test_source **opened) {
    codes_handle *handle = test_grib_make(sample, keys);
    unlink("a.grib");
    test_grib_add("a.grib", handle, "paramId=165", 0);
    test_grib_add("a.grib", handle, "paramId=166", 10);
    codes_handle_delete(handle);
    *opened = test_open("a.grib");
    const char *message;
    return test_load(*opened, SW_EASTWARD_WIND, 10, &message);
}

#define ROTATED                                                                                              \
    BOX(5, 4, 3., 0., -2., 2., 1.)                                                                           \
    "latitudeOfSouthernPoleInDegrees=-30. longitudeOfSouthernPoleInDegrees=10. "
#define LAMBERT                                                                                              \
    DATE "gridType=lambert Nx=5 Ny=4 numberOfDataPoints=20 latitudeOfFirstGridPointInDegrees=50. "           \
         "longitudeOfFirstGridPointInDegrees=20. LoVInDegrees=350. LaDInDegrees=33. Latin1InDegrees=33. "    \
         "Latin2InDegrees=45. DxInMetres=90000. DyInMetres=90000. scanningMode=64 "

static void winds_are_turned_to_north_by_their_flag(void) {
    const test_source *opened;
    const float *east = along_y("rotated_ll_sfc_grib1", ROTATED "uvRelativeToGrid=1", &opened);
    REQUIRE(east);
    for (size_t i = 0; i < 20; i++) /* the y axis points to the grid's north pole */
        CHECK_NEAR(east[i],
                   10 * sin(bearing(opened->source.latitude[i], opened->source.longitude[i], 30, 190)), 1e-3);
    CHECK_NEAR(opened->source.latitude[17], 60, 1e-5);
    CHECK_NEAR(opened->source.longitude[17], 10, 1e-5);
    east = along_y("rotated_ll_sfc_grib1", ROTATED "uvRelativeToGrid=0", &opened);
    CHECK(east && east[0] == 0 && !*opened->log);

    east = along_y(EDITION_2, LAMBERT "uvRelativeToGrid=1", &opened);
    REQUIRE(east);
    for (size_t i = 0; i < 20; i++) /* Snyder's (1987) worked example has this cone for 33 and 45 degrees */
        CHECK_NEAR(east[i], 10 * sin(0.6304777 * (opened->source.longitude[i] + 10) * SW_RADIANS), 1e-4);
    const sw_source *source = &opened->source;
    CHECK_NEAR(east[0], 10 * sin(bearing(50, 20, source->latitude[5], source->longitude[5])), 0.03);
    CHECK(!along_y(EDITION_2, LAMBERT "scanningMode=0", &opened));
    CHECK_CONTAINS(opened->message, "lambert grid has the scanning mode 0");
}

static void points_on_a_reduced_grid_are_the_nearest_of_eccodes(void) {
    enum { POINTS = 6114, SITES = 60 };
    sw_random random = {4};
    codes_handle *handle =
        test_grib_make("reduced_gg_pl_32_grib1", DATE "typeOfLevel=surface paramId=165 bitsPerValue=16");
    test_grib_fill(handle, weather(&random, POINTS, 0, 30, NO_BITMAP), POINTS);
    test_grib_append("a.grib", handle);
    static double latitudes[POINTS], longitudes[POINTS], values[POINTS];
    CHECK(codes_grib_get_data(handle, latitudes, longitudes, values) == 0);
    test_grib_add("a.grib", handle, "paramId=166", 1);
    codes_handle_delete(handle);
    sw_point points[SITES];
    for (size_t i = 0; i < SITES; i++)
        points[i] = (sw_point){"p", (double)(sw_random_bits(&random) % 17000) / 100 - 85,
                               i < 9 ? -0.4 * (double)i : (double)(sw_random_bits(&random) % 36000) / 100};
    sw_source_spec *spec = test_spec("a.grib");
    spec->points = points;
    spec->point_count = SITES;
    const test_source *opened = test_join(spec, NAN, false);
    const char *message;
    const float *east = test_load(opened, SW_EASTWARD_WIND, 10, &message);
    REQUIRE(east);
    for (size_t i = 0; i < SITES; i++) {
        size_t best = 0;
        double most = -1;
        for (size_t k = 0; k < POINTS; k++) {
            const double a = points[i].latitude * SW_RADIANS, b = latitudes[k] * SW_RADIANS;
            const double cosine =
                sin(a) * sin(b) + cos(a) * cos(b) * cos((points[i].longitude - longitudes[k]) * SW_RADIANS);
            best = cosine > most ? k : best;
            most = fmax(most, cosine);
        }
        CHECK(east[i] == (float)values[best]);
        CHECK_NEAR(opened->source.longitude[i], longitudes[best], 1e-6);
    }
    const sw_source *atlas = &test_open("a.grib")->source;
    CHECK(atlas->is_grid && atlas->rows == 64 && atlas->columns == 128);
}

static void times_are_validities_and_sums_become_means(void) {
    for (size_t edition = 0; edition < 2; edition++) {
        codes_handle *handle = test_grib_make(samples[edition], POINT "dataDate=20201231 dataTime=1800");
        const char *path = text("%d.grib", (int)edition);
        for (int step = 6; step <= 8; step++)
            add_wind(path, handle, text("step=%d", step), step);
        test_grib_add(path, handle, "stepType=accum paramId=146 stepRange=0-0", 0);
        test_grib_add(path, handle, "stepRange=0-6", -6 * 3600 * 16);
        test_grib_add(path, handle, "stepRange=6-7", -3600 * 32);
        test_grib_add(path, handle, "dataDate=20210101 dataTime=0 stepRange=0-2", 7200 * 8);
        codes_handle_delete(handle);
        const test_source *opened = test_open(path);
        CHECK_CONTAINS(test_times(opened), "2021-01-01T00:00:00 2021-01-01T01:00:00 2021-01-01T02:00:00");
        CHECK_SERIES(opened, SW_EASTWARD_WIND, 10, "6 7 8");
        CHECK_SERIES(opened, SW_HEAT_FLUX, NAN, "16 32 -8");
    }
    codes_handle *handle = test_grib_make(EDITION_2, POINT "indicatorOfUnitOfTimeRange=0");
    for (int minutes = 0; minutes <= 30; minutes += 15)
        add_wind("quarters.grib", handle, text("forecastTime=%d", minutes), 1);
    codes_handle_delete(handle);
    CHECK_CONTAINS(test_times(test_open("quarters.grib")),
                   "T00:00:00 2020-01-01T00:15:00 2020-01-01T00:30:00");
    handle = test_grib_make(ERA5, POINT "timeRangeIndicator=10");
    for (int hours = 255; hours <= 257; hours++)
        add_wind("long.grib", handle, text("step=%d", hours), 1);
    codes_handle_delete(handle);
    CHECK_CONTAINS(test_times(test_open("long.grib")), "11T15:00:00 2020-01-11T16:00:00 2020-01-11T17:00:00");
}

static void a_heat_flux_has_its_centres_sign(void) {
    codes_handle *handle = test_grib_make(EDITION_2, POINT);
    add_wind("wind.grib", handle, "", 5);
    test_grib_add("ncep.grib", handle, "centre=7 typeOfLevel=surface parameterCategory=0 parameterNumber=11",
                  40);
    test_grib_add("other.grib", handle, "centre=78", 40);
    codes_handle_delete(handle);
    CHECK_SERIES(test_open("wind.grib ncep.grib"), SW_HEAT_FLUX, NAN, "40");
    CHECK_CONTAINS(test_refusal(test_open("wind.grib other.grib"), SW_HEAT_FLUX, NAN), "no such channel");
}

static void repeats_follow_the_stated_rule(void) {
    codes_handle *handle = test_grib_make(ERA5, POINT);
    add_wind("a.grib", handle, "expver=0001 hour=0 step=1", 11);
    add_wind("a.grib", handle, "hour=1 step=0", 1); /* the analysis, before the forecast */
    add_wind("a.grib", handle, "hour=1", 21);
    add_wind("a.grib", handle, "expver=0005 hour=2", 12);
    add_wind("a.grib", handle, "hour=3", 13);
    add_wind("a.grib", handle, "expver=0001 hour=2", 2);
    add_wind("b.grib", handle, "hour=3", 3); /* final data, though its file begins later */
    add_wind("b.grib", handle, "expver=0005 hour=4", 4);
    codes_handle_delete(handle);
    const test_source *opened = test_open("*.grib");
    CHECK_SERIES(opened, SW_EASTWARD_WIND, 10, "1 2 3 4");
    CHECK_CONTAINS(opened->log, "4 records of u10 repeat an instant");
}

static void members_levels_and_spreads_are_never_taken_for_the_wind(void) {
    codes_handle *handle = test_grib_make(ERA5, POINT);
    add_wind("members.grib", handle, "number=0", 1);
    add_wind("members.grib", handle, "number=1", 2);
    add_wind("spread.grib", handle, "number=0 marsType=es", 2);
    codes_handle_delete(handle);
    CHECK_CONTAINS(test_open("members.grib")->message, "u10: it has several members of an ensemble");
    CHECK_CONTAINS(test_open("spread.grib")->message, "no record of wind_speed");

    handle = test_grib_make(EDITION_2, POINT);
    test_grib_add("aloft.grib", handle, "paramId=131 typeOfLevel=isobaricInhPa level=1000", 9);
    test_grib_add("aloft.grib", handle, "paramId=132", 9);
    CHECK_CONTAINS(test_open("aloft.grib")->message, "its levels are of the type isobaricInhPa");
    test_grib_add("aloft.grib", handle, "typeOfLevel=heightAboveGround level=80", 7);
    test_grib_add("aloft.grib", handle, "parameterNumber=2", 8);
    test_grib_add("aloft.grib", handle, "level=150", 10);
    codes_handle_delete(handle);
    const test_source *opened = test_open("aloft.grib");
    CHECK_SERIES(opened, SW_NORTHWARD_WIND, 80, "7");
    CHECK_SERIES(opened, SW_EASTWARD_WIND, 80, "8");
    CHECK_SERIES(opened, SW_EASTWARD_WIND, 150, "10");
    CHECK(opened->source.channel_count == 3);
}

static void put(FILE *file, codes_handle *handle, const char *from_key, const char *to_key) {
    const void *bytes;
    size_t length;
    long from = 0, to = 0;
    codes_get_message(handle, &bytes, &length);
    CHECK((!from_key || !codes_get_long(handle, from_key, &from)) && !codes_get_long(handle, to_key, &to));
    fwrite((const char *)bytes + from, 1, (size_t)(to - from), file);
}

/* As NCEP writes a wind: the second field has no grid of its own, and refers to the first's bitmap. */
static void a_message_may_hold_several_fields(void) {
    for (int complex = 0; complex < 2; complex++) {
        codes_handle *handle =
            test_grib_make(EDITION_2, BOX(2, 2, 55., 54., 6., 7., 1.) "paramId=165 bitmapPresent=1");
        test_grib_fill(handle, (double[]){1, TEST_GRIB_ABSENT, 3, 4}, 4);
        test_grib_set(handle, complex ? "packingType=grid_ccsds" : "");
        FILE *file = fopen("a.grib", "wb");
        fputs("\r\r\nYUXA10 KWBC 010000\r\r\n", file);
        const long start = ftell(file);
        put(file, handle, NULL, "offsetSection8");
        test_grib_set(handle, "paramId=166");
        test_grib_fill(handle, (double[]){5, TEST_GRIB_ABSENT, 7, 8}, 4);
        put(file, handle, "offsetSection4", "offsetSection6");
        fwrite("\0\0\0\6\6\376", 1, 6, file);
        put(file, handle, "offsetSection7", "offsetSection8");
        fputs("7777", file);
        const long length = ftell(file) - start;
        fseek(file, start + 14, SEEK_SET);
        fwrite((uint8_t[]){(uint8_t)(length >> 8), (uint8_t)length}, 1, 2, file);
        fclose(file);
        codes_handle_delete(handle);
        const test_source *opened = test_open("a.grib");
        CHECK_SERIES(opened, SW_EASTWARD_WIND, 10, "1 missing 3 4");
        CHECK_SERIES(opened, SW_NORTHWARD_WIND, 10, "5 missing 7 8");
    }
}

static void grib_and_netcdf_make_one_source(void) {
    codes_handle *handle = test_grib_make(ERA5, BOX(2, 1, 54., 54., -1., 0., 1.));
    add_wind("a.nc", handle, "", 3); /* the content decides, not the name */
    codes_handle_delete(handle);
    test_cdl("b.nc", "nc3",
             "dimensions: time = 1, lat = 1, lon = 2; variables: int time(time); time:units = 'hours since "
             "2020-01-01'; float lat(lat), lon(lon), u10(time, lat, lon), v10(time, lat, lon); u10:units = "
             "'m/s'; v10:units = 'm/s'; data: time = 1; lat = 54; lon = 0, 359; u10 = 5, 4; v10 = 1, 1;");
    CHECK_SERIES(test_open("*.nc"), SW_EASTWARD_WIND, 10, "3 4 3 5");
}

/* A copy of good.grib with one byte changed. */
static const test_source *with_byte(long offset, int value, bool skip_bad) {
    RUN("cp good.grib bad.grib");
    FILE *file = fopen("bad.grib", "r+b");
    fseek(file, offset, SEEK_SET);
    fputc(value, file);
    fclose(file);
    return test_join(test_spec(skip_bad ? "good.grib bad.grib" : "bad.grib"), NAN, skip_bad);
}

static void damage_is_named_with_its_offset(void) {
    sw_random random = {5};
    codes_handle *handle =
        test_grib_make(ERA5, BOX(8, 4, 55., 52., 0., 7., 1.) "paramId=165 bitmapPresent=1");
    test_grib_fill(handle, weather(&random, 32, 5, 4, NO_BITMAP), 32);
    test_grib_append("good.grib", handle);
    test_grib_set(handle, "paramId=166");
    test_grib_append("good.grib", handle);
    long length, bitmap_at;
    codes_get_long(handle, "totalLength", &length);
    codes_get_long(handle, "offsetBeforeBitmap", &bitmap_at);
    codes_handle_delete(handle);
    const char *second = text("bad.grib: the GRIB message at byte %d is ", (int)length);
    for (long kept = length + 1; kept < 2 * length; kept += kept < length + 9 ? 2 : 41) {
        RUN("head -c %ld good.grib > bad.grib", kept);
        CHECK_CONTAINS(test_open("bad.grib")->message, sw_arena_format(test_arena(), "%struncated", second));
    }
    const long offsets[] = {0, 6, 10, 21, length - 1}; /* "GRIB", two lengths, the month and "7777" */
    for (size_t i = 0; i < SW_LENGTH(offsets); i++)
        CHECK_CONTAINS(with_byte(length + offsets[i], 13, false)->message, second);
    const test_source *opened = with_byte(length, 13, true);
    CHECK(opened->status == SW_OK && strstr(opened->source.skipped_files, second));
    /* A bitmap is read with the values. */
    CHECK_CONTAINS(test_refusal(with_byte(length + bitmap_at, 0, false), SW_NORTHWARD_WIND, 10),
                   text("bad.grib: v10: the GRIB message at byte %d is damaged", (int)length));
    test_write("job.yaml", "sources: [bad.grib]\nskip_bad_files: true\nrecipes: [{stability: neutral}]\n");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater run job.yaml -o out.nc").err, "32 unreadable_file");
}

/* Each of these would make ecCodes overrun its memory. */
static void damaged_sizes_of_compressed_values_are_named(void) {
    static const struct {
        const char *packing, *section;
        long offset;
    } cases[] = {{"packingType=grid_complex_spatial_differencing", "offsetSection5", 31},
                 {"packingType=grid_complex", "offsetSection5", 35},
                 {"packingType=grid_jpeg", "offsetSection7", 5 + 15}};
    sw_random random = {7};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        codes_handle *handle = test_grib_make(EDITION_2, BOX(8, 4, 55., 52., 0., 7., 1.) "paramId=165");
        test_grib_fill(handle, weather(&random, 32, 5, 4, NO_BITMAP), 32);
        test_grib_set(handle, cases[i].packing);
        long section = 0;
        codes_get_long(handle, cases[i].section, &section);
        CHECK(codes_write_message(handle, "good.grib", "w") == 0);
        test_grib_add("good.grib", handle, "packingType=grid_simple paramId=166", 1);
        codes_handle_delete(handle);
        CHECK(!*test_refusal(test_open("good.grib"), SW_EASTWARD_WIND, 10));
        CHECK_CONTAINS(test_refusal(with_byte(section + cases[i].offset, 29, false), SW_EASTWARD_WIND, 10),
                       "at byte 0 is damaged: its compressed values");
    }
}

static void ranks_shards_and_resumes_give_the_same_bits(void) {
    enum { POINTS = 130 * 64, HOURS = 6 };
    static const char *const names[] = {"paramId=165", "paramId=166", "paramId=167",
                                        "paramId=34 bitmapPresent=1"};
    sw_random random = {6};
    for (size_t k = 0; k < SW_LENGTH(names); k++) {
        codes_handle *handle = test_grib_make(ERA5, BOX(130, 64, 60., 28.5, 0., 64.5, 0.5));
        test_grib_set(handle, names[k]);
        for (int hour = 0; hour < HOURS; hour++) {
            test_grib_set(handle, text("hour=%d", hour));
            test_grib_fill(handle, weather(&random, POINTS, k < 2 ? 6 : 285, 5, k == 3 ? IN_RUNS : NO_BITMAP),
                           POINTS);
            test_grib_append(text("%d.grib", hour / 2), handle);
        }
        codes_handle_delete(handle);
    }
    test_write("job.yaml",
               "sources: [{name: a, files: ['?.grib'], region: {latitude: [40, 48], longitude: [3, 6]}}]\n"
               "heights: [100]\nsectors: 4\n");
    RUN("OMP_NUM_THREADS=1 shearwater run job.yaml -o one.nc");
    CHECK(test_total("one.nc", "record_count") > 0.3 * 17 * 7 * HOURS);
    RUN_STATUS(3, "env --block-signal=USR1 bash -c 'kill -USR1 $$; exec \"$@\"' - shearwater run job.yaml -o "
                  "ranks.nc --resume");
    RUN("OMP_NUM_THREADS=2 $MPIRUN -n 3 shearwater run job.yaml -o ranks.nc --resume");
    CHECK_SAME("one.nc", "ranks.nc");
    RUN("for i in 0 1; do shearwater run job.yaml -o shard$i.nc --shard $i/2; done && shearwater merge "
        "shard?.nc -o merged.nc");
    CHECK_SAME("one.nc", "merged.nc");
}

TEST_MAIN(TEST(every_width_and_bitmap_unpacks_as_in_eccodes), TEST(large_messages_unpack_as_in_eccodes),
          TEST(a_source_holds_the_values_of_eccodes_in_any_packing),
          TEST(every_scanning_order_puts_values_at_their_places),
          TEST(winds_are_turned_to_north_by_their_flag),
          TEST(points_on_a_reduced_grid_are_the_nearest_of_eccodes),
          TEST(times_are_validities_and_sums_become_means), TEST(a_heat_flux_has_its_centres_sign),
          TEST(repeats_follow_the_stated_rule), TEST(members_levels_and_spreads_are_never_taken_for_the_wind),
          TEST(a_message_may_hold_several_fields), TEST(grib_and_netcdf_make_one_source),
          TEST(damage_is_named_with_its_offset), TEST(damaged_sizes_of_compressed_values_are_named),
          TEST(ranks_shards_and_resumes_give_the_same_bits))
