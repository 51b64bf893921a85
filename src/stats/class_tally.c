#include "stats/class_tally.h"

#include <string.h>

SW_DEFINE_SLOT_TOTALS(total_slots, uint64_t)

/* Counts eight classes, each in a byte. A difference of two counts is exact, whatever carries they hold. */
SW_CLONES static void run_counts(const sw_sorting *sorting, const int32_t *classes, const int32_t *used,
                                 int32_t word, uint64_t *restrict running) {
    const size_t count = sorting->end;
    uint64_t total = running[0] = 0;
    for (size_t first = 0; first < count; first += SW_LANES, classes += SW_LANES, used += SW_LANES) {
        _Alignas(64) uint64_t marks[SW_LANES];
#pragma omp simd
        for (size_t i = 0; i < SW_LANES; i++)
            marks[i] = (uint64_t)(used[i] & (classes[i] >> 3 == word)) << (uint64_t)(8 * (classes[i] & 7));
        for (size_t i = 0; i < SW_LANES; i++)
            SW_AT_OFFSET(running, sorting->totals[first + i]) = total += marks[i];
    }
}

SW_CLONES static uint32_t count_limited(const sw_sorting *sorting, const int32_t *flags,
                                        const int32_t *used) {
    int32_t limited = 0;
    for (size_t i = sorting->begin; i < sorting->end; i++)
        limited += used[i] & ((flags[i] & SW_FLAG_LIMITED) != 0);
    return (uint32_t)limited;
}

void sw_class_tally_make(sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting,
                         const double *edges, const sw_solution *solution, const int32_t *used) {
    _Alignas(64) int32_t classes[SW_BLOCK];
    const int32_t calm = (int32_t)layout->shape.classes;
    sw_bin_by_edges(solution->inverse_length, sorting->end, 10.0f, edges, layout->shape.classes - 1, calm,
                    classes);
    sw_bin_calms(solution->flags, sorting->end, calm, classes);
    for (int32_t word = 0; word <= calm / 8; word++) {
        uint64_t running[SW_BLOCK + 1];
        run_counts(sorting, classes, used, word, running);
        for (size_t group = 0; group < sorting->group_count; group++)
            total_slots(running, &sorting->groups[group], tally->slots[group][word]);
    }
    tally->limited = count_limited(sorting, solution->flags, used);
}

typedef uint32_t eight_counts __attribute__((vector_size(32), aligned(4), may_alias));

/* Eight classes' counts for each slot. All are widened in one loop, which the compiler vectorises well. */
SW_INLINE void add_eight_classes(const uint8_t *bytes, const sw_runs *runs, size_t classes,
                                 uint32_t *counts) {
    const size_t slots = runs->slot_count;
    eight_counts wide[SW_BLOCK];
    for (size_t i = 0; i < (8 * slots + 63) / 64 * 64; i++)
        ((uint32_t *)wide)[i] = bytes[i];
    for (size_t slot = 0; slot < slots; slot++)
        *(eight_counts *)(counts + runs->bins[slot] * classes) += wide[slot];
}

SW_CLONES static void add_words(const sw_class_tally *tally, size_t classes, const sw_sorting *sorting,
                                uint32_t *counts) {
    for (size_t group = 0; group < sorting->group_count; group++) {
        const sw_runs *runs = &sorting->groups[group];
        for (size_t word = 0; word < classes / 8; word++)
            add_eight_classes((const uint8_t *)tally->slots[group][word], runs, classes, counts + 8 * word);
        for (size_t i = classes / 8 * 8; i < classes; i++)
            for (size_t slot = 0; slot < runs->slot_count; slot++)
                counts[runs->bins[slot] * classes + i] +=
                    (uint8_t)(tally->slots[group][i / 8][slot] >> 8 * (i % 8));
    }
}

void sw_class_tally_add(const sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting,
                        uint32_t *counts) {
    add_words(tally, layout->class_slots, sorting, counts);
}
