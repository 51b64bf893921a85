#include "import/import.h"
#include "base/words.h"
#include "cli/command.h"
#include "input/text/decode.h"
#include "job/sections.h"
#include "result/output.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_BYTES ((size_t)2000 << 20)

static const sw_option options[] = {
    {"output", "FILE.nc", "the CF netCDF file to write"},
    {"dry-run", NULL, "print the guesses and write nothing"},
    {"quantity", "COLUMN=NAME", "what a column holds: wind_speed, air_temperature, ... or none"},
    {"height", "[COLUMN=]METRES", "a sensor's height; alone, every height that is not known"},
    {"units", "COLUMN=UNIT", "a column's unit, such as knots or '0.1 m/s'"},
    {"missing", "NUMBER,...", "further values that mean no data"},
    {"keep", "COLUMN=VALUE,...", "use only the records whose status is one of these, or `all`"},
    {"latitude", "DEGREES", "north of the equator"},
    {"longitude", "DEGREES", "east of Greenwich"},
    {"time-column", "COLUMN", "the column that holds the date"},
    {"date-order", "dmy|mdy|ymd", "how to read a date such as 09/01/2016"},
    {"time-zone", "OFFSET", "of times that name none, such as +01:00 (default UTC)"},
    {"time-stamp", "WHERE", "where a stamp lies in its interval: start, middle or end"},
    {"decimal", "point|comma", "which mark is decimal in a number such as 1,234"}};

/* "70", or "70:21" for the two ends of a temperature difference. */
static bool parse_heights(char *text, sw_correction *correction) {
    correction->lower_height = NAN;
    if (!sw_parse_number(strsep(&text, ":"), &correction->height) || correction->height < SW_LOWEST_HEIGHT ||
        correction->height > SW_HIGHEST_HEIGHT)
        return false;
    return !text || (sw_parse_number(text, &correction->lower_height) && correction->lower_height >= 0 &&
                     correction->lower_height < correction->height);
}

static sw_status read_correction(const sw_arguments *arguments, const char *option, const char *text,
                                 sw_correction *correction, sw_error *error) {
    const char *equals = strrchr(text, '='), *value = equals ? equals + 1 : text;
    if (!value[0] || equals == text || (!equals && correction->kind != SW_CORRECT_HEIGHT))
        return SW_FAIL(error, SW_USAGE, "--%s is '%s', but takes COLUMN=VALUE", option, text);
    correction->pattern =
        equals ? sw_arena_format(arguments->arena, "%.*s", (int)(equals - text), text) : NULL;
    correction->text = value;
    correction->quantity = sw_quantity_named(value);
    if (correction->kind == SW_CORRECT_QUANTITY && correction->quantity == SW_QUANTITY_COUNT &&
        strcmp(value, "none") != 0)
        return SW_FAIL(
            error, SW_USAGE, "--quantity: there is no quantity '%s'. The nearest is %s.", value,
            sw_nearest_word(value, &sw_quantities->name, SW_QUANTITY_COUNT, sizeof *sw_quantities));
    if (correction->kind == SW_CORRECT_HEIGHT &&
        !parse_heights(sw_arena_text(arguments->arena, value), correction))
        return SW_FAIL(
            error, SW_USAGE,
            "--height is '%s', but a height is from %g to %g metres, or UPPER:LOWER for a difference", text,
            SW_LOWEST_HEIGHT, SW_HIGHEST_HEIGHT);
    return SW_OK;
}

static sw_status read_corrections(const sw_arguments *arguments, sw_import_options *settings,
                                  sw_error *error) {
    static const char *const names[] = {[SW_CORRECT_QUANTITY] = "quantity",
                                        [SW_CORRECT_HEIGHT] = "height",
                                        [SW_CORRECT_UNITS] = "units",
                                        [SW_CORRECT_KEEP] = "keep"};
    sw_correction *corrections = SW_NEW(arguments->arena, sw_correction, arguments->option_count);
    settings->corrections = corrections;
    for (unsigned kind = 0; kind < SW_LENGTH(names); kind++) {
        size_t count = 0;
        const char **texts = sw_option_list(arguments, names[kind], &count);
        for (size_t i = 0; i < count; i++) {
            sw_correction *correction = &corrections[settings->correction_count++];
            correction->kind = kind;
            SW_TRY(read_correction(arguments, names[kind], texts[i], correction, error));
        }
    }
    return SW_OK;
}

static sw_status read_missing(const sw_arguments *arguments, sw_import_options *settings, sw_error *error) {
    size_t count = 0;
    const char **texts = sw_option_list(arguments, "missing", &count);
    double *values = NULL;
    for (size_t i = 0; i < count; i++) {
        for (char *rest = sw_arena_text(arguments->arena, texts[i]); rest;) {
            values = sw_arena_grow(arguments->arena, values, settings->missing_count, sizeof *values);
            if (!sw_parse_number(strsep(&rest, ","), &values[settings->missing_count++]))
                return SW_FAIL(error, SW_USAGE,
                               "--missing is '%s', but takes numbers, such as -7999,6999. Text always counts "
                               "as missing.",
                               texts[i]);
        }
    }
    settings->missing = values;
    return SW_OK;
}

/* Leaves *index as it is when the option is absent. */
static sw_status read_choice(const sw_arguments *arguments, const char *name, const char *const *words,
                             size_t count, size_t *index, sw_error *error) {
    const char *text = sw_option_text(arguments, name);
    const sw_node value = {.kind = SW_NODE_SCALAR,
                           .key = sw_arena_format(arguments->arena, "--%s", name),
                           .text = text,
                           .origin = "import"};
    return sw_read_word(text ? &value : NULL, words, count, sizeof *words, index, error);
}

static sw_status read_options(const sw_arguments *arguments, sw_import_options *settings, sw_error *error) {
    static const char *const marks[] = {"point", "comma"};
    const char *zone = sw_option_text(arguments, "time-zone");
    size_t order = SW_ORDER_COUNT, stamp = SW_STAMP_MIDDLE, mark = SW_LENGTH(marks);
    SW_TRY(read_choice(arguments, "date-order", sw_date_order_names, SW_ORDER_COUNT, &order, error));
    SW_TRY(read_choice(arguments, "time-stamp", sw_stamp_names, SW_LENGTH(sw_stamp_names), &stamp, error));
    SW_TRY(read_choice(arguments, "decimal", marks, SW_LENGTH(marks), &mark, error));
    *settings = (sw_import_options){.latitude = NAN,
                                    .longitude = NAN,
                                    .time_column = sw_option_text(arguments, "time-column"),
                                    .has_order = order != SW_ORDER_COUNT,
                                    .has_zone = zone != NULL,
                                    .has_stamp = sw_option_text(arguments, "time-stamp") != NULL,
                                    .order = (sw_date_order)order,
                                    .stamp = (sw_stamp)stamp,
                                    .decimal = ".,"[mark]};
    if (zone && !sw_parse_zone(
                    isdigit((unsigned char)zone[0]) ? sw_arena_format(arguments->arena, "+%s", zone) : zone,
                    &settings->zone))
        return SW_FAIL(error, SW_USAGE,
                       "--time-zone is '%s', but takes a fixed offset from UTC, such as +01:00 or UTC-5",
                       zone);
    SW_TRY(sw_option_number(arguments, "latitude", -90, 90, &settings->latitude, error));
    SW_TRY(sw_option_number(arguments, "longitude", -360, 360, &settings->longitude, error));
    SW_TRY(read_missing(arguments, settings, error));
    return read_corrections(arguments, settings, error);
}

static sw_status read_files(const sw_arguments *arguments, sw_import *import, sw_error *error) {
    sw_buffer text = {0};
    sw_status status = SW_OK;
    for (size_t i = 0; i < arguments->operand_count && status == SW_OK; i++) {
        status = sw_text_read(arguments->operands[i], MOST_BYTES, &text, error);
        if (status == SW_OK)
            status = sw_import_add(import, arguments->operands[i], text.data, error);
        sw_buffer_free(&text);
    }
    SW_TRY(status);
    SW_TRY(sw_import_join(import, error));
    sw_import_describe(import, &text);
    fputs(sw_buffer_text(&text), stdout);
    sw_buffer_free(&text);
    return SW_OK;
}

static sw_status run_import(const sw_arguments *arguments, sw_error *error) {
    const bool writes = !sw_option_text(arguments, "dry-run");
    sw_import_options settings;
    sw_replacement output;
    const char *path = NULL;
    if (arguments->operand_count == 0)
        return SW_FAIL(error, SW_USAGE, "no file was named. Try `shearwater import FILE.csv -o OUT.nc`.");
    SW_TRY(read_options(arguments, &settings, error));
    if (writes) {
        SW_TRY(sw_option_output(arguments, &path, error));
        SW_TRY(sw_replace_begin(&output, path, arguments->operands, arguments->operand_count, error));
    }
    sw_log log = {0};
    sw_import import = {.options = &settings, .log = &log};
    sw_status status = read_files(arguments, &import, error);
    if (writes && status == SW_OK)
        status = sw_output_check(path, "import", error);
    if (writes && status == SW_OK)
        status = sw_import_write(&import, &output, arguments->command_line, error);
    sw_import_free(&import);
    sw_log_free(&log);
    return writes ? sw_replace_end(&output, status, error) : status;
}

const sw_command sw_import_command = {
    .name = "import",
    .usage = "FILE.csv... -o OUT.nc [OPTION]...",
    .summary = "Turn logger and spreadsheet text into a CF netCDF time series",
    .description =
        "Joins the files by time, side by side and end to end. It guesses each column's quantity,\n"
        "height and unit from the header and prints its guesses: check them, and correct any with\n"
        "the options, which may be repeated. COLUMN is a name from that table, a pattern such as\n"
        "'Spd*', or a quantity.",
    .options = options,
    .option_count = SW_LENGTH(options),
    .run = run_import};
