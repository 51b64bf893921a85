/* Distances and directions among the cells of a geometry. */
#include "base/earth.h"
#include "input/scan/geometry.h"

#include <math.h>

enum { COARSE_STEPS = 8 };

double sw_distance(double latitude, double longitude, double other_latitude, double other_longitude) {
    const double north = sin((other_latitude - latitude) * SW_RADIANS / 2);
    const double east = sin(remainder(other_longitude - longitude, 360) * SW_RADIANS / 2);
    const double haversine =
        north * north + cos(latitude * SW_RADIANS) * cos(other_latitude * SW_RADIANS) * east * east;
    return 2 * SW_EARTH_RADIUS * asin(sqrt(haversine > 1 ? 1 : haversine));
}

double sw_cell_distance(const sw_geometry *geometry, size_t cell, double latitude, double longitude) {
    return sw_distance(latitude, longitude, sw_place_value(geometry, &geometry->latitude, cell),
                       sw_place_value(geometry, &geometry->longitude, cell));
}

typedef struct {
    double east, north; /* m */
} offset;

/* From a cell to a position, in the plane that touches the globe at the cell. */
static offset offset_to(const sw_geometry *geometry, size_t cell, double latitude, double longitude) {
    const double from = sw_place_value(geometry, &geometry->latitude, cell) * SW_RADIANS,
                 to = latitude * SW_RADIANS;
    const double turn = (longitude - sw_place_value(geometry, &geometry->longitude, cell)) * SW_RADIANS;
    return (offset){SW_EARTH_RADIUS * cos(to) * sin(turn),
                    SW_EARTH_RADIUS * (cos(from) * sin(to) - sin(from) * cos(to) * cos(turn))};
}

static offset offset_between(const sw_geometry *geometry, size_t cell, size_t other) {
    return offset_to(geometry, cell, sw_place_value(geometry, &geometry->latitude, other),
                     sw_place_value(geometry, &geometry->longitude, other));
}

typedef struct {
    const sw_geometry *geometry;
    double latitude, longitude, distance;
    uint32_t cell;
} search;

static void consider(search *best, size_t cell) {
    const double distance = sw_cell_distance(best->geometry, cell, best->latitude, best->longitude);
    if (distance < best->distance || (distance == best->distance && cell < best->cell)) {
        best->distance = distance;
        best->cell = (uint32_t)cell;
    }
}

/* Steps to the nearest neighbour until there is none nearer. The edges join, for grids that circle the globe.
 */
static void descend(search *best) {
    const size_t rows = best->geometry->rows, columns = best->geometry->columns;
    for (uint32_t from = SW_NO_CELL; from != best->cell;) {
        from = best->cell;
        for (size_t i = 0; i < 9; i++)
            if (i != 4)
                consider(best, (from / columns + rows + i / 3 - 1) % rows * columns +
                                   (from % columns + columns + i % 3 - 1) % columns);
    }
}

/* The step to a cell's neighbour along one axis: the longer of the two, unless that is a break in the grid.
 */
static offset cell_step(const sw_geometry *geometry, size_t cell, bool along_rows) {
    const size_t stride = along_rows ? geometry->columns : 1;
    const size_t length = along_rows ? geometry->rows : geometry->columns, index = cell / stride % length;
    if (length == 1)
        return (offset){0, 0};
    const offset before = offset_between(geometry, cell, index > 0 ? cell - stride : cell + stride);
    const offset after = offset_between(geometry, cell, index + 1 < length ? cell + stride : cell - stride);
    const double ratio = hypot(after.east, after.north) / hypot(before.east, before.north);
    return (ratio > 1 && ratio < 3) || ratio < 1.0 / 3 ? after : before;
}

double sw_cell_size(const sw_geometry *geometry, size_t cell) {
    const offset across = cell_step(geometry, cell, false), down = cell_step(geometry, cell, true);
    return SW_MAX(hypot(across.east, across.north), hypot(down.east, down.north));
}

/* Whether the position lies in the cell that was found, give or take a twentieth. */
static bool is_inside(const search *found) {
    if (found->cell == SW_NO_CELL)
        return false;
    const offset to = offset_to(found->geometry, found->cell, found->latitude, found->longitude);
    double longest = 0;
    for (int axis = 0; axis < 2; axis++) {
        const offset step = cell_step(found->geometry, found->cell, axis);
        const double length = hypot(step.east, step.north);
        if (length > 1 && fabs(to.east * step.east + to.north * step.north) > 0.55 * length * length)
            return false;
        longest = fmax(longest, length);
    }
    return found->distance <= 0.8 * longest;
}

uint32_t sw_nearest_cell(const sw_geometry *geometry, double latitude, double longitude, uint32_t hint) {
    search best = {geometry, latitude, longitude, INFINITY, SW_NO_CELL};
    if (geometry->summary.kind != SW_GRID) {
        for (size_t cell = 0; cell < geometry->columns; cell++)
            consider(&best, cell);
        return best.cell;
    }
    if (hint != SW_NO_CELL) {
        consider(&best, hint);
        descend(&best);
        if (is_inside(&best))
            return best.cell;
    }
    for (size_t i = 0; i <= COARSE_STEPS; i++)
        for (size_t k = 0; k <= COARSE_STEPS; k++)
            consider(&best, i * (geometry->rows - 1) / COARSE_STEPS * geometry->columns +
                                k * (geometry->columns - 1) / COARSE_STEPS);
    descend(&best);
    return is_inside(&best) ? best.cell : SW_NO_CELL;
}

double sw_grid_angle(const sw_geometry *geometry, size_t cell) {
    if (geometry->summary.kind != SW_GRID || !geometry->latitude.values || !geometry->longitude.values)
        return NAN;
    if (!geometry->latitude.row_stride || !geometry->latitude.column_stride)
        return 0; /* the axes are parallels and meridians */
    /* Along y if possible: on a cone, a cylinder or a rotated pole, that is the straighter line. */
    const bool use_y = (geometry->x_is_rows ? geometry->columns : geometry->rows) > 1;
    const bool along_rows = use_y != geometry->x_is_rows;
    const size_t stride = along_rows ? geometry->columns : 1;
    const size_t length = along_rows ? geometry->rows : geometry->columns, index = cell / stride % length;
    const offset before = offset_between(geometry, cell, index > 0 ? cell - stride : cell);
    const offset after = offset_between(geometry, cell, index + 1 < length ? cell + stride : cell);
    const double *axis = along_rows ? geometry->row_axis.values : geometry->column_axis.values;
    const double sign = axis && axis[length - 1] < axis[0] ? -1 : 1;
    return atan2(sign * (after.north - before.north), sign * (after.east - before.east)) -
           (use_y ? M_PI / 2 : 0);
}
