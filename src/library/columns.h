/* Between a caller's arrays and the kernel's blocks. */
#ifndef SW_LIBRARY_COLUMNS_H
#define SW_LIBRARY_COLUMNS_H

#include "base/units.h"
#include "base/vector.h"
#include "shearwater/shearwater.h"

/* An input that the recipe reads. */
typedef struct {
    _Alignas(64) float block[SW_BLOCK];
    const shearwater_array *array;
    sw_conversion conversion;
    float low, high;
    bool required;
} sw_input_column;

/* Fills the block with `count` records from `first` on, and marks those that cannot be solved in `invalid`.
 */
void sw_column_read(sw_input_column *column, size_t first, size_t count, int32_t *invalid);

/* An invalid record gets NaN. */
void sw_column_write(const float *block, const int32_t *invalid, size_t first, size_t count,
                     const shearwater_array *array);

static inline void *sw_array_item(const shearwater_array *array, size_t index) {
    return (char *)array->values + (ptrdiff_t)index * array->stride;
}

#endif
