#include "stats/metrics.h"

#include "stats/audit.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

static double sum_in(const sw_view *view, const sw_bin_totals *totals, int term) {
    const int word = view->layout->quad_at[view->height][term / SW_QUAD];
    return word < 0 ? 0.0
                    : totals->rows[view->bin * view->layout->row_words + (size_t)(word + term % SW_QUAD)];
}

static double sum(const sw_view *view, int term) {
    return sum_in(view, &view->totals->plain, term);
}

static double quotient(double total, double count) {
    return count > 0 ? total / count : NAN;
}

static double mean(const sw_view *view, int term, int count_term) {
    return quotient(sum(view, term), sum(view, count_term));
}

static double root(double square) {
    return square < 0 ? 0.0 : sqrt(square);
}

static double term_sum(const sw_view *view, const sw_metric *metric) {
    return sum(view, metric->term);
}

static double term_mean(const sw_view *view, const sw_metric *metric) {
    return mean(view, metric->term, metric->count_term);
}

static double term_root_mean(const sw_view *view, const sw_metric *metric) {
    return root(term_mean(view, metric));
}

static double term_geometric_mean(const sw_view *view, const sw_metric *metric) {
    return exp(term_mean(view, metric));
}

/* Of the view's bin, at its height. */
static double climate_records(const sw_view *view) {
    const size_t sectors = view->layout->shape.sectors,
                 sector = view->bin - view->layout->first_bin[SW_BY_SECTOR];
    return view->layout->shape.anchored && sector < sectors
               ? view->totals->sector_records[view->height * (sectors + 2) + sector]
               : view->totals->climate.records[view->bin];
}

static double climate_mean(const sw_view *view, int term) {
    return quotient(sum_in(view, &view->totals->climate, term), climate_records(view));
}

double sw_view_mean_wind(const sw_view *view) {
    return climate_mean(view, SW_TERM_WIND);
}

double sw_view_rmse(const sw_view *view) {
    return root(mean(view, SW_TERM_SQUARED_ERROR, SW_TERM_PAIRS));
}

static double climate(const sw_view *view, const sw_metric *metric) {
    return climate_mean(view, metric->term) * (metric->term == SW_TERM_DENSE_CUBE ? 0.5 : 1.0);
}

static double records(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    return view->totals->plain.records[view->bin];
}

static double counter(const sw_view *view, const sw_metric *metric) {
    return view->counters[metric->term];
}

static double rejected(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const size_t at =
        sw_rejections_at(view->layout, view->recipe, view->item) - sw_counters_at(view->layout, view->recipe);
    return view->item == SW_REASON_PERIOD ? view->facts->outside_period : view->counters[at];
}

/* Calms lie in the slot after the classes. */
static double class_count(const sw_view *view, const sw_metric *metric) {
    const size_t slot = metric->item == SW_EXTRA_CLASS ? view->item : view->layout->shape.classes;
    return view->totals->plain.classes[view->bin * view->layout->class_slots + slot];
}

static double class_frequency(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const double *classes = view->totals->climate.classes + view->bin * view->layout->class_slots;
    return quotient(classes[view->item],
                    view->totals->climate.records[view->bin] - classes[view->layout->shape.classes]);
}

static double sector_frequency(const sw_view *view, const sw_metric *metric) {
    const double *sectors =
        metric->flags & SW_METRIC_HEIGHT
            ? view->totals->sector_records + view->height * (view->layout->shape.sectors + 2)
            : view->totals->climate.records + view->layout->first_bin[SW_BY_SECTOR];
    double total = 0;
    for (size_t sector = 0; sector < view->layout->shape.sectors; sector++)
        total += sectors[sector];
    return quotient(sectors[view->item], total);
}

static size_t distribution_slot(const sw_view *view) {
    const sw_layout *layout = view->layout;
    const size_t slots = layout->shape.sectors + 2;
    return view->height * slots +
           (view->bin == layout->bins ? slots - 1 : view->bin - layout->first_bin[SW_BY_SECTOR]);
}

static double weibull(const sw_view *view, const sw_metric *metric) {
    const sw_weibull fit = view->totals->weibulls[distribution_slot(view)];
    return metric->term ? fit.k : fit.a;
}

static double histogram(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const size_t fine = view->layout->bins_per_speed / SW_HISTOGRAM_BINS_PER_SPEED;
    const double *bins =
        view->totals->histograms + distribution_slot(view) * view->layout->speed_bins + view->item * fine;
    double total = 0;
    for (size_t i = 0; i < fine; i++)
        total += bins[i];
    return quotient(total, climate_records(view));
}

static double correlation(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const double seen = mean(view, SW_TERM_OBSERVED, SW_TERM_PAIRS),
                 error = mean(view, SW_TERM_ERROR, SW_TERM_PAIRS);
    const double seen_variance = mean(view, SW_TERM_SQUARED_OBSERVED, SW_TERM_PAIRS) - seen * seen;
    const double error_variance = mean(view, SW_TERM_SQUARED_ERROR, SW_TERM_PAIRS) - error * error;
    const double covariance = mean(view, SW_TERM_OBSERVED_ERROR, SW_TERM_PAIRS) - seen * error;
    const double wind_variance = seen_variance + 2 * covariance + error_variance;
    const double rounding = 1e-5 + 1e-6 * seen * seen; /* a variance this small is the terms' own rounding */
    if (!(seen_variance > rounding && wind_variance > rounding))
        return NAN;
    return fmax(-1.0, fmin(1.0, (seen_variance + covariance) / sqrt(seen_variance * wind_variance)));
}

static double ratio_mean(const sw_view *view, const sw_metric *metric) {
    return 1.0 + term_mean(view, metric);
}

/* A ratio's square is the next term. */
static double ratio_std(const sw_view *view, const sw_metric *metric) {
    const double first = term_mean(view, metric);
    return sum(view, SW_TERM_RATIOS) == 1
               ? 0.0
               : root(mean(view, metric->term + 1, SW_TERM_RATIOS) - first * first);
}

static double ratio_error(const sw_view *view, const sw_metric *metric) {
    const double count = sum(view, SW_TERM_RATIOS);
    return count > 1 ? ratio_std(view, metric) / sqrt(count - 1) : NAN;
}

static double independent(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    return !((view->facts->dependent[view->recipe] >> view->height) & 1);
}

static double interval(const sw_view *view, const sw_metric *metric) {
    double value;
    memcpy(&value,
           (const char *)&view->intervals[view->height * view->layout->shape.recipes + view->recipe] +
               metric->term,
           sizeof value);
    return value;
}

/* The bootstrap knows nothing of month weights, so its interval moves with the mean. */
static double wind_interval(const sw_view *view, const sw_metric *metric) {
    const double plain = quotient(sum(view, SW_TERM_WIND), view->totals->plain.records[view->bin]);
    return interval(view, metric) + (sw_view_mean_wind(view) - plain);
}

static double rmse_difference(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const double *rmses = view->rmses + view->height * view->layout->shape.recipes;
    double least = INFINITY;
    for (size_t recipe = 0; recipe < view->layout->shape.recipes; recipe++)
        if (sw_score_competes(view->layout, view->facts, recipe, view->height))
            least = rmses[recipe] < least ? rmses[recipe] : least;
    return sw_score_competes(view->layout, view->facts, view->recipe, view->height)
               ? rmses[view->recipe] - least
               : NAN;
}

static double interannual_variability(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const sw_layout *layout = view->layout;
    const double *counts = view->totals->plain.records + layout->first_bin[SW_BY_YEAR];
    double fullest = 1, years = 0, total = 0, squares = 0;
    for (size_t i = 0; i < layout->shape.years; i++)
        fullest = fmax(fullest, counts[i]);
    sw_view year = *view;
    for (size_t i = 0; i < layout->shape.years; i++) {
        const int64_t number = layout->shape.first_year + (int64_t)i;
        if (counts[i] < 0.8 * fullest || number < view->facts->first_whole_year ||
            number > view->facts->last_whole_year)
            continue;
        year.bin = layout->first_bin[SW_BY_YEAR] + i;
        const double wind = sw_view_mean_wind(&year);
        years++;
        total += wind;
        squares += wind * wind;
    }
    return years > 1 ? root((squares - total * total / years) / (years - 1)) / (total / years) : NAN;
}

static double annual(const sw_view *view, const sw_metric *metric) {
    return metric->flags & SW_METRIC_HEIGHT
               ? view->annual->maxima[view->height * view->layout->shape.years + view->item]
               : view->annual->coverage[view->item];
}

static double omitted(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    return view->annual->omitted[view->height];
}

static double years_counted(const sw_view *view, const sw_metric *metric) {
    return (double)(metric->term ? view->annual->fits->years : view->annual->left_out);
}

static double gumbel(const sw_view *view, const sw_metric *metric) {
    double value;
    memcpy(&value, (const char *)&view->annual->fits[view->height] + metric->term, sizeof value);
    return value;
}

static const double *means_of(const sw_view *view, double *overall, double *squares) {
    const size_t recipes = view->layout->shape.recipes;
    const double *means = view->means + view->height * recipes;
    *overall = *squares = 0;
    for (size_t recipe = 0; recipe < recipes; recipe++)
        *overall += means[recipe];
    *overall /= (double)recipes;
    for (size_t recipe = 0; recipe < recipes; recipe++)
        *squares += (means[recipe] - *overall) * (means[recipe] - *overall);
    return means;
}

static double spread(const sw_view *view, const sw_metric *metric) {
    double overall, squares, low = INFINITY, high = -INFINITY;
    const double *means = means_of(view, &overall, &squares);
    for (size_t recipe = 0; recipe < view->layout->shape.recipes; recipe++) {
        low = fmin(low, means[recipe]);
        high = fmax(high, means[recipe]);
    }
    return metric->term && !isnan(overall) ? high - low : sqrt(squares / (double)view->layout->shape.recipes);
}

/* The main effect of an analysis of variance: the sum of squares between the setting's values, over the
 * whole. */
static double axis_share(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const size_t recipes = view->layout->shape.recipes, *levels = view->sweep->levels + view->item * recipes;
    double overall, squares, between = 0, *totals = view->scratch, *counts = view->scratch + recipes;
    const double *means = means_of(view, &overall, &squares);
    memset(view->scratch, 0, 2 * recipes * sizeof(double));
    for (size_t recipe = 0; recipe < recipes; recipe++) {
        totals[levels[recipe]] += means[recipe] - overall;
        counts[levels[recipe]]++;
    }
    for (size_t level = 0; level < recipes; level++)
        between += counts[level] > 0 ? totals[level] * totals[level] / counts[level] : 0;
    return squares > 1e-18 ? between / squares : NAN;
}

/* NULL unless the audit saw every record of the recipe whose totals the view holds. */
static const int64_t *audit_of(const sw_view *view, size_t recipe) {
    const int64_t *own = view->words + sw_audit_recipe_at(view->layout, recipe);
    return (double)own[SW_AUDIT_RECORDS] == view->totals->plain.records[view->layout->bins] ? own : NULL;
}

/* Where some records went unaudited, this counts among the others. */
static double audit_count(const sw_view *view, const sw_metric *metric) {
    return (double)view->words[sw_audit_recipe_at(view->layout, view->recipe) + (size_t)metric->term];
}

static double log_law_rmse(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const int64_t *audit = audit_of(view, view->recipe);
    return audit ? sw_audit_log_law_rmse(audit[SW_AUDIT_LOG_LAW + view->height], sum(view, SW_TERM_PAIRS))
                 : NAN;
}

static double level_height(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    return view->item < view->facts->level_count ? view->facts->level_heights[view->item] : NAN;
}

/* This and the next are made last, when the totals are the last recipe's. */
static double level_mean(const sw_view *view, const sw_metric *metric) {
    (void)metric;
    const sw_layout *layout = view->layout;
    return audit_of(view, layout->shape.recipes - 1)
               ? sw_audit_level_mean(view->words + sw_audit_site_at(layout),
                                     view->words + sw_audit_level_at(layout, view->item))
               : NAN;
}

static double neutral_difference(const sw_view *view, const sw_metric *metric) {
    const int64_t *site = view->words + sw_audit_site_at(view->layout);
    if (!audit_of(view, view->layout->shape.recipes - 1))
        return NAN;
    return metric->term ? sw_audit_thermometer_height(site, metric->term) : sw_audit_neutral_difference(site);
}

/* Makes NAME_row from NAME. With the function inlined, what does not depend on the bin is worked out once. */
#define ROW(name)                                                                                            \
    __attribute__((flatten)) static void name##_row(const sw_view *first, const sw_metric *metric,           \
                                                    size_t count, double *restrict values) {                 \
        sw_view view = *first;                                                                               \
        for (size_t i = 0; i < count; i++, view.bin++)                                                       \
            values[i] = name(&view, metric);                                                                 \
    }

ROW(term_sum)
ROW(term_mean)
ROW(term_root_mean)
ROW(term_geometric_mean)
ROW(climate)
ROW(records)
ROW(counter)
ROW(rejected)
ROW(class_count)
ROW(class_frequency)
ROW(sector_frequency)
ROW(weibull)
ROW(histogram)
ROW(correlation)
ROW(ratio_mean)
ROW(ratio_std)
ROW(ratio_error)
ROW(independent)
ROW(interval)
ROW(wind_interval)
ROW(rmse_difference)
ROW(interannual_variability)
ROW(annual)
ROW(omitted)
ROW(years_counted)
ROW(gumbel)
ROW(spread)
ROW(axis_share)
ROW(audit_count)
ROW(log_law_rmse)
ROW(level_height)
ROW(level_mean)
ROW(neutral_difference)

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
        name, long_name, units, flags, SW_EXTRA_NONE, condition, term_mean_row, SW_TERM_##term,              \
            SW_TERM_##count                                                                                  \
    }
#define PLAIN(name, long_name, units, flags, condition, function, argument)                                  \
    { name, long_name, units, flags, SW_EXTRA_NONE, condition, function, argument, 0 }
#define RATIO(name, long_name, function, term)                                                               \
    { name, long_name, "1", SCORE, SW_EXTRA_NONE, SW_ALWAYS, function, SW_TERM_##term, SW_TERM_RATIOS }
#define GUMBEL(name, long_name, field)                                                                       \
    PLAIN(name, long_name, SPEED, PROFILE, SW_WITH_EXTREMES, gumbel_row, offsetof(sw_gumbel, field))
#define INTERVAL(name, long_name, function)                                                                  \
    PLAIN(#name "_low", "lower end of the 95 % interval of " long_name, SPEED, PROFILE, SW_WITH_BOOTSTRAP,   \
          function, offsetof(sw_intervals, name) + offsetof(sw_interval, low)),                              \
        PLAIN(#name "_high", "upper end of the 95 % interval of " long_name, SPEED, PROFILE,                 \
              SW_WITH_BOOTSTRAP, function, offsetof(sw_intervals, name) + offsetof(sw_interval, high))

const sw_metric sw_metrics[] = {
    PLAIN("record_count", "records used", "1", TALLY | SW_METRIC_GROUPS, SW_ALWAYS, records_row, 0),
    {"rejected_count", "records not used", "1", TALLY, SW_EXTRA_REASON, SW_ALWAYS, rejected_row, 0, 0},
    PLAIN("calm_count", "calm records", "1", TALLY, SW_ALWAYS, class_count_row, 0),
    PLAIN("limited_count", "records held at a limit of stability or roughness", "1", TALLY, SW_ALWAYS,
          counter_row, SW_COUNTER_LIMITED),
    PLAIN("uncalibrated_count", "records outside the calibration's fitted range", "1", TALLY,
          SW_WITH_CALIBRATION, counter_row, SW_COUNTER_UNCALIBRATED),
    PLAIN("ice_count", "records over sea ice, given a neutral profile", "1", TALLY, SW_ALWAYS,
          audit_count_row, SW_AUDIT_ICE),
    PLAIN("freezing_count", "records over a sea at freezing, with no sea ice fraction", "1", TALLY, SW_ALWAYS,
          audit_count_row, SW_AUDIT_FREEZING),
    PLAIN("withheld_count", "records lost because another recipe lacks an input", "1", TALLY, SW_WITH_RECIPES,
          audit_count_row, SW_AUDIT_WITHHELD),
    PLAIN("implausible_count", "records with an implausible wind at the greatest height", "1", TALLY,
          SW_ALWAYS, audit_count_row, SW_AUDIT_IMPLAUSIBLE),
    {"class_count", "records in each stability class", "1", TALLY, SW_EXTRA_CLASS, SW_ALWAYS, class_count_row,
     0, 0},
    {"class_frequency", "frequency of each stability class", "1", SURFACE, SW_EXTRA_CLASS, SW_ALWAYS,
     class_frequency_row, 0, 0},
    {"sector_frequency", "frequency of each direction sector", "1", RECIPE, SW_EXTRA_SECTOR, SW_ALWAYS,
     sector_frequency_row, 0, 0},
    {"sector_frequency_at_height", "frequency of each direction sector, by each height's own direction", "1",
     PROFILE, SW_EXTRA_SECTOR, SW_WITH_ANCHOR, sector_frequency_row, 0, 0},

    PLAIN("wind_speed_mean", "mean predicted wind speed", SPEED, CLIMATE, SW_ALWAYS, climate_row,
          SW_TERM_WIND),
    PLAIN("power_density", "mean wind power density", "W m-2", CLIMATE, SW_ALWAYS, climate_row,
          SW_TERM_DENSE_CUBE),
    PLAIN("capacity_factor", "gross capacity factor", "1", CLIMATE, SW_WITH_POWER_CURVE, climate_row,
          SW_TERM_CAPACITY),
    PLAIN("weibull_a", "Weibull scale parameter", SPEED, PROFILE | SW_METRIC_SECTORS, SW_ALWAYS, weibull_row,
          0),
    PLAIN("weibull_k", "Weibull shape parameter", "1", PROFILE | SW_METRIC_SECTORS, SW_ALWAYS, weibull_row,
          1),
    {"speed_histogram", "share of records in each bin of predicted speed", "1", PROFILE | SW_METRIC_SECTORS,
     SW_EXTRA_SPEED_BIN, SW_WITH_HISTOGRAM, histogram_row, 0, 0},

    PLAIN("pair_count", "records with a measured wind", "1", SCORE | SW_METRIC_COUNT, SW_ALWAYS, term_sum_row,
          SW_TERM_PAIRS),
    MEAN("observed_mean", "mean measured wind speed", SPEED, SCORE, SW_ALWAYS, OBSERVED, PAIRS),
    MEAN("bias", "mean of predicted minus measured wind speed", SPEED, SCORE, SW_ALWAYS, ERROR, PAIRS),
    {"rmse", "root mean square error", SPEED, SCORE, SW_EXTRA_NONE, SW_ALWAYS, term_root_mean_row,
     SW_TERM_SQUARED_ERROR, SW_TERM_PAIRS},
    MEAN("mae", "mean absolute error", SPEED, SCORE, SW_ALWAYS, ABSOLUTE_ERROR, PAIRS),
    PLAIN("correlation", "correlation of predicted and measured wind speed", "1", SCORE, SW_ALWAYS,
          correlation_row, 0),
    PLAIN("ratio_count", "records in the ratios", "1", SCORE | SW_METRIC_COUNT, SW_ALWAYS, term_sum_row,
          SW_TERM_RATIOS),
    RATIO("ratio_mean", "mean of predicted over measured wind speed", ratio_mean_row, RATIO),
    RATIO("ratio_std", "standard deviation of predicted over measured wind speed", ratio_std_row, RATIO),
    RATIO("inverse_ratio_mean", "mean of measured over predicted wind speed", ratio_mean_row, INVERSE),
    RATIO("inverse_ratio_std", "standard deviation of measured over predicted wind speed", ratio_std_row,
          INVERSE),
    RATIO("inverse_ratio_standard_error", "standard error of the mean of measured over predicted wind speed",
          ratio_error_row, INVERSE),
    PLAIN("score_is_independent", "0 where the measured wind is also an input of the recipe", "1",
          PROFILE | SW_METRIC_COUNT, SW_ALWAYS, independent_row, 0),

    PLAIN("log_law_rmse", "root mean square error of the logarithmic law on the same records", SPEED, PROFILE,
          SW_WITH_SCORES, log_law_rmse_row, 0),
    {"level_height", "height of each measured wind", "m", SW_METRIC_LAST, SW_EXTRA_LEVEL, SW_WITH_LEVELS,
     level_height_row, 0, 0},
    {"level_wind_speed_mean", "mean measured wind speed at each level, adjusted for its gaps", SPEED,
     SW_METRIC_LAST, SW_EXTRA_LEVEL, SW_WITH_LEVELS, level_mean_row, 0, 0},
    PLAIN("neutral_temperature_difference",
          "upper minus lower potential temperature where the shear is neutral", "K", SW_METRIC_LAST,
          SW_WITH_LEVELS, neutral_difference_row, 0),
    PLAIN("lower_thermometer_height", "height of that lower temperature; 0 for the sea", "m", SW_METRIC_LAST,
          SW_WITH_LEVELS, neutral_difference_row, SW_AUDIT_LOWER),
    PLAIN("upper_thermometer_height", "height of that upper temperature", "m", SW_METRIC_LAST, SW_WITH_LEVELS,
          neutral_difference_row, SW_AUDIT_UPPER),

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
     SW_EXTRA_NONE, SW_WITH_FRICTION, term_geometric_mean_row, SW_TERM_LOG_CHARNOCK, SW_TERM_CHARNOCKS},
    MEAN("wind_speed_change", "mean change in wind speed from the classifying recipe", "%", CLIMATE,
         SW_WITH_CHANGE, CHANGE, CHANGES),
    PLAIN("turbulence_count", "records with a measured turbulence intensity", "1", CLIMATE | SW_METRIC_COUNT,
          SW_WITH_TURBULENCE, term_sum_row, SW_TERM_INTENSITIES),
    MEAN("turbulence_intensity_mean", "mean modelled turbulence intensity", "1", CLIMATE, SW_WITH_TURBULENCE,
         INTENSITY, INTENSITIES),
    MEAN("observed_turbulence_intensity_mean", "mean measured turbulence intensity", "1", CLIMATE,
         SW_WITH_TURBULENCE, OBSERVED_INTENSITY, INTENSITIES),
    {"turbulence_intensity_rmse", "root mean square error of the turbulence intensity", "1", CLIMATE,
     SW_EXTRA_NONE, SW_WITH_TURBULENCE, term_root_mean_row, SW_TERM_SQUARED_INTENSITY_ERROR,
     SW_TERM_INTENSITIES},

    INTERVAL(wind_speed_mean, "the mean wind speed", wind_interval_row),
    INTERVAL(bias, "the bias", interval_row),
    INTERVAL(rmse, "the RMSE", interval_row),
    PLAIN("rmse_difference", "RMSE minus the best recipe's", SPEED, PROFILE | SW_METRIC_LAST,
          SW_WITH_BOOTSTRAP, rmse_difference_row, 0),
    INTERVAL(rmse_difference, "the RMSE minus the best recipe's", interval_row),
    PLAIN("interannual_variability", "standard deviation of annual mean wind speeds over their mean", "1",
          PROFILE, SW_WITH_YEARS, interannual_variability_row, 0),
    {"annual_maximum", "highest predicted wind speed of each year that counts", SPEED, PROFILE, SW_EXTRA_YEAR,
     SW_WITH_EXTREMES, annual_row, 0, 0},
    {"annual_coverage", "share of each year that the records used cover", "1", RECIPE, SW_EXTRA_YEAR,
     SW_WITH_EXTREMES, annual_row, 0, 0},
    PLAIN("extreme_year_count", "years whose maxima are fitted", "1", TALLY, SW_WITH_EXTREMES,
          years_counted_row, 1),
    PLAIN("left_out_year_count", "years left out of the fit for poor coverage", "1", TALLY, SW_WITH_EXTREMES,
          years_counted_row, 0),
    PLAIN("left_out_maximum", "highest predicted wind speed of the years left out", SPEED, PROFILE,
          SW_WITH_EXTREMES, omitted_row, 0),
    GUMBEL("extreme_wind_speed", "wind speed at the return period, at the records' averaging time", value),
    GUMBEL("extreme_wind_speed_standard_error", "standard error of the wind speed at the return period",
           standard_error),
    GUMBEL("gumbel_location", "location of the Gumbel distribution of annual maxima", location),
    GUMBEL("gumbel_scale", "scale of the Gumbel distribution of annual maxima", scale),
    PLAIN("wind_speed_spread", "standard deviation of the recipes' mean wind speeds", SPEED, SWEEP,
          SW_WITH_RECIPES, spread_row, 0),
    PLAIN("wind_speed_range", "highest minus lowest of the recipes' mean wind speeds", SPEED, SWEEP,
          SW_WITH_RECIPES, spread_row, 1),
    {"axis_share", "share of the variance among recipes that a setting explains alone", "1", SWEEP,
     SW_EXTRA_AXIS, SW_WITH_RECIPES, axis_share_row, 0, 0},
};

const size_t sw_metric_count = SW_LENGTH(sw_metrics);
