#include "study/diagnose/load.h"

#include "job/levels.h"
#include "study/site_series.h"

#include <math.h>

typedef struct {
    double *measured[SW_SITE_VALUE_COUNT], *solved[SW_SOLVED_VALUE_COUNT];
    size_t count;
    bool common_sample;
    sw_diagnostics diagnostics;
} loading;

static void keep(const sw_block *block, const float *values, double factor, const int32_t *marks,
                 double *series) {
    for (size_t i = block->begin; i < block->end; i++)
        series[i - block->begin] = values && (!marks || marks[i]) ? factor * values[i] : NAN;
}

static void keep_measured(loading *work, const sw_block *block, size_t at) {
    const sw_binding *binding = block->binding;
    const sw_land_station *station = binding->source->upwind;
    const size_t time = (size_t)(block->times - binding->source->times);
    const bool has_upper = block->setup->layout.shape.heights > 1;
    const float *const values[] = {[SW_SITE_WIND] = block->inputs[binding->wind],
                                   [SW_SITE_DIRECTION] = sw_block_input(block, binding->direction),
                                   [SW_SITE_UPPER_WIND] =
                                       has_upper ? sw_block_input(block, binding->observed[1]) : NULL,
                                   [SW_SITE_INTENSITY] = sw_block_input(block, binding->deviation[0]),
                                   [SW_SITE_AIR] = block->context.lower[SW_AIR_TEMPERATURE],
                                   [SW_SITE_SEA] = block->context.lower[SW_SEA_TEMPERATURE],
                                   [SW_SITE_LAND] = block->context.lower[SW_LAND_TEMPERATURE],
                                   [SW_SITE_LAND_WIND] = station ? station->speed + time : NULL,
                                   [SW_SITE_LAND_DIRECTION] = station ? station->direction + time : NULL,
                                   [SW_SITE_COAST] = block->upwind_distance};
    for (size_t value = SW_SITE_WIND; value < SW_LENGTH(values); value++)
        keep(block, values[value], 1, NULL, work->measured[value] + at);
    for (size_t t = at; t < at + block->end - block->begin; t++)
        work->measured[SW_SITE_INTENSITY][t] /= work->measured[SW_SITE_WIND][t];
}

static void keep_coastal(loading *work, const sw_block *block, size_t at) {
    const sw_diagnostics *found = &work->diagnostics;
    sw_block_diagnose(block, block->setup->job->classify_by, &block->classifier, &work->diagnostics);
    const float *const values[] = {found->land_sea_difference, found->buoyancy_number,
                                   found->stratification_number, found->inversion_height};
    for (size_t i = 0; i < SW_LENGTH(values); i++)
        keep(block, values[i], 1, block->classified, work->measured[SW_SITE_DIFFERENCE + i] + at);
}

/* A record that `select` rejects keeps its values, so that a time series has no holes. Counts the recipes
 * that use each record in `users`. */
static void keep_recipe(loading *work, sw_block *block, size_t recipe, size_t at, size_t *users) {
    sw_block_predict(block, recipe);
    const sw_solution *solution = block->solution;
    int32_t solved[SW_BLOCK] = {0};
    float flags[SW_BLOCK] = {0};
    for (size_t i = block->begin; i < block->end; i++) {
        solved[i] = block->reasons[i] == block->unselected[i];
        flags[i] = (float)solution->flags[i];
        users[i] += block->used[i] && !(solution->flags[i] & SW_FLAG_CALM);
    }
    const float *const values[] = {
        solution->inverse_length, solution->humidity_part, solution->friction_velocity,
        block->setup->layout.shape.heights > 1 ? block->winds + SW_BLOCK : NULL, flags};
    for (size_t value = 0; value < SW_SOLVED_VALUE_COUNT; value++)
        keep(block, values[value], value <= SW_SOLVED_HUMIDITY ? 10 : 1, solved,
             work->solved[value] + recipe * work->count + at);
}

static void keep_block(sw_block *block, void *context) {
    loading *work = context;
    const sw_binding *binding = block->binding;
    const size_t recipes = block->setup->job->recipe_count;
    const size_t at = (size_t)(block->times - binding->source->times) + block->begin - binding->first_time;
    size_t users[SW_BLOCK] = {0};
    keep_measured(work, block, at);
    keep_coastal(work, block, at);
    for (size_t i = 0; i < recipes; i++)
        keep_recipe(work, block, binding->order[i], at, users);
    for (size_t i = block->begin; i < block->end; i++)
        work->measured[SW_SITE_USED][at + i - block->begin] = users[i] >= (work->common_sample ? recipes : 1);
}

/* The reference, and then the greatest of the job's heights at which wind was measured, if there is one. */
static sw_status choose_heights(sw_job *job, double heights[2], sw_log *log, sw_error *error) {
    sw_arena scratch = {0};
    sw_setup setup;
    const sw_status status = sw_sites_open(&setup, job, &scratch, NULL, error);
    const size_t sites = status == SW_OK ? setup.description.columns : 0;
    heights[1] = NAN;
    for (size_t h = 0; sites == 1 && h < setup.layout.shape.heights; h++) {
        heights[0] = setup.bindings->reference_height;
        if (setup.bindings->observed[h] != SW_ABSENT &&
            setup.description.heights[h] > heights[0] + SW_SAME_HEIGHT)
            heights[1] = setup.description.heights[h];
    }
    sw_arena_free(&scratch);
    SW_TRY(status);
    if (sites != 1)
        return SW_FAIL(error, SW_USAGE,
                       "the job has %zu sites, and `diagnose` takes one. Give each a job of its own.", sites);
    if (isnan(heights[1]) && job->height_count)
        sw_warn(log,
                "no wind was measured at any of `heights` above the reference, so no prediction is tested");
    return SW_OK;
}

static void describe(const sw_setup *setup, sw_arena *arena, sw_diagnosis *diagnosis) {
    const sw_binding *binding = setup->bindings;
    const sw_job *job = setup->job;
    const char **labels = SW_NEW(arena, const char *, SW_RECIPE_LABEL_COUNT * job->recipe_count);
    double *times = SW_NEW(arena, double, binding->end_time - binding->first_time);
    double *independent = SW_NEW(arena, double, job->recipe_count);
    for (size_t r = 0; r < job->recipe_count; r++)
        independent[r] = !(binding->recipes[r].dependent >> 1 & 1);
    *diagnosis = (sw_diagnosis){.site = binding->source->site_names[0],
                                .latitude = binding->source->latitude[0],
                                .reference_height = binding->reference_height,
                                .height = job->height_count > 1 ? job->heights[1] : NAN,
                                .synthetic = binding->source->synthetic,
                                .calendar = binding->source->calendar,
                                .count = binding->end_time - binding->first_time,
                                .recipes = job->recipe_count,
                                .classify_by = job->classify_by,
                                .independent = independent,
                                .times = times};
    for (size_t i = 0; i < diagnosis->count; i++)
        times[i] = (double)binding->source->times[binding->first_time + i];
    for (size_t label = 0; label < SW_RECIPE_LABEL_COUNT; label++, labels += job->recipe_count) {
        const size_t setting = sw_setting_named(label == SW_RECIPE_STABILITY ? "stability" : "humidity");
        char text[SW_SETTING_TEXT];
        for (size_t r = 0; r < job->recipe_count; r++)
            labels[r] = label == SW_RECIPE_NAME
                            ? job->recipes[r].name
                            : sw_arena_text(arena, sw_recipe_get(&binding->recipes[r].recipe, setting, text));
        diagnosis->labels[label] = labels;
    }
}

static sw_status read_records(const sw_setup *setup, bool common_sample, sw_arena *arena, sw_log *log,
                              sw_diagnosis *diagnosis, sw_error *error) {
    if (diagnosis->count * diagnosis->recipes > SW_MAX_DIAGNOSED)
        return SW_FAIL(error, SW_USAGE,
                       "%zu records by %zu recipes are over the limit of %d. Shorten `select.period`.",
                       diagnosis->count, diagnosis->recipes, SW_MAX_DIAGNOSED);
    loading *work = SW_NEW(arena, loading, 1);
    work->count = diagnosis->count;
    work->common_sample = common_sample;
    for (size_t i = 0; i < SW_SITE_VALUE_COUNT; i++)
        diagnosis->measured[i] = work->measured[i] = SW_NEW(arena, double, diagnosis->count);
    for (size_t i = 0; i < SW_SOLVED_VALUE_COUNT; i++)
        diagnosis->solved[i] = work->solved[i] = SW_NEW(arena, double, diagnosis->count * diagnosis->recipes);
    SW_TRY(sw_sites_read(setup, keep_block, work, arena, log, error));
    for (size_t i = 0; i < diagnosis->count; i++)
        if (diagnosis->measured[SW_SITE_USED][i] > 0)
            return SW_OK;
    return SW_FAIL(error, SW_FAILED,
                   "no record has the recipes' inputs and passes `select`. `shearwater run` on this job "
                   "counts the reasons.");
}

sw_status sw_diagnosis_load(sw_job *job, sw_arena *arena, sw_log *log, sw_diagnosis *diagnosis,
                            sw_error *error) {
    if (job->recipe_count > SW_MAX_DIAGNOSED_RECIPES)
        return SW_FAIL(error, SW_USAGE,
                       "the job has %zu recipes, and `diagnose` takes up to %d. Use `run` for a sweep.",
                       job->recipe_count, SW_MAX_DIAGNOSED_RECIPES);
    double heights[2] = {NAN, NAN};
    SW_TRY(choose_heights(job, heights, log, error));
    sw_job own = *job;
    own.arena = (sw_arena){0};
    own.heights = heights;
    own.height_count = isnan(heights[1]) ? 1 : 2;
    own.diagnostics = SW_ON;
    own.has_groups = false;
    own.sample_each = true;
    sw_setup setup;
    sw_status status = sw_sites_open(&setup, &own, arena, log, error);
    if (status == SW_OK) {
        describe(&setup, arena, diagnosis);
        status = read_records(&setup, !job->sample_each, arena, log, diagnosis, error);
    }
    sw_arena_free(&own.arena);
    return status;
}
