#include "stats/sums.h"

#include <string.h>

sw_sums sw_sums_in(const sw_layout *layout, void *memory, size_t index) {
    int64_t *words = (int64_t *)memory + index * (layout->bytes / sizeof(int64_t));
    return (sw_sums){words, (uint32_t *)(words + layout->words)};
}

void sw_sums_clear(const sw_layout *layout, sw_sums sums) {
    memset(sums.words, 0, layout->bytes);
}

/* Unsigned, so that a damaged file cannot cause undefined behaviour. */
static void add_words(int64_t *total, const int64_t *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        total[i] = (int64_t)((uint64_t)total[i] + (uint64_t)part[i]);
}

static void add_counts(uint32_t *total, const uint32_t *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        total[i] += part[i];
}

static void keep_larger(uint32_t *total, const uint32_t *part, size_t count) {
    for (size_t i = 0; i < count; i++)
        total[i] = SW_MAX(total[i], part[i]);
}

void sw_sums_add(const sw_layout *layout, sw_sums total, sw_sums part) {
    add_words(total.words, part.words, layout->words);
    add_counts(total.counts, part.counts, layout->maxima_at);
    keep_larger(total.counts + layout->maxima_at, part.counts + layout->maxima_at,
                layout->counts - layout->maxima_at);
    add_words(total.words + layout->audit_at, part.words + layout->audit_at, layout->audit_words);
}

static void add_bins(const sw_layout *to, sw_sums total, const sw_layout *from, sw_sums part, size_t layer,
                     size_t recipe) {
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++) {
        if (!sw_has_group(to->kept, group))
            continue;
        const bool years = group == SW_BY_YEAR; /* every record has a year, so the last bin is empty */
        const size_t bins = from->group_bins[group] + !years, source = from->first_bin[group];
        const size_t target =
            to->first_bin[group] + (years ? (size_t)(from->shape.first_year - to->shape.first_year) : 0);
        add_words(total.words + sw_rows_at(to, layer, recipe) + target * to->row_words,
                  part.words + sw_rows_at(from, layer, recipe) + source * to->row_words,
                  bins * to->row_words);
        add_counts(total.counts + sw_class_counts_at(to, layer, recipe) + target * to->class_slots,
                   part.counts + sw_class_counts_at(from, layer, recipe) + source * to->class_slots,
                   bins * to->class_slots);
    }
}

static void add_years(const sw_layout *layout, sw_sums total, const sw_layout *part_layout, sw_sums part) {
    const size_t first_year = (size_t)(part_layout->shape.first_year - layout->shape.first_year);
    add_counts(total.counts + sw_year_records_at(layout, first_year, 0),
               part.counts + part_layout->year_records_at,
               part_layout->maxima_at - part_layout->year_records_at);
    keep_larger(total.counts + sw_maxima_at(layout, first_year, 0), part.counts + part_layout->maxima_at,
                part_layout->counts - part_layout->maxima_at);
}

void sw_sums_add_period(const sw_layout *layout, sw_sums total, const sw_layout *part_layout, sw_sums part) {
    const sw_shape *shape = &part_layout->shape;
    const size_t first_span = (size_t)(shape->first_span - layout->shape.first_span);
    for (size_t recipe = 0; recipe < shape->recipes; recipe++) {
        for (size_t layer = 0; layer < layout->layers; layer++)
            add_bins(layout, total, part_layout, part, layer, recipe);
        for (size_t height = 0; shape->spans && height < shape->heights; height++)
            add_words(total.words + sw_span_at(layout, first_span, recipe, height),
                      part.words + sw_span_at(part_layout, 0, recipe, height), shape->spans * SW_SPAN_WORDS);
    }
    add_counts(total.counts + layout->histograms_at, part.counts + part_layout->histograms_at,
               layout->year_records_at - layout->histograms_at);
    if (shape->has_extremes)
        add_years(layout, total, part_layout, part);
    /* The total has the part's levels, or none. */
    add_words(total.words + layout->audit_at, part.words + part_layout->audit_at, layout->audit_words);
}
