/* One instruction set's kernel, and its two members that need no solve. */
#include "physics/kernel/solver.h"

/* Temperature falls at the standard atmosphere's rate from the thermometer, humidity is constant, and
 * pressure is hydrostatic from the barometer. */
static void air_density(const sw_records *records, const float *heights, size_t height_count,
                        float *densities) {
    const scalar lapse = 0.0065f;
    const scalar thermometer = height_of(records, SW_AIR_TEMPERATURE),
                 barometer = height_of(records, SW_PRESSURE);
    const size_t vectors = vectors_of(records->count);
    real temperature[VECTORS], pressure[VECTORS], gas_constant[VECTORS];
    for (size_t v = 0; v < vectors; v++) {
        temperature[v] = load_or(records->lower[SW_AIR_TEMPERATURE], v, REAL(NAN));
        pressure[v] = pressure_at(records, v);
        gas_constant[v] = virtual_temperature(
            REAL(GAS_CONSTANT), measured_humidity(records->lower, v, temperature[v], pressure[v]));
    }
    for (size_t h = 0; h < height_count; h++) {
        const scalar rise = heights[h] - barometer, cooling = lapse * (heights[h] - thermometer);
        for (size_t v = 0; v < vectors; v++) {
            const real aloft = maximum(temperature[v] - cooling, 100), mean = aloft + 0.5f * lapse * rise;
            const real inverse = 1 / (gas_constant[v] * aloft * mean); /* one division serves both */
            const real density =
                pressure[v] * exponential(-GRAVITY * rise * aloft * inverse) * mean * inverse;
            store(densities + h * SW_BLOCK, v, choose(is_number(temperature[v]), density, STANDARD_DENSITY));
        }
    }
}

static void wind_from_components(size_t count, const float *eastward, const float *northward, float *speed,
                                 float *direction) {
    for (size_t v = 0; v < vectors_of(count); v++) {
        const real east = load(eastward, v), north = load(northward, v);
        const real magnitude = square_root(multiply_add(east, east, north * north));
        store(speed, v, magnitude);
        if (!direction)
            continue;
        const real angle = quadrant_angle(absolute(north), absolute(east));
        const real half = choose(greater(north, 0), 180 - angle, angle);
        const real whole = choose(greater(east, 0), 360 - half, half);
        store(direction, v, choose(is_number(magnitude), choose(less(whole, 360), whole, 0), NAN));
    }
}

const sw_kernel ISA(kernel) = {.name = ISA_NAME,
                               .solve = ISA(solve),
                               .profile_winds = ISA(profile_winds),
                               .diagnose = ISA(diagnose),
                               .air_density = air_density,
                               .wind_from_components = wind_from_components,
                               .measured_friction_velocity = ISA(measured_friction_velocity)};
