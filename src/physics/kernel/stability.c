/* The stability methods: each reduces its records to a block's `heat` and `moisture`. Temperatures are in K,
 * heights in m, winds in m/s and 1/L in 1/m. All assume that the sensors are within the surface layer. */
#include "physics/kernel/moisture.h"

/* Upper minus lower temperature. */
SW_INLINE real temperature_rise(const sw_records *records, size_t v) {
    if (records->lower[SW_TEMPERATURE_DIFFERENCE])
        return load(records->lower[SW_TEMPERATURE_DIFFERENCE], v);
    return load(records->upper[SW_AIR_TEMPERATURE], v) - load(records->lower[SW_AIR_TEMPERATURE], v);
}

/* The air's potential temperature minus the sea's. The two large terms cancel first, which is exact. */
SW_INLINE real air_sea_difference(const block *b, size_t v) {
    const float *const *lower = b->records->lower;
    return load(lower[SW_AIR_TEMPERATURE], v) - load(lower[SW_SEA_TEMPERATURE], v) +
           (DRY_LAPSE * b->heat_height - (scalar)b->recipe->skin_offset);
}

static void find_two_levels(block *b) {
    const sw_quantity sensor =
        b->records->lower[SW_TEMPERATURE_DIFFERENCE] ? SW_TEMPERATURE_DIFFERENCE : SW_AIR_TEMPERATURE;
    b->heat_height = b->records->lower_height[sensor];
    b->upper_heat_height = b->records->upper_height[sensor];
}

/* `bulk`, and `two_level` after Beljaars: 1/L = kappa g (theta* + 0.61 theta q*)/(theta_v u*^2) (Barthelmie
 * et al. 2010, eq. 2 and 12). For U of at least 0.5 m/s, and z/L within the range of psi. */
static void start_profile_method(block *b, heat_form form) {
    air_block air;
    ISA(start_moisture)(b, &air);
    b->heat_form = form;
    if (form == HEAT_TWO_LEVELS)
        find_two_levels(b);
    const scalar lapse = DRY_LAPSE * (b->upper_heat_height - b->heat_height);
    for (size_t v = 0; v < b->vectors; v++) {
        const real per_kelvin = KARMAN * KARMAN * GRAVITY /
                                virtual_temperature(potential_temperature(b, &air, v), air.humidity[v]);
        b->heat[v] = per_kelvin * (form == HEAT_SURFACE ? air_sea_difference(b, v)
                                                        : temperature_rise(b->records, v) + lapse);
        scale_moisture(b, v, per_kelvin);
    }
}

/* zu/L = C Rib/(1 - Rib/4.5) in unstable air, and C Rib/(1 - 5 Rib) for Rib under 0.2, past which the record
 * takes the stable limit. Grachev and Fairall (1997), as in Lange et al. (2004); the stable form is
 * reconstructed. */
static void start_bulk_richardson(block *b) {
    const double setting = b->recipe->richardson_factor;
    const real log_height = logarithm(REAL(b->heat_height));
    const scalar_roughness z0h = scalar_roughness_of(b->recipe, true);
    air_block air;
    ISA(start_moisture)(b, &air);
    for (size_t v = 0; v < b->vectors; v++) {
        const real per_kelvin = KARMAN * KARMAN * GRAVITY * b->wind_height * b->inverse_speed[v] *
                                b->inverse_speed[v] / potential_temperature(b, &air, v);
        const real dry = b->heat[v] = per_kelvin * air_sea_difference(b, v);
        scale_moisture(b, v, per_kelvin);
        const real moist = knows_humidity(b->recipe) ? b->moisture[v] : -b->moisture[v] * absolute(dry);
        const real richardson = dry + moist;
        const real resistance = log_height - log_scalar_roughness(z0h, b->log_z0[v], b->slowness[v]);
        const real factor = setting == SW_FACTOR_NEUTRAL
                                ? b->shape[v] * b->shape[v] / maximum(resistance, LEAST_SHAPE)
                                : REAL((scalar)setting);
        const real divisor =
            choose(less(richardson, 0), 1 - richardson * (1 / 4.5f), maximum(1 - 5 * richardson, 1e-9f));
        const real scale = factor / (b->wind_height * divisor);
        b->heat[v] = scale * dry;
        b->moisture[v] = scale * moist;
    }
    b->moisture_form = MOISTURE_FIXED;
}

/* Sets `moisture` to the vapour's part in the rise of virtual temperature between the thermometers. */
static void compare_hygrometers(block *b, const air_block *air) {
    const sw_records *records = b->records;
    const scalar span = records->upper_height[hygrometer_of(records->upper)] - b->moisture_height;
    const scalar scale = VIRTUAL * (b->upper_heat_height - b->heat_height) / span;
    real temperature[VECTORS] = {0}, humidity[VECTORS];
    for (size_t v = 0; v < b->vectors; v++)
        temperature[v] = air->temperature[v] + temperature_rise(records, v);
    ISA(measure_humidity)(records->upper, b->vectors, temperature, air->pressure, humidity);
    for (size_t v = 0; v < b->vectors; v++)
        b->moisture[v] = scale * temperature[v] * (humidity[v] - air->humidity[v]);
    b->moisture_form = MOISTURE_FIXED;
}

/* Ri = (g/T)(dTv/dz + g/cp)/(dU/dz)^2 at the anemometers' logarithmic mean height z' (Lange et al. 2004,
 * "Gradient method"). It gives an L for Ri under 0.2. */
static void start_gradient(block *b) {
    const sw_records *records = b->records;
    const float *base_wind = records->base_wind ? records->base_wind : records->lower[SW_WIND_SPEED];
    const scalar base = records->base_wind ? records->base_height : b->wind_height;
    const scalar span = records->upper_height[SW_WIND_SPEED] - base;
    air_block air;
    ISA(start_moisture)(b, &air);
    find_two_levels(b);
    const scalar heat_span = b->upper_heat_height - b->heat_height;
    b->gradient_height = span / (scalar)log1p((double)span / base);
    b->heat_form = HEAT_GRADIENT;
    if (b->recipe->humidity == SW_HUMIDITY_MEASURED && records->upper[hygrometer_of(records->lower)])
        compare_hygrometers(b, &air);
    for (size_t v = 0; v < b->vectors; v++) {
        const real rise = temperature_rise(records, v), mean = air.temperature[v] + 0.5f * rise;
        const real shear = (load(records->upper[SW_WIND_SPEED], v) - load(base_wind, v)) / span;
        const real per_kelvin =
            GRAVITY / (b->gradient_height * heat_span * mean * maximum(shear * shear, 1e-14f));
        b->heat[v] = per_kelvin * (virtual_temperature(rise, air.humidity[v]) + DRY_LAPSE * heat_span);
        scale_moisture(b, v, per_kelvin);
    }
}

static void start_given(block *b) {
    const float *length = b->records->lower[SW_OBUKHOV_LENGTH];
    const float *inverse = b->records->lower[SW_INVERSE_OBUKHOV_LENGTH];
    for (size_t v = 0; v < b->vectors; v++) {
        b->heat[v] = clamp(length ? 1 / load(length, v) : load(inverse, v), -1e6f, 1e6f);
        b->moisture[v] = REAL(0);
    }
    b->moisture_form = MOISTURE_FIXED;
}

void ISA(start_buoyancy)(block *b) {
    const sw_records *records = b->records;
    const bool measured = b->recipe->humidity == SW_HUMIDITY_MEASURED;
    b->heat_height = b->upper_heat_height = height_of(records, SW_AIR_TEMPERATURE);
    b->moisture_height = measured ? height_of(records, hygrometer_of(records->lower)) : b->heat_height;
    b->heat_form = HEAT_FIXED;
    b->moisture_form = knows_humidity(b->recipe) ? MOISTURE_SURFACE : MOISTURE_PROPORTIONAL;
    b->moisture_weight = 1;
    switch (b->recipe->stability) {
    case SW_STABILITY_NEUTRAL:
    case SW_STABILITY_DEFAULT: break;
    case SW_STABILITY_BULK: start_profile_method(b, HEAT_SURFACE); break;
    case SW_STABILITY_TWO_LEVEL: start_profile_method(b, HEAT_TWO_LEVELS); break;
    case SW_STABILITY_BULK_RICHARDSON: start_bulk_richardson(b); break;
    case SW_STABILITY_GRADIENT: start_gradient(b); break;
    case SW_STABILITY_FLUX: ISA(start_fluxes)(b); break;
    case SW_STABILITY_GIVEN: start_given(b); break;
    case SW_STABILITY_COARE35:
    case SW_STABILITY_COARE36: ISA(start_coare)(b); break;
    case SW_STABILITY_ECMWF:
    case SW_STABILITY_NCAR: ISA(start_weather_model)(b); break;
    }
    b->log_heat_height = logarithm(REAL(b->heat_height));
    b->log_moisture_height = logarithm(REAL(b->moisture_height));
}
