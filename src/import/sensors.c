/* Columns gathered across the files, and the choice of one for each quantity and height. */
#include "import/import.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_SENSORS = 4096 };

static bool same_channel(const sw_guess *a, const sw_guess *b) {
    return a->quantity == b->quantity && (a->height == b->height || (isnan(a->height) && isnan(b->height)));
}

static bool continues(const sw_sensor *sensor, const sw_section *section, const sw_import_column *column) {
    const sw_guess *known = &sensor->column->guess, *guess = &column->guess;
    if (!same_channel(known, guess) || strcasecmp(known->name, guess->name) != 0 ||
        sensor->pieces[sensor->piece_count - 1].section == section)
        return false;
    /* The units of an unknown quantity cannot be converted. */
    return guess->quantity != SW_QUANTITY_COUNT ||
           strcasecmp(known->units ? known->units : "", guess->units ? guess->units : "") == 0;
}

static sw_status gather(sw_import *import, const sw_section *section, const sw_import_column *column,
                        sw_error *error) {
    size_t i = 0;
    if (column->label_count && !column->count)
        return SW_OK; /* only text */
    while (i < import->sensor_count && !continues(&import->sensors[i], section, column))
        i++;
    if (i == MOST_SENSORS)
        return SW_FAIL(error, SW_FAILED, "the files have more than the limit of %d different columns",
                       MOST_SENSORS);
    if (i == import->sensor_count) {
        import->sensors =
            sw_arena_grow(&import->arena, import->sensors, import->sensor_count++, sizeof(sw_sensor));
        import->sensors[i] = (sw_sensor){.column = column, .first = INT64_MAX, .last = INT64_MIN};
    }
    sw_sensor *sensor = &import->sensors[i];
    sensor->pieces =
        sw_arena_grow(&import->arena, sensor->pieces, sensor->piece_count, sizeof(sw_section_column));
    sensor->pieces[sensor->piece_count++] = (sw_section_column){section, column};
    sensor->count += column->count;
    for (size_t row = 0; row < section->row_count; row++)
        if (!isnan(((const float *)column->values.data)[row]))
            sensor->stations |= UINT64_C(1) << section->stations[row] % 64;
    sensor->first = SW_MIN(sensor->first, section->first);
    sensor->last = SW_MAX(sensor->last, section->last);
    return SW_OK;
}

/* The user's word, then the thing itself before a stand-in, then the fuller, then the plainest name. The
 * order of the columns does not matter. */
static bool is_better(const sw_sensor *a, const sw_sensor *b) {
    const sw_import_column *first = a->column, *second = b->column;
    if (first->stated != second->stated)
        return first->stated;
    if (first->guess.stands_in != second->guess.stands_in)
        return second->guess.stands_in;
    if (a->is_fuller != b->is_fuller)
        return a->is_fuller;
    if (first->guess.strange != second->guess.strange)
        return first->guess.strange < second->guess.strange;
    return strcasecmp(first->guess.name, second->guess.name) < 0;
}

static const sw_sensor *best_at_height(const sw_import *import, const sw_sensor *sensor) {
    const sw_sensor *best = sensor;
    for (const sw_sensor *other = import->sensors; other < import->sensors + import->sensor_count; other++)
        if (other->count && same_channel(&sensor->column->guess, &other->column->guess) &&
            (is_better(other, best) || (other < best && !is_better(best, other))))
            best = other;
    return best;
}

/* In SI units, by slot; NaN where there is none. */
static float *values_of(const sw_import *import, const sw_sensor *sensor) {
    const size_t count = import->station_count * import->time_count;
    float *values = sw_allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    for (const sw_section_column *piece = sensor->pieces; piece < sensor->pieces + sensor->piece_count;
         piece++)
        for (size_t row = 0; row < piece->section->row_count; row++)
            values[piece->section->slots[row]] =
                (float)(((const float *)piece->column->values.data)[row] * piece->column->conversion.scale +
                        piece->column->conversion.offset);
    return values;
}

/* Whether two sensors roughly agree where both have values. One that does not is inside a box, or dead. */
static bool are_alike(const sw_import *import, const sw_sensor *a, const sw_sensor *b) {
    const char *unit = sw_quantities[a->column->guess.quantity].units;
    const bool is_angle = strcmp(unit, "degree") == 0;
    float *first = values_of(import, a), *second = values_of(import, b);
    double difference = 0, size = 0, shared = 0;
    for (size_t i = 0; i < import->station_count * import->time_count; i++)
        if (!isnan(first[i] + second[i])) {
            difference += fabs(is_angle ? remainder(first[i] - second[i], 360) : first[i] - second[i]);
            size += fabsf(first[i]);
            shared++;
        }
    free(first);
    free(second);
    return shared > 0 && difference <= (is_angle                 ? 30 * shared
                                        : strcmp(unit, "K") == 0 ? 3 * shared
                                                                 : size / (strcmp(unit, "Pa") == 0 ? 50 : 3));
}

/* A like sensor with over 1 % more values takes the place of the one with the plainest name. */
static void prefer_fuller(sw_import *import, const sw_sensor *plainest) {
    sw_sensor *fullest = NULL;
    for (sw_sensor *other = import->sensors; other < import->sensors + import->sensor_count; other++)
        if (same_channel(&plainest->column->guess, &other->column->guess) &&
            100 * other->count > 101 * plainest->count &&
            other->column->guess.stands_in == plainest->column->guess.stands_in &&
            (!fullest || other->count > fullest->count ||
             (other->count == fullest->count && is_better(other, fullest))) &&
            are_alike(import, plainest, other))
            fullest = other;
    if (fullest)
        fullest->is_fuller = true;
}

/* One variable holds a quantity at all its heights, and has no place for an unknown one. So that gives way,
 * unless the user chose it and the quantity can do without a height. */
static const sw_sensor *best_for(const sw_import *import, const sw_sensor *sensor) {
    const sw_guess *guess = &sensor->column->guess;
    const sw_sensor *placed = NULL, *chosen = NULL;
    for (const sw_sensor *other = import->sensors; other < import->sensors + import->sensor_count; other++) {
        if (!other->count || other->column->guess.quantity != guess->quantity)
            continue;
        if (!isnan(other->column->guess.height))
            placed = placed ? placed : other;
        else if (other->column->stated && !sw_needs_height(guess->quantity))
            chosen = other;
    }
    return best_at_height(import, chosen ? chosen : isnan(guess->height) && placed ? placed : sensor);
}

/* A column that was renamed between files carries on its channel. Two that ran side by side are never mixed.
 */
static bool takes_over(const sw_import *import, const sw_sensor *sensor) {
    if (!same_channel(&sensor->column->guess, &sensor->preferred->column->guess))
        return false;
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *other = &import->sensors[i];
        if (other == sensor || !other->count || !(other->stations & sensor->stations) ||
            !same_channel(&other->column->guess, &sensor->column->guess) || is_better(sensor, other))
            continue;
        const bool touches =
            other->first < other->last && (other->last == sensor->first || sensor->last == other->first);
        if (other->first <= sensor->last && sensor->first <= other->last && !touches &&
            (other < sensor || is_better(other, sensor)))
            return false;
    }
    return true;
}

/* The prefix keeps a run from recognising the variable by its name. */
static const char *name_variable(sw_import *import, size_t index) {
    char *name = sw_arena_format(&import->arena, "column_%.100s", import->sensors[index].column->guess.name);
    for (char *at = name; *at; at++)
        *at = (char)(isalnum((unsigned char)*at) ? *at : '_');
    for (size_t i = 0; i < index; i++)
        if (import->sensors[i].own_variable && strcasecmp(import->sensors[i].own_variable, name) == 0)
            return sw_arena_format(&import->arena, "column%zu%s", index + 1, name + strlen("column"));
    return name;
}

static void explain_choice(sw_import *import, const sw_sensor *sensor) {
    const sw_import_column *column = sensor->column;
    const sw_guess *guess = &column->guess;
    const sw_sensor *preferred = sensor->preferred;
    const char *name = sw_quantities[guess->quantity].name;
    const bool gives_way = preferred && !isnan(preferred->column->guess.height);
    if (isnan(guess->height) && sw_needs_height(guess->quantity) &&
        (gives_way || (!preferred && sw_quantities[guess->quantity].has_height)))
        sw_warn(import->log, "the height of %s (%s) is not known, %s. Add --height %s.", guess->name, name,
                gives_way ? "so it is not used" : "and a run needs it",
                sw_column_option(&import->arena, sensor->pieces->section, column, "METRES"));
    else if (preferred && sensor->own_variable && !preferred->column->stated && !guess->stands_in &&
             (guess->strange <= preferred->column->guess.strange || guess->quantity == SW_SEA_TEMPERATURE))
        sw_note(import->log, "%s is used for %s%s; --quantity %s takes that one instead%s",
                preferred->column->guess.name, name, preferred->is_fuller ? ", as it has more values" : "",
                sw_column_option(&import->arena, sensor->pieces->section, column, name),
                guess->quantity == SW_WIND_SPEED ? ", and `boom` in a job uses both" : "");
    else if (!preferred && guess->stands_in && guess->quantity == SW_SEA_TEMPERATURE)
        sw_warn(import->log, "the surface temperature %s stands in for the sea's", guess->name);
}

static void warn_of_choices(sw_import *import) {
    bool has_wind = false;
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *sensor = &import->sensors[i];
        const sw_quantity quantity = sensor->column->guess.quantity;
        if (quantity == SW_QUANTITY_COUNT || sensor->count == 0)
            continue;
        has_wind |= quantity == SW_WIND_SPEED || quantity == SW_EASTWARD_WIND;
        explain_choice(import, sensor);
        if (!sensor->own_variable)
            sw_sensor_check_mean(import, sensor);
    }
    if (!has_wind)
        sw_warn(
            import->log,
            "no column was recognised as a wind speed. If there is one, add --quantity 'COLUMN=wind_speed'.");
}

sw_status sw_import_choose_sensors(sw_import *import, sw_error *error) {
    for (size_t i = 0; i < import->section_count; i++)
        for (size_t j = 0; j < import->sections[i].column_count; j++)
            SW_TRY(gather(import, &import->sections[i], &import->sections[i].columns[j], error));
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *sensor = &import->sensors[i];
        if (sensor->column->guess.quantity != SW_QUANTITY_COUNT && sensor->count && !sensor->is_fuller &&
            best_at_height(import, sensor) == sensor)
            prefer_fuller(import, sensor);
    }
    size_t values = 0;
    for (size_t i = 0; i < import->sensor_count; i++) {
        sw_sensor *sensor = &import->sensors[i];
        /* An empty column must not draw a run to a method that needs it. */
        const bool known = sensor->column->guess.quantity != SW_QUANTITY_COUNT && sensor->count;
        const sw_sensor *best = known ? best_for(import, sensor) : sensor;
        sensor->preferred = best == sensor ? NULL : best;
        if (!known || (sensor->preferred && !takes_over(import, sensor)))
            sensor->own_variable = name_variable(import, i);
        values += sensor->count;
    }
    if (values == 0)
        return SW_FAIL(error, SW_FAILED, "%s has times but no numbers",
                       import->section_count ? import->sections[0].path : "the input");
    warn_of_choices(import);
    return SW_OK;
}
