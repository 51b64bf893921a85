/* How ranks that work at their own pace learn that they must meet. Each keeps one poll in flight, and all see
 * the same polls in the same order, so all stop at the same one. */
#ifndef SW_RUN_POLL_H
#define SW_RUN_POLL_H

#include "run/team.h"

/* Start from {.team = team}. A rank sets `own`, and `all` is the last poll to arrive. */
typedef struct {
    const sw_team *team;
    sw_status_poll own, all, arriving;
    bool in_flight;
    bool decided; /* a rank has failed, been signalled or asked to meet, or all have finished */
    double looked;
} sw_poller;

/* From now on SIGTERM and SIGUSR1 ask for a checkpoint and a stop. */
void sw_catch_signals(void);
bool sw_was_signalled(void);

/* Sends a poll or looks for one, unless the last has decided, and answers other ranks' questions. Never
 * waits. */
void sw_poll(sw_poller *poller);
/* The same, unless it did so a moment ago. */
void sw_poll_at_times(sw_poller *poller);
/* Polls once, after a short sleep. */
void sw_poll_idly(sw_poller *poller);

#endif
