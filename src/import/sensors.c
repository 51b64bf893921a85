/* Columns gathered across the files, and the choice of one for each quantity and height. */
#include "import/import.h"

#include <ctype.h>
#include <math.h>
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
    sensor->first = SW_MIN(sensor->first, section->first);
    sensor->last = SW_MAX(sensor->last, section->last);
    return SW_OK;
}

/* The user's word, then the plainest name. The order of the columns does not matter.
 */
static bool is_better(const sw_sensor *a, const sw_sensor *b) {
    const sw_import_column *first = a->column, *second = b->column;
    if (first->stated != second->stated)
        return first->stated;

    if (first->guess.strange != second->guess.strange)
        return first->guess.strange < second->guess.strange;
    return strcasecmp(first->guess.name, second->guess.name) < 0;
}

static const sw_sensor *best_for(const sw_import *import, const sw_sensor *sensor) {
    const sw_guess *guess = &sensor->column->guess;
    const sw_sensor *best = NULL;
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *other = &import->sensors[i];
        const sw_guess *rival = &other->column->guess;
        if (other->count && same_channel(guess, rival) && (!best || is_better(other, best)))
            best = other;
    }
    /* One variable holds a quantity at all its heights, and has no place for an unknown one. */
    for (size_t i = 0; i < import->sensor_count && isnan(guess->height); i++) {
        const sw_sensor *other = &import->sensors[i];
        if (other->count && other->column->guess.quantity == guess->quantity &&
            !isnan(other->column->guess.height))
            return other;
    }
    return best;
}

/* A column that was renamed between files carries on its channel. Two that ran side by side are never mixed.
 */
static bool takes_over(const sw_import *import, const sw_sensor *sensor) {
    if (!same_channel(&sensor->column->guess, &sensor->preferred->column->guess))
        return false;
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *other = &import->sensors[i];
        if (other == sensor || !other->count ||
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
static const char *spare_name(sw_import *import, size_t index) {
    char *name = sw_arena_format(&import->arena, "column_%.100s", import->sensors[index].column->guess.name);
    for (char *at = name; *at; at++)
        *at = (char)(isalnum((unsigned char)*at) ? *at : '_');
    for (size_t i = 0; i < index; i++)
        if (import->sensors[i].spare_name && strcasecmp(import->sensors[i].spare_name, name) == 0)
            return sw_arena_format(&import->arena, "column%zu%s", index + 1, name + strlen("column"));
    return name;
}

static void warn_of_choices(const sw_import *import) {
    bool has_wind = false;
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_sensor *sensor = &import->sensors[i];
        const sw_guess *guess = &sensor->column->guess;
        if (guess->quantity == SW_QUANTITY_COUNT || sensor->count == 0)
            continue;
        const char *name = sw_quantities[guess->quantity].name;
        has_wind |= guess->quantity == SW_WIND_SPEED || guess->quantity == SW_EASTWARD_WIND;
        if (isnan(guess->height) && sw_quantities[guess->quantity].has_height &&
            !(sensor->preferred && isnan(sensor->preferred->column->guess.height)))
            sw_warn(import->log,
                    "the height of %s (%s) is not known, and a run needs it. Add --height '%s=METRES'.",
                    guess->name, name, guess->name);
        else if (sensor->preferred && sensor->spare_name && !sensor->preferred->column->stated &&
                 (guess->strange == sensor->preferred->column->guess.strange ||
                  guess->quantity == SW_SEA_TEMPERATURE))
            sw_note(import->log, "%s is used for %s; --quantity '%s=%s' takes that one instead",
                    sensor->preferred->column->guess.name, name, guess->name, name);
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
    size_t values = 0;
    for (size_t i = 0; i < import->sensor_count; i++) {
        sw_sensor *sensor = &import->sensors[i];
        /* An empty column must not draw a run to a method that needs it. */
        const bool known = sensor->column->guess.quantity != SW_QUANTITY_COUNT && sensor->count;
        const sw_sensor *best = known ? best_for(import, sensor) : sensor;
        sensor->preferred = best == sensor ? NULL : best;
        if (!known || (sensor->preferred && !takes_over(import, sensor)))
            sensor->spare_name = spare_name(import, i);
        values += sensor->count;
    }
    if (values == 0)
        return SW_FAIL(error, SW_FAILED, "%s has times but no numbers",
                       import->section_count ? import->sections[0].path : "the input");
    warn_of_choices(import);
    return SW_OK;
}
