/* From one file to its header. */
#include "input/scan/decode.h"
#include "input/scan/describe.h"
#include "input/scan/geometry.h"
#include "input/scan/imported.h"
#include "input/scan/rows.h"
#include "input/scan/time_axis.h"
#include "input/scan/units.h"

#include <math.h>
#include <string.h>

/* Looking for an empty level means inflating a chunk, which is worth less where there is only one level. */
enum { PROBE_PROFILE_BYTES = 1 << 23, PROBE_SERIES_BYTES = 1 << 18, PROBE_VALUES = 1 << 20 };

typedef struct {
    int row, column; /* dimensions, or -1 */
} place_key;

typedef struct {
    const sw_source_spec *spec;
    sw_file file;
    sw_header header;
    sw_time_arrays *axis_arrays; /* behind each of the header's axes */
    place_key *place_keys;
    bool is_wrf;
    sw_row_map rows;
    const char *undated; /* a recognised variable that has no time */
} scanner;

static sw_status find_axis(scanner *scan, sw_time_arrays time, size_t *index, sw_error *error) {
    sw_header *header = &scan->header;
    for (*index = 0; *index < header->axis_count; ++*index)
        if (scan->axis_arrays[*index].stamps == time.stamps && scan->axis_arrays[*index].lead == time.lead)
            return SW_OK;
    header->axes = sw_arena_grow(&scan->file.arena, header->axes, *index, sizeof *header->axes);
    scan->axis_arrays = sw_arena_grow(&scan->file.arena, scan->axis_arrays, *index, sizeof time);
    scan->axis_arrays[header->axis_count++] = time;
    return sw_time_axis_read(&scan->file, time, &header->axes[*index], error);
}

static sw_status find_places(scanner *scan, const sw_file_array *item, sw_variable *variable,
                             sw_error *error) {
    sw_header *header = &scan->header;
    const sw_array *array = &variable->array;
    const place_key key = {array->row < SW_MAX_DIMENSIONS ? item->dimensions[array->row] : -1,
                           array->column < SW_MAX_DIMENSIONS ? item->dimensions[array->column] : -1};
    size_t index = 0;
    while (index < header->place_count && memcmp(&scan->place_keys[index], &key, sizeof key) != 0)
        index++;
    variable->places = index;
    if (index < header->place_count)
        return SW_OK;
    sw_geometry geometry;
    SW_TRY(sw_geometry_read(&scan->file, item, array, &geometry, error));
    header->places = sw_arena_grow(&scan->file.arena, header->places, index, sizeof *header->places);
    scan->place_keys = sw_arena_grow(&scan->file.arena, scan->place_keys, index, sizeof key);
    scan->place_keys[index] = key;
    header->places[header->place_count++] = geometry.summary;
    return SW_OK;
}

/* ERA5 puts final data at expver 1, and the latest months at 5. */
static sw_status find_versions(sw_file *file, const sw_file_array *item, sw_variable *variable,
                               sw_error *error) {
    for (size_t i = 0; i < item->rank; i++) {
        if (item->shape[i] != 2 || !sw_among(sw_dimension_name(file, item->dimensions[i]), "expver"))
            continue;
        const sw_file_array *coordinate = sw_dimension_coordinate(file, item->dimensions[i]);
        const char **labels = NULL;
        if (coordinate)
            SW_TRY(sw_file_read_texts(file, coordinate, &labels, error));
        variable->array.version = i;
        variable->versions[0] = labels && sw_among(labels[1], "1 0001");
        variable->versions[1] = 1 - variable->versions[0];
    }
    return SW_OK;
}

/* No remedy here drops any of the dimension's values. */
static sw_status explain_dimension(sw_file *file, int dimension, size_t length, sw_error *error) {
    const char *name = sw_dimension_name(file, dimension);
    const sw_file_array *coordinate = sw_dimension_coordinate(file, dimension);
    sw_conversion unused;
    if (coordinate && sw_units_alias(SW_PRESSURE, coordinate->units, &unused))
        return SW_FAIL(error, SW_FAILED,
                       "its dimension %s, of length %zu, is of pressure levels, which have no fixed height. "
                       "Interpolate to heights above the surface, or use the model's winds at 10 and 100 m",
                       name, length);
    if (sw_among(name, "number member members ensemble ens realization"))
        return SW_FAIL(error, SW_FAILED,
                       "its dimension %s, of length %zu, is of ensemble members. Write a file for each index "
                       "I (`ncks -d %s,I`), and make each a source",
                       name, length, name);
    return SW_FAIL(
        error, SW_FAILED,
        "its dimension %s, of length %zu, is not known to be time, place or height. If it is of heights, "
        "give it a coordinate with units m and axis Z; if of stations, `ncrename -d %s,station`; if of a "
        "grid, rename it x or y. Otherwise write a file for each index, and make each a source",
        name, length, name);
}

static sw_status check_dimensions(sw_file *file, const sw_file_array *item, const sw_array *array,
                                  sw_error *error) {
    for (size_t i = 0; i < item->rank; i++)
        if (item->shape[i] != 1 && i != array->time && i != array->forecast && i != array->row &&
            i != array->column && i != array->level && i != array->version)
            return explain_dimension(file, item->dimensions[i], item->shape[i], error);
    return SW_OK;
}

/* Clears `empty` for each level that has a value among these times. Returns whether any is still empty. */
static bool probe_times(sw_file *file, const sw_file_array *item, sw_variable *variable, size_t times) {
    const sw_array *array = &variable->array;
    size_t count[SW_MAX_DIMENSIONS + 1];
    memcpy(count, array->shape, sizeof count);
    count[array->time] = times;
    double *values;
    sw_error ignored; /* the load reports it, if the job needs this variable */
    const bool readable = sw_file_read_raw(file, item, NULL, count, &values, &ignored) == SW_OK;
    const size_t time_stride = array->time < array->level ? count[array->level] : 1;
    const size_t level_stride = array->time < array->level ? 1 : times;
    bool any = false;
    for (size_t i = 0; i < variable->level_count; i++) {
        sw_level *level = &variable->levels[i];
        level->empty &= readable;
        for (size_t time = 0; time < times && level->empty; time++)
            level->empty = sw_is_missing(
                &variable->encoding,
                sw_array_value(array, values[time * time_stride + level->index * level_stride]));
        any |= level->empty;
    }
    return any;
}

/* A mast's table often has a level, or a whole sensor, with nothing in it. */
static void find_empty_levels(scanner *scan, const sw_file_array *item, sw_variable *variable) {
    const sw_array *array = &variable->array;
    if (scan->header.places[variable->places].kind != SW_SITE || item->count == 0 ||
        item->count > PROBE_VALUES || array->version < SW_MAX_DIMENSIONS ||
        array->forecast < SW_MAX_DIMENSIONS ||
        array->chunk_bytes > (array->shape[array->level] > 1 ? PROBE_PROFILE_BYTES : PROBE_SERIES_BYTES))
        return;
    for (size_t i = 0; i < variable->level_count; i++)
        variable->levels[i].empty = true;
    if (probe_times(&scan->file, item, variable, 1))
        probe_times(&scan->file, item, variable, array->shape[array->time]);
}

/* The job's height picks one level of a profile, and replaces the height of anything else. */
static sw_status apply_height(const sw_variable_spec *entry, sw_variable *variable, sw_error *error) {
    if (!isnan(entry->lower_height))
        variable->lower_height = entry->lower_height;
    if (isnan(entry->height))
        return SW_OK;
    if (variable->level_count == 1) {
        variable->levels[0].height = entry->height;
        return SW_OK;
    }
    const sw_level *nearest = variable->levels;
    for (size_t i = 0; i < variable->level_count; i++)
        if (fabs(variable->levels[i].height - entry->height) < fabs(nearest->height - entry->height))
            nearest = &variable->levels[i];
    const sw_level chosen = *nearest;
    const bool found = fabs(chosen.height - entry->height) <= 0.5;
    variable->levels[0] = chosen;
    variable->levels[0].height = found ? chosen.height : entry->height;
    variable->level_count = 1;
    return found ? SW_OK
                 : SW_FAIL(error, SW_FAILED,
                           "`variables` gives it the height %g m, but its nearest level is %g m",
                           entry->height, chosen.height);
}

static bool is_listed_as_column(scanner *scan, const sw_file_array *item, const sw_variable_spec *entry) {
    return strcmp(entry->name, item->name) != 0 && sw_imported_as(&scan->file, item, entry->name);
}

/* An entry that names an imported column takes that level of a profile, and the rest stay as recognised. */
static void select_columns(scanner *scan, const sw_file_array *item, const sw_variable_spec *entry,
                           sw_variable *variable) {
    if (variable->level_count == 1 || (entry && !is_listed_as_column(scan, item, entry)))
        return;
    const sw_variable_spec *entries = entry ? entry : scan->spec->variables;
    size_t kept = 0;
    for (size_t i = 0; i < variable->level_count; i++) {
        bool named = false;
        for (size_t k = 0; k < (entry ? 1 : scan->spec->variable_count); k++)
            named |= sw_columns_include(variable->levels[i].columns, entries[k].name) &&
                     is_listed_as_column(scan, item, &entries[k]);
        if (named == (entry != NULL))
            variable->levels[kept++] = variable->levels[i];
    }
    variable->level_count = entry && !kept ? variable->level_count : kept;
}

static sw_status describe(scanner *scan, const sw_file_array *item, const sw_meaning *meaning,
                          const sw_variable_spec *entry, sw_variable *variable, sw_error *error) {
    sw_file *file = &scan->file;
    SW_TRY(sw_levels_read(file, item, meaning, variable, error));
    sw_imported_names_read(file, item, variable);
    select_columns(scan, item, entry, variable);
    if (entry)
        SW_TRY(apply_height(entry, variable, error));
    if (item->problem)
        return SW_FAIL(error, SW_FAILED, "%s", item->problem);
    SW_TRY(find_versions(file, item, variable, error));
    sw_geometry_find(file, item, &variable->array);
    SW_TRY(check_dimensions(file, item, &variable->array, error));
    SW_TRY(find_places(scan, item, variable, error));
    SW_TRY(sw_array_lay_out(file, item, &variable->array, error));
    SW_TRY(sw_encoding_read(file, item, meaning, entry, scan->header.axes[variable->axis].step, variable,
                            error));
    if (meaning->quantity == SW_WIND_DIRECTION || meaning->quantity == SW_CURRENT_DIRECTION)
        SW_TRY(sw_directions_examine(file, item, variable, error));
    SW_TRY(sw_flags_read(file, item, variable, error));
    find_empty_levels(scan, item, variable);
    return SW_OK;
}

static sw_averaging averaging_of(sw_file *file, const sw_file_array *item) {
    const char *methods = sw_attribute_text(file, item, "cell_methods"),
               *grib = sw_attribute_text(file, item, "GRIB_stepType");
    const bool is_mean = strcasestr(methods, "time: mean") || strcasestr(methods, "time:mean");
    if (sw_among(grib, "avgua avgad avgid avgas avgfc avgd avgia") ||
        (is_mean && (strstr(methods, "over days") || strstr(methods, "over years"))))
        return SW_AVERAGING_OVER_DAYS;
    if (is_mean || sw_among(grib, "avg"))
        return SW_AVERAGING_MEAN;
    return strcasestr(methods, "time: point") ? SW_AVERAGING_NONE
           : sw_among(grib, "instant")        ? SW_AVERAGING_NONE_IN_GRIB
                                              : SW_AVERAGING_UNSTATED;
}

/* What CDO, wgrib2, NCL, THREDDS and cfgrib leave on a variable from GRIB. */
static bool came_from_grib(sw_file *file, const sw_file_array *item) {
    static const char *const traces[] = {"param",
                                         "code",
                                         "short_name",
                                         "parameter_number",
                                         "parameter_template_discipline_category_number",
                                         "Grib_Variable_Id",
                                         "GRIB_paramId"};
    for (size_t i = 0; i < SW_LENGTH(traces); i++)
        if (sw_attribute_of(file, item, traces[i]).type != SW_TYPE_OTHER)
            return true;
    return false;
}

static void find_wind_axes(scanner *scan, const sw_file_array *item, const sw_meaning *meaning,
                           sw_variable *variable) {
    if (scan->spec->wind_axes != SW_AXES_AS_FILES_SAY) {
        variable->grid_relative = scan->spec->wind_axes == SW_AXES_OF_GRID;
        return;
    }
    const double flag = sw_attribute_number(&scan->file, item, "GRIB_uvRelativeToGrid");
    variable->grid_relative = meaning->traits & SW_NAME_GRID_RELATIVE || flag == 1 ||
                              (scan->is_wrf && sw_among(item->name, "U10 V10") && !*item->standard_name);
    variable->axes_in_doubt =
        !variable->grid_relative && isnan(flag) &&
        (!strstr(item->standard_name, "ward_wind") || came_from_grib(&scan->file, item));
}

/* A fault in the variable alone is kept in it, to be reported if the job reads it. */
static sw_status add_variable(scanner *scan, const sw_file_array *item, const sw_meaning *meaning,
                              const sw_variable_spec *entry, sw_error *error) {
    sw_file *file = &scan->file;
    sw_array array = sw_array_of(file, item);
    const sw_time_arrays time = sw_time_find(file, item, &array);
    if (!time.stamps || !sw_is_numeric(item)) {
        scan->undated = item->name;
        return entry ? SW_FAIL(error, SW_FAILED,
                               "%s, listed under `variables`, is not a series of numbers in time", item->name)
                     : SW_OK;
    }
    sw_variable *variable = SW_NEW(&file->arena, sw_variable, 1);
    SW_TRY(find_axis(scan, time, &variable->axis, error));
    variable->array = array;
    variable->encoding.quantity = meaning->quantity;
    variable->levels = sw_arena_copy(&file->arena, &(sw_level){.height = NAN}, 1, sizeof(sw_level));
    variable->level_count = 1;
    variable->rank = entry ? 0 : meaning->rank;
    variable->has_boom = entry && entry->has_boom;
    variable->boom = entry ? entry->boom : 0;
    variable->precedence = item->precedence;
    variable->stand_in = !entry && meaning->traits & SW_NAME_THIRD_BEST;
    variable->skin = meaning->traits & SW_NAME_SKIN;
    if (sw_other_component(meaning->quantity) != SW_QUANTITY_COUNT)
        find_wind_axes(scan, item, meaning, variable);
    variable->averaging = averaging_of(file, item);
    variable->warning = scan->rows.warning;
    sw_error problem;
    if (describe(scan, item, meaning, entry, variable, &problem) != SW_OK)
        variable->problem = sw_arena_text(&file->arena, problem.message);
    sw_header *header = &scan->header;
    header->variables =
        sw_arena_grow(&file->arena, header->variables, header->variable_count, sizeof(void *));
    header->variables[header->variable_count++] = variable;
    return SW_OK;
}

static sw_status scan_item(scanner *scan, const sw_file_array *item, sw_error *error) {
    sw_meaning own = sw_name_meaning(item->name, item->standard_name, item->units,
                                     sw_attribute_text(&scan->file, item, "cell_methods"));
    if (scan->spec->every_sensor && own.quantity == SW_QUANTITY_COUNT)
        own = (sw_meaning){sw_quantity_named(sw_attribute_text(&scan->file, item, "imported_quantity")), 0,
                           NAN, UINT8_MAX};
    bool replaced = false;
    for (size_t i = 0; i < scan->spec->variable_count; i++) {
        const sw_variable_spec *entry = &scan->spec->variables[i];
        const bool as_column = is_listed_as_column(scan, item, entry);
        if (strcmp(entry->name, item->name) != 0 && !as_column)
            continue;
        sw_meaning meaning = own;
        meaning.quantity = entry->quantity;
        meaning.traits = entry->quantity == own.quantity ? own.traits : 0;
        SW_TRY(add_variable(scan, item, &meaning, entry, error));
        const sw_array *array = &scan->header.variables[scan->header.variable_count - 1]->array;
        /* An entry for one level of a profile leaves the other levels as they were recognised. */
        replaced |= (!as_column && (entry->quantity != own.quantity || isnan(entry->height))) ||
                    array->shape[array->level] == 1;
    }
    return replaced || own.quantity == SW_QUANTITY_COUNT ? SW_OK
                                                         : add_variable(scan, item, &own, NULL, error);
}

/* Whether an unrecognised variable is worth a mention: a series that is no coordinate and no flag. */
static bool is_other_data(sw_file *file, const sw_file_array *item) {
    return sw_is_numeric(item) && item->rank > 0 && !strcasestr(item->units, " since ") &&
           sw_dimension_coordinate(file, item->dimensions[0]) != item && !strstr(item->name, "bnds") &&
           !strstr(item->name, "bounds") && strncmp(item->name, "qc_", 3) != 0 &&
           !strstr(item->standard_name, "_flag") &&
           sw_name_label(item->name, item->standard_name) == SW_LABEL_NONE;
}

static sw_status scan_items(scanner *scan, sw_error *error) {
    sw_file *file = &scan->file;
    sw_header *header = &scan->header;
    sw_buffer others = {0};
    sw_status status = SW_OK;
    for (size_t i = 0; i < file->array_count && status == SW_OK; i++) {
        const sw_file_array *item = &file->arrays[i];
        const size_t before = header->variable_count;
        if (*sw_attribute_text(file, item, "sample_dimension") ||
            *sw_attribute_text(file, item, "instance_dimension"))
            status = SW_FAIL(
                error, SW_FAILED,
                "%s marks a ragged array of profiles, which is not read. Store it on (station, height, time)",
                item->name);
        else
            status = scan_item(scan, item, error);
        if (sw_is_numeric(item) && item->count > 1 &&
            sw_name_mask(item->name, item->standard_name) != SW_NOT_A_MASK)
            header->mask = header->mask ? header->mask : item->name;
        else if (header->variable_count == before && is_other_data(file, item))
            sw_buffer_print(&others, "%s%s", others.length ? ", " : "", item->name);
    }
    header->others = sw_buffer_finish(&others, &file->arena);
    if (status == SW_OK && scan->undated && header->variable_count == 0 && !header->mask)
        return SW_FAIL(
            error, SW_FAILED,
            "%s has no time: none of its dimensions has a variable with units such as \"hours since "
            "2009-01-01\"",
            scan->undated);
    if (status == SW_OK && file->has_groups && header->variable_count == 0 && !header->mask)
        return SW_FAIL(
            error, SW_FAILED,
            "nothing was recognised outside its groups, and groups are not read. `ncks -G :` flattens them");
    return status;
}

static sw_status scan_file(scanner *scan, const char *path, sw_error *error) {
    static const char *const labels[] = {"title", "source", "comment"};
    sw_file *file = &scan->file;
    SW_TRY(sw_file_open(file, path, error));
    scan->header.identity = file->identity;
    scan->header.synthetic = sw_among(sw_attribute_text(file, NULL, "synthetic"), "1 true yes");
    for (size_t i = 0; i < SW_LENGTH(labels); i++) {
        const char *word = strcasestr(sw_attribute_text(file, NULL, labels[i]), "synthetic");
        scan->header.synthetic |= word && !strcasestr(word, "aperture");
    }
    SW_TRY(sw_rows_present(file, scan->spec, &scan->rows, error));
    const double utc_offset = sw_attribute_number(&scan->file, NULL, "imported_utc_offset");
    scan->header.utc_offset = fabs(utc_offset) <= 14 * 3600 ? (int64_t)utc_offset : 0;
    scan->header.in_rows = scan->rows.time != NULL;
    scan->is_wrf = *sw_attribute_text(file, NULL, "MAP_PROJ") || sw_file_find(file, "XLAT") ||
                   sw_file_find(file, "Times");
    return scan_items(scan, error);
}

sw_status sw_source_scan(const sw_source_spec *spec, size_t file, bool skip_bad, sw_buffer *header,
                         sw_error *error) {
    scanner scan = {.spec = spec, .header = {.file = file}};
    const sw_status status = scan_file(&scan, spec->files[file], error);
    if (status != SW_OK)
        scan.header = (sw_header){
            .file = file, .skipped = error->message, .identity = {.stamp = scan.file.identity.stamp}};
    if (status == SW_OK || skip_bad)
        sw_header_write(&scan.header, header);
    sw_file_close(&scan.file);
    return status == SW_OK || skip_bad ? SW_OK : sw_error_prefix(error, "%s", spec->files[file]);
}
