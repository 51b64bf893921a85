/* The ranks of a run. This is the only place that calls MPI, and without a launcher it never starts it.
 * Unless it says otherwise a function is collective: every rank calls it, from its main thread. */
#ifndef SW_RUN_TEAM_H
#define SW_RUN_TEAM_H

#include "base/log.h"

typedef struct {
    int rank, size;
    struct sw_team_state *state; /* NULL without MPI */
} sw_team;

/* What each rank reports while it works. The team's poll is the sum. */
typedef struct {
    int64_t failed, stopping, checkpointing, finished, records;
} sw_status_poll;

sw_team sw_team_start(void);
/* Not collective: a team of one. */
sw_team sw_team_alone(void);
void sw_team_finish(sw_team *team);

/* Not collective: whether a launcher started this process as any rank but the first. For commands that work
 * alone. */
bool sw_team_is_follower(void);

/* Shares a node's cores among its ranks, unless OMP_NUM_THREADS is set, and warns of threads that share a
 * CPU. */
void sw_team_choose_threads(const sw_team *team, sw_log *log);

/* Not collective: the threads a rank may use while the others wait. It borrows those of its node's ranks, as
 * far as it may run on their CPUs. */
int sw_team_threads_alone(const sw_team *team);

/* Gives every rank the status and message of the first rank that failed. */
sw_status sw_team_agree(const sw_team *team, sw_status status, sw_error *error);
int64_t sw_team_least(const sw_team *team, int64_t value);
void sw_team_sum_and_most(const sw_team *team, const double *values, size_t count, double *sums,
                          double *most);
/* Replaces each rank's bytes with the first rank's. */
void sw_team_broadcast(const sw_team *team, sw_buffer *bytes);
/* Replaces each rank's bytes with those of all ranks in order. */
sw_status sw_team_concatenate(const sw_team *team, sw_buffer *bytes, sw_error *error);
/* Adds every rank's words to the first rank's. */
void sw_team_reduce(const sw_team *team, int64_t *words, size_t count);
/* Every rank gets the bitwise or of all. */
void sw_team_unite(const sw_team *team, uint8_t *bits, size_t bytes);

/* Neither waits. A rank sends its next poll only after receiving the last. */
void sw_team_send_poll(const sw_team *team, const sw_status_poll *own, sw_status_poll *all);
bool sw_team_poll_arrived(const sw_team *team);

#endif
