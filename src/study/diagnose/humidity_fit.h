/* Barthelmie et al. (2010, eq. 18), refitted: in stable air, (10/L)/(10/L_T) = slope ln(10/L_T) + intercept.
 */
#ifndef SW_STUDY_DIAGNOSE_HUMIDITY_FIT_H
#define SW_STUDY_DIAGNOSE_HUMIDITY_FIT_H

#include "study/diagnose/diagnosis.h"

#define SW_ANHOLT_SLOPE 0.115
#define SW_ANHOLT_INTERCEPT 0.848

typedef struct {
    double count;
    double slope, intercept, explained; /* by least squares; NaN for dry air, or under ten records */
    double error, anholt_error;         /* root mean square, of this line and of the paper's */
} sw_humidity_fit;

/* A record's 10/L_T and ratio. False unless it is used, within the limits, and has 10/L > 0 and 10/L_T from
 * 0.001 up: nearer neutral the ratio has no bound. */
bool sw_humidity_point(const sw_diagnosis *diagnosis, size_t recipe, size_t record, double *dry,
                       double *ratio);
sw_humidity_fit sw_fit_humidity(const sw_diagnosis *diagnosis, size_t recipe);

#endif
