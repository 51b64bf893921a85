/* Does one unit of work on all of a rank's threads: reads its window, and adds its records to the tile's
 * sums. */
#ifndef SW_RUN_UNIT_H
#define SW_RUN_UNIT_H

#include "run/plan.h"
#include "run/task.h"

typedef struct sw_thread_pool sw_thread_pool;

/* Called now and then on the main thread while a unit is solved. True abandons the unit, and leaves its sums
 * part done. */
typedef bool (*sw_interruption)(void *context);

typedef struct {
    double reading, solving;
} sw_thread_times;

sw_thread_pool *sw_thread_pool_new(const sw_setup *setup, sw_reading reading, sw_series_scratch series,
                                   sw_interruption interruption, void *context);
void sw_thread_pool_free(sw_thread_pool *pool);

/* `sums` holds those of the batch's places. */
sw_status sw_thread_pool_work(sw_thread_pool *pool, const sw_tile *tile, sw_window window, void *sums,
                              sw_error *error);

sw_thread_times sw_thread_pool_time_spent(const sw_thread_pool *pool);
/* Appends a line for each file in which something was skipped. */
void sw_thread_pool_list_skipped(const sw_thread_pool *pool, sw_buffer *lines);

#endif
