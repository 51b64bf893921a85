/* Makes sure, before any work, that a run may write its files. For the first rank. */
#ifndef SW_RUN_OUTPUTS_H
#define SW_RUN_OUTPUTS_H

#include "run/journal.h"
#include "run/run.h"

typedef struct {
    sw_journal *journal, *series_lock; /* NULL in a dry run; close both whatever the outcome */
} sw_outputs;

sw_status sw_outputs_claim(sw_job *job, const sw_run_options *options, sw_outputs *outputs, sw_error *error);

/* Creates the temporary file of one of them. */
sw_status sw_outputs_begin(sw_job *job, const char *path, sw_replacement *replacement, sw_error *error);

#endif
