#include "run/resume.h"

#include "base/words.h"
#include "result/netcdf_writer.h"
#include "run/plan.h"

#include <inttypes.h>

static void describe_reading(const sw_job *job, const sw_binding *binding, sw_buffer *lines) {
    const sw_source_spec *spec = binding->source->spec;
    const char *name = job->first_file_name ? job->first_file_name : spec->name;
    uint64_t hash = sw_hash(SW_HASH_START, &spec->time_stamp, sizeof spec->time_stamp);
    if (spec->wind_axes != SW_AXES_AS_FILES_SAY)
        hash = sw_hash(hash, &spec->wind_axes, sizeof spec->wind_axes);
    for (size_t i = 0; i < spec->variable_count; i++) {
        const sw_variable_spec *variable = &spec->variables[i];
        const char *const texts[] = {variable->name, variable->units, variable->convention};
        for (size_t t = 0; t < SW_LENGTH(texts); t++)
            hash = texts[t] ? sw_hash(hash, texts[t], strlen(texts[t]) + 1) : sw_hash(hash, "", 1);
        hash = sw_hash(hash, variable->missing, variable->missing_count * sizeof(double));
        if (variable->scale != 0 || variable->offset != 0)
            hash = sw_hash(hash, (const double[]){variable->scale, variable->offset}, 2 * sizeof(double));
    }
    sw_buffer_print(lines, "source %s reads:", name);
    for (size_t c = 0; c < binding->channel_count - binding->profile_channels; c++) {
        const sw_channel *channel = &binding->source->channels[binding->channels[c]];
        sw_buffer_print(lines, " %s=%s@%g", sw_quantities[channel->quantity].name, channel->variable,
                        channel->height);
    }
    sw_buffer_print(lines, "\nsource %s variables: %016" PRIx64 ", tolerance %g\n", name, hash,
                    spec->time_tolerance);
}

/* Lines: the method, the shard, whether there is a series, the period and the variables read. */
static const char *describe_run(const sw_setup *setup, size_t shard, size_t shards, bool series,
                                sw_arena *arena) {
    const sw_selection *select = &setup->job->select;
    sw_buffer lines = {0};
    char text[SW_INSTANT_TEXT];
    sw_buffer_print(&lines, "%sshard: %zu/%zu\nseries: %s\nperiod:", setup->description.method, shard, shards,
                    series ? "yes" : "no");
    for (size_t i = 0; select->has_period && i < 2; i++)
        sw_buffer_print(&lines, " %s",
                        sw_instant_text(SW_GREGORIAN, sw_instant_of(SW_GREGORIAN, select->period[i]), text));
    sw_buffer_print(&lines, "%s\n", select->has_period ? "" : " all");
    for (size_t s = 0; s < setup->job->source_count; s++)
        describe_reading(setup->job, &setup->bindings[s], &lines);
    return sw_buffer_finish(&lines, arena);
}

static uint64_t hash_inputs(const sw_setup *setup, int format) {
    uint64_t hash = SW_HASH_START;
    for (const sw_source *source = setup->sources; source < setup->sources + setup->job->source_count;
         source++)
        hash = sw_hash(hash, format == 1 ? &source->format_1_fingerprint : &source->fingerprint, sizeof hash);
    return hash;
}

/* A checkpoint's header. */
typedef struct {
    const char *run;
    uint64_t inputs;
    sw_isa isa;
    size_t batch_places; /* 0 since format 2 */
    sw_tiling tiling;    /* whose units the shards take in turn */
} run_header;

/* Its text lists every point, so that has an arena of its own, to be freed early. */
static run_header header_of(const sw_setup *setup, const sw_run_options *options, sw_arena *arena,
                            sw_arena *texts) {
    return (run_header){
        describe_run(setup, options->shard, SW_MAX(options->shards, 1), options->series, texts),
        hash_inputs(setup, 2), setup->isa, 0,
        options->shards ? sw_shard_tiling(setup, arena) : sw_tiling_whole(setup, arena)};
}

static void code_identity(sw_codec *codec, run_header *header) {
    int64_t inputs = (int64_t)header->inputs;
    size_t isa = header->isa;
    sw_code_text(codec, &header->run);
    sw_code_integer(codec, &inputs);
    sw_code_size(codec, &isa);
    header->inputs = (uint64_t)inputs;
    header->isa = (sw_isa)isa;
    codec->damaged |= !header->run || isa >= SW_ISA_COUNT;
}

static bool code_cut(sw_codec *codec, run_header *header, const sw_setup *setup) {
    sw_code_size(codec, &header->batch_places);
    return sw_tiling_code(codec, &header->tiling, setup);
}

static sw_start start_of(run_header *header, const sw_setup *setup, const sw_run_options *options,
                         sw_arena *arena) {
    sw_start start = {
        .position = sw_position_start(&header->tiling, options->shard, SW_MAX(options->shards, 1), arena),
        .run = sw_hash(header->inputs, header->run, strlen(header->run))};
    start.total = sw_position_records_left(&start.position);
    sw_arena texts = {0};
    const char *whole = describe_run(setup, 0, 1, false, &texts);
    sw_buffer cut = {0};
    sw_codec codec = sw_codec_writer(&cut);
    code_cut(&codec, header, setup);
    start.shard_set = sw_hash(sw_hash(header->inputs, whole, strlen(whole)), cut.data, cut.length);
    sw_buffer_free(&cut);
    sw_arena_free(&texts);
    return start;
}

sw_start sw_start_afresh(const sw_setup *setup, const sw_run_options *options, sw_arena *arena) {
    sw_arena texts = {0};
    run_header header = header_of(setup, options, arena, &texts);
    const sw_start start = start_of(&header, setup, options, arena);
    sw_arena_free(&texts);
    return start;
}

typedef struct {
    sw_buffer header, commit;
    int format; /* of the commit */
    sw_arena texts;
} checkpoint;

static sw_status take_up(checkpoint *saved, sw_setup *setup, const sw_run_options *options, sw_start *start,
                         sw_arena *arena, sw_log *log, sw_error *error) {
    sw_codec header = sw_codec_reader(saved->header.data, saved->header.length, &saved->texts),
             commit = sw_codec_reader(saved->commit.data, saved->commit.length, arena);
    const run_header own = header_of(setup, options, arena, &saved->texts);
    run_header stored = {0};
    code_identity(&header, &stored);
    if (!header.damaged && strcmp(stored.run, own.run) != 0)
        return SW_FAIL(
            error, SW_FAILED,
            "it is from another job: %s. Restore the job, or remove the checkpoint to start afresh.",
            sw_first_difference(stored.run, own.run, arena));
    if (!header.damaged && stored.inputs != own.inputs && stored.inputs != hash_inputs(setup, 1))
        return SW_FAIL(
            error, SW_FAILED,
            "the input files have changed since it was written: in their names, sizes or times of "
            "modification. If they were only copied, copy them again with those times (`cp -p`, "
            "`rsync -a` or `tar --format=posix`). Otherwise remove the checkpoint to start afresh.");
    header.arena = arena;
    bool fits = code_cut(&header, &stored, setup);
    if (fits) {
        *start = start_of(&stored, setup, options, arena);
        fits = saved->format == 1 ? sw_position_read_format_1(&commit, &start->position, stored.batch_places)
                                  : sw_position_code(&commit, &start->position, setup);
    }
    if (!fits)
        return SW_FAIL(error, SW_FAILED, "it does not fit this job's files. Remove it to start afresh.");
    if (stored.isa > setup->isa)
        sw_warn(log, "the checkpoint was made with a wider instruction set than these nodes have, so the "
                     "last digits may differ from an uninterrupted run's");
    setup->isa = SW_MIN(stored.isa, setup->isa);
    setup->kernel = sw_kernel_for(setup->isa);
    return SW_OK;
}

static sw_status begin(sw_journal *journal, run_header *header, const sw_setup *setup, sw_log *log,
                       sw_error *error) {
    if (sw_journal_has_checkpoint(journal))
        sw_warn(log, "starting afresh, and %s will be replaced. To go on from it, stop now and add --resume.",
                sw_journal_path(journal));
    sw_buffer bytes = {0};
    sw_codec codec = sw_codec_writer(&bytes);
    code_identity(&codec, header);
    code_cut(&codec, header, setup);
    const sw_status status = sw_journal_begin(journal, &bytes, error);
    sw_buffer_free(&bytes);
    return status;
}

sw_status sw_resume_or_begin(const sw_team *team, sw_journal *journal, sw_setup *setup,
                             const sw_run_options *options, sw_start *start, sw_arena *arena, sw_log *log,
                             sw_error *error) {
    if (!sw_team_least(team, !journal || (options->resume && sw_journal_has_checkpoint(journal)))) {
        sw_arena texts = {0};
        run_header header = header_of(setup, options, arena, &texts);
        *start = start_of(&header, setup, options, arena);
        const sw_status status = journal ? begin(journal, &header, setup, log, error) : SW_OK;
        sw_arena_free(&texts);
        return sw_team_agree(team, status, error);
    }
    checkpoint saved = {.format = SW_FORMAT_VERSION};
    sw_status status = sw_team_agree(
        team,
        journal ? sw_journal_recall(journal, &saved.header, &saved.commit, &saved.format, error) : SW_OK,
        error);
    if (status == SW_OK) {
        sw_team_broadcast(team, &saved.header);
        sw_team_broadcast(team, &saved.commit);
        saved.format = (int)sw_team_least(team, saved.format);
        status = take_up(&saved, setup, options, start, arena, log, error);
        if (journal)
            status = status == SW_OK
                         ? sw_journal_continue(journal, error)
                         : sw_error_prefix(error, "cannot resume from %s", sw_journal_path(journal));
        status = sw_team_agree(team, status, error);
    }
    if (status == SW_OK && journal)
        sw_note(log, "resuming from %s", sw_journal_path(journal));
    sw_buffer_free(&saved.header);
    sw_buffer_free(&saved.commit);
    sw_arena_free(&saved.texts);
    return status;
}
