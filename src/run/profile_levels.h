/* The wind levels that only a site's measured profile reads. A fault in one must not stop the run. */
#ifndef SW_RUN_PROFILE_LEVELS_H
#define SW_RUN_PROFILE_LEVELS_H

#include "run/setup.h"

/* Collective, once the sources are bound. The ranks share a trial read of those levels, and a source with a
 * fault in them goes without, with a warning. */
sw_status sw_try_profile_levels(sw_setup *setup, const sw_team *team, sw_arena *arena, sw_log *log,
                                sw_error *error);

#endif
