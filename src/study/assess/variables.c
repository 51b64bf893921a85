#include "study/assess/variables.h"

#include <stdlib.h>
#include <string.h>

#define SPEED "m s-1"
enum {
    SITE = 0,
    HUB = SW_PER_HEIGHT,
    COUNT = SW_WHOLE_NUMBER,
    TURBULENCE = HUB | SW_IF_TURBULENCE,
    LONG_TERM = HUB | SW_IF_LONG_TERM,
    YIELD = HUB | SW_IF_POWER_CURVE,
    ENERGY = YIELD | SW_IF_RATED_POWER,
    EXTREMES = HUB | SW_IF_EXTREMES
};

/* Each is there once as campaign_NAME, and once as long_term_NAME. The names are a result's. */
static const sw_assessment_variable climate[] = {
    {"record_count", "records with a wind", "1", HUB | COUNT, {0}},
    {"wind_speed_mean", "mean wind speed", SPEED, HUB, {0}},
    {"power_density", "mean wind power density", "W m-2", HUB, {0}},
    {"air_density", "mean air density", "kg m-3", HUB, {0}},
    {"capacity_factor", "gross capacity factor", "1", YIELD, {0}},
    {"weibull_a", "Weibull scale parameter", SPEED, HUB, {0}},
    {"weibull_k", "Weibull shape parameter", "1", HUB, {0}},
    {"speed_histogram", "share of the records in each speed bin", "1", HUB, {SW_ON_SPEED_BIN}},
    {"sector_frequency", "frequency of each direction sector", "1", HUB, {SW_ON_SECTOR}},
    {"record_count_by_sector", "records with a wind", "1", HUB | COUNT, {SW_ON_SECTOR}},
    {"wind_speed_mean_by_sector", "mean wind speed", SPEED, HUB, {SW_ON_SECTOR}},
    {"power_density_by_sector", "mean wind power density", "W m-2", HUB, {SW_ON_SECTOR}},
    {"weibull_a_by_sector", "Weibull scale parameter", SPEED, HUB, {SW_ON_SECTOR}},
    {"weibull_k_by_sector", "Weibull shape parameter", "1", HUB, {SW_ON_SECTOR}},
    {"speed_histogram_by_sector",
     "share of the sector's records in each speed bin",
     "1",
     HUB,
     {SW_ON_SPEED_BIN, SW_ON_SECTOR}},
    {"record_count_by_month", "records with a wind", "1", HUB | COUNT, {SW_ON_MONTH}},
    {"wind_speed_mean_by_month", "mean wind speed", SPEED, HUB, {SW_ON_MONTH}},
    {"wind_speed_mean_by_year", "mean wind speed", SPEED, HUB, {SW_ON_YEAR}},
};

static const sw_assessment_variable others[] = {
    {"campaign_start", "start of the first record with a wind", NULL, SW_IS_INSTANT, {0}},
    {"campaign_end", "end of the last record with a wind", NULL, SW_IS_INSTANT, {0}},
    {"time_step", "usual interval between the site's records", "s", SITE, {0}},
    {"sensor_coverage", "share of the campaign for which the sensor has a value", "1", SITE, {SW_ON_SENSOR}},
    {"sensor_coverage_by_interval",
     "the same in equal intervals of the campaign",
     "1",
     SITE,
     {SW_ON_SENSOR, SW_ON_INTERVAL}},
    {"excluded_count", "values that the source's `exclude` removed", "1", COUNT, {SW_ON_SENSOR}},
    {"level_height", "height of a measured wind", "m", SITE, {SW_ON_LEVEL}},
    {"level_wind_speed_mean",
     "mean measured wind, over the records that the levels share",
     SPEED,
     SITE,
     {SW_ON_LEVEL}},
    {"profile_wind_speed_mean", "mean wind over those same records", SPEED, HUB, {0}},
    {"measured_share", "share of the campaign's winds that were measured at this height", "1", HUB, {0}},
    {"stability_share", "share of the campaign's winds whose stability is known", "1", HUB, {0}},
    {"inverse_obukhov_length_mean", "mean inverse Obukhov length over the campaign", "m-1", HUB, {0}},
    {"inverse_obukhov_length_mean_by_sector", "mean inverse Obukhov length", "m-1", HUB, {SW_ON_SECTOR}},
    {"campaign_wind_speed_mean_by_hour", "mean wind speed over the campaign", SPEED, HUB, {SW_ON_HOUR}},

    {"chosen_shape", "index of the shape that carries the wind between heights", "1", COUNT, {0}},
    {"chosen_shear_weight", "how far that shape is bent towards the measured shear", "1", SITE, {0}},
    {"holdout_height", "level that was held out", "m", SITE, {0}},
    {"holdout_from_height", "level that it was predicted from", "m", SITE, {0}},
    {"holdout_count", "records scored at the held-out level", "1", COUNT, {0}},
    {"holdout_rmse", "root mean square error of the chosen shape there", SPEED, SITE, {0}},
    {"holdout_bias", "its mean error over the measured mean", "1", SITE, {0}},
    {"holdout_rmse_by_shape",
     "root mean square error at the held-out level",
     SPEED,
     SITE,
     {SW_ON_SHAPE, SW_ON_SHEAR_WEIGHT}},
    {"holdout_bias_by_shape",
     "mean error there over the measured mean",
     "1",
     SITE,
     {SW_ON_SHAPE, SW_ON_SHEAR_WEIGHT}},

    {"shear_lower_height", "lowest level in the shear", "m", HUB, {0}},
    {"shear_upper_height", "highest level in the shear", "m", HUB, {0}},
    {"shear_exponent", "power-law exponent of the mean measured profile", "1", HUB, {0}},
    {"shear_exponent_by_sector", "shear exponent", "1", HUB, {SW_ON_SECTOR}},
    {"shear_exponent_by_hour", "shear exponent", "1", HUB, {SW_ON_HOUR}},
    {"shear_exponent_by_season", "shear exponent", "1", HUB, {SW_ON_SEASON}},
    {"veer_lower_height", "lower vane of the veer", "m", HUB, {0}},
    {"veer_upper_height", "upper vane of the veer", "m", HUB, {0}},
    {"veer", "mean clockwise turning of the wind with height", "degree m-1", HUB, {0}},
    {"veer_by_sector", "mean veer", "degree m-1", HUB, {SW_ON_SECTOR}},
    {"veer_by_hour", "mean veer", "degree m-1", HUB, {SW_ON_HOUR}},
    {"veer_by_season", "mean veer", "degree m-1", HUB, {SW_ON_SEASON}},
    {"turbulence_height", "level whose deviation of the wind speed is used", "m", TURBULENCE, {0}},
    {"turbulence_intensity_mean", "mean turbulence intensity", "1", TURBULENCE, {0}},
    {"turbulence_intensity_mean_by_sector", "mean turbulence intensity", "1", TURBULENCE, {SW_ON_SECTOR}},
    {"turbulence_count_by_speed",
     "records with a turbulence intensity",
     "1",
     TURBULENCE | COUNT,
     {SW_ON_SPEED}},
    {"turbulence_intensity_mean_by_speed", "mean turbulence intensity", "1", TURBULENCE, {SW_ON_SPEED}},
    {"turbulence_intensity_std_by_speed",
     "standard deviation of the turbulence intensity",
     "1",
     TURBULENCE,
     {SW_ON_SPEED}},
    {"turbulence_intensity_p90_by_speed",
     "90th percentile of the turbulence intensity",
     "1",
     TURBULENCE,
     {SW_ON_SPEED}},
    {"rotor_equivalent_wind_speed_mean",
     "mean rotor-equivalent wind speed over the campaign",
     SPEED,
     HUB | SW_IF_ROTOR,
     {0}},

    {"reference_distance", "distance from the site to the reference's place", "m", SW_IF_LONG_TERM, {0}},
    {"reference_wind_height", "height of the reference's wind as it was fitted", "m", LONG_TERM, {0}},
    {"reference_trend",
     "change in the reference's annual means in ten years, over their mean",
     "1",
     LONG_TERM,
     {0}},
    {"reference_trend_standard_error", "standard error of that trend", "1", LONG_TERM, {0}},
    {"concurrent_count", "pairs of the site's and the reference's wind", "1", LONG_TERM | COUNT, {0}},
    {"concurrent_time_step", "interval that each pair stands for", "s", SW_IF_LONG_TERM | HUB, {0}},
    {"concurrent_count_by_month", "pairs", "1", LONG_TERM | COUNT, {SW_ON_MONTH}},
    {"concurrent_count_by_sector",
     "pairs, by the reference's direction",
     "1",
     LONG_TERM | COUNT,
     {SW_ON_SECTOR}},
    {"concurrent_reference_sample",
     "reference's wind in evenly spaced pairs",
     SPEED,
     LONG_TERM,
     {SW_ON_SAMPLE}},
    {"concurrent_site_sample", "site's wind in those pairs", SPEED, LONG_TERM, {SW_ON_SAMPLE}},
    {"correlation", "correlation of the site's wind speed with the reference's", "1", LONG_TERM, {0}},
    {"correlation_by_lag", "correlation with the reference delayed by the lag", "1", LONG_TERM, {SW_ON_LAG}},
    {"correction_slope", "slope of the line through all pairs", "1", LONG_TERM, {0}},
    {"correction_offset", "offset of the line through all pairs", SPEED, LONG_TERM, {0}},
    {"correction_by_speed",
     "site's wind for a reference's, by the fit to all pairs",
     SPEED,
     LONG_TERM,
     {SW_ON_SPEED}},
    {"correction_slope_by_sector", "slope of the correction", "1", LONG_TERM, {SW_ON_SECTOR}},
    {"correction_offset_by_sector", "offset of the correction", SPEED, LONG_TERM, {SW_ON_SECTOR}},
    {"correction_turn_by_sector",
     "turn given to the reference's direction at the centre of the sector",
     "degree",
     LONG_TERM,
     {SW_ON_SECTOR}},
    {"clipped_count", "corrected speeds that were negative and became 0", "1", LONG_TERM | COUNT, {0}},
    {"out_of_sample_wind_speed_bias",
     "relative error in the mean wind, each month being left out in turn",
     "1",
     LONG_TERM,
     {SW_ON_METHOD}},
    {"out_of_sample_wind_speed_rmse",
     "relative root mean square error of those months' mean winds",
     "1",
     LONG_TERM,
     {SW_ON_METHOD}},
    {"out_of_sample_power_bias",
     "relative error in the mean cubed speed, likewise",
     "1",
     LONG_TERM,
     {SW_ON_METHOD}},
    {"out_of_sample_power_rmse",
     "relative root mean square error of those months' mean cubed speeds",
     "1",
     LONG_TERM,
     {SW_ON_METHOD}},

    {"whole_year_count",
     "whole years in the long-term record, or else in the campaign",
     "1",
     HUB | COUNT,
     {0}},
    {"interannual_variability",
     "standard deviation of those years' mean winds over their mean",
     "1",
     HUB,
     {0}},
    {"wind_speed_uncertainty",
     "standard uncertainty of the mean wind over the lifetime, as a share of it",
     "1",
     HUB,
     {0}},
    {"wind_speed_uncertainty_by_part",
     "parts of that uncertainty, which add in quadrature",
     "1",
     HUB,
     {SW_ON_PART}},
    {"energy_sensitivity", "relative change in energy over that in wind speed", "1", YIELD, {0}},
    {"energy_uncertainty", "standard uncertainty of the energy, as a share of it", "1", YIELD, {0}},
    {"capacity_factor_p50",
     "capacity factor after losses, exceeded with a probability of 50 %",
     "1",
     YIELD,
     {0}},
    {"capacity_factor_p75",
     "capacity factor after losses, exceeded with a probability of 75 %",
     "1",
     YIELD,
     {0}},
    {"capacity_factor_p90",
     "capacity factor after losses, exceeded with a probability of 90 %",
     "1",
     YIELD,
     {0}},
    {"annual_energy_p50", "one turbine's annual energy after losses, at P50", "MW h", ENERGY, {0}},
    {"annual_energy_p75", "one turbine's annual energy after losses, at P75", "MW h", ENERGY, {0}},
    {"annual_energy_p90", "one turbine's annual energy after losses, at P90", "MW h", ENERGY, {0}},

    {"annual_maximum", "highest wind speed of the year", SPEED, EXTREMES, {SW_ON_YEAR}},
    {"extreme_year_count", "years in the fit", "1", EXTREMES | COUNT, {0}},
    {"extreme_years_left_out", "years with records, but too few", "1", EXTREMES | COUNT, {0}},
    {"extreme_time_step", "interval between the records that the maxima come from", "s", EXTREMES, {0}},
    {"gumbel_location", "location of the Gumbel distribution of the annual maxima", SPEED, EXTREMES, {0}},
    {"gumbel_scale", "scale of the Gumbel distribution of the annual maxima", SPEED, EXTREMES, {0}},
    {"extreme_wind_speed", "wind speed at the return period", SPEED, EXTREMES, {0}},
    {"extreme_wind_speed_standard_error",
     "standard error of the wind speed at the return period",
     SPEED,
     EXTREMES,
     {0}},
};

static unsigned traits_of(const sw_assessment *assessment) {
    const sw_job *job = assessment->job;
    unsigned traits = SW_PER_HEIGHT | SW_WHOLE_NUMBER | SW_IS_INSTANT;
    traits |= assessment->reference ? SW_IF_LONG_TERM : 0;
    traits |= job->power_curve.count ? SW_IF_POWER_CURVE : 0;
    traits |= job->power_curve.rated > 0 ? SW_IF_RATED_POWER : 0;
    traits |= job->assessment.rotor_diameter > 0 ? SW_IF_ROTOR : 0;
    traits |= assessment->has_extremes ? SW_IF_EXTREMES : 0;
    for (size_t s = 0; s < assessment->source_count; s++)
        traits |= assessment->sources[s].deviations.count ? SW_IF_TURBULENCE : 0;
    return traits;
}

static void place(sw_value_layout *layout, sw_assessment_variable facts, unsigned traits) {
    const size_t items = layout->lengths[facts.axes[0]] * layout->lengths[facts.axes[1]];
    layout->variables[layout->variable_count++] =
        (sw_placed_variable){facts, !(facts.traits & ~traits), items, layout->value_count};
    layout->value_count += items * (facts.traits & SW_PER_HEIGHT ? layout->heights : 1);
}

static int by_name(const void *first, const void *second) {
    return strcmp(((const sw_placed_variable *)first)->facts.name,
                  ((const sw_placed_variable *)second)->facts.name);
}

sw_value_layout sw_value_layout_of(const sw_assessment *assessment, sw_arena *arena) {
    sw_value_layout layout = {
        .lengths = {[SW_ON_NOTHING] = 1,
                    [SW_ON_SECTOR] = assessment->job->sectors,
                    [SW_ON_MONTH] = SW_MONTHS,
                    [SW_ON_HOUR] = SW_HOURS,
                    [SW_ON_SEASON] = SW_SEASONS,
                    [SW_ON_YEAR] = assessment->years,
                    [SW_ON_SPEED_BIN] = SW_HISTOGRAM_BINS,
                    [SW_ON_SPEED] = SW_SPEEDS,
                    [SW_ON_INTERVAL] = SW_INTERVALS,
                    [SW_ON_SHAPE] = assessment->sources->shape_count,
                    [SW_ON_SHEAR_WEIGHT] = SW_SHEAR_WEIGHTS,
                    [SW_ON_LAG] = 2 * SW_LONGEST_LAG + 1,
                    [SW_ON_METHOD] = SW_CORRECTION_METHODS,
                    [SW_ON_SAMPLE] = SW_SAMPLES,
                    [SW_ON_PART] = SW_UNCERTAINTY_PARTS},
        .heights = assessment->height_count,
        .variables = SW_NEW(arena, sw_placed_variable, 2 * SW_LENGTH(climate) + SW_LENGTH(others))};
    for (size_t s = 0; s < assessment->source_count; s++) {
        layout.lengths[SW_ON_SENSOR] =
            SW_MAX(layout.lengths[SW_ON_SENSOR], assessment->sources[s].channel_count);
        layout.lengths[SW_ON_LEVEL] =
            SW_MAX(layout.lengths[SW_ON_LEVEL], assessment->sources[s].speeds.count);
    }
    const unsigned traits = traits_of(assessment);
    for (size_t i = 0; i < 2 * SW_LENGTH(climate); i++) {
        const bool long_term = i >= SW_LENGTH(climate);
        sw_assessment_variable facts = climate[i % SW_LENGTH(climate)];
        facts.name = sw_arena_format(arena, "%s_%s", long_term ? "long_term" : "campaign", facts.name);
        facts.long_name =
            sw_arena_format(arena, "%s over the %s", facts.long_name, long_term ? "long term" : "campaign");
        facts.traits |= long_term ? SW_IF_LONG_TERM : 0;
        place(&layout, facts, traits);
    }
    for (size_t i = 0; i < SW_LENGTH(others); i++)
        place(&layout, others[i], traits);
    layout.by_name = sw_arena_copy(arena, layout.variables, layout.variable_count, sizeof *layout.variables);
    qsort(layout.by_name, layout.variable_count, sizeof *layout.by_name, by_name);
    return layout;
}

const sw_placed_variable *sw_variable_named(const sw_value_layout *layout, const char *name) {
    const sw_placed_variable key = {.facts.name = name};
    return bsearch(&key, layout->by_name, layout->variable_count, sizeof key, by_name);
}

double *sw_values_named(sw_site_values values, const char *name) {
    const sw_placed_variable *variable = sw_variable_named(values.layout, name);
    if (!variable)
        abort();
    return values.at + variable->offset +
           (variable->facts.traits & SW_PER_HEIGHT ? values.height * variable->items : 0);
}
