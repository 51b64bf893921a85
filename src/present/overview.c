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

const char *sw_overview_at(sw_result *result, size_t place) {
    const char *position = sw_position_of(result, place);
    return sw_arena_format(result->arena, "%s%s%s", position, *position ? " \xc2\xb7 " : "",
                           sw_overview(result));
}

bool sw_is_synthetic(const sw_dataset *file) {
    return sw_dataset_number(file, "synthetic") == 1;
}
