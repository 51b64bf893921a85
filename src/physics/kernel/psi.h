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
} psi_function;

SW_INLINE psi_function psi_of(const sw_recipe *recipe, bool heat) {
    const unsigned set = sw_recipe_is_coare(recipe) ? SW_PSI_SET_COARE : (unsigned)recipe->psi;
    return (psi_function){ISA(psi_formulas)[set], heat, sw_psi_table_of(set, heat)};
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

#endif
