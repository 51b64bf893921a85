#include "stats/calibration_model.h"

#include "base/buffer.h"

#include <math.h>
#include <string.h>

enum { MOST_HALO = SW_BLOCK / 4 };

/* The correction is gone this far outside the fitted range. */
static const float speed_fade = 3;               /* m/s */
static const float least_stability_fade = 0.02f; /* in 10/L; otherwise at twice the range's end */
static const double height_fade = 1.5;           /* times the highest knot */
static const double same_height = 0.5;           /* m */

typedef struct {
    int32_t count;
    float knots[SW_MAX_STABILITY_KNOTS], inverse_widths[SW_MAX_STABILITY_KNOTS];
    float scale;                  /* from the block's values to the axis's */
    float low, high;              /* the fitted range */
    float fade_below, fade_above; /* inverse widths */
} axis;

/* The model at one height. */
typedef struct {
    axis stability, speed;
    float correction[SW_MAX_STABILITY_KNOTS * SW_MAX_SPEED_KNOTS];
    float smoothing, fade;
    int32_t outside;
} slice;

sw_knot_place sw_place_among(const double *knots, size_t count, double value) {
    size_t index = 0;
    while (index + 2 < count && value >= knots[index + 1])
        index++;
    const double share = (value - knots[index]) / (knots[index + 1] - knots[index]);
    return (sw_knot_place){index, SW_MIN(SW_MAX(share, 0.0), 1.0)};
}

sw_knot_place sw_place_of_height(const sw_calibration *calibration, double height) {
    sw_knot_place place = sw_place_among(calibration->heights, calibration->height_count, height);
    const double *knots = calibration->heights + place.index;
    if (place.share > 0 && place.share < 1)
        place.share = log(height / knots[0]) / log(knots[1] / knots[0]);
    return place;
}

double sw_calibration_speed_scale(const sw_calibration *calibration, double reference_height) {
    const double z0 = 2e-4, fitted = calibration->heights[0];
    return reference_height == fitted ? 1 : log1p(fitted / z0) / log1p(reference_height / z0);
}

double sw_calibration_reference_height(const sw_calibration *calibration) {
    return calibration->heights[0];
}

size_t sw_calibration_halo(const sw_calibration *calibration, int64_t step) {
    if (step <= 0 || calibration->window <= 0)
        return 0;
    const int64_t neighbours = ((int64_t)calibration->window - 1) / 2 / step;
    return (size_t)SW_MIN(neighbours, MOST_HALO);
}

uint64_t sw_calibration_fingerprint(const sw_calibration *calibration) {
    uint64_t hash = SW_HASH_START;
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        char text[SW_SETTING_TEXT];
        sw_recipe_get(&calibration->base, setting, text);
        if (!sw_recipe_omits(&calibration->base, setting))
            hash = sw_hash(hash, text, strlen(text) + 1);
    }
    /* What follows the recipe is counts and doubles with no padding, and unused knots are zero. */
    const size_t first = offsetof(sw_calibration, height_count);
    return sw_hash(hash, (const char *)calibration + first, sizeof *calibration - first);
}

/* In whole seconds, which floats hold exactly, so that where the block starts cannot change a weight. */
static void read_clock(const sw_calibration_block *block, int64_t longest_gap, float *clock) {
    int64_t elapsed = 0;
    for (size_t i = 1; i < block->count; i++) {
        elapsed += SW_MIN(block->times[i] - block->times[i - 1], longest_gap);
        clock[i] = (float)elapsed;
    }
}

/* Each array has MOST_HALO unsolved records on both sides. */
SW_CLONES static void average_neighbours(size_t count, ptrdiff_t halo, float reach, const float *clock,
                                         const float *solved, const float *winds, float *departures) {
    _Alignas(64) float sums[SW_BLOCK] = {0}, weights[SW_BLOCK] = {0};
    for (ptrdiff_t offset = -halo; offset <= halo; offset++) {
        const float *their_clock = clock + offset, *their_solved = solved + offset,
                    *their_winds = winds + offset;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const float nearness = reach - fabsf(their_clock[i] - clock[i]);
            const float weight = SW_MAX(nearness, 0.0f) * their_solved[i];
            sums[i] += weight * (their_winds[i] - winds[i]);
            weights[i] += weight;
        }
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        departures[i] = solved[i] * sums[i] / SW_MAX(weights[i], reach);
}

void sw_calibration_departures(const sw_calibration *calibration, const sw_calibration_block *block,
                               const float *winds, float *departures) {
    const size_t halo = sw_calibration_halo(calibration, block->step);
    if (halo == 0) {
        memset(departures, 0, SW_BLOCK * sizeof *departures);
        return;
    }
    enum { PADDED = SW_BLOCK + 2 * MOST_HALO };
    _Alignas(64) float clock[PADDED] = {0}, solved[PADDED] = {0}, known[PADDED] = {0};
    read_clock(block, (int64_t)calibration->window, clock + MOST_HALO);
#pragma omp simd
    for (size_t i = 0; i < block->count; i++) {
        const float wind = winds[i];
        const bool usable = (block->solved[i] != 0) & (wind < INFINITY);
        solved[MOST_HALO + i] = usable ? 1.0f : 0.0f;
        known[MOST_HALO + i] = usable ? wind : 0.0f;
    }
    average_neighbours(block->count, (ptrdiff_t)halo, (float)calibration->window / 2, clock + MOST_HALO,
                       solved + MOST_HALO, known + MOST_HALO, departures);
}

/* A NaN, as an unsolved record may hold, becomes 0. */
SW_INLINE float unit_clamp(float value) {
    const float floored = value > 0 ? value : 0;
    return floored < 1 ? floored : 1;
}

/* Sets each record's position, in knots, and multiplies its fade by this axis's. */
SW_INLINE void locate(const axis *along, size_t count, const float *restrict values,
                      float *restrict positions, float *restrict fades, int32_t *restrict strays) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float value = values[i] * along->scale;
        const float below = (along->low - value) * along->fade_below;
        const float above = (value - along->high) * along->fade_above;
        const float beyond = unit_clamp(SW_MAX(below, above));
        fades[i] *= 1 - beyond * beyond * (3 - 2 * beyond);
        strays[i] |= beyond > 0;
        positions[i] = 0;
    }
    for (int32_t knot = 0; knot + 1 < along->count; knot++) {
        const float start = along->knots[knot], end = along->knots[knot + 1];
        const float inverse_width = along->inverse_widths[knot], scale = along->scale;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const float value = values[i] * scale, floored = SW_MAX(value, start); /* not NaN */
            positions[i] += (SW_MIN(floored, end) - start) * inverse_width;
        }
    }
}

SW_CLONES static void correct(const slice *model, const sw_calibration_block *block,
                              const float *restrict departures, float *restrict winds,
                              int32_t *restrict outside) {
    _Alignas(64) float rows[SW_BLOCK], columns[SW_BLOCK], fades[SW_BLOCK];
    _Alignas(64) int32_t strays[SW_BLOCK];
    const size_t count = block->count;
    for (size_t i = 0; i < count; i++) {
        fades[i] = model->fade;
        strays[i] = model->outside;
    }
    locate(&model->stability, count, block->inverse_length, rows, fades, strays);
    locate(&model->speed, count, block->reference_wind, columns, fades, strays);
    const float *table = model->correction, smoothing = model->smoothing;
    const int32_t *solved = block->solved;
    const int32_t last_row = model->stability.count - 2, last_column = model->speed.count - 2;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int32_t row = SW_MIN((int32_t)rows[i], last_row);
        const int32_t column = SW_MIN((int32_t)columns[i], last_column);
        const int32_t at = row * SW_MAX_SPEED_KNOTS + column, next = at + SW_MAX_SPEED_KNOTS;
        const float down = rows[i] - (float)row, across = columns[i] - (float)column;
        const float first = table[at] + across * (table[at + 1] - table[at]);
        const float second = table[next] + across * (table[next + 1] - table[next]);
        const float base = winds[i];
        const float wind =
            base + fades[i] * ((first + down * (second - first)) * base + smoothing * departures[i]);
        const float positive = wind > 0 ? wind : 0;
        winds[i] = solved[i] ? positive : base;
        outside[i] |= strays[i] & solved[i];
    }
}

static axis axis_of(const double *knots, size_t count, const double range[2], double scale) {
    axis made = {.count = (int32_t)count, .scale = (float)scale};
    made.low = (float)range[0];
    made.high = (float)range[1];
    for (size_t i = 0; i < count; i++)
        made.knots[i] = (float)knots[i];
    for (size_t i = 0; i + 1 < count; i++)
        made.inverse_widths[i] = 1 / (made.knots[i + 1] - made.knots[i]);
    return made;
}

static double between(double low, double high, double share) {
    return low + share * (high - low);
}

/* Takes off what the tables hold at the source's own reference height, where the wind is measured. */
static void cut_slice(const sw_calibration *model, double reference_height, double height, slice *cut) {
    const sw_knot_place to = sw_place_of_height(model, height);
    const sw_knot_place from = sw_place_of_height(model, reference_height);
    for (size_t i = 0; i < model->stability_count; i++) {
        for (size_t j = 0; j < model->speed_count; j++) {
            const double there =
                between(model->correction[to.index][i][j], model->correction[to.index + 1][i][j], to.share);
            const double here = between(model->correction[from.index][i][j],
                                        model->correction[from.index + 1][i][j], from.share);
            cut->correction[i * SW_MAX_SPEED_KNOTS + j] = (float)((1 + there) / (1 + here) - 1);
        }
    }
    const double smoothing =
        between(model->smoothing[to.index], model->smoothing[to.index + 1], to.share) -
        between(model->smoothing[from.index], model->smoothing[from.index + 1], from.share);
    cut->smoothing = (float)SW_MAX(smoothing, 0.0);

    const double top = model->heights[model->height_count - 1] + same_height;
    const float beyond = unit_clamp((float)((height / top - 1) / (height_fade - 1)));
    cut->fade = 1 - beyond * beyond * (3 - 2 * beyond);
    cut->outside = height > top || height < model->heights[0] - same_height;

    cut->stability = axis_of(model->stabilities, model->stability_count, model->stability_range, 10);
    cut->stability.fade_below = 1 / SW_MAX(fabsf(cut->stability.low), least_stability_fade);
    cut->stability.fade_above = 1 / SW_MAX(fabsf(cut->stability.high), least_stability_fade);
    cut->speed = axis_of(model->speeds, model->speed_count, model->speed_range,
                         sw_calibration_speed_scale(model, reference_height));
    cut->speed.fade_below = cut->speed.fade_above = 1 / speed_fade;
}

void sw_calibration_apply(const sw_calibration *calibration, const sw_calibration_block *block, float height,
                          float *winds, int32_t *outside) {
    if (height == block->reference_height)
        return;
    slice cut;
    _Alignas(64) float departures[SW_BLOCK];
    cut_slice(calibration, block->reference_height, height, &cut);
    sw_calibration_departures(calibration, block, winds, departures);
    correct(&cut, block, departures, winds, outside);
}
