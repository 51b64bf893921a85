/* Finds the first 1/L outward from neutral that equals the 1/L its own fluxes imply. */
#include "physics/kernel/solver.h"

enum { MOST_STEPS = 60, MOST_GUST_PASSES = 12 };

/* A secant step this small, relative to 1/L, leaves an error some ten times smaller still. */
#define TOLERANCE ((scalar)1e-3)
#define NEGLIGIBLE ((scalar)1e-8) /* 1/m */
#define UNBRACKETED ((scalar)1e30)

/* Distances are outward from neutral, so both sides share the code. The residual is positive short of the
 * root. */
typedef struct {
    real side[VECTORS], limit[VECTORS];
    real last[VECTORS], last_residual[VECTORS];
    real inner[VECTORS], outer[VECTORS]; /* the root lies between them */
} search;

static void start_block(block *b, const sw_recipe *recipe, const sw_records *records) {
    b->recipe = recipe;
    b->records = records;
    b->vectors = vectors_of(records->count);
    b->functions = psi_of(recipe);
    b->wind_height = records->lower_height[SW_WIND_SPEED];
    b->steady_gusts = false;
    b->windy.count = 0;
    for (size_t v = 0; v < b->vectors; v++) {
        const real speed = load(records->lower[SW_WIND_SPEED], v);
        b->speed[v] = KARMAN * maximum(speed, SW_CALM_SPEED);
        b->inverse_speed[v] = 1 / b->speed[v];
        b->inverse_length[v] = b->humidity_part[v] = REAL(0);
        b->limited[v] = no_lanes();
        worklist_add(&b->windy, v, at_least(speed, SW_CALM_SPEED) & lanes_within(records->count, v));
    }
}

/* At a limit, 1/L_T and 1/L_q keep their proportion. */
SW_INLINE void hold_at_limit(block *b, size_t v, mask held) {
    if (!any(held))
        return;
    const real share = b->inverse_length[v] / b->implied[v];
    b->humidity_part[v] = choose(held, b->humidity_part[v] * share, b->humidity_part[v]);
    b->limited[v] |= held;
}

/* Goes to the 1/L that the neutral fluxes imply, which is the answer unless the method is implicit. */
static void first_step(block *b, search *s, worklist *open) {
    const scalar unstable_limit = (scalar)(-b->recipe->stability_limits[0] / 10);
    const scalar stable_limit = (scalar)(b->recipe->stability_limits[1] / 10);
    const bool implicit = b->heat_form != HEAT_FIXED || b->moisture_form == MOISTURE_SURFACE;
    open->count = 0;
    for (size_t i = 0; i < b->windy.count; i++) {
        const size_t v = b->windy.vector[i];
        const mask unstable = less(b->implied[v], 0);
        const real distance = absolute(b->implied[v]), limit = choose(unstable, unstable_limit, stable_limit);
        const mask lanes = b->windy.lanes[i] & greater(distance, 0);
        s->side[v] = choose(unstable, -1, 1);
        s->limit[v] = limit;
        s->last[v] = s->inner[v] = REAL(0);
        s->last_residual[v] = distance;
        s->outer[v] = REAL(UNBRACKETED);
        b->inverse_length[v] = choose(lanes, s->side[v] * minimum(distance, limit), 0);
        if (implicit)
            worklist_add(open, v, lanes);
        else
            hold_at_limit(b, v, lanes & greater(distance, limit));
    }
}

/* A secant step, guarded. Before the root is bracketed the step is bounded, so as not to leap a pair of
 * roots; after, it falls back on bisection. */
static void next_step(block *b, search *s, worklist *open) {
    const size_t count = open->count;
    open->count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t v = open->vector[i];
        const real x = absolute(b->inverse_length[v]), limit = s->limit[v];
        const real residual = multiply_add(s->side[v], b->implied[v], -x);
        const real secant = x + residual * (x - s->last[v]) / (s->last_residual[v] - residual);
        const mask short_of_root = greater(residual, 0),
                   held = open->lanes[i] & short_of_root & at_least(x, limit);
        const real inner = choose(short_of_root, x, s->inner[v]),
                   outer = choose(short_of_root, s->outer[v], x);
        const real fallback = choose(less(outer, UNBRACKETED), 0.5f * (inner + outer), 2 * x);
        const real wanted =
            choose(at_least(secant, inner) & at_most(secant, outer), minimum(secant, 4 * x), fallback);
        const mask moving = except(open->lanes[i], held);
        const mask close =
            at_most(absolute(wanted - x), multiply_add(TOLERANCE, x, NEGLIGIBLE)) & at_most(wanted, limit);
        hold_at_limit(b, v, held);
        b->inverse_length[v] = choose(moving, s->side[v] * minimum(wanted, limit), b->inverse_length[v]);
        s->inner[v] = inner;
        s->outer[v] = outer;
        s->last[v] = x;
        s->last_residual[v] = residual;
        worklist_add(open, v, except(moving, close));
    }
}

static void find_length(block *b) {
    search s;
    worklist open;
    ISA(start_buoyancy)(b);
    ISA(update_buoyancy)(b, &b->windy);
    first_step(b, &s, &open);
    for (int step = 0; step < MOST_STEPS && open.count > 0; step++) {
        ISA(update_momentum)(b, &open);
        ISA(update_buoyancy)(b, &open);
        next_step(b, &s, &open);
    }
}

/* Barthelmie et al. (2010, eq. 18): humidity's effect in stable air, as a factor on the dry 10/L. */
static void scale_stable_air(block *b) {
    for (size_t v = 0; v < b->vectors; v++) {
        const real dry = b->inverse_length[v];
        const mask stable = greater(dry, 0) & greater(b->heat[v], 0);
        const real scaled = dry * clamp(multiply_add(0.115f, logarithm(10 * dry), 0.848f), 0, 1);
        b->humidity_part[v] = choose(stable, scaled - dry, b->humidity_part[v]);
        b->inverse_length[v] = choose(stable, scaled, dry);
    }
}

/* COARE's gust follows the buoyancy flux, which at the unstable limit is more than the 1/L there implies. */
static void settle_limited_gusts(block *b) {
    worklist open;
    open.count = 0;
    for (size_t v = 0; v < b->vectors; v++)
        worklist_add(&open, v, b->limited[v] & less(b->inverse_length[v], 0));
    b->steady_gusts = true;
    for (int pass = 0; pass < MOST_GUST_PASSES && open.count > 0; pass++) {
        const size_t count = open.count;
        ISA(update_buoyancy)(b, &open);
        open.count = 0;
        for (size_t i = 0; i < count; i++) {
            const size_t v = open.vector[i];
            const mask lanes = open.lanes[i];
            const real gust = coare_gust_ratio(b->implied[v]) / (b->slowness[v] * b->slowness[v]);
            const real total = multiply_add(b->speed[v], b->speed[v], gust);
            const mask changed = lanes & greater(absolute(gust - b->steady_gust[v]), 1e-3f * total);
            hold_at_limit(b, v, lanes);
            b->steady_gust[v] = choose(changed, gust, b->steady_gust[v]);
            b->convective_gust[v] = choose(changed, 0, b->convective_gust[v]);
            worklist_add(&open, v, changed);
        }
        ISA(update_momentum)(b, &open);
    }
}

static void write_solution(const block *b, sw_solution *solution) {
    const sw_recipe *recipe = b->recipe;
    const sw_roughness law = sw_recipe_is_coare(recipe) ? SW_ROUGHNESS_CHARNOCK : recipe->roughness;
    const real calm_shape = maximum(logarithm(REAL(b->wind_height / CALM_Z0)), LEAST_SHAPE);
    for (size_t v = 0; v < b->vectors; v++) {
        const real speed = load(b->records->lower[SW_WIND_SPEED], v);
        const mask calm = less(speed, SW_CALM_SPEED);
        const mask limited = b->limited[v] | b->roughness_limited[v] | at_most(b->shape[v], LEAST_SHAPE);
        const real z0 = law == SW_ROUGHNESS_CONSTANT ? REAL((scalar)recipe->z0)
                        : law == SW_ROUGHNESS_GIVEN  ? load(b->records->lower[SW_ROUGHNESS_LENGTH], v)
                                                     : exponential(b->log_z0[v]);
        store(solution->inverse_length, v, b->inverse_length[v]);
        store(solution->humidity_part, v, b->humidity_part[v] + 0); /* adding 0 makes -0 plain */
        store(solution->friction_velocity, v,
              choose(calm, KARMAN * speed, 1) / choose(calm, calm_shape, b->slowness[v]));
        store(solution->roughness_length, v, choose(calm, CALM_Z0, z0));
        store(solution->shape, v, choose(calm, calm_shape, b->shape[v]));
        store_integers(solution->flags, v,
                       choose(calm, (scalar)SW_FLAG_CALM, choose(limited, (scalar)SW_FLAG_LIMITED, 0)));
    }
}

void ISA(solve)(const sw_recipe *recipe, const sw_records *records, sw_solution *solution) {
    block b;
    start_block(&b, recipe, records);
    ISA(start_momentum)(&b);
    if (recipe->stability != SW_STABILITY_NEUTRAL) {
        find_length(&b);
        if (recipe->humidity == SW_HUMIDITY_SCALED && recipe->stability != SW_STABILITY_GIVEN)
            scale_stable_air(&b);
        ISA(update_momentum)(&b, &b.windy);
        if (sw_recipe_is_coare(recipe))
            settle_limited_gusts(&b);
    }
    write_solution(&b, solution);
}
