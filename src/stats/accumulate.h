/* Adds a block's records to a place's sums. */
#ifndef SW_STATS_ACCUMULATE_H
#define SW_STATS_ACCUMULATE_H

#include "stats/class_tally.h"
#include "stats/sums.h"
#include "stats/terms.h"

/* Adds one recipe's answers for the records that the sorting has arranged. `classes` is of the same solution
 * and used records. */
void sw_accumulate(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting,
                   const sw_class_tally *classes, size_t recipe, const sw_answers *answers, sw_sums sums);

#endif
