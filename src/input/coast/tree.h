/* A shoreline as points on the unit sphere, in a binary tree of balls. Working in three dimensions leaves
 * nothing special about the date line or the poles. */
#ifndef SW_INPUT_COAST_TREE_H
#define SW_INPUT_COAST_TREE_H

#include "input/coast/shoreline.h"

enum { SW_LEAF_POINTS = 13 };

typedef struct {
    float x, y, z;
} sw_shore_point;

/* A leaf holds `count` points of one line, from `first`. Any other has a count of 0, and its children are the
 * next ball and the ball `first`. */
typedef struct {
    sw_shore_point centre;
    float radius;
    uint32_t first, count;
} sw_shore_ball;

typedef struct {
    const sw_shoreline *shoreline;
    const sw_shore_point *points;
    const sw_shore_ball *balls; /* the first holds all */
} sw_shore_tree;

sw_shore_tree sw_shore_tree_of(const sw_shoreline *shoreline, sw_arena *arena);

#endif
