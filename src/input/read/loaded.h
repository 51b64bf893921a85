/* What a reader holds. */
#ifndef SW_INPUT_READ_LOADED_H
#define SW_INPUT_READ_LOADED_H

#include "base/isa.h"
#include "input/read/layer.h"

typedef struct {
    sw_layer_plan plan;
    sw_space rows; /* decoded floats, a row of places for each time that is not direct */
    bool current;  /* it is of the reader's window; if not, it is there for the pieces it holds */
} sw_layer;

/* A slab's need of a piece at the load. */
typedef struct sw_gather {
    struct sw_gather *next;
    const sw_layer *layer;
    const sw_slab *slab;
    const sw_part *part;
} sw_gather;

typedef struct sw_piece {
    const sw_header *header;
    const sw_array *array;
    const sw_encoding *encoding;
    size_t number;
    size_t holders; /* slabs that keep it; with none, it passes through a thread's scratch memory */
    sw_gather *gathers;
    sw_space space;
    sw_stored stored;
    bool read, unreadable, suspect;
    /* While it is being read: */
    const sw_open_array *opened;
    size_t cost;
    char *fault;
} sw_piece;

enum { SW_OPEN_FILES = 12 };

typedef struct {
    sw_scratch scratch;
    sw_space passing;
} sw_worker;

struct sw_reader {
    const sw_source *source;
    bool skip_bad, returns;
    sw_isa isa;
    sw_window window;
    sw_layer *layers;           /* SW_LAYER_KINDS for each channel */
    sw_piece **pieces, **table; /* a list, and a hash table of the same */
    size_t piece_count, table_size;
    struct {
        const sw_header *header;
        sw_open_file *file;
    } open[SW_OPEN_FILES];
    sw_worker *workers;
    size_t worker_count;
    sw_buffer skipped;
    bool *skipped_files;
    const sw_header *cleared_file; /* the last variable whose units were doubted and found sound */
    size_t cleared_id;
    const char *suggested_unit;
};

/* Decodes what the slabs that are not direct need from a piece. */
void sw_piece_gather(sw_isa isa, const sw_piece *piece, const sw_stored *stored);

/* Reads the pieces, which are in order of file, and gathers from them. */
sw_status sw_pieces_read(sw_reader *reader, sw_piece **pieces, size_t count, sw_error *error);

/* A quick look at a sample of a piece: whether most of it suggests that the variable's unit is wrong. */
bool sw_piece_is_suspect(const sw_piece *piece, const sw_stored *stored);

/* The verdict, from a sample of the whole variable; so it is the same however the work was divided. */
sw_status sw_units_judge(sw_reader *reader, const sw_piece *piece, sw_error *error);

#endif
