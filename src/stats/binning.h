/* Rounding a block's terms to fixed point, and adding them to the rows of their bins. */
#ifndef SW_STATS_BINNING_H
#define SW_STATS_BINNING_H

#include "base/isa.h"
#include "stats/sorting.h"

/* One term of every record. */
typedef struct {
    const float *values;
    float scale;   /* to fixed point */
    uint32_t word; /* in a row */
} sw_term_column;

/* The first row of each recipe that the terms are added to. */
typedef struct {
    int64_t *const *rows;
    size_t count, row_words;
} sw_term_targets;

/* The columns' words rise. Every instruction set gives the same bits. */
typedef void sw_column_adder(const sw_term_column *columns, size_t count, const sw_sorting *sorting,
                             const sw_term_targets *targets);
extern sw_column_adder SW_EACH_ISA(, add_columns);

/* Adding this to a scaled term rounds it, and leaves it as an integer in the low bits of the double. Unlike a
 * conversion instruction, that is a vector operation on every processor. */
#define SW_ROUNDER 0x1.8p52
#define SW_ROUNDER_BITS INT64_C(0x4338000000000000)

#endif
