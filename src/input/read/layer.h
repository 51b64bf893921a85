/* The plan for reading one stored array of a channel over a window: its values, the values that stand in
 * where those are missing, or its flags. */
#ifndef SW_INPUT_READ_LAYER_H
#define SW_INPUT_READ_LAYER_H

#include "input/format/netcdf/storage.h"
#include "input/join/joined.h"

typedef enum { SW_LAYER_VALUES, SW_LAYER_STAND_INS, SW_LAYER_FLAGS, SW_LAYER_KINDS } sw_layer_kind;

/* A window's places as they lie in the pieces of one time. */
typedef struct {
    uint32_t place, offset;
} sw_member;

typedef struct {
    size_t piece; /* its share of the piece's number */
    const sw_member *members;
    size_t member_count;
} sw_part;

/* Consecutive places whose values are adjacent in one part. */
typedef struct {
    uint32_t place, count, part, offset;
} sw_place_run;

typedef struct {
    sw_part *parts;
    size_t part_count;
    sw_place_run *runs; /* rising */
    size_t run_count;
    bool complete; /* every place has a cell */
} sw_footprint;

/* Consecutive times of the window that lie in the same pieces. */
typedef struct {
    size_t time, count;
    const sw_field *field; /* NULL where the layer has nothing */
    const sw_decoder *decoder;
    const sw_footprint *footprint;
    size_t piece;  /* a part's piece is this plus its own */
    size_t offset; /* of the level within a piece */
    bool regular;  /* the times are consecutive in the piece too */
    bool in_runs;  /* its places lie in long runs of a type that is decoded by vectors */
    bool finishes; /* the last time is the last in the piece */
    /* A direct slab is decoded from its pieces when it is taken. Any other is decoded at the load, into the
     * layer's rows from `row` on, and its pieces are kept only if the next window may want them. */
    bool direct, kept;
    size_t row;
    /* For each part; the reader sets them. Taking reads only the compact copies in `stored`. */
    struct sw_piece **pieces;
    sw_stored *stored;
} sw_slab;

typedef struct {
    sw_arena arena;
    size_t places;
    uint32_t *indices; /* for each time of the window, its index within its piece */
    sw_slab *slabs;
    size_t slab_count, row_count, part_total;
} sw_layer_plan;

/* Reads no file. `returns` is as in sw_reading. Free the plan's arena when done. */
void sw_layer_plan_make(const sw_source *source, const sw_window *window, size_t channel, sw_layer_kind kind,
                        bool returns, sw_layer_plan *plan);

/* The layers that taking a channel reads, each as channel * SW_LAYER_KINDS + kind. Returns their number. */
size_t sw_layers_of(const sw_source *source, size_t channel, size_t layers[2 * SW_LAYER_KINDS]);

/* The other component of a wind that must be turned to north, or the count of channels. */
size_t sw_turning_partner(const sw_source *source, size_t channel);

#endif
