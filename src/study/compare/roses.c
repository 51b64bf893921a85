#include "study/compare/roses.h"

#include "present/report/plot.h"
#include "result/study_file.h"

enum {
    SECTORS = 72,
    WIDTH = 360 / SECTORS,
    JOINED = 6 /* in a row of the table */,
    DAY = 1,
    NIGHT = 2,
    RADIUS = 132
};

void sw_roses_write(sw_nc *nc, const sw_masts *masts) {
    const sw_site_series *mast = masts->vane;
    double counts[SW_PERIODS * SECTORS] = {0}, centres[SECTORS];
    for (size_t i = 0; i < mast->count; i++) {
        if (!(mast->direction[i] >= 0))
            continue;
        const size_t sector = (size_t)(mast->direction[i] / WIDTH + 0.5) % SECTORS;
        counts[sector]++;
        counts[(size_t)(sw_is_night(mast->times[i], masts->longitude) ? NIGHT : DAY) * SECTORS + sector]++;
    }
    for (size_t sector = 0; sector < SECTORS; sector++)
        centres[sector] = (double)sector * WIDTH;
    sw_study_shape shape = {2, {-1, -1}, "day_night_name"};
    sw_nc_keep(nc, nc_inq_dimid(nc->id, "day_night", &shape.dimensions[0]));
    shape.dimensions[1] = sw_study_axis(
        nc, &(sw_study_variable){"direction", "direction the wind comes from", "degree", NC_DOUBLE}, centres,
        SECTORS);
    sw_study_put(nc, &(sw_study_variable){"rose_count", "records in each 5 degree sector", "1", NC_INT},
                 &shape, counts, SW_LENGTH(counts));
    sw_nc_text(nc, NC_GLOBAL, "vane_name", mast->name);
}

/* In per cent of each period's records, as [period][sector]. False if there are none by day or by night. */
static bool read_shares(sw_dataset *file, double shares[SW_PERIODS][SECTORS]) {
    const sw_values counts = sw_dataset_values(file, "rose_count");
    bool whole = counts.count == (size_t)SW_PERIODS * SECTORS;
    for (size_t period = 0; whole && period < SW_PERIODS; period++) {
        double total = 0;
        for (size_t sector = 0; sector < SECTORS; sector++)
            total += shares[period][sector] = fmax(0, counts.at[period * SECTORS + sector]);
        for (size_t sector = 0; sector < SECTORS; sector++)
            shares[period][sector] *= 100 / total;
        whole = total > 0;
    }
    return whole;
}

sw_table sw_roses_table(sw_dataset *file) {
    sw_table table = {.arena = &file->arena,
                      .name = "roses",
                      .title = sw_arena_format(&file->arena, "Directions at %s by day and by night",
                                               sw_study_text(file, "vane_name")),
                      .note = "A sea breeze would set the two apart. The file has 5 degree sectors."};
    double shares[SW_PERIODS][SECTORS];
    const bool known = read_shares(file, shares);
    for (size_t first = 0; known && first < SECTORS; first += JOINED) {
        double day = 0, night = 0;
        for (size_t sector = first; sector < first + JOINED; sector++) {
            day += shares[DAY][sector];
            night += shares[NIGHT][sector];
        }
        sw_table_add_row(&table);
        sw_table_text(
            &table, (sw_column){"directions", "Sectors centred on", "degrees", 0, 0},
            sw_arena_format(&file->arena, "%zu to %zu", first * WIDTH, (first + JOINED - 1) * WIDTH));
        sw_table_number(&table, (sw_column){"day", "Day", "%", 1, 0}, day);
        sw_table_number(&table, (sw_column){"night", "Night", "%", 1, 0}, night);
    }
    return table;
}

static sw_xy at_bearing(double radius, double degrees) {
    return (sw_xy){SW_HALF_WIDTH / 2.0 + radius * sin(degrees * M_PI / 180),
                   198 - radius * cos(degrees * M_PI / 180)};
}

void sw_draw_roses(sw_page *page) {
    static const char *const points[] = {"N", "E", "S", "W"};
    double shares[SW_PERIODS][SECTORS];
    if (!read_shares(page->file, shares))
        return;
    sw_axis range = {.high = 1};
    for (size_t sector = 0; sector < SECTORS; sector++)
        sw_axis_hold(&range, fmax(shares[DAY][sector], shares[NIGHT][sector]));
    const double step = sw_axis_round(&range, 4), pixels = RADIUS / range.high;
    const int rings = (int)lround(range.high / step);
    sw_figure figure = sw_figure_begin(page, SW_HALF_WIDTH, SW_FIGURE_HEIGHT + 30);
    for (int ring = rings; ring > 0; ring--)
        sw_draw_point(&figure, at_bearing(0, 0), SW_RING, SW_FAINT, pixels * ring * step, NULL);
    for (int i = 0; i < 4; i++) {
        sw_draw_rule(&figure, at_bearing(0, 0), at_bearing(RADIUS, 90 * i), SW_FAINT, 1);
        sw_draw_text(&figure, at_bearing(RADIUS + 14, 90 * i), SW_MIDDLE, SW_INK, points[i]);
    }
    for (size_t period = DAY; period <= NIGHT; period++) {
        const sw_colour colour = period == DAY ? SW_VERMILION : SW_BLUE;
        sw_xy outline[SECTORS + 1];
        for (size_t i = 0; i <= SECTORS; i++)
            outline[i] = at_bearing(pixels * shares[period][i % SECTORS], (double)i * WIDTH);
        sw_draw_path(&figure, outline, SW_LENGTH(outline), SW_LINE, colour);
        sw_figure_key(&figure, SW_LINE, colour, period == DAY ? "day" : "night");
    }
    for (int ring = rings; ring > 1; ring -= 2)
        sw_draw_text(&figure, at_bearing(pixels * ring * step, 30), SW_MIDDLE, SW_MUTED,
                     SW_SAY(page, "%g%%", ring * step));
    sw_figure_end(&figure, "roses", "Wind directions by day and by night",
                  SW_SAY(page, "At %s, in 5 degree sectors", sw_study_text(page->file, "vane_name")),
                  "After Pryor and Barthelmie (1998), Fig. 5. Day is 07 to 19 local mean solar time.");
}
