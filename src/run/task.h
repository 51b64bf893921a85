/* One thread's piece of a unit: takes some places' values from the reader, and tallies them block by block.
 */
#ifndef SW_RUN_TASK_H
#define SW_RUN_TASK_H

#include "run/staging.h"
#include "run/store.h"
#include "run/tally.h"

/* The unit in progress. `loaded` is its window with the halo. */
typedef struct {
    const sw_binding *binding;
    const sw_reader *reader;
    const sw_staging *staging; /* if not NULL, the values are here */
    sw_window window, loaded;
    sw_store *store;
    size_t first_place; /* of the source, in the store */
} sw_unit;

/* Up to SW_TAKE_PLACES places, by some of the unit's instants, by some recipes. */
typedef struct {
    size_t place, places, time, end_time;
    sw_recipe_range recipes;
    bool packs;             /* each place's sums, after its last block */
    sw_held_sums *own_sums; /* for a task of one place, instead of the store's; or NULL */
} sw_task;

/* Each thread has one. */
typedef struct {
    sw_tally *tally;
    size_t depth; /* blocks of each place that are taken together */
    float *taken; /* [block][channel][place][record] */
    sw_store_scratch scratch;
} sw_thread_state;

sw_thread_state sw_thread_state_new(const sw_setup *setup, sw_series_scratch series, sw_arena *arena);
/* About the most that a thread holds, with the sums that it has open. */
size_t sw_thread_state_bytes(const sw_setup *setup);
/* The most places that a task like this one may have. */
size_t sw_task_places(const sw_setup *setup, const sw_task *task, const sw_unit *unit);

/* For a place of the unit's window. */
sw_held_sums *sw_unit_sums(const sw_unit *unit, size_t place);

/* Does the task's first few blocks, and moves its `time` past them. */
void sw_task_advance(sw_task *task, const sw_unit *unit, sw_thread_state *state);

/* Whether the unit's sea temperature, which must be loaded, has a value anywhere. */
bool sw_unit_has_sea(const sw_unit *unit, const sw_thread_state *state);

/* The records that a block has of its own. */
static inline size_t sw_block_stride(const sw_binding *binding) {
    return SW_BLOCK - binding->before - binding->after;
}

/* Points the block at the records that start `done` instants into `window`, whose halo is `loaded`. Returns
 * the first of them, counted from the start of `loaded`. */
size_t sw_block_frame(sw_block *block, const sw_window *window, const sw_window *loaded, size_t done);

#endif
