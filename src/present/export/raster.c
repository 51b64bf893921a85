#include "present/export/raster.h"

#include "base/earth.h"
#include "base/order.h"

#include <math.h>
#include <stdlib.h>

/* Coordinates are often stored as float32, so a regular axis may be this share of a step out. */
#define EVEN_WITHIN 0.01
/* Each cell of an irregular grid claims pixels up to this many spacings away, which reaches its corners. */
#define REACH 0.75
#define MOST_RESAMPLED_PIXELS 5e7

/* The step from one column's coordinate to another's; for longitudes, the short way round. */
static double eastward(const sw_cell_centres *grid, double from, double to) {
    return grid->in_degrees ? remainder(to - from, 360) : to - from;
}

static double column_step(const sw_cell_centres *grid) {
    double sum = 0;
    for (size_t column = 1; column < grid->columns; column++)
        sum += eastward(grid, grid->east[column - 1], grid->east[column]);
    return grid->columns > 1 ? sum / (double)(grid->columns - 1) : 0;
}

static bool is_regular(const sw_cell_centres *grid, double north_step, double east_step) {
    for (size_t row = 0, cell = 0; row < grid->rows; row++)
        for (size_t column = 0; column < grid->columns; column++, cell++)
            if (!(fabs(grid->north[cell] - grid->north[0] - (double)row * north_step) <=
                      EVEN_WITHIN * fabs(north_step) &&
                  fabs(eastward(grid, grid->east[0] + (double)column * east_step, grid->east[cell])) <=
                      EVEN_WITHIN * fabs(east_step)))
                return false;
    return true;
}

static double from_date_line(double longitude) {
    return longitude - 360 * floor((longitude + 180) / 360);
}

static bool lay_regular(const sw_cell_centres *grid, sw_arena *arena, sw_raster *raster) {
    const size_t rows = grid->rows, columns = grid->columns;
    const double last_row = grid->north[(rows - 1) * columns];
    double north_step = rows > 1 ? (last_row - grid->north[0]) / (double)(rows - 1) : 0,
           east_step = column_step(grid);
    /* A lone row or column has square cells, and a lone cell is one unit across. */
    if (rows == 1)
        north_step = columns > 1 ? east_step : 1;
    if (columns == 1)
        east_step = north_step;
    if (north_step * east_step == 0 || !is_regular(grid, north_step, east_step))
        return false;
    const double step = fabs(east_step);
    double west = grid->east[east_step > 0 ? 0 : columns - 1];
    size_t turn = 0;
    if (grid->in_degrees) {
        west = from_date_line(west);
        if (fabs((double)columns * step - 360) < EVEN_WITHIN * step) {
            const double before = floor((west + 180) / step + EVEN_WITHIN);
            turn = columns - SW_MIN((size_t)before, columns);
            west -= before * step;
        }
    }
    *raster = (sw_raster){.width = columns,
                          .height = rows,
                          .west = west - step / 2,
                          .north = fmax(grid->north[0], last_row) + fabs(north_step) / 2,
                          .pixel_width = step,
                          .pixel_height = fabs(north_step),
                          .cells = SW_NEW(arena, uint32_t, rows * columns)};
    for (size_t y = 0; y < rows; y++) {
        for (size_t x = 0; x < columns; x++) {
            const size_t across = (x + turn) % columns;
            raster->cells[y * columns + x] = (uint32_t)((north_step < 0 ? y : rows - 1 - y) * columns +
                                                        (east_step > 0 ? across : columns - 1 - across));
        }
    }
    return true;
}

/* What a unit eastward is worth in units northward. */
static double squeeze(const sw_cell_centres *grid, double north) {
    return grid->in_degrees ? fmax(cos(north * SW_RADIANS), 1e-6) : 1;
}

static double distance(const sw_cell_centres *grid, size_t cell, double north, double east) {
    return hypot(north - grid->north[cell], eastward(grid, grid->east[cell], east) * squeeze(grid, north));
}

/* The usual distance to the farther of a cell's two next neighbours; 0 if there is none. */
static double usual_spacing(const sw_cell_centres *grid) {
    const size_t cells = grid->rows * grid->columns;
    double *gaps = sw_allocate(cells, sizeof *gaps);
    size_t count = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        const size_t beside = (cell + 1) % grid->columns ? cell + 1 : cell,
                     below = cell + grid->columns < cells ? cell + grid->columns : cell;
        gaps[count] = fmax(distance(grid, cell, grid->north[beside], grid->east[beside]),
                           distance(grid, cell, grid->north[below], grid->east[below]));
        count += gaps[count] > 0;
    }
    qsort(gaps, count, sizeof *gaps, sw_rising_doubles);
    const double spacing = count ? gaps[count / 2] : 0;
    free(gaps);
    return spacing;
}

typedef struct {
    double south, north, west, east;
} bounds;

/* With longitudes counted eastward from `origin`. */
static bounds bounds_from(const sw_cell_centres *grid, double origin) {
    bounds box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (size_t cell = 0; cell < grid->rows * grid->columns; cell++) {
        const double east = origin + 180 + eastward(grid, origin + 180, grid->east[cell]);
        box = (bounds){fmin(box.south, grid->north[cell]), fmax(box.north, grid->north[cell]),
                       fmin(box.west, east), fmax(box.east, east)};
    }
    return box;
}

static bounds narrowest_bounds(const sw_cell_centres *grid) {
    const bounds usual = bounds_from(grid, -180), across_date_line = bounds_from(grid, 0);
    const double width = across_date_line.east - across_date_line.west;
    return width < 350 && width < usual.east - usual.west - 1 ? across_date_line : usual;
}

static void claim_pixels(const sw_cell_centres *grid, size_t cell, double reach, sw_raster *raster,
                         float *distances) {
    const double middle = raster->west + (double)raster->width * raster->pixel_width / 2;
    const double x = (middle + eastward(grid, middle, grid->east[cell]) - raster->west) / raster->pixel_width,
                 y = (raster->north - grid->north[cell]) / raster->pixel_height;
    if (!isfinite(x + y))
        return;
    const double across = reach / squeeze(grid, grid->north[cell]) / raster->pixel_width,
                 down = reach / raster->pixel_height;
    const size_t end_row = (size_t)fmin(y + down + 1, (double)raster->height),
                 end_column = (size_t)fmin(x + across + 1, (double)raster->width);
    for (size_t row = (size_t)fmax(y - down, 0); row < end_row; row++) {
        for (size_t column = (size_t)fmax(x - across, 0); column < end_column; column++) {
            const size_t pixel = row * raster->width + column;
            const double away =
                distance(grid, cell, raster->north - ((double)row + 0.5) * raster->pixel_height,
                         raster->west + ((double)column + 0.5) * raster->pixel_width);
            if (away <= reach && (raster->cells[pixel] == SW_NO_CELL || away < distances[pixel])) {
                raster->cells[pixel] = (uint32_t)cell;
                distances[pixel] = (float)away;
            }
        }
    }
}

/* With two pixels to a spacing, so that every cell shows. */
static bool lay_nearest(const sw_cell_centres *grid, sw_arena *arena, sw_raster *raster) {
    const double spacing = usual_spacing(grid);
    const bounds box = narrowest_bounds(grid);
    if (!(spacing > 0 && isfinite(box.north - box.south + box.east - box.west)))
        return false;
    const double stretch = 1 / squeeze(grid, fmax(box.south, fmin(box.north, 0)));
    const double tall = box.north - box.south + spacing, wide = box.east - box.west + spacing * stretch;
    const double pixel = fmax(fmax(spacing / 2, sqrt(tall * wide / stretch / MOST_RESAMPLED_PIXELS)),
                              (tall + wide) / MOST_RESAMPLED_PIXELS);
    *raster = (sw_raster){.width = (size_t)ceil(wide / (pixel * stretch)),
                          .height = (size_t)ceil(tall / pixel),
                          .west = box.west - spacing * stretch / 2,
                          .north = box.north + spacing / 2,
                          .pixel_width = pixel * stretch,
                          .pixel_height = pixel,
                          .resampled = true};
    const size_t pixels = raster->width * raster->height;
    raster->cells = SW_NEW(arena, uint32_t, pixels);
    for (size_t i = 0; i < pixels; i++)
        raster->cells[i] = SW_NO_CELL;
    float *distances = sw_allocate(pixels, sizeof *distances);
    for (size_t cell = 0; cell < grid->rows * grid->columns; cell++)
        claim_pixels(grid, cell, REACH * fmax(spacing, pixel), raster, distances);
    free(distances);
    return true;
}

bool sw_raster_make(sw_cell_centres centres, sw_arena *arena, sw_raster *raster) {
    return lay_regular(&centres, arena, raster) || lay_nearest(&centres, arena, raster);
}
