/* Scanning one file of a source, in the light of what the job says about it. */
#ifndef SW_INPUT_SCAN_SCAN_H
#define SW_INPUT_SCAN_SCAN_H

#include "base/buffer.h"
#include "base/quantity.h"
#include "input/text/cleaning_log.h"

/* What a job says about a source. Numbers are NaN, and pointers NULL, where it says nothing. */

typedef struct {
    sw_quantity quantity;
    const char *name; /* of the variable in the files */
    double height;
    double lower_height; /* of a temperature difference's other end */
    const char *units;
    const double *missing; /* further raw values that mean "no data" */
    size_t missing_count;
    const char *convention; /* "from" or "to" for a direction; "up" or "down" for a flux */
    double scale, offset;   /* a correction in the variable's own unit; each is 0 where the job gives none */
    bool has_boom;
    double boom; /* degrees: its bearing from the mast */
} sw_variable_spec;

typedef struct {
    const char *name;
    double latitude, longitude;
} sw_point;

/* What the wind's components lie along. */
typedef enum { SW_AXES_AS_FILES_SAY, SW_AXES_OF_GRID, SW_AXES_EAST_NORTH } sw_wind_axes;

typedef enum { SW_STAMP_MIDDLE, SW_STAMP_START, SW_STAMP_END } sw_stamp;

typedef struct sw_source_spec {
    const char *name;
    const char *const *files; /* globs expanded, sorted, and openable from the working directory */
    size_t file_count;
    const sw_variable_spec *variables;
    size_t variable_count;
    const sw_point *points;
    size_t point_count;
    bool has_region;
    double south, north, west, east; /* a region runs eastward from `west`, across the seam if need be */
    double latitude, longitude, depth;
    const double *fetch_directions,
        *fetch_distances; /* rising directions; one entry is the effective fetch itself */
    size_t fetch_count;
    bool fetch_from_coastline;
    double time_tolerance; /* s: how far a joined stamp may lie from the wind's */
    sw_stamp time_stamp;   /* where a stamp lies in its interval, for files with no bounds */
    sw_wind_axes wind_axes;
    bool any_surface;         /* land is solved as given, not left out */
    sw_exclusions exclusions; /* the job's own, and the rows of these logs: */
    const char *const *cleaning_logs;
    size_t cleaning_log_count;
    bool every_sensor; /* for examining them: sensors that others are preferred to can be read too */
    const struct sw_source_spec *upwind; /* the land station that gives the land temperature */
    bool is_station;                     /* of another source: it needs a thermometer, and no wind */
} sw_source_spec;

static inline bool sw_has_exclusions(const sw_source_spec *spec) {
    return spec->exclusions.count > 0 || spec->cleaning_log_count > 0;
}

/* Appends what joining needs from spec->files[file] to `header`, as bytes that can be sent to other ranks. A
 * bad file is an error, unless `skip_bad`: then the header records why, and joining leaves the file out. */
sw_status sw_source_scan(const sw_source_spec *spec, size_t file, bool skip_bad, sw_buffer *header,
                         sw_error *error);

#endif
