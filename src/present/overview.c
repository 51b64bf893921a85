#include "present/overview.h"

#include <stdlib.h>

static const char *counted(sw_arena *arena, size_t count, const char *noun) {
    return sw_arena_format(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static const char *describe_grid(sw_result *result) {
    double *counts = sw_allocate(result->places, sizeof *counts);
    sw_result_field(result, "record_count", (sw_focus){.recipe = result->classify_by}, 0, counts);
    size_t used = 0;
    for (size_t place = 0; place < result->places; place++)
        used += counts[place] > 0;
    free(counts);
    return sw_arena_format(result->arena, "%zu x %zu cells (%zu with records)", result->rows, result->columns,
                           used);
}

const char *sw_overview(sw_result *result) {
    sw_arena *arena = result->arena;
    const char *start = sw_dataset_text(result->file, NULL, "time_coverage_start");
    const char *end = sw_dataset_text(result->file, NULL, "time_coverage_end");
    return sw_arena_format(arena, "%s, %s%s",
                           result->is_grid ? describe_grid(result) : counted(arena, result->places, "site"),
                           result->basis == SW_NO_BASIS ? counted(arena, result->recipes, "recipe")
                                                        : counted(arena, result->heights, "hub height"),
                           *start ? sw_arena_format(arena, ", %.10s to %.10s", start, end) : "");
}

const char *sw_position_of(sw_result *result, size_t place) {
    const double latitude = sw_result_latitude(result, place),
                 longitude = remainder(sw_result_longitude(result, place), 360);
    if (isnan(latitude + longitude))
        return "";
    return sw_arena_format(result->arena, "%.4f\xc2\xb0 %c, %.4f\xc2\xb0 %c", fabs(latitude),
                           latitude < 0 ? 'S' : 'N', fabs(longitude), longitude < 0 ? 'W' : 'E');
}

/* The site's own dates, which may be years from the other sites'; NULL where they are not stored. */
static const char *dates_of(sw_result *result, size_t place) {
    const sw_focus focus = {0, 0, place};
    const bool assessed = result->basis != SW_NO_BASIS;
    const double margin = assessed ? sw_result_value(result, "time_step", focus) / 2 : 0,
                 first =
                     sw_result_value(result, assessed ? "campaign_start" : "period_start", focus) + margin,
                 last = sw_result_value(result, assessed ? "campaign_end" : "period_end", focus) - margin;
    char texts[2][SW_INSTANT_TEXT];
    if (!(fabs(first) + fabs(last) < 1e13))
        return NULL;
    return sw_arena_format(result->arena, "%.10s to %.10s",
                           sw_instant_text(sw_result_calendar(result), (int64_t)first, texts[0]),
                           sw_instant_text(sw_result_calendar(result), (int64_t)last, texts[1]));
}

const char *sw_overview_at(sw_result *result, size_t place) {
    const char *position = sw_position_of(result, place);
    const char *dates =
        !result->is_grid && result->places > 1 && place != SW_EVERY ? dates_of(result, place) : NULL;
    return sw_arena_format(result->arena, "%s%s%s", position, *position ? " \xc2\xb7 " : "",
                           dates ? dates : sw_overview(result));
}

bool sw_is_synthetic(const sw_dataset *file) {
    return sw_dataset_number(file, "synthetic") == 1;
}
