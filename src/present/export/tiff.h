/* Lays out a GeoTIFF (TIFF 6.0, GeoTIFF 1.0) of uncompressed float32 bands, in this machine's byte order. */
#ifndef SW_PRESENT_EXPORT_TIFF_H
#define SW_PRESENT_EXPORT_TIFF_H

#include "base/buffer.h"
#include "present/export/raster.h"

typedef struct {
    const sw_raster *raster;
    bool in_degrees; /* on WGS 84; otherwise the coordinate system is left unstated */
    size_t bands;
    const char *description;
    const char *metadata; /* GDAL's XML, which names the bands */
} sw_tiff;

/* Makes the start of the file. The bands follow it, one after another, with NaN for no data. False if the
 * file would pass TIFF's limits of 4 GiB and 65,535 bands. */
bool sw_tiff_header(const sw_tiff *tiff, sw_buffer *header);

#endif
