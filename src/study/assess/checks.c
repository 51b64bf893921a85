#include "study/assess/checks.h"

#include "result/checks/check.h"
#include "result/checks/checks.h"
#include "stats/extremes.h"
#include "study/assess/long_term.h"

#define YEAR_DAYS 350.0
#define LEAST_DAYS_OF_PAIRS 270.0
#define THIN_MONTH_DAYS 6.0
#define FAR_ABOVE 1.5        /* the custom is to measure at two thirds of the hub's height or more */
#define FASTEST_CLIMATE 22.0 /* m/s */
#define LARGEST_BIAS 0.05
#define WEAK_CORRELATION 0.8
#define CLOCK_GAIN 0.05 /* of the unexplained variance */
#define LEAST_REFERENCE_YEARS 10

static double height_of(const sw_checked *checked) {
    return checked->result->height.at[checked->focus.height];
}

static bool has_reference(const sw_result *result) {
    return *sw_dataset_text(result->file, NULL, "long_term_reference");
}

static sw_finding check_overlap(const sw_checked *checked) {
    const double pairs = sw_checked_value(checked, "concurrent_count"),
                 days_in_a_pair = sw_checked_value(checked, "concurrent_time_step") / SW_DAY;
    if (pairs < SW_FEWEST_PAIRS)
        return SW_FOUND(
            checked, 1e3,
            "the campaign shares only %.0f records with the reference, so it has no long-term climate. "
            "Check both periods with `shearwater inspect`, or lower `long_term.coverage`.",
            pairs);
    const sw_values by_month = sw_result_by(checked->result, "concurrent_count", "month", checked->focus);
    size_t months = 0;
    for (size_t month = 0; month < by_month.count; month++)
        months += by_month.at[month] * days_in_a_pair >= THIN_MONTH_DAYS;
    if (months == SW_MONTHS && checked->time.days >= YEAR_DAYS &&
        pairs * days_in_a_pair >= LEAST_DAYS_OF_PAIRS)
        return (sw_finding){0};
    return SW_FOUND(
        checked, 365 - pairs * days_in_a_pair,
        "the correction is fitted to %.0f days in %zu of the 12 months. Under a full year it carries a "
        "seasonal bias, often 2 %% or more, that the stated uncertainty does not hold. Measure for twelve "
        "months.",
        pairs * days_in_a_pair, months);
}

static sw_finding check_length(const sw_checked *checked) {
    if (!(checked->records > 0))
        return SW_FOUND(checked, 1e4, "no record has a wind. Check the files, `select` and `exclude`.");
    if (has_reference(checked->result))
        return check_overlap(checked);
    if (checked->time.days >= YEAR_DAYS)
        return (sw_finding){0};
    return SW_FOUND(
        checked, 365 - checked->time.days,
        "the campaign lasts %.3g days, so its climate is that of a season and not of the site. Correct it "
        "with `long_term`, and measure for twelve months.",
        checked->time.days);
}

static sw_finding check_seasons(const sw_checked *checked) {
    return has_reference(checked->result) || !(checked->time.days >= YEAR_DAYS) ? (sw_finding){0}
                                                                                : sw_check_seasons(checked);
}

static sw_finding check_reach(const sw_checked *checked) {
    const sw_values levels = sw_result_values(checked->result, "level_height", checked->focus),
                    means = sw_result_values(checked->result, "level_wind_speed_mean", checked->focus);
    double top = NAN;
    for (size_t k = 0; k < levels.count; k++)
        top = k == 0 || !isnan(sw_value_at(means, k)) ? levels.at[k] : top;
    if (!(height_of(checked) > FAR_ABOVE * top + 0.5))
        return (sw_finding){0};
    return SW_FOUND(
        checked, height_of(checked) / top,
        "the hub at %g m is %.1f times as high as the highest well-measured wind (%g m), so its wind "
        "rests on the profile's shape: about %.1f %% of the mean is uncertain for that alone. Measure at "
        "two thirds of the hub's height or above.",
        height_of(checked), height_of(checked) / top, top,
        100 * sw_value_at(sw_result_by(checked->result, "wind_speed_uncertainty", "part", checked->focus),
                          SW_PART_VERTICAL));
}

static sw_finding check_mean(const sw_checked *checked) {
    const double mean = sw_checked_value(checked, "wind_speed_mean");
    if (!(mean > FASTEST_CLIMATE && checked->time.days >= 28))
        return (sw_finding){0};
    return SW_FOUND(checked, mean,
                    "the mean wind at %g m is %.1f m/s, more than any sea has. Check the wind's units and "
                    "heights with `shearwater inspect`.",
                    height_of(checked), mean);
}

static sw_finding check_holdout(const sw_checked *checked) {
    const double bias = sw_checked_value(checked, "holdout_bias");
    if (!(fabs(bias) > LARGEST_BIAS && sw_checked_value(checked, "measured_share") < 0.5))
        return (sw_finding){0};
    return SW_FOUND(
        checked, fabs(bias),
        "the best shape is %.0f %% too %s at %g m when that is predicted from %g m. Expect the like at "
        "the hub. Check those two sensors and their heights.",
        100 * fabs(bias), bias > 0 ? "high" : "low", sw_checked_value(checked, "holdout_height"),
        sw_checked_value(checked, "holdout_from_height"));
}

static sw_finding check_correlation(const sw_checked *checked) {
    const double correlation = sw_checked_value(checked, "correlation");
    if (!(correlation < WEAK_CORRELATION))
        return (sw_finding){0};
    return SW_FOUND(
        checked, -correlation,
        "the wind at %g m correlates with the reference at only %.2f, where offshore 0.9 is usual. The "
        "long-term climate then owes little to the reference. Check the clocks, or choose a nearer "
        "reference.",
        height_of(checked), correlation);
}

double sw_best_lag(sw_result *result, sw_focus focus, double *correlation) {
    const sw_values by_lag = sw_result_by(result, "correlation", "lag", focus);
    const double used = sw_dataset_number(result->file, "long_term_lag");
    double best = used;
    *correlation = sw_result_value(result, "correlation", focus);
    for (size_t i = 0; i < by_lag.count; i++) {
        const double lag = (double)i - SW_LONGEST_LAG;
        if (by_lag.at[i] > *correlation ||
            (by_lag.at[i] == *correlation && fabs(lag - used) < fabs(best - used))) {
            *correlation = by_lag.at[i];
            best = lag;
        }
    }
    return isnan(*correlation) ? NAN : best;
}

static sw_finding check_clock(const sw_checked *checked) {
    double best = NAN;
    const double lag = sw_best_lag(checked->result, checked->focus, &best),
                 own = sw_checked_value(checked, "correlation");
    const double used = sw_dataset_number(checked->result->file, "long_term_lag");
    if (!(fabs(lag - used) >= 1 && best * best - own * own > CLOCK_GAIN * (1 - own * own)))
        return (sw_finding){0};
    return SW_FOUND(
        checked, best - own,
        "the correlation rises from %.3f to %.3f when the reference is %s by %g h, which points to an "
        "error in a clock or a time zone. Correct the times, or set `long_term.lag: %g`.",
        own, best, lag > used ? "delayed" : "brought forward", fabs(lag - used), lag);
}

static sw_finding check_reference_length(const sw_checked *checked) {
    const double years = sw_checked_value(checked, "whole_year_count");
    if (!has_reference(checked->result) || !(years < LEAST_REFERENCE_YEARS))
        return (sw_finding){0};
    return SW_FOUND(checked, -years,
                    "the reference has %.0f whole calendar year%s, so %s. Use one of ten years or more.",
                    years, years == 1 ? "" : "s",
                    years > 0 ? "the long term may still be a windy or a calm spell"
                              : "the long term is all its records, whatever their seasons");
}

/* Student's t at 1 % on two sides, to within 1 % from three degrees of freedom. */
static sw_finding check_trend(const sw_checked *checked) {
    const double trend = sw_checked_value(checked, "reference_trend"),
                 years = sw_checked_value(checked, "whole_year_count");
    const double critical = 2.58 + 4.9 / (years - 3.5);
    if (!(fabs(trend) > critical * sw_checked_value(checked, "reference_trend_standard_error") &&
          fabs(trend) * years / 10 > 0.01))
        return (sw_finding){0};
    return SW_FOUND(
        checked, fabs(trend),
        "the reference's annual means %s by %.1f %% in ten years, which is unlikely to be chance. If its "
        "instruments or its model changed, the long term is biased. Compare another reference, or use "
        "only its later years.",
        trend > 0 ? "rise" : "fall", 100 * fabs(trend));
}

static sw_finding check_extremes(const sw_checked *checked) {
    const double years = sw_checked_value(checked, "extreme_year_count");
    if (!(years >= 2 && years < SW_FEWEST_EXTREME_YEARS))
        return (sw_finding){0};
    return SW_FOUND(
        checked, height_of(checked),
        "the extreme wind at %g m, %.1f m/s with a standard error of %.1f, is fitted to only %.0f annual "
        "maxima. Use ten years or more.",
        height_of(checked), sw_checked_value(checked, "extreme_wind_speed"),
        sw_checked_value(checked, "extreme_wind_speed_standard_error"), years);
}

static sw_finding check_no_extremes(const sw_checked *checked) {
    const double years = sw_checked_value(checked, "extreme_year_count");
    if (!(years < 2))
        return (sw_finding){0};
    return SW_FOUND(
        checked, -years,
        "there is no extreme wind: it needs two well-covered years, and ten to be trusted, but the record "
        "has %.0f. Extend it with `long_term`.",
        years);
}

typedef struct {
    const char *word;
    sw_finding (*find)(const sw_checked *checked);
} assessment_check;

/* The gravest first. The last is raised only where the job asks for extremes. */
static const assessment_check checks[] = {{SW_CAUTION_IMPLAUSIBLE_VALUE, check_mean},
                                          {SW_CAUTION_IMPLAUSIBLE_VALUE, sw_check_weibull},
                                          {SW_CAUTION_POOR_SCORE, check_holdout},
                                          {SW_CAUTION_FAR_EXTRAPOLATION, check_reach},
                                          {SW_CAUTION_SHORT_RECORD, check_length},
                                          {SW_CAUTION_SEASONAL_GAP, check_seasons},
                                          {SW_CAUTION_CLOCK_OFFSET, check_clock},
                                          {SW_CAUTION_WEAK_CORRELATION, check_correlation},
                                          {SW_CAUTION_SHORT_REFERENCE, check_reference_length},
                                          {SW_CAUTION_REFERENCE_TREND, check_trend},
                                          {SW_CAUTION_LOST_DIRECTIONS, sw_check_directions},
                                          {SW_CAUTION_SHORT_RECORD, check_extremes},
                                          {SW_CAUTION_SHORT_RECORD, check_no_extremes}};

static sw_checked checked_at(sw_result *result, size_t height, size_t site) {
    sw_checked checked = {.result = result, .focus = {0, height, site}, .places = 1};
    checked.records = sw_checked_value(&checked, "record_count");
    checked.time.step = sw_checked_value(&checked, "time_step");
    checked.time.days =
        (sw_checked_value(&checked, "campaign_end") - sw_checked_value(&checked, "campaign_start")) / SW_DAY;
    return checked;
}

sw_status sw_check_assessment(sw_result *result, bool extremes_asked, sw_log *log, sw_error *error) {
    const size_t count = SW_LENGTH(checks) - !extremes_asked;
    sw_finding *found = SW_NEW(result->arena, sw_finding, count * result->places);
    double most_records = 0, most_pairs = 0;
    result->basis = SW_CAMPAIGN;
    for (size_t hub = 0; hub < result->places * result->heights; hub++) {
        const sw_checked checked = checked_at(result, hub % result->heights, hub / result->heights);
        most_records = fmax(most_records, checked.records);
        most_pairs = fmax(most_pairs, sw_checked_value(&checked, "concurrent_count"));
        for (size_t c = 0; c < count; c++) {
            sw_finding *worst = &found[c * result->places + checked.focus.place];
            const sw_finding own = checks[c].find(&checked);
            *worst = own.text && (!worst->text || own.size > worst->size) ? own : *worst;
        }
    }
    SW_TRY(sw_dataset_check(result->file, error));
    if (most_records == 0)
        return SW_FAIL(
            error, SW_FAILED,
            "no record could be used: none has a wind that passes `select` and `exclude`. `shearwater run` "
            "counts the reasons.");
    if (has_reference(result) && most_pairs < SW_FEWEST_PAIRS)
        return SW_FAIL(
            error, SW_FAILED,
            "the campaign (%.10s to %.10s) shares %.0f records with the reference '%s', and a fit needs %d. "
            "Check both periods with `shearwater inspect`, or lower `long_term.coverage`.",
            sw_dataset_text(result->file, NULL, "time_coverage_start"),
            sw_dataset_text(result->file, NULL, "time_coverage_end"), most_pairs,
            sw_dataset_text(result->file, NULL, "long_term_reference"), SW_FEWEST_PAIRS);
    for (size_t c = 0; c < count; c++)
        sw_raise_findings(result, checks[c].word, found + c * result->places, result->places, log);
    return SW_OK;
}
