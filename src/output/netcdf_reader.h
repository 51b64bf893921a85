/* Reads back a file that netcdf_writer.h wrote, trusting nothing in it. The first fault is kept and later
 * calls return harmless values, so callers check once before they rely on what they read. */
#ifndef SW_OUTPUT_NETCDF_READER_H
#define SW_OUTPUT_NETCDF_READER_H

#include "base/memory.h"

#include <stdbool.h>

typedef struct {
    int id;
    const char *path;
    sw_arena arena; /* holds all that is read, until the file is closed */
    sw_error *error;
    bool failed;
} sw_stored;

/* Refuses a file whose shearwater_kind is not `kind`, or whose format is newer than this release's. `command`
 * is the one that writes that kind. Close the file whatever the outcome. */
sw_stored sw_stored_open(const char *path, const char *kind, const char *command, sw_error *error);
sw_status sw_stored_close(sw_stored *file);

/* Keeps "PATH is damaged: ..." as the fault, unless there is one already. */
void sw_stored_refuse(sw_stored *file, const char *format, ...) SW_PRINTF(2);

/* A length outside [least, most] is a fault. After a fault this returns `least`. */
size_t sw_stored_length(sw_stored *file, const char *dimension, size_t least, size_t most);

/* `dimensions` names the variable's own in order, between spaces: "site height", or "" for a scalar. `count`
 * is the product of their lengths. Fill reads as NaN. */
const double *sw_stored_doubles(sw_stored *file, const char *name, const char *dimensions, size_t count);
/* Control characters become '?'. */
const char *const *sw_stored_labels(sw_stored *file, const char *name, const char *dimension, size_t count);
/* A global attribute, or NULL where there is none. Control characters but newlines become '?'. */
const char *sw_stored_text(sw_stored *file, const char *name);
/* Whether the attribute `synthetic` is 1. */
bool sw_stored_is_synthetic(const sw_stored *file);

#endif
