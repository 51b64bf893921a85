#include "import/header.h"

#include "base/text.h"
#include "input/text/cell.h"
#include "input/text/decode.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_HEADER_ROWS = 8, MOST_SCORED = 64 };

size_t sw_row_width(const sw_row *row) {
    size_t width = row->count;
    while (width && !row->cells[width - 1][0])
        width--;
    return width;
}

/* One line of bounded length, which is safe to print. */
static const char *tidy(sw_arena *arena, const char *text) {
    char *copy = sw_arena_format(arena, "%.*s", SW_MAX_HEADING, text);
    for (char *at = copy; *at; at += sw_utf8_length(at)) {
        if (at[0] == '\xc2' && at[1] && (unsigned char)at[1] < 0xa0) /* a control character of two bytes */
            memmove(at, at + 1, strlen(at));
        if (!sw_utf8_length(at) || iscntrl((unsigned char)*at))
            *at = ' ';
    }
    return copy;
}

typedef struct {
    size_t filled, numbers, units, times, quantities;
} census;

static census count_cells(const sw_row *row) {
    census found = {0};
    sw_arena scratch = {0};
    for (size_t i = 0; i < SW_MIN(row->count, MOST_SCORED); i++) {
        const char *cell = row->cells[i];
        found.filled += cell[0] != '\0';
        if (!isnan(sw_cell_read(cell).value) ||
            (isdigit((unsigned char)cell[0]) && !cell[strspn(cell, "0123456789-+/.,:TZ ")]))
            found.numbers++; /* or dates */
        else if (sw_clock_role_of(cell) != SW_CLOCK_ROLES)
            found.times++;
        else if (sw_is_unit(cell))
            found.units++;
        else if (cell[0])
            found.quantities +=
                sw_guess_column(&scratch, tidy(&scratch, cell), NULL, "").quantity != SW_QUANTITY_COUNT;
    }
    sw_arena_free(&scratch);
    return found;
}

bool sw_row_names_columns(const sw_row *row) {
    const census found = count_cells(row);
    return found.filled >= 2 && found.numbers == 0 && found.times + found.quantities >= 1;
}

/* Where spaces part the cells, "Speed (m/s)" is one heading and not two. */
static sw_row tidy_headings(sw_arena *arena, const sw_row *row, char separator) {
    sw_row headings = {SW_NEW(arena, const char *, row->count + 1), 0, row->line};
    for (size_t i = 0; i < row->count; i++) {
        const char *cell = row->cells[i];
        if (separator == ' ' && headings.count && (cell[0] == '(' || cell[0] == '['))
            cell = sw_arena_format(arena, "%s %s", headings.cells[--headings.count], cell);
        headings.cells[headings.count++] = tidy(arena, cell);
    }
    return headings;
}

/* The row that names the most; `count` if none will do. */
static size_t choose_headings(const sw_row *above, size_t count, size_t least_width) {
    size_t best = count, best_score = 0;
    for (size_t i = count - SW_MIN(count, MOST_HEADER_ROWS); i < count; i++) {
        if (sw_row_width(&above[i]) < SW_MAX(least_width, 2))
            continue;
        const census found = count_cells(&above[i]);
        const size_t score = 2 * (found.times + found.quantities) + 1 +
                             (found.units == 0 && found.filled + 1 >= SW_MIN(above[i].count, MOST_SCORED));
        if (2 * found.numbers < found.filled && score >= best_score) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

bool sw_header_find(sw_arena *arena, const sw_row *above, size_t count, const sw_row *row, char separator,
                    size_t least_width, const char *time_column, sw_table_header *header) {
    const size_t chosen =
        choose_headings(above, count, separator == ' ' && least_width ? least_width - 1 : least_width);
    if (chosen == count)
        return false;
    *header = (sw_table_header){.headings = tidy_headings(arena, &above[chosen], separator),
                                .below = above + chosen + 1,
                                .below_count = count - chosen - 1,
                                .inserted = SW_NO_COLUMN};
    sw_row *headings = &header->headings;
    if (!sw_clock_find(headings, row, time_column, &header->clock))
        return false;
    const size_t time = header->clock.columns[SW_CLOCK_TIME];
    if (separator == ' ' && headings->count + 1 == row->count && time <= headings->count) {
        memmove(&headings->cells[time + 1], &headings->cells[time],
                (headings->count++ - time) * sizeof(char *));
        headings->cells[time] = "";
        header->inserted = time;
    }
    return true;
}

static const char *cell_below(const sw_table_header *header, const sw_row *row, size_t column) {
    if (row->count < header->headings.count && header->inserted != SW_NO_COLUMN && column > header->inserted)
        column--;
    return column < row->count ? row->cells[column] : "";
}

/* The row below the headings that holds the most units, or NULL. */
static const sw_row *units_row(const sw_table_header *header) {
    const sw_row *best = NULL;
    size_t most = 0;
    for (size_t i = 0; i < header->below_count; i++) {
        const sw_row *row = &header->below[i];
        size_t units = 0;
        for (size_t cell = 0; cell < row->count; cell++)
            units += sw_is_unit(row->cells[cell]) || strchr(row->cells[cell], '/');
        if (units > most && (sw_row_width(row) > 1)) {
            best = row;
            most = units;
        }
    }
    return best;
}

void sw_header_columns(sw_arena *arena, const sw_table_header *header, sw_section *section) {
    const sw_row *headings = &header->headings, *units = units_row(header);
    sw_buffer time_heading = {0};
    section->columns = SW_NEW(arena, sw_import_column, headings->count);
    for (size_t i = 0; i < headings->count; i++) {
        const char *heading = headings->cells[i];
        if (sw_clock_uses(&header->clock, i)) {
            sw_buffer_print(&time_heading, "%s%s", time_heading.length && heading[0] ? ", " : "", heading);
            continue;
        }
        char notes[SW_MAX_HEADING] = "";
        for (size_t row = 0; row < header->below_count; row++) {
            const sw_row *below = &header->below[row];
            const char *cell = cell_below(header, below, i);
            const bool is_height = strcasestr(below->cells[0], "height") && !isnan(sw_cell_read(cell).value);
            if (below != units && (header->inserted == SW_NO_COLUMN || below->count + 1 >= headings->count))
                sw_text_append(notes, sizeof notes, "%s%s; ", cell, is_height ? "m" : "");
        }
        const char *unit = units ? cell_below(header, units, i) : "";
        sw_import_column *column = &section->columns[section->column_count++];
        column->heading = heading[0] ? heading : sw_arena_format(arena, "column %zu", i + 1);
        column->index = i;
        column->guess = sw_guess_column(arena, column->heading,
                                        unit[strspn(unit, "-[]()")] ? tidy(arena, unit) : NULL, notes);
        if (!heading[0])
            column->guess.height = NAN;
    }
    section->time_heading = sw_buffer_finish(&time_heading, arena);
}

/* Reads "Latitude = N 54.01" or "Longitude: 6,59 W". Degrees with minutes are left for the user to give. */
static void read_coordinate(const char *line, const char *name, const char *sides, double bound,
                            double *value) {
    const char *at = strcasestr(line, name);
    if (!at)
        return;
    at += strlen(name);
    at += strspn(at, " \t:=,;\"");
    const char *side = *at ? strchr(sides, *at) : NULL;
    at += side ? 1 + strspn(at + 1, " ") : 0;
    char number[32] = "";
    size_t length = strspn(at, "+-0123456789");
    if ((at[length] == '.' || at[length] == ',') && isdigit((unsigned char)at[length + 1]))
        length += 1 + strspn(at + length + 1, "0123456789");
    sw_text_append(number, sizeof number, "%.*s", (int)length, at);
    at += length + strspn(at + length, " \xc2\xb0");
    if (!side && *at && !isalpha((unsigned char)at[1]))
        side = strchr(sides, *at);
    const double degrees = sw_cell_read(number).value;
    if (!isdigit((unsigned char)*at) && *at != ':' && fabs(degrees) <= bound)
        *value = side == sides + 1 ? -fabs(degrees) : degrees;
}

static bool read_zone(const char *line, int *zone) {
    const char *at = strstr(line, "UTC");
    at = at ? at : strstr(line, "GMT");
    if (!at)
        return false;
    char text[16] = "";
    const size_t gap = strspn(at + 3, " ");
    const bool has_offset = at[3 + gap] && strchr("+-", at[3 + gap]) && isdigit((unsigned char)at[4 + gap]);
    sw_text_append(text, sizeof text, "%.*s",
                   has_offset ? (int)(4 + gap + strspn(at + 4 + gap, "0123456789:.")) : 3, at);
    return sw_parse_zone(text, zone);
}

void sw_header_facts(const char *line, sw_section *section, int *zone, bool *has_zone) {
    read_coordinate(line, "latitude", "NS", 90, &section->latitude);
    read_coordinate(line, "longitude", "EW", 360, &section->longitude);
    const bool about_time =
        strcasestr(line, "zone") || strcasestr(line, "stamp") || strcasestr(line, "times ");
    int offset = 0;
    if (about_time && !strcasestr(line, "offset") && read_zone(line, &offset)) {
        *zone = offset;
        *has_zone = true;
    }
    static const struct {
        const char *words;
        sw_stamp stamp;
    } phrases[] = {{"stamps indicate the beginning", SW_STAMP_START},
                   {"stamps indicate the middle", SW_STAMP_MIDDLE},
                   {"stamps indicate the end", SW_STAMP_END},
                   {"TOA5", SW_STAMP_END}}; /* a Campbell logger stamps a record as it stores it */
    for (size_t i = 0; i < SW_LENGTH(phrases); i++) {
        if (strstr(line, phrases[i].words)) {
            section->has_stamp = true;
            section->stamp = phrases[i].stamp;
        }
    }
}
