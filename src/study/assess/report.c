#include "study/assess/report.h"

#include "present/overview.h"
#include "present/report/gumbel.h"
#include "study/assess/figures.h"
#include "study/assess/tables.h"

#include <string.h>

static sw_subject subject_of(sw_page *page, sw_result *result, sw_focus focus) {
    sw_subject subject = {
        .page = page, .result = result, .focus = {0, sw_hub_height(result, focus), focus.place}};
    subject.height = result->height.at[subject.focus.height];
    subject.recipe = sw_basis_name(result);
    subject.about = SW_SAY(page, "The %s at %g m", subject.recipe, subject.height);
    return subject;
}

static void put_table(const sw_subject *subject, const char *name, bool every_height) {
    const sw_scope scope = {
        .focus = {SW_EVERY, every_height ? SW_EVERY : subject->focus.height, subject->focus.place},
        .every_site = true,
        .every_height = every_height};
    sw_table table = sw_make_table_from(&sw_assessment_tables, subject->result, name, scope);
    sw_page_table(subject->page, &table, strcmp(name, "sectors") == 0 ? 16 : SW_FEW_ROWS);
}

static void put_cards(const sw_subject *subject) {
    sw_page *page = subject->page;
    const double campaign = sw_hub_value(subject, "campaign_wind_speed_mean"),
                 long_term = sw_hub_value(subject, "long_term_wind_speed_mean"),
                 p50 = sw_hub_value(subject, "capacity_factor_p50"),
                 energy = sw_hub_value(subject, "annual_energy_p50"),
                 p90 = sw_hub_value(subject, "capacity_factor_p90"),
                 extreme = sw_hub_value(subject, "extreme_wind_speed"),
                 power = sw_hub_value(subject, "power_density");
    sw_card cards[5];
    size_t count = 0;
    if (!isnan(long_term))
        cards[count++] = (sw_card){
            SW_SAY(page, "Long-term wind at %g m", subject->height), SW_SAY(page, "%.2f", long_term), "m/s",
            SW_SAY(page, "over %.0f whole years", sw_hub_value(subject, "whole_year_count"))};
    cards[count++] = (sw_card){
        SW_SAY(page, "Campaign's wind at %g m", subject->height), SW_SAY(page, "%.2f", campaign), "m/s",
        SW_SAY(page, "%.0f %% measured at that height", 100 * sw_hub_value(subject, "measured_share"))};
    if (!isnan(power))
        cards[count++] = (sw_card){"Power density", SW_SAY(page, "%.0f", power), "W/m\xc2\xb2",
                                   SW_SAY(page, "over the %s", subject->recipe)};
    if (!isnan(p50))
        cards[count++] =
            (sw_card){"Capacity factor, P50", SW_SAY(page, "%.1f", 100 * p50), "%",
                      SW_SAY(page, "%s%sno wakes", isnan(p90) ? "" : SW_SAY(page, "P90 %.1f %%; ", 100 * p90),
                             isnan(energy) ? "" : SW_SAY(page, "%.1f GWh a year; ", energy / 1000))};
    if (!isnan(extreme))
        cards[count++] = (sw_card){
            SW_SAY(page, "%g-year wind", sw_dataset_number(page->file, "return_period")),
            SW_SAY(page, "%.1f", extreme), "m/s",
            SW_SAY(page, "standard error %.1f", sw_hub_value(subject, "extreme_wind_speed_standard_error"))};
    sw_page_cards(page, cards, count);
}

static const char *describe_shape(const sw_subject *subject) {
    sw_page *page = subject->page;
    const double rmse = sw_hub_value(subject, "holdout_rmse"),
                 weight = sw_hub_value(subject, "chosen_shear_weight");
    const char *method = SW_SAY(page,
                                "Where the wind was not measured at %g m, it comes from the nearest levels, "
                                "along a profile of the shape '%s'",
                                subject->height, sw_chosen_shape(subject->result, subject->focus));
    if (isnan(rmse))
        return SW_SAY(page, "%s. Too little was measured at a second level to test that.", method);
    return SW_SAY(page,
                  "%s%s. Of those tried, it best predicts the wind measured at %g m from that at %g m: its "
                  "typical error (RMSE) there is %.2f m/s, and its mean error %+.1f %%.",
                  method,
                  weight == 1  ? ", bent to match the measured shear"
                  : weight > 0 ? ", bent two thirds of the way to the measured shear"
                               : "",
                  sw_hub_value(subject, "holdout_height"), sw_hub_value(subject, "holdout_from_height"), rmse,
                  100 * sw_hub_value(subject, "holdout_bias"));
}

static const char *describe_wind(const sw_subject *subject) {
    sw_page *page = subject->page;
    const double campaign = sw_hub_value(subject, "campaign_wind_speed_mean"),
                 long_term = sw_hub_value(subject, "long_term_wind_speed_mean"),
                 uncertainty = sw_hub_value(subject, "wind_speed_uncertainty");
    sw_buffer text = {0};
    sw_buffer_print(&text, "Over the measurement campaign, the mean wind at %g m is %.2f m/s.",
                    subject->height, campaign);
    if (!isnan(long_term))
        sw_buffer_print(&text, " Corrected against the long record '%s', it is %.2f m/s.",
                        sw_dataset_text(page->file, NULL, "long_term_reference"), long_term);
    if (!isnan(uncertainty))
        sw_buffer_print(&text, " The long-term wind is uncertain by %.1f %% (one standard deviation)%s.",
                        100 * uncertainty,
                        isnan(sw_dataset_number(page->file, "measurement_uncertainty"))
                            ? ", not counting the instruments' own error"
                            : "");
    return sw_buffer_finish(&text, page->arena);
}

static void put_answer(const sw_subject *subject) {
    sw_page_section(subject->page, "In brief");
    if (isnan(sw_hub_value(subject, "campaign_wind_speed_mean"))) {
        sw_page_paragraph(subject->page, "No record has a wind.");
        return;
    }
    put_cards(subject);
    sw_page_paragraph(subject->page, describe_wind(subject));
    sw_page_paragraph(subject->page, describe_shape(subject));
    put_table(subject, "climate", true);
}

static void put_findings(const sw_subject *subject) {
    sw_page_section(subject->page, "Wind climate");
    sw_draw_rose(subject);
    sw_draw_histogram(subject);
    sw_draw_wind_cycles(subject);
    put_table(subject, "sectors", false);
    sw_page_section(subject->page, isnan(sw_hub_value(subject, "campaign_capacity_factor"))
                                       ? "Uncertainty"
                                       : "Yield and its uncertainty");
    put_table(subject, "yield", true);
    sw_draw_uncertainty(subject);
    put_table(subject, "uncertainty", false);
    sw_page_section(subject->page, "Extreme wind");
    const sw_values maxima = sw_hub_values(subject, "annual_maximum");
    if (!isnan(sw_hub_value(subject, "extreme_wind_speed")))
        sw_draw_gumbel(subject->page, maxima.at, maxima.count,
                       sw_dataset_number(subject->page->file, "return_period"),
                       SW_SAY(subject->page, "At %g m", subject->height));
    put_table(subject, "extremes", true);
    sw_page_section(subject->page, "Shear, veer and turbulence");
    sw_draw_shear_and_veer(subject);
    sw_draw_turbulence(subject);
    put_table(subject, "conditions", true);
}

static void put_evidence(const sw_subject *subject) {
    sw_page_section(subject->page, "Data coverage");
    sw_draw_sensor_coverage(subject);
    sw_page_section(subject->page, "Measured profile");
    sw_draw_measured_profile(subject);
    sw_draw_holdout(subject);
    sw_page_section(subject->page, "Long-term correction");
    sw_draw_fit(subject);
    sw_draw_lags(subject);
    sw_draw_annual_means(subject);
    put_table(subject, "long_term", true);
    put_table(subject, "methods", false);
}

static void put_site(const sw_subject *subject) {
    put_answer(subject);
    put_findings(subject);
    put_evidence(subject);
}

static void put_range(const sw_subject *subject) {
    sw_result *result = subject->result;
    double *means = SW_NEW(result->arena, double, result->places);
    size_t least = SW_EVERY, most = SW_EVERY;
    if (!sw_result_field(result, "wind_speed_mean", subject->focus, 0, means))
        return;
    for (size_t place = 0; place < result->places; place++) {
        if (isnan(means[place]))
            continue;
        least = least == SW_EVERY || means[place] < means[least] ? place : least;
        most = most == SW_EVERY || means[place] > means[most] ? place : most;
    }
    if (least != most)
        sw_page_paragraph(
            subject->page,
            SW_SAY(subject->page,
                   "Over %s, the mean wind at %g m ranges from %.2f m/s at %s to %.2f m/s at %s.",
                   result->basis == SW_LONG_TERM ? "the long term" : "each site's own measurement campaign",
                   subject->height, means[least], sw_result_place_name(result, least), means[most],
                   sw_result_place_name(result, most)));
}

static void put_sites(const sw_subject *subject) {
    static const char *const tables[] = {"climate", "yield", "extremes", "long_term", "conditions", "shape"};
    sw_page_section(subject->page, "Sites");
    put_range(subject);
    sw_draw_site_map(subject);
    for (size_t i = 0; i < SW_LENGTH(tables); i++)
        put_table(subject, tables[i], false);
}

void sw_assessment_report(sw_page *page, sw_result *result, sw_focus focus, const char *title) {
    const bool all = focus.place == SW_EVERY;
    if (!title)
        title = all ? SW_SAY(page, "Wind resource at %zu sites", result->places)
                    : SW_SAY(page, "Wind resource at %s", sw_result_place_name(result, focus.place));
    sw_page_begin(page, title, sw_overview_at(result, focus.place));
    const sw_subject subject = subject_of(page, result, focus);
    if (!all) {
        put_site(&subject);
        return;
    }
    put_sites(&subject);
    if (result->places > SW_FEW_ROWS) {
        sw_page_paragraph(page, "A report with `--site NAME` shows one site in full.");
        return;
    }
    for (size_t place = 0; place < result->places; place++) {
        const sw_subject site = subject_of(page, result, (sw_focus){0, focus.height, place});
        sw_page_fold(page, SW_SAY(page, "Site %s", sw_result_place_name(result, place)));
        if (*sw_position_of(result, place))
            sw_page_paragraph(page, SW_SAY(page, "At %s.", sw_position_of(result, place)));
        put_site(&site);
    }
}
