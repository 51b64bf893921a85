/* A seeded grid of eastward and northward winds at 10 m, stored in any of netCDF's ways. */
#ifndef TEST_GRID_FILE_H
#define TEST_GRID_FILE_H

#include <stdbool.h>
#include <stddef.h>

enum { TEST_TIMES = 70, TEST_ROWS = 9, TEST_COLUMNS = 43 };

typedef struct {
    int format, type; /* NC_NETCDF4 or another mode; NC_FLOAT or another type */
    size_t chunk[3];  /* zeros for none */
    bool records, shuffle, deflate, checksum, big_endian;
    bool holes; /* u10 is written only at times 20 to 49 */
} test_layout;

/* Hourly, from `first_hour`. Values lie from -100 to 100, and the fill is -120. */
void test_grid_file(const char *path, const test_layout *layout, int first_hour);

#endif
