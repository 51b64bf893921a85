#include "base/random.h"
#include "stats/extremes.h"
#include "support/harness.h"

/* The second L-moment is half the mean difference between two values: here (2 + 7 + 5)/3/2. */
static void the_fit_is_that_of_the_l_moments(void) {
    double maxima[] = {27, NAN, 20, 22};
    const sw_gumbel fit = sw_gumbel_fit(maxima, SW_LENGTH(maxima), 50);
    CHECK(fit.years == 3 && maxima[0] == 20 && maxima[2] == 27 && isnan(maxima[3]));
    CHECK_NEAR(fit.scale, 7.0 / 3 / log(2), 1e-12);
    CHECK_NEAR(fit.location, 23 - 0.5772157 * fit.scale, 1e-6);
    CHECK_NEAR(fit.value, fit.location + 3.90194 * fit.scale, 1e-4);
    CHECK(isnan(sw_gumbel_fit((double[]){25, NAN}, 2, 50).value));
    CHECK_NEAR(sw_gumbel_fit((double[]){25, 25, 25}, 3, 50).standard_error, 0, 1e-12);
}

static void the_fit_is_unbiased_and_its_error_is_the_scatter(void) {
    enum { TRIALS = 20000 };
    static const struct {
        size_t years;
        double period;
    } cases[] = {{5, 50}, {10, 50}, {30, 50}, {20, 2}, {20, 1000}};
    sw_random random = {1};
    for (size_t c = 0; c < SW_LENGTH(cases); c++) {
        const double truth = 25 - 2 * log(-log(1 - 1 / cases[c].period));
        double bias = 0, squares = 0, stated = 0, maxima[30];
        for (size_t trial = 0; trial < TRIALS; trial++) {
            for (size_t i = 0; i < cases[c].years; i++)
                maxima[i] = 25 - 2 * log(-log(sw_random_uniform(&random, 1e-300, 1)));
            const sw_gumbel fit = sw_gumbel_fit(maxima, cases[c].years, cases[c].period);
            bias += (fit.value - truth) / TRIALS;
            squares += (fit.value - truth) * (fit.value - truth) / TRIALS;
            stated += fit.standard_error / TRIALS;
        }
        CHECK_NEAR(bias, 0, 4 * stated / sqrt(TRIALS));
        CHECK_NEAR(sqrt(squares) / stated, 1, 0.025);
    }
}

static void a_year_runs_from_its_first_month(void) {
    const int64_t july = sw_instant_of(SW_GREGORIAN, (sw_date){2019, 7, 1, 0, 0, 0});
    CHECK(sw_extremes_year(SW_GREGORIAN, july, 7) == 2019 &&
          sw_extremes_year(SW_GREGORIAN, july - 1, 7) == 2018);
    CHECK_NEAR(sw_year_coverage(SW_GREGORIAN, 2019, 7, 183 * 24, 3600), 0.5, 0);
    CHECK_NEAR(sw_year_coverage(SW_GREGORIAN, 2019, 1, 73, SW_DAY), 0.2, 1e-15);
    CHECK_NEAR(sw_year_coverage(SW_360_DAY, 2019, 1, 90, SW_DAY), 0.25, 0);
}

TEST_MAIN(TEST(the_fit_is_that_of_the_l_moments), TEST(the_fit_is_unbiased_and_its_error_is_the_scatter),
          TEST(a_year_runs_from_its_first_month))
