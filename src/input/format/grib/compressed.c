#include "input/format/grib/compressed.h"

#include <string.h>

/* Data representation templates. */
enum { COMPLEX = 2, DIFFERENCED = 3, JPEG = 40, PNG = 41, LONGEST_TEMPLATE = 49, WIDEST = 32 };

static uint64_t bits_at(const uint8_t *bytes, uint64_t bit, unsigned bits) {
    return sw_grib_number(bytes + bit / 8, 8) << bit % 8 >> 1 >> (63 - bits);
}

static uint64_t whole_bytes(uint64_t bits) {
    return (bits + 7) / 8;
}

/* Template 7.2: the groups' references, widths and lengths, and then their values. */
static bool groups_fit(const uint8_t *facts, uint64_t values, const uint8_t *data, size_t length) {
    const uint64_t groups = sw_grib_number(facts + 31, 4);
    const unsigned reference_bits = facts[19], width_bits = facts[36], length_bits = facts[46];
    if (groups == 0) /* a constant field */
        return true;
    if (groups > values || SW_MAX(reference_bits, SW_MAX(width_bits, length_bits)) > WIDEST ||
        facts[47] > 2 || facts[48] > WIDEST / 8)
        return false;
    const uint64_t widths =
                       (facts[47] ? (facts[47] + 1U) * facts[48] : 0) + whole_bytes(groups * reference_bits),
                   lengths = widths + whole_bytes(groups * width_bits),
                   start = lengths + whole_bytes(groups * length_bits);
    uint64_t counted = 0, bits = 0;
    for (uint64_t i = 0; i < groups && start <= length && counted <= values; i++) {
        const uint64_t width = facts[35] + bits_at(data + widths, i * width_bits, width_bits);
        const uint64_t count = i + 1 == groups
                                   ? sw_grib_number(facts + 42, 4)
                                   : sw_grib_number(facts + 37, 4) +
                                         facts[41] * bits_at(data + lengths, i * length_bits, length_bits);
        if (width > WIDEST)
            return false;
        counted += count;
        bits += count * width;
    }
    return counted == values && start + whole_bytes(bits) <= length;
}

/* A JPEG 2000 codestream, and a PNG file, each begin with the width and the height. */
static bool image_fits(bool is_jpeg, uint64_t values, const uint8_t *data, size_t length) {
    if (length < 24 || memcmp(data, is_jpeg ? "\xff\x4f\xff\x51" : "\x89PNG", 4) != 0)
        return true; /* a constant field, or one that the image's own decoder refuses */
    const uint8_t *size = data + (is_jpeg ? 8 : 16);
    return sw_grib_number(size, 4) * sw_grib_number(size + 4, 4) == values;
}

sw_status sw_grib_compressed_check(sw_grib_input *input, const sw_grib_field *field, size_t points,
                                   sw_error *error) {
    if (field->edition == 1)
        return SW_OK;
    const sw_grib_span section = field->sections[SW_GRIB_REPRESENTATION],
                       data = field->sections[SW_GRIB_DATA];
    const size_t known = SW_MIN(section.length, LONGEST_TEMPLATE);
    uint8_t facts[LONGEST_TEMPLATE] = {0};
    const uint8_t *bytes = sw_grib_bytes(input, section.offset, known);
    if (bytes) {
        memcpy(facts, bytes, known);
        bytes = sw_grib_bytes(input, data.offset, data.length);
    }
    const uint64_t values = sw_grib_number(facts + 5, 4), number = sw_grib_number(facts + 9, 2);
    bool fits = bytes && values <= points;
    if (fits && (number == COMPLEX || number == DIFFERENCED))
        fits = groups_fit(facts, values, bytes + 5, data.length - 5);
    if (fits && (number == JPEG || number == PNG))
        fits = image_fits(number == JPEG, values, bytes + 5, data.length - 5);
    return fits ? SW_OK
                : SW_GRIB_DAMAGED(error, field->message.offset, "its compressed values do not fit its grid");
}
