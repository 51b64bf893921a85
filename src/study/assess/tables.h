/* An assessment's tables, for `summary` and the report. */
#ifndef SW_STUDY_ASSESS_TABLES_H
#define SW_STUDY_ASSESS_TABLES_H

#include "present/tables/catalogue.h"

extern const sw_table_catalogue sw_assessment_tables;

/* The name of the site's shape, or "". */
const char *sw_chosen_shape(sw_result *result, sw_focus focus);
/* Where one part of the uncertainty comes from. */
const char *sw_uncertainty_origin(sw_result *result, sw_focus focus, size_t part);

#endif
