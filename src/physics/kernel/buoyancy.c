/* The 1/L that the fluxes imply at the present 1/L: the right-hand side of the equation that solve.c solves.
 */
#include "physics/kernel/solver.h"

/* ln(z2/z1) - psi_h(z2/L) + psi_h(z1/L). */
SW_INLINE real resistance_between(const block *b, size_t v, real log_ratio) {
    const real s = b->inverse_length[v];
    const real change =
        psi_heat(&b->functions, b->upper_heat_height * s) - psi_heat(&b->functions, b->heat_height * s);
    return maximum(log_ratio - change, 1e-3f * log_ratio);
}

SW_INLINE real log_z0q(const block *b, size_t v, real slowness) {
    return log_scalar_roughness(b->recipe->z0q, b->log_z0[v], slowness, 1.3e-4f, 0.62f);
}

/* ln(zq/z0q) - psi_h(zq/L). */
SW_INLINE real moisture_resistance(const block *b, size_t v, real log_height, real slowness) {
    const real psi = psi_heat(&b->functions, b->moisture_height * b->inverse_length[v]);
    return maximum(log_height - log_z0q(b, v, slowness) - psi, LEAST_SHAPE);
}

SW_INLINE void imply(block *b, size_t v, mask lanes, real thermal, real moist) {
    if (b->moisture_form == MOISTURE_PROPORTIONAL)
        moist = -b->moisture[v] * absolute(thermal);
    b->implied[v] = multiply_add(b->moisture_weight, moist, thermal);
    b->humidity_part[v] = choose(lanes, moist, b->humidity_part[v]);
}

/* ln z0h = ln z0q of COARE: min(1.6e-4, 5.8e-5 Re^-0.72) for the roughness Reynolds number. */
SW_INLINE real coare_log_z0h(const block *b, size_t v) {
    const real log_reynolds = b->log_z0[v] - logarithm(b->viscosity[v] * b->slowness[v]);
    return minimum(multiply_add(-0.72f, log_reynolds, (scalar)log(5.8e-5)), (scalar)log(1.6e-4));
}

static void update_surface(block *b, const worklist *list) {
    const real log_heat_height = logarithm(REAL(b->heat_height));
    const real log_moisture_height = logarithm(REAL(b->moisture_height));
    const bool coare = sw_recipe_is_coare(b->recipe), moist = b->moisture_form == MOISTURE_SURFACE;
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        const real s = b->inverse_length[v], slowness = b->slowness[v];
        const real psi = psi_heat(&b->functions, b->heat_height * s);
        const real log_length = coare ? coare_log_z0h(b, v) : log_z0h(b, v);
        const real heat = maximum(log_heat_height - log_length - psi, LEAST_SHAPE);
        real moisture = REAL(1);
        if (moist) {
            const real own_psi =
                b->moisture_height == b->heat_height ? psi : psi_heat(&b->functions, b->moisture_height * s);
            moisture = maximum(log_moisture_height - (coare ? log_length : log_z0q(b, v, slowness)) - own_psi,
                               LEAST_SHAPE);
        }
        const real scale = slowness * slowness / (heat * moisture); /* one division serves both */
        imply(b, v, list->lanes[i], b->heat[v] * moisture * scale, b->moisture[v] * heat * scale);
    }
}

static void update_two_levels(block *b, const worklist *list) {
    const real log_ratio = logarithm(REAL(b->upper_heat_height / b->heat_height));
    const real log_height = logarithm(REAL(b->moisture_height));
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        const real slowness = b->slowness[v], scale = slowness * slowness;
        real moist = b->moisture[v];
        if (b->moisture_form == MOISTURE_SURFACE)
            moist *= scale / moisture_resistance(b, v, log_height, slowness);
        imply(b, v, list->lanes[i], b->heat[v] * scale / resistance_between(b, v, log_ratio), moist);
    }
}

static void update_gradient(block *b, const worklist *list) {
    const real log_ratio = logarithm(REAL(b->upper_heat_height / b->heat_height));
    const real log_height = logarithm(REAL(b->moisture_height));
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        /* z'/L = Ri/(1 - 5 Ri), written as z'/L = Ri (1 + 5 z'/L), which has no pole. */
        const real scale = multiply_add(5 * b->gradient_height, maximum(b->inverse_length[v], 0), 1);
        real moist = b->moisture[v] * scale;
        if (b->moisture_form == MOISTURE_SURFACE)
            moist *=
                resistance_between(b, v, log_ratio) / moisture_resistance(b, v, log_height, b->slowness[v]);
        imply(b, v, list->lanes[i], b->heat[v] * scale, moist);
    }
}

static void update_fixed(block *b, const worklist *list) {
    const real log_height = logarithm(REAL(b->moisture_height));
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        real moist = b->moisture[v];
        if (b->moisture_form == MOISTURE_SURFACE) {
            const real slowness = b->flux_slowness[v];
            moist *= slowness * slowness / moisture_resistance(b, v, log_height, slowness);
        }
        imply(b, v, list->lanes[i], b->heat[v], moist);
    }
}

void ISA(update_buoyancy)(block *b, const worklist *list) {
    switch (b->heat_form) {
    case HEAT_FIXED: update_fixed(b, list); break;
    case HEAT_SURFACE: update_surface(b, list); break;
    case HEAT_TWO_LEVELS: update_two_levels(b, list); break;
    case HEAT_GRADIENT: update_gradient(b, list); break;
    }
}
