/* Seeded random numbers that are the same on every platform (SplitMix64: Steele, Lea and Flood 2014). */
#ifndef SW_BASE_RANDOM_H
#define SW_BASE_RANDOM_H

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state; /* the seed, to begin with */
} sw_random;

static inline uint64_t sw_random_bits(sw_random *random) {
    uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* In [low, high). */
static inline double sw_random_uniform(sw_random *random, double low, double high) {
    return low + (high - low) * (double)(sw_random_bits(random) >> 11) * 0x1p-53;
}

static inline double sw_random_normal(sw_random *random) {
    const double radius = sqrt(-2.0 * log(1.0 - sw_random_uniform(random, 0.0, 1.0)));
    return radius * cos(sw_random_uniform(random, 0.0, 2.0 * M_PI));
}

#endif
