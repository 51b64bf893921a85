/* Ties each variable of a closed netCDF-4 file to its dimensions, as HDF5's own readers need (h5netcdf,
 * h5py).
 *
 * netCDF-C does that a variable at a time, and HDF5 opens every variable tied so far each time, which would
 * be most of a site's run. Here each list is written once. */
#ifndef SW_RESULT_DIMENSION_SCALES_H
#define SW_RESULT_DIMENSION_SCALES_H

#include <stdbool.h>

/* For a file that was created with NC_NODIMSCALE_ATTACH. False if it could not be read or written. */
bool sw_attach_dimension_scales(const char *path);

#endif
