/* Which station each row belongs to: by a column of names, by its position, or by its file's title. */
#include "base/order.h"
#include "import/import.h"
#include "input/scan/geometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In metres. A moored buoy swings, and positions are rounded. */
#define SAME_SITE 3000.0
#define SAME_SPOT 50.0

/* The rows of one section that are from one station. */
typedef struct {
    sw_station station;
    bool listed; /* a column names it */
    bool moves;
    size_t rows;
    const sw_section *section;
    int64_t first, last;
} visit;

typedef struct {
    sw_import *import;
    visit *known; /* for each of the import's stations: its first visit, with the period of them all */
    size_t count;
} register_of_stations;

static double apart(sw_lat_lon a, sw_lat_lon b) {
    return sw_distance(a.latitude, a.longitude, b.latitude, b.longitude);
}

static const sw_import_column *column_with_role(const sw_section *section, sw_column_role role) {
    for (size_t i = 0; i < section->column_count; i++)
        if (section->columns[i].guess.role == role && !section->columns[i].stated)
            return &section->columns[i];
    return NULL;
}

static bool times_are_shared(const sw_section *section) {
    return 2 * section->row_count >= 3 * sw_section_distinct_times(section);
}

/* An ID may only count the rows, and a logger may be replaced; but not in rows that share their times. */
static const sw_import_column *station_names(const sw_section *section) {
    const sw_import_column *best = NULL;
    for (const sw_import_column *column = section->columns; column < section->columns + section->column_count;
         column++) {
        if (column->guess.role != SW_COLUMN_STATION || column->stated ||
            (best && column->label_count <= best->label_count))
            continue;
        if (!column->guess.is_weak ||
            (column->label_count > 1 && 2 * column->label_count <= section->row_count &&
             times_are_shared(section)))
            best = column;
    }
    return best;
}

/* Programs write 0, 0 when they were never told, and receivers when they have no fix. */
static sw_lat_lon checked(sw_lat_lon position) {
    const bool unset = position.latitude == 0 && position.longitude == 0;
    return (sw_lat_lon){fabs(position.latitude) <= 90 && !unset ? position.latitude : NAN,
                        fabs(position.longitude) <= 360 && !unset ? position.longitude : NAN};
}

/* NULL if the section has no columns for them. */
static sw_lat_lon *row_positions(sw_arena *arena, const sw_section *section) {
    const sw_import_column *north = column_with_role(section, SW_COLUMN_LATITUDE),
                           *east = column_with_role(section, SW_COLUMN_LONGITUDE);
    if (!north || !east)
        return NULL;
    sw_lat_lon *positions = SW_NEW(arena, sw_lat_lon, section->row_count);
    for (size_t row = 0; row < section->row_count; row++)
        positions[row] = checked(
            (sw_lat_lon){((const float *)north->values.data)[row], ((const float *)east->values.data)[row]});
    return positions;
}

/* A row joins a group whose latest position is within reach, so a drifting platform stays one. Returns the
 * number of groups, or 0 if there are too many. */
static size_t group_by_position(const sw_section *section, const sw_lat_lon *positions, double reach,
                                size_t *sizes) {
    sw_lat_lon latest[SW_MAX_STATIONS];
    size_t count = 0, group = 0;
    memset(sizes, 0, SW_MAX_STATIONS * sizeof *sizes);
    for (size_t row = 0; row < section->row_count; row++) {
        if (!isnan(positions[row].latitude + positions[row].longitude)) {
            if (count == 0 || apart(positions[row], latest[group]) > reach)
                for (group = 0; group < count && apart(positions[row], latest[group]) > reach;)
                    group++;
            if (group == SW_MAX_STATIONS)
                return 0;
            count = SW_MAX(count, group + 1);
            latest[group] = positions[row];
        }
        sizes[section->stations[row] = group]++;
    }
    return count;
}

/* Rows that share their times are from different places, however near. Otherwise a few rows elsewhere are bad
 * fixes, and many are a ship's track. */
static size_t split_by_position(const sw_section *section, const sw_lat_lon *positions) {
    size_t sizes[SW_MAX_STATIONS], renumbered[SW_MAX_STATIONS], count = 0, kept = 0, strays = 0;
    if (times_are_shared(section))
        count = group_by_position(section, positions, SAME_SPOT, sizes);
    if (count > 1 && 2 * count <= section->row_count + 2)
        return count;
    count = group_by_position(section, positions, SAME_SITE, sizes);
    for (size_t group = 0; group < count; group++) {
        const bool is_station = sizes[group] >= 3 && 100 * count * sizes[group] >= section->row_count;
        renumbered[group] = is_station ? kept++ : SIZE_MAX;
        strays += is_station ? 0 : sizes[group];
    }
    const bool is_one = kept <= 1 || 10 * strays > section->row_count;
    for (size_t row = 0, previous = 0; row < section->row_count; row++) {
        const size_t group = is_one ? 0 : renumbered[section->stations[row]];
        section->stations[row] = previous = group == SIZE_MAX ? previous : group;
    }
    return is_one ? 1 : kept;
}

/* The median of the visit's rows, and a warning if a twentieth of them lie far from it. */
static void locate(sw_import *import, visit *found, size_t group, const sw_lat_lon *positions) {
    const sw_section *section = found->section;
    double *north = sw_allocate(2 * found->rows, sizeof *north), *east = north + found->rows, farthest = 0;
    size_t count = 0, away = 0;
    for (size_t row = 0; row < section->row_count; row++)
        if (section->stations[row] == group && !isnan(positions[row].latitude + positions[row].longitude)) {
            north[count] = positions[row].latitude;
            east[count++] = positions[row].longitude;
        }
    qsort(north, count, sizeof *north, sw_rising_doubles);
    qsort(east, count, sizeof *east, sw_rising_doubles);
    const sw_lat_lon median =
        count ? (sw_lat_lon){north[count / 2], east[count / 2]} : found->station.position;
    free(north);
    for (size_t row = 0; row < section->row_count; row++) {
        const double distance = section->stations[row] == group ? apart(positions[row], median) : 0;
        away += distance > SAME_SITE;
        farthest = fmax(farthest, distance);
    }
    found->station.position = median;
    found->moves = 20 * away > count && away > 1;
    if (found->moves)
        sw_warn(
            import->log,
            "%s: the platform moves, up to %.0f km from its median position. It is taken as one site there",
            section->path, farthest / 1000);
}

/* Numbers the section's rows by visit, and returns the visits. */
static visit *find_visits(sw_import *import, sw_section *section, sw_arena *scratch, size_t *count) {
    const sw_import_options *options = import->options;
    const sw_import_column *names = station_names(section);
    const sw_lat_lon *positions = row_positions(scratch, section);
    const bool by_name = names && names->label_count > 1;
    section->stations = SW_NEW(&import->arena, size_t, section->row_count);
    *count = by_name ? names->label_count : 1;
    for (size_t row = 0; by_name && row < section->row_count; row++) { /* an empty cell repeats the last */
        const size_t label = sw_label_of(names, row);
        section->stations[row] = names->labels[label][0] || row == 0 ? label : section->stations[row - 1];
    }
    if (!by_name && positions && isnan(options->latitude + options->longitude))
        *count = split_by_position(section, positions);
    visit *visits = SW_NEW(scratch, visit, *count);
    for (size_t i = 0; i < *count; i++) {
        visits[i] = (visit){{NULL, {NAN, NAN}}, .section = section, .first = INT64_MAX, .last = INT64_MIN};
        if (*count == 1)
            visits[i].station =
                (sw_station){section->title.station.name, checked(section->title.station.position)};
        visits[i].listed = names && (by_name || *count == 1) && names->labels[i][0];
        visits[i].station.name = visits[i].listed ? names->labels[i] : visits[i].station.name;
        for (size_t k = 0; visits[i].listed && k < section->title.station_count; k++)
            if (strcasecmp(section->title.stations[k].name, visits[i].station.name) == 0)
                visits[i].station.position = checked(section->title.stations[k].position);
    }
    for (size_t row = 0; row < section->row_count; row++) {
        visit *own = &visits[section->stations[row]];
        own->rows++;
        own->first = SW_MIN(own->first, section->times[row]);
        own->last = SW_MAX(own->last, section->times[row]);
    }
    for (size_t i = 0; i < *count && positions; i++)
        if (visits[i].rows && isnan(visits[i].station.position.latitude))
            locate(import, &visits[i], i, positions);
    return visits;
}

static bool is_wind(const sw_import_column *column) {
    return column->guess.quantity == SW_WIND_SPEED || column->guess.quantity == SW_EASTWARD_WIND;
}

static bool has_wind(const sw_section *section) {
    for (size_t i = 0; i < section->column_count; i++)
        if (is_wind(&section->columns[i]))
            return true;
    return false;
}

/* Whether both give the same column of wind in the same period, which one station would not. */
static bool clash(const visit *a, const visit *b) {
    for (size_t i = 0; i < a->section->column_count && a->first < b->last && b->first < a->last; i++)
        for (size_t j = 0; j < b->section->column_count && is_wind(&a->section->columns[i]); j++) {
            const sw_guess *first = &a->section->columns[i].guess, *second = &b->section->columns[j].guess;
            if (strcasecmp(first->name, second->name) == 0 && !(fabs(first->height - second->height) > 0))
                return true;
        }
    return false;
}

/* How unlike a known station a visit is: infinite if it is another. */
static double unlikeness(const sw_import *import, const visit *known, const visit *other) {
    const char *name = known->station.name, *other_name = other->station.name;
    const bool renamed = name && other_name && strcasecmp(name, other_name) != 0;
    const double distance = apart(known->station.position, other->station.position);
    const bool one_place = !isnan(import->options->latitude + import->options->longitude);
    const bool winds = has_wind(known->section) && has_wind(other->section);
    if (known->section == other->section || (renamed && known->listed && other->listed && winds) ||
        (winds && distance > SAME_SITE && !one_place && !known->moves && !other->moves) ||
        ((renamed || distance > SAME_SPOT) && !one_place && clash(known, other)))
        return INFINITY;
    return (isnan(distance) ? SAME_SITE : distance) + (renamed ? 1e8 : 0);
}

static sw_status enter(register_of_stations *list, const visit *other, size_t *index, sw_error *error) {
    double least = INFINITY;
    *index = list->count;
    for (size_t i = 0; i < list->count; i++) {
        const double own = unlikeness(list->import, &list->known[i], other);
        *index = own < least ? i : *index;
        least = fmin(least, own);
    }
    if (*index == SW_MAX_STATIONS)
        return SW_FAIL(error, SW_FAILED, "%s: more than the limit of %d stations. Import them in parts.",
                       other->section->path, SW_MAX_STATIONS);
    if (*index == list->count)
        list->known[list->count++] = *other;
    visit *known = &list->known[*index];
    sw_lat_lon *position = &known->station.position;
    if (apart(*position, other->station.position) > SAME_SITE && !known->moves && !other->moves)
        sw_warn(list->import->log, "%s gives another position than the one used: %g, %g",
                other->section->path, other->station.position.latitude, other->station.position.longitude);
    position->latitude = isnan(position->latitude) ? other->station.position.latitude : position->latitude;
    position->longitude =
        isnan(position->longitude) ? other->station.position.longitude : position->longitude;
    known->station.name = known->station.name ? known->station.name : other->station.name;
    known->first = SW_MIN(known->first, other->first);
    known->last = SW_MAX(known->last, other->last);
    return SW_OK;
}

static sw_status enter_section(register_of_stations *list, sw_section *section, sw_error *error) {
    sw_arena scratch = {0};
    size_t count = 0, indices[SW_MAX_STATIONS] = {0};
    const visit *visits = find_visits(list->import, section, &scratch, &count);
    sw_status status = SW_OK;
    for (size_t i = 0; i < count && status == SW_OK; i++)
        status = visits[i].rows ? enter(list, &visits[i], &indices[i], error) : SW_OK;
    for (size_t row = 0; row < section->row_count; row++)
        section->stations[row] = indices[section->stations[row]];
    sw_arena_free(&scratch);
    return status;
}

/* The options give one station its position, and several any that they lack. */
static void settle_station(sw_import *import, size_t index, sw_station station) {
    const sw_lat_lon given = {import->options->latitude, import->options->longitude};
    sw_lat_lon *position = &station.position;
    const bool alone = import->station_count == 1;
    if (alone && apart(given, *position) > 4 * SAME_SITE)
        sw_warn(import->log, "the files give another position than the one used: %g, %g", position->latitude,
                position->longitude);
    if (isnan(position->latitude) || (alone && !isnan(given.latitude)))
        position->latitude = given.latitude;
    if (isnan(position->longitude) || (alone && !isnan(given.longitude)))
        position->longitude = given.longitude;
    if (isnan(position->latitude))
        sw_note(import->log, "the position is not known; some methods need --latitude and --longitude");
    for (size_t i = 0; i < index && station.name; i++)
        if (strcasecmp(import->stations[i].name, station.name) == 0)
            station.name = sw_arena_format(&import->arena, "%s_%zu", station.name, index + 1);
    station.name = station.name ? station.name : sw_arena_format(&import->arena, "station_%zu", index + 1);
    import->stations[index] = station;
}

sw_status sw_import_find_stations(sw_import *import, sw_error *error) {
    register_of_stations list = {import, SW_NEW(&import->arena, visit, SW_MAX_STATIONS), 0};
    /* The winds found the stations. Other files join the nearest, as a wave buoy's do. */
    for (int wind = 1; wind >= 0; wind--)
        for (size_t i = 0; i < import->section_count; i++)
            if (has_wind(&import->sections[i]) == wind)
                SW_TRY(enter_section(&list, &import->sections[i], error));
    import->station_count = list.count;
    import->stations = SW_NEW(&import->arena, sw_station, list.count);
    for (size_t i = 0; i < list.count; i++)
        settle_station(import, i, list.known[i].station);
    return SW_OK;
}
