/* A wind series' climate, through the same exact sums and statistics as a result's. */
#ifndef SW_STUDY_ASSESS_CLIMATE_H
#define SW_STUDY_ASSESS_CLIMATE_H

#include "study/assess/variables.h"

/* Where each record falls in the calendar. */
typedef struct {
    uint8_t *month, *hour; /* from 0 */
    size_t *year_starts;   /* the first record of each of the assessment's years, and then the count */
} sw_calendar_index;

sw_calendar_index sw_calendar_index_of(const sw_assessment *assessment, const sw_record_times *times,
                                       sw_arena *arena);

/* For each of the assessment's years, whether the wind covers nearly all of it. */
bool *sw_whole_years(const sw_assessment *assessment, const sw_wind_series *wind,
                     const sw_calendar_index *calendar, sw_arena *arena);

typedef struct {
    const sw_wind_series *wind;
    const float *density; /* never NaN */
    const sw_calendar_index *calendar;
    const bool *years; /* those that count, for the long term; NULL for the campaign, all of which does */
} sw_climate_records;

/* Sets the variables campaign_NAME or long_term_NAME. */
void sw_find_climate(const sw_assessment *assessment, const sw_climate_records *records,
                     sw_site_values values, sw_arena *arena);

#endif
