/* What a launcher (mpirun, srun and their like) tells its tasks through their environment. */
#ifndef SW_RUN_LAUNCHER_H
#define SW_RUN_LAUNCHER_H

#include "base/error.h"

#include <stdbool.h>

/* This task's number, or -1 without a launcher. */
long sw_launched_rank(void);

/* Whether a launcher started other tasks beside this one. */
bool sw_launched_several(void);

/* Refuses a rank and a number of ranks, as MPI gives them, that are not the launcher's. */
sw_status sw_launcher_check(int rank, int size, sw_error *error);

/* -1 if the variable is not set. */
long sw_environment_number(const char *name);

#endif
