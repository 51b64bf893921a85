/* The framing of GRIB 1 and 2 (WMO-No. 306, FM 92): where messages, fields and sections lie. What a field
 * means is left to ecCodes. */
#ifndef SW_INPUT_FORMAT_GRIB_MESSAGE_H
#define SW_INPUT_FORMAT_GRIB_MESSAGE_H

#include "base/buffer.h"
#include "input/format/array.h"

/* A file, with the part of it that was read last. */
typedef struct {
    int descriptor;
    size_t file_bytes;
    sw_space *space;
    size_t ahead;        /* the least that one read takes */
    size_t from, length; /* of what `space` holds */
} sw_grib_input;

/* Bytes of the file, followed by SW_STORED_PADDING that may be loaded. They last until the next call. NULL if
 * the file ends first, or cannot be read. */
const uint8_t *sw_grib_bytes(sw_grib_input *input, size_t offset, size_t length);

typedef struct {
    size_t offset, length; /* in the file; a length of 0 means absent */
} sw_grib_span;

/* GRIB 2's sections, by their numbers. GRIB 1 has the product, the grid, the bitmap and the data. */
typedef enum {
    SW_GRIB_INDICATOR,
    SW_GRIB_IDENTIFICATION,
    SW_GRIB_LOCAL,
    SW_GRIB_GRID,
    SW_GRIB_PRODUCT,
    SW_GRIB_REPRESENTATION,
    SW_GRIB_BITMAP,
    SW_GRIB_DATA,
    SW_GRIB_SECTIONS
} sw_grib_section;

/* One field of a message, with the sections that it takes from earlier fields. */
typedef struct {
    sw_grib_span message, sections[SW_GRIB_SECTIONS];
    sw_grib_span last_bitmap; /* that a later field of the message may refer to */
    unsigned edition;
    size_t number; /* within the message, from 0 */
} sw_grib_field;

/* Whether a file's first bytes are a message, perhaps after a bulletin's heading. */
bool sw_grib_starts(const uint8_t *start, size_t length);

/* The field of this number in the message at `offset`. */
sw_status sw_grib_field_at(sw_grib_input *input, size_t offset, size_t number, sw_grib_field *field,
                           sw_error *error);

/* Moves on to the next field of the file, over any padding, and checks that its message is whole. Start with
 * all of `field` zero but message.offset. At the end of the file, message.length is 0. */
sw_status sw_grib_field_next(sw_grib_input *input, sw_grib_field *field, sw_error *error);

/* With its headings alone, a field is 0 everywhere. Damage to its values then cannot hide what it is. */
typedef enum { SW_GRIB_WHOLE, SW_GRIB_HEADINGS } sw_grib_part;

/* Replaces `message` with the field as a message of its own. */
sw_status sw_grib_field_copy(sw_grib_input *input, const sw_grib_field *field, sw_grib_part part,
                             sw_buffer *message, sw_error *error);

typedef struct {
    int64_t reference; /* the instant of the analysis, or of the forecast's start */
    int64_t step;      /* s: the forecast time that the signature leaves out, or 0 */
} sw_grib_time;

/* Replaces `signature` with the bytes that say what the field is, its time blanked. Fields with the same
 * signature differ in their time and their values alone. */
sw_status sw_grib_field_signature(sw_grib_input *input, const sw_grib_field *field, sw_buffer *signature,
                                  sw_grib_time *time, sw_error *error);

/* Always fails, naming the message's offset and what is wrong with it. */
#define SW_GRIB_DAMAGED(error, offset, why)                                                                  \
    SW_FAIL((error), SW_FAILED, "the GRIB message at byte %zu is damaged: %s. Download the file again",      \
            (size_t)(offset), (why))

/* An unsigned big-endian number of up to 8 bytes. */
static inline uint64_t sw_grib_number(const uint8_t *bytes, size_t length) {
    uint64_t number = 0;
    for (size_t i = 0; i < length; i++)
        number = number << 8 | bytes[i];
    return number;
}

#endif
