/* The heat and moisture of the bulk schemes that weather and ocean models use: ECMWF's, and NCAR's (Large and
 * Yeager 2009). Both are in the form that AeroBulk (Brodeau et al. 2017) gives them, with its constants; the
 * papers were not consulted. Their roughness is in roughness_laws.h. Temperatures are in K, humidities in
 * kg/kg, heights in m and 1/L in 1/m. For the open sea. */
#include "physics/kernel/solver.h"

#define MOLAR_RATIO ((scalar)(287.05 / 461.495))
#define MODEL_VIRTUAL ((scalar)(461.495 / 287.05 - 1))
#define MODEL_LAPSE (MODEL_GRAVITY / HEAT_CAPACITY)

/* The log of Goff's (1957) saturation vapour pressure over water, over its value at 0 C, for x = 1 -
 * 273.15/T. This fit is within 2e-6 of his formula from -28 to 42 C, 2e-5 down to -50 C, and 4e-4 from 180 to
 * 340 K. */
SW_INLINE real goff_exponent(real x) {
    static const scalar terms[] = {19.847584f,  -2.5114036f, -1.1786154f,
                                   -1.5166613f, 2.3350092f,  -1.3253169f};
    const real square = x * x, high = multiply_add(terms[5], x, terms[4]),
               middle = multiply_add(terms[3], x, terms[2]);
    return x * multiply_add(multiply_add(high, square, middle), square, multiply_add(terms[1], x, terms[0]));
}

/* Replaces temperatures by their saturation vapour pressures, in Pa. */
static void goff_saturation(size_t vectors, real *values) {
    for (size_t v = 0; v < vectors; v++)
        values[v] = goff_exponent((values[v] - FREEZING) / values[v]);
    for (size_t v = 0; v < vectors; v++)
        values[v] = (scalar)611.139 * exponential(values[v]); /* 10^0.78614 hPa */
}

SW_INLINE real humidity_of(real vapour_pressure, real pressure) {
    return MOLAR_RATIO * vapour_pressure / multiply_add(MOLAR_RATIO - 1, vapour_pressure, pressure);
}

static void read_humidity(const block *b, air_block *air) {
    const bool assumed = b->recipe->humidity == SW_HUMIDITY_ASSUMED;
    const sw_quantity form = assumed ? SW_RELATIVE_HUMIDITY : hygrometer_of(b->records->lower);
    const float *measured = assumed ? NULL : b->records->lower[form];
    for (size_t v = 0; v < b->vectors; v++)
        air->humidity[v] = form == SW_RELATIVE_HUMIDITY ? air->temperature[v] : load(measured, v);
    if (form == SW_SPECIFIC_HUMIDITY)
        return;
    goff_saturation(b->vectors, air->humidity);
    for (size_t v = 0; v < b->vectors; v++) {
        const real fraction = form == SW_DEW_POINT
                                  ? REAL(1)
                                  : minimum(load_or(measured, v, REAL((scalar)b->recipe->assumed_rh)), 1);
        air->humidity[v] = humidity_of(fraction * air->humidity[v], air->pressure[v]);
    }
}

/* `heat` and `moisture` are the air's potential temperature and humidity, less the surface's. */
void ISA(start_weather_model)(block *b) {
    const float *sea = b->records->lower[SW_SEA_TEMPERATURE];
    const scalar skin = (scalar)b->recipe->skin_offset;
    air_block air;
    b->heat_form = b->recipe->stability == SW_STABILITY_ECMWF ? HEAT_ECMWF : HEAT_NCAR;
    ISA(read_air)(b->records, false, &air);
    read_humidity(b, &air);
    for (size_t v = 0; v < b->vectors; v++)
        b->sea_humidity[v] = b->sea[v] = load(sea, v) + skin;
    goff_saturation(b->vectors, b->sea_humidity);
    for (size_t v = 0; v < b->vectors; v++) {
        b->sea_humidity[v] = 0.98f * humidity_of(b->sea_humidity[v], air.pressure[v]);
        b->heat[v] = air.temperature[v] - load(sea, v) + (MODEL_LAPSE * b->heat_height - skin);
        b->moisture[v] = air.humidity[v] - b->sea_humidity[v];
    }
}

/* ln z - psi_h(z/L) at the heights of the wind, the thermometer and the hygrometer, in the order of a list.
 */
typedef struct {
    real own[3][VECTORS];
    const real *wind, *heat, *moisture;
} scalar_profile;

static const real *profile_at(const block *b, const worklist *list, scalar height, real log_height,
                              real *values) {
    const psi_function function = b->psi_heat;
    for (size_t i = 0, count = list->count; i < count; i++)
        values[i] = b->neutral
                        ? log_height
                        : log_height - psi_held(&function, height * b->inverse_length[list->vector[i]]);
    return values;
}

static void find_profile(const block *b, const worklist *list, scalar_profile *profile) {
    profile->wind = profile_at(b, list, b->wind_height, b->log_wind_height, profile->own[0]);
    profile->heat = b->heat_height == b->wind_height
                        ? profile->wind
                        : profile_at(b, list, b->heat_height, b->log_heat_height, profile->own[1]);
    profile->moisture =
        b->moisture_height == b->heat_height
            ? profile->heat
            : profile_at(b, list, b->moisture_height, b->log_moisture_height, profile->own[2]);
}

SW_INLINE real resistance_of(real profile, real log_roughness) {
    return maximum(profile - log_roughness, LEAST_SHAPE);
}

/* zu/L = Ri Fm^2/Fh, where Ri is the bulk Richardson number of the air carried to the wind's height, and F is
 * ln(z/z0) - psi(z/L); with z0h = 0.40 nu / u* and z0q = 0.62 nu / u*. Since Fm = kappa S / u*, the wind
 * drops out. The scheme also adds psi(z0/L) to F, which is some 1e-5 of it and is left out. */
void ISA(imply_by_ecmwf)(block *b, const worklist *list) {
    scalar_profile profile;
    real smooth[VECTORS];
    find_profile(b, list, &profile);
    for (size_t i = 0, count = list->count; i < count; i++)
        smooth[i] = rough_logarithm(b->viscosity[list->vector[i]] * b->slowness[list->vector[i]]);
    for (size_t i = 0, count = list->count; i < count; i++) {
        const size_t v = list->vector[i];
        const real log_z0h = smooth[i] + (scalar)log(0.40), log_z0q = smooth[i] + (scalar)log(0.62);
        const real heat = resistance_of(profile.heat[i], log_z0h),
                   moisture = resistance_of(profile.moisture[i], log_z0q);
        const real at_wind = resistance_of(profile.wind[i], log_z0h), inverse = 1 / (heat * moisture);
        const real warmer = b->heat[v] * at_wind * moisture * inverse;
        const real moister = b->moisture[v] * resistance_of(profile.wind[i], log_z0q) * heat * inverse;
        const real theta = b->sea[v] + warmer, surface = multiply_add(MODEL_VIRTUAL, b->sea_humidity[v], 1);
        const real twice_mean =
            multiply_add(theta - MODEL_LAPSE * b->wind_height, multiply_add(MODEL_VIRTUAL, moister, surface),
                         b->sea[v] * surface);
        const real per_kelvin =
            2 * KARMAN * KARMAN * MODEL_GRAVITY * b->slowness[v] * b->slowness[v] / (twice_mean * at_wind);
        b->implied_part[v] = per_kelvin * MODEL_VIRTUAL * theta * moister;
        b->implied[v] = multiply_add(per_kelvin * warmer, surface, b->implied_part[v]);
    }
}

/* The neutral coefficients at 10 m are 1e-3 sqrt(CdN) times 34.6 for moisture, and for heat 18.0 in stable
 * air and 32.7 in unstable. Each amounts to a fixed roughness length, whose log this is. */
#define LOG_NCAR_ROUGHNESS(coefficient) ((scalar)(M_LN10 - 0.4 / (1e-3 * (coefficient))))

/* 1/L = kappa g (theta* (1 + e q) + e theta q*)/(u*^2 theta (1 + e q)), with theta and q at the wind's
 * height. */
SW_INLINE real ncar_inverse_length(const block *b, size_t v, const scalar_profile *profile, size_t i,
                                   real log_z0h, real *part) {
    const real log_z0q = REAL(LOG_NCAR_ROUGHNESS(34.6));
    const real heat = resistance_of(profile->heat[i], log_z0h),
               moisture = resistance_of(profile->moisture[i], log_z0q);
    const real inverse = 1 / (heat * moisture);
    const real warming = b->heat[v] * moisture * inverse, moistening = b->moisture[v] * heat * inverse;
    const real theta = multiply_add(warming, resistance_of(profile->wind[i], log_z0h), b->sea[v]);
    const real humidity =
        multiply_add(moistening, resistance_of(profile->wind[i], log_z0q), b->sea_humidity[v]);
    const real virtual = multiply_add(MODEL_VIRTUAL, humidity, 1);
    const real per_kelvin =
        KARMAN * KARMAN * MODEL_GRAVITY * b->slowness[v] * b->slowness[v] / (theta * virtual);
    *part = per_kelvin * MODEL_VIRTUAL * theta * moistening;
    return multiply_add(per_kelvin * warming, virtual, *part);
}

/* The heat coefficient jumps at neutral. Air is unstable if the unstable one says so, stable if the stable
 * one does, and neutral where each says the opposite. */
void ISA(imply_by_ncar)(block *b, const worklist *list) {
    const real unstable = REAL(LOG_NCAR_ROUGHNESS(32.7)), stable = REAL(LOG_NCAR_ROUGHNESS(18.0));
    scalar_profile profile;
    find_profile(b, list, &profile);
    for (size_t i = 0, count = list->count; i < count; i++) {
        const size_t v = list->vector[i];
        b->implied[v] =
            ncar_inverse_length(b, v, &profile, i, choose(greater(b->inverse_length[v], 0), stable, unstable),
                                &b->implied_part[v]);
    }
    for (size_t i = 0, count = list->count; b->neutral && i < count; i++) {
        const size_t v = list->vector[i];
        const mask sinking = greater(b->implied[v], 0);
        real part;
        const real implied = ncar_inverse_length(b, v, &profile, i, stable, &part);
        b->implied[v] = choose(sinking, maximum(implied, 0), b->implied[v]);
        b->implied_part[v] = choose(sinking, part, b->implied_part[v]);
    }
}
