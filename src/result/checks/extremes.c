/* Checks on the extreme wind. */
#include "stats/extremes.h"
#include "result/checks/check.h"

#include <stdlib.h>

/* Of the focus's places that have records. NaN without `extremes`. */
static double fewest_years(const sw_checked *checked) {
    sw_result *result = checked->result;
    if (checked->focus.place != SW_EVERY)
        return sw_checked_value(checked, "extreme_year_count");
    double *years = sw_allocate(2 * result->places, sizeof *years), *records = years + result->places;
    double fewest = NAN;
    if (sw_result_field(result, "extreme_year_count", checked->focus, 0, years) &&
        sw_result_field(result, "record_count", checked->focus, 0, records))
        for (size_t place = 0; place < result->places; place++)
            fewest = records[place] > 0 ? fmin(fewest, years[place]) : fewest;
    free(years);
    return fewest;
}

sw_finding sw_check_extreme_years(const sw_checked *checked) {
    const double years = fewest_years(checked);
    if (!(years < SW_FEWEST_EXTREME_YEARS))
        return (sw_finding){0};
    const bool pooled = checked->focus.place == SW_EVERY;
    return SW_FOUND(checked, -years,
                    "the %g-year wind %s %s%.0f annual maxim%s, where at least %d are needed. Use a longer "
                    "record; a year counts when %.0f %% of it has records (`extremes.coverage`).",
                    sw_dataset_number(checked->result->file, "return_period"),
                    years < 2 ? "cannot be fitted to" : "rests on", pooled ? "as few as " : "", years,
                    years == 1 ? "um" : "a", SW_FEWEST_EXTREME_YEARS,
                    100 * sw_dataset_number(checked->result->file, "least_annual_coverage"));
}

/* The storm that breaks a mast also spoils its year's coverage. */
sw_finding sw_check_left_out_storm(const sw_checked *checked) {
    const double storm = sw_checked_value(checked, "left_out_maximum"),
                 extreme = sw_checked_value(checked, "extreme_wind_speed");
    if (!(storm > extreme))
        return (sw_finding){0};
    return SW_FOUND(
        checked, storm / extreme,
        "the %g-year wind of %.1f m/s at %g m is below the %.1f m/s of a year that was left out for poor "
        "coverage. Lower `extremes.coverage` to count that year.",
        sw_dataset_number(checked->result->file, "return_period"), extreme,
        checked->result->height.at[checked->focus.height], storm);
}
