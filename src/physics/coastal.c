#include "physics/coastal.h"

#include "physics/recipe.h"

#include <math.h>

static double coriolis(double latitude) {
    const double f = 1.458e-4 * fabs(sin(latitude * M_PI / 180));
    return f < 1e-5 ? 1e-5 : f;
}

sw_internal_layer sw_internal_boundary_layer(double fetch, double inverse_length) {
    const double stability = 20 * inverse_length;
    return (sw_internal_layer){0.2 * pow(fetch, 0.78 - 0.33 * stability), stability < -0.5};
}

double sw_geostrophic_wind(double friction_velocity, double z0, double latitude) {
    return friction_velocity / 0.4 * hypot(log(friction_velocity / (coriolis(latitude) * z0)) - 1.8, 4.5);
}

double sw_equilibrium_offshore_wind(const sw_coast *coast, double land_wind) {
    if (land_wind == 0)
        return 0;
    const double charnock = sw_recipe_default().charnock;
    double friction = 0.4 * land_wind / log(coast->land_height / coast->land_z0);
    const double geostrophic = sw_geostrophic_wind(friction, coast->land_z0, coast->latitude);
    /* G is nearly proportional to u*, so each pass gains a digit. */
    for (int pass = 0; pass < 12; pass++)
        friction *= geostrophic /
                    sw_geostrophic_wind(friction, charnock * friction * friction / 9.81, coast->latitude);
    return friction / 0.4 * log(coast->sea_height * 9.81 / (charnock * friction * friction));
}

double sw_turning_angle(double z0, double zi, double inverse_length) {
    const double ratio = zi * inverse_length, mu = ratio < 0 ? 0 : ratio > 35 ? 35 : ratio;
    return atan2(4.5 + 0.3 * mu, log(zi / z0) - 1 + 0.38 * mu) * 180 / M_PI;
}
