/* Sorts a block's records into the bins of each group. That is done once, and serves every recipe. */
#ifndef SW_STATS_SORTING_H
#define SW_STATS_SORTING_H

#include "base/vector.h"
#include "stats/layout.h"

enum { SW_LONGEST_RUN = 255 }; /* so that a byte can count its records */

/* Consecutive records in one bin. Weather persists, so a group has far fewer runs than records, and a run's
 * sum is the difference of two running totals. */
typedef struct {
    uint32_t begin, end;
    size_t bin;
} sw_record_run;

typedef struct {
    _Alignas(64) int32_t bin[SW_GROUP_COUNT][SW_BLOCK]; /* within each kept group, its last bin included */
    int32_t span[SW_BLOCK]; /* the bootstrap's block, counted from the layout's first */
    /* sw_sorting_arrange() sets the rest. */
    size_t begin, end, run_count, span_count;
    sw_record_run runs[SW_GROUP_COUNT *
                       SW_BLOCK]; /* of every kept group; bins count from a recipe's first, across layers */
    sw_record_run spans[SW_BLOCK];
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
