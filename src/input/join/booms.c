#include "input/join/booms.h"

#include <math.h>

size_t sw_nearest_vane(const sw_catalogue *catalogue, double height) {
    size_t best = catalogue->channel_count;
    for (size_t i = 0; i < catalogue->channel_count - catalogue->sensor_count; i++)
        if (catalogue->channels[i].quantity == SW_WIND_DIRECTION &&
            (best == catalogue->channel_count ||
             fabs(catalogue->channels[i].height - height) < fabs(catalogue->channels[best].height - height)))
            best = i;
    return best;
}

static sw_status check_bearings(const sw_catalogue *catalogue, const sw_series *series, sw_error *error) {
    const sw_series *sensors = catalogue->series + series->first_sensor;
    for (size_t i = 0; i < series->sensor_count; i++)
        for (size_t k = 0; k < i; k++) {
            const sw_variable *a = sensors[k].fields->variable, *b = sensors[i].fields->variable;
            if (fabs(remainder(a->boom - b->boom, 360)) < 2 * SW_SHADOW_REACH)
                return SW_FAIL(
                    error, SW_USAGE,
                    "source %s: the booms of %s and %s point to %g and %g degrees, so the mast's "
                    "shadows overlap. They must be at least %d degrees apart: check `boom`, or list one "
                    "of them",
                    catalogue->spec->name, a->array.name, b->array.name, a->boom, b->boom,
                    2 * SW_SHADOW_REACH);
        }
    return SW_OK;
}

sw_status sw_booms_settle(sw_catalogue *catalogue, sw_log *log, sw_error *error) {
    const char *name = catalogue->spec->name;
    for (size_t i = 0; i < catalogue->channel_count - catalogue->sensor_count; i++) {
        sw_series *series = &catalogue->series[i];
        const sw_channel *channel = &catalogue->channels[i];
        if (!series->by_boom && series->fields->variable->has_boom)
            sw_warn(log,
                    "%s: `boom` does nothing for %s at %g m, which has no partner on another boom at that "
                    "height. "
                    "select.exclude_directions leaves out a lone anemometer's shadow",
                    name, channel->variable, channel->height);
        if (!series->by_boom)
            continue;
        SW_TRY(check_bearings(catalogue, series, error));
        series->vane = sw_nearest_vane(catalogue, channel->height);
        if (series->vane == catalogue->channel_count)
            return SW_FAIL(
                error, SW_USAGE,
                "source %s: `boom` chooses between anemometers by the wind's direction, but the files "
                "have no wind_direction. Name it under `variables`",
                name);
    }
    return SW_OK;
}
