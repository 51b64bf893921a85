/* Attributes and small arrays of an open file, whatever its format. */
#include "input/format/format.h"

#include "base/vector.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_VALUES = 200000000 };

bool sw_file_stamp_read(const char *path, sw_file_stamp *stamp) {
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *stamp = (sw_file_stamp){status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
    return true;
}

const sw_file_array *sw_file_find(const sw_file *file, const char *name) {
    for (size_t i = 0; i < file->array_count; i++)
        if (strcmp(file->arrays[i].name, name) == 0)
            return &file->arrays[i];
    return NULL;
}

const char *sw_dimension_name(sw_file *file, int dimension) {
    return file->dimension_names[dimension];
}

const sw_file_array *sw_dimension_coordinate(sw_file *file, int dimension) {
    const sw_file_array *item = sw_file_find(file, sw_dimension_name(file, dimension));
    return item && item->rank == 1 && item->dimensions[0] == dimension ? item : NULL;
}

bool sw_is_numeric(const sw_file_array *item) {
    return item->type >= SW_TYPE_SIGNED;
}

size_t sw_dimension_position(const sw_file_array *item, int dimension) {
    for (size_t i = 0; i < item->rank; i++)
        if (item->dimensions[i] == dimension)
            return i;
    return SW_MAX_DIMENSIONS;
}

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, " \t\r\n");
}

sw_attribute sw_attribute_of(sw_file *file, const sw_file_array *item, const char *name) {
    return file->format->attribute(file, item, name);
}

const char *sw_attribute_text(sw_file *file, const sw_file_array *item, const char *name) {
    const sw_attribute attribute = sw_attribute_of(file, item, name);
    if (attribute.text)
        return trim(sw_arena_text(&file->arena, attribute.text));
    /* A number, as in `units = 1`. */
    return attribute.count == 1 ? sw_arena_format(&file->arena, "%g", attribute.numbers[0]) : "";
}

const double *sw_attribute_numbers(sw_file *file, const sw_file_array *item, const char *name,
                                   size_t *count) {
    const sw_attribute attribute = sw_attribute_of(file, item, name);
    *count = attribute.count;
    if (!attribute.text)
        return attribute.numbers;
    char *text = trim(sw_arena_text(&file->arena, attribute.text)), *rest = NULL;
    double *numbers = SW_NEW(&file->arena, double, strlen(text));
    for (char *word = strtok_r(text, " ,\n", &rest); word; word = strtok_r(NULL, " ,\n", &rest))
        *count += sw_parse_number(word, &numbers[*count]);
    return numbers;
}

double sw_attribute_number(sw_file *file, const sw_file_array *item, const char *name) {
    size_t count;
    const double *numbers = sw_attribute_numbers(file, item, name, &count);
    return count == 1 ? numbers[0] : NAN;
}

double sw_file_fill(sw_file *file, const sw_file_array *item) {
    size_t count;
    const double *declared = sw_attribute_numbers(file, item, "_FillValue", &count);
    return count > 0 ? declared[0] : item->default_fill;
}

sw_status sw_file_read_raw(sw_file *file, const sw_file_array *item, const size_t *start, const size_t *count,
                           double **values, sw_error *error) {
    size_t from[SW_MAX_DIMENSIONS] = {0}, box[SW_MAX_DIMENSIONS] = {1};
    double total = 1;
    for (size_t i = 0; i < item->rank; i++) {
        from[i] = start ? start[i] : 0;
        box[i] = count ? count[i] : item->shape[i];
        total *= (double)box[i];
    }
    if (total > MOST_VALUES)
        return SW_FAIL(error, SW_FAILED, "%s has %.0f values, and the limit is %d", item->name, total,
                       MOST_VALUES);
    *values = SW_NEW(&file->arena, double, (size_t)total);
    return total == 0 ? SW_OK : file->format->read_numbers(file, item, from, box, *values, error);
}

SW_CLONES static void unpack(double *values, size_t count, double fill, double missing, double scale,
                             double offset) {
    for (size_t i = 0; i < count; i++) {
        const double raw = values[i], value = raw * scale + offset;
        const bool present = (raw != fill) & (raw != missing) & (fabs(value) < INFINITY);
        values[i] = present ? value : NAN;
    }
}

sw_status sw_file_read(sw_file *file, const sw_file_array *item, const size_t *start, const size_t *count,
                       double **values, sw_error *error) {
    SW_TRY(sw_file_read_raw(file, item, start, count, values, error));
    size_t total = 1;
    for (size_t i = 0; i < item->rank; i++)
        total *= count ? count[i] : item->shape[i];
    const double fill = sw_file_fill(file, item), missing = sw_attribute_number(file, item, "missing_value");
    const double scale = sw_attribute_number(file, item, "scale_factor");
    const double offset = sw_attribute_number(file, item, "add_offset");
    unpack(*values, total, fill, missing, isnan(scale) ? 1 : scale, isnan(offset) ? 0 : offset);
    return SW_OK;
}

sw_status sw_file_read_texts(sw_file *file, const sw_file_array *item, const char ***texts, sw_error *error) {
    if (item->rank == 0 || item->count == 0 || item->count > MOST_VALUES)
        return SW_FAIL(error, SW_FAILED, "%s is not a list of 1 to %d labels", item->name, MOST_VALUES);
    *texts = SW_NEW(&file->arena, const char *, item->shape[0]);
    if (item->type == SW_TYPE_STRING || item->type == SW_TYPE_CHARACTER) {
        char **untrimmed = SW_NEW(&file->arena, char *, item->shape[0]);
        SW_TRY(file->format->read_texts(file, item, untrimmed, error));
        for (size_t i = 0; i < item->shape[0]; i++)
            (*texts)[i] = trim(untrimmed[i]);
        return SW_OK;
    }
    double *numbers;
    SW_TRY(sw_file_read_raw(file, item, NULL, NULL, &numbers, error));
    for (size_t i = 0; i < item->shape[0]; i++)
        (*texts)[i] = sw_arena_format(&file->arena, "%.15g", numbers[i]);
    return SW_OK;
}

sw_array sw_array_of(sw_file *file, const sw_file_array *item) {
    sw_array array = {.name = item->name,
                      .id = (size_t)item->id,
                      .type = item->type,
                      .size = item->size,
                      .rank = item->rank};
    array.time = array.row = array.column = array.level = array.version = array.forecast = SW_MAX_DIMENSIONS;
    if (item->type == SW_TYPE_SIGNED && sw_among(sw_attribute_text(file, item, "_Unsigned"), "true"))
        array.type = SW_TYPE_UNSIGNED;
    array.fill = sw_array_value(&array, sw_file_fill(file, item));
    for (size_t i = 0; i <= SW_MAX_DIMENSIONS; i++) {
        array.shape[i] = i < item->rank ? item->shape[i] : 1;
        array.chunk[i] = 1;
    }
    return array;
}

sw_status sw_array_lay_out(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error) {
    return file->format->lay_out(file, item, array, error);
}

void sw_array_expect_points(sw_file *file, const sw_array *array) {
    if (file->format->expect_points)
        file->format->expect_points(file, array);
}
