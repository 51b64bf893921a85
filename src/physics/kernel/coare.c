/* The thermodynamics of COARE 3.5 (Edson et al. 2013) and 3.6, which differ a little from the other methods'.
 * Its roughness and gusts are in roughness.c, and its stability functions in psi.c. */
#include "physics/kernel/solver.h"

/* Replaces temperatures (K) by the specific humidity (kg/kg) at a `fraction` of saturation: Buck (1981), with
 * the enhancement factor of moist air at a pressure in Pa. For -20 to 50 C over water, and -50 to 0 C over
 * ice. */
static void coare_humidity(size_t vectors, real *values, const real *fraction, const real *pressure,
                           bool with_ice) {
    real scale[VECTORS];
    for (size_t v = 0; v < vectors; v++) {
        const real t = values[v] - FREEZING;
        const mask ice = with_ice ? less(t, 0) : no_lanes();
        scale[v] = fraction[v] * choose(ice, 611.15f * multiply_add(4.18e-8f, pressure[v], 1.0003f),
                                        611.21f * multiply_add(3.46e-8f, pressure[v], 1.0007f));
        values[v] = choose(ice, 22.452f, 17.502f) * t / (t + choose(ice, 272.55f, 240.97f));
    }
    for (size_t v = 0; v < vectors; v++)
        values[v] = scale[v] * exponential(values[v]);
    for (size_t v = 0; v < vectors; v++)
        values[v] = specific_humidity(values[v], pressure[v]);
}

/* Sets the air's humidity, and leaves its pressure at the sensor's. */
static void read_coare_humidity(const block *b, air_block *air) {
    const bool newer = b->recipe->stability == SW_STABILITY_COARE36;
    const bool assumed = b->recipe->humidity == SW_HUMIDITY_ASSUMED;
    const sw_quantity form = assumed ? SW_RELATIVE_HUMIDITY : hygrometer_of(b->records->lower);
    real fraction[VECTORS] = {0};
    for (size_t v = 0; v < b->vectors; v++) {
        const real value = assumed ? REAL((scalar)b->recipe->assumed_rh) : load(b->records->lower[form], v);
        air->pressure[v] -= newer ? 12.5f * b->heat_height : 0;
        air->humidity[v] = form == SW_RELATIVE_HUMIDITY ? air->temperature[v] : value;
        fraction[v] = form == SW_RELATIVE_HUMIDITY ? minimum(value, 1) : REAL(1);
    }
    if (form != SW_SPECIFIC_HUMIDITY) /* a dew point is over water by definition */
        coare_humidity(b->vectors, air->humidity, fraction, air->pressure,
                       newer && form == SW_RELATIVE_HUMIDITY);
}

/* 1/L = kappa g (T* + 0.61 T q*)/(T u*^2), in 1/m. For the open sea, with winds up to about 25 m/s. */
void ISA(start_coare)(block *b) {
    const float *sea = b->records->lower[SW_SEA_TEMPERATURE];
    const scalar skin = (scalar)b->recipe->skin_offset,
                 lapse = b->gravity / COARE_HEAT_CAPACITY * b->heat_height;
    const scalar scale = KARMAN * KARMAN * b->gravity;
    air_block air;
    real salty[VECTORS];
    b->heat_form = HEAT_SURFACE;
    ISA(read_air)(b->records, false, &air);
    for (size_t v = 0; v < VECTORS; v++)
        salty[v] = REAL(0.98f);
    for (size_t v = 0; v < b->vectors; v++) {
        const real temperature = air.temperature[v];
        b->heat[v] = scale * (temperature - load(sea, v) + (lapse - skin)) / (temperature + 0.01f);
        b->sea_humidity[v] = load(sea, v) + skin;
    }
    coare_humidity(b->vectors, b->sea_humidity, salty, air.pressure, false);
    read_coare_humidity(b, &air);
    for (size_t v = 0; v < b->vectors; v++)
        b->moisture[v] = scale * VIRTUAL * (air.humidity[v] - b->sea_humidity[v]);
    if (b->cools)
        ISA(start_cool_skin)(b, &air);
}
