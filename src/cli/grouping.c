/* Sorting loose files into sources: one for each site, and one for each grid. */
#include "cli/survey.h"

#include "input/join/joined.h"
#include "job/sections.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const sw_header **members;
    size_t count;
} group;

typedef struct {
    const char *const *files;
    sw_arena *arena;
    group *groups;
    size_t group_count;
} sorter;

static sw_place_summary place_of(const sw_header *header) {
    return header->place_count ? header->places[0]
                               : (sw_place_summary){.kind = SW_SITE, .latitude = NAN, .longitude = NAN};
}

static size_t cell_count(const sw_header *header) {
    const sw_array *array = &header->variables[0]->array;
    return array->shape[array->row] * array->shape[array->column];
}

static bool is_located(const sw_header *header) {
    return place_of(header).kind != SW_SITE || !isnan(place_of(header).latitude);
}

static bool has_wind(const sw_header *header) {
    for (size_t i = 0; i < header->variable_count; i++)
        if (sw_is_wind(header->variables[i]->encoding.quantity))
            return true;
    return false;
}

static sw_source_spec spec_of(const sorter *sort, const sw_header *const *members, size_t count,
                              sw_arena *arena, sw_buffer *headers) {
    const char **files = SW_NEW(arena, const char *, count);
    for (size_t i = 0; i < count; i++) {
        sw_header renumbered = *members[i];
        files[i] = sort->files[renumbered.file];
        renumbered.file = i;
        sw_header_write(&renumbered, headers);
    }
    return (sw_source_spec){.name = "",
                            .files = files,
                            .file_count = count,
                            .latitude = NAN,
                            .longitude = NAN,
                            .depth = NAN,
                            .time_tolerance = NAN};
}

/* Whether the two files' grids or stations can be matched, which only a join can tell. */
static bool can_join(const sorter *sort, const sw_header *first, const sw_header *second) {
    sw_arena arena = {0};
    sw_buffer headers = {0};
    const sw_source_spec spec = spec_of(sort, (const sw_header *[]){first, second}, 2, &arena, &headers);
    sw_source source;
    sw_error error;
    const bool joins =
        sw_source_join(&spec, NAN, headers.data, headers.length, &arena, NULL, &source, &error) == SW_OK &&
        source.files->map_count > 1;
    sw_buffer_free(&headers);
    sw_arena_free(&arena);
    return joins;
}

/* How well a file suits a group; 0 if it does not belong there. Among equals, the likest name wins. */
static size_t affinity(const sorter *sort, const group *known, const sw_header *header) {
    const sw_header *first = known->members[0];
    const sw_place_summary place = place_of(header), own = place_of(first);
    const char *path = sort->files[header->file];
    const size_t likeness = 1 + sw_common_length(path, sort->files[first->file]);
    const size_t namesake = place.name && own.name && strcmp(place.name, own.name) == 0 ? 2 * PATH_MAX : 0;
    if (header->place_count == 0)
        return likeness;
    if (place.kind != own.kind)
        return 0;
    if (place.kind != SW_SITE) {
        for (size_t i = known->count; i-- > 0;)
            if (place_of(known->members[i]).hash == place.hash)
                return likeness;
        const bool other_model = has_wind(header) && cell_count(header) != cell_count(first);
        return !other_model && can_join(sort, first, header) ? likeness : 0;
    }
    for (size_t i = 0; i < known->count && has_wind(header); i++)
        if (has_wind(known->members[i]) && sw_are_different_stations(known->members[i], header))
            return 0;
    if (is_located(header)) {
        const double apart = sw_distance(place.latitude, place.longitude, own.latitude, own.longitude);
        return apart <= SW_SAME_SITE                          ? namesake + PATH_MAX + likeness
               : apart <= SW_NEARBY_SITE && !has_wind(header) ? likeness
                                                              : 0;
    }
    if (is_located(first) && has_wind(header) && strchr(path + likeness - 1, '/')) /* another folder */
        return 0;
    for (size_t i = 0; i < known->count; i++)
        if (sw_are_rivals(known->members[i], header))
            return 0;
    return namesake + likeness;
}

static void place_file(sorter *sort, const sw_header *header) {
    size_t best = sort->group_count, most = 0;
    for (size_t i = 0; i < sort->group_count; i++) {
        const size_t suits = affinity(sort, &sort->groups[i], header);
        best = suits > most ? i : best;
        most = SW_MAX(most, suits);
    }
    if (best == sort->group_count)
        sort->groups = sw_arena_grow(sort->arena, sort->groups, sort->group_count++, sizeof(group));
    group *chosen = &sort->groups[best];
    chosen->members = sw_arena_grow(sort->arena, chosen->members, chosen->count, sizeof(sw_header *));
    chosen->members[chosen->count++] = header;
}

static void name_sources(sw_survey *survey, sw_arena *arena) {
    for (size_t i = 0; i < survey->source_count; i++) {
        sw_source_spec *spec = &survey->sources[i].spec;
        const char *plain = spec->name = sw_name_of_files(arena, spec->files, spec->file_count);
        for (size_t k = 0, number = 1; k < i; k++)
            if (strcmp(survey->sources[k].spec.name, spec->name) == 0) {
                spec->name = sw_arena_format(arena, "%.180s-%zu", plain, ++number);
                k = SIZE_MAX; /* and start again */
            }
    }
}

static int by_file(const void *a, const void *b) {
    const size_t first = (*(const sw_header *const *)a)->file, second = (*(const sw_header *const *)b)->file;
    return (first > second) - (first < second);
}

void sw_survey_group(const char *const *files, size_t file_count, sw_arena *arena, sw_survey *survey) {
    const sw_source_spec all = {.files = files, .file_count = file_count, .latitude = NAN};
    sw_buffer bytes = {0}, unreadable = {0};
    sw_error error;
    for (size_t i = 0; i < file_count; i++)
        sw_source_scan(&all, i, true, &bytes, &error);
    const sw_header *headers = sw_headers_read(bytes.data, bytes.length, file_count, arena);
    sw_buffer_free(&bytes);
    /* Files with a position and a wind found the groups, and the others then join them. */
    sorter sort = {.files = files, .arena = arena};
    for (int pass = 0; pass < 4; pass++)
        for (size_t i = 0; i < file_count; i++)
            if (headers[i].skipped && pass == 0)
                sw_buffer_print(&unreadable, "%s: %s\n", files[i], headers[i].skipped);
            else if (!headers[i].skipped && pass == 2 * !is_located(&headers[i]) + !has_wind(&headers[i]))
                place_file(&sort, &headers[i]);
    *survey = (sw_survey){SW_NEW(arena, sw_surveyed, sort.group_count), sort.group_count,
                          sw_buffer_finish(&unreadable, arena)};
    for (size_t i = 0; i < sort.group_count; i++) {
        const group *found = &sort.groups[i];
        qsort(found->members, found->count, sizeof(sw_header *), by_file);
        survey->sources[i].spec =
            spec_of(&sort, found->members, found->count, arena, &survey->sources[i].headers);
    }
    name_sources(survey, arena);
}
