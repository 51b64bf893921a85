/* Telling a wrong unit from bad values. */
#include "base/random.h"
#include "input/read/loaded.h"
#include "input/scan/units.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 256, ENOUGH_GOOD = 8, PIECES_JUDGED = 16 };

/* Values that make sense only in another unit, and those that do not say so. */
typedef struct {
    size_t against, others;
    double example;
    const char *unit;
    bool varied;
} votes;

/* 99.9, -9999 and the like. */
static bool is_nines(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.6g", fabs(value));
    return fabs(value) > 90 && digits[strspn(digits, "9.")] == '\0';
}

static const char *better_unit(const sw_decoder *decoder, double raw, double stored) {
    const sw_quantity quantity = decoder->encoding->quantity;
    const float value = sw_decode_value(decoder, raw);
    if (isnan(value))
        return is_nines(stored) ? NULL : sw_units_suggest(quantity, stored);
    /* No air is this dry for long: it is a fraction, labelled as per cent. */
    return quantity == SW_RELATIVE_HUMIDITY && value < 0.0106f && stored > 0.05 ? "1" : NULL;
}

static void sample(const sw_piece *piece, size_t number, const sw_stored *stored, bool quick, votes *count) {
    const sw_array *array = piece->array;
    const sw_decoder decoder = sw_decoder_of(array, piece->encoding);
    size_t start[SW_MAX_RANK], box[SW_MAX_RANK];
    sw_piece_box(array, number, start, box);
    sw_random random = {number};
    for (size_t i = 0; i < SAMPLES && !(quick && !count->against && count->others >= ENOUGH_GOOD); i++) {
        size_t offset = 0;
        for (size_t k = 0; k < array->rank; k++)
            offset += (size_t)((sw_random_bits(&random) >> 32) * box[k] >> 32) * array->stride[k];
        const double raw = sw_stored_value(stored, array, offset);
        if (sw_is_missing(piece->encoding, raw))
            continue;
        const double value = raw * piece->encoding->packing_scale + piece->encoding->packing_offset;
        const char *unit = better_unit(&decoder, raw, value);
        count->others += !unit;
        if (unit && count->against++ == 0) {
            count->example = value;
            count->unit = unit;
        }
        count->varied |= unit && value != count->example;
    }
}

/* One value over and over is an undeclared fill, unless it is a fair temperature, pressure or humidity. */
static bool is_convincing(const votes *count, sw_quantity quantity) {
    const bool narrow = sw_among(sw_quantities[quantity].units, "K Pa 1");
    return count->against > count->others && (count->varied || (narrow && count->example > 0));
}

bool sw_piece_is_suspect(const sw_piece *piece, const sw_stored *stored) {
    if (piece->encoding->quantity == SW_QUANTITY_COUNT)
        return false;
    votes count = {0};
    sample(piece, piece->number, stored, true, &count);
    return is_convincing(&count, piece->encoding->quantity);
}

sw_status sw_units_judge(sw_reader *reader, const sw_piece *piece, sw_error *error) {
    sw_worker *worker = reader->workers;
    const size_t total = sw_piece_count(piece->array), judged = SW_MIN(total, PIECES_JUDGED);
    votes count = {0};
    for (size_t i = 0; i < judged; i++) {
        const size_t number = (2 * i + 1) * total / (2 * judged);
        sw_stored stored = {.data = sw_space_reserve(&worker->passing, piece->array->chunk_bytes)};
        if (sw_storage_read(piece->opened, number, &worker->scratch, &stored, error) == SW_OK)
            sample(piece, number, &stored, false, &count);
    }
    const sw_quantity quantity = piece->encoding->quantity;
    if (!is_convincing(&count, quantity))
        return SW_OK;
    reader->suggested_unit = count.unit;
    return SW_FAIL(error, SW_FAILED,
                   "most values of %s, such as %g, are out of range for %s in \"%s\". If its unit is %s, say "
                   "so under the "
                   "source's `variables`: %s: [{name: %s, units: \"%s\"}]",
                   piece->array->name, count.example, sw_quantities[quantity].name, piece->encoding->units,
                   count.unit, sw_quantities[quantity].name, piece->array->name, count.unit);
}
