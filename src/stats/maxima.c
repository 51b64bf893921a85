#include "stats/maxima.h"

#include "stats/terms.h"

#include <math.h>
#include <string.h>

void sw_year_runs_find(sw_year_runs *runs, const sw_shape *shape, sw_calendar calendar, const int64_t *times,
                       size_t begin, size_t end) {
    runs->begin = begin;
    for (runs->count = 0; begin < end; runs->count++) {
        const int64_t year = sw_extremes_year(calendar, times[begin], shape->extremes.first_month);
        const sw_date next = {.year = (int)year + 1, .month = (int)shape->extremes.first_month, .day = 1};
        begin += sw_count_before(times + begin, end - begin, sw_instant_of(calendar, next));
        runs->at[runs->count].end = (uint32_t)begin;
        runs->at[runs->count].year = (uint32_t)(year - shape->first_year);
    }
}

/* Floats that are not negative sort as their bits do. Whole vectors are read, and masked. */
SW_CLONES static uint32_t add_run(const float *winds, size_t heights, const int32_t *used, int32_t begin,
                                  int32_t end, uint32_t *restrict maxima) {
    const int32_t count = (int32_t)sw_whole_vectors((size_t)end);
    _Alignas(64) int32_t masks[SW_BLOCK];
    int32_t records = 0;
#pragma omp simd reduction(+ : records)
    for (int32_t i = 0; i < count; i++) {
        masks[i] = -(used[i] & (i >= begin) & (i < end));
        records -= masks[i];
    }
    for (size_t h = 0; h < heights; h++, winds += SW_BLOCK) {
        int32_t highest = 0;
#pragma omp simd reduction(max : highest)
        for (int32_t i = 0; i < count; i++) {
            const float wind = winds[i] > 0.0f ? winds[i] : 0.0f;
            int32_t bits;
            memcpy(&bits, &wind, sizeof bits);
            highest = SW_MAX(highest, bits & masks[i]);
        }
        maxima[h] = SW_MAX(maxima[h], (uint32_t)highest);
    }
    return (uint32_t)records;
}

void sw_maxima_add(const sw_layout *layout, const sw_year_runs *runs, size_t recipe, const float *winds,
                   const int32_t *used, sw_sums sums) {
    for (size_t i = 0, begin = runs->begin; i < runs->count; begin = runs->at[i++].end)
        sums.counts[sw_year_records_at(layout, runs->at[i].year, recipe)] +=
            add_run(winds, layout->shape.heights, used, (int32_t)begin, (int32_t)runs->at[i].end,
                    sums.counts + sw_maxima_at(layout, runs->at[i].year, recipe));
}

sw_annual sw_annual_new(const sw_layout *layout, sw_arena *arena) {
    const size_t years = layout->shape.years, heights = layout->shape.heights;
    return (sw_annual){.coverage = SW_NEW(arena, double, years),
                       .maxima = SW_NEW(arena, double, heights *years),
                       .omitted = SW_NEW(arena, double, heights),
                       .fits = SW_NEW(arena, sw_gumbel, heights),
                       .scratch = SW_NEW(arena, double, years)};
}

void sw_annual_fill(sw_annual *annual, const sw_layout *layout, sw_sums sums, size_t recipe,
                    sw_calendar calendar, int64_t step) {
    const sw_shape *shape = &layout->shape;
    size_t first = shape->years, end = 0, counted = 0;
    for (size_t h = 0; h < shape->heights; h++)
        annual->omitted[h] = NAN;
    for (size_t year = 0; year < shape->years; year++) {
        const uint32_t records = sums.counts[sw_year_records_at(layout, year, recipe)];
        annual->coverage[year] = sw_year_coverage(calendar, shape->first_year + (int64_t)year,
                                                  shape->extremes.first_month, records, step);
        const bool counts = records > 0 && annual->coverage[year] >= shape->extremes.coverage;
        first = records ? SW_MIN(first, year) : first;
        end = records ? year + 1 : end;
        counted += counts;
        for (size_t h = 0; h < shape->heights; h++) {
            float highest;
            memcpy(&highest, sums.counts + sw_maxima_at(layout, year, recipe) + h, sizeof highest);
            annual->maxima[h * shape->years + year] = counts ? fminf(highest, SW_FASTEST_WIND) : NAN;
            if (records > 0 && !counts)
                annual->omitted[h] = fmax(annual->omitted[h], fminf(highest, SW_FASTEST_WIND));
        }
    }
    annual->left_out = end > first ? end - first - counted : 0;
    for (size_t h = 0; h < shape->heights; h++) {
        memcpy(annual->scratch, annual->maxima + h * shape->years, shape->years * sizeof(double));
        annual->fits[h] = sw_gumbel_fit(annual->scratch, shape->years, shape->extremes.return_period);
    }
}
