/* The result's statistics against plain float64 loops, over winds that the logarithmic law gives in closed
 * form. */
#include "base/random.h"
#include "support/results.h"

enum { COUNT = 5000, HOURS = 24, SECTORS = 12 };
#define GROWTH (log(100 / 2e-4) / log(10 / 2e-4))
#define NEUTRAL "sources: [{name: mast, files: [mast.nc]}]\nrecipes: [{stability: neutral}]\n"

typedef struct {
    double low[COUNT], high[COUNT], direction[COUNT], deviation[COUNT], times[COUNT];
} mast;

/* Hourly, for about seven months, with gaps and calms. */
static mast *write_random_mast(void) {
    mast *made = SW_NEW(test_arena(), mast, 1);
    sw_random random = {7};
    for (size_t i = 0; i < COUNT; i++) {
        const double wind = (float)(8 * sqrt(-log(sw_random_uniform(&random, 1e-9, 1))));
        made->times[i] = 3600.0 * (double)i;
        made->low[i] = i % 97 == 0 ? NAN : wind;
        made->high[i] = i % 11 == 0 ? NAN : fabs(1.3 * wind + sw_random_normal(&random));
        made->direction[i] = i % 13 == 0 ? NAN : floor(sw_random_uniform(&random, 0, 361));
        made->deviation[i] = 0.08 * made->high[i];
    }
    const test_column columns[] = {{"wind_speed", "m/s", 10, made->low},
                                   {"wind_speed", "m/s", 100, made->high},
                                   {"wind_direction", "degree", 10, made->direction},
                                   {"wind_speed_std", "m/s", 100, made->deviation}};
    test_write_mast("mast.nc", COUNT, made->times, columns, SW_LENGTH(columns));
    return made;
}

static double first(const char *name) {
    return test_variable("out.nc", name).at[0];
}

static void scores_match_a_plain_loop(void) {
    const mast *data = write_random_mast();
    test_write("job.yaml", NEUTRAL);
    RUN("shearwater run job.yaml -o out.nc");
    double n = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0, absolute = 0, rated = 0, ratios[2] = {0},
           squares[2] = {0};
    for (size_t i = 0; i < COUNT; i++) {
        const double wind = GROWTH * data->low[i], seen = data->high[i];
        if (isnan(wind + seen))
            continue;
        n++, x += wind, y += seen, xx += wind * wind, yy += seen * seen, xy += wind * seen,
            absolute += fabs(wind - seen);
        for (size_t side = 0; data->low[i] >= 0.5 && seen >= 0.5 && side < 2; side++) {
            const double ratio = side ? seen / wind : wind / seen;
            rated += 0.5, ratios[side] += ratio, squares[side] += ratio * ratio;
        }
    }
    const double inverse_std = sqrt(squares[1] / rated - pow(ratios[1] / rated, 2));
    CHECK(first("pair_count") == n && first("ratio_count") == rated);
    CHECK_NEAR(first("observed_mean"), y / n, 1e-5);
    CHECK_NEAR(first("bias"), (x - y) / n, 1e-5);
    CHECK_NEAR(first("rmse"), sqrt((xx - 2 * xy + yy) / n), 1e-5);
    CHECK_NEAR(first("mae"), absolute / n, 1e-5);
    CHECK_NEAR(first("correlation"), (n * xy - x * y) / sqrt((n * xx - x * x) * (n * yy - y * y)), 1e-6);
    CHECK_NEAR(first("ratio_mean"), ratios[0] / rated, 1e-5);
    CHECK_NEAR(first("ratio_std"), sqrt(squares[0] / rated - pow(ratios[0] / rated, 2)), 1e-5);
    CHECK_NEAR(first("inverse_ratio_mean"), ratios[1] / rated, 1e-5);
    CHECK_NEAR(first("inverse_ratio_std"), inverse_std, 1e-5);
    CHECK_NEAR(first("inverse_ratio_standard_error"), inverse_std / sqrt(rated - 1), 1e-6);
    CHECK_NEAR(first("observed_turbulence_intensity_mean"), 0.08, 1e-6);
    CHECK_NEAR(first("turbulence_intensity_mean"), 2.4 * 0.4 / log(100 / 2e-4), 1e-6);
}

static void the_climate_matches_a_plain_loop(void) {
    const mast *data = write_random_mast();
    test_write("curve.csv", "speed,power\n3,0\n13,5000\n25,5000\n");
    test_write("job.yaml", NEUTRAL "power_curve: curve.csv\n");
    RUN("shearwater run job.yaml -o out.nc");
    double n = 0, calms = 0, total = 0, cubes = 0, power = 0, above = 0, from_8_to_8_5 = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const double wind = GROWTH * data->low[i];
        if (!isnan(wind))
            n++, total += wind, cubes += pow(wind, 3), calms += data->low[i] < 0.5;
        power += wind >= 3 && wind <= 25 ? fmin((wind - 3) / 10, 1) : 0;
        from_8_to_8_5 += wind >= 8 && wind < 8.5;
    }
    for (size_t i = 0; i < COUNT; i++)
        above += GROWTH * data->low[i] > total / n;
    CHECK(first("record_count") == n && first("calm_count") == calms && calms > 0);
    CHECK(test_rejected("out.nc", "missing_wind") == COUNT - n &&
          test_total("out.nc", "rejected_count") == COUNT - n);
    CHECK(test_variable("out.nc", "class_count").at[3] == n - calms &&
          test_variable("out.nc", "class_frequency").at[3] == 1);
    CHECK_NEAR(first("wind_speed_mean"), total / n, 1e-5);
    CHECK_NEAR(first("power_density"), 0.5 * 1.225 * cubes / n, 2e-3);
    CHECK_NEAR(first("capacity_factor"), power / n, 1e-6);
    CHECK_NEAR(test_variable("out.nc", "speed_histogram").at[16], from_8_to_8_5 / n, 1e-7);
    const double a = first("weibull_a"), k = first("weibull_k");
    CHECK_NEAR(pow(a, 3) * tgamma(1 + 3 / k), cubes / n, 1e-5 * cubes / n);
    CHECK_NEAR(exp(-pow(total / n / a, k)), above / n, 2e-3); /* the share comes from a histogram */
}

static void groups_match_a_plain_loop(void) {
    const mast *data = write_random_mast();
    test_write("job.yaml", NEUTRAL);
    RUN("shearwater run job.yaml -o out.nc");
    double counts[SECTORS] = {0}, totals[SECTORS] = {0}, pairs[HOURS] = {0}, errors[HOURS] = {0},
           february = 0, day = 0, from_5_to_6 = 0, directed = 0;
    for (size_t i = 0; i < COUNT; i++) {
        if (isnan(data->low[i]))
            continue;
        if (!isnan(data->direction[i])) {
            const size_t sector = ((size_t)data->direction[i] + 15) / 30 % SECTORS;
            counts[sector]++, directed++, totals[sector] += GROWTH * data->low[i];
        }
        if (!isnan(data->high[i]))
            pairs[i % HOURS]++, errors[i % HOURS] += GROWTH * data->low[i] - data->high[i];
        february += i / HOURS >= 31 && i / HOURS < 60;
        day += i % HOURS >= 7 && i % HOURS < 19;
        from_5_to_6 += data->low[i] >= 5 && data->low[i] < 6;
    }
    for (size_t sector = 0; sector < SECTORS; sector++) {
        CHECK_NEAR(test_variable("out.nc", "sector_frequency").at[sector], counts[sector] / directed, 1e-7);
        CHECK_NEAR(test_variable("out.nc", "wind_speed_mean_by_sector").at[sector],
                   totals[sector] / counts[sector], 1e-5);
    }
    for (size_t hour = 0; hour < HOURS; hour += 5)
        CHECK_NEAR(test_variable("out.nc", "bias_by_hour").at[hour], errors[hour] / pairs[hour], 1e-5);
    CHECK(test_variable("out.nc", "record_count_by_month").at[1] == february);
    CHECK(isnan(test_variable("out.nc", "wind_speed_mean_by_month").at[11]));
    CHECK(first("record_count_by_day_night") == day && first("year") == 2020);
    CHECK(test_variable("out.nc", "record_count_by_speed").at[5] == from_5_to_6);
}

static void month_weights_undo_a_gappy_record(void) {
    const double times[] = {0, 600, 1200, 40 * 86400}, winds[] = {4, 4, 4, 10}, directions[] = {0, 0, 0, 90};
    test_write_mast(
        "mast.nc", 4, times,
        (test_column[]){{"wind_speed", "m/s", 10, winds}, {"wind_direction", "degree", 10, directions}}, 2);
    RUN("shearwater run mast.nc --heights 100 --set weight_months=true -o out.nc");
    CHECK_NEAR(first("wind_speed_mean"), 7 * GROWTH, 1e-5);
    CHECK_NEAR(first("power_density"), 0.5 * 1.225 * (64 + 1000) / 2 * pow(GROWTH, 3), 2e-3);
    CHECK(first("sector_frequency") == 0.5 && first("record_count") == 4);
}

/* Dry air at 1000 hPa and 250 K, at the height of the measurement. */
static void power_follows_the_density(void) {
    const double wind[] = {8}, air[] = {250}, pressure[] = {1e5};
    test_write_mast("mast.nc", 1, NULL,
                    (test_column[]){{"wind_speed", "m/s", 1, wind},
                                    {"air_temperature", "K", 1, air},
                                    {"pressure", "Pa", 0, pressure}},
                    3);
    test_write("curve.csv", "speed,power\n3,0\n13,5000\n25,5000\n");
    RUN("shearwater run mast.nc --heights 1 --set power_curve=curve.csv -o out.nc");
    const double density = 1e5 / (287.05 * 250);
    CHECK_NEAR(first("power_density"), 0.5 * density * 512, 0.1);
    CHECK_NEAR(first("capacity_factor"), (8 * cbrt(density / 1.225) - 3) / 10, 1e-4);
    CHECK(first("score_is_independent") == 0);
}

static void a_sweep_gives_its_spread_and_each_axis_s_share(void) {
    const double wind[] = {10}, roughness[] = {1e-4, 1e-2};
    test_write_mast("mast.nc", 1, NULL, &(test_column){"wind_speed", "m/s", 10, wind}, 1);
    test_write("job.yaml", "sources: [{name: mast, files: [mast.nc]}]\nheights: [100]\nrecipes: [{stability: "
                           "neutral, profile: [surface_layer, power_law], z0: [1e-4, 1e-2]}]\n");
    RUN("shearwater run job.yaml -o out.nc");
    const double a = 10 * log(100 / roughness[0]) / log(10 / roughness[0]),
                 b = 10 * log(100 / roughness[1]) / log(10 / roughness[1]), c = 10 * pow(10, 0.11);
    const double mean = (a + b + 2 * c) / 4,
                 squares = pow(a - mean, 2) + pow(b - mean, 2) + 2 * pow(c - mean, 2);
    const test_values shares = test_variable("out.nc", "axis_share");
    CHECK_NEAR(first("wind_speed_spread"), sqrt(squares / 4), 1e-5);
    CHECK_NEAR(first("wind_speed_range"), b - a, 1e-5);
    REQUIRE(shares.count == 2);
    CHECK_NEAR(shares.at[0], 4 * pow(c - mean, 2) / squares, 1e-4);
    CHECK_NEAR(shares.at[1], pow((a - b) / 2, 2) / squares, 1e-4);
    CHECK_NEAR(test_variable("out.nc", "wind_speed_change").at[1], 100 * (b - a) / a, 1e-3);
}

static void variability_counts_whole_years_only(void) {
    enum { DAYS = 366 + 365 + 365 + 330 };
    double times[DAYS], winds[DAYS];
    for (size_t day = 0; day < DAYS; day++) {
        times[day] = 86400.0 * (double)day;
        winds[day] = day < 366 ? 7 : day < 731 ? 8 : day < 1096 ? 9 : 20;
    }
    test_write_mast("mast.nc", DAYS, times, &(test_column){"wind_speed", "m/s", 10, winds}, 1);
    RUN("shearwater run mast.nc -o out.nc");
    CHECK_NEAR(first("interannual_variability"), 1.0 / 8, 1e-5);
}

static void the_series_holds_each_record(void) {
    const mast *data = write_random_mast();
    test_write("job.yaml", NEUTRAL);
    RUN("shearwater run job.yaml -o out.nc --series series.nc");
    const test_values winds = test_variable("series.nc", "wind_speed"),
                      flags = test_variable("series.nc", "flag"),
                      friction = test_variable("series.nc", "friction_velocity");
    REQUIRE(winds.count == COUNT && flags.count == COUNT);
    for (size_t i = 0; i < COUNT; i++) {
        if (isnan(data->low[i]))
            REQUIRE(isnan(winds.at[i]) && isnan(flags.at[i]) && isnan(friction.at[i]));
        else
            REQUIRE(fabs(winds.at[i] - GROWTH * data->low[i]) < 1e-4 && flags.at[i] == (data->low[i] < 0.5) &&
                    fabs(friction.at[i] - 0.4 * data->low[i] / log(10 / 2e-4)) < 1e-5);
    }
    CHECK(test_variable("series.nc", "time").at[1] == 1577836800 + 3600);
    CHECK(test_occurrences(RUN("ls").out, "\n") == 4);
}

TEST_MAIN(TEST(scores_match_a_plain_loop), TEST(the_climate_matches_a_plain_loop),
          TEST(groups_match_a_plain_loop), TEST(month_weights_undo_a_gappy_record),
          TEST(power_follows_the_density), TEST(a_sweep_gives_its_spread_and_each_axis_s_share),
          TEST(variability_counts_whole_years_only), TEST(the_series_holds_each_record))
