/* A result's values at one place, or pooled over all of them a band at a time. */
#include "result/result.h"

#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Tables read small variables a value at a time, which netCDF is slow at, so those are kept. */
enum {
    CACHE_ONE = 1 << 21,
    CACHE_ALL = 1 << 24,
    BAND_VALUES = 1 << 21,
    SITE_BAND_VALUES = 1 << 18, /* their chunks are narrow */
    MAX_ITEMS = 1 << 20,
    NAME_SIZE = 128
};

typedef struct sw_known_variable {
    bool known, usable;
    sw_dataset_array facts;
    int recipe_axis, height_axis; /* or -1; they come before the other axes, but for `reason` and `axis` */
    int place_axis;
    size_t items; /* the product of the other axes' lengths */
    const double *all;
} variable;

typedef struct {
    size_t row, rows, column, columns;
} band;

static void describe(sw_result *result, int id, variable *found) {
    const sw_dataset_array facts = sw_dataset_variable(result->file, id);
    *found = (variable){true, false, facts, -1, -1, facts.rank - (result->is_grid ? 2 : 1), 1, NULL};
    if (found->place_axis < 0 || strcmp(facts.dimensions[found->place_axis], result->row_name) != 0 ||
        (result->is_grid && strcmp(facts.dimensions[facts.rank - 1], result->column_name) != 0)) {
        sw_dataset_damaged(result->file, facts.name, "its dimensions are in the wrong order");
        return;
    }
    for (int axis = 0; axis < found->place_axis; axis++) {
        if (strcmp(facts.dimensions[axis], "recipe") == 0)
            found->recipe_axis = axis;
        else if (strcmp(facts.dimensions[axis], "height") == 0)
            found->height_axis = axis;
        else
            found->items *= facts.lengths[axis];
    }
    found->usable =
        found->items > 0 && found->items <= MAX_ITEMS && found->items * result->columns <= SW_MAX_VALUES;
    if (result->read_once && !result->is_grid) /* or netCDF would keep 16 MiB of each variable */
        nc_set_var_chunk_cache(result->file->id, id, 1, 1, 1.0f);
    if (found->usable && !result->read_once && facts.size <= CACHE_ONE &&
        result->cached + facts.size <= CACHE_ALL) {
        found->all = sw_dataset_values(result->file, facts.name).at;
        result->cached += facts.size;
    }
}

static const variable *find(sw_result *result, const char *name) {
    /* With an anchored recipe, each height has its own sectors. */
    const int by_height = strcmp(name, "sector_frequency") == 0
                              ? sw_dataset_find(result->file, "sector_frequency_at_height")
                              : -1;
    const int id = by_height >= 0 ? by_height : sw_result_find(result, name);
    if (id < 0)
        return NULL;
    if (!result->variables)
        result->variables = SW_NEW(result->arena, variable, (size_t)sw_dataset_variable_count(result->file));
    if (!result->variables[id].known)
        describe(result, id, &result->variables[id]);
    return result->variables[id].usable ? &result->variables[id] : NULL;
}

static void copy_cached(const variable *source, const size_t *start, const size_t *count, size_t size,
                        double *values) {
    const int last = source->facts.rank - 1;
    for (size_t line = 0; line < size / count[last]; line++) {
        size_t offset = start[last], stride = source->facts.lengths[last], rest = line;
        for (int axis = last - 1; axis >= 0; axis--) {
            offset += (start[axis] + rest % count[axis]) * stride;
            rest /= count[axis];
            stride *= source->facts.lengths[axis];
        }
        memcpy(values + line * count[last], source->all + offset, count[last] * sizeof *values);
    }
}

/* Returns [item][place in the band], for the caller to free. */
static double *read_band(sw_result *result, const variable *source, sw_focus focus, band part) {
    size_t start[SW_MAX_RANK + 1] = {0}, count[SW_MAX_RANK + 1] = {0};
    for (int axis = 0; axis < source->place_axis; axis++) {
        const size_t index = axis == source->recipe_axis ? focus.recipe : focus.height;
        const bool fixed = axis == source->recipe_axis || axis == source->height_axis;
        start[axis] = fixed && index < source->facts.lengths[axis] ? index : 0;
        count[axis] = fixed ? 1 : source->facts.lengths[axis];
    }
    start[source->place_axis] = part.row;
    count[source->place_axis] = part.rows;
    start[source->place_axis + 1] = part.column;
    count[source->place_axis + 1] = part.columns;
    const size_t size = source->items * part.rows * part.columns;
    double *values = sw_allocate(size, sizeof *values);
    if (source->all)
        copy_cached(source, start, count, size, values);
    else
        sw_dataset_read(result->file, &source->facts, start, count, values);
    return values;
}

static band band_from(const sw_result *result, const variable *source, size_t row) {
    const size_t rows =
        SW_MAX(1, (result->is_grid ? BAND_VALUES : SITE_BAND_VALUES) / (source->items * result->columns));
    return (band){row, SW_MIN(rows, result->rows - row), 0, result->columns};
}

typedef enum { MEAN, SUM, ROOT_MEAN_SQUARE, DEVIATION, STANDARD_ERROR, ALL_TRUE, NOT_POOLED } pooling;

typedef struct {
    const char *name;
    pooling how;
    const char *weight, *centre, *instead;
} rule;

static const rule rules[] = {
    {"observed_mean", MEAN, "pair_count", NULL, NULL},
    {"bias", MEAN, "pair_count", NULL, NULL},
    {"mae", MEAN, "pair_count", NULL, NULL},
    {"rmse", ROOT_MEAN_SQUARE, "pair_count", NULL, NULL},
    {"log_law_rmse", ROOT_MEAN_SQUARE, "pair_count", NULL, NULL},
    {"ratio_mean", MEAN, "ratio_count", NULL, NULL},
    {"ratio_std", DEVIATION, "ratio_count", "ratio_mean", NULL},
    {"inverse_ratio_mean", MEAN, "ratio_count", NULL, NULL},
    {"inverse_ratio_std", DEVIATION, "ratio_count", "inverse_ratio_mean", NULL},
    {"inverse_ratio_standard_error", STANDARD_ERROR, "ratio_count", "inverse_ratio_mean",
     "inverse_ratio_std"},
    {"turbulence_intensity_mean", MEAN, "turbulence_count", NULL, NULL},
    {"observed_turbulence_intensity_mean", MEAN, "turbulence_count", NULL, NULL},
    {"turbulence_intensity_rmse", ROOT_MEAN_SQUARE, "turbulence_count", NULL, NULL},
    {"score_is_independent", ALL_TRUE, NULL, NULL, NULL},
    {"extreme_year_count", MEAN, "record_count", NULL, NULL},
    {"left_out_year_count", MEAN, "record_count", NULL, NULL},
    {"annual_coverage", MEAN, "record_count", NULL, NULL},
    {"correlation", NOT_POOLED, NULL, NULL, NULL},
    {"rmse_difference", NOT_POOLED, NULL, NULL, NULL},
};

static bool ends_with(const char *name, size_t length, const char *end) {
    return length >= strlen(end) && strncmp(name + length - strlen(end), end, strlen(end)) == 0;
}

static rule rule_for(const char *name, size_t length) {
    for (size_t i = 0; i < SW_LENGTH(rules); i++)
        if (strlen(rules[i].name) == length && strncmp(rules[i].name, name, length) == 0)
            return rules[i];
    if (ends_with(name, length, "_count"))
        return (rule){.how = SUM};
    if (ends_with(name, length, "_low") || ends_with(name, length, "_high"))
        return (rule){.how = NOT_POOLED};
    return (rule){.how = MEAN, .weight = name[length] ? "record_count" : NULL};
}

typedef struct {
    double weight, sum, squares, centre;
} tally;

static double conclude(pooling how, tally total) {
    if (!(total.weight > 0))
        return NAN;
    const double centre = total.centre / total.weight;
    const double variance = fmax(0, total.squares / total.weight - centre * centre);
    switch (how) {
    case MEAN: return total.sum / total.weight;
    case SUM: return total.sum;
    case ALL_TRUE: return total.sum == total.weight;
    case ROOT_MEAN_SQUARE:
    case DEVIATION: return sqrt(variance);
    case STANDARD_ERROR: return total.weight > 1 ? sqrt(variance / (total.weight - 1)) : NAN;
    default: return NAN;
    }
}

static const variable *companion(sw_result *result, const char *name, const char *group) {
    char whole[NAME_SIZE];
    return name && snprintf(whole, sizeof whole, "%s%s", name, group) < NAME_SIZE ? find(result, whole)
                                                                                  : NULL;
}

static void tally_band(sw_result *result, const variable *const sources[3], sw_focus focus, band part,
                       tally *totals) {
    double *arrays[3]; /* values, weights and centres; a weight's axes are the values' last ones */
    for (int i = 0; i < 3; i++)
        arrays[i] = sources[i] ? read_band(result, sources[i], focus, part) : NULL;
    const size_t places = part.rows * part.columns;
    for (size_t item = 0; item < sources[0]->items; item++) {
        const double *weights = arrays[1] ? arrays[1] + item % sources[1]->items * places : NULL,
                     *centres = arrays[2] ? arrays[2] + item % sources[2]->items * places : NULL;
        tally total = totals[item];
        for (size_t place = 0; place < places; place++) {
            const double weight = weights ? weights[place] : 1, centre = centres ? centres[place] : 0;
            const double stored = arrays[0][item * places + place];
            const double value = centres && isnan(stored) ? 0 : stored; /* one record has no deviation */
            if (isnan(value + centre) || !(weight > 0))
                continue;
            total.weight += weight;
            total.sum += weight * value;
            total.squares += weight * (value * value + centre * centre);
            total.centre += weight * centre;
        }
        totals[item] = total;
    }
    for (int i = 0; i < 3; i++)
        free(arrays[i]);
}

static double *pool(sw_result *result, const variable *source, sw_focus focus) {
    const char *name = source->facts.name, *by = strstr(name, "_by_"), *group = by ? by : "";
    const rule found = rule_for(name, strlen(name) - strlen(group));
    const variable *instead = companion(result, found.instead, group);
    const variable *const sources[3] = {instead && instead->items == source->items ? instead : source,
                                        companion(result, found.weight, group),
                                        companion(result, found.centre, group)};
    tally *totals = sw_allocate(source->items, sizeof *totals);
    for (size_t row = 0; row < result->rows && found.how != NOT_POOLED;) {
        const band part = band_from(result, source, row);
        tally_band(result, sources, focus, part, totals);
        row += part.rows;
    }
    double *values = sw_allocate(source->items, sizeof *values);
    for (size_t item = 0; item < source->items; item++)
        values[item] = conclude(found.how, totals[item]);
    free(totals);
    return values;
}

static double *read_focus(sw_result *result, const variable *source, sw_focus focus) {
    if (focus.place == SW_EVERY)
        return pool(result, source, focus);
    return read_band(result, source, focus,
                     (band){focus.place / result->columns, 1, focus.place % result->columns, 1});
}

sw_values sw_result_values(sw_result *result, const char *name, sw_focus focus) {
    const variable *source = find(result, name);
    if (!source)
        return (sw_values){0};
    double *values = read_focus(result, source, focus);
    const sw_values kept = {sw_arena_copy(result->arena, values, source->items, sizeof *values),
                            source->items};
    free(values);
    return kept;
}

sw_values sw_result_by(sw_result *result, const char *name, const char *group, sw_focus focus) {
    char whole[NAME_SIZE];
    snprintf(whole, sizeof whole, "%s_by_%s", name, group);
    return sw_result_values(result, whole, focus);
}

void sw_result_read(sw_result *result, const char *name, sw_focus focus, double *values, size_t count) {
    const variable *source = find(result, name);
    double *read = source ? read_focus(result, source, focus) : NULL;
    for (size_t i = 0; i < count; i++)
        values[i] = source && i < source->items ? read[i] : NAN;
    free(read);
}

double sw_result_value(sw_result *result, const char *name, sw_focus focus) {
    double value = NAN;
    sw_result_read(result, name, focus, &value, 1);
    return value;
}

bool sw_result_field(sw_result *result, const char *name, sw_focus focus, size_t index, double *values) {
    const variable *source = find(result, name);
    if (!source || index >= source->items)
        return false;
    for (size_t row = 0; row < result->rows;) {
        const band part = band_from(result, source, row);
        const size_t places = part.rows * part.columns;
        double *read = read_band(result, source, focus, part);
        memcpy(values + row * result->columns, read + index * places, places * sizeof *values);
        free(read);
        row += part.rows;
    }
    return true;
}
