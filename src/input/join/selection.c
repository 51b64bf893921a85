/* Choosing a source's places: all of them, a region, or the cells of points. */
#include "input/join/joined.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SEA_SEARCH_CELLS = 8 };
#define EDGE_DEGREES 1e-4 /* coordinates in single precision miss a region's edge by less */

static double latitude_of(const sw_geometry *geometry, size_t cell) {
    return sw_place_value(geometry, &geometry->latitude, cell);
}

static double longitude_of(const sw_geometry *geometry, size_t cell) {
    return sw_place_value(geometry, &geometry->longitude, cell);
}

static const char *extent_text(const sw_geometry *geometry, sw_arena *arena) {
    double south = NAN, north = NAN, west = NAN, east = NAN;
    for (size_t cell = 0; cell < geometry->rows * geometry->columns; cell++) {
        south = fmin(south, latitude_of(geometry, cell));
        north = fmax(north, latitude_of(geometry, cell));
        west = fmin(west, longitude_of(geometry, cell));
        east = fmax(east, longitude_of(geometry, cell));
    }
    return sw_arena_format(arena, "latitudes %g to %g and longitudes %g to %g", south, north, west, east);
}

static bool in_region(const sw_source_spec *spec, double latitude, double longitude) {
    const double width = spec->east - spec->west + (spec->east < spec->west ? 360 : 0);
    const double eastward = longitude - spec->west + EDGE_DEGREES;
    return latitude >= spec->south - EDGE_DEGREES && latitude <= spec->north + EDGE_DEGREES &&
           eastward - 360 * floor(eastward / 360) <= width + 2 * EDGE_DEGREES;
}

typedef struct {
    size_t *at, count;
    size_t before_seam; /* how many come from the end of the axis, where a region crosses it */
} indices;

/* The marked indices. If `cyclic`, and they run off the end of the axis and on from its start, in that order.
 */
static indices marked_indices(const bool *marked, size_t length, bool cyclic, sw_arena *arena) {
    indices list = {SW_NEW(arena, size_t, length), 0, 0};
    size_t start = length;
    while (cyclic && marked[0] && start > 0 && marked[start - 1])
        start--;
    list.before_seam = start > 0 ? length - start : 0;
    for (size_t i = 0; i < length; i++)
        if (marked[(start + i) % length])
            list.at[list.count++] = (start + i) % length;
    return list;
}

static sw_grid_axis crop_axis(const sw_grid_axis *axis, const indices *kept, sw_arena *arena) {
    sw_grid_axis cropped = {sw_arena_text(arena, axis->name), NULL,
                            axis->units ? sw_arena_text(arena, axis->units) : NULL,
                            axis->standard_name ? sw_arena_text(arena, axis->standard_name) : NULL};
    if (!axis->values)
        return cropped;
    double *values = SW_NEW(arena, double, kept->count);
    for (size_t i = 0; i < kept->count; i++)
        values[i] = axis->values[kept->at[i]];
    /* Longitudes stay monotonic across the seam: 350 becomes -10, and -170 becomes 190. */
    const double jump = kept->before_seam ? values[kept->before_seam - 1] - values[kept->before_seam] : 0;
    const bool below_zero = values[0] > 180 && jump > 180;
    for (size_t i = 0; i < kept->count && fabs(jump) > 180; i++)
        if ((i < kept->before_seam) == below_zero)
            values[i] += below_zero || jump < 0 ? -360 : 360;
    cropped.values = values;
    return cropped;
}

static sw_status select_region(sw_source *source, const sw_geometry *wind, sw_arena *arena, uint32_t **cells,
                               sw_error *error) {
    const sw_source_spec *spec = source->spec;
    bool *in_row = SW_NEW(arena, bool, wind->rows), *in_column = SW_NEW(arena, bool, wind->columns);
    for (size_t cell = 0; cell < wind->rows * wind->columns; cell++)
        if (!spec->has_region || in_region(spec, latitude_of(wind, cell), longitude_of(wind, cell)))
            in_row[cell / wind->columns] = in_column[cell % wind->columns] = true;
    source->is_grid = wind->summary.kind == SW_GRID;
    const indices rows =
        marked_indices(in_row, wind->rows, source->is_grid && !wind->longitude.column_stride, arena);
    const indices columns =
        marked_indices(in_column, wind->columns, source->is_grid && !wind->longitude.row_stride, arena);
    if (rows.count == 0)
        return SW_FAIL(error, SW_USAGE, "source %s: `region` holds none of its places, which span %s",
                       spec->name, extent_text(wind, arena));
    source->rows = rows.count;
    source->columns = columns.count;
    *cells = SW_NEW(arena, uint32_t, rows.count * columns.count);
    for (size_t place = 0; place < rows.count * columns.count; place++)
        (*cells)[place] =
            (uint32_t)(rows.at[place / columns.count] * wind->columns + columns.at[place % columns.count]);
    if (source->is_grid) {
        source->row_axis = crop_axis(&wind->row_axis, &rows, arena);
        source->column_axis = crop_axis(&wind->column_axis, &columns, arena);
        return SW_OK;
    }
    const char **names = SW_NEW(arena, const char *, columns.count);
    for (size_t i = 0; i < columns.count; i++)
        names[i] = wind->names && *wind->names[columns.at[i]]
                       ? sw_arena_text(arena, wind->names[columns.at[i]])
                       : sw_arena_format(arena, "%s-%zu", spec->name, columns.at[i] + 1);
    source->site_names = names;
    return SW_OK;
}

/* The nearest sea cell within a few cells of `nearest`, or SW_NO_CELL. */
static uint32_t nearest_sea(const sw_geometry *wind, sw_land_test *land_test, const sw_point *point,
                            uint32_t nearest) {
    if (!sw_is_land(land_test, wind, nearest))
        return nearest;
    const size_t side = 2 * SEA_SEARCH_CELLS + 1, row = nearest / wind->columns,
                 column = nearest % wind->columns;
    double least = INFINITY, reach = 0;
    uint32_t best = SW_NO_CELL;
    /* First within the grid; then across its edges, as far, in case it circles the globe. */
    for (size_t i = 0; i < 2 * side * side; i++) {
        const size_t at_row = row + i / side % side - SEA_SEARCH_CELLS,
                     at_column = column + i % side - SEA_SEARCH_CELLS;
        const bool across = i >= side * side;
        if (at_row >= wind->rows || (at_column >= wind->columns) != across)
            continue;
        const size_t cell = at_row * wind->columns + (at_column + side * wind->columns) % wind->columns;
        const double distance = sw_cell_distance(wind, cell, point->latitude, point->longitude);
        reach = across ? reach : fmax(reach, distance);
        if (distance < least && distance <= reach && !sw_is_land(land_test, wind, (uint32_t)cell)) {
            least = distance;
            best = (uint32_t)cell;
        }
    }
    return best;
}

/* A reduced grid's cells at the positions of their points. Any other grid as it is. */
static sw_geometry at_own_points(const sw_geometry *grid) {
    sw_geometry placed = *grid;
    placed.longitude = grid->point_longitude.values ? grid->point_longitude : grid->longitude;
    return placed;
}

/* A reduced grid's nearest point belongs to the nearest cell, or to one of its neighbours. */
static uint32_t nearest_point(const sw_geometry *grid, const sw_point *point) {
    const uint32_t cell = sw_nearest_cell(grid, point->latitude, point->longitude, SW_NO_CELL);
    const sw_geometry placed = at_own_points(grid);
    size_t best = cell;
    for (size_t i = 0; i < 9 && grid->point_longitude.values && cell != SW_NO_CELL; i++) {
        const size_t row = cell / grid->columns + i / 3 - 1;
        const size_t other =
            row * grid->columns + (cell % grid->columns + grid->columns + i % 3 - 1) % grid->columns;
        if (row < grid->rows && sw_cell_distance(&placed, other, point->latitude, point->longitude) <
                                    sw_cell_distance(&placed, best, point->latitude, point->longitude))
            best = other;
    }
    return (uint32_t)best;
}

static sw_status select_points(sw_source *source, const sw_geometry *grid, sw_land_test *land_test,
                               sw_arena *arena, sw_log *log, uint32_t **cells, sw_error *error) {
    const sw_source_spec *spec = source->spec;
    const sw_geometry placed = at_own_points(grid), *wind = &placed;
    const char **names = SW_NEW(arena, const char *, spec->point_count);
    double *distances = SW_NEW(arena, double, spec->point_count);
    *cells = SW_NEW(arena, uint32_t, spec->point_count);
    size_t moved = 0, inland = 0, farthest = 0, first_inland = 0;
    for (size_t i = 0; i < spec->point_count; i++) {
        const sw_point *point = &spec->points[i];
        const uint32_t nearest = nearest_point(grid, point);
        if (nearest == SW_NO_CELL)
            return SW_FAIL(
                error, SW_USAGE,
                "source %s: the point %s (latitude %g, longitude %g) is outside the grid, which spans %s",
                spec->name, point->name, point->latitude, point->longitude, extent_text(wind, arena));
        const uint32_t sea = nearest_sea(wind, land_test, point, nearest);
        (*cells)[i] = sea == SW_NO_CELL ? nearest : sea;
        names[i] = point->name;
        distances[i] = sw_cell_distance(wind, (*cells)[i], point->latitude, point->longitude);
        if (sea == SW_NO_CELL && inland++ == 0)
            first_inland = i;
        if ((*cells)[i] != nearest && (moved++ == 0 || distances[i] > distances[farthest]))
            farthest = i;
    }
    if (moved)
        sw_warn(log,
                "%s: points on land that went to the nearest sea cell: %zu; the farthest is %s, by %.1f km",
                spec->name, moved, names[farthest], distances[farthest] / 1000);
    if (inland)
        sw_warn(log, "%s: points that stay on land, with no sea within %d cells: %zu; the first is %s",
                spec->name, SEA_SEARCH_CELLS, inland, names[first_inland]);
    source->rows = 1;
    source->columns = spec->point_count;
    source->site_names = names;
    source->site_distances = distances;
    return SW_OK;
}

static sw_status check_selection(const sw_source_spec *spec, const sw_geometry *wind, sw_error *error) {
    const char *key = spec->point_count ? "points" : "region";
    if (!spec->point_count && !spec->has_region)
        return SW_OK;
    if (wind->summary.kind == SW_SITE || (spec->point_count && wind->summary.kind != SW_GRID))
        return SW_FAIL(error, SW_USAGE,
                       "source %s: `%s` is for a grid, but its wind is at %s. Leave the key out", spec->name,
                       key, wind->summary.kind == SW_SITE ? "one site" : "stations");
    if (!wind->latitude.values || !wind->longitude.values || wind->moves)
        return SW_FAIL(error, SW_USAGE, "source %s: `%s` needs fixed latitudes and longitudes, but %s",
                       spec->name, key, wind->moves ? "this grid moves with time" : "its files give none");
    return SW_OK;
}

sw_status sw_places_select(sw_source *source, const sw_geometry *wind, sw_land_test *land_test,
                           sw_arena *arena, sw_log *log, const uint32_t **cells, sw_error *error) {
    const sw_source_spec *spec = source->spec;
    SW_TRY(check_selection(spec, wind, error));
    if (wind->moves)
        sw_warn(log, "%s: its places move with time; the result puts them where they began", spec->name);
    uint32_t *chosen = NULL;
    SW_TRY(spec->point_count ? select_points(source, wind, land_test, arena, log, &chosen, error)
                             : select_region(source, wind, arena, &chosen, error));
    const size_t count = source->rows * source->columns;
    double *latitude = SW_NEW(arena, double, count), *longitude = SW_NEW(arena, double, count);
    const sw_geometry placed = spec->point_count ? at_own_points(wind) : *wind;
    for (size_t place = 0; place < count; place++) {
        latitude[place] = latitude_of(&placed, chosen[place]);
        longitude[place] = longitude_of(&placed, chosen[place]);
        const bool job_decides = wind->summary.kind == SW_SITE;
        if (isnan(latitude[place]) || (job_decides && !isnan(spec->latitude)))
            latitude[place] = spec->latitude;
        if (isnan(longitude[place]) || (job_decides && !isnan(spec->longitude)))
            longitude[place] = spec->longitude;
    }
    if (wind->summary.kind == SW_SITE)
        source->site_names = sw_arena_copy(arena, &spec->name, 1, sizeof spec->name);
    source->cell_size = wind->summary.kind == SW_GRID
                            ? sw_cell_size(wind, wind->rows / 2 * wind->columns + wind->columns / 2)
                            : NAN;
    source->latitude = latitude;
    source->longitude = longitude;
    *cells = chosen;
    return SW_OK;
}
