/* A field's points as rows and columns of cells, with their positions from ecCodes. */
#ifndef SW_INPUT_FORMAT_GRIB_GRID_H
#define SW_INPUT_FORMAT_GRIB_GRID_H

#include "input/format/grib/kind.h"

/* A row of a reduced grid, whose points are fewer than the columns. Each cell takes the nearest of them. */
typedef struct {
    size_t first, count;
    double west, spacing; /* degrees */
} sw_grib_row;

/* Where each cell's value lies among the field's points. */
typedef struct {
    size_t points, rows, columns; /* a row is as the points are stored: a meridian, if those run along one */
    bool alternates;              /* every second row is stored backwards */
    const sw_grib_row *reduced;   /* for each row, or NULL */
    double west, spacing;         /* of a reduced grid's columns */
} sw_grib_cells;

typedef enum { SW_GRIB_GEOGRAPHIC, SW_GRIB_ROTATED, SW_GRIB_PROJECTED } sw_grib_axes;

typedef struct {
    const char *problem; /* why it is not read, or NULL */
    sw_grib_cells cells;
    sw_grib_axes axes;
    bool x_is_rows;
    const double *x, *y;                /* along each axis, unless it is projected */
    const double *latitude, *longitude; /* of each cell, unless the axes are these */
    double cone,
        meridian; /* of a conic projection: the grid's turn for each degree from that longitude; or NaN */
} sw_grib_grid;

/* `grid` lasts until the next call. Not for concurrent use. */
sw_status sw_grib_grid_of(sw_grib_input *input, const sw_grib_field *field, const sw_grib_grid **grid,
                          sw_error *error);

/* Which of a reduced row's points is nearest to a column. */
size_t sw_grib_nearest_point(const sw_grib_cells *cells, const sw_grib_row *row, size_t column);

#endif
