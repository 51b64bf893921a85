/* Penalised least squares, which is also drawn at each height knot towards the measured winds' first three
 * moments. A plain regression narrows the distribution and makes it more symmetric, which raises Weibull's k
 * and lowers the power density. */
#include "study/calibrate/least_squares.h"

#include "base/memory.h"
#include "study/calibrate/cholesky.h"

#include <math.h>
#include <string.h>

static const double stability_knots[SW_STABILITY_KNOTS] = {-3,   -1,   -0.3, -0.1, -0.03, -0.01, 0,
                                                           0.01, 0.03, 0.1,  0.3,  1,     2};
static const double speed_knots[SW_SPEED_KNOTS] = {0, 6, 12, 18, 24};
static const double least_height_ratio = 1.2; /* between neighbouring knots */

/* A penalty of weight w on a difference counts as much as one day of records with a wind of w m/s. The table
 * is stiff along speed, because that dependence carries over least well from one site to another. */
static const struct {
    double size, stability_bend, speed_slope, speed_bend, twist, height_slope, smoothing_size, pin;
} penalty = {.size = 2,
             .stability_bend = 10,
             .speed_slope = 8,
             .speed_bend = 40,
             .twist = 60,
             .height_slope = 2,
             .smoothing_size = 0.1,
             .pin = 1e5};

/* One knot's unknowns are its table, then its smoothing. */
enum { SMOOTHING = SW_STABILITY_KNOTS * SW_SPEED_KNOTS, UNKNOWNS, MOMENTS = 3, NEWTON_STEPS = 4 };

/* How many times more an error in the mean, the spread and the skew counts than least squares counts it. To
 * force the last two would carry one site's weather to the next. */
static const double moment_weights[MOMENTS] = {1000, 3, 3};

/* A measured height lies between two knots. Knot 0, the reference height, has no unknowns. */
typedef struct {
    const sw_fit_sums *sums;
    size_t first, count; /* the blocks of unknowns that it touches */
    double shares[2];
} level;

typedef struct {
    sw_arena arena;
    level *levels;
    size_t level_count, knots;
    double pinned[SW_MAX_HEIGHT_KNOTS]; /* a smoothing held at its limit, or NaN */
    sw_symmetric normal;
    double *unknowns;
} problem;

void sw_calibration_start(sw_calibration *model, const sw_recipe *base, double reference_height,
                          double window) {
    memset(model, 0, sizeof *model);
    model->base = *base;
    model->window = window;
    model->heights[0] = reference_height;
    model->stability_count = SW_STABILITY_KNOTS;
    model->speed_count = SW_SPEED_KNOTS;
    memcpy(model->stabilities, stability_knots, sizeof stability_knots);
    memcpy(model->speeds, speed_knots, sizeof speed_knots);
}

void sw_fit_sums_add(sw_fit_sums *sums, const sw_calibration *model, const sw_fit_pair *pair) {
    const sw_knot_place row = sw_place_among(model->stabilities, SW_STABILITY_KNOTS, pair->stability);
    const sw_knot_place column = sw_place_among(model->speeds, SW_SPEED_KNOTS, pair->speed);
    const double near = pair->base * (1 - row.share), far = pair->base * row.share;
    const double terms[SW_TERMS] = {near * (1 - column.share),
                                    near * column.share,
                                    far * (1 - column.share),
                                    far * column.share,
                                    pair->departure,
                                    pair->measured,
                                    1};
    const size_t cell = row.index * (SW_SPEED_KNOTS - 1) + column.index;
    sums->pairs++;
    for (size_t i = 0; i < SW_TERMS; i++)
        for (size_t j = i; j < SW_TERMS; j++)
            for (size_t k = j; k < SW_TERMS; k++)
                sums->products[cell][i][j][k] += pair->days * terms[i] * terms[j] * terms[k];
}

void sw_fit_sums_complement(sw_fit_sums *part, const sw_fit_sums *whole) {
    part->pairs = whole->pairs - part->pairs;
    for (size_t cell = 0; cell < SW_CELLS; cell++)
        for (size_t i = 0; i < SW_TERMS; i++)
            for (size_t j = i; j < SW_TERMS; j++)
                for (size_t k = j; k < SW_TERMS; k++)
                    part->products[cell][i][j][k] =
                        whole->products[cell][i][j][k] - part->products[cell][i][j][k];
}

static double product(const sw_fit_sums *sums, size_t cell, size_t i, size_t j, size_t k) {
    const size_t low = SW_MIN(SW_MIN(i, j), k), high = SW_MAX(SW_MAX(i, j), k);
    return sums->products[cell][low][i + j + k - low - high][high];
}

/* Which of a knot's unknowns multiplies this term of this cell. */
static size_t unknown_of(size_t cell, size_t term) {
    const size_t row = cell / (SW_SPEED_KNOTS - 1) + term / 2,
                 column = cell % (SW_SPEED_KNOTS - 1) + term % 2;
    return term == SW_TERM_DEPARTURE ? SMOOTHING : row * SW_SPEED_KNOTS + column;
}

/* Knots are measured heights, thinned from the top down. */
static void place_knots(sw_calibration *model, const double *heights, size_t count) {
    const double top = heights[count - 1];
    const double ratio = fmax(least_height_ratio, pow(top / heights[0], 1.0 / (SW_MAX_HEIGHT_KNOTS - 3)));
    double falling[SW_MAX_HEIGHT_KNOTS] = {top};
    size_t knots = 1;
    for (size_t i = count; i-- > 0;)
        if (heights[i] * ratio <= falling[knots - 1] * (1 + 1e-9))
            falling[knots++] = heights[i];
    model->height_count = knots + 1;
    for (size_t k = 0; k < knots; k++)
        model->heights[knots - k] = falling[k];
}

static level level_at(const sw_calibration *model, double height, const sw_fit_sums *sums) {
    const sw_knot_place place = sw_place_of_height(model, height);
    if (place.index == 0)
        return (level){sums, 0, 1, {place.share}};
    return (level){sums, place.index - 1, 2, {1 - place.share, place.share}};
}

static void add_cell(const problem *fit, const level *at, size_t cell) {
    for (size_t i = 0; i < at->count * SW_TERM_MEASURED; i++) {
        const size_t term = i % SW_TERM_MEASURED, knot = i / SW_TERM_MEASURED;
        const size_t row = (at->first + knot) * UNKNOWNS + unknown_of(cell, term);
        double shortfall = product(at->sums, cell, term, SW_TERM_MEASURED, SW_TERM_ONE);
        for (size_t corner = 0; corner < SW_TERM_DEPARTURE; corner++)
            shortfall -= product(at->sums, cell, term, corner, SW_TERM_ONE);
        fit->unknowns[row] += at->shares[knot] * shortfall;
        for (size_t j = 0; j <= i; j++) {
            const size_t other_term = j % SW_TERM_MEASURED, other_knot = j / SW_TERM_MEASURED;
            const size_t column = (at->first + other_knot) * UNKNOWNS + unknown_of(cell, other_term);
            fit->normal.at[row * fit->normal.size + column] +=
                at->shares[knot] * at->shares[other_knot] *
                product(at->sums, cell, term, other_term, SW_TERM_ONE);
        }
    }
}

/* A weighted sum of unknowns that should be small. Offsets are from the first of them. */
typedef struct {
    size_t count, offsets[4];
    double factors[4];
} stencil;

static void penalise(const problem *fit, size_t first, double weight, stencil shape) {
    for (size_t i = 0; i < shape.count; i++)
        for (size_t j = 0; j <= i; j++)
            fit->normal.at[(first + shape.offsets[i]) * fit->normal.size + first + shape.offsets[j]] +=
                weight * weight * shape.factors[i] * shape.factors[j];
}

static void add_penalties(const problem *fit, size_t knot) {
    enum { ROW = SW_SPEED_KNOTS };
    const stencil alone = {1, {0}, {1}};
    for (size_t cell = 0; cell < SMOOTHING; cell++) {
        const size_t at = knot * UNKNOWNS + cell;
        const size_t rows_left = SW_STABILITY_KNOTS - 1 - cell / ROW, columns_left = ROW - 1 - cell % ROW;
        penalise(fit, at, penalty.size, alone);
        if (rows_left >= 2)
            penalise(fit, at, penalty.stability_bend, (stencil){3, {0, ROW, ROW + ROW}, {1, -2, 1}});
        if (columns_left >= 1)
            penalise(fit, at, penalty.speed_slope, (stencil){2, {0, 1}, {1, -1}});
        if (columns_left >= 2)
            penalise(fit, at, penalty.speed_bend, (stencil){3, {0, 1, 2}, {1, -2, 1}});
        if (rows_left >= 1 && columns_left >= 1)
            penalise(fit, at, penalty.twist, (stencil){4, {0, 1, ROW, ROW + 1}, {1, -1, -1, 1}});
        if (knot + 1 < fit->knots)
            penalise(fit, at, penalty.height_slope, (stencil){2, {0, UNKNOWNS}, {1, -1}});
    }
    const size_t smoothing = knot * UNKNOWNS + SMOOTHING;
    const bool pinned = !isnan(fit->pinned[knot]);
    penalise(fit, smoothing, pinned ? penalty.pin : penalty.smoothing_size, alone);
    if (pinned)
        fit->unknowns[smoothing] += penalty.pin * penalty.pin * fit->pinned[knot];
}

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Sums over a level's records of a wind to the powers 1 to 3, and how each changes with a knot's unknowns. */
typedef struct {
    double sums[MOMENTS], slopes[MOMENTS][UNKNOWNS];
} powers;

static powers corrected_powers(const problem *fit, const level *at) {
    powers found = {0};
    for (size_t cell = 0; cell < SW_CELLS; cell++) {
        double factors[SW_TERM_MEASURED] = {1, 1, 1, 1, 0}; /* these give the base wind */
        for (size_t i = 0; i < SW_TERM_MEASURED; i++)
            for (size_t a = 0; a < at->count; a++)
                factors[i] += at->shares[a] * fit->unknowns[(at->first + a) * UNKNOWNS + unknown_of(cell, i)];
        for (size_t i = 0; i < SW_TERM_MEASURED; i++) {
            double times_term[MOMENTS] = {product(at->sums, cell, i, SW_TERM_ONE, SW_TERM_ONE)};
            for (size_t j = 0; j < SW_TERM_MEASURED; j++) {
                times_term[1] += factors[j] * product(at->sums, cell, i, j, SW_TERM_ONE);
                for (size_t k = 0; k < SW_TERM_MEASURED; k++)
                    times_term[2] += factors[j] * factors[k] * product(at->sums, cell, i, j, k);
            }
            for (size_t m = 0; m < MOMENTS; m++) {
                found.sums[m] += factors[i] * times_term[m];
                found.slopes[m][unknown_of(cell, i)] += (double)(m + 1) * times_term[m];
            }
        }
    }
    return found;
}

/* The sum of the measured wind to a power from 0 to 3. */
static double measured_power(const sw_fit_sums *sums, size_t power) {
    double sum = 0;
    for (size_t cell = 0; cell < SW_CELLS; cell++)
        sum += product(sums, cell, SW_TERM_ONE - (power > 0), SW_TERM_ONE - (power > 1),
                       SW_TERM_ONE - (power > 2));
    return sum;
}

/* Each array has an item, or a row of unknowns, for each moment of each knot. */
typedef struct {
    double *deficits, *days, *gradients;
} moments;

/* The moments are Hermite polynomials of the wind, scaled so that each deficit is independent and in m/s. */
static void add_moments(const problem *fit, const level *at, const moments *all) {
    const double days = measured_power(at->sums, 0), mean = measured_power(at->sums, 1) / days;
    const double variance = fmax(measured_power(at->sums, 2) / days - mean * mean, 1),
                 spread = sqrt(variance);
    const double third = 1 / (sqrt(18) * variance);
    const double mixes[MOMENTS][MOMENTS] = {{1, 0, 0},
                                            {-mean / spread, 0.5 / spread, 0},
                                            {3 * (mean * mean - variance) * third, -3 * mean * third, third}};
    const powers corrected = corrected_powers(fit, at);
    for (size_t k = 0; k < at->count * MOMENTS; k++) {
        const size_t moment = at->first * MOMENTS + k;
        double *gradient = all->gradients + moment * fit->normal.size + at->first * UNKNOWNS;
        all->days[moment] += at->shares[k / MOMENTS] * days;
        for (size_t m = 0; m < MOMENTS; m++) {
            const double share = at->shares[k / MOMENTS] * mixes[k % MOMENTS][m];
            all->deficits[moment] += share * (measured_power(at->sums, m + 1) - corrected.sums[m]);
            for (size_t i = 0; i < at->count * UNKNOWNS; i++)
                gradient[i] += share * at->shares[i / UNKNOWNS] * corrected.slopes[m][i % UNKNOWNS];
        }
    }
}

/* One Gauss-Newton step. `plain` is the solution without the moments. */
static void approach_moments(const problem *fit, const double *plain) {
    sw_arena arena = {0};
    const size_t size = fit->normal.size, count = fit->knots * MOMENTS;
    const moments all = {SW_NEW(&arena, double, count), SW_NEW(&arena, double, count),
                         sw_arena_allocate(&arena, count * size, sizeof(double))};
    for (size_t i = 0; i < fit->level_count; i++)
        add_moments(fit, &fit->levels[i], &all);
    double *directions = sw_arena_copy(&arena, all.gradients, count * size, sizeof(double));
    double *multipliers = SW_NEW(&arena, double, count);
    const sw_symmetric coupling = {sw_arena_allocate(&arena, count * count, sizeof(double)), count, count};
    for (size_t i = 0; i < count; i++) {
        const double *gradient = all.gradients + i * size;
        multipliers[i] = all.deficits[i] + dot(gradient, fit->unknowns, size) - dot(gradient, plain, size);
        sw_cholesky_solve(&fit->normal, directions + i * size);
        for (size_t j = 0; j <= i; j++)
            coupling.at[i * count + j] = dot(directions + j * size, gradient, size);
        coupling.at[i * count + i] += all.days[i] / moment_weights[i % MOMENTS];
    }
    sw_cholesky_factor(&coupling);
    sw_cholesky_solve(&coupling, multipliers);
    memcpy(fit->unknowns, plain, size * sizeof *plain);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < size; j++)
            fit->unknowns[j] += multipliers[i] * directions[i * size + j];
    sw_arena_free(&arena);
}

static void solve(problem *fit) {
    const size_t size = fit->normal.size;
    memset(fit->normal.at, 0, size * size * sizeof *fit->normal.at);
    memset(fit->unknowns, 0, size * sizeof *fit->unknowns);
    for (size_t i = 0; i < fit->level_count; i++)
        for (size_t cell = 0; cell < SW_CELLS; cell++)
            add_cell(fit, &fit->levels[i], cell);
    for (size_t knot = 0; knot < fit->knots; knot++)
        add_penalties(fit, knot);
    sw_cholesky_factor(&fit->normal);
    sw_cholesky_solve(&fit->normal, fit->unknowns);
    const double *plain = sw_arena_copy(&fit->arena, fit->unknowns, size, sizeof *plain);
    for (size_t step = 0; step < NEWTON_STEPS; step++)
        approach_moments(fit, plain);
}

static double smoothing_of(const problem *fit, size_t knot) {
    return fit->unknowns[knot * UNKNOWNS + SMOOTHING];
}

static double within(double value, double low, double high) {
    return fmin(fmax(value, low), high);
}

/* True if a smoothing has newly left its limits. */
static bool pin_smoothing(problem *fit) {
    bool changed = false;
    for (size_t knot = 0; knot < fit->knots; knot++) {
        const double found = smoothing_of(fit, knot);
        if (isnan(fit->pinned[knot]) && (found < 0 || found > SW_MOST_SMOOTHING)) {
            fit->pinned[knot] = within(found, 0, SW_MOST_SMOOTHING);
            changed = true;
        }
    }
    return changed;
}

static bool take_tables(const problem *fit, sw_calibration *model) {
    for (size_t knot = 0; knot < fit->knots; knot++) {
        for (size_t cell = 0; cell < SMOOTHING; cell++)
            model->correction[knot + 1][cell / SW_SPEED_KNOTS][cell % SW_SPEED_KNOTS] =
                within(fit->unknowns[knot * UNKNOWNS + cell], SW_LEAST_CORRECTION, SW_MOST_CORRECTION);
        model->smoothing[knot + 1] = isnan(fit->pinned[knot]) ? smoothing_of(fit, knot) : fit->pinned[knot];
    }
    return isfinite(dot(fit->unknowns, fit->unknowns, fit->normal.size));
}

bool sw_calibration_solve(sw_calibration *model, const double *heights, const sw_fit_sums *sums, size_t count,
                          size_t least_pairs) {
    problem fit = {0};
    fit.levels = SW_NEW(&fit.arena, level, count);
    double *fitted = SW_NEW(&fit.arena, double, count);
    for (size_t h = 0; h < count; h++) {
        if (sums[h].pairs >= (double)least_pairs) {
            fitted[fit.level_count] = heights[h];
            fit.levels[fit.level_count++].sums = &sums[h];
        }
    }
    bool solved = false;
    if (fit.level_count > 0) {
        place_knots(model, fitted, fit.level_count);
        for (size_t i = 0; i < fit.level_count; i++)
            fit.levels[i] = level_at(model, fitted[i], fit.levels[i].sums);
        fit.knots = model->height_count - 1;
        for (size_t knot = 0; knot < fit.knots; knot++)
            fit.pinned[knot] = NAN;
        const size_t size = fit.knots * UNKNOWNS, band = UNKNOWNS + UNKNOWNS;
        fit.normal = (sw_symmetric){sw_arena_allocate(&fit.arena, size * size, sizeof(double)), size, band};
        fit.unknowns = SW_NEW(&fit.arena, double, size);
        do
            solve(&fit);
        while (pin_smoothing(&fit));
        solved = take_tables(&fit, model);
    }
    sw_arena_free(&fit.arena);
    return solved;
}
