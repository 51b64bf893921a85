/* Does one unit of work on all of a rank's threads: reads its window, and adds its records to the tile's
 * sums. */
#ifndef SW_RUN_UNIT_H
#define SW_RUN_UNIT_H

#include "run/plan.h"
#include "run/task.h"

typedef struct sw_crew sw_crew;

/* Called now and then on the main thread while a unit is solved. True abandons the unit, and leaves its sums
 * part done. */
typedef bool (*sw_interruption)(void *context);

typedef struct {
    double reading, solving;
} sw_crew_times;

sw_crew *sw_crew_new(const sw_setup *setup, sw_reading reading, sw_series_scratch series,
                     sw_interruption interruption, void *context);
void sw_crew_free(sw_crew *crew);

/* `sums` holds those of the batch's places. */
sw_status sw_crew_work(sw_crew *crew, const sw_tile *tile, sw_window window, void *sums, sw_error *error);

sw_crew_times sw_crew_time_spent(const sw_crew *crew);
/* Appends a line for each file in which something was skipped. */
void sw_crew_list_skipped(const sw_crew *crew, sw_buffer *lines);

#endif
