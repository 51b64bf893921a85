#include "study/assess/sources.h"

#include "input/scan/geometry.h"
#include "job/levels.h"

#include <string.h>

enum { MOST_RECIPES = SW_MAX_SHAPES - 2, MOST_HUB_ROWS = SW_MAX_HEIGHTS - 8 };
#define LOWEST_TIP 1.0 /* m */

typedef struct {
    sw_assessment *assessment;
    const sw_team *team;
    sw_arena *arena;
    sw_log *log;
    size_t opened;
} opener;

bool sw_blade_tips(const sw_job *job, double hub, double tips[2]) {
    tips[0] = hub - job->assessment.rotor_diameter / 2;
    tips[1] = hub + job->assessment.rotor_diameter / 2;
    return tips[0] >= LOWEST_TIP;
}

/* A copy that asks for nothing but the records. Recipes come later, once each source's levels are known. */
static sw_job *plain_job(opener *work, const sw_source_spec *sources, size_t count) {
    sw_job *job = sw_arena_copy(work->arena, work->assessment->job, 1, sizeof *job);
    job->arena = (sw_arena){0};
    job->sources = sources;
    job->source_count = count;
    job->recipes = SW_NEW(work->arena, sw_job_recipe, 1);
    job->recipes[0] = (sw_job_recipe){.name = "neutral", .recipe = sw_recipe_default()};
    job->recipes[0].recipe.stability = SW_STABILITY_NEUTRAL;
    job->recipe_count = 1;
    job->classify_by = 0;
    job->assessment.long_term.reference = NULL;
    job->has_groups = job->sample_each = true;
    job->groups = 0;
    job->diagnostics = job->extremes_switch = SW_OFF;
    job->bootstrap.replicates = 0;
    return work->assessment->opened[work->opened++] = job;
}

static sw_level_inputs levels_of(const sw_source *source, sw_quantity quantity, sw_arena *arena) {
    sw_level_inputs levels = {0};
    for (sw_input input = sw_level_nearest(source, quantity, NAN, 0); input.first != SW_ABSENT;
         input = sw_level_nearest(source, quantity, NAN, input.height + SW_SAME_HEIGHT)) {
        levels.at = sw_arena_grow(arena, levels.at, levels.count, sizeof input);
        levels.at[levels.count++] = input;
    }
    return levels;
}

static void add_row(sw_bound_source *bound, double height) {
    size_t at = 0;
    while (at < bound->height_count && bound->heights[at] < height)
        at++;
    if (at < bound->height_count && bound->heights[at] == height)
        return;
    memmove(bound->heights + at + 1, bound->heights + at, (bound->height_count++ - at) * sizeof(double));
    bound->heights[at] = height;
}

/* A profiler may have more levels than a solve has room for. Drops the one that is closest to its neighbours,
 * for its distance from the hubs, until they fit. The ends stay. */
static void thin_levels(const sw_assessment *assessment, sw_level_inputs *levels, size_t most) {
    while (levels->count > most) {
        size_t dropped = 1;
        double least = INFINITY;
        for (size_t k = 1; k + 1 < levels->count; k++) {
            double distance = INFINITY;
            for (size_t h = 0; h < assessment->height_count; h++)
                distance = fmin(distance, fabs(levels->at[k].height - assessment->heights[h]));
            const double worth = (levels->at[k + 1].height - levels->at[k - 1].height) / (distance + 1e-3);
            dropped = worth < least ? k : dropped;
            least = fmin(least, worth);
        }
        levels->count--;
        memmove(levels->at + dropped, levels->at + dropped + 1,
                (levels->count - dropped) * sizeof *levels->at);
    }
}

static void choose_levels(const opener *work, sw_bound_source *bound, double lowest) {
    const sw_assessment *assessment = work->assessment;
    for (size_t h = 0; h < assessment->height_count; h++) {
        double tips[2];
        add_row(bound, assessment->heights[h]);
        for (size_t i = 0; i < 2 && sw_blade_tips(assessment->job, assessment->heights[h], tips); i++)
            add_row(bound, tips[i]);
    }
    bound->speeds = levels_of(bound->source, SW_WIND_SPEED, work->arena);
    bound->vanes = levels_of(bound->source, SW_WIND_DIRECTION, work->arena);
    bound->deviations = levels_of(bound->source, SW_WIND_SPEED_STD, work->arena);
    sw_input vane = sw_level_nearest(bound->source, SW_WIND_DIRECTION, NAN, NAN);
    if (!bound->vanes.count && vane.first != SW_ABSENT) { /* of unknown height */
        vane.height = lowest;
        bound->vanes = (sw_level_inputs){sw_arena_copy(work->arena, &vane, 1, sizeof vane), 1};
    }
    const size_t room = SW_MAX_HEIGHTS - bound->height_count;
    if (bound->speeds.count > room)
        sw_note(work->log, "source '%s' has wind at %zu levels, of which %zu are used",
                bound->source->spec->name, bound->speeds.count, room);
    thin_levels(assessment, &bound->speeds, room);
    thin_levels(assessment, &bound->vanes, SW_MAX_HEIGHTS);
    thin_levels(assessment, &bound->deviations, SW_MAX_HEIGHTS);
    for (size_t k = 0; k < bound->speeds.count; k++)
        add_row(bound, bound->speeds.at[k].height);
}

static void add_shape(sw_bound_source *bound, sw_job_recipe recipe, bool omitted) {
    sw_job *job = &bound->job;
    recipe.recipe.anchor = SW_ANCHOR_REFERENCE; /* only the shape is wanted */
    bound->shapes[bound->shape_count++] =
        (sw_shape_recipe){recipe.name, omitted ? SW_ABSENT : (int)job->recipe_count, NAN, omitted};
    if (!omitted)
        job->recipes[job->recipe_count++] = recipe;
}

static bool names_no_recipe(const sw_job *job) {
    return job->recipe_count == 1 && !job->recipes->calibration_path &&
           strcmp(job->recipes->name, "default") == 0 &&
           job->recipes->recipe.profile == sw_recipe_default().profile;
}

/* The first shape is the one to use where nothing can be held out. */
static void choose_shapes(const opener *work, sw_bound_source *bound, bool is_reference) {
    const sw_job *job = work->assessment->job;
    sw_job_recipe recipe = {.name = "surface_layer",
                            .recipe =
                                is_reference ? sw_recipe_default() : job->recipes[job->classify_by].recipe};
    const sw_inventory inventory = sw_source_inventory(bound->source, bound->job.reference_height);
    sw_recipe resolved = recipe.recipe;
    sw_needs needs;
    sw_error ignored; /* binding reports it */
    bound->has_stability = sw_recipe_resolve(&resolved, &inventory, &needs, &ignored) != SW_OK ||
                           resolved.stability != SW_STABILITY_NEUTRAL;
    bound->has_thermometer = inventory.lower & SW_BIT(SW_AIR_TEMPERATURE);
    bound->job.recipes = SW_NEW(work->arena, sw_job_recipe, SW_MAX_SHAPES);
    bound->job.recipe_count = 0;
    if (is_reference || names_no_recipe(job)) {
        add_shape(bound, recipe, false);
        recipe.name = "boundary_layer";
        recipe.recipe.profile = SW_PROFILE_BOUNDARY_LAYER;
        add_shape(bound, recipe, is_reference || !inventory.latitude || !bound->has_stability);
        recipe.name = "gryning";
        recipe.recipe.profile = SW_PROFILE_GRYNING;
        add_shape(bound, recipe, is_reference || !inventory.latitude || !bound->has_stability);
        bound->shapes[0].omitted = !bound->has_stability && resolved.roughness == SW_ROUGHNESS_CONSTANT &&
                                   resolved.z0 == sw_recipe_default().z0;
    } else {
        add_shape(bound, job->recipes[job->classify_by], false);
        for (size_t r = 0; r < job->recipe_count; r++)
            if (r != job->classify_by)
                add_shape(bound, job->recipes[r], false);
    }
    bound->shapes[bound->shape_count++] = (sw_shape_recipe){"log_law", SW_ABSENT, NAN, false};
    bound->shapes[bound->shape_count++] =
        (sw_shape_recipe){"power_law", SW_ABSENT, SW_DEFAULT_EXPONENT, false};
}

static void list_channels(sw_bound_source *bound, sw_arena *arena) {
    const sw_level_inputs *const lists[] = {&bound->speeds, &bound->vanes, &bound->deviations};
    const size_t all = bound->source->channel_count;
    bool *wanted = SW_NEW(arena, bool, all);
    for (size_t c = 0; c < bound->binding.channel_count; c++)
        wanted[bound->binding.channels[c]] = true;
    for (size_t list = 0; list < SW_LENGTH(lists); list++) {
        for (size_t k = 0; k < lists[list]->count; k++) {
            const sw_input *input = &lists[list]->at[k];
            wanted[input->first] = wanted[input->second == SW_ABSENT ? input->first : input->second] = true;
        }
    }
    bound->channels = SW_NEW(arena, size_t, all);
    for (size_t c = 0; c < all; c++)
        if (wanted[c])
            bound->channels[bound->channel_count++] = c;
}

static sw_status bind_source(const opener *work, const sw_setup *setup, size_t index, bool is_reference,
                             sw_bound_source *bound, sw_error *error) {
    const sw_source *source = bound->source = &setup->sources[index];
    bound->job = *setup->job;
    bound->job.sources = source->spec;
    bound->job.source_count = 1;
    choose_levels(work, bound, setup->bindings[index].reference_height);
    choose_shapes(work, bound, is_reference);
    const bool own_recipes = !is_reference && !names_no_recipe(work->assessment->job);
    SW_TRY(sw_bind(&bound->job, source, bound->heights, bound->height_count, work->arena,
                   own_recipes || bound->has_stability ? work->log : NULL, &bound->binding, error));
    bound->setup = *setup;
    bound->setup.job = &bound->job;
    bound->setup.sources = &setup->sources[index];
    bound->setup.bindings = &bound->binding;
    bound->setup.layout.shape.heights = bound->height_count;
    for (size_t h = 0; h < bound->height_count; h++)
        bound->setup.heights[h] = (float)bound->heights[h];
    bound->times = (sw_record_times){source->calendar, source->times + bound->binding.first_time,
                                     bound->binding.end_time - bound->binding.first_time, source->step};
    list_channels(bound, work->arena);
    work->assessment->synthetic |= source->synthetic;
    return SW_OK;
}

static sw_status check_size(const sw_assessment *assessment, sw_error *error) {
    const sw_job *job = assessment->job;
    size_t rows = assessment->height_count;
    double tips[2];
    for (size_t h = 0; h < assessment->height_count; h++)
        rows += sw_blade_tips(job, assessment->heights[h], tips) ? 2 : 0;
    if (rows > MOST_HUB_ROWS)
        return SW_FAIL(
            error, SW_USAGE,
            "an assessment has room for %d heights, or %d with `rotor_diameter`, but this has %zu. "
            "Choose the hubs' with --heights.",
            MOST_HUB_ROWS, MOST_HUB_ROWS / 3, assessment->height_count);
    if (job->recipe_count > MOST_RECIPES)
        return SW_FAIL(error, SW_USAGE,
                       "an assessment chooses among at most %d recipes, but the job has %zu. Rank them with "
                       "`shearwater run`, and keep the best.",
                       MOST_RECIPES, job->recipe_count);
    return SW_OK;
}

static void list_sites(const opener *work) {
    sw_assessment *assessment = work->assessment;
    size_t neutral = 0;
    for (size_t s = 0; s < assessment->source_count; s++)
        assessment->site_count += assessment->sources[s].source->columns;
    sw_assessed_site *site = assessment->sites =
        SW_NEW(work->arena, sw_assessed_site, assessment->site_count);
    for (const sw_bound_source *bound = assessment->sources;
         bound < assessment->sources + assessment->source_count; bound++) {
        const sw_source *source = bound->source;
        for (size_t place = 0; place < source->columns; place++)
            *site++ = (sw_assessed_site){bound,
                                         place,
                                         0,
                                         source->site_names[place],
                                         source->latitude[place],
                                         source->longitude[place]};
        if (!bound->has_stability && names_no_recipe(assessment->job) && !neutral++)
            sw_note(work->log, "source '%s' has nothing to find stability from, so its shapes are neutral",
                    source->spec->name);
    }
    if (neutral > 1)
        sw_note(work->log, "the same holds for %zu more sources", neutral - 1);
}

static sw_status open_sites(opener *work, sw_error *error) {
    sw_assessment *assessment = work->assessment;
    const sw_job *job = assessment->job;
    const char *reference = job->assessment.long_term.reference;
    sw_source_spec *specs = SW_NEW(work->arena, sw_source_spec, job->source_count);
    for (size_t s = 0; s < job->source_count; s++)
        if (!reference || strcmp(job->sources[s].name, reference) != 0)
            specs[assessment->source_count++] = job->sources[s];
    sw_setup setup;
    SW_TRY(sw_setup_open(&setup, plain_job(work, specs, assessment->source_count), work->team, work->arena,
                         work->log, error));
    if (setup.sources->is_grid)
        return SW_FAIL(
            error, SW_USAGE,
            "source '%s' is a grid, but `assess` works on sites. Give it `points`, or make an atlas "
            "with `shearwater run`.",
            specs->name);
    assessment->isa = setup.isa;
    assessment->heights = setup.description.heights;
    assessment->height_count = setup.description.shape.heights;
    SW_TRY(check_size(assessment, error));
    assessment->sources = SW_NEW(work->arena, sw_bound_source, assessment->source_count);
    for (size_t s = 0; s < assessment->source_count; s++)
        SW_TRY(bind_source(work, &setup, s, false, &assessment->sources[s], error));
    assessment->eligible_shapes = names_no_recipe(job) ? assessment->sources->shape_count : job->recipe_count;
    list_sites(work);
    return SW_OK;
}

static sw_status open_as_reference(opener *work, const sw_source_spec *spec, sw_setup *setup,
                                   sw_error *error) {
    const sw_range open = {NAN, NAN};
    sw_job *job = plain_job(work, sw_arena_copy(work->arena, spec, 1, sizeof *spec), 1);
    job->select = (sw_selection){
        .wind_speed = open, .friction_velocity = open, .stability = open, .wind_speed_height = NAN};
    job->moving_surface = false;
    job->reference_height = NAN;
    job->heights = work->assessment->heights;
    job->height_count = work->assessment->height_count;
    return sw_setup_open(setup, job, work->team, work->arena, work->log, error);
}

static const sw_assessed_site *first_without_position(const sw_assessment *assessment) {
    for (size_t i = 0; i < assessment->site_count; i++)
        if (isnan(assessment->sites[i].latitude + assessment->sites[i].longitude))
            return &assessment->sites[i];
    return NULL;
}

static sw_status take_nearest_places(sw_assessment *assessment, const sw_source *reference, sw_error *error) {
    for (size_t i = 0; i < assessment->site_count && reference->rows * reference->columns > 1; i++) {
        sw_assessed_site *site = &assessment->sites[i];
        double least = INFINITY;
        for (size_t place = 0; place < reference->columns && !reference->is_grid; place++) {
            const double distance = sw_distance(site->latitude, site->longitude, reference->latitude[place],
                                                reference->longitude[place]);
            site->reference_place = distance < least ? place : site->reference_place;
            least = fmin(least, distance);
        }
        if (least == INFINITY) {
            const sw_assessed_site *lost = first_without_position(assessment);
            return SW_FAIL(
                error, SW_USAGE,
                "each site takes the nearest place of the reference '%s', but the position of '%s' "
                "is unknown. Give its source a `latitude` and a `longitude`.",
                reference->spec->name, lost ? lost->name : reference->spec->name);
        }
    }
    return SW_OK;
}

/* Only a scan can tell a grid from a series. A grid may be thousands of files and a series is a few, so the
 * grid is tried first: each site becomes one of its `points`, which moves it to the nearest sea cell. */
static sw_status find_reference_places(opener *work, const sw_source_spec *spec, sw_setup *setup,
                                       sw_error *error) {
    sw_assessment *assessment = work->assessment;
    sw_error as_grid = {SW_OK, ""};
    if (!spec->point_count && !first_without_position(assessment)) {
        sw_source_spec pointed = *spec;
        sw_point *points = SW_NEW(work->arena, sw_point, assessment->site_count);
        for (size_t i = 0; i < assessment->site_count; i++)
            points[i] = (sw_point){assessment->sites[i].name, assessment->sites[i].latitude,
                                   assessment->sites[i].longitude};
        pointed.points = points;
        pointed.point_count = assessment->site_count;
        pointed.has_region = false;
        if (open_as_reference(work, &pointed, setup, &as_grid) == SW_OK) {
            for (size_t i = 0; i < assessment->site_count; i++)
                assessment->sites[i].reference_place = i;
            return SW_OK;
        }
    }
    SW_TRY(open_as_reference(work, spec, setup, error));
    const sw_source *source = setup->sources;
    if (as_grid.status == SW_OK || !source->is_grid || source->rows * source->columns == 1)
        return take_nearest_places(assessment, source, error);
    *error = as_grid;
    return as_grid.status;
}

static sw_status open_reference(opener *work, sw_error *error) {
    sw_assessment *assessment = work->assessment;
    const sw_long_term_settings *settings = &assessment->job->assessment.long_term;
    const sw_source_spec *spec = assessment->job->sources;
    while (strcmp(spec->name, settings->reference) != 0)
        spec++;
    sw_setup setup;
    SW_TRY(find_reference_places(work, spec, &setup, error));
    if (setup.sources->calendar != assessment->sources->times.calendar)
        return SW_FAIL(
            error, SW_FAILED,
            "the reference '%s' has the calendar %s, but the sites have %s, so their records cannot "
            "be matched. Choose another reference.",
            spec->name, sw_calendar_name(setup.sources->calendar),
            sw_calendar_name(assessment->sources->times.calendar));
    sw_bound_source *bound = assessment->reference = SW_NEW(work->arena, sw_bound_source, 1);
    SW_TRY(bind_source(work, &setup, 0, true, bound, error));
    int64_t *times = sw_arena_copy(work->arena, bound->times.at, bound->times.count, sizeof *times);
    for (size_t i = 0, count = settings->lag != 0 ? bound->times.count : 0; i < count; i++)
        times[i] += llround(3600 * settings->lag);
    bound->times.at = times;
    return SW_OK;
}

static void find_years(sw_assessment *assessment) {
    int64_t first = INT64_MAX, last = INT64_MIN;
    for (size_t s = 0; s <= assessment->source_count; s++) {
        const sw_bound_source *bound =
            s < assessment->source_count ? &assessment->sources[s] : assessment->reference;
        if (!bound || !bound->times.count)
            continue;
        const sw_record_times *times = &bound->times;
        first = SW_MIN(
            first, sw_extremes_year(times->calendar, times->at[0], assessment->job->extremes.first_month));
        last = SW_MAX(last, sw_extremes_year(times->calendar, times->at[times->count - 1], 1));
    }
    assessment->first_year = first;
    assessment->years = (size_t)(last - first + 1);
}

sw_status sw_assessment_open(sw_assessment *assessment, sw_job *job, const sw_team *team, sw_arena *arena,
                             sw_log *log, sw_error *error) {
    *assessment = (sw_assessment){.job = job, .has_extremes = job->extremes_switch != SW_OFF};
    opener work = {assessment, team, arena, log, 0};
    SW_TRY(sw_team_agree(team, sw_job_load_calibrations(job, error), error));
    SW_TRY(open_sites(&work, error));
    if (job->assessment.long_term.reference)
        SW_TRY(open_reference(&work, error));
    find_years(assessment);
    return SW_OK;
}

void sw_assessment_close(sw_assessment *assessment) {
    for (size_t i = 0; i < SW_LENGTH(assessment->opened); i++)
        if (assessment->opened[i])
            sw_arena_free(&assessment->opened[i]->arena);
}
