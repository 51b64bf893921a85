/* What a reader must be told before any figure. */
#ifndef SW_PRESENT_OVERVIEW_H
#define SW_PRESENT_OVERVIEW_H

#include "result/result.h"

/* "2 sites, 4 recipes, 2020-01-01 to 2020-12-31". */
const char *sw_overview(sw_result *result);

/* "55.1234 N, 3.5000 W", with degree signs; "" if it is unknown. */
const char *sw_position_of(sw_result *result, size_t place);
/* The position, and then the overview; or for one site of several, its own dates. */
const char *sw_overview_at(sw_result *result, size_t place);

bool sw_is_synthetic(const sw_dataset *file);

#endif
