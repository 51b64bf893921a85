/* An assessment's records as a file. Ranks first put them in a scratch file beside it, in any order. */
#ifndef SW_STUDY_ASSESS_SERIES_H
#define SW_STUDY_ASSESS_SERIES_H

#include "base/replace.h"
#include "study/assess/sources.h"

typedef struct {
    const sw_assessment *assessment;
    bool long_term;
    sw_replacement output; /* the first rank's */
    int scratch;           /* -1 until it is open */
    size_t *offsets;       /* of each site in it */
    _Atomic int cause;     /* errno of a write that failed */
} sw_hub_series;

typedef struct {
    const sw_wind_series *wind;
    float *turbulence;
    const float *density, *inverse_length;
} sw_series_records;

/* Collective, once the first rank has begun the output. Call sw_hub_series_close() whatever the outcome. */
sw_status sw_hub_series_open(sw_hub_series *series, const sw_assessment *assessment, const sw_team *team,
                             sw_arena *arena, sw_error *error);
/* Thread-safe. */
void sw_hub_series_store(sw_hub_series *series, size_t site, size_t height, const sw_series_records *records,
                         sw_arena *arena);
/* Once this rank has stored its last site: whether all were written. `shared` says that another node
 * may read them. */
sw_status sw_hub_series_flush(const sw_hub_series *series, bool shared, sw_error *error);
/* On the first rank, once all have flushed. Fills the temporary file. */
sw_status sw_hub_series_write(const sw_hub_series *series, const char *command_line, const sw_log *log,
                              sw_error *error);
/* Publishes the file if `status` is SW_OK, and returns the outcome. */
sw_status sw_hub_series_close(sw_hub_series *series, sw_status status, sw_error *error);

#endif
