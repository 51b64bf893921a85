#include "stats/correction.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

const char *const sw_correction_names[SW_CORRECTION_METHODS] = {"variance_ratio", "least_squares",
                                                                "quantile_mapping", "none"};

enum { FEWEST_PAIRS = 10 }; /* that a sector may be left with, once a fold is out */

typedef struct {
    double count, x, y, xx, xy, yy;
} moments;

typedef struct {
    float speed;
    uint32_t pair;
} ranked;

enum { REFERENCE, SITE, SIDES, COPIED = 32 /* speeds at a time, which may run past the last */ };

/* One side of a pool, for quantile mapping. */
typedef struct {
    float *speeds;    /* rising */
    uint32_t *places; /* in those: each fold's together, and rising */
    float *kept;      /* the speeds without one fold */
} ranking;

/* The pairs that one sector is fitted to. */
typedef struct {
    size_t reach; /* the neighbours that it borrows on each side */
    moments sums, *by_fold;
    uint32_t *fold_starts; /* in `places` */
    ranking sides[SIDES];
} pool;

struct sw_correction_sample {
    sw_pairs pairs;
    sw_arena *arena;
    pool pools[SW_MAX_SECTORS + 1];
    bool any_without_sector;
    uint32_t *folds; /* of each pair */
    const ranked *sorted[SIDES];
    uint32_t *ranks; /* of each pair's reference, among its own sector's pool without its fold */
};

static void add_moments(moments *total, const moments *part, double sign) {
    total->count += sign * part->count;
    total->x += sign * part->x;
    total->y += sign * part->y;
    total->xx += sign * part->xx;
    total->xy += sign * part->xy;
    total->yy += sign * part->yy;
}

static bool is_pooled(const sw_correction_sample *sample, size_t owner, size_t sector) {
    const size_t sectors = sample->pairs.sectors, apart = owner > sector ? owner - sector : sector - owner;
    return owner == sectors ||
           (sector < sectors && SW_MIN(apart, sectors - apart) <= sample->pools[owner].reach);
}

static moments pooled(const sw_correction_sample *sample, size_t owner, const moments *by_sector) {
    moments total = {0};
    for (size_t sector = 0; sector <= sample->pairs.sectors; sector++)
        if (is_pooled(sample, owner, sector))
            add_moments(&total, &by_sector[sector], 1);
    return total;
}

/* Speeds are not negative, so their bits rise as they do and a radix sort applies. */
static const ranked *sort_speeds(const float *speeds, size_t count, sw_arena *arena) {
    enum { DIGIT = 11, DIGITS = 1 << DIGIT, PASSES = 3 };
    ranked *from = SW_RESERVE(arena, ranked, count), *to = SW_RESERVE(arena, ranked, count);
    uint32_t starts[PASSES][DIGITS] = {{0}}, bits;
    for (size_t i = 0; i < count; i++) {
        from[i] = (ranked){fabsf(speeds[i]), (uint32_t)i};
        memcpy(&bits, &from[i].speed, sizeof bits);
        for (int pass = 0; pass < PASSES; pass++)
            starts[pass][(bits >> pass * DIGIT) % DIGITS]++;
    }
    for (int pass = 0; pass < PASSES; pass++) {
        for (uint32_t digit = 0, before = 0; digit < DIGITS; digit++) {
            const uint32_t own = starts[pass][digit];
            starts[pass][digit] = before;
            before += own;
        }
        for (size_t i = 0; i < count; i++) {
            const ranked own = from[i];
            memcpy(&bits, &own.speed, sizeof bits);
            to[starts[pass][(bits >> pass * DIGIT) % DIGITS]++] = own;
        }
        ranked *const emptied = from;
        from = to;
        to = emptied;
    }
    return from;
}

/* Deals the sorted speeds to the pools from `first` to `end`. */
static void rank_pools(sw_correction_sample *sample, size_t side, size_t first, size_t end) {
    const sw_pairs *pairs = &sample->pairs;
    uint8_t owners[SW_MAX_SECTORS + 1][SW_MAX_SECTORS + 1];
    uint32_t owner_count[SW_MAX_SECTORS + 1] = {0}, filled[SW_MAX_SECTORS + 1] = {0},
                                          *next[SW_MAX_SECTORS + 1];
    for (size_t owner = first; owner < end; owner++) {
        pool *own = &sample->pools[owner];
        const size_t count = (size_t)own->sums.count;
        own->sides[side] = (ranking){SW_RESERVE(sample->arena, float, count + COPIED),
                                     SW_RESERVE(sample->arena, uint32_t, count),
                                     SW_RESERVE(sample->arena, float, count + COPIED)};
        next[owner] = sw_arena_copy(sample->arena, own->fold_starts, pairs->folds, sizeof(uint32_t));
        for (size_t sector = 0; sector <= pairs->sectors; sector++)
            if (is_pooled(sample, owner, sector))
                owners[sector][owner_count[sector]++] = (uint8_t)owner;
    }
    for (size_t i = 0; i < pairs->count; i++) {
        const ranked item = sample->sorted[side][i];
        const size_t sector = (size_t)pairs->sector[item.pair], fold = sample->folds[item.pair];
        for (size_t k = 0, count = owner_count[sector]; k < count; k++) {
            const size_t owner = owners[sector][k];
            const pool *own = &sample->pools[owner];
            const ranking into = own->sides[side];
            const uint32_t place = filled[owner], slot = next[owner][fold], start = own->fold_starts[fold];
            filled[owner] = place + 1;
            next[owner][fold] = slot + 1;
            into.speeds[place] = item.speed;
            into.places[slot] = place;
            if (side == REFERENCE && owner == sector)
                sample->ranks[item.pair] = place - (slot - start);
        }
    }
}

/* Weather persists, so a sector's sums are stored only where a run of its pairs ends. */
static void sum_fold(const sw_pairs *pairs, size_t fold, moments *by_sector) {
    for (size_t i = pairs->fold_starts[fold], end = pairs->fold_starts[fold + 1]; i < end;) {
        const int32_t sector = pairs->sector[i];
        moments sums = by_sector[sector];
        for (; i < end && pairs->sector[i] == sector; i++) {
            const double x = pairs->reference[i], y = pairs->site[i];
            add_moments(&sums, &(moments){1, x, y, x * x, x * y, y * y}, 1);
        }
        by_sector[sector] = sums;
    }
}

/* `by_fold` is on [fold][sector], with one more sector for pairs that have none. */
static void fill_pool(sw_correction_sample *sample, size_t owner, const moments *by_sector,
                      const moments *by_fold) {
    const sw_pairs *pairs = &sample->pairs;
    pool *own = &sample->pools[owner];
    while ((own->sums = pooled(sample, owner, by_sector)).count < SW_FULL_SECTOR &&
           2 * own->reach < pairs->sectors)
        own->reach++;
    own->by_fold = SW_NEW(sample->arena, moments, pairs->folds);
    own->fold_starts = SW_NEW(sample->arena, uint32_t, pairs->folds + 1);
    for (size_t fold = 0; fold < pairs->folds; fold++) {
        own->by_fold[fold] = pooled(sample, owner, by_fold + fold * (pairs->sectors + 1));
        own->fold_starts[fold + 1] = own->fold_starts[fold] + (uint32_t)own->by_fold[fold].count;
    }
}

sw_correction_sample *sw_correction_sample_new(const sw_pairs *pairs, sw_arena *arena) {
    const size_t slots = pairs->sectors + 1;
    sw_correction_sample *sample = SW_NEW(arena, sw_correction_sample, 1);
    sample->pairs = *pairs;
    sample->arena = arena;
    sample->folds = SW_RESERVE(arena, uint32_t, pairs->count);
    sample->ranks = SW_NEW(arena, uint32_t, pairs->count);
    moments by_sector[SW_MAX_SECTORS + 1] = {0}, *by_fold = SW_NEW(arena, moments, pairs->folds * slots);
    for (size_t fold = 0; fold < pairs->folds; fold++) {
        moments *own = by_fold + fold * slots;
        sum_fold(pairs, fold, own);
        for (size_t i = pairs->fold_starts[fold], end = pairs->fold_starts[fold + 1]; i < end; i++)
            sample->folds[i] = (uint32_t)fold;
        for (size_t sector = 0; sector < slots; sector++)
            add_moments(&by_sector[sector], &own[sector], 1);
    }
    sample->any_without_sector = by_sector[pairs->sectors].count > 0;
    for (size_t owner = 0; owner < slots; owner++)
        fill_pool(sample, owner, by_sector, by_fold);
    for (size_t side = 0; side < SIDES; side++) {
        sample->sorted[side] =
            sort_speeds(side == SITE ? pairs->site : pairs->reference, pairs->count, arena);
        rank_pools(sample, side, 0, pairs->sectors);
    }
    return sample;
}

/* False where the reference does not vary, which leaves the ratio of the means. */
static bool fit_line(moments sums, sw_correction_method method, sw_sector_fit *fit) {
    const double xx = sums.xx - sums.x * sums.x / sums.count, yy = sums.yy - sums.y * sums.y / sums.count,
                 xy = sums.xy - sums.x * sums.y / sums.count;
    if (!(xx > 1e-9 * sums.xx)) {
        *fit = (sw_sector_fit){.slope = sums.x > 0 ? sums.y / sums.x : 1};
        return false;
    }
    const double slope = method == SW_LEAST_SQUARES ? xy / xx : sqrt(fmax(yy, 0) / xx);
    *fit = (sw_sector_fit){.slope = slope, .offset = (sums.y - slope * sums.x) / sums.count};
    return true;
}

/* Copies the runs of speeds that lie between the places left out. */
SW_CLONES static void keep_others(ranking side, size_t count, const uint32_t *left_out, size_t length) {
    for (size_t gone = 0, begin = 0; gone <= length; gone++) {
        const size_t end = gone < length ? left_out[gone] : count;
        size_t at = begin;
        do
            memcpy(side.kept + at - gone, side.speeds + at, COPIED * sizeof(float));
        while ((at += COPIED) < end);
        begin = end + 1;
    }
}

static sw_sector_fit fit_quantiles(sw_correction_sample *sample, size_t owner, size_t left_out) {
    const pool *own = &sample->pools[owner];
    const size_t count = (size_t)own->sums.count;
    for (size_t side = 0; side < SIDES; side++)
        if (!own->sides[side].speeds) /* that of all directions is seldom wanted */
            rank_pools(sample, side, owner, owner + 1);
    if (left_out == SW_NO_FOLD)
        return (sw_sector_fit){NAN, NAN, own->sides[REFERENCE].speeds, own->sides[SITE].speeds, count};
    const size_t first = own->fold_starts[left_out], length = own->fold_starts[left_out + 1] - first;
    for (size_t side = 0; side < SIDES; side++)
        keep_others(own->sides[side], count, own->sides[side].places + first, length);
    return (sw_sector_fit){NAN, NAN, own->sides[REFERENCE].kept, own->sides[SITE].kept, count - length};
}

/* False where the pool cannot bear a fit, and has only a line to fall back on. */
static bool fit_pool(sw_correction_sample *sample, size_t owner, sw_correction_method method, size_t left_out,
                     sw_sector_fit *fit) {
    if (method == SW_NO_CORRECTION) {
        *fit = (sw_sector_fit){.slope = 1};
        return true;
    }
    moments sums = sample->pools[owner].sums;
    if (left_out != SW_NO_FOLD)
        add_moments(&sums, &sample->pools[owner].by_fold[left_out], -1);
    const bool fitted = fit_line(sums, method, fit) && sums.count >= FEWEST_PAIRS;
    if (fitted && method == SW_QUANTILE_MAPPING)
        *fit = fit_quantiles(sample, owner, left_out);
    return fitted;
}

/* Without `with_all`, the fit of all directions is set only if some sector falls back on it. */
static void fit_sectors(sw_correction_sample *sample, sw_correction_method method, size_t left_out,
                        bool with_all, sw_sector_fit *fits) {
    const size_t all = sample->pairs.sectors;
    bool fitted[SW_MAX_SECTORS];
    for (size_t owner = 0; owner < all; owner++) {
        fitted[owner] = fit_pool(sample, owner, method, left_out, &fits[owner]);
        with_all |= !fitted[owner];
    }
    if (!with_all)
        return;
    fit_pool(sample, all, method, left_out, &fits[all]);
    for (size_t owner = 0; owner < all; owner++)
        fits[owner] = fitted[owner] ? fits[owner] : fits[all];
}

void sw_correction_fit(sw_correction_sample *sample, sw_correction_method method, size_t left_out,
                       sw_sector_fits *correction) {
    fit_sectors(sample, method, left_out, true, correction->fits);
}

/* How many of the sorted speeds are under this one. */
static size_t count_under(const float *speeds, size_t count, float speed) {
    size_t low = 0;
    for (size_t span = count; span > 1; span -= span / 2)
        low += speeds[low + span / 2] < speed ? span / 2 : 0;
    return low + (speeds[low] < speed);
}

/* `under` of the fit's reference speeds are under this one. */
static inline float map_at_rank(const sw_sector_fit *fit, float reference, size_t under) {
    const float *x = fit->reference, *y = fit->site;
    if (under == fit->count)
        return reference * y[under - 1] / x[under - 1];
    if (x[under] == reference) { /* a rounded reference has many ties, which take their middle rank */
        const size_t last = count_under(x, fit->count, nextafterf(reference, INFINITY)) - 1;
        return y[(under + last) / 2];
    }
    const float low_x = under ? x[under - 1] : 0, low_y = under ? y[under - 1] : 0;
    return low_y + (y[under] - low_y) * (reference - low_x) / (x[under] - low_x);
}

float sw_mapped_quantile(const sw_sector_fit *fit, float reference) {
    return map_at_rank(fit, reference, count_under(fit->reference, fit->count, reference));
}

/* As sw_corrected(). The rank is right unless there are ties, or the sector has fallen back on all
 * directions. */
static inline float corrected_near(const sw_sector_fit *fit, float reference, size_t rank) {
    const bool right = rank < fit->count && fit->reference[rank] >= reference &&
                       (rank == 0 || fit->reference[rank - 1] < reference);
    return right ? map_at_rank(fit, reference, rank) : sw_corrected(fit, reference);
}

typedef struct {
    double speed, cube;
} speed_sums;

/* Negative speeds count as 0. Each lane keeps sums of its own, in a fixed order. */
SW_CLONES static void add_speeds(const float *speeds, size_t count, speed_sums *total) {
    double sums[SW_LANES] = {0}, cubes[SW_LANES] = {0};
    for (size_t first = 0; first < count; first += SW_LANES) {
        const size_t lanes = SW_MIN(count - first, SW_LANES);
#pragma omp simd
        for (size_t lane = 0; lane < lanes; lane++) {
            const double speed = speeds[first + lane] > 0 ? speeds[first + lane] : 0;
            sums[lane] += speed;
            cubes[lane] += speed * speed * speed;
        }
    }
    for (size_t lane = 0; lane < SW_LANES; lane++) {
        total->speed += sums[lane];
        total->cube += cubes[lane];
    }
}

static speed_sums predict_fold(const sw_correction_sample *sample, sw_correction_method method,
                               const sw_sector_fit *fits, size_t fold) {
    enum { AT_ONCE = 1024 };
    const sw_pairs *pairs = &sample->pairs;
    speed_sums total = {0};
    for (size_t first = pairs->fold_starts[fold], end = pairs->fold_starts[fold + 1]; first < end;
         first += AT_ONCE) {
        const size_t count = SW_MIN(end - first, AT_ONCE);
        const float *references = pairs->reference + first;
        const int32_t *sectors = pairs->sector + first;
        float guesses[AT_ONCE];
        if (method == SW_QUANTILE_MAPPING)
            for (size_t i = 0; i < count; i++)
                guesses[i] = corrected_near(&fits[sectors[i]], references[i], sample->ranks[first + i]);
        else if (method != SW_NO_CORRECTION)
            for (size_t i = 0; i < count; i++)
                guesses[i] = sw_on_line(&fits[sectors[i]], references[i]);
        add_speeds(method == SW_NO_CORRECTION ? references : guesses, count, &total);
    }
    return total;
}

static double long_term_mean(const sw_sector_fits *correction, const sw_reference_bin *bins, size_t count) {
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        const float speed = sw_corrected(&correction->fits[bins[i].sector], bins[i].speed);
        mean += speed > 0 ? bins[i].share * speed : 0;
    }
    return mean;
}

typedef struct {
    double error, measured, squares;
} error_sums;

static void add_fold(error_sums *total, double predicted, double measured, double count) {
    total->error += predicted - measured;
    total->measured += measured;
    total->squares += (predicted - measured) * (predicted - measured) / count;
}

static sw_fold_errors errors_of(error_sums total, double count) {
    return (sw_fold_errors){total.error / total.measured, sqrt(total.squares * count) / total.measured};
}

sw_correction_skill sw_correction_score(sw_correction_sample *sample, sw_correction_method method,
                                        const sw_reference_bin *bins, size_t bin_count) {
    const sw_pairs *pairs = &sample->pairs;
    if (pairs->folds < 2)
        return (sw_correction_skill){{NAN, NAN}, {NAN, NAN}, NAN};
    sw_sector_fits correction;
    bool with_all = sample->any_without_sector;
    for (size_t i = 0; i < bin_count; i++)
        with_all |= (size_t)bins[i].sector == pairs->sectors;
    fit_sectors(sample, method, SW_NO_FOLD, with_all, correction.fits);
    const double whole = long_term_mean(&correction, bins, bin_count), all = (double)pairs->count;
    error_sums speed = {0}, power = {0};
    double variance = 0;
    for (size_t fold = 0; fold < pairs->folds; fold++) {
        fit_sectors(sample, method, fold, with_all, correction.fits);
        const size_t first = pairs->fold_starts[fold], length = pairs->fold_starts[fold + 1] - first;
        speed_sums predicted = predict_fold(sample, method, correction.fits, fold), measured = {0};
        add_speeds(pairs->site + first, length, &measured);
        const double count = (double)length;
        add_fold(&speed, predicted.speed, measured.speed, count);
        add_fold(&power, predicted.cube, measured.cube, count);
        /* The jackknife for groups of unequal size: each change counts for the pairs kept over those left
         * out. */
        const double change = long_term_mean(&correction, bins, bin_count) - whole;
        variance += (all / count - 1) * change * change / (double)pairs->folds;
    }
    return (sw_correction_skill){errors_of(speed, all), errors_of(power, all), sqrt(variance) / whole};
}
