/* Maps of a grid, and of many sites. */
#include "base/order.h"
#include "base/words.h"
#include "present/report/coast.h"
#include "present/report/subject.h"

#include <stdlib.h>
#include <string.h>

/* A larger grid is averaged over square blocks, as a screen could not show its cells. */
enum {
    MOST_PIXELS = 420,
    NO_RECORDS = 0xb0aba0,
    NO_VALUE = 0xf4c7e0,
    PARTLY_LAND = 0xc2410c,
    MOST_SITES_NAMED = 40
};

/* How the grid lies on the page: north up and east to the right. */
typedef struct {
    bool transposed, flip_x, flip_y;
    size_t across, down; /* cells */
    size_t block, width, height;
    sw_axis x, y;
    double aspect;         /* width over height */
    const double *records; /* of each place */
    sw_xy size;            /* on the page */
    const char *coast;
} sheet;

static size_t place_at(const sw_result *result, const sheet *map, size_t x, size_t y) {
    x = map->flip_x ? map->across - 1 - x : x;
    y = map->flip_y ? map->down - 1 - y : y;
    return map->transposed ? x * result->columns + y : y * result->columns + x;
}

static double north_step(const sw_result *result, size_t from, size_t to) {
    return sw_result_latitude(result, to) - sw_result_latitude(result, from);
}

static double east_step(const sw_result *result, size_t from, size_t to) {
    return remainder(sw_result_longitude(result, to) - sw_result_longitude(result, from), 360);
}

/* Degrees on the axes, where latitude and longitude are the grid's own and evenly spaced. */
static void measure_in_degrees(const sw_result *result, sheet *map) {
    const size_t corner = place_at(result, map, 0, 0);
    double east = 0, south = 0;
    for (size_t x = 1; x < map->across; x++)
        east += east_step(result, place_at(result, map, x - 1, 0), place_at(result, map, x, 0));
    for (size_t y = 1; y < map->down; y++)
        south -= north_step(result, place_at(result, map, 0, y - 1), place_at(result, map, 0, y));
    const double dx = map->across > 1 ? east / (double)(map->across - 1) : south / (double)(map->down - 1);
    const double dy = map->down > 1 ? south / (double)(map->down - 1) : dx;
    const double first = map->down > 1 ? -north_step(result, corner, place_at(result, map, 0, 1)) : dy;
    if (!(dx > 0 && dy > 0 && fabs(first - dy) < 0.05 * dy))
        return;
    double west = sw_result_longitude(result, corner);
    west -= west + east > 360 || west >= 180 ? 360 : 0;
    const double north = sw_result_latitude(result, corner);
    map->x = (sw_axis){"Longitude (degrees east)", west - dx / 2, west + east + dx / 2, NULL, 0, true};
    map->y = (sw_axis){"Latitude (degrees north)", north - south - dy / 2, north + dy / 2, NULL, 0, true};
    map->aspect = (east + dx) * cos((north - south / 2) * M_PI / 180) / (south + dy);
}

static sheet sheet_of(const sw_result *result) {
    const size_t next_row = result->rows > 1 ? result->columns : 0, next_column = result->columns > 1;
    sheet map = {.transposed =
                     fabs(north_step(result, 0, next_column)) > fabs(north_step(result, 0, next_row)) &&
                     fabs(east_step(result, 0, next_row)) >= fabs(east_step(result, 0, next_column))};
    map.across = map.transposed ? result->rows : result->columns;
    map.down = map.transposed ? result->columns : result->rows;
    map.flip_x = east_step(result, 0, map.transposed ? next_row : next_column) < 0;
    map.flip_y = !(north_step(result, 0, map.transposed ? next_column : next_row) < 0);
    map.block = (SW_MAX(map.across, map.down) + MOST_PIXELS - 1) / MOST_PIXELS;
    map.width = (map.across + map.block - 1) / map.block;
    map.height = (map.down + map.block - 1) / map.block;
    map.x = (sw_axis){"Cells eastward", 0, (double)map.across, NULL, 0, true};
    map.y = (sw_axis){"Cells northward", 0, (double)map.down, NULL, 0, true};
    map.aspect = (double)map.across / (double)map.down;
    if (result->latitude.rank == 1 && result->longitude.rank == 1)
        measure_in_degrees(result, &map);
    map.aspect = fmin(6, fmax(0.25, map.aspect));
    map.size.x = fmin(MOST_PIXELS, 460 * map.aspect);
    map.size.y = map.size.x / map.aspect;
    return map;
}

/* Synthetic data has land of its own, which the real coast would contradict. */
static bool shows_coast(sw_result *result) {
    return sw_dataset_number(result->file, "synthetic") != 1 ||
           sw_dataset_values(result->file, "coast_distance").count;
}

static const char *coast_on_sheet(sw_result *result, const sheet *map) {
    if (map->across < 2 || map->down < 2 || !shows_coast(result))
        return "";
    const bool separate = result->latitude.rank == 1 && result->longitude.rank == 1;
    double *latitude = sw_allocate(separate ? map->down : result->places, sizeof *latitude),
           *longitude = sw_allocate(separate ? map->across : result->places, sizeof *longitude);
    for (size_t y = 0; y < map->down; y++)
        for (size_t x = 0; x < (separate && y > 0 ? 1 : map->across); x++) {
            const size_t place = place_at(result, map, x, y), cell = y * map->across + x;
            latitude[separate ? y : cell] = sw_result_latitude(result, place);
            longitude[separate ? x : cell] =
                separate && x > 0
                    ? longitude[x - 1] + east_step(result, place_at(result, map, x - 1, y), place)
                    : sw_result_longitude(result, place);
        }
    const sw_xy cell = {map->size.x / (double)(map->width * map->block),
                        map->size.y / (double)(map->height * map->block)};
    const char *path = sw_coast_path(
        &(sw_chart){map->across, map->down, separate, latitude, longitude, map->size, cell}, result->arena);
    free(latitude);
    free(longitude);
    return path;
}

/* The frame as two cells each way. */
static const char *coast_on_plot(sw_result *result, const sw_plot *plot) {
    const double east = plot->x.high - plot->x.low, north = plot->y.high - plot->y.low;
    const double latitude[] = {plot->y.high - north / 4, plot->y.low + north / 4},
                 longitude[] = {plot->x.low + east / 4, plot->x.high - east / 4};
    const sw_xy size = {plot->frame.right - plot->frame.left, plot->frame.bottom - plot->frame.top};
    const sw_chart chart = {2, 2, true, latitude, longitude, size, {size.x / 2, size.y / 2}};
    return shows_coast(result) ? sw_coast_path(&chart, result->arena) : "";
}

static double block_mean(const sw_result *result, const sheet *map, const double *field, size_t pixel) {
    const size_t left = pixel % map->width * map->block, top = pixel / map->width * map->block;
    double sum = 0, count = 0;
    for (size_t y = top; y < SW_MIN(top + map->block, map->down); y++) {
        for (size_t x = left; x < SW_MIN(left + map->block, map->across); x++) {
            const double value = field[place_at(result, map, x, y)];
            sum += isnan(value) ? 0 : value;
            count += !isnan(value);
        }
    }
    return count > 0 ? sum / count : NAN;
}

/* Cells with records, where the value could not be found. Returns whether there are any. */
static bool draw_failures(const sw_plot *plot, const sheet *map, const sw_result *result,
                          const double *pixels) {
    sw_buffer path = {0};
    for (size_t pixel = 0; pixel < map->width * map->height; pixel++)
        if (isnan(pixels[pixel]) && block_mean(result, map, map->records, pixel) > 0)
            sw_buffer_print(&path, "M%zu %zuh1v1h-1z", pixel % map->width, pixel / map->width);
    const sw_frame frame = plot->frame;
    const bool any = path.length > 0;
    if (any)
        sw_buffer_print(&plot->figure->body,
                        "<path shape-rendering=\"crispEdges\" transform=\"translate(%.1f %.1f) scale(%.5f "
                        "%.5f)\" fill=\"#%06x\" d=\"%s\"/>\n",
                        frame.left, frame.top, (frame.right - frame.left) / (double)map->width,
                        (frame.bottom - frame.top) / (double)map->height, NO_VALUE, path.data);
    sw_buffer_free(&path);
    return any;
}

/* One path for each colour, of runs along the rows: a smooth field takes few. */
static void draw_runs(const sw_plot *plot, const sheet *map, const double *pixels, const sw_scale *scale) {
    sw_buffer *paths = sw_allocate(scale->steps, sizeof *paths), *body = &plot->figure->body;
    for (size_t y = 0; y < map->height; y++) {
        const double *row = pixels + y * map->width;
        for (size_t x = 0, end = 1; x < map->width; x = end++) {
            if (isnan(row[x]))
                continue;
            const size_t step = sw_scale_step(scale, row[x]);
            while (end < map->width && !isnan(row[end]) && sw_scale_step(scale, row[end]) == step)
                end++;
            sw_buffer_print(&paths[step], "M%zu %zuh%zuv1H%zuz", x, y, end - x, x);
        }
    }
    const sw_frame frame = plot->frame;
    sw_draw_box(plot->figure, frame, NO_RECORDS);
    sw_buffer_print(
        body, "<g shape-rendering=\"crispEdges\" transform=\"translate(%.1f %.1f) scale(%.5f %.5f)\">\n",
        frame.left, frame.top, (frame.right - frame.left) / (double)map->width,
        (frame.bottom - frame.top) / (double)map->height);
    for (size_t step = 0; step < scale->steps; step++) {
        if (paths[step].length)
            sw_buffer_print(body, "<path fill=\"#%06x\" d=\"%s\"/>\n", sw_scale_colour(scale, step),
                            paths[step].data);
        sw_buffer_free(&paths[step]);
    }
    sw_buffer_print(body, "</g>\n");
    free(paths);
}

/* Leaves out the outer half per cent at each end, so that a few odd cells do not wash out the rest. */
static sw_axis usual_range(const double *values, size_t count) {
    double *sorted = sw_allocate(count, sizeof *sorted);
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            sorted[known++] = values[i];
    qsort(sorted, known, sizeof *sorted, sw_rising_doubles);
    sw_axis range = sw_axis_titled("");
    if (known) {
        sw_axis_hold(&range, sorted[known / 200]);
        sw_axis_hold(&range, sorted[known - 1 - known / 200]);
    }
    free(sorted);
    return range;
}

typedef struct {
    const char *variable, *title, *units;
    double factor;
    bool diverging;
} theme;

/* A stroke across each cell that has a value, and whose wind is partly land's. False if there is none. */
static bool mark_partly_land(const sw_plot *plot, const sheet *map, sw_result *result, const double *pixels) {
    const sw_values marks = sw_dataset_values(result->file, "partly_land");
    sw_buffer path = {0};
    for (size_t pixel = 0; marks.count == result->places && pixel < map->width * map->height; pixel++)
        if (!isnan(pixels[pixel]) && block_mean(result, map, marks.at, pixel) >= 0.5)
            sw_buffer_print(&path, "M%zu %zul-1 1", pixel % map->width + 1, pixel / map->width);
    const bool any = path.length > 0;
    if (any)
        sw_buffer_print(&plot->figure->body,
                        "<path class=\"partly-land\" stroke=\"#%06x\" stroke-width=\"%.3g\" "
                        "transform=\"translate(%.1f %.1f) scale(%.5f %.5f)\" d=\"%s\"/>\n",
                        (unsigned)PARTLY_LAND, fmin(0.6, 1.2 * (double)map->width / map->size.x),
                        plot->frame.left, plot->frame.top, map->size.x / (double)map->width,
                        map->size.y / (double)map->height, path.data);
    sw_buffer_free(&path);
    return any;
}

static void draw_map(const sw_subject *subject, const sheet *map, const double *field, const theme *topic,
                     const char *subtitle) {
    const size_t count = map->width * map->height;
    double *pixels = sw_allocate(count, sizeof *pixels);
    bool gaps = false;
    for (size_t pixel = 0; pixel < count; pixel++) {
        pixels[pixel] = topic->factor * block_mean(subject->result, map, field, pixel);
        gaps = gaps || (isnan(pixels[pixel]) && !(block_mean(subject->result, map, map->records, pixel) > 0));
    }
    const sw_axis range = usual_range(pixels, count);
    if (!sw_axis_is_empty(&range)) {
        const double width = map->size.x, height = map->size.y;
        const double left = 62 + (MOST_PIXELS - width) / 2;
        sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, height + 96);
        const sw_plot plot =
            sw_plot_axes(&figure, (sw_frame){left, 50, left + width, 50 + height}, map->x, map->y);
        const sw_scale scale = sw_scale_of(range, topic->diverging);
        draw_runs(&plot, map, pixels, &scale);
        const bool failures = draw_failures(&plot, map, subject->result, pixels);
        const bool marked = sw_among(topic->variable, "wind_speed_mean coast_distance") &&
                            mark_partly_land(&plot, map, subject->result, pixels);
        sw_draw_coast(&figure, plot.frame, map->coast);
        sw_figure_scale(&figure, &scale, topic->units);
        if (marked)
            sw_figure_key(&figure, SW_LINE, PARTLY_LAND, "wind partly land's");
        if (gaps)
            sw_figure_key(&figure, SW_SQUARE, NO_RECORDS, "land, or no records");
        if (failures)
            sw_figure_key(&figure, SW_SQUARE, NO_VALUE,
                          strstr(topic->variable, "weibull") ? "records, but the fit failed"
                                                             : "records, but no value");
        sw_figure_end(&figure, "map", topic->title, subtitle, "");
    }
    free(pixels);
}

static void draw_stable_share(const sw_subject *subject, const sheet *map, double *field) {
    sw_result *result = subject->result;
    const sw_values edges = sw_dataset_values(result->file, "class_edges");
    double *total = sw_allocate(result->places, sizeof *total), lowest = NAN;
    for (size_t edge = 0; edge < edges.count; edge++) {
        if (edges.at[edge] < 0 ||
            !sw_result_field(result, "class_frequency", subject->focus, edge + 1, field))
            continue;
        lowest = fmin(lowest, edges.at[edge]);
        for (size_t place = 0; place < result->places; place++)
            total[place] += field[place];
    }
    if (!isnan(lowest) &&
        strcmp(sw_result_setting(result, "stability")[subject->focus.recipe], "neutral") != 0)
        draw_map(subject, map, total,
                 &(theme){"", "Stable air",
                          SW_SAY(subject->page, "Share of the time (%%), with 10/L from %g up", lowest), 100,
                          false},
                 SW_SAY(subject->page, "Where the sea cools the air; recipe %s", subject->recipe));
    free(total);
}

void sw_draw_maps(const sw_subject *subject) {
    static const theme themes[] = {
        {"wind_speed_mean", "Mean wind", "Mean wind (m/s)", 1, false},
        {"power_density", "Power density", "Power density (W/m\xc2\xb2)", 1, false},
        {"capacity_factor", "Capacity factor", "Capacity factor (%)", 100, false},
        {"weibull_k", "Weibull shape", "k (dimensionless)", 1, false},
        {"bias", "Bias", "Predicted \xe2\x88\x92 the input's own wind (m/s)", 1, true},
        {"rmse", "RMSE", "RMSE against the input's own wind (m/s)", 1, false}};
    static const theme choice = {"wind_speed_range", "How much the recipe matters",
                                 "Highest \xe2\x88\x92 lowest mean wind (m/s)", 1, false};
    sw_result *result = subject->result;
    sheet map = sheet_of(result);
    double *records = sw_allocate(result->places, sizeof *records);
    sw_result_field(result, "record_count", subject->focus, 0, records);
    map.records = records;
    map.coast = coast_on_sheet(result, &map);
    double *field = sw_allocate(result->places, sizeof *field);
    for (size_t i = 0; i < SW_LENGTH(themes); i++)
        if (sw_result_field(result, themes[i].variable, subject->focus, 0, field))
            draw_map(subject, &map, field, &themes[i], subject->about);
    const char *name =
        SW_SAY(subject->page, "%g-year wind", sw_dataset_number(result->file, "return_period"));
    const theme extreme = {"extreme_wind_speed", name, SW_SAY(subject->page, "%s (m/s)", name), 1, false};
    if (sw_result_field(result, extreme.variable, subject->focus, 0, field))
        draw_map(subject, &map, field, &extreme, subject->about);
    if (result->recipes > 1 && sw_result_field(result, choice.variable, subject->focus, 0, field))
        draw_map(subject, &map, field, &choice,
                 SW_SAY(subject->page, "%zu recipes at %g m", result->recipes, subject->height));
    draw_stable_share(subject, &map, field);
    const sw_values distances = sw_dataset_values(result->file, "coast_distance");
    if (distances.count == result->places)
        draw_map(subject, &map, distances.at,
                 &(theme){"coast_distance", "Distance to the coast", "Distance (km)", 1e-3, false},
                 "From each cell's centre");
    free(records);
    free(field);
}

/* Widens the axes around the sites, so that a kilometre is as long east as north in the frame. */
static void frame_sites(sw_axis *x, sw_axis *y, sw_frame frame) {
    const double east = (x->low + x->high) / 2, north = (y->low + y->high) / 2;
    const double shape =
        (frame.right - frame.left) / (frame.bottom - frame.top) / fmax(0.1, cos(north * M_PI / 180));
    const double half = fmax(0.1, 0.65 * fmax(y->high - y->low, (x->high - x->low) / shape));
    *x = (sw_axis){x->title, east - half * shape, east + half * shape, NULL, 0, true};
    *y = (sw_axis){y->title, north - half, north + half, NULL, 0, true};
}

static void draw_sites(const sw_subject *subject, const theme *topic) {
    sw_result *result = subject->result;
    sw_xy *places = SW_NEW(result->arena, sw_xy, result->places);
    double *values = SW_NEW(result->arena, double, result->places);
    if (!sw_result_field(result, topic->variable, subject->focus, 0, values))
        return;
    sw_axis x = sw_axis_titled("Longitude (degrees east)"), y = sw_axis_titled("Latitude (degrees north)");
    double first = NAN; /* longitudes run on from the first, across the seam if need be */
    for (size_t place = 0; place < result->places; place++) {
        const double longitude = remainder(sw_result_longitude(result, place), 360);
        first = isnan(first) ? longitude : first;
        places[place] = (sw_xy){first + remainder(longitude - first, 360), sw_result_latitude(result, place)};
        sw_axis_hold(&x, places[place].x);
        sw_axis_hold(&y, places[place].y);
    }
    sw_axis range = usual_range(values, result->places);
    if (topic->diverging && !sw_axis_is_empty(&range))
        sw_axis_hold(&range, 0.5); /* so that a small bias is pale */
    if (sw_axis_is_empty(&range) || sw_axis_is_empty(&x) || sw_axis_is_empty(&y))
        return;
    sw_figure figure = sw_figure_begin(subject->page, SW_HALF_WIDTH, 360);
    frame_sites(&x, &y, sw_figure_frame(&figure));
    const sw_plot plot = sw_plot_axes(&figure, sw_figure_frame(&figure), x, y);
    const sw_scale scale = sw_scale_of(range, topic->diverging);
    sw_draw_coast(&figure, plot.frame, coast_on_plot(result, &plot));
    const double radius = result->places > 300 ? 3 : 6;
    size_t lacking = 0;
    for (size_t place = 0; place < result->places; place++) {
        const sw_xy at = sw_plot_at(&plot, places[place].x, places[place].y);
        lacking += isnan(values[place]) ? 1 : 0;
        if (isnan(values[place]))
            continue;
        sw_draw_point(&figure, at, SW_DOT, SW_MUTED, radius + 0.7, NULL);
        sw_draw_point(&figure, at, SW_DOT, sw_scale_colour(&scale, sw_scale_step(&scale, values[place])),
                      radius,
                      SW_SAY(subject->page, "%s: %.2f m/s", result->site_names[place], values[place]));
    }
    for (size_t place = 0; place < result->places; place++)
        places[place] = sw_plot_at(&plot, isnan(values[place]) ? NAN : places[place].x, places[place].y);
    if (result->places <= MOST_SITES_NAMED)
        sw_draw_names(&figure, plot.frame, places, result->site_names, result->places);
    sw_figure_scale(&figure, &scale, topic->units);
    sw_figure_end(&figure, "sites", topic->title, subject->about,
                  lacking ? SW_SAY(subject->page,
                                   "Not shown, for want of a value at this height: %zu of the %zu sites.",
                                   lacking, result->places)
                          : "");
}

void sw_draw_site_map(const sw_subject *subject) {
    draw_sites(subject, &(theme){"wind_speed_mean", "Mean wind at each site", "Mean wind (m/s)", 1, false});
    draw_sites(subject,
               &(theme){"bias", "Bias at each site", "Predicted \xe2\x88\x92 observed (m/s)", 1, true});
}
