/* Sorts a block's records into the bins of each group. That is done once, and serves every recipe. */
#ifndef SW_STATS_SORTING_H
#define SW_STATS_SORTING_H

#include "base/vector.h"
#include "stats/layout.h"

enum { SW_LONGEST_SEGMENT = 255 }; /* so that a byte can count its records */

/* Records that share a layer, and a bin in each of two groups. Summing them in registers first spares most of
 * the writes to memory, and the wait of each record for the one before. */
typedef struct {
    uint32_t end; /* in the pass's order; it begins where the one before ends */
    uint32_t layer;
    uint32_t bins[2]; /* among all of a recipe's */
} sw_segment;

typedef struct {
    size_t groups; /* 2, or 1 for the last of an odd number */
    size_t count;
    sw_segment segments[SW_BLOCK];
    uint8_t order[SW_BLOCK + SW_LANES];
} sw_pass;

typedef struct {
    _Alignas(64) int32_t bin[SW_GROUP_COUNT][SW_BLOCK]; /* within each kept group, its last bin included */
    int32_t span[SW_BLOCK]; /* the bootstrap's block, counted from the layout's first */
    /* sw_sorting_arrange() sets the rest. */
    size_t begin, end, pass_count;
    sw_pass passes[(SW_GROUP_COUNT + 1) / 2];
} sw_sorting;

/* bins[i] is the number of `edges` at or below values[i] * factor, or `none` where that is NaN. These three
 * read and write whole vectors. */
void sw_bin_by_edges(const float *values, size_t count, float factor, const double *edges, size_t edge_count,
                     int32_t none, int32_t *bins);
/* Half-open sectors, the first centred on north; `sectors` itself where there is no direction. */
void sw_bin_by_sector(const float *directions, size_t count, size_t sectors, int32_t *bins);
/* Moves calms to the bin `none`. */
void sw_bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *bins);

/* Arranges the records from `begin` to `end`, once their bins are set. With month weights, their months must
 * be too. */
void sw_sorting_arrange(sw_sorting *sorting, const sw_layout *layout, size_t begin, size_t end);

#endif
