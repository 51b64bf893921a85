/* A neutral wind as the input: N = (u* / kappa) ln(zu/z0), in m/s, as satellites and ERA5's u10n give it.
 *
 * N fixes u* and z0 without psi, so the block's `shape` stays that of neutral air while 1/L is sought. The
 * real wind follows at the end: S = N - (u* / kappa) psi_m(zu/L), less the gust in the schemes whose S holds
 * one. */
#include "physics/kernel/solver.h"

SW_INLINE real real_shape(const block *b, size_t v) {
    return maximum(b->shape[v] - psi_held(&b->psi_momentum, b->wind_height * b->inverse_length[v]),
                   LEAST_SHAPE);
}

/* U/S, which is at least a tenth. At the unstable limit COARE's gust follows the fluxes, not the held 1/L. */
SW_INLINE real mean_share(const block *b, size_t v, real shape) {
    const real inverse_length = choose(sw_recipe_is_coare(b->recipe) ? b->limited[v] : no_lanes(),
                                       b->implied[v], b->inverse_length[v]);
    const real steady = KARMAN * b->steady_gust * b->slowness[v];
    const real gust = choose(less(b->inverse_length[v], 0), gust_ratio(b, inverse_length), steady * steady);
    return square_root(maximum(1 - gust / (shape * shape), 0.01f));
}

/* Only COARE's Charnock parameter moves with 1/L: it reads N without the gust's share. */
void ISA(update_neutral_wind)(block *b, const worklist *list) {
    if (!sw_recipe_is_coare(b->recipe) || b->recipe->waves)
        return;
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        b->speed[v] = mean_share(b, v, real_shape(b, v)) / b->inverse_speed[v];
    }
    ISA(settle_roughness)(b, list);
}

void ISA(find_real_wind)(block *b, float *winds) {
    memcpy(winds, b->records->lower[SW_WIND_SPEED], b->vectors * LANES * sizeof *winds);
    for (size_t i = 0; !b->neutral && i < b->windy.count; i++) {
        const size_t v = b->windy.vector[i];
        const real shape = real_shape(b, v), neutral = load(winds, v);
        const real share = b->gusty ? mean_share(b, v, shape) : REAL(1);
        store(winds, v, choose(b->windy.lanes[i], neutral * share * (shape / b->shape[v]), neutral));
        b->shape[v] = shape;
    }
}
