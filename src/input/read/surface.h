/* Which of a source's places are land, for a job that does not read the sea temperature of every record. */
#ifndef SW_INPUT_READ_SURFACE_H
#define SW_INPUT_READ_SURFACE_H

#include "input/read/walk.h"

typedef struct {
    const bool *land; /* of each place; NULL if none is known to be */
    size_t land_count;
    size_t freezing_count; /* places whose sea was seen at freezing, in a source with no sea_ice_fraction */
} sw_surface;

/* Land is what a mask says. On a grid it is also a cell with no sea temperature in any of a few maps, spread
 * over the source's times. Every rank reaches the same answer. */
sw_status sw_surface_survey(const sw_source *source, bool skip_bad, sw_arena *arena, sw_surface *surface,
                            sw_error *error);

/* How many sites have a sea at freezing for over 1 % of its values, in a source with no
 * sea_ice_fraction. The walk's channel is ignored. */
size_t sw_count_freezing_sites(sw_walk walk);

#endif
