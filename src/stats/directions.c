/* Directions are corrected by quantile mapping round the circle. The mean difference in each sector would be
 * a regression: the more the pairs scatter, the further it would draw all winds towards the prevailing one.
 */
#include "stats/directions.h"

#include "base/memory.h"

#include <stdlib.h>

enum {
    SMOOTHING = 10, /* degrees on each side, which hides the steps of a vane that reports in tens */
    EVEN_PAIRS =
        240 /* added evenly round both roses, so that a direction with few pairs takes the mean turn */
};

/* The circular mean. Each lane keeps sums of its own, in a fixed order. */
SW_CLONES static float mean_turn(const float *from, const float *to, size_t count) {
    double sines[SW_LANES] = {0}, cosines[SW_LANES] = {0}, sine = 0, cosine = 0;
    for (size_t first = 0; first < count; first += SW_LANES) {
        const size_t lanes = SW_MIN(count - first, SW_LANES);
#pragma omp simd
        for (size_t lane = 0; lane < lanes; lane++) {
            sines[lane] += sw_sine(to[first + lane] - from[first + lane]);
            cosines[lane] += sw_cosine(to[first + lane] - from[first + lane]);
        }
    }
    for (size_t lane = 0; lane < SW_LANES; lane++) {
        sine += sines[lane];
        cosine += cosines[lane];
    }
    return (float)(atan2(sine, cosine) / SW_RADIANS);
}

/* The share of the directions, once turned, that lies within each degree. None is 0. */
SW_CLONES static void find_rose(const float *directions, size_t count, float turn, double *restrict shares) {
    /* A direction is split between the two nearest centres, so that the rose moves smoothly with the turn. */
    double parts[SW_DEGREES][2] = {{0}}, counts[SMOOTHING + SW_DEGREES + SMOOTHING];
    for (size_t first = 0; first < count; first += SW_BLOCK) {
        const size_t own = SW_MIN(count - first, SW_BLOCK);
        int32_t below[SW_BLOCK];
        double beyond[SW_BLOCK];
        for (size_t i = 0; i < own; i++) {
            const float place = sw_bearing(directions[first + i] + turn - 0.5f);
            below[i] = (int32_t)place;
            beyond[i] = place - (float)below[i];
        }
        for (size_t i = 0; i < own; i++) {
            parts[below[i]][0] += 1 - beyond[i];
            parts[below[i]][1] += beyond[i];
        }
    }
    for (size_t i = 0; i < SW_LENGTH(counts); i++) {
        const size_t degree = i + SW_DEGREES - SMOOTHING;
        counts[i] = parts[degree % SW_DEGREES][0] + parts[(degree - 1) % SW_DEGREES][1];
    }
    for (int degree = 0; degree < SW_DEGREES; degree++)
        shares[degree] = EVEN_PAIRS / (SW_DEGREES * ((double)count + EVEN_PAIRS));
    for (int apart = 1 - SMOOTHING; apart < SMOOTHING; apart++) {
        const double weight =
            (SMOOTHING - abs(apart)) / (SMOOTHING * SMOOTHING * ((double)count + EVEN_PAIRS));
        for (int degree = 0; degree < SW_DEGREES; degree++)
            shares[degree] += weight * counts[SMOOTHING + degree + apart];
    }
}

void sw_fit_turns(const float *reference, const float *site, size_t count, float turns[SW_DEGREES]) {
    const float mean = mean_turn(reference, site, count);
    double from[SW_DEGREES], to[SW_DEGREES];
    find_rose(reference, count, 0, from);
    find_rose(site, count, -mean, to);
    /* A circle has no first quantile. To match each with one a share s further on adds 360 s degrees to the
     * mean, and s is chosen to leave the mean where it is. */
    double quantile = 0;
    for (int degree = 0; degree < SW_DEGREES; degree++)
        quantile += degree * (from[degree] - to[degree]) / SW_DEGREES;
    double below = -1; /* the site's share before `reached`, which starts a whole turn back */
    for (int degree = 0, reached = -SW_DEGREES; degree < SW_DEGREES; quantile += from[degree++]) {
        const double middle = quantile + from[degree] / 2;
        while (below + to[(reached + SW_DEGREES) % SW_DEGREES] < middle)
            below += to[(reached++ + SW_DEGREES) % SW_DEGREES];
        const double mapped = reached + (middle - below) / to[(reached + SW_DEGREES) % SW_DEGREES];
        turns[degree] = (float)remainder(mean + mapped - (degree + 0.5), 360);
    }
}
