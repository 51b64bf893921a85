#include "import/clock.h"

#include "base/text.h"
#include "input/text/cell.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { ALL_ORDERS = (1 << SW_ORDER_COUNT) - 1, LONGEST_STAMP = 96, SPREADSHEET_1970 = 25569 };

size_t sw_row_width(const sw_row *row) {
    size_t width = row->count;
    while (width && !row->cells[width - 1][0])
        width--;
    return width;
}

sw_clock_role sw_clock_role_of(const char *heading) {
    static const char *const words[SW_CLOCK_ROLES] = {
        [SW_CLOCK_DATE] =
            (" date datetime timestamp datum dato yyyymmdd yyyymmddhh yyyymmddhhmm yyyymmddhhmmss "
             "zeitstempel epoch unix unixtime "),
        [SW_CLOCK_TIME] = " time utc hhmm hhmmss zeit uhrzeit tid ",
        [SW_CLOCK_YEAR] = " year yyyy yy yr jahr ",
        [SW_CLOCK_MONTH] = " month mo mon mm monat ",
        [SW_CLOCK_DAY] = " day dd dy tag ",
        [SW_CLOCK_DAY_OF_YEAR] = " doy jday yday dayofyear ",
        [SW_CLOCK_HOUR] = " hour hh hr stunde ",
        [SW_CLOCK_MINUTE] = " minute min mn mi ",
        [SW_CLOCK_SECOND] = " second sec ss "};
    char word[LONGEST_STAMP] = " ";
    size_t length = 0;
    for (; isalpha((unsigned char)heading[length]) && length < sizeof word - 3; length++)
        word[length + 1] = (char)tolower((unsigned char)heading[length]);
    word[length + 1] = ' ';
    unsigned role = 0;
    while (role < SW_CLOCK_ROLES && !strstr(words[role], word))
        role++;
    /* "Min speed" and "Day length" are not parts of a time, but "Time stamp" and "Hour (UTC)" are. */
    const char *rest = heading + length + strspn(heading + length, " _");
    const bool alone = !*rest || *rest == '(' || *rest == '[' || strcasecmp(rest, "utc") == 0;
    return role <= SW_CLOCK_TIME || alone ? (sw_clock_role)role : SW_CLOCK_ROLES;
}

static bool has(const sw_clock *clock, sw_clock_role role) {
    return clock->columns[role] != SW_NO_COLUMN;
}

static const char *cell_of(const sw_clock *clock, const sw_row *row, sw_clock_role role) {
    return clock->columns[role] < row->count ? row->cells[clock->columns[role]] : "";
}

bool sw_clock_uses(const sw_clock *clock, size_t column) {
    for (size_t role = 0; role < SW_CLOCK_ROLES; role++)
        if (clock->columns[role] == column)
            return true;
    return false;
}

const char *sw_clock_first_cell(const sw_clock *clock, const sw_row *row) {
    return cell_of(clock, row, has(clock, SW_CLOCK_DATE) ? SW_CLOCK_DATE : SW_CLOCK_YEAR);
}

static bool read_count(const sw_clock *clock, const char *text, sw_written_time *time) {
    const double value = sw_cell_read(text).value;
    const bool unix_time = clock->kind == SW_CLOCK_UNIX;
    const double seconds =
        unix_time ? (value > 1e11 ? value / 1000 : value) : (value - SPREADSHEET_1970) * SW_DAY;
    if (!(seconds > (unix_time ? 3e8 : 0) && seconds < 4e9))
        return false;
    /* A spreadsheet shows five decimals of a day, which is not quite to the second. */
    const double minute = 60 * round(seconds / 60);
    *time = (sw_written_time){.clock =
                                  (int64_t)round(!unix_time && fabs(seconds - minute) < 5 ? minute : seconds),
                              .has_zone = unix_time,
                              .has_time = true};
    return true;
}

/* Appends a cell, as a whole number of at least `digits` digits if it is one: a spreadsheet drops leading
 * zeros. */
static void append_part(char *stamp, const char *before, const char *text, int digits) {
    const double value = sw_cell_read(text).value;
    if (value >= 0 && value < 1e6 && value == floor(value))
        sw_text_append(stamp, LONGEST_STAMP, "%s%0*d", before, digits, (int)value);
    else
        sw_text_append(stamp, LONGEST_STAMP, "%s%s", before, text[0] ? text : "?");
}

/* Puts the columns together as one stamp. */
static void compose(const sw_clock *clock, const sw_row *row, char stamp[LONGEST_STAMP]) {
    if (has(clock, SW_CLOCK_DATE)) {
        sw_text_append(stamp, LONGEST_STAMP, "%s", cell_of(clock, row, SW_CLOCK_DATE));
    } else {
        const char *year = cell_of(clock, row, SW_CLOCK_YEAR);
        append_part(stamp, strlen(year) > 2 ? "" : sw_cell_read(year).value < 70 ? "20" : "19", year, 2);
        append_part(stamp, "-", has(clock, SW_CLOCK_DAY) ? cell_of(clock, row, SW_CLOCK_MONTH) : "1", 2);
        append_part(stamp, "-", has(clock, SW_CLOCK_DAY) ? cell_of(clock, row, SW_CLOCK_DAY) : "1", 2);
    }
    if (has(clock, SW_CLOCK_TIME)) {
        const char *time = cell_of(clock, row, SW_CLOCK_TIME);
        if (strpbrk(time, ".:"))
            sw_text_append(stamp, LONGEST_STAMP, " %s", time);
        else
            append_part(stamp, " ", time, clock->time_digits);
    }
    for (unsigned role = SW_CLOCK_HOUR; role < SW_CLOCK_ROLES && has(clock, role); role++)
        append_part(stamp, role == SW_CLOCK_HOUR ? " " : ":", cell_of(clock, row, role), 2);
}

static bool add_day_of_year(const char *text, sw_written_time *time) {
    const double day = sw_cell_read(text).value;
    if (!(day >= 1 && day <= 366 && day == floor(day)))
        return false;
    const int64_t later = ((int64_t)day - 1) * SW_DAY;
    const sw_date first = {sw_date_of(SW_GREGORIAN, time->clock).year, 1, 1, 0, 0, 0};
    time->clock += later;
    return sw_date_of(SW_GREGORIAN, sw_instant_of(SW_GREGORIAN, first) + later).year == first.year;
}

unsigned sw_clock_read(const sw_clock *clock, const sw_row *row, sw_written_time times[SW_ORDER_COUNT]) {
    char stamp[LONGEST_STAMP] = "";
    unsigned valid = 0;
    if (clock->kind == SW_CLOCK_WRITTEN)
        compose(clock, row, stamp);
    for (unsigned order = 0; order < SW_ORDER_COUNT && strlen(stamp) < sizeof stamp - 1; order++) {
        sw_written_time *time = &times[order];
        if (clock->kind == SW_CLOCK_WRITTEN ? !sw_parse_written_time(stamp, order, time)
                                            : !read_count(clock, cell_of(clock, row, SW_CLOCK_DATE), time))
            continue;
        if (has(clock, SW_CLOCK_DAY_OF_YEAR) &&
            !add_day_of_year(cell_of(clock, row, SW_CLOCK_DAY_OF_YEAR), time))
            return 0;
        if (!time->needs_order) {
            for (unsigned other = 0; other < SW_ORDER_COUNT; other++)
                times[other] = *time;
            return ALL_ORDERS;
        }
        valid |= 1U << order;
    }
    return valid;
}

/* Whether the clock reads this row, and if so whether it gives a time of day. */
static bool reads(const sw_clock *clock, const sw_row *row, bool *has_time) {
    sw_written_time times[SW_ORDER_COUNT];
    const unsigned valid = sw_clock_read(clock, row, times);
    for (unsigned order = 0; order < SW_ORDER_COUNT; order++)
        if (valid >> order & 1)
            *has_time = times[order].has_time;
    return valid != 0;
}

static sw_clock empty_clock(void) {
    sw_clock clock = {.kind = SW_CLOCK_WRITTEN, .time_digits = 4};
    for (size_t role = 0; role < SW_CLOCK_ROLES; role++)
        clock.columns[role] = SW_NO_COLUMN;
    return clock;
}

static const char *heading_of(const sw_row *headings, size_t column) {
    return column < headings->count ? headings->cells[column] : "";
}

/* "YEAR M D H": an initial counts straight after the part that comes before it. */
static sw_clock_role role_by_initial(const sw_clock *named, const char *heading, size_t column) {
    static const struct {
        const char *initial;
        sw_clock_role role, after;
    } rows[] = {{"m", SW_CLOCK_MONTH, SW_CLOCK_YEAR},
                {"d", SW_CLOCK_DAY, SW_CLOCK_MONTH},
                {"h", SW_CLOCK_HOUR, SW_CLOCK_DAY},
                {"h", SW_CLOCK_HOUR, SW_CLOCK_DATE},
                {"m", SW_CLOCK_MINUTE, SW_CLOCK_HOUR}};
    for (size_t i = 0; i < SW_LENGTH(rows) && column > 0; i++)
        if (strcasecmp(heading, rows[i].initial) == 0 && named->columns[rows[i].after] == column - 1)
            return rows[i].role;
    return SW_CLOCK_ROLES;
}

/* The first column that is named for each role. */
static sw_clock named_columns(const sw_row *headings) {
    sw_clock named = empty_clock();
    for (size_t i = 0; i < headings->count; i++) {
        sw_clock_role role = sw_clock_role_of(headings->cells[i]);
        if (role == SW_CLOCK_MONTH && has(&named, SW_CLOCK_HOUR) && strcasecmp(headings->cells[i], "mm") == 0)
            role = SW_CLOCK_MINUTE;
        if (role == SW_CLOCK_ROLES || (role == SW_CLOCK_MONTH && has(&named, role)))
            role = role_by_initial(&named, headings->cells[i], i);
        if (role != SW_CLOCK_ROLES && !has(&named, role))
            named.columns[role] = i;
    }
    return named;
}

static bool try_date(const sw_row *row, size_t column, bool named, sw_clock *clock, bool *has_time) {
    const bool is_number = !isnan(sw_cell_read(row->cells[column]).value);
    const bool has_hour = strspn(row->cells[column], "0123456789") >= strlen("YYYYMMDDHH");
    if (is_number && !named && column > 0 && !has_hour)
        return false;
    *clock = empty_clock();
    clock->columns[SW_CLOCK_DATE] = column;
    for (unsigned kind = SW_CLOCK_WRITTEN; kind <= (named ? SW_CLOCK_SPREADSHEET : SW_CLOCK_WRITTEN);
         kind++) {
        clock->kind = kind;
        if (reads(clock, row, has_time))
            return true;
    }
    return false;
}

static bool find_date(const sw_row *headings, const sw_row *row, const char *chosen, const sw_clock *named,
                      sw_clock *clock, bool *has_time) {
    for (size_t i = 0; i < row->count; i++) {
        const char *heading = heading_of(headings, i);
        if ((chosen ? strcasecmp(heading, chosen) == 0 : sw_clock_role_of(heading) <= SW_CLOCK_TIME) &&
            try_date(row, i, true, clock, has_time))
            return true;
    }
    *clock = empty_clock();
    clock->columns[SW_CLOCK_YEAR] = named->columns[SW_CLOCK_YEAR];
    if (has(named, SW_CLOCK_MONTH) && has(named, SW_CLOCK_DAY)) {
        clock->columns[SW_CLOCK_MONTH] = named->columns[SW_CLOCK_MONTH];
        clock->columns[SW_CLOCK_DAY] = named->columns[SW_CLOCK_DAY];
    } else {
        clock->columns[SW_CLOCK_DAY_OF_YEAR] = named->columns[SW_CLOCK_DAY_OF_YEAR];
    }
    if (!chosen && (has(clock, SW_CLOCK_DAY) || has(clock, SW_CLOCK_DAY_OF_YEAR)) &&
        reads(clock, row, has_time))
        return true;
    for (size_t i = 0; i < row->count && !chosen; i++)
        if (try_date(row, i, false, clock, has_time))
            return true;
    return false;
}

bool sw_clock_find(const sw_row *headings, const sw_row *row, const char *chosen, sw_clock *clock) {
    const sw_clock named = named_columns(headings);
    bool has_time = false;
    if (!find_date(headings, row, chosen, &named, clock, &has_time))
        return false;
    const size_t date = clock->columns[SW_CLOCK_DATE];
    if (has_time)
        return true;
    if (has(&named, SW_CLOCK_HOUR)) {
        for (unsigned role = SW_CLOCK_HOUR; role < SW_CLOCK_ROLES && has(&named, role); role++)
            clock->columns[role] = named.columns[role];
    } else if (date != SW_NO_COLUMN && date + 1 < row->count && strchr(row->cells[date + 1], ':') &&
               isdigit((unsigned char)row->cells[date + 1][0])) {
        clock->columns[SW_CLOCK_TIME] = date + 1;
    } else if (named.columns[SW_CLOCK_TIME] != date && has(&named, SW_CLOCK_TIME)) {
        clock->columns[SW_CLOCK_TIME] = named.columns[SW_CLOCK_TIME];
        clock->time_digits = strcasestr(headings->cells[named.columns[SW_CLOCK_TIME]], "hhmmss") ? 6 : 4;
    }
    return true;
}
