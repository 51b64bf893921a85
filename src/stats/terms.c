#include "stats/terms.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

#define STANDARD_DENSITY 1.225f
#define LARGEST_DIAGNOSTIC 10000.0f
#define LARGEST_INTENSITY 16.0f

/* A NaN becomes `low`. */
SW_INLINE float clamp(float value, float low, float high) {
    const float raised = value > low ? value : low;
    return raised < high ? raised : high;
}

SW_INLINE void store(float *terms, size_t record, float a, float b, float c, float d) {
    terms[SW_QUAD * record] = a;
    terms[SW_QUAD * record + 1] = b;
    terms[SW_QUAD * record + 2] = c;
    terms[SW_QUAD * record + 3] = d;
}

float sw_power_curve_at(const sw_power_curve *curve, float speed) {
    if (!(speed >= curve->speeds[0] && speed <= curve->speeds[curve->count - 1]))
        return 0.0f;
    size_t low = 0;
    for (size_t span = curve->count - 1; span > 1; span -= span / 2)
        low += curve->speeds[low + span / 2] <= speed ? span / 2 : 0;
    const double share = (speed - curve->speeds[low]) / (curve->speeds[low + 1] - curve->speeds[low]);
    return (float)(curve->powers[low] + share * (curve->powers[low + 1] - curve->powers[low]));
}

/* IEC 61400-12-1: the curve is read at the speed that carries the same power through standard air. */
SW_CLONES static void fill_capacity(const sw_answers *answers, size_t height, float *restrict terms) {
    const float *densities = answers->densities + height * SW_BLOCK;
    const size_t count = sw_whole_vectors(answers->end);
    float factors[SW_BLOCK];
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float ratio = clamp(densities[i] / STANDARD_DENSITY, 0.25f, 4.0f);
        float root = (2.0f * ratio + 1.0f) / (ratio + 2.0f); /* Halley's steps to the cube root, from 1 */
        root *= (root * root * root + 2.0f * ratio) / (2.0f * root * root * root + ratio);
        factors[i] = root;
    }
    for (size_t i = 0; i < count; i++) {
        const float speed = terms[SW_QUAD * i + SW_TERM_WIND] * factors[i];
        terms[SW_QUAD * i + SW_TERM_CAPACITY] =
            answers->used[i] ? sw_power_curve_at(answers->power_curve, speed) : 0.0f;
    }
}

SW_CLONES static void fill_climate(const sw_answers *answers, size_t height, float *restrict terms) {
    const float *winds = answers->winds + height * SW_BLOCK,
                *densities = answers->densities + height * SW_BLOCK;
    const int32_t *used = answers->used;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float held = clamp(winds[i], 0.0f, SW_FASTEST_WIND);
        const float wind = used[i] ? held : 0.0f, cube = wind * wind * wind;
        store(terms, i, wind, cube, clamp(densities[i], 0.0f, 4.0f) * cube, 0.0f);
    }
}

SW_CLONES static void fill_scores(const sw_answers *answers, size_t height, sw_quad_terms *terms) {
    const float *winds = answers->winds + height * SW_BLOCK, *observed = answers->observed[height];
    const int32_t *used = answers->used, *flags = answers->solution->flags;
    float *restrict errors = terms[0].at, *restrict observations = terms[1].at,
                    *restrict ratios = terms[2].at;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int32_t paired = used[i] & (observed[i] >= 0.0f);
        const float held_wind = clamp(winds[i], 0.0f, SW_FASTEST_WIND),
                    held_seen = clamp(observed[i], 0.0f, SW_FASTEST_WIND);
        const float wind = paired ? held_wind : 0.0f, seen = paired ? held_seen : 0.0f, error = wind - seen;
        const int32_t rated =
            (wind >= SW_CALM_SPEED) & (seen >= SW_CALM_SPEED) & ((flags[i] & SW_FLAG_CALM) == 0);
        const float quotient = error / (wind * seen), scaled = rated ? quotient : 0.0f;
        const float ratio = scaled * wind, inverse = -scaled * seen;
        store(errors, i, (float)paired, error, error * error, fabsf(error));
        store(observations, i, seen, seen * seen, seen * error, (float)rated);
        store(ratios, i, ratio, ratio * ratio, inverse, inverse * inverse);
    }
}

/* Lange: the standard deviation of the wind is 2.4 u*. */
SW_CLONES static void fill_turbulence(const sw_answers *answers, size_t height, float *restrict terms) {
    const float *winds = answers->winds + height * SW_BLOCK, *observed = answers->observed[height];
    const float *deviations = answers->deviations[height];
    const sw_solution *solution = answers->solution;
    const int32_t *used = answers->used;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float weight = (float)(used[i] & ((solution->flags[i] & SW_FLAG_CALM) == 0) &
                                     (observed[i] >= SW_CALM_SPEED) & (deviations[i] >= 0.0f));
        const float modelled =
            weight * clamp(2.4f * solution->friction_velocity[i] / winds[i], 0.0f, LARGEST_INTENSITY);
        const float seen = weight * clamp(deviations[i] / observed[i], 0.0f, LARGEST_INTENSITY);
        store(terms, i, weight, modelled, seen, (modelled - seen) * (modelled - seen));
    }
}

SW_CLONES static void fill_change(const sw_answers *answers, size_t height, float *restrict terms) {
    const float *winds = answers->winds + height * SW_BLOCK,
                *baseline = answers->baseline_winds + height * SW_BLOCK;
    const int32_t *used = answers->used, *flags = answers->solution->flags;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float weight = (float)(used[i] & ((flags[i] & SW_FLAG_CALM) == 0) & (baseline[i] > 0.0f));
        const float change =
            clamp(100.0f * (winds[i] - baseline[i]) / baseline[i], -100.0f, LARGEST_DIAGNOSTIC);
        store(terms, i, weight, weight * change, 0.0f, 0.0f);
    }
}

SW_INLINE float diagnostic(float weight, float value) {
    return weight * clamp(value, -LARGEST_DIAGNOSTIC, LARGEST_DIAGNOSTIC);
}

SW_CLONES static void fill_surface(const sw_answers *answers, float *restrict terms) {
    const sw_solution *solution = answers->solution;
    const int32_t *used = answers->used;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float weight = (float)(used[i] & ((solution->flags[i] & SW_FLAG_CALM) == 0));
        const float humidity = solution->humidity_part[i];
        store(terms, i, weight, diagnostic(weight, solution->friction_velocity[i]),
              diagnostic(weight, 10.0f * (solution->inverse_length[i] - humidity)),
              diagnostic(weight, 10.0f * humidity));
    }
}

/* Two diagnostics, each with its own count, as either may be NaN. */
SW_CLONES static void fill_two(const sw_answers *answers, const float *first, const float *second,
                               float *restrict terms) {
    const int32_t *used = answers->used, *flags = answers->solution->flags;
    const size_t count = sw_whole_vectors(answers->end);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int32_t counted = used[i] & ((flags[i] & SW_FLAG_CALM) == 0);
        const float first_weight = (float)(counted & !isnan(first[i])),
                    second_weight = (float)(counted & !isnan(second[i]));
        store(terms, i, first_weight, diagnostic(first_weight, first[i]), second_weight,
              diagnostic(second_weight, second[i]));
    }
}

size_t sw_terms_fill(const sw_answers *answers, sw_quad quad, size_t height, sw_quad_terms *terms) {
    const sw_diagnostics *found = answers->diagnostics;
    switch (quad) {
    case SW_QUAD_CLIMATE:
        fill_climate(answers, height, terms->at);
        if (answers->power_curve->count)
            fill_capacity(answers, height, terms->at);
        return 1;
    case SW_QUAD_ERROR:
        if (answers->observed[height])
            fill_scores(answers, height, terms);
        else
            memset(terms, 0, 3 * sizeof *terms);
        return 3;
    case SW_QUAD_TURBULENCE:
        if (answers->observed[height] && answers->deviations[height])
            fill_turbulence(answers, height, terms->at);
        else
            memset(terms, 0, sizeof *terms);
        return 1;
    case SW_QUAD_CHANGE: fill_change(answers, height, terms->at); return 1;
    case SW_QUAD_SURFACE: fill_surface(answers, terms->at); return 1;
    case SW_QUAD_GEOSTROPHIC:
        fill_two(answers, found->geostrophic_wind, found->turning_angle, terms->at);
        return 1;
    case SW_QUAD_FIT: fill_two(answers, found->log_charnock, found->buoyancy_number, terms->at); return 1;
    case SW_QUAD_INVERSION:
        fill_two(answers, found->stratification_number, found->inversion_height, terms->at);
        return 1;
    default: return 0;
    }
}
