/* The page of a calibration. */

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

/* A row for each site and height that was scored. */
static void put_skill_table(sw_page *page, const char *const *names, size_t sites) {
    static const sw_column columns[] = {{"pair_count", "Records scored", NULL, 0, 0},
                                        {"observed_mean", "Observed", "m/s", 2, 0},
                                        {"base_rmse", "RMSE before", "m/s", 3, 0},
                                        {"rmse", "RMSE after", "m/s", 3, 0},
                                        {"base_bias", "Bias before", "m/s", 2, SW_SIGNED},
                                        {"bias", "Bias after", "m/s", 2, SW_SIGNED},
                                        {"base_power_density_error", "Power before", "%", 1, SW_SIGNED},
                                        {"power_density_error", "Power after", "%", 1, SW_SIGNED},
                                        {"base_weibull_k_error", "Weibull k before", "%", 1, SW_SIGNED},
                                        {"weibull_k_error", "Weibull k after", "%", 1, SW_SIGNED}};
    enum { RMSE_COLUMN = 3 };
    sw_table table = {.arena = page->arena,
                      .name = "skill",
                      .title = "Errors before and after the correction",
                      .note = "Bias is predicted minus observed. The errors in power density and Weibull k "
                              "are in per cent of the observed."};
    const sw_values heights = sw_dataset_values(page->file, "scored_height");
    sw_values values[SW_LENGTH(columns)];
    for (size_t i = 0; i < SW_LENGTH(columns); i++)
        values[i] = sw_dataset_values(page->file, columns[i].key);
    for (size_t at = 0; at < sites * heights.count; at++) {
        if (isnan(sw_value_at(values[RMSE_COLUMN], at)))
            continue;
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"site", "Site", NULL, 0, SW_CONTEXT}, names[at / heights.count]);
        sw_table_number(&table, (sw_column){"height", "Height", "m", -1, 0}, heights.at[at % heights.count]);
        for (size_t i = 0; i < SW_LENGTH(columns); i++)
            sw_table_number(&table, columns[i], sw_value_at(values[i], at));
    }
    sw_page_table(page, &table, 24);
}

static double mean_of(sw_page *page, const char *name) {
    const sw_values values = sw_dataset_values(page->file, name);
    double sum = 0, count = 0;
    for (size_t i = 0; i < values.count; i++) {
        sum += isnan(values.at[i]) ? 0 : fabs(values.at[i]);
        count += !isnan(values.at[i]);
    }
    return count > 0 ? sum / count : NAN;
}

static void put_answer(sw_page *page, const sw_calibration *model) {
    static const struct {
        const char *name, *label, *units;
    } scores[] = {{"rmse", "Typical error (RMSE)", "m/s"},
                  {"bias", "Error in the mean wind", "m/s"},
                  {"power_density_error", "Error in power density", "%"}};
    sw_card cards[SW_LENGTH(scores)];
    size_t count = 0;
    for (size_t i = 0; i < SW_LENGTH(scores); i++) {
        const double before = mean_of(page, SW_SAY(page, "base_%s", scores[i].name)),
                     after = mean_of(page, scores[i].name);
        if (!isnan(before + after))
            cards[count++] = (sw_card){scores[i].label, SW_SAY(page, "%.2f", after), scores[i].units,
                                       SW_SAY(page, "%.2f without the correction", before)};
    }
    sw_page_section(page, "In brief");
    sw_page_cards(page, cards, count);
    const bool by_site = strcmp(sw_dataset_text(page->file, NULL, "validation"), "leave_one_site_out") == 0;
    sw_page_paragraph(
        page,
        !count ? "There were too few records to score the correction."
               : SW_SAY(page,
                        "These are the errors' mean sizes over all sites and heights, on data that the fit "
                        "had not seen: %s.",
                        by_site ? "each site is scored with a correction fitted on the other sites"
                                : "each fifth of the time is scored with a correction fitted on the rest"));
    sw_page_paragraph(
        page,
        SW_SAY(page,
               "The correction holds from %g m up to %g m, for winds of %.1f to %.1f m/s at %g m, and for a "
               "stability 10/L of %.3g to %.3g. It fades out beyond those winds and stabilities. %s",
               model->heights[0], model->heights[model->height_count - 1], model->speed_range[0],
               model->speed_range[1], model->heights[0], model->stability_range[0], model->stability_range[1],
               model->window > 0
                   ? SW_SAY(page, "It also smooths the wind over a window of %g minutes.", model->window / 60)
                   : "It does not smooth the wind in time."));
}

static void put_base_recipe(sw_page *page, const sw_recipe *base) {
    sw_table table = {.arena = page->arena, .name = "base", .title = "The recipe that is corrected"};
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        char text[SW_SETTING_TEXT];
        if (!sw_recipe_uses(base, setting))
            continue;
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"setting", "Setting", NULL, 0, 0}, sw_settings[setting].name);
        sw_table_text(&table, (sw_column){"value", "Value", NULL, 0, 0},
                      sw_arena_text(page->arena, sw_recipe_get(base, setting, text)));
        sw_table_text(&table, (sw_column){"meaning", "Meaning", NULL, 0, 0}, sw_settings[setting].help);
    }
    sw_page_table(page, &table, table.row_count);
}

sw_status sw_calibration_report(sw_page *page, const char *title, sw_error *error) {
    enum { MOST_FIGURES = 12, MOST_SITES = 100000 };
    sw_calibration *model = SW_NEW(page->arena, sw_calibration, 1);
    sw_calibration_take(page->file, model);
    const size_t sites = sw_study_length(page->file, "site", 1, MOST_SITES);
    const char *const *names = sw_dataset_labels(page->file, "site_name", sites);
    SW_TRY(sw_dataset_check(page->file, error));
    sw_page_begin(page, title ? title : "A calibration",
                  "A correction to a base recipe, fitted to measured winds");
    put_answer(page, model);
    sw_page_section(page, "Skill");
    for (size_t site = 0; site < SW_MIN(sites, MOST_FIGURES); site++)
        draw_skill(page, site, names[site]);
    put_skill_table(page, names, sites);
    sw_page_section(page, "The correction");
    sw_page_paragraph(page, "What is added to the base recipe's wind at each height. The air is unstable "
                            "where 10/L is negative, and stable where it is positive.");
    for (size_t speed = 0; speed < model->speed_count; speed++)
        draw_correction(page, speed);
    sw_page_fold(page, "The base recipe");
    put_base_recipe(page, &model->base);
    return SW_OK;
}
