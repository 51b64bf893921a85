#include "import/import.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* From a column of that name, as a buoy's files have. */
static double logged_coordinate(const sw_section *section, const char *name, double bound) {
    for (size_t i = 0; i < section->column_count; i++) {
        const sw_import_column *column = &section->columns[i];
        const size_t length = strcspn(column->guess.name, " _([");
        if ((length == 3 || length == strlen(name)) && strncasecmp(column->guess.name, name, length) == 0) {
            const double median = sw_column_median(column);
            return fabs(median) <= bound ? median : NAN;
        }
    }
    return NAN;
}

static void settle_position(sw_import *import) {
    import->latitude = import->options->latitude;
    import->longitude = import->options->longitude;
    for (size_t i = 0; i < import->section_count; i++) {
        const sw_section *section = &import->sections[i];
        const double latitude =
            isnan(section->latitude) ? logged_coordinate(section, "latitude", 90) : section->latitude;
        const double longitude =
            isnan(section->longitude) ? logged_coordinate(section, "longitude", 360) : section->longitude;
        if (latitude == 0 && longitude == 0) /* what programs write when they were never told */
            continue;
        if (fabs(latitude - import->latitude) > 0.1 ||
            fabs(remainder(longitude - import->longitude, 360)) > 0.2)
            sw_warn(import->log, "%s gives another position than the one used: %g, %g", section->path,
                    latitude, longitude);
        import->latitude = isnan(import->latitude) ? latitude : import->latitude;
        import->longitude = isnan(import->longitude) ? longitude : import->longitude;
    }
    if (isnan(import->latitude))
        sw_note(import->log, "the position is not known; some methods need --latitude and --longitude");
}

sw_status sw_import_join(sw_import *import, sw_error *error) {
    SW_TRY(sw_import_join_times(import, error));
    SW_TRY(sw_import_settle_columns(import, error));
    SW_TRY(sw_import_choose_sensors(import, error));
    settle_position(import);
    return SW_OK;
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
        sw_buffer_print(text, "  %s %s", sensor->spare_name ? "spare for" : "continues",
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
    size_t gaps = 0;
    for (size_t i = 1; i < import->time_count; i++)
        gaps += import->steps[i] && 2 * (import->times[i] - import->times[i - 1]) > 3 * import->steps[i];
    sw_buffer_print(text, "\nRecords   %zu, every %lld s%s, with %zu gap%s\n", import->time_count,
                    (long long)section->step, stamps[import->stamp], gaps, gaps == 1 ? "" : "s");
    if (!isnan(import->latitude) && !isnan(import->longitude))
        sw_buffer_print(text, "Position  latitude %g, longitude %g\n", import->latitude, import->longitude);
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
        for (size_t j = 0; j < import->sections[i].column_count; j++)
            sw_buffer_free(&import->sections[i].columns[j].values);
    }
    sw_arena_free(&import->arena);
}
