/* The sphere on which distances and bearings are worked out. */
#ifndef SW_BASE_EARTH_H
#define SW_BASE_EARTH_H

#include <math.h>

#define SW_RADIANS (M_PI / 180)   /* in a degree */
#define SW_EARTH_RADIUS 6371000.0 /* m, the mean */

#endif
