/* The common units, as files and users write them, to the factors that give a quantity's own unit. */
#ifndef SW_BASE_UNITS_H
#define SW_BASE_UNITS_H

#include "base/error.h"
#include "base/quantity.h"

enum { SW_LONGEST_UNIT = 80 };

/* The value in sw_quantities[quantity].units is value * scale + offset. */
typedef struct {
    double scale, offset;
} sw_conversion;

/* Looks in the quantity's table of aliases alone, which is quick. Case, spaces, underscores, brackets and the
 * way a power is written make no difference. */
bool sw_units_alias(sw_quantity quantity, const char *text, sw_conversion *conversion);

/* Drops the offset unless the quantity is a temperature, as for a difference of two. */
sw_conversion sw_conversion_for(sw_quantity quantity, sw_conversion conversion);

/* SW_FAILED, with a message that quotes the text and lists some units that would do. */
sw_status sw_units_refuse(sw_quantity quantity, const char *text, sw_error *error);

/* A common unit in which `value`, as stored, is an ordinary value of the quantity; or NULL. */
const char *sw_units_suggest(sw_quantity quantity, double value);

#endif
