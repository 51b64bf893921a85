/* Where a variable's values are: a site, stations or a grid. */
#ifndef SW_INPUT_SCAN_GEOMETRY_H
#define SW_INPUT_SCAN_GEOMETRY_H

#include "input/scan/grid_axis.h"
#include "input/scan/header.h"

#include <math.h>

enum { SW_MAX_CELLS = 100000000 };
#define SW_NO_CELL UINT32_MAX

/* A number for each cell, which may depend on only its row or its column. */
typedef struct {
    const double *values; /* NULL where unknown */
    size_t row_stride, column_stride;
} sw_place_values;

/* Cell c is row c / columns, column c % columns. Stations make one row. */
typedef struct {
    sw_place_summary summary;
    size_t rows, columns;
    sw_place_values latitude, longitude;
    sw_place_values point_longitude; /* on a reduced grid, of the point whose value the cell takes */
    sw_grid_axis row_axis, column_axis;
    bool x_is_rows;           /* the grid's x axis comes first in the file */
    bool moves;               /* the coordinates change with time; these are the first */
    const char *const *names; /* of stations, or NULL */
} sw_geometry;

/* Sets the array's row and column to the dimensions that are places, among those with no role yet. */
void sw_geometry_find(sw_file *file, const sw_file_array *item, sw_array *array);

/* The geometry lives in the file's arena. */
sw_status sw_geometry_read(sw_file *file, const sw_file_array *item, const sw_array *array,
                           sw_geometry *geometry, sw_error *error);

/* Reads `source` at each cell of the item's, at its first or last time. */
sw_status sw_place_values_read(sw_file *file, const sw_file_array *source, const sw_file_array *item,
                               const sw_array *array, bool last, sw_place_values *values, sw_error *error);

static inline double sw_place_value(const sw_geometry *geometry, const sw_place_values *values, size_t cell) {
    const size_t row = cell / geometry->columns, column = cell % geometry->columns;
    return values->values ? values->values[row * values->row_stride + column * values->column_stride] : NAN;
}

/* In metres, on a sphere; NaN if a position is unknown. */
double sw_distance(double latitude, double longitude, double other_latitude, double other_longitude);
double sw_cell_distance(const sw_geometry *geometry, size_t cell, double latitude, double longitude);

/* The nearest cell or station, or SW_NO_CELL for a position outside a grid. A cell near the answer, if one is
 * known, makes the search quick; it does not change the answer. */
uint32_t sw_nearest_cell(const sw_geometry *geometry, double latitude, double longitude, uint32_t hint);

/* The longer side of a grid's cell, in metres; NaN if positions are unknown. */
double sw_cell_size(const sw_geometry *geometry, size_t cell);

/* The angle from east to the grid's x axis at a cell, anticlockwise in radians, or NaN. */
double sw_grid_angle(const sw_geometry *geometry, size_t cell);

#endif
