/* The team of a build without MPI, in place of run/team.c: always one process, so a collective call changes
 * nothing. */
#include "run/team.h"

#include <string.h>

/* The signatures are team.h's, whatever a team of one leaves alone. */
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)
#pragma GCC diagnostic ignored "-Wunused-parameter"

const bool sw_has_mpi = false;

sw_team sw_team_alone(void) {
    return (sw_team){0, 1, NULL};
}

sw_team sw_team_start(void) {
    return sw_team_alone();
}

void sw_team_finish(sw_team *team) {}

bool sw_team_is_follower(void) {
    return false;
}

sw_team sw_team_node(const sw_team *team) {
    return *team;
}

sw_team sw_team_split(const sw_team *team, int number) {
    return *team;
}

void sw_team_leave(sw_team *part) {}

sw_status sw_team_agree(const sw_team *team, sw_status status, sw_error *error) {
    return status;
}

int64_t sw_team_least(const sw_team *team, int64_t value) {
    return value;
}

void sw_team_least_of_each(const sw_team *team, int64_t *values, size_t count) {}

void sw_team_sum_and_most(const sw_team *team, const double *values, size_t count, double *sums,
                          double *most) {
    memcpy(sums, values, count * sizeof *values);
    memcpy(most, values, count * sizeof *values);
}

void sw_team_broadcast(const sw_team *team, sw_buffer *bytes) {}

sw_status sw_team_concatenate(const sw_team *team, sw_buffer *bytes, sw_error *error) {
    return SW_OK;
}

void sw_team_unite(const sw_team *team, uint8_t *bits, size_t bytes) {}

void sw_team_send_poll(const sw_team *team, const sw_status_poll *own, sw_status_poll *all) {
    *all = *own;
}

bool sw_team_poll_arrived(const sw_team *team) {
    return true;
}

void sw_team_swap(const sw_team *team, sw_message out, sw_message in) {}

void sw_team_swap_buffers(const sw_team *team, int to, const sw_buffer *out, int from, sw_buffer *in) {
    in->length = 0;
}

/* Only a rank after the first asks, and there is none. */
void sw_team_ask(const sw_team *team) {}

uint64_t sw_team_await_answer(const sw_team *team) {
    return 0;
}

void sw_team_answer_with(const sw_team *team, uint64_t (*answer)(void *context, int rank), void *context) {}

void sw_team_answer(const sw_team *team) {}

uint64_t sw_team_bytes_sent(const sw_team *team) {
    return 0;
}
// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)
