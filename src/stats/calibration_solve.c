/* Penalised least squares, under two conditions at each height knot: the corrected winds have the measured
 * mean and the measured mean square. Without the second a regression narrows the distribution, which raises
 * Weibull's k and lowers the power density. */
#include "stats/calibration_solve.h"

#include "base/memory.h"
#include "stats/cholesky.h"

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

enum { CONDITIONS = 2, NEWTON_STEPS = 5 };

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
    const size_t corner = row.index * SW_SPEED_KNOTS + column.index, below = corner + SW_SPEED_KNOTS;
    const double near = pair->base * (1 - row.share), far = pair->base * row.share;
    const struct {
        size_t term;
        double value;
    } terms[] = {{corner, near * (1 - column.share)},
                 {corner + 1, near * column.share},
                 {below, far * (1 - column.share)},
                 {below + 1, far * column.share},
                 {SW_TERM_DEPARTURE, pair->departure},
                 {SW_TERM_BASE, pair->base},
                 {SW_TERM_SHORTFALL, pair->measured - pair->base},
                 {SW_TERM_ONE, 1}};
    sums->pairs++;
    for (size_t i = 0; i < SW_LENGTH(terms); i++)
        for (size_t j = 0; j < SW_LENGTH(terms); j++)
            sums->products[terms[i].term][terms[j].term] += pair->days * terms[i].value * terms[j].value;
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

static void add_records(const problem *fit, const level *at) {
    for (size_t a = 0; a < at->count; a++) {
        for (size_t i = 0; i < SW_UNKNOWNS; i++) {
            const size_t row = (at->first + a) * SW_UNKNOWNS + i;
            fit->unknowns[row] += at->shares[a] * at->sums->products[i][SW_TERM_SHORTFALL];
            for (size_t b = 0; b <= a; b++)
                for (size_t j = 0; j < SW_UNKNOWNS; j++)
                    fit->normal.at[row * fit->normal.size + (at->first + b) * SW_UNKNOWNS + j] +=
                        at->shares[a] * at->shares[b] * at->sums->products[i][j];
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
    for (size_t cell = 0; cell < SW_TERM_DEPARTURE; cell++) {
        const size_t at = knot * SW_UNKNOWNS + cell;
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
            penalise(fit, at, penalty.height_slope, (stencil){2, {0, SW_UNKNOWNS}, {1, -1}});
    }
    const size_t smoothing = knot * SW_UNKNOWNS + SW_TERM_DEPARTURE;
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

/* Adds to each of its knots' conditions what a level lacks in its sums of winds and of squared winds, and how
 * those sums change with each unknown. */
static void add_conditions(const problem *fit, const level *at, double *deficits, double *gradients) {
    const double(*products)[SW_TERMS] = at->sums->products;
    double own[SW_UNKNOWNS] = {0}, slopes[CONDITIONS][SW_UNKNOWNS];
    for (size_t a = 0; a < at->count; a++)
        for (size_t i = 0; i < SW_UNKNOWNS; i++)
            own[i] += at->shares[a] * fit->unknowns[(at->first + a) * SW_UNKNOWNS + i];
    const double *shortfall = products[SW_TERM_SHORTFALL];
    double lacking[CONDITIONS] = {shortfall[SW_TERM_ONE],
                                  2 * shortfall[SW_TERM_BASE] + shortfall[SW_TERM_SHORTFALL]};
    for (size_t i = 0; i < SW_UNKNOWNS; i++) {
        const double with_change = dot(products[i], own, SW_UNKNOWNS);
        slopes[0][i] = products[i][SW_TERM_ONE];
        slopes[1][i] = 2 * (products[i][SW_TERM_BASE] + with_change);
        lacking[0] -= own[i] * slopes[0][i];
        lacking[1] -= own[i] * (slopes[1][i] - with_change);
    }
    for (size_t k = 0; k < at->count * CONDITIONS; k++) {
        const size_t condition = at->first * CONDITIONS + k;
        const double share = at->shares[k / CONDITIONS];
        double *gradient = gradients + condition * fit->normal.size + at->first * SW_UNKNOWNS;
        deficits[condition] += share * lacking[k % CONDITIONS];
        for (size_t i = 0; i < at->count * SW_UNKNOWNS; i++)
            gradient[i] += share * at->shares[i / SW_UNKNOWNS] * slopes[k % CONDITIONS][i % SW_UNKNOWNS];
    }
}

/* One Newton step towards the conditions, by the change that costs the least in the fit. */
static void meet_conditions(const problem *fit) {
    sw_arena arena = {0};
    const size_t size = fit->normal.size, count = fit->knots * CONDITIONS;
    double *multipliers = SW_NEW(&arena, double, count), *gradients = SW_NEW(&arena, double, count *size);
    for (size_t i = 0; i < fit->level_count; i++)
        add_conditions(fit, &fit->levels[i], multipliers, gradients);
    double *directions = sw_arena_copy(&arena, gradients, count * size, sizeof *gradients);
    const sw_symmetric coupling = {SW_NEW(&arena, double, count *count), count, count};
    for (size_t i = 0; i < count; i++) {
        sw_cholesky_solve(&fit->normal, directions + i * size);
        for (size_t j = 0; j <= i; j++)
            coupling.at[i * count + j] = dot(directions + i * size, gradients + j * size, size);
        /* Where the wind hardly varies, the two conditions are one. */
        coupling.at[i * count + i] = coupling.at[i * count + i] * (1 + 1e-3) + 1e-12;
    }
    sw_cholesky_factor(&coupling);
    sw_cholesky_solve(&coupling, multipliers);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < size; j++)
            fit->unknowns[j] += multipliers[i] * directions[i * size + j];
    sw_arena_free(&arena);
}

static void solve(const problem *fit) {
    const size_t size = fit->normal.size;
    memset(fit->normal.at, 0, size * size * sizeof *fit->normal.at);
    memset(fit->unknowns, 0, size * sizeof *fit->unknowns);
    for (size_t i = 0; i < fit->level_count; i++)
        add_records(fit, &fit->levels[i]);
    for (size_t knot = 0; knot < fit->knots; knot++)
        add_penalties(fit, knot);
    sw_cholesky_factor(&fit->normal);
    sw_cholesky_solve(&fit->normal, fit->unknowns);
    for (size_t step = 0; step < NEWTON_STEPS; step++)
        meet_conditions(fit);
}

static double smoothing_of(const problem *fit, size_t knot) {
    return fit->unknowns[knot * SW_UNKNOWNS + SW_TERM_DEPARTURE];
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
        for (size_t cell = 0; cell < SW_TERM_DEPARTURE; cell++)
            model->correction[knot + 1][cell / SW_SPEED_KNOTS][cell % SW_SPEED_KNOTS] =
                within(fit->unknowns[knot * SW_UNKNOWNS + cell], SW_LEAST_CORRECTION, SW_MOST_CORRECTION);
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
        const size_t size = fit.knots * SW_UNKNOWNS, band = SW_UNKNOWNS + SW_UNKNOWNS;
        fit.normal = (sw_symmetric){SW_NEW(&fit.arena, double, size *size), size, band};
        fit.unknowns = SW_NEW(&fit.arena, double, size);
        do
            solve(&fit);
        while (pin_smoothing(&fit));
        solved = take_tables(&fit, model);
    }
    sw_arena_free(&fit.arena);
    return solved;
}
