#include "stats/extremes.h"

#include <math.h>

#define EULER_GAMMA 0.5772156649015329

double sw_gumbel_variate(double return_period) {
    return -log(-log1p(-1 / return_period));
}

/* The estimator's variance in a finite sample. The coefficients were not checked against a paper; the tests
 * check them by simulation. */
double sw_gumbel_standard_error(const sw_gumbel *fit, double variate) {
    const double n = (double)fit->years;
    const double sum =
        1.1128 * n - 0.9066 + variate * (0.4574 * n - 1.1722 + variate * (0.8046 * n - 0.1855));
    return fit->scale * sqrt(sum / (n * (n - 1)));
}

/* By insertion: there are tens of years, and an atlas sorts them for every cell. */
static size_t sort_known(double *values, size_t count) {
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = values[i];
        values[i] = NAN;
        if (isnan(value))
            continue;
        size_t at = known++;
        for (; at > 0 && values[at - 1] > value; at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
    return known;
}

/* The moments b0 and b1 are the unbiased ones, so this is also the fit by L-moments. */
sw_gumbel sw_gumbel_fit(double *maxima, size_t count, double return_period) {
    sw_gumbel fit = {sort_known(maxima, count), NAN, NAN, NAN, NAN};
    if (fit.years < 2)
        return fit;
    const double n = (double)fit.years, variate = sw_gumbel_variate(return_period);
    double b0 = 0, b1 = 0;
    for (size_t i = 0; i < fit.years; i++) {
        b0 += maxima[i] / n;
        b1 += maxima[i] * (double)i / (n * (n - 1));
    }
    fit.scale = fmax(0, 2 * b1 - b0) / M_LN2;
    fit.location = b0 - EULER_GAMMA * fit.scale;
    fit.value = fit.location + fit.scale * variate;
    fit.standard_error = sw_gumbel_standard_error(&fit, variate);
    return fit;
}

int64_t sw_extremes_year(sw_calendar calendar, int64_t instant, size_t first_month) {
    const sw_date date = sw_date_of(calendar, instant);
    return date.year - ((size_t)date.month < first_month);
}

double sw_year_coverage(sw_calendar calendar, int64_t year, size_t first_month, double records,
                        int64_t step) {
    const sw_date start = {.year = (int)year, .month = (int)first_month, .day = 1};
    const sw_date end = {.year = start.year + 1, .month = start.month, .day = 1};
    return fmin(1, records * (double)step /
                       (double)(sw_instant_of(calendar, end) - sw_instant_of(calendar, start)));
}
