/* Arithmetic on wind directions, in degrees, and the correction of a reference's directions to a site's. */
#ifndef SW_STATS_DIRECTIONS_H
#define SW_STATS_DIRECTIONS_H

#include "base/earth.h"
#include "base/vector.h"

enum { SW_DEGREES = 360 };

/* From one direction to another, in [-180, 180] degrees. */
SW_INLINE float sw_turn(float from, float to) {
    const float turn = to - from;
    return turn > 180 ? turn - 360 : turn < -180 ? turn + 360 : turn;
}

/* In [0, 360), from an angle that is less than a turn outside that. */
SW_INLINE float sw_bearing(float angle) {
    const float raised = angle < 0 ? angle + 360 : angle;
    return raised >= 360 ? raised - 360 : raised;
}

/* Taylor's series, which is within 6e-8 from -90 to 90 degrees. */
SW_INLINE float sw_acute_sine(float degrees) {
    const float x = degrees * (float)SW_RADIANS, s = x * x;
    const float tail = 1.0f / 120 - s * (1.0f / 5040 - s * (1.0f / 362880 - s * (1.0f / 39916800.0f)));
    return x - x * s * (1.0f / 6 - s * tail);
}

/* For angles of up to 540 degrees either way. Unlike libm's, these two can be vectorised. */
SW_INLINE float sw_sine(float degrees) {
    const float angle = sw_turn(0, degrees);
    return sw_acute_sine(angle > 90 ? 180 - angle : angle < -90 ? -180 - angle : angle);
}

SW_INLINE float sw_cosine(float degrees) {
    return sw_acute_sine(90 - fabsf(sw_turn(0, degrees)));
}

/* From pairs of concurrent directions in [0, 360), finds what to add to a direction of the reference within
 * each degree: the turn that gives the reference the site's distribution, and keeps their mean difference.
 * With no pairs there is none. */
void sw_fit_turns(const float *reference, const float *site, size_t count, float turns[SW_DEGREES]);

#endif
