#include "stats/accumulate.h"

#include <string.h>

typedef float floats __attribute__((vector_size(16), may_alias));
typedef double doubles __attribute__((vector_size(32)));
typedef uint64_t integers
    __attribute__((vector_size(32), aligned(8), may_alias)); /* unsigned, so that they wrap */

enum { PENDING_QUADS = 6 }; /* as many as keep their totals in registers and their terms in cache */

/* Quads that are filled but not yet added. They are neighbours in a row. */
typedef struct {
    sw_quad_terms terms[PENDING_QUADS];
    doubles rounders[PENDING_QUADS];
    size_t count, first_word;
} pending_quads;

/* Adding 1.5 * 2^(52 - places) rounds a term to its places and leaves it, as an integer, in the low bits of
 * the double. Unlike a conversion instruction this is a vector operation on every processor. The rounder's
 * own bits come along, and are taken off the total once for each record. */
static void set_rounder(sw_quad quad, doubles *rounder) {
    for (unsigned i = 0; i < SW_QUAD; i++)
        (*rounder)[i] = (double)(INT64_C(3) << (51 - sw_term_places[SW_QUAD * quad + i]));
}

SW_INLINE void add_rounded(const sw_quad_terms *terms, size_t record, const doubles *rounder,
                           integers *total) {
    floats four = ((const floats *)terms->at)[record];
#ifdef __x86_64__
    __asm__("" : "+x"(four)); /* or GCC 12 loads the four one by one */
#endif
    *total += (integers)((doubles){four[0], four[1], four[2], four[3]} + *rounder);
}

/* A rounder's low 32 bits are zero, so its multiple needs only a 32-bit product. */
SW_INLINE void start_total(const doubles *rounder, uint32_t records, integers *total) {
    typedef uint32_t halves __attribute__((vector_size(32)));
    *total = (integers)((halves)*rounder * (0 - records));
}

/* `quads` is a constant at each call, so the inner loops unroll. */
SW_INLINE void add_pass(const pending_quads *pending, size_t quads, const sw_pass *pass, int64_t *rows,
                        size_t row_words, size_t layer_words) {
    doubles rounders[PENDING_QUADS];
    for (size_t quad = 0; quad < quads; quad++)
        rounders[quad] = pending->rounders[quad];
    size_t i = 0;
    for (const sw_segment *segment = pass->segments; segment < pass->segments + pass->count; segment++) {
        integers totals[PENDING_QUADS];
#pragma GCC unroll 6
        for (size_t quad = 0; quad < quads; quad++)
            start_total(&rounders[quad], segment->end - (uint32_t)i, &totals[quad]);
        for (const size_t end = segment->end; i < end; i++) {
#pragma GCC unroll 6
            for (size_t quad = 0; quad < quads; quad++)
                add_rounded(&pending->terms[quad], pass->order[i], &rounders[quad], &totals[quad]);
        }
        for (size_t side = 0; side < pass->groups; side++) {
            integers *row =
                (integers *)(rows + segment->layer * layer_words + segment->bins[side] * row_words);
#pragma GCC unroll 6
            for (size_t quad = 0; quad < quads; quad++)
                row[quad] += totals[quad];
        }
    }
}

SW_CLONES static void flush(pending_quads *pending, const sw_layout *layout, const sw_sorting *sorting,
                            int64_t *rows) {
    const size_t words = layout->row_words, layer = sw_rows_at(layout, 1, 0);
    rows += pending->first_word;
    for (const sw_pass *pass = sorting->passes; pass < sorting->passes + sorting->pass_count; pass++) {
        switch (pending->count) {
        case 1: add_pass(pending, 1, pass, rows, words, layer); break;
        case 2: add_pass(pending, 2, pass, rows, words, layer); break;
        case 3: add_pass(pending, 3, pass, rows, words, layer); break;
        case 4: add_pass(pending, 4, pass, rows, words, layer); break;
        case 5: add_pass(pending, 5, pass, rows, words, layer); break;
        default: add_pass(pending, PENDING_QUADS, pass, rows, words, layer);
        }
    }
    pending->first_word += SW_QUAD * pending->count;
    pending->count = 0;
}

/* Adds a quad of climate or of errors to the bootstrap's blocks. Those are runs of records. */
SW_CLONES static void add_to_spans(const sw_quad_terms *terms, const doubles *rounder, bool climate,
                                   const sw_sorting *sorting, const int32_t *used, int64_t *spans) {
    for (size_t begin = sorting->begin, end; begin < sorting->end; begin = end) {
        end = sorting->end;
        if (sorting->span[end - 1] != sorting->span[begin])
            for (end = begin + 1; sorting->span[end] == sorting->span[begin];)
                end++;
        integers total;
        int32_t records = 0;
        start_total(rounder, (uint32_t)(end - begin), &total);
        for (size_t i = begin; i < end; i++)
            add_rounded(terms, i, rounder, &total);
        for (size_t i = begin; climate && i < end; i++)
            records += used[i];
        int64_t *words = spans + (size_t)sorting->span[begin] * SW_SPAN_WORDS;
        if (climate) {
            words[SW_SPAN_RECORDS] += records;
            words[SW_SPAN_WIND] += (int64_t)total[SW_TERM_WIND];
        } else {
            words[SW_SPAN_PAIRS] += (int64_t)total[SW_TERM_PAIRS % SW_QUAD];
            words[SW_SPAN_ERROR] += (int64_t)total[SW_TERM_ERROR % SW_QUAD];
            words[SW_SPAN_SQUARED_ERROR] += (int64_t)total[SW_TERM_SQUARED_ERROR % SW_QUAD];
        }
    }
}

static void add_terms(const sw_layout *layout, const sw_sorting *sorting, size_t recipe,
                      const sw_answers *answers, sw_sums sums) {
    int64_t *rows = sums.words + sw_rows_at(layout, 0, recipe);
    pending_quads pending;
    pending.count = pending.first_word = 0;
    for (size_t height = 0; height < layout->shape.heights; height++) {
        const sw_quad end = height + 1 < layout->shape.heights ? SW_QUAD_SURFACE : SW_QUAD_COUNT;
        for (sw_quad quad = 0; quad < end; quad++) {
            if (layout->quad_at[height][quad] < 0 || quad == SW_QUAD_OBSERVED || quad == SW_QUAD_RATIO)
                continue;
            if (pending.count + (quad == SW_QUAD_ERROR ? 3 : 1) > PENDING_QUADS)
                flush(&pending, layout, sorting, rows);
            const size_t at = pending.count;
            pending.count += sw_terms_fill(answers, quad, height, &pending.terms[at]);
            for (size_t i = at; i < pending.count; i++)
                set_rounder((sw_quad)(quad + i - at), &pending.rounders[i]);
            if (layout->shape.spans && quad <= SW_QUAD_ERROR)
                add_to_spans(&pending.terms[at], &pending.rounders[at], quad == SW_QUAD_CLIMATE, sorting,
                             answers->used, sums.words + sw_span_at(layout, 0, recipe, height));
        }
    }
    flush(&pending, layout, sorting, rows);
}

SW_INLINE void add_bytes(uint64_t bytes, size_t count, uint32_t *counts) {
    typedef uint32_t eight __attribute__((vector_size(32), aligned(4), may_alias));
    const uint32_t low = (uint32_t)bytes, high = (uint32_t)(bytes >> 32);
    const eight spread =
        (eight){low, low, low, low, high, high, high, high} >> (eight){0, 8, 16, 24, 0, 8, 16, 24} & 0xff;
    if (count >= 8)
        *(eight *)counts += spread;
    for (size_t i = 0; count < 8 && i < count; i++)
        counts[i] += spread[i];
}

/* Eight classes at a time, each counted in a byte of one word. */
SW_CLONES static void count_classes(const sw_layout *layout, const sw_sorting *sorting,
                                    const int32_t *classes, const int32_t *used, uint32_t *counts) {
    const size_t slots = layout->class_slots, layer = sw_class_counts_at(layout, 1, 0),
                 count = sw_whole_vectors(sorting->end);
    _Alignas(64) uint64_t marks[SW_BLOCK];
    for (size_t first = 0; first < slots; first += 8) {
        for (size_t i = 0; i < count; i++)
            marks[i] = (uint64_t)(used[i] & (classes[i] >> 3 == (int32_t)first >> 3))
                       << (uint64_t)(8 * (classes[i] & 7));
        for (const sw_pass *pass = sorting->passes; pass < sorting->passes + sorting->pass_count; pass++) {
            uint64_t running[SW_BLOCK + 1]; /* differences of these are exact, whatever carries they hold */
            running[0] = 0;
            for (size_t i = 0; i < sorting->end - sorting->begin; i++)
                running[i + 1] = running[i] + marks[pass->order[i]];
            for (size_t s = 0, begin = 0; s < pass->count; begin = pass->segments[s++].end) {
                const sw_segment *segment = &pass->segments[s];
                for (size_t side = 0; side < pass->groups; side++)
                    add_bytes(running[segment->end] - running[begin], slots - first,
                              counts + segment->layer * layer + segment->bins[side] * slots + first);
            }
        }
    }
}

SW_CLONES static void count_speeds(const sw_layout *layout, const sw_sorting *sorting, size_t recipe,
                                   const sw_answers *answers, uint32_t *counts) {
    const int32_t bins = (int32_t)layout->speed_bins, *sectors = sorting->bin[SW_BY_SECTOR],
                  *months = sorting->bin[SW_BY_MONTH], *used = answers->used;
    const float factor = (float)layout->bins_per_speed, last = (float)(bins - 1);
    const size_t count = sw_whole_vectors(sorting->end);
    _Alignas(64) int32_t cells[SW_BLOCK];
    for (size_t h = 0; h < layout->shape.heights; h++) {
        const float *winds = answers->winds + h * SW_BLOCK;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const float scaled = winds[i] * factor, raised = scaled > 0.0f ? scaled : 0.0f;
            cells[i] = sectors[i] * bins + (int32_t)(raised < last ? raised : last);
        }
        if (layout->shape.weight_months) {
            for (size_t i = sorting->begin; i < sorting->end; i++)
                counts[sw_histograms_at(layout, (size_t)months[i], recipe, h) + (size_t)cells[i]] +=
                    (uint32_t)used[i];
            continue;
        }
        uint32_t *histograms = counts + sw_histograms_at(layout, 0, recipe, h);
#pragma GCC unroll 4
        for (size_t i = sorting->begin, end = sorting->end; i < end; i++)
            histograms[cells[i]] += (uint32_t)used[i];
    }
}

SW_CLONES static uint32_t count_limited(const sw_sorting *sorting, const sw_answers *answers) {
    const int32_t *used = answers->used, *flags = answers->solution->flags;
    int32_t limited = 0;
    for (size_t i = sorting->begin; i < sorting->end; i++)
        limited += used[i] & ((flags[i] & SW_FLAG_LIMITED) != 0);
    return (uint32_t)limited;
}

void sw_accumulate(const sw_layout *layout, const double *class_edges, const sw_sorting *sorting,
                   size_t recipe, const sw_answers *answers, sw_sums sums) {
    add_terms(layout, sorting, recipe, answers, sums);
    _Alignas(64) int32_t classes[SW_BLOCK];
    const int32_t calm = (int32_t)layout->shape.classes;
    sw_bin_by_edges(answers->solution->inverse_length, sorting->end, 10.0f, class_edges,
                    layout->shape.classes - 1, calm, classes);
    sw_bin_calms(answers->solution->flags, sorting->end, calm, classes);
    count_classes(layout, sorting, classes, answers->used,
                  sums.counts + sw_class_counts_at(layout, 0, recipe));
    count_speeds(layout, sorting, recipe, answers, sums.counts);
    sums.counts[sw_counters_at(layout, recipe) + SW_COUNTER_LIMITED] += count_limited(sorting, answers);
}
