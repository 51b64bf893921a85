#include "base/units.h"

#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

typedef struct {
    const char *base;    /* the unit in sw_quantities that this row converts to */
    const char *name;    /* for messages */
    const char *aliases; /* as simplify() leaves them, each between spaces */
    sw_conversion conversion;
} unit;

/* The commonest unit of each kind comes first. */
static const unit units[] = {
    {"m s-1",
     "m/s",
     " m/s ms-1 mps m/sec msec-1 meter/second meters/second metre/second metres/second meters/sec meters/s "
     "meterspersecond metrespersecond meterpersecond metrepersecond metersecond-1 ",
     {1, 0}},
    {"m s-1", "cm/s", " cm/s cms-1 cm/sec centimeters/second ", {0.01, 0}},
    {"m s-1", "knots", " knots knot kt kts kn ", {1852.0 / 3600, 0}},
    {"m s-1", "km/h", " km/h kmh-1 kmh kph km/hr ", {1 / 3.6, 0}},
    {"m s-1", "mph", " mph mi/h miles/hour ", {0.44704, 0}},
    {"m s-1", "mm/s", " mm/s mms-1 ", {0.001, 0}},
    {"degree",
     "degrees",
     " deg degt degtrue degn degnorth degfromnorth degclockwisefromnorth degclockwisefromtruenorth degcw "
     "angulardeg arcdeg ",
     {1, 0}},
    {"degree", "radians", " rad radian radians ", {180 / M_PI, 0}},
    {"K", "K", " k kelvin kelvins degk degkelvin ", {1, 0}},
    {"K",
     "degC",
     " c degc oc celsius celcius degcelsius degcelcius centigrade degcentigrade \xe2\x84\x83 ",
     {1, 273.15}},
    {"K", "degF", " f degf fahrenheit degfahrenheit ", {5.0 / 9, 459.67 * 5 / 9}},
    {"1", "1", " 1 0-1 - fraction dimensionless unitless ", {1, 0}},
    {"1", "%", " % percent percentage pct %rh rh% 0-100 ", {0.01, 0}},
    {"kg kg-1", "kg/kg", " kg/kg kgkg-1 g/g gg-1 1 0-1 ", {1, 0}},
    {"kg kg-1", "g/kg", " g/kg gkg-1 ", {0.001, 0}},
    {"Pa", "Pa", " pa pascal pascals n/m2 nm-2 kg/ms2 kgm-1s-2 ", {1, 0}},
    {"Pa", "hPa", " hpa mb mbar mbars millibar millibars hectopascal hectopascals ", {100, 0}},
    {"Pa", "kPa", " kpa kilopascal kilopascals ", {1000, 0}},
    {"Pa", "bar", " bar ", {1e5, 0}},
    {"Pa", "inHg", " inhg ", {3386.389, 0}},
    {"Pa", "mmHg", " mmhg ", {133.322387415, 0}},
    {"W m-2", "W/m2", " w/m2 wm-2 watt/m2 watts/m2 ", {1, 0}},
    {"kg m-2 s-1", "kg m-2 s-1", " kgm-2s-1 kg/m2/s kg/m2s ", {1, 0}},
    {"kg m-2 s-1", "g m-2 s-1", " gm-2s-1 g/m2/s g/m2s ", {0.001, 0}},
    {"m", "m", " m meter meters metre metres ", {1, 0}},
    {"m", "cm", " cm ", {0.01, 0}},
    {"m", "mm", " mm ", {0.001, 0}},
    {"m", "km", " km ", {1000, 0}},
    {"m", "ft", " ft foot feet ", {0.3048, 0}},
    {"m-1", "1/m", " 1/m m-1 /m ", {1, 0}},
    {"s", "s", " s sec secs second seconds ", {1, 0}},
    {"m2 s-2", "m2/s2", " m2/s2 m2s-2 ", {1, 0}},
    {"K m s-1",
     "K m/s",
     " km/s kms-1 mk/s mks-1 m/sk ms-1k degcm/s degcms-1 mdegc/s mdegcs-1 m/sdegc ms-1degc cm/s mc/s ",
     {1, 0}},
};

static size_t prefix_length(const char *text, const char *const *prefixes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strncasecmp(text, prefixes[i], strlen(prefixes[i])) == 0)
            return strlen(prefixes[i]);
    return 0;
}

/* Writes " simplified " for a search among the aliases. `text` is at most SW_LONGEST_UNIT long. */
static void simplify(const char *text, char *simple) {
    static const char *const degrees[] = {"degrees", "degree", "\xc2\xb0", "\xc2\xba", "\xb0"};
    static const struct {
        const char *from, *to;
    } signs[] = {{"\xc2\xb2", "2"}, {"\xc2\xb9", "1"}, {"\xe2\x81\xbb", "-"}, {"\xc2\xb7", ""}};
    *simple++ = ' ';
    while (*text) {
        size_t length = prefix_length(text, degrees, SW_LENGTH(degrees));
        if (length)
            simple = stpcpy(simple, "deg");
        for (size_t i = 0; i < SW_LENGTH(signs) && !length; i++)
            if ((length = prefix_length(text, &signs[i].from, 1)))
                simple = stpcpy(simple, signs[i].to);
        const bool decimal_point = text[0] == '.' && isdigit((unsigned char)text[1]);
        if (!length && (decimal_point || !strchr(" \t\r\n_*^()[]{}.", *text)))
            *simple++ = (char)tolower((unsigned char)*text);
        text += SW_MAX(length, 1);
    }
    memcpy(simple, " ", 2);
}

static bool is_ratio(sw_quantity quantity) {
    return quantity == SW_RELATIVE_HUMIDITY || quantity == SW_SPECIFIC_HUMIDITY ||
           quantity == SW_SEA_ICE_FRACTION;
}

sw_conversion sw_conversion_for(sw_quantity quantity, sw_conversion conversion) {
    if (quantity != SW_AIR_TEMPERATURE && quantity != SW_SEA_TEMPERATURE && quantity != SW_LAND_TEMPERATURE &&
        quantity != SW_DEW_POINT)
        conversion.offset = 0;
    return conversion;
}

bool sw_units_alias(sw_quantity quantity, const char *text, sw_conversion *conversion) {
    if (strlen(text) > SW_LONGEST_UNIT)
        return false;
    char simple[3 * SW_LONGEST_UNIT + 3];
    simplify(text, simple);
    for (size_t i = 0; i < SW_LENGTH(units); i++)
        if (strcmp(units[i].base, sw_quantities[quantity].units) == 0 && strstr(units[i].aliases, simple)) {
            *conversion = sw_conversion_for(quantity, units[i].conversion);
            return true;
        }
    /* CF writes per cent as 1e-2, and g/kg as 1e-3. */
    double factor;
    simple[strlen(simple) - 1] = '\0';
    if (!is_ratio(quantity) || !sw_parse_number(simple + 1, &factor) || factor < 1e-9 || factor > 1)
        return false;
    *conversion = (sw_conversion){factor, 0};
    return true;
}

sw_status sw_units_refuse(sw_quantity quantity, const char *text, sw_error *error) {
    char known[256] = "";
    for (size_t i = 0; i < SW_LENGTH(units); i++)
        if (strcmp(units[i].base, sw_quantities[quantity].units) == 0)
            sw_text_append(known, sizeof known, "%s%s", *known ? ", " : "", units[i].name);
    return SW_FAIL(error, SW_FAILED, "\"%.80s\" is not a unit of %s (such as %s)", text,
                   sw_quantities[quantity].name, known);
}

const char *sw_units_suggest(sw_quantity quantity, double value) {
    const sw_quantity_facts *facts = &sw_quantities[quantity];
    for (size_t i = 0; i < SW_LENGTH(units); i++) {
        const sw_conversion conversion = sw_conversion_for(quantity, units[i].conversion);
        const double converted = value * conversion.scale + conversion.offset;
        if (strcmp(units[i].base, facts->units) == 0 && converted >= facts->low && converted <= facts->high)
            return units[i].name;
    }
    return NULL;
}
