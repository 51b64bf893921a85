#include "study/assess/series.h"

#include "base/escape.h"
#include "result/cautions.h"
#include "result/series_text.h"
#include "result/wgs84.h"
#include "study/assess/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SPEED, DIRECTION, TURBULENCE, DENSITY, INVERSE_LENGTH, ORIGIN, FIELDS, CHUNK_TIMES = 1 << 16 };

/* A site's part of the scratch file is [height][field][record], in floats. The origin is stored plus one, so
 * that what was never written reads as no wind. */
static const struct {
    const char *name, *long_name, *units, *standard_name;
} fields[FIELDS] = {
    {"wind_speed", "wind speed", "m s-1", "wind_speed"},
    {"wind_direction", "direction that the wind comes from", "degree", "wind_from_direction"},
    {"turbulence_intensity", "turbulence intensity; modelled at a site with no wind_speed_std", "1", NULL},
    {"air_density", "air density", "kg m-3", "air_density"},
    {"inverse_obukhov_length", "inverse Obukhov length near the surface; 0 where it is unknown", "m-1", NULL},
    {"origin", "where the wind speed comes from", NULL, "status_flag"}};
static const char *const origin_names[SW_ORIGINS] = {"measured", "extrapolated", "reference"};

static const sw_record_times *times_of(const sw_hub_series *series, size_t site) {
    const sw_assessment *assessment = series->assessment;
    return series->long_term ? &assessment->reference->times : &assessment->sites[site].bound->times;
}

static size_t hub_bytes(const sw_hub_series *series, size_t site) {
    return FIELDS * times_of(series, site)->count * sizeof(float);
}

static sw_status create_scratch(sw_hub_series *series, sw_buffer *path, sw_error *error) {
    sw_buffer_print(path, "%s.scratch", series->output.temporary);
    series->scratch = open(path->data, O_RDWR | O_CLOEXEC | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666);
    if (series->scratch < 0 ||
        ftruncate(series->scratch, (off_t)series->offsets[series->assessment->site_count]) != 0)
        return SW_FAIL(error, SW_FAILED,
                       "cannot make a scratch file beside %s: %s. Check that its disk has room.",
                       series->output.target, strerror(errno));
    return SW_OK;
}

sw_status sw_hub_series_open(sw_hub_series *series, const sw_assessment *assessment, const sw_team *team,
                             sw_arena *arena, sw_error *error) {
    series->assessment = assessment;
    series->offsets = SW_NEW(arena, size_t, assessment->site_count + 1);
    for (size_t site = 0; site < assessment->site_count; site++)
        series->offsets[site + 1] =
            series->offsets[site] + assessment->height_count * hub_bytes(series, site);
    sw_buffer scratch = {0};
    sw_status status =
        sw_team_agree(team, team->rank ? SW_OK : create_scratch(series, &scratch, error), error);
    if (status == SW_OK) {
        sw_team_broadcast(team, &scratch);
        if (team->rank && (series->scratch = open(scratch.data, O_RDWR | O_CLOEXEC)) < 0)
            status = SW_FAIL(error, SW_FAILED,
                             "cannot open %s: %s. A series needs a folder that every node shares.",
                             scratch.data, strerror(errno));
        status = sw_team_agree(team, status, error);
    }
    sw_buffer_free(&scratch);
    return status;
}

/* A record with a wind has every other field too, since windkit drops any that lacks one. */
void sw_hub_series_store(sw_hub_series *series, size_t site, size_t height, const sw_series_records *records,
                         sw_arena *arena) {
    const sw_wind_series *wind = records->wind;
    const size_t count = wind->times.count, offset = series->offsets[site] + height * hub_bytes(series, site);
    float *origins = SW_NEW(arena, float, count), *stabilities = SW_NEW(arena, float, count);
    for (size_t i = 0; i < count; i++) {
        origins[i] = isnan(wind->speed[i]) ? 0 : (float)(wind->origin[i] + 1);
        stabilities[i] = isnan(records->inverse_length[i]) ? 0 : records->inverse_length[i];
    }
    const float *const arrays[FIELDS] = {wind->speed,      wind->direction, records->turbulence,
                                         records->density, stabilities,     origins};
    for (size_t field = 0; field < FIELDS; field++)
        if (!sw_write_at(series->scratch, arrays[field], count * sizeof(float),
                         offset + field * count * sizeof(float)))
            series->cause = errno;
}

sw_status sw_hub_series_flush(const sw_hub_series *series, bool shared, sw_error *error) {
    const int cause = series->cause ? series->cause : shared && fdatasync(series->scratch) != 0 ? errno : 0;
    return cause ? SW_FAIL(error, SW_FAILED, "cannot write the series: %s. Check that its disk has room.",
                           strerror(cause))
                 : SW_OK;
}

/* Returns [field][record] for the caller to free, or NULL with the error set. */
static float *read_hub(const sw_hub_series *series, size_t site, size_t height, sw_error *error) {
    const size_t bytes = hub_bytes(series, site);
    float *records = sw_allocate(bytes + 1, 1);
    if (sw_read_at(series->scratch, records, bytes, series->offsets[site] + height * bytes))
        return records;
    sw_error_set(error, SW_FAILED, "cannot read the scratch file of %s: %s", series->output.target,
                 strerror(errno));
    free(records);
    return NULL;
}

static void put_rows(const sw_hub_series *series, size_t site, size_t height, const float *records,
                     sw_text_series *text) {
    const sw_record_times *times = times_of(series, site);
    sw_buffer labels = {0};
    sw_buffer_print(&labels, ",");
    sw_put_csv(&labels, series->assessment->sites[site].name);
    sw_put_cell(&labels, (float)series->assessment->heights[height]);
    for (size_t i = 0; i < times->count; i++) {
        const size_t origin = (size_t)records[ORIGIN * times->count + i];
        if (!origin)
            continue;
        sw_put_instant(&text->rows, times->calendar, times->at[i]);
        sw_buffer_append(&text->rows, labels.data, labels.length);
        for (size_t field = 0; field < ORIGIN; field++)
            sw_put_cell(&text->rows, records[field * times->count + i]);
        sw_buffer_append(&text->rows, ",", 1);
        sw_buffer_append(&text->rows, origin_names[origin - 1], strlen(origin_names[origin - 1]));
        sw_text_series_end_row(text);
    }
    sw_buffer_free(&labels);
}

static sw_status write_text(const sw_hub_series *series, sw_error *error) {
    const sw_assessment *assessment = series->assessment;
    sw_text_series text = sw_text_series_open(&series->output);
    sw_buffer_print(&text.rows, "time,site,height");
    for (size_t field = 0; field < FIELDS; field++)
        sw_buffer_print(&text.rows, ",%s", fields[field].name);
    sw_text_series_end_row(&text);
    bool read = true;
    for (size_t hub = 0; hub < assessment->site_count * assessment->height_count && read; hub++) {
        const size_t site = hub / assessment->height_count, height = hub % assessment->height_count;
        float *records = read_hub(series, site, height, error);
        if ((read = records != NULL))
            put_rows(series, site, height, records, &text);
        free(records);
    }
    SW_TRY(sw_text_series_close(&text, error));
    return read ? SW_OK : SW_FAILED;
}

/* windkit looks for a place under these names. */
static void define_windkit_places(sw_nc *nc, const sw_assessment *assessment, int dimension,
                                  sw_arena *arena) {
    double *north = SW_NEW(arena, double, assessment->site_count),
           *east = SW_NEW(arena, double, assessment->site_count);
    for (size_t site = 0; site < assessment->site_count; site++) {
        north[site] = assessment->sites[site].latitude;
        east[site] = remainder(assessment->sites[site].longitude, 360);
    }
    sw_nc_text(nc, sw_nc_doubles(nc, "south_north", dimension, north, "latitude", "degrees_north"),
               "standard_name", "latitude");
    sw_nc_text(nc, sw_nc_doubles(nc, "west_east", dimension, east, "longitude", "degrees_east"),
               "standard_name", "longitude");
    sw_define_wgs84(nc);
}

static void define_fields(sw_nc *nc, const sw_hub_series *series, sw_instants times, int ids[FIELDS],
                          sw_arena *arena) {
    const sw_assessment *assessment = series->assessment;
    double *seconds = SW_NEW(arena, double, times.count);
    for (size_t i = 0; i < times.count; i++)
        seconds[i] = (double)times.at[i];
    const int dimensions[] = {sw_define_hubs(nc, assessment), sw_nc_dimension(nc, "time", times.count),
                              sw_define_sites(nc, assessment, arena)};
    const int time = sw_nc_doubles(nc, "time", dimensions[1], seconds, "time", SW_INSTANT_UNITS);
    sw_nc_text(nc, time, "standard_name", "time");
    sw_nc_text(nc, time, "calendar", sw_calendar_name(assessment->sources->times.calendar));
    sw_nc_text(nc, time, "axis", "T");
    define_windkit_places(nc, assessment, dimensions[2], arena);
    for (size_t field = 0; field < FIELDS; field++) {
        const int id = ids[field] =
            sw_nc_variable(nc, fields[field].name, field == ORIGIN ? NC_BYTE : NC_FLOAT, 3, dimensions,
                           fields[field].long_name, fields[field].units);
        sw_nc_fill(nc, id);
        sw_nc_text(nc, id, "standard_name", fields[field].standard_name);
        sw_nc_text(nc, id, "coordinates", "site_name latitude longitude south_north west_east crs");
        const size_t pieces = (times.count - 1) / CHUNK_TIMES + 1;
        sw_nc_keep(nc, nc_def_var_chunking(nc->id, id, NC_CHUNKED,
                                           (size_t[]){1, (times.count - 1) / pieces + 1, 1}));
    }
    const signed char origins[SW_ORIGINS] = {SW_MEASURED, SW_EXTRAPOLATED, SW_FROM_REFERENCE};
    sw_nc_keep(nc, nc_put_att_schar(nc->id, ids[ORIGIN], "flag_values", NC_BYTE, SW_ORIGINS, origins));
    sw_nc_text(nc, ids[ORIGIN], "flag_meanings",
               sw_arena_format(arena, "%s %s %s", origin_names[0], origin_names[1], origin_names[2]));
}

/* Spreads a hub's records over the stretch of all sites' times that they span. */
static void put_hub(sw_nc *nc, const int ids[FIELDS], sw_instants all, const sw_record_times *own,
                    size_t start[3], const float *records) {
    if (!own->count)
        return;
    start[1] = sw_count_before(all.at, all.count, own->at[0]);
    const size_t span = sw_count_before(all.at, all.count, own->at[own->count - 1]) + 1 - start[1];
    float *spread = sw_allocate(span, sizeof *spread);
    for (size_t field = 0; field < FIELDS; field++) {
        const float missing = field == ORIGIN ? NC_FILL_BYTE : NC_FILL_FLOAT;
        for (size_t t = 0, i = 0; t < span; t++) {
            const bool has_record = all.at[start[1] + t] == own->at[i];
            const float value =
                has_record && records[ORIGIN * own->count + i] > 0 ? records[field * own->count + i] : NAN;
            spread[t] = isnan(value) ? missing : value - (float)(field == ORIGIN);
            i += has_record;
        }
        if (nc->status == NC_NOERR)
            nc->status = nc_put_vara_float(nc->id, ids[field], start, (size_t[]){1, span, 1}, spread);
    }
    free(spread);
}

static sw_status write_netcdf(const sw_hub_series *series, const char *command_line, const sw_log *log,
                              sw_error *error) {
    const sw_assessment *assessment = series->assessment;
    sw_arena arena = {0};
    sw_nc nc = sw_nc_create(&series->output, "series",
                            sw_arena_format(&arena, "%s wind series%s",
                                            series->long_term ? "Long-term" : "Hub-height",
                                            assessment->synthetic ? " from synthetic data" : ""),
                            command_line);
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", assessment->synthetic);
    sw_cautions_store(&nc, log);
    sw_instants all = {0};
    for (size_t site = 0; site < assessment->site_count; site++)
        if (!site || times_of(series, site) != times_of(series, site - 1))
            sw_instants_add(&all, (sw_instants){times_of(series, site)->at, times_of(series, site)->count});
    int ids[FIELDS];
    define_fields(&nc, series, all, ids, &arena);
    bool read = true;
    for (size_t hub = 0; hub < assessment->site_count * assessment->height_count && read; hub++) {
        size_t start[] = {hub % assessment->height_count, 0, hub / assessment->height_count};
        float *records = read_hub(series, start[2], start[0], error);
        if ((read = records != NULL))
            put_hub(&nc, ids, all, times_of(series, start[2]), start, records);
        free(records);
    }
    free((void *)all.at);
    sw_arena_free(&arena);
    SW_TRY(sw_nc_close(&nc, error));
    return read ? SW_OK : SW_FAILED;
}

sw_status sw_hub_series_write(const sw_hub_series *series, const char *command_line, const sw_log *log,
                              sw_error *error) {
    return sw_series_is_text(series->output.target) ? write_text(series, error)
                                                    : write_netcdf(series, command_line, log, error);
}

sw_status sw_hub_series_close(sw_hub_series *series, sw_status status, sw_error *error) {
    if (series->scratch >= 0)
        close(series->scratch);
    if (!series->output.temporary[0])
        return status;
    sw_buffer scratch = {0};
    sw_buffer_print(&scratch, "%s.scratch", series->output.temporary);
    unlink(scratch.data);
    sw_buffer_free(&scratch);
    return sw_replace_end(&series->output, status, error);
}
