/* Fits a site's campaign to the reference, and extends it over the reference's whole record. */
#ifndef SW_STUDY_ASSESS_LONG_TERM_H
#define SW_STUDY_ASSESS_LONG_TERM_H

#include "study/assess/conditions.h"
#include "study/assess/reference.h"

enum { SW_FEWEST_PAIRS = 30 };

/* Sets the fit's variables and the correction's part of the uncertainty. `series` is on the reference's
 * times, and keeps the campaign's own wind where it has one. False, with no series, for too few pairs. */
bool sw_correct_to_long_term(const sw_hub *hub, const sw_reference_wind *reference,
                             const sw_long_term_settings *settings, sw_wind_series *series);

#endif
