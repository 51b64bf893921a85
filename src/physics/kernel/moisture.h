/* The humidity methods, as far as they do not depend on 1/L. */
#ifndef SW_PHYSICS_KERNEL_MOISTURE_H
#define SW_PHYSICS_KERNEL_MOISTURE_H

#include "physics/kernel/solver.h"

typedef struct {
    real temperature, potential_temperature, pressure;
    real humidity; /* 0 unless it is measured or assumed */
} air_state;

SW_INLINE bool knows_humidity(const sw_recipe *recipe) {
    return recipe->humidity == SW_HUMIDITY_MEASURED || recipe->humidity == SW_HUMIDITY_ASSUMED;
}

/* The air at the lower thermometer. */
SW_INLINE air_state air_at(const block *b, size_t v) {
    const sw_records *records = b->records;
    air_state air = {.temperature =
                         load_or(records->lower[SW_AIR_TEMPERATURE], v, REAL(STANDARD_TEMPERATURE)),
                     .pressure = pressure_at(records, v)};
    air.potential_temperature = air.temperature + DRY_LAPSE * height_of(records, SW_AIR_TEMPERATURE);
    if (b->recipe->humidity == SW_HUMIDITY_MEASURED)
        air.humidity = measured_humidity(records->lower, v, air.temperature, air.pressure);
    else if (b->recipe->humidity == SW_HUMIDITY_ASSUMED)
        air.humidity = specific_humidity((scalar)b->recipe->assumed_rh * saturation_pressure(air.temperature),
                                         air.pressure);
    return air;
}

/* A block's `moisture`, for a method whose `heat` is `per_kelvin` times a temperature difference. */
SW_INLINE real moisture_term(const block *b, size_t v, const air_state *air, real per_kelvin) {
    const sw_recipe *recipe = b->recipe;
    if (recipe->humidity == SW_HUMIDITY_NONE)
        return REAL(0);
    if (knows_humidity(recipe)) {
        const real surface = skin_temperature(recipe, b->records, v, air->temperature);
        const real saturation = specific_humidity(saturation_pressure(surface), air->pressure);
        return per_kelvin * VIRTUAL * air->potential_temperature *
               multiply_add((scalar)-recipe->surface_saturation, saturation, air->humidity);
    }
    const real share =
        priestley_taylor(air->temperature, air->potential_temperature, air->pressure, (scalar)recipe->alpha);
    /* `scaled` solves stable air dry, and corrects the answer. */
    return recipe->humidity == SW_HUMIDITY_SCALED ? choose(greater(b->heat[v], 0), 0, share) : share;
}

#endif
