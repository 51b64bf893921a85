/* A grid's cells as the pixels of a north-up image. */
#ifndef SW_PRESENT_EXPORT_RASTER_H
#define SW_PRESENT_EXPORT_RASTER_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

#define SW_NO_CELL UINT32_MAX

/* The centres of a grid's cells, row by row. */
typedef struct {
    size_t rows, columns;
    const double *north, *east; /* NaN where unknown */
    bool in_degrees;            /* latitude and longitude, rather than a projection's y and x */
} sw_cell_centres;

typedef struct {
    size_t width, height;
    double west, north;               /* the image's edges */
    double pixel_width, pixel_height; /* both positive */
    uint32_t *cells;                  /* for each pixel, row by row from the north-west; or SW_NO_CELL */
    bool resampled;                   /* the grid is not regular, so each pixel has its nearest cell */
} sw_raster;

/* A regular grid has a pixel for each cell, and one that circles the Earth begins at the date line. False if
 * no cell has a position. */
bool sw_raster_make(sw_cell_centres centres, sw_arena *arena, sw_raster *raster);

#endif
