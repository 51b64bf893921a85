/* The coordinate reference system of every latitude and longitude, as windkit and GDAL look for it. */
#ifndef SW_RESULT_WGS84_H
#define SW_RESULT_WGS84_H

#include "result/netcdf_writer.h"

/* Defines the variable `crs`. */
void sw_define_wgs84(sw_nc *nc);

#endif
