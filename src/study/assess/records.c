#include "study/assess/records.h"

#include <string.h>

float *sw_record_array(size_t count, sw_arena *arena) {
    float *values = SW_RESERVE(arena, float, count + SW_BLOCK);
    memset(values + count, 0, SW_BLOCK * sizeof *values);
    return values;
}

SW_CLONES static uint32_t count_known(const float *values, size_t count) {
    uint32_t known = 0;
    for (size_t i = 0; i < count; i++)
        known += isnan(values[i]) ? 0 : 1;
    return known;
}

size_t sw_count_known(const float *values, size_t count) {
    return count_known(values, count);
}
