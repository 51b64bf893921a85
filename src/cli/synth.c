#include "synth/synth.h"
#include "base/calendar.h"
#include "cli/choice.h"
#include "result/output.h"

#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>

static const sw_option options[] = {
    {"output", "FILE.nc", "the file to write"},
    {"kind", "mast|land|era5", "a mast at sea (default), its partner on the coast, or a grid"},
    {"seed", "N", "the same seed gives the same weather (default 1)"},
    {"start", "YYYY-MM-DD", "the first day (default 2020-01-01)"},
    {"days", "N", "the length in days"},
    {"months", "N", "or in calendar months (default 12 for a mast, 1 for a grid)"},
    {"step", "SECONDS", "between records (default 600 for a mast, 3600 for a grid)"},
    {"latitude", "DEGREES", "of the mast or the grid's centre (default 55)"},
    {"longitude", "DEGREES", "the same (default 5)"},
    {"gaps", "FRACTION", "mast: share of the time that is missing (default 0.01; 0 for none)"},
    {"rows", "N", "era5: latitudes (default 61)"},
    {"columns", "N", "era5: longitudes (default 81)"},
    {"land", "FRACTION", "era5: share of cells on land, with no sst (default 0.15; 0 for none)"},
    {"levels", "1|2", "era5: the wind at 10 m alone, or at 100 m too (default 2)"},
    {"layout", "new|old", "era5: deflated float32 netCDF-4 (default), or packed classic"},
    {"chunks", "T,Y,X", "era5, new layout: the chunks' shape (default as the CDS has it)"},
};

/* Reads exactly three whole numbers with a separator between them. */
static bool parse_three(const char *text, char separator, size_t numbers[3]) {
    for (int i = 0; i < 3; i++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 9 || text[digits] != (i < 2 ? separator : '\0'))
            return false;
        numbers[i] = strtoul(text, NULL, 10);
        text += digits + 1;
    }
    return true;
}

/* The same day of a later month, or that month's last. */
static int64_t months_later(sw_date date, size_t months) {
    const int month = date.month - 1 + (int)months;
    date.year += month / 12;
    date.month = month % 12 + 1;
    while (!sw_date_is_valid(SW_GREGORIAN, date) && date.day > 28)
        date.day--;
    return sw_instant_of(SW_GREGORIAN, date);
}

static sw_status read_period(const sw_arguments *arguments, sw_synth *synth, sw_error *error) {
    const bool grid = synth->kind == SW_SYNTH_ERA5;
    const char *start = sw_option_text(arguments, "start");
    size_t parts[3] = {2020, 1, 1}, days = 0, months = grid ? 1 : 12, step = grid ? 3600 : 600;
    const bool parsed = !start || parse_three(start, '-', parts);
    const sw_date date = {.year = (int)parts[0], .month = (int)parts[1], .day = (int)parts[2]};
    if (!parsed || date.year < 1600 || date.year > 3000 || !sw_date_is_valid(SW_GREGORIAN, date))
        return SW_FAIL(error, SW_USAGE, "--start is '%s', but must be a day from 1600 to 3000, as YYYY-MM-DD",
                       start);
    if (sw_option_text(arguments, "days") && sw_option_text(arguments, "months"))
        return SW_FAIL(error, SW_USAGE, "give --days or --months, not both");
    SW_TRY(sw_option_count(arguments, "days", 1, 366000, &days, error));
    SW_TRY(sw_option_count(arguments, "months", 1, 12000, &months, error));
    SW_TRY(sw_option_count(arguments, "step", 1, (size_t)31 * SW_DAY, &step, error));
    synth->start = sw_instant_of(SW_GREGORIAN, date);
    synth->step = (int64_t)step;
    const size_t seconds = days ? days * SW_DAY : (size_t)(months_later(date, months) - synth->start);
    synth->time_count = (seconds + step - 1) / step;
    return SW_OK;
}

static sw_status read_grid(const sw_arguments *arguments, sw_synth *synth, sw_error *error) {
    static const char *const layouts[] = {"new", "old"};
    size_t layout = 0, levels = 2;
    SW_TRY(sw_option_count(arguments, "levels", 1, 2, &levels, error));
    synth->upper_wind = levels == 2;
    SW_TRY(sw_option_count(arguments, "rows", 1, 20000, &synth->rows, error));
    SW_TRY(sw_option_count(arguments, "columns", 1, 20000, &synth->columns, error));
    SW_TRY(sw_option_number(arguments, "land", 0, 1, &synth->land, error));
    SW_TRY(sw_option_choice(arguments, "layout", layouts, SW_LENGTH(layouts), &layout, error));
    synth->old_layout = layout == 1;
    const char *text = sw_option_text(arguments, "chunks");
    if (!text)
        return SW_OK;
    if (synth->old_layout)
        return SW_FAIL(error, SW_USAGE, "the old layout has no chunks. Leave out --chunks or --layout.");
    const size_t *chunks = synth->chunks;
    if (!parse_three(text, ',', synth->chunks) || !chunks[0] || !chunks[1] || !chunks[2])
        return SW_FAIL(error, SW_USAGE, "--chunks is '%s', but must be three lengths, such as 24,61,81",
                       text);
    if (SW_MIN(chunks[0], synth->time_count) * SW_MIN(chunks[1], synth->rows) *
            SW_MIN(chunks[2], synth->columns) >
        SW_SYNTH_MAX_CHUNK)
        return SW_FAIL(error, SW_USAGE, "--chunks is '%s', but a chunk holds at most %d values", text,
                       SW_SYNTH_MAX_CHUNK);
    return SW_OK;
}

static sw_status read_options(const sw_arguments *arguments, sw_synth *synth, sw_error *error) {
    static const char *const kinds[] = {"mast", "land", "era5"};
    static const char *const for_grids[] = {"rows", "columns", "land", "levels", "layout", "chunks"};
    size_t kind = 0, seed = 1;
    if (arguments->operand_count)
        return SW_FAIL(error, SW_USAGE, "synth reads no file, but was given '%s'. Name the output with -o.",
                       arguments->operands[0]);
    SW_TRY(sw_option_choice(arguments, "kind", kinds, SW_LENGTH(kinds), &kind, error));
    SW_TRY(sw_option_count(arguments, "seed", 0, UINT32_MAX, &seed, error));
    SW_TRY(sw_option_number(arguments, "latitude", -90, 90, &synth->latitude, error));
    SW_TRY(sw_option_number(arguments, "longitude", -180, 360, &synth->longitude, error));
    SW_TRY(sw_option_number(arguments, "gaps", 0, 1, &synth->gaps, error));
    synth->kind = (sw_synth_kind)kind;
    synth->seed = seed;
    SW_TRY(read_period(arguments, synth, error));
    if (synth->kind == SW_SYNTH_ERA5 && sw_option_text(arguments, "gaps"))
        return SW_FAIL(error, SW_USAGE, "--gaps is for masts: a grid has none");
    if (synth->kind == SW_SYNTH_ERA5)
        return read_grid(arguments, synth, error);
    for (size_t i = 0; i < SW_LENGTH(for_grids); i++)
        if (sw_option_text(arguments, for_grids[i]))
            return SW_FAIL(error, SW_USAGE, "--%s is for grids. Add --kind era5.", for_grids[i]);
    return SW_OK;
}

/* A slip in --days or --rows should not fill the disk before it is noticed. */
static sw_status check_room(const sw_synth *synth, const sw_replacement *output, sw_error *error) {
    const double per_step = synth->kind == SW_SYNTH_ERA5 ? 14 * (double)(synth->rows * synth->columns) : 128;
    const double needed = per_step * (double)synth->time_count;
    struct statvfs disk;
    if (statvfs(output->temporary, &disk) != 0 || disk.f_blocks == 0)
        return SW_OK;
    const double room = (double)disk.f_bavail * (double)disk.f_frsize;
    if (needed > room)
        return SW_FAIL(error, SW_FAILED,
                       "%s would take about %.3g GB, and the disk has room for %.3g. Ask for less data.",
                       output->target, needed / 1e9, room / 1e9);
    return SW_OK;
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    sw_synth synth = {.latitude = 55,
                      .longitude = 5,
                      .gaps = 0.01,
                      .rows = 61,
                      .columns = 81,
                      .land = 0.15,
                      .command_line = arguments->command_line};
    const char *path = NULL;
    SW_TRY(read_options(arguments, &synth, error));
    SW_TRY(sw_option_output(arguments, &path, error));
    sw_replacement output;
    SW_TRY(sw_output_check(path, "synthetic", error));
    SW_TRY(sw_replace_begin(&output, path, NULL, 0, error));
    sw_status status = check_room(&synth, &output, error);
    if (status == SW_OK)
        status = (synth.kind == SW_SYNTH_ERA5 ? sw_synth_era5 : sw_synth_mast)(&synth, &output, error);
    return sw_replace_end(&output, status, error);
}

const sw_command sw_synth_command = {
    "synth",
    "-o FILE.nc [OPTION]...",
    "Make seeded, plausible mast or ERA5-shaped data, labelled synthetic",
    "With no option but -o, a year of 10-minute records from a mast at sea, with all that any method\n"
    "needs. The weather depends on the seed and the date alone, so files for consecutive months join up.\n"
    "The data is for trying and timing the program: it says nothing about which method is right.",
    options,
    SW_LENGTH(options),
    run};
