/* What a title or a file's name adds to headings that leave out the sensor or its height. */
#include "base/words.h"
#include "import/import.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* Without its folder, its ending and its dates, so that a sensor's monthly files give one name. */
static const char *stem_of(sw_arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    char *stem = sw_arena_format(arena, "%.*s", (int)(dot ? (size_t)(dot - name) : strlen(name)), name);
    for (char *at = stem; *at;) {
        const size_t digits = strspn(at, "0123456789");
        size_t length = digits >= 4 && at[digits] != 'm' ? digits : 0;
        while (length && at[length] && strchr("-_", at[length]) &&
               strspn(at + length + 1, "0123456789") == 2 && !isalpha((unsigned char)at[length + 3]))
            length += 3;
        memmove(at, at + length, strlen(at + length) + 1);
        at += length ? 0 : SW_MAX(digits, 1);
    }
    for (size_t length = strlen(stem); length && strchr("-_ ", stem[length - 1]); length--)
        stem[length - 1] = '\0';
    return sw_tidy_heading(arena, stem + strspn(stem, "-_ "));
}

static bool is_nameless(const sw_import_column *column) {
    return sw_among(column->guess.name,
                    "value values val mean avg average data reading wert messwert mittelwert");
}

/* The height that holds for the one sensor of a file, or NaN. */
static double height_of_file(sw_arena *arena, const sw_section *section) {
    if (!isnan(section->title.height))
        return section->title.height;
    const sw_guess guess = sw_guess_column(arena, stem_of(arena, section->path), NULL, "");
    return guess.height_is_bare ? NAN : guess.height;
}

/* "Value" and "Maximum" become the sensor's name, and that name with "Maximum". */
static void name_columns(sw_import *import, sw_section *section) {
    size_t first = 0;
    while (first < section->column_count && !is_nameless(&section->columns[first]))
        first++;
    if (first == section->column_count)
        return;
    const sw_title *title = &section->title;
    const char *stem = stem_of(&import->arena, section->path);
    const char *sensor = title->parameter ? title->parameter : stem;
    const char *units =
        section->columns[first].guess.units ? section->columns[first].guess.units : title->units;
    sw_guess own = sw_guess_column(&import->arena, sensor, units, "");
    if (!sensor[0] || (own.quantity == SW_QUANTITY_COUNT && !title->parameter && import->section_count == 1))
        return;
    own.height = isnan(own.height) ? height_of_file(&import->arena, section) : own.height;
    for (size_t i = 0; i < section->column_count; i++) {
        sw_guess *guess = &section->columns[i].guess;
        const char *name = sw_arena_format(&import->arena, "%.99s %.99s", own.name, guess->name);
        if (i == first) {
            *guess = own;
        } else if (guess->role == SW_COLUMN_VALUES &&
                   (guess->quantity == SW_QUANTITY_COUNT || guess->quantity == SW_WIND_SPEED_STD)) {
            *guess = sw_guess_column(&import->arena, name, guess->units ? guess->units : own.units, "");
            guess->quantity = guess->quantity == SW_WIND_SPEED_STD ? guess->quantity : SW_QUANTITY_COUNT;
            guess->height = own.height;
        }
    }
}

void sw_import_name_columns(sw_import *import) {
    double *heights = SW_NEW(&import->arena, double, import->section_count), lowest = NAN, highest = NAN;
    for (size_t i = 0; i < import->section_count; i++) {
        heights[i] = height_of_file(&import->arena, &import->sections[i]);
        lowest = fmin(lowest, heights[i]);
        highest = fmax(highest, heights[i]);
    }
    for (size_t i = 0; i < import->section_count; i++) {
        sw_section *section = &import->sections[i];
        name_columns(import, section);
        /* A mast called 100m is no reason to put its thermometer there, but files that differ in it are. */
        const double height = !isnan(section->title.sensor_height) ? section->title.sensor_height
                              : lowest < highest                   ? heights[i]
                                                                   : NAN;
        for (size_t j = 0; j < section->column_count; j++) {
            sw_guess *guess = &section->columns[j].guess;
            const bool is_wind = guess->quantity <= SW_WIND_SPEED_STD;
            if (isnan(guess->height) && sw_needs_height(guess->quantity))
                guess->height =
                    is_wind && !isnan(section->title.wind_height) ? section->title.wind_height : height;
        }
    }
}
