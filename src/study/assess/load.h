/* From a source's files to a site's records: reading, which one thread must lead, and then solving. */
#ifndef SW_STUDY_ASSESS_LOAD_H
#define SW_STUDY_ASSESS_LOAD_H

#include "study/assess/sources.h"

/* One place's values as read: an array for each of the source's channels, NULL for those not wanted. */
typedef struct {
    float **at;
} sw_place_channels;

/* Reads `count` consecutive places. Call it outside a parallel region. Adds a line to `skipped` for each file
 * in which something was passed over. */
sw_status sw_load_places(const sw_bound_source *bound, size_t first, size_t count, sw_arena *arena,
                         sw_place_channels *places, sw_buffer *skipped, sw_error *error);

/* Solves the shapes. Records that fail the job's `select` are blanked in the channels. Thread-safe. */
sw_site_records sw_solve_place(const sw_assessment *assessment, const sw_bound_source *bound, size_t place,
                               sw_place_channels channels, sw_arena *arena);

#endif
