/* Telling from its values whether a direction runs from -180, or on past 360, which few files declare. */
#include "input/scan/decode.h"
#include "input/scan/describe.h"

enum { FIRST_SAMPLE = 1 << 12, LARGEST_SAMPLE = 1 << 20, ENOUGH_FOR_RADIANS = 24 };

/* Undeclared codes for no data that could be directions. */
static const double codes[] = {-1, -9, -9.9, -9.99, -88, -99, -99.9, -99.99};

typedef struct {
    size_t count, outside, past_north, negative, past_south, past_radians, fractions;
    struct {
        size_t equal, near;
        double stored;
    } code[SW_LENGTH(codes)];
    double last_negative, last_past_north;
    bool complete, negatives_vary, past_north_varies;
} tally;

static void count_value(tally *seen, double stored, double degrees) {
    if (degrees < -180.5 || degrees > SW_LARGEST_DIRECTION) {
        seen->outside++;
        return;
    }
    if (degrees > 360) {
        seen->past_north_varies |= seen->past_north++ > 0 && degrees != seen->last_past_north;
        seen->last_past_north = degrees;
        return;
    }
    seen->count++;
    seen->past_south += degrees > 180.5;
    seen->past_radians += fabs(degrees) > 2 * M_PI + 0.01;
    seen->fractions += fabs(degrees) <= 2 * M_PI && degrees != rint(degrees);
    bool is_code = false;
    for (size_t i = 0; i < SW_LENGTH(codes) && degrees < 0; i++) {
        const bool equal = fabs(degrees - codes[i]) < 1e-4;
        seen->code[i].equal += equal;
        seen->code[i].near += !equal && fabs(degrees - codes[i]) <= 10;
        seen->code[i].stored = equal ? stored : seen->code[i].stored;
        is_code |= equal;
    }
    if (degrees >= 0 || is_code)
        return;
    seen->negatives_vary |= seen->negative++ > 0 && degrees != seen->last_negative;
    seen->last_negative = degrees;
}

/* The first times, as many as give about `most` values. A fault in reading is left for the load to report. */
static tally sample(sw_file *file, const sw_file_array *item, const sw_variable *variable, size_t most) {
    const sw_array *array = &variable->array;
    size_t count[SW_MAX_DIMENSIONS + 1], total = item->count;
    memcpy(count, array->shape, sizeof count);
    const size_t shortened[] = {array->forecast, array->time, array->level, array->row};
    for (size_t i = 0; i < SW_LENGTH(shortened) && total > (i < 2 ? most : LARGEST_SAMPLE); i++) {
        const size_t others = total / count[shortened[i]];
        count[shortened[i]] = SW_MAX((i < 2 ? most : LARGEST_SAMPLE) / others, 1);
        total = others * count[shortened[i]];
    }
    tally seen = {.complete = total == item->count};
    double *values;
    sw_error ignored;
    if (sw_file_read_raw(file, item, NULL, count, &values, &ignored) != SW_OK)
        return (tally){.complete = true};
    for (size_t i = 0; i < total; i++) {
        const double stored = sw_array_value(array, values[i]);
        if (!sw_is_missing(&variable->encoding, stored))
            count_value(&seen, stored, stored * variable->encoding.scale + variable->encoding.offset);
    }
    return seen;
}

sw_status sw_directions_examine(sw_file *file, const sw_file_array *item, sw_variable *variable,
                                sw_error *error) {
    sw_encoding *encoding = &variable->encoding;
    if (encoding->signed_direction)
        return SW_OK;
    tally seen = sample(file, item, variable, FIRST_SAMPLE);
    if (!seen.complete && (seen.negative > 0 || seen.past_north > 0 || seen.past_south == 0) &&
        seen.count <= FIRST_SAMPLE)
        seen = sample(file, item, variable, LARGEST_SAMPLE);
    if (!*encoding->units && seen.past_radians == 0 && seen.fractions >= ENOUGH_FOR_RADIANS)
        return SW_FAIL(error, SW_FAILED,
                       "it has no units, and its values look like radians. Give its unit under the source's "
                       "`variables`: %s: [{name: %s, units: radians}]",
                       sw_quantities[encoding->quantity].name, item->name);
    /* Beside directions past 180, one negative number is a code; many are a vane's offset. */
    encoding->signed_direction = (seen.past_south > 0 ? seen.negatives_vary : seen.negative > 0) ||
                                 (!seen.complete && seen.past_south == 0);
    /* A vane with an offset, or one that turns through 540 degrees; tenths of a degree would go further. */
    encoding->wrapped_direction = seen.past_north_varies && seen.count > seen.past_north &&
                                  seen.count > seen.outside && encoding->turn < 180;
    variable->all_out_of_range = seen.count == 0 && seen.outside + seen.past_north > 0;
    /* A code is one if the directions beside it are much rarer. */
    for (size_t i = 0; i < SW_LENGTH(codes) && encoding->signed_direction; i++)
        if (seen.code[i].equal > (seen.past_south > 0 ? 0 : 2) + 2 * seen.code[i].near) {
            encoding->missing =
                sw_arena_grow(&file->arena, encoding->missing, encoding->missing_count, sizeof(double));
            encoding->missing[encoding->missing_count++] = seen.code[i].stored;
        }
    return SW_OK;
}
