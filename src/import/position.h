/* Latitudes and longitudes as people write them: 54.5, N 54,5, 54°30'00"N, 54 30.0 N or 5430.00N. */
#ifndef SW_IMPORT_POSITION_H
#define SW_IMPORT_POSITION_H

#include <stdbool.h>

typedef struct {
    double latitude, longitude; /* degrees north and east; NaN where unknown */
} sw_lat_lon;

/* From the start of the text; NaN if it is not there. */
double sw_read_coordinate(const char *text, bool is_latitude);

/* Both, from the start of the text: "54.5 7.25" or "7.25E, 54.5N". */
bool sw_read_position_pair(const char *text, sw_lat_lon *position);

/* Sets whatever a line of a title gives, wherever in the line it stands. */
void sw_find_position(const char *line, sw_lat_lon *position);

#endif
