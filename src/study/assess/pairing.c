#include "study/assess/pairing.h"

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

double sw_delayed_correlation(const sw_wind_series *coarse, const sw_wind_series *fine, int64_t delay,
                              double coverage) {
    averager walk = averager_of(fine, coarse->times.step, coverage);
    double count = 0, sum_x = 0, sum_y = 0, xx = 0, xy = 0, yy = 0;
    for (size_t j = 0; j < coarse->times.count; j++) {
        const double x = coarse->speed[j], y = mean_speed(&walk, coarse->times.at[j] - delay);
        if (isnan(x + y))
            continue;
        count++;
        sum_x += x;
        sum_y += y;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double spread = (count * xx - sum_x * sum_x) * (count * yy - sum_y * sum_y);
    return count > 2 && spread > 0 ? (count * xy - sum_x * sum_y) / sqrt(spread) : NAN;
}
