/* Figures of the long-term correction and of the uncertainty. */
#include "study/assess/figures.h"
#include "study/assess/variables.h"

void sw_draw_fit(const sw_subject *subject) {
    sw_page *page = subject->page;
    const sw_values reference = sw_hub_values(subject, "concurrent_reference_sample"),
                    site = sw_hub_values(subject, "concurrent_site_sample"),
                    fit = sw_hub_values(subject, "correction_by_speed");
    if (isnan(sw_value_at(reference, 0)))
        return;
    sw_axis x = {.title =
                     SW_SAY(page, "Reference at %g m (m/s)", sw_hub_value(subject, "reference_wind_height"))},
            y = {.title = SW_SAY(page, "Site at %g m (m/s)", subject->height)};
    sw_xy *points = SW_NEW(page->arena, sw_xy, reference.count), curve[SW_SPEEDS];
    for (size_t i = 0; i < reference.count; i++) {
        points[i] = (sw_xy){reference.at[i], sw_value_at(site, i)};
        sw_axis_hold(&x, points[i].x);
        sw_axis_hold(&y, points[i].y);
    }
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, 400);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    for (size_t speed = 0; speed < SW_SPEEDS; speed++) {
        const double value = sw_value_at(fit, speed);
        curve[speed] =
            (sw_xy){(double)speed, (double)speed <= plot.x.high && value <= plot.y.high ? value : NAN};
    }
    sw_plot_path(&plot, points, reference.count, SW_DOT, SW_SKY);
    sw_plot_path(&plot, curve, SW_SPEEDS, SW_LINE, SW_INK);
    const double slope = sw_hub_value(subject, "correction_slope"),
                 offset = sw_hub_value(subject, "correction_offset");
    const double pairs = sw_hub_value(subject, "concurrent_count");
    sw_figure_key(&figure, SW_DOT, SW_SKY,
                  SW_SAY(page, "%.0f of %.0f pairs", fmin(pairs, SW_SAMPLES), pairs));
    sw_figure_key(&figure, SW_LINE, SW_INK,
                  isnan(slope) ? "quantile mapping"
                               : SW_SAY(page, "site = %.3f reference %c %.2f", slope, offset < 0 ? '-' : '+',
                                        fabs(offset)));
    sw_figure_end(&figure, "fit", "The site against the reference",
                  SW_SAY(page, "r = %.3f", sw_hub_value(subject, "correlation")),
                  "The line is the fit to all directions. The correction has one for each sector.");
}

void sw_draw_lags(const sw_subject *subject) {
    const sw_values by_lag = sw_hub_values(subject, "correlation_by_lag");
    sw_xy *points = SW_NEW(subject->page->arena, sw_xy, by_lag.count);
    sw_axis y = sw_axis_titled("Correlation");
    for (size_t i = 0; i < by_lag.count; i++) {
        points[i] = (sw_xy){(double)i - SW_LONGEST_LAG, by_lag.at[i]};
        sw_axis_hold(&y, by_lag.at[i]);
    }
    if (sw_axis_is_empty(&y))
        return;
    const sw_xy used = {sw_dataset_number(subject->page->file, "long_term_lag"),
                        sw_hub_value(subject, "correlation")};
    sw_axis x = {"Hours added to the reference's times", -SW_LONGEST_LAG, SW_LONGEST_LAG, NULL, 0, true};
    sw_axis_hold(&x, used.x);
    sw_axis_hold(&y, used.y);
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 400);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    sw_plot_path(&plot, points, by_lag.count, SW_LINE, SW_BLUE);
    sw_plot_path(&plot, &used, 1, SW_RING, SW_VERMILION);
    sw_figure_key(&figure, SW_RING, SW_VERMILION, "the lag in use");
    sw_figure_end(&figure, "lags", "Correlation by lag", "",
                  "A peak away from the lag in use points to an error in a clock.");
}

/* As a year and its fraction. */
static double year_of(const sw_subject *subject, const char *name) {
    const double instant = sw_hub_value(subject, name);
    if (!(fabs(instant) < 1e13))
        return NAN;
    const sw_calendar calendar = sw_result_calendar(subject->result);
    const int year = sw_date_of(calendar, (int64_t)instant).year;
    const double start = (double)sw_instant_of(calendar, (sw_date){.year = year, .month = 1, .day = 1}),
                 end = (double)sw_instant_of(calendar, (sw_date){.year = year + 1, .month = 1, .day = 1});
    return year + (instant - start) / (end - start);
}

void sw_draw_annual_means(const sw_subject *subject) {
    sw_page *page = subject->page;
    const sw_values means = sw_hub_values(subject, "long_term_wind_speed_mean_by_year"),
                    years = sw_dataset_values(page->file, "year");
    const double whole = sw_hub_value(subject, "long_term_wind_speed_mean"),
                 own = sw_hub_value(subject, "campaign_wind_speed_mean"),
                 start = year_of(subject, "campaign_start"), end = year_of(subject, "campaign_end"),
                 first = sw_value_at(years, 0);
    if (isnan(whole))
        return;
    size_t count = 0;
    const char *const *labels = sw_result_bin_labels(subject->result, "year", &count);
    sw_axis y = sw_axis_titled("Mean wind (m/s)");
    sw_xy *points = SW_NEW(page->arena, sw_xy, means.count);
    for (size_t i = 0; i <= means.count; i++) {
        sw_axis_hold(&y, (i < means.count ? means.at[i] : own) - 0.1);
        sw_axis_hold(&y, (i < means.count ? means.at[i] : own) + 0.1);
    }
    for (size_t i = 0; i < means.count; i++)
        points[i] = (sw_xy){(double)i, means.at[i]};
    sw_figure figure = sw_figure_begin(page, SW_FULL_WIDTH, 300);
    const sw_plot plot =
        sw_plot_axes(&figure, sw_figure_frame(&figure), sw_axis_of_labels("Year", labels, count), y);
    const double left = fmax(start - first, 0) - 0.5, right = fmin(end - first, (double)count) - 0.5;
    sw_plot_box(&plot, left, plot.y.low, right, plot.y.high, SW_FAINT);
    sw_plot_path(&plot, (sw_xy[]){{plot.x.low, whole}, {plot.x.high, whole}}, 2, SW_DASHES, SW_INK);
    sw_plot_path(&plot, points, means.count, SW_LINE, SW_SKY);
    sw_plot_path(&plot, points, means.count, SW_DOT, SW_BLUE);
    sw_plot_path(&plot, (sw_xy[]){{left, own}, {right, own}}, 2, SW_LINE, SW_VERMILION);
    sw_figure_key(&figure, SW_DOT, SW_BLUE, "whole years");
    sw_figure_key(&figure, SW_DASHES, SW_INK, SW_SAY(page, "long term, %.2f m/s", whole));
    sw_figure_key(&figure, SW_SQUARE, SW_FAINT, "the campaign");
    sw_figure_key(&figure, SW_LINE, SW_VERMILION, SW_SAY(page, "its mean, %.2f m/s", own));
    sw_figure_end(&figure, "annual-means", "Annual means",
                  SW_SAY(page, "The corrected reference at %g m", subject->height), "");
}

void sw_draw_uncertainty(const sw_subject *subject) {
    const sw_values parts = sw_hub_values(subject, "wind_speed_uncertainty_by_part");
    const double total = sw_hub_value(subject, "wind_speed_uncertainty");
    size_t count = 0;
    const char *const *names = sw_result_bin_labels(subject->result, "part", &count);
    if (isnan(total) || count != SW_UNCERTAINTY_PARTS)
        return;
    const char *labels[SW_UNCERTAINTY_PARTS + 1] = {[SW_UNCERTAINTY_PARTS] = "total"};
    for (size_t part = 0; part < count; part++)
        labels[part] = names[part];
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 280);
    sw_frame frame = sw_figure_frame(&figure);
    frame.left = 150;
    const sw_plot plot =
        sw_plot_axes(&figure, frame, (sw_axis){.title = "Share of the mean wind (%)", .high = 115 * total},
                     sw_axis_of_labels("", labels, count + 1));
    for (size_t part = 0; part <= count; part++) {
        const double y = (double)part, share = 100 * (part < count ? sw_value_at(parts, part) : total);
        sw_plot_box(&plot, 0, y - 0.34, share, y + 0.34, part < count ? SW_SKY : SW_BLUE);
        sw_draw_text(&figure, sw_plot_at(&plot, share + 0.015 * plot.x.high, y), SW_START, SW_INK,
                     SW_SAY(subject->page, "%.2f", share));
    }
    sw_figure_end(&figure, "uncertainty", "Parts of the uncertainty",
                  SW_SAY(subject->page, "One standard deviation, at %g m", subject->height), "");
}
