/* From a record to the values of some rows of cells, by offset where the packing is simple and otherwise
 * through ecCodes. */
#ifndef SW_INPUT_FORMAT_GRIB_VALUES_H
#define SW_INPUT_FORMAT_GRIB_VALUES_H

#include "input/format/grib/grid.h"
#include "input/format/grib/records.h"
#include "input/format/grib/unpack.h"

/* What one read of a field leaves for the next. Start from {0}. */
typedef struct {
    bool known;
    sw_grib_field field;
    sw_grib_packing packing;
} sw_grib_visit;

/* A sum comes as its mean, and no value as NaN. `stage` is working memory. Many threads may call this at
 * once, each with its own input, visit and stage. */
sw_status sw_grib_read_rows(sw_grib_input *input, const sw_grib_cells *cells, sw_grib_record record,
                            size_t row, size_t rows, sw_grib_visit *visit, sw_space *stage, float *values,
                            sw_error *error);

#endif
