#include "library/columns.h"

#include <math.h>

/* Inlined with a constant type and stride, so that each kind of array has a loop of its own. */
SW_INLINE void convert(const char *restrict values, bool single, ptrdiff_t stride, sw_conversion to,
                       size_t count, float *restrict block) {
    for (size_t i = 0; i < count; i++) {
        const void *item = values + (ptrdiff_t)i * stride;
        block[i] =
            (float)((single ? (double)*(const float *)item : *(const double *)item) * to.scale + to.offset);
    }
}

SW_CLONES static void read_block(sw_input_column *restrict column, size_t first, size_t count,
                                 int32_t *restrict invalid) {
    const char *values = sw_array_item(column->array, first);
    const ptrdiff_t stride = column->array->stride;
    const bool single = column->array->type == SHEARWATER_FLOAT32;
    if (single && stride == sizeof(float))
        convert(values, true, sizeof(float), column->conversion, count, column->block);
    else if (!single && stride == sizeof(double))
        convert(values, false, sizeof(double), column->conversion, count, column->block);
    else
        convert(values, single, stride, column->conversion, count, column->block);
    /* An optional input may be missing, but not wrong: a pressure in hPa should not pass as no pressure. */
    const float low = column->low, high = column->high;
    const int32_t required = column->required;
    for (size_t i = 0; i < count; i++) {
        const float value = column->block[i];
        const int32_t missing = isnan(value) != 0, outside = (value < low) | (value > high);
        column->block[i] = outside ? NAN : value;
        invalid[i] |= outside | (missing & required);
    }
}

void sw_column_read(sw_input_column *column, size_t first, size_t count, int32_t *invalid) {
    read_block(column, first, count, invalid);
}

SW_INLINE void store(const float *restrict block, const int32_t *restrict invalid, size_t count, bool single,
                     ptrdiff_t stride, char *restrict values) {
    for (size_t i = 0; i < count; i++) {
        const float solved = block[i], value = invalid[i] ? NAN : solved;
        void *item = values + (ptrdiff_t)i * stride;
        if (single)
            *(float *)item = value;
        else
            *(double *)item = value;
    }
}

SW_CLONES static void write_block(const float *block, const int32_t *invalid, size_t count, bool single,
                                  ptrdiff_t stride, char *values) {
    if (single && stride == sizeof(float))
        store(block, invalid, count, true, sizeof(float), values);
    else if (!single && stride == sizeof(double))
        store(block, invalid, count, false, sizeof(double), values);
    else
        store(block, invalid, count, single, stride, values);
}

void sw_column_write(const float *block, const int32_t *invalid, size_t first, size_t count,
                     const shearwater_array *array) {
    write_block(block, invalid, count, array->type == SHEARWATER_FLOAT32, array->stride,
                sw_array_item(array, first));
}
