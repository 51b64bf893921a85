/* One of the two dimensions of a grid, as its file describes it. */
#ifndef SW_INPUT_SCAN_GRID_AXIS_H
#define SW_INPUT_SCAN_GRID_AXIS_H

typedef struct {
    const char *name;                  /* of the dimension in the files */
    const double *values;              /* NULL where the dimension has no coordinate */
    const char *units, *standard_name; /* or NULL */
} sw_grid_axis;

#endif
