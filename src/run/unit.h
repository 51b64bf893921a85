/* Does one unit of work on all of a rank's threads: reads its window, and adds its records to the rank's
 * sums. */
#ifndef SW_RUN_UNIT_H
#define SW_RUN_UNIT_H

#include "run/plan.h"
#include "run/task.h"

typedef struct sw_thread_pool sw_thread_pool;

/* The first abandons a unit that is being solved, and leaves its sums part done. The second gives up one that
 * is being gathered, which does no harm. */
typedef struct {
    sw_interruption has_failed, is_ending;
    void *context;
} sw_supervisor;

typedef struct {
    double reading, solving; /* seconds */
    size_t chunks;
} sw_thread_costs;

sw_thread_pool *sw_thread_pool_new(const sw_setup *setup, const sw_plan *plan, const sw_team *group,
                                   sw_store *store, sw_series_scratch series, sw_supervisor supervisor);
/* Frees the input, after the last unit. */
void sw_thread_pool_release(sw_thread_pool *pool);
void sw_thread_pool_free(sw_thread_pool *pool);

/* Collective over the group. `loaded` is false on all its ranks if one failed or gave up. */
sw_status sw_thread_pool_load(sw_thread_pool *pool, const sw_tile *tile, sw_window window, bool *loaded,
                              sw_error *error);
/* Solves this rank's places of what was loaded, and packs their sums if asked to. */
sw_status sw_thread_pool_solve(sw_thread_pool *pool, bool pack, sw_error *error);

sw_thread_costs sw_thread_pool_costs(const sw_thread_pool *pool);
/* Appends a line for each file in which something was skipped. */
void sw_thread_pool_list_skipped(const sw_thread_pool *pool, sw_buffer *lines);

#endif
