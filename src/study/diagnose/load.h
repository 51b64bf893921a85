/* From a job to its diagnosis. */
#ifndef SW_STUDY_DIAGNOSE_LOAD_H
#define SW_STUDY_DIAGNOSE_LOAD_H

#include "job/job.h"
#include "study/diagnose/diagnosis.h"

/* The job must have one site. Everything lives in `arena` or in the job. */
sw_status sw_diagnosis_load(sw_job *job, sw_arena *arena, sw_log *log, sw_diagnosis *diagnosis,
                            sw_error *error);

#endif
