#include "study/assess/yield.h"

#include <string.h>

#include "stats/terms.h"

enum { POINTS_IN_A_BIN = 25, HOURS_IN_A_YEAR = 8766 };

static double variability_of(const double *means, size_t years) {
    double count = 0, sum = 0, squares = 0;
    for (size_t year = 0; year < years; year++) {
        count += !isnan(means[year]);
        sum += isnan(means[year]) ? 0 : means[year];
    }
    for (size_t year = 0; year < years; year++)
        squares += isnan(means[year]) ? 0 : pow(means[year] * count / sum - 1, 2);
    return count > 1 ? sqrt(squares / (count - 1)) : NAN;
}

static double find_uncertainty(const sw_assessment_settings *settings, sw_site_values values) {
    const double years = *sw_values_named(values, "whole_year_count");
    const double own = years > 0
                           ? variability_of(sw_values_named(values, "long_term_wind_speed_mean_by_year"),
                                            values.layout->lengths[SW_ON_YEAR])
                           : NAN;
    const double variability = years >= SW_FEWEST_VARIABILITY_YEARS ? own : fmax(own, SW_ASSUMED_VARIABILITY);
    double *parts = sw_values_named(values, "wind_speed_uncertainty_by_part"), squares = 0;
    parts[SW_PART_MEASUREMENT] = fmax(settings->measurement_uncertainty, 0);
    parts[SW_PART_PAST] = variability / sqrt(fmax(years, 1));
    parts[SW_PART_FUTURE] =
        variability / sqrt(isnan(settings->lifetime) ? SW_USUAL_LIFETIME : settings->lifetime);
    for (size_t part = 0; part < SW_UNCERTAINTY_PARTS; part++)
        squares += parts[part] * parts[part];
    sw_set_value(values, "interannual_variability", own);
    sw_set_value(values, "wind_speed_uncertainty", sqrt(squares));
    return sqrt(squares);
}

/* With every speed scaled, and each bin's records spread evenly across it. */
static double capacity_of(const sw_power_curve *curve, const double *histogram, double scale) {
    double capacity = 0;
    for (size_t bin = 0; bin < SW_HISTOGRAM_BINS; bin++) {
        for (size_t point = 0; point < POINTS_IN_A_BIN && histogram[bin] > 0; point++) {
            const double speed =
                ((double)bin + ((double)point + 0.5) / POINTS_IN_A_BIN) / SW_HISTOGRAM_BINS_PER_SPEED;
            capacity += histogram[bin] / POINTS_IN_A_BIN * sw_power_curve_at(curve, (float)(scale * speed));
        }
    }
    return capacity;
}

void sw_find_yield(const sw_job *job, sw_site_values values) {
    static const struct {
        const char *capacity, *energy;
        double deviations;
    } levels[] = {{"capacity_factor_p50", "annual_energy_p50", 0},
                  {"capacity_factor_p75", "annual_energy_p75", 0.674490},
                  {"capacity_factor_p90", "annual_energy_p90", 1.281552}};
    const double wind_uncertainty = find_uncertainty(&job->assessment, values);
    const sw_power_curve *curve = &job->power_curve;
    if (!curve->count)
        return;
    const double *histogram = sw_values_named(values, "long_term_speed_histogram");
    const double scale = cbrt(*sw_values_named(values, "long_term_air_density") / 1.225);
    const double sensitivity =
        log(capacity_of(curve, histogram, 1.01 * scale) / capacity_of(curve, histogram, 0.99 * scale)) /
        log(1.01 / 0.99);
    const double uncertainty = fabs(sensitivity) * wind_uncertainty;
    const double net =
        *sw_values_named(values, "long_term_capacity_factor") * (1 - fmax(job->assessment.losses, 0));
    sw_set_value(values, "energy_sensitivity", sensitivity);
    sw_set_value(values, "energy_uncertainty", uncertainty);
    for (size_t i = 0; i < SW_LENGTH(levels); i++) {
        const double share = i ? 1 - levels[i].deviations * uncertainty : 1,
                     capacity = share < 0 ? 0 : net * share;
        sw_set_value(values, levels[i].capacity, capacity);
        sw_set_value(values, levels[i].energy, capacity * curve->rated / 1e6 * HOURS_IN_A_YEAR);
    }
}

static size_t year_start(const sw_record_times *times, int64_t year, size_t first_month) {
    const sw_date date = {.year = (int)year, .month = (int)first_month, .day = 1};
    return sw_count_before(times->at, times->count, sw_instant_of(times->calendar, date));
}

/* `count` becomes the number of records that have a speed. */
static float highest_of(const float *speeds, size_t first, size_t end, size_t *count) {
    /* Positive floats rise with their bits, and Clang vectorises a maximum only of integers. */
    int32_t highest = 0;
    uint32_t present = 0;
    for (size_t i = first; i < end; i++) {
        int32_t bits;
        memcpy(&bits, &speeds[i], sizeof bits);
        const int32_t known = speeds[i] >= 0, value = bits & -known;
        highest = value > highest ? value : highest;
        present += (uint32_t)known;
    }
    *count = present;
    float speed;
    memcpy(&speed, &highest, sizeof speed);
    return speed;
}

void sw_find_extremes(const sw_assessment *assessment, const sw_wind_series *wind, sw_site_values values,
                      sw_arena *arena) {
    const sw_extremes_settings *settings = &assessment->job->extremes;
    const sw_record_times *times = &wind->times;
    double *maxima = sw_values_named(values, "annual_maximum"), left_out = 0;
    for (size_t i = 0; i < assessment->years; i++) {
        const int64_t year = assessment->first_year + (int64_t)i;
        size_t count = 0;
        const float highest = highest_of(wind->speed, year_start(times, year, settings->first_month),
                                         year_start(times, year + 1, settings->first_month), &count);
        const bool covered = count && sw_year_coverage(times->calendar, year, settings->first_month,
                                                       (double)count, times->step) >= settings->coverage;
        maxima[i] = covered ? highest : NAN;
        left_out += count && !covered;
    }
    const sw_gumbel fit = sw_gumbel_fit(sw_arena_copy(arena, maxima, assessment->years, sizeof *maxima),
                                        assessment->years, settings->return_period);
    sw_set_value(values, "extreme_year_count", (double)fit.years);
    sw_set_value(values, "extreme_years_left_out", left_out);
    sw_set_value(values, "extreme_time_step", (double)times->step);
    sw_set_value(values, "gumbel_location", fit.location);
    sw_set_value(values, "gumbel_scale", fit.scale);
    sw_set_value(values, "extreme_wind_speed", fit.value);
    sw_set_value(values, "extreme_wind_speed_standard_error", fit.standard_error);
}
