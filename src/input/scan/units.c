#include "input/scan/units.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <udunits2.h>

/* UDUNITS takes an angle for a plain number, so that "degrees Celsius" is 0.01745 K to it, and any text at
 * all would do for a direction. Such text never reaches it. */
static bool suits_udunits(sw_quantity quantity, const char *text) {
    static const char *const angles[] = {"deg", "rad", "arc", "sr", "'", "\""};
    if (strcmp(sw_quantities[quantity].units, "degree") == 0 || strlen(text) > SW_LONGEST_UNIT)
        return false;
    for (size_t i = 0; i < SW_LENGTH(angles); i++)
        if (strcasestr(text, angles[i]))
            return false;
    for (const char *at = text; *at; at++)
        if (!isprint((unsigned char)*at))
            return false;
    return text[strspn(text, " ")] != '\0';
}

static bool convert_with_udunits(sw_quantity quantity, const char *text, sw_conversion *conversion) {
    char trimmed[SW_LONGEST_UNIT + 1];
    text += strspn(text, " ");
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    memcpy(trimmed, text, length);
    trimmed[length] = '\0';

    ut_set_error_message_handler(ut_ignore);
    ut_system *system = ut_read_xml(NULL);
    if (!system)
        return false;
    ut_unit *from = ut_parse(system, trimmed, UT_ASCII);
    ut_unit *to = ut_parse(system, sw_quantities[quantity].units, UT_ASCII);
    cv_converter *converter = from && to ? ut_get_converter(from, to) : NULL;
    bool linear = false;
    if (converter) {
        /* It also converts between reciprocals (s/m to m/s) and from logarithms. */
        const double offset = cv_convert_double(converter, 0);
        const double scale = (cv_convert_double(converter, 1024) - offset) / 1024;
        linear = isfinite(offset) && isnormal(scale) && scale > 0 &&
                 fabs(cv_convert_double(converter, 1) - offset - scale) <= 1e-9 * (scale + fabs(offset));
        *conversion = sw_conversion_for(quantity, (sw_conversion){scale, offset});
        cv_free(converter);
    }
    ut_free(from);
    ut_free(to);
    ut_free_system(system);
    return linear;
}

sw_status sw_units_convert(sw_quantity quantity, const char *text, sw_conversion *conversion,
                           sw_error *error) {
    if (sw_units_alias(quantity, text, conversion) ||
        (suits_udunits(quantity, text) && convert_with_udunits(quantity, text, conversion)))
        return SW_OK;
    return sw_units_refuse(quantity, text, error);
}
