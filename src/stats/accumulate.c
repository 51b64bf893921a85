#include "stats/accumulate.h"

#include <math.h>
#include <string.h>

typedef float floats __attribute__((vector_size(16), may_alias));
typedef double doubles __attribute__((vector_size(32)));
typedef int64_t integers __attribute__((vector_size(32), aligned(8), may_alias));

enum { PENDING_QUADS = 6 }; /* as many as keep their constants in registers and their terms in cache */

/* Quads that are filled but not yet added. They are neighbours in a row. */
typedef struct {
    sw_quad_terms terms[PENDING_QUADS];
    doubles rounders[PENDING_QUADS];
    size_t count, first_word;
} pending_quads;

/* The kept groups, two to a pass. */
typedef struct {
    size_t count;
    const int32_t *bins[SW_GROUP_COUNT];
    size_t first_bin[SW_GROUP_COUNT];
} group_list;

SW_CLONES static void bin_by_edges(const float *values, size_t count, float factor, const double *edges,
                                   size_t edge_count, int32_t none, int32_t *restrict bins) {
    count = sw_whole_vectors(count);
    for (size_t i = 0; i < count; i++)
        bins[i] = isnan(values[i]) ? none : 0;
    for (size_t e = 0; e < edge_count; e++) {
        const float edge = (float)edges[e];
        for (size_t i = 0; i < count; i++)
            bins[i] += values[i] * factor >= edge;
    }
}

void sw_bin_by_edges(const float *values, size_t count, float factor, const double *edges, size_t edge_count,
                     int32_t none, int32_t *bins) {
    bin_by_edges(values, count, factor, edges, edge_count, none, bins);
}

SW_CLONES static void bin_by_sector(const float *directions, size_t count, int32_t sectors,
                                    int32_t *restrict bins) {
    count = sw_whole_vectors(count);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int32_t known = (directions[i] >= 0.0f) & (directions[i] <= 360.0f);
        const int32_t sector = (int32_t)(((known ? directions[i] : 0.0f) * (float)sectors + 180.0f) / 360.0f);
        bins[i] = known ? (sector < sectors ? sector : 0) : sectors;
    }
}

void sw_bin_by_sector(const float *directions, size_t count, size_t sectors, int32_t *bins) {
    bin_by_sector(directions, count, (int32_t)sectors, bins);
}

SW_CLONES static void bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *restrict bins) {
    count = sw_whole_vectors(count);
    for (size_t i = 0; i < count; i++)
        bins[i] = flags[i] & SW_FLAG_CALM ? none : bins[i];
}

void sw_bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *bins) {
    bin_calms(flags, count, none, bins);
}

/* Adding 1.5 * 2^(52 - places) rounds a term to its places and leaves it, as an integer, in the low bits of
 * the double. Unlike a conversion instruction this is a vector operation on every processor. */
static void set_rounder(sw_quad quad, doubles *rounder) {
    for (unsigned i = 0; i < SW_QUAD; i++)
        (*rounder)[i] = (double)(INT64_C(3) << (51 - sw_term_places[SW_QUAD * quad + i]));
}

SW_INLINE void fixed_point(const sw_quad_terms *terms, size_t record, const doubles *rounder,
                           integers *fixed) {
    floats four = ((const floats *)terms->at)[record];
#ifdef __x86_64__
    __asm__("" : "+x"(four)); /* or GCC 12 loads the four one by one */
#endif
    *fixed = (integers)((doubles){four[0], four[1], four[2], four[3]} + *rounder) - (integers)*rounder;
}

/* `quads` and `both` are constants at each call, so the inner loop unrolls. */
SW_INLINE void scatter(const pending_quads *pending, size_t quads, bool both, const int32_t *const *bins,
                       int64_t *const *rows, size_t row_words, size_t begin, size_t end) {
    doubles rounders[PENDING_QUADS];
    for (size_t quad = 0; quad < quads; quad++)
        rounders[quad] = pending->rounders[quad];
    const int32_t *first_bins = bins[0], *second_bins = bins[both];
    int64_t *first_rows = rows[0], *second_rows = rows[both];
    for (size_t i = begin; i < end; i++) {
        integers *first = (integers *)(first_rows + (size_t)first_bins[i] * row_words);
        integers *second = (integers *)(second_rows + (size_t)second_bins[i] * row_words);
#pragma GCC unroll 6
        for (size_t quad = 0; quad < quads; quad++) {
            integers terms;
            fixed_point(&pending->terms[quad], i, &rounders[quad], &terms);
            first[quad] += terms;
            if (both)
                second[quad] += terms;
        }
    }
}

SW_INLINE void scatter_any(const pending_quads *pending, bool both, const int32_t *const *bins,
                           int64_t *const *rows, size_t row_words, size_t begin, size_t end) {
    switch (pending->count) {
    case 1: scatter(pending, 1, both, bins, rows, row_words, begin, end); break;
    case 2: scatter(pending, 2, both, bins, rows, row_words, begin, end); break;
    case 3: scatter(pending, 3, both, bins, rows, row_words, begin, end); break;
    case 4: scatter(pending, 4, both, bins, rows, row_words, begin, end); break;
    case 5: scatter(pending, 5, both, bins, rows, row_words, begin, end); break;
    default: scatter(pending, PENDING_QUADS, both, bins, rows, row_words, begin, end);
    }
}

SW_CLONES static void flush(pending_quads *pending, const group_list *groups, int64_t *rows, size_t row_words,
                            const sw_answers *answers) {
    int64_t *starts[SW_GROUP_COUNT];
    for (size_t g = 0; g < groups->count; g++)
        starts[g] = rows + groups->first_bin[g] * row_words + pending->first_word;
    for (size_t g = 0; g < groups->count; g += 2) {
        if (g + 1 < groups->count)
            scatter_any(pending, true, groups->bins + g, starts + g, row_words, answers->begin, answers->end);
        else
            scatter_any(pending, false, groups->bins + g, starts + g, row_words, answers->begin,
                        answers->end);
    }
    pending->first_word += SW_QUAD * pending->count;
    pending->count = 0;
}

/* Adds the newest pending quad, of climate or of errors, to the bootstrap's blocks. Those are runs of
 * records. */
SW_CLONES static void add_to_spans(const sw_quad_terms *terms, const doubles *rounder, bool climate,
                                   const int32_t *span, const sw_answers *answers, int64_t *spans) {
    for (size_t i = answers->begin; i < answers->end;) {
        const int32_t current = span[i];
        integers total = {0};
        int64_t records = 0;
        for (; i < answers->end && span[i] == current; i++) {
            integers fixed;
            fixed_point(terms, i, rounder, &fixed);
            total += fixed;
            records += answers->used[i];
        }
        int64_t *words = spans + (size_t)current * SW_SPAN_WORDS;
        if (climate) {
            words[SW_SPAN_RECORDS] += records;
            words[SW_SPAN_WIND] += total[SW_TERM_WIND];
        } else {
            words[SW_SPAN_PAIRS] += total[SW_TERM_PAIRS % SW_QUAD];
            words[SW_SPAN_ERROR] += total[SW_TERM_ERROR % SW_QUAD];
            words[SW_SPAN_SQUARED_ERROR] += total[SW_TERM_SQUARED_ERROR % SW_QUAD];
        }
    }
}

static void add_terms(const sw_layout *layout, const sw_sorting *sorting, const group_list *groups,
                      size_t recipe, const sw_answers *answers, sw_sums sums) {
    int64_t *rows = sums.words + sw_rows_at(layout, sorting->layer, recipe);
    pending_quads pending;
    pending.count = pending.first_word = 0;
    for (size_t height = 0; height < layout->shape.heights; height++) {
        const sw_quad end = height + 1 < layout->shape.heights ? SW_QUAD_SURFACE : SW_QUAD_COUNT;
        for (sw_quad quad = 0; quad < end; quad++) {
            if (layout->quad_at[height][quad] < 0 || quad == SW_QUAD_OBSERVED || quad == SW_QUAD_RATIO)
                continue;
            if (pending.count + (quad == SW_QUAD_ERROR ? 3 : 1) > PENDING_QUADS)
                flush(&pending, groups, rows, layout->row_words, answers);
            const size_t at = pending.count;
            pending.count += sw_terms_fill(answers, quad, height, &pending.terms[at]);
            for (size_t i = at; i < pending.count; i++)
                set_rounder((sw_quad)(quad + i - at), &pending.rounders[i]);
            if (layout->shape.spans && quad <= SW_QUAD_ERROR)
                add_to_spans(&pending.terms[at], &pending.rounders[at], quad == SW_QUAD_CLIMATE,
                             sorting->span, answers, sums.words + sw_span_at(layout, 0, recipe, height));
        }
    }
    flush(&pending, groups, rows, layout->row_words, answers);
}

/* Two tables at once, so that a run of records in one cell of either does not wait on itself. */
SW_INLINE void count_twice(const sw_answers *answers, uint32_t *counts, const int32_t *first,
                           const int32_t *second, uint32_t second_weight) {
    const int32_t *used = answers->used;
    for (size_t i = answers->begin, end = answers->end; i < end; i++) {
        const uint32_t weight = (uint32_t)used[i];
        counts[first[i]] += weight;
        counts[second[i]] += weight & second_weight;
    }
}

SW_CLONES static void count_classes(const sw_layout *layout, const group_list *groups, const int32_t *classes,
                                    const sw_answers *answers, uint32_t *counts) {
    const int32_t slots = (int32_t)layout->class_slots;
    const size_t count = sw_whole_vectors(answers->end);
    _Alignas(64) int32_t cells[2][SW_BLOCK];
    for (size_t g = 0; g < groups->count; g++) {
        const int32_t first = (int32_t)groups->first_bin[g], *bins = groups->bins[g];
        for (size_t i = 0; i < count; i++)
            cells[g % 2][i] = (first + bins[i]) * slots + classes[i];
        if (g % 2 || g + 1 == groups->count)
            count_twice(answers, counts, cells[0], cells[g % 2], g % 2);
    }
}

SW_CLONES static void count_speeds(const sw_layout *layout, const int32_t *sectors, const sw_answers *answers,
                                   uint32_t *counts) {
    const int32_t bins = (int32_t)layout->speed_bins, histograms = (int32_t)layout->shape.sectors + 1;
    const float factor = (float)layout->bins_per_speed, last = (float)(bins - 1);
    const size_t count = sw_whole_vectors(answers->end);
    _Alignas(64) int32_t cells[2][SW_BLOCK];
    for (size_t h = 0; h < layout->shape.heights; h++) {
        const float *winds = answers->winds + h * SW_BLOCK;
        const int32_t first = (int32_t)h * histograms;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const float scaled = winds[i] * factor, raised = scaled > 0.0f ? scaled : 0.0f;
            cells[h % 2][i] = (first + sectors[i]) * bins + (int32_t)(raised < last ? raised : last);
        }
        if (h % 2 || h + 1 == layout->shape.heights)
            count_twice(answers, counts, cells[0], cells[h % 2], h % 2);
    }
}

SW_CLONES static uint32_t count_limited(const sw_answers *answers) {
    const int32_t *used = answers->used, *flags = answers->solution->flags;
    int32_t limited = 0;
    for (size_t i = answers->begin; i < answers->end; i++)
        limited += used[i] & ((flags[i] & SW_FLAG_LIMITED) != 0);
    return (uint32_t)limited;
}

void sw_accumulate(const sw_layout *layout, const double *class_edges, const sw_sorting *sorting,
                   size_t recipe, const sw_answers *answers, sw_sums sums) {
    group_list groups;
    groups.count = 0;
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++) {
        if (sw_has_group(layout->kept, group)) {
            groups.bins[groups.count] = sorting->bin[group];
            groups.first_bin[groups.count++] = layout->first_bin[group];
        }
    }
    add_terms(layout, sorting, &groups, recipe, answers, sums);

    _Alignas(64) int32_t classes[SW_BLOCK];
    const int32_t calm = (int32_t)layout->shape.classes;
    bin_by_edges(answers->solution->inverse_length, answers->end, 10.0f, class_edges,
                 layout->shape.classes - 1, calm, classes);
    bin_calms(answers->solution->flags, answers->end, calm, classes);
    count_classes(layout, &groups, classes, answers,
                  sums.counts + sw_class_counts_at(layout, sorting->layer, recipe));
    count_speeds(layout, sorting->bin[SW_BY_SECTOR], answers,
                 sums.counts + sw_histograms_at(layout, sorting->layer, recipe, 0));
    sums.counts[sw_counters_at(layout, recipe) + SW_COUNTER_LIMITED] += count_limited(answers);
}
