#include "stats/totals.h"

#include "base/calendar.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

enum { EIGHT = 8 }; /* the number of speed bins is a multiple of it */
typedef int32_t eight_counts __attribute__((vector_size(4 * EIGHT), aligned(4), may_alias));

static sw_bin_totals new_bins(const sw_layout *layout, sw_arena *arena) {
    const size_t bins = layout->bins + 1;
    return (sw_bin_totals){SW_NEW(arena, double, bins * layout->row_words),
                           SW_NEW(arena, double, bins * layout->class_slots), SW_NEW(arena, double, bins)};
}

sw_totals sw_totals_new(const sw_layout *layout, sw_arena *arena) {
    const size_t slots = layout->shape.heights * (layout->shape.sectors + 2);
    sw_totals totals = {.plain = new_bins(layout, arena),
                        .histograms = SW_NEW(arena, double, slots * layout->speed_bins),
                        .sector_records = SW_NEW(arena, double, slots),
                        .weibulls = SW_NEW(arena, sw_weibull, slots),
                        .moments = SW_NEW(arena, double, 3 * slots),
                        .units = SW_NEW(arena, double, layout->row_words)};
    totals.climate = layout->shape.weight_months ? new_bins(layout, arena) : totals.plain;
    for (size_t height = 0; height < layout->shape.heights; height++) {
        for (int term = 0; term < SW_TERM_COUNT; term++) {
            const int word = layout->quad_at[height][term / SW_QUAD];
            if (word >= 0)
                totals.units[word + term % SW_QUAD] = ldexp(1.0, -sw_term_places[term]);
        }
    }
    return totals;
}

SW_INLINE void add_doubles(double *restrict total, const double *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        total[i] += part[i];
}

SW_INLINE void add_counts(double *restrict total, const uint32_t *counts, size_t count, double weight) {
    for (size_t i = 0; i < count; i++)
        total[i] += weight * (int32_t)counts[i];
}

SW_CLONES static void fill_bins(const sw_bin_totals *bins, const double *units, const sw_layout *layout,
                                sw_sums sums, size_t recipe, const double *weights) {
    const size_t words = layout->row_words, slots = layout->class_slots, overall = layout->bins;
    memset(bins->rows, 0, (overall + 1) * words * sizeof(double));
    memset(bins->classes, 0, (overall + 1) * slots * sizeof(double));
    for (size_t layer = 0; layer < layout->layers; layer++) {
        const int64_t *rows = sums.words + sw_rows_at(layout, layer, recipe);
        const double weight = weights ? weights[layer] : 1.0;
        for (size_t bin = 0; bin < overall; bin++)
            for (size_t word = 0; word < words; word++)
                bins->rows[bin * words + word] += weight * units[word] * (double)rows[bin * words + word];
        add_counts(bins->classes, sums.counts + sw_class_counts_at(layout, layer, recipe), overall * slots,
                   weight);
    }
    for (size_t sector = 0; sector <= layout->shape.sectors; sector++) {
        const size_t bin = layout->first_bin[SW_BY_SECTOR] + sector;
        add_doubles(bins->rows + overall * words, bins->rows + bin * words, words);
        add_doubles(bins->classes + overall * slots, bins->classes + bin * slots, slots);
    }
    for (size_t bin = 0; bin <= overall; bin++) {
        bins->records[bin] = 0;
        for (size_t slot = 0; slot < slots; slot++)
            bins->records[bin] += bins->classes[bin * slots + slot];
    }
}

double sw_month_quota(size_t month, double step, double fullest) {
    static const double days[SW_MONTHS] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return fmin(days[month] * SW_DAY / step, fullest) / 5;
}

/* A month that meets its quota weighs 1 in all, and a thinner one in proportion. */
static void month_weights(const sw_layout *layout, sw_sums sums, size_t recipe, double step,
                          double weights[SW_MONTHS]) {
    double records[SW_MONTHS] = {0}, fullest = 0;
    for (size_t month = 0; month < SW_MONTHS; month++) {
        const uint32_t *counts = sums.counts + sw_class_counts_at(layout, month, recipe) +
                                 layout->first_bin[SW_BY_SECTOR] * layout->class_slots;
        for (size_t i = 0; i < (layout->shape.sectors + 1) * layout->class_slots; i++)
            records[month] += counts[i];
        fullest = fmax(fullest, records[month]);
    }
    for (size_t month = 0; month < SW_MONTHS; month++)
        weights[month] =
            records[month] > 0 ? 1.0 / fmax(records[month], sw_month_quota(month, step, fullest)) : 0.0;
}

/* The weighted records below a position along the speed bins of some sectors, linear within its bin. */
SW_INLINE double count_below(const sw_layout *layout, const uint32_t *histograms, size_t sectors,
                             double position, const double *weights) {
    const size_t bins = layout->speed_bins,
                 layer_counts = sw_histograms_at(layout, 1, 0, 0) - layout->histograms_at;
    const int32_t bin = (int32_t)position;
    double total = 0;
    for (size_t layer = 0; layer < layout->layers; layer++, histograms += layer_counts) {
        eight_counts lanes = {0};
        uint32_t below = 0, within = 0;
        const uint32_t *const end = histograms + sectors * bins;
        for (int32_t first = 0; first < (int32_t)bins; first += EIGHT) {
            eight_counts column = *(const eight_counts *)(histograms + first);
            for (const uint32_t *counts = histograms + bins; counts < end; counts += bins)
                column += *(const eight_counts *)(counts + first);
            lanes += column & ((eight_counts){0, 1, 2, 3, 4, 5, 6, 7} < bin - first);
        }
        for (const uint32_t *counts = histograms; counts < end; counts += bins)
            within += counts[bin];
        for (size_t i = 0; i < EIGHT; i++)
            below += (uint32_t)lanes[i];
        total += weights[layer] * (below + within * (position - bin));
    }
    return total;
}

/* A height's histograms tell how many records each of its sectors has. Without weights, `weights` is NULL. */
static double count_sector(const sw_layout *layout, sw_sums sums, size_t recipe, size_t height, size_t sector,
                           const double *weights) {
    double total = 0;
    for (size_t layer = 0; layer < layout->layers; layer++) {
        const uint32_t *counts =
            sums.counts + sw_histograms_at(layout, layer, recipe, height) + sector * layout->speed_bins;
        uint32_t records = 0;
        for (size_t i = 0; i < layout->speed_bins; i++)
            records += counts[i];
        total += (weights ? weights[layer] : 1.0) * records;
    }
    return total;
}

SW_CLONES static void fill_histograms(const sw_totals *totals, const sw_layout *layout, sw_sums sums,
                                      size_t recipe, size_t height, const double *weights) {
    const size_t slots = layout->shape.sectors + 2, bins = layout->speed_bins;
    double *histograms = totals->histograms + height * slots * bins;
    memset(histograms, 0, slots * bins * sizeof(double));
    for (size_t layer = 0; layer < layout->layers; layer++)
        add_counts(histograms, sums.counts + sw_histograms_at(layout, layer, recipe, height),
                   (slots - 1) * bins, weights[layer]);
    for (size_t slot = 0; slot + 1 < slots; slot++)
        add_doubles(histograms + (slots - 1) * bins, histograms + slot * bins, bins);
}

/* One record gives no fit, and a mean in the open last bin no share above it. */
SW_CLONES static void fill_moments(const sw_totals *totals, const sw_layout *layout, sw_sums sums,
                                   size_t recipe, size_t height, const double *weights) {
    const size_t slots = layout->shape.sectors + 2, all = layout->shape.heights * slots;
    const uint32_t *histograms = sums.counts + sw_histograms_at(layout, 0, recipe, height);
    for (size_t slot = 0, at = height * slots; slot < slots; slot++, at++) {
        const bool overall = slot + 1 == slots, own = layout->shape.anchored && !overall;
        const size_t bin = overall ? layout->bins : layout->first_bin[SW_BY_SECTOR] + slot;
        const double *row =
            totals->climate.rows + bin * layout->row_words + layout->quad_at[height][SW_QUAD_CLIMATE];
        const double records =
            own ? count_sector(layout, sums, recipe, height, slot, weights) : totals->climate.records[bin];
        const double plain =
            own ? count_sector(layout, sums, recipe, height, slot, NULL) : totals->plain.records[bin];
        totals->sector_records[at] = records;
        totals->moments[at] = plain < 2 ? NAN : row[SW_TERM_WIND] / records;
        totals->moments[all + at] = row[SW_TERM_CUBE] / records;
    }
    double *const shares = totals->moments + 2 * all; /* apart, so that no loop waits for a division */
    for (size_t slot = 0, at = height * slots; slot < slots; slot++, at++) {
        const bool overall = slot + 1 == slots;
        const double position = totals->moments[at] * (double)layout->bins_per_speed;
        shares[at] = position >= 0 && position < (double)(layout->speed_bins - 1)
                         ? count_below(layout, histograms + (overall ? 0 : slot * layout->speed_bins),
                                       overall ? slots - 1 : 1, position, weights)
                         : NAN;
    }
    for (size_t at = height * slots; at < (height + 1) * slots; at++)
        shares[at] = 1 - shares[at] / totals->sector_records[at];
}

void sw_totals_fill(sw_totals *totals, const sw_layout *layout, sw_sums sums, size_t recipe, double step) {
    double weights[SW_MONTHS] = {1.0};
    fill_bins(&totals->plain, totals->units, layout, sums, recipe, NULL);
    if (layout->shape.weight_months) {
        month_weights(layout, sums, recipe, step, weights);
        fill_bins(&totals->climate, totals->units, layout, sums, recipe, weights);
    }
    for (size_t height = 0; height < layout->shape.heights; height++) {
        if (layout->shape.histogram)
            fill_histograms(totals, layout, sums, recipe, height, weights);
        fill_moments(totals, layout, sums, recipe, height, weights);
    }
    const size_t fits = layout->shape.heights * (layout->shape.sectors + 2);
    sw_weibull_fit_each(fits, totals->moments, totals->moments + fits, totals->moments + 2 * fits,
                        totals->weibulls);
}
