/* Each quantity is sorted once. Samples are then sifted out by sector, class and period in turn, which keeps
 * the order. */
#include "study/compare/comparison.h"

#include "study/compare/two_sample.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double value;
    const sw_match *match;
} item;

/* In rising order of magnitude. */
typedef struct {
    item *items;
    size_t count;
} list;

enum { DIFFERENCES = SW_WIND_COUNT, LAYERS, LIST_COUNT };
typedef enum { BY_SECTOR, BY_CLASS, BY_PERIOD, STAGE_COUNT } stage;

typedef struct {
    const sw_mast_pair *masts;
    sw_comparison result;
    size_t height;
    list lists[STAGE_COUNT + 1][LIST_COUNT]; /* all records, then what each stage lets through */
    double *values[LIST_COUNT];
} sifting;

bool sw_arc_holds(sw_arc arc, double direction) {
    if (direction == 360)
        direction = 0;
    return arc.low <= arc.high ? direction >= arc.low && direction < arc.high
                               : direction >= arc.low || direction < arc.high;
}

static bool belongs(const sw_mast_pair *masts, const sw_match *match, stage by, size_t bin) {
    if (bin == 0)
        return true;
    if (by == BY_SECTOR)
        return sw_arc_holds(masts->sectors[bin - 1], match->direction);
    return by == BY_CLASS ? match->shared_class == bin : match->night == (bin == 2);
}

static void sift(sifting *work, stage by, size_t bin) {
    for (size_t which = 0; which < LIST_COUNT; which++) {
        const list *from = &work->lists[by][which];
        list *to = &work->lists[by + 1][which];
        to->count = 0;
        for (size_t i = 0; i < from->count; i++)
            if (belongs(work->masts, from->items[i].match, by, bin))
                to->items[to->count++] = from->items[i];
    }
}

static int by_magnitude(const void *a, const void *b) {
    const double first = fabs(((const item *)a)->value), second = fabs(((const item *)b)->value);
    return (first > second) - (first < second);
}

static void add(list *to, double value, const sw_match *match) {
    if (!isnan(value))
        to->items[to->count++] = (item){value, match};
}

/* Loggers keep a few decimals, and float32 would otherwise break ties such as 7.3 - 7.1 and 9.4 - 9.2. */
static double difference_of(double sea, double land) {
    const double exact = sea - land, decimal = round(exact * 1000) / 1000;
    return fabs(exact - decimal) <= 0x1p-23 * (sea + land) ? decimal : exact;
}

static void sort_height(sifting *work) {
    const sw_mast_pair *masts = work->masts;
    const double height = masts->heights[work->height];
    const sw_coast coast = {masts->land_z0, height, height, masts->latitude};
    list *lists = work->lists[0];
    for (size_t which = 0; which < LAYERS; which++)
        lists[which].count = 0;
    for (size_t i = 0; i < masts->match_count; i++) {
        const sw_match *match = &masts->matches[i];
        const double land = masts->land_winds[work->height][match->land];
        const double sea = masts->sea_winds[work->height][match->sea];
        if (isnan(land) || isnan(sea))
            continue;
        add(&lists[SW_WIND_LAND], land, match);
        add(&lists[SW_WIND_SEA], sea, match);
        add(&lists[DIFFERENCES], difference_of(sea, land), match);
        if (height > masts->land_z0)
            add(&lists[SW_WIND_EQUILIBRIUM], sw_equilibrium_offshore_wind(&coast, land), match);
    }
    for (size_t which = 0; which < LAYERS; which++)
        qsort(lists[which].items, lists[which].count, sizeof(item), by_magnitude);
}

static double mean_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return count ? sum / (double)count : NAN;
}

static double share_above(const double *values, size_t count, double threshold) {
    size_t above = 0;
    for (size_t i = 0; i < count; i++)
        above += values[i] > threshold;
    return count ? (double)above / (double)count : NAN;
}

static void describe_layers(sifting *work, size_t sample) {
    const size_t count = work->lists[STAGE_COUNT][LAYERS].count;
    size_t runaways = 0;
    for (size_t i = 0; i < count; i++)
        runaways += isinf(work->values[LAYERS][i]) != 0;
    double *const *samples = work->result.samples;
    samples[SW_SAMPLE_LAYERS][sample] = (double)count;
    samples[SW_SAMPLE_RUNAWAYS][sample] = (double)runaways;
    samples[SW_SAMPLE_LAYER_HEIGHT][sample] =
        2 * runaways < count ? sw_quantile(work->values[LAYERS], count, 0.5) : NAN;
}

static void describe(sifting *work, size_t sample) {
    const list *lists = work->lists[STAGE_COUNT];
    for (size_t which = 0; which < LIST_COUNT; which++)
        for (size_t i = 0; i < lists[which].count; i++)
            work->values[which][i] = lists[which].items[i].value;
    const sw_comparison *result = &work->result;
    const size_t level = sample * result->height_count + work->height, pairs = lists[SW_WIND_LAND].count;
    for (size_t wind = 0; wind < SW_WIND_COUNT; wind++) {
        result->levels[SW_LEVEL_LAND_MEAN + wind][level] = mean_of(work->values[wind], lists[wind].count);
        for (size_t p = 0; p < SW_PERCENTILES; p++)
            result->percentiles[wind][(sample * SW_PERCENTILES + p) * result->height_count + work->height] =
                sw_quantile(work->values[wind], lists[wind].count, (double)(p + 1) / 100);
    }
    const sw_test_result shapes =
        sw_kolmogorov_smirnov(work->values[SW_WIND_LAND], work->values[SW_WIND_SEA], pairs);
    const sw_test_result signs = sw_wilcoxon(work->values[DIFFERENCES], pairs);
    result->levels[SW_LEVEL_PAIRS][level] = (double)pairs;
    result->levels[SW_LEVEL_KS_STATISTIC][level] = shapes.statistic;
    result->levels[SW_LEVEL_KS_P][level] = shapes.p_value;
    result->levels[SW_LEVEL_WILCOXON_STATISTIC][level] = signs.statistic;
    result->levels[SW_LEVEL_WILCOXON_P][level] = signs.p_value;
    result->levels[SW_LEVEL_SEA_FASTER][level] = share_above(work->values[DIFFERENCES], pairs, 0);
    result->levels[SW_LEVEL_INSIDE_LAYER][level] =
        share_above(work->values[LAYERS], lists[LAYERS].count, result->heights[work->height]);
    describe_layers(work, sample);
}

static void describe_height(sifting *work) {
    sort_height(work);
    for (size_t sector = 0, sample = 0; sector < work->result.sectors; sector++) {
        sift(work, BY_SECTOR, sector);
        for (size_t stability = 0; stability < work->result.classes; stability++) {
            sift(work, BY_CLASS, stability);
            for (size_t period = 0; period < SW_PERIODS; period++) {
                sift(work, BY_PERIOD, period);
                describe(work, sample++);
            }
        }
    }
}

static void count_record(sifting *work, const sw_match *match) {
    for (size_t sector = 0; sector < work->result.sectors; sector++) {
        if (!belongs(work->masts, match, BY_SECTOR, sector))
            continue;
        for (size_t own = 0; own <= (match->shared_class > 0); own++) {
            const size_t sample = (sector * work->result.classes + own * match->shared_class) * SW_PERIODS;
            work->result.samples[SW_SAMPLE_RECORDS][sample]++;
            work->result.samples[SW_SAMPLE_RECORDS][sample + 1 + match->night]++;
        }
    }
}

static sw_comparison new_comparison(const sw_mast_pair *masts, sw_arena *arena) {
    sw_comparison result = {.sectors = masts->sector_count + 1,
                            .classes = masts->class_count + 1,
                            .height_count = masts->height_count,
                            .heights = masts->heights};
    const size_t samples = result.sectors * result.classes * SW_PERIODS;
    const size_t levels = samples * result.height_count, percentiles = levels * SW_PERCENTILES;
    for (size_t i = 0; i < SW_SAMPLE_VALUE_COUNT; i++)
        result.samples[i] = SW_NEW(arena, double, samples);
    for (size_t i = 0; i < SW_LEVEL_VALUE_COUNT; i++)
        result.levels[i] = SW_NEW(arena, double, levels);
    for (size_t i = 0; i < SW_WIND_COUNT; i++)
        result.percentiles[i] = SW_NEW(arena, double, percentiles);
    return result;
}

sw_comparison sw_compare_masts(const sw_mast_pair *masts, sw_arena *arena) {
    sifting work = {.masts = masts, .result = new_comparison(masts, arena)};
    sw_arena scratch = {0};
    for (size_t which = 0; which < LIST_COUNT; which++) {
        work.values[which] = SW_NEW(&scratch, double, masts->match_count);
        for (size_t by = 0; by <= STAGE_COUNT; by++)
            work.lists[by][which].items = SW_NEW(&scratch, item, masts->match_count);
    }
    list *layers = &work.lists[0][LAYERS];
    for (size_t i = 0; i < masts->match_count; i++) {
        const sw_match *match = &masts->matches[i];
        count_record(&work, match);
        if (!isnan(match->layer.height))
            add(layers, match->layer.runaway ? INFINITY : match->layer.height, match);
    }
    qsort(layers->items, layers->count, sizeof(item), by_magnitude);
    for (work.height = 0; work.height < masts->height_count; work.height++)
        describe_height(&work);
    sw_arena_free(&scratch);
    return work.result;
}
