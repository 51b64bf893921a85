/* The header of a classic netCDF file (CDF-1, 2 and 5), which says where each variable lies and how long the
 * file must be. netCDF-C tells neither, and reads zeros beyond the end of a truncated file. */
#ifndef SW_INPUT_FORMAT_NETCDF_CLASSIC_H
#define SW_INPUT_FORMAT_NETCDF_CLASSIC_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    const uint64_t *begins; /* the offset of each variable's first value */
    size_t variable_count;
    uint64_t record_bytes; /* from one record to the next */
    uint64_t file_bytes;   /* the least that holds every value */
} sw_classic_layout;

typedef enum { SW_CLASSIC_WHOLE, SW_CLASSIC_SHORT, SW_CLASSIC_INVALID } sw_classic_outcome;

/* `bytes` is the start of the file. SW_CLASSIC_SHORT means that the header runs past it. */
sw_classic_outcome sw_classic_parse(const void *bytes, size_t length, sw_arena *arena,
                                    sw_classic_layout *layout);

#endif
