/* One instruction set's kernel, and wind from its components. */
#include "physics/kernel/solver.h"

static void wind_from_components(size_t count, const float *eastward, const float *northward, float *speed,
                                 float *direction) {
    const size_t vectors = vectors_of(count);
    real skew[VECTORS];
    for (size_t v = 0; direction && v < vectors; v++)
        skew[v] = quadrant_skew(absolute(load(northward, v)), absolute(load(eastward, v)));
    for (size_t v = 0; v < vectors; v++) {
        const real east = load(eastward, v), north = load(northward, v);
        const real square = multiply_add(east, east, north * north);
        store(speed, v, square_root(square));
        if (!direction)
            continue;
        const real angle = quadrant_angle(skew[v]);
        const real half = choose(greater(north, 0), 180 - angle, angle);
        const real whole = choose(greater(east, 0), 360 - half, half);
        store(direction, v, choose(is_number(square), choose(at_most(whole, 359.99997f), whole, 0), NAN));
    }
}

const sw_kernel ISA(kernel) = {.name = ISA_NAME,
                               .solve = ISA(solve),
                               .profile_winds = ISA(profile_winds),
                               .anchored_winds = ISA(anchored_winds),
                               .diagnose = ISA(diagnose),
                               .air_density = ISA(air_density),
                               .wind_from_components = wind_from_components,
                               .measured_friction_velocity = ISA(measured_friction_velocity)};
