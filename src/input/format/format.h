/* What a storage format provides. A new format is a folder beside netcdf/, and a row in formats.c. One with
 * no arrays of its own makes them up: dimensions, coordinates, and attributes with CF's names. */
#ifndef SW_INPUT_FORMAT_FORMAT_H
#define SW_INPUT_FORMAT_FORMAT_H

#include "input/format/chunks.h"

typedef struct sw_format {
    /* By content. `start` is the first `length` bytes of the file, which is `file_bytes` long. */
    bool (*recognise)(int descriptor, const char *start, size_t length, size_t file_bytes);
    /* What changes when the data does; checkpoints hold it. False, with errno, if the file has gone. */
    bool (*fingerprint)(const char *path, sw_file_stamp *stamp);

    /* Metadata, on one thread; see file.h. Memory comes from the file's arena. */

    /* Lists the arrays and dimensions, and sets the identity's index. The descriptor is closed afterwards. */
    sw_status (*open)(sw_file *file, const char *path, int descriptor, sw_error *error);
    /* Called even if `open` failed. */
    void (*close)(sw_file *file);
    /* A NULL item means the file's own. {0} if it is absent. */
    sw_attribute (*attribute)(sw_file *file, const sw_file_array *item, const char *name);
    /* A box that is not empty, as stored, with the last dimension running fastest. */
    sw_status (*read_numbers)(sw_file *file, const sw_file_array *item, const size_t *start,
                              const size_t *count, double *values, sw_error *error);
    /* A text for each index of the first dimension of characters or strings. NULL if the format has none. */
    sw_status (*read_texts)(sw_file *file, const sw_file_array *item, char **texts, sw_error *error);
    /* Sets the array's `chunk`, `stride`, `chunked`, `chunk_bytes` and `begin`. */
    sw_status (*lay_out)(sw_file *file, const sw_file_array *item, sw_array *array, sw_error *error);
    /* May be NULL. */
    void (*expect_points)(sw_file *file, const sw_array *array);

    /* Chunks, from the identity and the sw_array alone, on any rank; see chunks.h. */

    /* Keeps the descriptor if it succeeds. */
    sw_status (*open_chunks)(const char *path, int descriptor, const sw_file_identity *identity,
                             sw_open_file **file, sw_error *error);
    sw_status (*open_array)(sw_open_file *file, const sw_array *array, sw_open_array **opened,
                            sw_error *error);
    void (*close_chunks)(sw_open_file *file);
    size_t (*stored_bytes)(const sw_open_array *opened, size_t chunk);
    sw_status (*read_chunk)(const sw_open_array *opened, size_t chunk, sw_scratch *scratch, sw_stored *stored,
                            sw_error *error);
} sw_format;

/* The fingerprint of a format that is one file: its size and the time of its last change. */
bool sw_file_stamp_read(const char *path, sw_file_stamp *stamp);

#endif
