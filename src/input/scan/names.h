/* What a variable or a column of text is, from its names. A new kind of source is new rows in names.c. */
#ifndef SW_INPUT_SCAN_NAMES_H
#define SW_INPUT_SCAN_NAMES_H

#include "base/quantity.h"

typedef enum {
    SW_NAME_REVERSED = 1 << 0,      /* a direction "to" for "from" or the other way, or a downward flux */
    SW_NAME_GRID_RELATIVE = 1 << 1, /* a component along the grid's axis */
    SW_NAME_ACCUMULATED = 1 << 2,   /* summed over an hour, if its units say so */
    SW_NAME_MIXING_RATIO = 1 << 3,
    SW_NAME_SECOND_BEST = 1 << 4, /* a stand-in, such as the skin's temperature for the sea's */
    SW_NAME_THIRD_BEST = 1 << 5,
    SW_NAME_WEAK = 1 << 6,      /* also a name for other things: it counts only if the units fit */
    SW_NAME_OVERRULES = 1 << 7, /* the name is right where the standard_name is wrong */
    SW_NAME_CAPITALS = 1 << 8,  /* it counts only in capitals */
    SW_NAME_SKIN = 1 << 9       /* the temperature of the surface itself, not of the water under it */
} sw_name_trait;

typedef struct {
    sw_quantity quantity; /* SW_QUANTITY_COUNT if the variable is not recognised */
    unsigned traits;
    double height; /* from the name, or NaN */
    unsigned rank; /* among variables for one quantity and height, the lowest is preferred */
} sw_meaning;

/* Any text but the name may be "". */
sw_meaning sw_name_meaning(const char *name, const char *standard_name, const char *units,
                           const char *cell_methods);

/* The wind's other component; SW_QUANTITY_COUNT if this is not one. */
static inline sw_quantity sw_other_component(sw_quantity quantity) {
    switch (quantity) {
    case SW_EASTWARD_WIND: return SW_NORTHWARD_WIND;
    case SW_NORTHWARD_WIND: return SW_EASTWARD_WIND;
    case SW_NEUTRAL_EASTWARD_WIND: return SW_NEUTRAL_NORTHWARD_WIND;
    case SW_NEUTRAL_NORTHWARD_WIND: return SW_NEUTRAL_EASTWARD_WIND;
    default: return SW_QUANTITY_COUNT;
    }
}

static inline bool sw_is_eastward(sw_quantity quantity) {
    return quantity == SW_EASTWARD_WIND || quantity == SW_NEUTRAL_EASTWARD_WIND;
}

static inline bool sw_is_speed(sw_quantity quantity) {
    return quantity == SW_WIND_SPEED || quantity == SW_NEUTRAL_WIND_SPEED;
}

/* What says where a value is. */
typedef enum {
    SW_LABEL_LATITUDE,
    SW_LABEL_LONGITUDE,
    SW_LABEL_STATION,
    SW_LABEL_X,
    SW_LABEL_Y,
    SW_LABEL_NONE
} sw_label;

sw_label sw_name_label(const char *name, const char *standard_name);

typedef enum { SW_NOT_A_MASK, SW_MASK_LAND_IS_ONE, SW_MASK_SEA_IS_ONE, SW_MASK_SEA_IS_TWO } sw_mask_kind;

sw_mask_kind sw_name_mask(const char *name, const char *standard_name);

#endif
