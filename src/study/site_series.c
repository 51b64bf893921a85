#include "study/site_series.h"

#include "run/unit.h"

#include <math.h>
#include <omp.h>

static float *new_floats(sw_arena *arena, size_t count) {
    float *values = SW_NEW(arena, float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

static void find_fetch_table(const sw_binding *binding, size_t place, sw_arena *arena, sw_site_series *site) {
    const sw_source_spec *spec = binding->source->spec;
    site->fetch_directions = spec->fetch_directions;
    site->fetch_distances = spec->fetch_distances;
    site->fetch_count = spec->fetch_count;
    if (!binding->survey)
        return;
    float rays[SW_RAYS];
    double *directions = SW_NEW(arena, double, SW_RAYS), *distances = SW_NEW(arena, double, SW_RAYS);
    sw_shore_survey_rays(binding->survey, place, rays);
    for (size_t i = 0; i < SW_RAYS; i++) {
        directions[i] = 360.0 * (double)i / SW_RAYS;
        distances[i] = rays[i];
    }
    site->fetch_directions = directions;
    site->fetch_distances = distances;
    site->fetch_count = SW_RAYS;
}

static sw_site_series new_site(const sw_setup *setup, const sw_binding *binding, size_t place,
                               sw_arena *arena) {
    const sw_source *source = binding->source;
    const size_t count = binding->end_time - binding->first_time,
                 profiles = count * setup->layout.shape.heights;
    sw_site_series site = {.name = source->site_names[place],
                           .source = source,
                           .latitude = source->latitude[place],
                           .longitude = source->longitude[place],
                           .reference_height = binding->reference_height,
                           .recipe = binding->recipes[setup->job->classify_by].recipe,
                           .count = count,
                           .times = source->times + binding->first_time,
                           .solved = SW_NEW(arena, int32_t, count),
                           .used = SW_NEW(arena, int32_t, count),
                           .flags = SW_NEW(arena, int32_t, count),
                           .reference_wind = new_floats(arena, count),
                           .direction = new_floats(arena, count),
                           .fetch = new_floats(arena, count),
                           .inverse_length = new_floats(arena, count),
                           .friction_velocity = new_floats(arena, count),
                           .predicted = new_floats(arena, profiles),
                           .observed = new_floats(arena, profiles),
                           .density = new_floats(arena, profiles)};
    find_fetch_table(binding, place, arena, &site);
    return site;
}

/* Copies the block's own records: all of them, or only those marked. */
static void keep(const sw_block *block, const float *values, const int32_t *marks, float *series) {
    for (size_t i = block->begin; values && i < block->end; i++)
        series[i - block->begin] = !marks || marks[i] ? values[i] : NAN;
}

static void keep_block(sw_block *block, void *sites) {
    const sw_binding *binding = block->binding;
    sw_site_series *site =
        (sw_site_series *)sites + block->setup->first_places[binding - block->setup->bindings] + block->place;
    const size_t at = (size_t)(block->times + block->begin - site->times);
    sw_block_predict(block, block->setup->job->classify_by);
    for (size_t i = block->begin, t = at; i < block->end; i++, t++) {
        site->solved[t] = block->classified[i];
        site->used[t] = block->used[i];
        site->flags[t] = block->classified[i] ? block->classifier.flags[i] : 0;
    }
    keep(block, block->inputs[binding->wind], NULL, site->reference_wind + at);
    keep(block, sw_block_input(block, binding->direction), NULL, site->direction + at);
    keep(block, block->fetch, NULL, site->fetch + at);
    keep(block, block->classifier.inverse_length, block->classified, site->inverse_length + at);
    keep(block, block->classifier.friction_velocity, block->classified, site->friction_velocity + at);
    for (size_t h = 0; h < block->setup->layout.shape.heights; h++) {
        keep(block, block->winds + h * SW_BLOCK, block->classified, site->predicted + h * site->count + at);
        keep(block, sw_block_input(block, binding->observed[h]), NULL, site->observed + h * site->count + at);
        keep(block, block->densities + h * SW_BLOCK, NULL, site->density + h * site->count + at);
    }
}

static sw_status read_unit(sw_block *block, sw_reader *reader, sw_window window, sw_block_visitor *visit,
                           void *context, float *taken, sw_error *error) {
    const sw_binding *binding = block->binding;
    const sw_window loaded = sw_window_with_halo(window, binding);
    SW_TRY(sw_reader_load(reader, &loaded, binding->channels, binding->channel_count, error));
    for (size_t place = 0; place < window.columns; place++) {
        block->place = window.column + place;
        for (size_t done = 0; done < window.times; done += block->end - block->begin) {
            const size_t time = sw_block_frame(block, &window, &loaded, done);
            for (size_t c = 0; c < binding->channel_count; c++) {
                sw_reader_take(reader, binding->channels[c], place, 1, time, block->count,
                               taken + c * SW_BLOCK);
                block->channels[c] = taken + c * SW_BLOCK;
            }
            sw_block_prepare(block);
            visit(block, context);
        }
    }
    return SW_OK;
}

static sw_status read_tile(sw_block *block, const sw_plan *plan, const sw_tile *tile, sw_block_visitor *visit,
                           void *context, sw_arena *arena, sw_log *log, sw_error *error) {
    const sw_setup *setup = block->setup;
    block->binding = &setup->bindings[tile->source];
    float *taken = SW_NEW(arena, float, block->binding->channel_count *SW_BLOCK);
    sw_reader *reader = sw_reader_new(block->binding->source, setup->job->skip_bad_files);
    sw_reader_limit(reader, plan->reading);
    sw_status status = SW_OK;
    for (size_t span = 0; span < sw_tile_spans(tile) && status == SW_OK; span++)
        status = read_unit(block, reader, sw_tile_window(tile, span), visit, context, taken, error);
    if (*sw_reader_skipped(reader))
        sw_warn(log, "skipped what could not be read in %s", sw_reader_skipped(reader));
    sw_reader_free(reader);
    return status;
}

sw_status sw_sites_open(sw_setup *setup, sw_job *job, sw_arena *arena, sw_log *log, sw_error *error) {
    const sw_team team = sw_team_alone();
    SW_TRY(sw_setup_open(setup, job, &team, arena, log, error));
    if (setup->description.shape.is_grid)
        return SW_FAIL(error, SW_USAGE,
                       "source '%s' is a grid, but this command works on sites. Give it `points`.",
                       job->sources[0].name);
    return SW_OK;
}

sw_status sw_sites_read(const sw_setup *setup, sw_block_visitor *visit, void *context, sw_arena *arena,
                        sw_log *log, sw_error *error) {
    const size_t threads = (size_t)omp_get_max_threads();
    const sw_tiling whole = sw_tiling_whole(setup, arena);
    sw_plan plan = sw_plan_make(setup, &whole, (sw_workers){1, threads}, arena);
    sw_plan_fit_reading(&plan, setup, threads, log);
    sw_block *block = sw_block_new(setup, arena);
    for (size_t t = 0; t < plan.tiling.tile_count; t++)
        SW_TRY(read_tile(block, &plan, &plan.tiling.tiles[t], visit, context, arena, log, error));
    return SW_OK;
}

sw_status sw_sites_load(sw_job *job, sw_arena *arena, sw_log *log, sw_site_set *set, sw_error *error) {
    sw_setup setup;
    SW_TRY(sw_sites_open(&setup, job, arena, log, error));
    sw_job alone = *job; /* only one recipe is solved, so the others' inputs should cost it no records */
    alone.sample_each = true;
    setup.job = &alone;
    const sw_description *description = &setup.description;
    *set = (sw_site_set){description->heights, description->shape.heights,
                         SW_NEW(arena, sw_site_series, description->columns), description->columns};
    for (size_t s = 0; s < job->source_count; s++)
        for (size_t place = 0; place < setup.sources[s].columns; place++)
            set->sites[setup.first_places[s] + place] = new_site(&setup, &setup.bindings[s], place, arena);
    return sw_sites_read(&setup, keep_block, set->sites, arena, log, error);
}
