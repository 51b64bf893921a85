#include "physics/psi_tables.h"

#define SW_SCALAR /* the kernel's formulas, in double precision */
#include "physics/kernel/psi.h"

enum { MOST_TERMS = 5 };

/* Written once, as the program or library loads. */
static sw_psi_table tables[SW_PSI_SETS][2];

const sw_psi_table *sw_psi_table_of(unsigned set, bool heat) {
    return &tables[set][heat];
}

/* Interpolates at the Chebyshev points that include both ends, so that the pieces join and psi(0) is 0.
 * `piece` counts from the start of the table, which has `parts` of them to an octave. */
static void fit_piece(const psi_function *psi, int piece, int parts, int terms,
                      double coefficients[MOST_TERMS]) {
    const int octave = piece / parts % SW_PSI_OCTAVES;
    const double side = piece < parts * SW_PSI_OCTAVES ? 1 : -1, start = 1 + (double)(piece % parts) / parts;
    double nodes[MOST_TERMS];
    for (int i = 0; i < terms; i++) {
        nodes[i] = (1 - cos(M_PI * i / (terms - 1))) / (2 * parts);
        coefficients[i] = psi_exact(psi, side * (ldexp(start + nodes[i], octave) - 1) / 16);
    }
    /* Newton's divided differences, then multiplied out (Bjorck and Pereyra 1970). */
    for (int order = 1; order < terms; order++)
        for (int i = terms - 1; i >= order; i--)
            coefficients[i] = (coefficients[i] - coefficients[i - 1]) / (nodes[i] - nodes[i - order]);
    for (int order = terms - 2; order >= 0; order--)
        for (int i = order; i < terms - 1; i++)
            coefficients[i] -= nodes[order] * coefficients[i + 1];
}

static void fit_table(const psi_function *psi, sw_psi_table *table) {
    double coefficients[MOST_TERMS];
    for (int piece = 0; piece < 2 * SW_PSI_OCTAVES; piece++) {
        fit_piece(psi, piece, 1, 5, coefficients);
        for (int term = 0; term < 5; term++)
            table->quartics[term][piece] = (float)coefficients[term];
    }
    for (int piece = 0; piece < 4 * SW_PSI_OCTAVES; piece++) {
        fit_piece(psi, piece, 2, 4, coefficients);
        for (int term = 0; term < 4; term++)
            table->cubics[piece][term] = (float)coefficients[term];
    }
}

/* The priority puts it before any caller's constructors. */
__attribute__((constructor(101))) static void fit_tables(void) {
    for (unsigned set = 0; set < SW_PSI_SETS; set++) {
        for (int heat = 0; heat < 2; heat++) {
            const psi_function psi = {.formula = ISA(psi_formulas)[set], .heat = heat};
            fit_table(&psi, &tables[set][heat]);
        }
    }
}
