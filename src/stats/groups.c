#include "stats/groups.h"

#include "base/calendar.h"
#include "base/memory.h"

#include <math.h>

static const double speed_edges[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13,
                                     14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26};
static const double stability_edges[] = {-2,   -1,   -0.5, -0.2, -0.1, -0.05, -0.02, -0.01, 0,
                                         0.01, 0.02, 0.05, 0.1,  0.2,  0.5,   1,     2};
static const double buoyancy_edges[] = {-120, -60, -30, 0, 15, 30, 60, 90, 120, 180, 240};
static const double stratification_edges[] = {0, 25, 50, 75, 100, 150, 200, 400, 800};
static const double inversion_edges[] = {0, 50, 100, 200, 300, 500, 750, 1000, 2000, 4000};
static const double difference_edges[] = {-8, -6, -4, -2, -1, 0, 1, 2, 4, 6, 8};
/* Lange et al. call a fetch short below 20 km and long above 30 km. */
static const double fetch_edges[] = {0, 20000, 30000, 100000};

#define EDGES(edges) (edges), SW_LENGTH(edges) - 1

const sw_group_facts sw_groups[SW_GROUP_COUNT] = {
    [SW_BY_CLASS] = {"class", "stability class", NULL, NULL, 0},
    [SW_BY_SECTOR] = {"sector", "direction the wind comes from", "degree", NULL, 0},
    [SW_BY_MONTH] = {"month", "month of the year", "1", NULL, 12},
    [SW_BY_HOUR] = {"hour", "hour of the day, UTC", "1", NULL, 24},
    [SW_BY_YEAR] = {"year", "calendar year", "1", NULL, 0},
    [SW_BY_DAY_NIGHT] = {"day_night", "day (07 to 19 local mean solar time) or night", NULL, NULL, 2},
    [SW_BY_SPEED] = {"speed", "wind speed at the reference height", "m s-1", EDGES(speed_edges)},
    [SW_BY_STABILITY] = {"stability", "stability parameter 10/L", "1", EDGES(stability_edges)},
    [SW_BY_BUOYANCY_NUMBER] = {"buoyancy_number", "buoyancy number Bu", "1", EDGES(buoyancy_edges)},
    [SW_BY_STRATIFICATION_NUMBER] = {"stratification_number", "stratification number S", "1",
                                     EDGES(stratification_edges)},
    [SW_BY_INVERSION_HEIGHT] = {"inversion_height", "inversion height", "m", EDGES(inversion_edges)},
    [SW_BY_LAND_SEA_DIFFERENCE] = {"land_sea_difference", "land minus sea temperature", "K",
                                   EDGES(difference_edges)},
    [SW_BY_FETCH] = {"fetch", "distance to the coast upwind", "m", EDGES(fetch_edges)},
    [SW_BY_STABILITY_SHORT_FETCH] = {"stability_short_fetch", "10/L where the fetch is under 20 km", "1",
                                     EDGES(stability_edges)},
    [SW_BY_STABILITY_LONG_FETCH] = {"stability_long_fetch", "10/L where the fetch is 30 km or more", "1",
                                    EDGES(stability_edges)},
};

const sw_classes sw_class_schemes[SW_CLASS_SCHEME_COUNT] = {
    {"barthelmie",
     7,
     {-1, -0.05, -0.01, 0.01, 0.05, 1},
     {"very_unstable", "unstable", "slightly_unstable", "neutral", "slightly_stable", "stable",
      "very_stable"}},
    {"pryor", 3, {-0.01, 0.01}, {"unstable", "neutral", "stable"}},
    {"van_wijk",
     5,
     {-0.05, -0.01, 0.01, 0.05},
     {"very_unstable", "unstable", "neutral", "stable", "very_stable"}},
    {"gryning",
     9,
     {-0.2, -0.1, -0.05, -0.02, 0.02, 0.05, 0.2, 1},
     {"extremely_unstable", "very_unstable", "unstable", "near_unstable", "neutral", "near_stable", "stable",
      "very_stable", "extremely_stable"}},
};

bool sw_is_night(int64_t instant, double longitude) {
    const int64_t since_dawn =
        instant + (isnan(longitude) ? 0 : (int64_t)(240 * longitude)) - INT64_C(7) * 3600;
    return since_dawn - sw_floor_divide(since_dawn, SW_DAY) * SW_DAY >= SW_DAY / 2;
}

const char *sw_class_label(const sw_classes *classes, size_t index, sw_arena *arena) {
    if (classes->labels[index])
        return classes->labels[index];
    if (index == 0)
        return sw_arena_format(arena, "below_%g", classes->edges[0]);
    const char *from = sw_arena_format(arena, "from_%g", classes->edges[index - 1]);
    return index + 1 < classes->count ? sw_arena_format(arena, "%s_to_%g", from, classes->edges[index])
                                      : from;
}
