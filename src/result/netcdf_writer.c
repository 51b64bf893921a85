#include "result/netcdf_writer.h"

#include "result/dimension_scales.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#ifndef NC_NODIMSCALE_ATTACH /* before netCDF-C 4.9 */
#define NC_NODIMSCALE_ATTACH 0
#endif

void sw_nc_keep(sw_nc *nc, int status) {
    if (nc->status == NC_NOERR)
        nc->status = status;
}

sw_nc sw_nc_create(const sw_replacement *replacement, const char *kind, const char *title,
                   const char *command_line) {
    sw_nc nc = {.name = replacement->target,
                .unattached = NC_NODIMSCALE_ATTACH ? replacement->temporary : NULL};
    nc.status = nc_create(replacement->temporary, NC_NETCDF4 | NC_CLOBBER | NC_NODIMSCALE_ATTACH, &nc.id);
    nc.file = nc.status == NC_NOERR ? nc.id : -1;
    const time_t now = time(NULL);
    struct tm date;
    char history[96];
    strftime(history, sizeof history, "%Y-%m-%dT%H:%M:%SZ written by shearwater " SW_VERSION,
             gmtime_r(&now, &date));
    sw_nc_text(&nc, NC_GLOBAL, "Conventions", "CF-1.8");
    sw_nc_text(&nc, NC_GLOBAL, "title", title);
    sw_nc_text(&nc, NC_GLOBAL, "history", history);
    sw_nc_text(&nc, NC_GLOBAL, "command", command_line);
    sw_nc_text(&nc, NC_GLOBAL, "shearwater_kind", kind);
    sw_nc_integer(&nc, NC_GLOBAL, "shearwater_format", SW_FORMAT_VERSION);
    sw_nc_text(&nc, NC_GLOBAL, "shearwater_version", SW_VERSION);
    return nc;
}

sw_status sw_nc_close(sw_nc *nc, sw_error *error) {
    if (nc->file >= 0)
        sw_nc_keep(nc, nc_close(nc->file));
    if (nc->status == NC_NOERR && nc->unattached && !sw_attach_dimension_scales(nc->unattached))
        nc->status = NC_EHDFERR;
    nc->file = -1;
    nc->unattached = NULL;
    if (nc->status == NC_NOERR)
        return SW_OK;
    return SW_FAIL(error, SW_FAILED,
                   "cannot write %s: %s. Check that the disk has room; where it has no file locks (Lustre, "
                   "NFS), set HDF5_USE_FILE_LOCKING=FALSE.",
                   nc->name, nc_strerror(nc->status));
}

void sw_nc_reopen(sw_nc *nc, const sw_replacement *replacement) {
    if (nc->status == NC_NOERR)
        nc->status = nc_open(replacement->temporary, NC_WRITE, &nc->id);
    nc->file = nc->status == NC_NOERR ? nc->id : -1;
}

int sw_nc_dimension(sw_nc *nc, const char *name, size_t length) {
    int dimension = -1;
    if (nc->status == NC_NOERR)
        nc->status = nc_def_dim(nc->id, name, length, &dimension);
    return dimension;
}

int sw_nc_variable(sw_nc *nc, const char *name, nc_type type, int rank, const int *dimensions,
                   const char *long_name, const char *units) {
    int variable = -1;
    if (nc->status == NC_NOERR)
        nc->status = nc_def_var(nc->id, name, type, rank, dimensions, &variable);
    sw_nc_text(nc, variable, "long_name", long_name);
    sw_nc_text(nc, variable, "units", units);
    return variable;
}

void sw_nc_fill(sw_nc *nc, int variable) {
    static const double fills[] = {[NC_BYTE] = NC_FILL_BYTE,
                                   [NC_SHORT] = NC_FILL_SHORT,
                                   [NC_INT] = NC_FILL_INT,
                                   [NC_FLOAT] = NC_FILL_FLOAT,
                                   [NC_DOUBLE] = NC_FILL_DOUBLE};
    nc_type type = NC_NAT;
    if (nc->status == NC_NOERR)
        nc->status = nc_inq_vartype(nc->id, variable, &type);
    if (nc->status == NC_NOERR)
        nc->status = type > NC_DOUBLE
                         ? NC_EBADTYPE
                         : nc_put_att_double(nc->id, variable, "_FillValue", type, 1, &fills[type]);
}

void sw_nc_text(sw_nc *nc, int variable, const char *name, const char *text) {
    if (nc->status == NC_NOERR && text)
        nc->status = nc_put_att_text(nc->id, variable, name, strlen(text), text);
}

void sw_nc_integer(sw_nc *nc, int variable, const char *name, int value) {
    if (nc->status == NC_NOERR)
        nc->status = nc_put_att_int(nc->id, variable, name, NC_INT, 1, &value);
}

void sw_nc_number(sw_nc *nc, int variable, const char *name, double value) {
    if (nc->status == NC_NOERR)
        nc->status = nc_put_att_double(nc->id, variable, name, NC_DOUBLE, 1, &value);
}

void sw_nc_put(sw_nc *nc, int variable, const void *values) {
    if (nc->status == NC_NOERR)
        nc->status = nc_put_var(nc->id, variable, values);
}

void sw_nc_put_part(sw_nc *nc, int variable, const size_t *start, const size_t *count, const void *values) {
    if (nc->status == NC_NOERR)
        nc->status = nc_put_vara(nc->id, variable, start, count, values);
}

int sw_nc_labels(sw_nc *nc, const char *name, int dimension, const char *const *labels,
                 const char *long_name) {
    const int variable = sw_nc_variable(nc, name, NC_STRING, 1, &dimension, long_name, NULL);
    sw_nc_put(nc, variable, labels);
    return variable;
}

int sw_nc_doubles(sw_nc *nc, const char *name, int dimension, const double *values, const char *long_name,
                  const char *units) {
    const int variable = sw_nc_variable(nc, name, NC_DOUBLE, 1, &dimension, long_name, units);
    sw_nc_put(nc, variable, values);
    return variable;
}
