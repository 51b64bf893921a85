/* The input is a unit's text, which is tried for every quantity. UDUNITS is left out: it is not ours, and
 * loading it would take nearly all the time. */
#include "base/memory.h"
#include "input/scan/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = memcpy(sw_allocate(size + 1, 1), data, size);
    for (unsigned quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        sw_conversion conversion;
        if (sw_units_alias((sw_quantity)quantity, text, &conversion) &&
            !(isnormal(conversion.scale) && conversion.scale > 0 && isfinite(conversion.offset)))
            abort();
    }
    free(text);
    return 0;
}
