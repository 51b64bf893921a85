/* The weather of a synthetic ERA5-shaped grid. */
#ifndef SW_SYNTH_GRID_MODEL_H
#define SW_SYNTH_GRID_MODEL_H

#include "synth/synth.h"

typedef enum {
    SW_U10,
    SW_V10,
    SW_U100,
    SW_V100,
    SW_T2M,
    SW_D2M,
    SW_SST,
    SW_SP,
    SW_FIELD_COUNT
} sw_synth_field;

/* Part of the grid, in the order time, row, column. */
typedef struct {
    size_t start[3], count[3];
} sw_grid_box;

/* Rows run from north to south. */
double sw_grid_latitude(const sw_synth *synth, size_t row);
double sw_grid_longitude(const sw_synth *synth, size_t column);

/* Fills each field for the box, in ERA5's units. The sea temperature is NaN on land. */
void sw_grid_fill(const sw_synth *synth, const sw_grid_box *box, float *const fields[SW_FIELD_COUNT]);

#endif
