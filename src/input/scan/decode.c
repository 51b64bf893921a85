#include "input/scan/decode.h"

static sw_word_kind word_kind(const sw_array *array, const sw_encoding *encoding) {
    if (encoding->quantity == SW_QUANTITY_COUNT || encoding->missing_count > 2)
        return SW_WORD_NONE;
    if (array->type == SW_TYPE_FLOAT)
        return SW_WORD_FLOAT;
    return array->size != 2                  ? SW_WORD_NONE
           : array->type == SW_TYPE_UNSIGNED ? SW_WORD_UNSIGNED_SHORT
                                             : SW_WORD_SHORT;
}

sw_decoder sw_decoder_of(const sw_array *array, const sw_encoding *encoding) {
    sw_decoder decoder = {
        .array = array, .encoding = encoding, .kind = word_kind(array, encoding), .missing = {NAN, NAN}};
    const sw_quantity quantity = encoding->quantity;
    if (quantity == SW_QUANTITY_COUNT)
        return decoder;
    for (size_t i = 0; i < SW_MIN(encoding->missing_count, 2); i++)
        decoder.missing[i] = (float)encoding->missing[i];
    decoder.valid_low = (float)encoding->valid_low;
    decoder.valid_high = (float)encoding->valid_high;
    decoder.scale = (float)encoding->scale;
    decoder.offset = (float)encoding->offset;
    decoder.low = encoding->signed_direction ? -180 : sw_quantities[quantity].low;
    decoder.high = encoding->wrapped_direction ? SW_LARGEST_DIRECTION : sw_quantities[quantity].high;
    const bool is_direction = quantity == SW_WIND_DIRECTION || quantity == SW_CURRENT_DIRECTION;
    /* A sound reading that the job's correction takes past a calm or past saturation is held there. To reject
     * it would bias the mean. Far below zero it is the correction that is wrong. */
    const float deepest = -2;
    const bool floored = decoder.low == 0 && encoding->corrected_low < 0;
    decoder.low = floored ? fmaxf((float)encoding->corrected_low, deepest) : decoder.low;
    decoder.floor = floored ? 0 : -INFINITY;
    if (quantity == SW_RELATIVE_HUMIDITY)
        decoder.high = fmaxf(decoder.high, (float)encoding->corrected_high);
    decoder.adjusts = is_direction || floored || quantity == SW_RELATIVE_HUMIDITY || encoding->mixing_ratio;
    decoder.ceiling = quantity == SW_RELATIVE_HUMIDITY ? 1 : INFINITY;
    decoder.turn = (float)encoding->turn;
    decoder.circle = is_direction ? 360 : 0;
    decoder.mixing = encoding->mixing_ratio ? 1 : 0;
    return decoder;
}

SW_INLINE uint64_t stored_bits(const sw_stored *stored, size_t size, size_t offset) {
    uint64_t bits = 0;
    if (stored->plane)
        for (size_t i = 0; i < size; i++)
            bits |= (uint64_t)stored->data[offset / size + i * stored->plane] << 8 * i;
    else
        memcpy(&bits, stored->data + offset, size);
    return stored->big_endian ? __builtin_bswap64(bits) >> (64 - 8 * size) : bits;
}

double sw_stored_value(const sw_stored *stored, const sw_array *array, size_t offset) {
    const uint64_t bits = array->size == 8   ? stored_bits(stored, 8, offset)
                          : array->size == 4 ? stored_bits(stored, 4, offset)
                          : array->size == 2 ? stored_bits(stored, 2, offset)
                                             : stored_bits(stored, 1, offset);
    if (array->type == SW_TYPE_FLOAT)
        return sw_float_of_bits((uint32_t)bits);
    if (array->type == SW_TYPE_DOUBLE) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const uint64_t sign = UINT64_C(1) << (8 * array->size - 1);
    return array->type == SW_TYPE_UNSIGNED ? (double)bits : (double)(int64_t)((bits ^ sign) - sign);
}

static bool is_listed(const sw_encoding *encoding, double raw) {
    for (size_t i = 0; i < encoding->missing_count; i++)
        if (raw == encoding->missing[i])
            return true;
    return false;
}

bool sw_is_missing(const sw_encoding *encoding, double raw) {
    return !(raw >= encoding->valid_low && raw <= encoding->valid_high) || is_listed(encoding, raw);
}

float sw_decode_value(const sw_decoder *decoder, double raw) {
    const sw_encoding *encoding = decoder->encoding;
    if (sw_is_missing(encoding, raw))
        return sw_gap_value(SW_GAP_MISSING);
    const float value = (float)(raw * encoding->scale + encoding->offset);
    if (!(value >= decoder->low && value <= decoder->high))
        return sw_gap_value(SW_GAP_OUT_OF_RANGE);
    return decoder->adjusts ? sw_adjusted(decoder, value) : value;
}

uint64_t sw_integer_bits(double value) {
    return value >= 0 && value < 0x1p64    ? (uint64_t)value
           : value >= -0x1p63 && value < 0 ? (uint64_t)(int64_t)value
                                           : UINT64_MAX;
}

static bool is_bad(const sw_decoder *decoder, const sw_stored *stored, size_t offset) {
    const sw_array *array = decoder->array;
    const sw_encoding *encoding = decoder->encoding;
    uint64_t bits = stored_bits(stored, array->size, offset);
    if (array->type == SW_TYPE_FLOAT ||
        array->type == SW_TYPE_DOUBLE) { /* as xarray leaves a masked integer */
        const double value = sw_stored_value(stored, array, offset);
        if (!(fabs(value) <= 0x1p64))
            return false;
        bits = sw_integer_bits(value);
    }
    for (const sw_flag_rule *rule = encoding->rules; rule && rule < encoding->rules + encoding->rule_count;
         rule++)
        if ((bits & rule->mask) == rule->value)
            return rule->bad;
    return (bits & encoding->bad_bits) != 0;
}

/* As sw_decode_value(), for a quantity with at most two missing values. */
SW_INLINE void decode_reals(const sw_decoder *shared, const double *restrict raws, size_t count,
                            float *restrict values) {
    const sw_decoder decoder = *shared;
    const sw_encoding encoding = *decoder.encoding;
    const double first = encoding.missing_count > 0 ? encoding.missing[0] : NAN;
    const double second = encoding.missing_count > 1 ? encoding.missing[1] : NAN;
    const float missing = sw_gap_value(SW_GAP_MISSING), out_of_range = sw_gap_value(SW_GAP_OUT_OF_RANGE);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double raw = raws[i];
        const float value = (float)(raw * encoding.scale + encoding.offset);
        const bool present =
            (raw >= encoding.valid_low) & (raw <= encoding.valid_high) & (raw != first) & (raw != second);
        const float checked = ((value >= decoder.low) & (value <= decoder.high)) ? value : out_of_range;
        values[i] = present ? checked : missing;
    }
    for (size_t i = 0; i < count && decoder.adjusts; i++)
        values[i] = isnan(values[i]) ? values[i] : sw_adjusted(&decoder, values[i]);
}

SW_INLINE void gather_words(sw_stored stored, size_t size, const uint32_t *offsets, size_t count,
                            uint32_t *words) {
    for (size_t i = 0; i < count; i++)
        words[i] = (uint32_t)stored_bits(&stored, size, offsets[i]);
}

SW_CLONES static void decode_gathered(const sw_decoder *decoder, sw_stored stored, const uint32_t *offsets,
                                      size_t count, float *values) {
    if (decoder->kind != SW_WORD_NONE) {
        uint32_t words[SW_BLOCK + SW_LANES];
        if (decoder->kind == SW_WORD_FLOAT)
            gather_words(stored, 4, offsets, count, words);
        else
            gather_words(stored, 2, offsets, count, words);
        memset(words + count, 0, SW_LANES * sizeof *words);
        sw_decode_words(decoder, words, (count + SW_LANES - 1) / SW_LANES * SW_LANES, values);
        return;
    }
    double raws[SW_BLOCK];
    if (decoder->array->type == SW_TYPE_DOUBLE)
        for (size_t i = 0; i < count; i++)
            memcpy(&raws[i], &(uint64_t){stored_bits(&stored, 8, offsets[i])}, sizeof(double));
    else
        for (size_t i = 0; i < count; i++)
            raws[i] = sw_stored_value(&stored, decoder->array, offsets[i]);
    if (decoder->encoding->missing_count <= 2)
        decode_reals(decoder, raws, count, values);
    else
        for (size_t i = 0; i < count; i++)
            values[i] = sw_decode_value(decoder, raws[i]);
}

void sw_decode_gathered(const sw_decoder *decoder, const sw_stored *stored, const uint32_t *offsets,
                        size_t count, float *values) {
    if (decoder->encoding->quantity != SW_QUANTITY_COUNT)
        decode_gathered(decoder, *stored, offsets, count, values);
    else
        for (size_t i = 0; i < count; i++)
            values[i] = is_bad(decoder, stored, offsets[i]) ? 1.0f : 0.0f;
}
