#include "run/setup.h"

#include "run/coastline.h"

#include "base/machine.h"
#include "input/read/station.h"
#include "run/in_sample.h"
#include "run/profile_levels.h"

#include <string.h>

/* A rank that saw other files, or another job, would otherwise add up to nonsense without a sign. */
static sw_status check_same_job(const sw_job *job, const sw_team *team, sw_error *error) {
    if (team->size == 1)
        return SW_OK;
    sw_buffer text = {0};
    sw_job_describe(job, &text);
    const int64_t hash = (int64_t)(sw_hash(SW_HASH_START, text.data, text.length) >> 1);
    sw_buffer_free(&text);
    const int64_t least = sw_team_least(team, hash), most = -sw_team_least(team, -hash);
    return least == most
               ? SW_OK
               : SW_FAIL(
                     error, SW_FAILED,
                     "the ranks do not all see the same job and files. Give all the same options, and keep "
                     "the files on a file system that every node shares.");
}

/* This rank's share of all files, each header preceded by its source and its length. */
static sw_status scan_share(const sw_job *job, const sw_team *team, sw_buffer *headers, sw_error *error) {
    size_t total = 0, index = 0;
    for (size_t s = 0; s < job->source_count; s++)
        total += job->sources[s].file_count;
    const size_t first = total * (size_t)team->rank / (size_t)team->size,
                 end = total * (size_t)(team->rank + 1) / (size_t)team->size;
    sw_codec codec = sw_codec_writer(headers);
    sw_buffer header = {0};
    sw_status status = SW_OK;
    for (size_t s = 0; s < job->source_count; s++) {
        for (size_t file = 0; file < job->sources[s].file_count && status == SW_OK; file++, index++) {
            if (index < first || index >= end)
                continue;
            header.length = 0;
            status = sw_source_scan(&job->sources[s], file, job->skip_bad_files, &header, error);
            sw_code_size(&codec, &s);
            sw_code_size(&codec, &header.length);
            sw_buffer_append(headers, header.data, header.length);
        }
    }
    sw_buffer_free(&header);
    return status;
}

/* The headers arrive in the order of the sources. */
static sw_status join_sources(sw_setup *setup, const sw_buffer *headers, sw_arena *arena, sw_log *log,
                              sw_error *error) {
    const sw_job *job = setup->job;
    sw_codec codec = sw_codec_reader(headers->data, headers->length, arena);
    sw_buffer own = {0};
    sw_status status = SW_OK;
    for (size_t s = 0; s < job->source_count && status == SW_OK; s++) {
        own.length = 0;
        for (size_t file = 0, source = 0, length = 0; file < job->sources[s].file_count; file++) {
            sw_code_size(&codec, &source);
            sw_code_size(&codec, &length);
            sw_buffer_append(&own, codec.next, length);
            codec.next += length;
        }
        status = sw_source_join(&job->sources[s], job->reference_height, own.data, own.length, arena, log,
                                &setup->sources[s], error);
        if (status == SW_OK)
            status = sw_station_load(&setup->sources[s], job->skip_bad_files, arena, log, error);
    }
    sw_buffer_free(&own);
    return status;
}

static sw_status check_source(const sw_setup *setup, const sw_source *source, sw_error *error) {
    const char *name = source->spec->name;
    if (source->is_grid && setup->job->source_count > 1)
        return SW_FAIL(error, SW_USAGE,
                       "source '%s' is a grid, and an atlas must be its job's only source. Give it `points`, "
                       "or a job of its own.",
                       name);
    if (source->calendar != setup->sources[0].calendar)
        return SW_FAIL(error, SW_FAILED,
                       "source '%s' has the calendar %s, but source '%s' has %s. Run them as separate jobs.",
                       name, sw_calendar_name(source->calendar), setup->sources[0].spec->name,
                       sw_calendar_name(setup->sources[0].calendar));
    if (source->time_count > SW_MAX_PLACE_RECORDS)
        return SW_FAIL(
            error, SW_FAILED,
            "source '%s' has %zu instants, and the limit is %d. Average it to a longer step first.", name,
            source->time_count, SW_MAX_PLACE_RECORDS);
    return SW_OK;
}

static sw_status bind_sources(sw_setup *setup, const double *heights, size_t height_count, sw_arena *arena,
                              sw_log *log, sw_error *error) {
    const sw_job *job = setup->job;
    for (size_t h = 0; h < height_count; h++)
        setup->heights[h] = (float)heights[h];
    for (size_t s = 0; s < job->source_count; s++) {
        SW_TRY(check_source(setup, &setup->sources[s], error));
        SW_TRY(
            sw_bind(job, &setup->sources[s], heights, height_count, arena, log, &setup->bindings[s], error));
        sw_mark_in_sample(job, &setup->bindings[s], height_count, log);
        sw_bind_land(job, &setup->bindings[s], arena, log);
        sw_source *source = &setup->sources[s];
        if (source->is_grid) /* chunks kept for the next window must leave room for this one */
            source->chunk_allowance =
                SW_MIN(source->chunk_allowance, job->memory / 2 / setup->bindings[s].channel_count);
    }
    return SW_OK;
}

static sw_status check_coverage(const sw_setup *setup, sw_error *error) {
    int64_t first, last;
    if (sw_description_coverage(&setup->description, &first, &last))
        return SW_OK;
    const sw_source *source = &setup->sources[0];
    char from[SW_INSTANT_TEXT], to[SW_INSTANT_TEXT];
    if (!source->time_count)
        return SW_FAIL(error, SW_FAILED, "no record could be used: source '%s' holds none",
                       source->spec->name);
    return SW_FAIL(error, SW_FAILED,
                   "no record could be used: all lie outside select.period. Source '%s' runs from %s to %s.",
                   source->spec->name, sw_instant_text(source->calendar, source->times[0], from),
                   sw_instant_text(source->calendar, source->times[source->time_count - 1], to));
}

/* In whole steps, so that like runs get like plans. */
static size_t most_resident(const sw_setup *setup, const sw_team *team) {
    sw_release_freed_memory();
    const size_t step = 8 * SW_MEBIBYTE, journal = strlen(setup->description.method),
                 resident = ((sw_resident_memory() + journal) / step + 2) * step;
    return (size_t)-sw_team_least(team, -(int64_t)resident);
}

sw_status sw_setup_open(sw_setup *setup, sw_job *job, const sw_team *team, sw_arena *arena, sw_log *log,
                        sw_error *error) {
    *setup = (sw_setup){.job = job,
                        .sources = SW_NEW(arena, sw_source, job->source_count),
                        .bindings = SW_NEW(arena, sw_binding, job->source_count),
                        .first_places = SW_NEW(arena, size_t, job->source_count),
                        .isa = (sw_isa)sw_team_least(team, sw_isa_best())};
    setup->kernel = sw_kernel_for(setup->isa);
    for (const char *line = job->warnings; line && *line; line += strcspn(line, "\n"), line += *line == '\n')
        sw_warn(log, "%.*s", (int)strcspn(line, "\n"), line);
    SW_TRY(sw_team_agree(team, sw_job_load_calibrations(job, error), error));
    SW_TRY(check_same_job(job, team, error));
    if (job->memory_is_automatic)
        job->memory =
            (size_t)sw_team_least(team, (int64_t)sw_automatic_memory("", (size_t)sw_team_node(team).size));
    sw_buffer headers = {0};
    sw_status status = sw_team_agree(team, scan_share(job, team, &headers, error), error);
    if (status == SW_OK)
        status = sw_team_concatenate(team, &headers, error);
    if (status == SW_OK)
        status = join_sources(setup, &headers, arena, log, error);
    sw_buffer_free(&headers);
    const double *heights = NULL;
    size_t height_count = 0;
    if (status == SW_OK)
        status = sw_target_heights(job, setup->sources, arena, &heights, &height_count, error);
    if (status == SW_OK)
        status = bind_sources(setup, heights, height_count, arena, log, error);
    SW_TRY(sw_team_agree(team, status, error));
    SW_TRY(sw_try_profile_levels(setup, team, arena, log, error));
    sw_setup_describe(setup, heights, height_count, arena, log);
    SW_TRY(sw_team_agree(team, check_coverage(setup, error), error));
    SW_TRY(sw_coastline_survey(setup, team, arena, log, error));
    setup->resident = most_resident(setup, team);
    setup->peak = (size_t)-sw_team_least(team, -(int64_t)sw_peak_memory());
    return SW_OK;
}
