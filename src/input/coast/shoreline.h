/* The GSHHG shoreline (Wessel and Smith 1996), from the binned netCDF files that GMT uses. */
#ifndef SW_INPUT_COAST_SHORELINE_H
#define SW_INPUT_COAST_SHORELINE_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* A stretch of the shore of a sea or a lake, with the land on its left. Antarctica's is the ice front. */
typedef struct {
    uint32_t first, count; /* of its points */
} sw_shore_line;

typedef struct {
    const char *name; /* "GSHHG 2.3.7, high resolution" */
    const sw_shore_line *lines;
    size_t line_count;
    const float *latitude, *longitude; /* of each point; longitudes run from 0 to 360 */
    size_t point_count;
    /* Whether there is land at the corners of the file's bins: rows from 90 N to 90 S, from 0 E. */
    const bool *land_at_corners;
    size_t corners_in_row;
} sw_shoreline;

/* Reads the first of some resolutions that is installed. They are letters: c(rude), l(ow), i(ntermediate) and
 * h(igh). The files are looked for in $SHEARWATER_GSHHG, or else where Debian and others install them. */
sw_status sw_shoreline_read(const char *resolutions, sw_arena *arena, sw_shoreline *shoreline,
                            sw_error *error);

/* True to the shoreline only where no shore lies between the position and the nearest corner of a bin, which
 * at intermediate and high resolution is within 400 km. */
bool sw_shoreline_corner_is_land(const sw_shoreline *shoreline, double latitude, double longitude);

#endif
