/* A long record's annual maxima, and the wind that they give for a return period. */
#ifndef SW_STUDY_ASSESS_EXTREMES_H
#define SW_STUDY_ASSESS_EXTREMES_H

#include "study/assess/variables.h"

typedef struct {
    float highest;
    size_t count; /* of the records that have a speed */
} sw_peak;

sw_peak sw_peak_of(const float *speeds, size_t count);

/* `peaks` has one for each month of the assessment's years. */
void sw_find_extremes(const sw_assessment *assessment, const sw_record_times *times, const sw_peak *peaks,
                      sw_site_values values, sw_arena *arena);

#endif
