/* The wind profiles, U(z) = U F(z)/F(zu), and the diagnostics of a solved record. */
#include "physics/kernel/rotation.h"
#include "physics/kernel/solver.h"

/* Warm air from land over a colder sea (Lange et al. 2004, eq. 14-17). */
typedef struct {
    real difference, buoyancy, number, height; /* K, m/s2, Bu, m */
} warm_air;

SW_INLINE warm_air warm_air_at(const sw_recipe *recipe, const sw_records *records, size_t v, real friction,
                               real geostrophic, scalar coriolis) {
    const real sea = skin_temperature(recipe, records, v, REAL(NAN));
    const real land = load_or(records->lower[SW_LAND_TEMPERATURE], v, REAL(NAN));
    const real difference = land - sea + DRY_LAPSE * height_of(records, SW_LAND_TEMPERATURE);
    const real buoyancy = GRAVITY * difference / sea;
    return (warm_air){difference, buoyancy, buoyancy / (coriolis * geostrophic),
                      500 * friction * friction / buoyancy};
}

/* What F needs of each record, beyond the surface layer. A calm has none of it. */
typedef struct {
    real log_z0[VECTORS];
    real top[VECTORS], half_inverse_top[VECTORS], log_top[VECTORS]; /* zi, or the inversion's height */
    real slope[VECTORS];                                            /* of the term that is linear in z */
    real scale[VECTORS];                                            /* U/F(zu) */
} layer;

SW_INLINE mask is_windy(const sw_records *records, size_t v) {
    return at_least(load(records->lower[SW_WIND_SPEED], v), SW_CALM_SPEED);
}

/* 1/Lm of Gryning et al. (2007). */
SW_INLINE real inverse_middle_length(real friction, real log_z0, real inverse_length, scalar coriolis) {
    const real stability = friction * inverse_length * (1 / coriolis);
    const real neutral = maximum(55 - 2 * log_rossby_number(friction, log_z0, coriolis), 0);
    return neutral * exponential(stability * stability * (-1.0f / 400)) * coriolis / friction;
}

static void start_boundary_layer(const sw_recipe *recipe, const sw_records *records,
                                 const sw_solution *solution, layer *l) {
    const scalar coriolis = coriolis_parameter(records->latitude);
    for (size_t v = 0; v < vectors_of(records->count); v++) {
        const real friction = load(solution->friction_velocity, v);
        const real zi = recipe->zi == SW_ZI_GIVEN    ? load(records->lower[SW_BOUNDARY_LAYER_HEIGHT], v)
                        : recipe->zi == SW_ZI_ROSSBY ? 0.12f / coriolis * friction
                                                     : REAL((scalar)recipe->zi);
        l->top[v] = maximum(zi, records->lower_height[SW_WIND_SPEED]);
        l->half_inverse_top[v] = 0.5f / l->top[v];
        l->log_top[v] = logarithm(l->top[v]);
        l->slope[v] = REAL(0);
        if (recipe->profile == SW_PROFILE_GRYNING)
            l->slope[v] = choose(
                is_windy(records, v),
                inverse_middle_length(friction, l->log_z0[v], load(solution->inverse_length, v), coriolis),
                0);
    }
}

static void start_inversion(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                            layer *l) {
    const scalar coriolis = coriolis_parameter(records->latitude);
    for (size_t v = 0; v < vectors_of(records->count); v++) {
        const real friction = load(solution->friction_velocity, v);
        const warm_air warm = warm_air_at(recipe, records, v, friction,
                                          geostrophic_wind(friction, l->log_z0[v], coriolis), coriolis);
        const mask capped = is_windy(records, v) & greater(warm.number, 30) &
                            greater(load_or(records->fetch, v, REAL(INFINITY)), 30e3f);
        l->top[v] = choose(capped, warm.height, 0);
        l->slope[v] = choose(capped, 4 / warm.height, 0);
    }
}

/* The height whose psi the profile reads: a stable boundary layer's wind is constant above its top. */
SW_INLINE real psi_height(sw_profile profile, const layer *l, size_t v, real height, real inverse_length) {
    if (profile != SW_PROFILE_BOUNDARY_LAYER && profile != SW_PROFILE_GRYNING)
        return height;
    return choose(greater(inverse_length, 0), minimum(height, l->top[v]), height);
}

/* F(z). Barthelmie et al. (2010, eq. 1 and 13), Gryning et al. (2007) and Lange et al. (2004). */
SW_INLINE real shape_at(sw_profile profile, const layer *l, size_t v, real height, real log_height,
                        real inverse_length, real psi) {
    real shape = log_height - psi;
    if (profile == SW_PROFILE_INVERSION) {
        shape = multiply_add(l->slope[v], minimum(height, l->top[v]), shape);
    } else if (profile == SW_PROFILE_BOUNDARY_LAYER || profile == SW_PROFILE_GRYNING) {
        const real within = minimum(height, l->top[v]),
                   fade = multiply_add(-within, l->half_inverse_top[v], 1);
        shape = choose(greater(inverse_length, 0),
                       multiply_add(-psi, fade, minimum(log_height, l->log_top[v])), shape);
        shape = multiply_add(l->slope[v] * within, fade, shape);
    }
    return maximum(shape - l->log_z0[v], LEAST_SHAPE);
}

static void start_layer(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                        layer *l) {
    const size_t vectors = vectors_of(records->count);
    const real height = REAL(records->lower_height[SW_WIND_SPEED]), log_height = logarithm(height);
    for (size_t v = 0; v < vectors; v++)
        l->log_z0[v] = logarithm(load(solution->roughness_length, v));
    if (recipe->profile == SW_PROFILE_INVERSION)
        start_inversion(recipe, records, solution, l);
    else if (recipe->profile == SW_PROFILE_BOUNDARY_LAYER || recipe->profile == SW_PROFILE_GRYNING)
        start_boundary_layer(recipe, records, solution, l);
    for (size_t v = 0; v < vectors; v++) {
        const real psi = log_height - l->log_z0[v] - load(solution->shape, v);
        l->scale[v] =
            load(records->lower[SW_WIND_SPEED], v) /
            shape_at(recipe->profile, l, v, height, log_height, load(solution->inverse_length, v), psi);
    }
}

static void power_law_winds(const sw_recipe *recipe, const sw_records *records, const layer *l, scalar height,
                            float *winds) {
    const real factor = power(REAL(height / records->lower_height[SW_WIND_SPEED]), (scalar)recipe->exponent);
    const real log_height = logarithm(REAL(height));
    for (size_t v = 0; v < vectors_of(records->count); v++) {
        const real calm = l->scale[v] * maximum(log_height - l->log_z0[v], LEAST_SHAPE);
        store(winds, v, choose(is_windy(records, v), factor * load(records->lower[SW_WIND_SPEED], v), calm));
    }
}

SW_INLINE void similarity_winds(sw_profile profile, psi_function function, const sw_solution *solution,
                                const layer *l, size_t vectors, real height, float *winds) {
    const real log_height = logarithm(height);
    for (size_t v = 0; v < vectors; v++) {
        const real s = load(solution->inverse_length, v);
        const real psi = psi_at(&function, psi_height(profile, l, v, height, s) * s);
        store(winds, v, l->scale[v] * shape_at(profile, l, v, height, log_height, s, psi));
    }
}

void ISA(profile_winds)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                        const float *heights, size_t height_count, float *winds) {
    const psi_function function = psi_of(recipe, false);
    const size_t vectors = vectors_of(records->count);
    layer l;
    start_layer(recipe, records, solution, &l);
    for (size_t h = 0; h < height_count; h++, winds += SW_BLOCK) {
        if (heights[h] == records->lower_height[SW_WIND_SPEED]) /* the measurement itself, to the last bit */
            memcpy(winds, records->lower[SW_WIND_SPEED], vectors * LANES * sizeof *winds);
        else if (recipe->profile == SW_PROFILE_POWER_LAW)
            power_law_winds(recipe, records, &l, heights[h], winds);
        else if (recipe->profile == SW_PROFILE_SURFACE_LAYER) /* the common case has a loop of its own */
            similarity_winds(SW_PROFILE_SURFACE_LAYER, function, solution, &l, vectors, REAL(heights[h]),
                             winds);
        else
            similarity_winds(recipe->profile, function, solution, &l, vectors, REAL(heights[h]), winds);
    }
}

/* ln(z0 g / u*^2) for the z0 that joins a measured u* to the reference wind. That z0 is held within the range
 * of a roughness length, so that one noisy u* cannot carry a mean away. */
SW_INLINE real implied_log_charnock(real measured, real friction, real shape, real log_z0) {
    const real log_implied = log_z0 + shape * (1 - friction / measured);
    const real log_charnock =
        clamp(log_implied, (scalar)log(1e-9), (scalar)log(5)) + logarithm(GRAVITY / (measured * measured));
    return choose(greater(measured, 1e-4f), log_charnock, NAN);
}

void ISA(diagnose)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                   sw_diagnostics *diagnostics) {
    const scalar coriolis = coriolis_parameter(records->latitude), turning_depth = 1000;
    ISA(measured_friction_velocity)(records, diagnostics->log_charnock);
    for (size_t v = 0; v < vectors_of(records->count); v++) {
        const real flags = load_integers(solution->flags, v);
        const mask calm = greater(flags, 0) & less(flags, (scalar)SW_FLAG_LIMITED);
        const real friction = choose(calm, NAN, load(solution->friction_velocity, v));
        const real log_z0 = logarithm(load(solution->roughness_length, v));
        const real geostrophic = isnan(coriolis) ? REAL(NAN) : geostrophic_wind(friction, log_z0, coriolis);
        const warm_air warm = warm_air_at(recipe, records, v, friction, geostrophic, coriolis);
        const mask warmer = greater(warm.difference, 0);
        const real travel = square_root(coriolis * load_or(records->fetch, v, REAL(NAN)) / geostrophic);
        const real angle = turning_angle(log_z0, turning_depth, load(solution->inverse_length, v));
        const real log_charnock = implied_log_charnock(load(diagnostics->log_charnock, v), friction,
                                                       load(solution->shape, v), log_z0);
        store(diagnostics->geostrophic_wind, v, geostrophic);
        store(diagnostics->turning_angle, v, choose(calm, NAN, angle));
        store(diagnostics->land_sea_difference, v, warm.difference);
        store(diagnostics->buoyancy_number, v, warm.number);
        store(diagnostics->stratification_number, v, choose(warmer, travel * GRAVITY / warm.buoyancy, NAN));
        store(diagnostics->inversion_height, v, choose(warmer, warm.height, NAN));
        store(diagnostics->log_charnock, v, choose(calm, NAN, log_charnock));
    }
}
