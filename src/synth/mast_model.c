#include "synth/mast_model.h"

#include "base/calendar.h"
#include "synth/weather.h"

#include <math.h>

const double sw_mast_heights[SW_MAST_LEVELS] = {10, 30, 50, 100, 150};

static const double karman = 0.4, gravity = 9.81, heat_capacity = 1005, latent_heat = 2.501e6;
static const double land_z0 = 0.05;

/* The streams of the weather, which both masts share. Each sensor has another, after these. */
enum { EAST, NORTH, AIR_MASS, AIR, SEA, MOISTURE, PRESSURE, SHEAR, WAVES, DRAG, OUTAGE, SENSORS };

typedef struct {
    const sw_synth *synth;
    int64_t instant;
    double coriolis;
    double speed, direction, temperature, relative_humidity; /* at 10 m */
    double sea_temperature, land_temperature, pressure;
    double friction, theta_scale, humidity_scale, inverse_length, z0; /* the surface layer's scales */
    double depth, inversion; /* of the boundary layer; infinite without an inversion */
} air;

static double weather(const air *now, unsigned stream) {
    return sw_stream_weather(sw_stream_of(now->synth->seed, stream), now->instant);
}

static double drift(const air *now, unsigned stream, double hours) {
    return sw_stream_smooth(sw_stream_of(now->synth->seed, stream), now->instant, hours);
}

static sw_stream sensor(const air *now, sw_quantity quantity, unsigned level) {
    enum {
        QUANTITIES = SW_CURRENT_DIRECTION + 1
    }; /* fixed, so that a seed keeps its data as others are added */
    const unsigned mast = now->synth->kind == SW_SYNTH_LAND;
    return sw_stream_of(now->synth->seed, SENSORS + (mast * QUANTITIES + quantity) * SW_MAST_LEVELS + level);
}

static double noise(const air *now, sw_quantity quantity, unsigned level) {
    return sw_stream_normal(sensor(now, quantity, level), now->instant);
}

static double clamp(double value, double low, double high) {
    return fmin(high, fmax(low, value));
}

static double saturation(double temperature, double pressure) {
    const double vapour = 611.2 * exp(17.67 * (temperature - 273.15) / (temperature - 29.65));
    return 0.622 * vapour / (pressure - 0.378 * vapour);
}

/* The land leads the sea through the year, so spring is stable offshore and autumn unstable. */
static void make_weather(air *now) {
    const double latitude = now->synth->latitude, usual = sw_usual_sea_temperature(latitude);
    const double strength = 1 + 0.17 * sw_season(now->instant, latitude, 10);
    const double east = strength * (2.9 + 5.9 * weather(now, EAST));
    const double north = strength * (1.4 + 5.5 * weather(now, NORTH));
    now->speed = fmax(0.05, hypot(east, north));
    now->direction = atan2(-east, -north) * 180 / M_PI;
    now->sea_temperature =
        fmax(271.6, usual - 1.5 + 6.5 * sw_season(now->instant, latitude, 228) + 0.5 * drift(now, SEA, 300));
    const double air_mass = usual - 1.8 + 8.5 * sw_season(now->instant, latitude, 198) +
                            2.2 * weather(now, AIR_MASS) + copysign(0.17, latitude) * north;
    const double daily = (2.6 + 1.4 * sw_season(now->instant, latitude, 172)) *
                         sw_daily_cycle(now->instant, now->synth->longitude, 14);
    now->land_temperature = air_mass + daily;
    now->temperature = now->sea_temperature - 0.5 + 0.36 * (air_mass - now->sea_temperature) + 0.1 * daily +
                       0.5 * weather(now, AIR);
    now->relative_humidity = clamp(0.8 + 0.08 * weather(now, MOISTURE), 0.35, 0.99);
    now->pressure = 101400 + 900 * weather(now, PRESSURE) - 60 * (now->speed - 8);
    now->coriolis = fmax(1e-5, 1.458e-4 * fabs(sin(latitude * M_PI / 180)));
}

static double buoyancy_per_kelvin(const air *now) {
    return karman * gravity / (now->temperature * now->friction * now->friction);
}

/* Monin-Obukhov similarity over a Charnock sea, by fixed-point iteration. */
static void solve_sea(air *now) {
    const double warmer = now->temperature + 10 * gravity / heat_capacity - now->sea_temperature;
    const double moister = now->relative_humidity * saturation(now->temperature, now->pressure) -
                           0.98 * saturation(now->sea_temperature, now->pressure);
    const double charnock = 0.0185 * exp(0.25 * drift(now, DRAG, 9));
    now->z0 = 2e-4;
    for (int pass = 0; pass < 10; pass++) {
        const double zeta = 10 * now->inverse_length, psi_heat = sw_synth_psi_heat(zeta);
        now->friction = karman * now->speed / (log(10 / now->z0) - sw_synth_psi_momentum(zeta));
        now->z0 = clamp(charnock * now->friction * now->friction / gravity, 1e-6, 0.05);
        now->theta_scale = karman * warmer / (log(10 / (1.4e-5 + 6e-6 / now->friction)) - psi_heat);
        now->humidity_scale = karman * moister / (log(10 / (1.3e-4 + 9.3e-6 / now->friction)) - psi_heat);
        const double virtual_scale = now->theta_scale + 0.61 * now->temperature * now->humidity_scale;
        now->inverse_length = clamp(buoyancy_per_kelvin(now) * virtual_scale, -1, 0.2);
    }
}

static double geostrophic_wind(const air *now) {
    return now->friction / karman * hypot(log(now->friction / (now->coriolis * now->z0)) - 1.8, 4.5);
}

/* Warm air from the land caps the layer over a cold sea (Lange et al. 2004). */
static void find_inversion(air *now) {
    const double buoyancy = gravity * (now->land_temperature - now->sea_temperature) / now->temperature;
    if (buoyancy > 30 * now->coriolis * geostrophic_wind(now))
        now->inversion = fmax(200, 800 * now->friction * now->friction / buoyancy);
}

/* The same geostrophic wind over rougher ground, which the sun heats by day. */
static void move_ashore(air *now) {
    const double aloft = geostrophic_wind(now);
    now->z0 = land_z0;
    for (int pass = 0; pass < 6; pass++)
        now->friction *= aloft / geostrophic_wind(now);
    const double sun = sw_daily_cycle(now->instant, now->synth->longitude, 12.5) +
                       0.45 * sw_season(now->instant, now->synth->latitude, 172) - 0.15;
    now->temperature = now->land_temperature;
    now->relative_humidity = clamp(now->relative_humidity - 0.1 * sun, 0.25, 0.99);
    now->direction -= copysign(9, now->synth->latitude);
    const double flux = (sun > 0 ? 0.09 : 0.018) * sun * exp(0.35 * weather(now, AIR)); /* K m/s */
    now->friction *= 1 + 0.25 * tanh(30 * buoyancy_per_kelvin(now) * flux / now->friction);
    const double zeta = clamp(-10 * buoyancy_per_kelvin(now) * flux / now->friction, -3, 0.8);
    now->inverse_length = zeta / 10;
    now->speed = now->friction / karman * (log(10 / now->z0) - sw_synth_psi_momentum(zeta));
    const double virtual_scale = now->inverse_length / buoyancy_per_kelvin(now);
    now->theta_scale = virtual_scale * (sun > 0 ? 0.92 : 1);
    now->humidity_scale = (virtual_scale - now->theta_scale) / (0.61 * now->temperature);
}

static double wind_shape(const air *now, double height) {
    const bool stable = now->inverse_length > 0;
    const double z = stable ? fmin(height, now->depth) : height;
    const double psi = sw_synth_psi_momentum(z * now->inverse_length);
    return log(z / now->z0) - psi * (stable ? 1 - z / (2 * now->depth) : 1) + 4 * z / now->inversion;
}

static float compass(double degrees) {
    const float direction = (float)(degrees - 360 * floor(degrees / 360));
    return direction < 360 ? direction : 0;
}

static void measure_levels(const air *now, sw_mast_record *record) {
    const double shear = 0.018 * weather(now, SHEAR) + 0.008 * drift(now, SHEAR, 1.5);
    const double humidity = now->relative_humidity * saturation(now->temperature, now->pressure);
    const double veer = copysign(1.5 + 3 * tanh(30 * fmax(0, now->inverse_length)), now->synth->latitude);
    const double shape = wind_shape(now, 10), psi_heat = sw_synth_psi_heat(10 * now->inverse_length);
    for (unsigned level = 0; level < SW_MAST_LEVELS; level++) {
        const double z = sw_mast_heights[level], rise = log(z / 10);
        const double speed = now->speed * wind_shape(now, z) / shape * exp(shear * rise);
        const double scalar = (rise - sw_synth_psi_heat(z * now->inverse_length) + psi_heat) / karman;
        const double temperature =
            now->temperature + now->theta_scale * scalar - (z - 10) * gravity / heat_capacity;
        const double relative =
            (humidity + now->humidity_scale * scalar) / saturation(temperature, now->pressure);
        const double deviation = 0.05 + 2.4 * now->friction * exp(-z / 900);
        record->at[SW_WIND_SPEED][level] =
            (float)fabs(speed + 0.07 * deviation * noise(now, SW_WIND_SPEED, level));
        record->at[SW_WIND_SPEED_STD][level] =
            (float)(deviation * exp(0.12 * noise(now, SW_WIND_SPEED_STD, level)));
        record->at[SW_WIND_DIRECTION][level] =
            compass(now->direction + veer * rise + noise(now, SW_WIND_DIRECTION, level));
        record->at[SW_AIR_TEMPERATURE][level] =
            (float)(temperature + 0.01 * noise(now, SW_AIR_TEMPERATURE, level));
        record->at[SW_RELATIVE_HUMIDITY][level] =
            (float)clamp(relative + 0.002 * noise(now, SW_RELATIVE_HUMIDITY, level), 0.05, 1);
    }
}

/* A value with a relative error. */
static void measure(const air *now, sw_quantity quantity, double value, double error,
                    sw_mast_record *record) {
    record->at[quantity][0] = (float)(value * exp(error * noise(now, quantity, 0)));
}

static void measure_surface(const air *now, sw_mast_record *record) {
    const double mass_flux = now->friction * now->pressure / (287.05 * now->temperature);
    const double length = copysign(1 / fmax(1e-6, fabs(now->inverse_length)), now->inverse_length);
    measure(now, SW_PRESSURE, now->pressure, 5e-5, record);
    measure(now, SW_FRICTION_VELOCITY, now->friction, 0.04, record);
    measure(now, SW_HEAT_FLUX, -heat_capacity * mass_flux * now->theta_scale, 0.08, record);
    measure(now, SW_LATENT_HEAT_FLUX, -latent_heat * mass_flux * now->humidity_scale, 0.08, record);
    measure(now, SW_OBUKHOV_LENGTH, length, 0.1, record);
    measure(now, SW_ROUGHNESS_LENGTH, now->z0, 0.1, record);
    measure(now, SW_BOUNDARY_LAYER_HEIGHT, now->depth, 0.05, record);
}

static void measure_sea(const air *now, sw_mast_record *record) {
    const double age = exp(0.12 * weather(now, WAVES));
    const double wave_height = age * (0.3 + 0.014 * pow(now->speed, 1.9));
    const double tide = 2 * M_PI * (double)now->instant / 44714, towards = now->direction * M_PI / 180 + M_PI;
    measure(now, SW_SEA_TEMPERATURE, now->sea_temperature, 5e-5, record);
    measure(now, SW_LAND_TEMPERATURE, now->land_temperature, 2e-4, record);
    measure(now, SW_WAVE_HEIGHT, fmin(20, wave_height), 0.03, record);
    measure(now, SW_PEAK_PERIOD, age * (1.4 + 3.9 * sqrt(wave_height)), 0.03, record);
    measure(now, SW_EASTWARD_CURRENT, 0.3 * cos(tide) + 0.015 * now->speed * sin(towards), 0.05, record);
    measure(now, SW_NORTHWARD_CURRENT, 0.12 * sin(tide) + 0.015 * now->speed * cos(towards), 0.05, record);
}

/* The logger fails for three hours at a time; a few sensors also fail alone, for an hour and half as often.
 */
static void cut_gaps(const air *now, sw_mast_record *record) {
    static const struct {
        sw_quantity quantity;
        unsigned level;
    } frail[] = {{SW_SEA_TEMPERATURE, 0}, {SW_WIND_SPEED, 3}, {SW_WIND_SPEED, 4}};
    const int64_t hour = sw_floor_divide(now->instant, 3600);
    for (unsigned i = 0; i < sizeof frail / sizeof *frail; i++)
        if (sw_stream_uniform(sensor(now, frail[i].quantity, frail[i].level), ~hour) < now->synth->gaps / 2)
            record->at[frail[i].quantity][frail[i].level] = NAN;
    const sw_stream logger = sw_stream_of(sw_stream_of(now->synth->seed, OUTAGE).key, now->synth->kind);
    if (sw_stream_uniform(logger, sw_floor_divide(hour, 3)) < now->synth->gaps)
        for (unsigned quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++)
            for (unsigned level = 0; level < SW_MAST_LEVELS; level++)
                record->at[quantity][level] = NAN;
}

void sw_mast_record_at(const sw_synth *synth, int64_t instant, sw_mast_record *record) {
    air now = {.synth = synth, .instant = instant, .inversion = INFINITY};
    make_weather(&now);
    solve_sea(&now);
    if (synth->kind == SW_SYNTH_LAND) {
        move_ashore(&now);
    } else {
        find_inversion(&now);
        measure_sea(&now, record);
    }
    now.depth = clamp((0.22 - 0.08 * tanh(200 * now.inverse_length)) * now.friction / now.coriolis, 80, 2500);
    measure_levels(&now, record);
    measure_surface(&now, record);
    cut_gaps(&now, record);
}
