#include "run/threads.h"

#include "run/launcher.h"

#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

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

static void warn_of_shared_cpus(const sw_team *team, int cpus, sw_log *log) {
    /* The rank that is worst off, with its two numbers in one word. */
    const int64_t threads = omp_get_max_threads(),
                  worst = -sw_team_least(team, threads > cpus ? -(threads << 24 | cpus) : 0);
    if (worst)
        sw_warn(log,
                "a rank has %d threads on %d CPU%s, which is slow. Lower OMP_NUM_THREADS, or give it more: "
                "`mpirun --bind-to none`, `mpirun --map-by slot:PE=%d` or `srun --cpus-per-task=%d`.",
                (int)(worst >> 24), (int)(worst & 0xffffff), (worst & 0xffffff) > 1 ? "s" : "",
                (int)(worst >> 24), (int)(worst >> 24));
}

int sw_team_choose_threads(const sw_team *team, sw_log *log) {
    const sw_team node = sw_team_node(team);
    cpu_set_t cpus;
    allowed_cpus(&cpus);
    sw_team_unite(&node, (uint8_t *)&cpus, sizeof cpus);
    const int own = SW_MAX(omp_get_num_procs(), 1), shared = SW_MAX(CPU_COUNT(&cpus), own),
              online = (int)sysconf(_SC_NPROCESSORS_ONLN);
    if (sw_environment_number("OMP_NUM_THREADS") <= 0) {
        omp_set_num_threads(SW_MAX(SW_MIN(own, shared / node.size), 1));
        if (getenv("OMPI_COMM_WORLD_SIZE") && !getenv("SLURM_JOB_ID") && shared < online)
            sw_note(log,
                    "the ranks are bound to %d of this node's %d CPUs. `mpirun --bind-to none` lets them use "
                    "all.",
                    shared, online);
    }
    warn_of_shared_cpus(team, own, log);
    const double threads = omp_get_max_threads();
    double on_node = 0, most = 0;
    sw_team_sum_and_most(&node, &threads, 1, &on_node, &most);
    return SW_MAX(SW_MIN((int)on_node, own), (int)threads);
}
