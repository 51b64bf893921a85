#include "input/format/netcdf/filters.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, CHECKSUM_BYTES = 4 };

uint8_t *sw_space_reserve(sw_space *space, size_t bytes) {
    bytes += SW_STORED_PADDING;
    if (space->data && bytes <= space->capacity)
        return space->data;
    sw_space_free(space);
    space->capacity = bytes;
    if (bytes >= HUGE_PAGE) {
        /* Faults on fresh small pages cost a third as much as inflating into them. The slack, which takes no
         * memory until it is used, lets a long month follow a short one. */
        space->capacity = (bytes + bytes / 8 + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
        space->data = aligned_alloc(HUGE_PAGE, space->capacity);
        if (space->data)
            madvise(space->data, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
    if (!space->data)
        space->data = sw_reallocate(NULL, space->capacity, 1);
    return space->data;
}

void sw_space_free(sw_space *space) {
    free(space->data);
    *space = (sw_space){0};
}

void sw_scratch_free(sw_scratch *scratch) {
    sw_space_free(&scratch->stored);
    sw_space_free(&scratch->stage);
    libdeflate_free_decompressor(scratch->inflater);
}

static uint32_t fold(uint64_t sum) {
    return sum ? (uint32_t)((sum - 1) % 65535 + 1) : 0;
}

/* Fletcher's sums of big-endian 16-bit words, which HDF5 appends as a little-endian number. */
static bool checksum_holds(const uint8_t *data, size_t length) {
    uint64_t low = 0, high = 0;
    for (size_t at = 0; at < length;) {
        for (const size_t end = SW_MIN(length, at + (1 << 20)); at < end; at += 2) {
            low += (uint64_t)data[at] << 8 | (at + 1 < length ? data[at + 1] : 0U);
            high += low;
        }
        low = fold(low);
        high = fold(high);
    }
    uint32_t stated;
    memcpy(&stated, data + length, sizeof stated);
    return stated == (uint32_t)(high << 16 | low);
}

static void unshuffle(const uint8_t *from, size_t length, size_t size, uint8_t *to) {
    const size_t count = length / size;
    for (size_t byte = 0; byte < size; byte++)
        for (size_t i = 0; i < count; i++)
            to[i * size + byte] = from[byte * count + i];
    memcpy(to + count * size, from + count * size, length - count * size);
}

static const char *inflate(sw_scratch *scratch, const uint8_t *from, size_t *length, uint8_t *to,
                           size_t room) {
    if (!scratch->inflater)
        scratch->inflater = libdeflate_alloc_decompressor();
    if (!scratch->inflater)
        return "there is no memory to inflate it";
    const bool sound =
        libdeflate_zlib_decompress(scratch->inflater, from, *length, to, room, length) == LIBDEFLATE_SUCCESS;
    return sound ? NULL : "it does not inflate";
}

const char *sw_filters_undo(const sw_pipeline *pipeline, unsigned skipped, const sw_array *array,
                            size_t length, sw_scratch *scratch, sw_stored *stored) {
    sw_filter applied[SW_MAX_FILTERS];
    size_t count = 0, rewrites = 0;
    stored->plane = 0;
    for (size_t i = 0; i < pipeline->count; i++) {
        if (skipped >> i & 1)
            continue;
        if (pipeline->filters[i] == SW_FILTER_SHUFFLE && count == 0) {
            stored->plane = array->chunk_bytes / array->size;
            continue;
        }
        applied[count++] = pipeline->filters[i];
        rewrites += pipeline->filters[i] != SW_FILTER_FLETCHER32;
    }
    const uint8_t *data = scratch->stored.data;
    /* No filter comes twice, so at most one writes to the stage. */
    uint8_t *stage =
        rewrites > 1 ? sw_space_reserve(&scratch->stage, SW_MAX(length, array->chunk_bytes) + CHECKSUM_BYTES)
                     : stored->data;
    while (count-- > 0) {
        if (applied[count] == SW_FILTER_FLETCHER32) {
            if (length < CHECKSUM_BYTES || !checksum_holds(data, length - CHECKSUM_BYTES))
                return "its checksum is wrong";
            length -= CHECKSUM_BYTES;
            continue;
        }
        const size_t room =
            (--rewrites ? SW_MAX(length, array->chunk_bytes) : array->chunk_bytes) + CHECKSUM_BYTES;
        uint8_t *to = rewrites ? stage : stored->data;
        const char *fault = applied[count] == SW_FILTER_DEFLATE ? inflate(scratch, data, &length, to, room)
                            : length > room                     ? "it is too long"
                                                                : NULL;
        if (fault)
            return fault;
        if (applied[count] == SW_FILTER_SHUFFLE)
            unshuffle(data, length, array->size, to);
        data = to;
    }
    if (length != array->chunk_bytes)
        return "it has the wrong length";
    if (data != stored->data)
        memcpy(stored->data, data, length);
    return NULL;
}
