/* Reading the chunks of arrays from files of any format, on many threads. */
#ifndef SW_INPUT_FORMAT_CHUNKS_H
#define SW_INPUT_FORMAT_CHUNKS_H

#include "input/format/file.h"

/* A format's own structures begin with these. */
typedef struct {
    const struct sw_format *format;
} sw_open_file;

typedef struct {
    const struct sw_format *format;
    const sw_array *array;
} sw_open_array;

/* These three are not for concurrent use. An open array lasts until its file is closed. */
sw_status sw_chunks_open(const char *path, const sw_file_identity *identity, sw_open_file **file,
                         sw_error *error);
sw_status sw_chunks_open_array(sw_open_file *file, const sw_array *array, const sw_open_array **opened,
                               sw_error *error);
void sw_chunks_close(sw_open_file *file);

/* The bytes that the chunk takes in its file, or 0 if that is not known. Not for concurrent use. */
size_t sw_chunk_stored_bytes(const sw_open_array *opened, size_t chunk);

/* Reads a chunk to stored->data, which has room for chunk_bytes and the padding, and sets the rest of
 * `stored`. */
sw_status sw_chunk_read(const sw_open_array *opened, size_t chunk, sw_scratch *scratch, sw_stored *stored,
                        sw_error *error);

#endif
