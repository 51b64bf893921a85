/* One file's text to sections of times and numbers. */
#include "import/header.h"
#include "input/text/cell.h"
#include "input/text/table.h"

#include <ctype.h>
#include <float.h>
#include <fnmatch.h>
#include <math.h>
#include <string.h>

enum {
    MOST_TITLE_LINES = 2000,
    MOST_FALSE_STARTS = 100,
    MOST_SECTIONS = 100000,
    ALL_ORDERS = (1 << SW_ORDER_COUNT) - 1
};

/* A kind of line or cell that is passed over, for one warning about them all. */
typedef struct {
    size_t count, line;
    const char *text;
} oddity;

typedef struct {
    sw_decimal_votes votes;
    sw_buffer marks; /* for each row, the doubtful mark or 0 */
    oddity doubtful, words;
    size_t label; /* the last row's */
} column_state;

typedef struct {
    sw_import *import;
    sw_text_table table;
    sw_arena scratch;
    sw_row *above; /* the rows since the last row of data */
    size_t above_count, false_starts, usual_width;
    bool header_above;   /* one of them names columns */
    sw_section *section; /* NULL before the first header */
    sw_section facts;    /* what the title lines say */
    sw_table_header header;
    column_state *states;
    sw_decimal_votes votes;
    oddity skipped, short_rows;
} file_reader;

static void notice(file_reader *reader, oddity *kind, size_t line, const char *text) {
    if (kind->count++)
        return;
    char *copy = sw_arena_format(&reader->scratch, "%.60s", text);
    for (char *at = copy; *at; at++)
        *at = (char)(isprint((unsigned char)*at) ? *at : '?');
    *kind = (oddity){1, line, copy};
}

static sw_row current_row(const sw_text_table *table) {
    return (sw_row){table->cells, table->count, table->line};
}

static size_t count_numbers(const sw_row *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        numbers += isnan(sw_cell_read(row->cells[i]).value) ? 0 : 1;
    return numbers;
}

/* A row of data has a time and a value, where "Slope: 0.765" has one number. */
static bool could_be_data(const sw_row *row) {
    size_t figures = 0;
    for (size_t i = 0; i < row->count; i++)
        figures += isdigit((unsigned char)row->cells[i][0]) || !isnan(sw_cell_read(row->cells[i]).value);
    return figures >= 2 && count_numbers(row);
}

/* The width that holds the most cells among the first rows: a table among the title lines is smaller. */
static sw_status find_usual_width(file_reader *reader, sw_error *error) {
    sw_text_table *table = &reader->table;
    const sw_table_position start = table->position;
    size_t *rows = SW_NEW(&reader->scratch, size_t, SW_MAX_COLUMNS + 1);
    for (size_t i = 0; i < MOST_TITLE_LINES; i++) {
        SW_TRY(sw_table_next(table, error));
        const sw_row row = current_row(table);
        if (row.count == 0)
            break;
        const size_t width = sw_row_width(&row);
        if (!table->is_comment && could_be_data(&row) && (rows[width] += width) >= rows[reader->usual_width])
            reader->usual_width = width;
    }
    table->position = start;
    return SW_OK;
}

static sw_status settle_decimals(file_reader *reader, sw_import_column *column, const column_state *state,
                                 sw_error *error) {
    char mark = reader->import->options->decimal;
    if (!mark)
        mark = sw_decimal_mark(state->votes, reader->votes, reader->table.separator);
    if (!mark && state->doubtful.count)
        return SW_FAIL(error, SW_FAILED,
                       "%s, line %zu: the mark in '%s' (%s) may be decimal or part thousands. Add --decimal "
                       "point or --decimal comma.",
                       reader->table.name, state->doubtful.line, state->doubtful.text, column->heading);
    float *values = (float *)column->values.data;
    for (size_t row = 0; row < state->marks.length; row++)
        if (state->marks.data[row] && state->marks.data[row] != mark)
            values[row] = (float)sw_cell_value(
                (sw_text_cell){SW_CELL_DOUBTFUL, values[row], state->marks.data[row]}, mark);
    return SW_OK;
}

/* Settles the section's numbers and drops its columns of text. */
static sw_status close_section(file_reader *reader, sw_status status, sw_error *error) {
    sw_section *section = reader->section;
    size_t kept = 0;
    for (size_t i = 0; section && i < section->column_count; i++) {
        sw_import_column *column = &section->columns[i];
        column_state *state = &reader->states[i];
        const bool recognised = column->guess.quantity != SW_QUANTITY_COUNT;
        const bool numeric = column->count > 0 || (recognised && !state->words.count);
        if (status == SW_OK && numeric)
            status = settle_decimals(reader, column, state, error);
        if (status == SW_OK && state->words.count && (numeric || recognised) && !column->label_count)
            sw_warn(
                reader->import->log,
                "%s: in %s, %zu cell(s) are not numbers and count as missing; the first is '%s' on line %zu",
                section->path, column->heading, state->words.count, state->words.text, state->words.line);
        sw_buffer_free(&state->marks);
        if (numeric || column->label_count)
            section->columns[kept++] = *column;
        else
            sw_buffer_free(&column->values);
    }
    if (section)
        section->column_count = kept;
    reader->section = NULL;
    return status;
}

static sw_status refuse_time(const file_reader *reader, const sw_clock *clock, const sw_row *row,
                             sw_error *error) {
    return SW_FAIL(
        error, SW_FAILED,
        "%s, line %zu: the time that begins '%.60s' is not a valid date and time. Mend or remove the line.",
        reader->table.name, row->line, sw_clock_first_cell(clock, row));
}

/* A column that --keep names is a status, whatever it is called. */
static void mark_statuses(const sw_import_options *options, sw_section *section) {
    for (const sw_correction *told = options->corrections;
         told && told < options->corrections + options->correction_count; told++)
        for (size_t i = 0; i < section->column_count && told->kind == SW_CORRECT_KEEP; i++) {
            sw_import_column *column = &section->columns[i];
            if (sw_column_is_named(section, column, told->pattern) ||
                fnmatch(told->pattern, column->guess.name, FNM_CASEFOLD) == 0) {
                column->guess.role = SW_COLUMN_STATUS;
                column->guess.quantity = SW_QUANTITY_COUNT;
            }
        }
}

static sw_status open_section(file_reader *reader, const sw_table_header *header, const sw_row *first,
                              sw_error *error) {
    sw_import *import = reader->import;
    SW_TRY(close_section(reader, SW_OK, error));
    if (import->section_count == MOST_SECTIONS)
        return SW_FAIL(error, SW_FAILED, "%s: more than the limit of %d files and headers",
                       reader->table.name, MOST_SECTIONS);
    reader->header = *header;
    for (size_t i = 0; i < header->headings.count; i++)
        header->headings.cells[i] = sw_arena_text(&import->arena, header->headings.cells[i]);
    reader->facts.title.channel_count = reader->facts.title.station_count = 0;
    reader->facts.title.channels = NULL;
    reader->facts.title.stations = NULL;
    sw_title_read(&import->arena, header->title, header->title_count, reader->table.separator,
                  &reader->facts.title);
    import->sections =
        sw_arena_grow(&import->arena, import->sections, import->section_count, sizeof(sw_section));
    sw_section *section = reader->section = &import->sections[import->section_count++];
    *section = reader->facts;
    sw_header_columns(&import->arena, header, first, section);
    mark_statuses(import->options, section);
    reader->states = SW_NEW(&reader->scratch, column_state, section->column_count);
    for (size_t i = 0; i < header->below_count;
         i++) /* a first row whose date is mistyped looks like a row of the header */
        if (isdigit((unsigned char)sw_clock_first_cell(&header->clock, &header->below[i])[0]))
            return refuse_time(reader, &header->clock, &header->below[i], error);
    reader->above = NULL;
    reader->above_count = reader->false_starts = 0;
    return SW_OK;
}

static sw_status add_time(file_reader *reader, const sw_row *row, const sw_written_time *times,
                          unsigned valid, sw_error *error) {
    const sw_import_options *options = reader->import->options;
    sw_section *section = reader->section;
    const char *text = sw_clock_first_cell(&reader->header.clock, row);
    if (!(section->orders & valid))
        return SW_FAIL(error, SW_FAILED,
                       "%s, line %zu: the date '%.60s' does not fit the order of day and month %s",
                       section->path, row->line, text,
                       options->has_order ? "that --date-order gives" : "in the lines before it");
    section->orders &= valid;
    int64_t instants[SW_ORDER_COUNT] = {0};
    for (unsigned order = 0; order < SW_ORDER_COUNT; order++) {
        if (!(valid >> order & 1))
            continue;
        const sw_written_time *time = &times[order];
        const int zone = time->has_zone      ? time->offset
                         : options->has_zone ? options->zone
                                             : section->title.clock.offset;
        instants[order] = time->clock - zone;
        section->zone_from_header |= !time->has_zone && !options->has_zone;
        section->least_zone = SW_MIN(section->least_zone, zone);
        section->most_zone = SW_MAX(section->most_zone, zone);
        if (time->needs_order && !section->doubtful_date)
            section->doubtful_date =
                sw_arena_format(&reader->import->arena, "line %zu: '%.60s'", row->line, text);
    }
    sw_buffer_append(&section->readings, instants, sizeof instants);
    section->row_count++;
    return SW_OK;
}

/* A column with too many different texts is no station and no status. */
static void add_label(file_reader *reader, sw_import_column *column, column_state *state, const char *text) {
    sw_arena *arena = &reader->import->arena;
    if (state->label >= column->label_count || strcmp(column->labels[state->label], text) != 0) {
        sw_arena scratch = {0};
        const char *tidied = sw_tidy_heading(&scratch, text);
        for (state->label = 0; state->label < column->label_count; state->label++)
            if (strcmp(column->labels[state->label], tidied) == 0)
                break;
        if (state->label == column->label_count) {
            column->labels = sw_arena_grow(arena, column->labels, column->label_count, sizeof(char *));
            column->labels[column->label_count++] = sw_arena_text(arena, tidied);
        }
        sw_arena_free(&scratch);
    }
    sw_buffer_append(&column->row_labels, &(uint16_t){(uint16_t)state->label}, sizeof(uint16_t));
    if (column->label_count > SW_MAX_STATIONS) {
        column->guess.role = SW_COLUMN_VALUES;
        column->label_count = 0;
        sw_buffer_free(&column->row_labels);
    }
}

static sw_text_cell read_cell(const file_reader *reader, const sw_import_column *column, const char *text) {
    const sw_import_options *options = reader->import->options;
    const sw_title *title = &reader->section->title;
    const bool is_latitude = column->guess.role == SW_COLUMN_LATITUDE;
    sw_text_cell cell = sw_cell_read(text);
    if (column->is_half_of_pair) {
        sw_lat_lon pair = {NAN, NAN};
        sw_read_position_pair(text, &pair);
        return (sw_text_cell){SW_CELL_NUMBER, is_latitude ? pair.latitude : pair.longitude, 0};
    }
    if ((is_latitude || column->guess.role == SW_COLUMN_LONGITUDE) && cell.kind != SW_CELL_MISSING)
        cell = (sw_text_cell){SW_CELL_NUMBER,
                              isnan(cell.value) ? sw_read_coordinate(text, is_latitude) : cell.value,
                              (char)(cell.kind == SW_CELL_NUMBER ? cell.mark : 0)};
    for (size_t i = 0; i < options->missing_count + title->missing_count; i++)
        if (cell.value ==
            (i < options->missing_count ? options->missing[i] : title->missing[i - options->missing_count]))
            cell = (sw_text_cell){SW_CELL_MISSING, NAN, 0};
    return cell;
}

static void add_value(file_reader *reader, size_t index, const char *text) {
    sw_import_column *column = &reader->section->columns[index];
    column_state *state = &reader->states[index];
    sw_text_cell cell = read_cell(reader, column, text);
    if (column->guess.role == SW_COLUMN_STATION || column->guess.role == SW_COLUMN_STATUS)
        add_label(reader, column, state, text);
    if (fabs(cell.value) > FLT_MAX)
        cell = (sw_text_cell){SW_CELL_TEXT, NAN, 0};
    if (cell.kind == SW_CELL_TEXT)
        notice(reader, &state->words, reader->table.line, text);
    if (cell.kind == SW_CELL_DOUBTFUL)
        notice(reader, &state->doubtful, reader->table.line, text);
    sw_decimal_vote(&state->votes, cell);
    sw_decimal_vote(&reader->votes, cell);
    const float value = (float)cell.value;
    sw_buffer_append(&column->values, &value, sizeof value);
    sw_buffer_append(&state->marks, cell.kind == SW_CELL_DOUBTFUL ? &cell.mark : "", 1);
    column->count += isnan(value) ? 0 : 1;
}

static sw_status add_row(file_reader *reader, sw_row row, const sw_written_time *times, unsigned valid,
                         sw_error *error) {
    const sw_text_table *table = &reader->table;
    const sw_row *headings = &reader->header.headings;
    const bool is_short = row.count < sw_row_width(headings), is_last = table->position.next[-1] != '\n';
    if (sw_row_width(&row) > headings->count || (is_short && table->separator == ' ' && !is_last))
        return SW_FAIL(
            error, SW_FAILED,
            "%s, line %zu has %zu cells, but the header on line %zu has %zu. Give each column one name and "
            "each row one cell for it, and quote any that holds the separator.",
            table->name, row.line, row.count, headings->line, headings->count);
    if (is_short)
        notice(reader, &reader->short_rows, row.line, "");
    row.count -= is_short && is_last; /* the file was cut, perhaps inside a number */
    SW_TRY(add_time(reader, &row, times, valid, error));
    for (size_t i = 0; i < reader->section->column_count; i++) {
        const size_t index = reader->section->columns[i].index;
        add_value(reader, i, index < row.count ? row.cells[index] : "");
    }
    return SW_OK;
}

static sw_status refuse_headerless(const file_reader *reader, sw_error *error) {
    const char *chosen = reader->import->options->time_column;
    if (chosen)
        return SW_FAIL(error, SW_FAILED, "%s has no column '%s' that holds dates", reader->table.name,
                       chosen);
    return SW_FAIL(
        error, SW_FAILED,
        "%s: no table was found. It needs a row of column names, then rows of numbers, each with its time: "
        "such as 2022-01-22 16:00, or columns named year, month, day, hour and minute.",
        reader->table.name);
}

static sw_status keep_above(file_reader *reader, const sw_row *row, sw_error *error) {
    if (reader->above_count == MOST_TITLE_LINES || reader->false_starts > MOST_FALSE_STARTS) {
        if (!reader->section)
            return refuse_headerless(reader, error);
        return SW_FAIL(error, SW_FAILED, "%s: the rows from line %zu on have no time that can be read",
                       reader->table.name, reader->above[0].line);
    }
    sw_row copy = {SW_NEW(&reader->scratch, const char *, row->count), row->count, row->line};
    for (size_t i = 0; i < row->count; i++)
        copy.cells[i] = row->cells[i][0] ? sw_arena_text(&reader->scratch, row->cells[i]) : "";
    reader->above = sw_arena_grow(&reader->scratch, reader->above, reader->above_count, sizeof copy);
    reader->above[reader->above_count++] = copy;
    return SW_OK;
}

/* The rows between two rows of data, or after the last, were no header. */
static void skip_above(file_reader *reader) {
    for (size_t i = 0; i < reader->above_count; i++)
        notice(reader, &reader->skipped, reader->above[i].line, reader->above[i].cells[0]);
    reader->above = NULL;
    reader->above_count = 0;
}

static sw_status try_header(file_reader *reader, const sw_row *row, sw_error *error) {
    sw_table_header header;
    bool has_digit = false;
    for (size_t i = 0; i < row->count && !has_digit; i++)
        has_digit = isdigit((unsigned char)row->cells[i][0]);
    const size_t least_width = reader->section ? 2 : reader->usual_width;
    if (!has_digit || row->count < 2)
        return SW_OK;
    if (sw_header_find(&reader->scratch, reader->above, reader->above_count, row, reader->table.separator,
                       least_width, reader->import->options->time_column, &header)) {
        sw_written_time times[SW_ORDER_COUNT];
        if (!sw_clock_read(&header.clock, row, times))
            return refuse_time(reader, &header.clock, row, error); /* so that no section is empty */
        reader->header_above = false;
        return open_section(reader, &header, row, error);
    }
    reader->false_starts += row->count + 1 >= least_width && (row->count > 4 || reader->section);
    return SW_OK;
}

static sw_status take_row(file_reader *reader, sw_error *error) {
    const sw_text_table *table = &reader->table;
    sw_row row = current_row(table);
    if (reader->header_above && !table->is_comment)
        SW_TRY(try_header(reader, &row, error));
    if (!reader->header_above) {
        sw_written_time times[SW_ORDER_COUNT];
        const unsigned valid = table->is_comment ? 0 : sw_clock_read(&reader->header.clock, &row, times);
        const char *first = sw_clock_first_cell(&reader->header.clock, &row);
        if (valid) {
            skip_above(reader);
            return add_row(reader, row, times, valid, error);
        }
        const bool was_cut = table->position.next[-1] != '\n' && row.count < reader->header.headings.count;
        if (!table->is_comment && isdigit((unsigned char)first[0]) && count_numbers(&row) &&
            row.count + 1 >= sw_row_width(&reader->header.headings) && !was_cut)
            return refuse_time(reader, &reader->header.clock, &row, error);
        /* A remark can name a quantity too, so a new header must name the time or be as wide as the last. */
        reader->header_above =
            sw_row_names_columns(&row) &&
            (sw_clock_role_of(row.cells[0]) != SW_CLOCK_ROLES || sw_clock_role_of(first) != SW_CLOCK_ROLES ||
             (!table->is_comment && sw_row_width(&row) == sw_row_width(&reader->header.headings)));
        if (table->is_comment && !reader->header_above)
            return SW_OK;
    }
    return keep_above(reader, &row, error);
}

static sw_status read_rows(file_reader *reader, sw_error *error) {
    for (;;) {
        SW_TRY(sw_table_next(&reader->table, error));
        if (reader->table.count == 0)
            break;
        SW_TRY(take_row(reader, error));
    }
    if (!reader->section)
        return refuse_headerless(reader, error);
    skip_above(reader);
    if (reader->skipped.count)
        sw_warn(reader->import->log,
                "%s: %zu line(s) have no time and were left out; the first is line %zu, '%s'",
                reader->table.name, reader->skipped.count, reader->skipped.line, reader->skipped.text);
    if (reader->short_rows.count)
        sw_warn(reader->import->log,
                "%s: %zu line(s) end early, and their last columns count as missing; the first is line %zu",
                reader->table.name, reader->short_rows.count, reader->short_rows.line);
    return SW_OK;
}

sw_status sw_import_add(sw_import *import, const char *path, const char *text, sw_error *error) {
    const sw_import_options *options = import->options;
    file_reader reader = {.import = import, .table = sw_table_open(path, text), .header_above = true};
    reader.facts = (sw_section){.path = sw_arena_text(&import->arena, path),
                                .title = sw_title_empty(),
                                .least_zone = INT_MAX,
                                .most_zone = INT_MIN};
    reader.facts.orders = ALL_ORDERS;
    if (options->has_order)
        reader.facts.orders = 1U << options->order;
    const sw_table_position start = reader.table.position;
    const size_t before = import->section_count;
    sw_status status = find_usual_width(&reader, error);
    if (status == SW_OK)
        status = read_rows(&reader, error);
    if (status != SW_OK && import->section_count == before) {
        /* Any header will do now: if the rows are wider than it, the message then says so. */
        reader.table.position = start;
        reader.above = NULL;
        reader.above_count = reader.false_starts = reader.usual_width = 0;
        status = read_rows(&reader, error);
    }
    status = close_section(&reader, status, error);
    sw_table_close(&reader.table);
    sw_arena_free(&reader.scratch);
    return status;
}
