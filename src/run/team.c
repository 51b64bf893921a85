#include "run/team.h"

#include <limits.h>
#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { POLL_WORDS = sizeof(sw_status_poll) / sizeof(int64_t), PIECE_WORDS = 1 << 18 };

struct sw_team_state {
    MPI_Request request;
    sw_status_poll sent;
    int node_threads; /* of all the ranks on this node */
};

static long environment_number(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : -1;
}

/* -1 without a launcher. SLURM_PROCID alone says nothing: it is set in every batch script. */
static long launched_rank(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                        "MV2_COMM_WORLD_RANK", "PALS_RANKID"};
    for (size_t i = 0; i < SW_LENGTH(names); i++)
        if (getenv(names[i]))
            return environment_number(names[i]);
    return environment_number("SLURM_STEP_NUM_TASKS") > 1 ? environment_number("SLURM_PROCID") : -1;
}

bool sw_team_is_follower(void) {
    return launched_rank() > 0;
}

sw_team sw_team_alone(void) {
    return (sw_team){0, 1, NULL};
}

sw_team sw_team_start(void) {
    sw_team team = sw_team_alone();
    if (launched_rank() < 0)
        return team;
    /* On one node no message crosses a fabric, and Open MPI's search for one takes a quarter of a second. */
    if (environment_number("OMPI_COMM_WORLD_SIZE") > 0 &&
        environment_number("OMPI_COMM_WORLD_SIZE") == environment_number("OMPI_COMM_WORLD_LOCAL_SIZE"))
        setenv("OMPI_MCA_pml", "^cm", 0);
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &team.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team.size);
    team.state = sw_allocate(1, sizeof *team.state);
    return team;
}

/* MPI's own waits spin, which would slow a rank that still works on the same CPU. */
static void wait_gently(void) {
    MPI_Request request;
    int done = 0;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (unsigned tries = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done; tries++)
        if (tries > 100)
            usleep(200);
}

void sw_team_finish(sw_team *team) {
    if (team->state) {
        wait_gently();
        MPI_Finalize();
    }
    free(team->state);
    *team = sw_team_alone();
}

/* With OMP_PROC_BIND the main thread is pinned already, so its own mask would be too small. */
static void allowed_cpus(cpu_set_t *cpus) {
    CPU_ZERO(cpus);
    sched_getaffinity(0, sizeof *cpus, cpus);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int ids[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count <= CPU_SETSIZE)
            omp_get_place_proc_ids(place, ids);
        for (int i = 0; i < count && count <= CPU_SETSIZE; i++)
            CPU_SET((size_t)ids[i], cpus);
    }
}

void sw_team_choose_threads(const sw_team *team, sw_log *log) {
    cpu_set_t cpus;
    allowed_cpus(&cpus);
    const int own = SW_MAX(omp_get_num_procs(), 1);
    int neighbours = 1;
    MPI_Comm node = MPI_COMM_NULL;
    if (team->state) {
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        MPI_Comm_size(node, &neighbours);
        MPI_Allreduce(MPI_IN_PLACE, &cpus, sizeof cpus, MPI_BYTE, MPI_BOR, node);
    }
    const int shared = SW_MAX(CPU_COUNT(&cpus), own), online = (int)sysconf(_SC_NPROCESSORS_ONLN);
    if (environment_number("OMP_NUM_THREADS") <= 0) {
        omp_set_num_threads(SW_MAX(SW_MIN(own, shared / neighbours), 1));
        if (getenv("OMPI_COMM_WORLD_SIZE") && !getenv("SLURM_JOB_ID") && shared < online)
            sw_note(log,
                    "the ranks are bound to %d of this node's %d CPUs. `mpirun --bind-to none` lets them use "
                    "all.",
                    shared, online);
    }
    if (team->state) {
        team->state->node_threads = omp_get_max_threads();
        MPI_Allreduce(MPI_IN_PLACE, &team->state->node_threads, 1, MPI_INT, MPI_SUM, node);
        MPI_Comm_free(&node);
    }
    /* The rank that is worst off, with its two numbers in one word. */
    const int64_t threads = omp_get_max_threads(),
                  worst = -sw_team_least(team, threads > own ? -(threads << 24 | own) : 0);
    if (worst)
        sw_warn(log,
                "a rank has %d threads on %d CPU%s, which is slow. Lower OMP_NUM_THREADS, or give it more: "
                "`mpirun --bind-to none`, "
                "`mpirun --map-by slot:PE=%d` or `srun --cpus-per-task=%d`.",
                (int)(worst >> 24), (int)(worst & 0xffffff), (worst & 0xffffff) > 1 ? "s" : "",
                (int)(worst >> 24), (int)(worst >> 24));
}

int sw_team_threads_alone(const sw_team *team) {
    const int own = omp_get_max_threads();
    return team->state ? SW_MAX(SW_MIN(team->state->node_threads, omp_get_num_procs()), own) : own;
}

int64_t sw_team_least(const sw_team *team, int64_t value) {
    if (team->state)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD);
    return value;
}

sw_status sw_team_agree(const sw_team *team, sw_status status, sw_error *error) {
    if (!team->state)
        return status;
    wait_gently();
    const int64_t first = sw_team_least(team, status == SW_OK ? team->size : team->rank);
    if (first == team->size)
        return SW_OK;
    error->status = status;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, (int)first, MPI_COMM_WORLD);
    return error->status;
}

void sw_team_sum_and_most(const sw_team *team, const double *values, size_t count, double *sums,
                          double *most) {
    memcpy(sums, values, count * sizeof *values);
    memcpy(most, values, count * sizeof *values);
    if (team->state) {
        MPI_Allreduce(MPI_IN_PLACE, sums, (int)count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        MPI_Allreduce(MPI_IN_PLACE, most, (int)count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    }
}

void sw_team_broadcast(const sw_team *team, sw_buffer *bytes) {
    if (!team->state)
        return;
    uint64_t length = bytes->length;
    MPI_Bcast(&length, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    bytes->length = 0;
    char *data = sw_buffer_reserve(bytes, length);
    for (size_t done = 0; done < length; done += INT_MAX)
        MPI_Bcast(data + done, (int)SW_MIN(length - done, INT_MAX), MPI_BYTE, 0, MPI_COMM_WORLD);
    bytes->length = length;
    data[length] = '\0';
}

sw_status sw_team_concatenate(const sw_team *team, sw_buffer *bytes, sw_error *error) {
    if (!team->state)
        return SW_OK;
    int *counts = sw_allocate(2 * (size_t)team->size, sizeof(int)), *starts = counts + team->size;
    const int own = (int)SW_MIN(bytes->length, INT_MAX);
    MPI_Allgather(&own, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD);
    size_t total = 0;
    for (int rank = 0; rank < team->size; rank++) {
        starts[rank] = (int)SW_MIN(total, INT_MAX);
        total += (size_t)counts[rank];
    }
    if (total < INT_MAX) {
        sw_buffer all = {0};
        MPI_Allgatherv(sw_buffer_text(bytes), own, MPI_BYTE, sw_buffer_reserve(&all, total), counts, starts,
                       MPI_BYTE, MPI_COMM_WORLD);
        all.data[all.length = total] = '\0';
        sw_buffer_free(bytes);
        *bytes = all;
    }
    free(counts);
    return total < INT_MAX ? SW_OK
                           : SW_FAIL(error, SW_FAILED,
                                     "the files' headers exceed 2 GiB. Run shorter periods and merge them.");
}

/* In pieces, so that MPI's own buffers stay small. */
void sw_team_reduce(const sw_team *team, int64_t *words, size_t count) {
    for (size_t done = 0; team->size > 1 && done < count; done += PIECE_WORDS)
        MPI_Reduce(team->rank ? words + done : MPI_IN_PLACE, team->rank ? NULL : words + done,
                   (int)SW_MIN(count - done, PIECE_WORDS), MPI_INT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
}

void sw_team_unite(const sw_team *team, uint8_t *bits, size_t bytes) {
    if (team->state)
        MPI_Allreduce(MPI_IN_PLACE, bits, (int)bytes, MPI_BYTE, MPI_BOR, MPI_COMM_WORLD);
}

void sw_team_send_poll(const sw_team *team, const sw_status_poll *own, sw_status_poll *all) {
    *all = *own;
    if (team->state) {
        team->state->sent = *own;
        MPI_Iallreduce(&team->state->sent, all, POLL_WORDS, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD,
                       &team->state->request);
    }
}

bool sw_team_poll_arrived(const sw_team *team) {
    int done = 1;
    if (team->state)
        MPI_Test(&team->state->request, &done, MPI_STATUS_IGNORE);
    return done;
}
