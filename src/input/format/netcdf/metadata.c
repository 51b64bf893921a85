/* Attributes and small arrays of an open dataset. */
#include "input/format/netcdf/metadata.h"

#include "base/buffer.h"
#include "base/words.h"

#include <ctype.h>
#include <math.h>
#include <netcdf.h>
#include <string.h>

enum { MOST_VALUES = 200000000, CHUNKS_AT_ONCE = 1024 };

const sw_item *sw_metadata_find(const sw_metadata *dataset, const char *name) {
    int id;
    const bool found = nc_inq_varid(dataset->id, name, &id) == NC_NOERR && (size_t)id < dataset->item_count;
    return found ? &dataset->items[id] : NULL;
}

const char *sw_dimension_name(sw_metadata *dataset, int dimension) {
    char name[NC_MAX_NAME + 1] = "";
    nc_inq_dimname(dataset->id, dimension, name);
    return sw_arena_text(&dataset->arena, name);
}

const sw_item *sw_dimension_coordinate(sw_metadata *dataset, int dimension) {
    const sw_item *item = sw_metadata_find(dataset, sw_dimension_name(dataset, dimension));
    return item && item->rank == 1 && item->dimensions[0] == dimension ? item : NULL;
}

bool sw_item_is_numeric(const sw_item *item) {
    return item->type >= NC_BYTE && item->type <= NC_UINT64 && item->type != NC_CHAR;
}

size_t sw_item_position(const sw_item *item, int dimension) {
    for (size_t i = 0; i < item->rank; i++)
        if (item->dimensions[i] == dimension)
            return i;
    return SW_MAX_RANK;
}

static char *trim(char *text) {
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text + strspn(text, " \t\r\n");
}

const char *sw_attribute_text(sw_metadata *dataset, const sw_item *item, const char *name) {
    const int id = item ? item->id : NC_GLOBAL;
    nc_type type;
    size_t length;
    if (nc_inq_att(dataset->id, id, name, &type, &length) != NC_NOERR || length == 0)
        return "";
    if (type == NC_CHAR) {
        char *text = sw_arena_allocate(&dataset->arena, length + 1, 1);
        return nc_get_att_text(dataset->id, id, name, text) == NC_NOERR ? trim(text) : "";
    }
    if (type != NC_STRING) {
        double number; /* such as `units = 1` */
        const bool one = length == 1 && nc_get_att_double(dataset->id, id, name, &number) == NC_NOERR;
        return one ? sw_arena_format(&dataset->arena, "%g", number) : "";
    }
    char **strings = SW_NEW(&dataset->arena, char *, length);
    if (nc_get_att_string(dataset->id, id, name, strings) != NC_NOERR)
        return "";
    sw_buffer joined = {0};
    for (size_t i = 0; i < length; i++)
        sw_buffer_print(&joined, "%s\n", strings[i] ? strings[i] : "");
    nc_free_string(length, strings);
    return trim(sw_buffer_finish(&joined, &dataset->arena));
}

const double *sw_attribute_numbers(sw_metadata *dataset, const sw_item *item, const char *name,
                                   size_t *count) {
    const int id = item ? item->id : NC_GLOBAL;
    nc_type type;
    size_t length;
    *count = 0;
    if (nc_inq_att(dataset->id, id, name, &type, &length) != NC_NOERR)
        return NULL;
    if (type != NC_CHAR && type != NC_STRING) {
        double *numbers = SW_NEW(&dataset->arena, double, length);
        *count = nc_get_att_double(dataset->id, id, name, numbers) == NC_NOERR ? length : 0;
        return numbers;
    }
    char *text = sw_arena_text(&dataset->arena, sw_attribute_text(dataset, item, name)), *rest = NULL;
    double *numbers = SW_NEW(&dataset->arena, double, strlen(text));
    for (char *word = strtok_r(text, " ,\n", &rest); word; word = strtok_r(NULL, " ,\n", &rest))
        *count += sw_parse_number(word, &numbers[*count]);
    return numbers;
}

double sw_attribute_number(sw_metadata *dataset, const sw_item *item, const char *name) {
    size_t count;
    const double *numbers = sw_attribute_numbers(dataset, item, name, &count);
    return count == 1 ? numbers[0] : NAN;
}

bool sw_among(const char *word, const char *words) {
    const size_t length = strlen(word);
    while (*words) {
        const size_t span = strcspn(words, " ,\n");
        if (length > 0 && span == length && strncasecmp(words, word, length) == 0)
            return true;
        words += span + (words[span] != '\0');
    }
    return false;
}

double sw_item_fill(sw_metadata *dataset, const sw_item *item) {
    size_t count;
    const double *declared = sw_attribute_numbers(dataset, item, "_FillValue", &count);
    if (count > 0)
        return declared[0];
    switch (item->type) {
    case NC_BYTE: return NC_FILL_BYTE;
    case NC_UBYTE: return NC_FILL_UBYTE;
    case NC_SHORT: return NC_FILL_SHORT;
    case NC_USHORT: return NC_FILL_USHORT;
    case NC_INT: return NC_FILL_INT;
    case NC_UINT: return NC_FILL_UINT;
    case NC_INT64: return (double)NC_FILL_INT64;
    case NC_UINT64: return (double)NC_FILL_UINT64;
    default: return NC_FILL_DOUBLE;
    }
}

static sw_status unreadable(const sw_item *item, int code, sw_error *error) {
    if (code == NC_ENOFILTER || code == NC_EFILTER)
        return SW_FAIL(error, SW_FAILED,
                       "%s is compressed with a filter whose plug-in is missing. Set HDF5_PLUGIN_PATH to the "
                       "folder that has it",
                       item->name);
    return SW_FAIL(error, SW_FAILED, "%s is corrupt or cannot be read (%s). Fetch the file again", item->name,
                   nc_strerror(code));
}

sw_status sw_item_read_raw(sw_metadata *dataset, const sw_item *item, const size_t *start,
                           const size_t *count, double **values, sw_error *error) {
    size_t from[SW_MAX_RANK] = {0}, box[SW_MAX_RANK] = {1}, chunk[SW_MAX_RANK] = {0};
    double total = 1;
    for (size_t i = 0; i < item->rank; i++) {
        from[i] = start ? start[i] : 0;
        box[i] = count ? count[i] : item->shape[i];
        total *= (double)box[i];
    }
    if (total > MOST_VALUES)
        return SW_FAIL(error, SW_FAILED, "%s has %.0f values, and the limit is %d", item->name, total,
                       MOST_VALUES);
    *values = SW_NEW(&dataset->arena, double, (size_t)total);
    if (total == 0)
        return SW_OK;
    /* HDF5 spends kilobytes of memory on each chunk of one request. */
    int storage = NC_CONTIGUOUS;
    nc_inq_var_chunking(dataset->id, item->id, &storage, chunk);
    const size_t rows = box[0],
                 at_once = storage == NC_CHUNKED && chunk[0] ? chunk[0] * CHUNKS_AT_ONCE : rows;
    for (size_t row = 0; row < rows; row += box[0], from[0] += box[0]) {
        box[0] = SW_MIN(at_once, rows - row);
        const int code =
            nc_get_vara_double(dataset->id, item->id, from, box, *values + row * ((size_t)total / rows));
        if (code != NC_NOERR)
            return unreadable(item, code, error);
    }
    return SW_OK;
}

sw_status sw_item_read(sw_metadata *dataset, const sw_item *item, const size_t *start, const size_t *count,
                       double **values, sw_error *error) {
    SW_TRY(sw_item_read_raw(dataset, item, start, count, values, error));
    size_t total = 1;
    for (size_t i = 0; i < item->rank; i++)
        total *= count ? count[i] : item->shape[i];
    const double fill = sw_item_fill(dataset, item),
                 missing = sw_attribute_number(dataset, item, "missing_value");
    const double scale = sw_attribute_number(dataset, item, "scale_factor");
    const double offset = sw_attribute_number(dataset, item, "add_offset");
    for (size_t i = 0; i < total; i++) {
        const double raw = (*values)[i];
        const double value = raw * (isnan(scale) ? 1 : scale) + (isnan(offset) ? 0 : offset);
        (*values)[i] = raw == fill || raw == missing || !isfinite(value) ? NAN : value;
    }
    return SW_OK;
}

static sw_status read_strings(sw_metadata *dataset, const sw_item *item, const char **texts,
                              sw_error *error) {
    char **strings = SW_NEW(&dataset->arena, char *, item->count);
    const int code = nc_get_var_string(dataset->id, item->id, strings);
    if (code != NC_NOERR)
        return unreadable(item, code, error);
    for (size_t i = 0; i < item->shape[0]; i++)
        texts[i] = trim(sw_arena_text(&dataset->arena, strings[i] ? strings[i] : ""));
    nc_free_string(item->count, strings);
    return SW_OK;
}

static sw_status read_characters(sw_metadata *dataset, const sw_item *item, const char **texts,
                                 sw_error *error) {
    const size_t width = item->count / item->shape[0];
    char *stored = sw_arena_allocate(&dataset->arena, item->count, 1);
    char *ended = sw_arena_allocate(&dataset->arena, item->shape[0], width + 1);
    const int code = nc_get_var_text(dataset->id, item->id, stored);
    if (code != NC_NOERR)
        return unreadable(item, code, error);
    for (size_t i = 0; i < item->shape[0]; i++)
        texts[i] = trim(memcpy(ended + i * (width + 1), stored + i * width, width));
    return SW_OK;
}

sw_status sw_item_read_texts(sw_metadata *dataset, const sw_item *item, const char ***texts,
                             sw_error *error) {
    if (item->rank == 0 || item->count == 0 || item->count > MOST_VALUES)
        return SW_FAIL(error, SW_FAILED, "%s is not a list of 1 to %d labels", item->name, MOST_VALUES);
    *texts = SW_NEW(&dataset->arena, const char *, item->shape[0]);
    if (item->type == NC_STRING)
        return read_strings(dataset, item, *texts, error);
    if (item->type == NC_CHAR)
        return read_characters(dataset, item, *texts, error);
    double *numbers;
    SW_TRY(sw_item_read_raw(dataset, item, NULL, NULL, &numbers, error));
    for (size_t i = 0; i < item->shape[0]; i++)
        (*texts)[i] = sw_arena_format(&dataset->arena, "%.15g", numbers[i]);
    return SW_OK;
}
