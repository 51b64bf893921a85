#include "result/wgs84.h"

void sw_define_wgs84(sw_nc *nc) {
    const int crs = sw_nc_variable(nc, "crs", NC_BYTE, 0, NULL, "coordinate reference system", NULL);
    sw_nc_text(nc, crs, "grid_mapping_name", "latitude_longitude");
    sw_nc_text(nc, crs, "crs_wkt",
               "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
               "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AXIS[\"Latitude\",NORTH],"
               "AXIS[\"Longitude\",EAST],AUTHORITY[\"EPSG\",\"4326\"]]");
    sw_nc_put(nc, crs, &(signed char){0});
}
