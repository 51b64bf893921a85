/* The attribute `cautions`, written and read. */
#ifndef SW_RESULT_CAUTIONS_H
#define SW_RESULT_CAUTIONS_H

#include "base/caution.h"
#include "result/description.h"
#include "result/netcdf_writer.h"
#include "result/result.h"

typedef struct {
    const char *word, *text;
} sw_caution_line;

typedef struct {
    sw_caution_line *at;
    size_t count;
} sw_cautions;

/* Stores the cautions that were raised in a log. */
void sw_cautions_store(sw_nc *nc, const sw_log *log);
/* For a result whose values are all written: those among its notes, and those that follow from the values.
 * A quiet log shows them, as no summary will. */
void sw_cautions_store_result(sw_nc *nc, const sw_description *description, sw_log *log);

/* All that a reader of the file must be told. A result that stores none, being older, is checked now. */
sw_cautions sw_cautions_of(sw_dataset *file);
/* The same, and also what is true of a recipe that the user chose. */
sw_cautions sw_cautions_for(sw_result *result, size_t recipe);

/* Those that belong in the attribute, as its text. */
const char *sw_cautions_text(sw_cautions cautions, sw_arena *arena);
/* On standard error, but for those that the log has shown already. */
void sw_cautions_show(sw_cautions cautions, sw_log *log);

#endif
