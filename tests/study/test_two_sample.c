#include "study/compare/two_sample.h"
#include "support/harness.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    size_t count;
    uint32_t levels, shift, seed; /* few levels make many ties and zeros */
    sw_test_result ks, wilcoxon;
    double percentile_37;
} example;

/* SciPy 1.17.1's ks_2samp(a, b, method="exact") and wilcoxon(b, a), and NumPy's percentile(a, 37). The sizes
 * lie on both sides of 13 and 50, where the Wilcoxon test stops being exact. */
static const example examples[] = {
    {1, 1000, 300, 1, {1, 1}, {0, 1}, 654},
    {2, 1000, 300, 2, {1, 0.333333333333}, {0, 0.5}, 458.96},
    {5, 100000, 9000, 3, {0.4, 0.873015873016}, {0, 0.0625}, 48872.24},
    {8, 8, 1, 4, {0.375, 0.66013986014}, {3, 0.15625}, 1.59},
    {13, 8, 1, 5, {0.230769230769, 0.897805703517}, {7.5, 0.01953125}, 2},
    {14, 8, 1, 6, {0.285714285714, 0.635484961338}, {12, 0.0318484687365}, 3.62},
    {20, 1000000, 50000, 7, {0.15, 0.983136877266}, {86, 0.498008728027}, 300703.85},
    {50, 1000000, 30000, 8, {0.14, 0.716646844041}, {604, 0.752153430715}, 404786.48},
    {51, 1000000, 30000, 9, {0.117647058824, 0.876811954048}, {454, 0.0501063957409}, 327456.5},
    {40, 16, 1, 10, {0.2, 0.404587405685}, {84.5, 0.000144996271528}, 4.43},
    {30, 8, 0, 11, {0.133333333333, 0.957846290344}, {192, 0.795369419316}, 3},
    {200, 1000000, 300000, 14, {0.35, 2.8873674273e-11}, {0, 1.43614641276e-34}, 352600.98},
    {1000, 100, 3, 12, {0.088, 0.000861364272737}, {184099.5, 1.62748927685e-10}, 37},
    {20000, 400, 3, 13, {0.06885, 1.24609812972e-41}, {92759067.5, 2.85078534878e-15}, 144}};

/* A generator that is as short in Python. */
static uint32_t next(uint32_t *state) {
    *state = (*state * 1103515245U + 12345U) & 0x7fffffffU;
    return *state >> 8;
}

static int rising(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int by_magnitude(const void *a, const void *b) {
    return rising(&(double){fabs(*(const double *)a)}, &(double){fabs(*(const double *)b)});
}

static void check_example(const example *given) {
    double *a = SW_NEW(test_arena(), double, given->count), *b = SW_NEW(test_arena(), double, given->count);
    double *differences = SW_NEW(test_arena(), double, given->count);
    uint32_t state = given->seed;
    const uint32_t quarter = given->levels / 4;
    for (size_t i = 0; i < given->count; i++) {
        a[i] = next(&state) % given->levels;
        differences[i] = (double)given->shift + next(&state) % (given->levels / 2 + 1) - quarter;
        b[i] = a[i] + differences[i];
    }
    qsort(a, given->count, sizeof *a, rising);
    qsort(b, given->count, sizeof *b, rising);
    qsort(differences, given->count, sizeof *differences, by_magnitude);
    const sw_test_result ks = sw_kolmogorov_smirnov(a, b, given->count);
    const sw_test_result wilcoxon = sw_wilcoxon(differences, given->count);
    CHECK_NEAR(ks.statistic, given->ks.statistic, 1e-11);
    CHECK_NEAR(ks.p_value / given->ks.p_value, 1, 1e-9);
    CHECK_NEAR(wilcoxon.statistic, given->wilcoxon.statistic, 0);
    CHECK_NEAR(wilcoxon.p_value / given->wilcoxon.p_value, 1, 1e-9);
    CHECK_NEAR(sw_quantile(a, given->count, 0.37), given->percentile_37, 1e-6);
    CHECK(sw_kolmogorov_smirnov(b, a, given->count).p_value == ks.p_value);
}

static void tests_agree_with_scipy(void) {
    for (size_t i = 0; i < SW_LENGTH(examples); i++)
        check_example(&examples[i]);
}

static void identical_and_empty_samples(void) {
    const double values[] = {1, 2, 2, 5}, zeros[] = {0, 0, 0, 0}, balanced[] = {-1, 1};
    const sw_test_result same = sw_kolmogorov_smirnov(values, values, 4);
    CHECK(same.statistic == 0 && same.p_value == 1);
    CHECK(isnan(sw_wilcoxon(zeros, 4).p_value) && isnan(sw_wilcoxon(zeros, 0).statistic));
    CHECK(sw_wilcoxon(balanced, 2).statistic == 1.5 && sw_wilcoxon(balanced, 2).p_value == 1);
    CHECK(isnan(sw_kolmogorov_smirnov(values, values, 0).p_value) && isnan(sw_quantile(values, 0, 0.5)));
    CHECK(sw_quantile(values, 4, 0) == 1 && sw_quantile(values, 4, 1) == 5);
}

TEST_MAIN(TEST(tests_agree_with_scipy), TEST(identical_and_empty_samples))
