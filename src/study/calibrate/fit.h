/* Fits a calibration to measured upper winds, and scores it on records that a fit has not seen. */
#ifndef SW_STUDY_CALIBRATE_FIT_H
#define SW_STUDY_CALIBRATE_FIT_H

#include "base/memory.h"
#include "stats/calibration_model.h"

#include <stdbool.h>

/* One site's records. The last three arrays are [height * count + record], with NaN where absent. */
typedef struct {
    size_t count;
    const int64_t *times;
    int64_t step;
    double reference_height;
    const int32_t *solved, *used;
    const float *reference_wind, *inverse_length;
    const float *predicted, *observed, *density;
} sw_training_site;

typedef struct {
    sw_recipe base;
    double window;           /* s */
    double reference_height; /* no site's is higher, and every height is above it */
    const double *heights;   /* rising */
    size_t height_count;
    const sw_training_site *sites;
    size_t site_count;
} sw_training;

enum { SW_LEAST_PAIRS = 100 /* for a height to be fitted or scored */, SW_TIME_FOLDS = 5 };

typedef enum {
    SW_SCORE_RMSE,
    SW_SCORE_BIAS,
    SW_SCORE_POWER_DENSITY, /* per cent above the measured */
    SW_SCORE_WEIBULL_K,     /* likewise */
    SW_SCORE_COUNT
} sw_score;

/* Of one site and height. The scores are NaN where they could not be had. */
typedef struct {
    size_t pairs;
    double observed_mean;
    double base[SW_SCORE_COUNT], calibrated[SW_SCORE_COUNT];
} sw_skill;

/* Whether this record of this height can be fitted and scored. */
bool sw_training_has_pair(const sw_training_site *site, size_t height, size_t record);

/* Fits `model` to all the records. skill[site * height_count + height] comes from other fits, each without
 * one site, or for a single site without one of SW_TIME_FOLDS spans of time. False if no height has enough
 * pairs. */
bool sw_calibration_fit(const sw_training *training, sw_calibration *model, sw_skill *skill);

#endif
