/* The peak waves, by the linear dispersion relation omega^2 = g k tanh(k d) (Airy 1845). Periods are in s,
 * lengths in m and speeds in m/s. For waves of small steepness, with no current, at any depth. */
#ifndef SW_PHYSICS_KERNEL_WAVES_H
#define SW_PHYSICS_KERNEL_WAVES_H

#include "physics/kernel/air.h"

/* For x > 0. */
SW_INLINE real hyperbolic_tangent(real x) {
    const real decay = exponential(-2 * x);
    return choose(less(x, 0.03f), x - x * x * x * (1.0f / 3), (1 - decay) / (1 + decay));
}

/* `depth` is NaN for deep water. */
SW_INLINE real phase_speed_of_period(real period, scalar depth) {
    const real deep = GRAVITY / (2 * PI) * period;
    if (!(depth > 0))
        return deep;
    /* Newton's method on x tanh x = y for x = k d, from Eckart's estimate, which is within 5 %. */
    const real y = GRAVITY * depth / (deep * deep);
    real x = y / square_root(hyperbolic_tangent(y));
    for (int pass = 0; pass < 2; pass++) {
        const real t = hyperbolic_tangent(x);
        x -= (x * t - y) / (t + x * (1 - t * t));
    }
    return deep * y / x;
}

/* No wave outruns sqrt(g d), so one said to is given 99 % of that. */
SW_INLINE real wavelength_of_phase_speed(real speed, scalar depth) {
    if (!(depth > 0))
        return 2 * PI / GRAVITY * speed * speed;
    /* Newton's method on tanh x = y x, from above. */
    const real y = minimum(speed * speed / (GRAVITY * depth), 0.99f * 0.99f);
    real x = 1 / y;
    for (int pass = 0; pass < 8; pass++) {
        const real t = hyperbolic_tangent(x);
        x -= (t - y * x) / (1 - t * t - y);
    }
    return 2 * PI * depth / x;
}

SW_INLINE real peak_phase_speed(const sw_records *records, size_t v) {
    if (records->lower[SW_PHASE_SPEED])
        return load(records->lower[SW_PHASE_SPEED], v);
    return phase_speed_of_period(load(records->lower[SW_PEAK_PERIOD], v), records->depth);
}

SW_INLINE real peak_wavelength(const sw_records *records, size_t v) {
    if (!records->lower[SW_PEAK_PERIOD])
        return wavelength_of_phase_speed(load(records->lower[SW_PHASE_SPEED], v), records->depth);
    const real period = load(records->lower[SW_PEAK_PERIOD], v);
    return period * phase_speed_of_period(period, records->depth);
}

#endif
