/* Seen from straight above a position, the great circles through it are straight lines, and so are the chords
 * between a shore's points. So the rays are cast in that plane, all together: each ball of the tree passes on
 * only those that enter it before they have met a shore. Lengths are in radii of the earth. */
#include "input/coast/rays.h"

#include "base/earth.h"
#include "base/vector.h"

#include <math.h>

enum { FEW_RAYS_STRIDE = 12, PLAIN_MAJORITY = 5 };

typedef struct {
    double x, y, z;
} triple;

typedef struct {
    const sw_shore_tree *tree;
    triple up, east, north;
    double nearest, reach;     /* chords */
    float length[SW_RAYS];     /* in the plane */
    signed char side[SW_RAYS]; /* of the shore that each has met: 1 for the land's, -1 for the water's */
} caster;

/* The sine and cosine of each ray's bearing. */
static struct { float east[SW_RAYS], north[SW_RAYS]; } headings;

__attribute__((constructor)) static void set_headings(void) {
    for (size_t i = 0; i < SW_RAYS; i++) {
        headings.east[i] = (float)sin(2 * M_PI * (double)i / SW_RAYS);
        headings.north[i] = (float)cos(2 * M_PI * (double)i / SW_RAYS);
    }
}

SW_INLINE double dot(triple a, triple b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

SW_INLINE triple towards(const caster *cast, sw_shore_point point) {
    return (triple){(double)point.x - cast->up.x, (double)point.y - cast->up.y, (double)point.z - cast->up.z};
}

/* To the nearest part of a ball; negative inside it. */
SW_INLINE double gap_to(const caster *cast, const sw_shore_ball *ball) {
    const triple to = towards(cast, ball->centre);
    return sqrt(dot(to, to)) - (double)ball->radius;
}

/* A ball's children, the nearer first. */
typedef struct {
    const sw_shore_ball *balls[2];
    double gaps[2];
} children;

SW_INLINE children children_of(const caster *cast, const sw_shore_ball *ball) {
    const sw_shore_ball *a = ball + 1, *b = &cast->tree->balls[ball->first];
    const double to_a = gap_to(cast, a), to_b = gap_to(cast, b);
    return to_a <= to_b ? (children){{a, b}, {to_a, to_b}} : (children){{b, a}, {to_b, to_a}};
}

static void find_nearest(caster *cast, const sw_shore_ball *ball) {
    if (!ball->count) {
        const children both = children_of(cast, ball);
        for (size_t i = 0; i < 2; i++)
            if (both.gaps[i] < cast->nearest)
                find_nearest(cast, both.balls[i]);
        return;
    }
    for (size_t i = ball->first + 1; i < ball->first + ball->count; i++) {
        const triple a = towards(cast, cast->tree->points[i - 1]), b = towards(cast, cast->tree->points[i]);
        const triple edge = {b.x - a.x, b.y - a.y, b.z - a.z};
        const double before = -dot(a, edge), whole = dot(edge, edge);
        const double share = before <= 0 ? 0 : before >= whole ? 1 : before / whole;
        const triple foot = {a.x + share * edge.x, a.y + share * edge.y, a.z + share * edge.z};
        cast->nearest = SW_MIN(cast->nearest, sqrt(dot(foot, foot)));
    }
}

/* A point on a ray counts as being to its left, so a ray through a corner meets exactly one of its edges. */
static void meet_leaf(caster *cast, const sw_shore_ball *leaf, const uint8_t *rays, size_t count) {
    float east[SW_LEAF_POINTS], north[SW_LEAF_POINTS];
    for (size_t i = 0; i < leaf->count; i++) {
        const triple to = towards(cast, cast->tree->points[leaf->first + i]);
        east[i] = (float)dot(to, cast->east);
        north[i] = (float)dot(to, cast->north);
    }
    for (const uint8_t *ray = rays; ray < rays + count; ray++) {
        const float sine = headings.east[*ray], cosine = headings.north[*ray];
        float from = east[0] * cosine - north[0] * sine; /* how far to the ray's right */
        for (size_t i = 1; i < leaf->count; i++) {
            const float to = east[i] * cosine - north[i] * sine, before = from;
            from = to;
            if ((before > 0) == (to > 0))
                continue;
            const float start = east[i - 1] * sine + north[i - 1] * cosine,
                        end = east[i] * sine + north[i] * cosine;
            const float length = start + (end - start) * before / (before - to);
            if (length >= 0 && length < cast->length[*ray]) {
                cast->length[*ray] = length;
                cast->side[*ray] = (signed char)(before > 0 ? 1 : -1);
            }
        }
    }
}

static void cast_rays(caster *cast, const sw_shore_ball *ball, const uint8_t *rays, size_t count) {
    const triple to = towards(cast, ball->centre);
    const float east = (float)dot(to, cast->east), north = (float)dot(to, cast->north), radius = ball->radius;
    uint8_t entering[SW_RAYS + 1] = {0};
    size_t entered = 0;
    for (size_t i = 0; i < count; i++) {
        const float sine = headings.east[rays[i]], cosine = headings.north[rays[i]];
        const float along = east * sine + north * cosine;
        entering[entered] = rays[i];
        entered += (size_t)((fabsf(east * cosine - north * sine) <= radius) & (along + radius >= 0) &
                            (along - radius < cast->length[rays[i]]));
    }
    if (!entered)
        return;
    if (ball->count) {
        meet_leaf(cast, ball, entering, entered);
        return;
    }
    const children both = children_of(cast, ball);
    for (size_t i = 0; i < 2; i++)
        if (both.gaps[i] <= cast->reach) /* which also keeps out the far side of the globe */
            cast_rays(cast, both.balls[i], entering, entered);
}

/* A few rays settle it for most of a continent, whose lakes make all of them slow to cast. */
static bool is_plainly_land(caster cast) {
    uint8_t rays[SW_RAYS / FEW_RAYS_STRIDE];
    for (size_t i = 0; i < SW_LENGTH(rays); i++)
        rays[i] = (uint8_t)(i * FEW_RAYS_STRIDE);
    cast_rays(&cast, cast.tree->balls, rays, SW_LENGTH(rays));
    int landward = 0;
    for (size_t i = 0; i < SW_LENGTH(rays); i++)
        landward += cast.side[rays[i]];
    return landward >= PLAIN_MAJORITY;
}

sw_outlook sw_outlook_from(const sw_shore_tree *tree, double latitude, double longitude) {
    const double north = latitude * SW_RADIANS, east = longitude * SW_RADIANS,
                 reach = SW_RAY_REACH / SW_EARTH_RADIUS;
    caster cast = {.tree = tree,
                   .up = {cos(north) * cos(east), cos(north) * sin(east), sin(north)},
                   .east = {-sin(east), cos(east), 0},
                   .north = {-sin(north) * cos(east), -sin(north) * sin(east), cos(north)},
                   .nearest = 2,
                   .reach = reach};
    uint8_t rays[SW_RAYS];
    for (size_t i = 0; i < SW_RAYS; i++) {
        rays[i] = (uint8_t)i;
        cast.length[i] = (float)sin(reach);
    }
    find_nearest(&cast, tree->balls);
    sw_outlook outlook = {.nearest = 2 * SW_EARTH_RADIUS * asin(cast.nearest / 2)};
    const bool corner_is_land = sw_shoreline_corner_is_land(tree->shoreline, latitude, longitude);
    outlook.on_land = corner_is_land && is_plainly_land(cast);
    if (outlook.on_land)
        return outlook;
    if (cast.nearest < reach)
        cast_rays(&cast, tree->balls, rays, SW_RAYS);
    /* A vote, since rounding has turned a few of the smallest lakes and spits inside out. */
    int landward = 0;
    for (size_t i = 0; i < SW_RAYS; i++) {
        outlook.rays[i] =
            cast.side[i] ? (float)(SW_EARTH_RADIUS * asin((double)cast.length[i])) : SW_RAY_REACH;
        landward += cast.side[i];
    }
    outlook.on_land = landward ? landward > 0 : corner_is_land;
    return outlook;
}

double sw_outlook_hidden_share(const sw_outlook *outlook, double radius) {
    double open = 0;
    for (size_t i = 0; i < SW_RAYS; i++) {
        const double length = SW_MIN((double)outlook->rays[i] / SW_MIN(radius, SW_RAY_REACH), 1);
        open += length * length;
    }
    return 1 - open / SW_RAYS;
}
