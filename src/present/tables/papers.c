/* Tables in the shape that the papers gave them, filled with this result's own values. */
#include "present/tables/catalogue.h"

#include <string.h>

/* The number of different values of a setting, leaving out one. */
static size_t choices(sw_result *result, const char *key, const char *left_out) {
    const char *const *settings = sw_result_setting(result, key);
    size_t count = 0;
    for (size_t i = 0; i < result->recipes; i++) {
        size_t first = 0;
        while (strcmp(settings[first], settings[i]) != 0)
            first++;
        count += first == i && *settings[i] && strcmp(settings[i], left_out) != 0;
    }
    return count;
}

static bool has_choice(sw_result *result, const char *key, const char *choice) {
    return choices(result, key, choice) < choices(result, key, "");
}

bool sw_fits_barthelmie(sw_result *result) {
    return result->recipes <= SW_FEW_ROWS && has_choice(result, "stability", "neutral") &&
           choices(result, "humidity", "default") >= 3;
}

bool sw_fits_humidity(sw_result *result) {
    return result->recipes <= 4 && has_choice(result, "humidity", "none") &&
           choices(result, "humidity", "") >= 2 && choices(result, "stability", "") == 1 &&
           choices(result, "roughness", "") == 1;
}

bool sw_fits_lange(sw_result *result) {
    return result->recipes <= (size_t)2 * SW_FEW_ROWS && choices(result, "stability", "neutral") >= 2 &&
           choices(result, "roughness", "") >= 3;
}

bool sw_fits_coastal(sw_result *result) {
    return result->recipes <= SW_FEW_ROWS && has_choice(result, "profile", "inversion");
}

static void remark_classifier(sw_rows *rows) {
    sw_table_remark(rows->table, sw_arena_format(rows->result->arena, "10/L is that of the recipe %s.",
                                                 rows->result->recipe_names[rows->result->classify_by]));
}

static void mark_dependence(sw_rows *rows) {
    sw_table_text(rows->table, (sw_column){"remark", "", NULL, 0, 0},
                  rows->standing.independent ? "" : "not independent");
}

void sw_fill_barthelmie(sw_rows *rows) {
    sw_result *result = rows->result;
    const sw_values ratios = sw_result_by(result, "ratio_mean", "class", rows->focus);
    if (!ratios.count || isnan(rows->standing.rmse))
        return;
    sw_rows_add(rows);
    for (size_t i = result->classes; i-- > 0;)
        sw_table_number(rows->table, sw_class_column(result, i, 2, 0), sw_value_at(ratios, i));
    sw_rows_copy(rows, (sw_column){"ratio_mean", "All", NULL, 2, 0});
    sw_rows_copy(rows, (sw_column){"rmse", "RMSE", "m/s", 2, 0});
    mark_dependence(rows);
    remark_classifier(rows);
}

typedef struct {
    double mean, deviation;
} moments;

/* The ratio's moments on one side of neutral, from a group that has an edge at 0. */
static moments ratio_on_side(sw_rows *rows, bool stable) {
    sw_result *result = rows->result;
    const bool binned = sw_dataset_find(result->file, "ratio_count_by_stability") >= 0;
    const char *group = binned ? "stability" : "class";
    const sw_values edges = sw_dataset_values(result->file, binned ? "stability_bounds" : "class_edges");
    size_t zero = 0;
    while (zero < edges.count && edges.at[zero] != 0)
        zero++;
    if (zero == edges.count)
        return (moments){NAN, NAN};
    const size_t first_stable = binned ? (zero + 1) / 2 : zero + 1;
    const sw_values counts = sw_result_by(result, "ratio_count", group, rows->focus);
    const sw_values means = sw_result_by(result, "inverse_ratio_mean", group, rows->focus);
    const sw_values deviations = sw_result_by(result, "inverse_ratio_std", group, rows->focus);
    double total = 0, sum = 0, squares = 0;
    for (size_t bin = stable ? first_stable : 0; bin < (stable ? counts.count : first_stable); bin++) {
        const double count = sw_value_at(counts, bin), mean = sw_value_at(means, bin);
        const double deviation = fmax(0, sw_value_at(deviations, bin));
        if (!(count > 0))
            continue;
        total += count;
        sum += count * mean;
        squares += count * (deviation * deviation + mean * mean);
    }
    const double mean = sum / total;
    return (moments){mean, total > 0 ? sqrt(fmax(0, squares / total - mean * mean)) : NAN};
}

void sw_fill_lange(sw_rows *rows) {
    static const sw_column columns[3][2] = {
        {{"bias_percent", "All", "bias %", 1, SW_SIGNED}, {"std_percent", "", "std %", 1, 0}},
        {{"stable_bias_percent", "Stable", "bias %", 1, SW_SIGNED},
         {"stable_std_percent", "", "std %", 1, 0}},
        {{"unstable_bias_percent", "Unstable", "bias %", 1, SW_SIGNED},
         {"unstable_std_percent", "", "std %", 1, 0}}};
    sw_result *result = rows->result;
    if (isnan(rows->standing.rmse))
        return;
    const moments sides[] = {{sw_result_value(result, "inverse_ratio_mean", rows->focus),
                              sw_result_value(result, "inverse_ratio_std", rows->focus)},
                             ratio_on_side(rows, true),
                             ratio_on_side(rows, false)};
    sw_rows_add(rows);
    sw_table_text(rows->table, (sw_column){"stability", "L from", NULL, 0, 0},
                  sw_result_setting(result, "stability")[rows->focus.recipe]);
    sw_table_text(rows->table, (sw_column){"roughness", "Roughness", NULL, 0, 0},
                  sw_result_setting(result, "roughness")[rows->focus.recipe]);
    for (size_t side = 0; side < SW_LENGTH(sides); side++) {
        sw_table_number(rows->table, columns[side][0], 100 * (sides[side].mean - 1));
        sw_table_number(rows->table, columns[side][1], 100 * sides[side].deviation);
    }
    mark_dependence(rows);
    sw_table_remark(rows->table, "A positive bias means that the wind is under-predicted.");
    remark_classifier(rows);
}

/* A row for each bin of a group, and a column for each recipe. */
typedef struct {
    const char *group, *heading; /* of the bins' column */
    const char *section;         /* or NULL, where the table has one group */
    const char *count, *value, *error;
    sw_column style;         /* of the recipes' columns */
    const sw_column *shared; /* values of the classifying recipe, shown first */
    size_t shared_count;
    bool without_classifier;
} pivot;

static void put_recipe(sw_rows *rows, const pivot *plan, size_t recipe, double value, double error) {
    const char *name = rows->result->recipe_names[recipe];
    sw_column column = plan->style;
    column.key = sw_arena_format(rows->result->arena, "%s:%s", plan->value, name);
    char *heading = sw_arena_text(rows->result->arena, name), *dash = strchr(heading, '-');
    column.heading = heading;
    if (dash && dash != heading) { /* a swept name takes two lines */
        *dash = '\0';
        column.units = sw_arena_format(rows->result->arena, "%s%s%s", dash + 1, column.units ? " " : "",
                                       column.units ? column.units : "");
    }
    sw_table_number(rows->table, column, value);
    if (!plan->error)
        return;
    column.key = sw_arena_format(rows->result->arena, "%s:%s", plan->error, name);
    column.style |= SW_PLUS_MINUS;
    sw_table_number(rows->table, column, error);
}

static void fill_pivot(sw_rows *rows, const pivot *plan) {
    sw_result *result = rows->result;
    sw_focus focus = {result->classify_by, rows->focus.height, rows->focus.place};
    const sw_values counts = sw_result_by(result, plan->count, plan->group, focus);
    if (!sw_result_by(result, plan->value, plan->group, focus).count)
        return;
    sw_values *shared = SW_NEW(result->arena, sw_values, plan->shared_count);
    sw_values *values = SW_NEW(result->arena, sw_values, 2 * rows->recipe_count);
    for (size_t i = 0; i < plan->shared_count; i++)
        shared[i] = sw_result_by(result, plan->shared[i].key, plan->group, focus);
    for (size_t i = 0; i < rows->recipe_count; i++) {
        focus.recipe = rows->recipes[i];
        values[2 * i] = sw_result_by(result, plan->value, plan->group, focus);
        values[2 * i + 1] =
            plan->error ? sw_result_by(result, plan->error, plan->group, focus) : (sw_values){0};
    }
    size_t bins = 0;
    const char *const *labels = sw_result_bin_labels(result, plan->group, &bins);
    for (size_t bin = 0; bin < bins; bin++) {
        if (!(sw_value_at(counts, bin) > 0))
            continue;
        sw_rows_add(rows);
        if (plan->section)
            sw_table_text(rows->table, (sw_column){"group", "By", NULL, 0, 0}, plan->section);
        sw_table_text(rows->table, (sw_column){"bin", plan->heading, NULL, 0, 0}, labels[bin]);
        sw_table_number(rows->table, (sw_column){plan->count, "Records", NULL, 0, 0}, counts.at[bin]);
        for (size_t i = 0; i < plan->shared_count; i++)
            sw_table_number(rows->table, plan->shared[i], sw_value_at(shared[i], bin));
        for (size_t i = 0; i < rows->recipe_count; i++)
            if (!plan->without_classifier || rows->recipes[i] != result->classify_by)
                put_recipe(rows, plan, rows->recipes[i], sw_value_at(values[2 * i], bin),
                           sw_value_at(values[2 * i + 1], bin));
    }
}

void sw_fill_humidity(sw_rows *rows) {
    static const sw_column parts[] = {{"stability_temperature_mean", "10/L_T", NULL, 3, SW_SIGNED},
                                      {"stability_humidity_mean", "10/L_q", NULL, 3, SW_SIGNED}};
    fill_pivot(rows, &(pivot){.group = "stability",
                              .heading = "10/L",
                              .count = "record_count",
                              .value = "wind_speed_change",
                              .style = {.units = "%", .decimals = 2, .style = SW_SIGNED},
                              .shared = parts,
                              .shared_count = SW_LENGTH(parts),
                              .without_classifier = true});
    sw_table_remark(rows->table,
                    sw_arena_format(rows->result->arena,
                                    "The percentage by which each recipe's wind exceeds that of %s, whose "
                                    "10/L is split into its parts from heat and from humidity.",
                                    rows->result->recipe_names[rows->result->classify_by]));
}

void sw_fill_coastal(sw_rows *rows) {
    static const char *const sections[][2] = {{"buoyancy_number", "Bu"},
                                              {"stratification_number", "S"},
                                              {"inversion_height", "Inversion height, m"},
                                              {"land_sea_difference", "Land minus sea, K"},
                                              {"fetch", "Fetch, m"},
                                              {"stability", "10/L"},
                                              {"stability_short_fetch", "10/L, short fetch"},
                                              {"stability_long_fetch", "10/L, long fetch"}};
    for (size_t i = 0; i < SW_LENGTH(sections); i++)
        fill_pivot(rows, &(pivot){.group = sections[i][0],
                                  .heading = "Bin",
                                  .section = sections[i][1],
                                  .count = "ratio_count",
                                  .value = "inverse_ratio_mean",
                                  .error = "inverse_ratio_standard_error",
                                  .style = {.decimals = 3}});
    sw_table_remark(rows->table, "Means with their standard errors, which assume independent records and so "
                                 "are too small.");
    remark_classifier(rows);
    for (size_t i = 0; i < rows->ranking.scored; i++)
        if (!rows->ranking.standings[i].independent)
            sw_table_remark(rows->table,
                            sw_arena_format(rows->result->arena, "The score of %s is not independent.",
                                            rows->result->recipe_names[rows->ranking.standings[i].recipe]));
}

void sw_fill_turbulence(sw_rows *rows) {
    static const sw_column measured = {"observed_turbulence_intensity_mean", "Measured", "%", 1, SW_PERCENT};
    fill_pivot(rows, &(pivot){.group = "speed",
                              .heading = "Wind, m/s",
                              .count = "turbulence_count",
                              .value = "turbulence_intensity_mean",
                              .style = {.units = "%", .decimals = 1, .style = SW_PERCENT},
                              .shared = &measured,
                              .shared_count = 1});
    sw_table_remark(rows->table, "The model is 2.4 u*/U. The wind is that at the reference height.");
}
