#include "run/team.h"

#include "base/clock.h"
#include "run/launcher.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { POLL_WORDS = sizeof(sw_status_poll) / sizeof(int64_t), LONGEST_MESSAGE = 1 << 30 };
enum { TAG_DATA, TAG_QUESTION, TAG_ANSWER };

/* What all the teams of a process share. */
typedef struct {
    sw_team node;
    sw_error fault; /* found at the start */
    uint64_t (*answer)(void *context, int rank);
    void *context;
    uint64_t sent;
} process;

struct sw_team_state {
    MPI_Comm ranks;
    process *shared;
    MPI_Request poll, question[2];
    sw_status_poll polled;
    uint64_t answered;
};

const bool sw_has_mpi = true;

bool sw_team_is_follower(void) {
    return sw_launch_of_task().rank > 0;
}

sw_team sw_team_alone(void) {
    return (sw_team){0, 1, NULL};
}

static sw_team team_of(MPI_Comm ranks, process *shared) {
    sw_team team = {.state = sw_allocate(1, sizeof *team.state)};
    *team.state = (struct sw_team_state){.ranks = ranks, .shared = shared};
    MPI_Comm_rank(ranks, &team.rank);
    MPI_Comm_size(ranks, &team.size);
    return team;
}

sw_team sw_team_start(void) {
    const sw_launch launch = sw_launch_of_task();
    if (launch.rank < 0)
        return sw_team_alone();
    int provided = MPI_THREAD_SINGLE;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    process *shared = sw_allocate(1, sizeof *shared);
    const sw_team team = team_of(MPI_COMM_WORLD, shared);
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    shared->node = team_of(node, shared);
    if (sw_launch_check(launch, team.size, &shared->fault) == SW_OK && provided < MPI_THREAD_FUNNELED &&
        sw_environment_number("OMP_NUM_THREADS") != 1)
        sw_error_set(&shared->fault, SW_USAGE,
                     "this MPI library does not allow threads beside it (it lacks MPI_THREAD_FUNNELED). Set "
                     "OMP_NUM_THREADS=1 and run a rank on each core, or build with another.");
    return team;
}

static void answer_questions(process *shared) {
    for (int asked = shared->answer != NULL; asked;) {
        MPI_Status asker;
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_QUESTION, MPI_COMM_WORLD, &asked, &asker);
        if (!asked)
            return;
        MPI_Recv(NULL, 0, MPI_BYTE, asker.MPI_SOURCE, TAG_QUESTION, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        const uint64_t answer = shared->answer(shared->context, asker.MPI_SOURCE);
        MPI_Send(&answer, 1, MPI_UINT64_T, asker.MPI_SOURCE, TAG_ANSWER, MPI_COMM_WORLD);
        shared->sent += sizeof answer;
    }
}

/* MPI's own waits spin, which would slow a rank that still works on the same CPU. */
static void await(const sw_team *team, MPI_Request *requests, int count) {
    const double started = sw_seconds();
    for (int done = 0; MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE) == MPI_SUCCESS && !done;) {
        answer_questions(team->state->shared);
        const double waited = sw_seconds() - started;
        if (waited < 2e-4)
            sched_yield();
        else
            usleep(waited < 0.05 ? 50 : 500);
    }
}

static void combine(const sw_team *team, void *values, size_t count, MPI_Datatype type, MPI_Op operation) {
    if (team->size == 1)
        return;
    MPI_Request request;
    int size = 0;
    MPI_Type_size(type, &size);
    MPI_Iallreduce(MPI_IN_PLACE, values, (int)count, type, operation, team->state->ranks, &request);
    await(team, &request, 1);
    team->state->shared->sent += count * (size_t)size;
}

void sw_team_finish(sw_team *team) {
    if (!team->state)
        return;
    sw_team_least(team, 0);
    sw_team_leave(&team->state->shared->node);
    MPI_Finalize();
    free(team->state->shared);
    free(team->state);
    *team = sw_team_alone();
}

sw_team sw_team_node(const sw_team *team) {
    return team->state ? team->state->shared->node : *team;
}

sw_team sw_team_split(const sw_team *team, int number) {
    if (!team->state)
        return *team;
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(team->state->ranks, number, team->rank, &part);
    return team_of(part, team->state->shared);
}

void sw_team_leave(sw_team *part) {
    if (part->state)
        MPI_Comm_free(&part->state->ranks);
    free(part->state);
    *part = sw_team_alone();
}

void sw_team_least_of_each(const sw_team *team, int64_t *values, size_t count) {
    combine(team, values, count, MPI_INT64_T, MPI_MIN);
}

int64_t sw_team_least(const sw_team *team, int64_t value) {
    sw_team_least_of_each(team, &value, 1);
    return value;
}

sw_status sw_team_agree(const sw_team *team, sw_status status, sw_error *error) {
    if (!team->state)
        return status;
    if (team->state->shared->fault.status != SW_OK) {
        *error = team->state->shared->fault;
        status = error->status;
    }
    const int64_t first = sw_team_least(team, status == SW_OK ? team->size : team->rank);
    if (first == team->size)
        return SW_OK;
    error->status = status;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, (int)first, team->state->ranks);
    return error->status;
}

void sw_team_sum_and_most(const sw_team *team, const double *values, size_t count, double *sums,
                          double *most) {
    combine(team, memcpy(sums, values, count * sizeof *values), count, MPI_DOUBLE, MPI_SUM);
    combine(team, memcpy(most, values, count * sizeof *values), count, MPI_DOUBLE, MPI_MAX);
}

void sw_team_broadcast(const sw_team *team, sw_buffer *bytes) {
    if (team->size == 1)
        return;
    const size_t length = (size_t)sw_team_least(team, team->rank ? INT64_MAX : (int64_t)bytes->length);
    bytes->length = 0;
    char *data = sw_buffer_reserve(bytes, length);
    for (size_t done = 0; done < length; done += LONGEST_MESSAGE)
        MPI_Bcast(data + done, (int)SW_MIN(length - done, LONGEST_MESSAGE), MPI_BYTE, 0, team->state->ranks);
    bytes->length = length;
    data[length] = '\0';
    team->state->shared->sent += team->rank ? 0 : length;
}

sw_status sw_team_concatenate(const sw_team *team, sw_buffer *bytes, sw_error *error) {
    if (team->size == 1)
        return SW_OK;
    int *counts = sw_allocate(2 * (size_t)team->size, sizeof(int)), *starts = counts + team->size;
    counts[team->rank] = (int)SW_MIN(bytes->length, INT_MAX);
    combine(team, counts, (size_t)team->size, MPI_INT, MPI_MAX);
    size_t total = 0;
    for (int rank = 0; rank < team->size; rank++) {
        starts[rank] = (int)SW_MIN(total, INT_MAX);
        total += (size_t)counts[rank];
    }
    if (total < INT_MAX) {
        sw_buffer all = {0};
        MPI_Allgatherv(sw_buffer_text(bytes), counts[team->rank], MPI_BYTE, sw_buffer_reserve(&all, total),
                       counts, starts, MPI_BYTE, team->state->ranks);
        all.data[all.length = total] = '\0';
        team->state->shared->sent += bytes->length;
        sw_buffer_free(bytes);
        *bytes = all;
    }
    free(counts);
    return total < INT_MAX ? SW_OK
                           : SW_FAIL(error, SW_FAILED,
                                     "the files' headers exceed 2 GiB. Run shorter periods and merge them.");
}

void sw_team_unite(const sw_team *team, uint8_t *bits, size_t bytes) {
    combine(team, bits, bytes, MPI_BYTE, MPI_BOR);
}

void sw_team_send_poll(const sw_team *team, const sw_status_poll *own, sw_status_poll *all) {
    *all = *own;
    if (team->size == 1)
        return;
    struct sw_team_state *state = team->state;
    state->polled = *own;
    MPI_Iallreduce(&state->polled, all, POLL_WORDS, MPI_INT64_T, MPI_SUM, state->ranks, &state->poll);
    state->shared->sent += sizeof *own;
}

bool sw_team_poll_arrived(const sw_team *team) {
    int done = 1;
    if (team->size > 1)
        MPI_Test(&team->state->poll, &done, MPI_STATUS_IGNORE);
    return done;
}

void sw_team_swap(const sw_team *team, sw_message out, sw_message in) {
    out.length = out.rank == SW_NO_RANK ? 0 : out.length;
    in.length = in.rank == SW_NO_RANK ? 0 : in.length;
    for (size_t done = 0; done < SW_MAX(out.length, in.length); done += LONGEST_MESSAGE) {
        MPI_Request requests[] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL};
        if (done < in.length)
            MPI_Irecv((char *)in.bytes + done, (int)SW_MIN(in.length - done, LONGEST_MESSAGE), MPI_BYTE,
                      in.rank, TAG_DATA, team->state->ranks, &requests[0]);
        if (done < out.length)
            MPI_Isend((char *)out.bytes + done, (int)SW_MIN(out.length - done, LONGEST_MESSAGE), MPI_BYTE,
                      out.rank, TAG_DATA, team->state->ranks, &requests[1]);
        await(team, requests, 2);
    }
    if (out.length)
        team->state->shared->sent += out.length;
}

void sw_team_swap_buffers(const sw_team *team, int to, const sw_buffer *out, int from, sw_buffer *in) {
    uint64_t sending = out->length, coming = 0;
    sw_team_swap(team, (sw_message){to, &sending, sizeof sending},
                 (sw_message){from, &coming, sizeof coming});
    in->length = 0;
    sw_team_swap(team, (sw_message){to, out->data, out->length},
                 (sw_message){from, sw_buffer_reserve(in, coming), coming});
    in->length = coming;
}

/* The answer is expected before the question leaves, so the first rank never waits to send it. */
void sw_team_ask(const sw_team *team) {
    struct sw_team_state *state = team->state;
    MPI_Irecv(&state->answered, 1, MPI_UINT64_T, 0, TAG_ANSWER, MPI_COMM_WORLD, &state->question[0]);
    MPI_Isend(NULL, 0, MPI_BYTE, 0, TAG_QUESTION, MPI_COMM_WORLD, &state->question[1]);
}

uint64_t sw_team_await_answer(const sw_team *team) {
    await(team, team->state->question, 2);
    return team->state->answered;
}

void sw_team_answer_with(const sw_team *team, uint64_t (*answer)(void *context, int rank), void *context) {
    if (team->state && team->rank == 0) {
        team->state->shared->answer = answer;
        team->state->shared->context = context;
    }
}

void sw_team_answer(const sw_team *team) {
    if (team->state)
        answer_questions(team->state->shared);
}

uint64_t sw_team_bytes_sent(const sw_team *team) {
    return team->state ? team->state->shared->sent : 0;
}
