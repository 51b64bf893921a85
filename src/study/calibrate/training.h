/* A job's sites, checked and laid out for `calibrate`. */
#ifndef SW_STUDY_CALIBRATE_TRAINING_H
#define SW_STUDY_CALIBRATE_TRAINING_H

#include "job/job.h"
#include "result/training_record.h"
#include "study/calibrate/fit.h"

typedef struct {
    sw_training training;
    const char *const *site_names;
    const sw_site_data *site_data;
    bool synthetic;
} sw_training_set;

/* Keeps the sites and heights that have enough measured winds above the reference height. `window` is in
 * seconds, and is dropped where no site's step is short enough for it. Everything lives in `arena`. */
sw_status sw_training_load(sw_job *job, double window, sw_arena *arena, sw_log *log, sw_training_set *set,
                           sw_error *error);

#endif
