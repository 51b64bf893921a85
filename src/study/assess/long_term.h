/* Fits a site's campaign to the reference, and extends it over the reference's whole record. */
#ifndef SW_STUDY_ASSESS_LONG_TERM_H
#define SW_STUDY_ASSESS_LONG_TERM_H

#include "study/assess/conditions.h"
#include "study/assess/reference.h"

enum { SW_FEWEST_PAIRS = 30 };

typedef struct sw_long_term sw_long_term;

/* Sets the fit's variables and the correction's part of the uncertainty. NULL for too few pairs. */
const sw_long_term *sw_correct_to_long_term(const sw_hub *hub, const sw_reference_wind *reference,
                                            const sw_long_term_settings *settings);

/* Fills `wind` for the reference's records from `first` on, keeping the campaign's own wind where it has one.
 * Returns how many corrected speeds were negative, and became 0. */
size_t sw_long_term_wind(const sw_long_term *fitted, size_t first, const sw_wind_series *wind);

#endif
