/* What a column's heading says about its quantity, height and unit. */
#ifndef SW_IMPORT_GUESS_H
#define SW_IMPORT_GUESS_H

#include "base/memory.h"
#include "base/quantity.h"

typedef struct {
    const char *name;     /* the heading without its unit */
    sw_quantity quantity; /* SW_QUANTITY_COUNT if not recognised */
    double height;        /* m; NaN if not stated */
    double lower_height;  /* of a temperature difference's other end, or NaN */
    const char *units;    /* as written, or NULL */
    unsigned strange;     /* how many of its words are not understood: the fewer, the surer */
} sw_guess;

enum { SW_MAX_HEADING = 200 };

/* `units` comes from a row of units, or is NULL; `notes` is what other header rows hold ("Std", "80 m"), or
 * "". Each is at most SW_MAX_HEADING long. */
sw_guess sw_guess_column(sw_arena *arena, const char *heading, const char *units, const char *notes);

/* Whether the text is a usual unit of any quantity. */
bool sw_is_unit(const char *text);

#endif
