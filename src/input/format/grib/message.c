#include "input/format/grib/message.h"

#include "base/calendar.h"
#include "base/replace.h"

#include <string.h>

enum {
    END_BYTES = 4,          /* "7777" */
    LONGEST_HEADING = 128,  /* before the first message */
    LONGEST_PADDING = 4096, /* between messages: archives round them up to a block */
    LARGE_UNIT = 120,       /* in which ECMWF counts a GRIB 1 message that is too long for 23 bits */
    LARGE_FLAG = 0x800000,
    HAS_GRID = 0x80, /* in the flags of GRIB 1's product */
    HAS_BITMAP = 0x40,
    MOST_FIELDS = 4096,
    EARLIER_BITMAP = 254
};

const uint8_t *sw_grib_bytes(sw_grib_input *input, size_t offset, size_t length) {
    if (offset > input->file_bytes || length > input->file_bytes - offset)
        return NULL;
    if (!input->length || offset < input->from || offset + length > input->from + input->length) {
        const size_t taken = SW_MIN(SW_MAX(length, input->ahead), input->file_bytes - offset);
        input->length = 0;
        if (!sw_read_at(input->descriptor, sw_space_reserve(input->space, taken), taken, offset))
            return NULL;
        input->from = offset;
        input->length = taken;
    }
    return input->space->data + (offset - input->from);
}

static bool is_start(const uint8_t *bytes, size_t length) {
    return length >= 8 && memcmp(bytes, "GRIB", 4) == 0 && (bytes[7] == 1 || bytes[7] == 2);
}

bool sw_grib_starts(const uint8_t *start, size_t length) {
    if (length >= 4 && memcmp(start, "PK\3\4", 4) == 0) /* a zip that stores its files as they are */
        return false;
    for (size_t at = 0; at < SW_MIN(length, LONGEST_HEADING); at++)
        if (is_start(start + at, length - at))
            return true;
    return false;
}

static sw_status truncated(const sw_grib_input *input, size_t offset, sw_error *error) {
    return SW_FAIL(error, SW_FAILED,
                   "the GRIB message at byte %zu is truncated: the file ends, or cannot be read, within its "
                   "next %zu bytes. Download the file again",
                   offset, input->file_bytes - offset);
}

static size_t end_of(sw_grib_span span) {
    return span.offset + span.length;
}

/* The lengths are checked against the message's afterwards, since a large message needs them to tell its own.
 */
static sw_status read_edition_1(sw_grib_input *input, sw_grib_field *field, sw_error *error) {
    static const struct {
        sw_grib_section section;
        unsigned flag, shortest;
    } order[] = {{SW_GRIB_PRODUCT, 0, 28},
                 {SW_GRIB_GRID, HAS_GRID, 32},
                 {SW_GRIB_BITMAP, HAS_BITMAP, 6},
                 {SW_GRIB_DATA, 0, 11}};
    const size_t offset = field->message.offset;
    size_t at = offset + 8;
    unsigned flags = 0;
    for (size_t i = 0; i < SW_LENGTH(order); i++) {
        if (order[i].flag && !(flags & order[i].flag))
            continue;
        const uint8_t *bytes = sw_grib_bytes(input, at, 8);
        if (!bytes)
            return truncated(input, offset, error);
        flags = i == 0 ? bytes[7] : flags;
        size_t length = sw_grib_number(bytes, 3);
        if (order[i].section == SW_GRIB_DATA && field->message.length & LARGE_FLAG && length < LARGE_UNIT) {
            const size_t rounded = (field->message.length - LARGE_FLAG) * LARGE_UNIT;
            field->message.length = rounded + END_BYTES - SW_MIN(length, rounded);
            length = end_of(field->message) - SW_MIN(at + END_BYTES, end_of(field->message));
        }
        if (length < order[i].shortest)
            return SW_GRIB_DAMAGED(error, offset, "a section is too short");
        field->sections[order[i].section] = (sw_grib_span){at, length};
        at += length;
    }
    if (at + END_BYTES > end_of(field->message))
        return SW_GRIB_DAMAGED(error, offset, "its sections are longer than it is");
    return end_of(field->message) <= input->file_bytes ? SW_OK : truncated(input, offset, error);
}

/* A message may go back to its local, grid or product section for each further field. */
static bool may_follow(unsigned section, unsigned previous) {
    if (previous == SW_GRIB_DATA)
        return section >= SW_GRIB_LOCAL && section <= SW_GRIB_PRODUCT;
    return section == previous + 1 || (previous == SW_GRIB_IDENTIFICATION && section == SW_GRIB_GRID);
}

/* Reads from the end of the section `previous` to the end of the next data section. */
static sw_status read_edition_2(sw_grib_input *input, sw_grib_field *field, unsigned previous,
                                sw_error *error) {
    static const size_t shortest[SW_GRIB_SECTIONS] = {16, 21, 5, 14, 11, 11, 6, 5};
    const size_t offset = field->message.offset, end = end_of(field->message) - END_BYTES;
    size_t at = end_of(field->sections[previous]);
    do {
        const uint8_t *bytes = at + 5 <= end ? sw_grib_bytes(input, at, 6) : NULL;
        if (!bytes || !may_follow(bytes[4], previous))
            return SW_GRIB_DAMAGED(error, offset, "a section is missing or out of order");
        const sw_grib_span section = {at, sw_grib_number(bytes, 4)};
        previous = bytes[4];
        if (section.length < shortest[previous] || section.length > end - at)
            return SW_GRIB_DAMAGED(error, offset, "a section's length does not fit");
        field->sections[previous] = section;
        if (previous == SW_GRIB_BITMAP && bytes[5] == 0)
            field->last_bitmap = section;
        if (previous == SW_GRIB_BITMAP && bytes[5] == EARLIER_BITMAP)
            field->sections[previous] = field->last_bitmap;
        if (!field->sections[previous].length)
            return SW_GRIB_DAMAGED(error, offset, "it refers to an earlier bitmap, and has none");
        at += section.length;
    } while (previous != SW_GRIB_DATA);
    return SW_OK;
}

static sw_status read_first(sw_grib_input *input, size_t offset, sw_grib_field *field, sw_error *error) {
    const uint8_t *bytes = sw_grib_bytes(input, offset, 16);
    if (!bytes)
        return truncated(input, offset, error);
    if (!is_start(bytes, 16))
        return SW_GRIB_DAMAGED(error, offset, "it does not begin as GRIB 1 or 2");
    const bool first_edition = bytes[7] == 1;
    *field = (sw_grib_field){
        .message = {offset, first_edition ? sw_grib_number(bytes + 4, 3) : sw_grib_number(bytes + 8, 8)},
        .sections = {{offset, first_edition ? 8 : 16}},
        .edition = bytes[7]};
    if (first_edition)
        return read_edition_1(input, field, error);
    if (field->message.length > input->file_bytes - offset)
        return truncated(input, offset, error);
    if (field->message.length < 16 + END_BYTES)
        return SW_GRIB_DAMAGED(error, offset, "it is too short");
    return read_edition_2(input, field, SW_GRIB_INDICATOR, error);
}

static bool has_more(const sw_grib_field *field) {
    return field->edition == 2 && end_of(field->sections[SW_GRIB_DATA]) + END_BYTES < end_of(field->message);
}

static sw_status read_further(sw_grib_input *input, sw_grib_field *field, sw_error *error) {
    if (!has_more(field))
        return SW_GRIB_DAMAGED(error, field->message.offset, "a field is missing");
    if (++field->number == MOST_FIELDS)
        return SW_FAIL(error, SW_FAILED,
                       "the GRIB message at byte %zu has more fields than the limit of %d. `grib_copy` makes "
                       "a message of each",
                       field->message.offset, MOST_FIELDS);
    return read_edition_2(input, field, SW_GRIB_DATA, error);
}

sw_status sw_grib_field_at(sw_grib_input *input, size_t offset, size_t number, sw_grib_field *field,
                           sw_error *error) {
    SW_TRY(read_first(input, offset, field, error));
    while (field->number < number)
        SW_TRY(read_further(input, field, error));
    return SW_OK;
}

/* Moves `offset` to the next message, or to the end of the file. What lies between must not be the remains of
 * a message, which would be lost without a word. */
static sw_status skip_padding(sw_grib_input *input, size_t *offset, sw_error *error) {
    const size_t from = *offset;
    for (; *offset < input->file_bytes; ++*offset) {
        const size_t length = SW_MIN(input->file_bytes - *offset, 8);
        const uint8_t *bytes = sw_grib_bytes(input, *offset, length);
        if (!bytes)
            return truncated(input, from, error);
        if (is_start(bytes, length) || (length < 8 && memcmp(bytes, "GRIB", SW_MIN(length, 4)) == 0))
            break;
        if (*offset - from > LONGEST_PADDING || (length >= 4 && memcmp(bytes, "7777", 4) == 0))
            return SW_GRIB_DAMAGED(error, from, "it does not begin as GRIB 1 or 2");
    }
    return SW_OK;
}

sw_status sw_grib_field_next(sw_grib_input *input, sw_grib_field *field, sw_error *error) {
    if (has_more(field))
        return read_further(input, field, error);
    size_t offset = end_of(field->message);
    if (field->message.length) {
        /* Checked on leaving, since the same read then brings the next message's first sections. */
        const uint8_t *end = sw_grib_bytes(input, offset - END_BYTES, END_BYTES);
        if (!end || memcmp(end, "7777", END_BYTES) != 0)
            return SW_GRIB_DAMAGED(error, field->message.offset, "it does not end where its length says");
    }
    SW_TRY(skip_padding(input, &offset, error));
    *field = (sw_grib_field){.message.offset = offset};
    return offset < input->file_bytes ? read_first(input, offset, field, error) : SW_OK;
}

static sw_status append(sw_grib_input *input, const sw_grib_field *field, sw_grib_span span, sw_buffer *to,
                        sw_error *error) {
    if (!span.length)
        return SW_OK;
    const uint8_t *bytes = sw_grib_bytes(input, span.offset, span.length);
    if (!bytes)
        return truncated(input, field->message.offset, error);
    sw_buffer_append(to, bytes, span.length);
    return SW_OK;
}

static void put_number(char *at, size_t length, size_t number) {
    for (size_t i = 0; i < length; i++)
        ((uint8_t *)at)[length - 1 - i] = (uint8_t)(number >> 8 * i);
}

/* The sections of a field that is 0 everywhere: simple packing with no bits, and no bitmap. */
static void append_zeros(const sw_grib_field *field, sw_buffer *message) {
    static const uint8_t first_edition[12] = {0, 0, 12, 8};
    static const uint8_t second_edition[32] = {0, 0, 0, 21, 5, [24] = 6, 6, 255, [30] = 5, 7};
    const size_t product = message->length - field->sections[SW_GRIB_PRODUCT].length, start = message->length;
    if (field->edition == 1) {
        message->data[8 + 7] &= ~HAS_BITMAP;
        sw_buffer_append(message, first_edition, sizeof first_edition);
        return;
    }
    sw_buffer_append(message, second_edition, sizeof second_edition);
    memcpy(message->data + start + 5, message->data + product - field->sections[SW_GRIB_GRID].length + 6, 4);
}

sw_status sw_grib_field_copy(sw_grib_input *input, const sw_grib_field *field, sw_grib_part part,
                             sw_buffer *message, sw_error *error) {
    message->length = 0;
    if (field->edition == 1 && part == SW_GRIB_WHOLE)
        return append(input, field, field->message, message, error);
    for (size_t i = 0; i < (part == SW_GRIB_WHOLE ? SW_GRIB_SECTIONS : SW_GRIB_REPRESENTATION); i++) {
        const bool swapped = field->edition == 1 && i >= SW_GRIB_GRID; /* its product comes before its grid */
        SW_TRY(append(input, field, field->sections[swapped ? SW_GRIB_GRID + SW_GRIB_PRODUCT - i : i],
                      message, error));
    }
    if (part == SW_GRIB_HEADINGS)
        append_zeros(field, message);
    sw_buffer_append(message, "7777", END_BYTES);
    put_number(message->data + (field->edition == 1 ? 4 : 8), field->edition == 1 ? 3 : 8, message->length);
    return SW_OK;
}

/* 0 for a unit that is left to ecCodes: code table 4 of GRIB 1, and 4.4 of GRIB 2. */
static int64_t unit_seconds(unsigned unit) {
    static const int64_t seconds[] = {
        [0] = 60, [1] = 3600, [2] = SW_DAY, [10] = 10800, [11] = 21600, [12] = 43200};
    return unit < SW_LENGTH(seconds) ? seconds[unit] : 0;
}

static sw_date blank_edition_1(uint8_t *product, int64_t *step) {
    const sw_date date = {
        (product[24] - 1) * 100 + product[12], product[13], product[14], product[15], product[16], 0};
    memset(product + 12, 0, 5);
    product[24] = product[26] = product[27] = 0; /* the century, and the values' decimal scale */
    const size_t step_bytes = product[20] == 0    ? 1
                              : product[20] == 10 ? 2
                                                  : 0; /* by the time range indicator */
    if (unit_seconds(product[17])) {
        *step = unit_seconds(product[17]) * (int64_t)sw_grib_number(product + 18, step_bytes);
        memset(product + 18, 0, step_bytes);
    }
    return date;
}

static sw_date blank_edition_2(uint8_t *identification, uint8_t *product, size_t length, int64_t *step) {
    /* The common templates, and where each repeats the end of its interval as a date. */
    static const struct {
        size_t number, end;
    } templates[] = {{0, 0}, {1, 0}, {2, 0}, {8, 34}, {11, 37}, {12, 36}};
    uint8_t *when = identification + 12;
    const sw_date date = {(int)sw_grib_number(when, 2), when[2], when[3], when[4], when[5], when[6]};
    memset(when, 0, 7);
    for (size_t i = 0; i < SW_LENGTH(templates); i++) {
        if (sw_grib_number(product + 7, 2) != templates[i].number ||
            length < SW_MAX(templates[i].end + 7, 22))
            continue;
        if (templates[i].end)
            memset(product + templates[i].end, 0, 7);
        if (unit_seconds(product[17]) && product[18] < 0x80) {
            *step = unit_seconds(product[17]) * (int64_t)sw_grib_number(product + 18, 4);
            memset(product + 18, 0, 4);
        }
    }
    return date;
}

sw_status sw_grib_field_signature(sw_grib_input *input, const sw_grib_field *field, sw_buffer *signature,
                                  sw_grib_time *time, sw_error *error) {
    /* Of the indicator, GRIB 2's discipline and edition. */
    const sw_grib_span kept = {field->message.offset + 6, field->edition == 2 ? 2 : 0};
    signature->length = 0;
    SW_TRY(append(input, field, kept, signature, error));
    for (size_t i = SW_GRIB_IDENTIFICATION; i <= SW_GRIB_PRODUCT; i++)
        SW_TRY(append(input, field, field->sections[i], signature, error));
    const size_t length = field->sections[SW_GRIB_PRODUCT].length;
    uint8_t *bytes = (uint8_t *)signature->data, *product = bytes + signature->length - length;
    time->step = 0;
    const sw_date date = field->edition == 1
                             ? blank_edition_1(product, &time->step)
                             : blank_edition_2(bytes + kept.length, product, length, &time->step);
    if (date.year < 1 || date.year > 9999 || !sw_date_is_valid(SW_GREGORIAN, date))
        return SW_GRIB_DAMAGED(error, field->message.offset, "its date is not in the calendar");
    time->reference = sw_instant_of(SW_GREGORIAN, date);
    return SW_OK;
}
