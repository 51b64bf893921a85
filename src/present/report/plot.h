/* Axes and colour scales within a figure. */
#ifndef SW_PRESENT_REPORT_PLOT_H
#define SW_PRESENT_REPORT_PLOT_H

#include "present/report/figure.h"

typedef struct {
    const char *title; /* with the units */
    double low, high;  /* at the left or the bottom, and at the other end */
    /* With labels, item i lies at i, and items run from the left or from the top. An empty label is a gap. */
    const char *const *labels;
    size_t count;
    bool exact; /* keep the limits, which are otherwise rounded outward */
} sw_axis;

/* An axis that holds nothing yet. */
sw_axis sw_axis_titled(const char *title);
sw_axis sw_axis_of_labels(const char *title, const char *const *labels, size_t count);
/* Widens it to hold a value, unless that is NaN. */
void sw_axis_hold(sw_axis *axis, double value);
bool sw_axis_is_empty(const sw_axis *axis);
/* Rounds the limits to a round step that makes about that many intervals, and returns the step. */
double sw_axis_round(sw_axis *axis, double intervals);

typedef struct {
    sw_figure *figure;
    sw_frame frame;
    sw_axis x, y;
} sw_plot;

/* The usual frame for a figure of one plot. */
sw_frame sw_figure_frame(const sw_figure *figure);
/* Draws the grid, the ticks and the titles around `frame`. */
sw_plot sw_plot_axes(sw_figure *figure, sw_frame frame, sw_axis x, sw_axis y);
sw_xy sw_plot_at(const sw_plot *plot, double x, double y);
void sw_plot_box(const sw_plot *plot, double left, double bottom, double right, double top, sw_colour colour);
/* Points in the axes' own units. */
void sw_plot_path(const sw_plot *plot, const sw_xy *points, size_t count, sw_mark mark, sw_colour colour);

/* Equal steps of colour. */
typedef struct {
    double low, step;
    size_t steps;
    bool diverging; /* about 0 */
} sw_scale;

sw_scale sw_scale_of(sw_axis range, bool diverging);
/* Values beyond the ends take the end's step. `value` is not NaN. */
size_t sw_scale_step(const sw_scale *scale, double value);
sw_colour sw_scale_colour(const sw_scale *scale, size_t step);
/* Draws it beneath the figure, which grows. */
void sw_figure_scale(sw_figure *figure, const sw_scale *scale, const char *title);

#endif
