/* The input is the start of a classic netCDF file. */
#include "input/format/netcdf/classic.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sw_arena arena = {0};
    sw_classic_layout whole, half;
    const sw_classic_outcome outcome = sw_classic_parse(data, size, &arena, &whole);
    /* Less of a file may be too little, but must never tell another story. */
    const sw_classic_outcome half_outcome = sw_classic_parse(data, size / 2, &arena, &half);
    if (half_outcome != SW_CLASSIC_SHORT && half_outcome != outcome)
        abort();
    if (half_outcome == SW_CLASSIC_WHOLE &&
        (half.file_bytes != whole.file_bytes || half.record_bytes != whole.record_bytes))
        abort();
    sw_arena_free(&arena);
    return 0;
}
