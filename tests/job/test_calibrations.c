/* A model in format 1, as text. Every later release must read it and give these winds. */
#include "base/random.h"
#include "job/job.h"
#include "result/calibration_file.h"
#include "support/harness.h"

static const char format_1[] =
    "netcdf model {\n"
    "dimensions: stability = 3; speed = 2; height = 3; end = 2;\n"
    "variables:\n"
    "  double stability(stability); double speed(speed); double height(height);\n"
    "  double correction(stability, speed, height); double smoothing(height);\n"
    "  double stability_range(end); double speed_range(end); double window;\n"
    "  :shearwater_kind = \"calibration\"; :shearwater_format = 1;\n"
    "  :base_recipe = \"stability: bulk\\nroughness: charnock\\ncharnock: 0.03\\nhumidity: default\\n\";\n"
    "data:\n"
    "  stability = -1, 0, 0.5; speed = 0, 20; height = 4, 40, 160;\n"
    "  correction = 0, -0.02, -0.06,  0, -0.04, -0.10,\n"
    "               0,  0.02,  0.04,  0,  0.06,  0.08,\n"
    "               0, -0.10, -0.30,  0,  0.00, -0.10;\n"
    "  smoothing = 0, 0.5, 1;\n"
    "  stability_range = -2, 0.5; speed_range = 4, 20; window = 2400;\n"
    "}\n";

/* `edit` is a sed script. */
static sw_status load_edited(const char *edit, sw_job *job, sw_error *error) {
    test_write("model.cdl", "%s", format_1);
    RUN("sed -e '%s' model.cdl | ncgen -k nc4 -o model.nc", edit);
    sw_job_recipe *recipes = SW_NEW(test_arena(), sw_job_recipe, 2);
    recipes[0] = (sw_job_recipe){.name = "plain", .recipe = sw_recipe_default()};
    recipes[1] = (sw_job_recipe){.name = "tuned", .calibration_path = "model.nc"};
    *job = (sw_job){.recipes = recipes, .recipe_count = 2};
    return sw_job_load_calibrations(job, error);
}

static const sw_calibration *pinned_model(void) {
    sw_job job;
    sw_error error = {0};
    sw_calibration *copy = SW_NEW(test_arena(), sw_calibration, 1);
    if (CHECK(load_edited("", &job, &error) == SW_OK))
        *copy = *job.recipes[1].calibration;
    sw_job_free(&job);
    return copy;
}

typedef struct {
    int64_t times[SW_BLOCK];
    int32_t solved[SW_BLOCK], outside[SW_BLOCK];
    float reference[SW_BLOCK], inverse_length[SW_BLOCK], winds[SW_BLOCK];
} records;

static void apply(const sw_calibration *model, records *data, size_t count, int64_t step, float from,
                  float to) {
    const sw_calibration_block block = {count,           data->times,          step, data->solved,
                                        data->reference, data->inverse_length, from};
    sw_calibration_apply(model, &block, to, data->winds, data->outside);
}

typedef struct {
    float from, to, stability, speed;
    double wind; /* from a base wind of 10 m/s, worked by hand */
    int32_t outside;
} worked;

static void format_1_gives_these_winds(void) {
    static const worked cases[] = {
        {4, 40, 0, 10, 10.4, 0},
        {4, 160, -0.5f, 10, 9.9, 0},
        {4, 80, 0, 10, 10.5, 0},     /* half way in the logarithm of height */
        {4, 160, -1.5f, 20, 9.0, 0}, /* level beyond the last knot */
        {4, 160, 0.75f, 10, 9.0, 1}, /* half faded by 10/L */
        {4, 160, 1.0f, 10, 10, 1},
        {4, 160, -4.5f, 10, 10, 1},
        {4, 160, 0, 21.5f, 10.4, 1}, /* by speed */
        {4, 160, 0, 23, 10, 1},
        {4, 160, 0, 1, 10, 1},
        {4, 200.625f, 0, 10, 10.3, 1}, /* by height */
        {4, 250, 0, 10, 10, 1},
        {4, 2, 0, 10, 10, 1},
        {4, 4, 0, 10, 10, 0},
        {40, 40, 0, 10, 10, 0},
        {40, 160, 0, 12.3250f, 10 * 1.06 / 1.04, 0}}; /* the neutral law makes this 10 m/s at 4 m */
    const sw_calibration *model = pinned_model();
    REQUIRE(model->height_count == 3);
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        records data = {.solved = {1},
                        .reference = {cases[i].speed},
                        .inverse_length = {cases[i].stability / 10},
                        .winds = {10}};
        apply(model, &data, 1, 600, cases[i].from, cases[i].to);
        CHECK_NEAR(data.winds[0], cases[i].wind, 1e-4);
        CHECK_NEAR(data.outside[0], cases[i].outside, 0);
    }
}

static void the_model_brings_its_base_recipe(void) {
    sw_job job;
    sw_error error = {0};
    REQUIRE(load_edited("", &job, &error) == SW_OK);
    const sw_recipe base = job.recipes[1].recipe;
    CHECK(base.stability == SW_STABILITY_BULK && base.roughness == SW_ROUGHNESS_CHARNOCK);
    CHECK(base.charnock == 0.03 && base.humidity == SW_HUMIDITY_DEFAULT && !job.recipes[0].calibration);
    CHECK(sw_calibration_reference_height(job.recipes[1].calibration) == 4);
    const uint64_t fingerprint = sw_calibration_fingerprint(job.recipes[1].calibration);
    sw_job_free(&job);
    static const char *const edits[] = {"s/netcdf model/netcdf other/", "s/0.03/0.02/", "s/0.08/0.09/",
                                        "s/2400/3000/", "s/= 4, 20/= 4, 19/"};
    for (size_t i = 0; i < SW_LENGTH(edits); i++) {
        REQUIRE(load_edited(edits[i], &job, &error) == SW_OK);
        CHECK((sw_calibration_fingerprint(job.recipes[1].calibration) == fingerprint) == (i == 0));
        sw_job_free(&job);
    }
}

/* The triangle gives the neighbours 10 minutes away half weight. The correction here is 6 %. */
static void the_window_follows_the_clock(void) {
    const sw_calibration *model = pinned_model();
    const records given = {.times = {0, 600, 1200, 1800, 2400, 9000},
                           .solved = {1, 1, 1, 0, 1, 1},
                           .reference = {10, 10, 10, NAN, 10, 10},
                           .inverse_length = {0, 0, 0, NAN, 0, 0},
                           .winds = {8, 12, 9, NAN, 20, 5}};
    const double means[] = {(8 + 6) / 1.5, (4 + 12 + 4.5) / 2, (6 + 9) / 1.5, NAN, 20, 5};
    records often = given, hourly = given;
    for (size_t i = 0; i < SW_LENGTH(means); i++)
        hourly.times[i] *= 6;
    apply(model, &often, SW_LENGTH(means), 600, 4, 160);
    apply(model, &hourly, SW_LENGTH(means), 3600, 4, 160);
    for (size_t i = 0; i < SW_LENGTH(means); i++) {
        if (given.solved[i]) {
            CHECK_NEAR(often.winds[i], means[i] + 0.06 * given.winds[i], 1e-5);
            CHECK_NEAR(hourly.winds[i], 1.06 * given.winds[i], 1e-5);
        }
        CHECK(!often.outside[i]);
    }
    CHECK(sw_calibration_halo(model, 600) == 1 && sw_calibration_halo(model, 3600) == 0);
    CHECK(sw_calibration_halo(model, 1) == SW_BLOCK / 4 && sw_calibration_halo(model, 0) == 0);
}

static records rough_records(sw_random *random) {
    records data = {.times = {1700000000}};
    for (size_t i = 0; i < SW_BLOCK; i++) {
        if (i > 0)
            data.times[i] = data.times[i - 1] + (sw_random_bits(random) % 20 ? 60 : 100000);
        data.solved[i] = sw_random_bits(random) % 8 != 0;
        data.reference[i] = data.solved[i] ? (float)sw_random_uniform(random, 0, 30) : NAN;
        data.inverse_length[i] = data.solved[i] ? (float)sw_random_uniform(random, -0.4, 0.2) : INFINITY;
        data.winds[i] = data.reference[i] * (sw_random_bits(random) % 4 ? 0.01f : 3);
    }
    return data;
}

static void a_wind_is_sound_wherever_its_block_starts(void) {
    const sw_calibration *model = pinned_model();
    const size_t halo = sw_calibration_halo(model, 60);
    sw_random random = {11};
    for (size_t shift = 1; shift < 40; shift++) {
        records whole = rough_records(&random), part = {0};
        const size_t count = SW_BLOCK - 2 * shift;
        for (size_t i = 0; i < count; i++) {
            part.times[i] = whole.times[i + shift];
            part.solved[i] = whole.solved[i + shift];
            part.reference[i] = whole.reference[i + shift];
            part.inverse_length[i] = whole.inverse_length[i + shift];
            part.winds[i] = whole.winds[i + shift];
        }
        apply(model, &whole, SW_BLOCK, 60, 4, 150);
        apply(model, &part, count, 60, 4, 150);
        bool same = true, sound = true;
        for (size_t i = halo; i + halo < count; i++) {
            same &= !part.solved[i] || part.winds[i] == whole.winds[i + shift];
            sound &= part.solved[i] ? part.winds[i] >= 0 && part.winds[i] < 200 : !part.outside[i];
        }
        CHECK(same && sound);
    }
}

static void a_bad_model_is_refused(void) {
    static const char *const cases[][2] = {
        {"s/format = 1/format = 99/", "newer"},
        {"s/:shearwater_format = 1;//", "no valid shearwater_format"},
        {"s/\"calibration\"/\"result\"/", "is not a calibration"},
        {"s/:shearwater_kind[^;]*;//", "`shearwater calibrate` writes one"},
        {"s/: bulk/: bluk/", "bluk"},
        {"s/:base_recipe/:other/", "names no stability"},
        {"s/0.08/NaN/", "correction"},
        {"s/0.08/_/", "correction"},
        {"s/0.08/-2/", "holds -2"},
        {"s/correction = 0,/correction = 0.1,/", "reference wind"},
        {"s/(stability, speed, height)/(height, speed, stability)/", "(stability speed height)"},
        {"s/smoothing/other/g", "smoothing: there is no such variable"},
        {"s/4, 40, 160/4, 160, 40/", "do not rise"},
        {"s/= 4, 20/= 20, 4/", "do not rise"},
        {"s/speed = 2;/speed = 2000;/; /correction = /,+2d", "2000"},
        {"s/2400/-1/", "window"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_job job;
        sw_error error = {0};
        CHECK(load_edited(cases[i][0], &job, &error) == SW_FAILED);
        CHECK_CONTAINS(error.message, cases[i][1]);
        CHECK_CONTAINS(error.message, "recipe 'tuned': model.nc");
        sw_job_free(&job);
    }
}

static void a_file_that_is_no_model_is_refused(void) {
    pinned_model();
    RUN("head -c 3000 model.nc > cut.nc && nccopy -k classic model.nc classic.nc && mkfifo pipe.nc");
    static const char *const paths[] = {"cut.nc", "classic.nc", "pipe.nc", "model.cdl", "absent.nc", "."};
    for (size_t i = 0; i < SW_LENGTH(paths); i++) {
        sw_error error = {0};
        CHECK(sw_calibration_read(paths[i], SW_NEW(test_arena(), sw_calibration, 1), &error) == SW_FAILED);
        CHECK_CONTAINS(error.message, paths[i]);
    }
}

TEST_MAIN(TEST(format_1_gives_these_winds), TEST(the_model_brings_its_base_recipe),
          TEST(the_window_follows_the_clock), TEST(a_wind_is_sound_wherever_its_block_starts),
          TEST(a_bad_model_is_refused), TEST(a_file_that_is_no_model_is_refused))
