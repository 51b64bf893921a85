/* Takes the ranks through the plan. They work through a batch at their own pace, and meet only when a poll
 * says that all have finished, that one has failed or been signalled, or that a checkpoint is due. */
#ifndef SW_RUN_SCHEDULE_H
#define SW_RUN_SCHEDULE_H

#include "run/journal.h"
#include "run/unit.h"

/* How far a run has come: what a checkpoint's commit holds. */
typedef struct {
    size_t batch;      /* all before it are finished */
    sw_buffer done;    /* a bit for each of its units; empty for none */
    sw_buffer skipped; /* a line for each file in which something was skipped */
} sw_position;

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
    sw_journal *journal; /* on the first rank only */
    sw_series_scratch series;
    size_t shard, shards;
    bool show_progress;
    sw_position position;
    double seconds[SW_STAGE_COUNT];
    uint64_t records; /* that all ranks did in this run */
} sw_schedule;

/* From now on SIGTERM and SIGUSR1 ask for a checkpoint and a stop. Not collective. */
void sw_schedule_catch_signals(void);

/* Collective. Leaves every sum in the journal, or returns SW_STOPPED with a checkpoint there. */
sw_status sw_schedule_work(sw_schedule *schedule, sw_error *error);

void sw_position_code(sw_codec *codec, sw_position *position);
void sw_position_free(sw_position *position);

#endif
