/* Synthetic masts and ERA5-shaped grids. A value depends on the seed, the place and the instant alone, so
 * files for consecutive periods join up. */
#ifndef SW_SYNTH_SYNTH_H
#define SW_SYNTH_SYNTH_H

#include "base/replace.h"

#include <stdint.h>

typedef enum { SW_SYNTH_MAST, SW_SYNTH_LAND, SW_SYNTH_ERA5 } sw_synth_kind;

enum { SW_SYNTH_MAX_CHUNK = 1 << 24 }; /* values; a chunk of every variable is in memory at once */

typedef struct {
    sw_synth_kind kind;
    uint64_t seed;
    int64_t start, step; /* an instant in the Gregorian calendar, and seconds */
    size_t time_count;
    double latitude, longitude; /* of the mast, or of the grid's centre */
    double gaps;                /* share of the time that a mast's logger is down */
    size_t rows, columns;
    double land;                 /* share of the cells */
    bool old_layout, upper_wind; /* the second: whether a grid has the wind at 100 m */
    size_t chunks[3];            /* zeros for the Climate Data Store's */
    const char *command_line;
} sw_synth;

/* These write the replacement's temporary file. */
sw_status sw_synth_mast(const sw_synth *synth, const sw_replacement *output, sw_error *error);
sw_status sw_synth_era5(const sw_synth *synth, const sw_replacement *output, sw_error *error);

#endif
