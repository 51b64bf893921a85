#include "study/assess/pairing.h"

#include <stdlib.h>

sw_wind_series sw_series_around(const sw_wind_series *wind, const sw_record_times *other, int64_t margin,
                                size_t *first) {
    const sw_record_times *times = &wind->times;
    const size_t end =
        other->count ? sw_count_before(times->at, times->count, other->at[other->count - 1] + margin + 1) : 0;
    *first = other->count ? sw_count_before(times->at, times->count, other->at[0] - margin) : 0;
    return sw_wind_part(wind, *first, end - *first);
}

/* What a record adds to an interval's sums. */
typedef float wind_terms __attribute__((vector_size(16)));
enum { KNOWN, SPEED, EASTWARD, NORTHWARD };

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

/* To the interval around `middle`, which includes its start and not its end. Most intervals begin where the
 * last ended, and hold as many records. */
SW_INLINE void move_to(averager *walk, int64_t middle) {
    const int64_t *at = walk->fine->times.at, start = middle - walk->step / 2;
    const size_t count = walk->fine->times.count, length = walk->end - walk->first;
    size_t first = length && at[walk->end - 1] < start ? walk->end : walk->first;
    while (first < count && at[first] < start)
        first++;
    size_t end = length && first + length <= count && at[first + length - 1] < start + walk->step
                     ? first + length
                     : first;
    while (end < count && at[end] < start + walk->step)
        end++;
    walk->first = first;
    walk->end = end;
}

static inline float mean_speed(averager *walk, int64_t middle) {
    move_to(walk, middle);
    float sum = 0;
    size_t count = 0;
    for (size_t i = walk->first; i < walk->end; i++) {
        const float speed = walk->fine->speed[i];
        sum += isnan(speed) ? 0 : speed;
        count += sw_is_known(speed);
    }
    return count < walk->needed ? NAN : count == 1 ? sum : sum / (float)count;
}

/* The terms of some neighbouring records. */
typedef struct {
    size_t first, end;
    _Alignas(64) float terms[SW_BLOCK][4];
    uint8_t origins[SW_BLOCK]; /* measured, where there is no speed */
} term_block;

SW_CLONES static void fill_terms(const sw_wind_series *fine, size_t first, term_block *restrict block) {
    const size_t count = SW_MIN(fine->times.count - first, SW_BLOCK);
    const float *speeds = fine->speed + first, *directions = fine->direction + first;
    const uint8_t *origins = fine->origin + first;
    block->first = first;
    block->end = first + count;
    for (size_t i = 0; i < count; i++) {
        const float speed = speeds[i], eastward = -speed * sw_sine(directions[i]),
                    northward = -speed * sw_cosine(directions[i]);
        block->terms[i][KNOWN] = isnan(speed) ? 0.0f : 1.0f;
        block->terms[i][SPEED] = isnan(speed) ? 0 : speed;
        block->terms[i][EASTWARD] = isnan(eastward) ? 0 : eastward;
        block->terms[i][NORTHWARD] = isnan(northward) ? 0 : northward;
    }
    for (size_t i = 0; i < count; i++)
        block->origins[i] = (uint8_t)(origins[i] & -(int32_t)sw_is_known(speeds[i]));
}

SW_INLINE wind_terms sum_interval(const averager *walk, term_block *block, uint8_t *origin) {
    wind_terms sums = {0};
    uint8_t furthest = SW_MEASURED;
    for (size_t i = walk->first; i < walk->end;) {
        if (i < block->first || i >= block->end)
            fill_terms(walk->fine, i, block);
        for (const size_t end = SW_MIN(walk->end, block->end); i < end; i++) {
            const float *terms = block->terms[i - block->first];
            sums += (wind_terms){terms[0], terms[1], terms[2], terms[3]};
            furthest = SW_MAX(furthest, block->origins[i - block->first]);
        }
    }
    *origin = furthest;
    return sums;
}

sw_wind_series sw_average_onto(const sw_wind_series *fine, sw_record_times onto, double coverage,
                               const sw_kernel *kernel, sw_arena *arena) {
    const sw_wind_series mean = sw_wind_series_new(onto, arena);
    averager walk = averager_of(fine, onto.step, coverage);
    term_block block = {0};
    _Alignas(64) float eastward[SW_BLOCK] = {0}, northward[SW_BLOCK] = {0}, lengths[SW_BLOCK],
                       directions[SW_BLOCK];
    for (size_t first = 0; first < onto.count; first += SW_BLOCK) {
        const size_t count = SW_MIN(onto.count - first, SW_BLOCK);
        for (size_t j = 0; j < count; j++) {
            move_to(&walk, onto.at[first + j]);
            const wind_terms sums = sum_interval(&walk, &block, &mean.origin[first + j]);
            /* A lone record keeps its direction exactly. The others take that of the mean wind vector. */
            const bool covered = sums[KNOWN] >= (float)walk.needed, lone = walk.end - walk.first == 1;
            mean.speed[first + j] = covered ? sums[SPEED] / sums[KNOWN] : NAN;
            mean.direction[first + j] = covered && lone ? fine->direction[walk.first] : NAN;
            eastward[j] = covered && !lone ? sums[EASTWARD] : NAN;
            northward[j] = sums[NORTHWARD];
        }
        kernel->wind_from_components(count, eastward, northward, lengths, directions);
        for (size_t j = 0; j < count; j++)
            mean.direction[first + j] = lengths[j] > 0 ? directions[j] : mean.direction[first + j];
    }
    return mean;
}

enum { COUNT, X, Y, XX, XY, YY, MOMENTS };

/* Some value of the series. Moments about it lose little in single precision, and nothing if none differs. */
static float first_known(const float *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (sw_is_known(values[i]))
            return values[i];
    return 0;
}

typedef struct {
    float x_origin, y_origin;
    double sums[MOMENTS][SW_LANES];
} moments;

/* Over the pairs in which both are known, of up to a block, which is read whole. Each lane keeps sums of its
 * own, in a fixed order. */
SW_CLONES static void add_moments(const float *xs, const float *ys, int32_t count, moments *total) {
    const float x_origin = total->x_origin, y_origin = total->y_origin;
    _Alignas(64) float sums[MOMENTS][SW_LANES];
#pragma omp simd
    for (int32_t lane = 0; lane < SW_LANES; lane++) {
        float pairs = 0, sum_x = 0, sum_y = 0, xx = 0, xy = 0, yy = 0;
#pragma GCC unroll 16
        for (int32_t first = 0; first < SW_BLOCK; first += SW_LANES) {
            const float a = xs[first + lane] - x_origin, b = ys[first + lane] - y_origin;
            const bool known = !isunordered(a, b) & (lane < count - first);
            const float x = known ? a : 0, y = known ? b : 0;
            pairs += known ? 1.0f : 0.0f;
            sum_x += x;
            sum_y += y;
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }
        sums[COUNT][lane] = pairs;
        sums[X][lane] = sum_x;
        sums[Y][lane] = sum_y;
        sums[XX][lane] = xx;
        sums[XY][lane] = xy;
        sums[YY][lane] = yy;
    }
    for (size_t moment = 0; moment < MOMENTS; moment++)
        for (size_t lane = 0; lane < SW_LANES; lane++)
            total->sums[moment][lane] += sums[moment][lane];
}

static bool is_even(const sw_record_times *times) {
    return times->count > 1 &&
           times->at[times->count - 1] - times->at[0] == (int64_t)(times->count - 1) * times->step;
}

double sw_delayed_correlation(const sw_wind_series *coarse, const sw_wind_series *fine, int64_t delay,
                              double coverage) {
    const sw_record_times *times = &coarse->times;
    moments lanes = {
        first_known(coarse->speed, times->count), first_known(fine->speed, fine->times.count), {{0}}};
    double total[MOMENTS] = {0};
    if (times->at == fine->times.at &&
        is_even(times)) { /* the usual case, where a delay is so many records */
        const int64_t shift = sw_floor_divide(delay + times->step / 2, times->step);
        const size_t apart = SW_MIN((size_t)llabs(shift), times->count);
        const float *xs = coarse->speed + (shift > 0 ? apart : 0),
                    *ys = fine->speed + (shift > 0 ? 0 : apart);
        for (size_t first = 0, count = times->count - apart; first < count; first += SW_BLOCK)
            add_moments(xs + first, ys + first, (int32_t)SW_MIN(count - first, SW_BLOCK), &lanes);
    } else {
        averager walk = averager_of(fine, times->step, coverage);
        float means[SW_BLOCK] = {0};
        for (size_t first = 0; first < times->count; first += SW_BLOCK) {
            const size_t count = SW_MIN(times->count - first, SW_BLOCK);
            for (size_t j = 0; j < count; j++)
                means[j] = mean_speed(&walk, times->at[first + j] - delay);
            add_moments(coarse->speed + first, means, (int32_t)count, &lanes);
        }
    }
    for (size_t i = 0; i < (size_t)MOMENTS * SW_LANES; i++)
        total[i / SW_LANES] += lanes.sums[i / SW_LANES][i % SW_LANES];
    const double count = total[COUNT], spread = (count * total[XX] - total[X] * total[X]) *
                                                (count * total[YY] - total[Y] * total[Y]);
    return count > 2 && spread > 0 ? (count * total[XY] - total[X] * total[Y]) / sqrt(spread) : NAN;
}
