#include "input/format/grib/unpack.h"

#include "base/vector.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDEST = 32,
    FLOAT_BITS = 24,
    LARGEST_SCALE = 100, /* of E and D; ECMWF marks an empty field with E = -32767 */
    NO_BITMAP = 255,
    DATA_PADDING = 3, /* bytes by which encoders round a data section up, */
    LARGE_PADDING = 120 + DATA_PADDING,
    LARGE_DATA = 1 << 22 /* and more in GRIB 1's large messages */
};

static int sign_and_magnitude(const uint8_t *bytes) {
    const int magnitude = (bytes[0] & 0x7f) << 8 | bytes[1];
    return bytes[0] & 0x80 ? -magnitude : magnitude;
}

static double ibm_float(const uint8_t *bytes) {
    const double magnitude = ldexp((double)sw_grib_number(bytes + 1, 3), 4 * ((bytes[0] & 0x7f) - 64) - 24);
    return bytes[0] & 0x80 ? -magnitude : magnitude;
}

static double ieee_float(const uint8_t *bytes) {
    const uint32_t bits = (uint32_t)sw_grib_number(bytes, 4);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void set_scales(sw_grib_packing *packing, int binary, int decimal) {
    packing->simple &= abs(binary) <= LARGEST_SCALE && abs(decimal) <= LARGEST_SCALE &&
                       packing->bits <= WIDEST && isfinite(packing->reference);
    packing->binary_scale = ldexp(1, packing->simple ? binary : 0);
    /* A step at a time, to round as ecCodes does. A constant field is R itself, whatever D says. */
    packing->decimal_scale = 1;
    for (int i = 0; packing->simple && packing->bits && i < abs(decimal); i++)
        packing->decimal_scale = decimal > 0 ? packing->decimal_scale / 10 : packing->decimal_scale * 10;
}

static sw_grib_span after(sw_grib_span section, size_t heading) {
    return (sw_grib_span){section.offset + heading, section.length - heading};
}

static bool read_edition_1(sw_grib_input *input, const sw_grib_field *field, sw_grib_packing *packing) {
    const uint8_t *bytes = sw_grib_bytes(input, field->sections[SW_GRIB_PRODUCT].offset, 28);
    if (!bytes)
        return false;
    const int decimal = sign_and_magnitude(bytes + 26);
    bytes = sw_grib_bytes(input, field->sections[SW_GRIB_DATA].offset, 11);
    if (!bytes)
        return false;
    packing->simple = (bytes[3] & 0xd0) == 0; /* not harmonics, not second order, no further flags */
    packing->reference = ibm_float(bytes + 6);
    packing->bits = bytes[10];
    packing->data = after(field->sections[SW_GRIB_DATA], 11);
    set_scales(packing, sign_and_magnitude(bytes + 4), decimal);
    return true;
}

static bool read_edition_2(sw_grib_input *input, const sw_grib_field *field, sw_grib_packing *packing) {
    const sw_grib_span section = field->sections[SW_GRIB_REPRESENTATION];
    const uint8_t *bytes = sw_grib_bytes(input, section.offset, SW_MIN(section.length, 20));
    if (!bytes || section.length < 20 || sw_grib_number(bytes + 9, 2) != 0)
        return bytes != NULL;
    packing->simple = true;
    packing->reference = ieee_float(bytes + 11);
    packing->bits = bytes[19];
    packing->data = after(field->sections[SW_GRIB_DATA], 5);
    set_scales(packing, sign_and_magnitude(bytes + 15), sign_and_magnitude(bytes + 17));
    return true;
}

static sw_status find_bitmap(sw_grib_input *input, const sw_grib_field *field, sw_grib_packing *packing,
                             sw_error *error) {
    const sw_grib_span section = field->sections[SW_GRIB_BITMAP];
    if (!section.length)
        return SW_OK;
    const uint8_t *bytes = sw_grib_bytes(input, section.offset, 6);
    if (!bytes)
        return SW_GRIB_DAMAGED(error, packing->message, "it cannot be read");
    if (field->edition == 2 && bytes[5] == NO_BITMAP)
        return SW_OK;
    if (bytes[5] != 0 || (field->edition == 1 && bytes[4] != 0))
        return SW_FAIL(
            error, SW_FAILED,
            "the GRIB message at byte %zu uses a bitmap that only its centre has. Ask for the data "
            "with its bitmaps",
            packing->message);
    packing->bitmap = after(section, 6);
    return packing->bitmap.length >= (packing->points + 7) / 8
               ? SW_OK
               : SW_GRIB_DAMAGED(error, packing->message, "its bitmap is shorter than its grid");
}

/* GRIB has no checksum, so this is the one sign of a damaged width or bitmap. */
static sw_status check_length(const sw_grib_packing *packing, size_t values, sw_error *error) {
    const size_t needed = (values * packing->bits + 7) / 8, length = packing->data.length;
    const bool fits =
        needed <= length && length - needed <= (length < LARGE_DATA ? DATA_PADDING : LARGE_PADDING);
    return fits ? SW_OK : SW_GRIB_DAMAGED(error, packing->message, "it does not hold a value for each point");
}

sw_status sw_grib_packing_read(sw_grib_input *input, const sw_grib_field *field, size_t points,
                               sw_grib_packing *packing, sw_error *error) {
    *packing = (sw_grib_packing){.message = field->message.offset, .points = points};
    SW_TRY(find_bitmap(input, field, packing, error));
    if (!(field->edition == 1 ? read_edition_1 : read_edition_2)(input, field, packing))
        return SW_GRIB_DAMAGED(error, packing->message, "it cannot be read");
    return packing->simple && !packing->bitmap.length ? check_length(packing, points, error) : SW_OK;
}

SW_INLINE unsigned bit_at(const uint8_t *bitmap, size_t bit) {
    return bitmap[bit / 8] >> (7 - bit % 8) & 1U;
}

SW_CLONES static size_t count_bits(const uint8_t *bitmap, size_t bit, size_t end) {
    size_t count = 0;
    for (; bit < end && bit % 8; bit++)
        count += bit_at(bitmap, bit);
    for (; bit + 64 <= end; bit += 64) {
        uint64_t word;
        memcpy(&word, bitmap + bit / 8, sizeof word);
        count += (size_t)__builtin_popcountll(word);
    }
    for (; bit < end; bit++)
        count += bit_at(bitmap, bit);
    return count;
}

/* The bitmap's bytes for some points, of which the first is at bit first % 8. */
static const uint8_t *bitmap_of(sw_grib_input *input, const sw_grib_packing *packing, size_t first,
                                size_t end) {
    return sw_grib_bytes(input, packing->bitmap.offset + first / 8, (end + 7) / 8 - first / 8);
}

/* Moves the packing's count to `end`, and tells how many of the points from `first` on have values. The first
 * call counts the whole bitmap, so that damage shows whichever points are read. */
static sw_status count_values(sw_grib_input *input, sw_grib_packing *packing, size_t first, size_t end,
                              size_t *present, sw_error *error) {
    if (first < packing->point)
        packing->point = packing->values_before = 0;
    const size_t from = packing->point, origin = from / 8 * 8;
    const uint8_t *bitmap = bitmap_of(input, packing, from, packing->counted ? end : packing->points);
    if (!bitmap)
        return SW_GRIB_DAMAGED(error, packing->message, "it cannot be read");
    *present = count_bits(bitmap, first - origin, end - origin);
    const size_t before =
        packing->values_before + count_bits(bitmap, from - origin, first - origin) + *present;
    if (!packing->counted)
        SW_TRY(check_length(packing, before + count_bits(bitmap, end, packing->points), error));
    packing->counted = true;
    packing->point = end;
    packing->values_before = before;
    return SW_OK;
}

/* Each of the usual widths has a loop that compiles to vector code. */
SW_INLINE void extract(const uint8_t *restrict bytes, size_t bit, unsigned bits, size_t count,
                       uint32_t *restrict words) {
    const uint8_t *at = bytes + bit / 8;
    if (bits == 16) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            uint16_t half;
            memcpy(&half, at + 2 * i, sizeof half);
            words[i] = (uint16_t)(half << 8 | half >> 8);
        }
    } else if (bits == 8) { // NOLINT(bugprone-branch-clone): it cannot tell OpenMP loops apart
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            words[i] = at[i];
    } else if (bits == 24) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            words[i] = (uint32_t)at[3 * i] << 16 | (uint32_t)at[3 * i + 1] << 8 | at[3 * i + 2];
    } else {
        for (size_t i = 0; i < count; i++, bit += bits) {
            uint64_t word;
            memcpy(&word, bytes + bit / 8, sizeof word);
            words[i] = (uint32_t)(__builtin_bswap64(word) << bit % 8 >> 1 >> (63 - bits));
        }
    }
}

SW_CLONES static void unpack_values(const sw_grib_packing *packing, const uint8_t *bytes, size_t bit,
                                    size_t count, double divisor, float *restrict values) {
    const double reference = packing->reference, binary = packing->binary_scale,
                 decimal = packing->decimal_scale;
    /* Where both terms are exact in single precision, its sum is the double's, rounded. */
    const bool single = packing->bits <= FLOAT_BITS && decimal == 1 && divisor == 1 &&
                        fabs(reference) <= FLT_MAX && (double)(float)reference == reference;
    const float single_reference = single ? (float)reference : 0, single_binary = (float)binary;
    _Alignas(64) uint32_t words[SW_BLOCK];
    for (size_t done = 0; done < count; done += SW_BLOCK, values += SW_BLOCK) {
        const size_t own = SW_MIN(count - done, SW_BLOCK);
        extract(bytes, bit + done * packing->bits, packing->bits, own, words);
        if (single) {
#pragma omp simd
            for (size_t i = 0; i < own; i++)
                values[i] = (float)(int32_t)words[i] * single_binary + single_reference;
        } else {
#pragma omp simd
            for (size_t i = 0; i < own; i++)
                values[i] = (float)(((double)words[i] * binary + reference) * decimal / divisor);
        }
    }
}

/* Moves the values, which are at the end of the array, to the points that the bitmap marks. Land and sea come
 * in long runs, so most bytes of a bitmap are all one or the other. */
SW_CLONES static void spread(const uint8_t *bitmap, size_t bit, size_t count, size_t present, float *values) {
    const float *next = values + count - present;
    for (size_t i = 0; i < count;) {
        const bool whole_byte = (bit + i) % 8 == 0 && i + 8 <= count;
        float eight[8] = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
        if (whole_byte && bitmap[(bit + i) / 8] == 0xff) {
            memcpy(eight, next, sizeof eight);
            next += 8;
        } else if (!whole_byte || bitmap[(bit + i) / 8] != 0) {
            values[i] = bit_at(bitmap, bit + i) ? *next++ : NAN;
            i++;
            continue;
        }
        memcpy(values + i, eight, sizeof eight);
        i += 8;
    }
}

sw_status sw_grib_unpack(sw_grib_input *input, sw_grib_packing *packing, size_t first, size_t count,
                         double divisor, float *values, sw_error *error) {
    size_t present = count, skipped = first;
    if (packing->bitmap.length) {
        SW_TRY(count_values(input, packing, first, first + count, &present, error));
        skipped = packing->values_before - present;
    }
    const size_t bit = skipped * packing->bits, length = (bit % 8 + present * packing->bits + 7) / 8;
    static const uint8_t none[8];
    const uint8_t *bytes = length ? sw_grib_bytes(input, packing->data.offset + bit / 8, length) : none;
    if (!bytes)
        return SW_GRIB_DAMAGED(error, packing->message, "it cannot be read");
    unpack_values(packing, bytes, bit % 8, present, divisor, values + count - present);
    if (present == count)
        return SW_OK;
    const uint8_t *bitmap = bitmap_of(input, packing, first, first + count);
    if (!bitmap)
        return SW_GRIB_DAMAGED(error, packing->message, "it cannot be read");
    spread(bitmap, first % 8, count, present, values);
    return SW_OK;
}
