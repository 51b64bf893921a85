/* Undoing the HDF5 filters that netCDF files commonly use, without HDF5. */
#ifndef SW_INPUT_FORMAT_NETCDF_FILTERS_H
#define SW_INPUT_FORMAT_NETCDF_FILTERS_H

#include "input/format/array.h"

/* HDF5's numbers for them. */
typedef enum { SW_FILTER_DEFLATE = 1, SW_FILTER_SHUFFLE = 2, SW_FILTER_FLETCHER32 = 3 } sw_filter;

enum { SW_MAX_FILTERS = 3 };

/* In the order of writing, with none twice. */
typedef struct {
    sw_filter filters[SW_MAX_FILTERS];
    size_t count;
} sw_pipeline;

/* Turns the `length` bytes in scratch->stored into a chunk. Bit i of `skipped` means that filter i was not
 * applied. A shuffle that came first is left for the decoder. Returns NULL, or what is wrong with the chunk.
 */
const char *sw_filters_undo(const sw_pipeline *pipeline, unsigned skipped, const sw_array *array,
                            size_t length, sw_scratch *scratch, sw_stored *stored);

#endif
