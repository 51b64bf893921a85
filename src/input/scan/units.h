/* Any unit that UDUNITS knows, to the factors that give a quantity's own unit. */
#ifndef SW_INPUT_SCAN_UNITS_H
#define SW_INPUT_SCAN_UNITS_H

#include "base/units.h"

/* The table of base/units.c, then UDUNITS, whose database is loaded only if the table misses. Not for
 * concurrent use. Fails with SW_FAILED and a message that quotes the text and lists some units that would do.
 */
sw_status sw_units_convert(sw_quantity quantity, const char *text, sw_conversion *conversion,
                           sw_error *error);

#endif
