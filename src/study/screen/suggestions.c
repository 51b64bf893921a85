/* What a screening found, as a cleaning log and in words. */
#include "base/escape.h"
#include "input/join/exclusions.h"
#include "input/join/joined.h"
#include "study/screen/screening.h"

#include <math.h>
#include <stdlib.h>

static void put_stamp(sw_buffer *text, sw_calendar calendar, int64_t stamp) {
    char written[SW_INSTANT_TEXT];
    sw_instant_text(calendar, stamp, written);
    sw_buffer_print(text, ",%.10s %s", written, written + sizeof "YYYY-MM-DD");
}

/* By the sensor's own stamps, on the clock that it was imported from. */
static void put_periods(const sw_screening *screening, const sw_screened_sensor *sensor, sw_buffer *text) {
    static const char *const reasons[] = {
        [SW_FAULT_STUCK] = "Stuck", [SW_FAULT_SPIKE] = "Spike", [SW_FAULT_SHADOW] = "Mast shadow"};
    const sw_source *source = &screening->source;
    const sw_series *series = &source->files->catalogue.series[sensor->channel];
    const uint8_t *faults = sensor->series.faults;
    const int64_t to_clock = series->fields->header->utc_offset - series->stamp_lag;
    int64_t *instants = sw_series_instants(series);
    for (size_t first = 0, end = 0; first < source->time_count; first = end) {
        while (end < source->time_count && faults[end] == faults[first])
            end++;
        if (faults[first] == SW_FAULT_NONE)
            continue;
        const size_t start = sw_nearest_instant(instants, series->instant_count, source->times[first]),
                     last = sw_nearest_instant(instants, series->instant_count, source->times[end - 1]);
        const int64_t next = last + 1 < series->instant_count ? instants[last + 1] : INT64_MAX;
        sw_put_csv(text, sensor->label);
        put_stamp(text, source->calendar, instants[start] + to_clock);
        put_stamp(text, source->calendar, SW_MIN(next, instants[last] + SW_MAX(series->step, 1)) + to_clock);
        sw_buffer_print(text, ",%s\n", reasons[faults[first]]);
    }
    free(instants);
}

void sw_screening_write_log(const sw_screening *screening, sw_buffer *text) {
    sw_buffer_print(text, "Sensor,Start,Stop,Reason\n");
    for (size_t i = 0; i < screening->sensor_count; i++)
        put_periods(screening, &screening->sensors[i], text);
}

void sw_screening_summarise(const sw_screening *screening, sw_buffer *text) {
    for (size_t i = 0; i < screening->sensor_count; i++) {
        const sw_screened_sensor *sensor = &screening->sensors[i];
        const size_t *records = sensor->records;
        const char *gap = ": ";
        if (records[SW_FAULT_NONE] == sensor->series.count)
            continue;
        sw_put_plain(text, sensor->label);
        if (records[SW_FAULT_STUCK]) {
            sw_buffer_print(text, "%sstuck for %zu records", gap, records[SW_FAULT_STUCK]);
            gap = "; ";
        }
        if (records[SW_FAULT_SPIKE]) {
            sw_buffer_print(text, "%sspikes in %zu", gap, records[SW_FAULT_SPIKE]);
            gap = "; ";
        }
        if (records[SW_FAULT_SHADOW])
            sw_buffer_print(text, "%sshaded from %g to %g degrees, by up to %.0f %%, in %zu", gap,
                            sensor->shadow.from, sensor->shadow.to, 100 * sensor->shadow.deficit,
                            records[SW_FAULT_SHADOW]);
        sw_buffer_print(text, "\n");
    }
}

static bool is_beside_shaded(const sw_screening *screening, const sw_screened_sensor *sensor) {
    for (size_t i = 0; i < screening->sensor_count; i++)
        if (screening->sensors[i].group == sensor->group && screening->sensors[i].shadow.deficit > 0)
            return true;
    return false;
}

void sw_screening_suggest_booms(const sw_screening *screening, sw_buffer *text) {
    const size_t before = text->length;
    for (size_t i = 0; i < screening->sensor_count; i++) {
        const sw_screened_sensor *sensor = &screening->sensors[i];
        if (!is_beside_shaded(screening, sensor))
            continue;
        sw_buffer_print(text, "%s{name: ", text->length > before ? ", " : "wind_speed: [");
        sw_put_json(text, sensor->name);
        sw_buffer_print(text, ", height: %g, boom: ", sensor->height);
        if (sensor->shadow.deficit > 0)
            sw_buffer_print(text, "%g}", fmod(5 * floor(sensor->shadow.deepest / 5 + 0.5) + 180, 360));
        else
            sw_buffer_print(text, "DEGREES}");
    }
    sw_buffer_print(text, "%s", text->length > before ? "]" : "");
}
