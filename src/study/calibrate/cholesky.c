#include "study/calibrate/cholesky.h"

#include <math.h>

static size_t first_in_band(const sw_symmetric *matrix, size_t row) {
    return row > matrix->band ? row - matrix->band : 0;
}

void sw_cholesky_factor(const sw_symmetric *matrix) {
    for (size_t i = 0; i < matrix->size; i++) {
        double *row = matrix->at + i * matrix->size;
        const size_t first = first_in_band(matrix, i);
        for (size_t j = first; j <= i; j++) {
            const double *other = matrix->at + j * matrix->size;
            double rest = row[j];
            for (size_t k = first; k < j; k++)
                rest -= row[k] * other[k];
            row[j] = j < i ? rest / other[j] : sqrt(rest);
        }
    }
}

void sw_cholesky_solve(const sw_symmetric *factor, double *values) {
    for (size_t i = 0; i < factor->size; i++) {
        const double *row = factor->at + i * factor->size;
        for (size_t k = first_in_band(factor, i); k < i; k++)
            values[i] -= row[k] * values[k];
        values[i] /= row[i];
    }
    for (size_t i = factor->size; i-- > 0;) {
        const double *row = factor->at + i * factor->size;
        values[i] /= row[i];
        for (size_t k = first_in_band(factor, i); k < i; k++)
            values[k] -= row[k] * values[i];
    }
}
