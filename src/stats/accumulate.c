#include "stats/accumulate.h"

#include "stats/binning.h"

#include <string.h>

/* The quads that are filled before their columns are added. */
enum { HELD_QUADS = 12, MOST_FILLED = 3 };

typedef struct {
    sw_quad_terms terms[HELD_QUADS];
    sw_term_column columns[HELD_QUADS * SW_QUAD];
    size_t quad_count, column_count;
    sw_isa isa;
    const sw_sorting *sorting;
    sw_term_targets targets;
} term_list;

SW_CLONES static int64_t sum_rounded(const sw_quad_terms *terms, sw_term term, size_t begin, size_t end) {
    const float *values = terms->at[term % SW_QUAD];
    const double scale = sw_term_scale(term);
    int64_t total = 0;
    for (size_t i = begin; i < end; i++) {
        const double rounded = values[i] * scale + SW_ROUNDER;
        int64_t bits;
        memcpy(&bits, &rounded, sizeof bits);
        total += bits - SW_ROUNDER_BITS;
    }
    return total;
}

SW_CLONES static int32_t count_used(const int32_t *used, size_t begin, size_t end) {
    int32_t count = 0;
    for (size_t i = begin; i < end; i++)
        count += used[i];
    return count;
}

/* Spans rise with time. */
static size_t span_end(const sw_sorting *sorting, size_t begin) {
    const int32_t *spans = sorting->span;
    size_t last = spans[sorting->end - 1] == spans[begin] ? sorting->end - 1 : begin;
    for (size_t left = sorting->end - last; left > 1; left -= left / 2)
        last += spans[last + left / 2] == spans[begin] ? left / 2 : 0;
    return last + 1;
}

/* Adds a quad of climate or of errors to the bootstrap's blocks. */
static void add_to_spans(const sw_quad_terms *terms, sw_quad quad, const sw_sorting *sorting,
                         const int32_t *used, int64_t *spans) {
    for (size_t begin = sorting->begin, end = 0; begin < sorting->end; begin = end) {
        end = span_end(sorting, begin);
        int64_t *words = spans + (size_t)sorting->span[begin] * SW_SPAN_WORDS;
        if (quad == SW_QUAD_CLIMATE) {
            words[SW_SPAN_RECORDS] += count_used(used, begin, end);
            words[SW_SPAN_WIND] += sum_rounded(terms, SW_TERM_WIND, begin, end);
        } else {
            words[SW_SPAN_PAIRS] += sum_rounded(terms, SW_TERM_PAIRS, begin, end);
            words[SW_SPAN_ERROR] += sum_rounded(terms, SW_TERM_ERROR, begin, end);
            words[SW_SPAN_SQUARED_ERROR] += sum_rounded(terms, SW_TERM_SQUARED_ERROR, begin, end);
        }
    }
}

static void add_columns(term_list *list) {
    static sw_column_adder *const adders[] = {SW_EACH_ISA(, add_columns)};
    adders[list->isa](list->columns, list->column_count, list->sorting, &list->targets);
    list->quad_count = list->column_count = 0;
}

static void start_list(term_list *list, sw_isa isa, const sw_sorting *sorting, sw_term_targets targets) {
    list->quad_count = list->column_count = 0;
    list->isa = isa;
    list->sorting = sorting;
    list->targets = targets;
}

/* Fills a quad, and lists those of its terms that are wanted. `word` is its place in a row. */
static const sw_quad_terms *list_terms(term_list *list, const sw_answers *answers, sw_quad quad,
                                       size_t height, uint32_t word, sw_term_set wanted) {
    if (list->quad_count + MOST_FILLED > HELD_QUADS)
        add_columns(list);
    sw_quad_terms *terms = &list->terms[list->quad_count];
    const sw_term_set filled = sw_terms_fill(answers, quad, height, terms);
    for (sw_term_set left = filled & wanted; left; left &= left - 1) {
        const uint32_t term = (uint32_t)__builtin_ctzll(left), own = term - SW_QUAD * (uint32_t)quad;
        list->columns[list->column_count++] =
            (sw_term_column){terms[own / SW_QUAD].at[own % SW_QUAD], sw_term_scale(term), word + own};
    }
    list->quad_count += !filled ? 0 : quad == SW_QUAD_ERROR ? MOST_FILLED : 1;
    return filled ? terms : NULL;
}

static void add_terms(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting, size_t recipe,
                      size_t first, size_t end_height, const sw_answers *answers, sw_sums sums) {
    int64_t *const rows = sums.words + sw_rows_at(layout, 0, recipe);
    const sw_term_set wanted = answers->shares_observed ? ~SW_OBSERVED_TERMS : ~(sw_term_set)0;
    term_list list;
    start_list(&list, isa, sorting, (sw_term_targets){&rows, 1, layout->row_words});
    for (size_t height = first; height < end_height; height++) {
        const sw_quad last = height + 1 < layout->shape.heights ? SW_QUAD_SURFACE : SW_QUAD_COUNT,
                      end = layout->shape.diagnostics ? last : SW_QUAD_OBSERVED;
        for (sw_quad quad = 0; quad < end; quad++) {
            const int word = layout->quad_at[height][quad];
            const sw_quad_terms *terms =
                word < 0 ? NULL : list_terms(&list, answers, quad, height, (uint32_t)word, wanted);
            if (terms && layout->shape.spans && quad <= SW_QUAD_ERROR)
                add_to_spans(terms, quad, sorting, answers->used,
                             sums.words + sw_span_at(layout, 0, recipe, height));
        }
    }
    add_columns(&list);
}

void sw_accumulate_observed(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting,
                            const size_t *recipes, size_t count, const sw_answers *answers, sw_sums sums) {
    enum { TOGETHER = 64 };
    for (size_t done = 0; done < count; done += TOGETHER) {
        int64_t *rows[TOGETHER];
        term_list list;
        start_list(&list, isa, sorting,
                   (sw_term_targets){rows, SW_MIN(count - done, TOGETHER), layout->row_words});
        for (size_t i = 0; i < list.targets.count; i++)
            rows[i] = sums.words + sw_rows_at(layout, 0, recipes[done + i]);
        for (size_t height = 0; height < layout->shape.heights; height++)
            if (layout->quad_at[height][SW_QUAD_ERROR] >= 0)
                list_terms(&list, answers, SW_QUAD_ERROR, height,
                           (uint32_t)layout->quad_at[height][SW_QUAD_ERROR], SW_OBSERVED_TERMS);
        add_columns(&list);
    }
}

/* The last bin is open, and a NaN goes to the first. */
SW_INLINE int32_t speed_bin(float wind, float factor, float last) {
    const float scaled = wind * factor, raised = scaled > 0.0f ? scaled : 0.0f;
    return (int32_t)(raised < last ? raised : last);
}

/* A record that is not used goes to the first cell, and is taken off again. Neighbours often share a cell and
 * would wait for each other, so four distant records are counted at a time. */
SW_CLONES static void count_speeds(const sw_layout *layout, const sw_sorting *sorting, const float *winds,
                                   const int32_t *used, uint32_t *histograms) {
    const int32_t bins = (int32_t)layout->speed_bins, *sectors = sorting->bin[SW_BY_SECTOR];
    const int32_t begin = (int32_t)sorting->begin, end = (int32_t)sorting->end;
    const int32_t count = (int32_t)sw_whole_vectors(sorting->end);
    const float factor = (float)layout->bins_per_speed, last = (float)(bins - 1);
    _Alignas(64) uint32_t cells[SW_BLOCK];
    int32_t counted = 0;
#pragma omp simd reduction(+ : counted)
    for (int32_t i = 0; i < count; i++) {
        const int32_t own = used[i] & (i >= begin) & (i < end);
        cells[i] = ((uint32_t)sectors[i] * (uint32_t)bins + (uint32_t)speed_bin(winds[i], factor, last)) &
                   (uint32_t)-own;
        counted += own;
    }
    const size_t part = (size_t)count / 4;
    for (size_t i = 0; i < part; i += 2) {
        uint32_t eight[8];
        for (size_t k = 0; k < 8; k++)
            eight[k] = cells[i + k % 4 * part + k / 4];
        __asm__("" : : : "memory"); /* a load that follows a store may have to wait for its address */
        for (size_t k = 0; k < 8; k++)
            histograms[eight[k]]++;
    }
    histograms[0] -= (uint32_t)(count - counted);
}

/* With month weights, each record has its own layer. */
static void count_speeds_by_month(const sw_layout *layout, const sw_sorting *sorting, const float *winds,
                                  const int32_t *used, uint32_t *histograms) {
    const size_t layer = sw_histograms_at(layout, 1, 0, 0) - layout->histograms_at, bins = layout->speed_bins;
    const float factor = (float)layout->bins_per_speed, last = (float)(bins - 1);
    for (size_t i = sorting->begin, end = sorting->end; i < end; i++)
        histograms[(size_t)sorting->bin[SW_BY_MONTH][i] * layer +
                   (size_t)sorting->bin[SW_BY_SECTOR][i] * bins +
                   (size_t)speed_bin(winds[i], factor, last)] += (uint32_t)used[i];
}

void sw_accumulate_heights(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting, size_t recipe,
                           size_t first, size_t end, const sw_answers *answers, sw_sums sums) {
    add_terms(layout, isa, sorting, recipe, first, end, answers, sums);
    for (size_t h = first; h < end; h++)
        (layout->shape.weight_months ? count_speeds_by_month : count_speeds)(
            layout, sorting, answers->winds + h * SW_BLOCK, answers->used,
            sums.counts + sw_histograms_at(layout, 0, recipe, h));
}

void sw_accumulate_classes(const sw_layout *layout, const sw_sorting *sorting, const sw_class_tally *classes,
                           size_t recipe, sw_sums sums) {
    sw_class_tally_add(classes, layout, sorting, sums.counts + sw_class_counts_at(layout, 0, recipe));
    sums.counts[sw_counters_at(layout, recipe) + SW_COUNTER_LIMITED] += classes->limited;
}
