/* Evaluates an sw_psi_table. Any bits at all, a NaN's too, index a piece inside it. */
#ifndef SW_PHYSICS_KERNEL_LOOKUP_H
#define SW_PHYSICS_KERNEL_LOOKUP_H

#include "physics/kernel/real.h"
#include "physics/psi_tables.h"

/* psi is constant beyond this, which is far past any use of similarity theory. */
#define GREATEST_ZETA 4000

#if defined(SW_AVX512)

SW_INLINE real look_up(const sw_psi_table *table, real zeta) {
    const bits place = (bits)multiply_add(32, minimum(absolute(zeta), GREATEST_ZETA), 2);
    const __m512i piece = (__m512i)(((place >> 23) & ~16U) | (((bits)zeta >> 27) & 16U));
    const real fraction = (real)((place & 0x7fffffU) | 0x3f800000U) - 1;
    real sum = REAL(0);
#pragma GCC unroll 5
    for (int term = 4; term >= 0; term--) {
        const real coefficient =
            _mm512_permutex2var_ps(load(table->quartics[term], 0), piece, load(table->quartics[term], 1));
        sum = term == 4 ? coefficient : multiply_add(sum, fraction, coefficient);
    }
    return sum;
}

#elif !defined(SW_SCALAR)

/* Turns each lane's row into a vector for each coefficient. */
SW_INLINE void transpose_rows(const float (*rows)[4], bits piece, real terms[4]) {
#if defined(INTRINSIC)
    real row[4];
#pragma GCC unroll 4
    for (int lane = 0; lane < 4; lane++) {
#if defined(SW_AVX2)
        row[lane] = _mm256_insertf128_ps(_mm256_castps128_ps256(_mm_load_ps(rows[piece[lane]])),
                                         _mm_load_ps(rows[piece[lane + 4]]), 1);
#else
        row[lane] = _mm_load_ps(rows[piece[lane]]);
#endif
    }
    const real low01 = INTRINSIC(unpacklo_ps)(row[0], row[1]), low23 = INTRINSIC(unpacklo_ps)(row[2], row[3]);
    const real high01 = INTRINSIC(unpackhi_ps)(row[0], row[1]),
               high23 = INTRINSIC(unpackhi_ps)(row[2], row[3]);
    terms[0] = INTRINSIC(shuffle_ps)(low01, low23, 0x44);
    terms[1] = INTRINSIC(shuffle_ps)(low01, low23, 0xee);
    terms[2] = INTRINSIC(shuffle_ps)(high01, high23, 0x44);
    terms[3] = INTRINSIC(shuffle_ps)(high01, high23, 0xee);
#else
    for (int term = 0; term < 4; term++)
        terms[term] =
            (real){rows[piece[0]][term], rows[piece[1]][term], rows[piece[2]][term], rows[piece[3]][term]};
#endif
}

SW_INLINE real look_up(const sw_psi_table *table, real zeta) {
    const bits place = (bits)multiply_add(32, minimum(absolute(zeta), GREATEST_ZETA), 2);
    const real fraction = (real)((place & 0x3fffffU) | 0x3f800000U) - 1;
    real terms[4];
    transpose_rows(table->cubics, ((place >> 22) & 31U) | (((bits)zeta >> 26) & 32U), terms);
    return multiply_add(multiply_add(terms[3], fraction, terms[2]), fraction * fraction,
                        multiply_add(terms[1], fraction, terms[0]));
}

#endif
#endif
