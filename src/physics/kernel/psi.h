/* The integrated stability functions of zeta = z/L. */
#ifndef SW_PHYSICS_KERNEL_PSI_H
#define SW_PHYSICS_KERNEL_PSI_H

#include "physics/kernel/elementary.h"
#include "physics/kernel/lookup.h"

typedef enum { PSI_LINEAR, PSI_LEVELLING, PSI_LEVELLING_HEAT, PSI_LOGARITHMIC } stable_form;

/* One function, for momentum or for heat. */
typedef struct {
    scalar gamma;      /* of the Kansas form in unstable air */
    scalar convective; /* COARE's constant for free convection, or 0 */
    stable_form stable;
    scalar a, b; /* the stable form's constants */
} psi_constants;

typedef struct {
    const psi_constants *constants;
    bool heat;
    const sw_psi_table *table;
} psi_function;

SW_INLINE const psi_constants *psi_constants_of(unsigned set, bool heat) {
    static const psi_constants sets[SW_PSI_SETS][2] = {
        [SW_PSI_STULL] = {{15, 0, PSI_LINEAR, 4.7f, 0}, {15, 0, PSI_LINEAR, 4.7f, 0}},
        [SW_PSI_HOGSTROM] = {{19.3f, 0, PSI_LINEAR, 4.8f, 0}, {11.6f, 0, PSI_LINEAR, 7.8f, 0}},
        [SW_PSI_DYER] = {{16, 0, PSI_LINEAR, 5, 0}, {16, 0, PSI_LINEAR, 5, 0}},
        [SW_PSI_HOLTSLAG_DE_BRUIN] = {{16, 0, PSI_LEVELLING, 0.7f, 0.75f},
                                      {16, 0, PSI_LEVELLING, 0.7f, 0.75f}},
        [SW_PSI_BELJAARS_HOLTSLAG] = {{16, 0, PSI_LEVELLING, 1, 2.0f / 3},
                                      {16, 0, PSI_LEVELLING_HEAT, 2.0f / 3, 2.0f / 3}},
        [SW_PSI_CHENG_BRUTSAERT] = {{16, 0, PSI_LOGARITHMIC, 6.1f, 2.5f},
                                    {16, 0, PSI_LOGARITHMIC, 5.3f, 1.1f}},
        [SW_PSI_COARE] = {{15, 10.15f, PSI_LEVELLING, 0.7f, 0.75f},
                          {15, 34.15f, PSI_LEVELLING_HEAT, 2.0f / 3, 2.0f / 3}}};
    return &sets[set][heat];
}

SW_INLINE psi_function psi_of(const sw_recipe *recipe, bool heat) {
    const unsigned set = sw_recipe_is_coare(recipe) ? SW_PSI_COARE : (unsigned)recipe->psi;
    return (psi_function){psi_constants_of(set, heat), heat, sw_psi_table_of(set, heat)};
}

/* The decaying term of Holtslag and De Bruin (1988). */
SW_INLINE real levelling(real zeta) {
    const scalar ratio = 5 / (scalar)0.35;
    return multiply_add(zeta - ratio, exponential((scalar)-0.35 * zeta), ratio);
}

/* For zeta > 0. */
SW_INLINE real psi_stable(const psi_constants *psi, real zeta) {
    switch (psi->stable) {
    case PSI_LINEAR: break;
    case PSI_LEVELLING: return multiply_add(-psi->b, levelling(zeta), -psi->a * zeta);
    case PSI_LEVELLING_HEAT: {
        const real base = multiply_add(psi->a, zeta, 1);
        return multiply_add(-psi->b, levelling(zeta), multiply_add(-base, square_root(base), 1));
    }
    case PSI_LOGARITHMIC: return -psi->a * logarithm(zeta + power(1 + power(zeta, psi->b), 1 / psi->b));
    }
    return -psi->a * zeta;
}

/* Paulson (1970), with base = 1 - gamma zeta. Note that 2 atan x - pi/2 = 2 atan((x - 1)/(x + 1)). */
SW_INLINE real kansas_momentum(real base) {
    const real x2 = square_root(base), x = square_root(x2), sum = x + 1;
    return multiply_add(-2, arc_tangent((x - 1) / sum),
                        logarithm(sum * sum * multiply_add(x2, 0.125f, 0.125f)));
}

SW_INLINE real kansas_heat(real base) {
    return 2 * logarithm(multiply_add(square_root(base), 0.5f, 0.5f));
}

/* COARE's blend into free convection (Fairall et al. 2003), with the arc tangent folded as above. */
SW_INLINE real blend_convective(real kansas, scalar constant, real zeta) {
    const scalar root3 = (scalar)1.7320508075688772;
    const real y = cube_root(multiply_add(-constant, zeta, 1)), square = zeta * zeta;
    const real convective = multiply_add(-root3, arc_tangent((y - 1) / multiply_add(y, root3, root3)),
                                         1.5f * logarithm(multiply_add(y, y + 1, 1) * ((scalar)1 / 3)));
    return multiply_add(square / (1 + square), convective - kansas, kansas);
}

/* Each side is worked out only if some lane is on it. Exactly 0 in neutral air. */
SW_INLINE real psi_exact(const psi_function *function, real zeta) {
    const psi_constants *psi = function->constants;
    const mask unstable = less(zeta, 0), stable = greater(zeta, 0);
    real value = REAL(0);
    if (any(unstable)) {
        const real negative = minimum(zeta, 0), base = multiply_add(-psi->gamma, negative, 1);
        const real kansas = function->heat ? kansas_heat(base) : kansas_momentum(base);
        value =
            choose(unstable,
                   psi->convective > 0 ? blend_convective(kansas, psi->convective, negative) : kansas, value);
    }
    if (any(stable))
        value = choose(stable, psi_stable(psi, zeta), value);
    return value;
}

SW_INLINE real psi_at(const psi_function *function, real zeta) {
#if defined(SW_SCALAR)
    return psi_exact(function, clamp(zeta, -GREATEST_ZETA, GREATEST_ZETA));
#else
    return look_up(function->table, zeta);
#endif
}

#endif
