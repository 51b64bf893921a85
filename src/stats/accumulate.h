/* Sorts a block's records into bins and adds them to a place's sums. */
#ifndef SW_STATS_ACCUMULATE_H
#define SW_STATS_ACCUMULATE_H

#include "stats/sums.h"
#include "stats/terms.h"

/* Where each record of a block goes. The same for every recipe. */
typedef struct {
    _Alignas(64) int32_t bin[SW_GROUP_COUNT][SW_BLOCK]; /* within each kept group, its last bin included */
    const int32_t *span; /* the bootstrap's block, counted from the layout's first */
    size_t layer;        /* the month with month weights, else 0 */
} sw_sorting;

/* bins[i] is the number of `edges` at or below values[i] * factor, or `none` where that is NaN. These three
 * read and write whole vectors. */
void sw_bin_by_edges(const float *values, size_t count, float factor, const double *edges, size_t edge_count,
                     int32_t none, int32_t *bins);
/* Half-open sectors, the first centred on north; `sectors` itself where there is no direction. */
void sw_bin_by_sector(const float *directions, size_t count, size_t sectors, int32_t *bins);
/* Moves calms to the bin `none`. */
void sw_bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *bins);

/* Adds one recipe's answers. `class_edges` are those of 10/L. */
void sw_accumulate(const sw_layout *layout, const double *class_edges, const sw_sorting *sorting,
                   size_t recipe, const sw_answers *answers, sw_sums sums);

#endif
