/* Figures of what was measured. */
#include "base/escape.h"
#include "study/assess/figures.h"
#include "study/assess/iec.h"
#include "study/assess/variables.h"

#include <string.h>

enum { SENSOR_ROW = 15, FEWEST_IN_A_BIN = 10 };

static sw_colour coverage_colour(double share) {
    return share >= 0.98 ? SW_BLUE : share >= 0.8 ? SW_SKY : share > 0 ? SW_VERMILION : SW_FAINT;
}

static void draw_dates(const sw_subject *subject, sw_figure *figure, sw_frame frame) {
    enum { STEPS = 6 };
    const double start = sw_hub_value(subject, "campaign_start"), end = sw_hub_value(subject, "campaign_end");
    const double half_step = sw_hub_value(subject, "time_step") / 2;
    const sw_calendar calendar = sw_result_calendar(subject->result);
    for (int i = 0; i <= STEPS && fabs(start) + fabs(end) + fabs(half_step) < 1e13; i++) {
        char text[SW_INSTANT_TEXT];
        const double x = frame.left + (frame.right - frame.left) * i / STEPS;
        sw_instant_text(calendar, (int64_t)(start + half_step + (end - start - 2 * half_step) * i / STEPS),
                        text);
        text[10] = end - start < 2 * STEPS * SW_DAY ? ' ' : '\0';
        text[16] = '\0';
        sw_draw_rule(figure, (sw_xy){x, frame.bottom}, (sw_xy){x, frame.bottom + 5}, SW_MUTED, 1);
        sw_draw_text(figure, (sw_xy){x, frame.bottom + 14}, SW_MIDDLE, SW_INK, text);
    }
}

static const char *in_words(sw_page *page, const char *label) {
    char *words = sw_arena_text(page->arena, label);
    for (char *gap = strchr(words, '_'); gap; gap = strchr(gap, '_'))
        *gap = ' ';
    return words;
}

void sw_draw_sensor_coverage(const sw_subject *subject) {
    const sw_values whole = sw_hub_values(subject, "sensor_coverage"),
                    parts = sw_hub_values(subject, "sensor_coverage_by_interval");
    const char *const *labels =
        sw_result_site_labels(subject->result, "sensor_label", subject->focus.place, whole.count);
    size_t sensors = 0;
    while (sensors < whole.count && !isnan(whole.at[sensors]))
        sensors++;
    if (!sensors)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_FULL_WIDTH, 80 + SENSOR_ROW * (double)sensors);
    const sw_frame frame = {190, 50, SW_FULL_WIDTH - 70, 50 + SENSOR_ROW * (double)sensors};
    const double width = (frame.right - frame.left) / SW_INTERVALS;
    for (size_t sensor = 0; sensor < sensors; sensor++) {
        const double top = frame.top + SENSOR_ROW * (double)sensor, middle = top + SENSOR_ROW / 2.0 - 1;
        for (size_t first = 0, end = 0; first < SW_INTERVALS; first = end) {
            const sw_colour colour = coverage_colour(sw_value_at(parts, sensor * SW_INTERVALS + first));
            for (end = first + 1; end < SW_INTERVALS; end++)
                if (coverage_colour(sw_value_at(parts, sensor * SW_INTERVALS + end)) != colour)
                    break;
            sw_draw_box(&figure,
                        (sw_frame){frame.left + width * (double)first, top, frame.left + width * (double)end,
                                   top + SENSOR_ROW - 2},
                        colour);
        }
        sw_draw_text(&figure, (sw_xy){frame.left - 7, middle}, SW_END, SW_INK,
                     in_words(subject->page, labels[sensor]));
        sw_draw_text(&figure, (sw_xy){SW_FULL_WIDTH - 14, middle}, SW_END, SW_INK,
                     SW_SAY(subject->page, "%.1f %%", 100 * whole.at[sensor]));
    }
    draw_dates(subject, &figure, frame);
    sw_figure_key(&figure, SW_SQUARE, coverage_colour(1), "98 % or more");
    sw_figure_key(&figure, SW_SQUARE, coverage_colour(0.9), "80 to 98 %");
    sw_figure_key(&figure, SW_SQUARE, coverage_colour(0.5), "under 80 %");
    sw_figure_key(&figure, SW_SQUARE, coverage_colour(0), "none");
    sw_figure_end(&figure, "sensors", "Coverage of each sensor",
                  "Share of the time with a valid value, after cleaning", "");
}

void sw_draw_measured_profile(const sw_subject *subject) {
    sw_result *result = subject->result;
    const sw_values levels = sw_hub_values(subject, "level_height"),
                    means = sw_hub_values(subject, "level_wind_speed_mean");
    sw_xy *measured = SW_NEW(result->arena, sw_xy, levels.count),
          *hubs = SW_NEW(result->arena, sw_xy, result->heights);
    sw_axis x = sw_axis_titled("Mean wind (m/s)"), y = {.title = "Height (m)"};
    size_t count = 0;
    for (size_t k = 0; k < levels.count; k++)
        if (!isnan(sw_value_at(means, k)))
            measured[count++] = (sw_xy){means.at[k], levels.at[k]};
    for (size_t h = 0; h < result->heights; h++)
        hubs[h] = (sw_xy){
            sw_result_value(result, "profile_wind_speed_mean", (sw_focus){0, h, subject->focus.place}),
            result->height.at[h]};
    for (size_t i = 0; i < count + result->heights; i++) {
        const sw_xy point = i < count ? measured[i] : hubs[i - count];
        sw_axis_hold(&x, point.x - 0.2);
        sw_axis_hold(&x, point.x + 0.2);
        sw_axis_hold(&y, 1.04 * point.y);
    }
    if (!count)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 380);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    sw_plot_path(&plot, measured, count, SW_LINE, SW_GREY);
    sw_plot_path(&plot, hubs, result->heights, SW_RING, SW_VERMILION);
    sw_plot_path(&plot, measured, count, SW_DOT, SW_INK);
    sw_figure_key(&figure, SW_DOT, SW_INK, "measured");
    sw_figure_key(&figure, SW_RING, SW_VERMILION, "at a hub");
    sw_figure_end(&figure, "measured-profile", "Mean profile", "Over the records that the levels share", "");
}

void sw_draw_holdout(const sw_subject *subject) {
    static const sw_colour colours[SW_SHEAR_WEIGHTS] = {SW_GREY, SW_SKY, SW_BLUE};
    static const char *const weights[SW_SHEAR_WEIGHTS] = {"shape alone", "2/3 measured shear",
                                                          "all measured shear"};
    const sw_values rmse = sw_hub_values(subject, "holdout_rmse_by_shape");
    size_t shapes = 0, shown = 0, rows[SW_MAX_SHAPES];
    const char *const *names = sw_result_bin_labels(subject->result, "shape", &shapes);
    const char *labels[SW_MAX_SHAPES];
    sw_axis x = {.title = "RMSE (m/s)"};
    for (size_t shape = 0; shape < SW_MIN(shapes, SW_MAX_SHAPES); shape++) {
        if (isnan(sw_value_at(rmse, shape * SW_SHEAR_WEIGHTS)))
            continue;
        labels[shown] = sw_shorten(subject->page->arena, names[shape], 16);
        rows[shown++] = shape;
    }
    for (size_t i = 0; i < rmse.count; i++)
        sw_axis_hold(&x, 1.25 * rmse.at[i]);
    if (!shown)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, fmax(380, 100 + 45 * (double)shown));
    sw_frame frame = sw_figure_frame(&figure);
    frame.left = 120;
    const sw_plot plot = sw_plot_axes(&figure, frame, x, sw_axis_of_labels("", labels, shown));
    const size_t bars = isnan(sw_value_at(rmse, rows[0] * SW_SHEAR_WEIGHTS + 1)) ? 1 : SW_SHEAR_WEIGHTS;
    for (size_t i = 0; i < shown * bars; i++) {
        const double y =
            floor((double)i / (double)bars) + 0.27 * ((double)(i % bars) - (double)(bars - 1) / 2);
        const double value = sw_value_at(rmse, rows[i / bars] * SW_SHEAR_WEIGHTS + i % bars);
        const bool chosen = value == sw_hub_value(subject, "holdout_rmse");
        sw_plot_box(&plot, 0, y - 0.12, value, y + 0.12, colours[i % bars]);
        sw_draw_text(&figure, sw_plot_at(&plot, value + 0.015 * plot.x.high, y), SW_START,
                     chosen ? SW_VERMILION : SW_MUTED,
                     SW_SAY(subject->page, "%.3f%s", value, chosen ? " chosen" : ""));
    }
    for (size_t weight = 0; weight < bars; weight++)
        sw_figure_key(&figure, SW_SQUARE, colours[weight], weights[weight]);
    sw_figure_end(&figure, "holdout", "Shapes scored at the top level",
                  SW_SAY(subject->page, "%g m predicted from %g m and below",
                         sw_hub_value(subject, "holdout_height"),
                         sw_hub_value(subject, "holdout_from_height")),
                  "");
}

typedef struct {
    const char *variable, *title, *axis, *subtitle;
} bar_chart;

static void draw_by_group(const sw_subject *subject, const bar_chart *chart, const char *group,
                          const char *axis) {
    const sw_values values = sw_result_by(subject->result, chart->variable, group, subject->focus);
    size_t count = 0, filled = 0;
    const char *const *labels = sw_result_bin_labels(subject->result, group, &count);
    sw_axis y = {.title = chart->axis};
    for (size_t bin = 0; bin < values.count; bin++) {
        sw_axis_hold(&y, values.at[bin]);
        filled += isnan(values.at[bin]) ? 0 : 1;
    }
    if (!filled)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 240);
    const sw_plot plot =
        sw_plot_axes(&figure, sw_figure_frame(&figure), sw_axis_of_labels(axis, labels, count), y);
    for (size_t bin = 0; bin < count; bin++)
        sw_plot_box(&plot, (double)bin - 0.38, 0, (double)bin + 0.38, sw_value_at(values, bin), SW_BLUE);
    sw_figure_end(&figure, "cycle", SW_SAY(subject->page, "%s by %s", chart->title, group), chart->subtitle,
                  "");
}

void sw_draw_wind_cycles(const sw_subject *subject) {
    bar_chart chart = {"wind_speed_mean", "Mean wind", "Mean wind (m/s)", subject->about};
    draw_by_group(subject, &chart, "month", "Month");
    chart.variable = "campaign_wind_speed_mean";
    chart.subtitle = SW_SAY(subject->page, "The campaign at %g m", subject->height);
    draw_by_group(subject, &chart, "hour", "Hour of the day (UTC)");
}

static const char *layer_of(const sw_subject *subject, const char *name) {
    return SW_SAY(subject->page, "From %g to %g m",
                  sw_hub_value(subject, SW_SAY(subject->page, "%s_lower_height", name)),
                  sw_hub_value(subject, SW_SAY(subject->page, "%s_upper_height", name)));
}

void sw_draw_shear_and_veer(const sw_subject *subject) {
    static const char *const groups[][2] = {{"sector", "Direction at the hub (degrees)"},
                                            {"hour", "Hour of the day (UTC)"},
                                            {"season", "Season"}};
    const bar_chart shear = {"shear_exponent", "Shear", "Shear exponent", layer_of(subject, "shear")},
                    veer = {"veer", "Veer", "Veer (degrees per m)", layer_of(subject, "veer")};
    for (size_t g = 0; g < SW_LENGTH(groups); g++) {
        draw_by_group(subject, &shear, groups[g][0], groups[g][1]);
        draw_by_group(subject, &veer, groups[g][0], groups[g][1]);
    }
}

void sw_draw_turbulence(const sw_subject *subject) {
    enum { FIRST_SPEED = 3 };
    const sw_values counts = sw_hub_values(subject, "turbulence_count_by_speed"),
                    mean = sw_hub_values(subject, "turbulence_intensity_mean_by_speed"),
                    high = sw_hub_values(subject, "turbulence_intensity_p90_by_speed");
    sw_xy means[SW_SPEEDS], highs[SW_SPEEDS], curve[SW_SPEEDS];
    sw_axis x = {.title = "Wind speed (m/s)", .high = 25},
            y = {.title = "Turbulence intensity (%)", .high = 40};
    size_t count = 0;
    for (size_t speed = 0; speed < SW_SPEEDS; speed++) {
        if (!(sw_value_at(counts, speed) >= FEWEST_IN_A_BIN))
            continue;
        means[count] = (sw_xy){(double)speed, 100 * sw_value_at(mean, speed)};
        highs[count] = (sw_xy){(double)speed, 100 * sw_value_at(high, speed)};
        sw_axis_hold(&x, (double)speed);
        sw_axis_hold(&y, highs[count++].y);
    }
    if (!count)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 400);
    sw_frame frame = sw_figure_frame(&figure);
    frame.right -= 16;
    const sw_plot plot = sw_plot_axes(&figure, frame, x, y);
    for (size_t index = 0; index < SW_IEC_CLASSES; index++) {
        size_t points = 0;
        for (size_t speed = FIRST_SPEED; speed < SW_SPEEDS && (double)speed <= plot.x.high; speed++)
            if (100 * sw_iec_intensity(index, (double)speed) <= plot.y.high)
                curve[points++] = (sw_xy){(double)speed, 100 * sw_iec_intensity(index, (double)speed)};
        sw_plot_path(&plot, curve, points, SW_DASHES, SW_GREY);
        sw_draw_text(
            &figure,
            (sw_xy){frame.right + 4, sw_plot_at(&plot, 0, 100 * sw_iec_intensity(index, plot.x.high)).y},
            SW_START, SW_MUTED, sw_iec_classes[index].name + sizeof "IEC");
    }
    sw_plot_path(&plot, means, count, SW_LINE, SW_BLUE);
    sw_plot_path(&plot, highs, count, SW_LINE, SW_VERMILION);
    sw_figure_key(&figure, SW_LINE, SW_BLUE, "mean");
    sw_figure_key(&figure, SW_LINE, SW_VERMILION, "90th percentile");
    sw_figure_key(&figure, SW_DASHES, SW_GREY, "IEC 61400-1 classes");
    sw_figure_end(&figure, "turbulence", "Turbulence intensity",
                  SW_SAY(subject->page, "At %g m, with the deviation measured at %g m", subject->height,
                         sw_hub_value(subject, "turbulence_height")),
                  "Bins of under ten records are left out. " SW_LIDAR_REMARK);
}
