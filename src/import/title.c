#include "import/title.h"

#include "import/guess.h"
#include "import/phrase.h"
#include "input/text/cell.h"
#include "input/text/decode.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { LONGEST_LINE = 1000, MOST_KEYS = 64 };

const char *sw_tidy_heading(sw_arena *arena, const char *text) {
    char *copy = sw_arena_format(arena, "%.*s", SW_MAX_HEADING, text);
    for (char *at = copy; *at; at += sw_utf8_length(at)) {
        if (at[0] == '\xc2' && at[1] && (unsigned char)at[1] < 0xa0) /* a control character of two bytes */
            memmove(at, at + 1, strlen(at));
        if (!sw_utf8_length(at) || iscntrl((unsigned char)*at))
            *at = ' ';
    }
    return copy;
}

sw_title sw_title_empty(void) {
    return (sw_title){.station = {NULL, {NAN, NAN}}, .height = NAN, .sensor_height = NAN, .wind_height = NAN};
}

/* The value of a key that begins the line and has ':', '=' or a cell's end after it; or NULL. */
static const char *leading_value(const char *line, const char *keys) {
    const sw_phrase key = sw_find_phrase(line, keys);
    if (key.start != line)
        return NULL;
    const char *value = sw_value_after(key.end);
    return *value && strcspn(key.end, ":=\t") < (size_t)(value - key.end) ? value : NULL;
}

static void read_text(sw_arena *arena, const char *line, const char *keys, const char **text) {
    const char *value = leading_value(line, keys);
    if (value)
        *text = sw_tidy_heading(arena, sw_arena_format(arena, "%.*s", (int)strcspn(value, "\t"), value));
}

/* NaN unless it is one height. */
static double read_height(const char *line, const char *value) {
    if (!value)
        return NAN;
    double height = sw_take_number(&value);
    height *= sw_has_phrase(line, "ft|feet") ? 0.3048 : 1;
    const bool has_more = isdigit((unsigned char)value[strspn(value, " \tm,;/")]);
    return height > 0 && height <= 10000 && !has_more ? height : NAN;
}

static void find_height(const char *line, const char *keys, double *height) {
    const sw_phrase key = sw_find_phrase(line, keys);
    if (key.start)
        *height = read_height(line, sw_value_after(key.end));
}

static void find_missing(const char *line, sw_title *title) {
    const sw_phrase key =
        sw_find_phrase(line, "missing values|missing value|missing data|no data value|no data|"
                             "fill value|error value|error code|invalid value|fehlwert");
    const char *text = key.start ? sw_value_after(key.end) : "";
    const double code = sw_take_number(&text);
    /* "Missing values: 12" counts them. */
    const bool is_code = code <= -9 || (code >= 99 && strchr("89", text[-1]) && strchr("89.", text[-2]));
    if (is_code && text[strspn(text, " ")] != '%' && title->missing_count < SW_MAX_TITLE_CODES)
        title->missing[title->missing_count++] = code;
}

/* Height and unit belong to the channel whose block they are in, if they are in one. */
static void read_sensor(sw_arena *arena, const char *line, sw_title *title) {
    const char *number = leading_value(line, "channel number|channel");
    if (number && isdigit((unsigned char)*number)) {
        title->channels =
            sw_arena_grow(arena, title->channels, title->channel_count, sizeof *title->channels);
        title->channels[title->channel_count++] = (sw_title_channel){sw_take_number(&number), NAN, NULL};
        return;
    }
    sw_title_channel *channel = title->channel_count ? &title->channels[title->channel_count - 1] : NULL;
    const double height = read_height(line, leading_value(line, "height|h\xc3\xb6he|messh\xc3\xb6he"));
    if (!isnan(height))
        *(channel ? &channel->height : &title->height) = height;
    read_text(arena, line, "units|unit|einheit", channel ? &channel->units : &title->units);
    read_text(arena, line, "parameter|variable|quantity|measurand|sensor name|sensor|channel",
              &title->parameter);
    if (!channel)
        find_height(line, "hub height|measurement height|sensor height", &title->sensor_height);
    find_height(line, "anemometer height", &title->wind_height);
}

static void read_line(sw_arena *arena, const char *line, sw_title *title) {
    sw_find_position(line, &title->station.position);
    sw_clock_facts_from_title(line, &title->clock);
    read_text(arena, line, "station name|station id|station|stn|site name|site id|site number|site|location",
              &title->station.name);
    read_sensor(arena, line, title);
    find_missing(line, title);
}

/* The row's cells; or its words, if the table's separator did not part it. */
static sw_row split_words(sw_arena *scratch, const sw_row *row) {
    sw_row words = *row;
    words.count = sw_row_width(row);
    if (words.count != 1)
        return words;
    words = (sw_row){SW_NEW(scratch, const char *, MOST_KEYS), 0, row->line};
    char *rest = NULL, *text = sw_arena_format(scratch, "%.*s", LONGEST_LINE, row->cells[0]);
    const char *marks = strpbrk(text, ",;\t") ? ",;\t" : " ";
    for (char *word = strtok_r(text, marks, &rest); word && words.count < MOST_KEYS;
         word = strtok_r(NULL, marks, &rest))
        words.cells[words.count++] = word + strspn(word, " ");
    return words;
}

static bool holds_keys(const sw_row *row) {
    size_t known = 0;
    for (size_t i = 0; i < row->count; i++) {
        if (strpbrk(row->cells[i], ":=") || !isnan(sw_cell_read(row->cells[i]).value))
            return false;
        known += sw_has_phrase(row->cells[i], "latitude|lat|longitude|lon|long|time zone|utc offset");
    }
    return row->count <= MOST_KEYS && (known >= 2 || (known && row->count > 2));
}

static bool read_values(sw_arena *arena, const sw_row *keys, const sw_row *values, sw_title *title) {
    size_t numbers = 0;
    for (size_t i = 0; i < values->count; i++)
        numbers += isdigit((unsigned char)values->cells[i][strspn(values->cells[i], "+-")]) != 0;
    if (values->count + 1 < keys->count || numbers < 2 - (keys->count > 2))
        return false;
    sw_arena scratch = {0};
    for (size_t i = 0; i < SW_MIN(keys->count, values->count); i++) {
        const char *value = values->cells[i];
        const size_t length = strlen(value) - (value[0] && value[strlen(value) - 1] == ':');
        read_line(arena,
                  sw_arena_format(&scratch, "%.200s=%.*s", keys->cells[i], (int)SW_MIN(length, 200), value),
                  title);
    }
    sw_arena_free(&scratch);
    if (title->station.name) {
        title->stations = sw_arena_grow(arena, title->stations, title->station_count, sizeof(sw_station));
        title->stations[title->station_count++] = title->station;
    }
    return true;
}

static const char *join_cells(sw_arena *arena, const sw_row *row, size_t first, const char *between) {
    sw_buffer line = {0};
    for (size_t i = first; i < sw_row_width(row) && line.length < LONGEST_LINE; i++)
        sw_buffer_print(&line, "%s%.*s", i > first ? between : "", LONGEST_LINE, row->cells[i]);
    return sw_buffer_finish(&line, arena);
}

void sw_title_read(sw_arena *arena, const sw_row *rows, size_t count, char separator, sw_title *title) {
    sw_arena scratch = {0};
    sw_row keys = {0};
    for (size_t i = 0; i < count; i++) {
        const sw_row words = split_words(&scratch, &rows[i]);
        if (keys.count && read_values(arena, &keys, &words, title))
            continue;
        read_line(arena, join_cells(&scratch, &rows[i], 0, separator == ' ' ? " " : "\t"), title);
        keys = holds_keys(&words) ? words : (sw_row){0};
    }
    sw_arena_free(&scratch);
}

const char *sw_title_legend(sw_arena *arena, const sw_row *rows, size_t count, const char *name) {
    const size_t length = strlen(name);
    for (size_t i = 0; i < count && length; i++) {
        const char *first = rows[i].cells[0];
        if (strncmp(first, name, length) != 0 || (first[length] && !strchr(" \t:=", first[length])))
            continue;
        const char *rest = join_cells(arena, &rows[i], 0, " ") + SW_MIN(length, LONGEST_LINE);
        return sw_tidy_heading(arena, rest + strspn(rest, " \t:="));
    }
    return NULL;
}
