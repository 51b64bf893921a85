#include "input/coast/tree.h"

#include "base/earth.h"

#include <math.h>
#include <stdlib.h>

#define SLACK 1e-6f /* more than single precision loses: 6 m */

enum { DEEPEST_BY_POSITION = 48 };

typedef struct {
    sw_shore_point low, high;
} box;

static box widened(box around, sw_shore_point centre, float radius) {
    return (box){{SW_MIN(around.low.x, centre.x - radius), SW_MIN(around.low.y, centre.y - radius),
                  SW_MIN(around.low.z, centre.z - radius)},
                 {SW_MAX(around.high.x, centre.x + radius), SW_MAX(around.high.y, centre.y + radius),
                  SW_MAX(around.high.z, centre.z + radius)}};
}

static sw_shore_point middle_of(box around) {
    return (sw_shore_point){(around.low.x + around.high.x) / 2, (around.low.y + around.high.y) / 2,
                            (around.low.z + around.high.z) / 2};
}

static float apart(sw_shore_point a, sw_shore_point b) {
    return sqrtf((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}

static sw_shore_ball leaf_of(const sw_shore_point *points, uint32_t first, uint32_t count) {
    box around = {points[first], points[first]};
    for (uint32_t i = first; i < first + count; i++)
        around = widened(around, points[i], 0);
    sw_shore_ball leaf = {middle_of(around), 0, first, count};
    for (uint32_t i = first; i < first + count; i++)
        leaf.radius = SW_MAX(leaf.radius, apart(leaf.centre, points[i]) + SLACK);
    return leaf;
}

/* Moves the leaves that lie before the middle of the box's longest side to the front, and counts them. */
static size_t divide(sw_shore_ball *leaves, size_t count, box around) {
    const float x = around.high.x - around.low.x, y = around.high.y - around.low.y,
                z = around.high.z - around.low.z;
    const sw_shore_point middle = middle_of(around);
    size_t before = 0;
    for (size_t i = 0; i < count; i++) {
        const sw_shore_ball leaf = leaves[i];
        if (x >= y && x >= z ? leaf.centre.x < middle.x
            : y >= z         ? leaf.centre.y < middle.y
                             : leaf.centre.z < middle.z) {
            leaves[i] = leaves[before];
            leaves[before++] = leaf;
        }
    }
    return before;
}

/* Makes the ball `at` and those under it, which are 2 count - 1 in all. */
static void grow(sw_shore_ball *balls, size_t at, sw_shore_ball *leaves, size_t count, unsigned depth) {
    if (count == 1) {
        balls[at] = *leaves;
        return;
    }
    box around = {leaves->centre, leaves->centre};
    for (size_t i = 0; i < count; i++)
        around = widened(around, leaves[i].centre, leaves[i].radius);
    sw_shore_ball ball = {.centre = middle_of(around)};
    for (size_t i = 0; i < count; i++)
        ball.radius = SW_MAX(ball.radius, apart(ball.centre, leaves[i].centre) + leaves[i].radius);
    size_t before = divide(leaves, count, around);
    if (before == 0 || before == count || depth > DEEPEST_BY_POSITION)
        before = count / 2;
    ball.first = (uint32_t)(at + 2 * before);
    balls[at] = ball;
    grow(balls, at + 1, leaves, before, depth + 1);
    grow(balls, ball.first, leaves + before, count - before, depth + 1);
}

sw_shore_tree sw_shore_tree_of(const sw_shoreline *shoreline, sw_arena *arena) {
    sw_shore_point *points = SW_NEW(arena, sw_shore_point, shoreline->point_count);
#pragma omp parallel for
    for (size_t i = 0; i < shoreline->point_count; i++) {
        /* Lines that are cut at 0 and at 360 degrees must meet exactly. */
        const double east = shoreline->longitude[i] < 360 ? (double)shoreline->longitude[i] * SW_RADIANS : 0,
                     north = (double)shoreline->latitude[i] * SW_RADIANS;
        points[i] = (sw_shore_point){(float)(cos(north) * cos(east)), (float)(cos(north) * sin(east)),
                                     (float)sin(north)};
    }
    size_t count = 0;
    for (size_t i = 0; i < shoreline->line_count; i++)
        count += (shoreline->lines[i].count + SW_LEAF_POINTS - 3) / (SW_LEAF_POINTS - 1);
    sw_shore_ball *leaves = sw_allocate(count, sizeof *leaves), *next = leaves;
    for (const sw_shore_line *line = shoreline->lines; line < shoreline->lines + shoreline->line_count;
         line++)
        for (uint32_t done = 0; done + 1 < line->count; done += SW_LEAF_POINTS - 1)
            *next++ =
                leaf_of(points, line->first + done, SW_MIN(line->count - done, (uint32_t)SW_LEAF_POINTS));
    sw_shore_ball *balls = SW_NEW(arena, sw_shore_ball, 2 * count - 1);
    grow(balls, 0, leaves, count, 0);
    free(leaves);
    return (sw_shore_tree){shoreline, points, balls};
}
