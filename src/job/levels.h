/* Chooses among a source's levels. */
#ifndef SW_JOB_LEVELS_H
#define SW_JOB_LEVELS_H

#include "job/binding.h"

#define SW_SAME_HEIGHT 0.5 /* m: a measurement this near a height counts as made there */

/* Inputs whose `first` and `second` index the source's own channels; `first` is SW_ABSENT where there is
 * none.
 */
typedef struct {
    sw_input lower[SW_QUANTITY_COUNT], upper[SW_QUANTITY_COUNT];
    sw_input base_wind; /* as in sw_records */
} sw_levels;

/* The quantity at the level nearest `height` (the lowest if that is NaN) among those above `floor`. Wind
 * speed and direction may come from components. A channel of unknown height is taken only if there is no
 * other, and never with a floor. */
sw_input sw_level_nearest(const sw_source *source, sw_quantity quantity, double height, double floor);

/* The wind that is extrapolated, for the job's reference height. */
sw_input sw_reference_wind(const sw_source *source, double reference_height);

/* Every quantity, for a reference height and a recipe's `levels`. */
sw_levels sw_levels_of(const sw_source *source, double reference_height, const double levels[2]);

sw_inventory sw_levels_inventory(const sw_source *source, const sw_levels *levels);

#endif
