#include "import/position.h"

#include "import/phrase.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    double degrees;
    bool has_side, is_whole;
} coordinate;

/* Takes a word that is all there is up to the next character that is no letter. */
static bool take_word(const char **text, const char *word) {
    const size_t length = strlen(word);
    const bool found = strncasecmp(*text, word, length) == 0 && !isalpha((unsigned char)(*text)[length]);
    *text += found ? length : 0;
    return found;
}

/* 1 or -1, or 0 if no side of this axis is named here. */
static int take_side(const char **text, bool is_latitude) {
    const char *at = *text + strspn(*text, " \t_");
    const int side = is_latitude ? (take_word(&at, "n") || take_word(&at, "north")) -
                                       (take_word(&at, "s") || take_word(&at, "south"))
                                 : (take_word(&at, "e") || take_word(&at, "east")) -
                                       (take_word(&at, "w") || take_word(&at, "west"));
    *text = side ? at : *text;
    return side;
}

/* Steps over the signs for degrees, minutes and seconds. Returns whether there was one. */
static bool take_marks(const char **text) {
    static const char *const marks[] = {"\xc2\xb0",     "\xc2\xba", "\xe2\x80\xb2", "\xe2\x80\xb3",
                                        "\xe2\x80\x99", "'",        "\"",           ":",
                                        "degrees",      "deg"};
    const char *at = *text + strspn(*text, " "), *start = at;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        while (strncasecmp(at, marks[i], strlen(marks[i])) == 0)
            at += strlen(marks[i]);
    *text = at > start ? at : *text;
    return at > start;
}

/* Adds minutes and seconds to whole degrees. Without their signs or a side, 54 7 is not one coordinate. */
static double take_minutes(const char **text, bool is_latitude, bool is_marked) {
    const char *at = *text;
    double sum = 0;
    for (int per_degree = 60; per_degree <= 3600 && isdigit((unsigned char)at[strspn(at, " ")]);
         per_degree *= 60) {
        at += strspn(at, " ");
        const double value = sw_take_number(&at);
        sum += value < 60 ? value / per_degree : NAN;
        is_marked |= take_marks(&at);
    }
    const char *after = at;
    if (!is_marked && !take_side(&after, is_latitude))
        return at == *text ? 0 : NAN;
    *text = at;
    return sum;
}

static coordinate take_coordinate(const char **text, bool is_latitude) {
    int side = take_side(text, is_latitude);
    *text += strspn(*text, " ");
    const char *start = *text;
    const double written = sw_take_number(text), bound = is_latitude ? 90 : 360;
    const bool is_whole = strcspn(start, ".,") >= (size_t)(*text - start);
    const bool is_marked = take_marks(text);
    double degrees = fabs(written) + (is_whole ? take_minutes(text, is_latitude, is_marked || side) : 0);
    side = side ? side : take_side(text, is_latitude);
    if (side && degrees > bound && fmod(degrees, 100) < 60) /* a GPS receiver's ddmm.mm */
        degrees = floor(degrees / 100) + fmod(degrees, 100) / 60;
    return (coordinate){degrees <= bound ? (side < 0 || *start == '-' ? -degrees : degrees) : NAN, side != 0,
                        is_whole};
}

double sw_read_coordinate(const char *text, bool is_latitude) {
    return take_coordinate(&text, is_latitude).degrees;
}

static bool take_pair(const char *text, bool latitude_first, bool needs_sides, sw_lat_lon *position) {
    text += strspn(text, " (");
    const coordinate first = take_coordinate(&text, latitude_first);
    text += strspn(text, " \t,;/");
    const coordinate second = take_coordinate(&text, !latitude_first);
    if (isnan(first.degrees + second.degrees) ||
        (!(first.has_side && second.has_side) && (needs_sides || first.is_whole || second.is_whole)))
        return false;
    *position = latitude_first ? (sw_lat_lon){first.degrees, second.degrees}
                               : (sw_lat_lon){second.degrees, first.degrees};
    return true;
}

bool sw_read_position_pair(const char *text, sw_lat_lon *position) {
    return take_pair(text, false, true, position) || take_pair(text, true, false, position);
}

static void find_coordinate(const char *line, const char *keys, bool is_latitude, double *value) {
    const sw_phrase key = sw_find_phrase(line, keys);
    if (!key.start)
        return;
    const char *text = sw_value_after(key.end);
    const double degrees = sw_read_coordinate(text, is_latitude);
    /* "Longitude (deg W): 3" is west, but "Longitude (E/W)" and "(west negative)" leave it to the sign. */
    const sw_phrase side = sw_find_phrase(key.end, is_latitude ? "south|s" : "west|w"),
                    other = sw_find_phrase(key.end, is_latitude ? "north|n|negative" : "east|e|negative");
    if (!isnan(degrees))
        *value = side.start && side.start < text && !(other.start && other.start < text) ? -degrees : degrees;
}

void sw_find_position(const char *line, sw_lat_lon *position) {
    const sw_phrase reversed = sw_find_phrase(line, "longitude latitude|lon lat|long lat");
    const sw_phrase key = sw_find_phrase(
        line, "latitude longitude|lat long|lat lon|coordinates|koordinaten|position|location|gps");
    if ((reversed.start && take_pair(sw_value_after(reversed.end), false, false, position)) ||
        (key.start && sw_read_position_pair(sw_value_after(key.end), position)))
        return;
    for (const char *at = line; *at; at++)
        if ((at == line || strchr(" \t(:=", at[-1])) &&
            (take_pair(at, true, true, position) || take_pair(at, false, true, position)))
            return;
    find_coordinate(line, "latitude|lat|breitengrad|breite", true, &position->latitude);
    /* "Long" is a word too. */
    find_coordinate(line,
                    isnan(position->latitude) ? "longitude|lon|lng|l\xc3\xa4ngengrad"
                                              : "longitude|lon|lng|long|l\xc3\xa4ngengrad|l\xc3\xa4nge",
                    false, &position->longitude);
}
