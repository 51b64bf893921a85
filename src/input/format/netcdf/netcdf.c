/* netCDF, classic and netCDF-4: its entry in the table of formats. */
#include "input/format/netcdf/functions.h"

const sw_format sw_netcdf_format = {
    .recognise = sw_netcdf_recognise,
    .fingerprint = sw_file_stamp_read,
    .open = sw_netcdf_open,
    .close = sw_netcdf_close,
    .attribute = sw_netcdf_attribute,
    .read_numbers = sw_netcdf_read_numbers,
    .read_texts = sw_netcdf_read_texts,
    .lay_out = sw_netcdf_lay_out,
    .expect_points = sw_netcdf_expect_points,
    .open_chunks = sw_netcdf_open_chunks,
    .open_array = sw_netcdf_open_array,
    .close_chunks = sw_netcdf_close_chunks,
    .stored_bytes = sw_netcdf_stored_bytes,
    .read_chunk = sw_netcdf_read_chunk,
};
