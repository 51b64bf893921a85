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

static void spread_over_degrees(const float *values, size_t count, float degrees[360]) {
    const size_t step = 360 / count;
    for (size_t i = 0; i < count; i++) {
        const float slope = (values[i + 1 < count ? i + 1 : 0] - values[i]) / (float)step;
        for (size_t k = 0; k < step; k++)
            degrees[i * step + k] = values[i] + slope * (float)k;
    }
}

/* The integral as a sum over the rays. Since 2 cos^2 (a - b) = 1 + cos 2a cos 2b + sin 2a sin 2b, three
 * running totals serve every direction. A ray and its opposite have the same cos 2a and sin 2a. */
void sw_fetch_of_rays(const float *rays, size_t count, float effective[360], float upwind[360]) {
    if (count < 4)
        return;
    const size_t quarter = count / 4;
    const double width = 2 * M_PI / (double)count, turn_cosine = cos(2 * width), turn_sine = sin(2 * width);
    double cosine = -1, sine = 0, plain = 0, by_cosine = 0, by_sine = 0; /* from the ray to the west */
    float at_rays[360] = {0};
    for (size_t i = 0, ray = 3 * quarter; i < 6 * quarter; i++, ray = ray + 1 < count ? ray + 1 : 0) {
        double added = rays[ray];
        if (i >= 2 * quarter) { /* the wind is at right angles to this ray, which replaces its opposite */
            at_rays[i - 2 * quarter] = (float)(width / 4 * (plain - cosine * by_cosine - sine * by_sine));
            added -= (double)rays[ray < 2 * quarter ? ray + 2 * quarter : ray - 2 * quarter];
        }
        plain += added;
        by_cosine += added * cosine;
        by_sine += added * sine;
        const double turned = cosine * turn_cosine - sine * turn_sine;
        sine = sine * turn_cosine + cosine * turn_sine;
        cosine = turned;
    }
    spread_over_degrees(at_rays, count, effective);
    spread_over_degrees(rays, count, upwind);
}
