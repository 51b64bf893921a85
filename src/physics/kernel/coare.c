/* The thermodynamics of COARE 3.5 (Edson et al. 2013) and 3.6, which differ a little from the other methods'.
 * Its roughness and gusts are in roughness.c, and its stability functions in psi.h. */
#include "physics/kernel/solver.h"

/* Buck (1981), Pa, with the enhancement factor of moist air. */
SW_INLINE real coare_saturation(real temperature, real pressure, bool ice_below_freezing) {
    const real t = temperature - FREEZING;
    const mask ice = ice_below_freezing ? less(t, 0) : no_lanes();
    const real scale = choose(ice, 611.15f * multiply_add(4.18e-8f, pressure, 1.0003f),
                              611.21f * multiply_add(3.46e-8f, pressure, 1.0007f));
    return scale * exponential(choose(ice, 22.452f, 17.502f) * t / (t + choose(ice, 272.55f, 240.97f)));
}

SW_INLINE real coare_humidity(const block *b, size_t v, real temperature, real surface_pressure) {
    const bool newer = b->recipe->stability == SW_STABILITY_COARE36;
    const bool assumed = b->recipe->humidity == SW_HUMIDITY_ASSUMED;
    const sw_quantity form = assumed ? SW_RELATIVE_HUMIDITY : hygrometer_of(b->records->lower);
    const real value = assumed ? REAL((scalar)b->recipe->assumed_rh) : load(b->records->lower[form], v);
    const real pressure = surface_pressure - (newer ? 12.5f * b->heat_height : 0);
    if (form == SW_SPECIFIC_HUMIDITY)
        return value;
    /* A dew point is over water by definition. */
    return specific_humidity(form == SW_DEW_POINT
                                 ? coare_saturation(value, pressure, false)
                                 : minimum(value, 1) * coare_saturation(temperature, pressure, newer),
                             pressure);
}

void ISA(start_coare)(block *b) {
    const sw_records *records = b->records;
    const scalar skin = (scalar)b->recipe->skin_offset, lapse = b->gravity / 1004.67f * b->heat_height;
    b->heat_form = HEAT_SURFACE;
    for (size_t v = 0; v < b->vectors; v++) {
        const real air = load(records->lower[SW_AIR_TEMPERATURE], v), kelvin = air + 0.01f;
        const real sea = load(records->lower[SW_SEA_TEMPERATURE], v), pressure = pressure_at(records, v);
        const real surface =
            specific_humidity(0.98f * coare_saturation(sea + skin, pressure, false), pressure);
        const scalar scale = KARMAN * KARMAN * b->gravity;
        b->heat[v] = scale * (air - sea + (lapse - skin)) / kelvin;
        b->moisture[v] = scale * VIRTUAL * (coare_humidity(b, v, air, pressure) - surface);
    }
}
