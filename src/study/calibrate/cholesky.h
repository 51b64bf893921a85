/* Solves symmetric positive definite systems. */
#ifndef SW_STUDY_CALIBRATE_CHOLESKY_H
#define SW_STUDY_CALIBRATE_CHOLESKY_H

#include <stddef.h>

/* Row by row. Only the lower triangle is read, and in it nothing more than `band` places off the diagonal. */
typedef struct {
    double *at;
    size_t size, band;
} sw_symmetric;

/* Replaces the lower triangle by its factor. A matrix that is not positive definite leads to NaNs. */
void sw_cholesky_factor(const sw_symmetric *matrix);
/* Replaces the right-state side by the solution. */
void sw_cholesky_solve(const sw_symmetric *factor, double *values);

#endif
