/* Checks on how a recipe fared. */
#include "result/checks/check.h"

#include <stdlib.h>
#include <string.h>

#define LIMITED_SHARE 0.1
#define LARGEST_BIAS 0.05
#define RMSE_MARGIN 0.02 /* as a share, and in m/s */
/* K. Sound buoys show up to 0.4 between air and sea. */
#define LARGEST_OFFSET_IN_AIR 0.12
#define LARGEST_OFFSET_OVER_SEA 0.7
#define LARGEST_WEIBULL_K 10.0
/* m/s. The windiest seas average about 14 at hub height; a storm may average twice that for a day. */
#define FASTEST_CLIMATE 22.0
#define FASTEST_WEATHER 40.0
#define SAME_HEIGHT 0.5

sw_finding sw_check_limits(const sw_checked *checked) {
    const double share = sw_checked_value(checked, "limited_count") / checked->records;
    if (!(share > LIMITED_SHARE))
        return (sw_finding){0};
    return SW_FOUND(
        checked, share,
        "the recipe '%s' holds %.0f %% of its records at a limit of stability or roughness, so "
        "their winds follow from the limit and not from the data. Check the temperatures and their "
        "heights, or choose another `stability`.",
        sw_checked_recipe(checked), 100 * share);
}

static sw_finding check_score_at(const sw_checked *checked) {
    sw_arena *arena = checked->result->arena;
    const double bias = sw_checked_value(checked, "bias"),
                 observed = sw_checked_value(checked, "observed_mean"),
                 rmse = sw_checked_value(checked, "rmse"),
                 log_law = sw_checked_value(checked, "log_law_rmse");
    const bool biased = fabs(bias) > LARGEST_BIAS * observed && observed > 0,
               beaten = rmse > log_law * (1 + RMSE_MARGIN) + RMSE_MARGIN;
    if (!biased && !beaten)
        return (sw_finding){0};
    return SW_FOUND(
        checked, biased ? 1 + fabs(bias) / observed : 1 - log_law / rmse,
        "the recipe '%s' at %g m %s%s%s. Expect the like at other heights. Check the sensors, compare other "
        "recipes, or start from a higher level with `reference_height`.",
        sw_checked_recipe(checked), checked->result->height.at[checked->focus.height],
        biased ? sw_arena_format(arena, "is %.0f %% too %s (%.2f m/s for %.2f in the data)",
                                 100 * fabs(bias) / observed, bias > 0 ? "high" : "low", observed + bias,
                                 observed)
               : "",
        biased && beaten ? ", and " : "",
        beaten ? sw_arena_format(
                     arena, "does worse than the plain logarithmic law (an RMSE of %.2f m/s against %.2f)",
                     rmse, log_law)
               : "");
}

sw_finding sw_check_score(const sw_checked *checked) {
    sw_checked at = *checked;
    sw_finding worst = {0};
    for (at.focus.height = 0; at.focus.height < checked->result->heights; at.focus.height++) {
        const sw_finding found = check_score_at(&at);
        if (found.text && (!worst.text || found.size > worst.size))
            worst = found;
    }
    return worst;
}

sw_finding sw_check_offset(const sw_checked *checked) {
    const double offset = sw_checked_value(checked, "neutral_temperature_difference"),
                 lower = sw_checked_value(checked, "lower_thermometer_height"),
                 upper = sw_checked_value(checked, "upper_thermometer_height");
    if (checked->focus.place == SW_EVERY ||
        !(fabs(offset) > (lower > 0 ? LARGEST_OFFSET_IN_AIR : LARGEST_OFFSET_OVER_SEA)))
        return (sw_finding){0};
    return SW_FOUND(checked, fabs(offset),
                    "where the shear is neutral, the thermometer at %g m reads about %.2g K too %s against "
                    "%s, so the air is taken to be more %s than it is. Check the sensors' calibration, or "
                    "give that one `offset: %+.2g` under the source's `variables`.",
                    upper, fabs(offset), offset > 0 ? "warm" : "cold",
                    lower > 0 ? sw_arena_format(checked->result->arena, "the one at %g m", lower)
                              : "the sea's",
                    offset > 0 ? "stable" : "unstable", -offset);
}

sw_finding sw_check_fastest(const sw_checked *checked) {
    const double count = sw_checked_value(checked, "implausible_count");
    if (!(count > 0))
        return (sw_finding){0};
    return SW_FOUND(
        checked, count,
        "in %.0f record%s the recipe '%s' predicts a wind at %g m of over 40 m/s and twice the reference "
        "wind, or of over 70 m/s. These inflate the power density and any extreme. Check the wind for "
        "spikes; in stable air use a `psi` that levels off, or `profile: boundary_layer`.",
        count, count > 1 ? "s" : "", sw_checked_recipe(checked),
        checked->result->height.at[checked->result->heights - 1]);
}

/* The largest value at any of the focus's places, and how many places pass the limit. */
static double largest(const sw_checked *checked, const char *name, size_t height, double limit,
                      const char **where) {
    sw_result *result = checked->result;
    const sw_focus focus = {checked->focus.recipe, height, checked->focus.place};
    *where = "";
    if (focus.place != SW_EVERY)
        return sw_result_value(result, name, focus);
    double *values = sw_allocate(result->places, sizeof *values), most = 0;
    size_t beyond = 0;
    sw_result_field(result, name, focus, 0, values);
    for (size_t place = 0; place < result->places; place++) {
        most = fmax(most, values[place]);
        beyond += values[place] > limit;
    }
    free(values);
    *where = sw_arena_format(result->arena, " (over %g in %zu of %.0f %s)", limit, beyond, checked->places,
                             result->is_grid ? "cells" : "sites");
    return most;
}

sw_finding sw_check_mean(const sw_checked *checked) {
    const size_t top = checked->result->heights - 1;
    const double days = checked->records / checked->places * checked->time.step / SW_DAY;
    const double limit = days >= 28 ? FASTEST_CLIMATE : FASTEST_WEATHER;
    const char *where = NULL;
    const double mean = largest(checked, "wind_speed_mean", top, limit, &where);
    if (!(mean > limit))
        return (sw_finding){0};
    return SW_FOUND(
        checked, mean,
        "the recipe '%s' gives a mean wind of %.1f m/s at %g m%s, more than any sea has. Check the "
        "wind's units and height with `shearwater inspect`, and the recipe.",
        sw_checked_recipe(checked), mean, checked->result->height.at[top], where);
}

sw_finding sw_check_weibull(const sw_checked *checked) {
    const char *where = NULL;
    const double k = largest(checked, "weibull_k", checked->focus.height, LARGEST_WEIBULL_K, &where);
    if (!(k > LARGEST_WEIBULL_K))
        return (sw_finding){0};
    return SW_FOUND(
        checked, k,
        "the Weibull k at %g m reaches %.0f%s, where a wind climate's is 1.5 to 5: the wind hardly "
        "varies. Do not use the fit. Run a longer record of hourly or finer data.",
        checked->result->height.at[checked->focus.height], k, where);
}

static double nearest_level(const sw_checked *checked, double target, double reference) {
    sw_result *result = checked->result;
    double nearest = reference;
    for (sw_focus focus = {checked->focus.recipe, 0, checked->focus.place}; focus.height < result->heights;
         focus.height++) {
        const double level = result->height.at[focus.height];
        if (fabs(log(level / target)) < fabs(log(nearest / target)) &&
            sw_result_value(result, "pair_count", focus) > 0)
            nearest = level;
    }
    const sw_values means = sw_result_values(result, "level_wind_speed_mean", checked->focus);
    for (size_t i = 0; checked->source && i < checked->source->level_count; i++) {
        const double level = checked->source->level_heights[i];
        if (fabs(log(level / target)) < fabs(log(nearest / target)) &&
            (!means.count || sw_value_at(means, i) > 0))
            nearest = level;
    }
    return nearest;
}

sw_finding sw_check_levels(const sw_checked *checked) {
    sw_result *result = checked->result;
    const char *anchor = sw_result_setting(result, "anchor")[checked->focus.recipe];
    const double reference = sw_checked_value(checked, "reference_height");
    if ((*anchor && strcmp(anchor, "reference") != 0) || !(reference > 0))
        return (sw_finding){0};
    for (size_t height = result->heights; height-- > 0;) {
        const double target = result->height.at[height], level = nearest_level(checked, target, reference);
        if (fabs(level - reference) > SAME_HEIGHT)
            return SW_FOUND(
                checked, target / reference,
                "the wind at %g m is extrapolated from %g m, though the data has it at %g m. That "
                "tests a recipe; for the best estimate, set `anchor: nearest` or use `shearwater "
                "assess`.",
                target, reference, level);
    }
    return (sw_finding){0};
}
