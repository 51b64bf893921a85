/* Finding and reading a file's times. */
#ifndef SW_INPUT_SCAN_TIME_AXIS_H
#define SW_INPUT_SCAN_TIME_AXIS_H

#include "input/scan/header.h"

typedef struct {
    const sw_file_array *stamps; /* or NULL */
    const sw_file_array *lead;   /* what must be added, if the stamps are when forecasts began; or NULL */
} sw_time_arrays;

/* What dates `item`. Sets the array's `time`, unless the file is of one instant with a scalar time, and its
 * `forecast`. */
sw_time_arrays sw_time_find(sw_file *file, const sw_file_array *item, sw_array *array);

sw_status sw_time_axis_read(sw_file *file, sw_time_arrays time, sw_time_axis *axis, sw_error *error);

typedef struct {
    int64_t step;
    size_t count;
} sw_step_count;

/* The step that occurs most often (the shortest of equals), or 0. Reorders the list. */
int64_t sw_usual_step(sw_step_count *steps, size_t count);

#endif
