#include "input/text/table.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SAMPLE_LINES = 2000, MOST_LINES_IN_ROW = 16 };
static const char separators[] = "\t;|, "; /* the rarer in ordinary text, the earlier */
enum { SEPARATOR_COUNT = sizeof separators - 1, COMMA = 3, SPACE = 4 };

typedef struct {
    size_t lines, holding[SEPARATOR_COUNT];
} tally;

/* Adds a line to tallies[0] if it is mostly digits and to tallies[1] if it has any. Returns whether it has a
 * comma that cannot be a decimal one. */
static bool survey_line(const char *line, size_t length, tally tallies[2]) {
    bool holds[SEPARATOR_COUNT] = {false}, quoted = false, parting_comma = false;
    size_t digits = 0, letters = 0;
    for (size_t i = 0; i < length; i++) {
        quoted ^= line[i] == '"';
        digits += isdigit((unsigned char)line[i]) != 0;
        letters += isalpha((unsigned char)line[i]) != 0;
        const char *separator = quoted ? NULL : strchr(separators, line[i]);
        if (separator)
            holds[separator - separators] = true;
        if (!quoted && line[i] == ',')
            parting_comma |=
                i == 0 || !isdigit((unsigned char)line[i - 1]) || !isdigit((unsigned char)line[i + 1]);
    }
    for (size_t kind = digits > letters ? 0 : 1; kind < 2 && digits; kind++) {
        tallies[kind].lines++;
        for (size_t i = 0; i < SEPARATOR_COUNT; i++)
            tallies[kind].holding[i] += holds[i];
    }
    return parting_comma;
}

/* Where the last run of lines that begin with a date starts, if the sample ends with one. A long title then
 * has no say in the separator. */
static const char *skip_title(const char *text) {
    const char *run = NULL, *at = text;
    for (size_t line = 0; *at && line < SAMPLE_LINES; line++) {
        const char *first = at + strspn(at, " \"");
        const size_t digits = strspn(first, "0123456789");
        const bool is_date = digits >= 8 || (digits && (first[digits] == '-' || first[digits] == '/'));
        run = is_date ? (run ? run : at) : *at == '#' ? run : NULL;
        at += strcspn(at, "\n");
        at += strspn(at, "\n");
    }
    return run ? run : text;
}

static char find_separator(const char *text) {
    tally tallies[2] = {{0}};
    bool parting_comma = false;
    const char *data_start = skip_title(text);
    for (size_t line = 0; *text && line < SAMPLE_LINES; line++) {
        text += strspn(text, " \n");
        if (data_start && text >= data_start) {
            memset(tallies, 0, sizeof tallies);
            data_start = NULL;
        }
        size_t length = strcspn(text, "\n");
        const char *next = text + length;
        while (length && text[length - 1] == ' ')
            length--;
        if (*text != '#')
            parting_comma |= survey_line(text, SW_MIN(length, SW_MAX_LINE), tallies);
        text = next;
    }
    const tally *data = &tallies[2 * tallies[0].lines > tallies[1].lines ? 0 : 1];
    if (!parting_comma && data->holding[SPACE] == data->lines)
        tallies[0].holding[COMMA] = tallies[1].holding[COMMA] = 0; /* "3,5 120,4" */
    for (size_t i = 0; i < SPACE; i++)
        if (2 * data->holding[i] > data->lines)
            return separators[i];
    /* In a short table, title lines can outnumber the data. */
    for (size_t i = 0; i < SPACE; i++)
        if (2 * tallies[0].holding[i] > tallies[0].lines)
            return separators[i];
    return data->lines ? ' ' : ',';
}

sw_text_table sw_table_open(const char *name, const char *text) {
    sw_text_table table = {
        .name = name, .position = {text, 0}, .cells = sw_allocate(SW_MAX_COLUMNS, sizeof(char *))};
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(separators, text[4])) { /* Excel's hint */
        table.separator = text[4];
        table.position.next = text + strcspn(text, "\n");
    } else {
        table.separator = find_separator(text);
    }
    return table;
}

/* Copies a row with ordinary spaces for the non-breaking and zero-width ones that come with pasted text. */
static void copy_plainly(const char *text, size_t length, sw_buffer *copy) {
    char *end = sw_buffer_reserve(copy, length);
    for (size_t i = 0; i < length; i++) {
        const size_t more = text[i] == '\xc2' && text[i + 1] == '\xa0'                            ? 1
                            : text[i] == '\xe2' && text[i + 1] == '\x80' && text[i + 2] == '\x8b' ? 2
                                                                                                  : 0;
        *end++ = (char)(more ? ' ' : text[i]);
        i += more;
    }
    copy->length = (size_t)(end - copy->data);
}

/* East Asian keyboards type digits, letters and brackets in full-width forms, U+FF01 to U+FF5E. */
static size_t narrow(char *text, size_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned char *byte = (const unsigned char *)text + i;
        const int code = byte[0] == 0xef && i + 2 < length ? (byte[1] - 0xbc) * 64 + byte[2] - 0x80 : 0;
        const bool wide = code >= 1 && code <= 0x5e;
        text[kept++] = (char)(wide ? code + ' ' : text[i]);
        i += wide ? 2 : 0;
    }
    return kept;
}

static void take_cell(void *bytes, size_t length, void *context) {
    sw_text_table *table = context;
    if (!bytes && table->separator == ' ')
        return;
    const char *text = bytes ? bytes : "";
    if (bytes && memchr(bytes, 0xef, length))
        length = narrow(bytes, length);
    size_t first = 0, end = bytes ? length : 0;
    while (first < end && isspace((unsigned char)text[first]))
        first++;
    while (first < end && isspace((unsigned char)text[end - 1]))
        end--;
    if (end - first >= 3 && strncmp(text + first, "=\"", 2) == 0 && text[end - 1] == '"') {
        first += 2; /* ="007" keeps a spreadsheet from converting a cell */
        end--;
    }
    sw_buffer_append(&table->storage, text + first, end - first);
    sw_buffer_append(&table->storage, "", 1);
    table->count++;
}

static int never(unsigned char character) {
    (void)character;
    return 0;
}

/* Finds where the row at `text` ends, which is past a line end only inside a quoted cell. */
static sw_status measure_row(sw_text_table *table, const char *text, size_t *length, sw_error *error) {
    bool quoted = false, may_open = !table->is_comment;
    size_t i = 0;
    for (; text[i] && (quoted || text[i] != '\n'); i++) {
        if (i == SW_MAX_LINE)
            return SW_FAIL(error, SW_FAILED, "%s, line %zu: longer than the limit of %d bytes", table->name,
                           table->line, SW_MAX_LINE);
        if (text[i] == '\n' && ++table->position.line - table->line >= MOST_LINES_IN_ROW)
            break;
        if (text[i] == '"' && (quoted || may_open)) {
            quoted = !quoted;
            may_open = true; /* a doubled quote */
        } else if (text[i] != ' ' || table->separator == ' ') {
            may_open = text[i] == table->separator && !table->is_comment;
        }
    }
    *length = i;
    if (quoted)
        return SW_FAIL(error, SW_FAILED,
                       "%s, line %zu: a quotation mark is never closed. Close or remove it.", table->name,
                       table->line);
    return SW_OK;
}

static sw_status split_row(sw_text_table *table, const char *text, size_t length, sw_error *error) {
    struct csv_parser parser;
    csv_init(&parser, CSV_EMPTY_IS_NULL);
    csv_set_delim(&parser, (unsigned char)table->separator);
    csv_set_term_func(&parser, never);
    csv_set_blk_size(&parser, length + 2);
    table->count = table->storage.length = 0;
    sw_buffer plain = {0};
    copy_plainly(text, length, &plain);
    const bool parsed =
        csv_parse(&parser, plain.data, plain.length, take_cell, NULL, table) == plain.length &&
        csv_fini(&parser, take_cell, NULL, table) == 0;
    csv_free(&parser);
    sw_buffer_free(&plain);
    if (!parsed)
        return SW_FAIL(error, SW_FAILED, "%s, line %zu: out of memory", table->name, table->line);
    if (table->count > SW_MAX_COLUMNS)
        return SW_FAIL(error, SW_FAILED, "%s, line %zu: %zu columns, and the limit is %d", table->name,
                       table->line, table->count, SW_MAX_COLUMNS);
    const char *cell = table->storage.data;
    for (size_t i = 0; i < table->count; i++, cell += strlen(cell) + 1)
        table->cells[i] = cell;
    return SW_OK;
}

static bool is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A",  "#VALUE!", "#DIV/0!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!",  "#WERT!"};
    for (size_t i = 0; i < SW_LENGTH(errors); i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    return false;
}

sw_status sw_table_next(sw_text_table *table, sw_error *error) {
    while (*table->position.next) {
        table->start = table->position.next;
        table->line = ++table->position.line;
        const char *text = table->start + strspn(table->start, " ");
        table->is_comment = text[0] == '#' && !is_spreadsheet_error(text);
        text += table->is_comment;
        size_t length = 0;
        SW_TRY(measure_row(table, text, &length, error));
        table->position.next = text + length + (text[length] == '\n');
        if (length == 0)
            continue;
        SW_TRY(split_row(table, text, length, error));
        if (table->storage.length > table->count)
            return SW_OK;
    }
    table->count = 0;
    return SW_OK;
}

void sw_table_close(sw_text_table *table) {
    free(table->cells);
    sw_buffer_free(&table->storage);
}
