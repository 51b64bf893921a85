/* Adds a block's records to a place's sums. */
#ifndef SW_STATS_ACCUMULATE_H
#define SW_STATS_ACCUMULATE_H

#include "stats/sorting.h"
#include "stats/sums.h"
#include "stats/terms.h"

/* Adds one recipe's answers for the records that the sorting has arranged. `class_edges` are those of 10/L.
 */
void sw_accumulate(const sw_layout *layout, const double *class_edges, const sw_sorting *sorting,
                   size_t recipe, const sw_answers *answers, sw_sums sums);

#endif
