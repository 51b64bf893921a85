#include "study/assess/reference.h"

#include "stats/sorting.h"

enum { SPEED_BINS = 80, FEWEST_TREND_YEARS = 5 }; /* the bins are 0.5 m/s wide */

int32_t *sw_sectors_of(const sw_wind_series *wind, size_t sectors, sw_arena *arena) {
    int32_t *bins = SW_RESERVE(arena, int32_t, sw_whole_blocks(wind->times.count));
    sw_bin_by_sector(wind->direction, wind->times.count, sectors, bins);
    return bins;
}

/* By least squares. A NaN is a year that does not count. */
static void fit_trend(const double *means, size_t years, sw_reference_wind *reference) {
    double count = 0, centre = 0, level = 0, xx = 0, xy = 0, yy = 0;
    for (size_t year = 0; year < years; year++) {
        count += !isnan(means[year]);
        centre += isnan(means[year]) ? 0 : (double)year;
        level += isnan(means[year]) ? 0 : means[year];
    }
    for (size_t year = 0; year < years; year++) {
        const double x = (double)year - centre / count, y = means[year] * count / level - 1;
        if (isnan(y))
            continue;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const bool enough = count >= FEWEST_TREND_YEARS;
    reference->trend = enough ? 10 * xy / xx : NAN;
    reference->trend_error = enough ? 10 * sqrt(fmax(yy - xy * xy / xx, 0) / (count - 2) / xx) : NAN;
}

static void bin_years(const sw_assessment *assessment, const sw_calendar_index *calendar,
                      sw_reference_wind *reference, sw_arena *arena) {
    const size_t cells = (assessment->job->sectors + 1) * SPEED_BINS;
    double *sums = SW_NEW(arena, double, cells), *counts = SW_NEW(arena, double, cells);
    double *means = SW_NEW(arena, double, assessment->years), total = 0;
    for (size_t year = 0; year < assessment->years; year++) {
        double sum = 0, count = 0;
        for (size_t i = calendar->starts[SW_MONTHS * year];
             reference->years[year] && i < calendar->starts[SW_MONTHS * (year + 1)]; i++) {
            const float speed = reference->wind.speed[i];
            if (isnan(speed))
                continue;
            const size_t cell = (size_t)reference->sector[i] * SPEED_BINS +
                                (size_t)(int32_t)SW_MIN(2 * speed, SPEED_BINS - 1);
            sums[cell] += speed;
            counts[cell]++;
            sum += speed;
            count++;
        }
        means[year] = reference->whole_years ? sum / count : NAN;
        total += count;
    }
    sw_reference_bin *bins = SW_NEW(arena, sw_reference_bin, cells);
    for (size_t cell = 0; cell < cells; cell++)
        if (counts[cell] > 0)
            bins[reference->bin_count++] = (sw_reference_bin){
                (int32_t)(cell / SPEED_BINS), (float)(sums[cell] / counts[cell]), counts[cell] / total};
    reference->bins = bins;
    fit_trend(means, assessment->years, reference);
}

static void find_arcs(sw_reference_wind *reference, size_t sectors, sw_arena *arena) {
    const sw_wind_series *wind = &reference->wind;
    uint16_t *arc = SW_NEW(arena, uint16_t, wind->times.count + SW_LANES);
    uint16_t *numbers = SW_NEW(arena, uint16_t, (sectors + 1) * SW_DEGREES); /* from 1 */
    sw_compass_arc *arcs = NULL;
    for (size_t i = 0; i < wind->times.count; i++) {
        const sw_compass_arc own = {wind->direction[i] >= 0 ? (int32_t)wind->direction[i] : 0,
                                    reference->sector[i]};
        uint16_t *number = &numbers[own.sector * SW_DEGREES + own.degree];
        if (!*number) {
            arcs = sw_arena_grow(arena, arcs, reference->arc_count, sizeof own);
            arcs[reference->arc_count++] = own;
            *number = (uint16_t)reference->arc_count;
        }
        arc[i] = *number - 1;
    }
    reference->arcs = arcs;
    reference->arc = arc;
}

static sw_reference_wind carry_to(const sw_assessment *assessment, const sw_site_records *records, double hub,
                                  const sw_calendar_index *calendar, sw_arena *arena) {
    const bool stays = records->speeds.count == 1 && !assessment->reference->has_stability;
    sw_reference_wind reference = {
        .height = stays ? records->speeds.at->height : hub,
        .wind = sw_wind_series_new(records->times, arena),
        .density = records->densities ? records->densities[sw_row_of(records->heights, hub)] : NULL};
    sw_extrapolation how = {0, SW_USUAL_WEIGHT};
    while (!records->shapes[how.shape].fixed)
        how.shape++;
    sw_speeds_at(records, how, reference.height, &reference.wind);
    sw_directions_at(records, reference.height, &reference.wind);
    reference.has_every_density =
        reference.density && sw_count_known(reference.density, records->times.count) == records->times.count;
    reference.sector = sw_sectors_of(&reference.wind, assessment->job->sectors, arena);
    find_arcs(&reference, assessment->job->sectors, arena);
    bool *years = sw_whole_years(assessment, &reference.wind, calendar, arena);
    for (size_t year = 0; year < assessment->years; year++)
        reference.whole_years += years[year];
    for (size_t year = 0; year < assessment->years && !reference.whole_years; year++)
        years[year] = true;
    reference.years = years;
    bin_years(assessment, calendar, &reference, arena);
    return reference;
}

sw_reference sw_reference_at(const sw_assessment *assessment, size_t place, sw_place_channels channels,
                             const sw_calendar_index *calendar, sw_arena *arena) {
    const sw_site_records records = sw_solve_place(assessment, assessment->reference, place, channels, arena);
    const sw_reference reference = {calendar, records.inverse_length,
                                    SW_NEW(arena, sw_reference_wind, assessment->height_count)};
    for (size_t h = 0; h < assessment->height_count; h++)
        reference.hubs[h] = carry_to(assessment, &records, assessment->heights[h], calendar, arena);
    return reference;
}
