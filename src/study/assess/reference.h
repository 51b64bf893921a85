/* One place of the long-term reference, carried to each hub. Sites that share the place share this. */
#ifndef SW_STUDY_ASSESS_REFERENCE_H
#define SW_STUDY_ASSESS_REFERENCE_H

#include "study/assess/climate.h"
#include "study/assess/load.h"

/* The directions that share a degree and a sector, and so a correction. */
typedef struct {
    int32_t degree, sector;
} sw_compass_arc;

typedef struct {
    double height; /* the hub's, or its own where it has one level and no stability to carry that by */
    sw_wind_series wind;
    const int32_t *sector;
    const sw_compass_arc *arcs;
    size_t arc_count;
    const uint16_t *arc;  /* of each record */
    const float *density; /* NULL without a thermometer */
    bool has_every_density;
    const bool *years; /* that count: the whole ones, or all if none is */
    size_t whole_years;
    const sw_reference_bin *bins; /* of those years */
    size_t bin_count;
    double trend, trend_error; /* of the whole years' means, in ten years, over their mean */
} sw_reference_wind;

typedef struct {
    const sw_calendar_index *calendar;
    const float *inverse_length;
    sw_reference_wind *hubs;
} sw_reference;

sw_reference sw_reference_at(const sw_assessment *assessment, size_t place, sw_place_channels channels,
                             const sw_calendar_index *calendar, sw_arena *arena);

/* Each record's sector, or `sectors` where it has no direction. */
int32_t *sw_sectors_of(const sw_wind_series *wind, size_t sectors, sw_arena *arena);

#endif
