#include "input/format/grib/grid.h"

#include "base/earth.h"
#include "base/words.h"

#include <math.h>
#include <string.h>

enum {
    KEPT_GRIDS = 4,
    MOST_PARALLELS = 8000,
    MOST_CELLS = 100000000,
    WEST_TO_EAST_SOUTH_TO_NORTH = 64,
    ALTERNATE_ROWS = 16
};

typedef struct {
    uint64_t hash;
    sw_arena arena;
    sw_grib_grid grid;
} known_grid;

typedef struct {
    known_grid *known;
    sw_arena scratch;
    double *latitude, *longitude; /* of each point, row by row along x */
} survey;

/* Sums of a step such as 0.1 miss the round number. */
static double tidy(double degrees) {
    return rint(degrees * 1e8) / 1e8;
}

static bool find_positions(sw_grib_handle *handle, survey *work) {
    const size_t points = work->known->grid.cells.points;
    work->latitude = SW_NEW(&work->scratch, double, points);
    work->longitude = SW_NEW(&work->scratch, double, points);
    return sw_grib_positions(handle, points, work->latitude, work->longitude,
                             SW_NEW(&work->scratch, double, points));
}

/* The rows that have points. Longitudes are brought next to the first row's, since they may wrap. */
static void list_reduced_rows(survey *work, sw_grib_row **rows, double **latitudes) {
    sw_grib_cells *cells = &work->known->grid.cells;
    sw_arena *arena = &work->known->arena;
    const double *longitude = work->longitude;
    for (size_t first = 0, end = 0; first < cells->points; first = end) {
        while (end < cells->points && work->latitude[end] == work->latitude[first])
            end++;
        const double span = fmod(longitude[end - 1] - longitude[first] + 720, 360);
        *rows = sw_arena_grow(arena, *rows, cells->rows, sizeof **rows);
        *latitudes = sw_arena_grow(arena, *latitudes, cells->rows, sizeof **latitudes);
        (*latitudes)[cells->rows] = work->latitude[first];
        (*rows)[cells->rows++] =
            (sw_grib_row){first, end - first, longitude[0] + remainder(longitude[first] - longitude[0], 360),
                          span > 0 ? span / (double)(end - first - 1) : 360};
    }
}

/* The columns are those of the finest row, as far as any row reaches. */
static void lay_out_reduced(survey *work) {
    sw_grib_grid *grid = &work->known->grid;
    sw_grib_cells *cells = &grid->cells;
    sw_grib_row *rows = NULL;
    double *latitudes = NULL, west = INFINITY, east = -INFINITY, origin = 0;
    list_reduced_rows(work, &rows, &latitudes);
    cells->spacing = INFINITY;
    for (size_t i = 0; rows && i < cells->rows; i++) {
        origin = rows[i].spacing < cells->spacing ? rows[i].west : origin;
        cells->spacing = fmin(cells->spacing, rows[i].spacing);
        west = fmin(west, rows[i].west);
        east = fmax(east, rows[i].west + rows[i].spacing * (double)(rows[i].count - 1));
    }
    cells->west = origin - cells->spacing * rint((origin - west) / cells->spacing);
    const double columns = fmin(rint((east - cells->west) / cells->spacing) + 1, rint(360 / cells->spacing));
    if (!(columns >= 1 && columns * (double)cells->rows <= MOST_CELLS)) {
        grid->problem = "its reduced grid's rows do not fit a regular one within the limit on cells";
        return;
    }
    cells->columns = (size_t)columns;
    cells->reduced = rows;
    double *longitudes = SW_NEW(&work->known->arena, double, cells->columns);
    for (size_t i = 0; i < cells->columns; i++)
        longitudes[i] = tidy(cells->west + cells->spacing * (double)i);
    grid->x = longitudes;
    grid->y = latitudes;
}

size_t sw_grib_nearest_point(const sw_grib_cells *cells, const sw_grib_row *row, size_t column) {
    const double steps = (cells->west + cells->spacing * (double)column - row->west) / row->spacing;
    const size_t nearest = steps > 0 ? (size_t)(steps + 0.5) : 0;
    if (nearest < row->count)
        return nearest;
    return row->spacing * ((double)row->count + 0.5) > 360 ? 0 : row->count - 1; /* it circles the globe */
}

static const double *take_axis(sw_arena *arena, const double *values, size_t count, size_t stride) {
    double *axis = SW_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        axis[i] = tidy(values[i * stride]);
    return axis;
}

static const double *even_axis(sw_arena *arena, double first, double last, size_t count) {
    double *axis = SW_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        axis[i] = tidy(first + (last - first) * (double)i / (double)SW_MAX(count - 1, 1));
    return axis;
}

static void find_rotated_axes(sw_grib_handle *handle, known_grid *known, size_t along_x, size_t along_y) {
    double first = sw_grib_key(handle, "longitudeOfFirstGridPointInDegrees"),
           last = sw_grib_key(handle, "longitudeOfLastGridPointInDegrees");
    if (sw_grib_key(handle, "iScansNegatively") == 1)
        last -= last > first ? 360 : 0;
    else
        first -= first > last ? 360 : 0;
    known->grid.x = even_axis(&known->arena, first, last, along_x);
    known->grid.y = even_axis(&known->arena, sw_grib_key(handle, "latitudeOfFirstGridPointInDegrees"),
                              sw_grib_key(handle, "latitudeOfLastGridPointInDegrees"), along_y);
}

/* Snyder (1987), eq. 15-3, on the sphere. */
static double lambert_cone(sw_grib_handle *handle) {
    const double first = sw_grib_key(handle, "Latin1InDegrees") * SW_RADIANS,
                 second = sw_grib_key(handle, "Latin2InDegrees") * SW_RADIANS;
    if (fabs(first - second) < 1e-9)
        return sin(first);
    return log(cos(first) / cos(second)) / log(tan(M_PI_4 + second / 2) / tan(M_PI_4 + first / 2));
}

static const double *in_stored_order(known_grid *known, const double *values) {
    const sw_grib_cells *cells = &known->grid.cells;
    double *stored = SW_NEW(&known->arena, double, cells->points);
    for (size_t i = 0; i < cells->points; i++)
        stored[i] = values[known->grid.x_is_rows ? i % cells->columns * cells->rows + i / cells->columns : i];
    return stored;
}

static bool lay_out_rectangle(sw_grib_handle *handle, const char *type, survey *work) {
    known_grid *known = work->known;
    sw_grib_grid *grid = &known->grid;
    const double ni = sw_grib_key(handle, "Ni"), nj = sw_grib_key(handle, "Nj");
    if (!(ni >= 1 && nj >= 1 && ni * nj == (double)grid->cells.points))
        return false;
    const size_t along_x = (size_t)ni, along_y = (size_t)nj;
    grid->x_is_rows = sw_grib_key(handle, "jPointsAreConsecutive") == 1;
    grid->cells.alternates = sw_grib_key(handle, "alternativeRowScanning") == 1;
    grid->cells.rows = grid->x_is_rows ? along_x : along_y;
    grid->cells.columns = grid->x_is_rows ? along_y : along_x;
    /* Not every version of ecCodes follows these two for every grid, so they are undone here. */
    if ((grid->x_is_rows && !sw_grib_key_set(handle, "jPointsAreConsecutive", 0)) ||
        (grid->cells.alternates && !sw_grib_key_set(handle, "alternativeRowScanning", 0)) ||
        !find_positions(handle, work))
        return false;
    if (grid->axes == SW_GRIB_GEOGRAPHIC) {
        grid->x = take_axis(&known->arena, work->longitude, along_x, 1);
        grid->y = take_axis(&known->arena, work->latitude, along_y, along_x);
        return true;
    }
    grid->latitude = in_stored_order(known, work->latitude);
    grid->longitude = in_stored_order(known, work->longitude);
    if (grid->axes == SW_GRIB_ROTATED)
        find_rotated_axes(handle, known, along_x, along_y);
    if (strcmp(type, "lambert") == 0) {
        grid->cone = lambert_cone(handle);
        grid->meridian = sw_grib_key(handle, "LoVInDegrees");
    }
    return true;
}

static const char *find_problem(sw_grib_handle *handle, const char *type, known_grid *known) {
    static const char *const remedy = "Interpolate it to a regular grid, as with `cdo remapbil`";
    const double mode = sw_grib_key(handle, "scanningMode");
    const bool reduced = sw_among(type, "reduced_gg reduced_ll");
    if (!reduced && !sw_among(type, "regular_ll regular_gg rotated_ll lambert polar_stereographic mercator"))
        return sw_arena_format(&known->arena, "its grid is of the type %s, which is not read. %s", type,
                               remedy);
    if (known->grid.cells.points == 0 || known->grid.cells.points > MOST_CELLS)
        return sw_arena_format(&known->arena, "its grid has %zu points, and the limits are 1 and %d",
                               known->grid.cells.points, MOST_CELLS);
    /* ecCodes counts a projection's points from the south-west, wherever the first of them is. */
    const unsigned order = mode >= 0 && mode < 256 ? (unsigned)mode : 0;
    const bool placed = known->grid.axes == SW_GRIB_PROJECTED
                            ? (order & ~(unsigned)ALTERNATE_ROWS) == WEST_TO_EAST_SOUTH_TO_NORTH
                            : !(order & (reduced ? ~(unsigned)WEST_TO_EAST_SOUTH_TO_NORTH : 15U));
    if (!placed)
        return sw_arena_format(&known->arena, "its %s grid has the scanning mode %u, which is not read. %s",
                               type, order, remedy);
    if (known->grid.axes == SW_GRIB_ROTATED && fabs(sw_grib_key(handle, "angleOfRotationInDegrees")) > 0)
        return sw_arena_format(&known->arena, "its grid is turned about its own pole, which is not read. %s",
                               remedy);
    return NULL;
}

/* ecCodes takes these on trust, and looks for a Gaussian grid's first row beyond the end of its table. The
 * outermost row is the first zero of the Bessel function J0, scaled, from the pole. */
static bool is_sound(sw_grib_handle *handle, const char *type) {
    const bool gaussian = sw_among(type, "regular_gg reduced_gg");
    const double rows = gaussian ? 2 * sw_grib_key(handle, "N") : NAN;
    const double outermost =
        gaussian ? 90 - 2.404825558 / SW_RADIANS / sqrt(rows * rows + rows + 1.0 / 3) : 90;
    return !(fabs(sw_grib_key(handle, "latitudeOfFirstGridPointInDegrees")) > outermost + 0.001 ||
             fabs(sw_grib_key(handle, "latitudeOfLastGridPointInDegrees")) > outermost + 0.001 ||
             rows > 2 * MOST_PARALLELS || sw_grib_key(handle, "Nj") > rows);
}

static bool describe(sw_grib_handle *handle, void *answer) {
    survey *work = answer;
    sw_grib_grid *grid = &work->known->grid;
    char type[SW_GRIB_TEXT];
    sw_grib_key_text(handle, "gridType", type);
    grid->axes = strncmp(type, "re", 2) == 0       ? SW_GRIB_GEOGRAPHIC
                 : strcmp(type, "rotated_ll") == 0 ? SW_GRIB_ROTATED
                                                   : SW_GRIB_PROJECTED;
    grid->problem = find_problem(handle, type, work->known);
    if (grid->problem)
        return true;
    if (!is_sound(handle, type))
        return false;
    if (!sw_among(type, "reduced_gg reduced_ll"))
        return lay_out_rectangle(handle, type, work);
    if (!find_positions(handle, work))
        return false;
    lay_out_reduced(work);
    return true;
}

sw_status sw_grib_grid_of(sw_grib_input *input, const sw_grib_field *field, const sw_grib_grid **grid,
                          sw_error *error) {
    /* Placing a large grid's points costs more than reading a field, and all an archive's files share one. */
    static known_grid kept[KEPT_GRIDS];
    static size_t made;
    const sw_grib_kind *kind;
    sw_grib_time time;
    SW_TRY(sw_grib_kind_of(input, field, &kind, &time, error));
    for (size_t i = 0; i < SW_MIN(made, KEPT_GRIDS); i++) {
        *grid = &kept[i].grid;
        if (kept[i].hash == kind->grid && kept[i].grid.cells.points == kind->points)
            return SW_OK;
    }
    known_grid added = {.hash = kind->grid, .grid = {.cells.points = kind->points, .cone = NAN}};
    survey work = {.known = &added};
    const sw_status status = sw_grib_ask(input, field, SW_GRIB_HEADINGS, describe, &work, error);
    sw_arena_free(&work.scratch);
    if (status != SW_OK) {
        sw_arena_free(&added.arena);
        return status;
    }
    known_grid *slot = &kept[made++ % KEPT_GRIDS];
    sw_arena_free(&slot->arena);
    *slot = added;
    *grid = &slot->grid;
    return SW_OK;
}
