/* A unit's values, gathered for the rank that owns their places. This serves files whose chunks cover more
 * places than a rank can hold a long window of, such as whole maps. The ranks of a group take turns to read
 * a few instants of one variable, and pass each owner its places. Of land they keep only the sea
 * temperature. */
#ifndef SW_RUN_STAGING_H
#define SW_RUN_STAGING_H

#include "run/tiling.h"

typedef struct sw_staging sw_staging;

/* Called now and then on the main thread. True gives up the unit. */
typedef bool (*sw_interruption)(void *context);

/* For the setup's only source. A rank reads about `slice_times` instants at once. */
sw_staging *sw_staging_new(const sw_setup *setup, const sw_team *group, size_t slice_times,
                           sw_interruption interruption, void *context);
/* NULL is allowed. */
void sw_staging_free(sw_staging *staging);

/* Collective over the group. `complete` is false on all its ranks if any failed or was interrupted. */
sw_status sw_staging_load(sw_staging *staging, sw_reader *reader, const sw_window *window, bool *complete,
                          sw_error *error);

/* This rank's places of the window. */
void sw_staging_share(const sw_staging *staging, size_t *first, size_t *count);

/* As sw_reader_take(), for places of the share and one of the binding's channels. It leaves alone the rows of
 * places that have no sea temperature in the whole window. */
void sw_staging_take(const sw_staging *staging, size_t channel, size_t place, size_t places, size_t time,
                     size_t times, float *values);

/* Lists the source's channels that are read together with the binding's channel `first`, and returns their
 * number: 0 if an earlier channel's list has it. */
size_t sw_channels_read_with(const sw_binding *binding, size_t first, size_t *channels);

#endif
