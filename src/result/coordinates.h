/* The dimensions, coordinates and labels of result and series files. */
#ifndef SW_RESULT_COORDINATES_H
#define SW_RESULT_COORDINATES_H

#include "result/description.h"
#include "result/netcdf_writer.h"

typedef struct {
    int recipe, height;
    int place[2], place_rank;      /* (site), or a grid's two */
    const char *place_coordinates; /* for the `coordinates` attribute; may be "" */
} sw_common_dimensions;

typedef struct {
    int group[SW_GROUP_COUNT], speed_bin, level, reason, axis;
} sw_bin_dimensions;

/* A piece of the places that is one hyperslab: whole rows, or a part of one row. */
typedef struct {
    size_t first, count; /* as place numbers */
    size_t start[2], extent[2];
} sw_place_range;

/* Recipes with their settings, heights, places, and the global attributes. */
sw_common_dimensions sw_define_common(sw_nc *nc, const sw_description *description,
                                      const sw_provenance *provenance, sw_arena *arena);
sw_bin_dimensions sw_define_bins(sw_nc *nc, const sw_description *description,
                                 const sw_climatology *climatology, const char *const *axis_names,
                                 sw_arena *arena);

/* The slab of at most `most` places that starts at `first`, which is 0 or the end of the slab before. Its
 * `start` and `extent` follow the place dimensions. */
sw_place_range sw_slab_at(const sw_description *description, size_t first, size_t most);

#endif
