#include "support/physics_reference.h"

#include <math.h>

/* A method that is not written out here must not build. */
#pragma GCC diagnostic error "-Wswitch"

static const double K = 0.4, G = 9.81, CP = 1005, LAMBDA = 2.501e6, NU = 1.5e-5;

typedef struct {
    const sw_recipe *recipe;
    const sw_records *table;
    size_t index;
    bool coare, ecmwf, ncar;
    double wind, zu, zt, zq, z2, f, gravity, viscosity;
    double temperature, theta, pressure, humidity, surface_humidity, sea, rise;
    double phase_speed, wavelength;
    /* The state at the last 1/L tried. */
    double friction, z0, gust, moist, cooling, film;
    bool held;
} record;

static double value_or(const record *r, sw_quantity quantity, double fallback) {
    const float *values = r->table->lower[quantity];
    return values && !isnan(values[r->index]) ? values[r->index] : fallback;
}

static double value(const record *r, sw_quantity quantity) {
    return value_or(r, quantity, NAN);
}

static double kansas_gamma(sw_psi psi, bool heat) {
    switch (psi) {
    case SW_PSI_STULL: return 15;
    case SW_PSI_HOGSTROM: return heat ? 11.6 : 19.3;
    case SW_PSI_BUSINGER: return heat ? 9 : 15;
    case SW_PSI_DYER:
    case SW_PSI_HOLTSLAG_DE_BRUIN:
    case SW_PSI_BELJAARS_HOLTSLAG:
    case SW_PSI_CHENG_BRUTSAERT: return 16;
    }
    return NAN;
}

static double psi_unstable(const sw_recipe *recipe, double zeta, bool heat) {
    const bool coare = sw_recipe_is_coare(recipe);
    const double gamma = coare ? 15 : kansas_gamma(recipe->psi, heat);
    const double x = sqrt(sqrt(1 - gamma * zeta));
    const double kansas = heat ? 2 * log((1 + x * x) / 2)
                               : 2 * log((1 + x) / 2) + log((1 + x * x) / 2) - 2 * atan(x) + M_PI / 2;
    if (!coare)
        return kansas;
    const double y = cbrt(1 - (heat ? 34.15 : 10.15) * zeta), weight = zeta * zeta / (1 + zeta * zeta);
    const double convective =
        1.5 * log((1 + y + y * y) / 3) - sqrt(3) * atan((1 + 2 * y) / sqrt(3)) + M_PI / sqrt(3);
    return (1 - weight) * kansas + weight * convective;
}

static double psi_stable(const sw_recipe *recipe, double zeta, bool heat) {
    const double e = (zeta - 5 / 0.35) * exp(-0.35 * zeta) + 5 / 0.35;
    const double a = heat ? 5.3 : 6.1, b = heat ? 1.1 : 2.5;
    const sw_psi coare = heat ? SW_PSI_BELJAARS_HOLTSLAG : SW_PSI_HOLTSLAG_DE_BRUIN;
    switch (sw_recipe_is_coare(recipe) ? coare : recipe->psi) {
    case SW_PSI_STULL: return -4.7 * zeta;
    case SW_PSI_HOGSTROM: return -(heat ? 7.8 : 4.8) * zeta;
    case SW_PSI_DYER: return -5 * zeta;
    case SW_PSI_HOLTSLAG_DE_BRUIN: return -(0.7 * zeta + 0.75 * e);
    case SW_PSI_BELJAARS_HOLTSLAG: return -((heat ? pow(1 + 2 * zeta / 3, 1.5) - 1 : zeta) + 2 * e / 3);
    case SW_PSI_CHENG_BRUTSAERT: return -a * log(zeta + pow(1 + pow(zeta, b), 1 / b));
    case SW_PSI_BUSINGER: return -4.7 * zeta / (heat ? 0.74 : 1);
    }
    return NAN;
}

static double psi_of(const sw_recipe *recipe, double zeta, bool heat) {
    const bool ecmwf = recipe->stability == SW_STABILITY_ECMWF;
    if (!ecmwf && recipe->stability != SW_STABILITY_NCAR)
        return zeta < 0 ? psi_unstable(recipe, zeta, heat) : psi_stable(recipe, zeta, heat);
    const sw_recipe plain = {.psi = ecmwf ? SW_PSI_BELJAARS_HOLTSLAG : SW_PSI_DYER};
    return zeta < 0 ? psi_unstable(&plain, fmax(zeta, ecmwf ? -50 : -10), heat)
                    : psi_stable(&plain, fmin(zeta, ecmwf ? 5 : 10), heat);
}

double test_psi_momentum(const sw_recipe *recipe, double zeta) {
    return psi_of(recipe, zeta, false);
}

double test_psi_heat(const sw_recipe *recipe, double zeta) {
    return psi_of(recipe, zeta, true);
}

static double goff_humidity(double fraction, double temperature, double pressure) {
    const double x = temperature / 273.15, ratio = 287.05 / 461.495;
    const double vapour =
        100 * fraction *
        pow(10, 10.79574 * (1 - 1 / x) - 5.028 * log10(x) + 1.50475e-4 * (1 - pow(10, -8.2969 * (x - 1))) +
                    0.42873e-3 * (pow(10, 4.76955 * (1 - 1 / x)) - 1) + 0.78614);
    return ratio * vapour / (pressure - (1 - ratio) * vapour);
}

static double humidity_at(const record *r, double fraction, double temperature, double pressure, bool ice) {
    if (r->ecmwf || r->ncar)
        return goff_humidity(fraction, temperature, pressure);
    const double t = temperature - 273.15, hpa = pressure / 100;
    const double saturation = !r->coare ? 611.2 * exp(17.67 * t / (temperature - 29.65))
                              : ice     ? 611.15 * exp(22.452 * t / (t + 272.55)) * (1.0003 + 4.18e-6 * hpa)
                                        : 611.21 * exp(17.502 * t / (t + 240.97)) * (1.0007 + 3.46e-6 * hpa);
    return 0.622 * fraction * saturation / (pressure - 0.378 * fraction * saturation);
}

static void read_humidity(record *r) {
    const sw_recipe *recipe = r->recipe;
    const bool newer = recipe->stability == SW_STABILITY_COARE36, ice = newer && r->temperature < 273.15;
    const double pressure = r->pressure - (newer ? 12.5 * r->zt : 0);
    r->zq = r->zt;
    if (recipe->humidity == SW_HUMIDITY_ASSUMED)
        r->humidity = humidity_at(r, recipe->assumed_rh, r->temperature, pressure, ice);
    for (sw_quantity form = SW_RELATIVE_HUMIDITY; form <= SW_SPECIFIC_HUMIDITY; form++) {
        if (!r->table->lower[form])
            continue;
        r->zq = r->table->lower_height[form];
        r->humidity = form == SW_RELATIVE_HUMIDITY
                          ? humidity_at(r, value(r, form), r->temperature, pressure, ice)
                      : form == SW_DEW_POINT ? humidity_at(r, 1, value(r, form), pressure, false)
                                             : value(r, form);
    }
    const double surface = isnan(r->sea) ? r->temperature : r->sea;
    r->surface_humidity = r->coare ? humidity_at(r, 0.98, surface, r->pressure, false)
                                   : (r->ecmwf || r->ncar ? 0.98 : recipe->surface_saturation) *
                                         humidity_at(r, 1, surface, r->pressure, false);
}

static void read_waves(record *r) {
    const double period = value(r, SW_PEAK_PERIOD), omega = 2 * M_PI / period, depth = r->table->depth;
    double low = 0, high = 1e3;
    for (int pass = 0; pass < 60 && !isnan(period); pass++) {
        const double k = (low + high) / 2;
        *(G * k * (isnan(depth) ? 1 : tanh(k * depth)) < omega * omega ? &low : &high) = k;
    }
    r->wavelength = 2 * M_PI / high;
    r->phase_speed = value_or(r, SW_PHASE_SPEED, omega / high);
}

static record read_record(const sw_recipe *recipe, const sw_records *table, size_t index) {
    record r = {.recipe = recipe, .table = table, .index = index, .coare = sw_recipe_is_coare(recipe)};
    const double sine = sin(table->latitude * M_PI / 180);
    r.ecmwf = recipe->stability == SW_STABILITY_ECMWF;
    r.ncar = recipe->stability == SW_STABILITY_NCAR;
    r.film = 1e-3;
    r.wind = value(&r, SW_WIND_SPEED);
    r.zu = table->lower_height[SW_WIND_SPEED];
    r.zt = table->lower_height[SW_AIR_TEMPERATURE];
    r.z2 = table->upper_height[SW_AIR_TEMPERATURE];
    r.f = fmax(1.458e-4 * fabs(sine), 1e-5);
    r.gravity = r.coare ? 9.7803267715 * (1 + 0.0052790414 * pow(sine, 2) + 2.32718e-5 * pow(sine, 4))
                : r.ecmwf || r.ncar ? 9.8
                                    : G;
    r.temperature = value_or(&r, SW_AIR_TEMPERATURE, 288.15);
    r.theta = r.temperature + r.gravity / (r.coare ? 1004.67 : CP) * r.zt;
    r.pressure = value_or(&r, SW_PRESSURE, 101325);
    r.sea = value(&r, SW_SEA_TEMPERATURE) + recipe->skin_offset;
    r.rise = table->upper[SW_AIR_TEMPERATURE] ? table->upper[SW_AIR_TEMPERATURE][index] - r.temperature : NAN;
    const double t = r.temperature - 273.15;
    r.viscosity =
        r.coare || r.ecmwf ? 1.326e-5 * (1 + 6.542e-3 * t + 8.301e-6 * t * t - 4.84e-9 * t * t * t) : NU;
    r.friction = 0.035 * r.wind;
    r.z0 = 2e-4;
    read_humidity(&r);
    read_waves(&r);
    return r;
}

static double coare_roughness(const record *r) {
    const double u = r->friction, height = value(r, SW_WAVE_HEIGHT);
    if (r->recipe->waves)
        return r->recipe->stability == SW_STABILITY_COARE35 ? 0.091 * height * pow(u / r->phase_speed, 2)
                                                            : 0.2 * height * pow(u / r->phase_speed, 2.2);
    const double neutral_wind = r->wind / hypot(r->wind, r->gust) * u / K * log(10 / r->z0);
    return (0.0017 * fmin(neutral_wind, 19) - 0.005) * u * u / r->gravity;
}

static double roughness(record *r) {
    const double u = r->friction, smooth = 0.11 * r->viscosity / u, height = value(r, SW_WAVE_HEIGHT);
    double z0 = r->recipe->charnock * u * u / G, age = 10;
    if (r->ecmwf)
        return fmin(0.018 * u * u / r->gravity + smooth, 0.05);
    switch (r->recipe->roughness) {
    case SW_ROUGHNESS_CONSTANT:
        if (!r->coare)
            return r->recipe->z0;
        z0 = coare_roughness(r) + smooth;
        break;
    case SW_ROUGHNESS_GIVEN: return value(r, SW_ROUGHNESS_LENGTH);
    case SW_ROUGHNESS_CHARNOCK: break;
    case SW_ROUGHNESS_SMITH: z0 += smooth; break;
    case SW_ROUGHNESS_TAYLOR_YELLAND: z0 = 1200 * height * pow(height / r->wavelength, 4.5) + smooth; break;
    case SW_ROUGHNESS_WAVE_AGE:
    case SW_ROUGHNESS_FETCH:
        age = r->recipe->roughness == SW_ROUGHNESS_WAVE_AGE
                  ? r->phase_speed / u
                  : pow(G * r->table->fetch[r->index] / (u * u), 0.27) / 3.08;
        z0 = 1.89 * pow(fmin(fmax(age, 5), 60), -1.59) * u * u / G;
    }
    r->held = age < 5 || age > 60 || z0 > 0.05;
    return fmin(fmax(z0, 1e-9), 0.05);
}

static double scalar_roughness(const record *r, bool heat, double friction) {
    const double setting = heat ? r->recipe->z0h : r->recipe->z0q;
    if (r->coare)
        return fmin(1.6e-4, 5.8e-5 * pow(r->z0 * friction / r->viscosity, -0.72));
    if (setting == SW_SCALAR_BELJAARS)
        return heat ? 1.4e-5 + 0.40 * NU / friction : 1.3e-4 + 0.62 * NU / friction;
    return setting == SW_SCALAR_Z0 ? r->z0 : setting;
}

static double resistance(const record *r, bool heat, double friction, double s) {
    const double z = heat ? r->zt : r->zq;
    return fmax(log(z / scalar_roughness(r, heat, friction)) - test_psi_heat(r->recipe, z * s), 0.5);
}

static bool knows_humidity(const record *r) {
    return r->recipe->humidity == SW_HUMIDITY_MEASURED || r->recipe->humidity == SW_HUMIDITY_ASSUMED;
}

static double moisture_scale(const record *r, double theta_star, double friction, double s) {
    const sw_humidity method = r->recipe->humidity;
    if (knows_humidity(r))
        return K * (r->humidity - r->surface_humidity) / resistance(r, false, friction, s);
    if (method == SW_HUMIDITY_NONE || (method == SW_HUMIDITY_SCALED && theta_star > 0))
        return 0;
    const double slope = LAMBDA / CP * humidity_at(r, 1, r->temperature, r->pressure, false) * 17.67 * 243.5 /
                         pow(r->temperature - 29.65, 2);
    const double divisor = (1 - r->recipe->alpha) * slope + 1;
    return -CP / LAMBDA * (divisor > 0 ? fmin(10, r->recipe->alpha * slope / divisor) : 10) *
           fabs(theta_star);
}

static double from_scales(record *r, double theta_star, double q_star, double friction) {
    const double theta = r->coare ? r->temperature + 0.01 : r->theta;
    const double factor =
        K * r->gravity / (theta * (r->coare ? 1 : 1 + 0.61 * r->humidity) * friction * friction);
    r->moist = factor * 0.61 * theta * q_star;
    return factor * theta_star + r->moist;
}

/* One pass on the cool skin, given the fluxes of the last. */
static void cool_the_skin(record *r, double theta_star, double q_star) {
    const double ts = r->sea - 273.15, latent_heat = (2.501 - 0.00237 * ts) * 1e6, d = r->film,
                 u = r->friction;
    const double density = r->pressure / (287.1 * (r->temperature + 0.01) * (1 + 0.61 * r->humidity));
    const double albedo = r->recipe->stability == SW_STABILITY_COARE35
                              ? 0.055
                              : 0.037 / (1.1 * pow(cos(r->table->latitude * M_PI / 180), 1.4) + 0.15);
    const double latent = -density * latent_heat * u * q_star;
    const double loss =
        0.97 * (5.67e-8 * pow(r->sea + 0.01 - r->cooling, 4) - value(r, SW_LONGWAVE_DOWN)) -
        density * 1004.67 * u * theta_star + latent -
        (1 - albedo) * value(r, SW_SHORTWAVE_DOWN) * (0.065 + 11 * d - 6.6e-5 / d * (1 - exp(-d / 8e-4)));
    const double buoyancy = 2.1e-5 * pow(ts + 3.2, 0.79) * loss + 0.026 * latent * 4000 / latent_heat;
    const double c = 16 * r->gravity * 4000 * pow(1022e-6, 3) / (0.36 * density * density),
                 viscous = 1e-6 / (u * sqrt(density / 1022));
    r->film = buoyancy > 0 ? 6 * viscous / pow(1 + pow(c * buoyancy / pow(u, 4), 0.75), 0.333)
                           : fmin(0.01, 6 * viscous);
    r->cooling = loss * r->film / 0.6;
}

static double from_cool_skin(record *r, double s) {
    const double drying = 0.622 * (2.501 - 0.00237 * (r->sea - 273.15)) * 1e6 * r->surface_humidity /
                          (287.1 * pow(r->sea + 0.01, 2));
    const double theta_star = K * (r->theta - r->sea + r->cooling) / resistance(r, true, r->friction, s);
    const double q_star =
        K * (r->humidity - r->surface_humidity + drying * r->cooling) / resistance(r, false, r->friction, s);
    cool_the_skin(r, theta_star, q_star);
    return from_scales(r, theta_star, q_star, r->friction);
}

static const double MODEL_VIRTUAL = 461.495 / 287.05 - 1;

static double ecmwf_shape(const record *r, bool heat, double z, double z0, double s) {
    return log(z / z0) - psi_of(r->recipe, z * s, heat) + psi_of(r->recipe, z0 * s, heat);
}

static double from_ecmwf(record *r, double s) {
    const double z0h = 0.40 * r->viscosity / r->friction, z0q = 0.62 * r->viscosity / r->friction,
                 e = MODEL_VIRTUAL;
    const double heat = ecmwf_shape(r, true, r->zu, z0h, s), q0 = r->surface_humidity;
    const double theta = r->sea + (r->theta - r->sea) * heat / ecmwf_shape(r, true, r->zt, z0h, s);
    const double q =
        q0 + (r->humidity - q0) * ecmwf_shape(r, true, r->zu, z0q, s) / ecmwf_shape(r, true, r->zq, z0q, s);
    const double surface = r->sea * (1 + e * q0),
                 mean = (surface + (theta - 9.8 * r->zu / 1005) * (1 + e * q)) / 2;
    const double per_kelvin = 9.8 / (mean * (r->wind * r->wind + r->gust * r->gust)) *
                              pow(ecmwf_shape(r, false, r->zu, r->z0, s), 2) / heat;
    r->moist = per_kelvin * e * theta * (q - q0);
    return per_kelvin * (theta * (1 + e * q) - surface);
}

/* Sets u* from the drag coefficient. */
static void settle_ncar_drag(record *r, double s) {
    const double shift = (log(r->zu / 10) - psi_of(r->recipe, r->zu * s, false)) / K;
    double n = r->wind, root = 0, before = 0;
    for (int pass = 0; pass < 500 && fabs(n - before) > 1e-9; pass++) {
        root = sqrt(1e-3 * (n >= 33 ? 2.34 : 2.7 / n + 0.142 + n / 13.09 - 3.14807e-10 * pow(n, 6)));
        r->friction = r->wind * root / (1 + root * shift);
        before = n;
        n = fmax(r->wind - r->friction * shift, 0.25);
    }
    r->z0 = 10 * exp(-K / root);
}

/* theta* or q*, for a neutral coefficient of `ratio` times the root of the drag's. Sets the difference at zu.
 */
static double ncar_scale(const record *r, double ratio, double z, double s, double *difference) {
    const double psi = psi_of(r->recipe, r->zu * s, true),
                 transfer = ratio / (1 + ratio * (log(r->zu / 10) - psi) / K);
    const double carried = (log(z / r->zu) + psi - psi_of(r->recipe, z * s, true)) / K;
    *difference /= 1 + transfer * carried;
    return transfer * *difference;
}

static double from_ncar(record *r, double s, bool stable) {
    double warmer = r->theta - r->sea, moister = r->humidity - r->surface_humidity;
    const double theta_star = ncar_scale(r, stable ? 18e-3 : 32.7e-3, r->zt, s, &warmer),
                 q_star = ncar_scale(r, 34.6e-3, r->zq, s, &moister);
    const double theta = r->sea + warmer, virtual = 1 + MODEL_VIRTUAL * (r->surface_humidity + moister);
    const double factor = K * 9.8 / (r->friction * r->friction * theta * virtual);
    r->moist = factor * MODEL_VIRTUAL * theta * q_star;
    return factor * theta_star * virtual + r->moist;
}

static double from_surface(record *r, double s) {
    if (r->coare && r->recipe->cool_skin)
        return from_cool_skin(r, s);
    const double theta_star = K * (r->theta - r->sea) / resistance(r, true, r->friction, s);
    return from_scales(r, theta_star, moisture_scale(r, theta_star, r->friction, s), r->friction);
}

static void settle_friction(record *r, double s) {
    const double psi = test_psi_momentum(r->recipe, r->zu * s);
    if (r->ncar)
        settle_ncar_drag(r, s);
    for (int pass = 0; pass < 500 && !r->ncar; pass++) {
        const double before = r->friction, z0_before = r->z0, cooling_before = r->cooling;
        if (r->ecmwf)
            r->gust = r->friction * cbrt(fmax(-1000 * s / K, 0));
        if (r->coare) {
            const double buoyancy_flux = -from_surface(r, s) * pow(r->friction, 3) / K;
            r->gust = s < 0 ? 1.2 * cbrt(fmax(buoyancy_flux, 0) * 600) : 0.2;
        }
        r->z0 = roughness(r);
        r->friction = K * hypot(r->wind, r->gust) / fmax(log(r->zu / r->z0) - psi, 0.5);
        if (fabs(r->friction / before - 1) < 1e-8 && fabs(r->z0 / z0_before - 1) < 1e-6 &&
            fabs(r->cooling - cooling_before) < 1e-7)
            return;
    }
}

static double from_richardson(record *r, double richardson, double moist, double factor, double unstable) {
    const double scale =
        richardson < 0 ? factor / (1 - richardson * unstable) : factor / fmax(1 - 5 * richardson, 1e-12);
    r->moist = scale * moist;
    return scale * richardson;
}

static double from_bulk_richardson(record *r) {
    settle_friction(r, 0);
    const double difference = r->theta - r->sea, per_kelvin = G * r->zu / (r->theta * r->wind * r->wind);
    const double moist = 0.61 * r->theta *
                         (knows_humidity(r) ? r->humidity - r->surface_humidity
                                            : moisture_scale(r, difference, r->friction, 0));
    const double factor = r->recipe->richardson_factor > 0
                              ? r->recipe->richardson_factor
                              : pow(log(r->zu / r->z0), 2) / resistance(r, true, r->friction, 0);
    return from_richardson(r, per_kelvin * (difference + moist), per_kelvin * moist, factor / r->zu, 1 / 4.5);
}

static double from_two_levels(record *r, double s) {
    const double between =
        log(r->z2 / r->zt) - test_psi_heat(r->recipe, r->z2 * s) + test_psi_heat(r->recipe, r->zt * s);
    const double theta_star = K * (r->rise + G / CP * (r->z2 - r->zt)) / between;
    const double q_star = moisture_scale(r, theta_star, r->friction, s);
    if (r->recipe->stability == SW_STABILITY_TWO_LEVEL)
        return from_scales(r, theta_star, q_star, r->friction);
    const double upper = r->table->upper_height[SW_WIND_SPEED], upper_temperature = r->temperature + r->rise;
    const double shear = (r->table->upper[SW_WIND_SPEED][r->index] - r->wind) / (upper - r->zu);
    const float *hygrometer = r->table->upper[SW_RELATIVE_HUMIDITY];
    const double humidity_rise =
        hygrometer ? humidity_at(r, hygrometer[r->index], upper_temperature, r->pressure, false) - r->humidity
                   : q_star / K * between;
    const double per_kelvin =
        G / (r->temperature + r->rise / 2) / fmax(shear * shear, 1e-14) / (r->z2 - r->zt);
    const double moist = 0.61 * (hygrometer ? upper_temperature : r->theta) * humidity_rise;
    const double dry = r->rise * (1 + 0.61 * r->humidity) + G / CP * (r->z2 - r->zt);
    return from_richardson(r, per_kelvin * (dry + moist), per_kelvin * moist,
                           log(upper / r->zu) / (upper - r->zu), 0);
}

static double from_fluxes(record *r, double s) {
    const double density = r->pressure / (287.05 * r->temperature * (1 + 0.61 * r->humidity));
    const double friction = value(r, SW_FRICTION_VELOCITY);
    const double theta_star = -value(r, SW_HEAT_FLUX) / (density * CP * friction);
    const double q_star = -value(r, SW_LATENT_HEAT_FLUX) / (density * LAMBDA * friction);
    return from_scales(r, theta_star, isnan(q_star) ? moisture_scale(r, theta_star, friction, s) : q_star,
                       friction);
}

static double implied(record *r, double s) {
    settle_friction(r, s);
    switch (r->recipe->stability) {
    case SW_STABILITY_NEUTRAL: return 0;
    case SW_STABILITY_GIVEN: return 1 / value(r, SW_OBUKHOV_LENGTH);
    case SW_STABILITY_BULK_RICHARDSON: return from_bulk_richardson(r);
    case SW_STABILITY_TWO_LEVEL:
    case SW_STABILITY_GRADIENT: return from_two_levels(r, s);
    case SW_STABILITY_FLUX: return from_fluxes(r, s);
    case SW_STABILITY_BULK:
    case SW_STABILITY_COARE35:
    case SW_STABILITY_COARE36: return from_surface(r, s);
    case SW_STABILITY_ECMWF: return from_ecmwf(r, s);
    case SW_STABILITY_NCAR:
        return s == 0 && from_ncar(r, 0, false) > 0 ? fmax(from_ncar(r, 0, true), 0) : from_ncar(r, s, s > 0);
    case SW_STABILITY_DEFAULT: break;
    }
    return NAN;
}

static double first_root(record *r, bool *limited) {
    const double neutral = implied(r, 0), side = neutral < 0 ? -1 : 1;
    const double limit = fabs(r->recipe->stability_limits[neutral >= 0]) / 10;
    double inner = 0, outer = fmin(fmin(fabs(neutral) / 3, 1e-2), limit);
    if (neutral == 0)
        return 0;
    while (side * implied(r, side * outer) > outer) {
        *limited = outer == limit;
        if (*limited)
            return side * limit;
        inner = outer;
        outer = fmin(1.05 * outer, limit);
    }
    while (outer - inner > 1e-6 * outer) {
        const double middle = (inner + outer) / 2;
        *(side * implied(r, side * middle) > middle ? &inner : &outer) = middle;
    }
    return side * (inner + outer) / 2;
}

static double inversion_term(const record *r, double z) {
    const double geostrophic = r->friction / K * hypot(log(r->friction / (r->f * r->z0)) - 1.8, 4.5);
    const double buoyancy = G * (value(r, SW_LAND_TEMPERATURE) - r->sea) / r->sea;
    const double height = 500 * r->friction * r->friction / buoyancy;
    const bool near_land = r->table->upwind_distance && r->table->upwind_distance[r->index] <= 30e3;
    return buoyancy / (r->f * geostrophic) > 30 && !near_land ? 4 * fmin(z, height) / height : 0;
}

static double profile(const record *r, double s, double z) {
    const sw_recipe *recipe = r->recipe;
    const double surface = log(z / r->z0) - test_psi_momentum(recipe, z * s);
    const double rossby = 0.12 * r->friction / r->f;
    const double zi =
        fmax(recipe->zi > 0 ? recipe->zi : value_or(r, SW_BOUNDARY_LAYER_HEIGHT, rossby), r->zu);
    const double within = fmin(z, zi), fade = 1 - within / (2 * zi);
    const double layer = s > 0 ? log(within / r->z0) - test_psi_momentum(recipe, within * s) * fade : surface;
    const double middle =
        (55 - 2 * log(r->friction / (r->f * r->z0))) * exp(-pow(r->friction * s / r->f, 2) / 400);
    switch (recipe->profile) {
    case SW_PROFILE_BOUNDARY_LAYER: return layer;
    case SW_PROFILE_GRYNING: return layer + within * fmax(middle, 0) * r->f / r->friction * fade;
    case SW_PROFILE_INVERSION: return surface + inversion_term(r, z);
    case SW_PROFILE_POWER_LAW: return pow(z, recipe->exponent);
    case SW_PROFILE_SURFACE_LAYER: return surface;
    }
    return NAN;
}

static test_answer solve(record *r, const double heights[TEST_HEIGHTS]) {
    const bool ice = value(r, SW_SEA_ICE_FRACTION) > 0.5, calm = r->wind < 0.5;
    const double z0 = ice ? 1e-3 : 2e-4;
    test_answer answer = {.friction_velocity = K * r->wind / log(r->zu / z0),
                          .z0 = z0,
                          .flags = (ice ? SW_FLAG_ICE : 0) | (calm ? SW_FLAG_CALM : 0)};
    if (ice || calm) {
        for (int h = 0; h < TEST_HEIGHTS; h++)
            answer.wind[h] = answer.friction_velocity / K * log(heights[h] / z0);
        return answer;
    }
    bool limited = false;
    double s = first_root(r, &limited);
    const double unheld = implied(r, s);
    double moist = limited ? r->moist * s / unheld : s == 0 ? 0 : r->moist;
    if (r->recipe->humidity == SW_HUMIDITY_SCALED && s > 0) {
        moist = s * (fmin(fmax(0.115 * log(10 * s) + 0.848, 0), 1) - 1);
        s += moist;
    }
    settle_friction(r, s);
    answer = (test_answer){10 * s, fmin(fmax(10 * moist, -100), 100),        r->friction, r->z0,
                           {0},    limited || r->held ? SW_FLAG_LIMITED : 0, r->cooling};
    for (int h = 0; h < TEST_HEIGHTS; h++)
        answer.wind[h] = r->wind * profile(r, s, heights[h]) / profile(r, s, r->zu);
    return answer;
}

const test_answer *test_reference(const char *settings, const sw_records *table, double low_height,
                                  double high_height) {
    sw_recipe recipe = test_recipe(settings);
    const sw_records bound = test_bind(&recipe, table);
    test_answer *answers = SW_NEW(test_arena(), test_answer, table->count);
    for (size_t i = 0; i < table->count; i++) {
        record r = read_record(&recipe, &bound, i);
        answers[i] = solve(&r, (const double[]){low_height, high_height});
    }
    return answers;
}

static bool agrees(const test_answer *found, const test_answer *expected) {
    const double part_error = fabs(found->humidity_part - expected->humidity_part);
    return test_stability_agrees(found->stability, expected->stability) && found->flags == expected->flags &&
           part_error <= 1e-4 + 2e-3 * (fabs(expected->humidity_part) + fabs(expected->stability)) &&
           fabs(found->friction_velocity - expected->friction_velocity) <=
               1e-3 * expected->friction_velocity &&
           fabs(found->z0 - expected->z0) <= 5e-3 * expected->z0 &&
           fabs(found->wind[0] - expected->wind[0]) <= 5e-4 * expected->wind[0] &&
           fabs(found->wind[1] - expected->wind[1]) <= 5e-4 * expected->wind[1];
}

void test_check_accuracy(const char *label, const char *settings, const sw_records *table) {
    const test_answer *expected = test_reference(settings, table, 100, 150);
    double *errors = SW_NEW(test_arena(), double, table->count);
    EACH_KERNEL(kernel) {
        const test_answer *found = test_solve(kernel, settings, table, 100, 150);
        size_t misses = 0;
        double sum = 0, expected_sum = 0;
        for (size_t i = 0; i < table->count; i++) {
            misses += !agrees(&found[i], &expected[i]);
            errors[i] = fabs(found[i].wind[1] - expected[i].wind[1]) / fmax(expected[i].wind[1], 1e-9);
            sum += found[i].wind[1];
            expected_sum += expected[i].wind[1];
        }
        printf("accuracy %s [%s] %s: %zu of %zu outside, wind %.1e at 99.9 %%, mean %.1e\n", label, settings,
               kernel->name, misses, table->count, test_percentile(errors, table->count, 99.9),
               fabs(sum / expected_sum - 1));
        test_check(1000 * misses <= table->count && fabs(sum / expected_sum - 1) <= 1e-4, __FILE__, __LINE__,
                   "%s on %s: %zu of %zu records are outside the accuracy, and the mean is off by %.1e",
                   settings, kernel->name, misses, table->count, sum / expected_sum - 1);
    }
}
