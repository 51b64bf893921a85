/* Puts a block's answers in the scratch file of the series. */
#ifndef SW_RUN_SERIES_H
#define SW_RUN_SERIES_H

#include "result/series_record.h"
#include "run/block.h"

typedef struct {
    int descriptor;        /* of the scratch file; -1 for no series */
    const size_t *offsets; /* where each source's records start */
    sw_series_record record;
} sw_series_scratch;

/* Sizes an open scratch file for a new run, or takes up the one that a run has begun. False, with errno set,
 * if it cannot. */
bool sw_series_scratch_start(sw_series_scratch *series, int descriptor, const sw_description *description,
                             bool fresh, sw_arena *arena);

/* For the recipe last predicted. `records` has room for SW_BLOCK of them. False, with errno set, on failure.
 */
bool sw_series_put(const sw_series_scratch *series, const sw_block *block, size_t recipe,
                   const sw_diagnostics *diagnostics, float *records);

#endif
