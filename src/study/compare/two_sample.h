/* Order statistics and two tests for paired samples. Every array is sorted as its comment says. */
#ifndef SW_STUDY_COMPARE_TWO_SAMPLE_H
#define SW_STUDY_COMPARE_TWO_SAMPLE_H

#include <stddef.h>

/* Both are NaN where there is nothing to test. The p-value is two-sided. */
typedef struct {
    double statistic, p_value;
} sw_test_result;

/* Of rising values, linear between them (Hyndman and Fan's type 7). `share` is in [0, 1]. NaN if empty. */
double sw_quantile(const double *rising, size_t count, double share);

/* Kolmogorov-Smirnov, for two samples of one size. The p-value is exact for continuous data. */
sw_test_result sw_kolmogorov_smirnov(const double *rising_a, const double *rising_b, size_t count);

/* Wilcoxon's signed ranks, for differences in rising order of magnitude. Zeros are dropped and ties share
 * their ranks. The statistic is the smaller rank sum. */
sw_test_result sw_wilcoxon(const double *differences, size_t count);

#endif
