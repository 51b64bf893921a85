/* The least-squares problem behind a calibration: sums over the records in, the model's tables out. */
#ifndef SW_STATS_CALIBRATION_SOLVE_H
#define SW_STATS_CALIBRATION_SOLVE_H

#include "stats/calibration_model.h"

enum {
    SW_STABILITY_KNOTS = 13,
    SW_SPEED_KNOTS = 5,
    /* What one height's unknowns multiply: the base wind's share at each knot, then mean(P) - P. */
    SW_TERM_DEPARTURE = SW_STABILITY_KNOTS * SW_SPEED_KNOTS,
    SW_UNKNOWNS,
    SW_TERM_BASE = SW_UNKNOWNS, /* P */
    SW_TERM_SHORTFALL,          /* measured minus P */
    SW_TERM_ONE,
    SW_TERMS
};

/* Of one measured height. */
typedef struct {
    double pairs;
    double products[SW_TERMS][SW_TERMS]; /* each record's weighted by its length in days */
} sw_fit_sums;

typedef struct {
    double stability, speed, base, departure, measured, days;
} sw_fit_pair;

/* A model with its axes of stability and speed, and the reference height. */
void sw_calibration_start(sw_calibration *model, const sw_recipe *base, double reference_height,
                          double window);

void sw_fit_sums_add(sw_fit_sums *sums, const sw_calibration *model, const sw_fit_pair *pair);

/* Gives a started model its heights and tables, from those of the rising `heights` that have `least_pairs`.
 * False if there is none, or no solution. */
bool sw_calibration_solve(sw_calibration *model, const double *heights, const sw_fit_sums *sums, size_t count,
                          size_t least_pairs);

#endif
