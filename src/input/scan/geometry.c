/* Finding and reading the coordinates of a variable's places. */
#include "input/scan/geometry.h"

#include "input/scan/names.h"
#include "input/scan/track.h"
#include "input/scan/units.h"

#include <math.h>
#include <string.h>

typedef struct {
    sw_label label;
    const char *standard_name, *units, *attributes[3];
    double limit;
} coordinate_kind;

static const coordinate_kind latitudes = {SW_LABEL_LATITUDE,
                                          "latitude",
                                          "degrees_north degree_north degree_N degrees_N degreeN degreesN",
                                          {"latitude", "lat", "geospatial_lat_min"},
                                          90.001};
static const coordinate_kind longitudes = {SW_LABEL_LONGITUDE,
                                           "longitude",
                                           "degrees_east degree_east degree_E degrees_E degreeE degreesE",
                                           {"longitude", "lon", "geospatial_lon_min"},
                                           720};

static bool is_free(const sw_array *array, size_t position) {
    return position < SW_MAX_DIMENSIONS && position != array->time && position != array->forecast &&
           position != array->level && position != array->version;
}

/* The best variable of a kind that varies only along the item's dimensions. */
static const sw_file_array *find_coordinate(sw_file *file, const sw_file_array *item,
                                            const coordinate_kind *kind) {
    const char *listed = sw_attribute_text(file, item, "coordinates");
    const sw_file_array *best = NULL;
    size_t best_score = 0;
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *other = &file->arrays[i];
        const bool named = sw_name_label(other->name, other->standard_name) == kind->label;
        if (!sw_is_numeric(other) || other->count == 0 || strncmp(other->standard_name, "grid_", 5) == 0 ||
            (!named && !sw_among(other->units, kind->units)))
            continue;
        size_t score = 1U + named + (sw_among(other->name, listed) ? 100U : 0U);
        for (size_t k = 0; k < other->rank && score; k++)
            if (sw_dimension_position(item, other->dimensions[k]) < SW_MAX_DIMENSIONS)
                score += 2;
            else if (other->shape[k] > 1 && !sw_among(sw_dimension_name(file, other->dimensions[k]), "time"))
                score = 0;
        if (score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

static const sw_file_array *find_station_names(sw_file *file, int dimension) {
    const sw_file_array *best = NULL;
    for (size_t i = 0; i < file->array_count; i++) {
        const sw_file_array *item = &file->arrays[i];
        if (item->rank != (item->type == SW_TYPE_CHARACTER ? 2U : 1U) || item->dimensions[0] != dimension)
            continue;
        if (sw_among(sw_attribute_text(file, item, "cf_role"), "timeseries_id trajectory_id"))
            return item;
        if (!best && sw_name_label(item->name, item->standard_name) == SW_LABEL_STATION)
            best = item;
    }
    return best;
}

/* 'X' or 'Y' for an axis of a projected or rotated grid, else 0. */
static int projected_axis(sw_file *file, int dimension) {
    const char *name = sw_dimension_name(file, dimension);
    const sw_file_array *coordinate = sw_dimension_coordinate(file, dimension);
    const char *axis = coordinate ? sw_attribute_text(file, coordinate, "axis") : "";
    const sw_label label = sw_name_label(name, coordinate ? coordinate->standard_name : "");
    if (label == SW_LABEL_X || label == SW_LABEL_LONGITUDE || sw_among(axis, "X"))
        return 'X';
    return label == SW_LABEL_Y || label == SW_LABEL_LATITUDE || sw_among(axis, "Y") ? 'Y' : 0;
}

/* Two distances that are not heights can only be a projected grid, whatever their names. */
static void find_unnamed_grid(sw_file *file, const sw_file_array *item, sw_array *array) {
    size_t found[SW_MAX_DIMENSIONS], count = 0;
    for (size_t i = 0; i < item->rank; i++) {
        const sw_file_array *coordinate = sw_dimension_coordinate(file, item->dimensions[i]);
        sw_conversion unused;
        if (is_free(array, i) && coordinate && sw_units_alias(SW_WAVE_HEIGHT, coordinate->units, &unused))
            found[count++] = i;
    }
    if (count == 2) {
        array->row = found[0];
        array->column = found[1];
    }
}

void sw_geometry_find(sw_file *file, const sw_file_array *item, sw_array *array) {
    const sw_file_array *latitude = find_coordinate(file, item, &latitudes);
    const sw_file_array *longitude = find_coordinate(file, item, &longitudes);
    array->row = array->column = SW_MAX_DIMENSIONS;
    for (size_t i = 0; i < item->rank && array->row == SW_MAX_DIMENSIONS; i++) {
        const int dimension = item->dimensions[i];
        if (is_free(array, i) &&
            ((latitude && sw_dimension_position(latitude, dimension) < SW_MAX_DIMENSIONS) ||
             (longitude && sw_dimension_position(longitude, dimension) < SW_MAX_DIMENSIONS) ||
             projected_axis(file, dimension) || find_station_names(file, dimension) ||
             sw_among(sw_dimension_name(file, dimension), "station stations site sites"))) {
            array->row = array->column;
            array->column = i;
        }
    }
    if (array->column == SW_MAX_DIMENSIONS)
        find_unnamed_grid(file, item, array);
}

sw_status sw_place_values_read(sw_file *file, const sw_file_array *source, const sw_file_array *item,
                               const sw_array *array, bool last, sw_place_values *values, sw_error *error) {
    *values = (sw_place_values){0};
    if (!source || source->count == 0)
        return SW_OK;
    size_t start[SW_MAX_DIMENSIONS] = {0}, count[SW_MAX_DIMENSIONS], stride = 1;
    for (size_t i = source->rank; i-- > 0;) {
        const size_t position = sw_dimension_position(item, source->dimensions[i]);
        const bool is_place =
            position < SW_MAX_DIMENSIONS && (position == array->row || position == array->column);
        count[i] = is_place ? source->shape[i] : 1;
        start[i] = last && !is_place ? source->shape[i] - 1 : 0;
        if (is_place)
            *(position == array->row ? &values->row_stride : &values->column_stride) = stride;
        stride *= count[i];
    }
    double *read;
    SW_TRY(sw_file_read(file, source, start, count, &read, error));
    values->values = read;
    return SW_OK;
}

/* Some masts give their position only in attributes. */
static sw_status read_site_coordinate(sw_file *file, const sw_file_array *item, const coordinate_kind *kind,
                                      double *value, sw_error *error) {
    const sw_file_array *coordinate = find_coordinate(file, item, kind);
    *value = NAN;
    if (coordinate) {
        double *values;
        SW_TRY(sw_file_read(file, coordinate, NULL, NULL, &values, error));

        for (size_t i = 0; i < coordinate->count && !(fabs(*value) <= kind->limit); i++)
            *value = values[(coordinate->count / 2 + i) % coordinate->count];
    }
    for (size_t i = 0; i < SW_LENGTH(kind->attributes) && isnan(*value); i++)
        *value = sw_attribute_number(file, NULL, kind->attributes[i]);
    for (size_t i = 0; i < file->array_count && isnan(*value); i++)
        if (file->arrays[i].rank == 0)
            *value = sw_attribute_number(file, &file->arrays[i], kind->attributes[0]);
    if (!(fabs(*value) <= kind->limit))
        *value = NAN;
    return SW_OK;
}

static sw_status read_track(sw_file *file, const sw_file_array *item, sw_place_summary *summary,
                            sw_error *error) {
    const sw_file_array *north = find_coordinate(file, item, &latitudes),
                        *east = find_coordinate(file, item, &longitudes);
    if (!north || !east || north->count != east->count || north->count < 2)
        return SW_OK;
    double *latitude, *longitude;
    SW_TRY(sw_file_read(file, north, NULL, NULL, &latitude, error));
    SW_TRY(sw_file_read(file, east, NULL, NULL, &longitude, error));
    const sw_track track = {latitude, longitude, north->count};
    const size_t middle = sw_track_middle(track);
    if (middle < track.count) {
        summary->latitude = latitude[middle];
        summary->longitude = longitude[middle];
        summary->travel = sw_track_travel(track);
    }
    return SW_OK;
}

/* A name that cannot be read is no reason to refuse the file. */
static void read_site_name(sw_file *file, sw_place_summary *summary) {
    static const char *const attributes[] = {"station_id",    "station_name",      "station",
                                             "platform_code", "wmo_platform_code", "site_name"};
    for (const sw_file_array *item = file->arrays; item < file->arrays + file->array_count && !summary->name;
         item++) {
        if (item->type == SW_TYPE_OTHER ||
            (sw_name_label(item->name, item->standard_name) != SW_LABEL_STATION &&
             !sw_among(sw_attribute_text(file, item, "cf_role"), "timeseries_id trajectory_id")))
            continue;
        sw_file_array list = *item;
        if (item->rank == (item->type == SW_TYPE_CHARACTER ? 1U : 0U)) /* a list of one */
            list.rank = list.shape[0] = 1;
        const char **texts;
        sw_error ignored;
        if (sw_file_read_texts(file, &list, &texts, &ignored) == SW_OK && **texts) {
            summary->name = texts[0];
            summary->name_key = item->name;
        }
    }
    for (size_t i = 0; i < SW_LENGTH(attributes) && !summary->name; i++)
        if (*sw_attribute_text(file, NULL, attributes[i])) {
            summary->name = sw_attribute_text(file, NULL, attributes[i]);
            summary->name_key = attributes[i];
        }
}

static sw_status read_site(sw_file *file, const sw_file_array *item, sw_geometry *geometry, sw_error *error) {
    sw_place_summary *summary = &geometry->summary;
    read_site_name(file, summary);
    SW_TRY(read_track(file, item, summary, error));
    if (!isnan(summary->latitude))
        return SW_OK;
    SW_TRY(read_site_coordinate(file, item, &latitudes, &summary->latitude, error));
    return read_site_coordinate(file, item, &longitudes, &summary->longitude, error);
}

static sw_status read_grid_axis(sw_file *file, int dimension, sw_grid_axis *axis, sw_error *error) {
    const sw_file_array *coordinate = sw_dimension_coordinate(file, dimension);
    *axis = (sw_grid_axis){.name = sw_dimension_name(file, dimension)};
    if (!coordinate || !sw_is_numeric(coordinate))
        return SW_OK;
    double *values;
    SW_TRY(sw_file_read(file, coordinate, NULL, NULL, &values, error));
    axis->values = values;
    axis->units = *coordinate->units ? coordinate->units : NULL;
    axis->standard_name = *coordinate->standard_name ? coordinate->standard_name : NULL;
    return SW_OK;
}

static uint64_t hash_numbers(uint64_t hash, const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++) {
        uint64_t bits; /* a word at a time, as a grid has millions */
        memcpy(&bits, &values[i], sizeof bits);
        hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash;
}

static size_t stored_count(const sw_geometry *geometry, const sw_place_values *values) {
    return (values->row_stride ? geometry->rows : 1) * (values->column_stride ? geometry->columns : 1);
}

static uint64_t hash_geometry(const sw_geometry *geometry) {
    const sw_place_values *latitude = &geometry->latitude, *longitude = &geometry->longitude;
    const size_t shape[] = {geometry->rows, geometry->columns, latitude->row_stride, longitude->row_stride};
    uint64_t hash = sw_hash(SW_HASH_START, shape, sizeof shape);
    hash = hash_numbers(hash, latitude->values, stored_count(geometry, latitude));
    hash = hash_numbers(hash, longitude->values, stored_count(geometry, longitude));
    hash = hash_numbers(hash, geometry->row_axis.values, geometry->rows);
    hash = hash_numbers(hash, geometry->column_axis.values, geometry->columns);
    for (size_t i = 0; geometry->names && i < geometry->columns; i++)
        hash = sw_hash(hash, geometry->names[i], strlen(geometry->names[i]) + 1);
    return hash;
}

static sw_status read_coordinate(sw_file *file, const sw_file_array *item, const sw_array *array,
                                 const coordinate_kind *kind, sw_geometry *geometry, sw_error *error) {
    sw_place_values *values = kind == &latitudes ? &geometry->latitude : &geometry->longitude, last;
    const sw_file_array *coordinate = find_coordinate(file, item, kind);
    SW_TRY(sw_place_values_read(file, coordinate, item, array, false, values, error));
    if (!coordinate || !values->values)
        return SW_OK;
    const size_t count = stored_count(geometry, values);
    for (size_t i = 0; i < count; i++)
        if (fabs(values->values[i]) > kind->limit)
            return SW_FAIL(error, SW_FAILED, "%s holds %g, which is not a %s", coordinate->name,
                           values->values[i], kind->standard_name);
    if (coordinate->count == count)
        return SW_OK;
    SW_TRY(sw_place_values_read(file, coordinate, item, array, true, &last, error));
    for (size_t i = 0; last.values && i < count; i++)
        geometry->moves |= fabs(last.values[i] - values->values[i]) > 1e-3;
    return SW_OK;
}

sw_status sw_geometry_read(sw_file *file, const sw_file_array *item, const sw_array *array,
                           sw_geometry *geometry, sw_error *error) {
    *geometry = (sw_geometry){.summary = {.kind = SW_SITE, .latitude = NAN, .longitude = NAN},
                              .rows = array->shape[array->row],
                              .columns = array->shape[array->column]};
    const double cells = (double)geometry->rows * (double)geometry->columns;
    if (cells == 0 || cells > SW_MAX_CELLS)
        return SW_FAIL(error, SW_FAILED, "%s has %.0f places, and the limits are 1 and %d", item->name, cells,
                       SW_MAX_CELLS);
    if (cells == 1)
        return read_site(file, item, geometry, error);
    SW_TRY(read_coordinate(file, item, array, &latitudes, geometry, error));
    SW_TRY(read_coordinate(file, item, array, &longitudes, geometry, error));
    const int column_dimension = item->dimensions[array->column];
    if (array->row < SW_MAX_DIMENSIONS) {
        geometry->summary.kind = SW_GRID;
        geometry->x_is_rows = projected_axis(file, item->dimensions[array->row]) == 'X';
        SW_TRY(read_grid_axis(file, item->dimensions[array->row], &geometry->row_axis, error));
        SW_TRY(read_grid_axis(file, column_dimension, &geometry->column_axis, error));
        SW_TRY(sw_place_values_read(file, sw_file_find(file, SW_POINT_LONGITUDES), item, array, false,
                                    &geometry->point_longitude, error));
    } else {
        geometry->summary.kind = SW_STATIONS;
        const sw_file_array *labels = find_station_names(file, column_dimension);
        const char **names = NULL;
        if (labels)
            SW_TRY(sw_file_read_texts(file, labels, &names, error));
        geometry->names = names;
    }
    geometry->summary.hash = hash_geometry(geometry);
    return SW_OK;
}
