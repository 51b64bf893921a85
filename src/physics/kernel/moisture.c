#include "physics/kernel/moisture.h"

static void saturated_humidity(size_t vectors, const real *temperature, const real *pressure, scalar fraction,
                               real *humidity) {
    for (size_t v = 0; v < vectors; v++)
        humidity[v] = temperature[v];
    ISA(saturate)(vectors, humidity);
    for (size_t v = 0; v < vectors; v++)
        humidity[v] = specific_humidity(fraction * humidity[v], pressure[v]);
}

/* 0.61 theta (q - q0), in K (Barthelmie et al. 2010, eq. 12 and 16). For a wet surface. */
static void start_surface_difference(block *b, const air_block *air) {
    const size_t vectors = b->vectors;
    const scalar saturation = (scalar)b->recipe->surface_saturation;
    for (size_t v = 0; v < vectors; v++)
        b->moisture[v] = skin_temperature(b->recipe, b->records, v, air->temperature[v]);
    ISA(saturate)(vectors, b->moisture);
    for (size_t v = 0; v < vectors; v++) {
        const real surface = specific_humidity(b->moisture[v], air->pressure[v]);
        b->moisture[v] =
            VIRTUAL * potential_temperature(b, air, v) * multiply_add(-saturation, surface, air->humidity[v]);
    }
}

/* Evaporation in proportion to the heat flux: q* = -(cp/lambda) r |theta*| in kg/kg, with r at most 10
 * (Priestley and Taylor 1972; Barthelmie et al. 2010, eq. 11, which prints 1 + alpha). Derived for wet land.
 */
static void start_priestley_taylor(block *b, const air_block *air) {
    const scalar alpha = (scalar)b->recipe->alpha;
    saturated_humidity(b->vectors, air->temperature, air->pressure, 1, b->moisture);
    for (size_t v = 0; v < b->vectors; v++) {
        /* The slope s is rise / run, and r = alpha s / ((1 - alpha) s + 1). */
        const real offset = air->temperature[v] - 29.65f, run = offset * offset;
        const real rise = LATENT_HEAT / HEAT_CAPACITY * 17.67f * 243.5f * b->moisture[v];
        const real divisor = multiply_add(1 - alpha, rise, run);
        const real ratio = choose(greater(divisor, 0), minimum(alpha * rise / divisor, 10), 10);
        b->moisture[v] = VIRTUAL * HEAT_CAPACITY / LATENT_HEAT * potential_temperature(b, air, v) * ratio;
    }
}

void ISA(start_moisture)(block *b, air_block *air) {
    const sw_recipe *recipe = b->recipe;
    ISA(read_air)(b->records, recipe->humidity == SW_HUMIDITY_MEASURED, air);
    if (recipe->humidity == SW_HUMIDITY_ASSUMED)
        saturated_humidity(b->vectors, air->temperature, air->pressure, (scalar)recipe->assumed_rh,
                           air->humidity);
    if (knows_humidity(recipe))
        start_surface_difference(b, air);
    else if (recipe->humidity == SW_HUMIDITY_NONE)
        memset(b->moisture, 0, sizeof b->moisture);
    else
        start_priestley_taylor(b, air);
}
