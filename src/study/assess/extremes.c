#include "study/assess/extremes.h"

#include <string.h>

SW_CLONES static sw_peak peak_of(const float *speeds, size_t count) {
    /* Positive floats rise with their bits, and Clang vectorises a maximum only of integers. */
    int32_t highest = 0;
    uint32_t present = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits;
        memcpy(&bits, &speeds[i], sizeof bits);
        const int32_t known = speeds[i] >= 0, value = bits & -known;
        highest = value > highest ? value : highest;
        present += (uint32_t)known;
    }
    sw_peak peak = {.count = present};
    memcpy(&peak.highest, &highest, sizeof peak.highest);
    return peak;
}

sw_peak sw_peak_of(const float *speeds, size_t count) {
    return peak_of(speeds, count);
}

void sw_find_extremes(const sw_assessment *assessment, const sw_record_times *times, const sw_peak *peaks,
                      sw_site_values values, sw_arena *arena) {
    const sw_extremes_settings *settings = &assessment->job->extremes;
    double *maxima = sw_values_named(values, "annual_maximum"), left_out = 0;
    for (size_t i = 0; i < assessment->years; i++) {
        const size_t first = SW_MONTHS * i + settings->first_month - 1;
        sw_peak year = {0};
        for (size_t month = first; month < SW_MIN(first + SW_MONTHS, SW_MONTHS * assessment->years); month++)
            year = (sw_peak){SW_MAX(year.highest, peaks[month].highest), year.count + peaks[month].count};
        const bool covered =
            year.count &&
            sw_year_coverage(times->calendar, assessment->first_year + (int64_t)i, settings->first_month,
                             (double)year.count, times->step) >= settings->coverage;
        maxima[i] = covered ? year.highest : NAN;
        left_out += year.count && !covered;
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
