/* The parts of a variable's description, each read from an open dataset into its arena. */
#ifndef SW_INPUT_SCAN_DESCRIBE_H
#define SW_INPUT_SCAN_DESCRIBE_H

#include "input/scan/header.h"
#include "input/scan/names.h"

/* The item's type and shape, with no dimension given a role yet. */
sw_array sw_array_of(sw_metadata *dataset, const sw_item *item);
/* Chooses the pieces in which the array is read, once its dimensions have their roles. */
sw_status sw_array_lay_out(sw_metadata *dataset, const sw_item *item, sw_array *array, sw_error *error);

/* Finds the variable's level dimension, if it has one, and the height of each level. */
sw_status sw_levels_read(sw_metadata *dataset, const sw_item *item, const sw_meaning *meaning,
                         sw_variable *variable, sw_error *error);

/* Fills, packing, units and sign. `entry` is what the job says of the variable, or NULL; `step` is its time
 * step. */
sw_status sw_encoding_read(sw_metadata *dataset, const sw_item *item, const sw_meaning *meaning,
                           const sw_variable_spec *entry, int64_t step, sw_variable *variable,
                           sw_error *error);

/* Finds the variable's quality flags, if it has any that can mark a value as bad. */
sw_status sw_flags_read(sw_metadata *dataset, const sw_item *item, sw_variable *variable, sw_error *error);

/* A value as netCDF-C returns it, as the array means it: a signed type may be marked _Unsigned. */
double sw_array_value(const sw_array *array, double stored);

#endif
