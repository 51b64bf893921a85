/* How a job is cut into work. A unit is a tile of places by a span of time, cut where the chunks are; a batch
 * is as many tiles as a rank can hold sums for. The ranks share one plan, and a checkpoint
 * stores it, so any number of ranks and threads can resume it. */
#ifndef SW_RUN_PLAN_H
#define SW_RUN_PLAN_H

#include "input/read/reader.h"
#include "run/setup.h"

typedef struct {
    sw_cuts rows, columns, times;
} sw_tiling;

typedef struct {
    size_t source;
    sw_window area; /* its times are not set */
    size_t slot;    /* of its first place among the batch's */
} sw_tile;

typedef struct {
    const sw_tile *tiles;
    size_t tile_count, places;
    size_t first_unit, unit_count; /* units run through a tile's spans, then to the next tile */
} sw_batch;

typedef struct {
    sw_tiling *tilings; /* for each source */
    size_t source_count, batch_places;
    sw_reading reading; /* not stored */
    bool resumed;       /* it was read from a checkpoint */
    /* These follow from the above. */
    sw_batch *batches;
    size_t batch_count, tile_count, unit_count, most_places, reader_bytes;
    uint64_t records;
} sw_plan;

typedef struct {
    size_t ranks, threads;
} sw_workers;

/* The cuts depend on the workers where memory is short, so all who share the work must give the same. */
sw_status sw_plan_make(sw_plan *plan, const sw_setup *setup, sw_workers workers, sw_arena *arena,
                       sw_error *error);
/* Sets how many of this rank's threads inflate, and whether whole chunks are kept, by what `memory` has room
 * for. The cuts stay. */
void sw_plan_fit_reading(sw_plan *plan, const sw_setup *setup, size_t threads, sw_log *log);

/* Writes the plan, or reads one that was written for the same job and files. False if that does not fit them.
 */
bool sw_plan_code(sw_codec *codec, sw_plan *plan, const sw_setup *setup);

/* The unit's window, and the same widened by the neighbours that its records read. */
sw_window sw_unit_window(const sw_plan *plan, const sw_tile *tile, size_t span);
sw_window sw_window_with_halo(sw_window window, const sw_binding *binding);

static inline size_t sw_span_count(const sw_plan *plan, const sw_tile *tile) {
    return plan->tilings[tile->source].times.count - 1;
}

/* About the most memory a rank holds. */
size_t sw_plan_memory(const sw_plan *plan, const sw_setup *setup);

#endif
