/* What a report opens with: the wind at the hub, the best recipe, and how much the choice matters. */
#include "base/escape.h"
#include "present/report/subject.h"
#include "result/period.h"

#include <stdlib.h>
#include <string.h>

#define NO_BREAK "\xc2\xa0"

enum { TIES_NAMED = 4, HEIGHTS_NAMED = 4 };

static double value(const sw_subject *subject, const char *name) {
    return sw_subject_value(subject, name, subject->focus.recipe);
}

static sw_axis recipes_range(const sw_subject *subject, const char *name) {
    sw_axis range = sw_axis_titled("");
    for (size_t recipe = 0; recipe < subject->result->recipes; recipe++)
        sw_axis_hold(&range, sw_subject_value(subject, name, recipe));
    return range;
}

static sw_card wind_card(const sw_subject *subject) {
    sw_page *page = subject->page;
    sw_result *result = subject->result;
    const double low = value(subject, "wind_speed_mean_low");
    sw_card card = {SW_SAY(page, "Mean wind at %g m", subject->height),
                    SW_SAY(page, "%.2f", value(subject, "wind_speed_mean")), "m/s", "predicted"};
    if (!isnan(low))
        card.detail = SW_SAY(page, "predicted; 95 %% interval %.2f to %.2f", low,
                             value(subject, "wind_speed_mean_high"));
    if (subject->focus.place != SW_EVERY)
        return card;
    double *means = sw_allocate(result->places, sizeof *means);
    sw_axis range = sw_axis_titled("");
    sw_result_field(result, "wind_speed_mean", subject->focus, 0, means);
    for (size_t place = 0; place < result->places; place++)
        sw_axis_hold(&range, means[place]);
    free(means);
    card.detail = SW_SAY(page, "predicted; %.2f to %.2f across the %s", range.low, range.high,
                         result->is_grid ? "cells" : "sites");
    return card;
}

/* Gaps aloft fall in other weather, so only the prediction for the same records can be set beside it. */
static sw_card observed_card(const sw_subject *subject) {
    sw_page *page = subject->page;
    const double observed = value(subject, "observed_mean"),
                 share = value(subject, "pair_count") / value(subject, "record_count");
    return (sw_card){SW_SAY(page, "%s at %g m", subject->result->is_grid ? "The input's own" : "Observed",
                            subject->height),
                     SW_SAY(page, "%.2f", observed), "m/s",
                     share == 1 ? "in the same records"
                                : SW_SAY(page, "in %.0f %% of the records; %.2f is predicted for those",
                                         fmin(99, 100 * share), observed + value(subject, "bias"))};
}

static void put_cards(const sw_subject *subject) {
    sw_page *page = subject->page;
    const double capacity = value(subject, "capacity_factor"), power = value(subject, "power_density");
    const double coverage = sw_coverage(subject->result, subject->focus);
    const char *records = SW_SAY(page, "of the period, with %s records",
                                 sw_grouped(page->arena, value(subject, "record_count")));
    sw_card cards[6] = {wind_card(subject)};
    size_t count = 1;
    /* Over several sites, it would be of other sites than the mean wind. */
    if (!isnan(value(subject, "observed_mean")) &&
        (subject->focus.place != SW_EVERY || subject->result->is_grid))
        cards[count++] = observed_card(subject);
    if (!isnan(power))
        cards[count++] =
            (sw_card){"Power density", SW_SAY(page, "%.0f", power), "W/m\xc2\xb2",
                      isnan(capacity) ? "" : SW_SAY(page, "capacity factor %.1f %%", 100 * capacity)};
    if (!isnan(value(subject, "rmse")) && value(subject, "score_is_independent") != 0)
        cards[count++] = (sw_card){
            "Typical error (RMSE)", SW_SAY(page, "%.2f", value(subject, "rmse")), "m/s",
            SW_SAY(page, "in one record; in the mean, %+.2f" NO_BREAK "m/s", value(subject, "bias"))};
    const sw_axis range = recipes_range(subject, "wind_speed_mean");
    if (subject->result->recipes > 1)
        cards[count++] =
            (sw_card){"Range across recipes",
                      SW_SAY(page, "%.1f",
                             100 * (range.high - range.low) / fmax(value(subject, "wind_speed_mean"), 1e-6)),
                      "%",
                      SW_SAY(page, "%.2f to %.2f m/s over %zu recipes", range.low, range.high,
                             subject->result->recipes)};
    if (!isnan(coverage))
        cards[count++] = (sw_card){"Coverage", SW_SAY(page, "%.0f", 100 * coverage), "%", records};
    sw_page_cards(page, cards, count);
}

/* Where the hub's height was not measured, the nearest that was. */
static void say_observed(const sw_subject *subject, sw_buffer *text) {
    const sw_values heights = sw_result_values(subject->result, "level_height", subject->focus),
                    means = sw_result_values(subject->result, "level_wind_speed_mean", subject->focus);
    sw_xy nearest = {NAN, INFINITY};
    for (size_t i = 0; i < heights.count && subject->focus.place != SW_EVERY; i++)
        if (sw_value_at(means, i) > 0 &&
            fabs(heights.at[i] - subject->height) <= fabs(nearest.y - subject->height))
            nearest = (sw_xy){means.at[i], heights.at[i]};
    if (!isnan(nearest.x) && isnan(value(subject, "observed_mean")))
        sw_buffer_print(text, " At %g m, the nearest level in the data, the mean is %.2f m/s.", nearest.y,
                        nearest.x);
}

static void say_origin(const sw_subject *subject, sw_buffer *text) {
    const char *anchor = sw_result_setting(subject->result, "anchor")[subject->focus.recipe];
    const double reference = value(subject, "reference_height");
    if (strcmp(anchor, "nearest") == 0)
        sw_buffer_print(text, "It is found from the nearest levels in the data");
    else if (strcmp(anchor, "below") == 0)
        sw_buffer_print(text, "It is extrapolated from the next level below");
    else if (!isnan(reference) && (subject->focus.place != SW_EVERY || subject->result->is_grid))
        sw_buffer_print(text, "It is extrapolated from %g m", reference);
    else
        sw_buffer_print(text, "It is extrapolated");
}

static void say_wind(const sw_subject *subject, sw_buffer *text) {
    sw_result *result = subject->result;
    const bool pooled = subject->focus.place == SW_EVERY;
    sw_buffer_print(text, "The mean wind at %g m is %.2f m/s%s", subject->height,
                    value(subject, "wind_speed_mean"),
                    !pooled           ? ""
                    : result->is_grid ? ", averaged over the cells that have records"
                                      : ", averaged over the sites");
    size_t named = 0;
    sw_focus other = subject->focus;
    for (other.height = 0; other.height < result->heights && result->heights <= HEIGHTS_NAMED;
         other.height++) {
        const double mean = sw_result_value(result, "wind_speed_mean", other);
        if (other.height != subject->focus.height && !isnan(mean))
            sw_buffer_print(text, "%s%.2f at %g m", named++ ? ", " : " (", mean,
                            result->height.at[other.height]);
    }
    sw_buffer_print(text, "%s. ", named ? ")" : "");
    say_origin(subject, text);
    sw_buffer_print(text, " with the recipe \xe2\x80\x9c%s\xe2\x80\x9d", subject->recipe);
    if (value(subject, "weibull_k") > 0 && !pooled)
        sw_buffer_print(text,
                        ", and fits a Weibull distribution with A" NO_BREAK "=" NO_BREAK "%.2f" NO_BREAK
                        "m/s and k" NO_BREAK "=" NO_BREAK "%.2f",
                        value(subject, "weibull_a"), value(subject, "weibull_k"));
    sw_buffer_print(text, ".");
    if (!isnan(value(subject, "interannual_variability")))
        sw_buffer_print(text,
                        " The annual mean varies by %.1f %% from year to year (one standard deviation).",
                        100 * value(subject, "interannual_variability"));
}

static void say_coverage(const sw_subject *subject, sw_buffer *text) {
    const sw_values counts = sw_result_by(subject->result, "record_count", "month", subject->focus);
    size_t months = 0;
    for (size_t month = 0; month < counts.count; month++)
        months += counts.at[month] > 0;
    if (months < counts.count)
        sw_buffer_print(text, " The records come from %zu of the 12 months, so this is not an annual mean.",
                        months);
    if (sw_dataset_number(subject->result->file, "weight_months") == 1)
        sw_buffer_print(text, " Each calendar month has the same weight.");
}

static void say_ties(const sw_subject *subject, sw_buffer *text) {
    const sw_ranking *ranking = &subject->ranking;
    const char *const *names = subject->result->recipe_names;
    if (ranking->scored < 2 || ranking->standings[1].verdict == SW_UNTESTED)
        return;
    const char *first =
        ranking->standings[0].recipe == ranking->best ? "it" : names[ranking->standings[0].recipe];
    if (ranking->tied)
        sw_buffer_print(text, " At the 95 %% level, %zu other%s cannot be told apart from %s", ranking->tied,
                        ranking->tied == 1 ? "" : "s", first);
    else
        sw_buffer_print(text, " At the 95 %% level, %s worse than %s",
                        ranking->undecided ? "the next recipe does" : "every other recipe does", first);
    for (size_t i = 1, named = 0; i < ranking->scored && ranking->tied <= TIES_NAMED; i++)
        if (ranking->standings[i].verdict == SW_TIED)
            sw_buffer_print(text, "%s %s", named++ ? "," : ":", names[ranking->standings[i].recipe]);
    sw_buffer_print(text, ".");
    if (ranking->undecided)
        sw_buffer_print(text, " For %zu further down the ranking, the test is undecided.",
                        ranking->undecided);
}

/* A pooled score says nothing of the sites that lack the height. */
static void say_sites_scored(const sw_subject *subject, sw_buffer *text) {
    sw_result *result = subject->result;
    if (result->is_grid || subject->focus.place != SW_EVERY)
        return;
    size_t scored = 0;
    for (sw_focus focus = {subject->focus.recipe, subject->focus.height, 0}; focus.place < result->places;
         focus.place++)
        scored += sw_result_value(result, "pair_count", focus) > 0;
    if (scored < result->places)
        sw_buffer_print(text, " That is for %zu of the %zu sites: the rest have no wind at %g m.", scored,
                        result->places, subject->height);
}

static void say_ranking(const sw_subject *subject, sw_buffer *text) {
    const sw_ranking *ranking = &subject->ranking;
    const char *const *names = subject->result->recipe_names;
    if (!ranking->scored) {
        const sw_focus scored = {subject->focus.recipe, subject->scored_height, subject->focus.place};
        const double bias =
            scored.height == SW_EVERY ? NAN : sw_result_value(subject->result, "bias", scored);
        if (isnan(bias))
            sw_buffer_print(text, "The data has no wind at %g m, so nothing here tests the extrapolation.",
                            subject->height);
        else
            sw_buffer_print(text,
                            "The data has no wind at %g m. At %g m, the nearest height that tests the "
                            "recipe, its mean error is %+.2f m/s on an observed %.2f.",
                            subject->height, subject->result->height.at[scored.height], bias,
                            sw_result_value(subject->result, "observed_mean", scored));
        return;
    }
    if (ranking->best == SW_EVERY) {
        sw_buffer_print(text, "No score at this height is independent: each recipe reads the wind that it is "
                              "scored against.");
        return;
    }
    const bool first = ranking->standings[0].recipe == ranking->best;
    const double rmse = sw_subject_value(subject, "rmse", ranking->best);
    const char *pairs =
        sw_grouped(subject->page->arena, sw_subject_value(subject, "pair_count", ranking->best));
    if (ranking->scored == 1)
        sw_buffer_print(text,
                        "Against %s records of the wind at %g m, this one has a root mean square error "
                        "(RMSE) of %.2f m/s.",
                        pairs, subject->height, rmse);
    else
        sw_buffer_print(
            text,
            "Of %zu recipes scored against %s records of the wind at %g m, \xe2\x80\x9c%s\xe2\x80\x9d "
            "did best%s, with an RMSE of %.2f m/s; the worst had %.2f.",
            ranking->scored, pairs, subject->height, names[ranking->best],
            first ? "" : " among those that do not read that wind", rmse,
            ranking->standings[ranking->scored - 1].rmse);
    say_sites_scored(subject, text);
    say_ties(subject, text);
    if (subject->result->is_grid)
        sw_buffer_print(
            text,
            " That wind is the input model's own, so these scores measure agreement with it, not accuracy.");
}

void sw_report_answer(const sw_subject *subject) {
    sw_page *page = subject->page;
    if (isnan(value(subject, "wind_speed_mean"))) {
        sw_page_paragraph(page, "No record could be used here.");
        return;
    }
    put_cards(subject);
    sw_buffer text = {0};
    say_wind(subject, &text);
    say_observed(subject, &text);
    say_coverage(subject, &text);
    sw_page_paragraph(page, sw_buffer_finish(&text, page->arena));
    if (subject->introduces)
        sw_buffer_print(&text, "A recipe is one method of carrying the wind up from a lower height. ");
    if (subject->introduces && subject->result->recipes > 1)
        sw_buffer_print(&text, "This one is used throughout because %s. ",
                        sw_headline_because(subject->result, subject->headline));
    say_ranking(subject, &text);
    const sw_axis power = recipes_range(subject, "power_density");
    if (subject->result->recipes > 1 && !sw_axis_is_empty(&power))
        sw_buffer_print(&text, " The power density ranges from %.0f to %.0f W/m\xc2\xb2 across the recipes.",
                        power.low, power.high);
    sw_page_paragraph(page, sw_buffer_finish(&text, page->arena));
}
