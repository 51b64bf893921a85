#include "study/compare/two_sample.h"

#include "base/memory.h"

#include <math.h>

/* The most pairs for an exact p-value. These are SciPy's limits, so that the two agree. */
enum { MOST_EXACT = 50, MOST_EXACT_WITH_TIES = 13 };

double sw_quantile(const double *rising, size_t count, double share) {
    if (count == 0)
        return NAN;
    const double position = share * (double)(count - 1);
    const size_t below = (size_t)position;
    const double rest = position - (double)below;
    return rest > 0 ? rising[below] + rest * (rising[below + 1] - rising[below]) : rising[below];
}

/* Gnedenko and Korolyuk (1951): 2 sum over k of (-1)^(k+1) C(2n, n - k gap) / C(2n, n). */
static double chance_of_gap(size_t count, size_t gap) {
    if (gap <= 1)
        return 1;
    double sum = 0, ratio = 1, sign = 1;
    for (size_t step = 1; step <= count && ratio > 1e-300; step++) {
        ratio *= (double)(count - step + 1) / (double)(count + step);
        if (step % gap == 0) {
            sum += sign * ratio;
            sign = -sign;
        }
    }
    return SW_MIN(2 * sum, 1.0);
}

sw_test_result sw_kolmogorov_smirnov(const double *rising_a, const double *rising_b, size_t count) {
    if (count == 0)
        return (sw_test_result){NAN, NAN};
    size_t a = 0, b = 0, gap = 0;
    while (a < count && b < count) {
        const double value = SW_MIN(rising_a[a], rising_b[b]);
        while (a < count && rising_a[a] <= value)
            a++;
        while (b < count && rising_b[b] <= value)
            b++;
        gap = SW_MAX(gap, a > b ? a - b : b - a);
    }
    return (sw_test_result){(double)gap / (double)count, chance_of_gap(count, gap)};
}

/* The chance that ranks with random signs have a positive sum of at most `sum`. Ranks and sum are doubled,
 * which makes shared ranks whole. */
static double chance_of_rank_sum(const size_t *ranks, size_t count, size_t sum) {
    double chances[MOST_EXACT * (MOST_EXACT + 1) / 2 + 1] = {1}, total = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t s = sum + 1; s-- > 0;)
            chances[s] = (chances[s] + (s >= ranks[i] ? chances[s - ranks[i]] : 0)) / 2;
    for (size_t s = 0; s <= sum; s++)
        total += chances[s];
    return total;
}

sw_test_result sw_wilcoxon(const double *differences, size_t count) {
    size_t zeros = 0;
    while (zeros < count && differences[zeros] == 0)
        zeros++;
    const size_t ranked = count - zeros;
    if (ranked == 0)
        return (sw_test_result){NAN, NAN};
    const double *values = differences + zeros;
    size_t doubled_ranks[MOST_EXACT] = {0};
    double positive = 0, ties = 0;
    for (size_t first = 0, end = 0; first < ranked; first = end) {
        end = first + 1;
        while (end < ranked && fabs(values[end]) == fabs(values[first]))
            end++;
        const double size = (double)(end - first);
        ties += size * size * size - size;
        for (size_t i = first; i < end; i++) {
            positive += values[i] > 0 ? (double)(first + 1 + end) / 2 : 0;
            if (i < MOST_EXACT)
                doubled_ranks[i] = first + 1 + end;
        }
    }
    const double n = (double)ranked, total = n * (n + 1) / 2, smaller = SW_MIN(positive, total - positive);
    if (count <= (zeros > 0 || ties > 0 ? MOST_EXACT_WITH_TIES : MOST_EXACT))
        return (sw_test_result){
            smaller, fmin(2 * chance_of_rank_sum(doubled_ranks, ranked, (size_t)(2 * smaller)), 1)};
    const double variance = total * (2 * n + 1) / 12 - ties / 48;
    return (sw_test_result){smaller, erfc((total / 2 - smaller) / sqrt(2 * variance))};
}
