#include "stats/weibull.h"

#include <math.h>

/* The unknown is x = 3/k, in which both conditions are convex and have one positive root. */
#define LEAST_X 0.03
#define GREATEST_X 10.0

static double log_factorial(double x) {
    int sign;
    return lgamma_r(1.0 + x, &sign);
}

/* A value of x, with the logarithm of its factorial. */
typedef struct {
    double x, log_factorial;
} point;

/* `excess` is ln(mean cube / mean^3), and `tail` is ln(-ln share). */
static double residual(point at, double excess, double tail) {
    return at.log_factorial - excess - (isnan(tail) ? 3.0 * log_factorial(at.x / 3.0) : tail * at.x);
}

/* Secant steps from the usual k of wind, with bisection where one leaves the bracket. */
static point solve(double excess, double tail) {
    /* The logarithms for the two starting values are ln Gamma(2.3) and ln Gamma(2.5). */
    point at = {1.3, 0.15418945495963046};
    double low = LEAST_X, high = GREATEST_X, previous = 1.5;
    double previous_value = residual((point){previous, 0.2846828704729192}, excess, tail);
    for (int step = 0; step < 100; step++) {
        const double value = residual(at, excess, tail);
        if (fabs(value) < 1e-9)
            return at;
        *(value < 0 ? &low : &high) = at.x;
        const double next = at.x - value * (at.x - previous) / (value - previous_value);
        previous = at.x;
        previous_value = value;
        at.x = next > low && next < high ? next : 0.5 * (low + high);
        at.log_factorial = log_factorial(at.x);
        if (high - low < 1e-10)
            break;
    }
    return (point){NAN, NAN};
}

sw_weibull sw_weibull_fit(double mean, double mean_cube, double share_above_mean) {
    const double excess = mean > 0 ? log(mean_cube / (mean * mean * mean)) : 0;
    if (!(excess > 2e-4) || share_above_mean <= 0 || share_above_mean >= 1)
        return (sw_weibull){NAN, NAN};
    const point root = solve(excess, log(-log(share_above_mean)));
    return (sw_weibull){mean * exp((excess - root.log_factorial) / 3.0), 3.0 / root.x};
}
