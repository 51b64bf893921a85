/* Files that are broken, or are not what they seem. */
#include "support/grid_file.h"
#include "support/sources.h"

#include <fcntl.h>
#include <hdf5.h>
#include <math.h>
#include <netcdf.h>
#include <netcdf_filter.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const test_layout deflated = {
    NC_NETCDF4, NC_FLOAT, {35, TEST_ROWS, TEST_COLUMNS}, .shuffle = true, .deflate = true};

static void cut(const char *path, off_t bytes) {
    struct stat status;
    CHECK(stat(path, &status) == 0 && truncate(path, bytes > 0 ? bytes : status.st_size + bytes) == 0);
}

static void truncated_files_are_refused(void) {
    static const int formats[] = {NC_CLOBBER, NC_64BIT_OFFSET, NC_64BIT_DATA};
    for (size_t i = 0; i < 2 * SW_LENGTH(formats); i++) {
        test_grid_file("a.nc", &(test_layout){.format = formats[i / 2], .type = NC_FLOAT, .records = i % 2},
                       0);
        CHECK(test_open("a.nc")->status == SW_OK);
        cut("a.nc", -1);
        CHECK_CONTAINS(test_open("a.nc")->message, "a.nc: the file is truncated");
        cut("a.nc", 90);
        CHECK_CONTAINS(test_open("a.nc")->message, "header is truncated");
    }
    test_grid_file("a.nc", &deflated, 0);
    cut("a.nc", -100);
    CHECK_CONTAINS(test_open("a.nc")->message, "a.nc: this netCDF-4 file is truncated or damaged");
}

static void other_things_are_named_for_what_they_are(void) {
    static const char *const cases[][2] = {
        {"PK\3\4....", "zip archive"}, {"GRIB....", "not GRIB 1 or 2"},       {"", "empty"},
        {"<html>", "web page"},        {"time,speed\n", "shearwater import"}, {"CDF\7....", "header"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_write("a.nc", "%s", cases[i][0]);
        CHECK_CONTAINS(test_open("a.nc")->message, cases[i][1]);
    }
    REQUIRE(mkfifo("pipe.nc", 0600) == 0 && mkdir("folder.nc", 0700) == 0);
    CHECK_CONTAINS(test_open("pipe.nc")->message, "pipe.nc: this is a pipe");
    CHECK_CONTAINS(test_open("folder.nc")->message, "folder.nc: this is a directory");
    CHECK_CONTAINS(test_open("absent.nc")->message, "absent.nc: cannot open it: No such file");
    CHECK_CONTAINS(test_open("file:///a.nc#mode=bytes")->message, "local files only");
}

static void a_lock_that_fails_names_the_remedy(void) {
    if (getenv("HDF5_USE_FILE_LOCKING")) /* the remedy is in force already */
        return;
    test_grid_file("a.nc", &deflated, 0);
    const test_source *opened = test_open("a.nc");
    const int writer = open("a.nc", O_RDWR);
    REQUIRE(flock(writer, LOCK_EX) == 0);
    CHECK_CONTAINS(test_open("a.nc")->message, "HDF5_USE_FILE_LOCKING");
    CHECK_CONTAINS(test_refusal(opened, SW_EASTWARD_WIND, 10), "HDF5_USE_FILE_LOCKING");
    close(writer);
}

/* Changes one byte of u10's second chunk. */
static void corrupt(const char *path) {
    const hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT), wind = H5Dopen2(file, "u10", H5P_DEFAULT);
    const hsize_t origin[] = {35, 0, 0};
    hsize_t length = 0;
    uint32_t mask;
    H5Dget_chunk_storage_size(wind, origin, &length);
    uint8_t *bytes = SW_NEW(test_arena(), uint8_t, length + 1);
    CHECK(H5Dread_chunk(wind, H5P_DEFAULT, origin, &mask, bytes) >= 0);
    bytes[length / 3] ^= 4;
    CHECK(H5Dwrite_chunk(wind, H5P_DEFAULT, mask, origin, length, bytes) >= 0);
    H5Dclose(wind);
    H5Fclose(file);
}

static void a_corrupt_chunk_is_named(void) {
    test_layout checked = deflated;
    checked.deflate = checked.shuffle = false;
    checked.checksum = true;
    for (int i = 0; i < 2; i++) {
        test_grid_file("a.nc", i ? &checked : &deflated, 0);
        corrupt("a.nc");
        const test_source *opened = test_open("a.nc");
        CHECK_CONTAINS(test_refusal(opened, SW_EASTWARD_WIND, 10),
                       "a.nc: u10 has a corrupt chunk, from time index 35");
        CHECK(!*test_refusal(opened, SW_NORTHWARD_WIND, 10));
    }
}

static void bad_files_and_chunks_can_be_skipped(void) {
    test_grid_file("a.nc", &deflated, 0);
    corrupt("a.nc");
    test_write("b.nc", "GRIB");
    const test_source *opened = test_join(test_spec("*.nc"), NAN, true);
    REQUIRE(opened->status == SW_OK);
    CHECK_CONTAINS(opened->source.skipped_files, "b.nc: this is not GRIB 1 or 2");
    sw_reader *reader = sw_reader_new(&opened->source, true);
    const size_t channel = 0;
    for (size_t columns = TEST_COLUMNS; columns > 0;
         columns /= 16) { /* decoded when taken, and at the load */
        const sw_window window = {0, TEST_ROWS, 0, columns, 0, TEST_TIMES};
        sw_error error;
        CHECK(sw_reader_load(reader, &window, &channel, 1, &error) == SW_OK);
        const float *values = test_take(reader, &window, channel, 50, 50);
        size_t wrong = 0;
        for (size_t i = 0; i < TEST_ROWS * columns * TEST_TIMES; i++)
            wrong +=
                (isnan(values[i]) && sw_gap_of(values[i]) == SW_GAP_UNREADABLE) != (i % TEST_TIMES >= 35);
        CHECK(wrong == 0);
    }
    CHECK_CONTAINS(sw_reader_skipped(reader), "a.nc: u10 has a corrupt chunk");
    sw_reader_free(reader);
}

// NOLINTNEXTLINE(readability-non-const-parameter): the signature is HDF5's
static size_t do_nothing(unsigned flags, size_t count, const unsigned *parameters, size_t bytes, size_t *room,
                         void **data) {
    (void)flags, (void)count, (void)parameters, (void)room, (void)data;
    return bytes;
}

static void another_filter_is_used_if_present_and_else_named(void) {
    enum { FILTER = 300 }; /* HDF5 keeps 256 to 511 for tests */
    const H5Z_class2_t filter = {H5Z_CLASS_T_VERS, FILTER, 1, 1, "nothing", NULL, NULL, do_nothing};
    REQUIRE(H5Zregister(&filter) >= 0);
    int file, time, ids[2];
    REQUIRE(nc_create("a.nc", NC_NETCDF4, &file) == NC_NOERR);
    int code = nc_def_dim(file, "time", 2, &time) | nc_def_var(file, "time", NC_INT, 1, &time, &ids[0]);
    code |= nc_def_var(file, "si10", NC_INT, 1, &time, &ids[1]);
    code |=
        nc_def_var_filter(file, ids[1], FILTER, 0, NULL) | nc_put_att_text(file, ids[1], "units", 3, "m/s");
    code |= nc_put_att_text(file, ids[0], "units", 22, "hours since 2020-01-01");
    code |= nc_put_var_int(file, ids[0], (int[]){0, 1}) | nc_put_var_int(file, ids[1], (int[]){4, 5});
    CHECK((code | nc_close(file)) == NC_NOERR);
    CHECK_SERIES(test_open("a.nc"), SW_WIND_SPEED, 10, "4 5");
    REQUIRE(H5Zunregister(FILTER) >= 0);
    CHECK_CONTAINS(test_refusal(test_open("a.nc"), SW_WIND_SPEED, 10),
                   "filter 300, whose plug-in is missing. Set HDF5_PLUGIN_PATH");
}

static void a_file_that_changes_or_vanishes_is_named(void) {
    test_grid_file("a.nc", &(test_layout){.format = NC_CLOBBER, .type = NC_SHORT}, 0);
    const test_source *opened = test_open("a.nc");
    CHECK(test_open("a.nc")->source.fingerprint == opened->source.fingerprint);
    RUN("touch -d @1000000000 a.nc");
    /* Checkpoints rely on this very text. */
    struct stat status;
    REQUIRE(stat("a.nc", &status) == 0);
    const char *facts =
        sw_arena_format(test_arena(), "a.nc/%lld/1000000000.000000000/0", (long long)status.st_size);
    CHECK(test_open("./a.nc")->source.fingerprint == sw_hash(SW_HASH_START, facts, strlen(facts)));
    CHECK(test_open("a.nc")->source.fingerprint != opened->source.fingerprint);
    CHECK_CONTAINS(test_refusal(opened, SW_EASTWARD_WIND, 10), "a.nc: the file has changed");
    remove("a.nc");
    CHECK_CONTAINS(test_refusal(opened, SW_EASTWARD_WIND, 10), "a.nc: the file has vanished");
}

static void sizes_past_the_limits_are_refused_at_once(void) {
    test_cdl(
        "long.nc", "nc4",
        "dimensions: time = 2000000000; variables: double time(time); time:units = 'days since 2020-01-01';"
        "time:_ChunkSizes = 1000;" TEST_WIND "wind_speed_10m:_ChunkSizes = 1000;");
    CHECK_CONTAINS(test_open("long.nc")->message, "time has 2000000000 values, and the limit is");
    test_mast("wide.nc", "y = 100000; x = 100000;",
              "float si10(time, y, x); si10:units = 'm/s'; si10:_ChunkSizes = 1, 10, 10;", "");
    CHECK_CONTAINS(test_open("wide.nc")->message, "10000000000 places");
}

/* IEEE half precision, which netCDF-C lists as float. */
static void half_precision_is_read(void) {
    test_cdl("a.nc", "nc4",
             "dimensions: n = 3; variables: int time(n); time:units = 'hours since 2020-01-01'; data: time = "
             "0, 1, 2;");
    const hid_t file = H5Fopen("a.nc", H5F_ACC_RDWR, H5P_DEFAULT), half = H5Tcopy(H5T_IEEE_F32LE);
    H5Tset_fields(half, 15, 10, 5, 0, 10);
    H5Tset_size(half, 2);
    H5Tset_ebias(half, 15);
    const hid_t space = H5Screate_simple(1, (hsize_t[]){3}, NULL);
    const hid_t wind = H5Dcreate2(file, "ws", half, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    CHECK(H5Dwrite(wind, half, H5S_ALL, H5S_ALL, H5P_DEFAULT, (uint16_t[]){0x3c00, 0x4580, 0x4900}) >= 0);
    H5Dclose(wind);
    H5Sclose(space);
    H5Tclose(half);
    H5Fclose(file);
    sw_source_spec *spec = test_spec("a.nc");
    test_entry(spec, SW_WIND_SPEED, "ws", 10)->units = "m/s";
    CHECK_SERIES(test_join(spec, NAN, false), SW_WIND_SPEED, 10, "1 5.5 10");
}

static void intact_files_are_not_called_damaged(void) {
    test_cdl("newer.nc", "nc4", "dimensions: time = 3; variables: int time(time);");
    RUN("printf '\\004' | dd of=newer.nc bs=1 seek=8 conv=notrunc"); /* the version of the superblock */
    CHECK_CONTAINS(test_open("newer.nc")->message, "written by a newer HDF5");
    RUN("mkdir store && echo '{}' > store/.zgroup");
    CHECK_CONTAINS(test_open("store")->message, "a Zarr store");
}

TEST_MAIN(TEST(truncated_files_are_refused), TEST(other_things_are_named_for_what_they_are),
          TEST(a_lock_that_fails_names_the_remedy), TEST(a_corrupt_chunk_is_named),
          TEST(bad_files_and_chunks_can_be_skipped), TEST(another_filter_is_used_if_present_and_else_named),
          TEST(a_file_that_changes_or_vanishes_is_named), TEST(sizes_past_the_limits_are_refused_at_once),
          TEST(half_precision_is_read), TEST(intact_files_are_not_called_damaged))
