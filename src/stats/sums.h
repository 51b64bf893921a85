/* One place's exact sums: adding them together, and packing them for storage. */
#ifndef SW_STATS_SUMS_H
#define SW_STATS_SUMS_H

#include "base/buffer.h"
#include "stats/layout.h"

typedef struct {
    int64_t *words;
    uint32_t *counts;
} sw_sums;

/* Place `index` of memory that holds layout->bytes for each. */
sw_sums sw_sums_in(const sw_layout *layout, void *memory, size_t index);
void sw_sums_clear(const sw_layout *layout, sw_sums sums);
void sw_sums_add(const sw_layout *layout, sw_sums total, sw_sums part);
/* The same for a part whose layout covers only some of the total's years and spans. */
void sw_sums_add_period(const sw_layout *layout, sw_sums total, const sw_layout *part_layout, sw_sums part);

/* Appends the sums in the stored form that stats/packing.c describes. */
void sw_sums_pack(const sw_layout *layout, sw_sums sums, sw_buffer *packed);
/* Adds packed sums to `total`. False if the bytes do not fit the layout. */
bool sw_sums_add_packed(const sw_layout *layout, sw_sums total, const void *packed, size_t length);

#endif
