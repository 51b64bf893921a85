/* Fills the compressed variables of a result that netCDF-C has defined and closed. Any thread may compress a
 * chunk, so the thread that writes only stores finished ones. */
#ifndef SW_RESULT_CHUNK_WRITER_H
#define SW_RESULT_CHUNK_WRITER_H

#include "result/slab_maker.h"

enum { SW_MOST_DIMENSIONS = 6 };

/* A shuffled and deflated variable. A chunk is a slab's places by some of each place's values. */
typedef struct {
    const char *name;
    size_t offset; /* of its first value among a place's */
    size_t rank;   /* without the places' dimensions */
    size_t lengths[SW_MOST_DIMENSIONS], chunk[SW_MOST_DIMENSIONS];
} sw_chunked_variable;

/* Sets `chunk`, for slabs of this many places. */
void sw_choose_chunk(sw_chunked_variable *variable, size_t places);

typedef struct {
    const char *path;
    const sw_chunked_variable *variables;
    size_t variable_count;
    size_t place_rank, slab_places;
    size_t sums_chunk; /* bytes in a chunk of the packed sums, which are only deflated; 0 without them */
    int threads;
} sw_chunked_file;

typedef struct sw_chunk_writer sw_chunk_writer;

sw_chunk_writer *sw_chunk_writer_open(const sw_chunked_file *file);
/* Compresses a slab, on all threads, once the last is stored. */
void sw_chunk_writer_compress(sw_chunk_writer *writer, const sw_made_slab *made, bool last);
/* False from the first failure on. */
bool sw_chunk_writer_store(sw_chunk_writer *writer);
/* Whether all went well. */
bool sw_chunk_writer_close(sw_chunk_writer *writer);

#endif
