#include "study/assess/site.h"

#include "input/scan/gap.h"
#include "input/scan/geometry.h"
#include "study/assess/extremes.h"
#include "study/assess/long_term.h"
#include "study/assess/yield.h"

#include <omp.h>
#include <string.h>

#define STANDARD_DENSITY 1.225

typedef struct {
    const sw_site_work *work;
    sw_site_records records;
    sw_calendar_index calendar;
    sw_holdout holdout;
    uint8_t *shared; /* for each record: every well-measured level has a wind */
    sw_site_values values;
} site_state;

static bool has_wind(const sw_site_records *records, size_t i) {
    for (size_t k = 0; k < records->speeds.count; k++)
        if (!isnan(records->speeds.at[k].values[i]))
            return true;
    return false;
}

/* Against the records that the step would give, so that a gap in the times counts as well. */
static void find_coverage(const site_state *site) {
    const sw_record_times *times = &site->records.times;
    const sw_bound_source *bound = site->work->assessment->sites[site->work->site].bound;
    size_t first = 0, end = times->count, edges[SW_INTERVALS + 1];
    while (!has_wind(&site->records, first))
        first++;
    while (!has_wind(&site->records, end - 1))
        end--;
    const int64_t step = SW_MAX(times->step, 1), start = times->at[first] - step / 2,
                  slots = (times->at[end - 1] - times->at[first] + step / 2) / step + 1;
    sw_set_value(site->values, "campaign_start", (double)start);
    sw_set_value(site->values, "campaign_end", (double)(start + slots * step));
    sw_set_value(site->values, "time_step", (double)times->step);
    for (int64_t i = 0; i <= SW_INTERVALS; i++)
        edges[i] = sw_count_before(times->at, times->count, start + slots * i / SW_INTERVALS * step);
    double *whole = sw_values_named(site->values, "sensor_coverage"),
           *parts = sw_values_named(site->values, "sensor_coverage_by_interval");
    for (size_t c = 0; c < bound->channel_count; c++) {
        const float *values = site->work->channels.at[bound->channels[c]];
        double total = 0;
        for (int64_t i = 0; i < SW_INTERVALS; i++) {
            const int64_t expected = slots * (i + 1) / SW_INTERVALS - slots * i / SW_INTERVALS;
            const double count = (double)sw_count_known(values + edges[i], edges[i + 1] - edges[i]);
            *parts++ = expected ? fmin(1, count / (double)expected) : NAN;
            total += count;
        }
        whole[c] = fmin(1, total / (double)slots);
    }
}

SW_CLONES static void count_excluded(const site_state *site) {
    const sw_bound_source *bound = site->work->assessment->sites[site->work->site].bound;
    double *counts = sw_values_named(site->values, "excluded_count");
    for (size_t c = 0; c < bound->channel_count; c++) {
        const float *values = site->work->channels.at[bound->channels[c]];
        uint32_t count = 0;
        for (size_t i = 0; i < bound->times.count; i++) {
            uint32_t bits;
            memcpy(&bits, &values[i], sizeof bits);
            count += bits == SW_GAP_BITS(SW_GAP_EXCLUDED);
        }
        counts[c] = count;
    }
}

/* Each lane keeps a sum of its own, in a fixed order. */
SW_CLONES static double shared_mean(const site_state *site, const float *speeds) {
    double sums[SW_LANES] = {0}, sum = 0;
    uint32_t count = 0;
    for (size_t first = 0; first < site->records.times.count; first += SW_BLOCK) {
        float kept[SW_BLOCK];
        for (size_t i = 0; i < SW_BLOCK; i++) {
            const float speed = speeds[first + i];
            const uint32_t counted = site->shared[first + i] & (uint32_t)sw_is_known(speed);
            kept[i] = counted ? speed : 0;
            count += counted;
        }
        for (size_t i = 0; i < SW_BLOCK; i += SW_LANES)
#pragma omp simd
            for (size_t lane = 0; lane < SW_LANES; lane++)
                sums[lane] += kept[i + lane];
    }
    for (size_t lane = 0; lane < SW_LANES; lane++)
        sum += sums[lane];
    return sum / count;
}

SW_CLONES static void require_known(const float *values, size_t count, uint8_t *restrict shared) {
    for (size_t i = 0; i < count; i++)
        shared[i] &= (uint8_t)sw_is_known(values[i]);
}

/* Means over different records make no profile, so a level with under half the fullest one's gets no mean. */
static void find_profile(site_state *site, sw_arena *arena) {
    const sw_measured_levels levels = site->records.speeds;
    size_t most = 0;
    for (size_t k = 0; k < levels.count; k++)
        most = SW_MAX(most, levels.at[k].present);
    const size_t count = site->records.times.count;
    site->shared = memset(SW_NEW(arena, uint8_t, sw_whole_blocks(count)), 1, count);
    for (size_t k = 0; k < levels.count; k++)
        if (2 * levels.at[k].present >= most)
            require_known(levels.at[k].values, count, site->shared);
    for (size_t k = 0; k < levels.count; k++) {
        sw_values_named(site->values, "level_height")[k] = levels.at[k].height;
        if (2 * levels.at[k].present >= most)
            sw_values_named(site->values, "level_wind_speed_mean")[k] =
                shared_mean(site, levels.at[k].values);
    }
}

static void keep_holdout(const site_state *site) {
    const sw_holdout *holdout = &site->holdout;
    const sw_extrapolation how = holdout->chosen;
    const size_t scored = isnan(holdout->rmse[how.shape][how.weight]) ? 0 : how.weight;
    sw_set_value(site->values, "chosen_shape", (double)how.shape);
    sw_set_value(site->values, "chosen_shear_weight",
                 site->records.speeds.count > 1 ? sw_shear_weights[how.weight] : 0);
    sw_set_value(site->values, "holdout_height", holdout->top);
    sw_set_value(site->values, "holdout_from_height", holdout->from);
    sw_set_value(site->values, "holdout_count", isnan(holdout->top) ? 0 : (double)holdout->count);
    sw_set_value(site->values, "holdout_rmse", holdout->rmse[how.shape][scored]);
    sw_set_value(site->values, "holdout_bias", holdout->bias[how.shape][scored]);
    double *rmse = sw_values_named(site->values, "holdout_rmse_by_shape"),
           *bias = sw_values_named(site->values, "holdout_bias_by_shape");
    for (size_t i = 0; i < site->records.shape_count * SW_SHEAR_WEIGHTS; i++) {
        rmse[i] = holdout->rmse[i / SW_SHEAR_WEIGHTS][i % SW_SHEAR_WEIGHTS];
        bias[i] = holdout->bias[i / SW_SHEAR_WEIGHTS][i % SW_SHEAR_WEIGHTS];
    }
}

SW_CLONES static void find_measured_share(const sw_hub *hub) {
    uint32_t measured = 0;
    for (size_t i = 0; i < hub->wind.times.count; i++)
        measured += hub->wind.origin[i] == SW_MEASURED;
    sw_set_value(hub->values, "measured_share",
                 measured / (double)sw_count_known(hub->wind.speed, hub->wind.times.count));
}

/* Each calendar month's mean. A month with none takes the mean of all, or else the standard density. */
static void monthly_densities(const float *densities, const uint8_t *months, size_t count,
                              float means[SW_MONTHS]) {
    double sums[SW_MONTHS] = {0}, counts[SW_MONTHS] = {0}, sum = 0, total = 0;
    for (size_t i = 0; densities && i < count; i++) {
        sums[months[i]] += isnan(densities[i]) ? 0 : densities[i];
        counts[months[i]] += sw_is_known(densities[i]);
    }
    for (size_t month = 0; month < SW_MONTHS; month++) {
        sum += sums[month];
        total += counts[month];
    }
    for (size_t month = 0; month < SW_MONTHS; month++)
        means[month] = (float)(counts[month] > 0 ? sums[month] / counts[month]
                               : total > 0       ? sum / total
                                                 : STANDARD_DENSITY);
}

/* For one of the calendar's months. `densities` is of the whole series, or NULL. */
SW_CLONES static void fill_densities(const float *densities, const sw_calendar_index *calendar, size_t month,
                                     const float means[SW_MONTHS], float *restrict filled) {
    const size_t first = calendar->starts[month], count = calendar->starts[month + 1] - first;
    const float mean = means[month % SW_MONTHS];
    if (densities)
        for (size_t i = 0; i < count; i++)
            filled[i] = isnan(densities[first + i]) ? mean : densities[first + i];
    else
        for (size_t i = 0; i < count; i++)
            filled[i] = mean;
}

static void store(sw_hub_series *series, const site_state *site, const sw_hub *hub,
                  sw_series_records records) {
    if (!series)
        return;
    const size_t count = records.wind->times.count;
    if (!records.turbulence) {
        records.turbulence = sw_record_array(count, hub->arena);
        for (size_t i = 0; i < count; i++)
            records.turbulence[i] = NAN;
    }
    sw_fill_turbulence_gaps(hub, records.wind, records.turbulence);
    sw_hub_series_store(series, site->work->site, hub->values.height, &records, hub->arena);
}

static size_t longest_month(const sw_calendar_index *calendar) {
    size_t longest = 0;
    for (size_t month = 0; month < calendar->months; month++)
        longest = SW_MAX(longest, calendar->starts[month + 1] - calendar->starts[month]);
    return longest;
}

/* Unless the series is wanted, each month takes the place of the last, and so stays in the cache. The density
 * is the reference's where it has one, and otherwise that of the campaign's month. */
static void extend(const site_state *site, const sw_hub *hub, const float monthly[SW_MONTHS]) {
    const sw_assessment *assessment = site->work->assessment;
    const sw_reference *reference = site->work->reference;
    const sw_reference_wind *carried = &reference->hubs[hub->values.height];
    const sw_long_term *fitted =
        sw_correct_to_long_term(hub, carried, &assessment->job->assessment.long_term);
    if (!fitted)
        return;
    const sw_calendar_index *calendar = reference->calendar;
    sw_record_times held = carried->wind.times;
    held.count = site->work->long_term ? held.count : longest_month(calendar);
    const sw_wind_series wind = sw_wind_series_new(held, hub->arena);
    float *filled = sw_record_array(held.count, hub->arena);
    sw_climate_sums *climate = sw_climate_begin(assessment, false, hub->arena);
    sw_peak *peaks = SW_NEW(hub->arena, sw_peak, calendar->months);
    size_t clipped = 0;
    for (size_t month = 0; month < calendar->months; month++) {
        const size_t first = calendar->starts[month], count = calendar->starts[month + 1] - first,
                     at = site->work->long_term ? first : 0;
        const sw_wind_series part = sw_wind_part(&wind, at, count);
        clipped += sw_long_term_wind(fitted, first, &part);
        if (!carried->has_every_density)
            fill_densities(carried->density, calendar, month, monthly, filled + at);
        const float *density = carried->has_every_density ? carried->density + first : filled + at;
        peaks[month] = sw_peak_of(part.speed, count);
        if (carried->years[month / SW_MONTHS])
            sw_climate_add(climate, &(sw_month_records){month / SW_MONTHS, month % SW_MONTHS, count,
                                                        part.speed, part.direction, density, NULL});
    }
    sw_climate_keep(climate, held.step, hub->values, hub->arena);
    sw_set_value(hub->values, "clipped_count", (double)clipped);
    sw_set_value(hub->values, "whole_year_count", (double)carried->whole_years);
    sw_find_yield(assessment->job, hub->values);
    if (assessment->has_extremes)
        sw_find_extremes(assessment, &held, peaks, hub->values, hub->arena);
    store(site->work->long_term, site, hub,
          (sw_series_records){&wind, NULL, carried->has_every_density ? carried->density : filled,
                              reference->inverse_length});
}

/* Of the campaign, or with `years` of those alone as the long term. */
static void find_own_climate(const site_state *site, const sw_hub *hub, const float *density,
                             const bool *years) {
    const sw_calendar_index *calendar = hub->calendar;
    sw_climate_sums *climate = sw_climate_begin(site->work->assessment, !years, hub->arena);
    for (size_t month = 0; month < calendar->months; month++) {
        const size_t first = calendar->starts[month];
        if (!years || years[month / SW_MONTHS])
            sw_climate_add(climate, &(sw_month_records){month / SW_MONTHS, month % SW_MONTHS,
                                                        calendar->starts[month + 1] - first,
                                                        hub->wind.speed + first, hub->wind.direction + first,
                                                        density + first, calendar->hour + first});
    }
    sw_climate_keep(climate, hub->wind.times.step, hub->values, hub->arena);
}

/* With no reference, the site's own whole years are its long record. */
static void stand_alone(const site_state *site, const sw_hub *hub, const float *density) {
    const sw_assessment *assessment = site->work->assessment;
    const bool *years = sw_whole_years(assessment, &hub->wind, hub->calendar, hub->arena);
    double count = 0;
    for (size_t year = 0; year < assessment->years; year++)
        count += years[year];
    sw_set_value(hub->values, "whole_year_count", count);
    if (count > 0) {
        find_own_climate(site, hub, density, years);
        sw_values_named(hub->values, "wind_speed_uncertainty_by_part")[SW_PART_CORRECTION] = 0;
        sw_find_yield(assessment->job, hub->values);
    }
    if (!assessment->has_extremes)
        return;
    const size_t *starts = hub->calendar->starts;
    sw_peak *peaks = SW_NEW(hub->arena, sw_peak, hub->calendar->months);
    for (size_t month = 0; month < hub->calendar->months; month++)
        peaks[month] = sw_peak_of(hub->wind.speed + starts[month], starts[month + 1] - starts[month]);
    sw_find_extremes(assessment, &hub->wind.times, peaks, hub->values, hub->arena);
}

static void assess_hub(const site_state *site, size_t height, sw_arena *arena) {
    const sw_assessment *assessment = site->work->assessment;
    const sw_site_records *records = &site->records;
    const size_t count = records->times.count;
    sw_hub hub = {.kernel = sw_kernel_for(assessment->isa),
                  .records = records,
                  .calendar = &site->calendar,
                  .how = site->holdout.chosen,
                  .height = assessment->heights[height],
                  .wind = sw_wind_series_new(records->times, arena),
                  .sectors = assessment->job->sectors,
                  .values = {site->values.layout, site->values.at, height},
                  .arena = arena};
    sw_speeds_at(records, hub.how, hub.height, &hub.wind);
    sw_directions_at(records, hub.height, &hub.wind);
    hub.sector = sw_sectors_of(&hub.wind, hub.sectors, arena);
    find_measured_share(&hub);
    sw_set_value(hub.values, "profile_wind_speed_mean", shared_mean(site, hub.wind.speed));
    sw_values_named(hub.values, "wind_speed_uncertainty_by_part")[SW_PART_VERTICAL] =
        sw_vertical_uncertainty(records, &site->holdout, hub.height);

    const float *solved =
        records->densities ? records->densities[sw_row_of(records->heights, hub.height)] : NULL;
    float monthly[SW_MONTHS];
    monthly_densities(solved, site->calendar.month, count, monthly);
    float *density = sw_record_array(count, arena);
    for (size_t month = 0; month < site->calendar.months; month++)
        fill_densities(solved, &site->calendar, month, monthly, density + site->calendar.starts[month]);
    find_own_climate(site, &hub, density, NULL);
    sw_find_stability(&hub);
    sw_find_shear(&hub);
    sw_find_veer(&hub);
    store(site->work->campaign, site, &hub,
          (sw_series_records){&hub.wind, sw_find_turbulence(&hub), density, records->inverse_length});
    double tips[2];
    if (sw_blade_tips(assessment->job, hub.height, tips))
        sw_find_rotor_wind(&hub, tips);
    if (site->work->reference)
        extend(site, &hub, monthly);
    else
        stand_alone(site, &hub, density);
}

void sw_assess_site(const sw_site_work *work, double *values, sw_arena *arena) {
    const sw_assessment *assessment = work->assessment;
    const sw_assessed_site *facts = &assessment->sites[work->site];
    site_state site = {.work = work,
                       .records =
                           sw_solve_place(assessment, facts->bound, facts->place, work->channels, arena),
                       .values = {work->layout, values, 0}};
    for (size_t i = 0; i < work->layout->value_count; i++)
        values[i] = NAN;
    if (!site.records.speeds.count)
        return;
    if (work->reference) {
        const sw_source *source = assessment->reference->source;
        sw_set_value(site.values, "reference_distance",
                     sw_distance(facts->latitude, facts->longitude, source->latitude[facts->reference_place],
                                 source->longitude[facts->reference_place]));
    }
    site.calendar = sw_calendar_index_of(assessment, &site.records.times, arena);
    find_coverage(&site);
    count_excluded(&site);
    find_profile(&site, arena);
    sw_hold_out(&site.records, assessment->eligible_shapes, &site.holdout);
    keep_holdout(&site);
#pragma omp parallel for schedule(dynamic) if (!omp_in_parallel() && assessment->height_count > 1)
    for (size_t height = 0; height < assessment->height_count; height++) {
        sw_arena own = {0};
        assess_hub(&site, height, &own);
        sw_arena_free(&own);
    }
}
