/* Winds that are means over hours or months, in which the vector's turning hides much of the speed. */
#include "base/caution.h"
#include "input/join/joined.h"

enum { LONG_MEAN = 6 * 3600, SHORTEST_MONTH = 28 * SW_DAY };

typedef enum { SHORT_OR_NONE, PERHAPS_LONG, LONG } extent;

static extent extent_of(const sw_field *field, int64_t period) {
    const sw_averaging stated = field->variable->averaging;
    const sw_time_axis *axis = sw_field_axis(field);
    if (stated == SW_AVERAGING_OVER_DAYS || (stated == SW_AVERAGING_MEAN && period >= LONG_MEAN))
        return LONG;
    if (stated == SW_AVERAGING_NONE || period < SW_DAY)
        return SHORT_OR_NONE;
    /* Daily means are stamped at midnight; one hour of each day from GRIB seldom is. */
    const bool one_hour = stated == SW_AVERAGING_NONE_IN_GRIB && !axis->bounded && period < SHORTEST_MONTH &&
                          axis->earliest % SW_DAY != 0;
    return one_hour ? SHORT_OR_NONE : PERHAPS_LONG;
}

void sw_averaging_check(const sw_source *source, sw_log *log) {
    const sw_catalogue *catalogue = &source->files->catalogue;
    const sw_series *wind = &catalogue->series[source->files->reference];
    const bool is_speed = sw_is_speed(catalogue->channels[source->files->reference].quantity);
    for (const sw_field *field = wind->fields; field < wind->fields + wind->field_count; field++) {
        const int64_t bounds = sw_field_axis(field)->duration,
                      period = bounds ? bounds : sw_field_step(wind, field);
        const extent found = extent_of(field, period);
        if (found == SHORT_OR_NONE || (is_speed && found != LONG && period < SHORTEST_MONTH))
            continue;
        char text[SW_DURATION_TEXT];
        const char *name = field->variable->array.name, *verb = found == LONG ? "is" : "seems to be";
        const char *length = period >= LONG_MEAN ? sw_duration_text(period, text) : "many days";
        if (is_speed)
            sw_warn(log,
                    "%s: %s %s a mean over %s, which hides the wind's spread: power density, Weibull k and "
                    "yield need hourly or shorter records",
                    source->spec->name, name, verb, length);
        else
            sw_caution(
                log, SW_CAUTION_AVERAGED_COMPONENTS,
                "In %s, %s %s a mean over %s. The speed of a mean vector is below the mean speed, for "
                "monthly means often by half. Use hourly components, or the mean speed itself (ERA5's si10).",
                source->spec->name, name, verb, length);
        return;
    }
}
