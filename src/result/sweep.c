/* Which settings a job crossed in full. Only for those does the variance among recipes split into shares. */
#include "result/description.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    uint64_t others; /* a hash of the recipe's other settings */
    size_t level;
} entry;

static int by_others(const void *left, const void *right) {
    const entry *a = left, *b = right;
    if (a->others != b->others)
        return a->others < b->others ? -1 : 1;
    return (a->level > b->level) - (a->level < b->level);
}

/* Sets each recipe's level to the first recipe that has the same text, and returns how many differ. */
static size_t find_levels(const char *const *texts, size_t recipes, size_t *levels) {
    size_t count = 0;
    for (size_t r = 0; r < recipes; r++) {
        levels[r] = 0;
        while (strcmp(texts[levels[r]], texts[r]) != 0)
            levels[r]++;
        count += levels[r] == r;
    }
    return count;
}

/* Whether every combination of the other settings has each of this one's values equally often. */
static bool is_crossed(const size_t *levels, size_t settings, size_t recipes, size_t setting, size_t count) {
    entry *entries = sw_allocate(recipes, sizeof *entries);
    for (size_t r = 0; r < recipes; r++) {
        entries[r] = (entry){SW_HASH_START, levels[setting * recipes + r]};
        for (size_t other = 0; other < settings; other++)
            if (other != setting)
                entries[r].others = sw_hash(entries[r].others, &levels[other * recipes + r], sizeof *levels);
    }
    qsort(entries, recipes, sizeof *entries, by_others);
    bool crossed = true;
    for (size_t first = 0, end = 0; first < recipes && crossed; first = end) {
        while (end < recipes && entries[end].others == entries[first].others)
            end++;
        const size_t each = (end - first) / count;
        crossed = each && each * count == end - first;
        for (size_t i = first + 1; i < end && crossed; i++)
            crossed = (entries[i].level != entries[i - 1].level) == ((i - first) % each == 0);
    }
    free(entries);
    return crossed;
}

sw_sweep sw_description_sweep(const sw_description *description, sw_arena *arena, const char ***names) {
    const size_t recipes = description->shape.recipes, settings = description->setting_count;
    const char *const *texts =
        description->asked_settings ? description->asked_settings : description->settings;
    size_t *all = SW_NEW(arena, size_t, settings * recipes), *counts = SW_NEW(arena, size_t, settings);
    size_t *levels = SW_NEW(arena, size_t, settings * recipes), count = 0;
    *names = SW_NEW(arena, const char *, settings);
    for (size_t setting = 0; setting < settings; setting++)
        counts[setting] = find_levels(texts + setting * recipes, recipes, all + setting * recipes);
    for (size_t setting = 0; setting < settings; setting++) {
        if (counts[setting] < 2 || !is_crossed(all, settings, recipes, setting, counts[setting]))
            continue;
        memcpy(levels + count * recipes, all + setting * recipes, recipes * sizeof *levels);
        (*names)[count++] = description->setting_names[setting];
    }
    return (sw_sweep){count, levels};
}
