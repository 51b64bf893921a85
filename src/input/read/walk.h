/* One pass over one channel of a source of sites, for what must be known before a run. */
#ifndef SW_INPUT_READ_WALK_H
#define SW_INPUT_READ_WALK_H

#include "base/record_span.h"
#include "input/join/source.h"

/* The instants [first_time, end_time) of a channel. */
typedef struct {
    const sw_source *source;
    size_t channel, first_time, end_time;
} sw_walk;

/* Every rank makes such a pass, so a larger source gets none. */
bool sw_can_walk(const sw_walk *walk);

/* Each place's values arrive in order of time. What cannot be read is SW_GAP_UNREADABLE. */
typedef void sw_visit(void *context, size_t place, size_t time, const float *values, size_t count);
sw_status sw_walk_channel(const sw_walk *walk, sw_visit *visit, void *context, sw_error *error);

/* Fails as a run that read these channels would; the walk's own is ignored. A source that is too large for a
 * pass is tried at its first instant. */
sw_status sw_try_channels(sw_walk walk, const size_t *channels, size_t count, bool skip_bad, sw_error *error);

/* For each place, the instants at which it has a value, good or bad. NULL if the channel cannot be read. */
const sw_record_span *sw_find_spans(const sw_walk *walk, sw_arena *arena);

#endif
