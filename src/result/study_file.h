/* What the files of `compare` and `calibrate` share, in writing and in strict reading. */
#ifndef SW_RESULT_STUDY_FILE_H
#define SW_RESULT_STUDY_FILE_H

#include "result/dataset.h"
#include "result/netcdf_writer.h"

typedef struct {
    int rank;
    int dimensions[5];
    const char *labels; /* the attribute `coordinates`, or NULL */
} sw_study_shape;

typedef struct {
    const char *name, *long_name, *units;
    nc_type type; /* NC_INT, NC_FLOAT or NC_DOUBLE */
} sw_study_variable;

/* Defines and writes a variable of `count` values, with a checksum. A value that is not finite becomes fill.
 */
void sw_study_put(sw_nc *nc, const sw_study_variable *variable, const sw_study_shape *layout,
                  const double *values, size_t count);

/* Defines a dimension and its coordinate, which has no fill. Returns the dimension. */
int sw_study_axis(sw_nc *nc, const sw_study_variable *variable, const double *values, size_t count);
int sw_study_heights(sw_nc *nc, const char *name, const char *long_name, const double *heights, size_t count);

/* Opens a file that must be of this shearwater_kind, which `command` writes. Close it either way. */
sw_status sw_study_open(sw_dataset *file, const char *path, const char *kind, const char *command,
                        sw_error *error);

/* A length outside [least, most] is the file's failure, and reads as `least`. */
size_t sw_study_length(sw_dataset *file, const char *dimension, size_t least, size_t most);

/* Always `count` values. `dimensions` names the variable's own in order, between spaces: "site height", or ""
 * for a scalar. Any other shape is the file's failure. */
const double *sw_study_values(sw_dataset *file, const char *name, const char *dimensions, size_t count);
/* Always `count` labels, each safe to print on one line. */
const char *const *sw_study_labels(sw_dataset *file, const char *name, size_t count);
/* Likewise, a global attribute. */
const char *sw_study_text(sw_dataset *file, const char *attribute);

#endif
