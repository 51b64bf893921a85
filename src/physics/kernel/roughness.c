/* The roughness methods, and the u* that agrees with them at a given 1/L.
 *
 * A block's `waves` holds each method's constant for a record: z0 / u*^2 for smith and its log for charnock,
 * the log of the wave age at u* = 1 m/s for wave_age and fetch, the waves' own z0 for taylor_yelland, and the
 * wave height times its coefficient for COARE. */
#include "physics/kernel/solver.h"
#include "physics/kernel/waves.h"

#define GREATEST_Z0 0.05
enum { MOST_PASSES = 40 };

typedef struct {
    real log_z0;
    real slope; /* d ln z0 / d ln u* */
    mask limited;
} roughness;

/* z0 = rough + 0.11 nu / u* (Smith 1988), where `rough` goes as u* to the power `slope`. */
SW_INLINE roughness with_smooth_flow(real rough, scalar slope, real viscosity, real slowness) {
    const real smooth = 0.11f * viscosity * slowness, z0 = maximum(rough + smooth, 1e-9f);
    return (roughness){logarithm(z0), maximum((slope * rough - smooth) / z0, -8), no_lanes()};
}

/* Charnock's parameter is 1.89 age^-1.59 (Johnson et al. 1998); the age goes as u* to the power -`youth`. */
SW_INLINE roughness by_wave_age(real log_unit_age, scalar youth, real slowness) {
    const real log_friction = -logarithm(slowness),
               log_age = multiply_add(-youth, log_friction, log_unit_age);
    const scalar low = (scalar)log(5), high = (scalar)log(60);
    const mask held = less(log_age, low) | greater(log_age, high);
    const real log_charnock = multiply_add(-1.59f, clamp(log_age, low, high), (scalar)log(1.89 / 9.81));
    return (roughness){multiply_add(2, log_friction, log_charnock), choose(held, 2, 2 + 1.59f * youth), held};
}

/* Edson et al. (2013, eq. 13), or the sea-state forms of COARE 3.5 and 3.6. */
SW_INLINE roughness by_coare(const block *b, size_t v, real slowness, real log_height) {
    if (b->recipe->waves) {
        const scalar slope = b->recipe->stability == SW_STABILITY_COARE36 ? 2.2f : 2;
        return with_smooth_flow(b->waves[v] * power(slowness * b->phase_speed[v], -slope), slope,
                                b->viscosity[v], slowness);
    }
    const real shape = b->shape[v], log_ten_over_z0 = shape + b->psi[v] + (scalar)M_LN10 - log_height;
    const real neutral_wind = b->speed[v] * log_ten_over_z0 / (KARMAN * shape);
    const real charnock = multiply_add(0.0017f, clamp(neutral_wind, 0, 19), -0.005f);
    return with_smooth_flow(charnock / (b->gravity * slowness * slowness), 2, b->viscosity[v], slowness);
}

SW_INLINE roughness roughness_at(const block *b, size_t v, real slowness) {
    switch (b->recipe->roughness) {
    case SW_ROUGHNESS_SMITH:
        return with_smooth_flow(b->waves[v] / (slowness * slowness), 2, REAL(VISCOSITY), slowness);
    case SW_ROUGHNESS_WAVE_AGE: return by_wave_age(b->waves[v], 1, slowness);
    case SW_ROUGHNESS_FETCH: return by_wave_age(b->waves[v], 2 * 0.27f, slowness);
    case SW_ROUGHNESS_TAYLOR_YELLAND: return with_smooth_flow(b->waves[v], 0, REAL(VISCOSITY), slowness);
    default: return (roughness){multiply_add(-2, logarithm(slowness), b->waves[v]), REAL(2), no_lanes()};
    }
}

SW_INLINE real wave_constant(const block *b, size_t v) {
    const sw_records *records = b->records;
    switch (b->recipe->roughness) {
    case SW_ROUGHNESS_SMITH: return REAL((scalar)b->recipe->charnock / GRAVITY);
    case SW_ROUGHNESS_WAVE_AGE: return logarithm(peak_phase_speed(records, v));
    case SW_ROUGHNESS_FETCH: /* u* / c = 3.08 (g x / u*^2)^-0.27 (Kahma and Calkoen 1992) */
        return 0.27f * logarithm(GRAVITY * maximum(load_or(records->fetch, v, REAL(0)), 1e-3f)) -
               (scalar)log(3.08);
    case SW_ROUGHNESS_TAYLOR_YELLAND: { /* Taylor and Yelland (2001) */
        const real height = maximum(load(records->lower[SW_WAVE_HEIGHT], v), 1e-6f);
        return 1200 * height * power(height / peak_wavelength(records, v), 4.5f);
    }
    default: return logarithm(REAL((scalar)b->recipe->charnock / GRAVITY));
    }
}

static bool follows_wind(const sw_recipe *recipe) {
    return sw_recipe_is_coare(recipe) ||
           (recipe->roughness != SW_ROUGHNESS_CONSTANT && recipe->roughness != SW_ROUGHNESS_GIVEN);
}

/* COARE's (u* shape)^2 = (kappa U)^2 + steady gust + u*^2 convective gust, as the share of shape^2 that is
 * left for the first two. */
SW_INLINE real ungusty_share(const block *b, size_t v, real shape) {
    return maximum(1 - b->convective_gust[v] / (shape * shape), 0.01f);
}

SW_INLINE real slowness_at(const block *b, size_t v, real shape, bool coare) {
    if (!coare)
        return shape * b->inverse_speed[v];
    const real speed = b->speed[v];
    return shape * square_root(ungusty_share(b, v, shape) / multiply_add(speed, speed, b->steady_gust[v]));
}

/* One step of Newton's method on shape = ln(zu/z0) - psi. Leaves in `rest` the lanes that need another, and
 * may be given the same list twice. */
SW_INLINE void refine(block *b, const worklist *list, worklist *rest, bool coare) {
    const real log_height = logarithm(REAL(b->wind_height));
    /* The error left is about a hundredth of the step's square where the law is smooth and its slope exact.
     */
    const sw_roughness law = b->recipe->roughness;
    const scalar tolerance =
        coare || law == SW_ROUGHNESS_WAVE_AGE || law == SW_ROUGHNESS_FETCH ? 0.01f : 0.05f;
    const size_t count = list->count;
    rest->count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t v = list->vector[i];
        const mask lanes = list->lanes[i];
        const real shape = b->shape[v], slowness = b->slowness[v];
        const roughness found = coare ? by_coare(b, v, slowness, log_height) : roughness_at(b, v, slowness);
        const mask capped = greater(found.log_z0, (scalar)log(GREATEST_Z0));
        const real log_z0 = minimum(found.log_z0, (scalar)log(GREATEST_Z0));
        const real slope = choose(capped, 0, coare ? found.slope / ungusty_share(b, v, shape) : found.slope);
        const real gain = shape / maximum(shape - slope, 0.25f * shape);
        const real residual = log_height - log_z0 - b->psi[v] - shape;
        const real next = choose(lanes, maximum(multiply_add(residual, gain, shape), LEAST_SHAPE), shape);
        const real step = next - shape;
        b->shape[v] = next;
        b->slowness[v] = choose(lanes, slowness_at(b, v, next, coare), slowness);
        b->gain[v] = choose(lanes, gain, b->gain[v]);
        b->log_z0[v] = choose(lanes & greater(next, LEAST_SHAPE), log_z0 + residual - step,
                              choose(lanes, log_z0, b->log_z0[v]));
        b->roughness_limited[v] = except(b->roughness_limited[v], lanes) | (lanes & (found.limited | capped));
        worklist_add(rest, v, greater(absolute(step), tolerance));
    }
}

static void settle_roughness(block *b, const worklist *list) {
    worklist rest;
    for (int pass = 0; pass < MOST_PASSES && list->count > 0; pass++, list = &rest) {
        if (sw_recipe_is_coare(b->recipe))
            refine(b, list, &rest, true);
        else
            refine(b, list, &rest, false);
    }
}

/* The gust is convective in unstable air, and otherwise 0.2 m/s. */
SW_INLINE void update_gusts(block *b, size_t v) {
    const real s = b->inverse_length[v];
    const mask unstable = less(s, 0);
    b->steady_gust[v] = choose(unstable, 0, KARMAN * KARMAN * 0.2f * 0.2f);
    b->convective_gust[v] = any(unstable) ? choose(unstable, coare_gust_ratio(s), 0) : REAL(0);
}

void ISA(update_momentum)(block *b, const worklist *list) {
    const real log_height = logarithm(REAL(b->wind_height));
    const bool coare = sw_recipe_is_coare(b->recipe), moving = follows_wind(b->recipe);
    for (size_t i = 0; i < list->count; i++) {
        const size_t v = list->vector[i];
        const mask lanes = list->lanes[i];
        const real psi = psi_momentum(&b->functions, b->wind_height * b->inverse_length[v]);
        const real guess =
            moving ? multiply_add(b->psi[v] - psi, b->gain[v], b->shape[v]) : log_height - b->log_z0[v] - psi;
        const real shape = choose(lanes, maximum(guess, LEAST_SHAPE), b->shape[v]);
        if (coare && !b->steady_gusts)
            update_gusts(b, v);
        b->psi[v] = choose(lanes, psi, b->psi[v]);
        b->shape[v] = shape;
        b->slowness[v] = choose(lanes, slowness_at(b, v, shape, coare), b->slowness[v]);
    }
    if (moving)
        settle_roughness(b, list);
}

static void start_coare_roughness(block *b) {
    const double sine = sin((isnan(b->records->latitude) ? 45 : b->records->latitude) * M_PI / 180);
    b->gravity = (scalar)(9.7803267715 * (1 + sine * sine * (0.0052790414 + 2.32718e-5 * sine * sine)));
    for (size_t v = 0; v < b->vectors; v++) {
        const real t = load(b->records->lower[SW_AIR_TEMPERATURE], v) - FREEZING;
        b->viscosity[v] = 1.326e-5f * (1 + t * (6.542e-3f + t * (8.301e-6f - 4.84e-9f * t)));
        update_gusts(b, v);
        if (b->recipe->waves) {
            b->waves[v] = (b->recipe->stability == SW_STABILITY_COARE36 ? 0.2f : 0.091f) *
                          load(b->records->lower[SW_WAVE_HEIGHT], v);
            b->phase_speed[v] = peak_phase_speed(b->records, v);
        }
    }
}

void ISA(start_momentum)(block *b) {
    const sw_recipe *recipe = b->recipe;
    const bool coare = sw_recipe_is_coare(recipe), moving = follows_wind(recipe);
    const real log_height = logarithm(REAL(b->wind_height));
    const real log_first = logarithm(REAL(moving ? CALM_Z0 : (scalar)recipe->z0));
    if (coare)
        start_coare_roughness(b);
    for (size_t v = 0; v < b->vectors; v++) {
        const bool given = !moving && recipe->roughness == SW_ROUGHNESS_GIVEN;
        if (moving && !coare)
            b->waves[v] = wave_constant(b, v);
        b->log_z0[v] = given ? logarithm(load(b->records->lower[SW_ROUGHNESS_LENGTH], v)) : log_first;
        b->psi[v] = REAL(0);
        b->gain[v] = REAL(1);
        b->shape[v] = maximum(log_height - b->log_z0[v], LEAST_SHAPE);
        b->slowness[v] = slowness_at(b, v, b->shape[v], coare);
        b->roughness_limited[v] = no_lanes();
    }
    if (moving)
        settle_roughness(b, &b->windy);
}
