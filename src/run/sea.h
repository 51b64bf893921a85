/* Finds the sea before any work is planned, since only the sea needs memory for sums. */
#ifndef SW_RUN_SEA_H
#define SW_RUN_SEA_H

#include "run/setup.h"

/* Collective. Sets setup->sea from the sea temperature at the first instant, or leaves it NULL if that says
 * nothing. It guides the plan alone: a place that is sea later on gets its sums then. */
void sw_find_sea(sw_setup *setup, const sw_team *team, sw_arena *arena);

#endif
