#include "job/thermal_layer.h"

#include <math.h>

enum { MOST_THERMOMETERS = 8 }; /* that are tried, nearest the reference first */

/* Of the heights at which the two gradients hold. Near the surface a gradient goes as 1/z, so Ri is off by
 * this. */
#define NOTABLE_RATIO 1.1
#define GREATEST_RATIO 1.5
#define LOWEST_SENSOR 0.01 /* m */

static const sw_input no_input = {SW_INPUT_CHANNEL, SW_ABSENT, SW_ABSENT, NAN};

typedef struct {
    double bottom, top;  /* of the thermometers */
    sw_input difference; /* the sensor that gives their difference, if it is one */
    sw_input base_wind, top_wind;
    double cost;
} thermal_layer;

static sw_input highest_below(const sw_source *source, sw_quantity quantity, double ceiling) {
    sw_input found = no_input, next = sw_level_nearest(source, quantity, NAN, 0);
    for (; next.height < ceiling - SW_SAME_HEIGHT;
         next = sw_level_nearest(source, quantity, NAN, next.height))
        found = next;
    return found;
}

/* With no thermometer above the one nearest the reference, that one is the upper. */
static sw_levels two_levels(const sw_source *source, double reference_height, const double asked[2]) {
    const sw_levels usual = sw_levels_of(source, reference_height, asked);
    const double nearest = usual.lower[SW_AIR_TEMPERATURE].height, top = asked[1] > 0 ? asked[1] : nearest;
    const bool has_pair =
        asked[1] > 0 ? nearest < top - SW_SAME_HEIGHT : usual.upper[SW_AIR_TEMPERATURE].first != SW_ABSENT;
    if (has_pair || asked[0] > 0 || usual.lower[SW_TEMPERATURE_DIFFERENCE].first != SW_ABSENT)
        return usual;
    const sw_input below = highest_below(source, SW_AIR_TEMPERATURE, top);
    return below.first == SW_ABSENT
               ? usual
               : sw_levels_of(source, reference_height, (const double[]){below.height, top});
}

static double log_distance(double a, double b) {
    return fabs(log(fmax(a, LOWEST_SENSOR) / fmax(b, LOWEST_SENSOR)));
}

/* What counts is that the sensors stand together, to within a tenth of their heights; then that the layer is
 * near the reference. Among equals: above it rather than below, a differential sensor, and the thinner layer.
 */
static void consider(const sw_source *source, double reference, const double asked[2], thermal_layer layer,
                     thermal_layer *best) {
    if (!(layer.top > layer.bottom) || (asked[0] > 0 && fabs(layer.bottom - asked[0]) > SW_SAME_HEIGHT) ||
        (asked[1] > 0 && fabs(layer.top - asked[1]) > SW_SAME_HEIGHT))
        return;
    const sw_input nearest = sw_level_nearest(source, SW_WIND_SPEED, layer.bottom, 0);
    const sw_input bases[] = {nearest, highest_below(source, SW_WIND_SPEED, nearest.height)};
    for (size_t i = 0; i < SW_LENGTH(bases) && bases[i].first != SW_ABSENT; i++) {
        layer.base_wind = bases[i];
        layer.top_wind = sw_level_nearest(source, SW_WIND_SPEED, layer.top, bases[i].height + SW_SAME_HEIGHT);
        if (layer.top_wind.first == SW_ABSENT)
            continue;
        const double base = layer.base_wind.height, top = layer.top_wind.height;
        const double apart = log_distance(base, layer.bottom) + log_distance(top, layer.top);
        layer.cost = 100 * fmax(apart - 0.2, 0) +
                     fmin(log_distance(base, reference), log_distance(top, reference)) +
                     (top <= reference ? 0.02 : 0) + (layer.difference.first == SW_ABSENT ? 0.01 : 0) +
                     0.001 * log_distance(base, top);
        if (layer.cost < best->cost)
            *best = layer;
    }
}

/* Their heights, and how many there are. */
static size_t nearest_thermometers(const sw_source *source, double reference,
                                   double heights[MOST_THERMOMETERS]) {
    size_t count = 0;
    for (size_t i = 0; i < source->channel_count; i++) {
        double height = source->channels[i].height;
        if (source->channels[i].quantity != SW_AIR_TEMPERATURE || isnan(height))
            continue;
        for (size_t k = 0; k < count; k++) {
            const double kept = heights[k];
            if (log_distance(height, reference) < log_distance(kept, reference)) {
                heights[k] = height;
                height = kept;
            }
        }
        if (count < MOST_THERMOMETERS)
            heights[count++] = height;
    }
    return count;
}

static double bottom_of(const sw_source *source, const sw_levels *levels, sw_input difference) {
    const double own = difference.first == SW_ABSENT ? NAN : source->channels[difference.first].lower_height;
    return isnan(own) ? levels->lower[SW_AIR_TEMPERATURE].height : own;
}

static sw_levels gradient_levels(const sw_source *source, double reference_height, const double asked[2]) {
    sw_levels levels = sw_levels_of(source, reference_height, asked);
    const double reference = levels.lower[SW_WIND_SPEED].height;
    thermal_layer best = {.cost = INFINITY};
    for (size_t i = 0; i < source->channel_count; i++) {
        const sw_input difference = {SW_INPUT_CHANNEL, (int)i, SW_ABSENT, source->channels[i].height};
        if (source->channels[i].quantity == SW_TEMPERATURE_DIFFERENCE)
            consider(source, reference, asked,
                     (thermal_layer){.bottom = bottom_of(source, &levels, difference),
                                     .top = difference.height,
                                     .difference = difference},
                     &best);
    }
    double heights[MOST_THERMOMETERS];
    const size_t count = nearest_thermometers(source, asked[0] > 0 ? asked[0] : reference, heights);
    for (size_t pair = 0; pair < count * count; pair++)
        consider(source, reference, asked,
                 (thermal_layer){
                     .bottom = heights[pair / count], .top = heights[pair % count], .difference = no_input},
                 &best);
    if (isinf(best.cost))
        return levels;
    levels = sw_levels_of(source, reference_height, (const double[]){best.bottom, best.top});
    levels.lower[SW_TEMPERATURE_DIFFERENCE] = best.difference;
    levels.upper[SW_WIND_SPEED] = best.top_wind;
    levels.base_wind = best.base_wind.height == reference ? no_input : best.base_wind;
    return levels;
}

sw_levels sw_levels_for(const sw_source *source, double reference_height, const sw_recipe *recipe) {
    if (recipe->stability == SW_STABILITY_TWO_LEVEL)
        return two_levels(source, reference_height, recipe->levels);
    if (recipe->stability == SW_STABILITY_GRADIENT)
        return gradient_levels(source, reference_height, recipe->levels);
    return sw_levels_of(source, reference_height, recipe->levels);
}

sw_inventory sw_inventory_for(const sw_source *source, double reference_height, const sw_recipe *recipe) {
    const sw_levels usual = sw_levels_of(source, reference_height, recipe->levels);
    sw_inventory inventory = sw_levels_inventory(source, &usual);
    if (two_levels(source, reference_height, recipe->levels).upper[SW_AIR_TEMPERATURE].first != SW_ABSENT)
        inventory.upper |= SW_BIT(SW_AIR_TEMPERATURE);
    if (highest_below(source, SW_WIND_SPEED, usual.lower[SW_WIND_SPEED].height).first != SW_ABSENT)
        inventory.upper |= SW_BIT(SW_WIND_SPEED);
    return inventory;
}

sw_inventory sw_source_inventory(const sw_source *source, double reference_height) {
    const sw_recipe usual = sw_recipe_default();
    return sw_inventory_for(source, reference_height, &usual);
}

/* Where a difference between the two gives the gradient of a logarithmic profile. */
static double logarithmic_mean(double bottom, double top) {
    return (top - bottom) / log(top / fmax(bottom, LOWEST_SENSOR));
}

sw_status sw_check_gradient_layer(const sw_source *source, const sw_levels *levels, sw_log *log,
                                  sw_error *error) {
    const sw_input difference = levels->lower[SW_TEMPERATURE_DIFFERENCE];
    const double bottom = bottom_of(source, levels, difference);
    const double top =
        difference.first == SW_ABSENT ? levels->upper[SW_AIR_TEMPERATURE].height : difference.height;
    const double base =
        (levels->base_wind.first == SW_ABSENT ? levels->lower[SW_WIND_SPEED] : levels->base_wind).height;
    const double upper = levels->upper[SW_WIND_SPEED].height;
    const double ratio = logarithmic_mean(base, upper) / logarithmic_mean(bottom, top),
                 apart = fmax(ratio, 1 / ratio);
    if (apart > GREATEST_RATIO)
        return SW_FAIL(
            error, SW_USAGE,
            "stability gradient needs wind and temperature over the same layer, but the nearest match is "
            "wind at %g and %g m with temperature at %g and %g m. Use two_level, which needs no second wind",
            base, upper, bottom, top);
    if (apart > NOTABLE_RATIO)
        sw_warn(log,
                "source '%s': stability `gradient` takes the wind at %g and %g m but the temperature at %g "
                "and %g m, "
                "which makes its Richardson number about %.0f %% too %s. `two_level` needs no second wind",
                source->spec->name, base, upper, bottom, top, 100 * fabs(ratio - 1),
                ratio > 1 ? "large" : "small");
    return SW_OK;
}
