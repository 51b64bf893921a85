#include "input/read/station.h"

#include "base/vector.h"
#include "input/read/reader.h"

#include <math.h>

#define SCREEN_HEIGHT 2.0 /* m: where a weather station's thermometer is, unless it says otherwise */

enum { WINDOW_TIMES = 1 << 16 };

typedef struct {
    sw_source station;
    const sw_source *site;
    sw_reader *reader;
    sw_arena *arena, scratch;
} loading;

static sw_status open_station(loading *work, bool skip_bad, sw_log *log, sw_error *error) {
    const sw_source_spec *spec = work->site->spec->upwind;
    sw_buffer headers = {0};
    sw_status status = SW_OK;
    for (size_t file = 0; file < spec->file_count && status == SW_OK; file++)
        status = sw_source_scan(spec, file, skip_bad, &headers, error);
    if (status == SW_OK)
        status =
            sw_source_join(spec, NAN, headers.data, headers.length, work->arena, log, &work->station, error);
    sw_buffer_free(&headers);
    SW_TRY(status);
    const sw_source *station = &work->station;
    if (station->rows * station->columns != 1)
        return SW_FAIL(error, SW_USAGE, "it has %zu places, but must have one. Give it one of `points`.",
                       station->rows * station->columns);
    if (station->calendar != work->site->calendar)
        return SW_FAIL(error, SW_FAILED, "its calendar is %s, but the site's is %s",
                       sw_calendar_name(station->calendar), sw_calendar_name(work->site->calendar));
    return SW_OK;
}

/* NULL if there is none. One of unknown height is taken only if there is no other. */
static const sw_channel *lowest(const sw_source *station, sw_quantity quantity) {
    const sw_channel *best = NULL;
    for (const sw_channel *channel = station->channels; channel < station->channels + station->channel_count;
         channel++)
        if (channel->quantity == quantity && (!best || channel->height < best->height || isnan(best->height)))
            best = channel;
    return best;
}

/* At the station's own instants; all NaN without a channel. */
static sw_status read_channel(loading *work, const sw_channel *channel, float **values, sw_error *error) {
    const size_t count = work->station.time_count,
                 index = channel ? (size_t)(channel - work->station.channels) : 0;
    *values = SW_NEW(&work->scratch, float, count + SW_BLOCK);
    for (size_t i = 0; !channel && i < count; i++)
        (*values)[i] = NAN;
    for (size_t first = 0; channel && first < count; first += WINDOW_TIMES) {
        const sw_window window = {0, 1, 0, 1, first, SW_MIN(count - first, WINDOW_TIMES)};
        SW_TRY(sw_reader_load(work->reader, &window, &index, 1, error));
        for (size_t time = 0; time < window.times; time += SW_BLOCK)
            sw_reader_take(work->reader, index, 0, 1, time, SW_MIN(window.times - time, SW_BLOCK),
                           *values + first + time);
    }
    return SW_OK;
}

/* Linear between two neighbouring records, unless a gap lies between them. `turn` is 360 for a direction,
 * which takes the shorter way round, and otherwise 0. */
static const float *carry(const loading *work, const float *values, double turn) {
    const sw_source *station = &work->station, *site = work->site;
    const int64_t *times = station->times;
    const int64_t longest = station->step + station->step / 2;
    float *carried = SW_NEW(work->arena, float, site->time_count + SW_BLOCK);
    for (size_t i = 0, next = 0; i < site->time_count; i++) {
        while (next < station->time_count && times[next] < site->times[i])
            next++;
        double value = NAN;
        if (next < station->time_count && times[next] == site->times[i]) {
            value = values[next];
        } else if (next > 0 && next < station->time_count && times[next] - times[next - 1] <= longest) {
            const double share =
                (double)(site->times[i] - times[next - 1]) / (double)(times[next] - times[next - 1]);
            const double change = values[next] - values[next - 1];
            value = values[next - 1] + share * (turn > 0 ? remainder(change, turn) : change);
        }
        carried[i] = isnan(value) ? NAN : (float)(turn > 0 ? fmod(value + turn, turn) : value);
    }
    return carried;
}

static sw_status read_wind(loading *work, sw_land_station *result, sw_error *error) {
    const sw_source *station = &work->station;
    const sw_channel *speed = lowest(station, SW_WIND_SPEED), *vane = lowest(station, SW_WIND_DIRECTION);
    float *first = NULL, *second = NULL;
    const bool polar = speed || vane;
    SW_TRY(read_channel(work, polar ? speed : lowest(station, SW_EASTWARD_WIND), &first, error));
    SW_TRY(read_channel(work, polar ? vane : lowest(station, SW_NORTHWARD_WIND), &second, error));
    for (size_t i = 0; !polar && i < station->time_count; i++) {
        const float east = first[i], north = second[i];
        first[i] = hypotf(east, north);
        second[i] = station->direction_unknown ? NAN : 180 + atan2f(east, north) * (float)(180 / M_PI);
    }
    result->speed = carry(work, first, 0);
    result->direction = carry(work, second, 360);
    return SW_OK;
}

static sw_status read_station(loading *work, sw_land_station *result, sw_log *log, sw_error *error) {
    const sw_source *station = &work->station;
    const sw_channel *thermometer = lowest(station, SW_LAND_TEMPERATURE);
    thermometer = thermometer ? thermometer : lowest(station, SW_AIR_TEMPERATURE);
    if (!thermometer)
        return SW_FAIL(error, SW_USAGE, "no air_temperature was found in it. Name one under `variables`.");
    result->height = isnan(thermometer->height) ? SCREEN_HEIGHT : thermometer->height;
    float *temperatures = NULL;
    SW_TRY(read_channel(work, thermometer, &temperatures, error));
    result->temperature = carry(work, temperatures, 0);
    size_t known = 0;
    for (size_t i = 0; i < work->site->time_count; i++)
        known += isnan(result->temperature[i]) ? 0 : 1;
    if (!known)
        return SW_FAIL(error, SW_FAILED,
                       "it has no temperature at any of the site's times. Check both periods with "
                       "`shearwater inspect`.");
    sw_note(
        log,
        "source '%s' takes its land temperature from %s at %g m of '%s', which covers %.0f %% of its records",
        work->site->spec->name, thermometer->variable, result->height, station->spec->name,
        floor(100 * (double)known / (double)work->site->time_count));
    return read_wind(work, result, error);
}

sw_status sw_station_load(sw_source *source, bool skip_bad, sw_arena *arena, sw_log *log, sw_error *error) {
    if (!source->spec->upwind)
        return SW_OK;
    loading work = {.site = source, .arena = arena};
    sw_land_station *result = SW_NEW(arena, sw_land_station, 1);
    sw_status status = open_station(&work, skip_bad, log, error);
    if (status == SW_OK) {
        work.reader = sw_reader_new(&work.station, skip_bad);
        status = read_station(&work, result, log, error);
        source->skipped_files = sw_arena_format(arena, "%s%s%s", source->skipped_files,
                                                work.station.skipped_files, sw_reader_skipped(work.reader));
        sw_reader_free(work.reader);
    }
    sw_arena_free(&work.scratch);
    if (status != SW_OK)
        return sw_error_prefix(error, "'%s', the station upwind of '%s'", source->spec->upwind->name,
                               source->spec->name);
    source->upwind = result;
    source->synthetic |= work.station.synthetic;
    source->fingerprint = sw_hash(source->fingerprint, &work.station.fingerprint, sizeof(uint64_t));
    return SW_OK;
}
