#include "input/text/power_curve.h"

#include "input/text/cell.h"
#include "input/text/decode.h"
#include "input/text/table.h"
#include "input/text/wtg.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 1 << 20, MOST_POINTS = 10000, FASTEST = 100, LOWEST_CUT_OUT = 18, SPEED = 0, POWER = 1 };

typedef struct {
    sw_text_cell cells[2];
    size_t line;
    double speed, power;
} curve_point;

typedef struct {
    sw_text_table table;
    sw_arena *arena;
    bool has_header;
    double watts; /* in the unit of power that the header names, or 0 */
    size_t header_line, columns[2], width;
    curve_point *points;
    size_t count;
    sw_decimal_votes votes[2], all_votes;
} curve_reader;

static bool is_number(sw_text_cell cell) {
    return cell.kind == SW_CELL_NUMBER || cell.kind == SW_CELL_DOUBTFUL;
}

static bool mentions(const char *text, const char *const *words) {
    while (*words && !strcasestr(text, *words))
        words++;
    return *words != NULL;
}

static size_t filled_width(const sw_text_table *table) {
    size_t width = table->count;
    while (width && !table->cells[width - 1][0])
        width--;
    return width;
}

static double watts_in(const char *heading) {
    static const struct {
        const char *words[6];
        double watts;
    } units[] = {{{"kw", "kilowatt"}, 1e3}, {{"mw", "megawatt"}, 1e6}, {{"watt", "[w]", "(w)"}, 1}};
    for (size_t i = 0; i < SW_LENGTH(units); i++)
        if (mentions(heading, units[i].words))
            return units[i].watts;
    return 0;
}

/* Takes the columns from a row that names both; the last such row above the numbers is the header. */
static sw_status read_header(curve_reader *reader, sw_error *error) {
    static const char *const speed_words[] = {"wind", "speed", "m/s", "ws", "velocity", "vel", NULL};
    static const char *const power_words[] = {"power",    "kw",  "mw",  "watt", "output",
                                              "leistung", "[w]", "(w)", NULL};
    static const char *const other_words[] = {"coef",   "thrust", "rotor", "rpm",   "density",
                                              "torque", "force",  "pitch", "sound", "noise",
                                              "tip ",   "kNm",    NULL};
    static const char *const other_units[] = {"km/h", "kph",  "kmh",  "mph",  "knot", "kts",
                                              "[kn]", "(kn)", "[kt]", "(kt)", "ft/s", NULL};
    const sw_text_table *table = &reader->table;
    size_t found[2] = {0, 0}, columns[2] = {0, 0};
    for (size_t i = table->count; i-- > 0;) {
        const char *cell = table->cells[i];
        const size_t role = mentions(cell, power_words) ? POWER : SPEED;
        if (role == SPEED && table->count > 1 && !table->is_comment && mentions(cell, other_units) &&
            !mentions(cell, other_words) && !strstr(cell, "kN"))
            return SW_FAIL(error, SW_FAILED,
                           "%s, line %zu: '%.80s' is not in m/s. Convert the speeds to m/s.", table->name,
                           table->line, cell);
        if (!mentions(cell, other_words) && (role == POWER || mentions(cell, speed_words))) {
            found[role]++;
            columns[role] = i;
        }
    }
    if (!found[SPEED] || !found[POWER])
        return SW_OK;
    reader->watts = watts_in(table->cells[columns[POWER]]);
    if (reader->watts == 0 && table->separator == ' ' && columns[POWER] + 1 < table->count)
        reader->watts = watts_in(table->cells[columns[POWER] + 1]);
    if (table->separator == ' ') { /* names may hold spaces, so only their order is known */
        const bool speed_first = columns[SPEED] < columns[POWER];
        columns[SPEED] = !speed_first;
        columns[POWER] = speed_first;
    } else if (found[POWER] > 1 && !table->is_comment) {
        return SW_FAIL(
            error, SW_FAILED,
            "%s, line %zu: %zu columns hold power. Keep only the one for an air density of 1.225 kg/m3.",
            table->name, table->line, found[POWER]);
    }
    reader->header_line = table->line;
    reader->has_header = table->separator != ' ';
    reader->width = reader->has_header ? table->count : 0;
    memcpy(reader->columns, columns, sizeof columns);
    return SW_OK;
}

static sw_status read_point(curve_reader *reader, sw_error *error) {
    const sw_text_table *table = &reader->table;
    const size_t width = filled_width(table);
    if (reader->count == MOST_POINTS)
        return SW_FAIL(error, SW_FAILED, "%s has more than the limit of %d points", table->name, MOST_POINTS);
    if (width > (reader->has_header ? reader->width : 2))
        return SW_FAIL(error, SW_FAILED,
                       "%s, line %zu has %zu columns. Keep two, or name every column in a header that has "
                       "'wind speed' and 'power', with commas or semicolons between them.",
                       table->name, table->line, width);
    curve_point point = {.line = table->line};
    for (size_t role = SPEED; role <= POWER; role++) {
        const char *text = reader->columns[role] < width ? table->cells[reader->columns[role]] : "";
        point.cells[role] = sw_cell_read(text);
        if (!is_number(point.cells[role]))
            return SW_FAIL(error, SW_FAILED, "%s, line %zu: the %s is '%.80s', but must be a number",
                           table->name, table->line, role == SPEED ? "wind speed" : "power", text);
        sw_decimal_vote(&reader->votes[role], point.cells[role]);
        sw_decimal_vote(&reader->all_votes, point.cells[role]);
    }
    reader->points = sw_arena_grow(reader->arena, reader->points, reader->count, sizeof point);
    reader->points[reader->count++] = point;
    return SW_OK;
}

static bool has_number(const sw_text_table *table, size_t column) {
    return !table->is_comment && column < table->count && is_number(sw_cell_read(table->cells[column]));
}

static sw_status read_rows(curve_reader *reader, sw_error *error) {
    static const char *const summaries[] = {"total", "sum", "mean", "average", "rated", "max", NULL};
    sw_text_table *table = &reader->table;
    /* A row with a power and no speed is a mistyped point, unless a header follows it. */
    sw_error mistyped = {SW_OK, ""};
    for (;;) {
        SW_TRY(sw_table_next(table, error));
        if (table->count == 0)
            break;
        const bool speed = has_number(table, reader->columns[SPEED]),
                   power = has_number(table, reader->columns[POWER]);
        const bool begun = reader->count || reader->has_header;
        if (speed && (power || begun || filled_width(table) == 2)) {
            SW_TRY(read_point(reader, error));
        } else if (power && filled_width(table) <= SW_MAX(reader->width, 2) &&
                   !mentions(table->cells[0], summaries)) {
            if (mistyped.status == SW_OK)
                (void)read_point(reader, &mistyped);
        } else if (reader->count == 0) {
            SW_TRY(read_header(reader, error));
            mistyped.status = reader->header_line == table->line ? SW_OK : mistyped.status;
        }
    }
    if (mistyped.status != SW_OK)
        *error = mistyped;
    return mistyped.status;
}

static int by_speed(const void *a, const void *b) {
    const curve_point *first = a, *second = b;
    return (first->speed > second->speed) - (first->speed < second->speed);
}

static sw_status settle_values(curve_reader *reader, sw_error *error) {
    const char *name = reader->table.name;
    const char mark = sw_decimal_mark(reader->votes[POWER], reader->all_votes, reader->table.separator);
    for (size_t i = 0; i < reader->count; i++) {
        curve_point *point = &reader->points[i];
        if (point->cells[POWER].kind == SW_CELL_DOUBTFUL && !mark)
            return SW_FAIL(
                error, SW_FAILED,
                "%s, line %zu: the '%c' in the power may mark decimals or thousands. Write the powers "
                "as whole numbers, or with other than three decimals.",
                name, point->line, point->cells[POWER].mark);
        point->speed = point->cells[SPEED].value; /* no wind is in the thousands */
        point->power = sw_cell_value(point->cells[POWER], mark);
        if (point->speed < 0 || point->speed > FASTEST)
            return SW_FAIL(
                error, SW_FAILED,
                "%s, line %zu: the wind speed is %g, but must be from 0 to %d m/s. Without a header, "
                "the speed is the first column.",
                name, point->line, point->speed, FASTEST);
        if (point->power < 0)
            return SW_FAIL(error, SW_FAILED,
                           "%s, line %zu: the power is %g. Write 0 where the turbine gives none.", name,
                           point->line, point->power);
    }
    return SW_OK;
}

static sw_status make_curve(curve_reader *reader, sw_power_curve *curve, sw_error *error) {
    const char *name = reader->table.name;
    if (reader->count < 2)
        return SW_FAIL(error, SW_FAILED,
                       "%s is not a power curve: it needs two or more rows of wind speed (m/s) and power",
                       name);
    SW_TRY(settle_values(reader, error));
    curve_point *points = reader->points;
    qsort(points, reader->count, sizeof *points, by_speed);
    double *speeds = SW_NEW(reader->arena, double, reader->count),
           *powers = SW_NEW(reader->arena, double, reader->count);
    double largest = 0;
    for (size_t i = 0; i < reader->count; i++) {
        if (i && points[i].speed == points[i - 1].speed)
            return SW_FAIL(
                error, SW_FAILED,
                "%s, lines %zu and %zu: the wind speed %g comes twice. Keep one; the power is zero "
                "beyond the last speed.",
                name, points[i - 1].line, points[i].line, points[i].speed);
        largest = SW_MAX(largest, points[i].power);
    }
    if (largest == 0)
        return SW_FAIL(error, SW_FAILED, "%s: the power is zero at every wind speed", name);
    for (size_t i = 0; i < reader->count; i++) {
        speeds[i] = points[i].speed;
        powers[i] = points[i].power / largest;
    }
    *curve = (sw_power_curve){speeds, powers, reader->count, largest * reader->watts};
    return SW_OK;
}

const char *sw_power_curve_doubt(const sw_power_curve *curve, sw_arena *arena) {
    const double speed = curve->speeds[curve->count - 1], power = curve->powers[curve->count - 1];
    if (speed >= LOWEST_CUT_OUT || power == 0)
        return NULL;
    return sw_arena_format(
        arena,
        "the power curve ends at %g m/s while it still gives power, so the turbine is taken to "
        "cut out there. If it runs on, add a row for its cut-out speed",
        speed);
}

sw_status sw_power_curve_parse(const char *name, const char *text, sw_arena *arena, sw_power_curve *curve,
                               sw_error *error) {
    if (sw_is_wtg(text))
        return sw_wtg_parse(name, text, arena, curve, error);
    curve_reader reader = {.table = sw_table_open(name, text), .arena = arena, .columns = {0, 1}};
    sw_status status = read_rows(&reader, error);
    if (status == SW_OK)
        status = make_curve(&reader, curve, error);
    sw_table_close(&reader.table);
    return status;
}

sw_status sw_power_curve_read(const char *path, sw_arena *arena, sw_power_curve *curve, sw_error *error) {
    sw_buffer text = {0};
    sw_status status = sw_text_read(path, MOST_BYTES, &text, error);
    if (status == SW_OK)
        status = sw_power_curve_parse(path, text.data, arena, curve, error);
    sw_buffer_free(&text);
    return status;
}
