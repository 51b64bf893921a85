#include "stats/correction.h"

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

/* The pairs that one sector is fitted to. */
typedef struct {
    size_t reach; /* the neighbours that it borrows on each side */
    moments sums;
    ranked *sorted[2]; /* by the reference's speed, and by the site's */
    float *kept[2];    /* the same without one fold */
} pool;

struct sw_correction_sample {
    sw_pairs pairs;
    moments *by_fold; /* [fold][sector], with one more sector for pairs that have none */
    pool pools[SW_MAX_SECTORS + 1];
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
    enum { DIGIT = 11, DIGITS = 1 << DIGIT };
    ranked *from = SW_NEW(arena, ranked, count), *to = SW_NEW(arena, ranked, count);
    for (size_t i = 0; i < count; i++)
        from[i] = (ranked){fabsf(speeds[i]), (uint32_t)i};
    for (int shift = 0; shift < 32; shift += DIGIT) {
        uint32_t starts[DIGITS + 1] = {0}, bits;
        for (size_t i = 0; i < count; i++) {
            memcpy(&bits, &from[i].speed, sizeof bits);
            starts[(bits >> shift) % DIGITS + 1]++;
        }
        for (size_t digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++) {
            memcpy(&bits, &from[i].speed, sizeof bits);
            to[starts[(bits >> shift) % DIGITS]++] = from[i];
        }
        ranked *const emptied = from;
        from = to;
        to = emptied;
    }
    return from;
}

static void rank_pools(sw_correction_sample *sample, size_t side, sw_arena *arena) {
    const sw_pairs *pairs = &sample->pairs;
    const ranked *all = sort_speeds(side ? pairs->site : pairs->reference, pairs->count, arena);
    uint8_t owners[SW_MAX_SECTORS + 1][SW_MAX_SECTORS + 1];
    size_t owner_count[SW_MAX_SECTORS + 1] = {0}, filled[SW_MAX_SECTORS + 1] = {0};
    for (size_t owner = 0; owner <= pairs->sectors; owner++) {
        pool *own = &sample->pools[owner];
        own->sorted[side] = SW_NEW(arena, ranked, (size_t)own->sums.count);
        own->kept[side] = SW_NEW(arena, float, (size_t)own->sums.count + 1);
        for (size_t sector = 0; sector <= pairs->sectors; sector++)
            if (is_pooled(sample, owner, sector))
                owners[sector][owner_count[sector]++] = (uint8_t)owner;
    }
    for (size_t i = 0; i < pairs->count; i++) {
        const size_t sector = (size_t)pairs->sector[all[i].pair];
        for (size_t k = 0; k < owner_count[sector]; k++)
            sample->pools[owners[sector][k]].sorted[side][filled[owners[sector][k]]++] = all[i];
    }
}

sw_correction_sample *sw_correction_sample_new(const sw_pairs *pairs, sw_arena *arena) {
    const size_t slots = pairs->sectors + 1;
    sw_correction_sample *sample = SW_NEW(arena, sw_correction_sample, 1);
    sample->pairs = *pairs;
    sample->by_fold = SW_NEW(arena, moments, pairs->folds * slots);
    moments by_sector[SW_MAX_SECTORS + 1] = {0};
    for (size_t fold = 0; fold < pairs->folds; fold++) {
        moments *own = sample->by_fold + fold * slots;
        for (size_t i = pairs->fold_starts[fold]; i < pairs->fold_starts[fold + 1]; i++) {
            const double x = pairs->reference[i], y = pairs->site[i];
            add_moments(&own[pairs->sector[i]], &(moments){1, x, y, x * x, x * y, y * y}, 1);
        }
        for (size_t sector = 0; sector < slots; sector++)
            add_moments(&by_sector[sector], &own[sector], 1);
    }
    for (size_t owner = 0; owner < slots; owner++) {
        pool *own = &sample->pools[owner];
        while ((own->sums = pooled(sample, owner, by_sector)).count < SW_FULL_SECTOR &&
               2 * own->reach < pairs->sectors)
            own->reach++;
    }
    rank_pools(sample, 0, arena);
    rank_pools(sample, 1, arena);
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

static void fit_quantiles(const sw_pairs *pairs, const pool *own, size_t left_out, sw_sector_fit *fit) {
    const size_t first = left_out == SW_NO_FOLD ? 0 : pairs->fold_starts[left_out],
                 length = left_out == SW_NO_FOLD ? 0 : pairs->fold_starts[left_out + 1] - first;
    size_t count = 0;
    for (size_t side = 0; side < 2; side++) {
        count = 0;
        for (size_t i = 0, all = (size_t)own->sums.count; i < all; i++) {
            own->kept[side][count] = own->sorted[side][i].speed;
            count += own->sorted[side][i].pair - first >= length;
        }
    }
    *fit = (sw_sector_fit){NAN, NAN, own->kept[0], own->kept[1], count};
}

void sw_correction_fit(sw_correction_sample *sample, sw_correction_method method, size_t left_out,
                       sw_sector_fits *correction) {
    const size_t all = sample->pairs.sectors;
    for (size_t owner = all + 1; owner-- > 0;) {
        sw_sector_fit *fit = &correction->fits[owner];
        moments sums = sample->pools[owner].sums;
        if (left_out != SW_NO_FOLD) {
            const moments fold = pooled(sample, owner, sample->by_fold + left_out * (all + 1));
            add_moments(&sums, &fold, -1);
        }
        const bool fitted = fit_line(sums, method, fit) && sums.count >= FEWEST_PAIRS;
        if (method == SW_NO_CORRECTION)
            *fit = (sw_sector_fit){.slope = 1};
        else if (!fitted && owner < all)
            *fit = correction->fits[all];
        else if (fitted && method == SW_QUANTILE_MAPPING)
            fit_quantiles(&sample->pairs, &sample->pools[owner], left_out, fit);
    }
}

/* How many of the sorted speeds are under this one. */
static size_t count_under(const float *speeds, size_t count, float speed) {
    size_t low = 0;
    for (size_t span = count; span > 1; span -= span / 2)
        low += speeds[low + span / 2] < speed ? span / 2 : 0;
    return low + (speeds[low] < speed);
}

float sw_mapped_quantile(const sw_sector_fit *fit, float reference) {
    const float *x = fit->reference, *y = fit->site;
    const size_t under = count_under(x, fit->count, reference);
    if (under == fit->count)
        return reference * y[under - 1] / x[under - 1];
    if (x[under] == reference) { /* a rounded reference has many ties, which take their middle rank */
        const size_t last = count_under(x, fit->count, nextafterf(reference, INFINITY)) - 1;
        return y[(under + last) / 2];
    }
    const float low_x = under ? x[under - 1] : 0, low_y = under ? y[under - 1] : 0;
    return low_y + (y[under] - low_y) * (reference - low_x) / (x[under] - low_x);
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
    sw_correction_fit(sample, method, SW_NO_FOLD, &correction);
    const double whole = long_term_mean(&correction, bins, bin_count), all = (double)pairs->count;
    error_sums speed = {0}, power = {0};
    double variance = 0;
    for (size_t fold = 0; fold < pairs->folds; fold++) {
        sw_correction_fit(sample, method, fold, &correction);
        double predicted[2] = {0}, measured[2] = {0};
        for (size_t i = pairs->fold_starts[fold]; i < pairs->fold_starts[fold + 1]; i++) {
            const double raw = sw_corrected(&correction.fits[pairs->sector[i]], pairs->reference[i]),
                         guess = raw > 0 ? raw : 0, truth = pairs->site[i];
            predicted[0] += guess;
            predicted[1] += guess * guess * guess;
            measured[0] += truth;
            measured[1] += truth * truth * truth;
        }
        const double count = (double)(pairs->fold_starts[fold + 1] - pairs->fold_starts[fold]);
        add_fold(&speed, predicted[0], measured[0], count);
        add_fold(&power, predicted[1], measured[1], count);
        /* The jackknife for groups of unequal size: each change counts for the pairs kept over those left
         * out. */
        const double change = long_term_mean(&correction, bins, bin_count) - whole;
        variance += (all / count - 1) * change * change / (double)pairs->folds;
    }
    return (sw_correction_skill){errors_of(speed, all), errors_of(power, all), sqrt(variance) / whole};
}
