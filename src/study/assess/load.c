#include "study/assess/load.h"

#include "input/read/reader.h"
#include "run/block.h"

#include <omp.h>
#include <string.h>

enum { LONG_SPAN = 1 << 16 }; /* instants that give every thread some chunks to inflate */

/* Ends where a chunk does, unless even one is too much for `memory`. */
static sw_window next_window(const sw_bound_source *bound, sw_window window, sw_reading reading) {
    const sw_cuts cuts = bound->source->time_cuts;
    const size_t end = bound->binding.end_time;
    for (size_t most = LONG_SPAN;; most /= 2) {
        size_t cut = 0;
        while (cuts.at[cut] <= window.time || (cuts.at[cut] < end && cuts.at[cut + 1] - window.time <= most))
            cut++;
        window.times = SW_MIN(cuts.at[cut], end) - window.time;
        window.times = most < LONG_SPAN ? SW_MIN(window.times, most) : window.times;
        if (most <= SW_LANES || sw_reader_bytes(bound->source, &window, bound->channels, bound->channel_count,
                                                reading) <= bound->job.memory / 4)
            return window;
    }
}

static void take_window(const sw_reader *reader, const sw_bound_source *bound, const sw_window *window,
                        sw_place_channels *places) {
    const size_t start = window->time - bound->binding.first_time;
#pragma omp parallel for if (window->columns > 1)
    for (size_t c = 0; c < bound->channel_count; c++) {
        _Alignas(64) float taken[SW_TAKE_PLACES * SW_BLOCK];
        for (size_t first = 0; first < window->columns; first += SW_TAKE_PLACES) {
            const size_t count = SW_MIN(window->columns - first, SW_TAKE_PLACES);
            for (size_t time = 0; time < window->times; time += SW_BLOCK) {
                const size_t times = SW_MIN(window->times - time, SW_BLOCK);
                const bool alone = window->columns == 1 && start % SW_LANES == 0; /* and aligned */
                sw_reader_take(reader, bound->channels[c], first, count, time, times,
                               alone ? places->at[bound->channels[c]] + start + time : taken);
                for (size_t p = 0; p < count && !alone; p++)
                    memcpy(places[first + p].at[bound->channels[c]] + start + time, taken + p * SW_BLOCK,
                           times * sizeof *taken);
            }
        }
    }
}

sw_status sw_load_places(const sw_bound_source *bound, size_t first, size_t count, sw_arena *arena,
                         sw_place_channels *places, sw_buffer *skipped, sw_error *error) {
    for (size_t p = 0; p < count; p++) {
        places[p].at = SW_NEW(arena, float *, bound->source->channel_count);
        for (size_t c = 0; c < bound->channel_count; c++)
            places[p].at[bound->channels[c]] = sw_record_array(bound->times.count, arena);
    }
    const sw_reading reading = {.threads = (size_t)omp_get_max_threads()};
    sw_reader *reader = sw_reader_new(bound->source, bound->job.skip_bad_files);
    sw_reader_limit(reader, reading);
    sw_status status = SW_OK;
    for (sw_window window = {0, 1, first, count, bound->binding.first_time, 0};
         window.time < bound->binding.end_time && status == SW_OK; window.time += window.times) {
        window = next_window(bound, window, reading);
        status = sw_reader_load(reader, &window, bound->channels, bound->channel_count, error);
        if (status == SW_OK)
            take_window(reader, bound, &window, places);
    }
    sw_buffer_add_new_lines(skipped, sw_reader_skipped(reader));
    sw_reader_free(reader);
    return status;
}

typedef struct {
    const sw_bound_source *bound;
    sw_place_channels channels;
    sw_arena *arena;
    float **winds[SW_MAX_SHAPES]; /* [shape][row], or NULL */
    float **densities, *inverse_length;
    uint8_t *unselected;
} solver;

SW_CLONES static void keep(const sw_block *block, const float *values, const int32_t *solved,
                           float *restrict series) {
    for (size_t i = block->begin, end = block->end; i < end; i++) {
        const float value = values[i];
        series[i - block->begin] = solved[i] ? value : NAN;
    }
}

SW_CLONES static void keep_unselected(const sw_block *block, uint8_t *restrict unselected) {
    for (size_t i = block->begin, end = block->end; i < end; i++)
        unselected[i - block->begin] = block->unselected[i] != SW_REASON_NONE;
}

static void keep_block(solver *work, sw_block *block, size_t at) {
    const sw_bound_source *bound = work->bound;
    sw_block_prepare(block);
    keep_unselected(block, work->unselected + at);
    _Alignas(64) static const int32_t none[SW_BLOCK];
    keep(block, block->classifier.inverse_length, bound->has_stability ? block->classified : none,
         work->inverse_length + at);
    for (size_t shape = 0; shape < bound->shape_count; shape++) {
        if (!work->winds[shape])
            continue;
        sw_block_predict(block, (size_t)bound->shapes[shape].recipe);
        for (size_t row = 0; row < bound->height_count; row++)
            keep(block, block->winds + row * SW_BLOCK, block->used, work->winds[shape][row] + at);
    }
    if (!work->densities)
        return;
    _Alignas(64) int32_t known[SW_BLOCK];
    for (size_t i = 0; i < block->count; i++)
        known[i] = !isnan(block->context.lower[SW_AIR_TEMPERATURE][i]);
    for (size_t row = 0; row < bound->height_count; row++)
        if (work->densities[row])
            keep(block, block->densities + row * SW_BLOCK, known, work->densities[row] + at);
}

static void solve_blocks(solver *work, size_t place) {
    const sw_bound_source *bound = work->bound;
    const sw_binding *binding = &bound->binding;
    const size_t count = bound->times.count, stride = SW_BLOCK - binding->before - binding->after;
    sw_block *block = sw_block_new(&bound->setup, work->arena);
    float *taken = SW_NEW(work->arena, float, binding->channel_count *SW_BLOCK);
    block->binding = binding;
    block->place = place;
    for (size_t at = 0; at < count; at += stride) {
        const size_t own = SW_MIN(stride, count - at);
        block->begin = SW_MIN(binding->before, at);
        block->end = block->begin + own;
        block->count = block->end + SW_MIN(binding->after, count - at - own);
        block->times = bound->source->times + binding->first_time + at - block->begin;
        for (size_t c = 0; c < binding->channel_count; c++)
            block->channels[c] =
                memcpy(taken + c * SW_BLOCK, work->channels.at[binding->channels[c]] + at - block->begin,
                       block->count * sizeof *taken);
        keep_block(work, block, at);
    }
}

static float *values_of(const solver *work, const sw_input *input) {
    if (input->kind == SW_INPUT_CHANNEL)
        return work->channels.at[input->first];
    const size_t count = work->bound->times.count;
    const bool speed = input->kind == SW_INPUT_SPEED;
    float *values = sw_record_array(count, work->arena);
    _Alignas(64) float unused[SW_BLOCK];
    for (size_t at = 0; at < count; at += SW_BLOCK)
        work->bound->setup.kernel->wind_from_components(
            SW_MIN(count - at, SW_BLOCK), work->channels.at[input->first] + at,
            work->channels.at[input->second] + at, speed ? values + at : unused, speed ? NULL : values + at);
    return values;
}

/* A neutral wind is not the wind at its height, but the first shape has solved for that. */
static void undo_neutral(const solver *work, double height, float *speeds) {
    const sw_bound_source *bound = work->bound;
    if (!(bound->source->neutral_height > 0) || height != bound->binding.reference_height || !work->winds[0])
        return;
    const float *solved = work->winds[0][sw_row_of(bound->heights, height)];
    for (size_t i = 0; i < bound->times.count; i++)
        speeds[i] = isnan(solved[i]) ? speeds[i] : solved[i];
}

/* Leaves out a level that has no value at all. */
static sw_measured_levels measured_levels(const solver *work, sw_level_inputs inputs) {
    sw_measured_level *levels = SW_NEW(work->arena, sw_measured_level, inputs.count);
    const size_t records = work->bound->times.count;
    const bool any_unselected = memchr(work->unselected, 1, records);
    size_t count = 0;
    for (size_t k = 0; k < inputs.count; k++) {
        float *values = values_of(work, &inputs.at[k]);
        if (inputs.at == work->bound->speeds.at)
            undo_neutral(work, inputs.at[k].height, values);
        for (size_t i = 0; any_unselected && i < records; i++)
            values[i] = work->unselected[i] && sw_is_known(values[i]) ? NAN : values[i];
        const size_t present = sw_count_known(values, records);
        if (present)
            levels[count++] = (sw_measured_level){inputs.at[k].height, values, present};
    }
    return (sw_measured_levels){levels, count};
}

static sw_wind_shape new_shape(solver *work, size_t index) {
    const sw_bound_source *bound = work->bound;
    const sw_shape_recipe *recipe = &bound->shapes[index];
    if (recipe->omitted)
        return (sw_wind_shape){0};
    const double z0 = sw_recipe_default().z0;
    float *fixed = SW_NEW(work->arena, float, bound->height_count);
    /* With one height there is nowhere to carry the wind to. */
    if (recipe->recipe != SW_ABSENT && (bound->height_count > 1 || bound->source->neutral_height > 0))
        work->winds[index] = SW_NEW(work->arena, float *, bound->height_count);
    for (size_t row = 0; row < bound->height_count; row++) {
        const double height = bound->heights[row];
        fixed[row] =
            (float)(isnan(recipe->exponent) ? fmax(log(height / z0), 0.5) : pow(height, recipe->exponent));
        if (work->winds[index])
            work->winds[index][row] = sw_record_array(bound->times.count, work->arena);
    }
    return (sw_wind_shape){(const float *const *)work->winds[index], fixed};
}

static bool needs_solving(const solver *work) {
    const sw_bound_source *bound = work->bound;
    bool needed =
        bound->has_stability || bound->has_thermometer || sw_selection_tests_values(&bound->job.select);
    for (size_t shape = 0; shape < bound->shape_count; shape++)
        needed |= work->winds[shape] != NULL;
    return needed;
}

sw_site_records sw_solve_place(const sw_assessment *assessment, const sw_bound_source *bound, size_t place,
                               sw_place_channels channels, sw_arena *arena) {
    const size_t count = bound->times.count;
    solver work = {.bound = bound,
                   .channels = channels,
                   .arena = arena,
                   .densities = bound->has_thermometer ? SW_NEW(arena, float *, bound->height_count) : NULL,
                   .inverse_length = sw_record_array(count, arena),
                   .unselected = SW_NEW(arena, uint8_t, count)};
    for (size_t h = 0; work.densities && h < assessment->height_count; h++)
        work.densities[sw_row_of(bound->heights, assessment->heights[h])] = sw_record_array(count, arena);
    sw_wind_shape *shapes = SW_NEW(arena, sw_wind_shape, bound->shape_count);
    for (size_t shape = 0; shape < bound->shape_count; shape++)
        shapes[shape] = new_shape(&work, shape);
    if (needs_solving(&work))
        solve_blocks(&work, place);
    else
        for (size_t i = 0; i < count; i++)
            work.inverse_length[i] = NAN;
    return (sw_site_records){.times = bound->times,
                             .speeds = measured_levels(&work, bound->speeds),
                             .vanes = measured_levels(&work, bound->vanes),
                             .deviations = measured_levels(&work, bound->deviations),
                             .heights = bound->heights,
                             .height_count = bound->height_count,
                             .shapes = shapes,
                             .shape_count = bound->shape_count,
                             .inverse_length = work.inverse_length,
                             .densities = (const float *const *)work.densities};
}
