#include "import/zone.h"

#include "base/text.h"
#include "import/phrase.h"
#include "input/text/stamp.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HOURS = 14, LONGEST_VALUE = 80, NEARBY = 48 };

/* CST, IST and AST each name several zones, so they are among the hints. */
static const struct {
    const char *names;
    int hours;
    bool may_shift;
} named_zones[] = {{"WET", 0, true},           {"CET|MEZ|BST|WEST", 1, true},
                   {"CEST|MESZ|EET", 2, true}, {"EEST", 3, true},
                   {"AWST|HKT|SGT", 8, false}, {"JST|KST", 9, false},
                   {"AEST", 10, true},         {"NZST", 12, true},
                   {"EDT", -4, true},          {"EST|CDT", -5, true},
                   {"MDT", -6, true},          {"MST|PDT", -7, true},
                   {"PST", -8, true},          {"AKST", -9, true},
                   {"HST", -10, false}};
static const char hints[] = "local|lokal|ortszeit|LST|LT|CST|IST|AST";

const char *sw_zone_text(int offset, char text[SW_ZONE_TEXT]) {
    text[0] = '\0';
    sw_text_append(text, SW_ZONE_TEXT, "UTC");
    if (offset)
        sw_text_append(text, SW_ZONE_TEXT, "%c%02d:%02d", offset < 0 ? '-' : '+', abs(offset) / 3600,
                       abs(offset) / 60 % 60);
    return text;
}

/* "+01:00", "-0330", "5.5" or "60". `unit` is seconds in one, or 0 if the size must tell. */
static bool read_offset(const char *text, int unit, int *offset) {
    char plain[16] = "";
    const int sign = *text == '-' || strncmp(text, "\xe2\x88\x92", 3) == 0 ? -1 : 1;
    text += *text == '+' || *text == '-' ? 1 : sign < 0 ? 3 : 0;
    text += strspn(text, " ");
    const size_t digits = strspn(text, "0123456789");
    const char *after = text;
    double value = sw_take_number(&after);
    if (*after == ':' || (digits == 4 && !unit && (text[0] == '0' || fmod(value, 900) != 0))) {
        sw_text_append(plain, sizeof plain, "%c%.*s", sign < 0 ? '-' : '+',
                       (int)digits + (*after == ':' ? 3 : 0), text);
        return sw_parse_zone(plain, offset);
    }
    value *= unit ? unit : value <= MOST_HOURS ? 3600 : value <= 60 * MOST_HOURS ? 60 : 1;
    if (!(value <= 3600 * MOST_HOURS) || fmod(value, 900) != 0)
        return false;
    *offset = sign * (int)value;
    return true;
}

static void keep_doubt(sw_clock_facts *facts, const char *text) {
    facts->doubt[0] = '\0';
    sw_text_append(facts->doubt, sizeof facts->doubt, "%s", text);
    for (char *at = facts->doubt; *at; at++)
        *at = (char)(isprint((unsigned char)*at) ? *at : *at == '\t' ? ' ' : '?');
}

static void settle(sw_clock_facts *facts, sw_zone_origin origin, int offset, const char *shifting) {
    if (origin < facts->origin)
        return;
    facts->origin = origin;
    facts->offset = offset;
    facts->may_shift = shifting != NULL;
    keep_doubt(facts, shifting ? shifting : "");
}

/* Finds "UTC+1" anywhere in the text, or else a bare "UTC" if that will do. */
static bool find_utc(const char *text, bool bare_will_do, int *offset) {
    bool bare = false;
    for (sw_phrase name = sw_find_phrase(text, "utc|gmt"); name.start;
         name = sw_find_phrase(name.end, "utc|gmt")) {
        const char *sign = name.end + strspn(name.end, " _");
        const bool is_signed = *sign == '+' || *sign == '-' || *sign == '\xe2';
        if (is_signed && read_offset(sign, 0, offset)) {
            if (name.start >= text + 4 && strncmp(name.start - 4, "Etc/", 4) == 0)
                *offset = -*offset; /* POSIX counts westward */
            return true;
        }
        bare |= !is_signed || !isdigit((unsigned char)sign[1]);
    }
    *offset = 0;
    return bare && bare_will_do;
}

static bool find_named(const char *text, sw_zone_origin origin, sw_clock_facts *facts) {
    for (size_t i = 0; i < SW_LENGTH(named_zones); i++) {
        const sw_phrase name = sw_find_phrase(text, named_zones[i].names);
        /* "West" and "wet" are words. */
        if (name.start &&
            (isupper((unsigned char)name.end[-1]) || tolower((unsigned char)*name.start) != 'w')) {
            settle(facts, origin, 3600 * named_zones[i].hours, named_zones[i].may_shift ? text : NULL);
            return true;
        }
    }
    return false;
}

/* The value of a key such as "Time zone" or "UTC offset [minutes]". */
static void read_keyed_zone(sw_phrase key, sw_zone_origin origin, sw_clock_facts *facts) {
    const char *text = sw_value_after(key.end + strspn(key.end, "_"));
    const sw_phrase suffix = sw_find_phrase(text, "seconds|secs|sec|minutes|mins|min|hours|hrs|h");
    text = suffix.start == text ? sw_value_after(suffix.end) : text;
    char value[LONGEST_VALUE] = "", whole[2 * LONGEST_VALUE] = "";
    sw_text_append(value, sizeof value, "%.*s", (int)strcspn(text, "\t"), text);
    sw_text_append(whole, sizeof whole, "%.*s",
                   (int)((size_t)(text - key.end) + strspn(text, "+-0123456789.,") + 9), key.end);
    const int unit = sw_has_phrase(whole, "seconds|secs|sec")   ? 1
                     : sw_has_phrase(whole, "minutes|mins|min") ? 60
                                                                : 0;
    int offset = 0;
    if (read_offset(value + (value[0] == '('), unit, &offset) || find_utc(value, true, &offset) ||
        sw_is_phrase(value, "z|zulu"))
        settle(facts, origin, offset, NULL);
    else if (!find_named(value, origin, facts) && facts->origin == SW_ZONE_UNKNOWN && value[0])
        keep_doubt(facts, value);
}

/* Whether a year or a time of day begins within this many bytes. */
static bool has_date(const char *text, size_t length) {
    for (size_t i = 0; i < length && text[i]; i++) {
        const size_t digits = strspn(text + i, "0123456789");
        if ((digits >= 4 && (text[i] == '2' || text[i] == '1')) ||
            (digits && text[i + digits] == ':' && isdigit((unsigned char)text[i + digits + 1])))
            return true;
        i += digits ? digits - 1 : 0;
    }
    return false;
}

static void find_zone(const char *line, sw_clock_facts *facts) {
    static const struct {
        const char *keys;
        sw_zone_origin origin;
    } kinds[] = {{"data time zone|logger time zone|utc offset|gmt offset|offset from utc|offset to utc|"
                  "offset from gmt|time zone offset|tz offset",
                  SW_ZONE_OF_DATA},
                 {"site time zone|local time zone|station time zone", SW_ZONE_IN_PASSING},
                 {"time zone|zeitzone|tidszone|tz|time sync|time reference|time standard|time offset",
                  SW_ZONE_STATED}};
    const char *taken[SW_LENGTH(kinds)] = {NULL};
    bool keyed = false;
    for (size_t i = 0; i < SW_LENGTH(kinds); i++) {
        sw_phrase key = sw_find_phrase(line, kinds[i].keys);
        while (key.start && i == 2 && (key.end <= taken[0] || key.end == taken[1]))
            key = sw_find_phrase(key.end, kinds[i].keys); /* it is the end of a longer key */
        taken[i] = key.end;
        keyed |= key.start != NULL;
        if (key.start)
            read_keyed_zone(key, kinds[i].origin, facts);
    }
    /* The zone after a date is that date's: "Exported 2021-03-14 10:00 UTC+2". */
    const sw_phrase utc = sw_find_phrase(line, "utc|gmt");
    const bool about_time = sw_has_phrase(
        line, "zone|stamp|stamps|timestamp|timestamps|times|clock|dates|data in|data are in|data is in");
    int offset = 0;
    if (keyed || has_date(line, utc.start ? (size_t)(utc.start - line) : strlen(line)))
        return;
    if (find_utc(line, about_time, &offset))
        settle(facts, about_time ? SW_ZONE_STATED : SW_ZONE_IN_PASSING, offset, NULL);
    else if (about_time && !find_named(line, SW_ZONE_STATED, facts) && facts->origin == SW_ZONE_UNKNOWN &&
             sw_has_phrase(line, hints))
        keep_doubt(facts, line);
}

/* With `alone`, the word must stand near others that make it about the interval, and not before a date. */
static void find_stamp(const char *text, bool alone, sw_clock_facts *facts) {
    static const char *const words[] = {[SW_STAMP_MIDDLE] = "middle|centre|center|centred|centered|mid|mitte",
                                        [SW_STAMP_START] = "beginning|start|starting|begin|anfang|beginn",
                                        [SW_STAMP_END] = "end|ending|ende|intervallende"};
    const char *first = NULL;
    for (unsigned stamp = 0; stamp < SW_LENGTH(words); stamp++) {
        const sw_phrase word = sw_find_phrase(text, words[stamp]);
        if (!word.start || (first && first < word.start))
            continue;
        char around[3 * NEARBY] = "";
        const char *from = word.start - SW_MIN((size_t)(word.start - text), NEARBY);
        sw_text_append(around, sizeof around, "%.*s", (int)(word.end - from) + NEARBY, from);
        if (alone && (has_date(word.end, NEARBY / 2 + 4) ||
                      !sw_has_phrase(around, "stamp|stamps|stamped|timestamp|timestamps|zeitstempel|interval|"
                                             "intervals|intervallende|averaging|hour ending|period ending|"
                                             "end of period|start of period")))
            continue;
        first = word.start;
        facts->has_stamp = true;
        facts->stamp = (sw_stamp)stamp;
    }
}

void sw_clock_facts_from_title(const char *line, sw_clock_facts *facts) {
    find_zone(line, facts);
    find_stamp(line, true, facts);
    if (strstr(line, "TOA5")) { /* a Campbell logger stamps a record as it stores it */
        facts->has_stamp = true;
        facts->stamp = SW_STAMP_END;
    }
    if (facts->origin == SW_ZONE_UNKNOWN && sw_has_phrase(line, "in LST|local time|local standard time"))
        keep_doubt(facts, "local time");
}

void sw_clock_facts_from_heading(const char *heading, sw_clock_facts *facts) {
    int offset = 0;
    const char *sign = strpbrk(heading, "+");
    sign = sign ? sign : strstr(heading, "(-") ? strstr(heading, "(-") + 1 : NULL;
    if (find_utc(heading, true, &offset) || (sign && read_offset(sign, 0, &offset)))
        settle(facts, SW_ZONE_IN_HEADING, offset, NULL);
    else if (!find_named(heading, SW_ZONE_IN_HEADING, facts) && facts->origin == SW_ZONE_UNKNOWN &&
             sw_has_phrase(heading, hints))
        keep_doubt(facts, heading);
    find_stamp(heading, false, facts);
}
