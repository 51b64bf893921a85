#include "support/made_mast.h"

#include "result/netcdf_writer.h"
#include "support/harness.h"

test_mast test_mast_new(size_t count, double step, const double *heights, size_t height_count) {
    const size_t winds = count * height_count;
    const test_mast mast = {.count = count,
                            .height_count = height_count,
                            .heights = heights,
                            .times = SW_NEW(test_arena(), double, count),
                            .speeds = SW_NEW(test_arena(), double, winds),
                            .directions = SW_NEW(test_arena(), double, count),
                            .inverse_lengths = SW_NEW(test_arena(), double, count)};
    for (size_t i = 0; i < count; i++)
        mast.times[i] = (double)i * step;
    return mast;
}

static void put(sw_nc *nc, const char *name, const char *standard_name, const char *units, int rank,
                const int *dimensions, const double *values) {
    const int variable = sw_nc_variable(nc, name, NC_DOUBLE, rank, dimensions, NULL, units);
    sw_nc_text(nc, variable, "standard_name", standard_name);
    sw_nc_put(nc, variable, values);
}

void test_mast_write(const test_mast *mast, const char *path) {
    sw_nc nc = {.name = path};
    REQUIRE(nc_create(path, NC_NETCDF4 | NC_CLOBBER, &nc.id) == NC_NOERR);
    nc.file = nc.id;
    const int dimensions[] = {sw_nc_dimension(&nc, "time", mast->count),
                              sw_nc_dimension(&nc, "height", mast->height_count)};
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", 1);
    put(&nc, "time", "time", "seconds since 2020-01-01 00:00:00", 1, dimensions, mast->times);
    put(&nc, "height", "height", "m", 1, dimensions + 1, mast->heights);
    put(&nc, "latitude", "latitude", "degrees_north", 0, NULL, &(double){55});
    put(&nc, "longitude", "longitude", "degrees_east", 0, NULL, &mast->longitude);
    put(&nc, "wind_speed", "wind_speed", "m s-1", 2, dimensions, mast->speeds);
    put(&nc, "wind_direction", "wind_from_direction", "degree", 1, dimensions, mast->directions);
    put(&nc, "inverse_obukhov_length", NULL, "m-1", 1, dimensions, mast->inverse_lengths);
    sw_error error = {0};
    CHECK(sw_nc_close(&nc, &error) == SW_OK);
}
