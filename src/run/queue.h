/* Gives the units that are left to whichever group of ranks falls free. Each group starts with a stretch of
 * its own, so that it keeps to few tiles and holds few sums. One that runs out takes the later half of the
 * longest stretch that is left. */
#ifndef SW_RUN_QUEUE_H
#define SW_RUN_QUEUE_H

#include "run/position.h"

#define SW_NO_UNIT SIZE_MAX

typedef struct {
    size_t next, end;
} sw_stretch;

typedef struct {
    size_t *units;
    sw_stretch *stretches; /* of `units`, for each group */
    size_t groups;
} sw_queue;

sw_queue sw_queue_of(const sw_position *position, size_t groups, sw_arena *arena);
/* SW_NO_UNIT once all are given out. */
size_t sw_queue_take(const sw_queue *queue, size_t group);

#endif
