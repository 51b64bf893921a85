#include "present/report/graph.h"

#include "base/order.h"

#include <stdlib.h>

#define NEUTRAL_WIDTH 0.02 /* of 10/L: a stretched axis is linear within about this */
enum { CELL = 2 /* pixels that one dot of a cloud stands for */, STRIP_HEIGHT = 200 };

void sw_graph_add(sw_graph *graph, sw_trace trace) {
    if (graph->count < SW_MAX_TRACES)
        graph->traces[graph->count++] = trace;
}

void sw_graph_add_guide(sw_graph *graph, sw_trace trace) {
    if (graph->count < SW_MAX_TRACES)
        graph->is_guide[graph->count] = true;
    sw_graph_add(graph, trace);
}

static double spaced(sw_spacing spacing, double x) {
    return spacing == SW_STRETCHED ? asinh(x / NEUTRAL_WIDTH) : spacing == SW_LOGARITHMIC ? log10(x) : x;
}

static sw_xy point_of(const sw_graph *graph, const sw_trace *trace, size_t index) {
    const sw_xy point = {spaced(graph->spacing, trace->x[index]), trace->y[index]};
    return isfinite(point.x + point.y) && !(graph->ceiling > 0 && point.y > graph->ceiling)
               ? point
               : (sw_xy){NAN, NAN};
}

/* Returns how many points the trace has. */
static size_t hold_trace(const sw_graph *graph, const sw_trace *trace, sw_axis axes[2]) {
    double *sorted = sw_allocate(2 * trace->count + 1, sizeof *sorted), *const values[] = {
                                                                            sorted, sorted + trace->count};
    size_t known = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const sw_xy point = point_of(graph, trace, i);
        if (isnan(point.x))
            continue;
        values[0][known] = point.x;
        values[1][known++] = point.y;
        for (int side = -1; trace->errors && side <= 1; side += 2)
            sw_axis_hold(&axes[1], point.y + side * trace->errors[i]);
    }
    const size_t cut = trace->mark == SW_DOT ? known / 200 : 0;
    for (size_t axis = 0; axis < 2 && known; axis++) {
        qsort(values[axis], known, sizeof *sorted, sw_rising_doubles);
        sw_axis_hold(&axes[axis], values[axis][cut]);
        sw_axis_hold(&axes[axis], values[axis][known - 1 - cut]);
    }
    free(sorted);
    return known;
}

static void draw_tick(const sw_plot *plot, sw_spacing spacing, double value) {
    const double at = spaced(spacing, value), x = sw_plot_at(plot, at, 0).x;
    if (!(at >= plot->x.low && at <= plot->x.high))
        return;
    sw_draw_rule(plot->figure, (sw_xy){x, plot->frame.top}, (sw_xy){x, plot->frame.bottom},
                 value == 0 ? SW_GREY : SW_FAINT, 1);
    sw_draw_text(plot->figure, (sw_xy){x, plot->frame.bottom + 13}, SW_MIDDLE, SW_INK,
                 SW_SAY(plot->figure->page, "%s%g", value < 0 ? "\xe2\x88\x92" : "", fabs(value)));
}

/* At powers of ten, and at three times those where there is room. */
static void draw_ticks(const sw_plot *plot, sw_spacing spacing) {
    const bool stretched = spacing == SW_STRETCHED, roomy = plot->x.high - plot->x.low < (stretched ? 11 : 4);
    draw_tick(plot, spacing, 0);
    for (int power = stretched ? -2 : -6; power <= 6; power++)
        for (int sign = -1; sign <= 1; sign += 2) {
            if (!stretched || power > -2)
                draw_tick(plot, spacing, sign * pow(10, power));
            if (roomy)
                draw_tick(plot, spacing, sign * 3 * pow(10, power));
        }
}

/* One dot for each cell that holds a record, so that the page's size has a bound and no record is dropped. */
static void draw_cloud(const sw_plot *plot, const sw_graph *graph, const sw_trace *trace) {
    const sw_frame frame = plot->frame;
    const size_t across = (size_t)plot->figure->width / CELL + 1, down = (size_t)frame.bottom / CELL + 1;
    bool *taken = sw_allocate(across * down, sizeof *taken);
    sw_buffer *body = &plot->figure->body;
    sw_buffer_print(
        body, "<path stroke=\"#%06x\" stroke-width=\"2.4\" stroke-linecap=\"round\" opacity=\".8\" d=\"",
        trace->colour);
    for (size_t i = 0; i < trace->count; i++) {
        const sw_xy point = point_of(graph, trace, i), at = sw_plot_at(plot, point.x, point.y);
        if (!(at.x >= frame.left && at.x <= frame.right && at.y >= frame.top && at.y <= frame.bottom))
            continue;
        bool *cell = &taken[(size_t)at.y / CELL * across + (size_t)at.x / CELL];
        if (!*cell)
            sw_buffer_print(body, "M%.0f %.0fh0", at.x, at.y);
        *cell = true;
    }
    sw_buffer_print(body, "\"/>\n");
    free(taken);
}

static void draw_guide(const sw_plot *plot, const sw_graph *graph, const sw_trace *trace) {
    const sw_xy from = point_of(graph, trace, 0), to = point_of(graph, trace, 1);
    const double starts[] = {from.x, from.y}, runs[] = {to.x - from.x, to.y - from.y};
    const sw_axis *const axes[] = {&plot->x, &plot->y};
    double enters = 0, leaves = 1;
    for (size_t i = 0; i < 2; i++) { /* a level line gives infinities, of one sign if it lies outside */
        const double low = (axes[i]->low - starts[i]) / runs[i], high = (axes[i]->high - starts[i]) / runs[i];
        enters = fmax(enters, fmin(low, high));
        leaves = fmin(leaves, fmax(low, high));
    }
    const sw_xy ends[] = {{from.x + enters * runs[0], from.y + enters * runs[1]},
                          {from.x + leaves * runs[0], from.y + leaves * runs[1]}};
    if (enters < leaves)
        sw_plot_path(plot, ends, 2, trace->mark, trace->colour);
}

static void draw_points(const sw_plot *plot, const sw_graph *graph, const sw_trace *trace) {
    sw_xy *points = SW_NEW(plot->figure->page->arena, sw_xy, trace->count);
    for (size_t i = 0; i < trace->count; i++) {
        const sw_xy at = points[i] = point_of(graph, trace, i);
        if (trace->mark == SW_RING)
            sw_draw_point(plot->figure, sw_plot_at(plot, at.x, at.y), SW_RING, trace->colour, 4,
                          graph->point_names ? graph->point_names[i] : NULL);
        if (trace->errors)
            sw_draw_rule(plot->figure, sw_plot_at(plot, at.x, at.y - trace->errors[i]),
                         sw_plot_at(plot, at.x, at.y + trace->errors[i]), trace->colour, 1.2);
    }
    if (trace->mark != SW_RING)
        sw_plot_path(plot, points, trace->count, trace->mark, trace->colour);
    if (trace->errors)
        sw_plot_path(plot, points, trace->count, SW_DOT, trace->colour);
}

void sw_draw_graph(sw_page *page, const sw_graph *graph) {
    sw_axis axes[] = {sw_axis_titled(graph->x_title), sw_axis_titled(graph->y_title)};
    bool shown[SW_MAX_TRACES] = {0};
    for (size_t i = 0; i < graph->count; i++)
        shown[i] = graph->is_guide[i] || hold_trace(graph, &graph->traces[i], axes) > 0;
    if (sw_axis_is_empty(&axes[0]))
        return;
    sw_axis_hold(&axes[1], graph->baseline != 0 ? graph->baseline : NAN);
    if (graph->spacing != SW_LINEAR) /* an axis of no labels leaves the ticks to us */
        axes[0] = (sw_axis){graph->x_title, axes[0].low - 0.1, axes[0].high + 0.1, &graph->x_title, 0, true};
    for (size_t i = 0; graph->is_strip && i < graph->traces->count; i++) /* strips share their axis */
        sw_axis_hold(&axes[0], graph->traces->x[i]);
    axes[0].exact |= graph->is_strip;
    sw_figure figure = sw_figure_begin(page, graph->is_strip ? SW_FULL_WIDTH : SW_HALF_WIDTH,
                                       graph->is_strip ? STRIP_HEIGHT : SW_FIGURE_HEIGHT);
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), axes[0], axes[1]);
    if (graph->spacing != SW_LINEAR)
        draw_ticks(&plot, graph->spacing);
    if (graph->baseline != 0)
        sw_draw_rule(&figure, sw_plot_at(&plot, plot.x.low, graph->baseline),
                     sw_plot_at(&plot, plot.x.high, graph->baseline), SW_MUTED, 1);
    for (size_t i = 0; i < graph->count; i++) {
        const sw_trace *trace = &graph->traces[i];
        if (shown[i])
            (graph->is_guide[i]      ? draw_guide
             : trace->mark == SW_DOT ? draw_cloud
                                     : draw_points)(&plot, graph, trace);
        if (shown[i] && trace->label)
            sw_figure_key(&figure, trace->mark, trace->colour, trace->label);
    }
    sw_figure_end(&figure, graph->name, graph->title, graph->subtitle, graph->caption);
}
