/* Reading the pieces of arrays from their files, on many threads. HDF5 is called by one thread at a time; the
 * inflating is not. */
#ifndef SW_INPUT_FORMAT_NETCDF_STORAGE_H
#define SW_INPUT_FORMAT_NETCDF_STORAGE_H

#include "input/scan/decode.h"

/* Memory that is reused, and never cleared. Start from {0}. */
typedef struct {
    uint8_t *data;
    size_t capacity;
} sw_space;

/* Makes room for `bytes` and SW_STORED_PADDING more. The contents are lost if it grows. */
uint8_t *sw_space_reserve(sw_space *space, size_t bytes) SW_NEVER_NULL;
void sw_space_free(sw_space *space);

/* One thread's working memory. Start from {0}. */
typedef struct {
    sw_space stored, stage;
    struct libdeflate_decompressor *inflater;
} sw_scratch;

void sw_scratch_free(sw_scratch *scratch);

typedef struct sw_open_file sw_open_file;
typedef struct sw_open_array sw_open_array;

/* These three are not for concurrent use. An open array lasts until its file is closed. */
sw_status sw_storage_open(const char *path, const sw_header *header, sw_open_file **file, sw_error *error);
sw_status sw_storage_open_array(sw_open_file *file, const sw_array *array, const sw_open_array **opened,
                                sw_error *error);
void sw_storage_close(sw_open_file *file);

/* Pieces are numbered with the last dimension running fastest. */
size_t sw_piece_count(const sw_array *array);
/* Where a piece begins, and how much of it lies inside the array. */
void sw_piece_box(const sw_array *array, size_t piece, size_t *start, size_t *count);

/* The bytes that the piece takes in its file, or 0 if that is not known. Not for concurrent use. */
size_t sw_storage_size(const sw_open_array *opened, size_t piece);

/* Reads a piece to stored->data, which has room for chunk_bytes and the padding, and sets the rest of
 * `stored`.
 */
sw_status sw_storage_read(const sw_open_array *opened, size_t piece, sw_scratch *scratch, sw_stored *stored,
                          sw_error *error);

#endif
