#include "study/assess/pairing.h"

#include <stdlib.h>

sw_wind_series sw_series_around(const sw_wind_series *wind, const sw_record_times *other, int64_t margin,
                                size_t *first) {
    const sw_record_times *times = &wind->times;
    const size_t end =
        other->count ? sw_count_before(times->at, times->count, other->at[other->count - 1] + margin + 1) : 0;
    *first = other->count ? sw_count_before(times->at, times->count, other->at[0] - margin) : 0;
    return (sw_wind_series){{times->calendar, times->at + *first, end - *first, times->step},
                            wind->speed + *first,
                            wind->direction + *first,
                            wind->origin + *first};
}

/* Walks a series through rising intervals. */
typedef struct {
    const sw_wind_series *fine;
    int64_t step;
    size_t needed, first, end;
} averager;

static averager averager_of(const sw_wind_series *fine, int64_t step, double coverage) {
    const int64_t whole = fine->times.step > 0 ? step / fine->times.step : 1;
    return (averager){fine, step, (size_t)fmax(1, ceil(coverage * (double)whole - 1e-9)), 0, 0};
}

/* Over the interval around `middle`, which includes its start and not its end. */
static inline float mean_speed(averager *walk, int64_t middle) {
    const sw_record_times *times = &walk->fine->times;
    const int64_t start = middle - walk->step / 2;
    while (walk->first < times->count && times->at[walk->first] < start)
        walk->first++;
    float sum = 0;
    size_t count = 0;
    for (walk->end = walk->first; walk->end < times->count && times->at[walk->end] < start + walk->step;
         walk->end++) {
        const float speed = walk->fine->speed[walk->end];
        sum += isnan(speed) ? 0 : speed;
        count += sw_is_known(speed);
    }
    return count < walk->needed ? NAN : count == 1 ? sum : sum / (float)count;
}

/* Of the mean wind vector, over the interval last averaged. */
static float mean_direction(const averager *walk) {
    const sw_wind_series *fine = walk->fine;
    if (walk->end - walk->first == 1)
        return fine->direction[walk->first];
    float east = 0, north = 0;
    for (size_t i = walk->first; i < walk->end; i++) {
        const float angle = fine->direction[i] * (float)(M_PI / 180);
        if (isnan(angle + fine->speed[i]))
            continue;
        east += fine->speed[i] * sinf(angle);
        north += fine->speed[i] * cosf(angle);
    }
    return east == 0 && north == 0 ? NAN : sw_bearing(atan2f(east, north) * (float)(180 / M_PI));
}

sw_wind_series sw_average_onto(const sw_wind_series *fine, sw_record_times onto, double coverage,
                               sw_arena *arena) {
    const sw_wind_series mean = sw_wind_series_new(onto, arena);
    averager walk = averager_of(fine, onto.step, coverage);
    for (size_t j = 0; j < onto.count; j++) {
        mean.speed[j] = mean_speed(&walk, onto.at[j]);
        mean.direction[j] = isnan(mean.speed[j]) ? NAN : mean_direction(&walk);
        for (size_t i = walk.first; i < walk.end; i++)
            mean.origin[j] = isnan(fine->speed[i]) ? mean.origin[j] : SW_MAX(mean.origin[j], fine->origin[i]);
    }
    return mean;
}

enum { COUNT, X, Y, XX, XY, YY, MOMENTS };

/* Over the pairs in which both are known. Each lane keeps sums of its own, in a fixed order. */
SW_CLONES static void add_moments(const float *xs, const float *ys, size_t count,
                                  double sums[MOMENTS][SW_LANES]) {
    for (size_t first = 0; first < count; first += SW_LANES) {
        const size_t lanes = SW_MIN(count - first, SW_LANES);
#pragma omp simd
        for (size_t lane = 0; lane < lanes; lane++) {
            const float a = xs[first + lane], b = ys[first + lane], known = isnan(a + b) ? 0.0f : 1.0f;
            const double x = isnan(a + b) ? 0.0f : a, y = isnan(a + b) ? 0.0f : b;
            sums[COUNT][lane] += known;
            sums[X][lane] += x;
            sums[Y][lane] += y;
            sums[XX][lane] += x * x;
            sums[XY][lane] += x * y;
            sums[YY][lane] += y * y;
        }
    }
}

static bool is_even(const sw_record_times *times) {
    return times->count > 1 &&
           times->at[times->count - 1] - times->at[0] == (int64_t)(times->count - 1) * times->step;
}

double sw_delayed_correlation(const sw_wind_series *coarse, const sw_wind_series *fine, int64_t delay,
                              double coverage) {
    const sw_record_times *times = &coarse->times;
    double sums[MOMENTS][SW_LANES] = {{0}}, total[MOMENTS] = {0};
    if (times->at == fine->times.at &&
        is_even(times)) { /* the usual case, where a delay is so many records */
        const int64_t shift = sw_floor_divide(delay + times->step / 2, times->step);
        const size_t apart = SW_MIN((size_t)llabs(shift), times->count);
        add_moments(coarse->speed + (shift > 0 ? apart : 0), fine->speed + (shift > 0 ? 0 : apart),
                    times->count - apart, sums);
    } else {
        averager walk = averager_of(fine, times->step, coverage);
        float means[SW_BLOCK];
        for (size_t first = 0; first < times->count; first += SW_BLOCK) {
            const size_t count = SW_MIN(times->count - first, SW_BLOCK);
            for (size_t j = 0; j < count; j++)
                means[j] = mean_speed(&walk, times->at[first + j] - delay);
            add_moments(coarse->speed + first, means, count, sums);
        }
    }
    for (size_t i = 0; i < (size_t)MOMENTS * SW_LANES; i++)
        total[i / SW_LANES] += sums[i / SW_LANES][i % SW_LANES];
    const double count = total[COUNT], spread = (count * total[XX] - total[X] * total[X]) *
                                                (count * total[YY] - total[Y] * total[Y]);
    return count > 2 && spread > 0 ? (count * total[XY] - total[X] * total[Y]) / sqrt(spread) : NAN;
}
