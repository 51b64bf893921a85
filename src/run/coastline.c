#include "run/coastline.h"

#include <math.h>
#include <string.h>

enum { PLACES_AT_ONCE = 4096, MOST_SITES_WITH_RAYS = 1000 };

static sw_shore_survey_request request_for(const sw_source *source, size_t place) {
    const sw_point *point = source->spec->point_count ? &source->spec->points[place] : NULL;
    return (sw_shore_survey_request){source->latitude[place], source->longitude[place],
                                     point ? point->latitude : NAN, point ? point->longitude : NAN,
                                     source->cell_size};
}

static sw_status survey_source(const sw_source *source, const sw_shore_tree *tree, const sw_team *team,
                               sw_arena *arena, sw_shore_survey *survey, sw_error *error) {
    const size_t places = source->rows * source->columns,
                 end = places * (size_t)(team->rank + 1) / (size_t)team->size;
    sw_arena scratch = {0};
    sw_shore_survey_request *requests = SW_NEW(&scratch, sw_shore_survey_request, PLACES_AT_ONCE);
    sw_buffer findings = {0};
    for (size_t first = places * (size_t)team->rank / (size_t)team->size; first < end;
         first += PLACES_AT_ONCE) {
        const size_t count = SW_MIN(end - first, PLACES_AT_ONCE);
        for (size_t i = 0; i < count; i++)
            requests[i] = request_for(source, first + i);
        sw_shore_survey_places(tree, requests, count, &findings);
    }
    const sw_status status = sw_team_concatenate(team, &findings, error);
    if (status == SW_OK) {
        *survey = sw_shore_survey_of(&findings, places, arena);
        survey->shoreline = sw_arena_text(arena, tree->shoreline->name);
    }
    sw_buffer_free(&findings);
    sw_arena_free(&scratch);
    return status;
}

static sw_status refuse_dry(const sw_source *source, const sw_shore_tree *tree, sw_error *error) {
    const double latitude = source->latitude[0], longitude = source->longitude[0];
    if (isnan(latitude + longitude))
        return SW_FAIL(error, SW_USAGE,
                       "source '%s': `fetch: coastline` needs a position, and its files give none. Give the "
                       "source's `latitude` and `longitude`.",
                       source->spec->name);
    return SW_FAIL(
        error, SW_USAGE,
        "source '%s': `fetch: coastline` finds %s on land: latitude %g, longitude %g is %.1f km from "
        "the shore in %s. Correct the position, or give `fetch` as a table.",
        source->spec->name, source->rows * source->columns > 1 ? "all its places" : "it", latitude, longitude,
        sw_outlook_from(tree, latitude, longitude).nearest / 1000, tree->shoreline->name);
}

static sw_status report(const sw_source *source, const sw_shore_survey *survey, const sw_shore_tree *tree,
                        sw_log *log, sw_error *error) {
    const size_t places = source->rows * source->columns;
    const char *name = source->spec->name;
    size_t dry = 0, first_dry = 0, mixed = 0, first_mixed = 0;
    for (size_t place = 0; place < places; place++)
        if (isnan(survey->distance[place]))
            first_dry = dry++ ? first_dry : place;
        else if (survey->partly_land[place] == 1)
            first_mixed = mixed++ ? first_mixed : place;
    if (dry == places)
        return refuse_dry(source, tree, error);
    if (source->is_grid)
        sw_note(log,
                "%s: fetch from %s, for %zu cells on water. The wind of %zu of them is partly land's; "
                "partly_land marks those",
                name, survey->shoreline, places - dry, mixed);
    else if (places == 1)
        sw_note(log, "%s: fetch from %s; the nearest shore is %.1f km away", name, survey->shoreline,
                survey->distance[0] / 1000);
    else
        sw_note(log, "%s: fetch from %s", name, survey->shoreline);
    if (dry && !source->is_grid)
        sw_warn(log,
                "%s: sites that have no fetch, being on land or without a position: %zu; the first is %s",
                name, dry, source->site_names[first_dry]);
    if (mixed && !source->is_grid)
        sw_warn(
            log,
            "%s: sites whose wind is partly land's, as the coast is within a cell (%.0f km): %zu; the first "
            "is %s. Expect it to be too low, and compare it with a point farther out",
            name, source->cell_size / 1000, mixed, source->site_names[first_mixed]);
    return SW_OK;
}

static double *unknowns(size_t count, sw_arena *arena) {
    double *values = SW_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

static void describe(sw_setup *setup, const char *shoreline, sw_arena *arena) {
    sw_description *description = &setup->description;
    const size_t places = description->rows * description->columns;
    const size_t bearings = description->shape.is_grid || places > MOST_SITES_WITH_RAYS ? 0 : SW_RAYS;
    double *distance = unknowns(places, arena), *partly_land = unknowns(places, arena),
           *rays = unknowns(places * bearings, arena);
    bool has_cells = false;
    for (size_t s = 0; s < setup->job->source_count; s++) {
        const sw_shore_survey *survey = setup->bindings[s].survey;
        has_cells |= survey && setup->sources[s].cell_size > 0;
        for (size_t own = 0; survey && own < description->sources[s].places; own++) {
            const size_t place = setup->first_places[s] + own;
            float lengths[SW_RAYS];
            distance[place] = survey->distance[own];
            partly_land[place] = survey->partly_land[own];
            if (bearings)
                sw_shore_survey_rays(survey, own, lengths);
            for (size_t i = 0; i < bearings; i++)
                rays[place * bearings + i] = lengths[i];
        }
    }
    description->coast =
        (sw_described_coast){sw_arena_text(arena, shoreline), distance, has_cells ? partly_land : NULL,
                             bearings, bearings ? rays : NULL};
    description->method = sw_arena_format(arena, "%sshoreline: %s\n", description->method, shoreline);
}

static sw_status survey_sources(sw_setup *setup, const sw_shore_tree *tree, const sw_team *team,
                                sw_arena *arena, sw_log *log, sw_error *error) {
    const char *name = tree->shoreline->name;
    const int64_t hash = (int64_t)(sw_hash(SW_HASH_START, name, strlen(name)) >> 1);
    const int64_t least = sw_team_least(team, hash), most = -sw_team_least(team, -hash);
    if (least != most)
        return SW_FAIL(
            error, SW_FAILED,
            "the ranks find different shorelines; this one has %s. Set SHEARWATER_GSHHG to a folder "
            "that every node shares.",
            name);
    for (size_t s = 0; s < setup->job->source_count; s++) {
        const sw_source *source = &setup->sources[s];
        if (!source->spec->fetch_from_coastline)
            continue;
        sw_shore_survey *survey = SW_NEW(arena, sw_shore_survey, 1);
        SW_TRY(survey_source(source, tree, team, arena, survey, error));
        SW_TRY(report(source, survey, tree, log, error));
        setup->bindings[s].survey = survey;
    }
    describe(setup, name, arena);
    return SW_OK;
}

sw_status sw_coastline_survey(sw_setup *setup, const sw_team *team, sw_arena *arena, sw_log *log,
                              sw_error *error) {
    bool wanted = false;
    for (size_t s = 0; s < setup->job->source_count; s++)
        wanted |= setup->job->sources[s].fetch_from_coastline;
    if (!wanted)
        return SW_OK;
    sw_arena scratch = {0};
    sw_shoreline shoreline;
    sw_status status = sw_shoreline_read("hi", &scratch, &shoreline, error);
    if (status != SW_OK)
        sw_error_prefix(error, "`fetch: coastline`");
    status = sw_team_agree(team, status, error);
    if (status == SW_OK) {
        const sw_shore_tree tree = sw_shore_tree_of(&shoreline, &scratch);
        status = survey_sources(setup, &tree, team, arena, log, error);
    }
    sw_arena_free(&scratch);
    return status;
}
