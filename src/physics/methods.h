/* The tables of stability functions, roughness laws and profiles. A row gives a method its enum value, its
 * word in jobs and help, its inputs, and its place in the kernel and in the accuracy tests. It names the
 * functions that hold its formula, so a method that lacks one does not compile. See "Adding a method" in
 * docs/methods.md. */
#ifndef SW_PHYSICS_METHODS_H
#define SW_PHYSICS_METHODS_H

/* What a roughness law or a profile reads, besides the wind. */
typedef enum {
    SW_READS_NOTHING = 0,
    SW_READS_WAVE_HEIGHT = 1 << 0,
    SW_READS_PHASE_SPEED = 1 << 1, /* or else the peak period */
    SW_READS_PEAK_PERIOD = 1 << 2, /* or else the phase speed */
    SW_READS_FETCH = 1 << 3,
    SW_READS_ROUGHNESS_LENGTH = 1 << 4,
    SW_READS_UPWIND_LAND = 1 << 5, /* land and sea temperature, skin_offset, and any distance to the coast */
    SW_READS_LATITUDE = 1 << 6,
    SW_READS_ZI = 1 << 7, /* the setting, and what it asks for */
    SW_READS_Z0 = 1 << 8, /* these three are settings */
    SW_READS_CHARNOCK = 1 << 9,
    SW_READS_EXPONENT = 1 << 10
} sw_reads;

/* ROW(NAME, word, help, function in kernel/psi.c) */
#define SW_PSIS(ROW)                                                                                         \
    ROW(STULL, "stull", "linear in stable air, slope 4.7", stull)                                            \
    ROW(HOGSTROM, "hogstrom", "linear in stable air, slopes 4.8 and 7.8", hogstrom)                          \
    ROW(DYER, "dyer", "linear in stable air, slope 5", dyer)                                                 \
    ROW(HOLTSLAG_DE_BRUIN, "holtslag_de_bruin", "levels off in very stable air", holtslag_de_bruin)          \
    ROW(BELJAARS_HOLTSLAG, "beljaars_holtslag", "levels off, and mixes heat less than momentum",             \
        beljaars_holtslag)                                                                                   \
    ROW(CHENG_BRUTSAERT, "cheng_brutsaert", "logarithmic in very stable air", cheng_brutsaert)               \
    ROW(BUSINGER, "businger", "the Kansas fit: linear in stable air, slopes 4.7 and 6.35", businger)

/* ROW(NAME, word, help, reads, law, constant, tolerance), with functions in kernel/roughness_laws.h.
 *
 * `constant` works out, once for a record, what in the law does not depend on u*. Newton's method stops at a
 * step in ln z0 under `tolerance`, which leaves an error of about a hundredth of its square: 0.1 suits a
 * smooth law, and 0.002 one with kinks. */
#define SW_ROUGHNESS_LAWS(ROW)                                                                               \
    ROW(CHARNOCK, "charnock", "charnock u*^2/g", SW_READS_CHARNOCK, by_charnock, log_charnock_over_gravity,  \
        0.1f)                                                                                                \
    ROW(SMITH, "smith", "Charnock plus smooth flow", SW_READS_CHARNOCK, by_smith, charnock_over_gravity,     \
        0.1f)                                                                                                \
    ROW(WAVE_AGE, "wave_age", "Charnock parameter from the age of the peak waves", SW_READS_PHASE_SPEED,     \
        by_wave_age, log_phase_speed, 0.002f)                                                                \
    ROW(FETCH, "fetch", "wave age from the effective fetch", SW_READS_FETCH, by_fetch, log_age_of_fetch,     \
        0.002f)                                                                                              \
    ROW(TAYLOR_YELLAND, "taylor_yelland", "from wave height and steepness",                                  \
        SW_READS_WAVE_HEIGHT | SW_READS_PEAK_PERIOD, by_taylor_yelland, steep_wave_roughness, 0.1f)

/* ROW(NAME, word, help, reads, shape, start), with functions in kernel/profile_shapes.h.
 *
 * `start` works out, once for a block, what in the shape does not depend on height; or it is start_nothing.
 */
#define SW_PROFILES(ROW)                                                                                     \
    ROW(SURFACE_LAYER, "surface_layer", "Monin-Obukhov similarity", SW_READS_NOTHING, surface_layer_shape,   \
        start_nothing)                                                                                       \
    ROW(BOUNDARY_LAYER, "boundary_layer", "stable correction fades towards the height zi", SW_READS_ZI,      \
        boundary_layer_shape, start_boundary_layer)                                                          \
    ROW(GRYNING, "gryning", "boundary_layer with Gryning's middle length scale",                             \
        SW_READS_ZI | SW_READS_LATITUDE, boundary_layer_shape, start_gryning)                                \
    ROW(INVERSION, "inversion", "surface_layer under the inversion of warm air from land",                   \
        SW_READS_UPWIND_LAND | SW_READS_LATITUDE, inversion_shape, start_inversion)                          \
    ROW(POWER_LAW, "power_law", "height to the power exponent", SW_READS_EXPONENT, power_law_shape,          \
        start_nothing)

#endif
