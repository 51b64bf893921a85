/* What a position sees of the shore, along great circles on a sphere. */
#ifndef SW_INPUT_COAST_RAYS_H
#define SW_INPUT_COAST_RAYS_H

#include "input/coast/tree.h"

enum {
    SW_RAYS = 180,         /* evenly spaced, clockwise from north */
    SW_RAY_REACH = 500000, /* m; a ray that meets no shore has this length */
};

typedef struct {
    bool on_land;
    double nearest;      /* m to the shore, at any distance */
    float rays[SW_RAYS]; /* m to the shore; on land they may be left at 0 */
} sw_outlook;

/* Many threads may call this at once. */
sw_outlook sw_outlook_from(const sw_shore_tree *tree, double latitude, double longitude);

/* The share of a circle round the position that is land, or lies behind land. */
double sw_outlook_hidden_share(const sw_outlook *outlook, double radius);

#endif
