/* A GRIB file's variables as arrays with CF's dimensions and coordinates. */
#ifndef SW_INPUT_FORMAT_GRIB_ARRAYS_H
#define SW_INPUT_FORMAT_GRIB_ARRAYS_H

#include "input/format/grib/contents.h"
#include "input/format/grib/functions.h"

typedef enum {
    SW_GRIB_VALUES,
    SW_GRIB_TIMES,
    SW_GRIB_X,
    SW_GRIB_Y,
    SW_GRIB_LATITUDES,
    SW_GRIB_LONGITUDES,
    SW_GRIB_POINT_LONGITUDES, /* of the point that each cell of a reduced grid takes */
    SW_GRIB_COSINES,          /* of the angle from east to the grid's x axis */
    SW_GRIB_SINES
} sw_grib_role;

/* Where an array's numbers come from. */
typedef struct {
    sw_grib_role role;
    const sw_grib_variable *variable;
} sw_grib_origin;

/* The `state` of an open file. */
typedef struct {
    sw_space bytes, stage;
    sw_grib_input input;
    sw_grib_contents contents;
    sw_grib_origin *origins; /* for each array */
    /* The field that was read last, since the test for land asks for one cell at a time. */
    sw_space map;
    const sw_grib_variable *mapped;
    size_t mapped_time;
} sw_grib_state;

#endif
