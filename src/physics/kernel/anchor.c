/* Profiles that pass through the winds measured aloft. Each record uses the levels at which it has a value.
 */
#include "physics/kernel/solver.h"

/* A level this near a height counts as measured there, so `below` may not read it. The excess
 * allows for rounding. */
#define SAME_HEIGHT 0.5001f
/* Shear between levels that are closer than a factor of 1.5 is mostly the sensors' noise. */
#define LEAST_LOG_SPAN ((scalar)0.405)
/* A reference wind of 0 would give a profile with no shape. */
#define LEAST_SPEED ((scalar)1e-3)

/* One level for each record. `speed` is NaN where there is none. */
typedef struct {
    real speed[VECTORS], height[VECTORS], log_height[VECTORS];
    real scale[VECTORS]; /* the measured wind over the recipe's own, at that level */
} level_choice;

typedef struct {
    _Alignas(64) float reference[SW_BLOCK];
    float profile[SW_BLOCK];     /* the recipe's own wind at the level `profiled` */
    const float *real_reference; /* the wind there, even if a neutral wind was given */
    mask present[VECTORS];       /* the records that have a reference wind */
    const sw_recipe *recipe;
    sw_records records;
    const sw_solution *solution;
    const sw_wind_levels *levels;
    size_t vectors, profiled, reference_level;
    bool measured_shear;
} anchoring;

SW_INLINE real current_at(const anchoring *a, size_t v) {
    return load_or(a->levels->current, v, REAL(0));
}

SW_INLINE const float *speeds_at(const anchoring *a, size_t level) {
    return level == a->reference_level ? a->real_reference : a->levels->speeds[level].values;
}

static void start_choice(const anchoring *a, level_choice *choice) {
    for (size_t v = 0; v < a->vectors; v++)
        choice->speed[v] = choice->height[v] = choice->log_height[v] = choice->scale[v] = REAL(NAN);
}

/* The open records that have a value at the level take it, and are closed. Returns whether any stay open. */
static bool offer_level(anchoring *a, size_t level, mask *open, level_choice *choice) {
    const sw_wind_level *sensor = &a->levels->speeds[level];
    const real log_height = logarithm(REAL(sensor->height));
    mask left = no_lanes();
    for (size_t v = 0; v < a->vectors; v++) {
        const real speed = load(speeds_at(a, level), v);
        const mask taken = open[v] & is_number(speed);
        left |= open[v] = except(open[v], taken);
        if (!any(taken))
            continue;
        choice->speed[v] = choose(taken, speed, choice->speed[v]);
        choice->height[v] = choose(taken, sensor->height, choice->height[v]);
        choice->log_height[v] = choose(taken, log_height, choice->log_height[v]);
        if (a->measured_shear)
            continue;
        if (a->profiled != level)
            ISA(profile_winds)(a->recipe, &a->records, a->solution, &sensor->height, 1, a->profile);
        a->profiled = level;
        choice->scale[v] = choose(taken, (speed - current_at(a, v)) / load(a->profile, v), choice->scale[v]);
    }
    return any(left);
}

/* The highest of the first `count` levels, or else the reference if `or_reference`. */
static void choose_highest(anchoring *a, size_t count, bool or_reference, level_choice *choice) {
    mask open[VECTORS];
    memcpy(open, a->present, a->vectors * sizeof *open);
    start_choice(a, choice);
    bool left = true;
    for (size_t level = count; left && level-- > 0;)
        left = offer_level(a, level, open, choice);
    if (left && or_reference)
        offer_level(a, a->reference_level, open, choice);
}

SW_INLINE void swap_where(mask swapped, real *first, real *second) {
    const real kept = *first;
    *first = choose(swapped, *second, kept);
    *second = choose(swapped, kept, *second);
}

/* The levels on either side of the height, with the nearer in ln z as `anchor`. The first `count` levels are
 * not above it. */
static void choose_nearest(anchoring *a, size_t count, real height, level_choice *anchor,
                           level_choice *other) {
    const real log_height = logarithm(height);
    mask open[VECTORS], left = no_lanes();
    choose_highest(a, count, false, anchor);
    start_choice(a, other);
    for (size_t v = 0; v < a->vectors; v++)
        left |= open[v] = except(a->present[v], at_least(anchor->height[v], height));
    if (!any(left) || count == a->levels->speed_count)
        return;
    for (size_t level = count; level < a->levels->speed_count && offer_level(a, level, open, other);)
        level++;
    for (size_t v = 0; v < a->vectors; v++) {
        const mask upper_is_nearer =
            except(is_number(other->speed[v]),
                   at_most(log_height - anchor->log_height[v], other->log_height[v] - log_height));
        swap_where(upper_is_nearer, &anchor->speed[v], &other->speed[v]);
        swap_where(upper_is_nearer, &anchor->height[v], &other->height[v]);
        swap_where(upper_is_nearer, &anchor->log_height[v], &other->log_height[v]);
        swap_where(upper_is_nearer, &anchor->scale[v], &other->scale[v]);
    }
}

/* U(z) = P(z) s, where P is the recipe's own profile and s = U/P at the anchor. Between two levels, s is
 * linear in ln z. `winds` holds P(z). */
static void scale_profile(const anchoring *a, real height, const level_choice *anchor,
                          const level_choice *other, float *winds) {
    const real log_height = logarithm(height);
    for (size_t v = 0; v < a->vectors; v++) {
        const real share =
            (log_height - anchor->log_height[v]) / (other->log_height[v] - anchor->log_height[v]);
        const real scale = choose(is_number(share),
                                  multiply_add(share, other->scale[v] - anchor->scale[v], anchor->scale[v]),
                                  anchor->scale[v]);
        store(winds, v, absolute(multiply_add(scale, load(winds, v), current_at(a, v))));
    }
}

SW_INLINE real shear_exponent(real speed, real other_speed, real log_span) {
    return logarithm(maximum(other_speed, LEAST_SPEED) / maximum(speed, LEAST_SPEED)) / log_span;
}

/* Gives a record without a second level the nearest of the first `count` that is far enough from its anchor,
 * or else the furthest. */
static void choose_partner(const anchoring *a, size_t count, const level_choice *anchor,
                           level_choice *other) {
    const scalar too_close = 100;
    real best[VECTORS];
    for (size_t v = 0; v < a->vectors; v++)
        best[v] =
            choose(is_number(other->speed[v]) & greater(absolute(other->height[v] - anchor->height[v]), 0), 0,
                   INFINITY);
    for (size_t level = 0; level < count; level++) {
        const real log_height = logarithm(REAL(a->levels->speeds[level].height));
        for (size_t v = 0; v < a->vectors; v++) {
            const real speed = load(speeds_at(a, level), v),
                       span = absolute(log_height - anchor->log_height[v]);
            const real cost = choose(less(span, LEAST_LOG_SPAN), too_close - span, span);
            const mask better = is_number(speed) & greater(span, 0) & less(cost, best[v]);
            best[v] = choose(better, cost, best[v]);
            other->speed[v] = choose(better, speed, other->speed[v]);
            other->log_height[v] = choose(better, log_height, other->log_height[v]);
        }
    }
}

/* U(z) = U (z/za)^alpha, with alpha = ln(U'/U)/ln(z'/za) from the anchor and a second level. Beyond the two,
 * alpha is held within [-1, 1], and is the default where either is calm or there is no second. */
static void apply_measured_shear(const anchoring *a, real height, const level_choice *anchor,
                                 const level_choice *other, float *winds) {
    const real log_height = logarithm(height);
    for (size_t v = 0; v < a->vectors; v++) {
        const real span = other->log_height[v] - anchor->log_height[v],
                   rise = log_height - anchor->log_height[v];
        const real exponent = shear_exponent(anchor->speed[v], other->speed[v], span);
        const mask between = greater(rise * (span - rise), 0);
        const mask sound = at_least(anchor->speed[v], SW_CALM_SPEED) &
                           at_least(other->speed[v], SW_CALM_SPEED) & greater(absolute(span), 0);
        const real held = choose(sound, clamp(exponent, -1, 1), (scalar)SW_DEFAULT_EXPONENT);
        store(winds, v, anchor->speed[v] * exponential(choose(between, exponent, held) * rise));
    }
}

/* From the vane with a value that is nearest the anchor in ln z. */
static void take_directions(const anchoring *a, const level_choice *anchor, float *directions) {
    real nearest[VECTORS];
    for (size_t v = 0; v < a->vectors; v++) {
        nearest[v] = REAL(INFINITY);
        store(directions, v, REAL(NAN));
    }
    for (const sw_wind_level *vane = a->levels->vanes; vane < a->levels->vanes + a->levels->vane_count;
         vane++) {
        const real log_height = logarithm(REAL(vane->height));
        for (size_t v = 0; v < a->vectors; v++) {
            const real direction = load(vane->values, v),
                       distance = absolute(log_height - anchor->log_height[v]);
            const mask nearer = is_number(direction) & less(distance, nearest[v]);
            nearest[v] = choose(nearer, distance, nearest[v]);
            store(directions, v, choose(nearer, direction, load(directions, v)));
        }
    }
}

static void anchor_height(anchoring *a, float height, float *winds, float *directions) {
    const sw_wind_levels *levels = a->levels;
    const sw_anchor_rule rule = a->recipe->anchor;
    size_t count = 0;
    while (count < levels->speed_count &&
           (rule == SW_ANCHOR_NEAREST ? levels->speeds[count].height <= height
                                      : height - levels->speeds[count].height > SAME_HEIGHT))
        count++;
    level_choice anchor, other;
    if (rule == SW_ANCHOR_NEAREST) {
        choose_nearest(a, count, REAL(height), &anchor, &other);
    } else {
        choose_highest(a, rule == SW_ANCHOR_BELOW ? count : 0, true, &anchor);
        choose_highest(a, rule == SW_ANCHOR_REFERENCE && a->measured_shear ? count : 0, false, &other);
    }
    if (a->measured_shear) {
        choose_partner(a, rule == SW_ANCHOR_NEAREST ? levels->speed_count : count, &anchor, &other);
        apply_measured_shear(a, REAL(height), &anchor, &other, winds);
    } else {
        scale_profile(a, REAL(height), &anchor, &other, winds);
    }
    for (size_t v = 0; v < a->vectors; v++) /* a measurement itself, to the last bit */
        store(winds, v,
              choose(at_most(absolute(anchor.height[v] - height), 0), anchor.speed[v], load(winds, v)));
    if (directions)
        take_directions(a, &anchor, directions);
}

void ISA(anchored_winds)(const sw_recipe *recipe, const sw_records *records, const sw_solution *solution,
                         const sw_wind_levels *levels, const float *heights, size_t height_count,
                         float *winds, float *directions) {
    anchoring a;
    a.recipe = recipe;
    a.records = *records;
    a.records.lower[SW_WIND_SPEED] = a.reference;
    a.records.neutral_wind = false;
    a.real_reference = records->neutral_wind ? solution->real_wind : records->lower[SW_WIND_SPEED];
    a.solution = solution;
    a.levels = levels;
    a.vectors = vectors_of(records->count);
    a.profiled = SIZE_MAX;
    a.measured_shear = sw_recipe_measures_shear(recipe);
    a.reference_level = 0;
    while (a.reference_level + 1 < levels->speed_count &&
           levels->speeds[a.reference_level].height < records->lower_height[SW_WIND_SPEED])
        a.reference_level++;
    for (size_t v = 0; v < a.vectors; v++) {
        const real speed = load(records->lower[SW_WIND_SPEED], v);
        a.present[v] = is_number(speed) & lanes_within(records->count, v);
        store(a.reference, v, maximum(load(a.real_reference, v), LEAST_SPEED));
    }
    if (!a.measured_shear)
        ISA(profile_winds)(recipe, &a.records, solution, heights, height_count, winds);
    for (size_t h = 0; h < height_count; h++)
        anchor_height(&a, heights[h], winds + h * SW_BLOCK, directions ? directions + h * SW_BLOCK : NULL);
}
