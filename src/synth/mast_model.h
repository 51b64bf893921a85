/* One record of a synthetic mast at sea, or of its partner on the coast. */
#ifndef SW_SYNTH_MAST_MODEL_H
#define SW_SYNTH_MAST_MODEL_H

#include "base/quantity.h"
#include "synth/synth.h"

enum { SW_MAST_LEVELS = 5 };
extern const double sw_mast_heights[SW_MAST_LEVELS];

/* In the units of base/quantity.h, and NaN in a gap. A quantity with no height is at level 0. */
typedef struct {
    float at[SW_QUANTITY_COUNT][SW_MAST_LEVELS];
} sw_mast_record;

void sw_mast_record_at(const sw_synth *synth, int64_t instant, sw_mast_record *record);

#endif
