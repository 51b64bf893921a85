/* `fetch: coastline`: the ranks share the survey of the shore, and each keeps all of it. */
#ifndef SW_RUN_COASTLINE_H
#define SW_RUN_COASTLINE_H

#include "run/setup.h"

/* Collective. Gives a survey to the binding of each source that asks for one, and adds what it found to the
 * description. */
sw_status sw_coastline_survey(sw_setup *setup, const sw_team *team, sw_arena *arena, sw_log *log,
                              sw_error *error);

#endif
