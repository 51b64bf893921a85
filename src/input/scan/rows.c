/* Finding the station, level and time of each row of a table. */
#include "input/scan/rows.h"

#include "input/scan/names.h"
#include "input/scan/time_units.h"
#include "input/scan/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RECORDS = 50000000, MOST_LEVELS = 1024 };

typedef struct {
    sw_file *file;
    sw_row_map *rows;
    size_t count;
    double *seconds;
    uint32_t *station, *level, *instant; /* of each row, or SW_NO_ROW */
    sw_track track;
    size_t repeated;
} table;

static const sw_file_array *find_time(const sw_file *file) {
    const sw_file_array *best = NULL;
    for (const sw_file_array *item = file->arrays; item < file->arrays + file->array_count; item++) {
        const bool named = sw_among(item->name, "time") || sw_among(item->standard_name, "time");
        if (sw_is_numeric(item) && strcasestr(item->units, " since ") && item->count > 1 &&
            item->count <= MOST_RECORDS && (named ? item->rank <= 2 : item->rank == 1 && !best))
            best = item;
    }
    return best;
}

static bool is_list(const sw_file_array *item) {
    return item->type != SW_TYPE_OTHER && item->rank == (item->type == SW_TYPE_CHARACTER ? 2U : 1U);
}

static bool is_column(const sw_file_array *item, const sw_file_array *time) {
    return time->rank == 1 && is_list(item) && item->dimensions[0] == time->dimensions[0] && item->count > 0;
}

static void find_columns(sw_file *file, sw_row_map *rows) {
    const sw_file_array *time = rows->time;
    for (const sw_file_array *item = file->arrays; item < file->arrays + file->array_count; item++) {
        const sw_label label = sw_name_label(item->name, item->standard_name);
        const bool identifies =
            sw_among(sw_attribute_text(file, item, "cf_role"), "timeseries_id trajectory_id");
        const bool counts = item->rank == 1 && time->rank == 1 &&
                            strcmp(sw_attribute_text(file, item, "sample_dimension"),
                                   sw_dimension_name(file, time->dimensions[0])) == 0;
        if (sw_is_numeric(item) &&
            (counts || (is_column(item, time) && *sw_attribute_text(file, item, "instance_dimension"))))
            rows->marker = item;
        else if (time->rank == 2 && is_list(item) &&
                 (identifies || label == SW_LABEL_STATION || label == SW_LABEL_LATITUDE) &&
                 sw_dimension_position(time, item->dimensions[0]) < SW_MAX_DIMENSIONS)
            rows->station_dimension = item->dimensions[0];
        else if (!is_column(item, time))
            continue;
        else if (identifies || (label == SW_LABEL_STATION && !rows->name))
            rows->name = item;
        else if (sw_is_numeric(item) && label == SW_LABEL_LATITUDE)
            rows->latitude = item;
        else if (sw_is_numeric(item) && label == SW_LABEL_LONGITUDE)
            rows->longitude = item;
        else if (sw_is_numeric(item) && (sw_among(item->name, "height z depth altitude") ||
                                         sw_among(item->standard_name, "height depth")))
            rows->height = item;
    }
}

/* CF's contiguous and indexed ragged arrays. */
static sw_status number_by_marker(table *all, sw_error *error) {
    sw_row_map *rows = all->rows;
    const sw_file_array *marker = rows->marker;
    const char *instances = sw_attribute_text(all->file, marker, "instance_dimension");
    double *values;
    SW_TRY(sw_file_read(all->file, marker, NULL, NULL, &values, error));
    if (!*instances) {
        rows->station_dimension = marker->dimensions[0];
        rows->stations = marker->count;
        size_t row = 0;
        for (size_t station = 0; station < marker->count; station++) {
            if (values[station] < 0 || values[station] > (double)(all->count - row))
                return SW_FAIL(error, SW_FAILED, "the counts in %s do not fit its %zu rows", marker->name,
                               all->count);
            for (size_t left = isnan(values[station]) ? 0 : (size_t)values[station]; left > 0; left--)
                all->station[row++] = (uint32_t)station;
        }
        while (row < all->count)
            all->station[row++] = SW_NO_ROW;
        return SW_OK;
    }
    rows->stations = 0;
    for (const sw_file_array *item = all->file->arrays; item < all->file->arrays + all->file->array_count;
         item++)
        if (item->rank > 0 && strcmp(sw_dimension_name(all->file, item->dimensions[0]), instances) == 0) {
            rows->station_dimension = item->dimensions[0];
            rows->stations = item->shape[0];
        }
    for (size_t row = 0; row < all->count; row++) {
        if (values[row] < 0 || values[row] >= (double)rows->stations)
            return SW_FAIL(error, SW_FAILED, "%s holds %g, but the file describes %zu along %s", marker->name,
                           values[row], rows->stations, instances);
        all->station[row] = isnan(values[row]) ? SW_NO_ROW : (uint32_t)values[row];
    }
    return SW_OK;
}

/* A row with no name belongs with the one before it. */
static sw_status number_by_name(table *all, sw_error *error) {
    const char **texts, **names = SW_NEW(&all->file->arena, const char *, SW_MAX_ROW_STATIONS);
    SW_TRY(sw_file_read_texts(all->file, all->rows->name, &texts, error));
    size_t count = 0, last = 0;
    for (size_t row = 0; row < all->count; row++) {
        size_t tried = 0;
        while (*texts[row] && tried < count && strcmp(names[(last + tried) % count], texts[row]) != 0)
            tried++;
        if (*texts[row] && tried == count) {
            if (count == SW_MAX_ROW_STATIONS)
                return SW_FAIL(
                    error, SW_FAILED,
                    "%s names more stations than the limit of %d. Divide them among files and sources",
                    all->rows->name->name, SW_MAX_ROW_STATIONS);
            names[last = count++] = texts[row];
        } else if (count > 0) {
            last = (last + tried) % count;
        }
        all->station[row] = (uint32_t)last;
    }
    all->rows->stations = SW_MAX(count, 1);
    return SW_OK;
}

static sw_status number_stations(table *all, bool by_position, sw_error *error) {
    sw_row_map *rows = all->rows;
    const sw_file_array *time = rows->time;
    if (rows->marker)
        return number_by_marker(all, error);
    if (time->rank == 2) {
        const bool first = time->dimensions[0] == rows->station_dimension;
        rows->stations = time->shape[!first];
        for (size_t row = 0; row < all->count; row++)
            all->station[row] = (uint32_t)(first ? row / time->shape[1] : row % time->shape[1]);
        return SW_OK;
    }
    if (rows->name)
        SW_TRY(number_by_name(all, error));
    if (rows->stations > 1 || !by_position || all->track.count == 0)
        return SW_OK;
    rows->stations = sw_track_stations(all->track, all->seconds, all->station);
    if (rows->stations == 0)
        return SW_FAIL(error, SW_FAILED,
                       "%s and %s are of several moving platforms, which nothing names. Add a variable "
                       "`station` that does, or give each a file and a source of its own",
                       rows->latitude->name, rows->longitude->name);
    if (rows->stations > 1)
        rows->name = NULL; /* one name for all tells none apart */
    return SW_OK;
}

static int by_value(const void *first, const void *second, void *values) {
    const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    const double *of = values;
    return of[a] != of[b] ? (of[a] > of[b]) - (of[a] < of[b]) : (a > b) - (a < b);
}

/* Numbers the distinct values in rising order, and returns the first row that has each. */
static const uint32_t *number_values(table *all, double *values, uint32_t *numbers, size_t *distinct) {
    uint32_t *order = SW_NEW(&all->file->arena, uint32_t, all->count);
    size_t count = 0;
    for (size_t row = 0; row < all->count; row++) {
        numbers[row] = SW_NO_ROW;
        if (!isnan(values[row]) && all->station[row] != SW_NO_ROW)
            order[count++] = (uint32_t)row;
    }
    qsort_r(order, count, sizeof *order, by_value, values);
    *distinct = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = order[i];
        if (i == 0 || values[row] != values[order[*distinct - 1]])
            order[(*distinct)++] = row;
        numbers[row] = (uint32_t)(*distinct - 1);
    }
    return order;
}

static sw_status place_records(table *all, sw_error *error) {
    sw_row_map *rows = all->rows;
    if ((double)rows->stations * (double)rows->levels * (double)rows->times > MOST_RECORDS)
        return SW_FAIL(error, SW_FAILED,
                       "its %zu stations, %zu heights and %zu distinct times make more records than the "
                       "limit of %d. Give each station a file and a source of its own",
                       rows->stations, rows->levels, rows->times, MOST_RECORDS);
    const size_t total = rows->stations * rows->levels * rows->times;
    uint32_t *records = memset(SW_NEW(&all->file->arena, uint32_t, total), 0xff, total * sizeof(uint32_t));
    all->repeated = 0;
    for (size_t row = 0; row < all->count; row++) {
        if (all->instant[row] == SW_NO_ROW || all->level[row] == SW_NO_ROW)
            continue;
        uint32_t *record =
            &records[(all->station[row] * rows->levels + all->level[row]) * rows->times + all->instant[row]];
        all->repeated += *record != SW_NO_ROW;
        *record = SW_MIN(*record, (uint32_t)row);
    }
    rows->of_record = records;
    return SW_OK;
}

/* A column of heights makes a profile only if it is what tells the rows of one instant apart. */
static sw_status number_levels(table *all, sw_error *error) {
    sw_row_map *rows = all->rows;
    const sw_file_array *height = rows->height;
    rows->height = NULL;
    SW_TRY(place_records(all, error));
    if (!height || all->repeated == 0)
        return SW_OK;
    double *values;
    SW_TRY(sw_file_read(all->file, height, NULL, NULL, &values, error));
    uint32_t *level = SW_NEW(&all->file->arena, uint32_t, all->count);
    size_t count;
    rows->of_level = number_values(all, values, level, &count);
    if (count < 2 || count > MOST_LEVELS || 10 * all->repeated < rows->times)
        return SW_OK;
    rows->height = height;
    rows->levels = count;
    all->level = level;
    return place_records(all, error);
}

static void warn(table *all, const char *text) {
    const char *before = all->rows->warning;
    all->rows->warning = before ? sw_arena_format(&all->file->arena, "%s. %s", before, text) : text;
}

/* Takes each station's name and position from a row with a typical fix, and notices one that moves. */
static void describe_stations(table *all) {
    sw_arena *arena = &all->file->arena;
    sw_row_map *rows = all->rows;
    uint32_t *typical = SW_NEW(arena, uint32_t, rows->stations), *own = SW_NEW(arena, uint32_t, rows->times);
    double *latitude = SW_NEW(arena, double, rows->times), *longitude = SW_NEW(arena, double, rows->times),
           farthest = 0;
    size_t moving = 0;
    for (size_t station = 0; station < rows->stations; station++) {
        sw_track track = {latitude, longitude, 0};
        for (size_t i = 0; i < rows->levels * rows->times && track.count < rows->times; i++) {
            const uint32_t row = rows->of_record[station * rows->levels * rows->times + i];
            if (row == SW_NO_ROW)
                continue;
            latitude[track.count] = all->track.count ? all->track.latitude[row] : NAN;
            longitude[track.count] = all->track.count ? all->track.longitude[row] : NAN;
            own[track.count++] = row;
        }
        typical[station] = track.count ? own[sw_track_middle(track) % track.count] : SW_NO_ROW;
        const double travel = sw_track_travel(track);
        moving += travel > 0;
        farthest = fmax(farthest, travel);
    }
    rows->of_station = typical;
    if (moving)
        warn(all, sw_arena_format(arena,
                                  "moving platforms among its stations: %zu, by up to %.0f km. Each is taken "
                                  "as one site, where it was in the middle of its record",
                                  moving, farthest / 1000));
}

static void report_rows(table *all) {
    size_t unplaced = 0;
    for (size_t row = 0; row < all->count && all->rows->time->rank == 1; row++)
        unplaced += all->station[row] != SW_NO_ROW &&
                    (all->instant[row] == SW_NO_ROW || all->level[row] == SW_NO_ROW);
    if (unplaced)
        warn(all, sw_arena_format(&all->file->arena, "rows with no time or height, which are not read: %zu",
                                  unplaced));
    if (all->repeated)
        warn(all,
             sw_arena_format(&all->file->arena, "rows that repeat a station's instant: %zu. The first counts",
                             all->repeated));
}

static sw_status read_columns(table *all, sw_error *error) {
    sw_file *file = all->file;
    sw_row_map *rows = all->rows;
    sw_time_units units;
    if (sw_time_units_parse(rows->time->units, sw_attribute_text(file, rows->time, "calendar"), &units,
                            error))
        return sw_error_prefix(error, "%s", rows->time->name);
    SW_TRY(sw_file_read(file, rows->time, NULL, NULL, &all->seconds, error));
    for (size_t row = 0; row < all->count; row++)
        all->seconds[row] *= units.seconds;
    all->station = SW_NEW(&file->arena, uint32_t, all->count);
    all->level = SW_NEW(&file->arena, uint32_t, all->count);
    all->instant = SW_NEW(&file->arena, uint32_t, all->count);
    if (!rows->latitude || !rows->longitude) {
        rows->latitude = rows->longitude = NULL;
        return SW_OK;
    }
    double *latitude, *longitude;
    SW_TRY(sw_file_read(file, rows->latitude, NULL, NULL, &latitude, error));
    SW_TRY(sw_file_read(file, rows->longitude, NULL, NULL, &longitude, error));
    all->track = (sw_track){latitude, longitude, all->count};
    return SW_OK;
}

sw_status sw_rows_find(sw_file *file, const sw_source_spec *spec, sw_row_map *rows, sw_error *error) {
    *rows = (sw_row_map){0};
    sw_row_map found = {.time = find_time(file), .station_dimension = -1, .stations = 1, .levels = 1};
    if (!found.time)
        return SW_OK;
    find_columns(file, &found);
    const bool declared = found.marker || found.station_dimension >= 0;
    if ((!declared && !found.name && !found.latitude && !found.height) ||
        (found.time->rank == 2 &&
         found.time->shape[0] * found.time->shape[1] == SW_MAX(found.time->shape[0], found.time->shape[1])))
        return SW_OK;
    table all = {.file = file, .rows = &found, .count = found.time->count};
    SW_TRY(read_columns(&all, error));
    SW_TRY(number_stations(&all, isnan(spec->latitude), error));
    if (!declared && found.stations == 1 && !found.height)
        return SW_OK;
    found.of_time = number_values(&all, all.seconds, all.instant, &found.times);
    SW_TRY(number_levels(&all, error));
    if (!declared && found.stations == 1 && found.levels == 1)
        return SW_OK;
    describe_stations(&all);
    report_rows(&all);
    *rows = found;
    return SW_OK;
}
