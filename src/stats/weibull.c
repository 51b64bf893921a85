#include "stats/weibull.h"

#include <math.h>

/* The unknown is x = 3/k, in which both conditions are convex and have one positive root. */
#define LEAST_X 0.03
#define GREATEST_X 10.0

static double log_factorial(double x) {
    int sign;
    return lgamma_r(1.0 + x, &sign);
}

/* `excess` is ln(mean cube / mean^3), and `tail` is ln(-ln share). */
static double residual(double x, double excess, double tail) {
    return log_factorial(x) - excess - (isnan(tail) ? 3.0 * log_factorial(x / 3.0) : tail * x);
}

/* Secant steps from the usual k of wind, with bisection where one leaves the bracket. */
static double solve(double excess, double tail) {
    double low = LEAST_X, high = GREATEST_X, previous = 1.5, x = 1.3;
    double previous_value = residual(previous, excess, tail);
    for (int step = 0; step < 100; step++) {
        const double value = residual(x, excess, tail);
        if (fabs(value) < 1e-9)
            return x;
        *(value < 0 ? &low : &high) = x;
        const double next = x - value * (x - previous) / (value - previous_value);
        previous = x;
        previous_value = value;
        x = next > low && next < high ? next : 0.5 * (low + high);
        if (high - low < 1e-10)
            break;
    }
    return NAN;
}

sw_weibull sw_weibull_fit(double mean, double mean_cube, double share_above_mean) {
    const double excess = mean > 0 ? log(mean_cube / (mean * mean * mean)) : 0;
    if (!(excess > 2e-4) || share_above_mean <= 0 || share_above_mean >= 1)
        return (sw_weibull){NAN, NAN};
    const double x = solve(excess, log(-log(share_above_mean)));
    return (sw_weibull){mean * exp((excess - log_factorial(x)) / 3.0), 3.0 / x};
}
