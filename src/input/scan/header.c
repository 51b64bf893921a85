#include "input/scan/header.h"

#include <string.h>

/* Codes an enumeration or another integer by way of a size_t. */
#define CODE_AS_SIZE(codec, field, type)                                                                     \
    do {                                                                                                     \
        size_t wide = (size_t)(field);                                                                       \
        sw_code_size((codec), &wide);                                                                        \
        (field) = (type)wide;                                                                                \
    } while (0)

/* Descriptions that were read lately, by the hash of their bytes. A collision only costs a second copy. */
enum { RECENT = 4096 };
typedef struct {
    const uint8_t *bytes;
    size_t length;
    const void *value;
} recent;

void sw_variable_warn(sw_variable *variable, sw_arena *arena, const char *warning) {
    variable->warning =
        variable->warning ? sw_arena_format(arena, "%s. %s", variable->warning, warning) : warning;
}

static void code_axis(sw_codec *codec, sw_time_axis *axis) {
    CODE_AS_SIZE(codec, axis->calendar, sw_calendar);
    axis->runs = sw_code_array(codec, axis->runs, &axis->run_count, sizeof *axis->runs);
    for (size_t i = 0; i < axis->run_count; i++) {
        sw_code_integer(codec, &axis->runs[i].first);
        sw_code_integer(codec, &axis->runs[i].step);
        sw_code_size(codec, &axis->runs[i].index);
        sw_code_size(codec, &axis->runs[i].count);
    }
    sw_code_size(codec, &axis->undated);
    int64_t *const integers[] = {&axis->earliest, &axis->latest, &axis->step, &axis->shift, &axis->duration};
    for (size_t i = 0; i < SW_LENGTH(integers); i++)
        sw_code_integer(codec, integers[i]);
    sw_code_bool(codec, &axis->bounded);
}

static void code_array(sw_codec *codec, sw_array *array) {
    sw_code_text(codec, &array->name);
    size_t *const sizes[] = {&array->id,       &array->size,        &array->rank,  &array->time,
                             &array->row,      &array->column,      &array->level, &array->version,
                             &array->forecast, &array->chunk_bytes, &array->begin};
    for (size_t i = 0; i < SW_LENGTH(sizes); i++)
        sw_code_size(codec, sizes[i]);
    CODE_AS_SIZE(codec, array->type, sw_value_type);
    sw_code_bool(codec, &array->chunked);
    sw_code_double(codec, &array->fill);
    for (size_t i = 0; i < SW_MIN(array->rank, SW_MAX_DIMENSIONS); i++) {
        sw_code_size(codec, &array->shape[i]);
        sw_code_size(codec, &array->chunk[i]);
        sw_code_size(codec, &array->stride[i]);
    }
    array->shape[SW_MAX_DIMENSIONS] = array->chunk[SW_MAX_DIMENSIONS] = 1;
}

static void code_encoding(sw_codec *codec, sw_encoding *encoding) {
    CODE_AS_SIZE(codec, encoding->quantity, sw_quantity);
    encoding->missing = sw_code_array(codec, encoding->missing, &encoding->missing_count, sizeof(double));
    for (size_t i = 0; i < encoding->missing_count; i++)
        sw_code_double(codec, &encoding->missing[i]);
    encoding->rules = sw_code_array(codec, encoding->rules, &encoding->rule_count, sizeof(sw_flag_rule));
    for (size_t i = 0; i < encoding->rule_count; i++) {
        CODE_AS_SIZE(codec, encoding->rules[i].mask, uint64_t);
        CODE_AS_SIZE(codec, encoding->rules[i].value, uint64_t);
        sw_code_bool(codec, &encoding->rules[i].bad);
    }
    CODE_AS_SIZE(codec, encoding->bad_bits, uint64_t);
    double *const numbers[] = {&encoding->valid_low, &encoding->valid_high,    &encoding->scale,
                               &encoding->offset,    &encoding->packing_scale, &encoding->packing_offset};
    for (size_t i = 0; i < SW_LENGTH(numbers); i++)
        sw_code_double(codec, numbers[i]);
    sw_code_text(codec, &encoding->units);
    sw_code_double(codec, &encoding->turn);
    sw_code_double(codec, &encoding->corrected_low);
    sw_code_double(codec, &encoding->corrected_high);
    sw_code_bool(codec, &encoding->signed_direction);
    sw_code_bool(codec, &encoding->wrapped_direction);
    sw_code_bool(codec, &encoding->mixing_ratio);
}

static void code_variable(sw_codec *codec, sw_variable *variable) {
    code_array(codec, &variable->array);
    code_encoding(codec, &variable->encoding);
    variable->levels = sw_code_array(codec, variable->levels, &variable->level_count, sizeof(sw_level));
    for (size_t i = 0; i < variable->level_count; i++) {
        sw_code_double(codec, &variable->levels[i].height);
        sw_code_size(codec, &variable->levels[i].index);
        sw_code_bool(codec, &variable->levels[i].empty);
        sw_code_text(codec, &variable->levels[i].columns);
    }
    sw_code_double(codec, &variable->lower_height);
    sw_code_bool(codec, &variable->has_boom);
    sw_code_double(codec, &variable->boom);
    size_t *const sizes[] = {&variable->rank,   &variable->precedence,  &variable->axis,
                             &variable->places, &variable->versions[0], &variable->versions[1]};
    for (size_t i = 0; i < SW_LENGTH(sizes); i++)
        sw_code_size(codec, sizes[i]);
    sw_code_bool(codec, &variable->grid_relative);
    sw_code_bool(codec, &variable->stand_in);
    sw_code_bool(codec, &variable->skin);
    sw_code_bool(codec, &variable->axes_in_doubt);
    sw_code_bool(codec, &variable->all_out_of_range);
    sw_code_text(codec, &variable->problem);
    CODE_AS_SIZE(codec, variable->averaging, sw_averaging);
    sw_code_text(codec, &variable->warning);
    variable->flags = sw_code_array(codec, variable->flags, &variable->flag_count, sizeof(sw_flags));
    for (size_t i = 0; i < variable->flag_count; i++) {
        code_array(codec, &variable->flags[i].array);
        code_encoding(codec, &variable->flags[i].encoding);
    }
}

static void code_identity(sw_codec *codec, sw_file_identity *identity) {
    sw_code_size(codec, &identity->format);
    sw_code_integer(codec, &identity->stamp.bytes);
    sw_code_integer(codec, &identity->stamp.seconds);
    sw_code_integer(codec, &identity->stamp.nanoseconds);
    sw_code_size(codec, &identity->index_bytes);
    if (identity->index_bytes == 0)
        return;
    if (codec->output) {
        sw_buffer_append(codec->output, identity->index, identity->index_bytes);
    } else if (identity->index_bytes > (size_t)(codec->end - codec->next)) {
        codec->damaged = true;
    } else {
        identity->index = sw_arena_copy(codec->arena, codec->next, identity->index_bytes, 1);
        codec->next += identity->index_bytes;
    }
}

/* All but the parts that files share. */
static void code_header(sw_codec *codec, sw_header *header) {
    sw_code_size(codec, &header->file);
    sw_code_text(codec, &header->skipped);
    code_identity(codec, &header->identity);
    sw_code_bool(codec, &header->synthetic);
    sw_code_bool(codec, &header->in_rows);
    sw_code_integer(codec, &header->utc_offset);
    sw_code_text(codec, &header->mask);
    header->axes = sw_code_array(codec, header->axes, &header->axis_count, sizeof(sw_time_axis));
    for (size_t i = 0; i < header->axis_count; i++)
        code_axis(codec, &header->axes[i]);
    header->places = sw_code_array(codec, header->places, &header->place_count, sizeof(sw_place_summary));
    for (size_t i = 0; i < header->place_count; i++) {
        CODE_AS_SIZE(codec, header->places[i].kind, sw_place_kind);
        CODE_AS_SIZE(codec, header->places[i].hash, uint64_t);
        sw_code_double(codec, &header->places[i].latitude);
        sw_code_double(codec, &header->places[i].longitude);
        sw_code_double(codec, &header->places[i].travel);
        sw_code_text(codec, &header->places[i].name);
        sw_code_text(codec, &header->places[i].name_key);
    }
    header->variables = sw_code_array(codec, header->variables, &header->variable_count, sizeof(void *));
}

/* Appends the part with its length before it, and empties it. */
static void write_part(sw_codec *codec, sw_buffer *part) {
    sw_code_size(codec, &part->length);
    sw_buffer_append(codec->output, part->data, part->length);
    sw_buffer_free(part);
}

void sw_header_write(const sw_header *header, sw_buffer *bytes) {
    sw_header copy = *header;
    sw_buffer part = {0};
    sw_codec codec = sw_codec_writer(bytes), part_codec = sw_codec_writer(&part);
    code_header(&codec, &copy);
    sw_code_text(&part_codec, &copy.others);
    write_part(&codec, &part);
    for (size_t i = 0; i < header->variable_count; i++) {
        sw_variable variable = *header->variables[i];
        code_variable(&part_codec, &variable);
        write_part(&codec, &part);
    }
}

/* Steps over a part, and returns its slot. The value is NULL unless the same bytes were read before. */
static recent *find_part(sw_codec *codec, recent *table, sw_codec *part) {
    size_t length = 0;
    sw_code_size(codec, &length);
    if (length > (size_t)(codec->end - codec->next)) {
        codec->damaged = true;
        length = 0;
    }
    *part = sw_codec_reader(codec->next, length, codec->arena);
    recent *slot = &table[sw_hash(SW_HASH_START, codec->next, length) % RECENT];
    if (!slot->bytes || slot->length != length || memcmp(slot->bytes, codec->next, length) != 0)
        *slot = (recent){codec->next, length, NULL};
    codec->next += length;
    return slot;
}

static void read_parts(sw_codec *codec, recent *texts, recent *variables, sw_header *header) {
    sw_codec part;
    recent *slot = find_part(codec, texts, &part);
    if (!slot->value) {
        sw_code_text(&part, &header->others);
        slot->value = header->others;
    }
    header->others = slot->value;
    for (size_t i = 0; i < header->variable_count; i++) {
        slot = find_part(codec, variables, &part);
        if (!slot->value) {
            sw_variable *variable = SW_NEW(codec->arena, sw_variable, 1);
            code_variable(&part, variable);
            codec->damaged |= part.damaged;
            slot->value = variable;
        }
        header->variables[i] = slot->value;
    }
}

sw_header *sw_headers_read(const void *bytes, size_t length, size_t file_count, sw_arena *arena) {
    sw_arena scratch = {0};
    recent *texts = SW_NEW(&scratch, recent, RECENT), *variables = SW_NEW(&scratch, recent, RECENT);
    bool *seen = SW_NEW(&scratch, bool, file_count);
    sw_header *headers = SW_NEW(arena, sw_header, file_count);
    sw_codec codec = sw_codec_reader(bytes, length, arena);
    size_t count = 0;
    while (codec.next < codec.end && !codec.damaged) {
        sw_header header = {0};
        code_header(&codec, &header);
        read_parts(&codec, texts, variables, &header);
        codec.damaged |= header.file >= file_count || seen[header.file];
        if (codec.damaged)
            break;
        seen[header.file] = true;
        headers[header.file] = header;
        count++;
    }
    sw_arena_free(&scratch);
    return codec.damaged || count != file_count ? NULL : headers;
}
