/* Attributes and small arrays, through netCDF-C. */
#include "input/format/netcdf/functions.h"

#include "base/buffer.h"

#include <netcdf.h>
#include <string.h>

enum { CHUNKS_AT_ONCE = 1024 };

void sw_netcdf_set_type(int code, sw_file_array *item) {
    static const struct {
        sw_value_type type;
        size_t size;
        double fill;
    } types[] = {[NC_BYTE] = {SW_TYPE_SIGNED, 1, NC_FILL_BYTE},
                 [NC_UBYTE] = {SW_TYPE_UNSIGNED, 1, NC_FILL_UBYTE},
                 [NC_SHORT] = {SW_TYPE_SIGNED, 2, NC_FILL_SHORT},
                 [NC_USHORT] = {SW_TYPE_UNSIGNED, 2, NC_FILL_USHORT},
                 [NC_INT] = {SW_TYPE_SIGNED, 4, NC_FILL_INT},
                 [NC_UINT] = {SW_TYPE_UNSIGNED, 4, NC_FILL_UINT},
                 [NC_INT64] = {SW_TYPE_SIGNED, 8, (double)NC_FILL_INT64},
                 [NC_UINT64] = {SW_TYPE_UNSIGNED, 8, (double)NC_FILL_UINT64},
                 [NC_FLOAT] = {SW_TYPE_FLOAT, 4, NC_FILL_DOUBLE},
                 [NC_DOUBLE] = {SW_TYPE_DOUBLE, 8, NC_FILL_DOUBLE},
                 [NC_CHAR] = {SW_TYPE_CHARACTER, 1, 0},
                 [NC_STRING] = {SW_TYPE_STRING, 0, 0}};
    const size_t row = code > 0 && (size_t)code < SW_LENGTH(types) ? (size_t)code : NC_NAT;
    item->type = types[row].type;
    item->size = types[row].size;
    item->default_fill = types[row].fill;
}

static const char *join_strings(sw_file *file, int variable, const char *name, size_t count) {
    char **strings = SW_NEW(&file->arena, char *, count);
    if (nc_get_att_string(sw_netcdf_id(file), variable, name, strings) != NC_NOERR)
        return "";
    sw_buffer joined = {0};
    for (size_t i = 0; i < count; i++)
        sw_buffer_print(&joined, "%s\n", strings[i] ? strings[i] : "");
    nc_free_string(count, strings);
    return sw_buffer_finish(&joined, &file->arena);
}

sw_attribute sw_netcdf_attribute(sw_file *file, const sw_file_array *item, const char *name) {
    const int id = sw_netcdf_id(file), variable = item ? item->id : NC_GLOBAL;
    nc_type code;
    size_t length;
    if (nc_inq_att(id, variable, name, &code, &length) != NC_NOERR)
        return (sw_attribute){0};
    sw_file_array typed;
    sw_netcdf_set_type(code, &typed);
    sw_attribute attribute = {.type = typed.type, .size = typed.size};
    if (code == NC_CHAR) {
        char *text = sw_arena_allocate(&file->arena, length + 1, 1);
        attribute.text = nc_get_att_text(id, variable, name, text) == NC_NOERR ? text : "";
    } else if (code == NC_STRING) {
        attribute.text = join_strings(file, variable, name, length);
    } else {
        double *numbers = SW_NEW(&file->arena, double, length);
        attribute.count = nc_get_att_double(id, variable, name, numbers) == NC_NOERR ? length : 0;
        attribute.numbers = numbers;
    }
    return attribute;
}

static sw_status unreadable(const sw_file_array *item, int code, sw_error *error) {
    if (code == NC_ENOFILTER || code == NC_EFILTER)
        return SW_FAIL(error, SW_FAILED,
                       "%s is compressed with a filter whose plug-in is missing. Set HDF5_PLUGIN_PATH to the "
                       "folder that has it",
                       item->name);
    return SW_FAIL(error, SW_FAILED, "%s is corrupt or cannot be read (%s). Fetch the file again", item->name,
                   nc_strerror(code));
}

sw_status sw_netcdf_read_numbers(sw_file *file, const sw_file_array *item, const size_t *start,
                                 const size_t *count, double *values, sw_error *error) {
    size_t from[SW_MAX_DIMENSIONS] = {0}, box[SW_MAX_DIMENSIONS] = {1}, chunk[SW_MAX_DIMENSIONS] = {0},
           in_row = 1;
    for (size_t i = 0; i < item->rank; i++) {
        from[i] = start[i];
        box[i] = count[i];
        in_row *= i > 0 ? count[i] : 1;
    }
    /* HDF5 spends kilobytes of memory on each chunk of one request. */
    int storage = NC_CONTIGUOUS;
    nc_inq_var_chunking(sw_netcdf_id(file), item->id, &storage, chunk);
    const size_t rows = box[0],
                 at_once = storage == NC_CHUNKED && chunk[0] ? chunk[0] * CHUNKS_AT_ONCE : rows;
    for (size_t row = 0; row < rows; row += box[0], from[0] += box[0]) {
        box[0] = SW_MIN(at_once, rows - row);
        const int code = nc_get_vara_double(sw_netcdf_id(file), item->id, from, box, values + row * in_row);
        if (code != NC_NOERR)
            return unreadable(item, code, error);
    }
    return SW_OK;
}

/* With room for a few chunks, only those beside the points are inflated, and each once. */
void sw_netcdf_expect_points(sw_file *file, const sw_array *array) {
    if (array->chunked)
        nc_set_var_chunk_cache(sw_netcdf_id(file), (int)array->id, SW_MAX(4 * array->chunk_bytes, 1U << 24),
                               1009, 0);
}

static sw_status read_strings(sw_file *file, const sw_file_array *item, char **texts, sw_error *error) {
    char **strings = SW_NEW(&file->arena, char *, item->count);
    const int code = nc_get_var_string(sw_netcdf_id(file), item->id, strings);
    if (code != NC_NOERR)
        return unreadable(item, code, error);
    for (size_t i = 0; i < item->shape[0]; i++)
        texts[i] = sw_arena_text(&file->arena, strings[i] ? strings[i] : "");
    nc_free_string(item->count, strings);
    return SW_OK;
}

static sw_status read_characters(sw_file *file, const sw_file_array *item, char **texts, sw_error *error) {
    const size_t width = item->count / item->shape[0];
    char *stored = sw_arena_allocate(&file->arena, item->count, 1);
    char *ended = sw_arena_allocate(&file->arena, item->shape[0], width + 1);
    const int code = nc_get_var_text(sw_netcdf_id(file), item->id, stored);
    if (code != NC_NOERR)
        return unreadable(item, code, error);
    for (size_t i = 0; i < item->shape[0]; i++)
        texts[i] = memcpy(ended + i * (width + 1), stored + i * width, width);
    return SW_OK;
}

sw_status sw_netcdf_read_texts(sw_file *file, const sw_file_array *item, char **texts, sw_error *error) {
    return (item->type == SW_TYPE_STRING ? read_strings : read_characters)(file, item, texts, error);
}
