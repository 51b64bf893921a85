#include "study/assess/long_term.h"

#include "study/assess/pairing.h"

#include <string.h>

enum { HOUR = 3600, WEEK = 7 * SW_DAY, FEWEST_MONTHS = 3, PREFETCHED = 1024 /* records ahead */ };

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

typedef struct {
    _Alignas(16) float slope;
    float offset, turn, padding;
} arc_correction;

struct sw_long_term {
    overlap both;
    const sw_reference_wind *reference;
    sw_sector_fits correction;
    const arc_correction *by_arc;
};

static overlap overlap_of(const sw_hub *hub, const sw_wind_series *reference,
                          const sw_long_term_settings *settings) {
    overlap both = {.hub = hub,
                    .settings = settings,
                    .on_reference_times = reference->times.step >= hub->wind.times.step};
    const int64_t margin = (SW_LONGEST_LAG + llround(fabs(settings->lag)) + 1) * HOUR +
                           SW_MAX(reference->times.step, hub->wind.times.step);
    both.unaveraged = sw_series_around(reference, &hub->wind.times, margin, &both.first);
    both.site = both.on_reference_times ? sw_average_onto(&hub->wind, both.unaveraged.times,
                                                          settings->coverage, hub->kernel, hub->arena)
                                        : hub->wind;
    both.reference = both.on_reference_times ? both.unaveraged
                                             : sw_average_onto(&both.unaveraged, hub->wind.times,
                                                               settings->coverage, hub->kernel, hub->arena);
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
    size_t folds = starts[0] = 0;
    for (size_t p = 0; p < both->pairs.count;) {
        const int64_t instant = times->at[both->records[p]];
        const int64_t end = monthly ? next_month(times->calendar, instant) : instant + WEEK;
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
    float *x = SW_RESERVE(hub->arena, float, most), *y = SW_RESERVE(hub->arena, float, most);
    int32_t *sector = SW_RESERVE(hub->arena, int32_t, most);
    size_t *starts = SW_RESERVE(hub->arena, size_t, most + 1), count = 0;
    both->records = SW_RESERVE(hub->arena, size_t, most);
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

/* From the pairs in which neither wind is light. */
static void fit_turns(const overlap *both, float turns[SW_DEGREES]) {
    const sw_pairs *pairs = &both->pairs;
    float *from = SW_RESERVE(both->hub->arena, float, pairs->count),
          *to = SW_RESERVE(both->hub->arena, float, pairs->count);
    size_t count = 0;
    for (size_t p = 0; p < pairs->count; p++) {
        const float reference = both->reference.direction[both->records[p]],
                    site = both->site.direction[both->records[p]];
        if (isnan(reference + site) || SW_MIN(pairs->reference[p], pairs->site[p]) < SW_LIGHT_WIND)
            continue;
        from[count] = reference;
        to[count++] = site;
    }
    sw_fit_turns(from, to, count, turns);
    double *by_sector = sw_values_named(both->hub->values, "correction_turn_by_sector");
    for (size_t sector = 0; sector < pairs->sectors; sector++)
        by_sector[sector] = turns[sector * SW_DEGREES / pairs->sectors];
}

static const arc_correction *tabulate(const sw_long_term *fitted) {
    const sw_reference_wind *reference = fitted->reference;
    float turns[SW_DEGREES];
    fit_turns(&fitted->both, turns);
    arc_correction *by_arc = SW_NEW(fitted->both.hub->arena, arc_correction, reference->arc_count);
    for (size_t i = 0; i < reference->arc_count; i++) {
        const sw_sector_fit *fit = &fitted->correction.fits[reference->arcs[i].sector];
        by_arc[i] =
            (arc_correction){(float)fit->slope, (float)fit->offset, turns[reference->arcs[i].degree], 0};
    }
    return by_arc;
}

const sw_long_term *sw_correct_to_long_term(const sw_hub *hub, const sw_reference_wind *reference,
                                            const sw_long_term_settings *settings) {
    sw_long_term *fitted = SW_NEW(hub->arena, sw_long_term, 1);
    overlap *both = &fitted->both;
    fitted->reference = reference;
    *both = overlap_of(hub, &reference->wind, settings);
    match(both, reference);
    sw_set_value(hub->values, "concurrent_count", (double)both->pairs.count);
    sw_set_value(hub->values, "concurrent_time_step", (double)both->site.times.step);
    if (both->pairs.count < SW_FEWEST_PAIRS)
        return NULL;
    sw_set_value(hub->values, "reference_wind_height", reference->height);
    sw_set_value(hub->values, "reference_trend", reference->trend);
    sw_set_value(hub->values, "reference_trend_standard_error", reference->trend_error);
    correlate(both);
    sw_correction_sample *sample = sw_correction_sample_new(&both->pairs, hub->arena);
    score_methods(both, sample, reference);
    sw_correction_fit(sample, settings->method, SW_NO_FOLD, &fitted->correction);
    describe_fit(both, &fitted->correction);
    fitted->by_arc = tabulate(fitted);
    return fitted;
}

/* Up to a block of records. To copy each one's correction whole is quicker than to gather its three parts. */
SW_CLONES static uint32_t apply_lines(const sw_long_term *fitted, size_t first, size_t count,
                                      float *restrict speeds, float *restrict directions) {
    const sw_reference_wind *reference = fitted->reference;
    const float *from_speeds = reference->wind.speed + first,
                *from_directions = reference->wind.direction + first;
    const uint16_t *arcs = reference->arc + first;
    const arc_correction *by_arc = fitted->by_arc;
    _Alignas(64) arc_correction own[SW_BLOCK];
    for (size_t at = 0; at < count; at += SW_LANES) {
        const size_t later = SW_MIN(first + at + PREFETCHED, reference->wind.times.count);
        sw_prefetch(reference->wind.speed + later);
        sw_prefetch(reference->wind.direction + later);
        sw_prefetch(reference->arc + later);
        if (reference->density)
            sw_prefetch(reference->density + later);
        for (size_t i = at; i < at + SW_LANES; i++)
            own[i] = by_arc[arcs[i]];
    }
    uint32_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        const float speed = own[i].slope * from_speeds[i] + own[i].offset;
        clipped += speed < 0;
        speeds[i] = speed < 0 ? 0 : speed;
        directions[i] = sw_bearing(from_directions[i] + own[i].turn);
    }
    return clipped;
}

static size_t apply_quantiles(const sw_long_term *fitted, size_t first, const sw_wind_series *wind) {
    const sw_reference_wind *reference = fitted->reference;
    size_t clipped = 0;
    for (size_t i = 0; i < wind->times.count; i++) {
        const float speed = sw_corrected(&fitted->correction.fits[reference->sector[first + i]],
                                         reference->wind.speed[first + i]);
        clipped += speed < 0;
        wind->speed[i] = speed < 0 ? 0 : speed;
        wind->direction[i] =
            sw_bearing(reference->wind.direction[first + i] + fitted->by_arc[reference->arc[first + i]].turn);
    }
    return clipped;
}

static void keep_campaign(const overlap *both, size_t first, const sw_wind_series *wind) {
    const sw_wind_series site = both->site;
    const size_t end = SW_MIN(first + wind->times.count, both->first + site.times.count);
    for (size_t record = SW_MAX(first, both->first); record < end; record++) {
        const size_t from = record - both->first, to = record - first;
        if (isnan(site.speed[from]))
            continue;
        wind->speed[to] = site.speed[from];
        wind->origin[to] = site.origin[from];
        if (!isnan(site.direction[from]))
            wind->direction[to] = site.direction[from];
    }
}

size_t sw_long_term_wind(const sw_long_term *fitted, size_t first, const sw_wind_series *wind) {
    const size_t count = wind->times.count;
    size_t clipped = 0;
    if (fitted->both.settings->method == SW_QUANTILE_MAPPING)
        clipped = apply_quantiles(fitted, first, wind);
    else
        for (size_t at = 0; at < count; at += SW_BLOCK)
            clipped += apply_lines(fitted, first + at, SW_MIN(count - at, SW_BLOCK), wind->speed + at,
                                   wind->direction + at);
    memset(wind->origin, SW_FROM_REFERENCE, count);
    if (fitted->both.on_reference_times)
        keep_campaign(&fitted->both, first, wind);
    return clipped;
}
