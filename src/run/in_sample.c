#include "run/in_sample.h"

#include "base/caution.h"
#include "result/training_record.h"

static const char *find_training_site(sw_dataset *calibration, const sw_binding *binding) {
    const sw_source *source = binding->source;
    sw_site_data site = {.files = source->spec->files,
                         .file_count = source->spec->file_count,
                         .first = source->times[binding->first_time],
                         .last = source->times[binding->end_time - 1],
                         .synthetic = source->synthetic};
    const char *name = NULL;
    for (size_t place = 0; place < source->columns && !name; place++) {
        site.latitude = source->latitude[place];
        site.longitude = source->longitude[place];
        name = sw_training_record_match(calibration, &site);
    }
    return name;
}

void sw_mark_in_sample(const sw_job *job, sw_binding *binding, size_t height_count, sw_log *log) {
    uint64_t scored = 0;
    for (size_t h = 0; h < height_count; h++)
        scored |= (uint64_t)(binding->observed[h] != SW_ABSENT) << h;
    if (!scored || binding->source->is_grid || binding->first_time == binding->end_time)
        return;
    for (size_t r = 0; r < job->recipe_count; r++) {
        if (!job->recipes[r].calibration)
            continue;
        sw_dataset file;
        sw_error ignored; /* the job has just read this file */
        const char *site = sw_dataset_open(&file, job->recipes[r].calibration_path, &ignored) == SW_OK
                               ? find_training_site(&file, binding)
                               : NULL;
        if (site) {
            binding->recipes[r].dependent |= scored;
            sw_caution(
                log, SW_CAUTION_IN_SAMPLE,
                "The recipe '%s' is scored at %d height%s on data that its calibration was fitted to (%s), "
                "so those scores flatter it and are not independent. `shearwater summary` on the calibration "
                "gives its skill out of sample; or score it at another site or period.",
                job->recipes[r].name, __builtin_popcountll(scored), scored & (scored - 1) ? "s" : "", site);
        }
        sw_dataset_close(&file, SW_OK, &ignored);
    }
}
