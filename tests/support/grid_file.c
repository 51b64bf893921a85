#include "support/grid_file.h"

#include "base/random.h"
#include "support/harness.h"

#include <netcdf.h>

static int define_wind(int file, const char *name, const int *dimensions, const test_layout *layout) {
    int id = -1;
    int code = nc_def_var(file, name, layout->type, 3, dimensions, &id);
    code |= nc_put_att_text(file, id, "units", 3, "m/s");
    code |= nc_put_att_double(file, id, "_FillValue", layout->type, 1, &(double){-120});
    if (layout->chunk[0])
        code |= nc_def_var_chunking(file, id, NC_CHUNKED, layout->chunk);
    if (layout->shuffle || layout->deflate)
        code |= nc_def_var_deflate(file, id, layout->shuffle, layout->deflate, 1);
    if (layout->checksum)
        code |= nc_def_var_fletcher32(file, id, NC_FLETCHER32);
    if (layout->big_endian)
        code |= nc_def_var_endian(file, id, NC_ENDIAN_BIG);
    CHECK(code == NC_NOERR);
    return id;
}

void test_grid_file(const char *path, const test_layout *layout, int first_hour) {
    static const char *const names[] = {"time", "latitude", "longitude"};
    const size_t shape[] = {TEST_TIMES, TEST_ROWS, TEST_COLUMNS}, origin[3] = {0};
    int file, dimensions[3], axes[3];
    REQUIRE(nc_create(path, layout->format, &file) == NC_NOERR);
    int code = NC_NOERR;
    for (int i = 0; i < 3; i++) {
        code |=
            nc_def_dim(file, names[i], i == 0 && layout->records ? NC_UNLIMITED : shape[i], &dimensions[i]);
        code |= nc_def_var(file, names[i], NC_DOUBLE, 1, &dimensions[i], &axes[i]);
    }
    code |= nc_put_att_text(file, axes[0], "units", 22, "hours since 2020-01-01");
    const int winds[] = {define_wind(file, "u10", dimensions, layout),
                         define_wind(file, "v10", dimensions, layout)};
    code |= nc_enddef(file);
    double *values = SW_NEW(test_arena(), double, TEST_TIMES *TEST_ROWS *TEST_COLUMNS);
    for (int i = 0; i < 3; i++) {
        for (size_t k = 0; k < shape[i]; k++)
            values[k] = i == 0 ? first_hour + (double)k : 0.25 * (double)k;
        code |= nc_put_vara_double(file, axes[i], origin, &shape[i], values);
    }
    sw_random random = {(uint64_t)first_hour};
    for (int i = 0; i < 2; i++) {
        for (size_t k = 0; k < shape[0] * shape[1] * shape[2]; k++) {
            const double value = floor(sw_random_uniform(&random, -104, 101));
            /* Real types get every bit of their fraction, so that each byte matters. */
            values[k] = value < -100                                            ? -120
                        : layout->type == NC_FLOAT || layout->type == NC_DOUBLE ? value / 1.01
                                                                                : value;
        }
        const bool partly = layout->holes && i == 0;
        code |= nc_put_vara_double(file, winds[i], (size_t[]){partly ? 20 : 0, 0, 0},
                                   (size_t[]){partly ? 30 : TEST_TIMES, TEST_ROWS, TEST_COLUMNS}, values);
    }
    CHECK((code | nc_close(file)) == NC_NOERR);
}
