/* A power curve needs only the attributes of three kinds of element, so this walks the tags and builds no
 * tree. */
#include "input/text/wtg.h"

#include "base/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_POINTS = 10000, FASTEST = 100 };
#define STANDARD_DENSITY 1.225
#define SPACE " \t\r\n"

/* From after its "<" to its ">". */
typedef struct {
    const char *start, *end;
} tag;

/* Passes over comments and character data. False at the end of the text, or of a tag that is cut short. */
static bool next_tag(tag *found) {
    const char *next = strchr(found->end, '<');
    while (next && (strncmp(next, "<!--", 4) == 0 || strncmp(next, "<![CDATA[", 9) == 0)) {
        next = strstr(next, next[2] == '-' ? "-->" : "]]>");
        next = next ? strchr(next, '<') : NULL;
    }
    if (!next)
        return false;
    const char *end = next;
    while (end && *(end += strcspn(end, ">\"'")) && *end != '>') {
        end = strchr(end + 1, *end);
        end = end ? end + 1 : NULL;
    }
    *found = (tag){next + 1, end};
    return end && *end == '>';
}

static bool is_named(tag element, const char *name) {
    const size_t length = strcspn(element.start + 1, SPACE "/>") + 1;
    return length == strlen(name) && strncmp(element.start, name, length) == 0;
}

/* NaN if it is absent or no number. */
static double attribute(tag element, const char *name) {
    for (const char *key = element.start + strcspn(element.start, SPACE ">"); key < element.end;) {
        key += strspn(key, SPACE);
        const char *quote = key + strcspn(key, "\"'>"),
                   *close = *quote == '>' ? NULL : strchr(quote + 1, *quote);
        if (!close || close > element.end)
            break;
        if (strcspn(key, SPACE "=") == strlen(name) && strncmp(key, name, strlen(name)) == 0) {
            char text[64] = "";
            double value = NAN;
            snprintf(text, sizeof text, "%.*s", (int)(close - quote - 1), quote + 1);
            return sw_parse_number(text, &value) ? value : NAN;
        }
        key = close + 1;
    }
    return NAN;
}

bool sw_is_wtg(const char *text) {
    return text[strspn(text, SPACE)] == '<' && strstr(text, "<WindTurbineGenerator");
}

typedef struct {
    const char *name;
    double *speeds, *powers; /* m/s and W */
    size_t count;
    double cut_in, cut_out;
} performance;

static sw_status add_point(performance *table, tag element, sw_error *error) {
    const double speed = attribute(element, "WindSpeed"), power = attribute(element, "PowerOutput");
    if (table->count == MOST_POINTS)
        return SW_FAIL(error, SW_FAILED, "%s has more than the limit of %d points", table->name, MOST_POINTS);
    if (!(speed >= 0 && speed <= FASTEST && power >= 0) ||
        (table->count && speed <= table->speeds[table->count - 1]))
        return SW_FAIL(
            error, SW_FAILED,
            "%s: in <%.*s>, WindSpeed must be a number that rises from point to point within 0 to %d m/s, "
            "and PowerOutput a number of watts from 0",
            table->name, (int)SW_MIN(element.end - element.start, 120), element.start, FASTEST);
    table->speeds[table->count] = speed;
    table->powers[table->count++] = power;
    return SW_OK;
}

static sw_status read_table(performance *table, tag element, sw_error *error) {
    while (next_tag(&element)) {
        if (is_named(element, "/PerformanceTable"))
            return SW_OK;
        if (is_named(element, "DataPoint"))
            SW_TRY(add_point(table, element, error));
        if (is_named(element, "StartStopStrategy")) {
            table->cut_in = attribute(element, "LowSpeedCutIn");
            table->cut_out = attribute(element, "HighSpeedCutOut");
        }
    }
    return SW_FAIL(error, SW_FAILED, "%s is cut short: its PerformanceTable has no end. Copy the file again.",
                   table->name);
}

/* Moves an end of the table inward to a speed at which the turbine starts or stops. */
static void cut_at(performance *table, double speed, bool is_cut_out) {
    for (size_t i = 0; i + 1 < table->count; i++) {
        const double low = table->speeds[i], high = table->speeds[i + 1];
        if (!(is_cut_out ? speed > low && speed <= high : speed >= low && speed < high))
            continue;
        const size_t moved = i + is_cut_out;
        table->powers[moved] =
            table->powers[i] + (table->powers[i + 1] - table->powers[i]) * (speed - low) / (high - low);
        table->speeds[moved] = speed;
        table->count = is_cut_out ? moved + 1 : table->count - moved;
        table->speeds += is_cut_out ? 0 : moved;
        table->powers += is_cut_out ? 0 : moved;
        return;
    }
}

sw_status sw_wtg_parse(const char *name, const char *text, sw_arena *arena, sw_power_curve *curve,
                       sw_error *error) {
    tag chosen = {0};
    double density = INFINITY;
    for (tag element = {text, text}; next_tag(&element);) {
        const double own = is_named(element, "PerformanceTable") ? attribute(element, "AirDensity") : NAN;
        if (own >= 0.5 && own <= 2 && fabs(own - STANDARD_DENSITY) < fabs(density - STANDARD_DENSITY)) {
            density = own;
            chosen = element;
        }
    }
    if (!chosen.start)
        return SW_FAIL(error, SW_FAILED, "%s has no PerformanceTable with an AirDensity from 0.5 to 2 kg/m3",
                       name);
    performance table = {name, SW_NEW(arena, double, MOST_POINTS), SW_NEW(arena, double, MOST_POINTS), 0, NAN,
                         NAN};
    SW_TRY(read_table(&table, chosen, error));
    cut_at(&table, table.cut_in, false);
    cut_at(&table, table.cut_out, true);
    double rated = 0;
    for (size_t i = 0; i < table.count; i++)
        rated = fmax(rated, table.powers[i]);
    if (table.count < 2 || rated == 0)
        return SW_FAIL(error, SW_FAILED,
                       "%s is not a power curve: its table needs two or more DataPoints, and some power",
                       name);
    for (size_t i = 0; i < table.count; i++) {
        table.speeds[i] *= cbrt(density / STANDARD_DENSITY);
        table.powers[i] /= rated;
    }
    *curve = (sw_power_curve){table.speeds, table.powers, table.count, rated};
    return SW_OK;
}
