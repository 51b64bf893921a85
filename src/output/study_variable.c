#include "output/study_variable.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static int define(sw_nc *nc, const sw_study_variable *variable, const sw_layout *layout) {
    const int id = sw_nc_variable(nc, variable->name, variable->type, layout->rank, layout->dimensions,
                                  variable->long_name, variable->units);
    if (nc->status == NC_NOERR && layout->rank > 0)
        nc->status = nc_def_var_fletcher32(nc->id, id, NC_FLETCHER32);
    sw_nc_text(nc, id, "coordinates", layout->labels);
    return id;
}

void sw_study_put(sw_nc *nc, const sw_study_variable *variable, const sw_layout *layout, const double *values,
                  size_t count) {
    const int id = define(nc, variable, layout);
    sw_nc_fill(nc, id);
    const double fill = variable->type == NC_INT ? NC_FILL_INT : NC_FILL_DOUBLE; /* a float's is the same */
    double *filled = sw_allocate(count, sizeof *filled);
    for (size_t i = 0; i < count; i++)
        filled[i] = fabs(values[i]) < NC_FILL_DOUBLE ? values[i] : fill;
    if (nc->status == NC_NOERR)
        nc->status = nc_put_var_double(nc->id, id, filled);
    free(filled);
}

int sw_study_axis(sw_nc *nc, const sw_study_variable *variable, const double *values, size_t count) {
    const sw_layout layout = {1, {sw_nc_dimension(nc, variable->name, count)}, NULL};
    sw_nc_put(nc, define(nc, variable, &layout), values);
    return layout.dimensions[0];
}

int sw_study_heights(sw_nc *nc, const char *name, const char *long_name, const double *heights,
                     size_t count) {
    const int dimension =
        sw_study_axis(nc, &(sw_study_variable){name, long_name, "m", NC_DOUBLE}, heights, count);
    int variable = -1;
    if (nc->status == NC_NOERR)
        nc->status = nc_inq_varid(nc->id, name, &variable);
    sw_nc_text(nc, variable, "standard_name", "height");
    sw_nc_text(nc, variable, "positive", "up");
    sw_nc_text(nc, variable, "axis", "Z");
    return dimension;
}
