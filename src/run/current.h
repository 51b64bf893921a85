/* Wind over a moving surface. The solve takes the wind relative to the water, and the current is added back
 * aloft. */
#ifndef SW_RUN_CURRENT_H
#define SW_RUN_CURRENT_H

#include "base/vector.h"

#include <stdbool.h>

/* The current in the frame of the wind, which is taken not to turn with height. */
typedef struct {
    _Alignas(64) float along[SW_BLOCK];
    float across[SW_BLOCK];
} sw_current;

/* `first` and `second` are the current's speed and direction if `polar`, else its eastward and northward
 * parts. */
void sw_current_resolve(const float *wind_direction, const float *first, const float *second, bool polar,
                        sw_current *current);
void sw_current_subtract(const sw_current *current, const float *speed, float *relative);
/* Turns the relative `winds` at some height into winds over the ground. */
void sw_current_restore(const sw_current *current, const float *reference_speed,
                        const float *reference_relative, float *winds);

#endif
