/* How a job's work is cut to suit its files, its `memory` and its ranks, and how it is then carried out. All
 * ranks make the same plan. Nothing that is stored depends on it. */
#ifndef SW_RUN_PLAN_H
#define SW_RUN_PLAN_H

#include "run/tiling.h"

typedef struct {
    size_t ranks, threads;
} sw_workers;

typedef struct {
    sw_tiling tiling;
    size_t group_ranks; /* at least this many share each unit, and divide its places */
    size_t slice_times; /* as in staging.h; 0 if units are solved straight from the reader */
    size_t passes;      /* how often each chunk is inflated, for want of memory */
    bool packs;         /* sums are packed between units */
    sw_reading reading;
    /* Bytes on a rank: its threads' own, the unit's values, and what is left for sums. */
    size_t thread_bytes, input_bytes, sums_room;
    size_t copy_bytes; /* of one place's sums, while they are packed or passed on */
} sw_plan;

/* The `memory` to advise for a need: that, and the least room that any plan takes beside it. */
size_t sw_ample_memory(size_t needed);

/* Refuses a job whose `memory` cannot hold one place's sums. */
sw_status sw_plan_check(const sw_setup *setup, sw_error *error);

/* Whether the plan may depend on where the land is. */
bool sw_plan_needs_sea(const sw_setup *setup);

/* The plan keeps the outline's cuts. */
sw_plan sw_plan_make(const sw_setup *setup, const sw_tiling *outline, sw_workers workers, sw_arena *arena);

/* Sets how many of this rank's threads inflate, by what `memory` has room for. */
void sw_plan_fit_reading(sw_plan *plan, const sw_setup *setup, size_t threads, sw_log *log);

/* The units that shards take in turn. They depend on the job and its files alone. */
sw_tiling sw_shard_tiling(const sw_setup *setup, sw_arena *arena);

/* About the memory that a tile's sums take on each rank that works on it. */
size_t sw_tile_sums_bytes(const sw_plan *plan, const sw_setup *setup, const sw_tile *tile);
/* About the most that a rank holds of sums, and in all. */
size_t sw_plan_sums_bytes(const sw_plan *plan, const sw_setup *setup);
size_t sw_plan_memory(const sw_plan *plan, const sw_setup *setup);

/* About what the first rank holds while it writes, beside the sums and statistics. */
size_t sw_writing_bytes(const sw_setup *setup);

/* About the length of a place's packed sums. */
size_t sw_packed_bytes(const sw_setup *setup);

#endif
