#include "support/grib_file.h"

#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

void test_grib_set(codes_handle *handle, const char *keys) {
    char *rest = NULL;
    for (char *key = strtok_r(sw_arena_text(test_arena(), keys), " ", &rest); key;
         key = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(key, '=') + 1, *end;
        value[-1] = '\0';
        const long integer = strtol(value, &end, 10);
        const int code = strchr(value, '.') ? codes_set_double(handle, key, strtod(value, NULL))
                         : !*end && strcmp(key, "expver") != 0
                             ? codes_set_long(handle, key, integer)
                             : codes_set_string(handle, key, value, &(size_t){strlen(value)});
        test_check(code == 0, __FILE__, __LINE__, "cannot set %s to %s", key, value);
    }
}

codes_handle *test_grib_make(const char *sample, const char *keys) {
    codes_handle *handle = codes_grib_handle_new_from_samples(NULL, sample);
    test_grib_set(handle, keys);
    return handle;
}

void test_grib_fill(codes_handle *handle, const double *values, size_t count) {
    codes_set_double(handle, "missingValue", TEST_GRIB_ABSENT);
    CHECK(codes_set_double_array(handle, "values", values, count) == 0);
}

void test_grib_append(const char *path, codes_handle *handle) {
    CHECK(codes_write_message(handle, path, "a") == 0);
}

void test_grib_add(const char *path, codes_handle *handle, const char *keys, double value) {
    test_grib_set(handle, keys);
    long count = 0;
    codes_get_long(handle, "numberOfPoints", &count);
    if (!codes_is_missing(handle, "Ni", &(int){0})) { /* GRIB 2's count follows the values */
        long rows = 0;
        codes_get_long(handle, "Ni", &count);
        codes_get_long(handle, "Nj", &rows);
        count *= rows;
    }
    double *values = SW_NEW(test_arena(), double, (size_t)count);
    for (long i = 0; i < count; i++)
        values[i] = value;
    test_grib_fill(handle, values, (size_t)count);
    test_grib_append(path, handle);
}

double *test_grib_decoded(codes_handle *handle, size_t count) {
    const void *bytes;
    size_t length;
    codes_get_message(handle, &bytes, &length);
    codes_handle *read = codes_handle_new_from_message(NULL, bytes, length);
    double *values = SW_NEW(test_arena(), double, count);
    codes_set_double(read, "missingValue", TEST_GRIB_ABSENT);
    CHECK(codes_get_double_array(read, "values", values, &count) == 0);
    codes_handle_delete(read);
    return values;
}
