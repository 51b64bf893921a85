/* The parts of an assessment that need no file, against closed forms and plain loops. */
#include "base/random.h"
#include "stats/correction.h"
#include "study/assess/hub_wind.h"
#include "study/assess/pairing.h"
#include "support/harness.h"

enum { RECORDS = 3000, LEVELS = 3, ROWS = 5, SECTORS = 12, FOLDS = 6 };
static const double rows[ROWS] = {40, 60, 80, 100, 150}, level_heights[LEVELS] = {40, 60, 100};

static sw_record_times even_times(size_t count, int64_t first, int64_t step) {
    int64_t *times = SW_NEW(test_arena(), int64_t, count);
    for (size_t i = 0; i < count; i++)
        times[i] = first + step * (int64_t)i;
    return (sw_record_times){SW_GREGORIAN, times, count, step};
}

typedef struct {
    sw_site_records records;
    float *speeds[LEVELS], *directions[LEVELS];
    sw_measured_level levels[2][LEVELS];
    sw_wind_series wind;
} made_site;

static double wind_at_100(size_t record) {
    return 10 + 6 * sin((double)record / 37);
}

/* A power law that veers by 0.1 degrees a metre, through north. The shapes are the log law and z^0.11. */
static made_site *power_law_site(double exponent) {
    made_site *site = SW_NEW(test_arena(), made_site, 1);
    sw_wind_shape *shapes = SW_NEW(test_arena(), sw_wind_shape, 2);
    float *fixed = SW_NEW(test_arena(), float, (size_t)2 * ROWS);
    for (size_t row = 0; row < ROWS; row++) {
        fixed[row] = (float)log(rows[row] / 2e-4);
        fixed[ROWS + row] = (float)pow(rows[row], 0.11);
    }
    shapes[0].fixed = fixed;
    shapes[1].fixed = fixed + ROWS;
    for (size_t k = 0; k < LEVELS; k++) {
        site->speeds[k] = sw_record_array(RECORDS, test_arena());
        site->directions[k] = sw_record_array(RECORDS, test_arena());
        for (size_t i = 0; i < RECORDS; i++) {
            site->speeds[k][i] = (float)(wind_at_100(i) * pow(level_heights[k] / 100, exponent));
            site->directions[k][i] = (float)fmod(351 + 0.1 * level_heights[k], 360);
        }
        site->levels[0][k] = (sw_measured_level){level_heights[k], site->speeds[k], RECORDS};
        site->levels[1][k] = (sw_measured_level){level_heights[k], site->directions[k], RECORDS};
    }
    site->records = (sw_site_records){.times = even_times(RECORDS, 0, 600),
                                      .speeds = {site->levels[0], LEVELS},
                                      .vanes = {site->levels[1], LEVELS},
                                      .heights = rows,
                                      .height_count = ROWS,
                                      .shapes = shapes,
                                      .shape_count = 2,
                                      .inverse_length = sw_record_array(RECORDS, test_arena())};
    site->wind = sw_wind_series_new(site->records.times, test_arena());
    return site;
}

static void the_holdout_finds_the_true_shape_and_shear(void) {
    made_site *site = power_law_site(0.2);
    sw_holdout holdout;
    sw_hold_out(&site->records, 2, &holdout);
    CHECK(holdout.top == 100 && holdout.from == 60 && holdout.count == RECORDS);
    CHECK(holdout.chosen.shape == 1 && sw_shear_weights[holdout.chosen.weight] == 1);
    CHECK_NEAR(holdout.bias[1][0], pow(100.0 / 60, 0.11 - 0.2) - 1, 1e-6);
    sw_speeds_at(&site->records, holdout.chosen, 150, &site->wind);
    for (size_t i = 0; i < RECORDS; i += 97)
        CHECK_NEAR(site->wind.speed[i], wind_at_100(i) * pow(1.5, 0.2), 1e-4);
    CHECK(site->wind.origin[5] == SW_EXTRAPOLATED);
    CHECK(sw_vertical_uncertainty(&site->records, &holdout, 100) == 0);

    sw_hold_out(&site->records, 1, &holdout);
    CHECK(holdout.chosen.shape == 0);
}

static void a_height_between_levels_passes_through_both(void) {
    made_site *site = power_law_site(0.2);
    sw_speeds_at(&site->records, (sw_extrapolation){0, 0}, 80, &site->wind);
    sw_directions_at(&site->records, 80, &site->wind);
    CHECK_NEAR(site->wind.speed[7] / wind_at_100(7), pow(0.8, 0.2), 1e-3);
    CHECK_NEAR(site->wind.direction[7], 359, 1e-3);
}

/* The shape is wrong and the vanes differ, so only what the complete records teach can make a gap right. */
static void gaps_take_after_the_complete_records(void) {
    made_site *site = power_law_site(0.25);
    for (size_t i = 0; i < RECORDS; i++)
        for (size_t k = 1; k < LEVELS && wind_at_100(i) > 13; k++)
            site->speeds[k][i] = site->directions[k][i] = NAN;
    site->speeds[0][0] = site->speeds[1][0] = site->speeds[2][0] = NAN;
    sw_speeds_at(&site->records, (sw_extrapolation){0, 0}, 100, &site->wind);
    sw_directions_at(&site->records, 100, &site->wind);
    CHECK(isnan(site->wind.speed[0]) && isnan(site->wind.direction[0]));
    for (size_t i = 1; i < RECORDS; i += 13) {
        CHECK_NEAR(site->wind.speed[i], wind_at_100(i), 1e-4);
        CHECK_NEAR(site->wind.direction[i], 1, 1e-3);
        CHECK(site->wind.origin[i] == (wind_at_100(i) > 13 ? SW_EXTRAPOLATED : SW_MEASURED));
    }
}

static const sw_kernel *kernel(void) {
    return sw_kernel_for(sw_isa_best());
}

static void averages_need_their_coverage(void) {
    const sw_wind_series fine = sw_wind_series_new(even_times(18, 300, 600), test_arena());
    for (size_t i = 0; i < 18; i++) {
        fine.speed[i] = i == 7 ? NAN : (float)(i < 6 ? 5 : i);
        fine.direction[i] = i % 2 ? 350 : 20;
        fine.origin[i] = i == 17 ? SW_EXTRAPOLATED : SW_MEASURED;
    }
    const sw_record_times hours = even_times(4, 1800, 3600);
    const sw_wind_series strict = sw_average_onto(&fine, hours, 0.9, kernel(), test_arena());
    CHECK(strict.speed[0] == 5 && isnan(strict.speed[1]) && strict.speed[2] == 14.5f &&
          isnan(strict.speed[3]));
    CHECK_NEAR(strict.direction[0], 5, 1e-3);
    CHECK(strict.origin[0] == SW_MEASURED && strict.origin[2] == SW_EXTRAPOLATED);
    CHECK_NEAR(sw_average_onto(&fine, hours, 0.8, kernel(), test_arena()).speed[1],
               (6 + 8 + 9 + 10 + 11) / 5.0, 1e-6);
}

/* Ten-minute records, some missing and some with no time at all. */
static sw_wind_series ragged_series(void) {
    int64_t *times = SW_NEW(test_arena(), int64_t, RECORDS);
    const sw_wind_series fine =
        sw_wind_series_new((sw_record_times){SW_GREGORIAN, times, RECORDS, 600}, test_arena());
    sw_random random = {4};
    for (size_t i = 0; i < RECORDS; i++) {
        times[i] = (i ? times[i - 1] : 0) + (sw_random_bits(&random) % 40 ? 600 : 4200);
        fine.speed[i] =
            sw_random_bits(&random) % 15 ? (float)(wind_at_100(i) + sw_random_uniform(&random, 0, 2)) : NAN;
        fine.direction[i] =
            sw_random_bits(&random) % 15 ? sw_bearing((float)(30 * sw_random_normal(&random))) : NAN;
        fine.origin[i] = sw_random_bits(&random) % 15 ? SW_MEASURED : SW_EXTRAPOLATED;
    }
    return fine;
}

static void ragged_records_average_as_in_a_plain_loop(void) {
    const sw_wind_series fine = ragged_series();
    const sw_wind_series mean = sw_average_onto(&fine, even_times(600, 0, 3600), 0.5, kernel(), test_arena());
    for (size_t j = 0; j < mean.times.count; j++) {
        double count = 0, sum = 0, east = 0, north = 0, origin = SW_MEASURED;
        for (size_t i = 0; i < RECORDS; i++) {
            if ((fine.times.at[i] + 1800) / 3600 != (int64_t)j || isnan(fine.speed[i]))
                continue;
            count++;
            sum += fine.speed[i];
            origin = fmax(origin, fine.origin[i]);
            east += isnan(fine.direction[i]) ? 0 : fine.speed[i] * sin(fine.direction[i] * SW_RADIANS);
            north += isnan(fine.direction[i]) ? 0 : fine.speed[i] * cos(fine.direction[i] * SW_RADIANS);
        }
        CHECK(count < 3
                  ? isnan(mean.speed[j]) && isnan(mean.direction[j])
                  : fabs(mean.speed[j] - sum / count) < 1e-5 && mean.origin[j] == origin &&
                        fabs(remainder(mean.direction[j] - atan2(east, north) / SW_RADIANS, 360)) < 1e-3);
    }
}

static void correlations_are_pearsons(void) {
    sw_wind_series first = ragged_series(), second = ragged_series();
    first.times = second.times = even_times(RECORDS, 0, 600);
    double count = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (size_t i = 20; i < RECORDS; i++) {
        const double a = first.speed[i], b = second.speed[i - 20];
        if (isnan(a + b))
            continue;
        count++;
        x += a;
        y += b;
        xx += a * a;
        xy += a * b;
        yy += b * b;
    }
    const double expected = (count * xy - x * y) / sqrt((count * xx - x * x) * (count * yy - y * y));
    CHECK_NEAR(sw_delayed_correlation(&first, &second, 12000, 1), expected, 1e-6);
    second.times = even_times(RECORDS, 0, 600); /* no longer known to be the same */
    CHECK_NEAR(sw_delayed_correlation(&first, &second, 12000, 1), expected, 1e-6);
    for (size_t i = 0; i < RECORDS; i++)
        second.speed[i] = 7.3f;
    CHECK(isnan(sw_delayed_correlation(&first, &second, 0, 1)));
}

typedef struct {
    float x[RECORDS], y[RECORDS];
    int32_t sector[RECORDS];
    size_t starts[FOLDS + 1];
} made_pairs;

/* Sector 3 is nearly empty, and sector s has a slope of 1 + s/20. */
static sw_pairs random_pairs(made_pairs *made, double noise) {
    sw_random random = {7};
    for (size_t i = 0; i < RECORDS; i++) {
        const int32_t sector = (int32_t)(sw_random_bits(&random) % SECTORS);
        made->sector[i] = sector == 3 && i > 100 ? SECTORS : sector;
        made->x[i] = (float)sw_random_uniform(&random, 1, 20);
        made->y[i] = (float)fabs((1 + sector / 20.0) * made->x[i] + 2 + noise * sw_random_normal(&random));
    }
    for (size_t fold = 0; fold <= FOLDS; fold++)
        made->starts[fold] = fold * fold * RECORDS / FOLDS / FOLDS;
    return (sw_pairs){RECORDS, SECTORS, FOLDS, made->x, made->y, made->sector, made->starts};
}

/* Of the pairs in some sectors: the means of x and y, and then their variances and covariance. */
static void plain_moments(const sw_pairs *pairs, int32_t low, int32_t high, double moments[5]) {
    double count = 0, sums[5] = {0};
    for (size_t i = 0; i < pairs->count; i++) {
        const double x = pairs->reference[i], y = pairs->site[i], terms[] = {x, y, x * x, y * y, x * y};
        const double taken = pairs->sector[i] >= low && pairs->sector[i] <= high;
        for (size_t k = 0; k < 5; k++)
            sums[k] += taken * terms[k];
        count += taken;
    }
    for (size_t k = 0; k < 5; k++)
        moments[k] = sums[k] / count - (k < 2 ? 0 : moments[k == 3] * moments[k > 2]);
}

static void lines_are_fitted_by_sector_and_sparse_ones_borrow(void) {
    const sw_pairs pairs = random_pairs(SW_NEW(test_arena(), made_pairs, 1), 2);
    sw_correction_sample *sample = sw_correction_sample_new(&pairs, test_arena());
    static const int32_t cases[][3] = {{7, 7, 7}, {3, 2, 4}, {SECTORS, 0, SECTORS}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        double m[5];
        sw_sector_fits ratio, least;
        plain_moments(&pairs, cases[i][1], cases[i][2], m);
        sw_correction_fit(sample, SW_VARIANCE_RATIO, SW_NO_FOLD, &ratio);
        sw_correction_fit(sample, SW_LEAST_SQUARES, SW_NO_FOLD, &least);
        CHECK_NEAR(ratio.fits[cases[i][0]].slope, sqrt(m[3] / m[2]), 1e-9);
        CHECK_NEAR(least.fits[cases[i][0]].slope, m[4] / m[2], 1e-9);
        CHECK_NEAR(sw_corrected(&ratio.fits[cases[i][0]], (float)m[0]), m[1], 1e-5);
        CHECK_NEAR(sw_corrected(&least.fits[cases[i][0]], (float)m[0]), m[1], 1e-5);
    }
}

static void quantile_mapping_follows_a_curve_and_keeps_the_last_ratio(void) {
    made_pairs *made = SW_NEW(test_arena(), made_pairs, 1);
    const sw_pairs pairs = random_pairs(made, 0);
    for (size_t i = 0; i < RECORDS; i++)
        made->x[i] = (float)(1 + i % 20);
    for (size_t i = 0; i < RECORDS; i++) /* in another order, which the mapping ignores */
        made->y[i] = powf(made->x[RECORDS - 1 - i], 2) / 10;
    sw_sector_fits mapping;
    sw_correction_fit(sw_correction_sample_new(&pairs, test_arena()), SW_QUANTILE_MAPPING, SW_NO_FOLD,
                      &mapping);
    static const double cases[][2] = {{7, 4.9}, {7.5, (4.9 + 6.4) / 2}, {0.5, 0.05}, {30, 60}, {0, 0}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        CHECK_NEAR(sw_corrected(&mapping.fits[SECTORS], (float)cases[i][0]), cases[i][1], 1e-5);
    CHECK(isnan(sw_corrected(&mapping.fits[SECTORS], NAN)));
}

/* The prediction's sum over a fold, from a fit that never saw it. */
static double predict_apart(const sw_pairs *pairs, sw_correction_method method, size_t fold) {
    made_pairs *rest = SW_NEW(test_arena(), made_pairs, 1);
    const size_t first = pairs->fold_starts[fold], end = pairs->fold_starts[fold + 1];
    size_t count = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        rest->x[count] = pairs->reference[i];
        rest->y[count] = pairs->site[i];
        rest->sector[count] = pairs->sector[i];
        count += i < first || i >= end;
    }
    rest->starts[1] = count;
    sw_sector_fits fits;
    const sw_pairs others = {count, SECTORS, 1, rest->x, rest->y, rest->sector, rest->starts};
    sw_correction_fit(sw_correction_sample_new(&others, test_arena()), method, SW_NO_FOLD, &fits);
    double sum = 0;
    for (size_t i = first; i < end; i++)
        sum += fmax(0, sw_corrected(&fits.fits[pairs->sector[i]], pairs->reference[i]));
    return sum;
}

static void scores_are_those_of_fits_without_the_fold(void) {
    made_pairs *made = SW_NEW(test_arena(), made_pairs, 1);
    const sw_pairs pairs = random_pairs(made, 2);
    for (size_t i = 0; i < RECORDS; i += 2) /* ties */
        made->x[i] = roundf(made->x[i]);
    sw_correction_sample *sample = sw_correction_sample_new(&pairs, test_arena());
    for (sw_correction_method method = 0; method < SW_CORRECTION_METHODS; method++) {
        double predicted = 0, measured = 0;
        for (size_t fold = 0; fold < FOLDS; fold++)
            predicted += predict_apart(&pairs, method, fold);
        for (size_t i = 0; i < RECORDS; i++)
            measured += pairs.site[i];
        CHECK_NEAR(sw_correction_score(sample, method, NULL, 0).speed.bias, predicted / measured - 1, 1e-7);
    }
}

/* With independent errors, the line's standard error at the mean is sigma over the root of the count. */
static void the_jackknife_finds_a_known_standard_error(void) {
    enum { MANY_FOLDS = 100 };
    made_pairs *made = SW_NEW(test_arena(), made_pairs, 1);
    size_t starts[MANY_FOLDS + 1];
    sw_random random = {3};
    for (size_t i = 0; i < RECORDS; i++) {
        made->x[i] = (float)sw_random_uniform(&random, 5, 15);
        made->y[i] = (float)(10 + made->x[i] + 2 * sw_random_normal(&random));
    }
    for (size_t fold = 0; fold <= MANY_FOLDS; fold++)
        starts[fold] = fold * RECORDS / MANY_FOLDS + (fold % 2 ? 12 : 0);
    const sw_pairs pairs = {RECORDS, 1, MANY_FOLDS, made->x, made->y, made->sector, starts};
    const sw_correction_skill skill = sw_correction_score(sw_correction_sample_new(&pairs, test_arena()),
                                                          SW_LEAST_SQUARES, &(sw_reference_bin){0, 10, 1}, 1);
    CHECK_NEAR(skill.standard_error / (2 / sqrt(RECORDS) / 20), 1, 0.15);
}

TEST_MAIN(TEST(the_holdout_finds_the_true_shape_and_shear), TEST(a_height_between_levels_passes_through_both),
          TEST(gaps_take_after_the_complete_records), TEST(averages_need_their_coverage),
          TEST(ragged_records_average_as_in_a_plain_loop), TEST(correlations_are_pearsons),
          TEST(lines_are_fitted_by_sector_and_sparse_ones_borrow),
          TEST(quantile_mapping_follows_a_curve_and_keeps_the_last_ratio),
          TEST(scores_are_those_of_fits_without_the_fold), TEST(the_jackknife_finds_a_known_standard_error))
