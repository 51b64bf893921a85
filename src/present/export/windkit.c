/* One file that is both a binned and a Weibull wind climate to windkit, in its "stacked point" form. */
#include "present/export/export.h"
#include "result/wgs84.h"

#include <stdlib.h>

typedef struct {
    const sw_export *export;
    sw_result *result;
    sw_nc nc;
    size_t *places; /* those that have records with a direction */
    size_t count, sectors, bins, first_height, heights;
    int point, height, sector, bin;
    double *field; /* room for a value at every place */
} climate;

/* Sets values[i] to the variable's value at places[i]. */
static void gather(climate *out, const char *name, size_t height, size_t item, double *values) {
    const sw_focus focus = {out->export->focus.recipe, height, SW_EVERY};
    const bool found = sw_result_field(out->result, name, focus, item, out->field);
    for (size_t i = 0; i < out->count; i++)
        values[i] = found ? out->field[out->places[i]] : NAN;
}

static void put(climate *out, int variable, const size_t *start, const size_t *count, const double *values) {
    if (out->nc.status == NC_NOERR)
        sw_nc_keep(&out->nc, nc_put_vara_double(out->nc.id, variable, start, count, values));
}

static void define_points(climate *out) {
    sw_result *result = out->result;
    sw_nc *nc = &out->nc;
    double *north = SW_NEW(result->arena, double, out->count),
           *east = SW_NEW(result->arena, double, out->count);
    const char **names = SW_NEW(result->arena, const char *, out->count);
    for (size_t i = 0; i < out->count; i++) {
        north[i] = sw_result_latitude(result, out->places[i]);
        east[i] = remainder(sw_result_longitude(result, out->places[i]), 360);
        names[i] = result->is_grid ? "" : result->site_names[out->places[i]];
        if (isnan(north[i] + east[i])) {
            sw_warn(out->export->log, "a position is unknown and is written as 0, 0. Give the source a "
                                      "latitude and a longitude in the job.");
            north[i] = east[i] = 0;
        }
    }
    out->point = sw_nc_dimension(nc, "stacked_point", out->count);
    sw_nc_text(nc, sw_nc_doubles(nc, "south_north", out->point, north, "latitude", "degrees_north"),
               "standard_name", "latitude");
    sw_nc_text(nc, sw_nc_doubles(nc, "west_east", out->point, east, "longitude", "degrees_east"),
               "standard_name", "longitude");
    if (!result->is_grid)
        sw_nc_labels(nc, "site_name", out->point, names, "site");
    sw_define_wgs84(nc);
}

static void define_bins(climate *out, sw_values bounds) {
    static const char *const sector_names[] = {"sector_floor", "sector", "sector_ceil"};
    static const char *const speed_names[] = {"wsfloor", "wsbin", "wsceil"};
    static const char *const parts[] = {"start", "centre", "end"};
    sw_arena *arena = out->result->arena;
    out->sector = sw_nc_dimension(&out->nc, "sector", out->sectors);
    out->bin = out->bins ? sw_nc_dimension(&out->nc, "wsbin", out->bins) : -1;
    double *values = SW_NEW(arena, double, SW_MAX(out->sectors, out->bins));
    for (int part = 0; part < 3; part++) {
        for (size_t i = 0; i < out->sectors; i++)
            values[i] = fmod(360 + 360 * ((double)i + 0.5 * (part - 1)) / (double)out->sectors, 360);
        sw_nc_doubles(&out->nc, sector_names[part], out->sector, values,
                      sw_arena_format(arena, "%s of the sector that the wind comes from", parts[part]),
                      "degree");
        for (size_t i = 0; i < out->bins; i++)
            values[i] = bounds.at[2 * i] + 0.5 * part * (bounds.at[2 * i + 1] - bounds.at[2 * i]);
        if (out->bins)
            sw_nc_doubles(&out->nc, speed_names[part], out->bin, values,
                          sw_arena_format(arena, "%s of the wind speed bin", parts[part]), "m s-1");
    }
}

static int define(climate *out, const char *name, bool binned, const char *long_name, const char *units) {
    const int dimensions[] = {out->bin, out->sector, out->height, out->point};
    const int variable =
        sw_nc_variable(&out->nc, name, NC_FLOAT, 3 + binned, dimensions + !binned, long_name, units);
    sw_nc_text(&out->nc, variable, "grid_mapping", "crs");
    sw_nc_text(&out->nc, variable, "coordinates",
               sw_arena_format(out->result->arena, "crs south_north west_east sector_floor sector_ceil%s%s",
                               binned ? " wsfloor wsceil" : "", out->result->is_grid ? "" : " site_name"));
    return variable;
}

static void write_weibull(climate *out, const int variables[3], size_t level, size_t sector) {
    enum { SHARE, A, K, MEAN, ALL_MEAN, ALL_K, ARRAYS };
    static const char *const names[ARRAYS] = {"sector_frequency",    "weibull_a_by_sector",
                                              "weibull_k_by_sector", "wind_speed_mean_by_sector",
                                              "wind_speed_mean",     "weibull_k"};
    double *arrays[ARRAYS];
    for (int array = 0; array < ARRAYS; array++) {
        arrays[array] = sw_allocate(out->count, sizeof(double));
        gather(out, names[array], out->first_height + level, array < ALL_MEAN ? sector : 0, arrays[array]);
    }
    for (size_t i = 0; i < out->count; i++) {
        arrays[K][i] = sw_export_shape(arrays[A][i], arrays[K][i], arrays[MEAN][i], arrays[ALL_K][i]);
        arrays[A][i] = arrays[isnan(arrays[MEAN][i]) ? ALL_MEAN : MEAN][i] / tgamma(1 + 1 / arrays[K][i]);
    }
    for (int array = 0; array < ARRAYS; array++) {
        if (array < MEAN)
            put(out, variables[array], (size_t[]){sector, level, 0}, (size_t[]){1, 1, out->count},
                arrays[array]);
        free(arrays[array]);
    }
}

static void write_histograms(climate *out) {
    const int variable = define(out, "wsfreq", true, "share of the sector's records in the speed bin", "1");
    const size_t items = out->bins * out->sectors;
    double *values = sw_allocate(items, sizeof *values);
    for (size_t level = 0; level < out->heights; level++) {
        for (size_t i = 0; i < out->count; i++) {
            const sw_focus focus = {out->export->focus.recipe, out->first_height + level, out->places[i]};
            sw_result_read(out->result, "speed_histogram_by_sector", focus, values, items);
            for (size_t item = 0; item < items; item++)
                values[item] = fmax(0, values[item]);
            put(out, variable, (size_t[]){0, 0, level, i}, (size_t[]){out->bins, out->sectors, 1, 1}, values);
        }
    }
    free(values);
}

static sw_status choose_places(climate *out, sw_error *error) {
    const sw_focus focus = out->export->focus;
    sw_result *result = out->result;
    if (sw_result_find(result, "weibull_a_by_sector") < 0 ||
        !sw_result_field(result, "sector_frequency", focus, 0, out->field))
        return SW_FAIL(error, SW_FAILED,
                       "%s has no climate by sector. Run again with `sector` among the groups.",
                       result->file->path);
    for (size_t place = 0; place < result->places; place++) {
        if (focus.place != SW_EVERY && focus.place != place)
            continue;
        if (!isnan(out->field[place]))
            out->places[out->count++] = place;
        else if (!result->is_grid && focus.place == SW_EVERY)
            sw_warn(out->export->log, "%s is left out: it has no record with a wind direction",
                    result->site_names[place]);
    }
    if (!out->count)
        return SW_FAIL(error, SW_FAILED, "%s has no record with a wind direction at %s, so it has no sectors",
                       result->file->path, sw_result_place_name(result, focus.place));
    return SW_OK;
}

sw_status sw_export_windkit(const sw_export *export, sw_error *error) {
    sw_result *result = export->result;
    climate out = {.export = export,
                   .result = result,
                   .places = SW_NEW(result->arena, size_t, result->places),
                   .field = SW_NEW(result->arena, double, result->places)};
    SW_TRY(choose_places(&out, error));
    const sw_values bounds = sw_dataset_values(result->file, "speed_bin_bounds");
    out.sectors = sw_result_values(result, "sector_frequency", (sw_focus){0, 0, 0}).count;
    out.bins = sw_result_find(result, "speed_histogram_by_sector") >= 0 ? bounds.count / 2 : 0;
    out.nc = sw_export_create(export, "windkit", "Wind climate by sector");
    out.height = sw_export_heights(export, &out.nc, &out.first_height, &out.heights);
    define_points(&out);
    define_bins(&out, bounds);
    const int variables[] = {
        define(&out, "wdfreq", false, "share of the records in the sector", "1"),
        define(&out, "A", false, "Weibull scale, fitted to the mean and the mean cube", "m s-1"),
        define(&out, "k", false, "Weibull shape, fitted to the mean and the mean cube", "1")};
    for (size_t level = 0; level < out.heights; level++)
        for (size_t sector = 0; sector < out.sectors; sector++)
            write_weibull(&out, variables, level, sector);
    if (out.bins)
        write_histograms(&out);
    else
        sw_note(export->log,
                "the file holds the Weibull climate alone; a run with `--set histogram=true` adds "
                "the binned one");
    for (size_t i = 0; i < out.count && !result->is_grid; i++)
        sw_export_check_sectors(export, (sw_focus){export->focus.recipe, out.first_height, out.places[i]});
    return sw_nc_close(&out.nc, error);
}
