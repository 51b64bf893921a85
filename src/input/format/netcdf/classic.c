#include "input/format/netcdf/classic.h"

#include <stdbool.h>
#include <string.h>

enum { DIMENSION_LIST = 10, VARIABLE_LIST = 11, ATTRIBUTE_LIST = 12, LONGEST_NAME = 256, MOST_RANK = 1024 };

/* After the first fault everything reads as zero, which ends every loop. */
typedef struct {
    const uint8_t *next, *end;
    size_t count_bytes, offset_bytes;
    sw_classic_outcome outcome;
} cursor;

static void fail(cursor *at, sw_classic_outcome outcome) {
    if (at->outcome == SW_CLASSIC_WHOLE)
        at->outcome = outcome;
}

static bool has(cursor *at, uint64_t bytes) {
    if (bytes > (uint64_t)(at->end - at->next))
        fail(at, SW_CLASSIC_SHORT);
    return at->outcome == SW_CLASSIC_WHOLE;
}

static uint64_t read_number(cursor *at, size_t bytes) {
    uint64_t value = 0;
    if (has(at, bytes))
        for (size_t i = 0; i < bytes; i++)
            value = value << 8 | *at->next++;
    return value;
}

static uint64_t product(cursor *at, uint64_t a, uint64_t b) {
    uint64_t result;
    if (!__builtin_mul_overflow(a, b, &result) && result <= INT64_MAX / 2)
        return result;
    fail(at, SW_CLASSIC_INVALID);
    return 0;
}

static uint64_t sum(cursor *at, uint64_t a, uint64_t b) {
    return product(at, product(at, a, 1) + product(at, b, 1), 1);
}

static uint64_t padded(uint64_t bytes) {
    return (bytes + 3) / 4 * 4;
}

static void skip(cursor *at, uint64_t bytes) {
    if (has(at, padded(bytes)))
        at->next += padded(bytes);
}

static void skip_name(cursor *at) {
    const uint64_t length = read_number(at, at->count_bytes);
    if (length > LONGEST_NAME)
        fail(at, SW_CLASSIC_INVALID);
    else
        skip(at, length);
}

static uint64_t read_type_size(cursor *at) {
    static const uint8_t sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const uint64_t type = read_number(at, 4);
    if (type == 0 || type >= SW_LENGTH(sizes)) {
        fail(at, SW_CLASSIC_INVALID);
        return 0;
    }
    return sizes[type];
}

static size_t read_list_length(cursor *at, uint64_t expected_tag) {
    const uint64_t tag = read_number(at, 4);
    const uint64_t length = read_number(at, at->count_bytes);
    if (tag != expected_tag && (tag != 0 || length != 0))
        fail(at, SW_CLASSIC_INVALID);
    return has(at, product(at, length, 8)) ? (size_t)length : 0; /* no item is shorter */
}

static void skip_attributes(cursor *at) {
    for (size_t left = read_list_length(at, ATTRIBUTE_LIST); left > 0 && has(at, 0); left--) {
        skip_name(at);
        const uint64_t size = read_type_size(at);
        skip(at, product(at, read_number(at, at->count_bytes), size));
    }
}

typedef struct {
    uint64_t begin, bytes; /* of one record, for a record variable */
    bool in_records;
} extent;

static extent read_variable(cursor *at, const uint64_t *lengths, size_t dimension_count) {
    extent variable = {.bytes = 1};
    skip_name(at);
    const uint64_t rank = read_number(at, at->count_bytes);
    if (rank > MOST_RANK)
        fail(at, SW_CLASSIC_INVALID);
    for (uint64_t i = 0; i < rank && has(at, 0); i++) {
        const uint64_t dimension = read_number(at, at->count_bytes);
        if (dimension >= dimension_count || (i > 0 && lengths[dimension] == 0))
            fail(at, SW_CLASSIC_INVALID);
        else if (lengths[dimension] == 0)
            variable.in_records = true;
        else
            variable.bytes = product(at, variable.bytes, lengths[dimension]);
    }
    skip_attributes(at);
    variable.bytes = product(at, variable.bytes, read_type_size(at));
    read_number(at, at->count_bytes); /* the stated size, which overflows for a large variable */
    variable.begin = read_number(at, at->offset_bytes);
    return variable;
}

static void measure(cursor *at, const extent *variables, uint64_t records, sw_classic_layout *layout) {
    size_t record_variables = 0;
    uint64_t lone_bytes = 0;
    for (size_t i = 0; i < layout->variable_count; i++)
        if (variables[i].in_records) {
            record_variables++;
            lone_bytes = variables[i].bytes;
            layout->record_bytes = sum(at, layout->record_bytes, padded(lone_bytes));
        }
    if (record_variables == 1) /* a lone record variable is not padded */
        layout->record_bytes = lone_bytes;
    for (size_t i = 0; i < layout->variable_count; i++) {
        if (variables[i].in_records && records == 0)
            continue;
        const uint64_t earlier = variables[i].in_records ? product(at, records - 1, layout->record_bytes) : 0;
        const uint64_t end = sum(at, sum(at, variables[i].begin, earlier), variables[i].bytes);
        layout->file_bytes = SW_MAX(layout->file_bytes, end);
    }
}

sw_classic_outcome sw_classic_parse(const void *bytes, size_t length, sw_arena *arena,
                                    sw_classic_layout *layout) {
    *layout = (sw_classic_layout){0};
    const uint8_t *start = bytes;
    if (length < 4)
        return SW_CLASSIC_SHORT;
    const int version = start[3];
    if (memcmp(start, "CDF", 3) != 0 || (version != 1 && version != 2 && version != 5))
        return SW_CLASSIC_INVALID;
    cursor at = {start + 4, start + length, version == 5 ? 8 : 4, version == 1 ? 4 : 8, SW_CLASSIC_WHOLE};
    const uint64_t records = read_number(&at, at.count_bytes);

    const size_t dimension_count = read_list_length(&at, DIMENSION_LIST);
    uint64_t *lengths = SW_NEW(arena, uint64_t, dimension_count);
    for (size_t i = 0; i < dimension_count; i++) {
        skip_name(&at);
        lengths[i] = read_number(&at, at.count_bytes);
    }
    skip_attributes(&at);

    layout->variable_count = read_list_length(&at, VARIABLE_LIST);
    extent *variables = SW_NEW(arena, extent, layout->variable_count);
    uint64_t *begins = SW_NEW(arena, uint64_t, layout->variable_count);
    for (size_t i = 0; i < layout->variable_count; i++) {
        variables[i] = read_variable(&at, lengths, dimension_count);
        begins[i] = variables[i].begin;
    }
    layout->begins = begins;
    layout->file_bytes = (uint64_t)(at.next - start);
    measure(&at, variables, records, layout);
    return at.outcome;
}
