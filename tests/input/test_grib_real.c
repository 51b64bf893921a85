/* Real GRIB files against ecCodes, which here finds the messages and their fields by itself. */
#include "input/format/chunks.h"
#include "support/results.h"
#include "support/sources.h"

#include <eccodes.h>
#include <stdio.h>
#include <stdlib.h>

#define ABSENT 1e30

static const char *path_of(const char *name) {
    return sw_arena_format(test_arena(), "%s/grib/%s", test_data(), name);
}

static double key(codes_handle *handle, const char *name) {
    double value = NAN;
    codes_get_double(handle, name, &value);
    return value;
}

static double *read_all(sw_file *file, const sw_file_array *item) {
    double *values = NULL;
    sw_error error;
    CHECK(item && sw_file_read_raw(file, item, NULL, NULL, &values, &error) == SW_OK);
    return values;
}

static size_t time_index(sw_file *file, const sw_file_array *item, codes_handle *handle) {
    const int date = (int)key(handle, "validityDate"), clock = (int)key(handle, "validityTime");
    const int64_t validity = sw_instant_of(
        SW_GREGORIAN, (sw_date){date / 10000, date / 100 % 100, date % 100, clock / 100, clock % 100, 0});
    const double *times = read_all(file, sw_dimension_coordinate(file, item->dimensions[0]));
    size_t index = 0;
    while (index < item->shape[0] && times[index] != (double)validity)
        index++;
    return index;
}

/* Each of ecCodes' points must be a cell, at the same place and with the same value. */
static bool holds_field(sw_file *file, const sw_file_array *item, codes_handle *handle) {
    const size_t points = (size_t)key(handle, "numberOfPoints"), columns = item->shape[2];
    const size_t start[] = {time_index(file, item, handle), 0, 0}, count[] = {1, item->shape[1], columns};
    double *latitudes = SW_NEW(test_arena(), double, 3 * points), *longitudes = latitudes + points,
           *expected = longitudes + points, *values;
    sw_error error;
    codes_set_double(handle, "missingValue", ABSENT);
    if (start[0] == item->shape[0] || codes_grib_get_data(handle, latitudes, longitudes, expected) != 0 ||
        sw_file_read_raw(file, item, start, count, &values, &error) != SW_OK)
        return false;
    const sw_file_array *latitude = sw_file_find(file, "latitude");
    const double *north = read_all(file, latitude), *east = read_all(file, sw_file_find(file, "longitude"));
    const double seconds = 3600 * (key(handle, "endStep") - key(handle, "startStep"));
    const bool reduced = points != count[1] * columns, is_sum = strcmp(item->name, "tp") == 0;
    bool same = true;
    for (size_t i = 0, row = 0; i < points; i++) {
        row += reduced && i > 0 && latitudes[i] != latitudes[i - 1];
        const size_t cell =
            reduced ? row * columns + (size_t)lrint(longitudes[i] / 360 * (double)columns) : i;
        same &= expected[i] == ABSENT ? isnan(values[cell])
                                      : values[cell] == (float)(is_sum ? expected[i] / seconds : expected[i]);
        same &= fabs(north[latitude->rank == 2 ? cell : cell / columns] - latitudes[i]) < 1e-6;
        same &= fabs(east[latitude->rank == 2 ? cell : cell % columns] - longitudes[i]) <
                (reduced ? 180.001 / (double)columns : 1e-6);
    }
    return same;
}

/* Compares the fields that have one of the names, up to `most`, and returns how many. */
static size_t check_file(const char *name, const char *names, size_t most) {
    sw_file file;
    sw_error error;
    FILE *stream = fopen(path_of(name), "rb");
    size_t compared = 0;
    int code;
    codes_grib_multi_support_on(NULL);
    const bool opened = CHECK(sw_file_open(&file, path_of(name), &error) == SW_OK);
    for (codes_handle *handle;
         opened && compared < most && (handle = codes_grib_handle_new_from_file(NULL, stream, &code));
         codes_handle_delete(handle)) {
        char own[64];
        codes_get_string(handle, "cfVarName", own, &(size_t){sizeof own});
        if (strcmp(own, "unknown") == 0)
            codes_get_string(handle, "shortName", own, &(size_t){sizeof own});
        if (!sw_among(own, names))
            continue;
        const sw_file_array *item = sw_file_find(&file, own);
        test_check(item && holds_field(&file, item, handle), __FILE__, __LINE__, "%s: %s differs", name, own);
        compared++;
    }
    codes_grib_multi_support_reset_file(codes_context_get_default(), stream);
    codes_grib_multi_support_off(NULL);
    fclose(stream);
    sw_file_close(&file);
    return compared;
}

static void values_times_and_places_are_those_of_eccodes(void) {
    REQUIRE(test_data());
    CHECK(check_file("era5_mixed_steps.grib", "t2m d2m tp", 100) == 100);
    CHECK(check_file("era5_point_january.grib", "u10 v10", 100) == 100);
    CHECK(check_file("nam_lambert.grib2", "u10 v10 t2m r2 sp prmsl", 100) == 6);
    CHECK(check_file("ncep_gaussian_jpeg.grib2", "u10 v10 t2m sh2 sp sr lsm", 7) == 7);
    CHECK(check_file("reduced_gg.grib", "u10", 100) == 1);
    CHECK(check_file("rotated_wind.grib", "u10 v10", 100) == 2);
}

static void each_file_runs_or_is_told_what_it_lacks(void) {
    REQUIRE(test_data());
    CHECK_CONTAINS(test_open(path_of("era5_mixed_steps.grib"))->message, "only air_temperature, dew_point");
    CHECK_CONTAINS(test_open(path_of("reduced_gg.grib"))->message, "no file has the northward_wind");
    static const struct {
        const char *name, *more;
        double records;
    } runs[] = {{"era5_point_january.grib", "--set recipes.0.stability=neutral", 744},
                {"rotated_wind.grib", "--set recipes.0.stability=neutral", 162},
                {"ncep_gaussian_jpeg.grib2",
                 "--set 'sources.0.region={latitude: [-50, -40], longitude: [-20, -10]}'", 75}};
    for (size_t i = 0; i < SW_LENGTH(runs); i++) {
        RUN("shearwater run '%s' --heights 100 -o out.nc %s", path_of(runs[i].name), runs[i].more);
        CHECK_NEAR(test_total("out.nc", "record_count"), runs[i].records, 0);
    }
}

static void the_nams_wind_is_turned_to_north(void) {
    REQUIRE(test_data());
    sw_source_spec *spec = test_spec(path_of("nam_lambert.grib2"));
    spec->points = &(sw_point){"shelf", 40.47, -70.84};
    spec->point_count = 1;
    const test_source *opened = test_join(spec, NAN, false);
    const char *message;
    const float *east = test_load(opened, SW_EASTWARD_WIND, 10, &message),
                *north = test_load(opened, SW_NORTHWARD_WIND, 10, &message);
    REQUIRE(east && north);
    CHECK_NEAR(atan2(-(double)*east, -(double)*north) * 180 / M_PI, 121, 0.5);
}

TEST_MAIN(TEST(values_times_and_places_are_those_of_eccodes), TEST(each_file_runs_or_is_told_what_it_lacks),
          TEST(the_nams_wind_is_turned_to_north))
