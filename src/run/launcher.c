#include "run/launcher.h"

#include "base/memory.h"

#include <stdlib.h>

/* The variables for a task's number and for the number of tasks. PMIx has none for the second. */
static const char *const launchers[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                           {"PMIX_RANK", NULL},
                                           {"PMI_RANK", "PMI_SIZE"},
                                           {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
                                           {"PALS_RANKID", NULL}};

long sw_environment_number(const char *name) {
    const char *text = name ? getenv(name) : NULL;
    return text ? strtol(text, NULL, 10) : -1;
}

/* SLURM_PROCID alone says nothing: it is set in every batch script. */
sw_launch sw_launch_of_task(void) {
    for (size_t i = 0; i < SW_LENGTH(launchers); i++)
        if (getenv(launchers[i][0]))
            return (sw_launch){sw_environment_number(launchers[i][0]),
                               sw_environment_number(launchers[i][1])};
    const long tasks = sw_environment_number("SLURM_STEP_NUM_TASKS");
    return tasks > 1 ? (sw_launch){sw_environment_number("SLURM_PROCID"), tasks} : (sw_launch){-1, -1};
}

static bool is_one_of_several(sw_launch launch) {
    return launch.rank > 0 || launch.size > 1;
}

bool sw_launched_several(void) {
    return is_one_of_several(sw_launch_of_task()) || sw_environment_number("SLURM_STEP_NUM_TASKS") > 1;
}

sw_status sw_launch_check(sw_launch launch, int ranks, sw_error *error) {
    if (ranks > 1 || !is_one_of_several(launch))
        return SW_OK;
    return SW_FAIL(
        error, SW_USAGE,
        "the launcher started several tasks, but MPI takes each for rank 0 of 1, so each would "
        "do the whole job. Use the launcher of the MPI library that this program was built with, or "
        "give srun that library's plug-in (--mpi=pmix).");
}
