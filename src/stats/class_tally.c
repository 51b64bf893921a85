#include "stats/class_tally.h"

SW_CLONES static void run_counts(const int32_t *classes, const int32_t *used, size_t count, int32_t word,
                                 uint64_t *restrict running) {
    _Alignas(64) uint64_t marks[SW_BLOCK];
    count = sw_whole_vectors(count);
    for (size_t i = 0; i < count; i++)
        marks[i] = (uint64_t)(used[i] & (classes[i] >> 3 == word)) << (uint64_t)(8 * (classes[i] & 7));
    uint64_t total = running[0] = 0;
    for (size_t first = 0; first < count; first += SW_LANES)
        for (size_t i = 0; i < SW_LANES; i++)
            running[first + i + 1] = total += marks[first + i];
}

SW_CLONES static uint32_t count_limited(const sw_sorting *sorting, const int32_t *flags, const int32_t *used) {
    int32_t limited = 0;
    for (size_t i = sorting->begin; i < sorting->end; i++)
        limited += used[i] & ((flags[i] & SW_FLAG_LIMITED) != 0);
    return (uint32_t)limited;
}

void sw_class_tally_make(sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting, const double *edges,
                         const sw_solution *solution, const int32_t *used) {
    _Alignas(64) int32_t classes[SW_BLOCK];
    const int32_t calm = (int32_t)layout->shape.classes;
    sw_bin_by_edges(solution->inverse_length, sorting->end, 10.0f, edges, layout->shape.classes - 1, calm, classes);
    sw_bin_calms(solution->flags, sorting->end, calm, classes);
    for (int32_t word = 0; word <= calm / 8; word++)
        run_counts(classes, used, sorting->end, word, tally->running[word]);
    tally->limited = count_limited(sorting, solution->flags, used);
}

/* `count` is a constant at the call for a whole word, which makes that one vector operation. */
SW_INLINE void add_bytes(const uint64_t *running, size_t count, const sw_sorting *sorting, size_t slots, uint32_t *counts) {
    typedef uint32_t eight __attribute__((vector_size(32), aligned(4), may_alias));
    typedef uint64_t four __attribute__((vector_size(32)));
    for (const sw_record_run *run = sorting->runs, *end = run + sorting->run_count; run < end; run++) {
        const uint64_t bytes = running[run->end] - running[run->begin];
        uint32_t *own = counts + run->bin * slots;
        if (count == 8) {
            const four copies = (four){0} + bytes, low = copies >> (four){0, 16, 32, 48};
            *(eight *)own += (eight)((low & 0xff) | (low & 0xff00) << 24);
        }
        for (size_t i = 0; count < 8 && i < count; i++)
            own[i] += (uint8_t)(bytes >> 8 * i);
    }
}

SW_CLONES static void add_words(const sw_class_tally *tally, size_t slots, const sw_sorting *sorting, uint32_t *counts) {
    for (size_t word = 0; word < slots / 8; word++)
        add_bytes(tally->running[word], 8, sorting, slots, counts + 8 * word);
    if (slots % 8)
        add_bytes(tally->running[slots / 8], slots % 8, sorting, slots, counts + slots / 8 * 8);
}

void sw_class_tally_add(const sw_class_tally *tally, const sw_layout *layout, const sw_sorting *sorting, uint32_t *counts) {
    add_words(tally, layout->class_slots, sorting, counts);
}
