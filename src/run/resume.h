/* Starts a run's journal, or takes up the checkpoint that an earlier run left. */
#ifndef SW_RUN_RESUME_H
#define SW_RUN_RESUME_H

#include "run/schedule.h"

/* What tells one run from another. */
typedef struct {
    const char
        *job; /* lines: the method, the period, the variables read, the shard and whether there is a series */
    uint64_t inputs;
} sw_identity;

sw_identity sw_identity_of(const sw_setup *setup, size_t shard, size_t shards, bool series, sw_arena *arena);

/* The same for all shards of one run, and for no others. */
uint64_t sw_shard_set(const sw_setup *setup, const sw_plan *plan, sw_arena *arena);

/* Collective. With `resume` and a checkpoint, replaces the plan, the instruction set and the schedule's
 * position by the checkpoint's, or refuses one that is from another job or other inputs. */
sw_status sw_resume_or_begin(sw_schedule *schedule, sw_setup *setup, sw_plan *plan, sw_identity identity,
                             bool resume, sw_arena *arena, sw_log *log, sw_error *error);

#endif
