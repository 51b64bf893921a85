#include "run/store.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

/* Packed sums grow a little with each unit. Whole steps spare most of the moves, and leave holes that fit. */
enum { CAPACITY_STEP = 128, LARGE_BYTES = 1 << 20 };

sw_store *sw_store_new(const sw_layout *layout, size_t place_count) {
    sw_store *store = sw_allocate(1, sizeof *store);
    store->layout = layout;
    store->places = sw_allocate(place_count, sizeof *store->places);
    store->place_count = place_count;
    atomic_init(&store->bytes, 0);
    return store;
}

void sw_store_free(sw_store *store) {
    if (!store)
        return;
    for (size_t place = 0; place < store->place_count; place++)
        free(store->places[place].memory);
    free(store->places);
    free(store);
}

void sw_store_scratch_free(sw_store_scratch *scratch) {
    free(scratch->unused);
    sw_buffer_free(&scratch->packed);
    scratch->unused = NULL;
}

static size_t capacity_for(size_t length) {
    return (length + CAPACITY_STEP - 1) / CAPACITY_STEP * CAPACITY_STEP;
}

static size_t bytes_of(const sw_store *store, const sw_held_sums *held) {
    return sw_held_is_open(held) ? store->layout->bytes : capacity_for(held->packed);
}

/* Returns the memory that the place had. */
static void *replace(sw_store *store, sw_held_sums *held, void *memory, size_t packed) {
    void *old = held->memory;
    const size_t before = bytes_of(store, held);
    held->memory = memory;
    held->packed = packed;
    atomic_fetch_add_explicit(&store->bytes, bytes_of(store, held) - before, memory_order_relaxed);
    return old;
}

static sw_sums sums_at(const sw_layout *layout, void *memory) {
    return sw_sums_in(layout, (char *)memory + -(uintptr_t)memory % SW_CACHE_LINE, 0);
}

sw_sums sw_store_open(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch) {
    const sw_layout *layout = store->layout;
    if (sw_held_is_open(held))
        return sums_at(layout, held->memory);
    void *memory = scratch->unused ? scratch->unused : sw_allocate(1, layout->bytes + SW_CACHE_LINE);
    const sw_sums sums = sums_at(layout, memory);
    if (scratch->unused)
        sw_sums_clear(layout, sums);
    scratch->unused = NULL;
    if (held->packed)
        sw_sums_add_packed(layout, sums, held->memory, held->packed);
    free(replace(store, held, memory, 0));
    return sums;
}

static void *copy_of(const void *packed, size_t length) {
    return memcpy(sw_reallocate(NULL, capacity_for(length), 1), packed, length);
}

void sw_store_pack(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch) {
    if (!sw_held_is_open(held))
        return;
    sw_buffer *packed = &scratch->packed;
    packed->length = 0;
    sw_sums_pack(store->layout, sums_at(store->layout, held->memory), packed);
    if (packed->length >= LARGE_BYTES) { /* a second copy would count against `memory` */
        free(replace(store, held, sw_reallocate(packed->data, packed->length, 1), packed->length));
        *packed = (sw_buffer){0};
        return;
    }
    free(scratch->unused);
    scratch->unused = replace(store, held, copy_of(packed->data, packed->length), packed->length);
}

static void add_land(const sw_layout *layout, uint32_t land, sw_sums total) {
    for (size_t recipe = 0; land && recipe < layout->shape.recipes; recipe++)
        total.counts[sw_counters_at(layout, recipe) + SW_REASON_NO_SEA_TEMPERATURE] += land;
}

void sw_store_seal(sw_store *store, sw_held_sums *held, sw_store_scratch *scratch) {
    if (held->land) {
        add_land(store->layout, held->land, sw_store_open(store, held, scratch));
        held->land = 0;
    }
    sw_store_pack(store, held, scratch);
}

void sw_store_add_packed(sw_store *store, sw_held_sums *held, const void *packed, size_t length,
                         sw_store_scratch *scratch) {
    if (held->memory)
        sw_sums_add_packed(store->layout, sw_store_open(store, held, scratch), packed, length);
    else
        replace(store, held, copy_of(packed, length), length);
}

void sw_store_drop(sw_store *store, sw_held_sums *held) {
    free(replace(store, held, NULL, 0));
    held->land = 0;
}

void sw_store_add_to(const sw_store *store, const sw_held_sums *held, sw_sums total) {
    if (held->packed)
        sw_sums_add_packed(store->layout, total, held->memory, held->packed);
    else if (held->memory)
        sw_sums_add(store->layout, total, sums_at(store->layout, held->memory));
    add_land(store->layout, held->land, total);
}
