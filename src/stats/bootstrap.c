/* Each statistic is a smooth function of sums, so its error is, to first order, a sum of one term for each
 * block. Those terms are resampled in circular runs (Politis and Romano), with the same draws for every
 * recipe. Only + - * / and sqrt are used, in a fixed order, which is why every processor gives the same bits.
 */
#include "stats/bootstrap.h"

#include "base/memory.h"
#include "base/random.h"

#include <stdlib.h>

static const sw_interval unknown = {NAN, NAN};

/* Where each run of each replicate starts. Kept, because most series have the same number of blocks. */
typedef struct {
    size_t blocks, run_length, runs;
    uint32_t *starts;
} draws;

typedef struct {
    size_t replicates;
    uint64_t seed;
    draws record_draws, pair_draws;
    size_t count;
    double *terms, *weights; /* of the blocks that hold data */
    double *run_sums;
} resampler;

typedef struct {
    double standard_error, skewness, quantile;
} spread;

static void draw(draws *drawn, size_t blocks, size_t replicates, uint64_t seed) {
    if (drawn->blocks == blocks)
        return;
    drawn->blocks = blocks;
    drawn->run_length = (size_t)(0.5 * sqrt((double)blocks) + 0.6);
    drawn->runs = (blocks + drawn->run_length / 2) / drawn->run_length;
    drawn->starts = sw_reallocate(drawn->starts, replicates * drawn->runs, sizeof *drawn->starts);
    sw_random random = {seed};
    for (size_t i = 0; i < replicates * drawn->runs; i++)
        drawn->starts[i] = (uint32_t)(((sw_random_bits(&random) >> 32) * blocks) >> 32);
}

/* Student's 97.5th percentile (Abramowitz and Stegun 26.7.5): within 0.2 % from 3 degrees of freedom. */
static double student_quantile(double freedom) {
    const double x = 1 / freedom;
    return 1.959964 + x * (2.372271 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

/* Between neighbouring blocks, with Kendall's allowance for a short series. */
static double neighbour_correlation(const double *terms, size_t count) {
    double products = 0, squares = terms[0] * terms[0];
    for (size_t i = 1; i < count; i++) {
        products += terms[i] * terms[i - 1];
        squares += terms[i] * terms[i];
    }
    const double raw = products / squares;
    return fmax(raw + (1 + 3 * raw) / (double)count, 0);
}

/* The variance of a sum of `length` consecutive AR(1) terms, over that of as many independent ones. */
static double variance_inflation(double correlation, size_t length) {
    double inflation = 1, power = correlation;
    for (size_t lag = 1; lag < length && power > 1e-12; lag++) {
        inflation += 2 * (1 - (double)lag / (double)length) * power;
        power *= correlation;
    }
    return inflation;
}

/* Runs lose the correlation across their ends, and scatter about the sample's mean, not the true one. The
 * memory allowed for is at most a run long: in a short record more than that is the season's drift, and would
 * widen the interval without bound. */
static double variance_correction(const resampler *work, size_t run_length) {
    const double correlation = fmin(neighbour_correlation(work->terms, work->count),
                                    (double)(run_length - 1) / (double)(run_length + 1));
    const double whole = variance_inflation(correlation, work->count);
    const double share = (double)run_length / (double)work->count;
    return whole / (variance_inflation(correlation, run_length) - share * whole);
}

/* Kish's count: a block with few records is worth less than a full one. */
static double effective_blocks(const resampler *work) {
    double sum = 0, squares = 0;
    for (size_t i = 0; i < work->count; i++) {
        sum += work->weights[i];
        squares += work->weights[i] * work->weights[i];
    }
    return work->count ? sum * sum / squares : 0;
}

static void sum_runs(resampler *work, size_t run_length) {
    double sum = 0;
    for (size_t i = 0; i < run_length; i++)
        sum += work->terms[i];
    for (size_t i = 0, next = run_length; i < work->count; i++) {
        work->run_sums[i] = sum;
        sum += work->terms[next] - work->terms[i];
        next = next + 1 < work->count ? next + 1 : 0;
    }
}

static double replicate(const double *run_sums, const uint32_t *starts, size_t runs) {
    double parts[4] = {0}; /* so that additions overlap */
    size_t run = 0;
    for (; run + 4 <= runs; run += 4)
        for (size_t lane = 0; lane < 4; lane++)
            parts[lane] += run_sums[starts[run + lane]];
    for (; run < runs; run++)
        parts[0] += run_sums[starts[run]];
    return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

/* From the runs themselves: the replicates' own third moment would be mostly noise. */
static double replicate_skewness(const resampler *work, size_t runs) {
    double second = 0, third = 0;
    for (size_t i = 0; i < work->count; i++) {
        second += work->run_sums[i] * work->run_sums[i];
        third += work->run_sums[i] * work->run_sums[i] * work->run_sums[i];
    }
    return third / (second * sqrt(second / (double)work->count * (double)runs));
}

/* The terms sum to zero, so the replicates' moments are taken about zero. */
static spread resample(resampler *work, draws *drawn) {
    const double blocks = effective_blocks(work);
    if (!(blocks > SW_BOOTSTRAP_LEAST_BLOCKS - 0.5) || work->replicates < 2)
        return (spread){NAN, NAN, NAN};
    draw(drawn, work->count, work->replicates, work->seed);
    sum_runs(work, drawn->run_length);
    double second = 0;
    for (size_t i = 0; i < work->replicates; i++) {
        const double sum = replicate(work->run_sums, drawn->starts + i * drawn->runs, drawn->runs);
        second += sum * sum;
    }
    if (second < 1e-100)
        return (spread){0, 0, 0};
    const double variance = second / (double)work->replicates;
    const double shortfall = (double)work->count / (double)(drawn->runs * drawn->run_length);
    const double freedom = 1.2 * (blocks / (double)drawn->run_length - 1);
    return (spread){sqrt(variance * shortfall * variance_correction(work, drawn->run_length)),
                    replicate_skewness(work, drawn->runs), student_quantile(SW_MAX(freedom, 2.0))};
}

static sw_interval around(double estimate, spread found) {
    const double half = found.quantile * found.standard_error;
    return isnan(half) ? unknown : (sw_interval){estimate - half, estimate + half};
}

/* A sample that missed the rare large errors has both a low RMSE and a low standard error. So the interval is
 * symmetric in the logarithm, and its top gains Johnson's (1978) term for the replicates' skewness. */
static sw_interval around_rmse(double rmse, spread found) {
    if (!(found.standard_error > 0))
        return around(rmse, found);
    const double half = found.quantile * found.standard_error / rmse, factor = half + sqrt(1 + half * half);
    const double skew = SW_MAX(found.skewness, 0.0) * (2 * found.quantile * found.quantile + 1) / 6;
    return (sw_interval){rmse / factor, rmse * factor + skew * found.standard_error};
}

static void add_term(resampler *work, double term, double weight) {
    if (weight > 0) {
        work->terms[work->count] = term;
        work->weights[work->count++] = weight;
    }
}

static double rmse_of(const sw_block_sums *total) {
    return total->pairs > 0 ? sqrt(total->squared_error / total->pairs) : NAN;
}

static double rmse_term(const sw_block_sums *block, const sw_block_sums *total, double rmse) {
    return rmse > 0 ? (block->squared_error - rmse * rmse * block->pairs) / (2 * rmse * total->pairs) : 0;
}

/* One recipe's blocks, which lie `stride` apart. */
typedef struct {
    const sw_block_sums *first;
    size_t blocks, stride;
    sw_block_sums total;
} column;

static const sw_block_sums *block_of(const column *recipe, size_t block) {
    return &recipe->first[block * recipe->stride];
}

static sw_interval wind_interval(resampler *work, const column *recipe) {
    const double records = recipe->total.records, mean = recipe->total.wind / records;
    work->count = 0;
    for (size_t b = 0; b < recipe->blocks; b++) {
        const sw_block_sums *block = block_of(recipe, b);
        add_term(work, (block->wind - mean * block->records) / records, block->records);
    }
    sw_interval interval = around(mean, resample(work, &work->record_draws));
    if (interval.low < 0)
        interval.low = 0;
    return interval;
}

static sw_interval bias_interval(resampler *work, const column *recipe) {
    const double pairs = recipe->total.pairs, bias = recipe->total.error / pairs;
    work->count = 0;
    for (size_t b = 0; b < recipe->blocks; b++) {
        const sw_block_sums *block = block_of(recipe, b);
        add_term(work, (block->error - bias * block->pairs) / pairs, block->pairs);
    }
    return around(bias, resample(work, &work->pair_draws));
}

static sw_interval rmse_interval(resampler *work, const column *recipe) {
    const double rmse = rmse_of(&recipe->total);
    work->count = 0;
    for (size_t b = 0; b < recipe->blocks; b++)
        add_term(work, rmse_term(block_of(recipe, b), &recipe->total, rmse), block_of(recipe, b)->pairs);
    return around_rmse(rmse, resample(work, &work->pair_draws));
}

/* Paired: the difference is taken within each block, so weather that troubles both recipes cancels. */
static sw_interval difference_interval(resampler *work, const column *recipe, const column *best) {
    const double rmse = rmse_of(&recipe->total), least = rmse_of(&best->total);
    work->count = 0;
    for (size_t b = 0; b < recipe->blocks; b++) {
        const sw_block_sums *own = block_of(recipe, b), *other = block_of(best, b);
        add_term(work, rmse_term(own, &recipe->total, rmse) - rmse_term(other, &best->total, least),
                 own->pairs + other->pairs);
    }
    return around(rmse - least, resample(work, &work->pair_draws));
}

static column column_of(const sw_block_sums *sums, size_t blocks, size_t recipes, size_t index) {
    column recipe = {.first = blocks ? sums + index : NULL, .blocks = blocks, .stride = recipes};
    for (size_t b = 0; b < blocks; b++) {
        const sw_block_sums *block = block_of(&recipe, b);
        recipe.total.records += block->records;
        recipe.total.wind += block->wind;
        recipe.total.pairs += block->pairs;
        recipe.total.error += block->error;
        recipe.total.squared_error += block->squared_error;
    }
    return recipe;
}

void sw_bootstrap(const sw_block_sums *sums, size_t blocks, size_t recipes, size_t replicates, uint64_t seed,
                  sw_intervals *intervals) {
    sw_arena arena = {0};
    resampler work = {.replicates = replicates,
                      .seed = seed,
                      .terms = SW_NEW(&arena, double, blocks),
                      .weights = SW_NEW(&arena, double, blocks),
                      .run_sums = SW_NEW(&arena, double, blocks)};
    column *columns = SW_NEW(&arena, column, recipes);
    size_t best = 0;
    for (size_t r = 0; r < recipes; r++) {
        columns[r] = column_of(sums, blocks, recipes, r);
        if (rmse_of(&columns[r].total) < rmse_of(&columns[best].total) || columns[best].total.pairs == 0)
            best = r;
        intervals[r] = (sw_intervals){.wind_speed_mean = wind_interval(&work, &columns[r]),
                                      .bias = bias_interval(&work, &columns[r]),
                                      .rmse = rmse_interval(&work, &columns[r]),
                                      .rmse_difference = unknown};
    }
    for (size_t r = 0; r < recipes; r++)
        if (!isnan(intervals[r].rmse.low) && !isnan(intervals[best].rmse.low))
            intervals[r].rmse_difference = difference_interval(&work, &columns[r], &columns[best]);
    free(work.record_draws.starts);
    free(work.pair_draws.starts);
    sw_arena_free(&arena);
}
