/* Sorts a block's records into the bins of each group. That is done once, and serves every recipe. */
#ifndef SW_STATS_SORTING_H
#define SW_STATS_SORTING_H

#include "base/vector.h"
#include "stats/layout.h"

/* A block's records by one group, as runs of consecutive records in one bin. Weather persists, so there are
 * far fewer runs than records, and a run's sum is the difference of two running totals. The runs of a bin
 * share a slot, which has at most 255 records, so that a byte can count them. */
typedef struct {
    size_t count, slot_count;
    struct {
        uint32_t end, slot; /* it begins where the one before ends */
    } at[SW_BLOCK];
    size_t bins[SW_BLOCK]; /* of each slot, counted from a recipe's first, across layers */
} sw_runs;

typedef struct {
    _Alignas(64) int32_t bin[SW_GROUP_COUNT][SW_BLOCK]; /* within each kept group, its last bin included */
    int32_t span[SW_BLOCK]; /* the bootstrap's block, counted from the layout's first */
    /* sw_sorting_arrange() sets the rest. */
    size_t begin, end, group_count;
    sw_runs groups[SW_GROUP_COUNT], spans;
} sw_sorting;

/* Defines NAME(running, begin, runs, slots), which sets the total of each slot from the totals before each
 * record. */
#define SW_DEFINE_SLOT_TOTALS(name, type)                                                                    \
    SW_INLINE void name(const type running[], size_t begin, const sw_runs *runs, type slots[restrict]) {     \
        const type zero = {0};                                                                               \
        type before = running[begin];                                                                        \
        for (size_t i = 0; i < runs->slot_count; i++)                                                        \
            slots[i] = zero;                                                                                 \
        _Pragma("GCC unroll 2") for (size_t i = 0, count = runs->count; i < count; i++) {                    \
            const type after = running[runs->at[i].end];                                                     \
            slots[runs->at[i].slot] += after - before;                                                       \
            before = after;                                                                                  \
        }                                                                                                    \
    }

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
/* Arranges the sectors again, after their bins have changed. */
void sw_sorting_rearrange_sectors(sw_sorting *sorting, const sw_layout *layout);

#endif
