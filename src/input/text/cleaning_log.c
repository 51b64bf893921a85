#include "input/text/cleaning_log.h"

#include "base/words.h"
#include "input/text/cell.h"
#include "input/text/decode.h"
#include "input/text/stamp.h"
#include "input/text/table.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MOST_BYTES = 256 << 20, LONGEST_HEADING = 32, ALL_ORDERS = (1 << SW_ORDER_COUNT) - 1 };
typedef enum { SENSOR, START, STOP, REASON, ROLES } column_role;

typedef struct {
    sw_exclusion exclusion;
    int64_t ends[SW_ORDER_COUNT][2]; /* as each order of day and month reads them */
    size_t line;
} log_row;

typedef struct {
    sw_text_table table;
    sw_arena *arena;
    bool has_header;
    size_t columns[ROLES], width;
    sw_buffer rows;
    unsigned orders; /* bit i: every date is valid in order i */
} log_reader;

void sw_exclusions_add(sw_exclusions *list, sw_exclusion exclusion, sw_arena *arena) {
    list->at = sw_arena_grow(arena, list->at, list->count, sizeof exclusion);
    list->at[list->count++] = exclusion;
}

uint64_t sw_exclusions_digest(const sw_exclusions *list) {
    uint64_t sum = 0;
    sw_buffer facts = {0};
    for (size_t i = 0; i < list->count; i++) {
        const sw_exclusion *one = &list->at[i];
        facts.length = 0;
        sw_buffer_print(&facts, "%lld/%lld/%d/%d/%s", (long long)one->from, (long long)one->to, one->from_log,
                        one->has_no_zone, one->name ? one->name : "");
        sum += sw_hash(SW_HASH_START, facts.data, facts.length);
    }
    sw_buffer_free(&facts);
    return sum;
}

static column_role role_of(const char *heading) {
    static const char *const names[ROLES] = {
        [SENSOR] = "sensor sensors datacolumn column variable variables channel",
        [START] = "start starttime startdate from datefrom",
        [STOP] = "stop stoptime end endtime enddate to dateto",
        [REASON] = "reason flagname flag"};
    char letters[LONGEST_HEADING + 1] = "";
    for (size_t length = 0; *heading && length < LONGEST_HEADING; heading++)
        if (isalpha((unsigned char)*heading))
            letters[length++] = *heading;
    column_role role = 0;
    while (role < ROLES && !sw_among(letters, names[role]))
        role++;
    return role;
}

static bool read_header(log_reader *reader) {
    size_t columns[ROLES + 1] = {SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX};
    for (size_t i = reader->table.count; i-- > 0;)
        columns[role_of(reader->table.cells[i])] = i;
    if (columns[SENSOR] == SIZE_MAX || columns[START] == SIZE_MAX || columns[STOP] == SIZE_MAX)
        return false;
    memcpy(reader->columns, columns, sizeof reader->columns);
    reader->width = SW_MAX(columns[SENSOR], SW_MAX(columns[START], columns[STOP])) + 1;
    return reader->has_header = true;
}

static const char *cell_of(const log_reader *reader, column_role role) {
    return reader->columns[role] < reader->table.count ? reader->table.cells[reader->columns[role]] : "";
}

/* Sets `zoned` to whether the time names its zone, unless it is open. */
static sw_status read_end(log_reader *reader, column_role role, log_row *row, int *zoned, sw_error *error) {
    const char *text = cell_of(reader, role);
    const bool is_open = sw_cell_read(text).kind == SW_CELL_MISSING || strcmp(text, "NaT") == 0;
    unsigned valid = 0;
    for (unsigned order = 0; order < SW_ORDER_COUNT; order++) {
        sw_written_time time = {.clock = role == START ? -SW_OPEN_END : SW_OPEN_END};
        if (!is_open && !sw_parse_written_time(text, order, &time))
            continue;
        valid |= 1U << order;
        row->ends[order][role == STOP] = time.clock - time.offset;
        *zoned = is_open ? *zoned : time.has_zone;
    }
    if (!(reader->orders & valid))
        return SW_FAIL(error, SW_FAILED, "%s, line %zu: '%.60s' %s. Write times as 2022-01-22 16:00.",
                       reader->table.name, row->line, text,
                       valid ? "has day and month in another order than the lines before it"
                             : "is not a valid date and time");
    reader->orders &= valid;
    return SW_OK;
}

static sw_status read_row(log_reader *reader, sw_error *error) {
    const sw_text_table *table = &reader->table;
    const char *name = cell_of(reader, SENSOR), *reason = cell_of(reader, REASON);
    if (strcasecmp(reason, "Synthesized") == 0) /* Windographer's mark for a value that it filled in */
        return SW_OK;
    if (!name[0] || table->count < reader->width)
        return SW_FAIL(
            error, SW_FAILED,
            "%s, line %zu needs a sensor (or All), a start and a stop. An empty start or stop is open.",
            table->name, table->line);
    if (reader->rows.length / sizeof(log_row) == SW_MAX_EXCLUSIONS)
        return SW_FAIL(error, SW_FAILED, "%s has more than the limit of %d rows", table->name,
                       SW_MAX_EXCLUSIONS);
    name +=
        name[0] == '\'' && name[1] && strchr("=+-@", name[1]); /* which kept a spreadsheet from a formula */
    log_row row = {
        .exclusion = {.name = strcasecmp(name, "All") == 0 ? NULL : sw_arena_text(reader->arena, name),
                      .reason = reason[0] ? sw_arena_text(reader->arena, reason) : NULL,
                      .from_log = true},
        .line = table->line};
    int zoned[2] = {-1, -1};
    SW_TRY(read_end(reader, START, &row, &zoned[0], error));
    SW_TRY(read_end(reader, STOP, &row, &zoned[1], error));
    if (zoned[0] + zoned[1] == 1)
        return SW_FAIL(error, SW_FAILED,
                       "%s, line %zu: only one of the times names its zone. Give it to both.", table->name,
                       table->line);
    row.exclusion.has_no_zone = zoned[0] != 1 && zoned[1] != 1;
    sw_buffer_append(&reader->rows, &row, sizeof row);
    return SW_OK;
}

/* Of the orders that the dates allow, keeps those in which no period runs backwards. One must remain. */
static sw_status add_rows(log_reader *reader, sw_exclusions *list, sw_error *error) {
    const log_row *rows = (const log_row *)reader->rows.data;
    const size_t count = reader->rows.length / sizeof *rows;
    for (size_t i = 0; i < count; i++) {
        for (unsigned order = 0; order < SW_ORDER_COUNT; order++)
            reader->orders &= rows[i].ends[order][0] > rows[i].ends[order][1] ? ~(1U << order) : ~0U;
        if (!reader->orders)
            return SW_FAIL(error, SW_FAILED, "%s, line %zu: the stop comes before the start",
                           reader->table.name, rows[i].line);
    }
    const unsigned chosen = (unsigned)__builtin_ctz(reader->orders);
    for (size_t i = 0; i < count; i++) {
        const int64_t *ends = rows[i].ends[chosen];
        for (unsigned order = chosen + 1; order < SW_ORDER_COUNT; order++)
            if (reader->orders >> order & 1 && memcmp(rows[i].ends[order], ends, 2 * sizeof *ends) != 0)
                return SW_FAIL(
                    error, SW_FAILED,
                    "%s, line %zu: day and month cannot be told apart. Write times as 2022-01-22 16:00.",
                    reader->table.name, rows[i].line);
        sw_exclusion exclusion = rows[i].exclusion;
        exclusion.from = ends[0];
        exclusion.to = ends[1];
        sw_exclusions_add(list, exclusion, reader->arena);
    }
    return SW_OK;
}

static sw_status read_rows(log_reader *reader, sw_error *error) {
    for (;;) {
        SW_TRY(sw_table_next(&reader->table, error));
        if (reader->table.count == 0)
            break;
        if (!read_header(reader) && reader->has_header && !reader->table.is_comment)
            SW_TRY(read_row(reader, error));
    }
    if (!reader->has_header)
        return SW_FAIL(
            error, SW_FAILED,
            "%s is not a cleaning log. It needs the columns Sensor, Start and Stop, as brightwind's "
            "has, or Windographer's Data Column, Start Time and End Time.",
            reader->table.name);
    return SW_OK;
}

/* Reasons are prose and a log may have no rows, so the header alone tells the separator. */
static char separator_of(const char *text) {
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line == '\n') {
        const size_t length = strcspn(line, "\n"), before = strcspn(line, "\t;,|\n");
        char heading[LONGEST_HEADING + 1] = "";
        size_t known = 0;
        for (size_t at = 0; at < length && before < length;) {
            const size_t width = strcspn(line + at, (const char[]){line[before], '\n', '\0'});
            memset(heading, 0, sizeof heading);
            known += role_of(memcpy(heading, line + at, SW_MIN(width, LONGEST_HEADING))) < REASON;
            at += width + 1;
        }
        if (known >= 3)
            return line[before];
    }
    return ',';
}

sw_status sw_cleaning_log_parse(const char *name, const char *text, sw_arena *arena, sw_exclusions *list,
                                sw_error *error) {
    log_reader reader = {.table = sw_table_open(name, text), .arena = arena, .orders = ALL_ORDERS};
    reader.table.separator = separator_of(text);
    sw_status status = read_rows(&reader, error);
    if (status == SW_OK)
        status = add_rows(&reader, list, error);
    sw_buffer_free(&reader.rows);
    sw_table_close(&reader.table);
    return status;
}

sw_status sw_cleaning_log_read(const char *path, sw_arena *arena, sw_exclusions *list, sw_error *error) {
    sw_buffer text = {0};
    sw_status status = sw_text_read(path, MOST_BYTES, &text, error);
    if (status == SW_OK)
        status = sw_cleaning_log_parse(path, text.data, arena, list, error);
    sw_buffer_free(&text);
    return status;
}
