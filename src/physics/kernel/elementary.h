/* Logarithm, exponential and their kin over `real`: libm for SW_SCALAR, and otherwise minimax polynomials,
 * which need no vector library and round alike on every processor. They do not pass on a NaN. */
#ifndef SW_PHYSICS_KERNEL_ELEMENTARY_H
#define SW_PHYSICS_KERNEL_ELEMENTARY_H

#include "physics/kernel/real.h"

#define PI ((scalar)M_PI)

#if defined(SW_SCALAR)

SW_INLINE real logarithm(real x) {
    return log(x);
}

SW_INLINE real rough_logarithm(real x) {
    return log(x);
}

SW_INLINE real exponential(real x) {
    return exp(x);
}

SW_INLINE real arc_tangent(real x) {
    return atan(x);
}

SW_INLINE real cube_root(real x) {
    return cbrt(x);
}

#else

/* Coefficients run from the constant term up. */
#define POLYNOMIAL(x, ...)                                                                                   \
    polynomial((x), (const float[]){__VA_ARGS__}, sizeof((const float[]){__VA_ARGS__}) / sizeof(float))

SW_INLINE real polynomial(real x, const float *coefficients, size_t count) {
    real sum = REAL(coefficients[count - 1]);
#pragma GCC unroll 8
    for (size_t i = count - 1; i > 0; i--)
        sum = multiply_add(sum, x, coefficients[i - 1]);
    return sum;
}

/* For positive x; within 3e-7 before rounding, and exactly 0 at 1. */
SW_INLINE real logarithm(real x) {
    const uint32_t root_half = 0x3f3504f3U;
    const bits shifted = (bits)x - root_half;
    const real exponent = __builtin_convertvector((integer)shifted >> 23, real);
    const real f = (real)((shifted & 0x7fffffU) + root_half) - 1;
    const real series = POLYNOMIAL(f, 1.00000325f, -0.500019655f, 0.333032949f, -0.248813233f, 0.206047071f,
                                   -0.189021362f, 0.118275558f);
    return multiply_add(f, series, exponent * (float)M_LN2);
}

/* For positive x; within 3e-5, in half the steps. A float's bits, read as a whole number, are its logarithm
 * to within a function of the mantissa. */
SW_INLINE real rough_logarithm(real x) {
    const real mantissa = (real)(((bits)x & 0x7fffffU) | 0x3f800000U);
    const real correction = POLYNOMIAL(mantissa, (float)(-1.24792144 - 127 * M_LN2), 2.83617053f,
                                       -2.46123701f, 1.13063452f, -0.28874215f, 0.0311042301f);
    return multiply_add(__builtin_convertvector((integer)x, real), (float)(M_LN2 * 0x1p-23), correction);
}

/* Within a relative 1e-7 (1 + |x|). x is held within [-60, 60], which keeps products clear of subnormals. */
SW_INLINE real exponential(real x) {
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest whole number in the low bits */
    const real twos = clamp(x, -60, 60) * (float)M_LOG2E, rounded = twos + rounder;
    const real series = POLYNOMIAL(twos - (rounded - rounder), 1, 0.693146978f, 0.24022242f, 0.0555073376f,
                                   0.00967151798f, 0.00132647423f);
    return (real)((bits)series + ((bits)rounded << 23));
}

/* For |x| <= 1; within 3e-7. */
SW_INLINE real arc_tangent(real x) {
    return x * POLYNOMIAL(x * x, 0.999996111f, -0.333173671f, 0.198078067f, -0.132333077f, 0.0796230278f,
                          -0.0336036483f, 0.00681159971f);
}

/* For positive x. */
SW_INLINE real cube_root(real x) {
    return exponential(logarithm(x) * (1.0f / 3));
}

#endif

/* For positive x. */
SW_INLINE real power(real x, scalar exponent) {
    return exponential(exponent * logarithm(x));
}

/* For x, y >= 0: -1 on the x axis and at the origin, 0 on the diagonal, and 1 on the y axis. */
SW_INLINE real quadrant_skew(real x, real y) {
    return maximum((y - x) / (y + x), -1);
}

/* Degrees from the x axis; exact on the axes and the diagonal. */
SW_INLINE real quadrant_angle(real skew) {
    return choose(less(absolute(skew), 1), clamp(multiply_add(arc_tangent(skew), 180 / PI, 45), 0, 90),
                  multiply_add(skew, 45, 45));
}

#endif
