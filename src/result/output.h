/* What a command's output may replace: an earlier result or an empty file, never data. */
#ifndef SW_RESULT_OUTPUT_H
#define SW_RESULT_OUTPUT_H

#include "base/replace.h"

/* Refuses a path that holds anything else. A command that makes data gives that data's shearwater_kind as
 * `own_kind`, and may then replace its like too; the others give NULL. */
sw_status sw_output_check(const char *path, const char *own_kind, sw_error *error);

/* sw_replace_begin(), then that check for a result. */
sw_status sw_output_begin(sw_replacement *replacement, const char *path, const char *const *inputs,
                          size_t input_count, sw_error *error);

#endif
