#include "base/random.h"
#include "support/harness.h"
#include "support/made_mast.h"

#include <stdio.h>
#include <string.h>

enum { LEVELS = 3, HUB = 1 /* 100 m among the scored heights */ };
static const double heights[LEVELS] = {10, 50, 100};

/* The share by which the synthetic wind exceeds the power law's. */
static double true_correction(double height, double stability, double speed) {
    return log10(height / 10) * (0.08 * tanh(stability / 0.1) + 0.003 * (speed - 8));
}

typedef struct {
    uint64_t seed;
    double days, step;
    double gusts;  /* m/s of noise that only the lowest level feels */
    double offset; /* added to the true correction */
    double reference_height;
} weather;

static void write_site(const char *path, weather given) {
    const double *levels =
        given.reference_height > 0 ? (const double[]){given.reference_height, 50, 100} : heights;
    const test_mast mast =
        test_mast_new((size_t)(given.days * 86400 / given.step), given.step, levels, LEVELS);
    sw_random random = {given.seed};
    const double memory = exp(-given.step / (12 * 3600)), shock = sqrt(1 - memory * memory);
    double east = 1, north = 0, warmth = 0;
    for (size_t i = 0; i < mast.count; i++) {
        east = memory * east + shock * sw_random_normal(&random);
        north = memory * north + shock * sw_random_normal(&random);
        warmth = memory * warmth + shock * sw_random_normal(&random);
        const double speed = 2 + 5 * hypot(east, north), stability = 0.15 * warmth;
        mast.inverse_lengths[i] = stability / 10;
        mast.speeds[i * LEVELS] = fabs(speed + given.gusts * sw_random_normal(&random));
        for (size_t h = 1; h < LEVELS; h++)
            mast.speeds[i * LEVELS + h] = speed * pow(heights[h] / 10, 0.11) *
                                          (1 + given.offset + true_correction(heights[h], stability, speed));
    }
    test_mast_write(&mast, path);
}

static void write_job(const char *path, const char *sources) {
    test_write(path,
               "sources: [%s]\n"
               "recipes: [{name: base, stability: given, profile: power_law}, {name: tuned, calibration: "
               "model.nc}]\n",
               sources);
}

#define SITE_A "{name: a, files: [a.nc]}"
#define SITE_B "{name: b, files: [b.nc]}"

static double value(const char *path, const char *name, size_t index) {
    return test_variable(path, name).at[index];
}

static void a_known_correction_is_recovered(void) {
    write_site("a.nc", (weather){1, 365, 3600});
    write_site("b.nc", (weather){2, 120, 3600});
    write_job("fit.yaml", SITE_A);
    write_job("use.yaml", SITE_B);
    const test_output shown = RUN("shearwater calibrate fit.yaml -o model.nc");
    CHECK_CONTAINS(shown.out, "No time window");
    CHECK_CONTAINS(RUN("shearwater summary model.nc").out, shown.out);
    CHECK_CONTAINS(test_attribute("model.nc", "validation"), "time_blocks");
    CHECK(!strstr(shown.err, "worse"));
    const test_values stabilities = test_variable("model.nc", "stability"),
                      speeds = test_variable("model.nc", "speed");
    const test_values table = test_variable("model.nc", "correction");
    REQUIRE(table.count == stabilities.count * speeds.count * LEVELS);
    for (size_t i = 0; i < table.count; i++) {
        const double stability = stabilities.at[i / LEVELS / speeds.count];
        const double speed = speeds.at[i / LEVELS % speeds.count];
        if (fabs(stability) <= 0.3 && speed >= 6 && speed <= 18)
            CHECK_NEAR(table.at[i], true_correction(heights[i % LEVELS], stability, speed), 0.015);
    }
    RUN("shearwater run use.yaml -o out.nc --set heights=[10,100,200]");
    const test_values rmse = test_variable("out.nc", "rmse"),
                      means = test_variable("out.nc", "wind_speed_mean");
    CHECK(rmse.at[1] > 0.5 && rmse.at[4] < 0.15 * rmse.at[1]);
    CHECK(means.at[3] == means.at[0] &&
          means.at[5] == means.at[2]); /* the reference, and far above the fit */
    CHECK(value("out.nc", "uncalibrated_count", 1) == value("out.nc", "record_count", 1));
    RUN("shearwater run use.yaml -o out.nc");
    CHECK(value("out.nc", "uncalibrated_count", 1) < 0.02 * value("out.nc", "record_count", 1));
}

/* The sites err by 5 % in opposite ways, so a fit that has not seen one misses it by 10 %. */
static void skill_is_out_of_sample(void) {
    write_site("a.nc", (weather){1, 30, 600, 0.5, 0.05});
    write_site("b.nc", (weather){2, 30, 600, 0.5, -0.05});
    write_job("both.yaml", SITE_A ", " SITE_B);
    write_job("a.yaml", SITE_A);
    write_job("b.yaml", SITE_B);
    const test_output shown = RUN("shearwater calibrate both.yaml -o both.nc");
    CHECK_CONTAINS(shown.err, "worse than the base recipe's");
    CHECK_NEAR(value("both.nc", "bias", HUB) / value("both.nc", "observed_mean", HUB), -0.1, 0.015);
    RUN("shearwater calibrate a.yaml -o model.nc && shearwater run b.yaml -o out.nc");
    CHECK_NEAR(value("both.nc", "base_rmse", 2 + HUB), value("out.nc", "rmse", HUB), 1e-4);
    CHECK_NEAR(value("both.nc", "rmse", 2 + HUB), value("out.nc", "rmse", 2 + HUB), 1e-4);
    CHECK_NEAR(value("both.nc", "bias", 2 + HUB), value("out.nc", "bias", 2 + HUB), 1e-4);
    const double k_ratio = value("out.nc", "weibull_k", 2 + HUB) / value("out.nc", "weibull_k", HUB);
    CHECK_NEAR((100 + value("both.nc", "weibull_k_error", 2 + HUB)) /
                   (100 + value("both.nc", "base_weibull_k_error", 2 + HUB)),
               k_ratio, 0.01);
}

/* A linear regression on so noisy a reference keeps 83 % of the variance, and so loses 5 % of the power
 * density. In the base recipe the noise's two effects on Weibull's k happen to cancel, which the fit cannot
 * match. */
static void noise_costs_no_power_and_a_worse_k_is_told(void) {
    write_site("a.nc", (weather){3, 365, 3600, 1.5});
    write_job("fit.yaml", SITE_A);
    const test_output shown = RUN("shearwater calibrate fit.yaml -o model.nc");
    CHECK(value("model.nc", "rmse", HUB) < value("model.nc", "base_rmse", HUB));
    CHECK_NEAR(value("model.nc", "power_density_error", HUB), 0, 1.5);
    CHECK_CONTAINS(shown.err, "error in Weibull k is");
}

static void the_window_removes_gusts_and_spares_hourly_data(void) {
    write_site("a.nc", (weather){4, 60, 600, 1});
    write_site("b.nc", (weather){5, 60, 3600});
    write_job("fit.yaml", SITE_A);
    write_job("use.yaml", SITE_B);
    RUN("shearwater calibrate fit.yaml -o model.nc && shearwater calibrate fit.yaml -o plain.nc --window 0");
    CHECK(value("model.nc", "window", 0) == 6000 && value("plain.nc", "window", 0) == 0);
    CHECK(value("model.nc", "rmse", HUB) < 0.75 * value("plain.nc", "rmse", HUB));
    RUN("shearwater run use.yaml -o out.nc");
    CHECK(value("out.nc", "rmse", 2 + HUB) < 0.5 * value("out.nc", "rmse", HUB));
}

static void check_same_bits(const char *job) {
    static const char *const ways[] = {"OMP_NUM_THREADS=3", "OMP_NUM_THREADS=2 $MPIRUN -n 3"};
    static const char values[] = "| sed -n '/^data:/,$p' | cksum";
    const test_output first =
        RUN("OMP_NUM_THREADS=1 shearwater run %s -o out.nc --quiet && ncdump -p 9,17 out.nc %s", job, values);
    for (size_t i = 0; i < SW_LENGTH(ways); i++) {
        RUN("%s shearwater run %s -o out.nc", ways[i], job);
        CHECK_CONTAINS(RUN("ncdump -p 9,17 out.nc %s", values).out, first.out);
    }
    const test_values means = test_variable("out.nc", "wind_speed_mean");
    CHECK(means.at[means.count / 2] > 0 && means.at[means.count / 2] != means.at[0]);
}

static void runs_are_bit_identical_on_sites_and_grids(void) {
    RUN("shearwater synth --days 90 -o a.nc && shearwater synth --kind era5 --days 4 --rows 5 --columns 6 "
        "--chunks 24,2,3 -o grid.nc");
    test_write("site.yaml",
               "sources: [" SITE_A "]\nrecipes: [{name: base}, {name: tuned, calibration: model.nc}]\n");
    test_write("grid.yaml", "sources: [{name: g, files: [grid.nc]}]\nheights: [100]\n"
                            "recipes: [{name: base}, {name: tuned, calibration: model.nc}]\n");
    const test_output alone = RUN("OMP_NUM_THREADS=1 shearwater calibrate site.yaml -o model.nc");
    const test_values table = test_variable("model.nc", "correction");
    const test_output team = RUN("OMP_NUM_THREADS=2 $MPIRUN -n 2 shearwater calibrate site.yaml -o model.nc");
    CHECK(strcmp(team.out, alone.out) == 0);
    CHECK(memcmp(table.at, test_variable("model.nc", "correction").at, table.count * sizeof(double)) == 0);
    CHECK_CONTAINS(test_attribute("model.nc", "base_recipe"),
                   "stability: bulk\nroughness: constant\nhumidity: default");
    check_same_bits("site.yaml");
    check_same_bits("grid.yaml");
}

static void another_reference_height_is_warned_of(void) {
    write_site("a.nc", (weather){1, 70, 3600});
    write_site("b.nc", (weather){2, 70, 3600, .reference_height = 4});
    write_job("a.yaml", SITE_A);
    write_job("b.yaml", SITE_B);
    write_job("both.yaml", SITE_A ", " SITE_B);
    RUN("shearwater calibrate a.yaml -o model.nc");
    CHECK_CONTAINS(RUN("shearwater run b.yaml -o out.nc").err, "reference height of 10 m");
    CHECK_CONTAINS(RUN("shearwater calibrate both.yaml -o model.nc").err, "4 m at 'b' and 10 m at 'a'");
    write_site("b.nc", (weather){2, 70, 3600, .reference_height = 2});
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater calibrate both.yaml -o model.nc").err, "too unlike");
}

static void what_cannot_be_fitted_is_refused(void) {
    write_site("a.nc", (weather){1, 20, 3600});
    write_site("b.nc", (weather){2, 2, 3600});
    write_job("both.yaml", SITE_A ", " SITE_B);
    const test_output shown = RUN("shearwater calibrate both.yaml -o model.nc --quiet");
    CHECK(shown.out[0] == '\0');
    CHECK_CONTAINS(shown.err, "site 'b' is left out");
    CHECK_CONTAINS(shown.err, "20.0 days");
    RUN("cp model.nc kept.nc && rm b.nc && shearwater synth --days 2 -o b.nc");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater calibrate both.yaml -o model.nc --set heights=[80]").err,
                   "no site has");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater calibrate both.yaml -o model.nc --set classify_by=tuned").err,
                   "calibrated already");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater calibrate both.yaml -o model.nc --window -5").err, "window");
    test_write("mixed.yaml", "sources: [" SITE_A ", " SITE_B "]\n");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater calibrate mixed.yaml -o model.nc").err,
                   "`given` at 'a' but `bulk` at 'b'");
    RUN("cmp model.nc kept.nc");
}

static void a_flipped_bit_in_the_table_is_found(void) {
    write_site("a.nc", (weather){1, 70, 3600});
    write_job("a.yaml", SITE_A);
    RUN("shearwater calibrate a.yaml -o model.nc");
    const test_values table = test_variable("model.nc", "correction");
    enum { MOST_BYTES = 1 << 20 };
    char *bytes = SW_NEW(test_arena(), char, MOST_BYTES);
    FILE *file = fopen("model.nc", "r+b");
    REQUIRE(file);
    char *stored = memmem(bytes, fread(bytes, 1, MOST_BYTES, file), &table.at[100], sizeof(double));
    CHECK(stored && fseek(file, stored - bytes, SEEK_SET) == 0 && fputc(*stored ^ 1, file) != EOF);
    fclose(file);
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater run a.yaml -o out.nc").err, "model.nc: cannot read correction");
}

/* A steady wind leaves nothing to tell slope from level, and must still give a usable model. */
static void a_constant_record_is_fitted(void) {
    const test_mast mast = test_mast_new(2000, 600, heights, LEVELS);
    for (size_t i = 0; i < mast.count * LEVELS; i++)
        mast.speeds[i] = 8 + (double)(i % LEVELS);
    test_mast_write(&mast, "a.nc");
    write_job("a.yaml", SITE_A);
    RUN("shearwater calibrate a.yaml -o model.nc && shearwater run a.yaml -o out.nc");
    CHECK_NEAR(value("out.nc", "wind_speed_mean", 2 + HUB), 10, 0.01);
}

TEST_MAIN(TEST(a_known_correction_is_recovered), TEST(skill_is_out_of_sample),
          TEST(noise_costs_no_power_and_a_worse_k_is_told),
          TEST(the_window_removes_gusts_and_spares_hourly_data),
          TEST(runs_are_bit_identical_on_sites_and_grids), TEST(another_reference_height_is_warned_of),
          TEST(what_cannot_be_fitted_is_refused), TEST(a_flipped_bit_in_the_table_is_found),
          TEST(a_constant_record_is_fitted))
