#include "import/import.h"

#include <math.h>
#include <string.h>

sw_status sw_import_join(sw_import *import, sw_error *error) {
    SW_TRY(sw_import_settle_dates(import, error));
    sw_import_name_columns(import);
    SW_TRY(sw_import_correct_columns(import, error));
    sw_import_apply_statuses(import);
    SW_TRY(sw_import_settle_columns(import, error));
    SW_TRY(sw_import_find_stations(import, error));
    SW_TRY(sw_import_join_times(import, error));
    return sw_import_choose_sensors(import, error);
}

/* Pads by characters, not bytes. */
static void put_padded(sw_buffer *text, const char *cell, size_t width) {
    size_t shown = 0;
    for (const char *at = cell; *at; at++)
        shown += ((unsigned char)*at & 0xc0) != 0x80;
    sw_buffer_print(text, "%s%*s  ", cell, (int)(width - SW_MIN(shown, width)), "");
}

static void describe_sensor(const sw_sensor *sensor, size_t name_width, sw_buffer *text) {
    const sw_guess *guess = &sensor->column->guess;
    const sw_quantity_facts *facts = &sw_quantities[guess->quantity];
    sw_buffer cell = {0};
    put_padded(text, guess->name, name_width);
    put_padded(text, facts->name, 22);
    if (isnan(guess->height))
        sw_buffer_print(&cell, "%s", facts->has_height ? "unknown" : "-");
    else
        sw_buffer_print(&cell, "%g m", guess->height);
    if (guess->quantity == SW_TEMPERATURE_DIFFERENCE && !isnan(guess->lower_height))
        sw_buffer_print(&cell, " - %g m", guess->lower_height);
    put_padded(text, cell.data, 7);
    cell.length = 0;
    sw_buffer_print(&cell, "%s%s", guess->units, sensor->column->units_assumed ? " (assumed)" : "");
    put_padded(text, cell.data, 17);
    sw_buffer_free(&cell);
    sw_buffer_print(text, "%8zu", sensor->count);
    if (sensor->preferred)
        sw_buffer_print(text, "  %s %s", sensor->own_variable ? "second to" : "continues",
                        sensor->preferred->column->guess.name);
    sw_buffer_print(text, "%s\n", sensor->count ? "" : "  empty, so not used");
}

static void describe_times(const sw_import *import, sw_buffer *text) {
    static const char *const stamps[] = {[SW_STAMP_MIDDLE] = "",
                                         [SW_STAMP_START] = ", stamped at the start",
                                         [SW_STAMP_END] = ", stamped at the end"};
    char first[SW_INSTANT_TEXT], last[SW_INSTANT_TEXT];
    const sw_section *section = &import->sections[0];
    sw_buffer_print(
        text, "Time      %s to %s UTC, from '%s'", sw_instant_text(SW_GREGORIAN, import->times[0], first),
        sw_instant_text(SW_GREGORIAN, import->times[import->time_count - 1], last), section->time_heading);
    if (section->order != SW_ORDER_COUNT)
        sw_buffer_print(text, " read as %s", sw_date_order_names[section->order]);
    int zone = 0;
    if (sw_import_clock(import, &zone) && zone)
        sw_buffer_print(text, ", written in %s", sw_zone_text(zone, (char[SW_ZONE_TEXT]){0}));
    size_t gaps = 0;
    for (size_t i = 1; i < import->time_count; i++)
        gaps += import->steps[i] && 2 * (import->times[i] - import->times[i - 1]) > 3 * import->steps[i];
    sw_buffer_print(text, "\nRecords   %zu, every %lld s%s, with %zu gap%s\n", import->time_count,
                    (long long)section->step, stamps[import->stamp], gaps, gaps == 1 ? "" : "s");
    for (size_t i = 0; i < import->station_count; i++) {
        const sw_lat_lon *position = &import->stations[i].position;
        const bool placed = !isnan(position->latitude + position->longitude);
        if (import->station_count > 1)
            sw_buffer_print(text, "Station   %s%s", import->stations[i].name, placed ? ", at " : "\n");
        if (placed)
            sw_buffer_print(text, "%slatitude %g, longitude %g\n",
                            import->station_count > 1 ? "" : "Position  ", position->latitude,
                            position->longitude);
    }
}

void sw_import_describe(const sw_import *import, sw_buffer *text) {
    size_t width = strlen("Column"), others = 0, line = 0;
    for (size_t i = 0; i < import->sensor_count; i++)
        if (import->sensors[i].column->guess.quantity != SW_QUANTITY_COUNT)
            width = SW_MAX(width, SW_MIN(strlen(import->sensors[i].column->guess.name), 40));
    describe_times(import, text);
    sw_buffer_print(text, "\n%-*s  %-22s  %-7s  %-17s  %8s\n", (int)width, "Column", "Quantity", "Height",
                    "Unit", "Values");
    for (size_t i = 0; i < import->sensor_count; i++)
        if (import->sensors[i].column->guess.quantity != SW_QUANTITY_COUNT)
            describe_sensor(&import->sensors[i], width, text);
    for (size_t i = 0; i < import->sensor_count; i++) {
        const sw_guess *guess = &import->sensors[i].column->guess;
        if (guess->quantity != SW_QUANTITY_COUNT)
            continue;
        const bool wraps = others == 0 || line + strlen(guess->name) > 100;
        sw_buffer_print(text, "%s%s%s",
                        others++ ? "," : "\nKept, but not used by a run:", wraps ? "\n  " : " ", guess->name);
        line = (wraps ? 0 : line) + strlen(guess->name) + 2;
    }
    sw_buffer_print(text, "%s", others ? "\n" : "");
}

void sw_import_free(sw_import *import) {
    for (size_t i = 0; i < import->section_count; i++) {
        sw_buffer_free(&import->sections[i].readings);
        for (size_t j = 0; j < import->sections[i].column_count; j++) {
            sw_buffer_free(&import->sections[i].columns[j].values);
            sw_buffer_free(&import->sections[i].columns[j].row_labels);
        }
    }
    sw_arena_free(&import->arena);
}
