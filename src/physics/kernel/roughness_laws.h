/* The laws that give the sea's roughness length z0 (m) from u* (m/s). Each has a row in physics/methods.h.
 *
 * A law reads 1/u* from the block's `slowness`, and the value of its row's `constant` function from `waves`.
 * All are finite for any u* > 0, and roughness.c holds z0 below 0.05 m. They were fitted to winds under about
 * 25 m/s at 10 m. Where no equation is cited, the paper was not consulted. */
#ifndef SW_PHYSICS_KERNEL_ROUGHNESS_LAWS_H
#define SW_PHYSICS_KERNEL_ROUGHNESS_LAWS_H

#include "physics/kernel/solver.h"
#include "physics/kernel/waves.h"

/* A law's answer at the present u*. d ln z0 / d ln u* is rise / run, which saves a division. */
typedef struct {
    real log_z0, rise, run;
    mask limited;
} roughness;

/* z0 = rough + 0.11 nu / u* (Smith 1988), and at least 1e-9 m. `rough` (m) goes as u* to the power `slope`;
 * nu is in m2/s. */
SW_INLINE roughness with_smooth_flow(real rough, scalar slope, real viscosity, real slowness) {
    const real smooth = 0.11f * viscosity * slowness, z0 = maximum(rough + smooth, 1e-9f);
    return (roughness){rough_logarithm(z0), maximum(multiply_add(slope, rough, -smooth), -8 * z0), z0,
                       no_lanes()};
}

/* s2/m. */
SW_INLINE real charnock_over_gravity(const block *b, size_t v) {
    (void)v;
    return REAL((scalar)b->recipe->charnock / GRAVITY);
}

SW_INLINE real log_charnock_over_gravity(const block *b, size_t v) {
    return logarithm(charnock_over_gravity(b, v));
}

/* z0 = charnock u*^2 / g (Charnock 1955; Lange et al. 2004, eq. 11). For rough flow, u* over about 0.1 m/s.
 */
SW_INLINE roughness by_charnock(const block *b, size_t v) {
    return (roughness){multiply_add(-2, rough_logarithm(b->slowness[v]), b->waves[v]), REAL(2), REAL(1),
                       no_lanes()};
}

/* The same with smooth flow (Smith 1988), which carries it down to calm. */
SW_INLINE roughness by_smith(const block *b, size_t v) {
    const real slowness = b->slowness[v];
    return with_smooth_flow(b->waves[v] / (slowness * slowness), 2, REAL(VISCOSITY), slowness);
}

/* Charnock's parameter is 1.89 (c / u*)^-1.59 (Johnson et al. 1998; Lange et al. 2004, eq. 13), with the wave
 * age c / u* held within [5, 60]. `waves` is the log of that age at u* = 1 m/s, and the age goes as u* to the
 * power
 * -`youth`. */
SW_INLINE roughness by_age(const block *b, size_t v, scalar youth) {
    const real log_friction = -logarithm(b->slowness[v]),
               log_age = multiply_add(-youth, log_friction, b->waves[v]);
    const scalar low = (scalar)log(5), high = (scalar)log(60);
    const mask held = less(log_age, low) | greater(log_age, high);
    const real log_charnock = multiply_add(-1.59f, clamp(log_age, low, high), (scalar)log(1.89 / 9.81));
    return (roughness){multiply_add(2, log_friction, log_charnock), choose(held, 2, 2 + 1.59f * youth),
                       REAL(1), held};
}

/* Of the peak waves, in m/s. */
SW_INLINE real log_phase_speed(const block *b, size_t v) {
    return logarithm(peak_phase_speed(b->records, v));
}

SW_INLINE roughness by_wave_age(const block *b, size_t v) {
    return by_age(b, v, 1);
}

/* u* / c = 3.08 (g x / u*^2)^-0.27 for the effective fetch x in m (Kahma and Calkoen 1992; the constants are
 * in Lange et al. 2002, and the form is reconstructed). For a sea that its fetch limits, in deep water. */
SW_INLINE real log_age_of_fetch(const block *b, size_t v) {
    return 0.27f * logarithm(GRAVITY * maximum(load_or(b->records->fetch, v, REAL(0)), 1e-3f)) -
           (scalar)log(3.08);
}

SW_INLINE roughness by_fetch(const block *b, size_t v) {
    return by_age(b, v, 2 * 0.27f);
}

/* 1200 Hs (Hs/Lp)^4.5 for the significant height and the peak wavelength, all in m (Taylor and Yelland 2001).
 * Not for very young waves, or a steepness under about 0.02. */
SW_INLINE real steep_wave_roughness(const block *b, size_t v) {
    const real height = maximum(load(b->records->lower[SW_WAVE_HEIGHT], v), 1e-6f);
    return 1200 * height * power(height / peak_wavelength(b->records, v), 4.5f);
}

SW_INLINE roughness by_taylor_yelland(const block *b, size_t v) {
    return with_smooth_flow(b->waves[v], 0, REAL(VISCOSITY), b->slowness[v]);
}

/* COARE 3.5 (Edson et al. 2013): Charnock's parameter is 0.0017 U10N - 0.005 for the neutral wind at 10 m, in
 * m/s and held within [0, 19]. */
SW_INLINE roughness by_coare_wind(const block *b, size_t v) {
    const real shape = b->shape[v], slowness = b->slowness[v];
    const real wind_by_shape = b->speed[v] * (1 / KARMAN) * ((scalar)M_LN10 - b->log_z0[v]);
    const real charnock_by_shape =
        multiply_add(0.0017f, clamp(wind_by_shape, 0, 19 * shape), -0.005f * shape);
    return with_smooth_flow(charnock_by_shape / (b->gravity * shape * slowness * slowness), 2,
                            b->viscosity[v], slowness);
}

/* 0.091 Hs (u* / c)^2 in COARE 3.5 (Edson et al. 2013), and 0.2 Hs (u* / c)^2.2 in 3.6. `waves` is Hs (m)
 * times its coefficient. */
SW_INLINE roughness by_coare_waves(const block *b, size_t v) {
    const scalar slope = b->recipe->stability == SW_STABILITY_COARE36 ? 2.2f : 2;
    const real slowness = b->slowness[v];
    return with_smooth_flow(b->waves[v] * power(slowness * b->phase_speed[v], -slope), slope, b->viscosity[v],
                            slowness);
}

/* ECMWF's scheme: Smith's, with a Charnock parameter of 0.018. AeroBulk also holds z0 under 1 mm; the model
 * does not. */
SW_INLINE roughness by_ecmwf(const block *b, size_t v) {
    const real slowness = b->slowness[v];
    return with_smooth_flow(0.018f / MODEL_GRAVITY / (slowness * slowness), 2, b->viscosity[v], slowness);
}

/* The z0 of the neutral drag coefficient of Large and Yeager (2009), for a neutral wind N at 10 m of at least
 * 0.25 m/s: 1000 CdN = 2.7/N + 0.142 + N/13.09 - 3.14807e-10 N^6, and 2.34 from 33 m/s. N is U
 * ln(10/z0)/shape, so at a fixed U and psi, d N / d ln u* = N - U. */
SW_INLINE roughness by_ncar(const block *b, size_t v) {
    const real wind = b->speed[v] * (1 / KARMAN), free = wind * ((scalar)M_LN10 - b->log_z0[v]) / b->shape[v];
    const real n = clamp(free, 0.25f, 33), inverse = 1 / n, fifth = n * n * n * n * n;
    const mask storm = at_least(free, 33);
    const real drag =
        choose(storm, 2.34f,
               multiply_add(2.7f, inverse, 0.142f) + n * multiply_add(-3.14807e-10f, fifth, 1 / 13.09f));
    const real slope =
        multiply_add(-2.7f * inverse, inverse, multiply_add(-6 * 3.14807e-10f, fifth, 1 / 13.09f));
    const real neutral_shape = KARMAN / square_root(1e-3f * drag);
    return (roughness){(scalar)M_LN10 - neutral_shape,
                       choose(storm | less(free, 0.25f), 0, neutral_shape * slope * (n - wind)), 2 * drag,
                       no_lanes()};
}

#endif
