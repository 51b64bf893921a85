/* What the formats' writers have in common. */
#include "present/export/export.h"

#include "present/overview.h"
#include "result/headline.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

sw_nc sw_export_create(const sw_export *export, const char *kind, const char *title) {
    static const char *const kept[] = {"time_coverage_start", "time_coverage_end", "shard", "skipped_files",
                                       "job"};
    sw_dataset *file = export->result->file;
    const bool synthetic = sw_is_synthetic(file);
    sw_nc nc =
        sw_nc_create(export->output, kind,
                     sw_arena_format(&file->arena, "%s%s", title, synthetic ? ", from synthetic data" : ""),
                     export->request->command_line);
    if (export->result->basis == SW_NO_BASIS)
        sw_nc_text(&nc, NC_GLOBAL, "recipe", export->result->recipe_names[export->focus.recipe]);
    else
        sw_nc_text(&nc, NC_GLOBAL, "basis", sw_basis_name(export->result));
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", synthetic);
    sw_nc_text(&nc, NC_GLOBAL, "cautions", sw_cautions_text(export->cautions, &file->arena));
    for (size_t i = 0; i < SW_LENGTH(kept); i++) {
        const char *text = sw_dataset_text(file, NULL, kept[i]);
        sw_nc_text(&nc, NC_GLOBAL, kept[i], *text ? text : NULL);
    }
    return nc;
}

int sw_export_heights(const sw_export *export, sw_nc *nc, size_t *first, size_t *count) {
    const bool all = export->focus.height == SW_EVERY;
    *first = all ? 0 : export->focus.height;
    *count = all ? export->result->heights : 1;
    const int dimension = sw_nc_dimension(nc, "height", *count);
    const int variable = sw_nc_doubles(nc, "height", dimension, export->result->height.at + *first,
                                       "height above the surface", "m");
    sw_nc_text(nc, variable, "standard_name", "height");
    sw_nc_text(nc, variable, "positive", "up");
    sw_nc_text(nc, variable, "axis", "Z");
    return dimension;
}

void sw_export_check_sectors(const sw_export *export, sw_focus focus) {
    sw_result *result = export->result;
    const sw_values shares = sw_result_values(result, "sector_frequency", focus);
    const sw_values means = sw_result_by(result, "wind_speed_mean", "sector", focus);
    const double whole = sw_result_value(result, "wind_speed_mean", focus);
    double mean = 0;
    for (size_t sector = 0; sector < means.count; sector++)
        mean += sw_value_at(shares, sector) > 0 ? shares.at[sector] * means.at[sector] : 0;
    if (mean > 0 && fabs(mean / whole - 1) > 0.005)
        sw_warn(export->log,
                "at %s and %g m the sectors' mean wind is %.2f m/s, but that of all records is %.2f: a wind "
                "climate by sector leaves out the records that have no direction",
                sw_result_place_name(result, focus.place), result->height.at[focus.height], mean, whole);
}

sw_status sw_export_require_grid(const sw_export *export, sw_error *error) {
    if (!export->result->is_grid)
        return SW_FAIL(
            error, SW_FAILED,
            "%s holds sites, and a map needs a grid. Use --format tab, windkit or windio, or `summary "
            "--format csv`.",
            export->result->file->path);
    if (export->request->wanted.site)
        return SW_FAIL(error, SW_USAGE, "a map holds the whole grid. Leave out --site.");
    return SW_OK;
}

sw_status sw_export_one_climate(const sw_export *export, sw_focus *focus, sw_values *shares,
                                sw_error *error) {
    sw_result *result = export->result;
    const char *path = result->file->path;
    if (sw_result_find(result, "weibull_a_by_sector") < 0)
        return SW_FAIL(error, SW_FAILED,
                       "%s has no climate by sector. Run again with `sector` among the groups.", path);
    if (export->focus.place == SW_EVERY)
        return SW_FAIL(error, SW_USAGE, "this format holds one place, but %s has %zu. Add --site %s.", path,
                       result->places,
                       result->is_grid
                           ? "LATITUDE,LONGITUDE"
                           : sw_arena_format(result->arena, "NAME, such as %s", result->site_names[0]));
    *focus = (sw_focus){export->focus.recipe, sw_hub_height(result, export->focus), export->focus.place};
    *shares = sw_result_values(result, "sector_frequency", *focus);
    SW_TRY(sw_dataset_check(result->file, error));
    if (isnan(sw_value_at(*shares, 0)))
        return SW_FAIL(error, SW_FAILED, "%s has no record with a wind direction at %s, so it has no sectors",
                       path, sw_result_place_name(result, focus->place));
    if (export->focus.height == SW_EVERY && result->heights > 1)
        sw_note(export->log, "exported the height %g m; --height chooses another",
                result->height.at[focus->height]);
    sw_export_check_sectors(export, *focus);
    return SW_OK;
}

const char *sw_export_title(const sw_export *export, sw_focus focus) {
    sw_result *result = export->result;
    const char *shard = sw_dataset_text(result->file, NULL, "shard");
    const char *climate = result->basis == SW_NO_BASIS ? sw_arena_format(result->arena, "recipe %s",
                                                                         result->recipe_names[focus.recipe])
                                                       : sw_basis_name(result);
    return sw_arena_format(
        result->arena, "Shearwater: %s, %s%s%s%s", sw_result_place_name(result, focus.place), climate,
        sw_is_synthetic(result->file) ? ", synthetic data" : "", *shard ? ", shard " : "", shard);
}

double sw_export_shape(double a, double k, double mean, double overall_k) {
    if (isnan(a + k))
        return isnan(overall_k) ? 2 : overall_k;
    /* The logarithm of mean cube over cubed mean grows about as 1/k squared. */
    const double wanted = 3 * log(a / mean) + lgamma(1 + 3 / k);
    for (int pass = 0; pass < 8 && wanted > 0; pass++)
        k = fmin(50, fmax(0.5, k * sqrt((lgamma(1 + 3 / k) - 3 * lgamma(1 + 1 / k)) / wanted)));
    return k;
}

sw_status sw_export_save(const sw_export *export, const char *text, sw_error *error) {
    const sw_replacement *output = export->output;
    FILE *stream = fopen(output->temporary, "wb");
    const bool written = stream && fputs(text, stream) >= 0;
    if (!stream || fclose(stream) != 0 || !written)
        return SW_FAIL(error, SW_FAILED, "cannot write %s: %s", output->target, strerror(errno));
    return SW_OK;
}
