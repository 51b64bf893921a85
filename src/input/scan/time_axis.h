/* Finding and reading a file's times. */
#ifndef SW_INPUT_SCAN_TIME_AXIS_H
#define SW_INPUT_SCAN_TIME_AXIS_H

#include "input/scan/header.h"

/* The variable that dates `item`, or NULL; and the position of time among the item's dimensions, which is
 * SW_MAX_DIMENSIONS in a file of one instant with a scalar time. */
const sw_file_array *sw_time_find(sw_file *file, const sw_file_array *item, size_t *position);

sw_status sw_time_axis_read(sw_file *file, const sw_file_array *time, sw_time_axis *axis, sw_error *error);

typedef struct {
    int64_t step;
    size_t count;
} sw_step_count;

/* The step that occurs most often (the shortest of equals), or 0. Reorders the list. */
int64_t sw_usual_step(sw_step_count *steps, size_t count);

#endif
