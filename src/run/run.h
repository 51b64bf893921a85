/* The main job: plan, read, select, solve, accumulate, reduce, write. */
#ifndef SW_RUN_RUN_H
#define SW_RUN_RUN_H

#include "job/job.h"
#include "run/team.h"

typedef struct {
    const char *output, *series; /* the series may be NULL, and so may the output of a dry run */
    const char *command_line;
    size_t shard, shards; /* 0 shards for a whole run */
    bool resume, dry_run;
} sw_run_options;

/* Collective. Every rank returns the same status. */
sw_status sw_run(sw_job *job, const sw_run_options *options, const sw_team *team, sw_log *log,
                 sw_error *error);

#endif
