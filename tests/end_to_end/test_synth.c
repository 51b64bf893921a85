#include "support/harness.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>
#include <sys/stat.h>

enum { LEVELS = 5 };

static bool same(const double *a, const double *b, size_t count) {
    return memcmp(a, b, count * sizeof *a) == 0;
}

static double correlation(const double *a, const double *b, size_t count, size_t stride) {
    double n = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
    for (size_t i = 0; i < count * stride; i += stride) {
        if (isnan(a[i] + b[i]))
            continue;
        n++, x += a[i], y += b[i], xx += a[i] * a[i], yy += b[i] * b[i], xy += a[i] * b[i];
    }
    return (n * xy - x * y) / sqrt((n * xx - x * x) * (n * yy - y * y));
}

static double mean(const double *values, size_t count, size_t stride) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i * stride];
    return sum / (double)count;
}

static double missing_share(test_values values) {
    double missing = 0;
    for (size_t i = 0; i < values.count; i++)
        missing += isnan(values.at[i]) != 0;
    return missing / (double)values.count;
}

static void a_mast_is_labelled_and_has_weather(void) {
    RUN("shearwater synth -o mast.nc");
    CHECK_CONTAINS(test_attribute("mast.nc", "title"), "synthetic");
    const test_values wind = test_variable("mast.nc", "wind_speed");
    const size_t records = (size_t)366 * 144, fortnight = (size_t)14 * 144;
    REQUIRE(wind.count == records * LEVELS);
    CHECK(missing_share(wind) > 0.003 && missing_share(wind) < 0.03);
    CHECK(correlation(wind.at, wind.at + LEVELS, records - 1, LEVELS) > 0.97);
    CHECK(fabs(correlation(wind.at, wind.at + fortnight * LEVELS, records - fortnight, LEVELS)) < 0.25);
}

static void seasons_follow_the_hemisphere(void) {
    RUN("shearwater synth --gaps 0 --step 86400 -o north.nc");
    RUN("shearwater synth --gaps 0 --step 86400 --latitude -45 -o south.nc");
    const test_values north = test_variable("north.nc", "sea_temperature");
    const test_values south = test_variable("south.nc", "sea_temperature");
    REQUIRE(north.count == 366 && south.count == 366);
    CHECK(mean(north.at + 213, 31, 1) > mean(north.at + 31, 29, 1) + 8);
    CHECK(mean(south.at + 213, 31, 1) < mean(south.at + 31, 29, 1) - 8);
}

/* L = -u*^3 T / (k g w'Tv'), and the logarithmic law holds near neutral. Both are true but for noise. */
static void a_mast_obeys_similarity(void) {
    RUN("shearwater synth --gaps 0 --step 7200 -o mast.nc");
    const test_values length = test_variable("mast.nc", "obukhov_length");
    const double *friction = test_variable("mast.nc", "friction_velocity").at;
    const double *heat = test_variable("mast.nc", "heat_flux").at;
    const double *latent = test_variable("mast.nc", "latent_heat_flux").at;
    const double *z0 = test_variable("mast.nc", "roughness_length").at;
    const double *wind = test_variable("mast.nc", "wind_speed").at;
    double unstable = 0, length_error = 0, neutral = 0, wind_error = 0;
    for (size_t i = 0; i < length.count; i++) {
        const double buoyancy = (heat[i] / 1005 + 0.61 * 283 * latent[i] / 2.501e6) / 1.25;
        if (length.at[i] < -20 && length.at[i] > -300) {
            unstable++;
            length_error += log(-pow(friction[i], 3) * 283 / (0.4 * 9.81 * buoyancy) / length.at[i]);
        } else if (fabs(length.at[i]) > 1000) {
            neutral++;
            wind_error += log(friction[i] / 0.4 * log(10 / z0[i]) / wind[i * LEVELS]);
        }
    }
    REQUIRE(unstable > 500 && neutral > 200);
    CHECK_NEAR(length_error / unstable, 0, 0.03);
    CHECK_NEAR(wind_error / neutral, 0, 0.01);
}

static void the_land_mast_shares_the_weather(void) {
    RUN("shearwater synth --gaps 0 --days 30 -o sea.nc && shearwater synth --gaps 0 --days 30 --kind land -o "
        "land.nc");
    const test_values sea = test_variable("sea.nc", "wind_speed"),
                      land = test_variable("land.nc", "wind_speed");
    REQUIRE(sea.count == land.count);
    CHECK(correlation(sea.at, land.at, sea.count / LEVELS, LEVELS) > 0.9);
    CHECK(mean(land.at, sea.count / LEVELS, LEVELS) < 0.85 * mean(sea.at, sea.count / LEVELS, LEVELS));
}

static void values_depend_on_seed_and_instant_alone(void) {
    static const char *const kinds[][2] = {{"--kind mast", "wind_speed"},
                                           {"--kind era5 --rows 5 --columns 7", "u100"}};
    for (size_t i = 0; i < SW_LENGTH(kinds); i++) {
        RUN("OMP_NUM_THREADS=1 shearwater synth %s --start 1969-12-31 --days 2 -o both.nc", kinds[i][0]);
        RUN("OMP_NUM_THREADS=3 shearwater synth %s --start 1970-01-01 --days 1 -o late.nc", kinds[i][0]);
        RUN("shearwater synth %s --start 1970-01-01 --days 1 --seed 2 -o other.nc", kinds[i][0]);
        const test_values both = test_variable("both.nc", kinds[i][1]),
                          late = test_variable("late.nc", kinds[i][1]);
        REQUIRE(both.count == 2 * late.count);
        CHECK(same(both.at + late.count, late.at, late.count));
        CHECK(!same(test_variable("other.nc", kinds[i][1]).at, late.at, late.count));
    }
}

static void layouts_and_chunks_hold_the_same_weather(void) {
    const char *grid = "shearwater synth --kind era5 --rows 47 --columns 50 --days 1 --land 0.3";
    RUN("%s -o new.nc && %s --chunks 5,20,33 -o cut.nc && %s --layout old -o old.nc", grid, grid, grid);
    const test_values whole = test_variable("new.nc", "t2m"), packed = test_variable("old.nc", "t2m");
    REQUIRE(whole.count == (size_t)24 * 47 * 50 && packed.count == whole.count);
    CHECK(same(whole.at, test_variable("cut.nc", "t2m").at, whole.count));
    CHECK_NEAR(missing_share(test_variable("new.nc", "sst")), 0.3, 0.01);
    CHECK_NEAR(missing_share(test_variable("old.nc", "sst")), 0.3, 0.01);
    int file = -1, variable = -1, format = 0;
    double scale = 0, offset = 0, worst = 0;
    size_t chunks[3] = {0};
    REQUIRE(nc_open("old.nc", NC_NOWRITE, &file) == NC_NOERR);
    CHECK(nc_inq_format(file, &format) == NC_NOERR && format == NC_FORMAT_64BIT_OFFSET);
    CHECK(!nc_inq_varid(file, "t2m", &variable) &&
          !nc_get_att_double(file, variable, "scale_factor", &scale) &&
          !nc_get_att_double(file, variable, "add_offset", &offset) && !nc_close(file));
    for (size_t i = 0; i < whole.count; i++)
        worst = fmax(worst, fabs(packed.at[i] * scale + offset - whole.at[i]));
    CHECK(worst <= 0.5001 * scale && scale < 1e-3);
    CHECK(!nc_open("cut.nc", NC_NOWRITE, &file) && !nc_inq_varid(file, "t2m", &variable) &&
          !nc_inq_var_chunking(file, variable, NULL, chunks) && !nc_close(file));
    CHECK(chunks[0] == 5 && chunks[1] == 20 && chunks[2] == 33);
}

static void a_grid_compresses_about_two_to_one(void) {
    RUN("shearwater synth --kind era5 --days 1 -o grid.nc");
    struct stat facts;
    REQUIRE(stat("grid.nc", &facts) == 0);
    CHECK_NEAR(24.0 * 61 * 81 * 8 * 4 / (double)facts.st_size, 2, 0.3);
}

static void bad_options_are_refused(void) {
    static const char *const cases[][2] = {
        {"--kind buoy", "mast, land or era5"},
        {"--start 2021-02-29", "YYYY-MM-DD"},
        {"--days 1 --months 1", "not both"},
        {"--days 0", "--days"},
        {"--rows 5", "--kind era5"},
        {"--kind era5 --chunks 1,2", "three lengths"},
        {"--kind era5 --layout old --chunks 1,1,1", "no chunks"},
        {"--kind era5 --rows 999 --columns 999 --chunks 99,999,999", "at most"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        CHECK_CONTAINS(RUN_STATUS(2, "shearwater synth %s -o out.nc", cases[i][0]).err, cases[i][1]);
    CHECK_CONTAINS(
        RUN_STATUS(
            1, "shearwater synth --kind era5 --rows 20000 --columns 20000 --days 366000 --step 60 -o out.nc")
            .err,
        "room");
    CHECK(!*RUN("ls | grep '[.]nc' || true").out);
}

TEST_MAIN(TEST(a_mast_is_labelled_and_has_weather), TEST(seasons_follow_the_hemisphere),
          TEST(a_mast_obeys_similarity), TEST(the_land_mast_shares_the_weather),
          TEST(values_depend_on_seed_and_instant_alone), TEST(layouts_and_chunks_hold_the_same_weather),
          TEST(a_grid_compresses_about_two_to_one), TEST(bad_options_are_refused))
