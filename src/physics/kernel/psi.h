/* The integrated stability functions of zeta = z/L, as the kernel calls them. Their formulas are in psi.c. */
#ifndef SW_PHYSICS_KERNEL_PSI_H
#define SW_PHYSICS_KERNEL_PSI_H

#include "physics/kernel/elementary.h"
#include "physics/kernel/lookup.h"

/* psi_h if `heat`, and otherwise psi_m. Both are exactly 0 in neutral air. */
typedef real (*psi_formula)(real zeta, bool heat);

extern const psi_formula ISA(psi_formulas)[SW_PSI_SETS];

/* One function, for momentum or for heat. */
typedef struct {
    psi_formula formula;
    bool heat;
    const sw_psi_table *table;
    scalar least, greatest; /* psi_held() keeps zeta within these */
} psi_function;

SW_INLINE psi_function psi_in(unsigned set, bool heat, scalar least, scalar greatest) {
    return (psi_function){ISA(psi_formulas)[set], heat, sw_psi_table_of(set, heat), least, greatest};
}

SW_INLINE psi_function psi_of(const sw_recipe *recipe, bool heat) {
    if (recipe->stability == SW_STABILITY_ECMWF)
        return psi_in(SW_PSI_BELJAARS_HOLTSLAG, heat, -50, 5);
    if (recipe->stability == SW_STABILITY_NCAR)
        return psi_in(SW_PSI_DYER, heat, -10, 10);
    return psi_in(sw_recipe_is_coare(recipe) ? SW_PSI_SET_COARE : (unsigned)recipe->psi, heat, -GREATEST_ZETA,
                  GREATEST_ZETA);
}

SW_INLINE real psi_exact(const psi_function *function, real zeta) {
    return function->formula(zeta, function->heat);
}

SW_INLINE real psi_at(const psi_function *function, real zeta) {
#if defined(SW_SCALAR)
    return psi_exact(function, clamp(zeta, -GREATEST_ZETA, GREATEST_ZETA));
#else
    return look_up(function->table, zeta);
#endif
}

/* The same, for code that a weather model's scheme reaches. */
SW_INLINE real psi_held(const psi_function *function, real zeta) {
    return psi_at(function, clamp(zeta, function->least, function->greatest));
}

#endif
