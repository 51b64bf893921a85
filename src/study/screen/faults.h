/* Tests for the usual faults of a mast's sensors. They only point at records: the user decides. */
#ifndef SW_STUDY_SCREEN_FAULTS_H
#define SW_STUDY_SCREEN_FAULTS_H

#include "base/quantity.h"

#include <stddef.h>

typedef enum { SW_FAULT_NONE, SW_FAULT_STUCK, SW_FAULT_SPIKE, SW_FAULT_SHADOW, SW_FAULT_COUNT } sw_fault;

/* One sensor's values at a site's instants, in SI units; NaN where absent. */
typedef struct {
    sw_quantity quantity;
    size_t count;
    const int64_t *times;
    int64_t step, own_step; /* s between the instants; and between its own records, which may serve several */
    const float *values;
    uint8_t *faults; /* an sw_fault for each instant; a test leaves those that are set already */
} sw_screened;

/* Whether there are limits for the quantity. */
bool sw_is_screened(sw_quantity quantity);

/* `wind` is the strongest wind that any anemometer gives at each instant, which tells a calm from a seizure.
 */
void sw_find_stuck(const sw_screened *sensor, const float *wind);

void sw_find_spikes(const sw_screened *sensor);

typedef struct {
    double from, to, deepest; /* directions, clockwise */
    double deficit;           /* as a share of the speed, at the deepest; 0 if there is no shadow */
} sw_shadow;

/* Finds the directions in which an anemometer reads low against `others`, the strongest of those at its
 * height, and marks the records there at which another has a value. */
sw_shadow sw_find_shadow(const sw_screened *sensor, const float *others, const float *directions);

#endif
