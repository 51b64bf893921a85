/* The variables of an assessment, and where each lies among one site's values. */
#ifndef SW_STUDY_ASSESS_VARIABLES_H
#define SW_STUDY_ASSESS_VARIABLES_H

#include "study/assess/sources.h"

typedef enum {
    SW_ON_NOTHING,
    SW_ON_SECTOR,
    SW_ON_MONTH,
    SW_ON_HOUR,
    SW_ON_SEASON,
    SW_ON_YEAR,
    SW_ON_SPEED_BIN,
    SW_ON_SPEED,
    SW_ON_SENSOR,
    SW_ON_INTERVAL,
    SW_ON_LEVEL,
    SW_ON_SHAPE,
    SW_ON_SHEAR_WEIGHT,
    SW_ON_LAG,
    SW_ON_METHOD,
    SW_ON_SAMPLE,
    SW_ON_PART,
    SW_ASSESSMENT_AXES
} sw_assessment_axis;

enum {
    SW_HOURS = 24,
    SW_SEASONS = 4,
    SW_SPEEDS = 41, /* bins of 1 m/s, centred on 0 to 40 */
    SW_INTERVALS = 120,
    SW_LONGEST_LAG = 12, /* hours */
    SW_SAMPLES = 600
};

typedef enum {
    SW_PART_MEASUREMENT,
    SW_PART_VERTICAL,
    SW_PART_CORRECTION,
    SW_PART_PAST,
    SW_PART_FUTURE,
    SW_UNCERTAINTY_PARTS
} sw_uncertainty_part;

typedef enum {
    SW_PER_HEIGHT = 1,
    SW_WHOLE_NUMBER = 2,
    SW_IS_INSTANT = 4,
    /* It is left out unless the assessment has this. */
    SW_IF_LONG_TERM = 8,
    SW_IF_POWER_CURVE = 16,
    SW_IF_RATED_POWER = 32,
    SW_IF_TURBULENCE = 64,
    SW_IF_ROTOR = 128,
    SW_IF_EXTREMES = 256
} sw_variable_trait;

/* On (height, its axes, site). */
typedef struct {
    const char *name, *long_name, *units;
    unsigned traits;
    sw_assessment_axis axes[2];
} sw_assessment_variable;

typedef struct {
    sw_assessment_variable facts;
    bool kept;            /* in the file. The others have their room too, so that no analysis need ask */
    size_t items, offset; /* its values for one height, and where the first lies */
} sw_placed_variable;

typedef struct {
    size_t lengths[SW_ASSESSMENT_AXES], heights;
    sw_placed_variable *variables;
    sw_placed_variable *by_name; /* the same, sorted */
    size_t variable_count, value_count;
} sw_value_layout;

sw_value_layout sw_value_layout_of(const sw_assessment *assessment, sw_arena *arena);

/* NULL if there is none. */
const sw_placed_variable *sw_variable_named(const sw_value_layout *layout, const char *name);

/* One site's values at one height. They start as NaN. */
typedef struct {
    const sw_value_layout *layout;
    double *at;
    size_t height;
} sw_site_values;

/* The variable must be in the table. */
double *sw_values_named(sw_site_values values, const char *name) SW_NEVER_NULL;

static inline void sw_set_value(sw_site_values values, const char *name, double value) {
    *sw_values_named(values, name) = value;
}

#endif
