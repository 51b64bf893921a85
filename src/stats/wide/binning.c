/* Keeps running totals of a few terms side by side, record by record, and adds a difference of two for each
 * run. No branch depends on the weather. */
#include "stats/binning.h"

#include "base/shuffle.h"

#if defined(SW_AVX512) || defined(SW_AVX2)
#include <immintrin.h>
#endif

typedef float floats __attribute__((vector_size(4 * LANES), may_alias));
typedef int64_t four_totals __attribute__((vector_size(8 * SW_QUAD), aligned(8), may_alias));

typedef struct {
    const sw_quad_terms *terms;
    float scales[SW_QUAD];
} scaled_quad;

SW_INLINE scaled_quad scaled_quad_of(const sw_quad_strip *strip, size_t index) {
    scaled_quad quad = {.terms = &strip->terms[index]};
    for (size_t i = 0; i < SW_QUAD; i++)
        quad.scales[i] = sw_term_scale(SW_QUAD * strip->quads[index] + i);
    return quad;
}

/* Cell c of vector j gets the scaled terms of record first + 4 c + j. */
SW_INLINE void interleave(const scaled_quad *quad, size_t first, words *records) {
    words cells[SW_QUAD];
    for (size_t i = 0; i < SW_QUAD; i++)
        cells[i] = (words)(*(const floats *)(quad->terms->at[i] + first) * quad->scales[i]);
    transpose_within_cells(cells);
    for (size_t i = 0; i < SW_QUAD; i++)
        records[i] = cells[i];
}

/* A conversion that reads memory needs no shuffle, so the compiler must not keep these in registers. */
#define SPILL(array) __asm__("" : "+m"(array))

/* A quad's total is kept in parts that each fit a register. */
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

/* running[i] is the total before record i. */
static void add_one(scaled_quad quad, const sw_sorting *sorting, size_t row_words, int64_t *rows) {
    _Alignas(64) four_totals running[SW_BLOCK + 1];
    part_totals total[PARTS] = {{0}};
    running[0] = (four_totals){0};
    for (size_t first = 0, end = sorting->end; first < end; first += LANES) {
        _Alignas(64) float records[4][CELLS][SW_QUAD];
        interleave(&quad, first, (words *)records);
        SPILL(records);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++)
            for (size_t part = 0; part < PARTS; part++)
                ((part_totals *)&running[first + i + 1])[part] = total[part] +=
                    rounded(records[i % 4][i / 4] + PART_TERMS * part);
    }
    for (const sw_runs *runs = sorting->groups; runs < sorting->groups + sorting->group_count; runs++) {
        _Alignas(64) four_totals slots[SW_BLOCK];
        total_fours(running, sorting->begin, runs, slots);
        for (size_t i = 0, count = runs->slot_count; i < count; i++)
            *(four_totals *)(rows + runs->bins[i] * row_words) += slots[i];
    }
}

#if defined(SW_AVX512)
SW_DEFINE_SLOT_TOTALS(total_eights, __m512i)

/* The same for two quads, which fill a vector. */
static void add_two(scaled_quad low, scaled_quad high, const sw_sorting *sorting, size_t row_words,
                    int64_t *rows) {
    __m512i running[SW_BLOCK + 1], total = {0};
    running[0] = total;
    for (size_t first = 0, end = sorting->end; first < end; first += LANES) {
        _Alignas(64) float records[4][CELLS][2 * SW_QUAD];
        words lows[4], highs[4];
        interleave(&low, first, lows);
        interleave(&high, first, highs);
        for (size_t j = 0; j < 4; j++)
            zip_cells(lows[j], highs[j], (words *)records[j]);
        SPILL(records);
#pragma GCC unroll 16
        for (size_t i = 0; i < LANES; i++)
            running[first + i + 1] = total += _mm512_cvtps_epi64(_mm256_load_ps(records[i % 4][i / 4]));
    }
    for (const sw_runs *runs = sorting->groups; runs < sorting->groups + sorting->group_count; runs++) {
        __m512i slots[SW_BLOCK];
        total_eights(running, sorting->begin, runs, slots);
        for (size_t i = 0, count = runs->slot_count; i < count; i++)
            *(__m512i_u *)(rows + runs->bins[i] * row_words) += slots[i];
    }
}
#endif

void ISA(add_strip)(const sw_quad_strip *strip, const sw_sorting *sorting, size_t row_words, int64_t *rows) {
    size_t done = 0;
#if defined(SW_AVX512)
    for (; done + 2 <= strip->count; done += 2)
        add_two(scaled_quad_of(strip, done), scaled_quad_of(strip, done + 1), sorting, row_words,
                rows + SW_QUAD * done);
#endif
    for (; done < strip->count; done++)
        add_one(scaled_quad_of(strip, done), sorting, row_words, rows + SW_QUAD * done);
}
