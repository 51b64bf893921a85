/* The stored form of a place's sums: its words, its counts and its audit's words, in groups of 16,
 * little-endian. Format 1 ends before the audit.
 *
 * A group of words is a 0 if all are zero. Otherwise it is a 1, then 16 half-bytes that give each word's
 * length, then the words, with the sign moved to the lowest bit. A group of counts is the bytes that each
 * takes (0, 1, 2 or 4), then the counts. A last, short group is filled up with zeros. There is one branch to
 * a group, which makes this several times faster than a byte-by-byte code. */
#include "stats/sums.h"

#include "base/vector.h"

#include <endian.h>
#include <string.h>

enum { GROUP = 16, WORD_GROUP_BYTES = 1 + GROUP / 2 + 8 * GROUP, COUNT_GROUP_BYTES = 1 + 4 * GROUP };

/* Most counts fit in a byte, so they are narrowed and widened many groups at a time. */
enum { BATCH = 8 * GROUP, BATCH_BYTES = BATCH / GROUP * COUNT_GROUP_BYTES };

SW_INLINE uint8_t *pack_words(const int64_t words[GROUP], uint8_t *start) {
    int64_t any = 0;
#pragma omp simd reduction(| : any)
    for (size_t i = 0; i < GROUP; i++)
        any |= words[i];
    *start = any != 0;
    if (!any)
        return start + 1;
    uint8_t *next = start + 1 + GROUP / 2;
    uint64_t lengths = 0;
#pragma GCC unroll 16
    for (size_t i = 0; i < GROUP; i++) {
        const uint64_t value = ((uint64_t)words[i] << 1) ^ (0 - ((uint64_t)words[i] >> 63)),
                       stored = htole64(value);
        const uint64_t length = (uint64_t)(71 - __builtin_clzll(value | 1)) / 8 - (value == 0);
        memcpy(next, &stored, sizeof stored);
        next += length;
        lengths |= length << 4 * i;
    }
    lengths = htole64(lengths);
    memcpy(start + 1, &lengths, sizeof lengths);
    return next;
}

SW_INLINE void put_counts(const uint32_t *restrict counts, size_t width, uint8_t *restrict next) {
#pragma omp simd
    for (size_t i = 0; i < GROUP; i++)
        for (size_t byte = 0; byte < width; byte++)
            next[i * width + byte] = (uint8_t)(counts[i] >> 8 * byte);
}

SW_INLINE uint8_t *pack_counts(const uint32_t counts[GROUP], uint8_t *next) {
    uint32_t any = 0;
#pragma omp simd reduction(| : any)
    for (size_t i = 0; i < GROUP; i++)
        any |= counts[i];
    const uint8_t width = *next++ = (uint8_t)((any > 0) + (any > UINT8_MAX) + 2 * (any > UINT16_MAX));
    if (width <= 1) /* also for none, as nothing predicts which groups are empty */
        put_counts(counts, 1, next);
    else if (width == 2)
        put_counts(counts, 2, next);
    else
        put_counts(counts, 4, next);
    return next + GROUP * width;
}

SW_INLINE uint8_t *pack_batch(const uint32_t counts[BATCH], uint8_t *next) {
    _Alignas(64) uint8_t bytes[BATCH];
    uint32_t any = 0;
    for (size_t i = 0; i < BATCH; i++) {
        any |= counts[i];
        bytes[i] = (uint8_t)counts[i];
    }
    for (size_t i = 0; any > UINT8_MAX && i < BATCH; i += GROUP)
        next = pack_counts(counts + i, next);
    for (size_t i = 0; any <= UINT8_MAX && i < BATCH; i += GROUP) {
        uint64_t halves[2];
        memcpy(halves, bytes + i, GROUP);
        const size_t width = (halves[0] | halves[1]) != 0;
        *next = (uint8_t)width;
        memcpy(next + 1, halves, GROUP);
        next += 1 + GROUP * width;
    }
    return next;
}

SW_CLONES static void pack(const sw_layout *layout, sw_sums sums, sw_buffer *packed) {
    const size_t words = layout->words / GROUP * GROUP, counts = layout->counts / GROUP * GROUP;
    const size_t most = ((words + layout->audit_words) / GROUP + 2) * WORD_GROUP_BYTES +
                        (counts / GROUP + 1) * COUNT_GROUP_BYTES;
    uint8_t *const start = (uint8_t *)sw_buffer_reserve(packed, most), *next = start;
    int64_t last_words[GROUP] = {0};
    uint32_t last_counts[GROUP] = {0};
    memcpy(last_words, sums.words + words, (layout->words - words) * sizeof *last_words);
    memcpy(last_counts, sums.counts + counts, (layout->counts - counts) * sizeof *last_counts);
    for (size_t i = 0; i < layout->words; i += GROUP)
        next = pack_words(i < words ? sums.words + i : last_words, next);
    for (size_t i = 0; i + BATCH <= counts; i += BATCH)
        next = pack_batch(sums.counts + i, next);
    for (size_t i = counts / BATCH * BATCH; i < layout->counts; i += GROUP)
        next = pack_counts(i < counts ? sums.counts + i : last_counts, next);
    for (size_t i = 0; i < layout->audit_words; i += GROUP) {
        int64_t audit[GROUP] = {0};
        memcpy(audit, sums.words + layout->audit_at + i,
               SW_MIN(layout->audit_words - i, GROUP) * sizeof *audit);
        next = pack_words(audit, next);
    }
    packed->length += (size_t)(next - start);
}

void sw_sums_pack(const sw_layout *layout, sw_sums sums, sw_buffer *packed) {
    pack(layout, sums, packed);
}

/* These two may read a whole group's bytes, whatever it takes. They return what it took, or SIZE_MAX if it is
 * not a group. */
SW_INLINE size_t add_words(const uint8_t *start, int64_t *words, size_t count) {
    if (*start != 1)
        return *start ? SIZE_MAX : 1;
    uint64_t lengths;
    memcpy(&lengths, start + 1, sizeof lengths);
    lengths = le64toh(lengths);
    static const uint64_t masks[] = {
        0, 0xff, 0xffff, 0xffffff, 0xffffffff, 0xffffffffff, 0xffffffffffff, 0xffffffffffffff, UINT64_MAX};
    const uint64_t eights = UINT64_C(0x8888888888888888);
    if (lengths & eights & ((lengths & ~eights) + ~eights)) /* some length is over 8 */
        return SIZE_MAX;
    size_t taken = 1 + GROUP / 2;
#pragma GCC unroll 16
    for (size_t i = 0; i < count; i++, lengths >>= 4) {
        const size_t length = lengths & 15;
        uint64_t value;
        memcpy(&value, start + taken, sizeof value);
        value = le64toh(value) & masks[length];
        words[i] = (int64_t)((uint64_t)words[i] + ((value >> 1) ^ (0 - (value & 1))));
        taken += length;
    }
    return taken;
}

SW_INLINE size_t get_counts(const uint8_t *restrict next, size_t width, uint32_t *restrict counts,
                            size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        for (size_t byte = 0; byte < width; byte++)
            counts[i] += (uint32_t)next[i * width + byte] << 8 * byte;
    return 1 + GROUP * width;
}

SW_INLINE size_t add_counts(const uint8_t *start, uint32_t *counts, size_t count) {
    switch (*start) {
    case 0: return 1;
    case 1: return get_counts(start + 1, 1, counts, count);
    case 2: return get_counts(start + 1, 2, counts, count);
    case 4: return get_counts(start + 1, 4, counts, count);
    default: return SIZE_MAX;
    }
}

/* Adds nothing, and returns 0, unless all the counts are bytes. */
SW_INLINE size_t add_batch(const uint8_t *start, uint32_t counts[restrict BATCH]) {
    static const uint8_t zeros[GROUP];
    const uint8_t *groups[BATCH / GROUP];
    size_t taken = 0, widths = 0;
    for (size_t i = 0; i < BATCH / GROUP; i++) {
        const size_t width = start[taken];
        const uint8_t *const choices[] = {zeros, start + taken + 1}; /* nothing predicts which are empty */
        groups[i] = choices[width & 1];
        widths |= width;
        taken += 1 + GROUP * (width & 1);
    }
    if (widths > 1)
        return 0;
    _Alignas(64) uint8_t bytes[BATCH];
    for (size_t i = 0; i < BATCH / GROUP; i++)
        memcpy(bytes + GROUP * i, groups[i], GROUP);
    for (size_t i = 0; i < BATCH; i++)
        counts[i] += bytes[i];
    return taken;
}

/* The group of counts from `first` on. */
SW_INLINE size_t combine_counts(const uint8_t *start, const sw_layout *layout, size_t first,
                                uint32_t *counts) {
    const size_t count = SW_MIN(layout->counts - first, GROUP);
    if (first + GROUP <= layout->maxima_at)
        return add_counts(start, counts + first, GROUP);
    uint32_t part[GROUP] = {0};
    const size_t taken = add_counts(start, part, count);
    for (size_t i = 0, at = first; i < count; i++, at++)
        counts[at] = at < layout->maxima_at ? counts[at] + part[i] : SW_MAX(counts[at], part[i]);
    return taken;
}

typedef struct {
    const uint8_t *next;
    size_t left;
    bool copied;
    uint8_t copy[2 * BATCH_BYTES];
} packed_reader;

/* The next bytes, and room to read BATCH_BYTES of them: the last come from a padded copy. */
SW_INLINE const uint8_t *readable(packed_reader *in) {
    if (in->left < BATCH_BYTES && !in->copied) {
        in->next = memcpy(in->copy, in->next, in->left);
        memset(in->copy + in->left, 0, BATCH_BYTES);
        in->copied = true;
    }
    return in->next;
}

SW_INLINE bool pass(packed_reader *in, size_t taken) {
    if (taken > in->left)
        return false;
    in->next += taken;
    in->left -= taken;
    return true;
}

SW_INLINE bool add_all_words(packed_reader *in, int64_t *words, size_t count) {
    for (; count >= GROUP; count -= GROUP, words += GROUP)
        if (!pass(in, add_words(readable(in), words, GROUP)))
            return false;
    return !count || pass(in, add_words(readable(in), words, count));
}

SW_CLONES static bool add_packed(const sw_layout *layout, sw_sums total, const void *packed, size_t length) {
    packed_reader in;
    in.next = packed;
    in.left = length;
    in.copied = false;
    if (!add_all_words(&in, total.words, layout->words))
        return false;
    for (size_t i = 0; i < layout->counts;) {
        const size_t batch =
            i % BATCH == 0 && i + BATCH <= layout->maxima_at ? add_batch(readable(&in), total.counts + i) : 0;
        if (!pass(&in, batch ? batch : combine_counts(readable(&in), layout, i, total.counts)))
            return false;
        i += batch ? BATCH : GROUP;
    }
    return !in.left || (add_all_words(&in, total.words + layout->audit_at, layout->audit_words) && !in.left);
}

bool sw_sums_add_packed(const sw_layout *layout, sw_sums total, const void *packed, size_t length) {
    return add_packed(layout, total, packed, length);
}
