#include "stats/sorting.h"

#include "physics/kernel.h"

#include <math.h>
#include <string.h>

_Static_assert(SW_BLOCK <= UINT8_MAX + 1, "only a whole block overfills a slot");

enum { WORD_BITS = 64, MONTH_SHIFT = 27, RECENT_BINS = 128 };

SW_CLONES static void bin_by_edges(const float *values, size_t count, float factor, const double *edges,
                                   size_t edge_count, int32_t none, int32_t *restrict bins) {
    count = sw_whole_vectors(count);
    for (size_t i = 0; i < count; i++)
        bins[i] = isnan(values[i]) ? none : 0;
    for (size_t e = 0; e < edge_count; e++) {
        const float edge = (float)edges[e];
        for (size_t i = 0; i < count; i++)
            bins[i] += values[i] * factor >= edge;
    }
}

void sw_bin_by_edges(const float *values, size_t count, float factor, const double *edges, size_t edge_count,
                     int32_t none, int32_t *bins) {
    bin_by_edges(values, count, factor, edges, edge_count, none, bins);
}

SW_CLONES static void bin_by_sector(const float *directions, size_t count, int32_t sectors,
                                    int32_t *restrict bins) {
    count = sw_whole_vectors(count);
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const int32_t known = (directions[i] >= 0.0f) & (directions[i] <= 360.0f);
        const int32_t sector = (int32_t)(((known ? directions[i] : 0.0f) * (float)sectors + 180.0f) / 360.0f);
        bins[i] = known ? (sector < sectors ? sector : 0) : sectors;
    }
}

void sw_bin_by_sector(const float *directions, size_t count, size_t sectors, int32_t *bins) {
    bin_by_sector(directions, count, (int32_t)sectors, bins);
}

SW_CLONES static void bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *restrict bins) {
    count = sw_whole_vectors(count);
    for (size_t i = 0; i < count; i++)
        bins[i] = flags[i] & SW_FLAG_CALM ? none : bins[i];
}

void sw_bin_calms(const int32_t *flags, size_t count, int32_t none, int32_t *bins) {
    bin_calms(flags, count, none, bins);
}

/* Bit i is set where a run ends with record i. */
SW_CLONES static void mark_ends(const int32_t *keys, uint64_t *restrict ends) {
    _Alignas(64) uint8_t changes[SW_BLOCK];
    for (size_t i = 0; i < SW_BLOCK; i++)
        changes[i] = keys[i] != keys[i + 1];
    for (size_t word = 0; word < SW_BLOCK / WORD_BITS; word++) {
        uint64_t bits = 0;
        for (size_t i = 0; i < WORD_BITS; i += 8) {
            uint64_t eight;
            memcpy(&eight, changes + word * WORD_BITS + i, sizeof eight);
            bits |= eight * UINT64_C(0x0102040810204080) >> 56 << i; /* gathers the bytes' low bits */
        }
        ends[word] = bits;
    }
}

/* Records outside the range all get a key that none inside has, as does one beyond the block. */
SW_CLONES static void make_keys(const sw_sorting *sorting, const int32_t *bins, int32_t layered,
                                int32_t *restrict keys) {
    const int32_t begin = (int32_t)sorting->begin, end = (int32_t)sorting->end,
                  *months = sorting->bin[SW_BY_MONTH];
    for (int32_t i = 0; i < SW_BLOCK; i++)
        keys[i] = bins[i] | (months[i] & layered) << MONTH_SHIFT | -((i < begin) | (i >= end));
    keys[SW_BLOCK] = -1;
}

/* With `layer_bins`, a month is a layer of that many bins. The range is not empty. */
static void list_runs(const sw_sorting *sorting, const int32_t *bins, size_t first_bin, size_t layer_bins,
                      sw_runs *runs) {
    _Alignas(64) int32_t keys[SW_BLOCK + 1];
    uint64_t ends[SW_BLOCK / WORD_BITS];
    make_keys(sorting, bins, layer_bins ? 15 : 0, keys);
    mark_ends(keys, ends);
    if (sorting->begin > 0)
        ends[(sorting->begin - 1) / WORD_BITS] &= ~(UINT64_C(1) << (sorting->begin - 1) % WORD_BITS);
    /* A bin that has been pushed out of this table gets a second slot, which does no harm. */
    uint32_t recent[RECENT_BINS] = {0}, slot_keys[SW_BLOCK], slots = 1;
    size_t count = 0;
    slot_keys[0] = (uint32_t)keys[sorting->begin];
    for (uint32_t word = 0; word < SW_BLOCK / WORD_BITS; word++)
        for (uint64_t bits = ends[word]; bits; bits &= bits - 1, count++) {
            const uint32_t last = word * WORD_BITS + (uint32_t)__builtin_ctzll(bits),
                           key = (uint32_t)keys[last];
            uint32_t *slot = &recent[key % RECENT_BINS];
            if (slot_keys[*slot] != key)
                slot_keys[ *slot = slots++] = key;
            runs->at[count].end = last + 1;
            runs->at[count].slot = *slot;
        }
    if (count == 1 && sorting->end - sorting->begin > UINT8_MAX) {
        runs->at[count] = runs->at[0];
        runs->at[count++].slot = slots;
        runs->at[0].end--;
        slot_keys[slots++] = slot_keys[0];
    }
    runs->count = count;
    runs->slot_count = slots;
    for (size_t i = 0; i < slots; i++)
        runs->bins[i] =
            first_bin + slot_keys[i] % (1U << MONTH_SHIFT) + (slot_keys[i] >> MONTH_SHIFT) * layer_bins;
}

static void arrange_group(sw_sorting *sorting, const sw_layout *layout, sw_group group, sw_runs *runs) {
    const size_t layer_bins = layout->shape.weight_months ? layout->shape.recipes * layout->bins : 0;
    list_runs(sorting, sorting->bin[group], layout->first_bin[group], layer_bins, runs);
}

/* Classes and sectors are always kept, and come first. */
void sw_sorting_rearrange_sectors(sw_sorting *sorting, const sw_layout *layout) {
    arrange_group(sorting, layout, SW_BY_SECTOR, &sorting->groups[SW_BY_SECTOR]);
}

void sw_sorting_arrange(sw_sorting *sorting, const sw_layout *layout, size_t begin, size_t end) {
    sorting->begin = begin;
    sorting->end = end;
    sorting->group_count = sorting->spans.count = 0;
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++)
        if (sw_has_group(layout->kept, group))
            arrange_group(sorting, layout, group, &sorting->groups[sorting->group_count++]);
    if (layout->shape.spans)
        list_runs(sorting, sorting->span, 0, 0, &sorting->spans);
}
