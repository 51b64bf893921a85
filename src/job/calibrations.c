#include "job/job.h"
#include "result/calibration_file.h"

#include <string.h>

static const sw_calibration *already_loaded(const sw_job *job, size_t before, const char *path) {
    for (size_t i = 0; i < before; i++)
        if (job->recipes[i].calibration_path && strcmp(job->recipes[i].calibration_path, path) == 0)
            return job->recipes[i].calibration;
    return NULL;
}

sw_status sw_job_load_calibrations(sw_job *job, sw_error *error) {
    for (size_t i = 0; i < job->recipe_count; i++) {
        sw_job_recipe *entry = &job->recipes[i];
        if (!entry->calibration_path || entry->calibration)
            continue;
        const sw_calibration *model = already_loaded(job, i, entry->calibration_path);
        if (!model) {
            sw_calibration *fresh = SW_NEW(&job->arena, sw_calibration, 1);
            if (sw_calibration_read(entry->calibration_path, fresh, error) != SW_OK)
                return sw_error_prefix(error, "the calibration of recipe '%s'", entry->name);
            model = fresh;
        }
        entry->calibration = model;
        entry->recipe = model->base;
    }
    return SW_OK;
}
