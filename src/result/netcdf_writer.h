/* Writes a netCDF-4 file. The first error is kept and later calls do nothing, so callers check once, on
 * closing. */
#ifndef SW_RESULT_NETCDF_WRITER_H
#define SW_RESULT_NETCDF_WRITER_H

#include "base/replace.h"

#include <netcdf.h>

enum { SW_FORMAT_VERSION = 2 }; /* the attribute shearwater_format */

typedef struct {
    int id; /* the file, or the group that calls apply to */
    int file;
    int status;             /* netCDF's */
    const char *name;       /* for messages */
    const char *unattached; /* the path of a new file whose dimension scales are left until it closes */
} sw_nc;

/* Creates the replacement's temporary file, with the attributes that every output has. `kind` is the
 * attribute shearwater_kind: "result", "series", "comparison" and so on. */
sw_nc sw_nc_create(const sw_replacement *replacement, const char *kind, const char *title,
                   const char *command_line);
/* Closes the file. sw_replace_end() then publishes it. */
sw_status sw_nc_close(sw_nc *nc, sw_error *error);

/* Opens it again, to add to it. */
void sw_nc_reopen(sw_nc *nc, const sw_replacement *replacement);

/* Keeps the status of a direct netCDF call. */
void sw_nc_keep(sw_nc *nc, int status);

int sw_nc_dimension(sw_nc *nc, const char *name, size_t length);
/* `long_name` and `units` may be NULL. */
int sw_nc_variable(sw_nc *nc, const char *name, nc_type type, int rank, const int *dimensions,
                   const char *long_name, const char *units);
/* Declares netCDF's default fill for the variable's type as its _FillValue. */
void sw_nc_fill(sw_nc *nc, int variable);
/* `variable` may be NC_GLOBAL. A NULL text writes nothing. */
void sw_nc_text(sw_nc *nc, int variable, const char *name, const char *text);
void sw_nc_integer(sw_nc *nc, int variable, const char *name, int value);
void sw_nc_number(sw_nc *nc, int variable, const char *name, double value);

/* Values are in the variable's own type. */
void sw_nc_put(sw_nc *nc, int variable, const void *values);
void sw_nc_put_part(sw_nc *nc, int variable, const size_t *start, const size_t *count, const void *values);

/* These define a one-dimensional variable and write it. */
int sw_nc_labels(sw_nc *nc, const char *name, int dimension, const char *const *labels,
                 const char *long_name);
int sw_nc_doubles(sw_nc *nc, const char *name, int dimension, const double *values, const char *long_name,
                  const char *units);

#endif
