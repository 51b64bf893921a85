/* What the files of `compare` and `calibrate` write alike. */
#ifndef SW_OUTPUT_STUDY_VARIABLE_H
#define SW_OUTPUT_STUDY_VARIABLE_H

#include "output/netcdf_writer.h"

typedef struct {
    int rank;
    int dimensions[5];
    const char *labels; /* the attribute `coordinates`, or NULL */
} sw_layout;

typedef struct {
    const char *name, *long_name, *units;
    nc_type type; /* NC_INT, NC_FLOAT or NC_DOUBLE */
} sw_study_variable;

/* Defines and writes a variable of `count` values, with a checksum. A value that is not finite becomes fill.
 */
void sw_study_put(sw_nc *nc, const sw_study_variable *variable, const sw_layout *layout, const double *values,
                  size_t count);

/* Defines a dimension and its coordinate, which has no fill. Returns the dimension. */
int sw_study_axis(sw_nc *nc, const sw_study_variable *variable, const double *values, size_t count);
int sw_study_heights(sw_nc *nc, const char *name, const char *long_name, const double *heights, size_t count);

#endif
