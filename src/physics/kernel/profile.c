/* The wind at any height, U(z) = U F(z)/F(zu), for the shapes F in profile_shapes.h. */
#include "physics/kernel/profile_shapes.h"

typedef real (*profile_shape)(const profile_block *p, size_t v, const profile_level *at);

SW_INLINE profile_level level_at(const profile_block *p, scalar height, bool reference) {
    const real ratio = REAL(height / p->records->lower_height[SW_WIND_SPEED]);
    return (profile_level){REAL(height), logarithm(REAL(height)), power(ratio, (scalar)p->recipe->exponent),
                           psi_of(p->recipe, false), reference};
}

/* Inlined for each shape, which so has loops of its own. */
SW_INLINE void find_winds(profile_block *p, profile_shape shape, const float *heights, size_t height_count,
                          float *winds) {
    const float *measured =
        p->records->neutral_wind ? p->solution->real_wind : p->records->lower[SW_WIND_SPEED];
    const float reference_height = p->records->lower_height[SW_WIND_SPEED];
    const size_t vectors = p->vectors;
    const profile_level reference = level_at(p, reference_height, true);
    for (size_t v = 0; v < vectors; v++)
        p->scale[v] = load(measured, v) / shape(p, v, &reference);
    for (size_t h = 0; h < height_count; h++, winds += SW_BLOCK) {
        if (heights[h] == reference_height) { /* the measurement itself, to the last bit */
            memcpy(winds, measured, vectors * LANES * sizeof *winds);
            continue;
        }
        const profile_level at = level_at(p, heights[h], false);
        for (size_t v = 0; v < vectors; v++)
            store(winds, v, p->scale[v] * shape(p, v, &at));
    }
}

void ISA(profile_winds)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                        const float *heights, size_t height_count, float *winds) {
    profile_block p;
    p.recipe = recipe;
    p.records = records;
    p.solution = solution;
    p.vectors = vectors_of(records->count);
    for (size_t v = 0; v < p.vectors; v++)
        p.log_z0[v] = logarithm(load(solution->roughness_length, v));
    switch (recipe->profile) {
#define FIND_WINDS(NAME, word, help, reads, shape, start)                                                    \
    case SW_PROFILE_##NAME:                                                                                  \
        start(&p);                                                                                           \
        find_winds(&p, shape, heights, height_count, winds);                                                 \
        break;
        SW_PROFILES(FIND_WINDS)
    }
}
