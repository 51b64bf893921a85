#include "study/screen/faults.h"

#include "base/memory.h"
#include "base/order.h"

#include <math.h>
#include <stdlib.h>

enum { HOUR = 3600, SHORTEST_RUN = 4, CALM_HOURS = 12, LONGEST_SPIKE_STEP = 3 * HOUR };
enum { SECTORS = 72, SECTOR_WIDTH = 360 / SECTORS, FEWEST_IN_SECTOR = 5, WIDEST_SHADOW = SECTORS / 4 };

#define CALM 1.0f         /* m/s: a cup may rest below this */
#define STIRRING 3.0f     /* m/s: every cup and vane should move above this */
#define SATURATED 0.97f   /* a hygrometer may rest here for days */
#define SHADOW_DEPTH 0.05 /* of the speed */
#define SHADOW_EDGE 0.02
#define CHANCE_OF_A_RUN 0.01 /* in the whole series */

/* Sea temperature repeats for hours where a wind hardly ever does, so each quantity has its own limits. */
typedef struct {
    sw_quantity quantity;
    int stuck_hours;
    float spike, spike_share; /* a spike passes both neighbours by this much, and by this share of them */
} limits;

static const limits table[] = {{SW_WIND_SPEED, 1, 5, 0.4f},          {SW_WIND_DIRECTION, 1, INFINITY, 0},
                               {SW_WIND_SPEED_STD, 2, INFINITY, 0},  {SW_AIR_TEMPERATURE, 6, 4, 0},
                               {SW_TEMPERATURE_DIFFERENCE, 6, 3, 0}, {SW_DEW_POINT, 12, 6, 0},
                               {SW_RELATIVE_HUMIDITY, 12, 0.3f, 0},  {SW_PRESSURE, 36, 500, 0},
                               {SW_SEA_TEMPERATURE, 72, 2.5f, 0},    {SW_WAVE_HEIGHT, 12, 2, 0.5f}};

static const limits *limits_of(sw_quantity quantity) {
    for (size_t i = 0; i < SW_LENGTH(table); i++)
        if (table[i].quantity == quantity)
            return &table[i];
    return NULL;
}

bool sw_is_screened(sw_quantity quantity) {
    return limits_of(quantity) != NULL;
}

static bool follows(const sw_screened *sensor, size_t i) {
    return 2 * (sensor->times[i] - sensor->times[i - 1]) <= 3 * sensor->step;
}

/* The end of the run of equal values that begins at `first`. */
static size_t end_of_run(const sw_screened *sensor, size_t first) {
    size_t end = first + 1;
    while (end < sensor->count && sensor->values[end] == sensor->values[first] && follows(sensor, end))
        end++;
    return end;
}

static double own_records(const sw_screened *sensor, size_t instants) {
    return sensor->own_step > sensor->step
               ? (double)instants * (double)sensor->step / (double)sensor->own_step
               : (double)instants;
}

/* Coarsely rounded values repeat by chance. If a share p of runs reach a second record, about p^n reach n +
 * 1; weather persists, so the length that chance would hardly reach is doubled. */
static double longest_by_chance(const sw_screened *sensor) {
    double runs = 0, repeating = 0;
    for (size_t first = 0, end = 0; first < sensor->count; first = end) {
        end = end_of_run(sensor, first);
        runs += !isnan(sensor->values[first]);
        repeating += own_records(sensor, end - first) > 1.5;
    }
    return repeating > 1 ? 2 * log(CHANCE_OF_A_RUN / runs) / log((repeating - 1) / runs) : 0;
}

/* Leaving out true calms or fog would bias the climate, so those need more to count as stuck. */
static int hours_to_be_stuck(const sw_screened *sensor, const float *wind, size_t first, size_t end) {
    const int hours = limits_of(sensor->quantity)->stuck_hours;
    const float value = sensor->values[first];
    if (sensor->quantity == SW_RELATIVE_HUMIDITY && value >= SATURATED)
        return 20 * hours;
    if (sensor->quantity > SW_WIND_SPEED_STD || (sensor->quantity == SW_WIND_SPEED && value >= CALM))
        return hours;
    size_t stirring = 0;
    for (size_t i = first; i < end; i++)
        stirring += wind[i] > STIRRING;
    return 2 * stirring > end - first ? hours : CALM_HOURS;
}

void sw_find_stuck(const sw_screened *sensor, const float *wind) {
    const double shortest = fmax(SHORTEST_RUN, longest_by_chance(sensor));
    for (size_t first = 0, end = 0; first < sensor->count; first = end) {
        end = end_of_run(sensor, first);
        if (own_records(sensor, end - first) < shortest ||
            (int64_t)(end - first) * sensor->step <
                (int64_t)HOUR * hours_to_be_stuck(sensor, wind, first, end))
            continue;
        for (size_t i = first; i < end; i++)
            sensor->faults[i] = sensor->faults[i] ? sensor->faults[i] : SW_FAULT_STUCK;
    }
}

/* QARTOD's spike test in its stricter form, which a front's one step does not trip. The limits are for ten
 * minutes, and grow with the fourth root of a longer step. */
void sw_find_spikes(const sw_screened *sensor) {
    const limits *limit = limits_of(sensor->quantity);
    const int64_t step = SW_MAX(sensor->step, sensor->own_step);
    const float least = limit->spike * fmaxf(1, powf((float)step / 600, 0.25f));
    for (size_t first = 0, end = 0; first < sensor->count && step <= LONGEST_SPIKE_STEP; first = end) {
        end = end_of_run(sensor, first);
        if (first == 0 || end == sensor->count || own_records(sensor, end - first) > 1.5 ||
            !follows(sensor, first) || !follows(sensor, end))
            continue;
        const float value = sensor->values[first], before = sensor->values[first - 1],
                    after = sensor->values[end];
        const float bound = fmaxf(least, limit->spike_share * (before + after) / 2);
        const bool is_spike = (value - before > bound && value - after > bound) ||
                              (before - value > bound && after - value > bound);
        for (size_t i = first; is_spike && i < end; i++)
            sensor->faults[i] = sensor->faults[i] ? sensor->faults[i] : SW_FAULT_SPIKE;
    }
}

static size_t sector_of(float direction) {
    return (size_t)(direction / SECTOR_WIDTH) % SECTORS;
}

/* How far the sensor falls short of the others in each sector and its two neighbours, beyond the usual
 * difference that calibrations give. NaN where there are too few records. */
static void find_deficits(const sw_screened *sensor, const float *others, const float *directions,
                          double deficits[SECTORS]) {
    double own[SECTORS] = {0}, theirs[SECTORS] = {0}, counts[SECTORS] = {0}, ratios[SECTORS];
    for (size_t i = 0; i < sensor->count; i++) {
        if (!(others[i] > STIRRING && sensor->values[i] > CALM && directions[i] >= 0) || sensor->faults[i])
            continue;
        for (size_t near = SECTORS - 1; near <= SECTORS + 1; near++) {
            const size_t sector = (sector_of(directions[i]) + near) % SECTORS;
            own[sector] += sensor->values[i];
            theirs[sector] += others[i];
            counts[sector]++;
        }
    }
    size_t known = 0;
    for (size_t sector = 0; sector < SECTORS; sector++)
        if (counts[sector] >= 2 * FEWEST_IN_SECTOR)
            ratios[known++] = own[sector] / theirs[sector];
    qsort(ratios, known, sizeof *ratios, sw_rising_doubles);
    for (size_t sector = 0; sector < SECTORS; sector++)
        deficits[sector] = counts[sector] >= 2 * FEWEST_IN_SECTOR && known > WIDEST_SHADOW
                               ? 1 - own[sector] / theirs[sector] / ratios[known / 2]
                               : NAN;
}

sw_shadow sw_find_shadow(const sw_screened *sensor, const float *others, const float *directions) {
    double deficits[SECTORS];
    find_deficits(sensor, others, directions, deficits);
    size_t deepest = 0, before = 0, after = 0;
    for (size_t sector = 0; sector < SECTORS; sector++)
        deepest = deficits[sector] > deficits[deepest] || isnan(deficits[deepest]) ? sector : deepest;
    while (before <= WIDEST_SHADOW && deficits[(deepest + SECTORS - before - 1) % SECTORS] > SHADOW_EDGE)
        before++;
    while (after <= WIDEST_SHADOW && deficits[(deepest + after + 1) % SECTORS] > SHADOW_EDGE)
        after++;
    const size_t first = (deepest + SECTORS - before) % SECTORS, width = before + 1 + after;
    if (!(deficits[deepest] > SHADOW_DEPTH) || width > WIDEST_SHADOW)
        return (sw_shadow){0};
    for (size_t i = 0; i < sensor->count; i++)
        if (directions[i] >= 0 && (sector_of(directions[i]) + SECTORS - first) % SECTORS < width &&
            !isnan(others[i] + sensor->values[i]) && !sensor->faults[i])
            sensor->faults[i] = SW_FAULT_SHADOW;
    const double from = (double)first * SECTOR_WIDTH;
    return (sw_shadow){from, fmod(from + (double)width * SECTOR_WIDTH, 360),
                       ((double)deepest + 0.5) * SECTOR_WIDTH, deficits[deepest]};
}
