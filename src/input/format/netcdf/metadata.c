/* Attributes and small arrays, through netCDF-C. */
#include "input/format/netcdf/functions.h"

#include "base/buffer.h"

#include <netcdf.h>
#include <string.h>

enum { CHUNKS_AT_ONCE = 1024 };

static bool is_enumeration(int id, int code) {
    int class = 0;
    return code > NC_MAX_ATOMIC_TYPE &&
           nc_inq_user_type(id, code, NULL, NULL, NULL, NULL, &class) == NC_NOERR && class == NC_ENUM;
}

void sw_netcdf_set_type(int id, int code, sw_file_array *item) {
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
    if (is_enumeration(id, code))
        nc_inq_enum(id, code, NULL, &code, NULL, NULL);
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

/* netCDF-C converts neither enumerations nor, exactly, integers of 64 bits. */
static uint64_t integer_at(const uint8_t *stored, size_t index, sw_value_type type, size_t size) {
    uint64_t bits = 0;
    memcpy(&bits, stored + index * size, size);
    const uint64_t sign = type == SW_TYPE_SIGNED ? UINT64_C(1) << (8 * size - 1) : 0;
    return (bits ^ sign) - sign;
}

static double number_of(uint64_t bits, sw_value_type type) {
    return type == SW_TYPE_SIGNED ? (double)(int64_t)bits : (double)bits;
}

static void set_integers(sw_file *file, const uint8_t *stored, size_t count, sw_attribute *attribute) {
    uint64_t *bits = SW_NEW(&file->arena, uint64_t, count);
    double *numbers = SW_NEW(&file->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        bits[i] = integer_at(stored, i, attribute->type, attribute->size);
        numbers[i] = number_of(bits[i], attribute->type);
    }
    attribute->bits = bits;
    attribute->numbers = numbers;
    attribute->count = count;
}

/* The members of an enumeration serve as its flag_values and flag_meanings. */
static sw_attribute enumeration_attribute(sw_file *file, const sw_file_array *item, const char *name) {
    const int id = sw_netcdf_id(file);
    nc_type code;
    size_t count;
    if (!item || !sw_among(name, "flag_values flag_meanings") ||
        nc_inq_vartype(id, item->id, &code) != NC_NOERR || !is_enumeration(id, code) || item->size == 0 ||
        nc_inq_enum(id, code, NULL, NULL, NULL, &count) != NC_NOERR)
        return (sw_attribute){0};
    uint8_t *stored = sw_arena_allocate(&file->arena, count, item->size);
    sw_buffer members = {0};
    for (size_t i = 0; i < count; i++) {
        char member[NC_MAX_NAME + 1] = "";
        nc_inq_enum_member(id, code, (int)i, member, stored + i * item->size);
        sw_buffer_print(&members, "%s\n", member);
    }
    const char *meanings = sw_buffer_finish(&members, &file->arena);
    if (strcmp(name, "flag_meanings") == 0)
        return (sw_attribute){.type = SW_TYPE_STRING, .text = meanings};
    sw_attribute values = {.type = item->type, .size = item->size};
    set_integers(file, stored, count, &values);
    return values;
}

static const char **list_attributes(sw_file *file, int variable) {
    int count = 0;
    nc_inq_varnatts(sw_netcdf_id(file), variable, &count);
    const char **names = SW_NEW(&file->arena, const char *, (size_t)count + 1);
    for (int i = 0; i < count; i++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_inq_attname(sw_netcdf_id(file), variable, i, name);
        names[i] = sw_arena_text(&file->arena, name);
    }
    return names;
}

/* Most attributes that are looked for are absent, and netCDF-C normalises each name as Unicode to find that.
 */
static bool is_listed(sw_file *file, int variable, const char *name) {
    sw_netcdf_state *state = file->state;
    if (!state->attribute_names) {
        int count = 0;
        nc_inq_nvars(state->id, &count);
        state->attribute_names = SW_NEW(&file->arena, const char **, (size_t)count + 1);
    }
    const char ***names = &state->attribute_names[variable - NC_GLOBAL];
    if (!*names)
        *names = list_attributes(file, variable);
    for (const char **listed = *names; *listed; listed++)
        if (strcmp(*listed, name) == 0)
            return true;
    return false;
}

sw_attribute sw_netcdf_attribute(sw_file *file, const sw_file_array *item, const char *name) {
    const int id = sw_netcdf_id(file), variable = item ? item->id : NC_GLOBAL;
    nc_type code;
    size_t length;
    if (!is_listed(file, variable, name) || nc_inq_att(id, variable, name, &code, &length) != NC_NOERR)
        return enumeration_attribute(file, item, name);
    sw_file_array typed;
    sw_netcdf_set_type(id, code, &typed);
    sw_attribute attribute = {.type = typed.type, .size = typed.size};
    if (code == NC_CHAR) {
        char *text = sw_arena_allocate(&file->arena, length + 1, 1);
        attribute.text = nc_get_att_text(id, variable, name, text) == NC_NOERR ? text : "";
    } else if (code == NC_STRING) {
        attribute.text = join_strings(file, variable, name, length);
    } else if (typed.type == SW_TYPE_SIGNED || typed.type == SW_TYPE_UNSIGNED) {
        uint8_t *stored = sw_arena_allocate(&file->arena, length + 1, typed.size);
        set_integers(file, stored, nc_get_att(id, variable, name, stored) == NC_NOERR ? length : 0,
                     &attribute);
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
    return SW_FAIL(error, SW_FAILED, "%s is corrupt or cannot be read (%s). Download the file again",
                   item->name, nc_strerror(code));
}

static int read_box(int id, const sw_file_array *item, const size_t *start, const size_t *count, size_t total,
                    double *values) {
    nc_type type = NC_NAT;
    nc_inq_vartype(id, item->id, &type);
    if (!is_enumeration(id, type))
        return nc_get_vara_double(id, item->id, start, count, values);
    const int code = nc_get_vara(id, item->id, start, count, values);
    for (size_t i = total; i-- > 0;) /* widened in place, from the end */
        values[i] = number_of(integer_at((const uint8_t *)values, i, item->type, item->size), item->type);
    return code;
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
        const int code =
            read_box(sw_netcdf_id(file), item, from, box, box[0] * in_row, values + row * in_row);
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
