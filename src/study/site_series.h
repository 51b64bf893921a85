/* Every site's records, selected and solved as `run` does it, held in memory: for `compare` and `calibrate`.
 */
#ifndef SW_STUDY_SITE_SERIES_H
#define SW_STUDY_SITE_SERIES_H

#include "run/block.h"

/* Each array has `count` items, or that many for each height or recipe. Values are NaN where absent. */
typedef struct {
    const char *name;
    const sw_source *source;
    double latitude, longitude, reference_height;
    const double *fetch_directions, *fetch_distances; /* the job's table, or the coastline's rays */
    size_t fetch_count;
    sw_recipe recipe; /* the job's `classify_by`, resolved for this source */
    size_t count;
    const int64_t *times;
    int32_t *solved; /* 1 where that recipe has its inputs */
    int32_t *used;   /* 1 where the record also passes `select` */
    int32_t *flags;  /* sw_flag bits */
    float *reference_wind, *direction, *fetch;
    float *inverse_length, *friction_velocity;
    float *predicted, *observed, *density; /* [height * count + record] */
} sw_site_series;

typedef struct {
    const double *heights; /* the job's, or the default */
    size_t height_count;
    sw_site_series *sites;
    size_t site_count;
} sw_site_set;

/* Runs in this process alone, and refuses a grid without points. Everything lives in `arena`. */
sw_status sw_sites_load(sw_job *job, sw_arena *arena, sw_log *log, sw_site_set *set, sw_error *error);

/* Its two steps, for a study that keeps other things. Each block comes prepared. The job must have `sample:
 * each`, or a block without a usable record would come unprepared. */
typedef void sw_block_visitor(sw_block *block, void *context);
sw_status sw_sites_open(sw_setup *setup, sw_job *job, sw_arena *arena, sw_log *log, sw_error *error);
sw_status sw_sites_read(const sw_setup *setup, sw_block_visitor *visit, void *context, sw_arena *arena,
                        sw_log *log, sw_error *error);

#endif
