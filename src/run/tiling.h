/* A job cut into work. A unit is a tile of places by a span of time. Units are numbered through a tile's
 * spans, then the next tile's. */
#ifndef SW_RUN_TILING_H
#define SW_RUN_TILING_H

#include "input/read/reader.h"
#include "run/setup.h"

typedef struct {
    sw_cuts rows, columns, times;
} sw_source_cuts;

typedef struct {
    size_t source;
    sw_window area; /* its times are not set */
    sw_cuts times;
    size_t first_unit;
} sw_tile;

typedef struct {
    sw_source_cuts *sources;
    size_t source_count;
    /* These follow from the above. */
    sw_tile *tiles;
    size_t tile_count, unit_count;
} sw_tiling;

/* Cuts again between the `forced` cuts: at the first `natural` one that makes a piece `want` long, and
 * elsewhere only to keep it within `limit`. */
sw_cuts sw_cuts_split(sw_cuts natural, sw_cuts forced, size_t want, size_t limit, sw_arena *arena);
/* The longest piece along each side. */
sw_window sw_largest_window(const sw_source_cuts *cuts);

/* Takes over the cuts, one for each source. */
sw_tiling sw_tiling_of(sw_source_cuts *sources, size_t source_count, sw_arena *arena);
/* One unit for each source that has any instants. */
sw_tiling sw_tiling_whole(const sw_setup *setup, sw_arena *arena);
/* Writes the cuts, or reads those that were written for the same job and files. False if they do not fit. */
bool sw_tiling_code(sw_codec *codec, sw_tiling *tiling, const sw_setup *setup);

const sw_tile *sw_tile_of_unit(const sw_tiling *tiling, size_t unit);
/* The unit that holds the first place and instant of a window of a source. */
size_t sw_unit_at(const sw_tiling *tiling, size_t source, const sw_window *window);

/* The unit's window, and the same widened by the neighbours that its records read. */
sw_window sw_tile_window(const sw_tile *tile, size_t span);
sw_window sw_window_with_halo(sw_window window, const sw_binding *binding);

static inline size_t sw_tile_spans(const sw_tile *tile) {
    return tile->times.count - 1;
}

#endif
