#include "study/assess/hub_wind.h"

#include "job/levels.h"

#include <stdlib.h>
#include <string.h>

const double sw_shear_weights[SW_SHEAR_WEIGHTS] = {0, 2.0 / 3, 1};

enum {
    SHEAR_WINDOW = 1800, /* s on each side: one record's shear is mostly the sensors' noise */
    MOST_NEIGHBOURS = 6, /* on each side, however short the step */
    FEWEST_RECORDS = 100,
    SCORED_RECORDS = 8192, /* evenly spaced; more change no choice */
    LEARNED_RECORDS = 16384,
    SPREAD_RECORDS = 1024,
    SPEED_BINS = 12, /* of 2 m/s */
    STABILITY_CLASSES = 4,
    NONE = -1
};
#define SHEAR_SPAN 1.5 /* the ratio of two heights that gives a shear well clear of the noise */
#define LEAST_SHEAR_SPAN 1.2
#define LARGEST_BEND 0.5f /* in the shear exponent */

/* From one level to one height. */
typedef struct {
    const float *speeds, *lower_speeds; /* the second is NULL where no shear is measured */
    size_t row, lower_row, target_row;
    float rise, span; /* in ln z: up to the target, and up from the lower level */
} path;

static path path_from(const sw_site_records *records, size_t index, double height) {
    const sw_measured_level *levels = records->speeds.at, *level = &levels[index];
    path way = {.speeds = level->values,
                .row = sw_row_of(records->heights, level->height),
                .target_row = sw_row_of(records->heights, height),
                .rise = (float)log(height / level->height)};
    size_t lower = index;
    while (lower > 0 &&
           (levels[lower].height * SHEAR_SPAN > level->height || 2 * levels[lower].present < level->present))
        lower--;
    if (way.rise > 0 && levels[lower].height * LEAST_SHEAR_SPAN <= level->height) {
        way.lower_speeds = levels[lower].values;
        way.lower_row = sw_row_of(records->heights, levels[lower].height);
        way.span = (float)log(level->height / levels[lower].height);
    }
    return way;
}

static inline float shape_ratio(const sw_wind_shape *shape, size_t from, size_t to, size_t i) {
    if (shape->winds && shape->winds[from][i] > 0 && shape->winds[to][i] > 0)
        return shape->winds[to][i] / shape->winds[from][i];
    return shape->fixed[to] / shape->fixed[from];
}

/* The measured shear exponent less the shape's, over the hour around a record. */
static float excess_shear(const sw_record_times *times, const sw_wind_shape *shape, const path *way,
                          size_t i) {
    if (!way->lower_speeds)
        return 0;
    const size_t reach = times->step > 0 ? (size_t)(SHEAR_WINDOW / times->step) : 0,
                 stride = reach / (MOST_NEIGHBOURS + 1) + 1;
    float measured = 0, expected = 0, count = 0;
    for (size_t k = i - SW_MIN(i, reach) / stride * stride; k <= i + reach && k < times->count; k += stride) {
        if (isnan(way->speeds[k] + way->lower_speeds[k]) || llabs(times->at[k] - times->at[i]) > SHEAR_WINDOW)
            continue;
        measured += way->speeds[k];
        expected += way->lower_speeds[k] * shape_ratio(shape, way->lower_row, way->row, k);
        count++;
    }
    if (measured <= count || expected <= count) /* under 1 m/s, a ratio means nothing */
        return 0;
    const float excess = logf(measured / expected) / way->span;
    return SW_MAX(SW_MIN(excess, LARGEST_BEND), -LARGEST_BEND);
}

static inline float along_shape(const sw_wind_shape *shape, const path *way, size_t i) {
    return way->speeds[i] * shape_ratio(shape, way->row, way->target_row, i);
}

static float bent(float speed, const path *way, size_t weight, float excess) {
    return weight && excess != 0 ? speed * expf((float)sw_shear_weights[weight] * excess * way->rise) : speed;
}

static float carry(const sw_site_records *records, sw_extrapolation how, const path *way, size_t i) {
    const sw_wind_shape *shape = &records->shapes[how.shape];
    return bent(along_shape(shape, way, i), way, how.weight,
                how.weight ? excess_shear(&records->times, shape, way, i) : 0);
}

static size_t stride_for(size_t count, size_t most) {
    return (count / (most + 1) + 1) |
           1; /* odd, lest it fall in step with a sensor that reports every other record */
}

static void score_shape(const sw_site_records *records, const path *way, const sw_measured_level *top,
                        size_t index, sw_holdout *holdout) {
    const sw_wind_shape *shape = &records->shapes[index];
    double measured = 0, errors[SW_SHEAR_WEIGHTS] = {0}, squares[SW_SHEAR_WEIGHTS] = {0};
    holdout->count = 0;
    for (size_t i = 0, stride = stride_for(top->present, SCORED_RECORDS); i < records->times.count;
         i += stride) {
        if (isnan(way->speeds[i] + top->values[i]))
            continue;
        const float speed = along_shape(shape, way, i), excess = excess_shear(&records->times, shape, way, i);
        for (size_t weight = 0; weight < SW_SHEAR_WEIGHTS; weight++) {
            const double error = bent(speed, way, weight, excess) - top->values[i];
            errors[weight] += error;
            squares[weight] += error * error;
        }
        measured += top->values[i];
        holdout->count++;
    }
    for (size_t weight = 0; weight < SW_SHEAR_WEIGHTS && holdout->count >= FEWEST_RECORDS; weight++) {
        if (weight && !way->lower_speeds)
            break;
        holdout->rmse[index][weight] = sqrt(squares[weight] / (double)holdout->count);
        holdout->bias[index][weight] = errors[weight] / measured;
    }
}

/* A level with a tenth of the fullest one's records is neither held out nor predicted from. */
static bool is_well_measured(sw_measured_levels levels, size_t index) {
    size_t most = 0;
    for (size_t k = 0; k < levels.count; k++)
        most = SW_MAX(most, levels.at[k].present);
    return 10 * levels.at[index].present >= most;
}

/* The top, and the level nearest two thirds of its height: a step like that from a mast to a hub. */
static bool choose_levels(sw_measured_levels levels, size_t *from, size_t *top) {
    double nearest = INFINITY;
    for (*top = levels.count - 1; !is_well_measured(levels, *top); --*top) {
    }
    for (size_t k = 0; k < *top; k++) {
        const double distance = fabs(log(levels.at[k].height * SHEAR_SPAN / levels.at[*top].height));
        if (distance < nearest && is_well_measured(levels, k)) {
            nearest = distance;
            *from = k;
        }
    }
    return nearest < INFINITY;
}

void sw_hold_out(const sw_site_records *records, size_t eligible, sw_holdout *holdout) {
    *holdout = (sw_holdout){.chosen.weight = SW_USUAL_WEIGHT, .top = NAN, .from = NAN};
    for (size_t shape = 0; shape < SW_MAX_SHAPES; shape++)
        for (size_t weight = 0; weight < SW_SHEAR_WEIGHTS; weight++)
            holdout->rmse[shape][weight] = holdout->bias[shape][weight] = NAN;
    while (!records->shapes[holdout->chosen.shape].fixed)
        holdout->chosen.shape++;
    size_t from = 0, top = 0;
    if (!records->speeds.count || !choose_levels(records->speeds, &from, &top))
        return;
    const sw_measured_level *held = &records->speeds.at[top];
    const path way = path_from(records, from, held->height);
    double least = INFINITY;
    for (size_t shape = 0; shape < records->shape_count; shape++) {
        if (records->shapes[shape].fixed)
            score_shape(records, &way, held, shape, holdout);
        for (size_t weight = 0; weight < SW_SHEAR_WEIGHTS && shape < eligible; weight++) {
            if (holdout->rmse[shape][weight] < least) {
                least = holdout->rmse[shape][weight];
                holdout->chosen = (sw_extrapolation){shape, way.lower_speeds ? weight : SW_USUAL_WEIGHT};
            }
        }
    }
    holdout->top = least < INFINITY ? held->height : NAN;
    holdout->from = least < INFINITY ? records->speeds.at[from].height : NAN;
}

/* Where a height lies among some levels. */
typedef struct {
    sw_measured_levels levels;
    int own, below, above; /* indices, or NONE */
} position;

static position position_of(sw_measured_levels levels, double height) {
    position place = {levels, NONE, NONE, NONE};
    for (int k = 0; k < (int)levels.count; k++) {
        if (place.own == NONE && fabs(levels.at[k].height - height) <= SW_SAME_HEIGHT)
            place.own = k;
        else if (levels.at[k].height < height)
            place.below = k;
        else if (place.above == NONE)
            place.above = k;
    }
    return place;
}

static bool is_measured(const position *place, size_t i) {
    return place->own != NONE && !isnan(place->levels.at[place->own].values[i]);
}

/* The first record from `i` on that was not measured at the height, or `count`. */
static inline size_t next_gap(const position *place, size_t i, size_t count) {
    if (place->own == NONE)
        return i;
    const float *values = place->levels.at[place->own].values;
    while (i % SW_BLOCK && i < count && sw_is_known(values[i]))
        i++;
    while (i % SW_BLOCK == 0 && i + SW_BLOCK <= count && sw_count_known(values + i, SW_BLOCK) == SW_BLOCK)
        i += SW_BLOCK;
    while (i < count && sw_is_known(values[i]))
        i++;
    return i;
}

/* The nearest levels on each side that have a value in one record. */
typedef struct {
    int below, above;
} bracket;

static inline bracket bracket_of(const position *place, size_t i) {
    bracket found = {place->below, place->above};
    while (found.below != NONE && isnan(place->levels.at[found.below].values[i]))
        found.below--;
    while (found.above != NONE && isnan(place->levels.at[found.above].values[i]))
        found.above = found.above + 1 < (int)place->levels.count ? found.above + 1 : NONE;
    return found;
}

/* Whether the record has the best levels that the site has for this height. */
static bool is_complete(const position *place, size_t i) {
    if (place->own != NONE)
        return is_measured(place, i);
    const bracket found = bracket_of(place, i);
    return found.below == place->below && found.above == place->above;
}

/* The one level that a record is carried from, where its better levels are missing. Otherwise NONE. */
static int stand_in(const position *place, size_t i) {
    const bracket found = bracket_of(place, i);
    const bool one_sided = (found.below == NONE) != (found.above == NONE);
    return one_sided && !is_complete(place, i) ? SW_MAX(found.below, found.above) : NONE;
}

typedef struct {
    const sw_site_records *records;
    position place;
    path ways[SW_MAX_HEIGHTS]; /* from each level */
} target;

static void aim_at(const sw_site_records *records, double height, target *goal) {
    goal->records = records;
    goal->place = position_of(records->speeds, height);
    for (size_t k = 0; k < SW_MAX_HEIGHTS; k++)
        goal->ways[k] = k < records->speeds.count ? path_from(records, k, height) : (path){0};
}

/* Between two levels, the shape is scaled to pass through both, by a factor that is linear in ln z. */
static float estimate(const target *goal, sw_extrapolation how, bracket found, size_t i) {
    if (found.below == NONE && found.above == NONE)
        return NAN;
    if (found.below == NONE || found.above == NONE)
        return carry(goal->records, how, &goal->ways[SW_MAX(found.below, found.above)], i);
    const sw_wind_shape *shape = &goal->records->shapes[how.shape];
    const path *up = &goal->ways[found.below], *down = &goal->ways[found.above];
    const float share = up->rise / (up->rise - down->rise);
    return (1 - share) * along_shape(shape, up, i) + share * along_shape(shape, down, i);
}

/* Unstable, near neutral, stable or unknown; and the level's own speed. */
static size_t weather_of(const sw_site_records *records, const path *way, size_t i) {
    const float stability = 10 * records->inverse_length[i];
    const size_t class = isnan(stability) ? 3 : (size_t)(stability >= -0.02f) + (stability >= 0.02f);
    return class * SPEED_BINS + (size_t)SW_MIN(way->speeds[i] / 2, SPEED_BINS - 1);
}

/* What a wind carried from one level must be multiplied by to match the complete records, in each weather. A
 * weather that those lack takes after the nearest speeds in its class, and then after the other classes. */
static void learn_factors(const target *goal, sw_extrapolation how, const path *way, const float *speeds,
                          float factors[STABILITY_CLASSES * SPEED_BINS]) {
    enum { CELLS = STABILITY_CLASSES * SPEED_BINS };
    const sw_site_records *records = goal->records;
    double best[CELLS] = {0}, carried[CELLS] = {0}, nearness[SPEED_BINS] = {1};
    size_t count = 0;
    for (size_t i = 0, stride = stride_for(records->times.count, LEARNED_RECORDS); i < records->times.count;
         i += stride) {
        if (isnan(way->speeds[i]) || !is_complete(&goal->place, i))
            continue;
        best[weather_of(records, way, i)] += speeds[i];
        carried[weather_of(records, way, i)] += carry(records, how, way, i);
        count++;
    }
    for (size_t apart = 1; apart < SPEED_BINS; apart++)
        nearness[apart] = nearness[apart - 1] / 8;
    for (int cell = 0; cell < CELLS; cell++) {
        double wanted = 0, found = 0;
        for (int other = 0; other < CELLS; other++) {
            const double weight = nearness[abs(cell % SPEED_BINS - other % SPEED_BINS)] *
                                  (cell / SPEED_BINS == other / SPEED_BINS ? 1 : 0.05);
            wanted += weight * best[other];
            found += weight * carried[other];
        }
        factors[cell] = count >= FEWEST_RECORDS && found > 0 ? (float)(wanted / found) : 1;
    }
}

void sw_speeds_at(const sw_site_records *records, sw_extrapolation how, double height, sw_wind_series *wind) {
    target goal;
    aim_at(records, height, &goal);
    const position *place = &goal.place;
    if (place->own != NONE)
        memcpy(wind->speed, place->levels.at[place->own].values, records->times.count * sizeof(float));
    memset(wind->origin, SW_MEASURED, records->times.count);
    uint64_t stand_ins = 0;
    for (size_t i = next_gap(place, 0, records->times.count); i < records->times.count;
         i = next_gap(place, i + 1, records->times.count)) {
        wind->origin[i] = SW_EXTRAPOLATED;
        wind->speed[i] = estimate(&goal, how, bracket_of(place, i), i);
        const int level = stand_in(place, i);
        stand_ins |= level == NONE ? 0 : UINT64_C(1) << level;
    }
    if (!stand_ins)
        return;
    float factors[SW_MAX_HEIGHTS][STABILITY_CLASSES * SPEED_BINS];
    for (size_t level = 0; level < records->speeds.count; level++)
        if (stand_ins >> level & 1)
            learn_factors(&goal, how, &goal.ways[level], wind->speed, factors[level]);
    for (size_t i = 0; i < records->times.count; i++) {
        const int level = wind->origin[i] == SW_MEASURED ? NONE : stand_in(place, i);
        if (level != NONE)
            wind->speed[i] *= factors[level][weather_of(records, &goal.ways[level], i)];
    }
}

static float direction_between(const position *place, const float *rises, size_t i) {
    const bracket found = bracket_of(place, i);
    if (found.below == NONE && found.above == NONE)
        return NAN;
    if (found.below == NONE || found.above == NONE)
        return place->levels.at[SW_MAX(found.below, found.above)].values[i];
    const float lower = place->levels.at[found.below].values[i],
                upper = place->levels.at[found.above].values[i];
    return lower + sw_turn(lower, upper) * rises[found.below] / (rises[found.below] - rises[found.above]);
}

/* From one vane to the complete records' direction: the veer between them, and any error in its alignment. */
static float mean_turn(const position *place, int vane, const sw_wind_series *wind) {
    double east = 0, north = 0;
    size_t count = 0;
    for (size_t i = 0, stride = stride_for(wind->times.count, SPREAD_RECORDS); i < wind->times.count;
         i += stride) {
        const float turn = sw_turn(place->levels.at[vane].values[i], wind->direction[i]);
        if (isnan(turn) || !(wind->speed[i] > SW_LIGHT_WIND) || !is_complete(place, i))
            continue;
        east += sw_sine(turn);
        north += sw_cosine(turn);
        count++;
    }
    return count >= FEWEST_RECORDS / 2 ? (float)(atan2(east, north) / SW_RADIANS) : 0;
}

SW_CLONES static void copy_directions(const float *measured, const float *speeds, size_t count,
                                      float *restrict directions) {
    for (size_t i = 0; i < count; i++) {
        const float direction = sw_bearing(measured[i]);
        directions[i] = isnan(speeds[i]) ? NAN : direction;
    }
}

void sw_directions_at(const sw_site_records *records, double height, sw_wind_series *wind) {
    const position place = position_of(records->vanes, height);
    float rises[SW_MAX_HEIGHTS] = {0}, turns[SW_MAX_HEIGHTS] = {0};
    for (size_t k = 0; k < records->vanes.count; k++)
        rises[k] = (float)(height - records->vanes.at[k].height);
    const size_t count = wind->times.count;
    if (place.own != NONE)
        copy_directions(place.levels.at[place.own].values, wind->speed, count, wind->direction);
    uint64_t stand_ins = 0;
    for (size_t i = next_gap(&place, 0, count); i < count; i = next_gap(&place, i + 1, count)) {
        wind->direction[i] = isnan(wind->speed[i]) ? NAN : sw_bearing(direction_between(&place, rises, i));
        const int vane = stand_in(&place, i);
        stand_ins |= vane == NONE ? 0 : UINT64_C(1) << vane;
    }
    for (int vane = 0; vane < (int)records->vanes.count; vane++)
        turns[vane] = stand_ins >> vane & 1 ? mean_turn(&place, vane, wind) : 0;
    for (size_t i = 0; stand_ins && i < wind->times.count; i++) {
        const int vane = is_measured(&place, i) ? NONE : stand_in(&place, i);
        if (vane != NONE)
            wind->direction[i] = sw_bearing(wind->direction[i] + turns[vane]);
    }
}

/* In ln z, to the nearest level with a value. Between two levels an error has half the room to grow. */
static double distance_carried(const target *goal, bracket found) {
    if (found.below == NONE || found.above == NONE)
        return fabsf(goal->ways[SW_MAX(found.below, found.above)].rise);
    return fminf(goal->ways[found.below].rise, -goal->ways[found.above].rise) / 2;
}

double sw_vertical_uncertainty(const sw_site_records *records, const sw_holdout *holdout, double height) {
    target goal;
    aim_at(records, height, &goal);
    const sw_extrapolation how = holdout->chosen;
    double sums[SW_MAX_SHAPES] = {0}, measured = 0, distance = 0, count = 0;
    for (size_t i = 0, stride = stride_for(records->times.count, SPREAD_RECORDS); i < records->times.count;
         i += stride) {
        const bracket found = bracket_of(&goal.place, i);
        if (is_measured(&goal.place, i)) {
            measured += goal.place.levels.at[goal.place.own].values[i];
            count++;
        } else if (found.below != NONE || found.above != NONE) {
            for (size_t shape = 0; shape < records->shape_count; shape++)
                if (records->shapes[shape].fixed)
                    sums[shape] += estimate(&goal, (sw_extrapolation){shape, how.weight}, found, i);
            distance += distance_carried(&goal, found);
            count++;
        }
    }
    double least = INFINITY, most = 0;
    for (size_t shape = 0; shape < records->shape_count; shape++) {
        least = records->shapes[shape].fixed ? fmin(least, sums[shape]) : least;
        most = fmax(most, sums[shape]);
    }
    const double *biases = holdout->bias[how.shape],
                 bias = biases[isnan(biases[how.weight]) ? 0 : how.weight];
    const double drift = isnan(bias) ? 0 : bias * distance / count / log(holdout->top / holdout->from);
    return hypot((most - least) / 2 / (measured + sums[how.shape]), drift);
}
