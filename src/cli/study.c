#include "cli/study.h"

#include "cli/job_operands.h"
#include "result/cautions.h"
#include "result/output.h"
#include "run/team.h"

#include <string.h>

sw_nc sw_study_create(sw_study *study, const char *kind, const char *title, bool synthetic) {
    sw_nc nc = sw_nc_create(&study->output, kind, title, study->arguments->command_line);
    sw_buffer job = {0}, inputs = {0};
    sw_job_describe(&study->job, &job);
    for (size_t s = 0; s < study->job.source_count; s++)
        for (size_t file = 0; file < study->job.sources[s].file_count; file++)
            sw_buffer_print(&inputs, "%s\n", study->job.sources[s].files[file]);
    sw_nc_text(&nc, NC_GLOBAL, "job", sw_buffer_text(&job));
    sw_nc_text(&nc, NC_GLOBAL, "inputs", sw_buffer_text(&inputs));
    sw_nc_text(&nc, NC_GLOBAL, "notes", sw_buffer_text(&study->log.lines));
    sw_cautions_store(&nc, &study->log);
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", synthetic);
    sw_buffer_free(&job);
    sw_buffer_free(&inputs);
    return nc;
}

/* The other recipes are dropped, so that one job can name the very model that `calibrate` is about to write.
 */
static sw_status read_job(sw_study *study, const sw_study_steps *steps, sw_error *error) {
    const char *command = steps->name;
    sw_job *job = &study->job;
    SW_TRY(sw_read_job_operands(study->arguments, command, job, error));
    for (const char *line = job->warnings; *line; line += strcspn(line, "\n") + 1)
        sw_warn(&study->log, "%.*s", (int)strcspn(line, "\n"), line);
    if (steps->keeps_every_recipe)
        return SW_OK;
    job->recipes += job->classify_by;
    job->classify_by = 0;
    if (job->recipes->calibration_path)
        return SW_FAIL(error, SW_USAGE,
                       "%s: `%s` works from the `classify_by` recipe, but '%s' is calibrated already. Name a "
                       "plain recipe in `classify_by`.",
                       study->arguments->operands[0], command, job->recipes->name);
    if (job->recipe_count > 1)
        sw_note(&study->log, "`%s` uses the recipe '%s' alone; `classify_by` chooses another", command,
                job->recipes->name);
    job->recipe_count = 1;
    return SW_OK;
}

static sw_status run_job(sw_study *study, const sw_study_steps *steps, const char *path, sw_error *error) {
    SW_TRY(read_job(study, steps, error));
    size_t input_count = 0;
    const char *const *inputs = sw_job_inputs(&study->job, &input_count);
    SW_TRY(sw_output_begin(&study->output, path, inputs, input_count, error));
    SW_TRY(sw_replace_end(&study->output, steps->work(study, error), error));
    return study->log.quiet ? SW_OK : steps->print(path, stdout, error);
}

sw_status sw_study_run(const sw_study_steps *steps, const sw_arguments *arguments, sw_error *error) {
    if (sw_team_is_follower())
        return SW_OK;
    if (!steps->takes_files && (arguments->operand_count != 1 || !sw_is_job_file(arguments->operands[0])))
        return SW_FAIL(error, SW_USAGE, "`%s` takes one job file; see `shearwater %s --help`", steps->name,
                       steps->name);
    const char *path = NULL;
    SW_TRY(sw_option_output(arguments, &path, error));
    sw_study study = {.arguments = arguments, .log = {.quiet = sw_option_text(arguments, "quiet") != NULL}};
    const sw_status status = run_job(&study, steps, path, error);
    sw_log_free(&study.log);
    sw_job_free(&study.job);
    return status;
}
