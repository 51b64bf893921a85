#include "present/report/coast.h"

#include "base/earth.h"
#include "input/coast/shoreline.h"

#include <math.h>
#include <stdlib.h>

/* The path is in whole quarters of a pixel, with steps of at least three. */
enum {
    QUARTERS = 4,
    SHORTEST_STEP = 3,
    SMALLEST_ISLAND = 4,
    SMALLEST_LAKE = 24,
    MOST_STEPS = 16,
    INK = 0x202428
};

typedef struct {
    double x, y, z;
} direction;

static direction direction_of(double latitude, double longitude) {
    return (direction){cos(latitude * SW_RADIANS) * cos(longitude * SW_RADIANS),
                       cos(latitude * SW_RADIANS) * sin(longitude * SW_RADIANS), sin(latitude * SW_RADIANS)};
}

static direction minus(direction a, direction b) {
    return (direction){a.x - b.x, a.y - b.y, a.z - b.z};
}

static double product(direction a, direction b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static direction cell_at(const sw_chart *chart, size_t x, size_t y) {
    return chart->separate ? direction_of(chart->latitude[y], chart->longitude[x])
                           : direction_of(chart->latitude[y * chart->across + x],
                                          chart->longitude[y * chart->across + x]);
}

/* A fractional index among values that rise, or fall, carried on beyond the ends. */
static double index_among(const double *values, size_t count, double value) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *((values[middle] <= value) == (values[0] < values[count - 1]) ? &low : &high) = middle;
    }
    return (double)low + (value - values[low]) / (values[high] - values[low]);
}

/* On any other grid, by Newton's method from the middle. NaN where that leads nowhere. */
static sw_xy search(const sw_chart *chart, direction wanted) {
    size_t x = (chart->across - 1) / 2, y = (chart->down - 1) / 2;
    for (int step = 0; step < MOST_STEPS; step++) {
        const direction corner = cell_at(chart, x, y), to = minus(wanted, corner);
        const direction right = minus(cell_at(chart, x + 1, y), corner),
                        down = minus(cell_at(chart, x, y + 1), corner);
        const double rr = product(right, right), rd = product(right, down), dd = product(down, down),
                     tr = product(to, right), td = product(to, down);
        const sw_xy at = {(double)x + (tr * dd - td * rd) / (rr * dd - rd * rd),
                          (double)y + (td * rr - tr * rd) / (rr * dd - rd * rd)};
        if (!isfinite(at.x + at.y))
            break;
        if (product(to, to) < 2 * (rr + dd))
            return at;
        const size_t next_x = (size_t)fmin(fmax(at.x, 0), (double)chart->across - 2),
                     next_y = (size_t)fmin(fmax(at.y, 0), (double)chart->down - 2);
        if (next_x == x && next_y == y)
            return product(to, to) < 0.01 ? at : (sw_xy){NAN, NAN}; /* a little beyond the edge */
        x = next_x;
        y = next_y;
    }
    return (sw_xy){NAN, NAN};
}

typedef struct {
    const sw_chart *chart;
    direction middle;
    double least_cosine; /* of the angle from the middle to anything near the map */
    sw_buffer path;
    long x, y; /* where the path has got to */
    bool drawing;
} pen;

/* In quarters of a pixel. */
static sw_xy locate(const pen *draw, double latitude, double longitude) {
    const sw_chart *chart = draw->chart;
    sw_xy at = {NAN, NAN};
    if (chart->separate) {
        at = (sw_xy){index_among(chart->longitude, chart->across, longitude),
                     index_among(chart->latitude, chart->down, latitude)};
    } else {
        const direction wanted = direction_of(latitude, longitude);
        at = product(wanted, draw->middle) >= draw->least_cosine ? search(chart, wanted) : at;
    }
    return (sw_xy){(at.x + 0.5) * chart->cell.x * QUARTERS, (at.y + 0.5) * chart->cell.y * QUARTERS};
}

/* Narrows the part of a line that lies between 0 and `length` along one axis. */
static void clip(double from, double to, double length, double part[2]) {
    if (from == to) {
        part[1] = from < 0 || from > length ? -1 : part[1];
        return;
    }
    const double at_zero = from / (from - to), at_length = (from - length) / (from - to);
    part[0] = fmax(part[0], fmin(at_zero, at_length));
    part[1] = fmin(part[1], fmax(at_zero, at_length));
}

static void draw_edge(pen *draw, sw_xy from, sw_xy to, bool is_last) {
    double part[2] = {0, isnan(from.x + to.x) ? -1 : 1};
    clip(from.x, to.x, draw->chart->size.x * QUARTERS, part);
    clip(from.y, to.y, draw->chart->size.y * QUARTERS, part);
    if (part[0] > part[1]) {
        draw->drawing = false;
        return;
    }
    for (size_t end = draw->drawing; end < 2; end++) {
        const long x = lrint(from.x + part[end] * (to.x - from.x)),
                   y = lrint(from.y + part[end] * (to.y - from.y));
        const long step = SW_MAX(labs(x - draw->x), labs(y - draw->y));
        if (end && !is_last && part[1] == 1 && step < SHORTEST_STEP)
            break;
        sw_buffer_print(&draw->path, end ? "%+ld%+ld" : "m%ld%+ld", x - draw->x, y - draw->y);
        draw->x = x;
        draw->y = y;
    }
    draw->drawing = part[1] == 1 && !is_last;
}

static void draw_line(pen *draw, const sw_shoreline *shoreline, sw_shore_line line, double turn) {
    const float *latitude = shoreline->latitude + line.first, *longitude = shoreline->longitude + line.first;
    const size_t length = draw->path.length;
    const long x = draw->x, y = draw->y;
    const sw_xy start = locate(draw, latitude[0], (double)longitude[0] + turn);
    sw_xy from = start;
    double extent = 0, area = 0; /* which is positive for a lake, with y downward */
    draw->drawing = false;
    for (size_t i = 1; i < line.count; i++) {
        const sw_xy to = locate(draw, latitude[i], (double)longitude[i] + turn);
        draw_edge(draw, from, to, i + 1 == line.count);
        extent = fmax(extent, fabs(to.x - start.x) + fabs(to.y - start.y));
        area += from.x * to.y - from.y * to.x;
        from = to;
    }
    /* The smallest islands and lakes would be specks of dirt. */
    if (extent < (area > 0 ? SMALLEST_LAKE : SMALLEST_ISLAND) && from.x == start.x && from.y == start.y &&
        draw->path.length > length) {
        draw->path.data[draw->path.length = length] = '\0';
        draw->x = x;
        draw->y = y;
    }
}

static double least_cosine(const sw_chart *chart, direction middle) {
    double least = 1;
    for (size_t x = 0; x < chart->across; x++)
        least = fmin(least, fmin(product(middle, cell_at(chart, x, 0)),
                                 product(middle, cell_at(chart, x, chart->down - 1))));
    for (size_t y = 0; y < chart->down; y++)
        least = fmin(least, fmin(product(middle, cell_at(chart, 0, y)),
                                 product(middle, cell_at(chart, chart->across - 1, y))));
    return cos(fmin(2 * acos(fmax(least, -1)), M_PI));
}

const char *sw_coast_path(const sw_chart *chart, sw_arena *arena) {
    const size_t x = (chart->across - 1) / 2, y = (chart->down - 1) / 2;
    pen draw = {.chart = chart, .middle = cell_at(chart, x, y)};
    const direction step = minus(cell_at(chart, x, y + 1), draw.middle);
    const double pixel = SW_EARTH_RADIUS / 1000 * sqrt(product(step, step)) / chart->cell.y;
    sw_arena scratch = {0};
    sw_shoreline shoreline = {0};
    sw_error ignored; /* a map is still a map without it */
    if (!(pixel > 0) || sw_shoreline_read(pixel > 5     ? "li"
                                          : pixel > 0.4 ? "ih"
                                                        : "hi",
                                          &scratch, &shoreline, &ignored))
        shoreline.line_count = 0;
    draw.least_cosine = chart->separate ? -1 : least_cosine(chart, draw.middle);
    const double span = chart->separate ? chart->longitude[chart->across - 1] - chart->longitude[0] : 0,
                 middle = chart->longitude[0] + span / 2;
    for (const sw_shore_line *line = shoreline.lines; line && line < shoreline.lines + shoreline.line_count;
         line++) {
        /* A line lies within a bin of 10 degrees at most, so on a global map it may show at both edges. */
        const double own = shoreline.longitude[line->first], east = remainder(own - middle, 360);
        if (!chart->separate || fabs(east) <= span + 10)
            draw_line(&draw, &shoreline, *line, 360 * rint((middle + east - own) / 360));
        if (span > 330 && fabs(east) > 170)
            draw_line(&draw, &shoreline, *line,
                      360 * rint((middle + east - own) / 360) - copysign(360, east));
    }
    sw_arena_free(&scratch);
    return sw_buffer_finish(&draw.path, arena);
}

void sw_draw_coast(sw_figure *figure, sw_frame frame, const char *path) {
    if (*path)
        sw_buffer_print(&figure->body,
                        "<path class=\"coast\" fill=\"none\" stroke=\"#%06x\" stroke-width=\"2.4\" "
                        "stroke-linejoin=\"round\" transform=\"translate(%.1f %.1f) scale(%g)\" d=\"%s\">"
                        "<title>Shoreline: GSHHG, by Wessel and Smith</title></path>\n",
                        (unsigned)INK, frame.left, frame.top, 1.0 / QUARTERS, path);
}
