/* A job's land and sea masts, matched in time and sorted into samples for `compare`. */
#ifndef SW_STUDY_COMPARE_MAST_PAIR_H
#define SW_STUDY_COMPARE_MAST_PAIR_H

#include "job/job.h"
#include "study/compare/file.h"

typedef struct {
    sw_mast_pair pair;
    sw_comparison_names names;
    bool synthetic;
} sw_masts;

/* Everything lives in `arena`. */
sw_status sw_masts_load(const sw_job *job, sw_arena *arena, sw_log *log, sw_masts *masts, sw_error *error);

#endif
