/* The cautions that follow from an assessment's values. */
#ifndef SW_STUDY_ASSESS_CHECKS_H
#define SW_STUDY_ASSESS_CHECKS_H

#include "base/log.h"
#include "result/result.h"

/* Fails where no site has a wind, or none could be matched with the reference. */
sw_status sw_check_assessment(sw_result *result, bool extremes_asked, sw_log *log, sw_error *error);

/* In hours. Of two lags that fit equally well, the one nearer that in use. */
double sw_best_lag(sw_result *result, sw_focus focus, double *correlation);

#endif
