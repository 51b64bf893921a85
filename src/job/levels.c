#include "job/levels.h"

#include <math.h>

static const sw_input no_input = {SW_INPUT_CHANNEL, SW_ABSENT, SW_ABSENT, NAN};
static const sw_quantity humidities[] = {SW_RELATIVE_HUMIDITY, SW_DEW_POINT, SW_SPECIFIC_HUMIDITY};

static int channel_at(const sw_source *source, sw_quantity quantity, double height) {
    for (size_t i = 0; i < source->channel_count; i++) {
        const sw_channel *channel = &source->channels[i];
        if (channel->quantity == quantity &&
            (channel->height == height || (isnan(channel->height) && isnan(height))))
            return (int)i;
    }
    return SW_ABSENT;
}

/* How channel `index` gives the quantity, if it does. */
static sw_input input_from(const sw_source *source, size_t index, sw_quantity quantity) {
    const sw_channel *channel = &source->channels[index];
    const bool speed = quantity == SW_WIND_SPEED,
               direction = quantity == SW_WIND_DIRECTION && !source->direction_unknown;
    /* A neutral reference stands in for the wind at its height, and for the direction if there is no other.
     */
    const bool neutral =
        source->neutral_height > 0 && fabs(channel->height - source->neutral_height) <= SW_SAME_HEIGHT &&
        (speed || (direction && channel_at(source, SW_EASTWARD_WIND, channel->height) == SW_ABSENT));
    const sw_quantity whole = neutral && speed ? SW_NEUTRAL_WIND_SPEED : quantity;
    if (channel->quantity == whole)
        return (sw_input){SW_INPUT_CHANNEL, (int)index, SW_ABSENT, channel->height};
    if (channel->quantity == (neutral ? SW_NEUTRAL_EASTWARD_WIND : SW_EASTWARD_WIND) &&
        (speed || direction)) {
        const int northward =
            channel_at(source, neutral ? SW_NEUTRAL_NORTHWARD_WIND : SW_NORTHWARD_WIND, channel->height);
        if (northward != SW_ABSENT && channel_at(source, whole, channel->height) == SW_ABSENT)
            return (sw_input){speed ? SW_INPUT_SPEED : SW_INPUT_DIRECTION, (int)index, northward,
                              channel->height};
    }
    return no_input;
}

static double distance(double level, double height) {
    return isnan(level) ? INFINITY : isnan(height) ? level : fabs(level - height);
}

static bool is_nearer(sw_input input, sw_input best, double height) {
    const double new_distance = distance(input.height, height), old_distance = distance(best.height, height);
    if (best.first == SW_ABSENT || new_distance != old_distance)
        return best.first == SW_ABSENT || new_distance < old_distance;
    return input.height < best.height;
}

sw_input sw_level_nearest(const sw_source *source, sw_quantity quantity, double height, double floor) {
    sw_input best = no_input;
    for (size_t i = 0; i < source->channel_count; i++) {
        const sw_input input = input_from(source, i, quantity);
        if (input.first != SW_ABSENT && (isnan(floor) || input.height > floor) &&
            is_nearer(input, best, height))
            best = input;
    }
    return best;
}

/* Of the three ways to give humidity, keeps those measured nearest the thermometer. */
static void choose_humidity(const sw_source *source, double height, double floor, sw_input *inputs) {
    double least = INFINITY;
    for (size_t i = 0; i < SW_LENGTH(humidities); i++) {
        inputs[humidities[i]] = sw_level_nearest(source, humidities[i], height, floor);
        least = fmin(least, distance(inputs[humidities[i]].height, height));
    }
    for (size_t i = 0; i < SW_LENGTH(humidities); i++)
        if (distance(inputs[humidities[i]].height, height) > least)
            inputs[humidities[i]] = no_input;
}

static void choose_upper(const sw_source *source, double wanted, sw_levels *levels) {
    const double wind = levels->lower[SW_WIND_SPEED].height, air = levels->lower[SW_AIR_TEMPERATURE].height;
    if (!isnan(wind))
        levels->upper[SW_WIND_SPEED] = sw_level_nearest(source, SW_WIND_SPEED, wanted, wind + SW_SAME_HEIGHT);
    levels->lower[SW_TEMPERATURE_DIFFERENCE] =
        sw_level_nearest(source, SW_TEMPERATURE_DIFFERENCE, wanted, NAN);
    if (isnan(air))
        return;
    levels->upper[SW_AIR_TEMPERATURE] = sw_level_nearest(source, SW_AIR_TEMPERATURE, wanted, air);
    const double top = levels->upper[SW_AIR_TEMPERATURE].height;
    for (size_t i = 0; i < SW_LENGTH(humidities); i++) {
        const sw_input lower = levels->lower[humidities[i]];
        const sw_input upper =
            isnan(lower.height) ? no_input : sw_level_nearest(source, humidities[i], top, lower.height);
        if (fabs(upper.height - top) <= SW_SAME_HEIGHT)
            levels->upper[humidities[i]] = upper;
    }
}

sw_input sw_reference_wind(const sw_source *source, double reference_height) {
    return sw_level_nearest(source, SW_WIND_SPEED,
                            source->neutral_height > 0 ? source->neutral_height : reference_height, NAN);
}

sw_levels sw_levels_of(const sw_source *source, double reference_height, const double levels[2]) {
    sw_levels chosen = {.base_wind = no_input};
    const sw_input wind = sw_reference_wind(source, reference_height);
    for (sw_quantity quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        const bool folded = quantity == SW_EASTWARD_WIND || quantity == SW_NORTHWARD_WIND;
        const bool at_surface = quantity == SW_SEA_TEMPERATURE || (SW_BIT(quantity) & SW_CURRENTS);
        chosen.lower[quantity] =
            folded ? no_input : sw_level_nearest(source, quantity, at_surface ? 0.0 : wind.height, NAN);
        chosen.upper[quantity] = no_input;
    }
    chosen.lower[SW_WIND_SPEED] = wind;
    if (source->upwind)
        chosen.lower[SW_LAND_TEMPERATURE] =
            (sw_input){SW_INPUT_CHANNEL, (int)source->channel_count, SW_ABSENT, source->upwind->height};
    if (levels[0] > 0)
        chosen.lower[SW_AIR_TEMPERATURE] = sw_level_nearest(source, SW_AIR_TEMPERATURE, levels[0], NAN);
    const double air = chosen.lower[SW_AIR_TEMPERATURE].height;
    choose_humidity(source, isnan(air) ? wind.height : air, NAN, chosen.lower);
    choose_upper(source, levels[1] > 0 ? levels[1] : NAN, &chosen);
    return chosen;
}

sw_inventory sw_levels_inventory(const sw_source *source, const sw_levels *levels) {
    sw_inventory inventory = {.fetch = source->spec->fetch_count > 0 || source->spec->fetch_from_coastline,
                              .latitude = true};
    for (sw_quantity quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        inventory.lower |= levels->lower[quantity].first == SW_ABSENT ? 0 : SW_BIT(quantity);
        inventory.upper |= levels->upper[quantity].first == SW_ABSENT ? 0 : SW_BIT(quantity);
    }
    const int sea = levels->lower[SW_SEA_TEMPERATURE].first;
    inventory.skin = sea != SW_ABSENT && source->channels[sea].skin;
    inventory.neutral_wind = source->neutral_height > 0;
    for (size_t place = 0; place < source->rows * source->columns; place++)
        inventory.latitude &= !isnan(source->latitude[place]);
    return inventory;
}

/* Keeps `heights` rising, and counts levels within SW_SAME_HEIGHT as one. False if it is full. */
static bool insert_height(double *heights, size_t *count, double height) {
    size_t at = 0;
    for (size_t i = 0; i < *count; i++) {
        if (fabs(heights[i] - height) <= SW_SAME_HEIGHT)
            return true;
        at += heights[i] < height;
    }
    if (*count == SW_MAX_HEIGHTS)
        return false;
    for (size_t i = (*count)++; i > at; i--)
        heights[i] = heights[i - 1];
    heights[at] = height;
    return true;
}

sw_status sw_target_heights(const sw_job *job, const sw_source *sources, sw_arena *arena,
                            const double **heights, size_t *count, sw_error *error) {
    static const double hub_heights[] = {100, 150};
    double *measured = SW_NEW(arena, double, SW_MAX_HEIGHTS);
    *count = 0;
    for (size_t s = 0; s < job->source_count && !job->height_count; s++) {
        const double reference = sw_reference_wind(&sources[s], job->reference_height).height;
        for (size_t i = 0; i < sources[s].channel_count; i++) {
            const sw_input wind = input_from(&sources[s], i, SW_WIND_SPEED);
            if (wind.first != SW_ABSENT && wind.height > 0 &&
                fabs(wind.height - reference) > SW_SAME_HEIGHT &&
                !insert_height(measured, count, wind.height))
                return SW_FAIL(
                    error, SW_USAGE,
                    "the sources have wind at more than %d levels. Choose among them with `heights`.",
                    SW_MAX_HEIGHTS);
        }
    }
    *heights = job->height_count ? job->heights : *count ? measured : hub_heights;
    *count = job->height_count ? job->height_count : *count ? *count : SW_LENGTH(hub_heights);
    return SW_OK;
}
