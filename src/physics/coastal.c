#include "physics/coastal.h"

#define SW_SCALAR /* the kernel's formulas, in double precision */
#include "physics/kernel/rotation.h"

sw_internal_layer sw_internal_boundary_layer(double fetch, double inverse_length) {
    const double stability = 20 * inverse_length;
    return (sw_internal_layer){0.2 * pow(fetch, 0.78 - 0.33 * stability), stability < -0.5};
}

double sw_geostrophic_wind(double friction_velocity, double z0, double latitude) {
    return geostrophic_wind(friction_velocity, log(z0), coriolis_parameter(latitude));
}

double sw_equilibrium_offshore_wind(const sw_coast *coast, double land_wind) {
    if (land_wind == 0)
        return 0;
    const double charnock = sw_recipe_default().charnock;
    double friction = KARMAN * land_wind / log(coast->land_height / coast->land_z0);
    const double geostrophic = sw_geostrophic_wind(friction, coast->land_z0, coast->latitude);
    /* G is nearly proportional to u*, so each pass gains a digit. */
    for (int pass = 0; pass < 12; pass++)
        friction *= geostrophic /
                    sw_geostrophic_wind(friction, charnock * friction * friction / GRAVITY, coast->latitude);
    return friction / KARMAN * log(coast->sea_height * GRAVITY / (charnock * friction * friction));
}

double sw_turning_angle(double z0, double zi, double inverse_length) {
    return isnan(z0 + zi + inverse_length) ? NAN : turning_angle(log(z0), zi, inverse_length);
}
