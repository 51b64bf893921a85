/* Starts a run's journal, or takes up the checkpoint that an earlier run left. */
#ifndef SW_RUN_RESUME_H
#define SW_RUN_RESUME_H

#include "run/journal.h"
#include "run/position.h"
#include "run/run.h"

/* Where a run starts from. */
typedef struct {
    sw_position position;
    uint64_t total;     /* the records of the whole job, or of the shard */
    uint64_t run;       /* tells this job, shard and files from any other */
    uint64_t shard_set; /* the same for all shards of one run, and for no others */
} sw_start;

/* The beginning of the job or the shard. */
sw_start sw_start_afresh(const sw_setup *setup, const sw_run_options *options, sw_arena *arena);

/* Collective; only the first rank has a journal. With --resume and a checkpoint, takes the start and the
 * instruction set from that, or refuses one that is from another job or other inputs. */
sw_status sw_resume_or_begin(const sw_team *team, sw_journal *journal, sw_setup *setup,
                             const sw_run_options *options, sw_start *start, sw_arena *arena, sw_log *log,
                             sw_error *error);

#endif
