/* What a launcher (mpirun, srun and their like) tells its tasks through their environment. */
#ifndef SW_RUN_LAUNCHER_H
#define SW_RUN_LAUNCHER_H

#include "base/error.h"

#include <stdbool.h>

typedef struct {
    long rank, size; /* -1 without a launcher; some give no size */
} sw_launch;

/* Call it before MPI starts, which sets such variables itself. */
sw_launch sw_launch_of_task(void);

/* Whether this task is one of several. */
bool sw_launched_several(void);

/* Refuses a lone rank, as MPI sees it, that the launcher started as one of several. */
sw_status sw_launch_check(sw_launch launch, int ranks, sw_error *error);

/* -1 if the variable is not set. */
long sw_environment_number(const char *name);

#endif
