/* Adds a block's records to a place's sums. */
#ifndef SW_STATS_ACCUMULATE_H
#define SW_STATS_ACCUMULATE_H

#include "stats/class_tally.h"
#include "stats/sums.h"
#include "stats/terms.h"

/* These two add one recipe's answers for the records that the sorting has arranged. Heights whose sectors
 * differ are added apart, from `first` up to `end`. */
void sw_accumulate_heights(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting, size_t recipe,
                           size_t first, size_t end, const sw_answers *answers, sw_sums sums);
void sw_accumulate_classes(const sw_layout *layout, const sw_sorting *sorting, const sw_class_tally *classes,
                           size_t recipe, sw_sums sums);

/* Where the recipes share their records and bins, this adds to them all what `shares_observed` left out. The
 * answers are any one's. */
void sw_accumulate_observed(const sw_layout *layout, sw_isa isa, const sw_sorting *sorting,
                            const size_t *recipes, size_t count, const sw_answers *answers, sw_sums sums);

#endif
