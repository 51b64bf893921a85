/* The layer of air over which `two_level` and `gradient` take their differences. */
#ifndef SW_JOB_THERMAL_LAYER_H
#define SW_JOB_THERMAL_LAYER_H

#include "job/levels.h"

/* The levels that the recipe reads. Those two methods may look below the reference, and `gradient` takes the
 * anemometers and thermometers that best share a layer. */
sw_levels sw_levels_for(const sw_source *source, double reference_height, const sw_recipe *recipe);

/* What the source offers to the recipe with any stability method. */
sw_inventory sw_inventory_for(const sw_source *source, double reference_height, const sw_recipe *recipe);

/* Warns where `gradient`'s two layers differ enough to bias 1/L, and refuses where they are far apart. */
sw_status sw_check_gradient_layer(const sw_source *source, const sw_levels *levels, sw_log *log,
                                  sw_error *error);

#endif
