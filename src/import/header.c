#include "import/header.h"

#include "base/text.h"
#include "import/layouts.h"
#include "import/phrase.h"
#include "input/text/cell.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_HEADER_ROWS = 8, MOST_SCORED = 64 };

typedef struct {
    size_t filled, numbers, units, times, quantities;
} census;

static bool names_quantity(sw_arena *scratch, const char *cell) {
    const sw_guess guess = sw_guess_column(scratch, sw_tidy_heading(scratch, cell), NULL, "");
    return guess.quantity != SW_QUANTITY_COUNT && !guess.is_weak;
}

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
            found.quantities += names_quantity(&scratch, cell);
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
        headings.cells[headings.count++] = sw_tidy_heading(arena, cell);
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
                                .title = above,
                                .title_count = chosen,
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

/* What the rows below the headings hold for a column, other than its unit. */
static void gather_notes(const sw_table_header *header, const sw_row *units, size_t column,
                         char notes[SW_MAX_HEADING]) {
    for (size_t row = 0; row < header->below_count; row++) {
        const sw_row *below = &header->below[row];
        const char *cell = cell_below(header, below, column);
        const bool is_height = strcasestr(below->cells[0], "height") && !isnan(sw_cell_read(cell).value);
        if (below != units &&
            (header->inserted == SW_NO_COLUMN || below->count + 1 >= header->headings.count))
            sw_text_append(notes, SW_MAX_HEADING, "%s%s; ", cell, is_height ? "m" : "");
    }
}

static const sw_title_channel *channel_of(const sw_title *title, const char *heading) {
    const sw_phrase word = sw_find_phrase(heading, "channel|ch");
    const char *digits = word.start == heading ? word.end + strspn(word.end, " _") : "";
    const double number = sw_take_number(&digits);
    for (size_t i = title->channel_count; i-- > 0;)
        if (title->channels[i].number == number)
            return &title->channels[i];
    return NULL;
}

/* A line of the title that explains the column gives what its heading does not. */
static void apply_legend(sw_arena *arena, const sw_table_header *header, sw_guess *guess) {
    const char *legend = sw_title_legend(arena, header->title, header->title_count, guess->name);
    if (!legend || guess->role != SW_COLUMN_VALUES)
        return;
    const sw_guess told = sw_guess_column(arena, legend, sw_is_unit(legend) ? legend : NULL, "");
    if (!told.units || !sw_is_unit(told.units))
        return;
    guess->units = guess->units ? guess->units : told.units;
    if (guess->quantity == SW_QUANTITY_COUNT && !guess->is_ruled_out)
        guess->quantity = told.quantity;
    if (isnan(guess->height) && !told.height_is_bare)
        guess->height = told.height;
    guess->is_weak = false;
}

static void add_column(sw_arena *arena, const sw_table_header *header, const sw_row *units, size_t index,
                       sw_section *section) {
    const char *heading = header->headings.cells[index],
               *unit = units ? cell_below(header, units, index) : "";
    const sw_title_channel *channel = channel_of(&section->title, heading);
    char notes[SW_MAX_HEADING] = "";
    gather_notes(header, units, index, notes);
    sw_import_column *column = &section->columns[section->column_count++];
    column->heading = heading[0] ? heading : sw_arena_format(arena, "column %zu", index + 1);
    column->index = index;
    sw_guess *guess = &column->guess;
    *guess = sw_guess_column(arena, column->heading,
                             unit[strspn(unit, "-[]()")] ? sw_tidy_heading(arena, unit) : NULL, notes);
    if (channel && channel->units && !guess->units)
        *guess = sw_guess_column(arena, column->heading, channel->units, notes);
    if (!heading[0] || (channel && isnan(guess->height)))
        guess->height = channel ? channel->height : NAN;
    apply_legend(arena, header, guess);
    for (size_t i = 0; i < section->column_count; i++)
        if (guess->role != SW_COLUMN_POSITION || section->columns[i].is_half_of_pair)
            return;
    for (sw_column_role role = SW_COLUMN_LATITUDE; role <= SW_COLUMN_LONGITUDE; role++) {
        sw_import_column *part = &section->columns[section->column_count++];
        *part = *column;
        part->heading = part->guess.name = sw_arena_format(
            arena, "%s %s", guess->name, role == SW_COLUMN_LATITUDE ? "latitude" : "longitude");
        part->guess.role = role;
        part->is_half_of_pair = true;
    }
}

void sw_header_columns(sw_arena *arena, const sw_table_header *header, const sw_row *first,
                       sw_section *section) {
    const sw_row *headings = &header->headings, *units = units_row(header);
    sw_clock_facts *clock = &section->title.clock;
    sw_buffer time_heading = {0};
    section->columns = SW_NEW(arena, sw_import_column, headings->count + 2); /* one position gives two more */
    for (size_t i = 0; i < headings->count; i++) {
        const char *heading = headings->cells[i];
        if (!sw_clock_uses(&header->clock, i)) {
            add_column(arena, header, units, i, section);
            if (i < first->count && sw_has_phrase(heading, "time zone|utc offset|tz"))
                sw_clock_facts_from_title(sw_arena_format(arena, "%s=%.80s", heading, first->cells[i]),
                                          clock);
            continue;
        }
        sw_buffer_print(&time_heading, "%s%s", time_heading.length && heading[0] ? ", " : "", heading);
        for (size_t row = 0; row < header->below_count; row++)
            if (sw_row_width(&header->below[row]) > 1)
                sw_clock_facts_from_heading(
                    sw_tidy_heading(arena, cell_below(header, &header->below[row], i)), clock);
    }
    section->time_heading = sw_buffer_finish(&time_heading, arena);
    sw_layout_apply(headings, section);
    sw_clock_facts_from_heading(section->time_heading, clock);
}
