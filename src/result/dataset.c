#include "result/dataset.h"

#include "result/netcdf_writer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

void sw_dataset_damaged(sw_dataset *dataset, const char *variable, const char *why) {
    if (dataset->failure.status == SW_OK)
        sw_error_set(&dataset->failure, SW_FAILED,
                     "%s: cannot read %s: %s. The file is damaged or has been edited; make it again.",
                     dataset->path, variable, why);
}

static bool succeeded(sw_dataset *dataset, const char *variable, int status) {
    if (status != NC_NOERR)
        sw_dataset_damaged(dataset, variable, nc_strerror(status));
    return status == NC_NOERR;
}

static sw_status check_kind(sw_dataset *dataset, sw_error *error) {
    const char *kind = dataset->kind = sw_dataset_text(dataset, NULL, "shearwater_kind");
    const double format = sw_dataset_number(dataset, "shearwater_format");
    if (format > SW_FORMAT_VERSION)
        return SW_FAIL(error, SW_FAILED,
                       "%s has shearwater_format %g, but this release (%s) reads up to %d. Use a newer "
                       "Shearwater.",
                       dataset->path, format, SW_VERSION, SW_FORMAT_VERSION);
    int layout = 0; /* a classic file that was cut short would read as zeros */
    if (format >= 1 && nc_inq_format(dataset->id, &layout) == NC_NOERR && layout != NC_FORMAT_NETCDF4 &&
        layout != NC_FORMAT_NETCDF4_CLASSIC)
        return SW_FAIL(error, SW_FAILED, "%s is not netCDF-4. Convert it with `nccopy -k nc4`.",
                       dataset->path);
    if (format >= 1 &&
        (strcmp(kind, "result") == 0 || strcmp(kind, "assessment") == 0 || strcmp(kind, "comparison") == 0 ||
         strcmp(kind, "diagnosis") == 0 || strcmp(kind, "calibration") == 0))
        return SW_OK;
    if (strcmp(kind, "series") == 0 || strcmp(kind, "map") == 0 || strcmp(kind, "windkit") == 0)
        return SW_FAIL(error, SW_FAILED, "%s is a %s file, not a result. Give the file that `run -o` wrote.",
                       dataset->path, kind);
    return SW_FAIL(
        error, SW_FAILED,
        "%s is not a Shearwater result, assessment, comparison or calibration. If it holds wind data, make a "
        "result with `shearwater run FILE "
        "-o OUT.nc`, or look at it with `shearwater inspect`.",
        dataset->path);
}

sw_status sw_dataset_open(sw_dataset *dataset, const char *path, sw_error *error) {
    *dataset = (sw_dataset){.id = -1, .path = path, .kind = ""};
    char resolved[PATH_MAX]; /* which netCDF cannot take for a URL */
    struct stat facts;
    if (!realpath(path, resolved) || stat(resolved, &facts) != 0)
        return SW_FAIL(error, SW_FAILED, "cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        return SW_FAIL(error, SW_FAILED, "%s is not a regular file", path);
    int id = -1;
    const int status = nc_open(resolved, NC_NOWRITE, &id);
    if (status == NC_EHDFERR)
        return SW_FAIL(error, SW_FAILED,
                       "cannot open %s: it is cut short, damaged or being written. Where the disk has no "
                       "file locks (Lustre, NFS), set HDF5_USE_FILE_LOCKING=FALSE.",
                       path);
    if (status != NC_NOERR)
        return SW_FAIL(error, SW_FAILED, "cannot open %s: %s. Give a netCDF file that Shearwater wrote.",
                       path, nc_strerror(status));
    dataset->id = id;
    return check_kind(dataset, error);
}

sw_status sw_dataset_check(const sw_dataset *dataset, sw_error *error) {
    if (dataset->failure.status != SW_OK)
        *error = dataset->failure;
    return dataset->failure.status;
}

sw_status sw_dataset_close(sw_dataset *dataset, sw_status status, sw_error *error) {
    if (dataset->id >= 0)
        nc_close(dataset->id);
    dataset->id = -1;
    sw_arena_free(&dataset->arena);
    return status == SW_OK ? sw_dataset_check(dataset, error) : status;
}

const char *sw_dataset_text(sw_dataset *dataset, const char *variable, const char *attribute) {
    const int id = variable ? sw_dataset_find(dataset, variable) : NC_GLOBAL;
    nc_type type = NC_NAT;
    size_t length = 0;
    if ((variable && id < 0) || nc_inq_att(dataset->id, id, attribute, &type, &length) != NC_NOERR)
        return "";
    char *string = NULL;
    if (type == NC_STRING && length == 1 && nc_get_att_string(dataset->id, id, attribute, &string) == 0) {
        const char *copy = sw_arena_text(&dataset->arena, string ? string : "");
        nc_free_string(1, &string);
        return copy;
    }
    if (type != NC_CHAR)
        return "";
    char *text = SW_NEW(&dataset->arena, char, length + 1);
    succeeded(dataset, attribute, nc_get_att_text(dataset->id, id, attribute, text));
    return text;
}

static double number_of(const sw_dataset *dataset, int variable, const char *attribute) {
    size_t length = 0;
    double value = NAN;
    const bool found = nc_inq_attlen(dataset->id, variable, attribute, &length) == NC_NOERR && length == 1 &&
                       nc_get_att_double(dataset->id, variable, attribute, &value) == NC_NOERR;
    return found ? value : NAN;
}

double sw_dataset_number(const sw_dataset *dataset, const char *attribute) {
    return number_of(dataset, NC_GLOBAL, attribute);
}

const char *const *sw_dataset_inputs(sw_dataset *dataset, size_t *count) {
    const char **paths = NULL;
    char *lines = sw_arena_text(&dataset->arena, sw_dataset_text(dataset, NULL, "inputs")), *rest = NULL;
    *count = 0;
    for (const char *path = dataset->path; path; path = strtok_r(*count == 1 ? lines : NULL, "\n", &rest)) {
        paths = sw_arena_grow(&dataset->arena, paths, *count, sizeof *paths);
        paths[(*count)++] = path;
    }
    return paths;
}

size_t sw_dataset_length(const sw_dataset *dataset, const char *dimension) {
    int id = -1;
    size_t length = 0;
    return nc_inq_dimid(dataset->id, dimension, &id) || nc_inq_dimlen(dataset->id, id, &length) ? 0 : length;
}

int sw_dataset_variable_count(const sw_dataset *dataset) {
    int count = 0;
    return nc_inq_nvars(dataset->id, &count) == NC_NOERR ? count : 0;
}

int sw_dataset_find(const sw_dataset *dataset, const char *name) {
    int id = -1;
    return nc_inq_varid(dataset->id, name, &id) == NC_NOERR ? id : -1;
}

sw_dataset_array sw_dataset_variable(sw_dataset *dataset, int id) {
    const sw_dataset_array absent = {.id = -1, .name = ""};
    sw_dataset_array variable = {.id = id, .size = 1};
    char name[NC_MAX_NAME + 1] = "";
    int dimensions[SW_MAX_RANK];
    if (id < 0 || nc_inq_var(dataset->id, id, name, &variable.type, &variable.rank, NULL, NULL) ||
        variable.rank > SW_MAX_RANK || nc_inq_vardimid(dataset->id, id, dimensions))
        return absent;
    variable.name = sw_arena_text(&dataset->arena, name);
    for (int axis = 0; axis < variable.rank; axis++) {
        if (nc_inq_dim(dataset->id, dimensions[axis], name, &variable.lengths[axis]) ||
            __builtin_mul_overflow(variable.size, variable.lengths[axis], &variable.size))
            return absent;
        variable.dimensions[axis] = sw_arena_text(&dataset->arena, name);
    }
    return variable;
}

void sw_dataset_read(sw_dataset *dataset, const sw_dataset_array *variable, const size_t *start,
                     const size_t *count, double *values) {
    size_t size = 1;
    for (int axis = 0; axis < variable->rank; axis++)
        size *= count[axis];
    const bool read = dataset->failure.status == SW_OK &&
                      succeeded(dataset, variable->name,
                                nc_get_vara_double(dataset->id, variable->id, start, count, values));
    const double fill = number_of(dataset, variable->id, "_FillValue");
    for (size_t i = 0; i < size; i++)
        if (!read || values[i] == fill || !(fabs(values[i]) < NC_FILL_FLOAT))
            values[i] = NAN;
}

static bool fits(sw_dataset *dataset, const sw_dataset_array *variable) {
    if (variable->size > SW_MAX_VALUES)
        sw_dataset_damaged(dataset, variable->name, "it is far too long");
    return variable->id >= 0 && variable->size <= SW_MAX_VALUES;
}

sw_values sw_dataset_values(sw_dataset *dataset, const char *name) {
    const sw_dataset_array variable = sw_dataset_variable(dataset, sw_dataset_find(dataset, name));
    if (!fits(dataset, &variable))
        return (sw_values){0};
    double *values = SW_NEW(&dataset->arena, double, variable.size);
    sw_dataset_read(dataset, &variable, (size_t[SW_MAX_RANK]){0}, variable.lengths, values);
    return (sw_values){values, variable.size};
}

const char *const *sw_dataset_labels(sw_dataset *dataset, const char *name, size_t count) {
    const sw_dataset_array variable = sw_dataset_variable(dataset, sw_dataset_find(dataset, name));
    const char **labels = SW_NEW(&dataset->arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        labels[i] = "";
    if (!fits(dataset, &variable))
        return labels;
    if (variable.type != NC_STRING) {
        const sw_values values = sw_dataset_values(dataset, name);
        for (size_t i = 0; i < count; i++)
            if (!isnan(sw_value_at(values, i)))
                labels[i] = sw_arena_format(&dataset->arena, "%.7g", sw_value_at(values, i));
        return labels;
    }
    char **strings = SW_NEW(&dataset->arena, char *, variable.size);
    if (!succeeded(dataset, name, nc_get_var_string(dataset->id, variable.id, strings)))
        return labels;
    for (size_t i = 0; i < SW_MIN(count, variable.size); i++)
        labels[i] = sw_arena_text(&dataset->arena, strings[i] ? strings[i] : "");
    nc_free_string(variable.size, strings);
    return labels;
}
