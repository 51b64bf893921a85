#include "run/resume.h"

#include "base/words.h"

#include <inttypes.h>

static void describe_reading(const sw_binding *binding, sw_buffer *lines) {
    const sw_source_spec *spec = binding->source->spec;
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
    sw_buffer_print(lines, "source %s reads:", spec->name);
    for (size_t c = 0; c < binding->channel_count; c++) {
        const sw_channel *channel = &binding->source->channels[binding->channels[c]];
        sw_buffer_print(lines, " %s=%s@%g", sw_quantities[channel->quantity].name, channel->variable,
                        channel->height);
    }
    sw_buffer_print(lines, "\nsource %s variables: %016" PRIx64 ", tolerance %g\n", spec->name, hash,
                    spec->time_tolerance);
}

sw_identity sw_identity_of(const sw_setup *setup, size_t shard, size_t shards, bool series, sw_arena *arena) {
    const sw_selection *select = &setup->job->select;
    sw_buffer lines = {0};
    uint64_t inputs = SW_HASH_START;
    char text[SW_INSTANT_TEXT];
    sw_buffer_print(&lines, "%sshard: %zu/%zu\nseries: %s\nperiod:", setup->description.method, shard, shards,
                    series ? "yes" : "no");
    for (size_t i = 0; select->has_period && i < 2; i++)
        sw_buffer_print(&lines, " %s",
                        sw_instant_text(SW_GREGORIAN, sw_instant_of(SW_GREGORIAN, select->period[i]), text));
    sw_buffer_print(&lines, "%s\n", select->has_period ? "" : " all");
    for (size_t s = 0; s < setup->job->source_count; s++) {
        describe_reading(&setup->bindings[s], &lines);
        inputs = sw_hash(inputs, &setup->sources[s].fingerprint, sizeof inputs);
    }
    return (sw_identity){sw_buffer_finish(&lines, arena), inputs};
}

uint64_t sw_shard_set(const sw_setup *setup, const sw_plan *plan, sw_arena *arena) {
    const sw_identity identity = sw_identity_of(setup, 0, 1, false, arena);
    sw_buffer bytes = {0};
    sw_codec codec = sw_codec_writer(&bytes);
    sw_plan copy = *plan;
    sw_plan_code(&codec, &copy, setup);
    const uint64_t hash =
        sw_hash(sw_hash(identity.inputs, identity.job, strlen(identity.job)), bytes.data, bytes.length);
    sw_buffer_free(&bytes);
    return hash;
}

static void code_identity(sw_codec *codec, sw_identity *identity, sw_isa *isa) {
    int64_t inputs = (int64_t)identity->inputs;
    size_t number = *isa;
    sw_code_text(codec, &identity->job);
    sw_code_integer(codec, &inputs);
    sw_code_size(codec, &number);
    identity->inputs = (uint64_t)inputs;
    *isa = (sw_isa)number;
    codec->damaged |= !identity->job || number >= SW_ISA_COUNT;
}

static sw_status take_up(sw_schedule *schedule, sw_setup *setup, sw_plan *plan, sw_identity identity,
                         const sw_buffer saved[2], sw_arena *arena, sw_log *log, sw_error *error) {
    sw_codec header = sw_codec_reader(saved[0].data, saved[0].length, arena),
             commit = sw_codec_reader(saved[1].data, saved[1].length, arena);
    sw_identity stored = {0};
    sw_isa isa = setup->isa;
    code_identity(&header, &stored, &isa);
    if (!header.damaged && strcmp(stored.job, identity.job) != 0)
        return SW_FAIL(
            error, SW_FAILED,
            "it is from another job: %s. Restore the job, or remove the checkpoint to start afresh.",
            sw_first_difference(stored.job, identity.job, arena));
    if (!header.damaged && stored.inputs != identity.inputs)
        return SW_FAIL(error, SW_FAILED,
                       "the input files have changed since it was written. Restore them, or remove the "
                       "checkpoint to start afresh.");
    sw_position_code(&commit, &schedule->position);
    if (!sw_plan_code(&header, plan, setup) || commit.damaged || schedule->position.batch > plan->batch_count)
        return SW_FAIL(error, SW_FAILED, "it does not fit this job's files. Remove it to start afresh.");
    if (isa > setup->isa)
        sw_warn(log, "the checkpoint was made with a wider instruction set than these nodes have, so the "
                     "last digits may differ from an uninterrupted run's");
    setup->isa = SW_MIN(isa, setup->isa);
    setup->kernel = sw_kernel_for(setup->isa);
    return SW_OK;
}

static sw_status begin(sw_journal *journal, const sw_setup *setup, sw_plan *plan, sw_identity identity,
                       sw_log *log, sw_error *error) {
    if (sw_journal_has_checkpoint(journal))
        sw_warn(log, "starting afresh, and %s will be replaced. To go on from it, stop now and add --resume.",
                sw_journal_path(journal));
    sw_buffer header = {0};
    sw_codec codec = sw_codec_writer(&header);
    sw_isa isa = setup->isa;
    code_identity(&codec, &identity, &isa);
    sw_plan_code(&codec, plan, setup);
    const sw_status status = sw_journal_begin(journal, &header, error);
    sw_buffer_free(&header);
    return status;
}

sw_status sw_resume_or_begin(sw_schedule *schedule, sw_setup *setup, sw_plan *plan, sw_identity identity,
                             bool resume, sw_arena *arena, sw_log *log, sw_error *error) {
    const sw_team *team = schedule->team;
    sw_journal *journal = schedule->journal;
    if (!sw_team_least(team, !journal || (resume && sw_journal_has_checkpoint(journal))))
        return sw_team_agree(team, journal ? begin(journal, setup, plan, identity, log, error) : SW_OK,
                             error);
    sw_buffer saved[2] = {{0}}; /* the header and the last commit */
    sw_status status =
        sw_team_agree(team, journal ? sw_journal_recall(journal, &saved[0], &saved[1], error) : SW_OK, error);
    if (status == SW_OK) {
        sw_team_broadcast(team, &saved[0]);
        sw_team_broadcast(team, &saved[1]);
        status = take_up(schedule, setup, plan, identity, saved, arena, log, error);
        if (journal)
            status = status == SW_OK
                         ? sw_journal_continue(journal, error)
                         : sw_error_prefix(error, "cannot resume from %s", sw_journal_path(journal));
        status = sw_team_agree(team, status, error);
    }
    if (status == SW_OK && journal)
        sw_note(log, "resuming from %s", sw_journal_path(journal));
    sw_buffer_free(&saved[0]);
    sw_buffer_free(&saved[1]);
    return status;
}
