#include "study/assess/tables.h"

#include "study/assess/checks.h"
#include "study/assess/iec.h"
#include "study/assess/yield.h"

#include <netcdf.h>
#include <string.h>

#define SAY(rows, ...) sw_arena_format((rows)->result->arena, __VA_ARGS__)

static double value_of(const sw_rows *rows, const char *name) {
    return sw_result_value(rows->result, name, rows->focus);
}

static void add_row(sw_rows *rows, const sw_column *columns, size_t count) {
    sw_rows_add(rows);
    for (size_t i = 0; i < count; i++)
        sw_rows_copy(rows, columns[i]);
}

/* The same, from one item of variables that have another dimension. */
static void copy_items(sw_rows *rows, const sw_column *columns, size_t count, size_t item) {
    for (size_t i = 0; i < count; i++)
        sw_table_number(rows->table, columns[i],
                        sw_value_at(sw_result_values(rows->result, columns[i].key, rows->focus), item));
}

static void fill_climate(sw_rows *rows) {
    static const sw_column columns[] = {{"campaign_wind_speed_mean", "Campaign", "m/s", 2, 0},
                                        {"measured_share", "Measured", "%", 1, SW_PERCENT},
                                        {"long_term_wind_speed_mean", "Long term", "m/s", 2, 0},
                                        {"power_density", "Power", "W/m\xc2\xb2", 0, 0},
                                        {"weibull_a", "Weibull A", "m/s", 2, 0},
                                        {"weibull_k", "k", NULL, 2, 0},
                                        {"air_density", "Density", "kg/m\xc2\xb3", 3, 0}};
    add_row(rows, columns, SW_LENGTH(columns));
    if (!isnan(value_of(rows, "long_term_wind_speed_mean")))
        sw_table_remark(rows->table,
                        SAY(rows, "Power, Weibull and density are the %s's.", sw_basis_name(rows->result)));
}

const char *sw_chosen_shape(sw_result *result, sw_focus focus) {
    size_t count = 0;
    const char *const *names = sw_result_bin_labels(result, "shape", &count);
    const double index = sw_result_value(result, "chosen_shape", focus);
    return index >= 0 && index < (double)count ? names[(size_t)index] : "";
}

static void fill_shape(sw_rows *rows) {
    static const sw_column columns[] = {{"chosen_shear_weight", "Shear weight", NULL, 2, 0},
                                        {"holdout_height", "Held out", "m", -1, 0},
                                        {"holdout_from_height", "From", "m", -1, 0},
                                        {"holdout_count", "Records", NULL, 0, 0},
                                        {"holdout_rmse", "RMSE", "m/s", 3, 0},
                                        {"holdout_bias", "Bias", "%", 1, SW_PERCENT | SW_SIGNED}};
    sw_rows_add(rows);
    sw_table_text(rows->table, (sw_column){"shape", "Shape", NULL, 0, 0},
                  sw_chosen_shape(rows->result, rows->focus));
    for (size_t i = 0; i < (isnan(value_of(rows, "holdout_rmse")) ? 1 : SW_LENGTH(columns)); i++)
        sw_rows_copy(rows, columns[i]);
    sw_table_remark(rows->table,
                    isnan(value_of(rows, "holdout_rmse"))
                        ? "A site with no second level to hold out takes the first shape, unscored."
                        : "The shape is the one that best predicts the top level from below; the weight "
                          "bends it towards the measured shear.");
}

static void fill_shapes(sw_rows *rows) {
    static const sw_column columns[] = {{"holdout_rmse_by_shape", "RMSE", "m/s", 3, 0},
                                        {"holdout_bias_by_shape", "Bias", "%", 1, SW_PERCENT | SW_SIGNED}};
    size_t count = 0;
    const char *const *names = sw_result_bin_labels(rows->result, "shape", &count);
    const sw_values rmse = sw_result_values(rows->result, columns->key, rows->focus);
    for (size_t i = 0; i < count * SW_SHEAR_WEIGHTS; i++) {
        if (isnan(sw_value_at(rmse, i)))
            continue;
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"shape", "Shape", NULL, 0, 0}, names[i / SW_SHEAR_WEIGHTS]);
        sw_table_number(rows->table, (sw_column){"shear_weight", "Shear weight", NULL, 2, 0},
                        sw_shear_weights[i % SW_SHEAR_WEIGHTS]);
        copy_items(rows, columns, SW_LENGTH(columns), i);
    }
}

static void fill_levels(sw_rows *rows) {
    static const sw_column columns[] = {{"level_height", "Level", "m", -1, 0},
                                        {"level_wind_speed_mean", "Mean wind", "m/s", 2, 0}};
    const sw_values levels = sw_result_values(rows->result, columns->key, rows->focus);
    for (size_t k = 0; k < levels.count && !isnan(levels.at[k]); k++) {
        sw_rows_add(rows);
        copy_items(rows, columns, SW_LENGTH(columns), k);
    }
    sw_table_remark(rows->table, "Over the records that the levels share.");
}

static void fill_sensors(sw_rows *rows) {
    sw_result *result = rows->result;
    const sw_values coverage = sw_result_values(result, "sensor_coverage", rows->focus);
    const char *const *labels =
        sw_result_site_labels(result, "sensor_label", rows->focus.place, coverage.count);
    for (size_t sensor = 0; sensor < coverage.count && *labels[sensor]; sensor++) {
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"sensor", "Sensor", NULL, 0, 0}, labels[sensor]);
        sw_table_number(rows->table, (sw_column){"sensor_coverage", "Coverage", "%", 1, SW_PERCENT},
                        coverage.at[sensor]);
        copy_items(rows, &(sw_column){"excluded_count", "Excluded", NULL, 0, 0}, 1, sensor);
    }
}

static void fill_conditions(sw_rows *rows) {
    static const sw_column columns[] = {{"shear_exponent", "Shear", NULL, 3, 0},
                                        {"shear_lower_height", "From", "m", -1, 0},
                                        {"shear_upper_height", "To", "m", -1, 0},
                                        {"veer", "Veer", "deg/m", 3, SW_SIGNED},
                                        {"turbulence_intensity_mean", "Turbulence", "%", 1, SW_PERCENT},
                                        {"rotor_equivalent_wind_speed_mean", "Rotor wind", "m/s", 2, 0}};
    for (size_t i = 0; i < SW_LENGTH(columns); i++) {
        if (!isnan(value_of(rows, columns[i].key))) {
            add_row(rows, columns, SW_LENGTH(columns));
            return;
        }
    }
}

static void fill_sectors(sw_rows *rows) {
    sw_fill_sectors(rows);
    if (rows->table->row_count)
        sw_table_remark(rows->table, SAY(rows, "Over the %s.", sw_basis_name(rows->result)));
}

static void fill_turbulence(sw_rows *rows) {
    static const sw_column columns[] = {
        {"turbulence_count_by_speed", "Records", NULL, 0, 0},
        {"turbulence_intensity_mean_by_speed", "Mean", "%", 1, SW_PERCENT},
        {"turbulence_intensity_std_by_speed", "Deviation", "%", 1, SW_PERCENT},
        {"turbulence_intensity_p90_by_speed", "90th percentile", "%", 1, SW_PERCENT}};
    const sw_values counts = sw_result_values(rows->result, columns->key, rows->focus);
    for (size_t speed = 0; speed < counts.count; speed++) {
        if (!(counts.at[speed] > 0))
            continue;
        sw_rows_add(rows);
        sw_table_number(rows->table, (sw_column){"speed", "Speed", "m/s", 0, 0}, (double)speed);
        copy_items(rows, columns, SW_LENGTH(columns), speed);
        for (size_t i = 0; i < SW_IEC_CLASSES; i++)
            sw_table_number(rows->table,
                            (sw_column){sw_iec_classes[i].key, sw_iec_classes[i].name, "%", 1, SW_PERCENT},
                            sw_iec_intensity(i, (double)speed));
    }
    sw_table_remark(rows->table, SW_LIDAR_REMARK);
}

static void fill_long_term(sw_rows *rows) {
    static const sw_column columns[] = {{"concurrent_count", "Pairs", NULL, 0, 0},
                                        {"correlation", "r", NULL, 3, 0},
                                        {"whole_year_count", "Years", NULL, 0, 0},
                                        {"interannual_variability", "Variability", "%", 1, SW_PERCENT},
                                        {"reference_trend", "Trend", "%/10 y", 1, SW_PERCENT | SW_SIGNED},
                                        {"clipped_count", "Clipped", NULL, 0, 0}};
    sw_dataset *file = rows->result->file;
    double correlation = NAN;
    if (isnan(value_of(rows, "concurrent_count")))
        return;
    add_row(rows, columns, SW_LENGTH(columns));
    sw_table_number(rows->table, (sw_column){"best_lag", "Best lag", "h", -1, 0},
                    sw_best_lag(rows->result, rows->focus, &correlation));
    sw_table_number(rows->table, (sw_column){"reference_distance_km", "Distance", "km", 0, 0},
                    value_of(rows, "reference_distance") / 1000);
    sw_table_remark(rows->table,
                    SAY(rows,
                        "By %s against '%s'. Clipped: corrected speeds that were negative, and became 0.",
                        sw_dataset_text(file, NULL, "long_term_method"),
                        sw_dataset_text(file, NULL, "long_term_reference")));
}

static void fill_methods(sw_rows *rows) {
    static const sw_column columns[] = {
        {"out_of_sample_wind_speed_bias", "Wind bias", "%", 1, SW_PERCENT | SW_SIGNED},
        {"out_of_sample_wind_speed_rmse", "Wind RMSE", "%", 1, SW_PERCENT},
        {"out_of_sample_power_bias", "Power bias", "%", 1, SW_PERCENT | SW_SIGNED},
        {"out_of_sample_power_rmse", "Power RMSE", "%", 1, SW_PERCENT}};
    for (size_t method = 0; method < SW_CORRECTION_METHODS && !isnan(value_of(rows, columns->key));
         method++) {
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"method", "Method", NULL, 0, 0}, sw_correction_names[method]);
        copy_items(rows, columns, SW_LENGTH(columns), method);
    }
    sw_table_remark(rows->table,
                    "Each month is predicted by a fit to the others. The bias is of all months together, and "
                    "the RMSE among the months' means. Power is the mean cubed speed.");
}

static void fill_yield(sw_rows *rows) {
    static const sw_column columns[] = {{"capacity_factor_p50", "P50", "%", 1, SW_PERCENT},
                                        {"capacity_factor_p75", "P75", "%", 1, SW_PERCENT},
                                        {"capacity_factor_p90", "P90", "%", 1, SW_PERCENT},
                                        {"annual_energy_p50", "P50", "MWh/y", 0, 0},
                                        {"annual_energy_p75", "P75", "MWh/y", 0, 0},
                                        {"annual_energy_p90", "P90", "MWh/y", 0, 0},
                                        {"energy_uncertainty", "Uncertainty", "%", 1, SW_PERCENT},
                                        {"campaign_capacity_factor", "Campaign, gross", "%", 1, SW_PERCENT}};
    const double losses = sw_dataset_number(rows->result->file, "losses");
    if (isnan(value_of(rows, "campaign_capacity_factor")))
        return;
    add_row(rows, columns, SW_LENGTH(columns));
    if (isnan(value_of(rows, "capacity_factor_p50")))
        sw_table_remark(rows->table,
                        "P50 and P90 need `long_term`, or a whole calendar year of the site's own.");
    sw_table_remark(rows->table, isnan(losses) ? "Gross: no `losses` were given."
                                               : SAY(rows, "After losses of %g %%.", 100 * losses));
    sw_table_remark(rows->table, "Wakes are not modelled.");
}

const char *sw_uncertainty_origin(sw_result *result, sw_focus focus, size_t part) {
    const double years = sw_result_value(result, "whole_year_count", focus);
    const bool assumed =
        years < SW_FEWEST_VARIABILITY_YEARS &&
        !(sw_result_value(result, "interannual_variability", focus) > SW_ASSUMED_VARIABILITY);
    const char *variability =
        assumed ? sw_arena_format(result->arena, "assumed: %g %% a year", 100 * SW_ASSUMED_VARIABILITY)
                : "computed: the annual means";
    switch (part) {
    case SW_PART_MEASUREMENT:
        return isnan(sw_dataset_number(result->file, "measurement_uncertainty"))
                   ? "not given: set `measurement_uncertainty`"
                   : "given";
    case SW_PART_VERTICAL: return "computed: the shapes' spread, and the held-out bias";
    case SW_PART_CORRECTION:
        return *sw_dataset_text(result->file, NULL, "long_term_reference")
                   ? "computed: refitted without each month"
                   : "none: the site's own years are used";
    case SW_PART_PAST:
        return sw_arena_format(result->arena, "%s, over a record of %.0f y", variability, fmax(years, 1));
    default:
        return sw_arena_format(result->arena, "%s, over a life of %g y", variability,
                               sw_dataset_number(result->file, "lifetime"));
    }
}

static void fill_uncertainty(sw_rows *rows) {
    size_t count = 0;
    const char *const *names = sw_result_bin_labels(rows->result, "part", &count);
    const sw_values parts = sw_result_by(rows->result, "wind_speed_uncertainty", "part", rows->focus);
    const double total = value_of(rows, "wind_speed_uncertainty");
    for (size_t part = 0; part <= count && !isnan(total); part++) {
        const double share = part < count ? sw_value_at(parts, part) : total;
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){"part", "Part", NULL, 0, 0},
                      part < count ? names[part] : "total");
        sw_table_number(rows->table, (sw_column){"wind_speed_uncertainty", "Wind", "%", 2, SW_PERCENT},
                        share);
        sw_table_number(rows->table, (sw_column){"energy_uncertainty", "Energy", "%", 2, SW_PERCENT},
                        share * fabs(value_of(rows, "energy_sensitivity")));
        sw_table_text(rows->table, (sw_column){"origin", "Origin", NULL, 0, 0},
                      part < count ? sw_uncertainty_origin(rows->result, rows->focus, part)
                                   : "in quadrature");
    }
    sw_table_remark(
        rows->table,
        "One standard deviation. The power curve's and the losses' own uncertainty is not in it.");
}

static void fill_extremes(sw_rows *rows) {
    static const sw_column columns[] = {{"extreme_wind_speed", "Extreme wind", "m/s", 2, 0},
                                        {"extreme_wind_speed_standard_error", "Standard error", "m/s", 2, 0},
                                        {"gumbel_location", "Location", "m/s", 3, 0},
                                        {"gumbel_scale", "Scale", "m/s", 3, 0},
                                        {"extreme_year_count", "Years", NULL, 0, 0},
                                        {"extreme_years_left_out", "Left out", NULL, 0, 0}};
    if (isnan(value_of(rows, columns->key)))
        return;
    add_row(rows, columns, SW_LENGTH(columns));
    sw_table_remark(rows->table, SAY(rows, "Once in %g years, from records %g minutes apart.",
                                     sw_dataset_number(rows->result->file, "return_period"),
                                     value_of(rows, "extreme_time_step") / 60));
    if (value_of(rows, "extreme_time_step") > 600 || !isnan(value_of(rows, "concurrent_count")))
        sw_table_remark(rows->table,
                        "An hourly reanalysis runs below a 10-minute measurement, even once corrected: award "
                        "no turbine class from this.");
}

/* Adds a column for each variable of numbers whose only dimension besides height and site is `group`, or that
 * has none if that is NULL. */
static void copy_variables(sw_rows *rows, const char *group, size_t item) {
    sw_dataset *file = rows->result->file;
    for (int id = 0; id < sw_dataset_variable_count(file); id++) {
        const sw_dataset_array facts = sw_dataset_variable(file, id), *variable = &facts;
        const int first = variable->rank > 1 && strcmp(variable->dimensions[0], "height") == 0;
        if (variable->type == NC_STRING || variable->rank != first + (group ? 2 : 1) ||
            strcmp(variable->dimensions[variable->rank - 1], "site") != 0 ||
            (group && strcmp(variable->dimensions[first], group) != 0))
            continue;
        copy_items(rows, &(sw_column){variable->name, variable->name, NULL, -1, 0}, 1, item);
    }
}

static void fill_values(sw_rows *rows) {
    sw_rows_add(rows);
    copy_variables(rows, NULL, 0);
}

static void fill_group(sw_rows *rows) {
    size_t count = 0;
    const char *const *labels = sw_result_bin_labels(rows->result, rows->group, &count);
    for (size_t item = 0; item < count && *labels[0] && strcmp(rows->group, "site") != 0; item++) {
        sw_rows_add(rows);
        sw_table_text(rows->table, (sw_column){rows->group, rows->group, NULL, 0, 0}, labels[item]);
        copy_variables(rows, rows->group, item);
    }
}

enum { HUBS = SW_BY_SITE | SW_BY_HEIGHT, HUB = SW_BY_SITE | SW_AT_HUB };
#define REFERENCE "`long_term`"

static const sw_table_kind kinds[] = {
    {"climate", "Wind at the hub", SW_BRIEF, HUBS, fill_climate, NULL, "records"},
    {"shape", "How the wind is carried between heights", SW_BRIEF, SW_BY_SITE, fill_shape, NULL, "records"},
    {"conditions", "Conditions over the campaign", SW_USUAL, HUBS, fill_conditions, NULL,
     "two levels, a wind_speed_std or a `rotor_diameter`"},
    {"long_term", "Long-term correction", SW_BRIEF, HUBS, fill_long_term, NULL, REFERENCE},
    {"methods", "Corrections, scored out of sample", SW_USUAL, HUB, fill_methods, NULL, REFERENCE},
    {"yield", "One turbine's capacity factor and energy", SW_BRIEF, HUBS, fill_yield, NULL,
     "a `power_curve`"},
    {"uncertainty", "Uncertainty", SW_USUAL, HUB, fill_uncertainty, NULL,
     REFERENCE " or a whole calendar year"},
    {"extremes", "Extreme wind", SW_BRIEF, HUBS, fill_extremes, NULL, "two or more years"},
    {"sectors", "Wind by direction", SW_ON_REQUEST, HUB, fill_sectors, NULL, "a wind direction"},
    {"turbulence", "Turbulence intensity by wind speed", SW_ON_REQUEST, HUB, fill_turbulence, NULL,
     "a wind_speed_std"},
    {"shapes", "Every shape at the held-out level", SW_ON_REQUEST, SW_BY_SITE, fill_shapes, NULL,
     "two levels"},
    {"levels", "Measured profile", SW_ON_REQUEST, SW_BY_SITE, fill_levels, NULL, "records"},
    {"sensors", "Sensors", SW_ON_REQUEST, SW_BY_SITE, fill_sensors, NULL, "records"},
    {"values", "All single values", SW_ON_REQUEST, HUBS, fill_values, NULL, "records"},
    {"by_GROUP", "By group", SW_ON_REQUEST, HUB, fill_group, NULL,
     "that group: sector, month, hour, season, year, speed or lag"},
};

const sw_table_catalogue sw_assessment_tables = {kinds, SW_LENGTH(kinds)};
