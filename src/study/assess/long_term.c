#include "study/assess/long_term.h"

#include "study/assess/pairing.h"

#include <string.h>

enum { HOUR = 3600, WEEK = 7 * SW_DAY, FEWEST_MONTHS = 3, FEWEST_TURNS = 20, DEGREES = 360 };

/* The two winds on the longer of their steps. */
typedef struct {
    const sw_hub *hub;
    const sw_long_term_settings *settings;
    sw_wind_series site, reference;
    sw_wind_series unaveraged; /* the reference around the campaign, */
    size_t first;              /* which starts with this record of it */
    bool on_reference_times;
    sw_pairs pairs;
    size_t *records; /* of each pair */
} overlap;

static overlap overlap_of(const sw_hub *hub, const sw_wind_series *reference,
                          const sw_long_term_settings *settings) {
    overlap both = {.hub = hub,
                    .settings = settings,
                    .on_reference_times = reference->times.step >= hub->wind.times.step};
    const int64_t margin = (SW_LONGEST_LAG + llround(fabs(settings->lag)) + 1) * HOUR +
                           SW_MAX(reference->times.step, hub->wind.times.step);
    both.unaveraged = sw_series_around(reference, &hub->wind.times, margin, &both.first);
    both.site = both.on_reference_times
                    ? sw_average_onto(&hub->wind, both.unaveraged.times, settings->coverage, hub->arena)
                    : hub->wind;
    both.reference = both.on_reference_times
                         ? both.unaveraged
                         : sw_average_onto(&both.unaveraged, hub->wind.times, settings->coverage, hub->arena);
    return both;
}

static int64_t next_month(sw_calendar calendar, int64_t instant) {
    const sw_date date = sw_date_of(calendar, instant);
    return sw_instant_of(
        calendar, (sw_date){.year = date.year + date.month / 12, .month = date.month % 12 + 1, .day = 1});
}

static size_t cut_folds(const overlap *both, bool monthly, size_t *starts) {
    const sw_record_times *times = &both->site.times;
    double *by_month = sw_values_named(both->hub->values, "concurrent_count_by_month");
    size_t folds = 0;
    for (size_t p = 0; p < both->pairs.count;) {
        const int64_t instant = times->at[both->records[p]];
        const int64_t end = monthly ? next_month(times->calendar, instant) : instant + WEEK;
        starts[folds] = p;
        while (p < both->pairs.count && times->at[both->records[p]] < end)
            p++;
        if (monthly)
            by_month[sw_date_of(times->calendar, instant).month - 1] += (double)(p - starts[folds]);
        starts[++folds] = p;
    }
    return folds;
}

/* The folds are the calendar's months, or weeks in a campaign too short for that. */
static void match(overlap *both, const sw_reference_wind *reference) {
    const sw_hub *hub = both->hub;
    const size_t most = both->site.times.count;
    const int32_t *sectors = both->on_reference_times
                                 ? reference->sector + both->first
                                 : sw_sectors_of(&both->reference, hub->sectors, hub->arena);
    float *x = SW_NEW(hub->arena, float, most), *y = SW_NEW(hub->arena, float, most);
    int32_t *sector = SW_NEW(hub->arena, int32_t, most);
    size_t *starts = SW_NEW(hub->arena, size_t, most + 1), count = 0;
    both->records = SW_NEW(hub->arena, size_t, most);
    for (size_t i = 0; i < most; i++) {
        if (isnan(both->site.speed[i] + both->reference.speed[i]))
            continue;
        x[count] = both->reference.speed[i];
        y[count] = both->site.speed[i];
        sector[count] = sectors[i];
        both->records[count++] = i;
    }
    both->pairs = (sw_pairs){count, hub->sectors, 0, x, y, sector, starts};
    memset(sw_values_named(hub->values, "concurrent_count_by_month"), 0, SW_MONTHS * sizeof(double));
    both->pairs.folds = cut_folds(both, true, starts);
    if (both->pairs.folds < FEWEST_MONTHS)
        both->pairs.folds = cut_folds(both, false, starts);
}

/* A delay that is no whole number of the reference's steps needs the site averaged afresh. */
static double correlation_at(const overlap *both, int64_t delay) {
    const double coverage = both->settings->coverage;
    if (both->on_reference_times && delay % SW_MAX(both->site.times.step, 1) != 0)
        return sw_delayed_correlation(&both->unaveraged, &both->hub->wind, -delay, coverage);
    return sw_delayed_correlation(&both->site, &both->unaveraged, delay, coverage);
}

/* Lags count from the reference's own times, before the job's `lag` moved them. */
static void correlate(const overlap *both) {
    double *by_lag = sw_values_named(both->hub->values, "correlation_by_lag");
    for (int lag = -SW_LONGEST_LAG; lag <= SW_LONGEST_LAG; lag++)
        by_lag[lag + SW_LONGEST_LAG] =
            correlation_at(both, (int64_t)lag * HOUR - llround(HOUR * both->settings->lag));
    sw_set_value(both->hub->values, "correlation", correlation_at(both, 0));
}

static void score_methods(const overlap *both, sw_correction_sample *sample,
                          const sw_reference_wind *reference) {
    const sw_site_values values = both->hub->values;
    for (sw_correction_method method = 0; method < SW_CORRECTION_METHODS; method++) {
        const bool chosen = method == both->settings->method;
        const sw_correction_skill skill =
            sw_correction_score(sample, method, reference->bins, chosen ? reference->bin_count : 0);
        sw_values_named(values, "out_of_sample_wind_speed_bias")[method] = skill.speed.bias;
        sw_values_named(values, "out_of_sample_wind_speed_rmse")[method] = skill.speed.rmse;
        sw_values_named(values, "out_of_sample_power_bias")[method] = skill.power.bias;
        sw_values_named(values, "out_of_sample_power_rmse")[method] = skill.power.rmse;
        if (chosen)
            sw_values_named(values, "wind_speed_uncertainty_by_part")[SW_PART_CORRECTION] =
                skill.standard_error;
    }
}

static void describe_fit(const overlap *both, const sw_sector_fits *correction) {
    const sw_site_values values = both->hub->values;
    const sw_pairs *pairs = &both->pairs;
    const sw_sector_fit *whole = &correction->fits[pairs->sectors];
    double counts[SW_MAX_SECTORS + 1] = {0};
    for (size_t p = 0; p < pairs->count; p++)
        counts[pairs->sector[p]]++;
    double *slopes = sw_values_named(values, "correction_slope_by_sector"),
           *offsets = sw_values_named(values, "correction_offset_by_sector"),
           *curve = sw_values_named(values, "correction_by_speed"),
           *x = sw_values_named(values, "concurrent_reference_sample"),
           *y = sw_values_named(values, "concurrent_site_sample");
    memcpy(sw_values_named(values, "concurrent_count_by_sector"), counts, pairs->sectors * sizeof *counts);
    for (size_t sector = 0; sector < pairs->sectors; sector++) {
        slopes[sector] = correction->fits[sector].slope;
        offsets[sector] = correction->fits[sector].offset;
    }
    sw_set_value(values, "correction_slope", whole->slope);
    sw_set_value(values, "correction_offset", whole->offset);
    for (size_t speed = 0; speed < SW_SPEEDS; speed++)
        curve[speed] = fmaxf(sw_corrected(whole, (float)speed), 0);
    for (size_t i = 0, count = SW_MIN(pairs->count, SW_SAMPLES); i < count; i++) {
        x[i] = pairs->reference[i * pairs->count / count];
        y[i] = pairs->site[i * pairs->count / count];
    }
}

/* The mean turn from the reference's direction to the site's in each sector, made linear between the sectors'
 * centres so that the rose gets no gaps. A sector with few pairs takes the mean of all. */
static void fit_turns(const overlap *both, float turns[DEGREES]) {
    const sw_pairs *pairs = &both->pairs;
    const size_t all = pairs->sectors;
    double east[SW_MAX_SECTORS + 1] = {0}, north[SW_MAX_SECTORS + 1] = {0}, counts[SW_MAX_SECTORS + 1] = {0};
    for (size_t p = 0; p < pairs->count; p++) {
        const size_t i = both->records[p];
        const float turn = (both->site.direction[i] - both->reference.direction[i]) * (float)(M_PI / 180);
        if (isnan(turn) || pairs->reference[p] < SW_LIGHT_WIND || pairs->site[p] < SW_LIGHT_WIND)
            continue;
        east[pairs->sector[p]] += sinf(turn);
        north[pairs->sector[p]] += cosf(turn);
        counts[pairs->sector[p]]++;
    }
    for (size_t sector = 0; sector < all; sector++) {
        east[all] += east[sector];
        north[all] += north[sector];
    }
    double *by_sector = sw_values_named(both->hub->values, "correction_turn_by_sector");
    for (size_t sector = 0; sector < all; sector++) {
        const size_t taken = counts[sector] >= FEWEST_TURNS ? sector : all;
        by_sector[sector] = atan2(east[taken], north[taken]) * 180 / M_PI;
    }
    for (size_t degree = 0; degree < DEGREES; degree++) {
        const double place = ((double)degree + 0.5) * (double)all / DEGREES;
        const float from = (float)by_sector[(size_t)place],
                    to = (float)by_sector[(size_t)place + 1 < all ? (size_t)place + 1 : 0];
        turns[degree] = sw_turn(0, from + (float)(place - floor(place)) * sw_turn(from, to));
    }
}

SW_CLONES static void apply_lines(const sw_sector_fits *correction, size_t sectors, const int32_t *sector,
                                  const float *from, size_t count, float *restrict speeds) {
    float slopes[SW_MAX_SECTORS + 1], offsets[SW_MAX_SECTORS + 1];
    for (size_t s = 0; s <= sectors; s++) {
        slopes[s] = (float)correction->fits[s].slope;
        offsets[s] = (float)correction->fits[s].offset;
    }
    for (size_t i = 0; i < count; i++)
        speeds[i] = slopes[sector[i]] * from[i] + offsets[sector[i]];
}

/* Returns how many were negative. */
SW_CLONES static uint32_t clip(float *speeds, size_t count) {
    uint32_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        clipped += speeds[i] < 0;
        speeds[i] = speeds[i] < 0 ? 0 : speeds[i];
    }
    return clipped;
}

SW_CLONES static void apply_turns(const float turns[DEGREES], const float *from, size_t count,
                                  float *restrict directions) {
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        directions[i] = sw_bearing(from[i] + turns[(int32_t)(from[i] >= 0 ? from[i] : 0)]);
}

static sw_wind_series predict(const overlap *both, const sw_reference_wind *reference,
                              const sw_sector_fits *correction) {
    const sw_wind_series *from = &reference->wind;
    const size_t count = from->times.count;
    const sw_wind_series series = sw_wind_series_new(from->times, both->hub->arena);
    if (both->settings->method == SW_QUANTILE_MAPPING)
        for (size_t i = 0; i < count; i++)
            series.speed[i] = sw_corrected(&correction->fits[reference->sector[i]], from->speed[i]);
    else
        apply_lines(correction, both->pairs.sectors, reference->sector, from->speed, count, series.speed);
    sw_set_value(both->hub->values, "clipped_count", clip(series.speed, count));
    float turns[DEGREES];
    fit_turns(both, turns);
    apply_turns(turns, from->direction, count, series.direction);
    memset(series.origin, SW_FROM_REFERENCE, count);
    return series;
}

static void keep_campaign(const overlap *both, const sw_wind_series *series) {
    for (size_t i = 0; both->on_reference_times && i < both->site.times.count; i++) {
        if (isnan(both->site.speed[i]))
            continue;
        series->speed[both->first + i] = both->site.speed[i];
        series->origin[both->first + i] = both->site.origin[i];
        if (!isnan(both->site.direction[i]))
            series->direction[both->first + i] = both->site.direction[i];
    }
}

bool sw_correct_to_long_term(const sw_hub *hub, const sw_reference_wind *reference,
                             const sw_long_term_settings *settings, sw_wind_series *series) {
    overlap both = overlap_of(hub, &reference->wind, settings);
    match(&both, reference);
    sw_set_value(hub->values, "concurrent_count", (double)both.pairs.count);
    sw_set_value(hub->values, "concurrent_time_step", (double)both.site.times.step);
    if (both.pairs.count < SW_FEWEST_PAIRS)
        return false;
    sw_set_value(hub->values, "reference_wind_height", reference->height);
    sw_set_value(hub->values, "reference_trend", reference->trend);
    sw_set_value(hub->values, "reference_trend_standard_error", reference->trend_error);
    correlate(&both);
    sw_correction_sample *sample = sw_correction_sample_new(&both.pairs, hub->arena);
    score_methods(&both, sample, reference);
    sw_sector_fits correction;
    sw_correction_fit(sample, settings->method, SW_NO_FOLD, &correction);
    describe_fit(&both, &correction);
    *series = predict(&both, reference, &correction);
    keep_campaign(&both, series);
    return true;
}
