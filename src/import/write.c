/* The joined columns as CF netCDF: a variable for each quantity, and one for each column that a run does not
 * use. */
#include "import/import.h"
#include "result/netcdf_writer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_VALUES = 1 << 18 };

static const char *const standard_names[SW_QUANTITY_COUNT] = {
    [SW_WIND_SPEED] = "wind_speed",
    [SW_WIND_DIRECTION] = "wind_from_direction",
    [SW_EASTWARD_WIND] = "eastward_wind",
    [SW_NORTHWARD_WIND] = "northward_wind",
    [SW_AIR_TEMPERATURE] = "air_temperature",
    [SW_SEA_TEMPERATURE] = "sea_surface_temperature",
    [SW_RELATIVE_HUMIDITY] = "relative_humidity",
    [SW_DEW_POINT] = "dew_point_temperature",
    [SW_SPECIFIC_HUMIDITY] = "specific_humidity",
    [SW_PRESSURE] = "air_pressure",
    [SW_HEAT_FLUX] = "surface_upward_sensible_heat_flux",
    [SW_LATENT_HEAT_FLUX] = "surface_upward_latent_heat_flux",
    [SW_ROUGHNESS_LENGTH] = "surface_roughness_length",
    [SW_BOUNDARY_LAYER_HEIGHT] = "atmosphere_boundary_layer_thickness",
    [SW_WAVE_HEIGHT] = "sea_surface_wave_significant_height",
    [SW_PEAK_PERIOD] = "sea_surface_wave_period_at_variance_spectral_density_maximum",
    [SW_EASTWARD_CURRENT] = "eastward_sea_water_velocity",
    [SW_SEA_ICE_FRACTION] = "sea_ice_area_fraction",
    [SW_SHORTWAVE_DOWN] = "surface_downwelling_shortwave_flux_in_air",
    [SW_LONGWAVE_DOWN] = "surface_downwelling_longwave_flux_in_air",
    [SW_NORTHWARD_CURRENT] = "northward_sea_water_velocity",
    [SW_CURRENT_SPEED] = "sea_water_speed",
    [SW_CURRENT_DIRECTION] = "sea_water_velocity_to_direction"};

typedef struct {
    const char *name;
    sw_conversion conversion;
} stored_unit;

typedef struct {
    const sw_import *import;
    sw_nc nc;
    sw_arena arena;
    int time, station;    /* dimensions; there is none for a lone station */
    const char *position; /* names of the scalar coordinates, each after a space */
} series_writer;

static bool same_conversion(sw_conversion a, sw_conversion b) {
    return a.scale == b.scale && a.offset == b.offset;
}

/* Values in a customary unit are stored as they were written; others are converted to SI. */
static stored_unit unit_for(const sw_import_column *column) {
    static const struct {
        const char *base;
        stored_unit unit;
    } customary[] = {{"K", {"degC", {1, 273.15}}}, {"1", {"%", {0.01, 0}}}, {"Pa", {"hPa", {100, 0}}}};

    const char *base = sw_quantities[column->guess.quantity].units;
    for (size_t i = 0; i < SW_LENGTH(customary); i++)
        if (strcmp(base, customary[i].base) == 0 &&
            same_conversion(column->conversion, customary[i].unit.conversion))
            return customary[i].unit;
    return (stored_unit){base, {1, 0}};
}

/* Puts a sensor's values at values[slot * stride], where there is none yet. */
static void place(const series_writer *writer, const sw_sensor *sensor, sw_conversion stored, float *values,
                  size_t stride) {
    size_t conflicts = 0;
    const char *path = "";
    for (size_t i = 0; i < sensor->piece_count; i++) {
        const sw_section *section = sensor->pieces[i].section;
        const sw_conversion from = sensor->pieces[i].column->conversion;
        const float *written = (const float *)sensor->pieces[i].column->values.data;
        for (size_t row = 0; row < section->row_count; row++) {
            const double converted =
                same_conversion(from, stored)
                    ? written[row]
                    : (written[row] * from.scale + from.offset - stored.offset) / stored.scale;
            float *value = &values[section->slots[row] * stride];
            if (!(fabs(converted) < NC_FILL_FLOAT))
                continue;
            if (*value == NC_FILL_FLOAT)
                *value = (float)converted;
            else if (i > 0 && fabs(*value - converted) > 1e-5 * fabs(converted) && conflicts++ == 0)
                path = section->path;
        }
    }
    if (conflicts && !sensor->own_variable)
        sw_warn(
            writer->import->log,
            "%s overlaps an earlier file with other values of %s (%zu in all); the file named first counts",
            path, sensor->column->guess.name, conflicts);
}

static float *new_values(size_t count) {
    float *values = sw_allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = NC_FILL_FLOAT;
    return values;
}

/* `levels` is the dimension of `level_count` heights, or negative for none. */
static int define_series(series_writer *writer, const char *name, const char *long_name, const char *units,
                         int levels, size_t level_count) {
    sw_nc *nc = &writer->nc;
    const bool alone = writer->import->station_count == 1;
    const int dimensions[] = {writer->station, writer->time, levels};
    const size_t chunks[] = {1, SW_MIN(writer->import->time_count, CHUNK_VALUES / level_count), level_count};
    const int variable =
        sw_nc_variable(nc, name, NC_FLOAT, 3 - alone - (levels < 0), dimensions + alone, long_name, units);
    if (nc->status == NC_NOERR)
        sw_nc_keep(nc, nc_def_var_chunking(nc->id, variable, NC_CHUNKED, chunks + alone));
    if (nc->status == NC_NOERR)
        sw_nc_keep(nc, nc_def_var_deflate(nc->id, variable, 1, 1, 1));
    if (nc->status == NC_NOERR) /* each chunk is written once, and a cache for each variable would add up */
        sw_nc_keep(nc, nc_set_var_chunk_cache(nc->id, variable, 0, 1, 0));
    sw_nc_fill(nc, variable);
    return variable;
}

/* Returns the dimension, or -1 for a single height, which is a scalar coordinate. */
static int write_heights(series_writer *writer, const char *name, const double *heights, size_t count) {
    sw_nc *nc = &writer->nc;
    const int dimension = count > 1 ? sw_nc_dimension(nc, name, count) : -1;
    const int variable =
        sw_nc_variable(nc, name, NC_DOUBLE, count > 1, &dimension, "height of the sensor", "m");
    sw_nc_text(nc, variable, "standard_name", "height");
    sw_nc_text(nc, variable, "positive", "up");
    sw_nc_put(nc, variable, heights);
    return dimension;
}

static int by_height(const void *a, const void *b) {
    const double first = (*(const sw_sensor *const *)a)->column->guess.height,
                 second = (*(const sw_sensor *const *)b)->column->guess.height;
    return (first > second) - (first < second);
}

/* What a job or a cleaning log may call the sensor: a line for each level, with tabs between its names. */
static void put_names(sw_buffer *names, const char *before, const sw_sensor *sensor) {
    const sw_import_column *column = sensor->column;
    sw_buffer_print(names, "%s%s", before, column->guess.name);
    if (strcmp(column->heading, column->guess.name) != 0)
        sw_buffer_print(names, "\t%s", column->heading);
}

static void write_levels(series_writer *writer, const char *name, const sw_sensor *const *levels,
                         size_t count) {
    const sw_import *import = writer->import;
    const sw_guess *lowest = &levels[0]->column->guess;
    const sw_quantity quantity = lowest->quantity;
    const stored_unit unit = unit_for(levels[0]->column);
    double *heights = SW_NEW(&writer->arena, double, count);
    float *values = new_values(import->station_count * import->time_count * count);
    sw_buffer columns = {0}, names = {0};
    for (size_t level = 0; level < count; level++) {
        heights[level] = levels[level]->column->guess.height;
        sw_buffer_print(&columns, "%s%s", level ? "; " : "", levels[level]->column->heading);
        place(writer, levels[level], unit.conversion, values + level, count);
        put_names(&names, level ? "\n" : "", levels[level]);
        for (size_t i = 0; i < import->sensor_count; i++)
            if (import->sensors[i].preferred == levels[level] && !import->sensors[i].own_variable) {
                place(writer, &import->sensors[i], unit.conversion, values + level, count);
                put_names(&names, "\t", &import->sensors[i]);
            }
    }
    const char *height_name = sw_arena_format(&writer->arena, "%s_height", name);
    const int dimension = isnan(heights[0]) ? -1 : write_heights(writer, height_name, heights, count);
    const bool scalar_height = count == 1 && !isnan(heights[0]);
    const char *coordinates = sw_arena_format(&writer->arena, "%s%s%s", writer->position,
                                              scalar_height ? " " : "", scalar_height ? height_name : "");
    char *long_name = sw_arena_text(&writer->arena, name);
    for (char *gap = strchr(long_name, '_'); gap; gap = strchr(gap, '_'))
        *gap = ' ';
    const int variable = define_series(writer, name, long_name, unit.name, dimension, count);
    sw_nc_text(&writer->nc, variable, "standard_name", standard_names[quantity]);
    sw_nc_text(&writer->nc, variable, "coordinates", coordinates[0] ? coordinates + 1 : NULL);
    if (quantity == SW_TEMPERATURE_DIFFERENCE && !isnan(lowest->lower_height))
        sw_nc_number(&writer->nc, variable, "lower_height", lowest->lower_height);
    sw_nc_text(&writer->nc, variable, "imported_from", sw_buffer_finish(&columns, &writer->arena));
    sw_nc_text(&writer->nc, variable, "imported_names", sw_buffer_finish(&names, &writer->arena));
    sw_nc_put(&writer->nc, variable, values);
    free(values);
}

static void write_quantity(series_writer *writer, sw_quantity quantity) {
    const sw_import *import = writer->import;
    const sw_sensor **levels = SW_NEW(&writer->arena, const sw_sensor *, import->sensor_count);
    size_t count = 0;
    for (size_t i = 0; i < import->sensor_count; i++)
        if (import->sensors[i].column->guess.quantity == quantity && !import->sensors[i].preferred &&
            !import->sensors[i].own_variable)
            levels[count++] = &import->sensors[i];
    if (count == 0)
        return;
    qsort(levels, count, sizeof(const sw_sensor *), by_height);
    const char *name = sw_quantities[quantity].name;
    if (quantity != SW_TEMPERATURE_DIFFERENCE || count == 1) {
        write_levels(writer, name, levels, count);
        return;
    }
    for (size_t i = 0; i < count; i++) /* each has its own lower end */
        write_levels(
            writer,
            sw_arena_format(&writer->arena, "%s_%.0fm_%zu", name, levels[i]->column->guess.height, i + 1),
            levels + i, 1);
}

static void write_unused(series_writer *writer, const sw_sensor *sensor) {
    const bool known = sensor->column->guess.quantity != SW_QUANTITY_COUNT;
    const stored_unit unit = known ? unit_for(sensor->column) : (stored_unit){NULL, {1, 0}};
    float *values = new_values(writer->import->station_count * writer->import->time_count);
    place(writer, sensor, unit.conversion, values, 1);
    const int variable =
        define_series(writer, sensor->own_variable, sensor->column->heading, unit.name, -1, 1);
    sw_buffer names = {0};
    put_names(&names, "", sensor);
    sw_nc_text(&writer->nc, variable, "imported_names", sw_buffer_finish(&names, &writer->arena));
    const sw_guess *guess = &sensor->column->guess;
    if (sensor->preferred && guess->height == sensor->preferred->column->guess.height) {
        sw_nc_text(&writer->nc, variable, "imported_quantity", sw_quantities[guess->quantity].name);
        sw_nc_number(&writer->nc, variable, "height", guess->height);
    }
    sw_nc_text(&writer->nc, variable, "units_as_written", unit.name ? NULL : sensor->column->guess.units);
    sw_nc_text(&writer->nc, variable, "coordinates", writer->position[0] ? writer->position + 1 : NULL);
    sw_nc_put(&writer->nc, variable, values);
    free(values);
}

static void write_time(series_writer *writer) {
    const sw_import *import = writer->import;
    sw_nc *nc = &writer->nc;
    double *values = SW_NEW(&writer->arena, double, 2 * import->time_count);
    for (size_t i = 0; i < import->time_count; i++)
        values[i] = (double)import->times[i];
    writer->time = sw_nc_dimension(nc, "time", import->time_count);
    const int time =
        sw_nc_doubles(nc, "time", writer->time, values, "time", "seconds since 1970-01-01 00:00:00");
    sw_nc_text(nc, time, "standard_name", "time");
    sw_nc_text(nc, time, "calendar", "proleptic_gregorian");
    sw_nc_text(nc, time, "axis", "T");
    int zone = 0;
    if (sw_import_clock(import, &zone) && zone) /* a cleaning log keeps the logger's clock */
        sw_nc_integer(nc, NC_GLOBAL, "imported_utc_offset", zone);
    if (import->stamp == SW_STAMP_MIDDLE)
        return;
    for (size_t i = 0; i < import->time_count; i++) {
        const int64_t start = import->times[i] - (import->stamp == SW_STAMP_END ? import->steps[i] : 0);
        values[2 * i] = (double)start;
        values[2 * i + 1] = (double)(start + import->steps[i]);
    }
    sw_nc_text(nc, time, "bounds", "time_bounds");
    const int dimensions[] = {writer->time, sw_nc_dimension(nc, "bound", 2)};
    sw_nc_put(nc, sw_nc_variable(nc, "time_bounds", NC_DOUBLE, 2, dimensions, NULL, NULL), values);
}

static void write_coordinate(series_writer *writer, bool is_latitude) {
    const sw_import *import = writer->import;
    const char *name = is_latitude ? "latitude" : "longitude";
    double *values = SW_NEW(&writer->arena, double, import->station_count);
    bool known = false;
    for (size_t i = 0; i < import->station_count; i++) {
        values[i] =
            is_latitude ? import->stations[i].position.latitude : import->stations[i].position.longitude;
        known |= !isnan(values[i]);
    }
    if (!known)
        return;
    const int variable =
        sw_nc_variable(&writer->nc, name, NC_DOUBLE, import->station_count > 1, &writer->station, name,
                       is_latitude ? "degrees_north" : "degrees_east");
    sw_nc_text(&writer->nc, variable, "standard_name", name);
    sw_nc_put(&writer->nc, variable, values);
    writer->position = sw_arena_format(&writer->arena, "%s %s", writer->position, name);
}

static void write_stations(series_writer *writer) {
    const sw_import *import = writer->import;
    if (import->station_count > 1) {
        const char **names = SW_NEW(&writer->arena, const char *, import->station_count);
        for (size_t i = 0; i < import->station_count; i++)
            names[i] = import->stations[i].name;
        writer->station = sw_nc_dimension(&writer->nc, "station", import->station_count);
        sw_nc_text(&writer->nc, sw_nc_labels(&writer->nc, "station_name", writer->station, names, "station"),
                   "cf_role", "timeseries_id");
        sw_nc_text(&writer->nc, NC_GLOBAL, "featureType", "timeSeries");
        writer->position = " station_name";
    }
    write_coordinate(writer, true);
    write_coordinate(writer, false);
}

sw_status sw_import_write(const sw_import *import, const sw_replacement *output, const char *command_line,
                          sw_error *error) {
    series_writer writer = {import,
                            sw_nc_create(output, "import", "Time series imported from text", command_line),
                            .position = ""};
    sw_buffer files = {0};
    for (size_t i = 0; i < import->section_count; i++)
        if (i == 0 || import->sections[i].path != import->sections[i - 1].path)
            sw_buffer_print(&files, "%s%s", i ? "\n" : "", import->sections[i].path);
    sw_nc_text(&writer.nc, NC_GLOBAL, "source", sw_buffer_finish(&files, &writer.arena));
    write_time(&writer);
    write_stations(&writer);
    for (unsigned quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++)
        write_quantity(&writer, quantity);
    for (size_t i = 0; i < import->sensor_count; i++)
        if (import->sensors[i].own_variable)
            write_unused(&writer, &import->sensors[i]);
    sw_nc_text(&writer.nc, NC_GLOBAL, "comment", import->log ? import->log->lines.data : NULL);
    sw_arena_free(&writer.arena);
    return sw_nc_close(&writer.nc, error);
}
