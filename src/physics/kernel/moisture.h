/* The humidity methods, as far as they do not depend on 1/L. */
#ifndef SW_PHYSICS_KERNEL_MOISTURE_H
#define SW_PHYSICS_KERNEL_MOISTURE_H

#include "physics/kernel/solver.h"

SW_INLINE bool knows_humidity(const sw_recipe *recipe) {
    return recipe->humidity == SW_HUMIDITY_MEASURED || recipe->humidity == SW_HUMIDITY_ASSUMED;
}

/* K, referred to the surface: T + z g/cp, which is Barthelmie et al. (2010, eq. 3) for z of a few hundred m.
 */
SW_INLINE real potential_temperature(const block *b, const air_block *air, size_t v) {
    return air->temperature[v] + DRY_LAPSE * height_of(b->records, SW_AIR_TEMPERATURE);
}

/* Reads the air at the lower thermometer, with a humidity of 0 unless it is measured or assumed. Sets the
 * block's `moisture` to 0.61 theta (q - q0) for those two, and otherwise to the share that
 * MOISTURE_PROPORTIONAL takes. */
void ISA(start_moisture)(block *b, air_block *air);

/* Finishes `moisture` for a method whose `heat`, already set, is `per_kelvin` times a temperature difference.
 */
SW_INLINE void scale_moisture(block *b, size_t v, real per_kelvin) {
    if (knows_humidity(b->recipe))
        b->moisture[v] *= per_kelvin;
    else if (b->recipe->humidity ==
             SW_HUMIDITY_SCALED) /* it solves stable air dry, and corrects the answer */
        b->moisture[v] = choose(greater(b->heat[v], 0), 0, b->moisture[v]);
}

#endif
