/* What a reader must be told before any figure. */
#ifndef SW_PRESENT_OVERVIEW_H
#define SW_PRESENT_OVERVIEW_H

#include "result/result.h"

/* "2 sites, 4 recipes, 2020-01-01 to 2020-12-31". */
const char *sw_overview(sw_result *result);

bool sw_is_synthetic(const sw_dataset *file);

#endif
