#include "job/wind_levels.h"

#include "job/levels.h"

#include <math.h>

/* A quantity's levels, rising, each more than `apart` metres above the last. */
static sw_input *find_levels(const sw_binder *work, sw_quantity quantity, double apart, size_t *count) {
    sw_input *levels = SW_NEW(work->arena, sw_input, work->source->channel_count);
    *count = 0;
    for (sw_input level = sw_level_nearest(work->source, quantity, NAN, 0); level.first != SW_ABSENT;
         level = sw_level_nearest(work->source, quantity, NAN, level.height + apart))
        levels[(*count)++] = level;
    return levels;
}

static void bind_every_level(const sw_binder *work, sw_quantity quantity, sw_input_list *list) {
    const sw_input *levels = find_levels(work, quantity, 0, &list->count);
    list->at = SW_NEW(work->arena, int, work->source->channel_count);
    for (size_t i = 0; i < list->count; i++)
        list->at[i] = sw_bind_input(work, levels[i]);
}

sw_status sw_bind_anchor(const sw_binder *work, sw_bound_recipe *bound, sw_error *error) {
    sw_binding *binding = work->binding;
    const sw_anchor_rule anchor = bound->recipe.anchor;
    if (!binding->speeds.at)
        bind_every_level(work, SW_WIND_SPEED, &binding->speeds);
    if (!binding->vanes.at && anchor != SW_ANCHOR_REFERENCE) {
        bind_every_level(work, SW_WIND_DIRECTION, &binding->vanes);
        if (!binding->vanes.count && binding->direction != SW_ABSENT) /* a vane of unknown height */
            binding->vanes.at[binding->vanes.count++] = binding->direction;
    }
    for (size_t h = 0; anchor == SW_ANCHOR_NEAREST && h < work->height_count; h++)
        bound->dependent |= (uint64_t)(binding->observed[h] != SW_ABSENT) << h;
    const bool shear = sw_recipe_measures_shear(&bound->recipe);
    if (binding->speeds.count < 2 && shear)
        return SW_FAIL(
            error, SW_USAGE,
            "exponent measured needs wind_speed at a second height (what would run: a number, such as 0.11)");
    if (binding->speeds.count < 2)
        sw_note(work->log, "source '%s' has wind at %g m only, so `anchor` changes nothing",
                work->source->spec->name, binding->reference_height);
    const double second = shear ? binding->inputs[binding->speeds.at[1]].height : 0;
    if (anchor == SW_ANCHOR_BELOW ||
        (anchor == SW_ANCHOR_REFERENCE && binding->speeds.at[0] == binding->wind))
        if (shear && work->heights[0] <= second + SW_SAME_HEIGHT)
            sw_warn(
                work->log,
                "source '%s' has no two levels under %g m, so the `measured` exponent is %g there. `anchor: "
                "nearest` reads the levels above as well.",
                work->source->spec->name, work->heights[0], SW_DEFAULT_EXPONENT);
    return SW_OK;
}

void sw_bind_profile(const sw_binder *work) {
    sw_binding *binding = work->binding;
    const size_t needed = binding->channel_count, needed_inputs = binding->input_count;
    const bool read = !work->source->is_grid && sw_wants_diagnostics(work->job, work->source);
    size_t count;
    const sw_input *levels = find_levels(work, SW_WIND_SPEED, SW_SAME_HEIGHT, &count);
    binding->level_count = SW_MIN(count, (size_t)SW_MAX_HEIGHTS);
    binding->level_heights = SW_NEW(work->arena, double, SW_MAX_HEIGHTS);
    binding->level_winds = read ? SW_NEW(work->arena, int, SW_MAX_HEIGHTS) : NULL;
    for (size_t i = 0; i < binding->level_count; i++) {
        binding->level_heights[i] = levels[i].height;
        if (read)
            binding->level_winds[i] = sw_bind_input(work, levels[i]);
    }
    binding->profile_channels = binding->channel_count - needed;
    binding->profile_inputs = binding->input_count - needed_inputs;
}

void sw_unbind_profile(sw_binding *binding) {
    binding->channel_count -= binding->profile_channels;
    binding->input_count -= binding->profile_inputs;
    binding->profile_channels = binding->profile_inputs = 0;
    size_t kept = 0;
    for (size_t level = 0; level < binding->level_count; level++)
        if ((size_t)binding->level_winds[level] < binding->input_count) {
            binding->level_heights[kept] = binding->level_heights[level];
            binding->level_winds[kept++] = binding->level_winds[level];
        }
    binding->level_count = kept;
}
