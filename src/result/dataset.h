/* Reads a netCDF file that Shearwater wrote. The first error is kept and what follows it reads as absent, so
 * callers check once, on closing. Everything returned lives until then. */
#ifndef SW_RESULT_DATASET_H
#define SW_RESULT_DATASET_H

#include "base/memory.h"

#include <math.h>
#include <stdbool.h>

enum { SW_MAX_RANK = 8, SW_MAX_VALUES = 1 << 27 /* in one read */ };

typedef struct {
    int id;
    const char *path;
    const char *kind; /* the attribute shearwater_kind */
    sw_arena arena;
    sw_error failure;
} sw_dataset;

/* Fill is NaN. An absent variable has no values. */
typedef struct {
    const double *at;
    size_t count;
} sw_values;

static inline double sw_value_at(sw_values values, size_t index) {
    return index < values.count ? values.at[index] : NAN;
}

typedef struct {
    int id; /* -1 if absent */
    int type, rank;
    const char *name, *dimensions[SW_MAX_RANK];
    size_t lengths[SW_MAX_RANK], size;
} sw_dataset_array;

/* Refuses any file but a result, an assessment, a comparison or a calibration, and a newer format. Close it
 * either way. */
sw_status sw_dataset_open(sw_dataset *dataset, const char *path, sw_error *error);
/* Returns `status`, or else the first error in reading. */
sw_status sw_dataset_close(sw_dataset *dataset, sw_status status, sw_error *error);
/* The first error so far: check it before publishing anything. */
sw_status sw_dataset_check(const sw_dataset *dataset, sw_error *error);
void sw_dataset_damaged(sw_dataset *dataset, const char *variable, const char *why);

/* Attributes; `variable` is NULL for the file's. Absent ones are "" and NaN. */
const char *sw_dataset_text(sw_dataset *dataset, const char *variable, const char *attribute) SW_NEVER_NULL;
double sw_dataset_number(const sw_dataset *dataset, const char *attribute);
/* The file and the data it was made from, which no output may replace. */
const char *const *sw_dataset_inputs(sw_dataset *dataset, size_t *count);

/* 0 if there is no such dimension. */
size_t sw_dataset_length(const sw_dataset *dataset, const char *dimension);
int sw_dataset_variable_count(const sw_dataset *dataset);
/* -1 if absent. */
int sw_dataset_find(const sw_dataset *dataset, const char *name);
sw_dataset_array sw_dataset_variable(sw_dataset *dataset, int id);

void sw_dataset_read(sw_dataset *dataset, const sw_dataset_array *variable, const size_t *start,
                     const size_t *count, double *values);
sw_values sw_dataset_values(sw_dataset *dataset, const char *name);
/* Always `count` texts: a variable's strings or numbers, and "" for those it lacks. */
const char *const *sw_dataset_labels(sw_dataset *dataset, const char *name, size_t count) SW_NEVER_NULL;

#endif
