/* The tables that suit any result. */
#include "present/tables/catalogue.h"
#include "result/period.h"
#include "stats/layout.h"

#include <stdlib.h>
#include <string.h>

enum { MAIN_REASONS = 5 };

static const sw_column climate_columns[] = {
    {"wind_speed_mean", "Mean wind", "m/s", 3, 0},
    {"wind_speed_mean_low", "95 % interval", "m/s", 2, 0},
    {"wind_speed_mean_high", "", NULL, 2, SW_UPPER},
    {"power_density", "Power", "W/m\xc2\xb2", 0, 0},
    {"weibull_a", "Weibull A", "m/s", 2, 0},
    {"weibull_k", "k", NULL, 2, 0},
    {"capacity_factor", "Capacity", "%", 1, SW_PERCENT},
    {"interannual_variability", "Year to year", "%", 1, SW_PERCENT},
};

static const sw_column score_columns[] = {
    {"pair_count", "Pairs", NULL, 0, 0},
    {"observed_mean", NULL, NULL, 0, 0},
    {"rmse", "RMSE", "m/s", 3, 0},
    {"rmse_low", "95 % interval", "m/s", 2, 0},
    {"rmse_high", "", NULL, 2, SW_UPPER},
    {"bias", "Bias", "m/s", 3, SW_SIGNED},
    {"bias_low", "95 % interval", "m/s", 2, SW_SIGNED},
    {"bias_high", "", NULL, 2, SW_SIGNED | SW_UPPER},
    {"mae", NULL, NULL, 0, 0},
    {"correlation", NULL, NULL, 0, 0},
    {"ratio_mean", "Ratio", NULL, 3, 0},
    {"ratio_std", NULL, NULL, 0, 0},
    {"inverse_ratio_mean", NULL, NULL, 0, 0},
    {"inverse_ratio_std", NULL, NULL, 0, 0},
    {"rmse_difference", NULL, NULL, 0, 0},
    {"rmse_difference_low", NULL, NULL, 0, 0},
    {"rmse_difference_high", NULL, NULL, 0, 0},
    {"score_is_independent", NULL, NULL, 0, 0},
};

static const sw_column diagnostic_columns[] = {
    {"friction_velocity_mean", "u*", "m/s", 3, 0},
    {"stability_temperature_mean", "10/L_T", NULL, 3, SW_SIGNED},
    {"stability_humidity_mean", "10/L_q", NULL, 3, SW_SIGNED},
    {"geostrophic_wind_mean", "Geostrophic", "m/s", 2, 0},
    {"turning_angle_mean", "Turning", "degrees", 1, 0},
    {"buoyancy_number_mean", "Bu", NULL, 0, 0},
    {"stratification_number_mean", "S", NULL, 0, 0},
    {"inversion_height_mean", "Inversion", "m", 0, 0},
    {"charnock_fit", "Charnock fit", NULL, 4, 0},
};

static void copy_all(sw_rows *rows, const sw_column *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        sw_rows_copy(rows, columns[i]);
}

static double value(sw_rows *rows, const char *name) {
    return sw_result_value(rows->result, name, rows->focus);
}

static void remark_pooled(sw_rows *rows, const char *for_grid, const char *for_sites) {
    if (rows->focus.place == SW_EVERY)
        sw_table_remark(rows->table, rows->result->is_grid ? for_grid : for_sites);
}

/* Stations share a time axis, and one does not lack a record because another has it. */
static sw_values own_rejections(sw_rows *rows) {
    const sw_values rejected = sw_result_values(rows->result, "rejected_count", rows->focus);
    const double foreign = value(rows, "other_station_count");
    if (!(foreign > 0) || rejected.count <= SW_REASON_NO_WIND)
        return rejected;
    double *own = sw_arena_copy(rows->result->arena, rejected.at, rejected.count, sizeof *own);
    own[SW_REASON_NO_WIND] = fmax(0, own[SW_REASON_NO_WIND] - foreign);
    return (sw_values){.at = own, .count = rejected.count};
}

static double records_read(sw_rows *rows, sw_values rejected) {
    double read = value(rows, "record_count");
    for (size_t i = 0; i < rejected.count; i++)
        read += rejected.at[i] > 0 ? rejected.at[i] : 0;
    return read;
}

void sw_fill_records(sw_rows *rows) {
    const double read = records_read(rows, own_rejections(rows));
    sw_rows_add(rows);
    sw_table_number(rows->table, (sw_column){"read_count", "Read", NULL, 0, 0}, read);
    sw_rows_copy(rows, (sw_column){"record_count", "Used", NULL, 0, 0});
    sw_table_number(rows->table, (sw_column){"used_share", "Used", "%", 1, SW_PERCENT},
                    value(rows, "record_count") / read);
    sw_rows_copy(rows, (sw_column){"calm_count", "Calm", NULL, 0, 0});
    sw_rows_copy(rows, (sw_column){"limited_count", "Limited", NULL, 0, 0});
    if (sw_result_value(rows->result, "ice_count", (sw_focus){0, 0, SW_EVERY}) > 0)
        sw_rows_copy(rows, (sw_column){"ice_count", "Over ice", NULL, 0, 0});
    sw_rows_copy(rows, (sw_column){"uncalibrated_count", "Outside the calibration", NULL, 0, 0});
}

void sw_fill_rejections(sw_rows *rows) {
    const sw_values rejected = own_rejections(rows);
    const char *const *names = sw_dataset_labels(rows->result->file, "reason_name", rejected.count);
    const double read = records_read(rows, rejected);
    bool *listed = SW_NEW(rows->result->arena, bool, rejected.count);
    double others = 0;
    for (size_t rank = 0; rank < SW_MIN(rejected.count, 1000); rank++) {
        size_t most = SW_EVERY;
        for (size_t i = 0; i < rejected.count; i++)
            if (!listed[i] && rejected.at[i] > (most == SW_EVERY ? 0 : rejected.at[most]))
                most = i;
        if (most == SW_EVERY)
            break;
        listed[most] = true;
        if (rank >= MAIN_REASONS && !rows->scope.every_recipe && rows->scope.focus.recipe == SW_EVERY) {
            others += rejected.at[most];
            continue;
        }
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"reason", "Reason", NULL, 0, 0}, names[most]);
        sw_table_number(rows->table, (sw_column){"rejected_count", "Records", NULL, 0, 0}, rejected.at[most]);
        sw_table_number(rows->table, (sw_column){"share", "Share", "%", 1, SW_PERCENT},
                        rejected.at[most] / read);
    }
    if (others > 0)
        sw_table_remark(rows->table,
                        sw_arena_format(rows->result->arena,
                                        "Other reasons account for %.0f; `summary --all` shows them.",
                                        others));
}

static void remark_gaps_aloft(sw_rows *rows) {
    if (value(rows, "pair_count") > 0 && value(rows, "pair_count") < 0.98 * value(rows, "record_count"))
        sw_table_remark(rows->table, "The observed mean is over the records that have a measurement there, "
                                     "so it may be of other weather than the mean wind.");
}

void sw_fill_climate(sw_rows *rows) {
    if (isnan(value(rows, "wind_speed_mean")))
        return;
    sw_rows_add(rows);
    copy_all(rows, climate_columns, SW_LENGTH(climate_columns));
    sw_rows_copy(rows, (sw_column){"observed_mean", "Observed", "m/s", 3, 0});
    remark_gaps_aloft(rows);
    remark_pooled(rows, "Means over the cells that have records.", "Means over the sites that have records.");
}

static const char *verdict_text(sw_rows *rows) {
    const sw_standing standing = rows->standing;
    const char *doubt = standing.verdict == SW_TIED        ? "tied"
                        : standing.verdict == SW_UNDECIDED ? "undecided"
                                                           : "";
    if (standing.verdict == SW_TIED)
        sw_table_remark(rows->table,
                        "Tied: cannot be told apart from the least RMSE, as the 95 % interval of "
                        "their difference holds 0.");
    if (standing.verdict == SW_UNDECIDED)
        sw_table_remark(rows->table, "Undecided: its interval is too wide to show that it is worse, though a "
                                     "recipe with less RMSE is.");
    if (!standing.independent) {
        sw_table_remark(rows->table, "Not independent: the recipe reads the wind that it is scored against.");
        return sw_arena_format(rows->result->arena, "%s%snot independent", doubt, *doubt ? ", " : "");
    }
    if (standing.recipe != rows->ranking.best || rows->ranking.scored < 2)
        return doubt;
    return standing.verdict == SW_LEAST_RMSE
               ? "best"
               : sw_arena_format(rows->result->arena, "best independent%s%s", *doubt ? ", " : "", doubt);
}

void sw_fill_scores(sw_rows *rows) {
    if (isnan(rows->standing.rmse))
        return;
    if (rows->recipe_count == 1)
        rows->table->title = "Scores";
    sw_table_remark(
        rows->table,
        "Bias is predicted minus observed; the ratio is the mean of each record's predicted over observed.");
    remark_pooled(rows, "The pairs of all cells are scored together.",
                  "The pairs of all sites are scored together; each site alone has intervals.");
    sw_rows_add(rows);
    copy_all(rows, score_columns, SW_LENGTH(score_columns));
    sw_table_text(rows->table, (sw_column){"verdict", "", NULL, 0, 0}, verdict_text(rows));
    if (rows->ranking.tied + 1 > rows->recipe_count && rows->recipe_count > 1 &&
        rows->focus.place != SW_EVERY)
        sw_table_remark(rows->table,
                        sw_arena_format(rows->result->arena, "At %s, %zu recipes are tied with the first.",
                                        sw_result_place_name(rows->result, rows->focus.place),
                                        rows->ranking.tied));
}

void sw_fill_sites(sw_rows *rows) {
    if (rows->result->is_grid)
        return;
    rows->focus.recipe = rows->headline.recipe;
    sw_rows_add(rows);
    sw_table_number(rows->table, (sw_column){"latitude", "Latitude", NULL, 2, 0},
                    sw_result_latitude(rows->result, rows->focus.place));
    sw_table_number(rows->table, (sw_column){"longitude", "Longitude", NULL, 2, 0},
                    sw_result_longitude(rows->result, rows->focus.place));
    sw_rows_copy(rows, (sw_column){"record_count", "Records", NULL, 0, 0});
    sw_table_number(rows->table, (sw_column){"coverage", "Coverage", "%", 0, SW_PERCENT},
                    sw_coverage(rows->result, rows->focus));
    static const sw_column columns[] = {{"wind_speed_mean", "Mean wind", "m/s", 3, 0},
                                        {"power_density", "Power", "W/m\xc2\xb2", 0, 0},
                                        {"capacity_factor", "Capacity", "%", 1, SW_PERCENT},
                                        {"observed_mean", "Observed", "m/s", 3, 0},
                                        {"rmse", "RMSE", "m/s", 3, 0},
                                        {"bias", "Bias", "m/s", 3, SW_SIGNED}};
    copy_all(rows, columns, SW_LENGTH(columns));
}

void sw_fill_sectors(sw_rows *rows) {
    static const sw_column columns[] = {{"wind_speed_mean", "Mean wind", "m/s", 2, 0},
                                        {"observed_mean", "Observed", "m/s", 2, 0},
                                        {"weibull_a", "Weibull A", "m/s", 2, 0},
                                        {"weibull_k", "k", NULL, 2, 0},
                                        {"power_density", "Power", "W/m\xc2\xb2", 0, 0}};
    sw_result *result = rows->result;
    const sw_values shares = sw_result_values(result, "sector_frequency", rows->focus);
    const sw_values powers = sw_result_by(result, "power_density", "sector", rows->focus);
    double power = 0;
    for (size_t sector = 0; sector < powers.count; sector++)
        power += sw_value_at(shares, sector) > 0 ? shares.at[sector] * powers.at[sector] : 0;
    if (!(power > 0))
        return;
    sw_values values[SW_LENGTH(columns)];
    for (size_t i = 0; i < SW_LENGTH(columns); i++) /* a mixture of Weibull distributions is not one */
        values[i] = rows->focus.place == SW_EVERY && strstr(columns[i].key, "weibull")
                        ? (sw_values){0}
                        : sw_result_by(result, columns[i].key, "sector", rows->focus);
    for (size_t sector = 0; sector < shares.count; sector++) {
        sw_rows_add(rows);
        sw_table_number(rows->table, (sw_column){"sector", "From", "degrees", -1, 0},
                        360.0 * (double)sector / (double)shares.count);
        sw_table_number(rows->table, (sw_column){"sector_frequency", "Share of the time", "%", 1, SW_PERCENT},
                        shares.at[sector]);
        for (size_t i = 0; i < SW_LENGTH(columns); i++)
            sw_table_number(rows->table, columns[i], sw_value_at(values[i], sector));
        sw_table_number(rows->table, (sw_column){"energy_share", "Share of the energy", "%", 1, SW_PERCENT},
                        shares.at[sector] * sw_value_at(powers, sector) / power);
    }
    sw_table_remark(rows->table,
                    sw_arena_format(result->arena,
                                    "Sectors are %g degrees wide, and centred on the direction given.",
                                    360.0 / (double)shares.count));
    remark_gaps_aloft(rows);
}

sw_column sw_class_column(sw_result *result, size_t index, int decimals, unsigned style) {
    const char *name = result->class_names[index];
    char *first = sw_arena_text(result->arena, name), *gap = strchr(first, '_');
    if (gap)
        *gap = '\0';
    return (sw_column){name, first, gap ? gap + 1 : NULL, decimals, style};
}

void sw_fill_classes(sw_rows *rows) {
    sw_result *result = rows->result;
    const sw_values shares = sw_result_values(result, "class_frequency", rows->focus);
    if (isnan(sw_value_at(shares, 0)))
        return;
    rows->table->title = "Stability classes, % of the records that are not calm";
    sw_rows_add(rows);
    for (size_t i = 0; i < result->classes; i++)
        sw_table_number(rows->table, sw_class_column(result, i, 1, SW_PERCENT), sw_value_at(shares, i));
}

void sw_fill_spread(sw_rows *rows) {
    sw_result *result = rows->result;
    if (isnan(value(rows, "wind_speed_range")) || result->recipes < 2)
        return;
    sw_rows_add(rows);
    sw_rows_copy(rows, (sw_column){"wind_speed_range", "Range", "m/s", 3, 0});
    sw_rows_copy(rows, (sw_column){"wind_speed_spread", "Spread", "m/s", 3, 0});
    const sw_values shares = sw_result_values(result, "axis_share", rows->focus);
    const char *const *axes = sw_dataset_labels(result->file, "axis_name", shares.count);
    double total = 0; /* format 1 gave shares to settings that vary together */
    for (size_t i = 0; i < shares.count; i++)
        total += shares.at[i];
    for (size_t i = 0; i < shares.count && !(total > 1.001); i++)
        sw_table_number(
            rows->table,
            (sw_column){sw_arena_format(result->arena, "%s_share", axes[i]), axes[i], "%", 0, SW_PERCENT},
            shares.at[i]);
    sw_table_remark(rows->table, "Range and standard deviation of the recipes' mean winds, and the share of "
                                 "that variance which each fully crossed setting explains alone.");
}

void sw_fill_diagnostics(sw_rows *rows) {
    if (isnan(value(rows, "friction_velocity_mean")))
        return;
    sw_rows_add(rows);
    copy_all(rows, diagnostic_columns, SW_LENGTH(diagnostic_columns));
}

static bool varies(const char *const *settings, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (strcmp(settings[i], settings[0]) != 0)
            return true;
    return false;
}

void sw_fill_recipes(sw_rows *rows) {
    sw_result *result = rows->result;
    sw_column *columns = NULL;
    const char *const **settings = NULL;
    size_t count = 0;
    for (int id = 0; id < sw_dataset_variable_count(result->file); id++) {
        const sw_dataset_array variable = sw_dataset_variable(result->file, id);
        if (variable.rank != 1 || strncmp(variable.name, "recipe_", strlen("recipe_")) != 0)
            continue;
        const char *key = variable.name + strlen("recipe_");
        columns = sw_arena_grow(result->arena, columns, count, sizeof *columns);
        settings = sw_arena_grow(result->arena, settings, count, sizeof *settings);
        settings[count] = sw_result_setting(result, key);
        const bool shown = count <= 5 || varies(settings[count], result->recipes); /* the name and the axes */
        columns[count++] = (sw_column){key, shown ? key : NULL, NULL, -1, 0};
    }
    for (size_t recipe = 0; recipe < result->recipes; recipe++) {
        if (rows->scope.focus.recipe != SW_EVERY && rows->scope.focus.recipe != recipe)
            continue;
        sw_table_add_row(rows->table);
        for (size_t i = 0; i < count; i++) {
            char *end = NULL;
            const double number = strtod(settings[i][recipe], &end);
            if (end != settings[i][recipe] && !*end && strcmp(columns[i].key, "name") != 0)
                sw_table_number(rows->table, columns[i], number);
            else
                sw_table_text(rows->table, columns[i], settings[i][recipe]);
        }
    }
}

void sw_fill_values(sw_rows *rows) {
    sw_rows_add(rows);
    sw_rows_copy(rows, (sw_column){"record_count", "Records", NULL, 0, 0});
    copy_all(rows, climate_columns, SW_LENGTH(climate_columns));
    copy_all(rows, score_columns, SW_LENGTH(score_columns));
}

void sw_fill_group(sw_rows *rows) {
    static const sw_column columns[] = {{"record_count", "Records", NULL, 0, 0},
                                        {"wind_speed_mean", "Mean wind", "m/s", 3, 0},
                                        {"power_density", "Power", "W/m\xc2\xb2", 0, 0},
                                        {"weibull_a", "Weibull A", "m/s", 2, 0},
                                        {"weibull_k", "k", NULL, 2, 0},
                                        {"capacity_factor", "Capacity", "%", 1, SW_PERCENT},
                                        {"pair_count", "Pairs", NULL, 0, 0},
                                        {"observed_mean", "Observed", "m/s", 3, 0},
                                        {"rmse", "RMSE", "m/s", 3, 0},
                                        {"bias", "Bias", "m/s", 3, SW_SIGNED},
                                        {"ratio_mean", "Ratio", NULL, 3, 0}};
    sw_values values[SW_LENGTH(columns)];
    for (size_t i = 0; i < SW_LENGTH(columns); i++)
        values[i] = sw_result_by(rows->result, columns[i].key, rows->group, rows->focus);
    size_t bins = 0;
    const char *const *labels = sw_result_bin_labels(rows->result, rows->group, &bins);
    rows->table->title = sw_arena_format(rows->result->arena, "By %s", rows->group);
    for (size_t bin = 0; bin < bins; bin++) {
        if (!(sw_value_at(values[0], bin) > 0))
            continue;
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"bin", rows->group, NULL, 0, 0}, labels[bin]);
        for (size_t i = 0; i < SW_LENGTH(columns); i++)
            sw_table_number(rows->table, columns[i], sw_value_at(values[i], bin));
    }
}
