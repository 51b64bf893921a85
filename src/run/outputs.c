#include "run/outputs.h"

#include "result/dataset.h"
#include "result/output.h"
#include "result/series_text.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWN_SERIES "Each shard's series holds that shard's records alone, so give each a --series of its own"

sw_status sw_outputs_begin(sw_job *job, const char *path, sw_replacement *replacement, sw_error *error) {
    size_t count = 0;
    const char *const *inputs = sw_job_inputs(job, &count);
    return sw_output_begin(replacement, path, inputs, count, error);
}

static bool is_before(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

/* A run writes its series after its result is complete, and before that is given its name. */
static bool were_written_together(const char *result_path, const char *series_path) {
    struct stat result, series;
    return stat(result_path, &result) == 0 && stat(series_path, &series) == 0 &&
           !is_before(series.st_mtim, result.st_mtim) && !is_before(result.st_ctim, series.st_mtim);
}

/* Text does not say whose it is, so it is taken for this shard's only if it came with the shard's result. */
static sw_status check_series_owner(const sw_run_options *options, sw_error *error) {
    if (options->shards < 2 || access(options->series, F_OK) != 0)
        return SW_OK;
    if (sw_series_is_text(options->series))
        return were_written_together(options->output, options->series)
                   ? SW_OK
                   : SW_FAIL(error, SW_USAGE,
                             "%s exists, and may be another shard's. " OWN_SERIES ", or remove it.",
                             options->series);
    char own[64];
    snprintf(own, sizeof own, "%zu/%zu", options->shard, options->shards);
    sw_dataset file;
    sw_error ignored;
    sw_dataset_open(&file, options->series, &ignored); /* it opens a series, though it does not accept one */
    const char *shard = file.id >= 0 ? sw_dataset_text(&file, NULL, "shard") : "";
    const sw_status status =
        *shard && strcmp(shard, own) != 0
            ? SW_FAIL(error, SW_USAGE, "%s is the series of shard %s. " OWN_SERIES ", or remove it.",
                      options->series, shard)
            : SW_OK;
    sw_dataset_close(&file, SW_OK, &ignored);
    return status;
}

static sw_status lock_series(const sw_run_options *options, sw_outputs *outputs, sw_error *error) {
    const sw_status status = sw_journal_open(options->series, &outputs->series_lock, error);
    return status != SW_OK && options->shards > 1
               ? sw_error_prefix(error, "each shard needs a --series of its own")
               : status;
}

/* Both temporary files exist for a moment, which shows whether they are writable and whether they are the
 * same. */
sw_status sw_outputs_claim(sw_job *job, const sw_run_options *options, sw_outputs *outputs, sw_error *error) {
    sw_replacement result, series = {0};
    SW_TRY(sw_outputs_begin(job, options->output, &result, error));
    sw_status status = options->series ? sw_outputs_begin(job, options->series, &series, error) : SW_OK;
    struct stat first, second;
    if (stat(result.temporary, &first) == 0 && stat(series.temporary, &second) == 0 &&
        first.st_dev == second.st_dev && first.st_ino == second.st_ino)
        status = SW_FAIL(error, SW_USAGE, "--series and -o both name %s. Give them different files.",
                         options->output);
    sw_replace_end(&result, SW_FAILED, error);
    sw_replace_end(&series, SW_FAILED, error);
    if (status != SW_OK || options->dry_run)
        return status;
    SW_TRY(sw_journal_open(options->output, &outputs->journal, error));
    sw_replace_sweep(result.target);
    if (!options->series)
        return SW_OK;
    SW_TRY(lock_series(options, outputs, error));
    sw_replace_sweep(series.target);
    return check_series_owner(options, error);
}
