/* The shapes F(z) of the wind profiles, U(z) = U F(z)/F(zu). Each has a row in physics/methods.h.
 *
 * F has no unit, and is positive for any height from 0.01 to 10,000 m. Lengths are in m, and u* in m/s. A
 * calm record, or one over ice, has 1/L = 0, and every shape gives it the plain logarithm. */
#ifndef SW_PHYSICS_KERNEL_PROFILE_SHAPES_H
#define SW_PHYSICS_KERNEL_PROFILE_SHAPES_H

#include "physics/kernel/warm_air.h"

/* A block of solved records, and what a shape needs of each beyond the surface layer. */
typedef struct {
    real log_z0[VECTORS];
    real top[VECTORS], half_inverse_top[VECTORS], log_top[VECTORS]; /* zi, or the inversion's height */
    real slope[VECTORS];                                            /* of the term that is linear in z, 1/m */
    real scale[VECTORS];                                            /* U/F(zu) */
    const sw_recipe *recipe;
    const sw_records *records;
    const sw_solution *solution;
    size_t vectors;
} profile_block;

/* The height at which a shape is wanted. */
typedef struct {
    real height, log_height;
    real power; /* (z/zu)^exponent, for the profiles that read that setting */
    psi_function psi;
    bool reference; /* it is zu */
} profile_level;

/* Neither calm nor over ice. */
SW_INLINE mask is_windy(const profile_block *p, size_t v) {
    return except(at_least(load(p->records->lower[SW_WIND_SPEED], v), SW_CALM_SPEED),
                  flagged(p->solution, v, SW_FLAG_ICE));
}

/* psi_m(height/L), where `height` is the level's or a lower one that is not under zu. At zu it is the solve's
 * own, so that the profile passes through the measurement. */
SW_INLINE real psi_for(const profile_block *p, size_t v, const profile_level *at, real height) {
    if (at->reference)
        return at->log_height - p->log_z0[v] - load(p->solution->shape, v);
    return psi_held(&at->psi, height * load(p->solution->inverse_length, v));
}

/* F from F + ln z0. */
SW_INLINE real over_roughness(const profile_block *p, size_t v, real shape) {
    return maximum(shape - p->log_z0[v], LEAST_SHAPE);
}

SW_INLINE void start_nothing(profile_block *p) {
    (void)p;
}

/* ln(z/z0) - psi_m(z/L) (Barthelmie et al. 2010, eq. 1). For the lowest tenth of the boundary layer. */
SW_INLINE real surface_layer_shape(const profile_block *p, size_t v, const profile_level *at) {
    return over_roughness(p, v, at->log_height - psi_for(p, v, at, at->height));
}

/* zi = 0.12 u* / f (Barthelmie et al. 2010, eq. 14), which is for neutral air away from the equator; or as
 * the recipe gives it. It is at least zu. */
SW_INLINE void start_boundary_layer(profile_block *p) {
    const sw_records *records = p->records;
    const double setting = p->recipe->zi;
    const scalar coriolis = coriolis_parameter(records->latitude);
    for (size_t v = 0; v < p->vectors; v++) {
        const real zi = setting == SW_ZI_GIVEN    ? load(records->lower[SW_BOUNDARY_LAYER_HEIGHT], v)
                        : setting == SW_ZI_ROSSBY ? 0.12f / coriolis * load(p->solution->friction_velocity, v)
                                                  : REAL((scalar)setting);
        p->top[v] = maximum(zi, records->lower_height[SW_WIND_SPEED]);
        p->half_inverse_top[v] = 0.5f / p->top[v];
        p->log_top[v] = logarithm(p->top[v]);
        p->slope[v] = REAL(0);
    }
}

/* The slope is 1/Lm of Gryning et al. (2007), reconstructed and fitted over land:
 * u* / (f Lm) = max(55 - 2 ln(u* / (f z0)), 0) exp(-(u* / (f L))^2 / 400). */
SW_INLINE void start_gryning(profile_block *p) {
    const scalar coriolis = coriolis_parameter(p->records->latitude);
    start_boundary_layer(p);
    for (size_t v = 0; v < p->vectors; v++) {
        const real friction = load(p->solution->friction_velocity, v);
        const real stability = friction * load(p->solution->inverse_length, v) * (1 / coriolis);
        const real neutral = maximum(55 - 2 * log_rossby_number(friction, p->log_z0[v], coriolis), 0);
        const real slope = neutral * exponential(stability * stability * (-1.0f / 400)) * coriolis / friction;
        p->slope[v] = choose(is_windy(p, v), slope, 0);
    }
}

/* In stable air ln(z/z0) - psi_m (1 - z/2zi) (Barthelmie et al. 2010, eq. 13), and otherwise the surface
 * layer's; plus slope z (1 - z/2zi). Both hold up to zi, and are constant above it. */
SW_INLINE real boundary_layer_shape(const profile_block *p, size_t v, const profile_level *at) {
    const mask stable = greater(load(p->solution->inverse_length, v), 0);
    const real within = minimum(at->height, p->top[v]),
               fade = multiply_add(-within, p->half_inverse_top[v], 1);
    const real psi = psi_for(p, v, at, choose(stable, within, at->height));
    const real shape = choose(stable, multiply_add(-psi, fade, minimum(at->log_height, p->log_top[v])),
                              at->log_height - psi);
    return over_roughness(p, v, multiply_add(p->slope[v] * within, fade, shape));
}

/* An inversion forms where Bu > 30, after 30 km of sea (Lange et al. 2004). */
SW_INLINE void start_inversion(profile_block *p) {
    const scalar coriolis = coriolis_parameter(p->records->latitude);
    for (size_t v = 0; v < p->vectors; v++) {
        const real friction = load(p->solution->friction_velocity, v);
        const warm_air warm = warm_air_at(p->recipe, p->records, v, friction,
                                          geostrophic_wind(friction, p->log_z0[v], coriolis), coriolis);
        const mask capped = is_windy(p, v) & greater(warm.number, 30) &
                            greater(upwind_distance_or(p->records, v, INFINITY), 30e3f);
        p->top[v] = choose(capped, warm.height, 0);
        p->slope[v] = choose(capped, 4 / warm.height, 0);
    }
}

/* The surface layer's plus 4 min(z, h)/h under an inversion at h: reconstructed, after Lange et al. (2004),
 * whose mast was 50 m high. */
SW_INLINE real inversion_shape(const profile_block *p, size_t v, const profile_level *at) {
    const real surface = at->log_height - psi_for(p, v, at, at->height);
    return over_roughness(p, v, multiply_add(p->slope[v], minimum(at->height, p->top[v]), surface));
}

/* (z/zu)^exponent: industry's empirical rule, for heights near zu. */
SW_INLINE real power_law_shape(const profile_block *p, size_t v, const profile_level *at) {
    const real calm = at->reference ? surface_layer_shape(p, v, at) : over_roughness(p, v, at->log_height);
    return choose(is_windy(p, v), at->power, calm);
}

#endif
