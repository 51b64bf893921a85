/* Keeps running totals of a few terms side by side, record by record, and adds a difference of two for each
 * run. No branch depends on the weather. */
#include "stats/binning.h"

#include "base/memory.h"
#include "base/shuffle.h"

#if defined(SW_AVX512) || defined(SW_AVX2)
#include <immintrin.h>
#endif

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef int64_t four_totals __attribute__((vector_size(8 * SW_QUAD), aligned(8), may_alias));

/* Where there are too few columns, the last is repeated. */
typedef struct {
    const float *values[SW_QUAD];
    float scales[SW_QUAD];
} four_columns;

SW_INLINE four_columns four_of(const sw_term_column *columns, size_t count) {
    four_columns four;
    for (size_t i = 0; i < SW_QUAD; i++) {
        four.values[i] = columns[SW_MIN(i, count - 1)].values;
        four.scales[i] = columns[SW_MIN(i, count - 1)].scale;
    }
    return four;
}

/* Cell c of vector j gets the scaled terms of record first + 4 c + j. */
SW_INLINE void interleave(const four_columns *four, size_t first, words *records) {
    words cells[SW_QUAD];
    for (size_t i = 0; i < SW_QUAD; i++)
        cells[i] = (words)(*(const floats *)(four->values[i] + first) * four->scales[i]);
    transpose_within_cells(cells);
    for (size_t i = 0; i < SW_QUAD; i++)
        records[i] = cells[i];
}

/* A conversion that reads memory needs no shuffle, so the compiler must not keep these in registers. */
#define SPILL(array) __asm__("" : "+m"(array))

/* Four totals are kept in parts that each fit a register. */
enum { PARTS = LANES < 8 ? 2 : 1, PART_TERMS = SW_QUAD / PARTS };
typedef int64_t part_totals __attribute__((vector_size(8 * PART_TERMS), may_alias));

SW_INLINE part_totals rounded(const float *terms) {
#if defined(SW_AVX512)
    return (part_totals)_mm256_cvtps_epi64(_mm_load_ps(terms));
#elif defined(SW_AVX2)
    return (part_totals)(_mm256_cvtps_pd(_mm_load_ps(terms)) + SW_ROUNDER) - SW_ROUNDER_BITS;
#else
    typedef double doubles __attribute__((vector_size(16)));
    return (part_totals)((doubles){terms[0], terms[1]} + SW_ROUNDER) - SW_ROUNDER_BITS;
#endif
}

SW_DEFINE_SLOT_TOTALS(total_fours, four_totals)

SW_INLINE void add_fours(const sw_term_column *columns, size_t count, const sw_runs *runs,
                         const four_totals *slots, size_t row_words, int64_t *rows) {
    const size_t slot_count = runs->slot_count;
    if (count == SW_QUAD && columns[SW_QUAD - 1].word == columns->word + SW_QUAD - 1) {
        for (size_t slot = 0, word = columns->word; slot < slot_count; slot++)
            *(four_totals *)(rows + runs->bins[slot] * row_words + word) += slots[slot];
        return;
    }
    int64_t *own[SW_QUAD];
    for (size_t i = 0; i < SW_QUAD; i++)
        own[i] = rows + columns[SW_MIN(i, count - 1)].word;
    for (size_t slot = 0; slot < slot_count; slot++) {
        const size_t row = runs->bins[slot] * row_words;
#pragma GCC unroll 4
        for (size_t i = 0; i < SW_QUAD; i++)
            if (i < count)
                own[i][row] += slots[slot][i];
    }
}

static void add_four(const sw_term_column *columns, size_t count, const sw_sorting *sorting,
                     const sw_term_targets *targets) {
    const four_columns four = four_of(columns, count);
    _Alignas(64) four_totals running[SW_BLOCK + 1];
    part_totals total[PARTS] = {{0}};
    running[0] = (four_totals){0};
    for (size_t first = 0, end = sorting->end; first < end; first += LANES) {
        _Alignas(64) float records[4][CELLS][SW_QUAD];
        interleave(&four, first, (words *)records);
        SPILL(records);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++) {
            part_totals *after = (part_totals *)&SW_AT_OFFSET(running, sorting->totals[first + i]);
            for (size_t part = 0; part < PARTS; part++)
                after[part] = total[part] += rounded(records[i % 4][i / 4] + PART_TERMS * part);
        }
    }
    for (const sw_runs *runs = sorting->groups; runs < sorting->groups + sorting->group_count; runs++) {
        _Alignas(64) four_totals slots[SW_BLOCK];
        total_fours(running, runs, slots);
        for (size_t target = 0; target < targets->count; target++)
            add_fours(columns, count, runs, slots, targets->row_words, targets->rows[target]);
    }
}

#if defined(SW_AVX512)
enum { EIGHT = 2 * SW_QUAD };

SW_DEFINE_SLOT_TOTALS(total_eights, __m512i)

/* Columns that lie within eight words of a row are added at once. */
SW_INLINE void add_eights(const sw_term_column *columns, size_t count, const sw_runs *runs,
                          const __m512i *slots, size_t row_words, int64_t *rows) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        const uint32_t word = columns[first].word;
        __mmask8 present = 0;
        for (; end < count && columns[end].word < word + EIGHT; end++)
            present |= (__mmask8)(1U << (columns[end].word - word));
        const __m512i order =
            _mm512_maskz_expand_epi64(present, _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0) + (long long)first);
        for (size_t slot = 0, slot_count = runs->slot_count; slot < slot_count; slot++) {
            int64_t *own = rows + runs->bins[slot] * row_words + word;
            _mm512_mask_storeu_epi64(own, present,
                                     _mm512_maskz_loadu_epi64(present, own) +
                                         _mm512_permutexvar_epi64(order, slots[slot]));
        }
    }
}

/* As add_four(), for five to eight columns. */
static void add_eight(const sw_term_column *columns, size_t count, const sw_sorting *sorting,
                      const sw_term_targets *targets) {
    const four_columns low = four_of(columns, SW_QUAD), high = four_of(columns + SW_QUAD, count - SW_QUAD);
    __m512i running[SW_BLOCK + 1], total = {0};
    running[0] = total;
    for (size_t first = 0, end = sorting->end; first < end; first += LANES) {
        _Alignas(64) float records[4][CELLS][EIGHT];
        words lows[4], highs[4];
        interleave(&low, first, lows);
        interleave(&high, first, highs);
        for (size_t j = 0; j < 4; j++)
            zip_cells(lows[j], highs[j], (words *)records[j]);
        SPILL(records);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++)
            SW_AT_OFFSET(running, sorting->totals[first + i]) = total +=
                _mm512_cvtps_epi64(_mm256_load_ps(records[i % 4][i / 4]));
    }
    for (const sw_runs *runs = sorting->groups; runs < sorting->groups + sorting->group_count; runs++) {
        __m512i slots[SW_BLOCK];
        total_eights(running, runs, slots);
        for (size_t target = 0; target < targets->count; target++)
            add_eights(columns, count, runs, slots, targets->row_words, targets->rows[target]);
    }
}
#endif

void ISA(add_columns)(const sw_term_column *columns, size_t count, const sw_sorting *sorting,
                      const sw_term_targets *targets) {
    size_t done = 0;
#if defined(SW_AVX512)
    for (; done + SW_QUAD < count; done += EIGHT)
        add_eight(columns + done, SW_MIN(count - done, EIGHT), sorting, targets);
#endif
    for (; done < count; done += SW_QUAD)
        add_four(columns + done, SW_MIN(count - done, SW_QUAD), sorting, targets);
}
