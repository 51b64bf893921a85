/* Stability from measured or modelled fluxes, with the sonic corrections of Lange et al. (2004, eq. 2-6). */
#include "physics/kernel/moisture.h"
#include "physics/kernel/rotation.h"

SW_INLINE real magnitude(const float *first, const float *second, size_t v) {
    const real a = load(first, v), b = second ? load(second, v) : REAL(0);
    return square_root(multiply_add(a, a, b * b));
}

SW_INLINE real density_of(const air_block *air, size_t v) {
    return air->pressure[v] / (GAS_CONSTANT * virtual_temperature(air->temperature[v], air->humidity[v]));
}

/* The quantity that u* comes from. */
static sw_quantity friction_source(const float *const *lower) {
    if (lower[SW_FRICTION_VELOCITY])
        return SW_FRICTION_VELOCITY;
    if (lower[SW_EASTWARD_STRESS] && lower[SW_NORTHWARD_STRESS])
        return SW_EASTWARD_STRESS;
    return lower[SW_UW_COVARIANCE] ? SW_UW_COVARIANCE : SW_QUANTITY_COUNT;
}

/* m/s: sqrt(|stress|/rho) from Pa and kg/m3, or (u'w'^2 + v'w'^2)^(1/4) (Lange et al. 2004, eq. 2). */
SW_INLINE real measured_friction(const float *const *lower, sw_quantity source, size_t v, real density) {
    switch (source) {
    case SW_FRICTION_VELOCITY: return load(lower[source], v);
    case SW_EASTWARD_STRESS:
        return square_root(magnitude(lower[source], lower[SW_NORTHWARD_STRESS], v) / density);
    case SW_UW_COVARIANCE: return square_root(magnitude(lower[source], lower[SW_VW_COVARIANCE], v));
    default: return REAL(NAN);
    }
}

void ISA(measured_friction_velocity)(const sw_records *records, float *friction_velocity) {
    const sw_quantity source = friction_source(records->lower);
    air_block air;
    ISA(read_air)(records, source == SW_EASTWARD_STRESS, &air);
    for (size_t v = 0; v < vectors_of(records->count); v++)
        store(friction_velocity, v, measured_friction(records->lower, source, v, density_of(&air, v)));
}

/* A sonic whose height the source does not give is taken to be at the reference anemometer. */
static scalar sonic_height(const block *b, sw_quantity quantity) {
    const bool known = quantity < SW_QUANTITY_COUNT && height_of(b->records, quantity) > 0;
    return known ? height_of(b->records, quantity) : b->wind_height;
}

/* The heat flux at `height` over the surface's, in a layer 0.25 u* / f deep (Lange et al. 2004, eq. 4; the
 * unstable form is reconstructed). In m, m/s and 1/s. For a sonic well inside the layer, so at least a tenth.
 */
SW_INLINE real flux_fraction(real flux, real friction, scalar height, scalar coriolis) {
    const real depth = height * coriolis / (0.25f * friction), rest = maximum(1 - depth, 0);
    return maximum(choose(less(flux, 0), rest * square_root(rest), 1 - 1.5f * depth), 0.1f);
}

/* w'q', m/s. */
SW_INLINE real moisture_flux(const float *measured, sw_quantity form, size_t v, real density) {
    if (form == SW_WQ_COVARIANCE)
        return load(measured, v);
    return load(measured, v) / (form == SW_MOISTURE_FLUX ? density : LATENT_HEAT * density);
}

/* 1/L = -kappa g w'theta_v'/(theta_v u*^3) in 1/m, for u* of at least 1e-4 m/s (Lange et al. 2004, eq. 5, and
 * eq. 6 for a sonic temperature). The surface's u* is the sonic's plus 6 f z, which is reconstructed. */
void ISA(start_fluxes)(block *b) {
    const sw_recipe *recipe = b->recipe;
    const float *const *lower = b->records->lower;
    const sw_quantity stress = friction_source(lower);
    const sw_quantity heat = lower[SW_HEAT_FLUX]       ? SW_HEAT_FLUX
                             : lower[SW_WT_COVARIANCE] ? SW_WT_COVARIANCE
                                                       : SW_WTS_COVARIANCE;
    const sw_quantity vapour = lower[SW_WQ_COVARIANCE]   ? SW_WQ_COVARIANCE
                               : lower[SW_MOISTURE_FLUX] ? SW_MOISTURE_FLUX
                                                         : SW_LATENT_HEAT_FLUX;
    const float *evaporation = recipe->humidity == SW_HUMIDITY_MEASURED ? lower[vapour] : NULL;
    const scalar coriolis = coriolis_parameter(b->records->latitude);
    const scalar stress_loss = recipe->sonic_stress_height ? 6 * coriolis * sonic_height(b, stress) : 0;
    if (evaporation)
        b->moisture_form = MOISTURE_FIXED;
    if (heat == SW_WTS_COVARIANCE)
        b->moisture_weight = recipe->sonic_humidity ? 0.1f / VIRTUAL : 0;
    air_block air;
    ISA(start_moisture)(b, &air);
    for (size_t v = 0; v < b->vectors; v++) {
        const real density = density_of(&air, v), theta = potential_temperature(b, &air, v);
        const real friction = maximum(measured_friction(lower, stress, v, density) + stress_loss, 1e-4f);
        real flux =
            heat == SW_HEAT_FLUX ? load(lower[heat], v) / (HEAT_CAPACITY * density) : load(lower[heat], v);
        if (recipe->sonic_flux_height)
            flux /= flux_fraction(flux, friction, sonic_height(b, heat), coriolis);
        const real slowness = b->flux_slowness[v] = 1 / friction;
        const real buoyancy = KARMAN * GRAVITY / virtual_temperature(theta, air.humidity[v]);
        const real per_flux = -buoyancy * slowness * slowness * slowness;
        b->heat[v] = per_flux * flux;
        if (evaporation)
            b->moisture[v] = per_flux * VIRTUAL * theta * moisture_flux(evaporation, vapour, v, density);
        else
            scale_moisture(b, v, KARMAN * buoyancy);
    }
}
