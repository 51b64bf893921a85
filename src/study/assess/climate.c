#include "study/assess/climate.h"

#include <stdio.h>
#include <string.h>

#define WHOLE_YEAR 0.9 /* of its records */

SW_CLONES static void find_hours(const int64_t *times, size_t count, int64_t month_start,
                                 uint8_t *restrict hours) {
    for (size_t i = 0; i < count; i++)
        hours[i] = (uint8_t)((uint32_t)(times[i] - month_start) / 3600 % SW_HOURS);
}

sw_calendar_index sw_calendar_index_of(const sw_assessment *assessment, const sw_record_times *times,
                                       sw_arena *arena) {
    const size_t months = SW_MONTHS * assessment->years;
    const sw_calendar_index index = {SW_NEW(arena, uint8_t, times->count),
                                     SW_NEW(arena, uint8_t, times->count + SW_LANES), months,
                                     SW_NEW(arena, size_t, months + 1)};
    int64_t start = 0;
    for (size_t month = 0, first = 0; month <= months; first = index.starts[month++]) {
        const sw_date date = {.year = (int)(assessment->first_year + (int64_t)(month / SW_MONTHS)),
                              .month = (int)(month % SW_MONTHS) + 1,
                              .day = 1};
        const int64_t end = sw_instant_of(times->calendar, date);
        const bool any = first < times->count && times->at[first] < end;
        const size_t count = any ? sw_count_before(times->at + first, times->count - first, end) : 0;
        memset(index.month + first, (date.month + SW_MONTHS - 2) % SW_MONTHS, count); /* the one that ends */
        find_hours(times->at + first, count, start, index.hour + first);
        index.starts[month] = first + count;
        start = end;
    }
    return index;
}

bool *sw_whole_years(const sw_assessment *assessment, const sw_wind_series *wind,
                     const sw_calendar_index *calendar, sw_arena *arena) {
    bool *whole = SW_NEW(arena, bool, assessment->years);
    for (size_t year = 0; year < assessment->years; year++) {
        const size_t first = calendar->starts[SW_MONTHS * year],
                     count = sw_count_known(wind->speed + first,
                                            calendar->starts[SW_MONTHS * (year + 1)] - first);
        whole[year] = count && sw_year_coverage(wind->times.calendar, assessment->first_year + (int64_t)year,
                                                1, (double)count, wind->times.step) >= WHOLE_YEAR;
    }
    return whole;
}

/* The records are not sorted by stability, so all are in one class. */
sw_climate_sums *sw_climate_begin(const sw_assessment *assessment, bool campaign, sw_arena *arena) {
    const sw_job *job = assessment->job;
    sw_climate_sums *climate = SW_NEW(arena, sw_climate_sums, 1);
    climate->campaign = campaign;
    climate->curve = &job->power_curve;
    climate->layout =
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
    climate->sums = sw_sums_in(&climate->layout, sw_arena_allocate(arena, 1, climate->layout.bytes), 0);
    return climate;
}

void sw_climate_add(sw_climate_sums *climate, const sw_month_records *records) {
    climate->density += sw_add_month(&climate->layout, records, climate->curve, climate->sums);
}

/* Keeps those of a result's variables that an assessment has too, and returns where each one's values go. */
static double **choose_variables(sw_climatology *climatology, const char *prefix, sw_site_values values,
                                 sw_arena *arena) {
    double **places = SW_NEW(arena, double *, climatology->variable_count);
    size_t count = 0;
    for (size_t v = 0; v < climatology->variable_count; v++) {
        const sw_result_variable variable = climatology->variables[v];
        const bool grouped = variable.group != SW_GROUP_COUNT;
        if (variable.metric->flags & SW_METRIC_SCORE)
            continue;
        char name[128];
        snprintf(name, sizeof name, "%s_%s%s%s", prefix, variable.metric->name, grouped ? "_by_" : "",
                 grouped ? sw_groups[variable.group].name : "");
        if (!sw_variable_named(values.layout, name))
            continue;
        places[count] = sw_values_named(values, name);
        climatology->variables[count++] = variable;
    }
    climatology->variable_count = count;
    return places;
}

void sw_climate_keep(const sw_climate_sums *climate, int64_t step, sw_site_values values, sw_arena *arena) {
    const char *prefix = climate->campaign ? "campaign" : "long_term";
    sw_climatology climatology = sw_climatology_of(&climate->layout, (sw_sweep){0}, arena);
    double *const *places = choose_variables(&climatology, prefix, values, arena);
    sw_climatology_space space = sw_climatology_space_new(&climate->layout, arena);
    sw_value *found = SW_NEW(arena, sw_value, climatology.value_count);
    const sw_place_facts facts = {.dependent = &(uint64_t){0}, .step = (double)step};
    sw_climatology_compute(&climatology, climate->sums, &facts, &space, found);
    for (size_t v = 0; v < climatology.variable_count; v++) {
        const sw_result_variable *variable = &climatology.variables[v];
        for (size_t i = 0; i < sw_variable_length(variable); i++) {
            const sw_value value = found[variable->offset + i];
            places[v][i] = variable->metric->flags & SW_METRIC_COUNT ? (double)value.count : value.real;
        }
    }
    sw_set_value(values, sw_arena_format(arena, "%s_air_density", prefix),
                 climate->density /
                     *sw_values_named(values, sw_arena_format(arena, "%s_record_count", prefix)));
}
