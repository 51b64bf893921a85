/* Anemometers on several booms at one height, which a reader makes one by the wind's direction. */
#ifndef SW_INPUT_JOIN_BOOMS_H
#define SW_INPUT_JOIN_BOOMS_H

#include "input/join/catalogue.h"

/* A sensor is in the mast's shadow when the wind comes from within this many degrees of the bearing opposite
 * its boom's. Shadows may not overlap, so there are at most six. */
enum { SW_SHADOW_REACH = 30, SW_MAX_BOOMS = 180 / SW_SHADOW_REACH };

/* The channel of wind direction nearest this height, the lower of two; or the count of channels. */
size_t sw_nearest_vane(const sw_catalogue *catalogue, double height);

/* Checks the bearings, and gives each set of booms its vane. */
sw_status sw_booms_settle(sw_catalogue *catalogue, sw_log *log, sw_error *error);

#endif
