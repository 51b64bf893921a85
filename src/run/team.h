/* The ranks of a run, or some of them. This is the only place that calls MPI, and without a launcher it never
 * starts it. Unless it says otherwise a function is collective: every rank of the team calls it, from its
 * main thread. */
#ifndef SW_RUN_TEAM_H
#define SW_RUN_TEAM_H

#include "base/log.h"

typedef struct {
    int rank, size;
    struct sw_team_state *state; /* NULL without MPI */
} sw_team;

/* What each rank reports while it works. The team's poll is the sum. */
typedef struct {
    int64_t failed, stopping, checkpointing, full, finished, records;
} sw_status_poll;

/* False in a build without MPI, whose team is run/alone/team.c. */
extern const bool sw_has_mpi;

/* If MPI or the launcher cannot serve, the first sw_team_agree() says so. */
sw_team sw_team_start(void);
/* Not collective: a team of one. */
sw_team sw_team_alone(void);
void sw_team_finish(sw_team *team);

/* Not collective: whether a launcher started this process as any rank but the first. For commands that work
 * alone. */
bool sw_team_is_follower(void);

/* Not collective: the ranks on this node, of a team from sw_team_start(). */
sw_team sw_team_node(const sw_team *team);
/* The ranks that give the same number. */
sw_team sw_team_split(const sw_team *team, int number);
void sw_team_leave(sw_team *part);

/* Gives every rank the status and message of the first rank that failed. */
sw_status sw_team_agree(const sw_team *team, sw_status status, sw_error *error);
int64_t sw_team_least(const sw_team *team, int64_t value);
void sw_team_least_of_each(const sw_team *team, int64_t *values, size_t count);
void sw_team_sum_and_most(const sw_team *team, const double *values, size_t count, double *sums,
                          double *most);
/* Replaces each rank's bytes with the first rank's. */
void sw_team_broadcast(const sw_team *team, sw_buffer *bytes);
/* Replaces each rank's bytes with those of all ranks in order. */
sw_status sw_team_concatenate(const sw_team *team, sw_buffer *bytes, sw_error *error);
/* Every rank gets the bitwise or of all. */
void sw_team_unite(const sw_team *team, uint8_t *bits, size_t bytes);

/* Neither waits. A rank sends its next poll only after receiving the last. */
void sw_team_send_poll(const sw_team *team, const sw_status_poll *own, sw_status_poll *all);
bool sw_team_poll_arrived(const sw_team *team);

/* The rest is not collective. */

enum { SW_NO_RANK = -1 };

typedef struct {
    int rank; /* the other one, or SW_NO_RANK for no message */
    void *bytes;
    size_t length;
} sw_message;

/* Sends one message while it receives another, whose length both sides know. */
void sw_team_swap(const sw_team *team, sw_message out, sw_message in);
/* The same for a length that only the sender knows. */
void sw_team_swap_buffers(const sw_team *team, int to, const sw_buffer *out, int from, sw_buffer *in);

/* A rank asks the first for a number, and collects it before it asks again. */
void sw_team_ask(const sw_team *team);
uint64_t sw_team_await_answer(const sw_team *team);
/* From now on the first rank answers so: whenever it waits for other ranks, and at sw_team_answer(). NULL
 * ends that. */
void sw_team_answer_with(const sw_team *team, uint64_t (*answer)(void *context, int rank), void *context);
void sw_team_answer(const sw_team *team);

/* The data that this rank has handed to MPI, in any team. */
uint64_t sw_team_bytes_sent(const sw_team *team);

#endif
