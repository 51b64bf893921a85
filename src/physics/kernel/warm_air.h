/* Warm air from land over a colder sea. */
#ifndef SW_PHYSICS_KERNEL_WARM_AIR_H
#define SW_PHYSICS_KERNEL_WARM_AIR_H

#include "physics/kernel/rotation.h"
#include "physics/kernel/solver.h"

typedef struct {
    real difference, buoyancy, number, height; /* K, m/s2, Bu, m */
} warm_air;

/* Csanady's (1974) b = g (theta_land - theta_sea)/theta_sea, Bu = b/(f G) and h = 500 u*^2/b (Lange et al.
 * 2004, eq. 14 and 17). u* and G are in m/s, and f in 1/s. h is for b > 0, once the layer has settled: after
 * some 30 km of sea. */
SW_INLINE warm_air warm_air_at(const sw_recipe *recipe, const sw_records *records, size_t v, real friction,
                               real geostrophic, scalar coriolis) {
    const real sea = skin_temperature(recipe, records, v, REAL(NAN));
    const real land = load_or(records->lower[SW_LAND_TEMPERATURE], v, REAL(NAN));
    const real difference = land - sea + DRY_LAPSE * height_of(records, SW_LAND_TEMPERATURE);
    const real buoyancy = GRAVITY * difference / sea;
    return (warm_air){difference, buoyancy, buoyancy / (coriolis * geostrophic),
                      500 * friction * friction / buoyancy};
}

/* m. The effective fetch stands in for a caller that has only that. */
SW_INLINE real upwind_distance_or(const sw_records *records, size_t v, scalar unknown) {
    return load_or(records->upwind_distance ? records->upwind_distance : records->fetch, v, REAL(unknown));
}

#endif
