/* One site's whole campaign in memory: what was measured at each level, and the profiles that the physics
 * gives. Each array has a value for every record, NaN where there is none, and room for a whole last block
 * wherever that begins. */
#ifndef SW_STUDY_ASSESS_RECORDS_H
#define SW_STUDY_ASSESS_RECORDS_H

#include "base/calendar.h"
#include "base/memory.h"
#include "stats/directions.h"

#include <math.h>

typedef struct {
    sw_calendar calendar;
    const int64_t *at;
    size_t count;
    int64_t step;
} sw_record_times;

typedef struct {
    double height;
    const float *values;
    size_t present; /* never 0 */
} sw_measured_level;

typedef struct {
    const sw_measured_level *at; /* rising */
    size_t count;
} sw_measured_levels;

/* A profile's shape: only the ratios of its winds matter. */
typedef struct {
    const float *const *winds; /* [row][record]; NULL for a shape that never varies */
    const float
        *fixed; /* [row]: stands in where a record has no `winds`. NULL if the site has no such shape */
} sw_wind_shape;

typedef struct {
    sw_record_times times;
    sw_measured_levels speeds, vanes, deviations;
    const double *heights; /* the rows: every level, hub and blade tip, rising */
    size_t height_count;
    const sw_wind_shape *shapes;
    size_t shape_count;
    const float *inverse_length;
    const float *const *densities; /* [row][record], at the hubs; NULL without a thermometer */
} sw_site_records;

typedef enum { SW_MEASURED, SW_EXTRAPOLATED, SW_FROM_REFERENCE, SW_ORIGINS } sw_origin;

/* The wind at one height. */
typedef struct {
    sw_record_times times;
    float *speed, *direction;
    uint8_t *origin; /* an sw_origin, where there is a speed */
} sw_wind_series;

static inline bool sw_is_known(float value) {
    return !isnan(value);
}

size_t sw_count_known(const float *values, size_t count);

static inline size_t sw_whole_blocks(size_t count) {
    return (count + SW_BLOCK - 1) / SW_BLOCK * SW_BLOCK;
}

/* The records' values are not set. */
float *sw_record_array(size_t count, sw_arena *arena) SW_NEVER_NULL;

static inline sw_wind_series sw_wind_series_new(sw_record_times times, sw_arena *arena) {
    return (sw_wind_series){times, sw_record_array(times.count, arena), sw_record_array(times.count, arena),
                            SW_RESERVE(arena, uint8_t, times.count)};
}

/* Shares the arrays. */
static inline sw_wind_series sw_wind_part(const sw_wind_series *wind, size_t first, size_t count) {
    return (sw_wind_series){{wind->times.calendar, wind->times.at + first, count, wind->times.step},
                            wind->speed + first,
                            wind->direction + first,
                            wind->origin + first};
}

/* The height must be one of the rows. */
static inline size_t sw_row_of(const double *heights, double height) {
    size_t row = 0;
    while (heights[row] != height)
        row++;
    return row;
}

/* m/s. Lighter winds say little about direction, shear or turbulence, and drive no turbine. */
#define SW_LIGHT_WIND 3.0f

#endif
