/* The contents of a comparison or a calibration, as tables. */
#ifndef SW_PRESENT_TABLES_VARIABLES_H
#define SW_PRESENT_TABLES_VARIABLES_H

#include "present/tables/table.h"
#include "result/dataset.h"

/* One table for each set of dimensions, named after them: a row for each combination of their labels, and a
 * column for each variable. */
sw_table *sw_variable_tables(sw_dataset *file, size_t *count);

#endif
