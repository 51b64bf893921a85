#include "study/assess/assess.h"

#include "result/cautions.h"
#include "result/output.h"
#include "run/threads.h"
#include "study/assess/checks.h"
#include "study/assess/file.h"
#include "study/assess/site.h"

#include <omp.h>
#include <string.h>
#include <sys/stat.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { MOST_GATHERED_BYTES = 128 << 20, WRITTEN_BYTES = 4 << 20, MOST_SITES_HELD = 256, SERIES_FILES = 2 };

typedef struct {
    const sw_assess_options *options;
    const sw_team *team;
    sw_log *log;
    sw_arena arena;
    sw_assessment assessment;
    sw_value_layout layout;
    sw_calendar_index reference_calendar;
    sw_reference *shared_reference; /* where it has one place */
    sw_buffer skipped;
    sw_replacement output;
    sw_assessment_file file;
    sw_hub_series
        series[SERIES_FILES]; /* the campaign's and the long term's; without an assessment if unwanted */
} assessor;

static size_t place_bytes(const sw_bound_source *bound) {
    return bound->channel_count * sw_whole_blocks(bound->times.count) * sizeof(float);
}

/* How many sites a rank reads before it works on them. Places of one file are best read together, since they
 * may share chunks; sites with files of their own need only keep the threads busy, and a lone thread finds
 * each in its cache. */
static size_t sites_at_a_time(const assessor *work) {
    const sw_assessment *assessment = &work->assessment;
    const size_t ranks = (size_t)work->team->size, workers = ranks * (size_t)omp_get_max_threads();
    const bool own_references = assessment->reference && !work->shared_reference;
    size_t bytes = 1;
    for (size_t s = 0; s < assessment->source_count; s++)
        bytes = SW_MAX(bytes, place_bytes(&assessment->sources[s]));
    bytes += own_references ? place_bytes(assessment->reference) : 0;
    size_t count = SW_MIN(assessment->sources->job.memory / 2 / bytes, MOST_SITES_HELD);
    if (!own_references && assessment->site_count == assessment->source_count)
        count = SW_MIN(count, workers > 1 ? 8 * (size_t)omp_get_max_threads() : 1);
    count = SW_MIN(count, MOST_GATHERED_BYTES / (ranks * work->layout.value_count * sizeof(double)));
    count = SW_MIN(count, (assessment->site_count - 1) / ranks + 1);
    return (size_t)sw_team_least(work->team, (int64_t)SW_MAX(count, 1));
}

/* Reads the sites' own places, or their reference's, in runs of neighbours. */
static sw_status load_sites(assessor *work, bool of_reference, size_t first, size_t count, sw_arena *arena,
                            sw_place_channels *places, sw_error *error) {
    const sw_assessed_site *sites = work->assessment.sites + first;
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        for (end = begin + 1; end < count; end++)
            if (of_reference ? sites[end].reference_place != sites[end - 1].reference_place + 1
                             : sites[end].bound != sites[begin].bound)
                break;
        SW_TRY(sw_load_places(of_reference ? work->assessment.reference : sites[begin].bound,
                              of_reference ? sites[begin].reference_place : sites[begin].place, end - begin,
                              arena, places + begin, &work->skipped, error));
    }
    return SW_OK;
}

static void assess_loaded(assessor *work, size_t first, size_t count, const sw_place_channels *own,
                          const sw_place_channels *references, double *values) {
    const sw_assessment *assessment = &work->assessment;
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (size_t i = 0; i < count; i++) {
        sw_arena arena = {0};
        sw_reference reference = {0};
        if (references)
            reference = sw_reference_at(assessment, assessment->sites[first + i].reference_place,
                                        references[i], &work->reference_calendar, &arena);
        const sw_site_work site = {.assessment = assessment,
                                   .layout = &work->layout,
                                   .site = first + i,
                                   .channels = own[i],
                                   .reference = references ? &reference : work->shared_reference,
                                   .campaign = work->options->series ? &work->series[0] : NULL,
                                   .long_term = work->options->long_term_series ? &work->series[1] : NULL};
        sw_assess_site(&site, values + i * work->layout.value_count, &arena);
        sw_arena_free(&arena);
    }
}

static sw_status assess_some(assessor *work, size_t first, size_t count, sw_buffer *values, sw_error *error) {
    sw_arena arena = {0};
    sw_place_channels *own = SW_NEW(&arena, sw_place_channels, count);
    sw_place_channels *references = work->assessment.reference && !work->shared_reference
                                        ? SW_NEW(&arena, sw_place_channels, count)
                                        : NULL;
    sw_status status = load_sites(work, false, first, count, &arena, own, error);
    if (status == SW_OK && references)
        status = load_sites(work, true, first, count, &arena, references, error);
    const size_t bytes = count * work->layout.value_count * sizeof(double);
    values->length = 0;
    if (status == SW_OK)
        assess_loaded(work, first, count, own, references,
                      (double *)(void *)sw_buffer_reserve(values, bytes));
    values->length = status == SW_OK ? bytes : 0;
    sw_arena_free(&arena);
    return status;
}

static sw_status prepare_reference(assessor *work, sw_error *error) {
    const sw_assessment *assessment = &work->assessment;
    if (!assessment->reference)
        return SW_OK;
    work->reference_calendar = sw_calendar_index_of(assessment, &assessment->reference->times, &work->arena);
    const size_t place = assessment->sites->reference_place;
    for (size_t site = 1; site < assessment->site_count; site++)
        if (assessment->sites[site].reference_place != place)
            return SW_OK;
    sw_place_channels channels;
    SW_TRY(sw_load_places(assessment->reference, place, 1, &work->arena, &channels, &work->skipped, error));
    work->shared_reference = SW_NEW(&work->arena, sw_reference, 1);
    *work->shared_reference =
        sw_reference_at(assessment, place, channels, &work->reference_calendar, &work->arena);
    return SW_OK;
}

/* The values are of the sites before `end`. Each write to each variable has a cost, so a few wait for more.
 */
static void put_sites(assessor *work, const sw_buffer *values, size_t end, sw_buffer *unwritten) {
    const bool waits =
        unwritten->length + values->length < WRITTEN_BYTES && end < work->assessment.site_count;
    if (waits || unwritten->length) {
        sw_buffer_append(unwritten, values->data, values->length);
        values = unwritten;
    }
    if (waits)
        return;
    const size_t count = values->length / (work->layout.value_count * sizeof(double));
    sw_assessment_file_put(&work->file, end - count, count, (const double *)(void *)values->data);
    unwritten->length = 0;
}

/* In each round the ranks take neighbouring runs of sites, so that their values come together in order. */
static sw_status assess_all(assessor *work, sw_error *error) {
    const sw_team *team = work->team;
    SW_TRY(sw_team_agree(team, prepare_reference(work, error), error));
    const size_t sites = work->assessment.site_count, share = sites_at_a_time(work),
                 round = share * (size_t)team->size;
    sw_buffer values = {0}, unwritten = {0};
    sw_status status = SW_OK;
    for (size_t start = 0; start < sites && status == SW_OK; start += round) {
        const size_t first = SW_MIN(start + share * (size_t)team->rank, sites);
        status = sw_team_agree(team, assess_some(work, first, SW_MIN(share, sites - first), &values, error),
                               error);
        if (status == SW_OK)
            status = sw_team_concatenate(team, &values, error);
        if (status == SW_OK && team->rank == 0)
            put_sites(work, &values, SW_MIN(start + round, sites), &unwritten);
    }
    sw_buffer_free(&values);
    sw_buffer_free(&unwritten);
    for (size_t i = 0; i < SERIES_FILES && status == SW_OK; i++)
        if (work->series[i].assessment)
            status = sw_team_agree(team, sw_hub_series_flush(&work->series[i], team->size > 1, error), error);
    return status == SW_OK ? sw_team_concatenate(team, &work->skipped, error) : status;
}

static void put_skipped(assessor *work) {
    const sw_assessment *assessment = &work->assessment;
    sw_buffer lines = {0};
    for (size_t s = 0; s < assessment->source_count; s++)
        sw_buffer_add_new_lines(&lines, assessment->sources[s].source->skipped_files);
    if (assessment->reference)
        sw_buffer_add_new_lines(&lines, assessment->reference->source->skipped_files);
    sw_buffer_add_new_lines(&lines, sw_buffer_text(&work->skipped));
    sw_nc_text(&work->file.nc, NC_GLOBAL, "skipped_files", lines.data);
    sw_buffer_free(&lines);
}

/* The checks read what has been written, as they do for a result. The summary that follows shows them. */
static sw_status finish(assessor *work, sw_error *error) {
    sw_nc *nc = &work->file.nc;
    put_skipped(work);
    sw_nc_text(nc, NC_GLOBAL, "notes", sw_buffer_text(&work->log->lines));
    if (nc->status != NC_NOERR)
        return sw_nc_close(nc, error);
    sw_dataset written = {.id = nc->file, .path = nc->name, .kind = "assessment"};
    sw_result result;
    work->log->silent = !work->log->quiet;
    sw_status status = sw_result_open(&result, &written, error);
    if (status == SW_OK)
        status =
            sw_check_assessment(&result, work->assessment.job->extremes_switch == SW_ON, work->log, error);
    work->log->silent = false;
    sw_arena_free(&written.arena);
    SW_TRY(status);
    sw_cautions_store(nc, work->log);
    SW_TRY(sw_nc_close(nc, error));
    for (size_t i = 0; i < SERIES_FILES; i++)
        if (work->series[i].assessment)
            SW_TRY(sw_hub_series_write(&work->series[i], work->options->command_line, work->log, error));
    return SW_OK;
}

/* Two names for one file give one temporary file. */
static sw_status check_distinct(const sw_replacement *first, const sw_replacement *second, sw_error *error) {
    struct stat a, b;
    if (stat(first->temporary, &a) == 0 && stat(second->temporary, &b) == 0 && a.st_dev == b.st_dev &&
        a.st_ino == b.st_ino)
        return SW_FAIL(error, SW_USAGE, "%s is named for two outputs. Give each a name of its own.",
                       second->target);
    return SW_OK;
}

static sw_status begin_outputs(assessor *work, sw_job *job, sw_error *error) {
    const char *const paths[] = {work->options->output, work->options->series,
                                 work->options->long_term_series};
    sw_replacement *const outputs[] = {&work->output, &work->series[0].output, &work->series[1].output};
    size_t count = 0;
    const char *const *inputs = sw_job_inputs(job, &count);
    for (size_t i = 0; i < SW_LENGTH(paths); i++) {
        if (paths[i])
            SW_TRY(sw_output_begin(outputs[i], paths[i], inputs, count, error));
        for (size_t earlier = 0; earlier < i; earlier++)
            SW_TRY(check_distinct(outputs[earlier], outputs[i], error));
    }
    return SW_OK;
}

static void note_settings(const sw_assessment *assessment, const sw_assess_options *options, sw_log *log) {
    size_t source = 0;
    while (source < assessment->source_count && assessment->sources[source].deviations.count)
        source++;
    if (source < assessment->source_count && (options->series || options->long_term_series))
        sw_note(log,
                "source '%s' has no wind_speed_std, so the series' turbulence intensity is modelled, for "
                "neutral air",
                assessment->sources[source].source->spec->name);
    const sw_job *job = assessment->job;
    double tips[2];
    if (job->assessment.rotor_diameter > 0 && !sw_blade_tips(job, assessment->heights[0], tips))
        sw_note(
            log,
            "a rotor of %g m would reach the sea from a hub at %g m, so that has no rotor-equivalent wind",
            job->assessment.rotor_diameter, assessment->heights[0]);
    if (job->power_curve.count && !(job->power_curve.rated > 0))
        sw_note(log,
                "%s does not say what unit its power is in, so there is no annual energy. Head the column "
                "`power (kW)`.",
                job->power_curve_path);
}

/* Each site needs the memory that the last one freed. glibc would give that back to the system, and then
 * fault it in again page by page. */
static void keep_freed_memory(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

static sw_status run(assessor *work, sw_job *job, sw_error *error) {
    const sw_team *team = work->team;
    const sw_assess_options *options = work->options;
    if (options->long_term_series && !job->assessment.long_term.reference)
        return SW_FAIL(
            error, SW_USAGE,
            "--long-term-series needs a reference. Add `long_term: {reference: NAME}` to the job.");
    SW_TRY(sw_team_agree(team, team->rank == 0 ? begin_outputs(work, job, error) : SW_OK, error));
    sw_team_choose_threads(team, work->log);
    keep_freed_memory();
    SW_TRY(sw_assessment_open(&work->assessment, job, team, &work->arena, work->log, error));
    note_settings(&work->assessment, options, work->log);
    work->layout = sw_value_layout_of(&work->assessment, &work->arena);
    for (size_t i = 0; i < SERIES_FILES; i++)
        if (i ? options->long_term_series : options->series)
            SW_TRY(sw_hub_series_open(&work->series[i], &work->assessment, team, &work->arena, error));
    if (team->rank == 0)
        work->file = sw_assessment_file_create(&work->assessment, &work->layout, &work->output,
                                               options->command_line, &work->arena);
    SW_TRY(assess_all(work, error));
    return team->rank == 0 ? finish(work, error) : SW_OK;
}

sw_status sw_assess(sw_job *job, const sw_assess_options *options, const sw_team *team, sw_log *log,
                    sw_error *error) {
    assessor work = {.options = options,
                     .team = team,
                     .log = log,
                     .file.nc.file = -1,
                     .series = {{.scratch = -1}, {.scratch = -1, .long_term = true}}};
    sw_status status = run(&work, job, error);
    sw_error ignored; /* it is still open only after another failure */
    (void)sw_nc_close(&work.file.nc, &ignored);
    for (size_t i = 0; i < SERIES_FILES; i++)
        status = sw_hub_series_close(&work.series[i], status, error);
    status = sw_team_agree(team, sw_replace_end(&work.output, status, error), error);
    sw_assessment_close(&work.assessment);
    sw_buffer_free(&work.skipped);
    sw_arena_free(&work.arena);
    return status;
}
