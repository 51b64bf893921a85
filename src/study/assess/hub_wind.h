/* The best wind at a height, record by record, from the levels that were measured. */
#ifndef SW_STUDY_ASSESS_HUB_WIND_H
#define SW_STUDY_ASSESS_HUB_WIND_H

#include "study/assess/records.h"

enum { SW_MAX_SHAPES = 32, SW_SHEAR_WEIGHTS = 3, SW_USUAL_WEIGHT = 1 };
extern const double sw_shear_weights[SW_SHEAR_WEIGHTS];

/* How the wind is carried from a level: along a shape, which is bent towards the shear measured below that
 * level. A weight of 0 leaves the shape as it is, and 1 matches the measured shear. */
typedef struct {
    size_t shape, weight; /* an index into sw_shear_weights */
} sw_extrapolation;

/* The top level, predicted from lower ones. Scores are NaN where there are none. */
typedef struct {
    sw_extrapolation chosen;
    double top, from; /* m */
    size_t count;
    double rmse[SW_MAX_SHAPES][SW_SHEAR_WEIGHTS]; /* m/s */
    double bias[SW_MAX_SHAPES][SW_SHEAR_WEIGHTS]; /* as a share of the measured mean */
} sw_holdout;

/* Chooses among the first `eligible` shapes. With nothing to hold out, it takes the first that the site has.
 */
void sw_hold_out(const sw_site_records *records, size_t eligible, sw_holdout *holdout);

/* Sets the speeds and origins. `height` is one of the records' rows. */
void sw_speeds_at(const sw_site_records *records, sw_extrapolation how, double height, sw_wind_series *wind);
void sw_directions_at(const sw_site_records *records, double height, sw_wind_series *wind);

/* One standard deviation of the mean wind at a height, as a share of it, for not having been measured there.
 */
double sw_vertical_uncertainty(const sw_site_records *records, const sw_holdout *holdout, double height);

#endif
