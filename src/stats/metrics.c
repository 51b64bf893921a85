#include "stats/metrics.h"

#include "stats/audit.h"
#include "stats/statistics.h"

#include <stddef.h>

enum {
    RECIPE = SW_METRIC_RECIPE,
    TALLY = SW_METRIC_RECIPE | SW_METRIC_COUNT,
    PROFILE = SW_METRIC_RECIPE | SW_METRIC_HEIGHT,
    SURFACE = SW_METRIC_RECIPE | SW_METRIC_GROUPS,
    CLIMATE = PROFILE | SW_METRIC_GROUPS,
    SCORE = CLIMATE | SW_METRIC_SCORE,
    SWEEP = SW_METRIC_HEIGHT | SW_METRIC_LAST
};

#define SPEED "m s-1"
#define MEAN(name, long_name, units, flags, condition, term, count)                                          \
    {                                                                                                        \
        name, long_name, units, flags, SW_EXTRA_NONE, condition, sw_term_mean_row, SW_TERM_##term,           \
            SW_TERM_##count                                                                                  \
    }
#define PLAIN(name, long_name, units, flags, condition, function, argument)                                  \
    { name, long_name, units, flags, SW_EXTRA_NONE, condition, function, argument, 0 }
#define RATIO(name, long_name, function, term)                                                               \
    { name, long_name, "1", SCORE, SW_EXTRA_NONE, SW_ALWAYS, function, SW_TERM_##term, SW_TERM_RATIOS }
#define GUMBEL(name, long_name, field)                                                                       \
    PLAIN(name, long_name, SPEED, PROFILE, SW_WITH_EXTREMES, sw_gumbel_row, offsetof(sw_gumbel, field))
#define INTERVAL(name, long_name, function)                                                                  \
    PLAIN(#name "_low", "lower end of the 95 % interval of " long_name, SPEED, PROFILE, SW_WITH_BOOTSTRAP,   \
          function, offsetof(sw_intervals, name) + offsetof(sw_interval, low)),                              \
        PLAIN(#name "_high", "upper end of the 95 % interval of " long_name, SPEED, PROFILE,                 \
              SW_WITH_BOOTSTRAP, function, offsetof(sw_intervals, name) + offsetof(sw_interval, high))

const sw_metric sw_metrics[] = {
    PLAIN("record_count", "records used", "1", TALLY | SW_METRIC_GROUPS, SW_ALWAYS, sw_records_row, 0),
    {"rejected_count", "records not used", "1", TALLY, SW_EXTRA_REASON, SW_ALWAYS, sw_rejected_row, 0, 0},
    PLAIN("calm_count", "calm records", "1", TALLY, SW_ALWAYS, sw_class_count_row, 0),
    PLAIN("limited_count", "records held at a limit of stability or roughness", "1", TALLY, SW_ALWAYS,
          sw_counter_row, SW_COUNTER_LIMITED),
    PLAIN("uncalibrated_count", "records outside the calibration's fitted range", "1", TALLY,
          SW_WITH_CALIBRATION, sw_counter_row, SW_COUNTER_UNCALIBRATED),
    PLAIN("ice_count", "records over sea ice, given a neutral profile", "1", TALLY, SW_ALWAYS,
          sw_audit_count_row, SW_AUDIT_ICE),
    PLAIN("freezing_count", "records over a sea at freezing, with no sea ice fraction", "1", TALLY, SW_ALWAYS,
          sw_audit_count_row, SW_AUDIT_FREEZING),
    PLAIN("withheld_count", "records lost because another recipe lacks an input", "1", TALLY, SW_WITH_RECIPES,
          sw_audit_count_row, SW_AUDIT_WITHHELD),
    PLAIN("implausible_count", "records with an implausible wind at the greatest height", "1", TALLY,
          SW_ALWAYS, sw_audit_count_row, SW_AUDIT_IMPLAUSIBLE),
    {"class_count", "records in each stability class", "1", TALLY, SW_EXTRA_CLASS, SW_ALWAYS,
     sw_class_count_row, 0, 0},
    {"class_frequency", "frequency of each stability class", "1", SURFACE, SW_EXTRA_CLASS, SW_ALWAYS,
     sw_class_frequency_row, 0, 0},
    {"sector_frequency", "frequency of each direction sector", "1", RECIPE, SW_EXTRA_SECTOR, SW_ALWAYS,
     sw_sector_frequency_row, 0, 0},
    {"sector_frequency_at_height", "frequency of each direction sector, by each height's own direction", "1",
     PROFILE, SW_EXTRA_SECTOR, SW_WITH_ANCHOR, sw_sector_frequency_row, 0, 0},

    PLAIN("wind_speed_mean", "mean predicted wind speed", SPEED, CLIMATE, SW_ALWAYS, sw_climate_row,
          SW_TERM_WIND),
    PLAIN("power_density", "mean wind power density", "W m-2", CLIMATE, SW_ALWAYS, sw_climate_row,
          SW_TERM_DENSE_CUBE),
    PLAIN("capacity_factor", "gross capacity factor", "1", CLIMATE, SW_WITH_POWER_CURVE, sw_climate_row,
          SW_TERM_CAPACITY),
    PLAIN("weibull_a", "Weibull scale parameter", SPEED, PROFILE | SW_METRIC_SECTORS, SW_ALWAYS,
          sw_weibull_row, 0),
    PLAIN("weibull_k", "Weibull shape parameter", "1", PROFILE | SW_METRIC_SECTORS, SW_ALWAYS, sw_weibull_row,
          1),
    {"speed_histogram", "share of records in each bin of predicted speed", "1", PROFILE | SW_METRIC_SECTORS,
     SW_EXTRA_SPEED_BIN, SW_WITH_HISTOGRAM, sw_histogram_row, 0, 0},

    PLAIN("pair_count", "records with a measured wind", "1", SCORE | SW_METRIC_COUNT, SW_ALWAYS,
          sw_term_sum_row, SW_TERM_PAIRS),
    MEAN("observed_mean", "mean measured wind speed", SPEED, SCORE, SW_ALWAYS, OBSERVED, PAIRS),
    MEAN("bias", "mean of predicted minus measured wind speed", SPEED, SCORE, SW_ALWAYS, ERROR, PAIRS),
    {"rmse", "root mean square error", SPEED, SCORE, SW_EXTRA_NONE, SW_ALWAYS, sw_term_root_mean_row,
     SW_TERM_SQUARED_ERROR, SW_TERM_PAIRS},
    MEAN("mae", "mean absolute error", SPEED, SCORE, SW_ALWAYS, ABSOLUTE_ERROR, PAIRS),
    PLAIN("correlation", "correlation of predicted and measured wind speed", "1", SCORE, SW_ALWAYS,
          sw_correlation_row, 0),
    PLAIN("ratio_count", "records in the ratios", "1", SCORE | SW_METRIC_COUNT, SW_ALWAYS, sw_term_sum_row,
          SW_TERM_RATIOS),
    RATIO("ratio_mean", "mean of predicted over measured wind speed", sw_ratio_mean_row, RATIO),
    RATIO("ratio_std", "standard deviation of predicted over measured wind speed", sw_ratio_std_row, RATIO),
    RATIO("inverse_ratio_mean", "mean of measured over predicted wind speed", sw_ratio_mean_row, INVERSE),
    RATIO("inverse_ratio_std", "standard deviation of measured over predicted wind speed", sw_ratio_std_row,
          INVERSE),
    RATIO("inverse_ratio_standard_error", "standard error of the mean of measured over predicted wind speed",
          sw_ratio_error_row, INVERSE),
    PLAIN("score_is_independent", "0 where the measured wind is also an input of the recipe", "1",
          PROFILE | SW_METRIC_COUNT, SW_ALWAYS, sw_independent_row, 0),

    PLAIN("log_law_rmse", "root mean square error of the logarithmic law on the same records", SPEED, PROFILE,
          SW_WITH_SCORES, sw_log_law_rmse_row, 0),
    {"level_height", "height of each measured wind", "m", SW_METRIC_LAST, SW_EXTRA_LEVEL, SW_WITH_LEVELS,
     sw_level_height_row, 0, 0},
    {"level_wind_speed_mean", "mean measured wind speed at each level, adjusted for its gaps", SPEED,
     SW_METRIC_LAST, SW_EXTRA_LEVEL, SW_WITH_LEVELS, sw_level_mean_row, 0, 0},
    PLAIN("neutral_temperature_difference",
          "upper minus lower potential temperature where the shear is neutral", "K", SW_METRIC_LAST,
          SW_WITH_LEVELS, sw_neutral_difference_row, 0),
    PLAIN("lower_thermometer_height", "height of that lower temperature; 0 for the sea", "m", SW_METRIC_LAST,
          SW_WITH_LEVELS, sw_neutral_difference_row, SW_AUDIT_LOWER),
    PLAIN("upper_thermometer_height", "height of that upper temperature", "m", SW_METRIC_LAST, SW_WITH_LEVELS,
          sw_neutral_difference_row, SW_AUDIT_UPPER),

    MEAN("friction_velocity_mean", "mean friction velocity", SPEED, SURFACE, SW_WITH_DIAGNOSTICS, FRICTION,
         SURFACES),
    MEAN("stability_temperature_mean", "mean of temperature's part of 10/L", "1", SURFACE,
         SW_WITH_DIAGNOSTICS, TEMPERATURE_PART, SURFACES),
    MEAN("stability_humidity_mean", "mean of humidity's part of 10/L", "1", SURFACE, SW_WITH_DIAGNOSTICS,
         HUMIDITY_PART, SURFACES),
    MEAN("geostrophic_wind_mean", "mean geostrophic wind speed", SPEED, SURFACE, SW_WITH_DIAGNOSTICS,
         GEOSTROPHIC, GEOSTROPHICS),
    MEAN("turning_angle_mean", "mean angle between the surface and geostrophic winds", "degree", SURFACE,
         SW_WITH_DIAGNOSTICS, TURNING, TURNINGS),
    MEAN("buoyancy_number_mean", "mean buoyancy number Bu", "1", SURFACE, SW_WITH_LAND, BUOYANCY, BUOYANCIES),
    MEAN("stratification_number_mean", "mean stratification number S", "1", SURFACE, SW_WITH_LAND,
         STRATIFICATION, STRATIFICATIONS),
    MEAN("inversion_height_mean", "mean inversion height", "m", SURFACE, SW_WITH_LAND, INVERSION, INVERSIONS),
    {"charnock_fit", "Charnock parameter fitted to the measured friction velocity", "1", SURFACE,
     SW_EXTRA_NONE, SW_WITH_FRICTION, sw_term_geometric_mean_row, SW_TERM_LOG_CHARNOCK, SW_TERM_CHARNOCKS},
    MEAN("wind_speed_change", "mean change in wind speed from the classifying recipe", "%", CLIMATE,
         SW_WITH_CHANGE, CHANGE, CHANGES),
    PLAIN("turbulence_count", "records with a measured turbulence intensity", "1", CLIMATE | SW_METRIC_COUNT,
          SW_WITH_TURBULENCE, sw_term_sum_row, SW_TERM_INTENSITIES),
    MEAN("turbulence_intensity_mean", "mean modelled turbulence intensity", "1", CLIMATE, SW_WITH_TURBULENCE,
         INTENSITY, INTENSITIES),
    MEAN("observed_turbulence_intensity_mean", "mean measured turbulence intensity", "1", CLIMATE,
         SW_WITH_TURBULENCE, OBSERVED_INTENSITY, INTENSITIES),
    {"turbulence_intensity_rmse", "root mean square error of the turbulence intensity", "1", CLIMATE,
     SW_EXTRA_NONE, SW_WITH_TURBULENCE, sw_term_root_mean_row, SW_TERM_SQUARED_INTENSITY_ERROR,
     SW_TERM_INTENSITIES},

    INTERVAL(wind_speed_mean, "the mean wind speed", sw_wind_interval_row),
    INTERVAL(bias, "the bias", sw_interval_row),
    INTERVAL(rmse, "the RMSE", sw_interval_row),
    PLAIN("rmse_difference", "RMSE minus the best recipe's", SPEED, PROFILE | SW_METRIC_LAST,
          SW_WITH_BOOTSTRAP, sw_rmse_difference_row, 0),
    INTERVAL(rmse_difference, "the RMSE minus the best recipe's", sw_interval_row),
    PLAIN("interannual_variability", "standard deviation of annual mean wind speeds over their mean", "1",
          PROFILE, SW_WITH_YEARS, sw_interannual_variability_row, 0),
    {"annual_maximum", "highest predicted wind speed of each year that counts", SPEED, PROFILE, SW_EXTRA_YEAR,
     SW_WITH_EXTREMES, sw_annual_row, 0, 0},
    {"annual_coverage", "share of each year that the records used cover", "1", RECIPE, SW_EXTRA_YEAR,
     SW_WITH_EXTREMES, sw_annual_row, 0, 0},
    PLAIN("extreme_year_count", "years whose maxima are fitted", "1", TALLY, SW_WITH_EXTREMES,
          sw_years_counted_row, 1),
    PLAIN("left_out_year_count", "years left out of the fit for poor coverage", "1", TALLY, SW_WITH_EXTREMES,
          sw_years_counted_row, 0),
    PLAIN("left_out_maximum", "highest predicted wind speed of the years left out", SPEED, PROFILE,
          SW_WITH_EXTREMES, sw_omitted_row, 0),
    GUMBEL("extreme_wind_speed", "wind speed at the return period, at the records' averaging time", value),
    GUMBEL("extreme_wind_speed_standard_error", "standard error of the wind speed at the return period",
           standard_error),
    GUMBEL("gumbel_location", "location of the Gumbel distribution of annual maxima", location),
    GUMBEL("gumbel_scale", "scale of the Gumbel distribution of annual maxima", scale),
    PLAIN("wind_speed_spread", "standard deviation of the recipes' mean wind speeds", SPEED, SWEEP,
          SW_WITH_RECIPES, sw_spread_row, 0),
    PLAIN("wind_speed_range", "highest minus lowest of the recipes' mean wind speeds", SPEED, SWEEP,
          SW_WITH_RECIPES, sw_spread_row, 1),
    {"axis_share", "share of the variance among recipes that a setting explains alone", "1", SWEEP,
     SW_EXTRA_AXIS, SW_WITH_RECIPES, sw_axis_share_row, 0, 0},
};

const size_t sw_metric_count = SW_LENGTH(sw_metrics);
