/* Assesses a job's sites over ranks and threads. One rank does the whole of a site, in one order, so the
 * answer has the same bits however the work is shared. */
#ifndef SW_STUDY_ASSESS_ASSESS_H
#define SW_STUDY_ASSESS_ASSESS_H

#include "job/job.h"
#include "run/team.h"

typedef struct {
    const char *output, *command_line;
    const char *series, *long_term_series; /* or NULL */
} sw_assess_options;

/* Collective. The first rank writes the files. Cautions go into them, and are shown only by a quiet log. */
sw_status sw_assess(sw_job *job, const sw_assess_options *options, const sw_team *team, sw_log *log,
                    sw_error *error);

#endif
