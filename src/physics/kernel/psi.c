/* The integrated stability functions: psi(zeta) is the integral of (1 - phi(x))/x from 0 to zeta = z/L, where
 * phi is the gradient of wind or temperature over its neutral value. Nothing here has a unit. Each function
 * is finite for |zeta| <= GREATEST_ZETA, far past the range that its authors fitted, which its comment gives.
 *
 * Where no equation is cited, the constants and ranges are as commonly quoted: the paper was not consulted.
 */
#include "physics/kernel/psi.h"

/* Unstable air, zeta <= 0: phi_m = (1 - gamma zeta)^(-1/4) and phi_h = (1 - gamma zeta)^(-1/2), integrated by
 * Paulson (1970). Barthelmie et al. (2010, eq. 6) print psi_m with three signs reversed. Note that
 * 2 atan x - pi/2 = 2 atan((x - 1)/(x + 1)). */
static real kansas(real zeta, scalar gamma, bool heat) {
    const real x2 = square_root(multiply_add(-gamma, zeta, 1));
    if (heat)
        return 2 * logarithm(multiply_add(x2, 0.5f, 0.5f));
    const real x = square_root(x2), sum = x + 1;
    return multiply_add(-2, arc_tangent((x - 1) / sum),
                        logarithm(sum * sum * multiply_add(x2, 0.125f, 0.125f)));
}

/* Each side is worked out only if some lane is on it, and is 0 in the other lanes. */
#define IF_UNSTABLE(zeta, value) (any(less(zeta, 0)) ? choose(less(zeta, 0), value, 0) : REAL(0))
#define IF_STABLE(zeta, value, otherwise)                                                                    \
    (any(greater(zeta, 0)) ? choose(greater(zeta, 0), value, otherwise) : (otherwise))

SW_INLINE real unstable_side(real zeta, scalar gamma, bool heat) {
    return IF_UNSTABLE(zeta, kansas(minimum(zeta, 0), gamma, heat));
}

/* Stable air: phi = 1 + slope zeta (Barthelmie et al. 2010, eq. 5). */
SW_INLINE real kansas_and_linear(real zeta, scalar gamma, scalar slope, bool heat) {
    return choose(greater(zeta, 0), -slope * zeta, unstable_side(zeta, gamma, heat));
}

/* The decaying term of Holtslag and De Bruin (1988), for zeta >= 0. */
SW_INLINE real levelling(real zeta) {
    const scalar ratio = 5 / (scalar)0.35;
    return multiply_add(zeta - ratio, exponential((scalar)-0.35 * zeta), ratio);
}

SW_INLINE real holtslag_stable(real zeta) {
    return multiply_add(-0.75f, levelling(zeta), -0.7f * zeta);
}

SW_INLINE real beljaars_stable(real zeta, bool heat) {
    const real base = multiply_add(2.0f / 3, zeta, 1);
    return multiply_add(-2.0f / 3, levelling(zeta), heat ? multiply_add(-base, square_root(base), 1) : -zeta);
}

/* Stull (1988), as in Barthelmie et al. (2010, eq. 5 and 6). For zeta from -2 to 1. */
static real stull(real zeta, bool heat) {
    return kansas_and_linear(zeta, 15, 4.7f, heat);
}

/* Hogstrom (1988): the Kansas data again for kappa = 0.4, as in Lange et al. (2004, section 3.1.2). For zeta
 * from -2 to 1. */
static real hogstrom(real zeta, bool heat) {
    return kansas_and_linear(zeta, heat ? 11.6f : 19.3f, heat ? 7.8f : 4.8f, heat);
}

/* Dyer (1974). For zeta from -1 to 1. */
static real dyer(real zeta, bool heat) {
    return kansas_and_linear(zeta, 16, 5, heat);
}

/* Businger et al. (1971). For zeta from -2 to 1. They fitted phi_h = 0.74 (1 - 9 zeta)^(-1/2) and 0.74 + 4.7
 * zeta, with kappa = 0.35. This takes their shapes, phi/phi(0), and keeps kappa = 0.4 and a neutral Prandtl
 * number of 1, so that the choice of psi changes nothing in neutral air. */
static real businger(real zeta, bool heat) {
    return kansas_and_linear(zeta, heat ? 9 : 15, heat ? 4.7f / 0.74f : 4.7f, heat);
}

/* Holtslag and De Bruin (1988), for zeta up to 10; Dyer's when unstable. */
static real holtslag_de_bruin(real zeta, bool heat) {
    const real unstable = unstable_side(zeta, 16, heat);
    return IF_STABLE(zeta, holtslag_stable(zeta), unstable);
}

/* Beljaars and Holtslag (1991), for zeta up to 10; Dyer's when unstable. */
static real beljaars_holtslag(real zeta, bool heat) {
    const real unstable = unstable_side(zeta, 16, heat);
    return IF_STABLE(zeta, beljaars_stable(zeta, heat), unstable);
}

/* Cheng and Brutsaert (2005), for zeta up to 5; Dyer's when unstable. */
static real cheng_brutsaert(real zeta, bool heat) {
    const scalar a = heat ? 5.3f : 6.1f, b = heat ? 1.1f : 2.5f;
    const real unstable = unstable_side(zeta, 16, heat);
    return IF_STABLE(zeta, -a * logarithm(zeta + power(1 + power(zeta, b), 1 / b)), unstable);
}

/* The Kansas form blended into free convection (Fairall et al. 2003), for any zeta <= 0. The arc tangent is
 * folded as in kansas(). */
SW_INLINE real coare_unstable(real zeta, bool heat) {
    const scalar root3 = (scalar)1.7320508075688772;
    const real y = cube_root(multiply_add(heat ? -34.15f : -10.15f, zeta, 1)), square = zeta * zeta;
    const real convective = multiply_add(-root3, arc_tangent((y - 1) / multiply_add(y, root3, root3)),
                                         1.5f * logarithm(multiply_add(y, y + 1, 1) * ((scalar)1 / 3)));
    const real sheared = kansas(zeta, 15, heat);
    return multiply_add(square / (1 + square), convective - sheared, sheared);
}

/* COARE 3.5 (Edson et al. 2013) and 3.6. */
static real coare(real zeta, bool heat) {
    const real unstable = IF_UNSTABLE(zeta, coare_unstable(minimum(zeta, 0), heat));
    return IF_STABLE(zeta, heat ? beljaars_stable(zeta, true) : holtslag_stable(zeta), unstable);
}

#define FORMULA(NAME, word, help, function) [SW_PSI_##NAME] = (function),
const psi_formula ISA(psi_formulas)[SW_PSI_SETS] = {[SW_PSI_SET_COARE] = coare, SW_PSIS(FORMULA)};
