/* What the lines above a table's headings say about it. */
#ifndef SW_IMPORT_TITLE_H
#define SW_IMPORT_TITLE_H

#include "import/clock.h"
#include "import/position.h"
#include "import/zone.h"

enum { SW_MAX_TITLE_CODES = 8 };

/* A logger's block for one channel, whose columns then begin with Ch and its number. */
typedef struct {
    double number, height;
    const char *units;
} sw_title_channel;

typedef struct {
    const char *name; /* or NULL */
    sw_lat_lon position;
} sw_station;

/* Numbers are NaN, and texts NULL, where the title is silent. */
typedef struct {
    sw_clock_facts clock;
    sw_station station;
    sw_station *stations; /* from a table of them */
    size_t station_count;
    const char *parameter, *units; /* of a file that holds one sensor */
    double height;                 /* a plain "Height", which need not be every sensor's */
    double sensor_height, wind_height;
    double missing[SW_MAX_TITLE_CODES];
    size_t missing_count;
    sw_title_channel *channels;
    size_t channel_count;
} sw_title;

sw_title sw_title_empty(void);

/* Adds what the rows say. They may be sentences, keys with values, or a row of keys over rows of values. */
void sw_title_read(sw_arena *arena, const sw_row *rows, size_t count, char separator, sw_title *title);

/* What a line such as "FH : wind speed (in 0.1 m/s)" says of the column of this name, or NULL. */
const char *sw_title_legend(sw_arena *arena, const sw_row *rows, size_t count, const char *name);

/* A copy on one line, of bounded length, which is safe to print. */
const char *sw_tidy_heading(sw_arena *arena, const char *text);

#endif
