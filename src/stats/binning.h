/* Rounding a block's terms to fixed point, and adding them to the rows of their bins. */
#ifndef SW_STATS_BINNING_H
#define SW_STATS_BINNING_H

#include "base/isa.h"
#include "stats/sorting.h"
#include "stats/terms.h"

/* Quads that are neighbours in a row. */
typedef struct {
    sw_quad_terms terms[4];
    sw_quad quads[4];
    size_t count;
} sw_quad_strip;

/* `rows` is the first quad's place in a recipe's first row. Every instruction set gives the same bits. */
typedef void sw_strip_adder(const sw_quad_strip *strip, const sw_sorting *sorting, size_t row_words,
                            int64_t *rows);
extern sw_strip_adder SW_EACH_ISA(, add_strip);

/* Adding this to a scaled term rounds it, and leaves it as an integer in the low bits of the double. Unlike a
 * conversion instruction, that is a vector operation on every processor. */
#define SW_ROUNDER 0x1.8p52
#define SW_ROUNDER_BITS INT64_C(0x4338000000000000)

static inline float sw_term_scale(size_t term) {
    return (float)(INT32_C(1) << sw_term_places[term]);
}

#endif
