#include "study/assess/climate.h"

#include "stats/accumulate.h"

#include <string.h>

#define WHOLE_YEAR 0.9 /* of its records */

sw_calendar_index sw_calendar_index_of(const sw_assessment *assessment, const sw_record_times *times,
                                       sw_arena *arena) {
    const sw_calendar_index index = {SW_NEW(arena, uint8_t, sw_whole_blocks(times->count)),
                                     SW_NEW(arena, uint8_t, sw_whole_blocks(times->count)),
                                     SW_NEW(arena, size_t, assessment->years + 1)};
    int64_t midnight = 0;
    uint8_t month = 0;
    for (size_t i = 0; i < times->count; i++) {
        if (i == 0 || times->at[i] - midnight >= SW_DAY) {
            midnight = sw_floor_divide(times->at[i], SW_DAY) * SW_DAY;
            month = (uint8_t)(sw_date_of(times->calendar, midnight).month - 1);
        }
        index.month[i] = month;
        index.hour[i] = (uint8_t)((uint32_t)(times->at[i] - midnight) / 3600);
    }
    for (size_t year = 0; year <= assessment->years; year++) {
        const sw_date start = {.year = (int)(assessment->first_year + (int64_t)year), .month = 1, .day = 1};
        index.year_starts[year] =
            sw_count_before(times->at, times->count, sw_instant_of(times->calendar, start));
    }
    return index;
}

bool *sw_whole_years(const sw_assessment *assessment, const sw_wind_series *wind,
                     const sw_calendar_index *calendar, sw_arena *arena) {
    bool *whole = SW_NEW(arena, bool, assessment->years);
    for (size_t year = 0; year < assessment->years; year++) {
        uint32_t count = 0;
        for (size_t i = calendar->year_starts[year]; i < calendar->year_starts[year + 1]; i++)
            count += sw_is_known(wind->speed[i]);
        whole[year] = count && sw_year_coverage(wind->times.calendar, assessment->first_year + (int64_t)year,
                                                1, count, wind->times.step) >= WHOLE_YEAR;
    }
    return whole;
}

/* The records are not sorted by stability, so all are in one class. */
typedef struct {
    sw_layout layout;
    sw_sums sums;
    sw_sorting sorting;
    sw_class_tally classes;
    sw_solution neutral;
    _Alignas(64) int32_t used[SW_BLOCK];
    double density;
} summer;

SW_CLONES static void widen(const uint8_t *restrict narrow, int32_t *restrict bins) {
    for (size_t i = 0; i < SW_BLOCK; i++)
        bins[i] = narrow[i];
}

/* Returns the sum of the marked records' densities, added in the same order on every processor. */
SW_CLONES static double mark_used(const float *speeds, const float *densities, int32_t begin, int32_t end,
                                  int32_t *restrict used) {
    float sums[SW_LANES] = {0};
    double total = 0;
    for (int32_t i = 0; i < SW_BLOCK; i++)
        used[i] = (speeds[i] >= 0) & (i >= begin) & (i < end);
    for (size_t i = 0; i < SW_BLOCK; i += SW_LANES)
#pragma omp simd
        for (size_t lane = 0; lane < SW_LANES; lane++)
            sums[lane] += densities[i + lane] * (float)used[i + lane];
    for (size_t lane = 0; lane < SW_LANES; lane++)
        total += sums[lane];
    return total;
}

/* Records `begin` to `end` of the block that starts at `at`. They lie in the year that the sorting holds. */
static void add_block(summer *work, const sw_assessment *assessment, const sw_climate_records *records,
                      size_t at, size_t begin, size_t end) {
    const float *speeds = records->wind->speed + at, *densities = records->density + at;
    sw_sorting *sorting = &work->sorting;
    work->density += mark_used(speeds, densities, (int32_t)begin, (int32_t)end, work->used);
    widen(records->calendar->month + at, sorting->bin[SW_BY_MONTH]);
    widen(records->calendar->hour + at, sorting->bin[SW_BY_HOUR]);
    sw_bin_by_sector(records->wind->direction + at, end, work->layout.shape.sectors,
                     sorting->bin[SW_BY_SECTOR]);
    sw_sorting_arrange(sorting, &work->layout, begin, end);
    sw_class_tally_make(&work->classes, &work->layout, sorting, (const double[]){0}, &work->neutral,
                        work->used);
    const float *const unmeasured = NULL;
    const sw_answers answers = {.count = end,
                                .used = work->used,
                                .solution = &work->neutral,
                                .winds = speeds,
                                .densities = densities,
                                .observed = &unmeasured,
                                .deviations = &unmeasured,
                                .power_curve = &assessment->job->power_curve};
    sw_accumulate_heights(&work->layout, assessment->isa, sorting, 0, 0, 1, &answers, work->sums);
    sw_accumulate_classes(&work->layout, sorting, &work->classes, 0, work->sums);
}

static const sw_placed_variable *find_variable(const sw_value_layout *layout, const char *name) {
    for (size_t i = 0; i < layout->variable_count; i++)
        if (strcmp(layout->variables[i].facts.name, name) == 0)
            return &layout->variables[i];
    return NULL;
}

/* Copies each of a result's variables that an assessment has too. */
static void keep_statistics(const summer *work, int64_t step, const char *prefix, sw_site_values values,
                            sw_arena *arena) {
    const sw_climatology climatology = sw_climatology_of(&work->layout, (sw_sweep){0}, arena);
    sw_climatology_space space = sw_climatology_space_new(&work->layout, arena);
    sw_value *found = SW_NEW(arena, sw_value, climatology.value_count);
    const sw_place_facts facts = {.dependent = &(uint64_t){0}, .step = (double)step};
    sw_climatology_compute(&climatology, work->sums, &facts, &space, found);
    for (size_t v = 0; v < climatology.variable_count; v++) {
        const sw_result_variable *variable = &climatology.variables[v];
        const bool grouped = variable->group != SW_GROUP_COUNT;
        if (variable->metric->flags & SW_METRIC_SCORE)
            continue;
        const char *name =
            sw_arena_format(arena, "%s_%s%s%s", prefix, variable->metric->name, grouped ? "_by_" : "",
                            grouped ? sw_groups[variable->group].name : "");
        double *kept = find_variable(values.layout, name) ? sw_values_named(values, name) : NULL;
        for (size_t i = 0; kept && i < sw_variable_length(variable); i++) {
            const sw_value value = found[variable->offset + i];
            kept[i] = variable->metric->flags & SW_METRIC_COUNT ? (double)value.count : value.real;
        }
    }
    sw_set_value(values, sw_arena_format(arena, "%s_air_density", prefix),
                 work->density / *sw_values_named(values, sw_arena_format(arena, "%s_record_count", prefix)));
}

void sw_find_climate(const sw_assessment *assessment, const sw_climate_records *records,
                     sw_site_values values, sw_arena *arena) {
    const sw_job *job = assessment->job;
    const bool campaign = !records->years;
    summer *work = SW_NEW(arena, summer, 1);
    work->layout =
        sw_layout_of(&(sw_shape){.recipes = 1,
                                 .heights = 1,
                                 .classes = 1,
                                 .sectors = job->sectors,
                                 .groups = SW_GROUP_BIT(SECTOR) | SW_GROUP_BIT(MONTH) | SW_GROUP_BIT(YEAR) |
                                           (campaign ? SW_GROUP_BIT(HOUR) : 0),
                                 .weight_months = campaign && job->weight_months,
                                 .histogram = true,
                                 .has_power_curve = job->power_curve.count > 0,
                                 .first_year = assessment->first_year,
                                 .years = assessment->years,
                                 .span_days = 1});
    work->sums = sw_sums_in(&work->layout, sw_arena_allocate(arena, 1, work->layout.bytes), 0);
    for (size_t year = 0; year < assessment->years; year++) {
        const size_t first = records->calendar->year_starts[year],
                     end = records->calendar->year_starts[year + 1];
        if (first == end || !(campaign || records->years[year]))
            continue;
        for (size_t i = 0; i < SW_BLOCK; i++)
            work->sorting.bin[SW_BY_YEAR][i] = (int32_t)year;
        for (size_t at = first / SW_BLOCK * SW_BLOCK; at < end; at += SW_BLOCK)
            add_block(work, assessment, records, at, SW_MAX(at, first) - at, SW_MIN(end - at, SW_BLOCK));
    }
    keep_statistics(work, records->wind->times.step, campaign ? "campaign" : "long_term", values, arena);
}
