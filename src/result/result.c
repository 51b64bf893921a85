/* A result's shape and labels, and the choice of a part of it. */
#include "result/result.h"

#include "base/buffer.h"
#include "base/text.h"
#include "base/words.h"

#include <netcdf.h>
#include <string.h>

enum { MAX_LABELS = 1 << 20, NAMES_SHOWN = 12, NAME_SIZE = 128 };

/* A regular grid's axes keep the input's names, so they are found by their standard names. */
static sw_dataset_array find_coordinate(sw_result *result, const char *standard_name) {
    sw_dataset *file = result->file;
    sw_dataset_array variable = sw_dataset_variable(file, sw_dataset_find(file, standard_name));
    const char *axes[] = {result->row_name, result->column_name};
    for (size_t i = 0; i < 2 && variable.id < 0; i++)
        if (strcmp(sw_dataset_text(file, axes[i], "standard_name"), standard_name) == 0)
            variable = sw_dataset_variable(file, sw_dataset_find(file, axes[i]));
    return variable;
}

static size_t find_name(const char *const *names, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return SW_EVERY;
}

int sw_result_find(const sw_result *result, const char *name) {
    char whole[NAME_SIZE] = "";
    if (result->basis != SW_NO_BASIS)
        sw_text_append(whole, sizeof whole, "%s_%s", result->basis == SW_CAMPAIGN ? "campaign" : "long_term",
                       name);
    const int id = *whole ? sw_dataset_find(result->file, whole) : -1;
    return id >= 0 ? id : sw_dataset_find(result->file, name);
}

const char *sw_basis_name(const sw_result *result) {
    return result->basis == SW_LONG_TERM ? "long term" : "campaign";
}

sw_calendar sw_result_calendar(const sw_result *result) {
    const char *name = sw_dataset_text(result->file, NULL, "calendar");
    for (sw_calendar calendar = 0; calendar < SW_CALENDAR_COUNT; calendar++)
        if (strcmp(name, sw_calendar_name(calendar)) == 0)
            return calendar;
    return SW_GREGORIAN;
}

sw_status sw_result_open(sw_result *result, sw_dataset *file, sw_error *error) {
    *result = (sw_result){.file = file, .arena = &file->arena};
    const bool assessed = strcmp(file->kind, "assessment") == 0;
    if (assessed)
        result->basis = sw_dataset_find(file, "long_term_wind_speed_mean") >= 0 ? SW_LONG_TERM : SW_CAMPAIGN;
    else if (strcmp(file->kind, "result") != 0)
        return SW_FAIL(error, SW_FAILED, "%s is a %s, but this needs a result of `run`, `merge` or `assess`",
                       file->path, file->kind);
    const sw_dataset_array count = sw_dataset_variable(file, sw_result_find(result, "record_count"));
    result->height = sw_dataset_values(file, "height");
    result->heights = sw_dataset_length(file, "height");
    result->classes = sw_dataset_length(file, "class");
    if (count.rank < 2 || count.rank > 3 - assessed ||
        strcmp(count.dimensions[0], assessed ? "height" : "recipe") != 0 || !count.size ||
        count.lengths[0] > MAX_LABELS || count.size / count.lengths[0] > SW_MAX_VALUES ||
        result->classes > MAX_LABELS || !result->heights || result->heights != result->height.count ||
        sw_result_find(result, "wind_speed_mean") < 0) {
        sw_dataset_damaged(file, "record_count, wind_speed_mean or height", "missing, or of the wrong shape");
        return sw_dataset_check(file, error);
    }
    result->is_grid = count.rank == 3;
    result->recipes = assessed ? 1 : count.lengths[0];
    result->rows = count.lengths[1];
    result->columns = result->is_grid ? count.lengths[2] : 1;
    result->places = result->rows * result->columns;
    result->row_name = count.dimensions[1];
    result->column_name = result->is_grid ? count.dimensions[2] : "";
    result->recipe_names = sw_dataset_labels(file, "recipe_name", result->recipes);
    result->class_names = sw_dataset_labels(file, "class_name", result->classes);
    result->site_names = result->is_grid ? NULL : sw_dataset_labels(file, "site_name", result->places);
    result->latitude = find_coordinate(result, "latitude");
    result->longitude = find_coordinate(result, "longitude");
    result->latitudes = sw_dataset_values(file, result->latitude.name);
    result->longitudes = sw_dataset_values(file, result->longitude.name);
    const size_t classifier =
        find_name(result->recipe_names, result->recipes, sw_dataset_text(file, NULL, "classify_by"));
    result->classify_by = classifier == SW_EVERY ? 0 : classifier;
    return sw_dataset_check(file, error);
}

static double coordinate_of(const sw_result *result, const sw_dataset_array *variable, sw_values values,
                            size_t place) {
    if (variable->rank != 1)
        return sw_value_at(values, place);
    const bool along_rows = strcmp(variable->dimensions[0], result->row_name) == 0;
    return sw_value_at(values, along_rows ? place / result->columns : place % result->columns);
}

double sw_result_latitude(const sw_result *result, size_t place) {
    return place == SW_EVERY ? NAN : coordinate_of(result, &result->latitude, result->latitudes, place);
}

double sw_result_longitude(const sw_result *result, size_t place) {
    return place == SW_EVERY ? NAN : coordinate_of(result, &result->longitude, result->longitudes, place);
}

const char *sw_result_place_name(sw_result *result, size_t place) {
    if (place == SW_EVERY)
        return result->is_grid ? "all cells" : "all sites";
    if (result->site_names)
        return result->site_names[place];
    const double latitude = sw_result_latitude(result, place);
    const double longitude = remainder(sw_result_longitude(result, place), 360);
    return sw_arena_format(result->arena, "cell %g%c %g%c", fabs(latitude), latitude < 0 ? 'S' : 'N',
                           fabs(longitude), longitude < 0 ? 'W' : 'E');
}

const char *const *sw_result_site_labels(sw_result *result, const char *name, size_t place, size_t count) {
    const sw_dataset_array variable = sw_dataset_variable(result->file, sw_dataset_find(result->file, name));
    const char **labels = SW_NEW(result->arena, const char *, count);
    for (size_t i = 0; i < count; i++) {
        char *text = NULL;
        const bool read =
            variable.type == NC_STRING && variable.rank == 2 &&
            nc_get_var1_string(result->file->id, variable.id, (size_t[]){i, place}, &text) == NC_NOERR;
        labels[i] = read && text ? sw_arena_text(result->arena, text) : "";
        nc_free_string(read, &text);
    }
    return labels;
}

const char *const *sw_result_setting(sw_result *result, const char *key) {
    return sw_dataset_labels(result->file, sw_arena_format(result->arena, "recipe_%s", key), result->recipes);
}

const char *const *sw_result_bin_labels(sw_result *result, const char *group, size_t *count) {
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    sw_arena *arena = result->arena;
    *count = SW_MIN(sw_dataset_length(result->file, group), MAX_LABELS);
    if (strcmp(group, "month") == 0 && *count == SW_LENGTH(months))
        return months;
    const char *named = sw_arena_format(arena, "%s_name", group);
    const bool has_names = sw_dataset_find(result->file, named) >= 0;
    const char *const *plain = sw_dataset_labels(result->file, has_names ? named : group, *count);
    const bool binned = !has_names && strcmp(group, "sector") != 0;
    const sw_values bounds = sw_dataset_values(result->file, sw_arena_format(arena, "%s_bounds", group));
    const char **labels = SW_NEW(arena, const char *, *count);
    for (size_t i = 0; i < *count; i++) {
        const double low = sw_value_at(bounds, 2 * i), high = sw_value_at(bounds, 2 * i + 1);
        char *label = !binned || isnan(low) ? sw_arena_text(arena, plain[i])
                      : i == 0              ? sw_arena_format(arena, "under %g", high)
                      : i + 1 == *count     ? sw_arena_format(arena, "from %g", low)
                                            : sw_arena_format(arena, "%g to %g", low, high);
        for (char *gap = strchr(label, '_'); gap; gap = strchr(gap, '_'))
            *gap = ' ';
        labels[i] = label;
    }
    return labels;
}

static sw_status refuse(sw_result *result, const char *what, const char *text, const char *const *names,
                        size_t count, sw_error *error) {
    sw_buffer list = {0};
    for (size_t i = 0; i < SW_MIN(count, NAMES_SHOWN); i++)
        sw_buffer_print(&list, "%s%s", i ? ", " : "It has ", names[i]);
    if (count > NAMES_SHOWN)
        sw_buffer_print(&list, " and %zu more; the nearest is %s", count - NAMES_SHOWN,
                        sw_nearest_word(text, names, count, sizeof *names));
    return SW_FAIL(error, SW_USAGE, "%s has no %s '%s'. %s.", result->file->path, what, text,
                   sw_buffer_finish(&list, result->arena));
}

static sw_status choose_height(sw_result *result, const char *text, size_t *height, sw_error *error) {
    double metres = NAN, nearest = 0.005;
    const bool is_number = sw_parse_number(text, &metres);
    for (size_t i = 0; is_number && i < result->heights; i++) {
        if (fabs(result->height.at[i] - metres) < nearest) {
            nearest = fabs(result->height.at[i] - metres);
            *height = i;
        }
    }
    if (*height != SW_EVERY)
        return SW_OK;
    return refuse(result, "height", text, sw_dataset_labels(result->file, "height", result->heights),
                  result->heights, error);
}

/* In degrees of arc; good enough between neighbouring cells. */
static double separation(const sw_result *result, size_t place, double latitude, double longitude) {
    return hypot(sw_result_latitude(result, place) - latitude,
                 remainder(sw_result_longitude(result, place) - longitude, 360) * cos(latitude * M_PI / 180));
}

static sw_status choose_cell(sw_result *result, const char *text, size_t *place, sw_error *error) {
    char *first = sw_arena_text(result->arena, text), *comma = strchr(first, ',');
    double latitude = NAN, longitude = NAN, nearest = INFINITY;
    if (comma)
        *comma = '\0';
    if (!comma || !sw_parse_number(first, &latitude) ||
        !sw_parse_number(comma + 1 + strspn(comma + 1, " "), &longitude))
        return SW_FAIL(error, SW_USAGE, "--site is '%s', but %s is a grid: give LATITUDE,LONGITUDE", text,
                       result->file->path);
    *place = 0;
    for (size_t i = 0; i < result->places; i++) {
        const double distance = separation(result, i, latitude, longitude);
        if (distance < nearest) {
            nearest = distance;
            *place = i;
        }
    }
    const size_t row = *place / result->columns, column = *place % result->columns;
    const size_t diagonal =
        (row ? row - 1 : result->rows > 1) * result->columns + (column ? column - 1 : result->columns > 1);
    const double cell =
        separation(result, diagonal, sw_result_latitude(result, *place), sw_result_longitude(result, *place));
    if (!(nearest <= fmax(cell, 0.25)))
        return SW_FAIL(error, SW_USAGE, "--site %s lies outside the grid of %s. The nearest is %s.", text,
                       result->file->path, sw_result_place_name(result, *place));
    return SW_OK;
}

sw_status sw_result_choose(sw_result *result, const sw_wanted *wanted, sw_focus *focus, sw_error *error) {
    *focus = (sw_focus){SW_EVERY, SW_EVERY, result->places == 1 ? 0 : SW_EVERY};
    if (result->basis == SW_NO_BASIS ? wanted->campaign : wanted->recipe != NULL)
        return SW_FAIL(error, SW_USAGE, "%s is %s", result->file->path,
                       wanted->recipe ? "an assessment, which has no recipes. Leave out --recipe."
                                      : "a result of `run`, and --campaign is for an assessment");
    result->basis = wanted->campaign ? SW_CAMPAIGN : result->basis;
    if (wanted->recipe) {
        focus->recipe = find_name(result->recipe_names, result->recipes, wanted->recipe);
        if (focus->recipe == SW_EVERY)
            return refuse(result, "recipe", wanted->recipe, result->recipe_names, result->recipes, error);
    }
    if (wanted->height)
        SW_TRY(choose_height(result, wanted->height, &focus->height, error));
    if (!wanted->site)
        return SW_OK;
    if (!result->site_names)
        return choose_cell(result, wanted->site, &focus->place, error);
    focus->place = find_name(result->site_names, result->places, wanted->site);
    if (focus->place == SW_EVERY)
        return refuse(result, "site", wanted->site, result->site_names, result->places, error);
    return SW_OK;
}
