/* Positions that are logged with each record: one site, several stations, or a platform on the move. */
#ifndef SW_INPUT_SCAN_TRACK_H
#define SW_INPUT_SCAN_TRACK_H

#include "base/memory.h"

#include <stdint.h>

/* In metres. A moored buoy drifts, and positions are rounded. */
#define SW_SAME_SITE 3000.0

enum { SW_MAX_ROW_STATIONS = 10000 };

/* A fix that is NaN, or at 0 N 0 E as a receiver without a signal writes, is no fix. */
typedef struct {
    const double *latitude, *longitude;
    size_t count;
} sw_track;

/* The first fix from the middle on, since a buoy's first may be in harbour; or `count`. */
size_t sw_track_middle(sw_track track);

/* How far the platform goes from that fix, in metres; or 0 if it stays within a site but for a few fixes. */
double sw_track_travel(sw_track track);

/* Numbers the station of each record, from 0 in order of appearance, and returns how many there are: 1 for a
 * single platform, moored or moving, and 0 for several that move. `seconds` are the records' times. */
size_t sw_track_stations(sw_track track, const double *seconds, uint32_t *stations);

#endif
