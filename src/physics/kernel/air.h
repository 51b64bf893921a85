/* Constants, and the thermodynamics of moist air. SI throughout. */
#ifndef SW_PHYSICS_KERNEL_AIR_H
#define SW_PHYSICS_KERNEL_AIR_H

#include "physics/kernel.h"
#include "physics/kernel/elementary.h"

#define KARMAN ((scalar)0.4)
#define GRAVITY ((scalar)9.81)
#define HEAT_CAPACITY ((scalar)1005)
#define GAS_CONSTANT ((scalar)287.05)
#define LATENT_HEAT ((scalar)2.501e6)
#define VISCOSITY ((scalar)1.5e-5)
#define VIRTUAL ((scalar)0.61) /* virtual temperature is T (1 + VIRTUAL q) */
#define DRY_LAPSE (GRAVITY / HEAT_CAPACITY)
#define FREEZING ((scalar)273.15)
#define STANDARD_PRESSURE ((scalar)101325)
#define STANDARD_TEMPERATURE ((scalar)288.15)
#define STANDARD_DENSITY ((scalar)1.225)

/* Over water, Pa (Bolton 1980, eq. 10). */
SW_INLINE real saturation_pressure(real temperature) {
    return 611.2f * exponential(17.67f * (temperature - FREEZING) / (temperature - 29.65f));
}

SW_INLINE real specific_humidity(real vapour_pressure, real pressure) {
    return 0.622f * vapour_pressure / multiply_add(-0.378f, vapour_pressure, pressure);
}

SW_INLINE real virtual_temperature(real temperature, real humidity) {
    return temperature * multiply_add(VIRTUAL, humidity, 1);
}

/* Evaporation in proportion to the heat flux (Priestley and Taylor 1972; Barthelmie et al. 2010, eq. 11).
 * Returns -0.61 theta q* / |theta*|, the buoyancy of the vapour over that of the heat. */
SW_INLINE real priestley_taylor(real temperature, real potential_temperature, real pressure, scalar alpha) {
    const real offset = temperature - 29.65f;
    const real slope = LATENT_HEAT / HEAT_CAPACITY * 17.67f * 243.5f *
                       specific_humidity(saturation_pressure(temperature), pressure) / (offset * offset);
    const real divisor = (1 - alpha) * slope + 1;
    const real ratio = choose(greater(divisor, 0), minimum(alpha * slope / divisor, 10), 10);
    return VIRTUAL * HEAT_CAPACITY / LATENT_HEAT * potential_temperature * ratio;
}

SW_INLINE real pressure_at(const sw_records *records, size_t v) {
    return load_or(records->lower[SW_PRESSURE], v, REAL(STANDARD_PRESSURE));
}

/* 0 where the source gives no height. */
SW_INLINE scalar height_of(const sw_records *records, sw_quantity quantity) {
    return records->lower_height[quantity] > 0 ? records->lower_height[quantity] : 0;
}

/* The form of humidity that a level holds; SW_SPECIFIC_HUMIDITY if it has none. */
SW_INLINE sw_quantity hygrometer_of(const float *const *level) {
    return level[SW_RELATIVE_HUMIDITY] ? SW_RELATIVE_HUMIDITY
           : level[SW_DEW_POINT]       ? SW_DEW_POINT
                                       : SW_SPECIFIC_HUMIDITY;
}

/* Specific humidity at a level: 0 where none was measured. */
SW_INLINE real measured_humidity(const float *const *level, size_t v, real temperature, real pressure) {
    const sw_quantity form = hygrometer_of(level);
    if (form == SW_SPECIFIC_HUMIDITY)
        return load_or(level[form], v, REAL(0));
    const real value = load(level[form], v);
    const real vapour = form == SW_DEW_POINT ? saturation_pressure(value)
                                             : minimum(value, 1) * saturation_pressure(temperature);
    return choose(is_number(value), specific_humidity(vapour, pressure), 0);
}

#endif
