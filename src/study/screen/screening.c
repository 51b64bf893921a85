#include "study/screen/screening.h"

#include "input/join/booms.h"
#include "input/join/exclusions.h"
#include "input/join/joined.h"
#include "input/read/reader.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOW_TIMES = 1 << 18 };

static const sw_catalogue *catalogue_of(const sw_screening *screening) {
    return &screening->source.files->catalogue;
}

static sw_status open_source(const sw_source_spec *given, sw_screening *screening, sw_error *error) {
    sw_source_spec *spec = sw_arena_copy(&screening->arena, given, 1, sizeof *spec);
    spec->every_sensor = true;
    sw_buffer headers = {0};
    for (size_t i = 0; i < spec->file_count; i++)
        sw_source_scan(spec, i, true, &headers, error);
    const sw_status status = sw_source_join(spec, NAN, headers.data, headers.length, &screening->arena, NULL,
                                            &screening->source, error);
    sw_buffer_free(&headers);
    return status;
}

/* NULL if it cannot be read, which `inspect` reports by itself. */
static float *read_channel(sw_screening *screening, sw_reader *reader, size_t channel) {
    const size_t count = screening->source.time_count;
    float *values = SW_NEW(&screening->arena, float, count + SW_BLOCK);
    for (size_t first = 0; first < count; first += WINDOW_TIMES) {
        const sw_window window = {0, 1, 0, 1, first, SW_MIN(count - first, WINDOW_TIMES)};
        sw_error ignored;
        if (sw_reader_load(reader, &window, &channel, 1, &ignored) != SW_OK)
            return NULL;
        for (size_t time = 0; time < window.times; time += SW_BLOCK)
            sw_reader_take(reader, channel, 0, 1, time, SW_MIN(window.times - time, SW_BLOCK),
                           values + first + time);
    }
    return values;
}

static void add_sensor(sw_screening *screening, sw_reader *reader, size_t channel, size_t group) {
    const sw_source *source = &screening->source;
    const sw_series *series = &catalogue_of(screening)->series[channel];
    const sw_channel *facts = &source->channels[channel];
    const float *values = read_channel(screening, reader, channel);
    if (!values || series->instant_count == 0)
        return;
    const char *label = sw_sensor_name(series->fields, &screening->arena);
    screening->sensors[screening->sensor_count++] = (sw_screened_sensor){
        .name = series->fields->level->columns ? label : facts->variable,
        .label = label,
        .height = facts->height,
        .channel = channel,
        .group = group,
        .series = {facts->quantity, source->time_count, source->times, source->step, series->step, values,
                   SW_NEW(&screening->arena, uint8_t, source->time_count)}};
}

/* A log's name takes all that begin with it, so where it would take another sensor, a longer one stands in.
 */
static void make_labels_distinct(sw_screening *screening) {
    sw_screened_sensor *end = screening->sensors + screening->sensor_count;
    for (sw_screened_sensor *sensor = screening->sensors; sensor < end; sensor++) {
        bool takes_another = false;
        for (const sw_screened_sensor *other = screening->sensors; other < end; other++)
            takes_another |= other != sensor && other->series.quantity != SW_WIND_SPEED_STD &&
                             strncmp(other->name, sensor->label, strlen(sensor->label)) == 0;
        if (!takes_another)
            continue;
        if (catalogue_of(screening)->series[sensor->channel].fields->level->columns) {
            char *label = sw_arena_format(&screening->arena, "column_%s", sensor->name);
            for (char *at = label; *at; at++)
                *at = (char)(isalnum((unsigned char)*at) ? *at : '_');
            sensor->label = label;
        } else if (!isnan(sensor->height)) {
            sensor->label = sw_arena_format(&screening->arena, "%s_%gm", sensor->name, sensor->height);
        }
    }
}

/* The strongest sound wind at each instant: of all anemometers, or of the others at one's height. */
static float *strongest_wind(const sw_screening *screening, const sw_screened_sensor *beside) {
    float *wind = sw_allocate(screening->source.time_count, sizeof *wind);
    for (size_t i = 0; i < screening->source.time_count; i++)
        wind[i] = NAN;
    for (const sw_screened_sensor *other = screening->sensors;
         other < screening->sensors + screening->sensor_count; other++) {
        if (other->series.quantity != SW_WIND_SPEED || other == beside ||
            (beside && other->group != beside->group))
            continue;
        for (size_t i = 0; i < other->series.count; i++)
            if (other->series.faults[i] == SW_FAULT_NONE || other->series.faults[i] == SW_FAULT_SHADOW)
                wind[i] = fmaxf(wind[i], other->series.values[i]);
    }
    return wind;
}

static void find_shadow(sw_screening *screening, sw_screened_sensor *sensor) {
    const size_t vane = sw_nearest_vane(catalogue_of(screening), sensor->height),
                 count = sensor->series.count;
    const sw_screened_sensor *found = screening->sensors, *end = found + screening->sensor_count;
    while (found < end && found->group != vane)
        found++;
    if (found == end)
        return;
    float *others = strongest_wind(screening, sensor), *directions = sw_allocate(count, sizeof *directions);
    for (size_t i = 0; i < count; i++)
        directions[i] = found->series.faults[i] ? NAN : found->series.values[i];
    sensor->shadow = sw_find_shadow(&sensor->series, others, directions);
    free(others);
    free(directions);
}

sw_status sw_screen(const sw_source_spec *spec, sw_screening *screening, sw_error *error) {
    *screening = (sw_screening){0};
    SW_TRY(open_source(spec, screening, error));
    const sw_catalogue *catalogue = catalogue_of(screening);
    screening->sensors = SW_NEW(&screening->arena, sw_screened_sensor, catalogue->channel_count);
    sw_reader *reader = sw_reader_new(&screening->source, true);
    for (size_t group = 0; group < screening->source.channel_count; group++) {
        const sw_series *series = &catalogue->series[group];
        for (size_t i = 0;
             i < SW_MAX(series->sensor_count, 1) && sw_is_screened(catalogue->channels[group].quantity); i++)
            add_sensor(screening, reader, series->sensor_count ? series->first_sensor + i : group, group);
    }
    sw_reader_free(reader);
    make_labels_distinct(screening);
    float *wind = strongest_wind(screening, NULL);
    for (size_t i = 0; i < screening->sensor_count; i++) {
        sw_find_stuck(&screening->sensors[i].series, wind);
        sw_find_spikes(&screening->sensors[i].series);
    }
    free(wind);
    for (sw_screened_sensor *sensor = screening->sensors;
         sensor < screening->sensors + screening->sensor_count; sensor++) {
        if (sensor->series.quantity == SW_WIND_SPEED && sensor->channel != sensor->group)
            find_shadow(screening, sensor);
        for (size_t i = 0; i < sensor->series.count; i++)
            sensor->records[sensor->series.faults[i]]++;
    }
    return SW_OK;
}
