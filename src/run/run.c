#include "run/run.h"

#include "base/clock.h"
#include "result/output.h"
#include "result/series_text.h"
#include "result/series_writer.h"
#include "run/resume.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <omp.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    sw_job *job;
    const sw_run_options *options;
    const sw_team *team;
    sw_log *log;
    sw_arena arena;
    sw_setup setup;
    sw_plan plan;
    sw_schedule schedule;
    const char *scratch_path;
    double started, sums[SW_STAGE_COUNT + 1],
        most[SW_STAGE_COUNT + 1]; /* over the ranks; the last is reading plus solving */
} run_state;

static const char *const stage_names[SW_STAGE_COUNT] = {"scan", "read", "solve", "wait", "reduce"};

static sw_status begin_output(run_state *run, const char *path, sw_replacement *replacement,
                              sw_error *error) {
    size_t count = 0;
    const char *const *inputs = sw_job_inputs(run->job, &count);
    return sw_output_begin(replacement, path, inputs, count, error);
}

/* Both temporary files exist for a moment, which shows whether they are writable and whether they are the
 * same. */
static sw_status check_outputs(run_state *run, sw_error *error) {
    sw_replacement result, series = {0};
    SW_TRY(begin_output(run, run->options->output, &result, error));
    sw_status status = run->options->series ? begin_output(run, run->options->series, &series, error) : SW_OK;
    struct stat first, second;
    if (stat(result.temporary, &first) == 0 && stat(series.temporary, &second) == 0 &&
        first.st_dev == second.st_dev && first.st_ino == second.st_ino)
        status = SW_FAIL(error, SW_USAGE, "--series and -o both name %s. Give them different files.",
                         run->options->output);
    sw_replace_end(&result, SW_FAILED, error);
    sw_replace_end(&series, SW_FAILED, error);
    if (status != SW_OK || run->options->dry_run)
        return status;
    SW_TRY(sw_journal_open(run->options->output, &run->schedule.journal, error));
    sw_replace_sweep(result.target);
    if (run->options->series)
        sw_replace_sweep(series.target);
    return SW_OK;
}

/* The name tells jobs apart, so a scratch file that is left holds the very values this run would write. */
static sw_status open_scratch(run_state *run, sw_identity identity, bool create, sw_error *error) {
    const sw_description *description = &run->setup.description;
    const uint64_t hash = sw_hash(identity.inputs, identity.job, strlen(identity.job));
    run->scratch_path = sw_arena_format(&run->arena, "%s.%016" PRIx64 ".scratch", run->options->series, hash);
    const int descriptor = open(run->scratch_path, O_RDWR | O_CLOEXEC | (create ? O_CREAT : 0), 0666);
    if (sw_series_scratch_start(&run->schedule.series, descriptor, description, create, &run->arena))
        return SW_OK;
    return SW_FAIL(error, SW_FAILED, "cannot open %s: %s. %s", run->scratch_path, strerror(errno),
                   create            ? "Check that its disk has room."
                   : run->team->rank ? "--series needs a folder that every node shares."
                                     : "It holds the series so far; remove the checkpoint to start afresh.");
}

static sw_status start(run_state *run, sw_error *error) {
    const sw_team *team = run->team;
    sw_schedule *schedule = &run->schedule;
    const sw_identity identity =
        sw_identity_of(&run->setup, schedule->shard, schedule->shards, run->options->series, &run->arena);
    SW_TRY(sw_resume_or_begin(schedule, &run->setup, &run->plan, identity, run->options->resume, &run->arena,
                              run->log, error));
    if (!run->options->series)
        return SW_OK;
    SW_TRY(sw_team_agree(team,
                         team->rank == 0
                             ? open_scratch(run, identity, !sw_journal_is_committed(schedule->journal), error)
                             : SW_OK,
                         error));
    return sw_team_agree(team, team->rank > 0 ? open_scratch(run, identity, false, error) : SW_OK, error);
}

static const char *list_skipped(run_state *run) {
    sw_buffer lines = {0};
    for (size_t s = 0; s < run->job->source_count; s++)
        sw_buffer_add_new_lines(&lines, run->setup.sources[s].skipped_files);
    sw_buffer_add_new_lines(&lines, sw_buffer_text(&run->schedule.position.skipped));
    const char *text = sw_buffer_finish(&lines, &run->arena);
    if (*text)
        sw_warn(run->log,
                "bad files were skipped, in whole or in part; the attribute skipped_files lists them. The "
                "first is %.*s",
                (int)strcspn(text, "\n"), text);
    return text;
}

static sw_provenance provenance_of(run_state *run) {
    const sw_job *job = run->job;
    sw_buffer description = {0}, inputs = {0}, timing = {0};
    sw_job_describe(job, &description);
    for (size_t s = 0; s < job->source_count; s++)
        for (size_t file = 0; file < job->sources[s].file_count; file++)
            sw_buffer_print(&inputs, "%s\n", job->sources[s].files[file]);
    for (size_t stage = 0; stage < SW_STAGE_COUNT; stage++)
        sw_buffer_print(&timing, "%s %.3f\n", stage_names[stage], run->sums[stage] / run->team->size);
    sw_provenance provenance = {.command = run->options->command_line,
                                .job = sw_buffer_finish(&description, &run->arena),
                                .inputs = sw_buffer_finish(&inputs, &run->arena),
                                .skipped_files = list_skipped(run),
                                .instruction_set = run->setup.kernel->name,
                                .timing = sw_buffer_finish(&timing, &run->arena),
                                .ranks = run->team->size,
                                .threads = omp_get_max_threads()};
    provenance.notes = sw_arena_text(&run->arena, sw_buffer_text(&run->log->lines));
    if (run->options->shards) {
        provenance.shard = sw_arena_format(&run->arena, "%zu/%zu", run->options->shard, run->options->shards);
        provenance.shard_set =
            sw_arena_format(&run->arena, "%016" PRIx64, sw_shard_set(&run->setup, &run->plan, &run->arena));
    }
    return provenance;
}

static sw_status write_series(const run_state *run, const sw_provenance *provenance,
                              const sw_replacement *file, sw_error *error) {
    const sw_description *description = &run->setup.description;
    const sw_series_scratch *scratch = &run->schedule.series;
    if (scratch->record.fields <= SW_SERIES_DIRECTION)
        sw_note(run->log, "the checkpoint is an earlier release's, so the series has no direction, density "
                          "or parts of 1/L");
    return sw_series_is_text(run->options->series)
               ? sw_series_write_csv(description, &scratch->record, scratch->descriptor, file, error)
               : sw_series_write(description, provenance, &scratch->record, scratch->descriptor, file, error);
}

/* Neither file is published unless both are complete. */
static sw_status write_outputs(run_state *run, sw_error *error) {
    const sw_run_options *options = run->options;
    const sw_provenance provenance = provenance_of(run);
    const sw_result_order order = {&run->setup.description,
                                   &provenance,
                                   sw_journal_supply(run->schedule.journal),
                                   run->job->mergeable || options->shards,
                                   run->job->memory,
                                   sw_team_threads_alone(run->team),
                                   run->log};
    sw_replacement result, series = {0};
    SW_TRY(begin_output(run, options->output, &result, error));
    sw_status status = sw_result_write(&order, &result, error);
    if (status == SW_OK && options->series)
        status = begin_output(run, options->series, &series, error);
    if (status == SW_OK && options->series)
        status = write_series(run, &provenance, &series, error);
    return sw_replace_end(&result, sw_replace_end(&series, status, error), error);
}

static void gather_times(run_state *run) {
    double seconds[SW_STAGE_COUNT + 1];
    memcpy(seconds, run->schedule.seconds, sizeof run->schedule.seconds);
    seconds[SW_STAGE_COUNT] = seconds[SW_STAGE_READ] + seconds[SW_STAGE_SOLVE];
    sw_team_sum_and_most(run->team, seconds, SW_LENGTH(seconds), run->sums, run->most);
}

static void print_times(const run_state *run, double writing) {
    const int ranks = run->team->size, threads = omp_get_max_threads();
    const double elapsed = sw_seconds() - run->started, busy = run->sums[SW_STAGE_COUNT] / ranks;
    fprintf(stderr,
            "%" PRIu64 " records in %.2f s (%.3g M/s) on %d rank%s of %d thread%s, %s\ntime by stage:",
            run->schedule.records, elapsed, (double)run->schedule.records / elapsed / 1e6, ranks,
            ranks > 1 ? "s" : "", threads, threads > 1 ? "s" : "", run->setup.kernel->name);
    for (size_t stage = 0; stage < SW_STAGE_COUNT; stage++)
        fprintf(stderr, " %s %.2f s,", stage_names[stage], run->sums[stage] / ranks);
    fprintf(stderr, " write %.2f s; imbalance between ranks %.0f %%\n", writing,
            busy > 0 ? 100 * (run->most[SW_STAGE_COUNT] / busy - 1) : 0.0);
}

/* Ranks can agree on the most threads that any has. Shards never meet, so they assume a number. */
static sw_workers planned_workers(const run_state *run) {
    enum { SHARD_THREADS = 4 };
    if (run->options->shards)
        return (sw_workers){1, SHARD_THREADS};
    return (sw_workers){(size_t)run->team->size, (size_t)-sw_team_least(run->team, -omp_get_max_threads())};
}

static sw_status run_stages(run_state *run, sw_error *error) {
    const sw_team *team = run->team;
    const bool first = team->rank == 0;
    SW_TRY(sw_team_agree(team, first && run->options->output ? check_outputs(run, error) : SW_OK, error));
    sw_team_choose_threads(team, run->log);
    SW_TRY(sw_setup_open(&run->setup, run->job, team, &run->arena, run->log, error));
    const size_t threads = (size_t)omp_get_max_threads();
    SW_TRY(sw_plan_make(&run->plan, &run->setup, planned_workers(run), &run->arena, error));
    if (run->options->dry_run) {
        sw_plan_fit_reading(&run->plan, &run->setup, threads, run->log);
        if (first)
            sw_print_plan(&run->setup, &run->plan, run->options, team);
        return SW_OK;
    }
    SW_TRY(start(run, error));
    sw_plan_fit_reading(&run->plan, &run->setup, threads, run->log);
    run->schedule.seconds[SW_STAGE_SCAN] = sw_seconds() - run->started;
    SW_TRY(sw_schedule_work(&run->schedule, error));
    gather_times(run);
    const double worked = sw_seconds();
    SW_TRY(sw_team_agree(team, first ? write_outputs(run, error) : SW_OK, error));
    if (first && !run->log->quiet)
        print_times(run, sw_seconds() - worked);
    return SW_OK;
}

sw_status sw_run(sw_job *job, const sw_run_options *options, const sw_team *team, sw_log *log,
                 sw_error *error) {
    run_state run = {.job = job, .options = options, .team = team, .log = log, .started = sw_seconds()};
    run.schedule = (sw_schedule){.team = team,
                                 .setup = &run.setup,
                                 .plan = &run.plan,
                                 .series = {.descriptor = -1},
                                 .shard = options->shard,
                                 .shards = SW_MAX(options->shards, 1),
                                 .show_progress = team->rank == 0 && !log->quiet};
    const sw_status status = run_stages(&run, error);
    sw_journal *journal = run.schedule.journal;
    const bool resumable = status != SW_OK && journal && sw_journal_has_checkpoint(journal);
    if (run.schedule.series.descriptor >= 0)
        close(run.schedule.series.descriptor);
    sw_journal_close(journal, status == SW_OK);
    if (team->rank == 0 && run.scratch_path && !resumable)
        unlink(run.scratch_path);
    sw_position_free(&run.schedule.position);
    sw_arena_free(&run.arena);
    return status;
}
