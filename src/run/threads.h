/* How many threads a rank runs. */
#ifndef SW_RUN_THREADS_H
#define SW_RUN_THREADS_H

#include "run/team.h"

/* Collective. Shares a node's cores among its ranks, unless OMP_NUM_THREADS is set, and warns of threads that
 * share a CPU. Returns the threads that this rank may use while the others wait: it borrows those of its
 * node's ranks, as far as it may run on their CPUs. */
int sw_team_choose_threads(const sw_team *team, sw_log *log);

#endif
