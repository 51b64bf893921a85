/* Finding a source's places in each of its files. */
#include "base/caution.h"
#include "input/join/joined.h"

#include <math.h>
#include <string.h>

#define SAME_CELL 20.0 /* m: more than single precision moves a coordinate */
#define SLIGHT_ANGLE (M_PI / 180)

typedef struct {
    sw_source *source;
    struct sw_source_files *files;
    sw_arena *arena;
    sw_log *log;
    sw_placed wind;
    const uint32_t *cells; /* of the places, in the wind's geometry */
    size_t count;
} joiner;

static sw_status open_field(const joiner *join, const sw_field *field, sw_placed *placed, sw_error *error) {
    const sw_array *array = &field->variable->array;
    return sw_placed_open(placed, join->source->spec, field->header, array->name, array, error);
}

static const char *path_of(const joiner *join, const sw_field *field) {
    return join->source->spec->files[field->header->file];
}

const uint32_t *sw_field_cells(const struct sw_source_files *files, const sw_field *field) {
    for (size_t i = 0; i < files->map_count && !field->variable->problem; i++)
        if (files->maps[i].hash == sw_field_places(field)->hash)
            return files->maps[i].cells;
    return NULL;
}

static void add_map(joiner *join, uint64_t hash, const uint32_t *cells) {
    struct sw_source_files *files = join->files;
    files->maps = sw_arena_grow(join->arena, files->maps, files->map_count, sizeof *files->maps);
    files->maps[files->map_count++] = (sw_place_map){hash, cells};
}

/* Stations are matched by name where both files have names, and otherwise by position. */
static uint32_t find_station(const joiner *join, const sw_geometry *other, size_t place) {
    const sw_geometry *wind = &join->wind.geometry;
    const size_t own = join->cells[place];
    if (wind->names && other->names) {
        for (size_t i = 0; i < other->columns; i++)
            if (strcmp(wind->names[own], other->names[(own + i) % other->columns]) == 0)
                return (uint32_t)((own + i) % other->columns);
        return SW_NO_CELL;
    }
    const double latitude = join->source->latitude[place], longitude = join->source->longitude[place];
    const uint32_t cell = sw_nearest_cell(other, latitude, longitude, SW_NO_CELL);
    return cell != SW_NO_CELL && sw_cell_distance(other, cell, latitude, longitude) <= SW_SAME_SITE
               ? cell
               : SW_NO_CELL;
}

/* Returns how many of the places are found: where they are, if `exact`, or else at the nearest cell. */
static size_t map_places(const joiner *join, const sw_geometry *other, bool exact, uint32_t *cells) {
    const double *latitude = join->source->latitude, *longitude = join->source->longitude;
    size_t found = 0;
    for (size_t place = 0; place < join->count; place++) {
        const size_t columns = join->source->columns, neighbour = place - (place % columns ? 1 : columns);
        uint32_t cell = other->summary.kind == SW_GRID
                            ? sw_nearest_cell(other, latitude[place], longitude[place],
                                              place ? cells[neighbour] : SW_NO_CELL)
                            : find_station(join, other, place);
        if (exact && other->summary.kind == SW_GRID && cell != SW_NO_CELL &&
            sw_cell_distance(other, cell, latitude[place], longitude[place]) > SAME_CELL)
            cell = SW_NO_CELL;
        cells[place] = cell;
        found += cell != SW_NO_CELL;
    }
    return found;
}

static sw_status map_geometry(joiner *join, const sw_placed *other, bool is_reference, sw_error *error) {
    const sw_source_spec *spec = join->source->spec;
    const sw_geometry *wind = &join->wind.geometry, *geometry = &other->geometry;
    uint32_t *cells = SW_NEW(join->arena, uint32_t, join->count);
    const size_t found = map_places(join, geometry, is_reference, cells);
    const bool same_size =
        spec->has_region || spec->point_count || geometry->rows * geometry->columns == join->count;
    if (is_reference && (found < join->count || !same_size))
        return SW_FAIL(
            error, SW_FAILED,
            "%s and %s give the wind at different places (%zu x %zu and %zu x %zu, with %zu in common). Make "
            "them separate sources, or give a `region` or `points` that both cover",
            join->wind.path, other->path, wind->rows, wind->columns, geometry->rows, geometry->columns,
            found);
    if (found == 0)
        return SW_FAIL(
            error, SW_FAILED, "%s: %s covers none of the places of the wind in %s%s", other->path,
            other->item->name, join->wind.path,
            isnan(join->source->latitude[0]) ? ", which needs the source's `latitude` and `longitude`" : "");
    add_map(join, geometry->summary.hash, cells);
    return SW_OK;
}

static sw_status map_field(joiner *join, const sw_field *field, bool is_reference, sw_error *error) {
    const sw_place_kind kind = sw_field_places(field)->kind, wind_kind = join->wind.geometry.summary.kind;
    if (kind != wind_kind && (kind == SW_SITE || is_reference))
        return SW_FAIL(error, SW_FAILED,
                       "%s: %s is at %s, unlike the wind in %s. Make them separate sources; or, if a buoy's "
                       "logged positions are all of one site, give the source's `latitude` and `longitude`",
                       path_of(join, field), field->variable->array.name,
                       kind == SW_SITE ? "one site" : "several places", join->wind.path);
    if (sw_field_cells(join->files, field))
        return SW_OK;
    sw_placed other;
    sw_status status = open_field(join, field, &other, error);
    if (status == SW_OK)
        status = map_geometry(join, &other, is_reference, error);
    sw_file_close(&other.file);
    return status;
}

/* A channel that cannot be placed stops only a job that reads it. */
static sw_status map_series(joiner *join, size_t channel, sw_error *error) {
    sw_series *series = &join->files->catalogue.series[channel];
    const bool is_reference = channel == join->files->reference;
    for (size_t i = 0; i < series->field_count && !series->problem; i++)
        if (map_field(join, &series->fields[i], is_reference, error) != SW_OK) {
            if (is_reference)
                return error->status;
            series->problem = sw_arena_text(join->arena, error->message);
        }
    return SW_OK;
}

static sw_status locate_site(joiner *join, sw_error *error) {
    sw_geometry *wind = &join->wind.geometry;
    const sw_place_summary *position;
    SW_TRY(sw_site_locate(&join->files->catalogue, join->files->reference, join->log, &position, error));
    if (position) {
        wind->latitude.values = &position->latitude;
        wind->longitude.values = &position->longitude;
    }
    return SW_OK;
}

static sw_status select_places(joiner *join, sw_land_test *land_test, sw_error *error) {
    const sw_geometry *wind = &join->wind.geometry;
    if (!join->source->spec->any_surface)
        SW_TRY(sw_land_test_open(land_test, &join->files->catalogue, join->source->spec->point_count > 0,
                                 error));
    const uint32_t *cells;
    SW_TRY(sw_places_select(join->source, wind, land_test, join->arena, join->log, &cells, error));
    join->cells = cells;
    join->count = join->source->rows * join->source->columns;
    add_map(join, wind->summary.hash, join->cells);
    if (land_test->has_mask) {
        bool *land = SW_NEW(join->arena, bool, join->count);
        for (size_t place = 0; place < join->count; place++)
            land[place] = sw_is_land(land_test, wind, join->cells[place]);
        join->files->land = land;
    }
    return SW_OK;
}

/* From WRF's own cosines and sines if the file has them, or else from the coordinates. */
static sw_status read_angles(joiner *join, sw_placed *placed, const uint32_t *cells, sw_error *error) {
    static const char *const names[] = {"COSALPHA", "SINALPHA"};
    sw_place_values given[2];
    for (size_t i = 0; i < 2; i++)
        if (sw_place_values_read(&placed->file, sw_file_find(&placed->file, names[i]), placed->item,
                                 &placed->array, false, &given[i], error))
            return sw_error_prefix(error, "%s", placed->path);
    const sw_geometry *geometry = &placed->geometry;
    float *cosine = SW_NEW(join->arena, float, join->count), *sine = SW_NEW(join->arena, float, join->count);
    for (size_t place = 0; place < join->count; place++) {
        const size_t cell = cells[place] == SW_NO_CELL ? 0 : cells[place];
        double angle =
            atan2(sw_place_value(geometry, &given[1], cell), sw_place_value(geometry, &given[0], cell));
        if (isnan(angle))
            angle = sw_grid_angle(geometry, cell);
        if (isnan(angle))
            return SW_OK;
        cosine[place] = (float)cos(angle);
        sine[place] = (float)sin(angle);
    }
    join->files->cosine = cosine;
    join->files->sine = sine;
    return SW_OK;
}

/* GRIB has a flag for components that lie along the grid. Most converters drop it, and call them east and
 * north. */
static void report_doubtful_axes(const joiner *join) {
    const sw_catalogue *catalogue = &join->files->catalogue;
    const sw_variable *wind = catalogue->series[join->files->reference].fields->variable;
    double largest = 0;
    for (size_t place = 0; wind->axes_in_doubt && place < join->count; place += 1 + join->count / 1000)
        largest =
            fmax(largest, fabs(remainder(sw_grid_angle(&join->wind.geometry, join->cells[place]), M_PI / 2)));
    if (largest > SLIGHT_ANGLE)
        sw_warn(join->log,
                "%s: %s is taken as eastward, but its grid is turned by up to %.0f degrees, and a conversion "
                "from GRIB loses the flag for winds that lie along the grid. If they do, as in NAM and HRRR, "
                "set the source's `grid_relative: true`; if not, `false`",
                catalogue->spec->name, wind->array.name, largest * 180 / M_PI);
}

static sw_status find_angles(joiner *join, sw_error *error) {
    const sw_catalogue *catalogue = &join->files->catalogue;
    const sw_series *series = catalogue->series, *end = series + catalogue->channel_count;
    while (series < end && (!series->grid_relative || series->problem))
        series++;
    if (series == end)
        return SW_OK;
    sw_placed placed;
    sw_status status = open_field(join, series->fields, &placed, error);
    if (status == SW_OK)
        status = read_angles(join, &placed, sw_field_cells(join->files, series->fields), error);
    sw_file_close(&placed.file);
    bool has_vane = false;
    for (size_t i = 0; i < catalogue->channel_count; i++)
        has_vane |= catalogue->channels[i].quantity == SW_WIND_DIRECTION;
    join->source->direction_unknown =
        !join->files->cosine &&
        !(has_vane && sw_is_speed(catalogue->channels[join->files->reference].quantity));
    if (status == SW_OK && join->source->direction_unknown)
        sw_caution(join->log, SW_CAUTION_LOST_DIRECTIONS,
                   "In %s, %s follows a grid whose angle to north is not known, so there are no results by "
                   "direction. Add the grid's latitudes and longitudes to the files; or, if the components "
                   "are east and north, set the source's `grid_relative: false`.",
                   catalogue->spec->name, series->fields->variable->array.name);
    return status;
}

static sw_status join_places(joiner *join, sw_error *error) {
    const sw_catalogue *catalogue = &join->files->catalogue;
    const sw_field *first = catalogue->series[join->files->reference].fields;
    if (sw_field_places(first)->kind == SW_SITE) {
        join->wind.path = path_of(join, first);
        join->wind.geometry = (sw_geometry){.summary = *sw_field_places(first), .rows = 1, .columns = 1};
        SW_TRY(locate_site(join, error));
    } else {
        SW_TRY(open_field(join, first, &join->wind, error));
    }
    sw_land_test land_test = {0};
    const sw_status status = select_places(join, &land_test, error);
    sw_land_test_close(&land_test);
    SW_TRY(status);
    SW_TRY(map_series(join, join->files->reference, error));
    for (size_t i = 0; i < catalogue->channel_count; i++)
        SW_TRY(map_series(join, i, error));
    report_doubtful_axes(join);
    return find_angles(join, error);
}

sw_status sw_places_join(sw_source *source, struct sw_source_files *files, sw_arena *arena, sw_log *log,
                         sw_error *error) {
    joiner join = {.source = source, .files = files, .arena = arena, .log = log};
    const sw_status status = join_places(&join, error);
    sw_file_close(&join.wind.file);
    return status;
}
