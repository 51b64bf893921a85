#include "study/calibrate/fit.h"

#include "base/calendar.h"
#include "stats/weibull.h"
#include "study/calibrate/least_squares.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double range_tail = 0.001; /* the share of the records that lies beyond each end of a range */

/* Records that are left out together. */
typedef struct {
    size_t site, begin, end;
} fold;

typedef struct {
    float value;
    uint32_t fold;
} sighting;

typedef struct {
    sw_arena arena;
    const sw_training *training;
    fold *folds;
    size_t fold_count;
    sighting *stabilities, *speeds; /* of each record that has a pair, rising */
    size_t sighting_count;
    sw_fit_sums *all; /* [height] */
    float **unseen;   /* [site][height * count + record]: winds from the fit that left the record out */
} study;

bool sw_training_has_pair(const sw_training_site *site, size_t height, size_t record) {
    const size_t at = height * site->count + record;
    return site->used[record] && isfinite(site->observed[at]) && isfinite(site->predicted[at]);
}

static bool has_any_pair(const sw_training *training, const sw_training_site *site, size_t record) {
    for (size_t h = 0; h < training->height_count; h++)
        if (sw_training_has_pair(site, h, record))
            return true;
    return false;
}

static size_t count_paired(const sw_training *training, const sw_training_site *site) {
    size_t paired = 0;
    for (size_t i = 0; i < site->count; i++)
        paired += has_any_pair(training, site, i);
    return paired;
}

/* A fold for each site, or for a single site consecutive spans with equal numbers of paired records. */
static void make_folds(study *work) {
    const sw_training *training = work->training;
    work->fold_count = training->site_count > 1 ? training->site_count : SW_TIME_FOLDS;
    work->folds = SW_NEW(&work->arena, fold, work->fold_count);
    for (size_t s = 0; s < training->site_count; s++) {
        work->folds[s] = (fold){s, 0, training->sites[s].count};
        work->sighting_count += count_paired(training, &training->sites[s]);
    }
    if (training->site_count > 1)
        return;
    const sw_training_site *site = training->sites;
    for (size_t f = 0, record = 0, paired = 0; f < SW_TIME_FOLDS; f++) {
        work->folds[f].begin = record;
        while (paired < (f + 1) * work->sighting_count / SW_TIME_FOLDS)
            paired += has_any_pair(training, site, record++);
        work->folds[f].end = record;
    }
}

static int by_value(const void *a, const void *b) {
    const float first = ((const sighting *)a)->value, second = ((const sighting *)b)->value;
    return (first > second) - (first < second);
}

static void sort_sightings(study *work, const sw_calibration *model) {
    work->stabilities = SW_NEW(&work->arena, sighting, work->sighting_count);
    work->speeds = SW_NEW(&work->arena, sighting, work->sighting_count);
    size_t count = 0;
    for (uint32_t f = 0; f < work->fold_count; f++) {
        const sw_training_site *site = &work->training->sites[work->folds[f].site];
        const float scale = (float)sw_calibration_speed_scale(model, site->reference_height);
        for (size_t i = work->folds[f].begin; i < work->folds[f].end; i++) {
            if (has_any_pair(work->training, site, i)) {
                work->stabilities[count] = (sighting){10 * site->inverse_length[i], f};
                work->speeds[count++] = (sighting){scale * site->reference_wind[i], f};
            }
        }
    }
    qsort(work->stabilities, count, sizeof(sighting), by_value);
    qsort(work->speeds, count, sizeof(sighting), by_value);
}

static void find_range(const sighting *sorted, size_t count, size_t left_out, double range[2]) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        kept += sorted[i].fold != left_out;
    const size_t tail = (size_t)(range_tail * (double)kept);
    for (size_t i = 0, rank = 0; i < count; i++) {
        if (sorted[i].fold == left_out)
            continue;
        if (rank == tail)
            range[0] = sorted[i].value;
        if (++rank == kept - tail)
            range[1] = sorted[i].value;
    }
}

/* Part of a fold, inside a block that also holds its halo. */
typedef struct {
    sw_calibration_block block;
    size_t first, begin, end; /* the block's first record, and the part's records */
} stretch;

static stretch stretch_from(const sw_calibration *model, const sw_training_site *site, size_t begin,
                            size_t end) {
    const size_t halo = sw_calibration_halo(model, site->step), first = begin - SW_MIN(begin, halo);
    end = SW_MIN(end, begin + SW_BLOCK - 2 * halo);
    const sw_calibration_block block = {.count = SW_MIN(end + halo, site->count) - first,
                                        .times = site->times + first,
                                        .step = site->step,
                                        .solved = site->solved + first,
                                        .reference_wind = site->reference_wind + first,
                                        .inverse_length = site->inverse_length + first,
                                        .reference_height = (float)site->reference_height};
    return (stretch){block, first, begin, end};
}

static void add_fold(const sw_training *training, const sw_calibration *model, fold part, size_t height,
                     sw_fit_sums *sums) {
    const sw_training_site *site = &training->sites[part.site];
    const float *predicted = site->predicted + height * site->count;
    const double scale = sw_calibration_speed_scale(model, site->reference_height);
    const double days = (double)SW_MIN(SW_MAX(site->step, 1), SW_DAY) / SW_DAY;
    for (size_t next = part.begin; next < part.end;) {
        const stretch at = stretch_from(model, site, next, part.end);
        float departures[SW_BLOCK];
        sw_calibration_departures(model, &at.block, predicted + at.first, departures);
        for (; next < at.end; next++) {
            if (!sw_training_has_pair(site, height, next))
                continue;
            const sw_fit_pair pair = {.stability = 10 * site->inverse_length[next],
                                      .speed = scale * site->reference_wind[next],
                                      .base = predicted[next],
                                      .departure = departures[next - at.first],
                                      .measured = site->observed[height * site->count + next],
                                      .days = days};
            sw_fit_sums_add(sums, model, &pair);
        }
    }
}

static void predict_fold(const study *work, const sw_calibration *model, fold part, size_t height) {
    const sw_training_site *site = &work->training->sites[part.site];
    for (size_t next = part.begin; next < part.end;) {
        const stretch at = stretch_from(model, site, next, part.end);
        float winds[SW_BLOCK];
        int32_t outside[SW_BLOCK] = {0};
        memcpy(winds, site->predicted + height * site->count + at.first, at.block.count * sizeof *winds);
        sw_calibration_apply(model, &at.block, (float)work->training->heights[height], winds, outside);
        for (; next < at.end; next++)
            work->unseen[part.site][height * site->count + next] = winds[next - at.first];
    }
}

static bool finish_model(const study *work, const sw_fit_sums *sums, size_t left_out, sw_calibration *model) {
    find_range(work->stabilities, work->sighting_count, left_out, model->stability_range);
    find_range(work->speeds, work->sighting_count, left_out, model->speed_range);
    return sw_calibration_solve(model, work->training->heights, sums, work->training->height_count,
                                SW_LEAST_PAIRS);
}

/* Heights, ranges and tables all come from the other folds alone. */
static void leave_out(const study *work, const sw_calibration *blank, size_t index) {
    const size_t heights = work->training->height_count;
    sw_fit_sums *sums = sw_allocate(heights, sizeof *sums);
    for (size_t h = 0; h < heights; h++) {
        add_fold(work->training, blank, work->folds[index], h, &sums[h]);
        sw_fit_sums_complement(&sums[h], &work->all[h]);
    }
    sw_calibration model = *blank;
    if (finish_model(work, sums, index, &model))
        for (size_t h = 0; h < heights; h++)
            predict_fold(work, &model, work->folds[index], h);
    free(sums);
}

typedef struct {
    size_t pairs;
    double mean, rmse, power, weibull_k;
} climate;

/* Of `winds` at one height, over the site's pairs. */
static climate climate_of(const sw_training_site *site, size_t height, const float *winds) {
    const size_t offset = height * site->count;
    double sum = 0, cubes = 0, squared_errors = 0, power = 0, above = 0;
    size_t pairs = 0;
    for (size_t i = 0; i < site->count; i++) {
        if (!sw_training_has_pair(site, height, i))
            continue;
        const double wind = winds[offset + i], error = wind - site->observed[offset + i];
        pairs++;
        sum += wind;
        cubes += wind * wind * wind;
        squared_errors += error * error;
        power += site->density[offset + i] * wind * wind * wind;
    }
    const double count = (double)pairs, mean = sum / count;
    if (pairs < SW_LEAST_PAIRS || isnan(mean))
        return (climate){pairs, NAN, NAN, NAN, NAN};
    for (size_t i = 0; i < site->count; i++)
        above += sw_training_has_pair(site, height, i) && winds[offset + i] > mean;
    return (climate){pairs, mean, sqrt(squared_errors / count), power,
                     sw_weibull_fit(mean, cubes / count, above / count).k};
}

static void score(climate predicted, climate measured, double scores[SW_SCORE_COUNT]) {
    scores[SW_SCORE_RMSE] = predicted.rmse;
    scores[SW_SCORE_BIAS] = predicted.mean - measured.mean;
    scores[SW_SCORE_POWER_DENSITY] = 100 * (predicted.power / measured.power - 1);
    scores[SW_SCORE_WEIBULL_K] = 100 * (predicted.weibull_k / measured.weibull_k - 1);
}

static void score_out_of_sample(study *work, const sw_calibration *blank, sw_skill *skill) {
    const sw_training *training = work->training;
    work->unseen = SW_NEW(&work->arena, float *, training->site_count);
    for (size_t s = 0; s < training->site_count; s++) {
        const size_t count = training->height_count * training->sites[s].count;
        work->unseen[s] = SW_NEW(&work->arena, float, count);
        for (size_t i = 0; i < count; i++)
            work->unseen[s][i] = NAN;
    }
#pragma omp parallel for schedule(dynamic)
    for (size_t f = 0; f < work->fold_count; f++)
        leave_out(work, blank, f);
    for (size_t i = 0; i < training->site_count * training->height_count; i++) {
        const size_t s = i / training->height_count, h = i % training->height_count;
        const sw_training_site *site = &training->sites[s];
        const climate measured = climate_of(site, h, site->observed);
        skill[i] = (sw_skill){.pairs = measured.pairs, .observed_mean = measured.mean};
        score(climate_of(site, h, site->predicted), measured, skill[i].base);
        score(climate_of(site, h, work->unseen[s]), measured, skill[i].calibrated);
    }
}

bool sw_calibration_fit(const sw_training *training, sw_calibration *model, sw_skill *skill) {
    study work = {.training = training};
    sw_calibration *blank = SW_NEW(&work.arena, sw_calibration, 1);
    sw_calibration_start(blank, &training->base, training->reference_height, training->window);
    make_folds(&work);
    sort_sightings(&work, blank);
    work.all = SW_NEW(&work.arena, sw_fit_sums, training->height_count);
#pragma omp parallel for schedule(dynamic)
    for (size_t h = 0; h < training->height_count; h++)
        for (size_t f = 0; f < work.fold_count; f++)
            add_fold(training, blank, work.folds[f], h, &work.all[h]);
    *model = *blank;
    const bool fitted = finish_model(&work, work.all, work.fold_count, model);
    if (fitted)
        score_out_of_sample(&work, blank, skill);
    sw_arena_free(&work.arena);
    return fitted;
}
