/* Telling a wrong unit from bad values. */
#include "base/random.h"
#include "input/read/loaded.h"
#include "input/scan/units.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 256, ENOUGH_GOOD = 8, CHUNKS_CHECKED = 16 };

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

static void sample(const sw_chunk *chunk, size_t number, const sw_stored *stored, bool quick, votes *count) {
    const sw_array *array = chunk->array;
    const sw_decoder decoder = sw_decoder_of(array, chunk->encoding);
    size_t start[SW_MAX_DIMENSIONS], box[SW_MAX_DIMENSIONS];
    sw_chunk_box(array, number, start, box);
    sw_random random = {number};
    for (size_t i = 0; i < SAMPLES && !(quick && !count->against && count->others >= ENOUGH_GOOD); i++) {
        size_t offset = 0;
        for (size_t k = 0; k < array->rank; k++)
            offset += (size_t)((sw_random_bits(&random) >> 32) * box[k] >> 32) * array->stride[k];
        const double raw = sw_stored_value(stored, array, offset);
        if (sw_is_missing(chunk->encoding, raw))
            continue;
        const double value = raw * chunk->encoding->packing_scale + chunk->encoding->packing_offset;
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

bool sw_chunk_is_suspect(const sw_chunk *chunk, const sw_stored *stored) {
    if (chunk->encoding->quantity == SW_QUANTITY_COUNT)
        return false;
    votes count = {0};
    sample(chunk, chunk->number, stored, true, &count);
    return is_convincing(&count, chunk->encoding->quantity);
}

sw_status sw_units_check(sw_reader *reader, const sw_chunk *chunk, sw_error *error) {
    sw_worker *worker = reader->workers;
    const size_t total = sw_chunk_count(chunk->array), checked = SW_MIN(total, CHUNKS_CHECKED);
    votes count = {0};
    for (size_t i = 0; i < checked; i++) {
        const size_t number = (2 * i + 1) * total / (2 * checked);
        sw_stored stored = {.data = sw_space_reserve(&worker->passing, chunk->array->chunk_bytes)};
        if (sw_chunk_read(chunk->opened, number, &worker->scratch, &stored, error) == SW_OK)
            sample(chunk, number, &stored, false, &count);
    }
    const sw_quantity quantity = chunk->encoding->quantity;
    if (!is_convincing(&count, quantity))
        return SW_OK;
    reader->suggested_unit = count.unit;
    return SW_FAIL(error, SW_FAILED,
                   "most values of %s, such as %g, are out of range for %s in \"%s\". If its unit is %s, say "
                   "so under the "
                   "source's `variables`: %s: [{name: %s, units: \"%s\"}]",
                   chunk->array->name, count.example, sw_quantities[quantity].name, chunk->encoding->units,
                   count.unit, sw_quantities[quantity].name, chunk->array->name, count.unit);
}
