/* Each pixel's centre must lie in the cell that it shows. */
#include "present/export/tiff.h"
#include "support/harness.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t rows, columns;
    double north, north_step, east, east_step, skew;
} grid;

static sw_cell_centres centres_of(grid shape) {
    const size_t cells = shape.rows * shape.columns;
    double *north = SW_NEW(test_arena(), double, cells), *east = SW_NEW(test_arena(), double, cells);
    for (size_t row = 0, cell = 0; row < shape.rows; row++) {
        for (size_t column = 0; column < shape.columns; column++, cell++) {
            north[cell] = shape.north + shape.north_step * (double)row + shape.skew * (double)column;
            east[cell] = fmod(720 + shape.east + shape.east_step * (double)column, 360);
        }
    }
    return (sw_cell_centres){shape.rows, shape.columns, north, east, true};
}

static double away(const sw_raster *raster, size_t pixel, sw_cell_centres centres, size_t cell) {
    const size_t row = pixel / raster->width, column = pixel % raster->width;
    const double north = raster->north - ((double)row + 0.5) * raster->pixel_height,
                 east = raster->west + ((double)column + 0.5) * raster->pixel_width;
    return hypot(north - centres.north[cell],
                 remainder(east - centres.east[cell], 360) * cos(north * M_PI / 180));
}

static void regular_grids_keep_their_cells_whichever_way_they_run(void) {
    static const grid grids[] = {
        {3, 4, 56, -0.25, 2, 0.25, 0}, {3, 4, 50, 0.5, 9, -1, 0},   {2, 5, 10, -1, -2, 1, 0},
        {2, 5, 10, -1, 178, 1, 0},     {5, 12, 60, -30, 0, 30, 0},  {4, 12, -45, 30, 15, 30, 0},
        {2, 12, 0, 30, -180, 30, 0},   {1, 3, 54, 0, 300, 0.25, 0}, {3, 1, 54, 1, 7, 0, 0}};
    static const double wests[] = {1.875, 5.5, -2.5, 177.5, -195, -180, -195, -60.125, 6.5};
    for (size_t g = 0; g < SW_LENGTH(grids); g++) {
        const sw_cell_centres centres = centres_of(grids[g]);
        sw_raster raster;
        REQUIRE(sw_raster_make(centres, test_arena(), &raster));
        REQUIRE(!raster.resampled && raster.width == grids[g].columns && raster.height == grids[g].rows);
        CHECK_NEAR(raster.west, wests[g], 1e-9);
        for (size_t pixel = 0; pixel < raster.width * raster.height; pixel++)
            CHECK_NEAR(away(&raster, pixel, centres, raster.cells[pixel]), 0, 1e-9);
    }
}

static void a_skewed_grid_gives_each_pixel_its_nearest_cell(void) {
    static const double easts[] = {3, -1, 179};
    for (size_t g = 0; g < SW_LENGTH(easts); g++) {
        const sw_cell_centres centres = centres_of((grid){6, 7, 54, 0.2, easts[g], 0.35, 0.05});
        sw_raster raster;
        REQUIRE(sw_raster_make(centres, test_arena(), &raster) && raster.resampled && raster.width < 30);
        bool shown[6 * 7] = {false};
        for (size_t pixel = 0; pixel < raster.width * raster.height; pixel++) {
            size_t nearest = 0;
            for (size_t cell = 1; cell < SW_LENGTH(shown); cell++)
                if (away(&raster, pixel, centres, cell) < away(&raster, pixel, centres, nearest))
                    nearest = cell;
            const double least = away(&raster, pixel, centres, nearest);
            if (raster.cells[pixel] == SW_NO_CELL) {
                CHECK(least > 0.1);
                continue;
            }
            CHECK_NEAR(away(&raster, pixel, centres, raster.cells[pixel]), least, 1e-6);
            shown[raster.cells[pixel]] = true;
        }
        CHECK(!memchr(shown, 0, sizeof shown));
    }
}

static void cells_without_positions_and_files_past_4_gib_are_refused(void) {
    const double unknown[] = {NAN, NAN, NAN, NAN};
    sw_raster raster;
    CHECK(!sw_raster_make((sw_cell_centres){2, 2, unknown, unknown, true}, test_arena(), &raster));
    raster = (sw_raster){.width = 1024, .height = 1024};
    sw_buffer header = {0};
    CHECK(sw_tiff_header(&(sw_tiff){&raster, true, 1023, "", ""}, &header));
    CHECK(!sw_tiff_header(&(sw_tiff){&raster, true, 1024, "", ""}, &header));
    sw_buffer_free(&header);
}

TEST_MAIN(TEST(regular_grids_keep_their_cells_whichever_way_they_run),
          TEST(a_skewed_grid_gives_each_pixel_its_nearest_cell),
          TEST(cells_without_positions_and_files_past_4_gib_are_refused))
