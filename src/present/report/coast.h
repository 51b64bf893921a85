/* The shoreline on a map. */
#ifndef SW_PRESENT_REPORT_COAST_H
#define SW_PRESENT_REPORT_COAST_H

#include "present/report/figure.h"

/* Where a map's cells lie, counted from its top left. */
typedef struct {
    size_t across, down; /* at least 2 each */
    /* Of the cells' centres. If `separate`, one falling latitude for each row and one rising longitude for
     * each column; otherwise both for every cell, row by row. */
    bool separate;
    const double *latitude, *longitude;
    sw_xy size, cell; /* of the map and of one cell, in pixels */
} sw_chart;

/* An SVG path for sw_draw_coast(); "" if there is no shore on the map, or no shoreline is installed. */
const char *sw_coast_path(const sw_chart *chart, sw_arena *arena);

void sw_draw_coast(sw_figure *figure, sw_frame frame, const char *path);

#endif
