/* The least-squares problem behind a calibration: sums over the records in, the model's tables out. */
#ifndef SW_STUDY_CALIBRATE_LEAST_SQUARES_H
#define SW_STUDY_CALIBRATE_LEAST_SQUARES_H

#include "stats/calibration_model.h"

enum {
    SW_STABILITY_KNOTS = 13,
    SW_SPEED_KNOTS = 5,
    SW_CELLS = (SW_STABILITY_KNOTS - 1) * (SW_SPEED_KNOTS - 1)
};

/* A record lies in one cell of the table. Its terms are the base wind's share at each of the cell's four
 * corners, then mean(P) - P, the measured wind, and 1. */
enum { SW_TERM_DEPARTURE = 4, SW_TERM_MEASURED, SW_TERM_ONE, SW_TERMS };

/* Of one measured height. Sums over fewer terms are those where the rest are SW_TERM_ONE. */
typedef struct {
    double pairs;
    double products[SW_CELLS][SW_TERMS][SW_TERMS][SW_TERMS]; /* weighted by days, for rising terms alone */
} sw_fit_sums;

typedef struct {
    double stability, speed, base, departure, measured, days;
} sw_fit_pair;

/* A model with its axes of stability and speed, and the reference height. */
void sw_calibration_start(sw_calibration *model, const sw_recipe *base, double reference_height,
                          double window);

void sw_fit_sums_add(sw_fit_sums *sums, const sw_calibration *model, const sw_fit_pair *pair);
/* Leaves in `part` what `whole` holds without it. */
void sw_fit_sums_complement(sw_fit_sums *part, const sw_fit_sums *whole);

/* Gives a started model its heights and tables, from those of the rising `heights` that have `least_pairs`.
 * False if there is none, or no solution. */
bool sw_calibration_solve(sw_calibration *model, const double *heights, const sw_fit_sums *sums, size_t count,
                          size_t least_pairs);

#endif
