/* Counts a solution's records by stability class. Recipes that share a solve and a sample share the count. */
#ifndef SW_STATS_CLASS_TALLY_H
#define SW_STATS_CLASS_TALLY_H

#include "physics/kernel.h"
#include "stats/sorting.h"

enum { SW_CLASS_WORDS = SW_MAX_CLASSES / 8 + 1 }; /* for the classes and the calms, eight to a word */

typedef struct {
    uint64_t slots[SW_GROUP_COUNT][SW_CLASS_WORDS]
                  [SW_BLOCK]; /* of the sorting's groups: a byte for each class */
    uint32_t limited;         /* records held at a limit */
} sw_class_tally;

/* For the records that the sorting has arranged. `edges` are those of 10/L. */
void sw_class_tally_make(sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting,
                         const double *edges, const sw_solution *solution, const int32_t *used);
/* `counts` are a recipe's. */
void sw_class_tally_add(const sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting,
                        uint32_t *counts);

#endif
