#include "support/results.h"

#include <netcdf.h>
#include <stdio.h>
#include <string.h>

static void put_column(int file, int time, size_t count, const test_column *column) {
    const double fill = -9999;
    int id = -1;
    nc_def_var(file,
               column->height > 0 ? sw_arena_format(test_arena(), "%s_%gm", column->quantity, column->height)
                                  : column->quantity,
               NC_DOUBLE, 1, &time, &id);
    nc_put_att_text(file, id, "units", strlen(column->units), column->units);
    nc_put_att_double(file, id, "_FillValue", NC_DOUBLE, 1, &fill);
    double *values = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = isnan(column->values[i]) ? fill : column->values[i];
    CHECK(nc_put_var_double(file, id, values) == NC_NOERR);
}

void test_write_mast(const char *path, size_t count, const double *times, const test_column *columns,
                     size_t column_count) {
    static const struct {
        const char *name, *units;
        double value;
    } place[] = {{"latitude", "degrees_north", 55}, {"longitude", "degrees_east", 0}};
    int file = -1, time = -1, id = -1;
    REQUIRE(nc_create(path, NC_NETCDF4 | NC_CLOBBER, &file) == NC_NOERR);
    nc_def_dim(file, "time", count, &time);
    double *steps = SW_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        steps[i] = 600.0 * (double)i;
    put_column(file, time, count,
               &(test_column){"time", "seconds since 2020-01-01", 0, times ? times : steps});
    for (size_t i = 0; i < SW_LENGTH(place); i++) {
        nc_def_var(file, place[i].name, NC_DOUBLE, 0, NULL, &id);
        nc_put_att_text(file, id, "units", strlen(place[i].units), place[i].units);
        nc_put_var_double(file, id, &place[i].value);
    }
    for (size_t i = 0; i < column_count; i++)
        put_column(file, time, count, &columns[i]);
    CHECK(nc_close(file) == NC_NOERR);
}

/* Strings come back joined. */
static void *read_bytes(int group, int id, size_t *bytes) {
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    nc_type type = NC_NAT;
    size_t count = 1, length = 0, size = 0;
    nc_inq_var(group, id, NULL, &type, &rank, dimensions, NULL);
    nc_inq_type(group, type, NULL, &size);
    for (int i = 0; i < rank && nc_inq_dimlen(group, dimensions[i], &length) == NC_NOERR; i++)
        count *= length;
    void *values = sw_arena_allocate(test_arena(), count, size);
    *bytes = count * size;
    if (!CHECK(nc_get_var(group, id, values) == NC_NOERR) || type != NC_STRING)
        return values;
    char *joined = sw_arena_text(test_arena(), "");
    for (size_t i = 0; i < count; i++)
        joined = sw_arena_format(test_arena(), "%s\n%s", joined, ((char **)values)[i]);
    nc_free_string(count, values);
    *bytes = strlen(joined);
    return joined;
}

/* The name of the first variable that differs, or NULL. */
static const char *first_difference(int a, int b) {
    int counts[2] = {0, -1};
    if (nc_inq_nvars(a, &counts[0]) != NC_NOERR || nc_inq_nvars(b, &counts[1]) != NC_NOERR ||
        counts[0] != counts[1] || !counts[0])
        return "the list of variables";
    for (int id = 0; id < counts[0]; id++) {
        char name[NC_MAX_NAME + 1];
        int other = -1;
        size_t bytes[2];
        nc_inq_varname(a, id, name);
        if (nc_inq_varid(b, name, &other) != NC_NOERR)
            return sw_arena_text(test_arena(), name);
        const void *first = read_bytes(a, id, &bytes[0]), *second = read_bytes(b, other, &bytes[1]);
        if (bytes[0] != bytes[1] || memcmp(first, second, bytes[0]) != 0)
            return sw_arena_text(test_arena(), name);
    }
    return NULL;
}

bool test_same_variables(const char *first, const char *second, const char *file, int line) {
    int a = -1, b = -1, groups[2] = {-1, -1};
    nc_open(first, NC_NOWRITE, &a);
    nc_open(second, NC_NOWRITE, &b);
    const char *difference = first_difference(a, b);
    if (!difference && nc_inq_grp_ncid(a, "exact_sums", &groups[0]) == NC_NOERR &&
        nc_inq_grp_ncid(b, "exact_sums", &groups[1]) == NC_NOERR)
        difference = first_difference(groups[0], groups[1]);
    nc_close(a);
    nc_close(b);
    return test_check(!difference, file, line, "%s and %s differ in %s", first, second,
                      difference ? difference : "nothing");
}

double test_rejected(const char *path, const char *reason) {
    int file = -1, id = -1;
    size_t bytes = 0;
    nc_open(path, NC_NOWRITE, &file);
    const char *names =
        nc_inq_varid(file, "reason_name", &id) == NC_NOERR ? read_bytes(file, id, &bytes) : "";
    nc_close(file);
    const char *found = strstr(names, sw_arena_format(test_arena(), "\n%s", reason));
    if (!found)
        return NAN;
    const test_values counts = test_variable(path, "rejected_count");
    const size_t reasons = test_occurrences(names, "\n"), each = counts.count / SW_MAX(reasons, 1),
                 row = reasons - test_occurrences(found, "\n");
    double total = 0;
    for (size_t i = 0; i < each; i++)
        total += counts.at[row * each + i];
    return total;
}

double test_total(const char *path, const char *variable) {
    const test_values values = test_variable(path, variable);
    double total = values.count ? 0 : NAN;
    for (size_t i = 0; i < values.count; i++)
        total += isnan(values.at[i]) ? 0 : values.at[i];
    return total;
}

size_t test_occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text++)
        count++;
    return count;
}
