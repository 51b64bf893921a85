/* Figures of the records, their stability and their wind. */
#include "present/report/subject.h"
#include "result/period.h"

#include <string.h>

typedef struct {
    const char *name, *by, *axis;
} grouping;

static const grouping months = {"month", "month", "Month"}, hours = {"hour", "hour", "Hour of the day (UTC)"},
                      years = {"year", "year", "Year"},
                      sectors = {"sector", "direction", "Direction the wind comes from (degrees)"};

static sw_axis group_axis(const sw_subject *subject, const grouping *group) {
    size_t bins = 0;
    const char *const *labels = sw_result_bin_labels(subject->result, group->name, &bins);
    return sw_axis_of_labels(group->axis, labels, bins);
}

/* A bar for each bin, where at least `fewest` have a value. `marks` may be empty. */
static bool draw_bars(sw_figure *figure, sw_axis x, sw_axis y, sw_values values, sw_values marks,
                      size_t fewest) {
    size_t filled = 0, marked = 0;
    sw_axis_hold(&y, 0);
    for (size_t bin = 0; bin < x.count; bin++) {
        sw_axis_hold(&y, sw_value_at(values, bin));
        sw_axis_hold(&y, sw_value_at(marks, bin));
        filled += sw_value_at(values, bin) > 0;
        marked += sw_value_at(marks, bin) > 0;
    }
    if (filled < fewest)
        return false;
    const sw_plot plot = sw_plot_axes(figure, sw_figure_frame(figure), x, y);
    for (size_t bin = 0; bin < x.count; bin++) {
        sw_plot_box(&plot, (double)bin - 0.38, 0, (double)bin + 0.38, sw_value_at(values, bin), SW_SKY);
        sw_plot_path(&plot, &(sw_xy){(double)bin, sw_value_at(marks, bin)}, 1, SW_RING, SW_INK);
    }
    if (marked) {
        sw_figure_key(figure, SW_SQUARE, SW_SKY, "predicted");
        sw_figure_key(figure, SW_RING, SW_INK, "observed, where it was measured");
    }
    return true;
}

void sw_draw_coverage(const sw_subject *subject) {
    double shares[12];
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 260);
    const bool known = sw_coverage_by_month(subject->result, subject->focus, shares);
    for (size_t month = 0; known && month < SW_LENGTH(shares); month++)
        shares[month] *= 100;
    if (known &&
        draw_bars(&figure, group_axis(subject, &months), (sw_axis){"Coverage (%)", 0, 100, NULL, 0, true},
                  (sw_values){shares, SW_LENGTH(shares)}, (sw_values){0}, 1))
        sw_figure_end(&figure, "coverage", "Coverage by month", "",
                      "Records used, as a share of those that the month's part of the period could hold.");
    figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 260);
    if (draw_bars(&figure, group_axis(subject, &years), sw_axis_titled("Records used"),
                  sw_result_by(subject->result, "record_count", "year", subject->focus), (sw_values){0}, 3))
        sw_figure_end(&figure, "coverage", "Records used by year", "", "");
}

void sw_draw_cycles(const sw_subject *subject) {
    const double pairs = sw_subject_value(subject, "pair_count", subject->focus.recipe);
    const bool gaps =
        pairs > 0 && pairs < 0.98 * sw_subject_value(subject, "record_count", subject->focus.recipe);
    const grouping *const groups[] = {&months, &hours, &years};
    for (size_t i = 0; i < SW_LENGTH(groups); i++) {
        sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, i ? 260 : SW_FIGURE_HEIGHT + 30);
        if (draw_bars(&figure, group_axis(subject, groups[i]), sw_axis_titled("Mean wind (m/s)"),
                      sw_result_by(subject->result, "wind_speed_mean", groups[i]->name, subject->focus),
                      sw_result_by(subject->result, "observed_mean", groups[i]->name, subject->focus),
                      groups[i] == &years ? 3 : 2))
            sw_figure_end(
                &figure, "cycle", SW_SAY(subject->page, "Mean wind by %s", groups[i]->by), subject->about,
                gaps ? "The measurement has gaps, so a ring may be of other weather than its bar." : "");
    }
}

sw_colour sw_class_colour(sw_result *result, size_t index) {
    const sw_values edges = sw_dataset_values(result->file, "class_edges");
    size_t unstable = 0, stable = 0;
    for (size_t i = 0; i < edges.count; i++) {
        unstable += edges.at[i] <= 0;
        stable += edges.at[i] >= 0;
    }
    if (index < unstable)
        return sw_diverging_colour(0.55 + 0.45 * (double)(unstable - index) / fmax(1.5, (double)unstable));
    if (index + stable > edges.count)
        return sw_diverging_colour(0.45 -
                                   0.45 * (double)(index + stable - edges.count) / fmax(1.5, (double)stable));
    return 0xc4c8cc;
}

static void draw_stack(const sw_subject *subject, sw_axis x, sw_values shares, const char *by,
                       const char *recipe) {
    sw_result *result = subject->result;
    size_t classes = 0;
    const char *const *labels = sw_result_bin_labels(result, "class", &classes);
    bool any = false;
    for (size_t bin = 0; bin < x.count; bin++)
        any = any || !isnan(sw_value_at(shares, bin));
    if (!any)
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 290);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x,
                                      (sw_axis){"Share of records (%)", 0, 100, NULL, 0, true});
    double *tops = SW_NEW(result->arena, double, x.count);
    for (size_t index = 0; index < classes; index++) {
        const sw_colour colour = sw_class_colour(result, index);
        for (size_t bin = 0; bin < x.count; bin++) {
            const double share = 100 * sw_value_at(shares, index * x.count + bin);
            sw_plot_box(&plot, (double)bin - 0.43, tops[bin], (double)bin + 0.43, tops[bin] + share, colour);
            tops[bin] += share;
        }
        sw_figure_key(&figure, SW_SQUARE, colour, labels[index]);
    }
    sw_figure_end(&figure, "classes", SW_SAY(subject->page, "Stability by %s", by), recipe, "");
}

static void draw_class_totals(const sw_subject *subject, sw_values shares, const char *recipe) {
    sw_result *result = subject->result;
    size_t classes = 0;
    const char *const *labels = sw_result_bin_labels(result, "class", &classes);
    sw_axis x = sw_axis_titled("Share of records (%)");
    sw_axis_hold(&x, 0);
    for (size_t i = 0; i < classes; i++)
        sw_axis_hold(&x, 112 * sw_value_at(shares, i));
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, fmax(328, 100 + 14 * (double)classes));
    sw_frame frame = sw_figure_frame(&figure);
    frame.left = 130;
    const sw_plot plot = sw_plot_axes(&figure, frame, x, sw_axis_of_labels("", labels, classes));
    for (size_t i = 0; i < classes; i++) {
        const double y = (double)i, share = 100 * sw_value_at(shares, i);
        sw_plot_box(&plot, 0, y - 0.36, share, y + 0.36, sw_class_colour(result, i));
        sw_draw_text(&figure, sw_plot_at(&plot, share + 0.015 * plot.x.high, y), SW_START, SW_INK,
                     SW_SAY(subject->page, "%.1f", share));
    }
    sw_figure_end(&figure, "class-totals", "Stability classes", recipe, "");
}

void sw_draw_classes(const sw_subject *subject) {
    sw_result *result = subject->result;
    sw_focus focus = subject->focus;
    const char *const *methods = sw_result_setting(result, "stability");
    if (strcmp(methods[focus.recipe], "neutral") == 0)
        focus.recipe = result->classify_by;
    const sw_values totals = sw_result_values(result, "class_frequency", focus);
    if (strcmp(methods[focus.recipe], "neutral") == 0)
        sw_page_paragraph(subject->page, "The air was taken to be neutral throughout.");
    if (strcmp(methods[focus.recipe], "neutral") == 0 || isnan(sw_value_at(totals, 0)))
        return;
    const char *recipe =
        SW_SAY(subject->page, "Recipe %s; calms are left out", result->recipe_names[focus.recipe]);
    const grouping *const groups[] = {&months, &hours, &sectors};
    sw_page_paragraph(subject->page,
                      "Air over a warmer sea is unstable: it mixes, and the wind changes little with height. "
                      "Over a colder sea it is stable, and the wind grows quickly with height.");
    draw_class_totals(subject, totals, recipe);
    for (size_t i = 0; i < SW_LENGTH(groups); i++)
        draw_stack(subject, group_axis(subject, groups[i]),
                   sw_result_by(result, "class_frequency", groups[i]->name, focus), groups[i]->by, recipe);
}

enum { SPEED_BANDS = 5, BAND_WIDTH = 5 /* m/s */, ROSE_RADIUS = 132 };

static sw_xy on_rose(double radius, double degrees) {
    return (sw_xy){SW_HALF_WIDTH / 2.0 + radius * sin(degrees * M_PI / 180),
                   198 - radius * cos(degrees * M_PI / 180)};
}

static void draw_wedge(sw_figure *figure, double radius, double centre, double width, sw_colour colour) {
    const sw_xy hub = on_rose(0, 0), from = on_rose(radius, centre - 0.45 * width),
                to = on_rose(radius, centre + 0.45 * width);
    if (radius > 0 && isfinite(radius))
        sw_buffer_print(&figure->body,
                        "<path d=\"M%.1f %.1fL%.1f %.1fA%.1f %.1f 0 %d 1 %.1f %.1fZ\" fill=\"#%06x\"/>\n",
                        hub.x, hub.y, from.x, from.y, radius, radius, width > 200, to.x, to.y, colour);
}

static void draw_compass(sw_figure *figure, double limit, double step) {
    static const char *const points[] = {"N", "NE", "E", "SE", "S", "SW", "W", "NW"};
    for (int ring = (int)lround(limit / step); ring > 0; ring--)
        sw_draw_point(figure, on_rose(0, 0), SW_RING, SW_FAINT, ROSE_RADIUS * ring * step / limit, NULL);
    for (int i = 0; i < 8; i++) {
        sw_draw_rule(figure, on_rose(0, 0), on_rose(ROSE_RADIUS, 45 * i), SW_FAINT, 1);
        sw_draw_text(figure, on_rose(ROSE_RADIUS + 14, 45 * i), SW_MIDDLE, SW_INK, points[i]);
    }
}

static const char *where_the_vane_is(const sw_subject *subject) {
    if (subject->result->basis != SW_NO_BASIS)
        return "at the hub";
    const char *anchor = sw_result_setting(subject->result, "anchor")[subject->focus.recipe];
    return *anchor && strcmp(anchor, "reference") != 0 ? "at the level that the profile passes through"
                                                       : "near the level that the wind is extrapolated from";
}

void sw_draw_rose(const sw_subject *subject) {
    sw_result *result = subject->result;
    const sw_values shares = sw_result_values(result, "sector_frequency", subject->focus);
    if (isnan(sw_value_at(shares, 0)))
        return;
    const bool affordable = !result->is_grid || subject->focus.place != SW_EVERY;
    const sw_values speeds = sw_dataset_values(result->file, "speed_bin");
    const sw_values histogram =
        affordable ? sw_result_by(result, "speed_histogram", "sector", subject->focus) : (sw_values){0};
    sw_axis range = {.high = 1};
    size_t rarest = 0;
    for (size_t sector = 0; sector < shares.count; sector++) {
        sw_axis_hold(&range, fmin(100, 100 * shares.at[sector]));
        rarest = shares.at[sector] < shares.at[rarest] ? sector : rarest;
    }
    const double step = sw_axis_round(&range, 4), width = 360 / (double)shares.count;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT + 30);
    draw_compass(&figure, range.high, step);
    for (int band = histogram.count ? SPEED_BANDS : 1; band-- > 0;) {
        for (size_t sector = 0; sector < shares.count; sector++) {
            double slower = !histogram.count;
            for (size_t bin = 0; bin < speeds.count && histogram.count; bin++)
                if (band == SPEED_BANDS - 1 || speeds.at[bin] < (band + 1) * BAND_WIDTH)
                    slower += sw_value_at(histogram, bin * shares.count + sector);
            draw_wedge(&figure, ROSE_RADIUS * 100 * shares.at[sector] * slower / range.high,
                       width * (double)sector, width,
                       histogram.count ? sw_rising_colour(0.1 + 0.22 * band) : SW_BLUE);
        }
    }
    for (int ring = 2; ring * step < range.high * 1.001; ring++)
        sw_draw_text(&figure, on_rose(ROSE_RADIUS * ring * step / range.high - 7, width * (double)rarest),
                     SW_MIDDLE, SW_MUTED, SW_SAY(subject->page, "%g%%", ring * step));
    for (int band = 0; band < SPEED_BANDS && histogram.count; band++)
        sw_figure_key(&figure, SW_SQUARE, sw_rising_colour(0.1 + 0.22 * band),
                      band == SPEED_BANDS - 1
                          ? SW_SAY(subject->page, "over %d m/s", band * BAND_WIDTH)
                          : SW_SAY(subject->page, "%d to %d", band * BAND_WIDTH, (band + 1) * BAND_WIDTH));
    sw_figure_end(&figure, "rose", "Wind rose", histogram.count ? subject->about : "",
                  SW_SAY(subject->page, "Share of the records by the direction that the wind comes from, %s.",
                         where_the_vane_is(subject)));
}

void sw_draw_histogram(const sw_subject *subject) {
    enum { CURVE = 120 };
    sw_result *result = subject->result;
    const sw_values shares = sw_result_values(result, "speed_histogram", subject->focus);
    const sw_values edges = sw_dataset_values(result->file, "speed_bin_bounds");
    if (isnan(sw_value_at(shares, 0)) || edges.count != 2 * shares.count)
        return;
    const bool pooled = subject->focus.place == SW_EVERY; /* a mixture of Weibull distributions is not one */
    const double a = pooled ? NAN : sw_result_value(result, "weibull_a", subject->focus);
    const double k = sw_result_value(result, "weibull_k", subject->focus), width = edges.at[1] - edges.at[0];
    sw_axis x = {.title = "Wind speed (m/s)"}, y = {.title = "Frequency (% per m/s)"};
    for (size_t bin = 0; bin < shares.count; bin++) {
        sw_axis_hold(&x, shares.at[bin] > 0 ? edges.at[2 * bin + 1] : 0);
        sw_axis_hold(&y, 100 * shares.at[bin] / width);
    }
    sw_xy curve[CURVE];
    const double ceiling = 1.5 * y.high;
    for (int i = 0; i < CURVE; i++) {
        const double speed = x.high * i / (CURVE - 1);
        const double density = 100 * k / a * pow(speed / a, k - 1) * exp(-pow(speed / a, k));
        curve[i] = (sw_xy){speed, density <= ceiling ? density : NAN};
        sw_axis_hold(&y, curve[i].y);
    }
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT + 30);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    for (size_t bin = 0; bin < shares.count; bin++)
        sw_plot_box(&plot, edges.at[2 * bin] + 0.06 * width, 0, edges.at[2 * bin + 1] - 0.06 * width,
                    100 * shares.at[bin] / width, SW_SKY);
    sw_plot_path(&plot, curve, CURVE, SW_LINE, SW_INK);
    sw_figure_key(&figure, SW_SQUARE, SW_SKY,
                  result->basis == SW_NO_BASIS ? "predicted wind" : "wind at the hub");
    if (!isnan(a))
        sw_figure_key(&figure, SW_LINE, SW_INK,
                      SW_SAY(subject->page, "Weibull fit: A = %.2f m/s, k = %.2f", a, k));
    sw_figure_end(&figure, "histogram", "Distribution of wind speed", subject->about,
                  isnan(a) ? ""
                           : "The fit keeps the mean cubed speed and the share of speeds above the mean.");
}
