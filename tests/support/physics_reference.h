/* The methods of docs/methods.md written out plainly in float64, sharing no code with the kernel. It marches
 * outward from neutral in small steps and bisects, with u* iterated to convergence at each point. */
#ifndef TEST_PHYSICS_REFERENCE_H
#define TEST_PHYSICS_REFERENCE_H

#include "support/physics_table.h"

/* As test_solve(). */
const test_answer *test_reference(const char *settings, const sw_records *table, double low_height,
                                  double high_height);

double test_psi_momentum(const sw_recipe *recipe, double zeta);
double test_psi_heat(const sw_recipe *recipe, double zeta);

/* Prints how each kernel compares with the reference, and checks its stated accuracy. */
void test_check_accuracy(const char *label, const char *settings, const sw_records *table);

#endif
