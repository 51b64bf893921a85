/* The plan for reading one stored array of a channel over a window: its values, the values that stand in
 * where those are missing, or its flags. */
#ifndef SW_INPUT_READ_ARRAY_PLAN_H
#define SW_INPUT_READ_ARRAY_PLAN_H

#include "input/format/chunks.h"
#include "input/join/booms.h"
#include "input/join/joined.h"
#include "input/read/reader.h"
#include "input/scan/decode.h"

/* Each flag variable has a role of its own, from SW_ROLE_FLAGS on. */
typedef enum {
    SW_ROLE_VALUES,
    SW_ROLE_STAND_INS,
    SW_ROLE_FLAGS,
    SW_ROLES = SW_ROLE_FLAGS + SW_MAX_FLAGS
} sw_array_role;

/* Consecutive places whose values are adjacent in one chunk, which is an index into the lookup's. */
typedef struct {
    uint32_t place, count, chunk, offset;
} sw_place_run;

/* The window's places that lie in one chunk. */
typedef struct {
    size_t chunk; /* what they add to the chunk's number */
    const sw_place_run **runs;
    size_t run_count;
} sw_chunk_places;

/* Where the window's places lie in the chunks of one time. */
typedef struct {
    sw_chunk_places *chunks;
    size_t chunk_count;
    sw_place_run *runs; /* rising */
    size_t run_count;
    bool complete; /* every place has a cell */
} sw_place_lookup;

/* Consecutive times of the window that lie in the same chunks. */
typedef struct {
    size_t time, count;
    const sw_field *field; /* NULL where the array has nothing */
    const sw_decoder *decoder;
    const sw_place_lookup *lookup;
    size_t chunk;  /* what the times and the level add to a chunk's number */
    size_t offset; /* of the level within a chunk */
    bool regular;  /* the times are consecutive in the chunk too */
    bool in_runs;  /* its places lie in long runs of a type that is decoded by vectors */
    bool finishes; /* the last time is the last in the chunk */
    /* A direct span is decoded from its chunks when it is taken. Any other is decoded at the load, into the
     * array's rows from `row` on, and its chunks are kept only if the next window may want them. */
    bool direct, kept;
    size_t row;
    /* For each of the lookup's chunks; the reader sets them. Taking reads only the compact copies in
     * `stored`. */
    struct sw_chunk **chunks;
    sw_stored *stored;
} sw_time_span;

typedef struct {
    sw_arena arena;
    size_t places;
    uint32_t *indices; /* for each time of the window, its index within its chunk */
    sw_time_span *spans;
    size_t span_count, row_count, chunk_total;
} sw_array_plan;

/* Reads no file. `returns` is as in sw_reading. Free the plan's arena when done. */
void sw_array_plan_make(const sw_source *source, const sw_window *window, size_t channel, sw_array_role role,
                        bool returns, sw_array_plan *plan);

/* Of a source's channels and single sensors together. */
static inline size_t sw_array_count(const sw_source *source) {
    return source->files->catalogue.channel_count * SW_ROLES;
}

enum { SW_MAX_ARRAYS_OF_CHANNEL = (SW_MAX_BOOMS + 1) * SW_ROLES };

/* The arrays that taking a channel reads, each as channel * SW_ROLES + role. Returns their number. */
size_t sw_arrays_of(const sw_source *source, size_t channel, size_t arrays[SW_MAX_ARRAYS_OF_CHANNEL]);

/* The channel that taking this one also reads: the other component of a wind that must be turned to north, or
 * the ice on a sea. Otherwise the catalogue's count of channels. */
size_t sw_partner_channel(const sw_source *source, size_t channel);

#endif
