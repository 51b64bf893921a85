/* What follows from a long record: its year-to-year variability, the uncertainty and the yield. */
#ifndef SW_STUDY_ASSESS_YIELD_H
#define SW_STUDY_ASSESS_YIELD_H

#include "study/assess/variables.h"

enum { SW_USUAL_LIFETIME = 30, SW_FEWEST_VARIABILITY_YEARS = 5 };
#define SW_ASSUMED_VARIABILITY                                                                               \
    0.06 /* the industry's customary figure, for a record too short to show its own */

/* From the long_term_ variables, whole_year_count, and the vertical and correction parts of the uncertainty.
 */
void sw_find_yield(const sw_job *job, sw_site_values values);

#endif
