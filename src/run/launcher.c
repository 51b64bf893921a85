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
static long launched(size_t column) {
    for (size_t i = 0; i < SW_LENGTH(launchers); i++)
        if (getenv(launchers[i][0]))
            return sw_environment_number(launchers[i][column]);
    const long tasks = sw_environment_number("SLURM_STEP_NUM_TASKS");
    return tasks <= 1 ? -1 : column ? tasks : sw_environment_number("SLURM_PROCID");
}

long sw_launched_rank(void) {
    return launched(0);
}

bool sw_launched_several(void) {
    return launched(0) > 0 || launched(1) > 1 || sw_environment_number("SLURM_STEP_NUM_TASKS") > 1;
}

sw_status sw_launcher_check(int rank, int size, sw_error *error) {
    if (size > 1 || (launched(0) <= 0 && launched(1) <= 1))
        return SW_OK;
    return SW_FAIL(
        error, SW_USAGE,
        "the launcher started several tasks, but MPI takes task %ld for rank %d of %d, so each would "
        "do the whole job. Use the launcher of the MPI library that this program was built with, or "
        "give srun that library's plug-in (--mpi=pmix).",
        launched(0), rank, size);
}
