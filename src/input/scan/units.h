/* The text of a unit, as files and users write it, to the factors that give a quantity's own unit. */
#ifndef SW_INPUT_SCAN_UNITS_H
#define SW_INPUT_SCAN_UNITS_H

#include "base/error.h"
#include "base/quantity.h"

/* The value in sw_quantities[quantity].units is value * scale + offset. */
typedef struct {
    double scale, offset;
} sw_conversion;

/* Looks in the quantity's table of aliases alone, which is quick. Case, spaces, underscores, brackets and the
 * way a power is written make no difference. */
bool sw_units_alias(sw_quantity quantity, const char *text, sw_conversion *conversion);

/* The table, then UDUNITS, whose database is loaded only if the table misses. Not for concurrent use. Fails
 * with SW_FAILED and a message that quotes the text and lists some units that would do. */
sw_status sw_units_convert(sw_quantity quantity, const char *text, sw_conversion *conversion,
                           sw_error *error);

/* A common unit in which `value`, as stored, is an ordinary value of the quantity; or NULL. */
const char *sw_units_suggest(sw_quantity quantity, double value);

#endif
