/* What the formats' writers have in common. */
#include "present/export/export.h"

#include "present/overview.h"

sw_nc sw_export_create(const sw_export *export, const char *kind, const char *title) {
    static const char *const kept[] = {"time_coverage_start", "time_coverage_end", "shard", "skipped_files",
                                       "job"};
    sw_dataset *file = export->result->file;
    const bool synthetic = sw_is_synthetic(file);
    sw_nc nc =
        sw_nc_create(export->output, kind,
                     sw_arena_format(&file->arena, "%s%s", title, synthetic ? ", from synthetic data" : ""),
                     export->request->command_line);
    sw_nc_text(&nc, NC_GLOBAL, "recipe", export->result->recipe_names[export->focus.recipe]);
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", synthetic);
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
