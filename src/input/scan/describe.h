/* The parts of a variable's description, each read from an open file into its arena. */
#ifndef SW_INPUT_SCAN_DESCRIBE_H
#define SW_INPUT_SCAN_DESCRIBE_H

#include "input/scan/header.h"
#include "input/scan/names.h"

/* Finds the variable's level dimension, if it has one, and the height of each level. */
sw_status sw_levels_read(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                         sw_variable *variable, sw_error *error);

/* Fills, packing, units and sign. `entry` is what the job says of the variable, or NULL; `step` is its time
 * step. */
sw_status sw_encoding_read(sw_file *file, const sw_file_array *item, const sw_meaning *meaning,
                           const sw_variable_spec *entry, int64_t step, sw_variable *variable,
                           sw_error *error);

/* Looks at a direction's values, once its encoding is read, for what its attributes leave unsaid. */
sw_status sw_directions_examine(sw_file *file, const sw_file_array *item, sw_variable *variable,
                                sw_error *error);

/* Finds the variable's quality flags, those that can mark a value as bad. */
sw_status sw_flags_read(sw_file *file, const sw_file_array *item, sw_variable *variable, sw_error *error);

#endif
