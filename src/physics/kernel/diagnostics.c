/* The diagnostics of a solved record. */
#include "physics/kernel/warm_air.h"

/* ln(z0 g / u*^2) (Lange et al. 2004, eq. 11) for the z0 that joins a measured u* over 1e-4 m/s to the
 * reference wind. That z0 is held within the range of a roughness length, so that one noisy u* cannot carry a
 * mean away. */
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
        const mask calm = flagged(solution, v, SW_FLAG_CALM);
        const real friction = choose(calm, NAN, load(solution->friction_velocity, v));
        const real log_z0 = logarithm(load(solution->roughness_length, v));
        const real geostrophic = isnan(coriolis) ? REAL(NAN) : geostrophic_wind(friction, log_z0, coriolis);
        const warm_air warm = warm_air_at(recipe, records, v, friction, geostrophic, coriolis);
        const mask warmer = greater(warm.difference, 0);
        /* S = sqrt(f X / G) g / b: Lange et al. (2004, eq. 15), reconstructed. */
        const real travel = square_root(coriolis * upwind_distance_or(records, v, NAN) / geostrophic);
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
