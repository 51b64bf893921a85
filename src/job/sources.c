/* The `sources` of a job. */
#include "job/sections.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    MOST_SENSORS = 1000,
    MOST_MISSING = 16,
    MOST_POINTS = 100000,
    MOST_FETCHES = 720,
    LARGEST_CORRECTION = 1000000,
    DEEPEST = 11000,
    LONGEST_FETCH = 40000000
};

const char *const sw_source_keys[] = {
    "files", "name",           "variables",  "points",        "region",  "latitude", "longitude", "depth",
    "fetch", "time_tolerance", "time_stamp", "grid_relative", "exclude", "surface",  "upwind",    NULL};
const char *const sw_variable_keys[] = {"name",       "height", "lower_height", "units", "missing",
                                        "convention", "scale",  "offset",       "boom",  NULL};
const char *const sw_region_keys[] = {"latitude", "longitude", "south", "north", "west", "east", NULL};
const char *const sw_stamp_names[3] = {
    [SW_STAMP_MIDDLE] = "middle", [SW_STAMP_START] = "start", [SW_STAMP_END] = "end"};

static sw_status read_convention(const sw_node *node, sw_variable_spec *variable, sw_error *error) {
    static const char *const directions[] = {"from", "to"}, *const fluxes[] = {"up", "down"};
    const sw_quantity_set direction = SW_BIT(SW_WIND_DIRECTION) | SW_BIT(SW_CURRENT_DIRECTION);
    const sw_quantity_set flux =
        SW_BIT(SW_HEAT_FLUX) | SW_BIT(SW_LATENT_HEAT_FLUX) | SW_BIT(SW_MOISTURE_FLUX);
    if (!node)
        return SW_OK;
    if (!(SW_BIT(variable->quantity) & (direction | flux)))
        return SW_REFUSE(node, error, "%s has no convention; only directions and heat or moisture fluxes do",
                         sw_quantities[variable->quantity].name);
    const char *const *words = SW_BIT(variable->quantity) & direction ? directions : fluxes;
    size_t index = 0;
    SW_TRY(sw_read_word(node, words, 2, sizeof *words, &index, error));
    variable->convention = words[index];
    return SW_OK;
}

static sw_status read_correction(const sw_node *node, sw_variable_spec *variable, sw_error *error) {
    const sw_node *scale = sw_node_get(node, "scale");
    SW_TRY(sw_read_number(scale, -LARGEST_CORRECTION, LARGEST_CORRECTION, &variable->scale, error));
    if (scale && variable->scale == 0)
        return SW_REFUSE(scale, error,
                         "a scale of 0 would erase the variable. For no correction, give 1 or leave it out.");
    return sw_read_number(sw_node_get(node, "offset"), -LARGEST_CORRECTION, LARGEST_CORRECTION,
                          &variable->offset, error);
}

static sw_status read_boom(const sw_node *node, sw_variable_spec *variable, sw_error *error) {
    if (node && variable->quantity != SW_WIND_SPEED && variable->quantity != SW_WIND_SPEED_STD)
        return SW_REFUSE(node, error, "only wind_speed and wind_speed_std are chosen by their boom");
    SW_TRY(sw_read_number(node, 0, 360, &variable->boom, error));
    variable->boom = fmod(variable->boom, 360);
    variable->has_boom = node != NULL;
    return SW_OK;
}

static sw_status read_variable(sw_arena *arena, const sw_node *node, sw_variable_spec *variable,
                               sw_error *error) {
    variable->height = variable->lower_height = NAN;
    if (node->kind == SW_NODE_SCALAR)
        return sw_read_name(node, &variable->name, error);
    SW_TRY(sw_check_keys(node, "a variable", sw_variable_keys, error));
    SW_TRY(sw_require_key(node, "a variable", "name", error));
    SW_TRY(sw_read_name(sw_node_get(node, "name"), &variable->name, error));
    SW_TRY(sw_read_text(sw_node_get(node, "units"), &variable->units, error));
    const double lowest = sw_quantities[variable->quantity].has_height ? SW_LOWEST_HEIGHT : -100;
    SW_TRY(sw_read_number(sw_node_get(node, "height"), lowest, SW_HIGHEST_HEIGHT, &variable->height, error));
    const sw_node *lower = sw_node_get(node, "lower_height");
    SW_TRY(sw_read_number(lower, 0, SW_HIGHEST_HEIGHT, &variable->lower_height, error));
    if (lower && variable->quantity != SW_TEMPERATURE_DIFFERENCE)
        return SW_REFUSE(lower, error, "only temperature_difference has a lower_height");
    if (lower && variable->lower_height >= variable->height)
        return SW_REFUSE(lower, error, "lower_height is %g, but must be below height, %g",
                         variable->lower_height, variable->height);
    sw_items missing;
    SW_TRY(sw_read_items(sw_node_get(node, "missing"), MOST_MISSING, &missing, error));
    double *values = missing.count ? SW_NEW(arena, double, missing.count) : NULL;
    for (size_t i = 0; i < missing.count; i++)
        SW_TRY(sw_read_number(&missing.at[i], -INFINITY, INFINITY, &values[i], error));
    variable->missing = values;
    variable->missing_count = missing.count;
    SW_TRY(read_correction(node, variable, error));
    SW_TRY(read_boom(sw_node_get(node, "boom"), variable, error));
    return read_convention(sw_node_get(node, "convention"), variable, error);
}

static sw_status read_variables(sw_arena *arena, const sw_node *node, sw_source_spec *source,
                                sw_error *error) {
    const char *names[SW_QUANTITY_COUNT + 1] = {NULL};
    for (size_t i = 0; i < SW_QUANTITY_COUNT; i++)
        names[i] = sw_quantities[i].name;
    SW_TRY(sw_check_keys(node, "variables", names, error));
    sw_variable_spec *variables = NULL;
    for (size_t quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        sw_items sensors;
        SW_TRY(sw_read_items(sw_node_get(node, names[quantity]), MOST_SENSORS, &sensors, error));
        for (size_t i = 0; i < sensors.count; i++) {
            variables = sw_arena_grow(arena, variables, source->variable_count, sizeof *variables);
            sw_variable_spec *variable = &variables[source->variable_count++];
            *variable = (sw_variable_spec){.quantity = (sw_quantity)quantity};
            SW_TRY(read_variable(arena, &sensors.at[i], variable, error));
        }
    }
    source->variables = variables;
    return SW_OK;
}

static sw_status read_position(const sw_node *node, double *latitude, double *longitude, sw_error *error) {
    SW_TRY(sw_read_number(sw_node_get(node, "latitude"), -90, 90, latitude, error));
    return sw_read_number(sw_node_get(node, "longitude"), -360, 360, longitude, error);
}

static sw_status read_points(sw_arena *arena, const sw_node *node, sw_source_spec *source, sw_error *error) {
    static const char *const keys[] = {"latitude", "longitude", "name", NULL};
    sw_items items;
    SW_TRY(sw_read_items(node, MOST_POINTS, &items, error));
    if (!items.count)
        return SW_OK;
    sw_point *points = SW_NEW(arena, sw_point, items.count);
    for (size_t i = 0; i < items.count; i++) {
        const sw_node *item = &items.at[i];
        SW_TRY(sw_check_keys(item, "a point", keys, error));
        SW_TRY(sw_require_key(item, "a point", "latitude", error));
        SW_TRY(sw_require_key(item, "a point", "longitude", error));
        SW_TRY(read_position(item, &points[i].latitude, &points[i].longitude, error));
        SW_TRY(sw_read_name(sw_node_get(item, "name"), &points[i].name, error));
        if (!points[i].name)
            points[i].name = sw_arena_format(arena, "%.180s_%zu", source->name, i);
    }
    const size_t repeat = sw_repeated_name(&points->name, items.count, sizeof *points);
    if (repeat < items.count)
        return SW_REFUSE(&items.at[repeat], error, "two points are named '%s'. Give each its own name.",
                         points[repeat].name);
    source->points = points;
    source->point_count = items.count;
    return SW_OK;
}

/* One side of a region: `axis: [low, high]`, or `low: ...` and `high: ...`. */
static sw_status read_extent(const sw_node *node, const char *axis, const char *low, const char *high,
                             double bound, double extent[2], sw_error *error) {
    const sw_node *pair = sw_node_get(node, axis), *first = sw_node_get(node, low),
                  *second = sw_node_get(node, high);
    if (pair ? first || second : !first != !second)
        return SW_REFUSE(node, error, "a region takes either %s: [%s, %s], or both %s and %s", axis, low,
                         high, low, high);
    SW_TRY(sw_read_pair(pair, bound > 90 ? "[west, east]" : "[south, north]", -bound, bound, extent, error));
    SW_TRY(sw_read_number(first, -bound, bound, &extent[0], error));
    return sw_read_number(second, -bound, bound, &extent[1], error);
}

static sw_status read_region(const sw_node *node, sw_source_spec *source, sw_error *error) {
    double latitudes[2] = {-90, 90}, longitudes[2] = {-180, 180};
    if (!node)
        return SW_OK;
    if (node->kind != SW_NODE_MAP || node->count == 0)
        return SW_REFUSE(node, error,
                         "write a region as {latitude: [south, north], longitude: [west, east]}");
    SW_TRY(sw_check_keys(node, "a region", sw_region_keys, error));
    SW_TRY(read_extent(node, "latitude", "south", "north", 90, latitudes, error));
    SW_TRY(read_extent(node, "longitude", "west", "east", 360, longitudes, error));
    if (latitudes[0] > latitudes[1])
        return SW_REFUSE(node, error,
                         "the region's south, %g, lies north of its north, %g. Give south first.",
                         latitudes[0], latitudes[1]);
    source->has_region = true;
    source->south = latitudes[0];
    source->north = latitudes[1];
    source->west = longitudes[0];
    source->east = longitudes[1];
    return SW_OK;
}

static sw_status read_fetch(sw_arena *arena, const sw_node *node, sw_source_spec *source, sw_error *error) {
    if (!node)
        return SW_OK;
    const bool is_word = node->kind == SW_NODE_SCALAR && isalpha((unsigned char)*node->text);
    source->fetch_from_coastline = is_word && strcmp(node->text, "coastline") == 0;
    if (source->fetch_from_coastline)
        return SW_OK;
    const size_t count = node->kind == SW_NODE_MAP ? node->count : 1;
    if (is_word || node->kind == SW_NODE_LIST || count == 0 || count > MOST_FETCHES)
        return SW_REFUSE(
            node, error,
            "fetch takes `coastline`, metres, or {direction: metres, ...} for up to %d directions",
            MOST_FETCHES);
    double *directions = SW_NEW(arena, double, count), *distances = SW_NEW(arena, double, count);
    source->fetch_directions = directions;
    source->fetch_distances = distances;
    source->fetch_count = count;
    if (node->kind != SW_NODE_MAP)
        return sw_read_number(node, 1, LONGEST_FETCH, distances, error);
    for (size_t i = 0; i < count; i++) {
        sw_node value = node->items[i];
        const sw_node key = {SW_NODE_SCALAR, "a direction of fetch", value.key, NULL, 0, value.origin,
                             value.line};
        double direction = 0, distance = 0;
        value.key = node->key;
        SW_TRY(sw_read_number(&key, 0, 360, &direction, error));
        SW_TRY(sw_read_number(&value, count == 1, LONGEST_FETCH, &distance, error));
        direction = fmod(direction, 360);
        size_t place = i;
        for (; place > 0 && directions[place - 1] >= direction; place--) {
            if (directions[place - 1] == direction)
                return SW_REFUSE(&key, error, "fetch gives the direction %g twice (360 is 0). Keep one.",
                                 direction);
            directions[place] = directions[place - 1];
            distances[place] = distances[place - 1];
        }
        directions[place] = direction;
        distances[place] = distance;
    }
    return SW_OK;
}

static sw_status read_source(sw_job_reader *reader, const sw_node *node, sw_source_spec *source,
                             sw_error *error) {
    sw_arena *arena = &reader->job->arena;
    *source = (sw_source_spec){.south = NAN,
                               .north = NAN,
                               .west = NAN,
                               .east = NAN,
                               .latitude = NAN,
                               .longitude = NAN,
                               .depth = NAN,
                               .time_tolerance = NAN};
    if (node->kind != SW_NODE_SCALAR) {
        SW_TRY(sw_check_keys(node, "a source", sw_source_keys, error));
        SW_TRY(sw_require_key(node, "a source", "files", error));
    }
    size_t stamp = SW_STAMP_MIDDLE;
    SW_TRY(sw_read_name(sw_node_get(node, "name"), &source->name, error));
    SW_TRY(read_variables(arena, sw_node_get(node, "variables"), source, error));
    SW_TRY(sw_read_exclusions(reader, sw_node_get(node, "exclude"), source, error));
    SW_TRY(read_region(sw_node_get(node, "region"), source, error));
    SW_TRY(read_position(node, &source->latitude, &source->longitude, error));
    SW_TRY(sw_read_number(sw_node_get(node, "depth"), 0.1, DEEPEST, &source->depth, error));
    SW_TRY(read_fetch(arena, sw_node_get(node, "fetch"), source, error));
    SW_TRY(sw_read_duration(sw_node_get(node, "time_tolerance"), &source->time_tolerance, error));
    SW_TRY(sw_read_word(sw_node_get(node, "time_stamp"), sw_stamp_names, 3, sizeof(char *), &stamp, error));
    source->time_stamp = (sw_stamp)stamp;
    size_t surface = 0;
    SW_TRY(sw_read_word(sw_node_get(node, "surface"), (const char *const[]){"sea", "any"}, 2, sizeof(char *),
                        &surface, error));
    source->any_surface = surface == 1;
    bool along_grid = false;
    SW_TRY(sw_read_switch(sw_node_get(node, "grid_relative"), &along_grid, error));
    if (sw_node_get(node, "grid_relative"))
        source->wind_axes = along_grid ? SW_AXES_OF_GRID : SW_AXES_EAST_NORTH;
    if (source->has_region && sw_node_get(node, "points"))
        return SW_REFUSE(sw_node_get(node, "region"), error, "a source takes points or a region, not both");
    SW_TRY(sw_read_files(reader, node->kind == SW_NODE_SCALAR ? node : sw_node_get(node, "files"), source,
                         error));
    if (!source->name)
        source->name = sw_file_stem(arena, source->files[0]);
    return read_points(arena, sw_node_get(node, "points"), source, error);
}

/* Results label sites by these names, so points may not share one across sources either. */
static sw_status check_site_names(sw_job *job, sw_items items, sw_error *error) {
    struct site {
        const char *name;
        size_t source;
    } *sites = NULL;
    size_t count = 0;
    if (job->source_count == 1) /* its own points are checked already */
        return SW_OK;
    for (size_t i = 0; i < job->source_count; i++) {
        const sw_source_spec *source = &job->sources[i];
        for (size_t point = 0; point < SW_MAX(source->point_count, 1); point++) {
            sites = sw_arena_grow(&job->arena, sites, count, sizeof *sites);
            sites[count++] =
                (struct site){source->point_count ? source->points[point].name : source->name, i};
        }
    }
    const size_t repeat = sites ? sw_repeated_name(&sites->name, count, sizeof *sites) : count;
    if (repeat < count)
        return SW_REFUSE(&items.at[sites[repeat].source], error,
                         "two sites are named '%s'. Give each its own name.", sites[repeat].name);
    return SW_OK;
}

/* A source that another names as `upwind` is a land station, and no site. The stations move to the end, where
 * `source_count` leaves them out. */
static sw_status set_stations_apart(sw_job *job, sw_items items, sw_source_spec *read, sw_error *error) {
    size_t *upwind = SW_NEW(&job->arena, size_t, items.count),
           *moved = SW_NEW(&job->arena, size_t, items.count);
    for (size_t i = 0; i < items.count; i++) {
        const sw_node *node = sw_node_get(&items.at[i], "upwind");
        upwind[i] = items.count;
        if (!node)
            continue;
        SW_TRY(sw_read_reference(node, "source", &read->name, items.count, sizeof *read, &upwind[i], error));
        if (sw_node_get(&items.at[upwind[i]], "upwind"))
            return SW_REFUSE(node, error,
                             "upwind names '%s', which has an `upwind` itself. Name a land station.",
                             read[upwind[i]].name);
        job->station_count += !read[upwind[i]].is_station;
        read[upwind[i]].is_station = read[upwind[i]].any_surface = true;
    }
    sw_source_spec *sources = SW_NEW(&job->arena, sw_source_spec, items.count);
    job->source_count = items.count - job->station_count;
    for (size_t i = 0, site = 0, station = job->source_count; i < items.count; i++)
        sources[moved[i] = read[i].is_station ? station++ : site++] = read[i];
    for (size_t i = 0; i < items.count; i++)
        sources[moved[i]].upwind = upwind[i] < items.count ? &sources[moved[upwind[i]]] : NULL;
    job->sources = sources;
    job->stations = sources + job->source_count;
    return SW_OK;
}

sw_status sw_read_sources(sw_job_reader *reader, const sw_node *node, sw_error *error) {
    sw_job *job = reader->job;
    sw_items items;
    SW_TRY(sw_read_items(node, SW_MAX_SOURCES, &items, error));
    sw_source_spec *sources = SW_NEW(&job->arena, sw_source_spec, items.count);
    for (size_t i = 0; i < items.count; i++)
        SW_TRY(read_source(reader, &items.at[i], &sources[i], error));
    job->sources = sources;
    job->source_count = items.count;
    const sw_node *name = sw_node_get(items.at, "name");
    job->named_after_file = items.count == 1 && (!name || name->origin == sw_command_line_origin);
    const size_t repeat = sw_repeated_name(&sources->name, items.count, sizeof *sources);
    if (repeat < items.count)
        return SW_REFUSE(&items.at[repeat], error, "two sources are named '%s'. Give each its own name.",
                         sources[repeat].name);
    SW_TRY(check_site_names(job, items, error));
    return set_stations_apart(job, items, sources, error);
}
