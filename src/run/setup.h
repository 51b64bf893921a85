/* A job made ready to run: its files scanned and joined, its recipes bound, its result described. */
#ifndef SW_RUN_SETUP_H
#define SW_RUN_SETUP_H

#include "job/binding.h"
#include "physics/kernel.h"
#include "result/description.h"
#include "run/team.h"

typedef struct {
    const sw_job *job;
    sw_source *sources;
    sw_binding *bindings;
    size_t *first_places; /* of each source, in the result */
    sw_description description;
    sw_layout layout;
    float heights[SW_MAX_HEIGHTS];
    sw_isa isa; /* the widest that every rank has */
    const sw_kernel *kernel;
    size_t resident; /* bytes that a rank holds before any work, with what its libraries will take */
    size_t peak;     /* the most that one held meanwhile */
    const bool *sea; /* of each place, as far as sw_find_sea() knows; or NULL */
} sw_setup;

/* Collective: the ranks share the scan of the files' headers, and all reach the same setup or the same error.
 */
sw_status sw_setup_open(sw_setup *setup, sw_job *job, const sw_team *team, sw_arena *arena, sw_log *log,
                        sw_error *error);

/* Fills the description and the layout, once the sources are bound. */
void sw_setup_describe(sw_setup *setup, const double *heights, size_t height_count, sw_arena *arena,
                       sw_log *log);

#endif
