/* What a scan learns of one file: enough to join it and to read its values. */
#ifndef SW_INPUT_SCAN_HEADER_H
#define SW_INPUT_SCAN_HEADER_H

#include "base/calendar.h"
#include "input/format/file.h"
#include "input/scan/scan.h"

/* Evenly spaced instants, stored at consecutive indices. The step is negative in a file written newest first.
 */
typedef struct {
    int64_t first, step;
    size_t index, count;
} sw_time_run;

typedef struct {
    sw_calendar calendar;
    sw_time_run *runs;
    size_t run_count;
    size_t undated;           /* records whose time is missing */
    int64_t earliest, latest; /* of the instants */
    int64_t step;             /* the usual interval; 0 for a single instant */
    bool bounded;             /* the instants are the middles of the bounds, */
    int64_t shift;            /* which lie this long after the stamps */
    int64_t duration;         /* of the first bounds, or 0 */
} sw_time_axis;

typedef enum { SW_SITE, SW_STATIONS, SW_GRID } sw_place_kind;

/* Coordinates stay in the file; joining reads them once for each distinct hash. */
typedef struct {
    sw_place_kind kind;
    uint64_t hash;
    double latitude, longitude;  /* of a site, or NaN */
    double travel;               /* m that a moving platform goes from there, or 0 */
    const char *name, *name_key; /* what the file calls a site, and in which variable or attribute; or NULL */
} sw_place_summary;

/* It holds where (flag & mask) == value. */
typedef struct {
    uint64_t mask, value;
    bool bad;
} sw_flag_rule;

/* From stored values to a quantity in its own unit; or, for a flag, to 1 for bad and 0 for good. */
typedef struct {
    sw_quantity quantity; /* SW_QUANTITY_COUNT for a flag */
    sw_flag_rule *rules;  /* the first that holds decides; */
    size_t rule_count;
    uint64_t bad_bits; /* if none does, a flag with any of these is bad */
    double *missing;
    size_t missing_count;
    double valid_low, valid_high;
    double scale, offset; /* unpacking and units together */
    double packing_scale, packing_offset;
    const char *units;
    double turn;                              /* added to a direction: 0 to 360 */
    bool signed_direction, wrapped_direction; /* it may run from -180; and on to SW_LARGEST_DIRECTION */
    bool mixing_ratio;
    double corrected_low, corrected_high; /* where the job's scale and offset take a range that starts at 0 */
} sw_encoding;

enum { SW_MAX_FLAGS = 16, SW_LARGEST_DIRECTION = 540 };

typedef struct {
    sw_array array;
    sw_encoding encoding;
} sw_flags;

typedef struct {
    double height;
    size_t index;        /* along the level dimension */
    bool empty;          /* it is known to hold no value in this file */
    const char *columns; /* its names in the text that it was imported from, between tabs; or NULL */
} sw_level;

/* What a variable says of its values' extent in time. Tools that average leave GRIB's word as it was. */
typedef enum {
    SW_AVERAGING_UNSTATED,
    SW_AVERAGING_NONE,
    SW_AVERAGING_NONE_IN_GRIB,
    SW_AVERAGING_MEAN,
    SW_AVERAGING_OVER_DAYS
} sw_averaging;

typedef struct {
    sw_array array;
    sw_encoding encoding;
    sw_level *levels;
    size_t level_count;
    double lower_height;
    bool has_boom;
    double boom;
    size_t rank;         /* 0 if the job lists it; otherwise as in sw_meaning */
    size_t precedence;   /* as in sw_file_array */
    size_t axis, places; /* indices into the header's */
    size_t versions[2];  /* ERA5's expver: the index to read, and the one to read where that is missing */
    bool grid_relative, stand_in, skin;
    bool axes_in_doubt;    /* a component that may have lain along the grid in the GRIB that it came from */
    bool all_out_of_range; /* a direction whose first values are all so */
    sw_averaging averaging;
    sw_flags *flags;
    size_t flag_count;
    const char *warning; /* what was assumed in reading it, or NULL */
    const char *problem; /* why it cannot be read, or NULL */
} sw_variable;

typedef struct {
    size_t file;
    const char *skipped; /* why it is left out, or NULL */
    sw_file_identity identity;
    bool synthetic;
    int64_t utc_offset; /* s that the clock of imported text was ahead of UTC */
    bool in_rows;       /* it is read as rows.h presents it */
    const char *mask;   /* the name of a land mask, or NULL */
    const char *others; /* the data variables that were not recognised, between commas */
    sw_time_axis *axes;
    size_t axis_count;
    sw_place_summary *places;
    size_t place_count;
    const sw_variable **variables;
    size_t variable_count;
} sw_header;

/* Adds to the variable's warning. */
void sw_variable_warn(sw_variable *variable, sw_arena *arena, const char *warning);

void sw_header_write(const sw_header *header, sw_buffer *bytes);

/* Reads concatenated headers into an array in the order of the files. Files that describe a variable alike
 * share one sw_variable. Returns NULL unless there is exactly one header for each file. */
sw_header *sw_headers_read(const void *bytes, size_t length, size_t file_count, sw_arena *arena);

#endif
