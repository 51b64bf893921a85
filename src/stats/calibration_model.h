/* What a calibration holds. With P the base recipe's wind and mean(P) its mean over a time window,
 *
 *     corrected = P + fade * (correction(height, 10/L, speed) * P + smoothing(height) * (mean(P) - P)).
 *
 * Both tables are linear between their knots (in the logarithm of height) and level beyond them. */
#ifndef SW_STATS_CALIBRATION_MODEL_H
#define SW_STATS_CALIBRATION_MODEL_H

#include "physics/recipe.h"
#include "stats/calibration.h"

enum {
    SW_MAX_HEIGHT_KNOTS = 24,
    SW_MAX_STABILITY_KNOTS = 16,
    SW_MAX_SPEED_KNOTS = 8,
    SW_MAX_WINDOW = 6 * 3600 /* s */
};

/* No stored value lies outside these, so that a corrected wind stays finite and of the base's order. */
#define SW_LEAST_CORRECTION (-0.9)
#define SW_MOST_CORRECTION 3.0
#define SW_MOST_SMOOTHING 1.5

/* Each axis has at least two rising knots. The first height is the fit's reference height, where both tables
 * are zero. Speed is the wind at that height. */
struct sw_calibration {
    sw_recipe base;
    size_t height_count, stability_count, speed_count;
    double heights[SW_MAX_HEIGHT_KNOTS], stabilities[SW_MAX_STABILITY_KNOTS], speeds[SW_MAX_SPEED_KNOTS];
    double correction[SW_MAX_HEIGHT_KNOTS][SW_MAX_STABILITY_KNOTS][SW_MAX_SPEED_KNOTS];
    double smoothing[SW_MAX_HEIGHT_KNOTS];
    double stability_range[2], speed_range[2]; /* fitted */
    double window;                             /* whole seconds across the triangle's base; 0 for none */
};

/* A value's place on an axis: `share` of the way from knot `index` to the next. */
typedef struct {
    size_t index;
    double share;
} sw_knot_place;

sw_knot_place sw_place_among(const double *knots, size_t count, double value);
sw_knot_place sw_place_of_height(const sw_calibration *calibration, double height);

/* Turns a wind at `reference_height` into the speed axis's, by the neutral law over the sea. */
double sw_calibration_speed_scale(const sw_calibration *calibration, double reference_height);

/* mean(P) - P for each of the block's records: 0 without a window, a neighbour or a solution. */
void sw_calibration_departures(const sw_calibration *calibration, const sw_calibration_block *block,
                               const float *winds, float *departures);

#endif
