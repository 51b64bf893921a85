/* What the Earth's rotation does to the boundary layer. */
#ifndef SW_PHYSICS_KERNEL_ROTATION_H
#define SW_PHYSICS_KERNEL_ROTATION_H

#include "physics/kernel/air.h"

/* |f|, 1/s, held off zero so that the equator has an answer. NaN for an unknown latitude. */
SW_INLINE scalar coriolis_parameter(double latitude) {
    const double f = 1.458e-4 * fabs(sin(latitude * M_PI / 180));
    return (scalar)(f < 1e-5 ? 1e-5 : f);
}

/* ln(u* / (f z0)). */
SW_INLINE real log_rossby_number(real friction, real log_z0, scalar coriolis) {
    return logarithm(maximum(friction, 1e-9f) * (1 / coriolis)) - log_z0;
}

/* G = (u* / kappa) sqrt((ln(u* / (f z0)) - 1.8)^2 + 4.5^2) in m/s, with z0 in m and f in 1/s: the geostrophic
 * drag law with the constants of Troen and Petersen (1989). For steady, neutral flow away from the equator.
 */
SW_INLINE real geostrophic_wind(real friction, real log_z0, scalar coriolis) {
    const real along = log_rossby_number(friction, log_z0, coriolis) - 1.8f;
    return friction * (1 / KARMAN) * square_root(multiply_add(along, along, 4.5f * 4.5f));
}

/* Degrees between the surface and geostrophic winds, under a layer zi metres deep (Garratt 1994; Lange et al.
 * 2004, eq. 19 and 20, with the tangent reconstructed). For mu = zi/L from 0 to 35, within which it is held.
 */
SW_INLINE real turning_angle(real log_z0, scalar zi, real inverse_length) {
    const real mu = clamp(zi * inverse_length, 0, 35);
    return quadrant_angle(quadrant_skew(logarithm(REAL(zi)) - log_z0 - 1 + 0.38f * mu, 4.5f + 0.3f * mu));
}

#endif
