#include "input/coast/survey.h"

#include <math.h>
#include <string.h>

enum { RAY_UNIT = 10 }; /* m */
_Static_assert(SW_RAY_REACH / RAY_UNIT <= UINT16_MAX, "a ray's length is kept in 16 bits");

/* Most of a globe's cells see no shore, so `rays` is sent and kept only for those that do. */
typedef struct {
    double distance, partly_land;
    uint16_t rays[SW_RAYS];
} finding;

static size_t bytes_of(const finding *found) {
    return found->distance < SW_RAY_REACH ? sizeof *found : offsetof(finding, rays);
}

static finding survey_place(const sw_shore_tree *tree, sw_shore_survey_request request) {
    finding found = {.distance = NAN, .partly_land = NAN};
    if (isnan(request.latitude + request.longitude))
        return found;
    sw_outlook outlook = sw_outlook_from(tree, request.latitude, request.longitude);
    if (request.cell_size > 0)
        found.partly_land =
            outlook.on_land || sw_outlook_hidden_share(&outlook, request.cell_size) > SW_PARTLY_LAND;
    if (!isnan(request.own_latitude)) {
        const sw_outlook own = sw_outlook_from(tree, request.own_latitude, request.own_longitude);
        outlook = own.on_land ? outlook : own;
    }
    found.distance = outlook.on_land ? NAN : rint(outlook.nearest);
    for (size_t i = 0; i < SW_RAYS; i++)
        found.rays[i] = (uint16_t)SW_MAX(outlook.rays[i] / RAY_UNIT + 0.5f, 1);
    return found;
}

void sw_shore_survey_places(const sw_shore_tree *tree, const sw_shore_survey_request *requests, size_t count,
                            sw_buffer *findings) {
    sw_arena scratch = {0};
    finding *found = SW_NEW(&scratch, finding, count);
#pragma omp parallel for schedule(dynamic, 16) if (count > 16)
    for (size_t i = 0; i < count; i++)
        found[i] = survey_place(tree, requests[i]);
    for (size_t i = 0; i < count; i++)
        sw_buffer_append(findings, &found[i], bytes_of(&found[i]));
    sw_arena_free(&scratch);
}

sw_shore_survey sw_shore_survey_of(const sw_buffer *findings, size_t count, sw_arena *arena) {
    double *distance = SW_NEW(arena, double, count), *partly_land = SW_NEW(arena, double, count);
    const uint16_t **rays = SW_NEW(arena, const uint16_t *, count);
    const char *next = findings->data;
    for (size_t place = 0; place < count; place++) {
        finding found;
        memcpy(&found, next, offsetof(finding, rays));
        distance[place] = found.distance;
        partly_land[place] = found.partly_land;
        if (bytes_of(&found) == sizeof found)
            rays[place] = sw_arena_copy(arena, next + offsetof(finding, rays), SW_RAYS, sizeof(uint16_t));
        next += bytes_of(&found);
    }
    return (sw_shore_survey){.distance = distance, .partly_land = partly_land, .rays = rays};
}

void sw_shore_survey_rays(const sw_shore_survey *survey, size_t place, float rays[SW_RAYS]) {
    const uint16_t *kept = survey->rays[place];
    const float unseen = isnan(survey->distance[place]) ? NAN : SW_RAY_REACH;
    for (size_t i = 0; i < SW_RAYS; i++)
        rays[i] = kept ? (float)kept[i] * RAY_UNIT : unseen;
}
