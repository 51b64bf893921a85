/* A figure of clouds of records and of lines, which sets its own axes. */
#ifndef SW_PRESENT_REPORT_GRAPH_H
#define SW_PRESENT_REPORT_GRAPH_H

#include "present/report/plot.h"

/* Of the horizontal axis. A stretched one spreads the values of 10/L near neutral. */
typedef enum { SW_LINEAR, SW_STRETCHED, SW_LOGARITHMIC } sw_spacing;

/* SW_DOT makes a cloud, of any number of records. A point with a NaN is left out, and breaks a line. */
typedef struct {
    const char *label; /* NULL for no entry in the key */
    sw_mark mark;
    sw_colour colour;
    const double *x, *y;
    size_t count;
    const double *errors; /* of a line's points, or NULL */
} sw_trace;

enum { SW_MAX_TRACES = 16 };

typedef struct {
    const char *name, *title, *subtitle, *caption; /* as for sw_figure_end() */
    const char *x_title, *y_title;
    sw_spacing spacing;
    double baseline, ceiling; /* a rule is drawn at the one, and the axis ends at the other; 0 for none */
    bool is_strip;            /* wide and low, for a time series */
    const char *const *point_names; /* shown under the pointer, for rings; or NULL */
    sw_trace traces[SW_MAX_TRACES];
    bool is_guide[SW_MAX_TRACES];
    size_t count;
} sw_graph;

void sw_graph_add(sw_graph *graph, sw_trace trace);
/* A straight line between two points, which is cut to the axes rather than widening them. */
void sw_graph_add_guide(sw_graph *graph, sw_trace trace);

/* The axes hold every line, and the middle 99 % of each cloud. Draws nothing if there is no point. */
void sw_draw_graph(sw_page *page, const sw_graph *graph);

#endif
