/* Takes the ranks through the plan. Groups of them take units at their own pace, and all meet only when a
 * poll says that they have finished, that one has failed, been signalled or run out of room for sums, or that
 * a checkpoint is due. */
#ifndef SW_RUN_SCHEDULE_H
#define SW_RUN_SCHEDULE_H

#include "run/journal.h"
#include "run/position.h"
#include "run/unit.h"

typedef enum {
    SW_STAGE_SCAN,
    SW_STAGE_READ,
    SW_STAGE_SOLVE,
    SW_STAGE_WAIT,
    SW_STAGE_REDUCE,
    SW_STAGE_COUNT
} sw_stage;

typedef struct {
    const sw_team *team;
    const sw_setup *setup;
    const sw_plan *plan;
    sw_arena *arena;
    sw_journal *journal; /* on the first rank only */
    sw_store *store;
    sw_series_scratch series;
    bool show_progress;
    sw_position position; /* in the plan's tiling */
    uint64_t total;       /* the records of the whole job, or of the shard */
    /* What this run did. The records are those of all ranks. */
    double seconds[SW_STAGE_COUNT];
    uint64_t records;
    size_t units, chunks;
} sw_schedule;

/* Collective. Leaves every sum with the first rank, or returns SW_STOPPED with a checkpoint there. */
sw_status sw_schedule_work(sw_schedule *schedule, sw_error *error);

/* The rest is for the first rank, after that. */
sw_sums_supply sw_schedule_supply(sw_schedule *schedule);
/* Saves a checkpoint of the finished work, and returns SW_STOPPED. */
sw_status sw_schedule_stop(sw_schedule *schedule, sw_error *error);

#endif
