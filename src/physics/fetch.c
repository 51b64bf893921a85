/* The effective fetch: half the integral of fetch cos^2 over 90 degrees either side of the wind, in m.
 * It is the distance to a straight coast that would raise the same waves (Lange et al. 2002; the integral is
 * reconstructed). Directions are in degrees, rising within [0, 360). */
#include "physics/kernel.h"

#include <math.h>

/* The integral of (at_zero + slope x) cos^2 x. */
static double weighted_integral(double at_zero, double slope, double x) {
    return at_zero * (x / 2 + sin(2 * x) / 4) + slope * (x * x / 4 + x * sin(2 * x) / 4 + cos(2 * x) / 8);
}

/* The table is linear between its directions, and round through north, so each piece integrates exactly. */
static double effective_fetch(const double *directions, const double *distances, size_t count, double wind) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t next = (i + 1) % count;
        const double width = (directions[next] - directions[i] + (next == 0 ? 360 : 0)) * M_PI / 180;
        for (int turn = -2; turn <= 1; turn++) {
            const double start = (directions[i] - wind + 360 * turn) * M_PI / 180;
            const double low = fmax(start, -M_PI_2), high = fmin(start + width, M_PI_2);
            if (high - low < 1e-9)
                continue;
            const double slope = (distances[next] - distances[i]) / width,
                         at_zero = distances[i] - slope * start;
            sum += weighted_integral(at_zero, slope, high) - weighted_integral(at_zero, slope, low);
        }
    }
    return sum / 2;
}

void sw_effective_fetch(const double *directions, const double *distances, size_t count,
                        float effective[360]) {
    for (int wind = 0; wind < 360; wind++)
        effective[wind] =
            (float)(count == 0   ? NAN
                    : count == 1 ? distances[0]
                                 : fmax(effective_fetch(directions, distances, count, wind), 0));
}

double sw_upwind_distance(const double *directions, const double *distances, size_t count, double wind) {
    if (count < 2)
        return count ? distances[0] : NAN;
    size_t after = 0;
    while (after < count && directions[after] <= wind)
        after++;
    const size_t from = (after + count - 1) % count, to = after % count;
    const double span = fmod(directions[to] - directions[from] + 360, 360);
    return distances[from] +
           fmod(wind - directions[from] + 360, 360) / span * (distances[to] - distances[from]);
}
