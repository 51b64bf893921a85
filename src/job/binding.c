#include "job/binding.h"

#include "job/thermal_layer.h"
#include "job/wind_levels.h"
#include "physics/kernel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static sw_quantity quantity_of(const sw_binding *binding, int channel) {
    return channel == sw_station_channel(binding)
               ? SW_LAND_TEMPERATURE
               : binding->source->channels[binding->channels[channel]].quantity;
}

static sw_reason reason_for(sw_quantity quantity) {
    switch (quantity) {
    case SW_SEA_TEMPERATURE: return SW_REASON_NO_SEA_TEMPERATURE;
    case SW_WIND_SPEED:
    case SW_NEUTRAL_WIND_SPEED:
    case SW_NEUTRAL_EASTWARD_WIND:
    case SW_NEUTRAL_NORTHWARD_WIND:
    case SW_EASTWARD_WIND:
    case SW_NORTHWARD_WIND: return SW_REASON_NO_WIND;
    case SW_WIND_DIRECTION: return SW_REASON_NO_DIRECTION;
    case SW_AIR_TEMPERATURE:
    case SW_TEMPERATURE_DIFFERENCE: return SW_REASON_NO_AIR_TEMPERATURE;
    case SW_WAVE_HEIGHT:
    case SW_PEAK_PERIOD:
    case SW_PHASE_SPEED: return SW_REASON_NO_WAVES;
    default: break;
    }
    const bool flux = (quantity >= SW_FRICTION_VELOCITY && quantity <= SW_MOISTURE_FLUX) ||
                      (quantity >= SW_EASTWARD_STRESS && quantity <= SW_WQ_COVARIANCE);
    return flux                               ? SW_REASON_NO_FLUX
           : SW_BIT(quantity) & SW_HUMIDITIES ? SW_REASON_NO_HUMIDITY
                                              : SW_REASON_NO_OTHER;
}

/* A cell without a sea temperature is land, whatever else it lacks. A mast without wind is down, whatever
 * else it lacks. */
static int precedence(const sw_binder *work, sw_reason reason) {
    return reason == SW_REASON_NO_WIND && !work->source->is_grid ? -1 : (int)reason;
}

static void require_channel(const sw_binder *work, sw_requirements *list, int channel) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].channel == channel)
            return;
    const sw_requirement added = {channel, reason_for(quantity_of(work->binding, channel))};
    list->items = sw_arena_grow(work->arena, list->items, list->count, sizeof added);
    size_t at = list->count++;
    for (; at > 0 && precedence(work, list->items[at - 1].reason) > precedence(work, added.reason); at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = added;
}

static void require_input(const sw_binder *work, sw_requirements *list, int index) {
    const sw_binding *binding = work->binding;
    const bool relative = binding->inputs[index].kind == SW_INPUT_RELATIVE;
    const int parts[] = {relative ? binding->inputs[index].first : index, binding->direction,
                         binding->current[0], binding->current[1]};
    for (size_t i = 0; i < (relative ? SW_LENGTH(parts) : 1); i++) {
        const sw_input *input = &binding->inputs[parts[i]];
        require_channel(work, list, input->first);
        if (input->second != SW_ABSENT)
            require_channel(work, list, input->second);
    }
}

static sw_status check_height(const sw_binder *work, sw_quantity quantity, sw_input input, sw_error *error) {
    if (!sw_quantities[quantity].has_height || input.height > 0)
        return SW_OK;
    const char *variable = work->source->channels[input.first].variable;
    return SW_FAIL(error, SW_USAGE,
                   "the files do not say at what height above the surface %s was measured. Give it in the "
                   "source: variables: {%s: [{name: %s, height: METRES}]}",
                   variable, sw_quantities[quantity].name, variable);
}

/* A wind that a solve reads is relative to the surface. */
static int solved_wind(const sw_binder *work, int wind, double height) {
    return work->job->moving_surface
               ? sw_bind_input(work, (sw_input){SW_INPUT_RELATIVE, wind, SW_ABSENT, height})
               : wind;
}

static sw_status bind_side(const sw_binder *work, const sw_input *levels, sw_quantity_set required,
                           sw_quantity_set optional, int *chosen, sw_requirements *requirements,
                           sw_error *error) {
    for (sw_quantity quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        const bool needed = required & SW_BIT(quantity);
        chosen[quantity] =
            (required | optional) & SW_BIT(quantity) ? sw_bind_input(work, levels[quantity]) : SW_ABSENT;
        if (quantity == SW_WIND_SPEED && needed)
            chosen[quantity] = solved_wind(work, chosen[quantity], levels[quantity].height);
        if (needed) {
            SW_TRY(check_height(work, quantity, levels[quantity], error));
            require_input(work, requirements, chosen[quantity]);
        }
    }
    return SW_OK;
}

static void note_present(sw_input_table *table) {
    for (sw_quantity quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++)
        if (table->lower[quantity] != SW_ABSENT || table->upper[quantity] != SW_ABSENT)
            table->present |= SW_BIT(quantity);
}

/* `levels` must name real thermometers: the nearest would be a silent substitute. */
static sw_status check_levels(const sw_recipe *recipe, const sw_levels *levels, sw_error *error) {
    const bool differential = levels->lower[SW_TEMPERATURE_DIFFERENCE].first != SW_ABSENT;
    const double found[] = {levels->lower[SW_AIR_TEMPERATURE].height,
                            differential ? levels->lower[SW_TEMPERATURE_DIFFERENCE].height
                                         : levels->upper[SW_AIR_TEMPERATURE].height};
    for (size_t i = 0; i < 2; i++)
        if (recipe->levels[i] > 0 && fabs(found[i] - recipe->levels[i]) > SW_SAME_HEIGHT)
            return SW_FAIL(error, SW_USAGE,
                           "`levels` asks for air temperature at %g m, but the nearest is at %g m",
                           recipe->levels[i], found[i]);
    return SW_OK;
}

static void report_defaults(const sw_binder *work, const sw_recipe *asked, const sw_recipe *resolved) {
    const char *name = work->source->spec->name;
    char text[SW_SETTING_TEXT];
    if (asked->stability == SW_STABILITY_DEFAULT && resolved->stability == SW_STABILITY_NEUTRAL)
        sw_warn(work->log,
                "source '%s' has nothing to find stability from, so the default is `neutral`, which ignores "
                "it. Add air and sea temperature.",
                name);
    else if (asked->stability == SW_STABILITY_DEFAULT && resolved->stability != SW_STABILITY_BULK)
        sw_note(work->log, "source '%s' lacks the inputs for `bulk`, so the default stability is `%s`", name,
                sw_recipe_get(resolved, sw_setting_named("stability"), text));
    if (asked->humidity == SW_HUMIDITY_DEFAULT && resolved->humidity == SW_HUMIDITY_ASSUMED)
        sw_note(work->log, "source '%s' has no humidity, so the default humidity is `assumed`", name);
}

static void mark_dependence(const sw_binder *work, sw_bound_recipe *bound) {
    const sw_binding *binding = work->binding;
    const int upper = bound->inputs.upper[SW_WIND_SPEED], base = bound->inputs.base_wind;
    for (size_t h = 0; h < work->height_count; h++) {
        const double scored =
            binding->observed[h] == SW_ABSENT ? NAN : binding->inputs[binding->observed[h]].height;
        const bool consumed = (upper != SW_ABSENT && scored == binding->inputs[upper].height) ||
                              (base != SW_ABSENT && scored == binding->inputs[base].height);
        bound->dependent |= (uint64_t)(consumed || scored == binding->reference_height) << h;
        if (consumed && scored != binding->reference_height)
            sw_warn(work->log,
                    "source '%s': stability `gradient` takes the wind at %g m as an input, so its score at "
                    "that height is not independent",
                    work->source->spec->name, scored);
    }
}

/* The stability method is settled first, since it decides the levels. */
static sw_status resolve_recipe(const sw_binder *work, sw_recipe *recipe, sw_levels *levels, sw_needs *needs,
                                sw_error *error) {
    sw_inventory inventory = sw_inventory_for(work->source, work->job->reference_height, recipe);
    SW_TRY(sw_recipe_resolve(recipe, &inventory, needs, error));
    *levels = sw_levels_for(work->source, work->job->reference_height, recipe);
    SW_TRY(check_levels(recipe, levels, error));
    inventory = sw_levels_inventory(work->source, levels);
    SW_TRY(sw_recipe_resolve(recipe, &inventory, needs, error));
    return recipe->stability == SW_STABILITY_GRADIENT
               ? sw_check_gradient_layer(work->source, levels, work->log, error)
               : SW_OK;
}

static sw_status bind_recipe(const sw_binder *work, const sw_job_recipe *asked, sw_bound_recipe *bound,
                             sw_error *error) {
    const sw_binding *binding = work->binding;
    sw_levels levels;
    sw_needs needs;
    bound->recipe = asked->recipe;
    SW_TRY(resolve_recipe(work, &bound->recipe, &levels, &needs, error));
    SW_TRY(bind_side(work, levels.lower, needs.required.lower, needs.optional.lower, bound->inputs.lower,
                     &bound->requirements, error));
    SW_TRY(bind_side(work, levels.upper, needs.required.upper, needs.optional.upper, bound->inputs.upper,
                     &bound->requirements, error));
    bound->inputs.base_wind = sw_bind_input(work, levels.base_wind);
    if (bound->inputs.base_wind != SW_ABSENT) {
        bound->inputs.base_wind = solved_wind(work, bound->inputs.base_wind, levels.base_wind.height);
        require_input(work, &bound->requirements, bound->inputs.base_wind);
    }
    note_present(&bound->inputs);
    bound->requirements.coastline = needs.required.fetch && work->source->spec->fetch_from_coastline;
    if (needs.required.fetch && work->source->spec->fetch_count != 1) {
        if (binding->direction == SW_ABSENT)
            return SW_FAIL(
                error, SW_USAGE,
                "a fetch by direction needs wind_direction. Add it, or give one number as the fetch.");
        require_input(work, &bound->requirements, binding->direction);
    }
    report_defaults(work, &asked->recipe, &bound->recipe);
    mark_dependence(work, bound);
    if (sw_recipe_reads_levels(&bound->recipe))
        SW_TRY(sw_bind_anchor(work, bound, error));
    if (asked->calibration && fabs(sw_calibration_reference_height(asked->calibration) -
                                   binding->reference_height) > SW_SAME_HEIGHT)
        sw_warn(work->log,
                "%s was fitted with a reference height of %g m, but source '%s' has its reference at %g m. "
                "The correction may not hold there.",
                asked->calibration_path, sw_calibration_reference_height(asked->calibration),
                work->source->spec->name, binding->reference_height);
    return SW_OK;
}

static sw_status bind_current(const sw_binder *work, const sw_levels *levels, sw_error *error) {
    sw_binding *binding = work->binding;
    binding->current[0] = binding->current[1] = SW_ABSENT;
    if (!work->job->moving_surface)
        return SW_OK;
    if (work->source->neutral_height > 0)
        return SW_FAIL(error, SW_USAGE,
                       "a neutral wind is relative to the current already. Remove `moving_surface`.");
    binding->current_is_polar = levels->lower[SW_EASTWARD_CURRENT].first == SW_ABSENT ||
                                levels->lower[SW_NORTHWARD_CURRENT].first == SW_ABSENT;
    binding->current[0] = sw_bind_input(
        work, levels->lower[binding->current_is_polar ? SW_CURRENT_SPEED : SW_EASTWARD_CURRENT]);
    binding->current[1] = sw_bind_input(
        work, levels->lower[binding->current_is_polar ? SW_CURRENT_DIRECTION : SW_NORTHWARD_CURRENT]);
    if (binding->current[0] == SW_ABSENT || binding->current[1] == SW_ABSENT ||
        binding->direction == SW_ABSENT)
        return SW_FAIL(error, SW_USAGE,
                       "`moving_surface` needs wind_direction, and either eastward_current and "
                       "northward_current or current_speed and current_direction");
    return SW_OK;
}

static void bind_context(const sw_binder *work, const sw_levels *levels, sw_quantity_set has) {
    const sw_quantity_set stress = SW_BIT(SW_EASTWARD_STRESS) | SW_BIT(SW_NORTHWARD_STRESS),
                          humidities = has & SW_HUMIDITIES;
    const sw_quantity_set covariances =
        has & SW_BIT(SW_UW_COVARIANCE) ? SW_BIT(SW_UW_COVARIANCE) | SW_BIT(SW_VW_COVARIANCE) : 0;
    const sw_quantity_set friction = has & SW_BIT(SW_FRICTION_VELOCITY) ? SW_BIT(SW_FRICTION_VELOCITY)
                                     : (has & stress) == stress         ? stress
                                                                        : covariances;
    const sw_job *job = work->job;
    const bool diagnostics = sw_wants_diagnostics(job, work->source),
               coastal = diagnostics || (job->groups >> SW_BY_BUOYANCY_NUMBER);
    sw_quantity_set wanted = SW_BIT(SW_WIND_SPEED) | SW_BIT(SW_AIR_TEMPERATURE);
    if (has & SW_BIT(SW_AIR_TEMPERATURE))
        wanted |= SW_BIT(SW_PRESSURE) | (humidities & -humidities);
    if (job->select.steady)
        wanted |= SW_BIT(SW_SEA_TEMPERATURE);
    if (coastal && (has & SW_BIT(SW_LAND_TEMPERATURE)) && (has & SW_BIT(SW_SEA_TEMPERATURE)))
        wanted |= SW_BIT(SW_LAND_TEMPERATURE) | SW_BIT(SW_SEA_TEMPERATURE);
    if (diagnostics || !isnan(job->select.friction_velocity.low))
        wanted |= friction;
    work->binding->has_friction_velocity = (wanted & friction) != 0;
    for (sw_quantity quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        work->binding->context.lower[quantity] =
            wanted & SW_BIT(quantity) ? sw_bind_input(work, levels->lower[quantity]) : SW_ABSENT;
        work->binding->context.upper[quantity] = SW_ABSENT;
    }
    work->binding->context.base_wind = SW_ABSENT;
    note_present(&work->binding->context);
}

static int input_at(const sw_binder *work, sw_quantity quantity, double height) {
    const sw_input input = sw_level_nearest(work->source, quantity, height, NAN);
    return fabs(input.height - height) <= SW_SAME_HEIGHT ? sw_bind_input(work, input) : SW_ABSENT;
}

static sw_status bind_winds(const sw_binder *work, sw_error *error) {
    sw_binding *binding = work->binding;
    const sw_job *job = work->job;
    const sw_levels levels = sw_levels_of(work->source, job->reference_height, (const double[]){0, 0});
    if (levels.lower[SW_WIND_SPEED].first == SW_ABSENT)
        return SW_FAIL(error, SW_USAGE,
                       "no wind speed was found. `shearwater inspect` shows what the files hold; name the "
                       "wind under `variables`.");
    SW_TRY(check_height(work, SW_WIND_SPEED, levels.lower[SW_WIND_SPEED], error));
    binding->reference_height = levels.lower[SW_WIND_SPEED].height;
    if (fabs(binding->reference_height - job->reference_height) > SW_SAME_HEIGHT)
        sw_note(work->log, "source '%s': the wind nearest %g m is at %g m, so that is the reference height",
                work->source->spec->name, job->reference_height, binding->reference_height);
    binding->wind = sw_bind_input(work, levels.lower[SW_WIND_SPEED]);
    binding->direction = sw_bind_input(work, levels.lower[SW_WIND_DIRECTION]);
    if (binding->direction == SW_ABSENT &&
        (job->select.direction_count || job->select.exclude_direction_count))
        return SW_FAIL(error, SW_USAGE, "selecting by direction needs wind_direction, which the files lack");
    const double tested = job->select.wind_speed_height;
    binding->selected_wind = isnan(tested) ? binding->wind : input_at(work, SW_WIND_SPEED, tested);
    if (binding->selected_wind == SW_ABSENT)
        return SW_FAIL(error, SW_USAGE, "select.wind_speed_height is %g m, but the nearest wind is at %g m",
                       tested, sw_level_nearest(work->source, SW_WIND_SPEED, tested, NAN).height);
    for (size_t h = 0; h < work->height_count; h++) {
        const bool neutral = work->source->neutral_height > 0 &&
                             fabs(work->heights[h] - work->source->neutral_height) <= SW_SAME_HEIGHT;
        binding->observed[h] = neutral ? SW_ABSENT : input_at(work, SW_WIND_SPEED, work->heights[h]);
        const bool turbulent = binding->observed[h] != SW_ABSENT && sw_wants_diagnostics(job, work->source);
        binding->deviation[h] = turbulent ? input_at(work, SW_WIND_SPEED_STD, work->heights[h]) : SW_ABSENT;
    }
    bind_context(work, &levels, sw_levels_inventory(work->source, &levels).lower);
    return bind_current(work, &levels, error);
}

static void share_solves(const sw_binder *work) {
    sw_binding *binding = work->binding;
    const size_t count = work->job->recipe_count;
    size_t placed = 0;
    for (size_t r = 0; r < count; r++) {
        sw_bound_recipe *bound = &binding->recipes[r];
        for (bound->solve = 0; bound->solve < r; bound->solve++) {
            const sw_recipe *other = &binding->recipes[bound->solve].recipe;
            if (other->levels[0] == bound->recipe.levels[0] && other->levels[1] == bound->recipe.levels[1] &&
                sw_recipes_share_solve(other, &bound->recipe))
                break;
        }
    }
    binding->order = SW_NEW(work->arena, size_t, count);
    for (size_t first = 0; first < count; first++)
        for (size_t r = first; binding->recipes[first].solve == first && r < count; r++)
            if (binding->recipes[r].solve == first)
                binding->order[placed++] = r;
}

static void join_requirements(const sw_binder *work) {
    sw_binding *binding = work->binding;
    bool all_need_sea = true;
    binding->sea = SW_ABSENT;
    binding->ice = binding->recipes[0].inputs.lower[SW_SEA_ICE_FRACTION];
    for (size_t r = 0; r < work->job->recipe_count; r++) {
        const sw_requirements *own = &binding->recipes[r].requirements;
        for (size_t i = 0; i < own->count; i++)
            require_channel(work, &binding->common, own->items[i].channel);
        binding->sea = SW_MAX(binding->sea, binding->recipes[r].inputs.lower[SW_SEA_TEMPERATURE]);
        binding->common.coastline |= own->coastline;
        all_need_sea &= own->items[0].reason == SW_REASON_NO_SEA_TEMPERATURE;
    }
    const sw_requirement first = binding->common.items[0];
    const bool tests_land =
        first.reason == SW_REASON_NO_SEA_TEMPERATURE && (all_need_sea || !work->job->sample_each);
    binding->land_test = tests_land ? first.channel : SW_ABSENT;
}

static size_t first_at_or_after(const sw_source *source, sw_date date) {
    return sw_count_before(source->times, source->time_count, sw_instant_of(source->calendar, date));
}

static void bind_times(const sw_binder *work) {
    sw_binding *binding = work->binding;
    const sw_selection *select = &work->job->select;
    binding->first_time = select->has_period ? first_at_or_after(work->source, select->period[0]) : 0;
    binding->end_time = select->has_period
                            ? SW_MAX(first_at_or_after(work->source, select->period[1]), binding->first_time)
                            : work->source->time_count;
    binding->before = select->steady ? 2 : 0;
    binding->after = select->steady ? 1 : 0;
    for (size_t r = 0; r < work->job->recipe_count; r++) {
        const sw_calibration *calibration = work->job->recipes[r].calibration;
        const size_t halo = calibration ? sw_calibration_halo(calibration, work->source->step) : 0;
        binding->before = SW_MAX(binding->before, halo);
        binding->after = SW_MAX(binding->after, halo);
    }
}

static void bind_fetch(const sw_binder *work) {
    const sw_source_spec *spec = work->source->spec;
    if (!spec->fetch_count)
        return;
    float *effective = SW_NEW(work->arena, float, 360), *upwind = SW_NEW(work->arena, float, 360);
    sw_effective_fetch(spec->fetch_directions, spec->fetch_distances, spec->fetch_count, effective);
    for (int wind = 0; wind < 360; wind++)
        upwind[wind] =
            (float)sw_upwind_distance(spec->fetch_directions, spec->fetch_distances, spec->fetch_count, wind);
    work->binding->fetch = effective;
    work->binding->upwind_distance = upwind;
}

sw_status sw_bind(const sw_job *job, const sw_source *source, const double *heights, size_t height_count,
                  sw_arena *arena, sw_log *log, sw_binding *binding, sw_error *error) {
    const sw_binder work = {job, source, heights, height_count, arena, log, binding};
    *binding = (sw_binding){.source = source,
                            .channels = SW_NEW(arena, size_t, source->channel_count + 1),
                            .recipes = SW_NEW(arena, sw_bound_recipe, job->recipe_count)};
    if (bind_winds(&work, error) != SW_OK)
        return sw_error_prefix(error, "source '%s'", source->spec->name);
    for (size_t r = 0; r < job->recipe_count; r++)
        if (bind_recipe(&work, &job->recipes[r], &binding->recipes[r], error) != SW_OK)
            return sw_error_prefix(error, "source '%s' lacks the inputs for recipe '%s'", source->spec->name,
                                   job->recipes[r].name);
    share_solves(&work);
    join_requirements(&work);
    bind_times(&work);
    sw_bind_profile(&work);
    bind_fetch(&work);
    return SW_OK;
}
