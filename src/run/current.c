#include "run/current.h"

#include <math.h>
#include <stddef.h>

/* Within 4e-6 for |degrees| up to 1e4: a Taylor series on the quarter turn. */
SW_INLINE float sine(float degrees) {
    const float shifter = 0x1.8p23f, turns = degrees / 360.0f;
    const float wrapped = turns - ((turns + shifter) - shifter);
    const float folded = fabsf(wrapped) > 0.25f ? copysignf(0.5f, wrapped) - wrapped : wrapped;
    const float x = 2.0f * (float)M_PI * folded, square = x * x;
    return x *
           (1.0f + square * (-1.0f / 6 + square * (1.0f / 120 + square * (-1.0f / 5040 + square / 362880))));
}

SW_CLONES static void resolve(const float *wind_direction, const float *first, const float *second,
                              bool polar, sw_current *restrict current) {
    const float turned =
        polar ? 1.0f : 0.0f; /* a polar current is one due north, in a frame turned by its direction */
#pragma omp simd
    for (size_t i = 0; i < SW_BLOCK; i++) {
        const float heading = wind_direction[i] + 180.0f; /* where the wind blows to */
        const float angle = heading - turned * second[i];
        const float sin_angle = sine(angle), cos_angle = sine(angle + 90.0f);
        const float east = (1.0f - turned) * first[i],
                    north = turned * first[i] + (1.0f - turned) * second[i];
        current->along[i] = east * sin_angle + north * cos_angle;
        current->across[i] = east * cos_angle - north * sin_angle;
    }
}

void sw_current_resolve(const float *wind_direction, const float *first, const float *second, bool polar,
                        sw_current *current) {
    resolve(wind_direction, first, second, polar, current);
}

void sw_current_subtract(const sw_current *current, const float *speed, float *relative) {
#pragma omp simd
    for (size_t i = 0; i < SW_BLOCK; i++) {
        const float along = speed[i] - current->along[i];
        relative[i] = sqrtf(along * along + current->across[i] * current->across[i]);
    }
}

void sw_current_restore(const sw_current *current, const float *reference_speed,
                        const float *reference_relative, float *winds) {
#pragma omp simd
    for (size_t i = 0; i < SW_BLOCK; i++) {
        const float growth = reference_relative[i] > 0.0f ? winds[i] / reference_relative[i] : 1.0f;
        const float along = (reference_speed[i] - current->along[i]) * growth + current->along[i];
        const float across = current->across[i] * (1.0f - growth);
        winds[i] = sqrtf(along * along + across * across);
    }
}
