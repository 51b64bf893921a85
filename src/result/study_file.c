#include "result/study_file.h"

#include "base/escape.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int define(sw_nc *nc, const sw_study_variable *variable, const sw_study_shape *layout) {
    const int id = sw_nc_variable(nc, variable->name, variable->type, layout->rank, layout->dimensions,
                                  variable->long_name, variable->units);
    if (nc->status == NC_NOERR && layout->rank > 0)
        nc->status = nc_def_var_fletcher32(nc->id, id, NC_FLETCHER32);
    sw_nc_text(nc, id, "coordinates", layout->labels);
    return id;
}

void sw_study_put(sw_nc *nc, const sw_study_variable *variable, const sw_study_shape *layout,
                  const double *values, size_t count) {
    const int id = define(nc, variable, layout);
    sw_nc_fill(nc, id);
    const double fill = variable->type == NC_INT ? NC_FILL_INT : NC_FILL_DOUBLE; /* a float's is the same */
    double *filled = sw_allocate(count, sizeof *filled);
    for (size_t i = 0; i < count; i++)
        filled[i] = fabs(values[i]) < NC_FILL_DOUBLE ? values[i] : fill;
    if (nc->status == NC_NOERR)
        nc->status = nc_put_var_double(nc->id, id, filled);
    free(filled);
}

int sw_study_axis(sw_nc *nc, const sw_study_variable *variable, const double *values, size_t count) {
    const sw_study_shape layout = {1, {sw_nc_dimension(nc, variable->name, count)}, NULL};
    sw_nc_put(nc, define(nc, variable, &layout), values);
    return layout.dimensions[0];
}

int sw_study_heights(sw_nc *nc, const char *name, const char *long_name, const double *heights,
                     size_t count) {
    const int dimension =
        sw_study_axis(nc, &(sw_study_variable){name, long_name, "m", NC_DOUBLE}, heights, count);
    int variable = -1;
    if (nc->status == NC_NOERR)
        nc->status = nc_inq_varid(nc->id, name, &variable);
    sw_nc_text(nc, variable, "standard_name", "height");
    sw_nc_text(nc, variable, "positive", "up");
    sw_nc_text(nc, variable, "axis", "Z");
    return dimension;
}

sw_status sw_study_open(sw_dataset *file, const char *path, const char *kind, const char *command,
                        sw_error *error) {
    const sw_status status = sw_dataset_open(file, path, error);
    if (file->id >= 0 && strcmp(file->kind, kind) != 0)
        return SW_FAIL(error, SW_FAILED, "%s is not a %s; `shearwater %s` writes one", path, kind, command);
    if (file->id >= 0 && !(sw_dataset_number(file, "shearwater_format") >= 1))
        return SW_FAIL(error, SW_FAILED, "%s is damaged: it has no valid shearwater_format", path);
    SW_TRY(status);
    /* A classic file that was cut short would read as zeros. */
    int format = 0;
    if (nc_inq_format(file->id, &format) != NC_NOERR ||
        (format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC))
        return SW_FAIL(error, SW_FAILED, "%s is not netCDF-4. Convert it with `nccopy -k nc4`.", path);
    return SW_OK;
}

size_t sw_study_length(sw_dataset *file, const char *dimension, size_t least, size_t most) {
    const size_t length = sw_dataset_length(file, dimension);
    if (length >= least && length <= most)
        return length;
    sw_dataset_damaged(
        file, dimension,
        sw_arena_format(&file->arena, "its length is %zu, not %zu to %zu", length, least, most));
    return least;
}

const double *sw_study_values(sw_dataset *file, const char *name, const char *dimensions, size_t count) {
    const sw_dataset_array variable = sw_dataset_variable(file, sw_dataset_find(file, name));
    char found[SW_MAX_RANK * (NC_MAX_NAME + 1)] = "";
    for (int axis = 0; axis < variable.rank; axis++)
        sw_text_append(found, sizeof found, "%s%s", axis ? " " : "", variable.dimensions[axis]);
    double *values = SW_NEW(&file->arena, double, count);
    if (variable.id < 0)
        sw_dataset_damaged(file, name, "there is no such variable");
    else if (strcmp(found, dimensions) != 0 || variable.size != count)
        sw_dataset_damaged(file, name, sw_arena_format(&file->arena, "it should lie on (%s)", dimensions));
    else
        sw_dataset_read(file, &variable, (size_t[SW_MAX_RANK]){0}, variable.lengths, values);
    return values;
}

static const char *plain(sw_dataset *file, const char *text) {
    sw_buffer line = {0};
    sw_put_plain(&line, text);
    return sw_buffer_finish(&line, &file->arena);
}

const char *const *sw_study_labels(sw_dataset *file, const char *name, size_t count) {
    const char *const *stored = sw_dataset_labels(file, name, count);
    const char **labels = SW_NEW(&file->arena, const char *, count);
    for (size_t i = 0; i < count; i++)
        labels[i] = plain(file, stored[i]);
    return labels;
}

const char *sw_study_text(sw_dataset *file, const char *attribute) {
    return plain(file, sw_dataset_text(file, NULL, attribute));
}
