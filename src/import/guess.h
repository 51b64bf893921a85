/* What a column's heading says about its quantity, height and unit. */
#ifndef SW_IMPORT_GUESS_H
#define SW_IMPORT_GUESS_H

#include "base/memory.h"
#include "base/quantity.h"

typedef enum {
    SW_COLUMN_VALUES,
    SW_COLUMN_STATION,
    SW_COLUMN_LATITUDE,
    SW_COLUMN_LONGITUDE,
    SW_COLUMN_POSITION, /* both, in one cell */
    SW_COLUMN_STATUS
} sw_column_role;

/* The words that make a column a status, as phrases. */
#define SW_STATUS_WORDS                                                                                      \
    "error flag|error code|status|quality|flags|flag|qc|qa|qartod|valid|validity|invalid|disabled|enabled|"  \
    "excluded|ok"

typedef struct {
    const char *name;     /* the heading without its unit */
    sw_quantity quantity; /* SW_QUANTITY_COUNT if not recognised */
    double height;        /* m; NaN if not stated */
    double lower_height;  /* of a temperature difference's other end, or NaN */
    const char *units;    /* as written, or NULL */
    unsigned strange;     /* how many of its words are not understood: the fewer, the surer */
    sw_column_role role;
    bool height_is_bare; /* it came from a number with no unit */
    bool stands_in;      /* a second best, such as the skin's temperature for the sea's */
    bool is_downward;    /* a flux of the opposite sign */
    bool is_ruled_out;   /* a word of it names another statistic, or a sensor of something else */
    bool is_weak;        /* the name means other things too, and nothing has confirmed it */
} sw_guess;

enum { SW_MAX_HEADING = 200 };

/* `units` comes from a row of units, or is NULL; `notes` is what other header rows hold ("Std", "80 m"), or
 * "". Each is at most SW_MAX_HEADING long. */
sw_guess sw_guess_column(sw_arena *arena, const char *heading, const char *units, const char *notes);

/* Copies "0.1 m/s", "m/s x 10" or "tenths of m/s" as "m/s", and sets the factor that gives that unit. */
void sw_unit_without_factor(const char *text, char unit[SW_MAX_HEADING + 1], double *factor);

static inline bool sw_needs_height(sw_quantity quantity) {
    return quantity != SW_QUANTITY_COUNT &&
           (sw_quantities[quantity].has_height || quantity == SW_WIND_DIRECTION);
}

/* Whether the text is a usual unit of any quantity. */
bool sw_is_unit(const char *text);

#endif
