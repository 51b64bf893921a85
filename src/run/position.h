/* How far a run has come: what a checkpoint's commit holds. It names its own tiling, so a run that takes it
 * up may cut the rest of the work differently. */
#ifndef SW_RUN_POSITION_H
#define SW_RUN_POSITION_H

#include "run/tiling.h"

typedef struct {
    sw_tiling tiling;
    uint8_t *done;       /* a bit for each unit that is finished, or is another shard's */
    const char *skipped; /* a line for each file in which something was skipped */
} sw_position;

/* Nothing is done. The shard has every `shards`-th unit. */
sw_position sw_position_start(const sw_tiling *tiling, size_t shard, size_t shards, sw_arena *arena);

/* The fewest of its cuts that part finished work from the rest. */
sw_tiling sw_position_outline(const sw_position *position, sw_arena *arena);
/* The same position in another tiling, which has the outline's cuts. */
sw_position sw_position_in(const sw_position *position, const sw_tiling *tiling, sw_arena *arena);

uint64_t sw_position_records_left(const sw_position *position);

/* False if what was read does not fit the job and its files. */
bool sw_position_code(sw_codec *codec, sw_position *position, const sw_setup *setup);
/* Adds a commit of format 1 to a starting position in the checkpoint's tiling. That format takes the tiles in
 * batches of at most `batch_places`. */
bool sw_position_read_format_1(sw_codec *codec, sw_position *position, size_t batch_places);

static inline size_t sw_position_bytes(const sw_position *position) {
    return position->tiling.unit_count / 8 + 1;
}

static inline bool sw_position_is_done(const sw_position *position, size_t unit) {
    return position->done[unit / 8] >> unit % 8 & 1;
}

static inline void sw_position_mark(const sw_position *position, size_t unit) {
    position->done[unit / 8] |= (uint8_t)(1U << unit % 8);
}

#endif
