#include "input/scan/time_units.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    sw_date date;
    double fraction;
    int zone; /* seconds east of Greenwich */
} written_date;

static bool skip_spaces(const char **text) {
    const size_t spaces = strspn(*text, " \t\r\n");
    *text += spaces;
    return spaces > 0;
}

static bool skip_word(const char **text, const char *word) {
    if (strncasecmp(*text, word, strlen(word)) != 0)
        return false;
    *text += strlen(word);
    return true;
}

/* Returns how many digits it read, up to `most`. */
static int read_digits(const char **text, int most, int *value) {
    int digits = 0;
    for (*value = 0; digits < most && isdigit((unsigned char)**text); digits++)
        *value = *value * 10 + *(*text)++ - '0';
    return digits;
}

static bool read_day(const char **text, sw_date *date) {
    if (strspn(*text, "0123456789") == 8)
        return read_digits(text, 4, &date->year) && read_digits(text, 2, &date->month) &&
               read_digits(text, 2, &date->day);
    const int year_digits = read_digits(text, 4, &date->year);
    const bool whole = year_digits && skip_word(text, "-") && read_digits(text, 2, &date->month) &&
                       skip_word(text, "-") && read_digits(text, 2, &date->day);
    /* 01-02-03 could be in any order, but "1-1-1" is NCEP's epoch. */
    return whole && (year_digits > 2 || (date->year <= 1 && date->month == 1 && date->day == 1)) &&
           !isdigit((unsigned char)**text);
}

static bool read_clock(const char **text, written_date *written) {
    const bool compact = strspn(*text, "0123456789") >= 4;
    if (!read_digits(text, 2, &written->date.hour))
        return false;
    if ((compact || skip_word(text, ":")) && !read_digits(text, 2, &written->date.minute))
        return false;
    if (!(compact ? isdigit((unsigned char)**text) : skip_word(text, ":")))
        return true;
    if (!read_digits(text, 2, &written->date.second))
        return false;
    if (skip_word(text, ".")) {
        double place = 1;
        while (isdigit((unsigned char)**text)) {
            place /= 10;
            written->fraction += place * (*(*text)++ - '0');
        }
    }
    return true;
}

static bool read_zone(const char **text, int *zone) {
    const bool spaced = skip_spaces(text);
    if (skip_word(text, "UTC") || skip_word(text, "GMT") || skip_word(text, "Z"))
        skip_spaces(text);
    if (!**text)
        return true;
    const bool west = skip_word(text, "-");
    if (!west && !skip_word(text, "+") && !spaced)
        return false;
    int hours = 0, minutes = 0;
    const bool compact = strspn(*text, "0123456789") > 2;
    if (!read_digits(text, strspn(*text, "0123456789") == 3 ? 1 : 2, &hours))
        return false;
    if ((compact || skip_word(text, ":")) && read_digits(text, 2, &minutes) != 2)
        return false;
    *zone = (west ? -60 : 60) * (hours * 60 + minutes);
    return hours <= 14 && minutes < 60;
}

static bool read_date(const char *text, written_date *written) {
    *written = (written_date){0};
    skip_spaces(&text);
    if (!read_day(&text, &written->date))
        return false;
    const bool marked = skip_word(&text, "T") || skip_word(&text, "_");
    skip_spaces(&text);
    if ((marked || isdigit((unsigned char)*text)) && !read_clock(&text, written))
        return false;
    if (!read_zone(&text, &written->zone))
        return false;
    skip_spaces(&text);
    return *text == '\0';
}

/* The length of the unit that `text` starts with, in seconds, or 0. */
static double read_unit(const char **text, sw_calendar calendar) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"nanosecond", 1e-9},
                 {"microsecond", 1e-6},
                 {"millisecond", 1e-3},
                 {"msec", 1e-3},
                 {"ms", 1e-3},
                 {"second", 1},
                 {"sec", 1},
                 {"s", 1},
                 {"minute", 60},
                 {"min", 60},
                 {"hour", 3600},
                 {"hr", 3600},
                 {"h", 3600},
                 {"day", SW_DAY},
                 {"d", SW_DAY},
                 {"week", 7 * SW_DAY}};
    skip_spaces(text);
    double seconds = calendar == SW_360_DAY && skip_word(text, "month") ? 30 * SW_DAY : 0;
    for (size_t i = 0; i < SW_LENGTH(units) && seconds == 0; i++)
        if (skip_word(text, units[i].name))
            seconds = units[i].seconds;
    skip_word(text, "s");
    return skip_spaces(text) && skip_word(text, "since") && skip_spaces(text) ? seconds : 0;
}

/* `mixed` is CF's standard calendar, which is Julian before 15 October 1582. */
static bool find_calendar(const char *name, sw_calendar *calendar, bool *mixed) {
    static const struct {
        const char *name;
        sw_calendar calendar;
        bool mixed;
    } calendars[] = {{"", SW_GREGORIAN, true},          {"standard", SW_GREGORIAN, true},
                     {"gregorian", SW_GREGORIAN, true}, {"proleptic_gregorian", SW_GREGORIAN, false},
                     {"julian", SW_JULIAN, false},      {"noleap", SW_NO_LEAP, false},
                     {"no_leap", SW_NO_LEAP, false},    {"365_day", SW_NO_LEAP, false},
                     {"all_leap", SW_ALL_LEAP, false},  {"366_day", SW_ALL_LEAP, false},
                     {"360_day", SW_360_DAY, false}};
    for (size_t i = 0; i < SW_LENGTH(calendars); i++)
        if (strcasecmp(name, calendars[i].name) == 0) {
            *calendar = calendars[i].calendar;
            *mixed = calendars[i].mixed;
            return true;
        }
    return false;
}

sw_status sw_time_units_parse(const char *units, const char *calendar, sw_time_units *parsed,
                              sw_error *error) {
    bool mixed = false;
    if (!find_calendar(calendar, &parsed->calendar, &mixed))
        return SW_FAIL(error, SW_FAILED,
                       "the calendar \"%.80s\" is not one of standard, proleptic_gregorian, julian, noleap, "
                       "all_leap and 360_day",
                       calendar);
    const char *text = units;
    parsed->seconds = read_unit(&text, parsed->calendar);
    if (parsed->seconds == 0)
        return SW_FAIL(
            error, SW_FAILED,
            "the time units \"%.80s\" are not seconds, minutes, hours or days since a date (months "
            "and years have no fixed length)",
            units);
    written_date written;
    const bool readable = read_date(text, &written);
    const sw_date date = written.date;
    const bool julian = mixed && date.year * 10000 + date.month * 100 + date.day < 15821015;
    const sw_calendar written_in = julian ? SW_JULIAN : parsed->calendar;
    if (!readable || !sw_date_is_valid(written_in, date))
        return SW_FAIL(
            error, SW_FAILED,
            "the time units \"%.80s\" do not end in a valid date, such as 2009-01-31 23:50:00 +01:00", units);
    /* The Julian 1 January 1970 fell 13 days after the Gregorian. */
    parsed->epoch = sw_instant_of(written_in, date) + (julian ? 13 * SW_DAY : 0) - written.zone;
    parsed->fraction = written.fraction;
    return SW_OK;
}

bool sw_time_text_parse(const char *text, int64_t *instant) {
    written_date written;
    if (!read_date(text, &written) || !sw_date_is_valid(SW_GREGORIAN, written.date))
        return false;
    *instant = sw_instant_of(SW_GREGORIAN, written.date) - written.zone;
    return true;
}
