#include "stats/weibull.h"

#include "base/memory.h"
#include "base/vector.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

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

/* The same in vectors. libm has no vector functions that round alike everywhere, so these are series, good to
 * about 1e-12. */

enum { FITS = 32, VECTOR = SW_LANES / 2, NEWTON_STEPS = 12 };

SW_INLINE uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

SW_INLINE double double_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Each loop below is short, so that the processor overlaps its vectors' long chains of latency. It counts
 * with `i`. */
#define EACH_FIT(count) _Pragma("omp simd") for (size_t i = 0; i < (count); i++)

/* Replaces positive, normal numbers: 2 artanh((m - 1) / (m + 1)), with m within a factor of root 2 of 1. */
SW_INLINE void take_logs(double *values, size_t count) {
    double ratios[2 * FITS];
    EACH_FIT(count) {
        const uint64_t exponent = (bits_of(values[i]) + (bits_of(1.0) - bits_of(M_SQRT1_2))) >> 52;
        const double m = double_of(bits_of(values[i]) - (exponent << 52) + bits_of(1.0));
        ratios[i] = (m - 1) / (m + 1);
        values[i] = (double_of(bits_of(0x1p52) | exponent) - (0x1p52 + 1023)) * M_LN2;
    }
    EACH_FIT(count) {
        const double s = ratios[i], q = s * s, r = q * q;
        const double sum =
            (1 + q * (1.0 / 3)) + r * ((1.0 / 5 + q * (1.0 / 7)) +
                                       r * ((1.0 / 9 + q * (1.0 / 11)) + r * (1.0 / 13 + q * (1.0 / 15))));
        values[i] += 2 * s * sum;
    }
}

/* Of numbers within 20 of zero: the 64th power of Taylor's series. */
SW_INLINE void find_exponentials(const double *restrict values, size_t count, double *restrict powers) {
    EACH_FIT(count) powers[i] = 1;
#pragma GCC unroll 11
    for (int order = 11; order > 0; order--)
        EACH_FIT(count) powers[i] = 1 + powers[i] * (values[i] / 64) * (1.0 / order);
    EACH_FIT(count) {
        const double square = powers[i] * powers[i], fourth = square * square, eighth = fourth * fourth,
                     sixteenth = eighth * eighth;
        powers[i] = sixteenth * sixteenth * (sixteenth * sixteenth);
    }
}

/* Stirling's series (Abramowitz and Stegun 6.1.41 and 6.3.18) at z = x + 7, brought down by recurrence. */
SW_INLINE void find_log_factorials(const double *x, size_t count, double *restrict values,
                                   double *restrict slopes) {
    double logs[2 * FITS], *const log_products = logs + count, inverses[FITS];
    EACH_FIT(count) {
        const double z = x[i] + 7, u = x[i] * z;
        logs[i] = z;
        log_products[i] = (u + 6) * (u + 10) * (u + 12); /* (x + 1) ... (x + 6) */
        inverses[i] = 1 / z;
        slopes[i] = (x[i] + z) * (3 * u * u + 56 * u + 252) / log_products[i];
    }
    take_logs(logs, 2 * count);
    EACH_FIT(count) {
        const double z = x[i] + 7, inverse = inverses[i], q = inverse * inverse;
        slopes[i] = logs[i] - inverse / 2 - q * (1.0 / 12 - q * (1.0 / 120 - q * (1.0 / 252))) - slopes[i];
        values[i] =
            (z - 0.5) * logs[i] - z + 0.91893853320467274178 - log_products[i] +
            inverse * (1.0 / 12 - q * (1.0 / 360 - q * (1.0 / 1260 - q * (1.0 / 1680 - q * (1.0 / 1188)))));
    }
}

typedef struct {
    double mean[FITS], mean_cube[FITS], share[FITS], a[FITS], k[FITS];
    double excess[FITS], tail[FITS], x[FITS],
        last_step[FITS]; /* the last is NaN for a fit that is given up */
} fit_batch;

SW_INLINE void start_fits(fit_batch *restrict fits, size_t count) {
    EACH_FIT(count) {
        const double cubes = fits->mean_cube[i] / (fits->mean[i] * fits->mean[i] * fits->mean[i]),
                     share = fits->share[i];
        const bool usual =
            (fits->mean[i] > 0) & (cubes > 1.001) & (cubes < 100) & (share > 0.2) & (share < 0.999);
        fits->excess[i] = usual ? cubes : 2;
        fits->tail[i] = usual ? share : 0.5;
        fits->last_step[i] = usual ? 1 : NAN;
    }
    take_logs(fits->tail, count);
    take_logs(fits->excess, count);
    EACH_FIT(count) fits->tail[i] = -fits->tail[i];
    take_logs(fits->tail, count);
    /* ln x! is near 0.58 x (x - 1) / (1 + 0.34 x), which makes the condition a quadratic. */
    EACH_FIT(count) {
        const double a = 0.58 - 0.34 * fits->tail[i], b = 0.58 + fits->tail[i] + 0.34 * fits->excess[i];
        fits->x[i] = (b + sqrt(b * b + 4 * a * fits->excess[i])) / (2 * a);
    }
}

/* Newton's method. A fit that is unusual, or does not settle, gets a k of 0. */
SW_CLONES static void fit_usual(fit_batch *restrict fits, size_t vectors) {
    const size_t count = SW_MIN(vectors, FITS / VECTOR) * VECTOR;
    double *const x = fits->x, *const last_step = fits->last_step, values[FITS], slopes[FITS];
    const double *const tail = fits->tail;
    start_fits(fits, count);
    for (int step = 0, moving = 1; step < NEWTON_STEPS && moving; step++) {
        find_log_factorials(x, count, values, slopes);
        EACH_FIT(count) {
            const double change = (values[i] - fits->excess[i] - tail[i] * x[i]) / (slopes[i] - tail[i]),
                         next = x[i] - change;
            const bool active = fabs(last_step[i]) > 1e-5, inside = (next > LEAST_X) & (next < GREATEST_X);
            last_step[i] = active ? (inside ? change / next : NAN) : last_step[i];
            x[i] = (active & inside) ? next : x[i];
        }
        int64_t unsettled = 0;
        for (size_t i = 0; i < count; i++)
            unsettled += fabs(last_step[i]) > 1e-5;
        moving = unsettled > 0;
    }
    EACH_FIT(count) { /* at the root, excess - ln x! = -tail x */
        const bool settled = fabs(last_step[i]) <= 1e-5;
        values[i] = settled ? tail[i] * x[i] * (-1.0 / 3) : 0;
        fits->k[i] = settled ? 3 / x[i] : 0;
    }
    find_exponentials(values, count, fits->a);
    EACH_FIT(count) fits->a[i] *= fits->mean[i];
}

void sw_weibull_fit_each(size_t count, const double *means, const double *mean_cubes,
                         const double *shares_above_mean, sw_weibull *fits) {
    for (size_t first = 0; first < count; first += FITS) {
        const size_t own = count - first < FITS ? count - first : FITS,
                     padded = (own + VECTOR - 1) / VECTOR * VECTOR;
        fit_batch batch;
        for (size_t i = 0; i < padded; i++) {
            batch.mean[i] = i < own ? means[first + i] : NAN;
            batch.mean_cube[i] = i < own ? mean_cubes[first + i] : NAN;
            batch.share[i] = i < own ? shares_above_mean[first + i] : NAN;
        }
        fit_usual(&batch, padded / VECTOR);
        for (size_t i = 0; i < own; i++)
            fits[first + i] = batch.k[i] > 0
                                  ? (sw_weibull){batch.a[i], batch.k[i]}
                                  : sw_weibull_fit(batch.mean[i], batch.mean_cube[i], batch.share[i]);
    }
}
