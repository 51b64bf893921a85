#include "stats/sorting.h"

#include "physics/kernel.h"

#include <math.h>
#include <string.h>

_Static_assert(SW_BLOCK <= 256, "a byte holds a record's index");

enum { SLOTS = 2 * SW_BLOCK, NO_RUN = SW_BLOCK };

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

/* Weather persists, so records come in runs with the same key. The runs of each key are chained. */
typedef struct {
    uint16_t starts[SW_BLOCK + 1], next[SW_BLOCK];
    uint16_t heads[SW_BLOCK]; /* a run of each key */
    size_t keys;
} run_chains;

static void chain_runs(const uint32_t *keys, size_t begin, size_t end, run_chains *runs) {
    size_t count = 1;
    runs->starts[0] = (uint16_t)begin;
    for (size_t i = begin + 1; i < end; i++) {
        runs->starts[count] = (uint16_t)i;
        count += keys[i] != keys[i - 1];
    }
    runs->starts[count] = (uint16_t)end;
    uint16_t slots[SLOTS] = {0}; /* a hash table of 1 + the first run with a key */
    runs->keys = 0;
    for (size_t run = 0; run < count; run++) {
        const uint32_t key = keys[runs->starts[run]];
        size_t slot = (key * UINT32_C(0x9e3779b1)) >> 23;
        while (slots[slot] && keys[runs->starts[slots[slot] - 1]] != key)
            slot = (slot + 1) % SLOTS;
        if (slots[slot]) {
            runs->next[run] = runs->next[slots[slot] - 1];
            runs->next[slots[slot] - 1] = (uint16_t)run;
        } else {
            slots[slot] = (uint16_t)(run + 1);
            runs->next[run] = NO_RUN;
            runs->heads[runs->keys++] = (uint16_t)run;
        }
    }
}

/* May write a vector past the run's end. */
static size_t list_run(uint8_t *order, size_t first, size_t end) {
    typedef uint8_t bytes __attribute__((vector_size(SW_LANES)));
    for (size_t done = 0; done < end - first; done += SW_LANES) {
        const bytes records =
            (bytes){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + (uint8_t)(first + done);
        memcpy(order + done, &records, sizeof records);
    }
    return end - first;
}

SW_CLONES static void make_keys(const int32_t *first, const int32_t *second, const int32_t *months,
                                uint32_t layered, uint32_t *restrict keys) {
    for (size_t i = 0; i < SW_BLOCK; i++) /* no group has 2^14 bins */
        keys[i] = (uint32_t)first[i] | (uint32_t)second[i] << 14 | ((uint32_t)months[i] << 28 & layered);
}

static void arrange_pass(sw_sorting *sorting, const sw_layout *layout, const sw_group groups[2],
                         sw_pass *pass) {
    const int32_t *first = sorting->bin[groups[0]], *second = sorting->bin[groups[1]];
    _Alignas(64) uint32_t keys[SW_BLOCK];
    run_chains runs;
    make_keys(first, second, sorting->bin[SW_BY_MONTH], layout->shape.weight_months ? UINT32_MAX : 0, keys);
    chain_runs(keys, sorting->begin, sorting->end, &runs);
    size_t listed = 0;
    for (pass->count = 0; pass->count < runs.keys; pass->count++) {
        const size_t record = runs.starts[runs.heads[pass->count]];
        for (size_t run = runs.heads[pass->count]; run != NO_RUN; run = runs.next[run])
            listed += list_run(pass->order + listed, runs.starts[run], runs.starts[run + 1]);
        pass->segments[pass->count] =
            (sw_segment){(uint32_t)listed,
                         keys[record] >> 28,
                         {(uint32_t)layout->first_bin[groups[0]] + (uint32_t)first[record],
                          (uint32_t)layout->first_bin[groups[1]] + (uint32_t)second[record]}};
    }
    if (pass->segments[0].end > SW_LONGEST_SEGMENT) { /* then it is the only one */
        pass->segments[pass->count++] = pass->segments[0];
        pass->segments[0].end = SW_LONGEST_SEGMENT;
    }
}

void sw_sorting_arrange(sw_sorting *sorting, const sw_layout *layout, size_t begin, size_t end) {
    sw_group groups[SW_GROUP_COUNT + 1];
    size_t count = 0;
    for (sw_group group = 0; group < SW_GROUP_COUNT; group++)
        if (sw_has_group(layout->kept, group)) {
            groups[count] = groups[count + 1] = group;
            count++;
        }
    sorting->begin = begin;
    sorting->end = end;
    sorting->pass_count = (count + 1) / 2;
    for (size_t i = 0; i < count; i += 2) {
        sorting->passes[i / 2].groups = i + 1 < count ? 2 : 1;
        arrange_pass(sorting, layout, groups + i, &sorting->passes[i / 2]);
    }
}
