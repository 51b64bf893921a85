#include "present/report/plot.h"

#include "base/escape.h"

enum { MAX_TICKS = 40 };

sw_axis sw_axis_titled(const char *title) {
    return (sw_axis){.title = title, .low = INFINITY, .high = -INFINITY};
}

sw_axis sw_axis_of_labels(const char *title, const char *const *labels, size_t count) {
    return (sw_axis){title, -0.5, (double)count - 0.5, labels, count, true};
}

void sw_axis_hold(sw_axis *axis, double value) {
    axis->low = fmin(axis->low, value);
    axis->high = fmax(axis->high, value);
}

bool sw_axis_is_empty(const sw_axis *axis) {
    return axis->low > axis->high;
}

double sw_axis_round(sw_axis *axis, double intervals) {
    if (sw_axis_is_empty(axis))
        axis->low = axis->high = 0;
    const double least = fmax(1e-4, 1e-3 * fabs(axis->high));
    if (axis->high - axis->low < least) {
        axis->low -= axis->low == 0 ? 0 : 10 * least;
        axis->high += 10 * least;
    }
    const double rough = (axis->high - axis->low) / intervals, power = pow(10, floor(log10(rough)));
    const double step = power * (rough > 7 * power     ? 10
                                 : rough > 3.2 * power ? 5
                                 : rough > 1.4 * power ? 2
                                                       : 1);
    if (!axis->exact) {
        axis->low = step * floor(axis->low / step + 1e-6);
        axis->high = step * ceil(axis->high / step - 1e-6);
    }
    return step;
}

static const char *tick_text(sw_page *page, double value, double step) {
    const int decimals = (int)fmax(0, ceil(-log10(step) - 1e-6));
    return SW_SAY(page, "%s%.*f", value < -step / 2 ? "\xe2\x88\x92" : "", decimals, fabs(value));
}

sw_frame sw_figure_frame(const sw_figure *figure) {
    return (sw_frame){66, 52, figure->width - 18, figure->height - 46};
}

sw_xy sw_plot_at(const sw_plot *plot, double x, double y) {
    const sw_frame frame = plot->frame;
    const double across = (x - plot->x.low) / (plot->x.high - plot->x.low);
    const double up = (y - plot->y.low) / (plot->y.high - plot->y.low);
    return (sw_xy){frame.left + across * (frame.right - frame.left),
                   frame.bottom - (plot->y.labels ? 1 - up : up) * (frame.bottom - frame.top)};
}

static void draw_tick(const sw_plot *plot, bool across, double value, const char *text, bool grid) {
    const sw_frame frame = plot->frame;
    const sw_xy at = sw_plot_at(plot, value, value);
    if (grid)
        sw_draw_rule(plot->figure, across ? (sw_xy){at.x, frame.top} : (sw_xy){frame.left, at.y},
                     across ? (sw_xy){at.x, frame.bottom} : (sw_xy){frame.right, at.y}, SW_FAINT, 1);
    sw_draw_text(plot->figure, across ? (sw_xy){at.x, frame.bottom + 13} : (sw_xy){frame.left - 7, at.y},
                 across ? SW_MIDDLE : SW_END, SW_INK, text);
}

/* Labels that would overlap are thinned out. */
static void draw_labels(const sw_plot *plot, bool across) {
    const sw_axis *axis = across ? &plot->x : &plot->y;
    size_t longest = 0;
    for (size_t i = 0; i < axis->count; i++)
        longest = SW_MAX(longest, sw_character_count(axis->labels[i]));
    const double length =
        across ? plot->frame.right - plot->frame.left : plot->frame.bottom - plot->frame.top;
    const double needed = across ? 6.2 * (double)longest + 6 : 13;
    const size_t every = (size_t)fmax(1, ceil(needed * (double)axis->count / length));
    for (size_t i = 0; i < axis->count; i += every)
        draw_tick(plot, across, (double)i, axis->labels[i], false);
}

static void draw_ticks(const sw_plot *plot, bool across, double step) {
    const sw_axis *axis = across ? &plot->x : &plot->y;
    if (axis->labels) {
        draw_labels(plot, across);
        return;
    }
    for (int i = 0; i < MAX_TICKS; i++) {
        const double value = step * (ceil(axis->low / step - 1e-6) + i);
        if (value <= axis->high + 1e-6 * step)
            draw_tick(plot, across, value, tick_text(plot->figure->page, value, step), true);
    }
}

sw_plot sw_plot_axes(sw_figure *figure, sw_frame frame, sw_axis x, sw_axis y) {
    sw_plot plot = {figure, frame, x, y};
    const double x_step = sw_axis_round(&plot.x, fmax(2, (frame.right - frame.left) / 70));
    const double y_step = sw_axis_round(&plot.y, fmax(2, (frame.bottom - frame.top) / 42));
    draw_ticks(&plot, true, x_step);
    draw_ticks(&plot, false, y_step);
    sw_draw_rule(figure, (sw_xy){frame.left, frame.bottom}, (sw_xy){frame.right, frame.bottom}, SW_MUTED, 1);
    sw_draw_text(figure, (sw_xy){(frame.left + frame.right) / 2, frame.bottom + 32}, SW_MIDDLE, SW_MUTED,
                 x.title);
    sw_draw_text(figure, (sw_xy){y.labels ? 20 : frame.left - 46, (frame.top + frame.bottom) / 2}, SW_UPRIGHT,
                 SW_MUTED, y.title);
    return plot;
}

void sw_plot_box(const sw_plot *plot, double left, double bottom, double right, double top,
                 sw_colour colour) {
    const sw_xy from = sw_plot_at(plot, left, top), to = sw_plot_at(plot, right, bottom);
    sw_draw_box(plot->figure, (sw_frame){from.x, from.y, to.x, to.y}, colour);
}

void sw_plot_path(const sw_plot *plot, const sw_xy *points, size_t count, sw_mark mark, sw_colour colour) {
    sw_xy *pixels = SW_NEW(plot->figure->page->arena, sw_xy, count);
    for (size_t i = 0; i < count; i++)
        pixels[i] = sw_plot_at(plot, points[i].x, points[i].y);
    if (mark == SW_LINE || mark == SW_DASHES)
        sw_draw_path(plot->figure, pixels, count, mark, colour);
    else
        for (size_t i = 0; i < count; i++)
            sw_draw_point(plot->figure, pixels[i], mark, colour, mark == SW_RING ? 4 : 2.6, NULL);
}

sw_scale sw_scale_of(sw_axis range, bool diverging) {
    if (diverging) {
        range.high = fmax(1e-3, fmax(range.high, -range.low));
        range.low = -range.high;
    }
    const double step = sw_axis_round(&range, 13);
    return (sw_scale){range.low, step,
                      (size_t)fmax(1, fmin(MAX_TICKS, round((range.high - range.low) / step))), diverging};
}

size_t sw_scale_step(const sw_scale *scale, double value) {
    return (size_t)fmin((double)scale->steps - 1, fmax(0, floor((value - scale->low) / scale->step)));
}

sw_colour sw_scale_colour(const sw_scale *scale, size_t step) {
    const double position = scale->steps > 1 ? (double)step / (double)(scale->steps - 1) : 0.5;
    return scale->diverging ? sw_diverging_colour(position) : sw_rising_colour(position);
}

void sw_figure_scale(sw_figure *figure, const sw_scale *scale, const char *title) {
    const double left = figure->width / 2 - 190, width = 380 / (double)scale->steps, top = figure->height + 4;
    const double every = ceil(46 / width);
    for (size_t step = 0; step <= scale->steps; step++) {
        const double x = left + (double)step * width, value = scale->low + (double)step * scale->step;
        if (step < scale->steps)
            sw_draw_box(figure, (sw_frame){x, top, x + width + 0.3, top + 11}, sw_scale_colour(scale, step));
        if (fmod(round(value / scale->step), every) != 0)
            continue;
        sw_draw_rule(figure, (sw_xy){x, top + 11}, (sw_xy){x, top + 15}, SW_MUTED, 1);
        sw_draw_text(figure, (sw_xy){x, top + 23}, SW_MIDDLE, SW_INK,
                     tick_text(figure->page, value, scale->step));
    }
    sw_draw_text(figure, (sw_xy){figure->width / 2, top + 40}, SW_MIDDLE, SW_MUTED, title);
    figure->height += 54;
    figure->key_x = INFINITY;
}
