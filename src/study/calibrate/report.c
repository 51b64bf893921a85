/* The page of a calibration. */
#include "present/report/report.h"
#include "present/report/plot.h"
#include "study/calibrate/file.h"

#include <string.h>

static void draw_skill(sw_page *page, size_t site, const char *name) {
    static const char *const variables[] = {"base_rmse", "rmse"}, *const labels[] = {"base recipe",
                                                                                     "calibrated"};
    const sw_values heights = sw_dataset_values(page->file, "scored_height");
    sw_axis x = {.title = "RMSE (m/s)"}, y = {.title = "Height (m)"};
    sw_xy *points[2];
    size_t counts[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        const sw_values scores = sw_dataset_values(page->file, variables[i]);
        points[i] = SW_NEW(page->arena, sw_xy, heights.count);
        for (size_t level = 0; level < heights.count; level++) {
            const sw_xy point = {sw_value_at(scores, site * heights.count + level), heights.at[level]};
            sw_axis_hold(&x, point.x);
            sw_axis_hold(&y, 1.03 * point.y);
            if (!isnan(point.x))
                points[i][counts[i]++] = point;
        }
    }
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    for (size_t i = 0; i < 2; i++) {
        sw_plot_path(&plot, points[i], counts[i], SW_LINE, sw_series_colour(1 - i));
        sw_plot_path(&plot, points[i], counts[i], SW_DOT, sw_series_colour(1 - i));
        sw_figure_key(&figure, SW_LINE, sw_series_colour(1 - i), labels[i]);
    }
    sw_figure_end(&figure, "skill", SW_SAY(page, "Error at %s", name), "Out of sample", "");
}

static void draw_correction(sw_page *page, size_t speed) {
    sw_dataset *file = page->file;
    const sw_values correction = sw_dataset_values(file, "correction"),
                    heights = sw_dataset_values(file, "height");
    const sw_values knots = sw_dataset_values(file, "stability"), speeds = sw_dataset_values(file, "speed");
    const char **labels = SW_NEW(page->arena, const char *, knots.count);
    for (size_t i = 0; i < knots.count; i++)
        labels[i] = SW_SAY(page, "%.2g", knots.at[i]);
    sw_axis y = {.title = "Added to the base recipe's wind (%)"};
    for (size_t i = 0; i < correction.count; i++)
        sw_axis_hold(&y, 100 * correction.at[i]);
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT);
    const sw_plot plot =
        sw_plot_axes(&figure, sw_figure_frame(&figure),
                     sw_axis_of_labels("Stability parameter 10/L, at the knots", labels, knots.count), y);
    sw_xy *points = SW_NEW(page->arena, sw_xy, knots.count);
    for (size_t level = 1; level < heights.count; level++) {
        const sw_colour colour =
            sw_rising_colour(0.88 * (double)(level - 1) / fmax(1, (double)heights.count - 2));
        for (size_t i = 0; i < knots.count; i++)
            points[i] = (sw_xy){
                (double)i, 100 * sw_value_at(correction, (i * speeds.count + speed) * heights.count + level)};
        sw_plot_path(&plot, points, knots.count, SW_LINE, colour);
        sw_figure_key(&figure, SW_LINE, colour, SW_SAY(page, "%.0f m", heights.at[level]));
    }
    sw_figure_end(&figure, "correction",
                  SW_SAY(page, "The correction at a reference wind of %.3g m/s", sw_value_at(speeds, speed)),
                  "", "");
}

sw_status sw_calibration_report(sw_page *page, const char *title, sw_error *error) {
    enum { MOST_FIGURES = 12 };
    const size_t sites = SW_MIN(sw_dataset_length(page->file, "site"), MOST_FIGURES);
    const char *const *names = sw_dataset_labels(page->file, "site_name", sites);
    const bool by_site = strcmp(sw_dataset_text(page->file, NULL, "validation"), "leave_one_site_out") == 0;
    sw_page_begin(page, title ? title : "A calibration",
                  "A correction to a base recipe, fitted to measured winds");
    sw_page_section(page, "Skill");
    sw_page_paragraph(page,
                      by_site ? "Each site is scored with a correction fitted on the other sites."
                              : "Each block of time is scored with a correction fitted on the other blocks.");
    for (size_t site = 0; site < sites; site++)
        draw_skill(page, site, names[site]);
    sw_page_section(page, "The correction");
    for (size_t speed = 0; speed < SW_MIN(sw_dataset_length(page->file, "speed"), MOST_FIGURES); speed++)
        draw_correction(page, speed);
    return sw_report_printed_tables(page, sw_calibration_print, error);
}
