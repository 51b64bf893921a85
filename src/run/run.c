#include "run/run.h"

#include "base/clock.h"
#include "result/series_text.h"
#include "result/series_writer.h"
#include "run/costs.h"
#include "run/dry_run.h"
#include "run/outputs.h"
#include "run/poll.h"
#include "run/resume.h"
#include "run/same_options.h"
#include "run/sea.h"
#include "run/threads.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <omp.h>
#include <unistd.h>

typedef struct {
    sw_job *job;
    const sw_run_options *options;
    const sw_team *team;
    sw_log *log;
    sw_arena arena;
    sw_outputs outputs;
    sw_setup setup;
    sw_start start;
    sw_plan plan;
    sw_schedule schedule;
    sw_costs costs;
    const char *scratch_path;
    int writing_threads;
} run_state;

static sw_status check_same_options(const sw_run_options *options, const sw_team *team, sw_error *error) {
    const sw_compared_option given[SW_MOST_COMPARED] = {
        {"--shard", NULL, options->shard << 32 | options->shards},
        {"-o", options->output, 0},
        {"--series", options->series, 0},
        {"--resume", NULL, options->resume},
        {"--dry-run", NULL, options->dry_run}};
    return sw_check_same_options(team, "run", given, error);
}

/* The name tells jobs apart, so a scratch file that is left holds the very values this run would write. */
static sw_status open_scratch(run_state *run, bool create, sw_error *error) {
    const sw_description *description = &run->setup.description;
    run->scratch_path =
        sw_arena_format(&run->arena, "%s.%016" PRIx64 ".scratch", run->options->series, run->start.run);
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
    sw_journal *journal = run->outputs.journal;
    if (run->options->dry_run) {
        run->start = sw_start_afresh(&run->setup, run->options, &run->arena);
        return SW_OK;
    }
    SW_TRY(sw_resume_or_begin(team, journal, &run->setup, run->options, &run->start, &run->arena, run->log,
                              error));
    if (!run->options->series)
        return SW_OK;
    SW_TRY(sw_team_agree(team, journal ? open_scratch(run, !sw_journal_is_committed(journal), error) : SW_OK,
                         error));
    return sw_team_agree(team, journal ? SW_OK : open_scratch(run, false, error), error);
}

/* Of the work that is left, for the most threads that any rank has. */
static void make_plan(run_state *run) {
    const sw_team *team = run->team;
    const sw_workers workers = {(size_t)team->size, (size_t)-sw_team_least(team, -omp_get_max_threads())};
    if (sw_plan_needs_sea(&run->setup))
        sw_find_sea(&run->setup, team, &run->arena);
    const sw_tiling outline = sw_position_outline(&run->start.position, &run->arena);
    run->plan = sw_plan_make(&run->setup, &outline, workers, &run->arena);
    sw_plan_fit_reading(&run->plan, &run->setup, (size_t)omp_get_max_threads(), run->log);
    run->schedule.position = sw_position_in(&run->start.position, &run->plan.tiling, &run->arena);
    run->schedule.total = run->start.total;
    run->schedule.journal = run->outputs.journal;
}

static const char *list_skipped(run_state *run) {
    sw_buffer lines = {0};
    for (size_t s = 0; s < run->job->source_count; s++)
        sw_buffer_add_new_lines(&lines, run->setup.sources[s].skipped_files);
    sw_buffer_add_new_lines(&lines, run->schedule.position.skipped);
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
    sw_costs_describe(&run->costs, run->team->size, &timing);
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
        provenance.shard_set = sw_arena_format(&run->arena, "%016" PRIx64, run->start.shard_set);
    }
    return provenance;
}

/* On the same terms as the result. */
static sw_status write_series(const run_state *run, const sw_result_order *result, const sw_replacement *file,
                              sw_error *error) {
    const sw_series_scratch *scratch = &run->schedule.series;
    const sw_series_order order = {.description = result->description,
                                   .provenance = result->provenance,
                                   .record = &scratch->record,
                                   .scratch = scratch->descriptor,
                                   .memory = result->memory,
                                   .must_stop = result->must_stop,
                                   .context = result->context};
    if (scratch->record.fields <= SW_SERIES_DIRECTION)
        sw_note(run->log, "the checkpoint is an earlier release's, so the series has no direction, density "
                          "or parts of 1/L");
    return sw_series_is_text(run->options->series) ? sw_series_write_csv(&order, file, error)
                                                   : sw_series_write(&order, file, error);
}

static bool was_asked_to_stop(void *context) {
    sw_poller *poller = context;
    sw_poll(poller);
    return poller->decided || sw_was_signalled();
}

/* Neither file is published unless both are complete. */
static sw_status write_outputs(run_state *run, sw_poller *poller, sw_error *error) {
    const sw_run_options *options = run->options;
    const sw_provenance provenance = provenance_of(run);
    const size_t memory = run->job->memory, held = sw_writing_bytes(&run->setup) + run->schedule.store->bytes;
    const sw_result_order order = {.description = &run->setup.description,
                                   .provenance = &provenance,
                                   .supply = sw_schedule_supply(&run->schedule),
                                   .keep_sums = run->job->mergeable || options->shards,
                                   .memory = SW_MAX(memory - SW_MIN(held, memory), memory / 8),
                                   .threads = run->writing_threads,
                                   .log = run->log,
                                   .must_stop = was_asked_to_stop,
                                   .context = poller};
    sw_replacement result, series = {0};
    SW_TRY(sw_outputs_begin(run->job, options->output, &result, error));
    sw_status status = sw_result_write(&order, &result, error);
    if (status == SW_OK && options->series)
        status = sw_outputs_begin(run->job, options->series, &series, error);
    if (status == SW_OK && options->series)
        status = write_series(run, &order, &series, error);
    status = sw_replace_end(&result, sw_replace_end(&series, status, error), error);
    return status == SW_STOPPED ? sw_schedule_stop(&run->schedule, error) : status;
}

/* The other ranks go on polling, so that a signal to any reaches the first. */
static sw_status finish(run_state *run, sw_error *error) {
    sw_poller poller = {.team = run->team, .own.finished = run->team->rank > 0};
    const sw_status status = run->team->rank == 0 ? write_outputs(run, &poller, error) : SW_OK;
    poller.own.finished = 1;
    while (!poller.decided)
        sw_poll_idly(&poller);
    return sw_team_agree(run->team, status, error);
}

static sw_status run_stages(run_state *run, sw_error *error) {
    const sw_team *team = run->team;
    const sw_run_options *options = run->options;
    const double started = sw_seconds();
    const bool first = team->rank == 0;
    SW_TRY(check_same_options(options, team, error));
    SW_TRY(sw_team_agree(
        team, first && options->output ? sw_outputs_claim(run->job, options, &run->outputs, error) : SW_OK,
        error));
    run->writing_threads = sw_team_choose_threads(team, run->log);
    SW_TRY(sw_setup_open(&run->setup, run->job, team, &run->arena, run->log, error));
    SW_TRY(sw_plan_check(&run->setup, error));
    SW_TRY(start(run, error));
    make_plan(run);
    const size_t expected_memory = sw_warn_of_planned_memory(&run->plan, &run->setup, run->log);
    if (options->dry_run) {
        if (first)
            sw_print_plan(&run->setup, &run->plan, options, team);
        return SW_OK;
    }
    run->schedule.seconds[SW_STAGE_SCAN] = sw_seconds() - started;
    SW_TRY(sw_schedule_work(&run->schedule, error));
    run->costs = sw_costs_gather(&run->schedule);
    const double worked = sw_seconds();
    SW_TRY(finish(run, error));
    run->costs = sw_costs_gather(&run->schedule);
    sw_warn_of_peak_memory(&run->costs, &run->setup, expected_memory, run->log);
    if (first && !run->log->quiet)
        sw_costs_print(&run->costs, &run->schedule, sw_seconds() - started, sw_seconds() - worked);
    return SW_OK;
}

sw_status sw_run(sw_job *job, const sw_run_options *options, const sw_team *team, sw_log *log,
                 sw_error *error) {
    run_state run = {.job = job, .options = options, .team = team, .log = log};
    run.schedule = (sw_schedule){.team = team,
                                 .setup = &run.setup,
                                 .plan = &run.plan,
                                 .arena = &run.arena,
                                 .series = {.descriptor = -1},
                                 .show_progress = team->rank == 0 && !log->quiet};
    const sw_status status = run_stages(&run, error);
    sw_journal *journal = run.outputs.journal;
    const bool resumable = status != SW_OK && journal && sw_journal_has_checkpoint(journal);
    if (run.schedule.series.descriptor >= 0)
        close(run.schedule.series.descriptor);
    sw_journal_close(journal, status == SW_OK);
    sw_journal_close(run.outputs.series_lock, false);
    if (team->rank == 0 && run.scratch_path && !resumable)
        unlink(run.scratch_path);
    sw_store_free(run.schedule.store);
    sw_arena_free(&run.arena);
    return status;
}
