/* A netCDF file opened for its metadata, after the checks that netCDF-C does not make. Messages from this
 * layer's inner functions leave the path to their callers. */
#ifndef SW_INPUT_FORMAT_NETCDF_METADATA_H
#define SW_INPUT_FORMAT_NETCDF_METADATA_H

#include "input/format/netcdf/classic.h"

#include <stdbool.h>

enum { SW_MAX_RANK = 8 };

/* Tells whether a file has changed. */
typedef struct {
    int64_t bytes, seconds, nanoseconds;
} sw_file_stamp;

typedef struct {
    int id, type;                             /* netCDF's; the type is NC_NAT beyond SW_MAX_RANK */
    const char *name, *standard_name, *units; /* "" where absent */
    size_t rank, count;                       /* `count` saturates */
    int dimensions[SW_MAX_RANK];
    size_t shape[SW_MAX_RANK];
} sw_item;

typedef struct {
    int id;
    sw_arena arena; /* holds all that is read from the file, until it is closed */
    sw_file_stamp stamp;
    bool is_classic;
    sw_classic_layout layout;
    const sw_item *items; /* the variables of the root group */
    size_t item_count;
} sw_metadata;

/* Opens a regular local file, and never waits on a pipe. */
sw_status sw_file_open(const char *path, int *descriptor, sw_file_stamp *stamp, sw_error *error);
/* Fails if the file has gone, or is no longer as it was. */
sw_status sw_file_unchanged(const char *path, const sw_file_stamp *stamp, sw_error *error);
/* Says why HDF5 would not open the file. */
sw_status sw_file_explain_hdf5(int descriptor, sw_error *error);

/* Call sw_metadata_close() whatever the outcome. */
sw_status sw_metadata_open(sw_metadata *dataset, const char *path, sw_error *error);
void sw_metadata_close(sw_metadata *dataset);

const sw_item *sw_metadata_find(const sw_metadata *dataset, const char *name);
const char *sw_dimension_name(sw_metadata *dataset, int dimension);
/* The variable with the dimension's own name, or NULL. */
const sw_item *sw_dimension_coordinate(sw_metadata *dataset, int dimension);

bool sw_item_is_numeric(const sw_item *item);
/* The position of a dimension among the item's, or SW_MAX_RANK. */
size_t sw_item_position(const sw_item *item, int dimension);

/* Attributes; a NULL item means the file's own. Text is trimmed, several strings are joined by newlines, and
 * an absent one is "". Numbers written as text are read too, and an absent number is NaN. */
const char *sw_attribute_text(sw_metadata *dataset, const sw_item *item, const char *name);
const double *sw_attribute_numbers(sw_metadata *dataset, const sw_item *item, const char *name,
                                   size_t *count);
double sw_attribute_number(sw_metadata *dataset, const sw_item *item, const char *name);

/* Whether `word` is one of the space-separated words, ignoring case. */
bool sw_among(const char *word, const char *words);

/* A box of values as stored; NULL `start` and `count` mean all. */
sw_status sw_item_read_raw(sw_metadata *dataset, const sw_item *item, const size_t *start,
                           const size_t *count, double **values, sw_error *error);
/* The same unpacked, with NaN for fill: for coordinates. */
sw_status sw_item_read(sw_metadata *dataset, const sw_item *item, const size_t *start, const size_t *count,
                       double **values, sw_error *error);
/* One text for each index of the first dimension, from strings, characters or numbers. */
sw_status sw_item_read_texts(sw_metadata *dataset, const sw_item *item, const char ***texts, sw_error *error);

/* The value that netCDF gives to what was never written. */
double sw_item_fill(sw_metadata *dataset, const sw_item *item);

#endif
