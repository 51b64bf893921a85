/* Binds every level of the wind: for a recipe's anchor, and for the measured profile. Private to this layer.
 */
#ifndef SW_JOB_WIND_LEVELS_H
#define SW_JOB_WIND_LEVELS_H

#include "job/binder.h"

/* The winds aloft are never required: where they are missing, the reference takes over. */
sw_status sw_bind_anchor(const sw_binder *work, sw_bound_recipe *bound, sw_error *error);

/* Called last, so that its channels follow those that the recipes and the scores read. */
void sw_bind_profile(const sw_binder *work);

#endif
