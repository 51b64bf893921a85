#include "study/assess/yield.h"

#include "stats/terms.h"
#include "stats/variability.h"

enum { POINTS_IN_A_BIN = 25, HOURS_IN_A_YEAR = 8766 };

static double find_uncertainty(const sw_assessment_settings *settings, sw_site_values values) {
    const double years = *sw_values_named(values, "whole_year_count");
    const double *by_year = sw_values_named(values, "long_term_wind_speed_mean_by_year");
    sw_annual_means means = {0};
    for (size_t year = 0; years > 0 && year < values.layout->lengths[SW_ON_YEAR]; year++)
        if (!isnan(by_year[year]))
            sw_annual_means_add(&means, by_year[year]);
    const double own = sw_variability(means);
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
