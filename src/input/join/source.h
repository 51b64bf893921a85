/* A source: files joined into channels on one time axis and one set of places. */
#ifndef SW_INPUT_JOIN_SOURCE_H
#define SW_INPUT_JOIN_SOURCE_H

#include "base/calendar.h"
#include "base/log.h"
#include "input/scan/grid_axis.h"
#include "input/scan/scan.h"

/* One quantity at one height. A source has at most one channel for each pair; a height is NaN where unknown.
 */
typedef struct {
    sw_quantity quantity;
    double height, lower_height;
    const char *variable; /* its name in the files, for messages */
    bool skin;            /* a sea temperature that is the skin's, at least in some files */
} sw_channel;

/* Rising indices at which the reference wind's files or chunks begin, from 0 to the axis's length inclusive.
 * Work that is cut only here inflates no chunk twice. */
typedef struct {
    const size_t *at;
    size_t count;
} sw_cuts;

/* A land station's values at another source's instants, NaN where it has none. A whole block can be read from
 * any instant on. */
typedef struct {
    const float *temperature, *speed, *direction;
    double height; /* of the thermometer */
} sw_land_station;

typedef struct {
    const sw_source_spec *spec;
    /* Place p is row p / columns, column p % columns. Sites (a mast, stations or points) make one row. */
    bool is_grid;
    size_t rows, columns;
    sw_grid_axis row_axis, column_axis; /* a grid's own, in the files' order, cropped to the region */
    const double *latitude, *longitude; /* of each place; NaN where unknown */
    const char *const *site_names;      /* NULL for a grid */
    const double *site_distances;       /* m from each point to its cell; NULL without points */
    double cell_size; /* m: the longer side of the grid's middle cell; NaN unless the files hold a grid */
    /* The reference wind's instants, rising and distinct, each at the middle of its interval where that is
     * known. */
    sw_calendar calendar;
    const int64_t *times;
    size_t time_count;
    int64_t step; /* the usual interval in seconds; 0 for a single instant */
    const sw_channel *channels;
    size_t channel_count;
    double neutral_height;         /* of the reference wind if that is a neutral wind; otherwise 0 */
    const sw_land_station *upwind; /* or NULL. To a job, its temperature is one channel after the last */
    bool direction_unknown;        /* the wind's components follow a grid whose angle to north is not known */
    bool synthetic;                /* a file says that its data is synthetic */
    sw_cuts time_cuts, row_cuts, column_cuts;
    const char *skipped_files; /* "PATH: why\n" for each file left out, or "" */
    /* Of each file's name, size, modification time and skipping. Format 1 counted fractions of a second,
     * which tar drops. */
    uint64_t fingerprint, format_1_fingerprint;
    /* For each variable, a reader keeps up to this many bytes of chunks that a window has only begun, so that
     * the next window need not inflate them again. A caller short of memory may lower it. */
    size_t chunk_allowance;
    const struct sw_source_files *files; /* private to input/ */
} sw_source;

/* Joins the headers of all files, concatenated in any order. The reference wind is the level nearest
 * `reference_height` (the lower of two equally near), or the lowest if that is NaN. Every rank reaches the
 * same source, which lives in `arena`. */
sw_status sw_source_join(const sw_source_spec *spec, double reference_height, const void *headers,
                         size_t length, sw_arena *arena, sw_log *log, sw_source *source, sw_error *error);

#endif
