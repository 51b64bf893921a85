/* Flow across a coast, one record at a time: what `compare` sets beside two masts. NaN in gives NaN out. */
#ifndef SW_PHYSICS_COASTAL_H
#define SW_PHYSICS_COASTAL_H

#include <stdbool.h>

typedef struct {
    double height; /* m; may be infinite when it runs away */
    bool runaway;  /* 20/L < -0.5, where the formula gives heights beyond any boundary layer */
} sw_internal_layer;

/* The internal boundary layer after `fetch` metres of sea, 0.2 X^(0.78 - 0.33 * 20/L) with 1/L in 1/m
 * (Bergstrom's fit, in Pryor and Barthelmie 1998). For a few km, in stable or near-neutral air. */
sw_internal_layer sw_internal_boundary_layer(double fetch, double inverse_length);

typedef struct {
    double land_z0;     /* m; Pryor and Barthelmie use 0.05 */
    double land_height; /* m, of the land wind; above land_z0 */
    double sea_height;  /* m, of the answer */
    double latitude;    /* degrees */
} sw_coast;

/* The wind that the same geostrophic wind would give over open sea in neutral air, with Charnock's roughness
 * at its default parameter (Pryor and Barthelmie 1998). m/s. */
double sw_equilibrium_offshore_wind(const sw_coast *coast, double land_wind);

/* The neutral geostrophic drag law. m/s. */
double sw_geostrophic_wind(double friction_velocity, double z0, double latitude);

/* Degrees between the surface and geostrophic winds under a boundary layer `zi` metres deep (1000 in Lange et
 * al. 2004). zi/L is held within [0, 35]. */
double sw_turning_angle(double z0, double zi, double inverse_length);

#endif
