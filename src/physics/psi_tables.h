/* The stability functions as piecewise polynomials, which cost a third as much as their closed forms and need
 * no branch between stable and unstable air. They are within 2e-4 plus a relative 1e-4 of those forms.
 *
 * The pieces are the octaves of 2 + 32 |zeta|, or halves of them, so a float's own bits say which piece it is
 * in and where. Stable pieces come first. Coefficients run from the constant term up, in the fraction of the
 * octave that lies past the start of the piece. */
#ifndef SW_PHYSICS_PSI_TABLES_H
#define SW_PHYSICS_PSI_TABLES_H

#include "physics/recipe.h"

enum { SW_PSI_OCTAVES = 16 }; /* which reach |zeta| = 4095 */

typedef struct {
    _Alignas(64) float quartics[5][2 * SW_PSI_OCTAVES]; /* for AVX-512, which holds them in registers */
    float cubics[4 * SW_PSI_OCTAVES][4];                /* half-octaves, for loading a row to a lane */
} sw_psi_table;

/* One set for each sw_psi, and then COARE's. */
#define SW_PSI_SET(NAME, ...) SW_PSI_SET_##NAME,
enum { SW_PSIS(SW_PSI_SET) SW_PSI_SET_COARE, SW_PSI_SETS };

const sw_psi_table *sw_psi_table_of(unsigned set, bool heat);

#endif
