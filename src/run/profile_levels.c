#include "run/profile_levels.h"

#include "input/read/walk.h"

static sw_status try_source(const sw_binding *binding, bool skip_bad, sw_error *error) {
    const size_t *channels = binding->channels + binding->channel_count - binding->profile_channels;
    const sw_walk period = {binding->source, 0, binding->first_time, binding->end_time};
    return binding->profile_channels
               ? sw_try_channels(period, channels, binding->profile_channels, skip_bad, error)
               : SW_OK;
}

sw_status sw_try_profile_levels(sw_setup *setup, const sw_team *team, sw_arena *arena, sw_log *log,
                                sw_error *error) {
    const sw_job *job = setup->job;
    const size_t rank = (size_t)team->rank, ranks = (size_t)team->size;
    sw_buffer faults = {0};
    sw_codec codec = sw_codec_writer(&faults);
    for (size_t s = job->source_count * rank / ranks; s < job->source_count * (rank + 1) / ranks; s++) {
        sw_error fault;
        const char *message = fault.message;
        if (try_source(&setup->bindings[s], job->skip_bad_files, &fault) == SW_OK)
            continue;
        sw_code_size(&codec, &s);
        sw_code_text(&codec, &message);
    }
    const sw_status status = sw_team_concatenate(team, &faults, error);
    codec = sw_codec_reader(faults.data, faults.length, arena);
    while (status == SW_OK && faults.length && codec.next < codec.end) {
        size_t source = 0;
        const char *message = NULL;
        sw_code_size(&codec, &source);
        sw_code_text(&codec, &message);
        sw_unbind_profile(&setup->bindings[source]);
        sw_warn(log, "source '%s': its measured profile has only the levels that the job uses. %s",
                job->sources[source].name, message);
    }
    sw_buffer_free(&faults);
    return status;
}
