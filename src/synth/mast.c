/* Writes a synthetic mast as a CF time series. */
#include "base/memory.h"
#include "result/netcdf_writer.h"
#include "synth/mast_model.h"

#include <math.h>

enum { SLAB = 8192 }; /* records in memory */

typedef struct {
    sw_quantity quantity;
    bool has_levels, at_sea_only;
    const char *standard_name, *long_name;
} column;

static const column columns[] = {
    {SW_WIND_SPEED, true, false, "wind_speed", "wind speed"},
    {SW_WIND_DIRECTION, true, false, "wind_from_direction", "wind direction"},
    {SW_WIND_SPEED_STD, true, false, NULL, "standard deviation of the wind speed"},
    {SW_AIR_TEMPERATURE, true, false, "air_temperature", "air temperature"},
    {SW_RELATIVE_HUMIDITY, true, false, "relative_humidity", "relative humidity"},
    {SW_SEA_TEMPERATURE, false, true, "sea_surface_temperature", "sea temperature"},
    {SW_LAND_TEMPERATURE, false, true, NULL, "air temperature over the land upwind"},
    {SW_PRESSURE, false, false, "surface_air_pressure", "surface pressure"},
    {SW_FRICTION_VELOCITY, false, false, "magnitude_of_surface_friction_velocity_in_air",
     "friction velocity"},
    {SW_HEAT_FLUX, false, false, "surface_upward_sensible_heat_flux", "sensible heat flux"},
    {SW_LATENT_HEAT_FLUX, false, false, "surface_upward_latent_heat_flux", "latent heat flux"},
    {SW_OBUKHOV_LENGTH, false, false, "atmosphere_obukhov_length", "Obukhov length"},
    {SW_ROUGHNESS_LENGTH, false, false, "surface_roughness_length", "roughness length"},
    {SW_BOUNDARY_LAYER_HEIGHT, false, false, "atmosphere_boundary_layer_thickness", "boundary-layer height"},
    {SW_WAVE_HEIGHT, false, true, "sea_surface_wave_significant_height", "significant wave height"},
    {SW_PEAK_PERIOD, false, true, "sea_surface_wave_period_at_variance_spectral_density_maximum",
     "peak wave period"},
    {SW_EASTWARD_CURRENT, false, true, "eastward_sea_water_velocity", "eastward current"},
    {SW_NORTHWARD_CURRENT, false, true, "northward_sea_water_velocity", "northward current"},
};

typedef struct {
    sw_nc nc;
    int time, variables[SW_LENGTH(columns)]; /* -1 where this mast has none */
} mast_file;

static void put_scalar(sw_nc *nc, const char *name, const char *units, double value) {
    const int variable = sw_nc_variable(nc, name, NC_DOUBLE, 0, NULL, name, units);
    sw_nc_text(nc, variable, "standard_name", name);
    sw_nc_put(nc, variable, &value);
}

static void define(const sw_synth *synth, mast_file *file) {
    sw_nc *nc = &file->nc;
    const bool ashore = synth->kind == SW_SYNTH_LAND;
    sw_nc_integer(nc, NC_GLOBAL, "synthetic", 1);
    sw_nc_text(nc, NC_GLOBAL, "source", "generated from a seed; nothing here was measured");
    const int dimensions[] = {sw_nc_dimension(nc, "time", synth->time_count),
                              sw_nc_dimension(nc, "height", SW_MAST_LEVELS)};
    file->time =
        sw_nc_variable(nc, "time", NC_DOUBLE, 1, dimensions, "time", "seconds since 1970-01-01 00:00:00");
    sw_nc_text(nc, file->time, "standard_name", "time");
    sw_nc_text(nc, file->time, "calendar", "proleptic_gregorian");
    const int height = sw_nc_doubles(nc, "height", dimensions[1], sw_mast_heights, "height", "m");
    sw_nc_text(nc, height, "standard_name", "height");
    sw_nc_text(nc, height, "positive", "up");
    put_scalar(nc, "latitude", "degrees_north", synth->latitude);
    put_scalar(nc, "longitude", "degrees_east", synth->longitude - (ashore ? 0.03 : 0));
    for (size_t i = 0; i < SW_LENGTH(columns); i++) {
        const sw_quantity_facts *facts = &sw_quantities[columns[i].quantity];
        file->variables[i] = -1;
        if (ashore && columns[i].at_sea_only)
            continue;
        file->variables[i] = sw_nc_variable(nc, facts->name, NC_FLOAT, columns[i].has_levels ? 2 : 1,
                                            dimensions, columns[i].long_name, facts->units);
        sw_nc_fill(nc, file->variables[i]);
        sw_nc_text(nc, file->variables[i], "standard_name", columns[i].standard_name);
        sw_nc_text(nc, file->variables[i], "coordinates", "latitude longitude");
    }
}

static void write_slab(const sw_synth *synth, mast_file *file, size_t first, size_t count) {
    sw_arena arena = {0};
    sw_mast_record *records = SW_NEW(&arena, sw_mast_record, count);
    double *times = SW_NEW(&arena, double, count);
    float *values = SW_NEW(&arena, float, count *SW_MAST_LEVELS);
#pragma omp parallel for
    for (size_t i = 0; i < count; i++) {
        const int64_t instant = synth->start + (int64_t)(first + i) * synth->step;
        times[i] = (double)instant;
        sw_mast_record_at(synth, instant, &records[i]);
    }
    sw_nc_put_part(&file->nc, file->time, &first, &count, times);
    for (size_t c = 0; c < SW_LENGTH(columns); c++) {
        if (file->variables[c] < 0)
            continue;
        const size_t levels = columns[c].has_levels ? SW_MAST_LEVELS : 1;
        for (size_t i = 0; i < count; i++) {
            for (size_t level = 0; level < levels; level++) {
                const float value = records[i].at[columns[c].quantity][level];
                values[i * levels + level] = isnan(value) ? NC_FILL_FLOAT : value;
            }
        }
        sw_nc_put_part(&file->nc, file->variables[c], (size_t[]){first, 0}, (size_t[]){count, levels},
                       values);
    }
    sw_arena_free(&arena);
}

sw_status sw_synth_mast(const sw_synth *synth, const sw_replacement *output, sw_error *error) {
    const char *title =
        synth->kind == SW_SYNTH_LAND ? "A synthetic mast on the coast" : "A synthetic mast at sea";
    mast_file file = {.nc = sw_nc_create(output, "synthetic", title, synth->command_line)};
    define(synth, &file);
    for (size_t first = 0; first < synth->time_count && file.nc.status == NC_NOERR; first += SLAB)
        write_slab(synth, &file, first, SW_MIN(SLAB, synth->time_count - first));
    return sw_nc_close(&file.nc, error);
}
