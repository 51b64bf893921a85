#include "job/binder.h"

bool sw_wants_diagnostics(const sw_job *job, const sw_source *source) {
    return job->diagnostics == SW_AUTOMATIC ? !source->is_grid : job->diagnostics == SW_ON;
}

static int add_channel(const sw_binder *work, int channel) {
    sw_binding *binding = work->binding;
    size_t index = 0;
    if (channel == SW_ABSENT || channel == sw_station_channel(binding))
        return channel;
    while (index < binding->channel_count && binding->channels[index] != (size_t)channel)
        index++;
    binding->channels[index] = (size_t)channel;
    binding->channel_count = SW_MAX(binding->channel_count, index + 1);
    return (int)index;
}

int sw_bind_input(const sw_binder *work, sw_input input) {
    sw_binding *binding = work->binding;
    if (input.first == SW_ABSENT)
        return SW_ABSENT;
    if (input.kind != SW_INPUT_RELATIVE) {
        input.first = add_channel(work, input.first);
        input.second = add_channel(work, input.second);
    }
    for (size_t i = 0; i < binding->input_count; i++)
        if (binding->inputs[i].kind == input.kind && binding->inputs[i].first == input.first)
            return (int)i;
    binding->inputs = sw_arena_grow(work->arena, binding->inputs, binding->input_count, sizeof input);
    binding->inputs[binding->input_count] = input;
    return (int)binding->input_count++;
}
