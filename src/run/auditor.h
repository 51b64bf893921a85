/* Takes a block into a place's audit (stats/audit.h). */
#ifndef SW_RUN_AUDITOR_H
#define SW_RUN_AUDITOR_H

#include "run/block.h"
#include "stats/audit.h"

/* What a block's recipes share, where they have a common sample. Clear `known` for each block. */
typedef struct {
    bool known;
    int64_t records, ice, freezing, log_law[SW_MAX_HEIGHTS];
} sw_auditor;

/* After sw_block_prepare(), with a common sample: counts the records that the recipes at these positions of
 * the binding's order have the inputs for, but another lacks. */
void sw_audit_withheld(const sw_block *block, size_t first, size_t end, sw_sums sums);
/* After sw_block_predict(). */
void sw_audit_recipe(sw_auditor *auditor, const sw_block *block, size_t recipe, sw_sums sums);

#endif
