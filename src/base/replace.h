/* Writing a file so that an existing one is only ever replaced by a complete one. */
#ifndef SW_BASE_REPLACE_H
#define SW_BASE_REPLACE_H

#include "base/error.h"

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char target[PATH_MAX];
    char temporary[PATH_MAX]; /* write here; empty once finished */
} sw_replacement;

/* Creates the temporary file beside `path`, so an unwritable output is found at once. Refuses a path that is
 * one of the inputs under any name, or that is not a regular file. */
sw_status sw_replace_begin(sw_replacement *replacement, const char *path, const char *const *inputs,
                           size_t input_count, sw_error *error);

/* The file that a path leads to, whether or not it exists yet; the path itself unless that is a link. */
void sw_follow_links(const char *path, char target[PATH_MAX]);

/* Sends what is written so far on its way to the disk, without waiting, so that less is left for the end. */
void sw_replace_hasten(const sw_replacement *replacement);

/* If `status` is SW_OK, flushes the closed temporary file and renames it; otherwise removes it. Returns the
 * outcome. */
sw_status sw_replace_end(sw_replacement *replacement, sw_status status, sw_error *error);

/* Removes the temporary files that killed processes left beside a target. Only for the holder of a lock on
 * it. */
void sw_replace_sweep(const char *target);

/* Both steps, for contents that are already in memory. */
sw_status sw_replace_with(const char *path, const void *bytes, size_t length, const char *const *inputs,
                          size_t input_count, sw_error *error);

/* All of `length` bytes at `offset`, or false with errno set. */
bool sw_write_at(int descriptor, const void *bytes, size_t length, size_t offset);
bool sw_read_at(int descriptor, void *bytes, size_t length, size_t offset);

#endif
