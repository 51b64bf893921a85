/* A wind series' climate, through the same exact sums and statistics as a result's. */
#ifndef SW_STUDY_ASSESS_CLIMATE_H
#define SW_STUDY_ASSESS_CLIMATE_H

#include "stats/month_sums.h"
#include "study/assess/variables.h"

/* Where each record falls in the calendar. */
typedef struct {
    uint8_t *month, *hour; /* from 0 */
    size_t months;         /* of all the assessment's years */
    size_t *starts;        /* the first record of each of those, and then the count */
} sw_calendar_index;

sw_calendar_index sw_calendar_index_of(const sw_assessment *assessment, const sw_record_times *times,
                                       sw_arena *arena);

/* For each of the assessment's years, whether the wind covers nearly all of it. */
bool *sw_whole_years(const sw_assessment *assessment, const sw_wind_series *wind,
                     const sw_calendar_index *calendar, sw_arena *arena);

/* The climate of the campaign, or of the long term, as its months are added. */
typedef struct {
    bool campaign;
    const sw_power_curve *curve;
    sw_layout layout;
    sw_sums sums;
    double density;
} sw_climate_sums;

sw_climate_sums *sw_climate_begin(const sw_assessment *assessment, bool campaign, sw_arena *arena);
void sw_climate_add(sw_climate_sums *climate, const sw_month_records *records);
/* Sets the variables campaign_NAME or long_term_NAME. */
void sw_climate_keep(const sw_climate_sums *climate, int64_t step, sw_site_values values, sw_arena *arena);

#endif
