/* One recipe of a grid, on (height, y, x) and (y, x) alone, which is what CDO, ncview and QGIS can show. */
#include "present/export/export.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const sw_export *export;
    sw_result *result;
    sw_nc nc;
    int dimensions[3];
    size_t first_height, heights;
    const char *coordinates; /* NULL on a regular grid */
    double *field;
} map;

static void copy_attributes(map *out, const char *name, int variable) {
    static const char *const kept[] = {"standard_name", "long_name", "units", "axis"};
    for (size_t i = 0; i < SW_LENGTH(kept); i++) {
        const char *text = sw_dataset_text(out->result->file, name, kept[i]);
        sw_nc_text(&out->nc, variable, kept[i], *text ? text : NULL);
    }
}

static void copy_coordinate(map *out, const char *name, int rank, const int *dimensions, size_t count) {
    const sw_values values = sw_dataset_values(out->result->file, name);
    if (values.count != count)
        return;
    const int variable = sw_nc_variable(&out->nc, name, NC_DOUBLE, rank, dimensions, NULL, NULL);
    copy_attributes(out, name, variable);
    sw_nc_put(&out->nc, variable, values.at);
}

static void define_grid(map *out) {
    sw_result *result = out->result;
    out->dimensions[0] = sw_export_heights(out->export, &out->nc, &out->first_height, &out->heights);
    out->dimensions[1] = sw_nc_dimension(&out->nc, result->row_name, result->rows);
    out->dimensions[2] = sw_nc_dimension(&out->nc, result->column_name, result->columns);
    copy_coordinate(out, result->row_name, 1, &out->dimensions[1], result->rows);
    copy_coordinate(out, result->column_name, 1, &out->dimensions[2], result->columns);
    if (result->latitude.rank != 2 || result->longitude.rank != 2)
        return;
    copy_coordinate(out, result->latitude.name, 2, &out->dimensions[1], result->places);
    copy_coordinate(out, result->longitude.name, 2, &out->dimensions[1], result->places);
    out->coordinates = sw_arena_format(result->arena, "%s %s", result->latitude.name, result->longitude.name);
}

/* Copies item `item` of a variable under a new name, and returns the new variable. */
static int copy_field(map *out, const sw_dataset_array *source, bool has_height, size_t item,
                      const char *name) {
    sw_result *result = out->result;
    const bool is_count = source->type == NC_INT;
    const int variable = sw_nc_variable(&out->nc, name, is_count ? NC_INT : NC_FLOAT, 2 + has_height,
                                        out->dimensions + !has_height, NULL, NULL);
    sw_nc_fill(&out->nc, variable);
    copy_attributes(out, source->name, variable);
    sw_nc_text(&out->nc, variable, "coordinates", out->coordinates);
    for (size_t level = 0; level < (has_height ? out->heights : 1) && out->nc.status == NC_NOERR; level++) {
        const sw_focus focus = {out->export->focus.recipe, out->first_height + level, SW_EVERY};
        if (!sw_result_field(result, source->name, focus, item, out->field))
            break;
        for (size_t place = 0; place < result->places; place++)
            if (isnan(out->field[place]))
                out->field[place] = is_count ? NC_FILL_INT : (double)NC_FILL_FLOAT;
        const size_t start[] = {level, 0, 0}, count[] = {1, result->rows, result->columns};
        sw_nc_keep(&out->nc, nc_put_vara_double(out->nc.id, variable, start + !has_height,
                                                count + !has_height, out->field));
    }
    return variable;
}

static void copy_classes(map *out, const sw_dataset_array *source) {
    sw_result *result = out->result;
    for (size_t index = 0; index < result->classes; index++) {
        const char *label = result->class_names[index];
        char *name = sw_arena_format(result->arena, "%s_%s", source->name, label);
        for (char *letter = name; *letter; letter++)
            if (!isalnum((unsigned char)*letter))
                *letter = (char)(*letter == '-' ? 'm' : *letter == '.' ? 'p' : '_');
        sw_nc_text(&out->nc, copy_field(out, source, false, index, name), "long_name",
                   sw_arena_format(result->arena, "share of the records in the stability class %s", label));
    }
}

static void copy_variable(map *out, const sw_dataset_array *source) {
    const sw_result *result = out->result;
    if (source->rank < 2 || strcmp(source->dimensions[source->rank - 2], result->row_name) != 0 ||
        source->id == result->latitude.id || source->id == result->longitude.id)
        return;
    int axis = strcmp(source->dimensions[0], "recipe") == 0;
    const bool has_height = strcmp(source->dimensions[axis], "height") == 0;
    axis += has_height;
    if (axis == source->rank - 2)
        copy_field(out, source, has_height, 0, source->name);
    else if (strcmp(source->name, "class_frequency") == 0)
        copy_classes(out, source);
}

sw_status sw_export_map(const sw_export *export, sw_error *error) {
    sw_result *result = export->result;
    SW_TRY(sw_export_require_grid(export, error));
    map out = {.export = export,
               .result = result,
               .nc = sw_export_create(export, "map", "Wind atlas for one recipe"),
               .field = SW_NEW(result->arena, double, result->places)};
    define_grid(&out);
    for (int id = 0; id < sw_dataset_variable_count(result->file); id++) {
        const sw_dataset_array source = sw_dataset_variable(result->file, id);
        copy_variable(&out, &source);
    }
    return sw_nc_close(&out.nc, error);
}
