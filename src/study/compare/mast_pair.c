#include "study/compare/mast_pair.h"

#include "job/levels.h"
#include "physics/kernel.h"
#include "study/site_series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LAND, SEA, MASTS };

typedef struct {
    const sw_job *job;
    sw_arena *arena;
    sw_log *log;
    const sw_source_spec *specs[MASTS];
    sw_site_series series[MASTS];
    sw_mast_pair *pair;
} pairing;

static size_t source_named(const sw_job *job, const char *name, size_t otherwise) {
    for (size_t s = 0; name && s < job->source_count; s++)
        if (strcmp(job->sources[s].name, name) == 0)
            return s;
    return otherwise;
}

/* A mast that the job does not name is the first source that is not the other mast. */
static sw_status choose_sources(pairing *work, sw_error *error) {
    const sw_job *job = work->job;
    const char *const names[MASTS] = {job->compare.land, job->compare.sea};
    if (job->source_count < MASTS)
        return SW_FAIL(error, SW_USAGE,
                       "%s has one source, and `compare` needs two: a land mast and a sea mast", job->path);
    size_t sea = source_named(job, names[SEA], job->source_count);
    const size_t land = source_named(job, names[LAND], sea == 0);
    sea = sea < job->source_count ? sea : land == 0;
    work->specs[LAND] = &job->sources[land];
    work->specs[SEA] = &job->sources[sea];
    if (job->source_count > MASTS && !(names[LAND] && names[SEA]))
        sw_note(work->log,
                "comparing '%s' (land) with '%s' (sea); `compare: {land: NAME, sea: NAME}` chooses",
                work->specs[LAND]->name, work->specs[SEA]->name);
    return SW_OK;
}

/* Directions are selected later, by one vane for both masts. */
static sw_status load(pairing *work, size_t mast, sw_job job, sw_recipe recipe, sw_error *error) {
    sw_job_recipe only = {.name = job.recipes[job.classify_by].name, .recipe = recipe};
    only.recipe.anchor = SW_ANCHOR_REFERENCE;
    only.recipe.profile = SW_PROFILE_SURFACE_LAYER; /* no wind is predicted, so ask for no profile's inputs */
    job.arena = (sw_arena){0};
    job.sources = work->specs[mast];
    job.source_count = job.recipe_count = 1;
    job.recipes = &only;
    job.classify_by = job.select.direction_count = 0;
    sw_site_set set = {0};
    const sw_status status = sw_sites_load(&job, work->arena, work->log, &set, error);
    sw_arena_free(&job.arena);
    SW_TRY(status);
    if (set.site_count != 1)
        return SW_FAIL(error, SW_USAGE, "source '%s' has %zu sites, and `compare` needs one in each source",
                       work->specs[mast]->name, set.site_count);
    work->series[mast] = set.sites[0];
    return SW_OK;
}

/* A first look at what each mast measured, with a recipe that any wind has the inputs for. */
static sw_status survey(pairing *work, sw_error *error) {
    sw_job job = *work->job;
    job.heights = (const double[]){100};
    job.height_count = 1;
    sw_recipe neutral = sw_recipe_default();
    neutral.stability = SW_STABILITY_NEUTRAL;
    for (size_t mast = 0; mast < MASTS; mast++)
        SW_TRY(load(work, mast, job, neutral, error));
    return SW_OK;
}

static double wind_level_above(const sw_source *source, double floor) {
    const sw_input input = sw_level_nearest(source, SW_WIND_SPEED, NAN, floor);
    return input.first == SW_ABSENT ? NAN : input.height;
}

static bool both_measured(const pairing *work, double height) {
    for (size_t mast = 0; mast < MASTS; mast++) {
        const sw_input input = sw_level_nearest(work->series[mast].source, SW_WIND_SPEED, height, NAN);
        if (!(fabs(input.height - height) <= SW_SAME_HEIGHT))
            return false;
    }
    return true;
}

static const char *list_levels(const sw_source *source, sw_arena *arena) {
    sw_buffer text = {0};
    for (double level = wind_level_above(source, 0); !isnan(level); level = wind_level_above(source, level))
        sw_buffer_print(&text, "%s%g", text.length ? ", " : "", level);
    return sw_buffer_finish(&text, arena);
}

static sw_status choose_heights(pairing *work, sw_error *error) {
    const sw_job *job = work->job;
    const sw_source *land = work->series[LAND].source, *sea = work->series[SEA].source;
    double *heights = SW_NEW(work->arena, double, SW_MAX_HEIGHTS);
    size_t count = 0;
    for (size_t h = 0; h < job->height_count; h++) {
        if (both_measured(work, job->heights[h]))
            heights[count++] = job->heights[h];
        else
            sw_warn(work->log, "%g m is left out, as not both masts measured the wind there",
                    job->heights[h]);
    }
    double level = job->height_count ? NAN : wind_level_above(sea, 0);
    while (!isnan(level) && count < SW_MAX_HEIGHTS) {
        if (both_measured(work, level))
            heights[count++] = level;
        level = wind_level_above(sea, level);
    }
    work->pair->heights = heights;
    work->pair->height_count = count;
    if (count == 0)
        return SW_FAIL(
            error, SW_USAGE,
            "there is no height to compare at: '%s' has wind at %s m and '%s' at %s m, and both need "
            "it within 0.5 m of %s",
            land->spec->name, list_levels(land, work->arena), sea->spec->name, list_levels(sea, work->arena),
            job->height_count ? "one of `heights`" : "each other");
    return SW_OK;
}

static bool measures(const sw_source *source, sw_quantity quantity) {
    for (size_t i = 0; i < source->channel_count; i++)
        if (source->channels[i].quantity == quantity)
            return true;
    return false;
}

/* Pryor and Barthelmie assign the land its roughness, and leave the sea's to the recipe. */
static sw_status choose_land_recipe(const pairing *work, sw_recipe *recipe, sw_error *error) {
    const sw_site_series *land = &work->series[LAND];
    const double z0 = work->job->compare.land_z0;
    const bool marine = recipe->stability == SW_STABILITY_BULK ||
                        recipe->stability == SW_STABILITY_BULK_RICHARDSON || sw_recipe_is_scheme(recipe);
    if ((marine || recipe->stability == SW_STABILITY_DEFAULT) && measures(land->source, SW_SEA_TEMPERATURE)) {
        sw_note(work->log, "the land mast '%s' has a sea temperature, so its L is solved as at sea",
                land->name);
        return SW_OK;
    }
    if (land->reference_height < 3 * z0)
        return SW_FAIL(error, SW_USAGE,
                       "the wind of '%s' at %g m is too low for a land_z0 of %g m. Raise `reference_height`.",
                       land->name, land->reference_height, z0);
    if (marine)
        recipe->stability = SW_STABILITY_DEFAULT;
    recipe->roughness = SW_ROUGHNESS_CONSTANT;
    recipe->z0 = z0;
    sw_note(work->log, "the land mast '%s' is solved with z0 = %g m (compare.land_z0)", land->name, z0);
    return SW_OK;
}

static sw_status solve_masts(pairing *work, sw_error *error) {
    sw_job job = *work->job;
    job.heights = work->pair->heights;
    job.height_count = work->pair->height_count;
    sw_recipe recipes[MASTS] = {job.recipes[job.classify_by].recipe, job.recipes[job.classify_by].recipe};
    SW_TRY(choose_land_recipe(work, &recipes[LAND], error));
    const float **winds[MASTS];
    for (size_t mast = 0; mast < MASTS; mast++) {
        SW_TRY(load(work, mast, job, recipes[mast], error));
        winds[mast] = SW_NEW(work->arena, const float *, job.height_count);
        for (size_t h = 0; h < job.height_count; h++)
            winds[mast][h] = work->series[mast].observed + h * work->series[mast].count;
    }
    work->pair->land_winds = winds[LAND];
    work->pair->sea_winds = winds[SEA];
    return SW_OK;
}

static void choose_sectors(const pairing *work, sw_comparison_names *names) {
    const sw_selection *select = &work->job->select;
    const size_t count = select->direction_count ? select->direction_count : work->job->sectors;
    sw_arc *arcs = SW_NEW(work->arena, sw_arc, count);
    const char **labels = SW_NEW(work->arena, const char *, count + 1);
    labels[0] = "all";
    for (size_t i = 0; i < count; i++) {
        const double half = 180 / (double)count, next = (double)(2 * i + 1) * half;
        if (select->direction_count)
            arcs[i] = (sw_arc){select->directions[i].low, select->directions[i].high};
        else
            arcs[i] = count == 1 ? (sw_arc){0, 360} : (sw_arc){i ? arcs[i - 1].high : 360 - half, next};
        labels[i + 1] = sw_arena_format(work->arena, "%.5g-%.5g", arcs[i].low, arcs[i].high);
    }
    work->pair->sectors = arcs;
    work->pair->sector_count = count;
    names->sectors = labels;
}

static void name_classes(const pairing *work, sw_comparison_names *names) {
    const sw_classes *classes = &work->job->classes;
    const char **labels = SW_NEW(work->arena, const char *, classes->count + 1);
    labels[0] = "all";
    for (size_t i = 0; i < classes->count; i++)
        labels[i + 1] = sw_class_label(classes, i, work->arena);
    work->pair->class_count = classes->count;
    names->classes = labels;
}

/* From 1; 0 for a calm. */
static uint8_t class_of(const sw_classes *classes, const sw_site_series *mast, size_t record) {
    uint8_t found = 1;
    for (size_t edge = 0; edge + 1 < classes->count; edge++)
        if (10 * mast->inverse_length[record] >= (float)classes->edges[edge])
            found++;
    return mast->flags[record] & SW_FLAG_CALM ? 0 : found;
}

/* The distance to the coast straight upwind, not the effective fetch that waves feel. */
static double fetch_towards(const sw_site_series *site, double direction) {
    return sw_upwind_distance(site->fetch_directions, site->fetch_distances, site->fetch_count, direction);
}

static bool has_vane(const sw_site_series *mast) {
    return sw_level_nearest(mast->source, SW_WIND_DIRECTION, NAN, NAN).first != SW_ABSENT;
}

static double either(double preferred, double other) {
    return isnan(preferred) ? other : preferred;
}

static sw_match describe_match(const pairing *work, size_t vane, size_t at_land, size_t at_sea) {
    const sw_site_series *land = &work->series[LAND], *sea = &work->series[SEA];
    sw_match match = {.land = at_land, .sea = at_sea, .layer = {NAN, false}};
    match.direction = vane == LAND ? land->direction[at_land] : sea->direction[at_sea];
    const uint8_t sea_class = class_of(&work->job->classes, sea, at_sea);
    match.shared_class = class_of(&work->job->classes, land, at_land) == sea_class ? sea_class : 0;
    const double longitude = either(land->longitude, sea->longitude);
    match.night = sw_is_night(land->times[at_land], longitude);
    if (sea_class > 0)
        match.layer = sw_internal_boundary_layer(
            fetch_towards(sea, either(sea->direction[at_sea], match.direction)), sea->inverse_length[at_sea]);
    return match;
}

static bool is_selected(const pairing *work, const sw_match *match) {
    bool inside = work->job->select.direction_count == 0;
    for (size_t i = 0; !inside && i < work->pair->sector_count; i++)
        inside = sw_arc_holds(work->pair->sectors[i], match->direction);
    return inside && work->series[LAND].used[match->land] && work->series[SEA].used[match->sea];
}

static double time_tolerance(const pairing *work) {
    const int64_t land = work->series[LAND].source->step, sea = work->series[SEA].source->step;
    if (land != sea)
        sw_warn(
            work->log,
            "the masts' steps are %lld and %lld s. Records are matched by their stamps, not averaged, and "
            "longer means have a narrower distribution.",
            (long long)land, (long long)sea);
    const double given = fmax(work->specs[LAND]->time_tolerance, work->specs[SEA]->time_tolerance);
    return either(given, fmax(((double)SW_MIN(land, sea) - 1) / 2, 0));
}

/* Two records match when neither has a nearer partner to come. Returns how many did, selected or not. */
static size_t match_times(const pairing *work, size_t vane) {
    const sw_site_series *land = &work->series[LAND], *sea = &work->series[SEA];
    const double tolerance = time_tolerance(work);
    sw_match *matches = SW_NEW(work->arena, sw_match, SW_MIN(land->count, sea->count));
    size_t coincident = 0;
    for (size_t i = 0, j = 0; i < land->count && j < sea->count;) {
        const long long lead = sea->times[j] - land->times[i], gap = llabs(lead);
        const bool far = (double)gap > tolerance;
        if (lead > 0 && (far || (i + 1 < land->count && llabs(sea->times[j] - land->times[i + 1]) < gap))) {
            i++;
        } else if (far || (j + 1 < sea->count && llabs(sea->times[j + 1] - land->times[i]) < gap)) {
            j++;
        } else {
            const sw_match match = describe_match(work, vane, i++, j++);
            coincident++;
            if (is_selected(work, &match))
                matches[work->pair->match_count++] = match;
        }
    }
    work->pair->matches = matches;
    return coincident;
}

static const char *describe_span(const sw_site_series *mast, sw_arena *arena) {
    char first[SW_INSTANT_TEXT], last[SW_INSTANT_TEXT];
    if (mast->count == 0)
        return sw_arena_format(arena, "'%s' has no record in the period", mast->name);
    return sw_arena_format(arena, "'%s' runs from %s to %s", mast->name,
                           sw_instant_text(mast->source->calendar, mast->times[0], first),
                           sw_instant_text(mast->source->calendar, mast->times[mast->count - 1], last));
}

static sw_status match_masts(const pairing *work, size_t vane, sw_error *error) {
    const sw_site_series *land = &work->series[LAND], *sea = &work->series[SEA];
    if (land->source->calendar != sea->source->calendar)
        return SW_FAIL(error, SW_FAILED,
                       "'%s' has the calendar %s and '%s' %s, so their times cannot be matched", land->name,
                       sw_calendar_name(land->source->calendar), sea->name,
                       sw_calendar_name(sea->source->calendar));
    if (work->job->select.direction_count && !has_vane(&work->series[vane]))
        return SW_FAIL(error, SW_USAGE, "selecting by direction needs wind_direction, which both masts lack");
    const size_t coincident = match_times(work, vane);
    if (coincident == 0)
        return SW_FAIL(error, SW_FAILED,
                       "the masts have no time in common: %s, and %s. If their stamps are offset, set a "
                       "source's `time_stamp` or `time_tolerance`.",
                       describe_span(land, work->arena), describe_span(sea, work->arena));
    if (work->pair->match_count == 0)
        return SW_FAIL(
            error, SW_FAILED,
            "at none of the %zu times that the masts share do both have the recipe's inputs and pass "
            "`select`. `shearwater run` on this job counts the reasons.",
            coincident);
    sw_note(work->log, "the masts share %zu times; at %zu both have the recipe's inputs and pass `select`",
            coincident, work->pair->match_count);
    return SW_OK;
}

static void note_what_is_unknown(const pairing *work) {
    if (work->series[SEA].fetch_count == 0)
        sw_note(work->log, "give '%s' a `fetch` for the height of the internal boundary layer",
                work->specs[SEA]->name);
    if (isnan(work->pair->latitude))
        sw_note(work->log, "give a mast a `latitude` for the equilibrium offshore wind");
    if (isnan(either(work->series[LAND].longitude, work->series[SEA].longitude)))
        sw_note(work->log, "neither mast has a `longitude`, so day and night are by UTC");
}

sw_status sw_masts_load(const sw_job *job, bool by_sea_vane, sw_arena *arena, sw_log *log, sw_masts *masts,
                        sw_error *error) {
    *masts = (sw_masts){.pair = {.land_z0 = job->compare.land_z0}};
    pairing work = {.job = job, .arena = arena, .log = log, .pair = &masts->pair};
    SW_TRY(choose_sources(&work, error));
    SW_TRY(survey(&work, error));
    SW_TRY(choose_heights(&work, error));
    SW_TRY(solve_masts(&work, error));
    choose_sectors(&work, &masts->names);
    name_classes(&work, &masts->names);
    const sw_mast_pair *pair = &masts->pair;
    if ((pair->sector_count + 1) * (pair->class_count + 1) * SW_PERIODS * pair->height_count >
        SW_MAX_COMPARED)
        return SW_FAIL(error, SW_USAGE,
                       "%zu sectors, %zu classes and %zu heights make over %d samples. Ask for fewer.",
                       pair->sector_count, pair->class_count, pair->height_count, SW_MAX_COMPARED);
    const size_t vane = has_vane(&work.series[LAND]) && !by_sea_vane ? LAND : SEA;
    SW_TRY(match_masts(&work, vane, error));
    masts->vane = sw_arena_copy(arena, &work.series[vane], 1, sizeof *masts->vane);
    masts->longitude = either(work.series[LAND].longitude, work.series[SEA].longitude);
    masts->pair.latitude = either(work.series[LAND].latitude, work.series[SEA].latitude);
    masts->names.land = work.specs[LAND]->name;
    masts->names.sea = work.specs[SEA]->name;
    masts->synthetic = work.series[LAND].source->synthetic || work.series[SEA].source->synthetic;
    note_what_is_unknown(&work);
    return SW_OK;
}
