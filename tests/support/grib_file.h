/* Builds GRIB messages with ecCodes. */
#ifndef TEST_GRIB_FILE_H
#define TEST_GRIB_FILE_H

#include <eccodes.h>

#define TEST_GRIB_ABSENT 1e30

/* "key=value ...": a double if it has a point, an integer if it begins as one, and otherwise text. */
void test_grib_set(codes_handle *handle, const char *keys);

codes_handle *test_grib_make(const char *sample, const char *keys);

void test_grib_fill(codes_handle *handle, const double *values, size_t count);

void test_grib_append(const char *path, codes_handle *handle);

/* Appends a field with one value everywhere. */
void test_grib_add(const char *path, codes_handle *handle, const char *keys, double value);

/* Of the message as it was written, and not as the handle remembers it. */
double *test_grib_decoded(codes_handle *handle, size_t count);

#endif
