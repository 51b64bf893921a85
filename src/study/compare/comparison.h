/* A land mast against a sea mast, conditionally sampled (Pryor and Barthelmie 1998). */
#ifndef SW_STUDY_COMPARE_COMPARISON_H
#define SW_STUDY_COMPARE_COMPARISON_H

#include "base/memory.h"
#include "physics/coastal.h"

#include <stdint.h>

enum { SW_PERCENTILES = 99 /* 1 to 99 */, SW_PERIODS = 3 /* all, day, night */ };

/* Samples times heights: each holds 2.4 kB of percentiles. */
enum { SW_MAX_COMPARED = 200000 };

/* Clockwise from `low` up to `high`, through north if need be. Both lie in [0, 360]. */
typedef struct {
    double low, high;
} sw_arc;

bool sw_arc_holds(sw_arc arc, double direction);

/* One instant that both masts recorded. */
typedef struct {
    size_t land, sea;     /* its place in each mast's arrays */
    float direction;      /* NaN where unknown */
    uint8_t shared_class; /* from 1; 0 where the masts differ or one is calm */
    bool night;
    sw_internal_layer layer; /* its height is NaN where unknown */
} sw_match;

typedef struct {
    const sw_match *matches;
    size_t match_count;
    const sw_arc *sectors;
    size_t sector_count, class_count;
    const double *heights;
    size_t height_count;
    const float *const *land_winds, *const *sea_winds; /* [height][record]; NaN where absent */
    double land_z0, latitude;
} sw_mast_pair;

typedef enum {
    SW_SAMPLE_RECORDS,
    SW_SAMPLE_LAYERS,
    SW_SAMPLE_RUNAWAYS,
    SW_SAMPLE_LAYER_HEIGHT,
    SW_SAMPLE_VALUE_COUNT
} sw_sample_value;

typedef enum {
    SW_LEVEL_PAIRS,
    SW_LEVEL_LAND_MEAN,
    SW_LEVEL_SEA_MEAN,
    SW_LEVEL_EQUILIBRIUM_MEAN,
    SW_LEVEL_KS_STATISTIC,
    SW_LEVEL_KS_P,
    SW_LEVEL_WILCOXON_STATISTIC,
    SW_LEVEL_WILCOXON_P,
    SW_LEVEL_SEA_FASTER,
    SW_LEVEL_INSIDE_LAYER,
    SW_LEVEL_VALUE_COUNT
} sw_level_value;

typedef enum { SW_WIND_LAND, SW_WIND_SEA, SW_WIND_EQUILIBRIUM, SW_WIND_COUNT } sw_compared_wind;

/* A sample is (sector * classes + class) * SW_PERIODS + period, and index 0 of each takes all records. Values
 * are NaN where there are none. */
typedef struct {
    size_t sectors, classes, height_count; /* the first two count "all" */
    const double *heights;
    double *samples[SW_SAMPLE_VALUE_COUNT]; /* [sample] */
    double *levels[SW_LEVEL_VALUE_COUNT];   /* [sample][height] */
    double *percentiles[SW_WIND_COUNT];     /* [sample][percentile][height] */
} sw_comparison;

/* The result lives in `arena`. */
sw_comparison sw_compare_masts(const sw_mast_pair *masts, sw_arena *arena);

#endif
