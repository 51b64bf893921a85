/* The names that a variable's levels had as columns of text, which `import` leaves in its attributes. */
#ifndef SW_INPUT_SCAN_IMPORTED_H
#define SW_INPUT_SCAN_IMPORTED_H

#include "input/scan/header.h"

/* Sets each level's `columns`. */
void sw_imported_names_read(sw_file *file, const sw_file_array *item, sw_variable *variable);

/* Whether a job that gives this name means one of the item's levels. */
bool sw_imported_as(sw_file *file, const sw_file_array *item, const char *name);

/* Whether `name` is one of the columns, or the variable that `import` makes of one that a run does not use.
 * `columns` may be NULL. */
bool sw_columns_include(const char *columns, const char *name);

/* Whether `variable` is the one that `import` makes of a column whose name is `name`, or begins with it. */
bool sw_is_unused_column(const char *variable, const char *name, bool whole);

#endif
