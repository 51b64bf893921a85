/* The weather models' schemes, the cool skin and neutral winds, against other programs' figures. Prints those
 * that docs/validation-physics.md quotes. */
#include "support/physics_samples.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *settings;
    double wind, theta, friction_velocity, stability, neutral_wind;
} aerobulk_row;

/* AeroBulk with 50 passes: wind at 10 m; potential temperature (C) and q = 0.006 at 2 m; a sea of 10 C. Its
 * ecmwf at 25 m/s is left out, since it holds z0 under 1 mm. */
static const aerobulk_row aerobulk[] = {{"stability=ecmwf", 3, 7, 0.111173, -1.535358, 3.4805},
                                        {"stability=ecmwf", 8, 8, 0.302835, -0.119062, 8.2991},
                                        {"stability=ecmwf", 8, 13, 0.263779, 0.187537, 7.4001},
                                        {"stability=ecmwf", 15, 10, 0.631530, -0.002762, 15.0276},
                                        {"stability=ncar", 3, 7, 0.116960, -1.389789, 3.3770},
                                        {"stability=ncar", 8, 8, 0.274441, -0.160875, 8.2736},
                                        {"stability=ncar", 8, 13, 0.252185, 0.103514, 7.6737},
                                        {"stability=ncar", 15, 10, 0.575170, -0.004107, 15.0232},
                                        {"stability=ncar", 25, 9, 1.144390, -0.005037, 25.0563}};

static double check_within(double value, double expected, double limit, double worst) {
    CHECK_NEAR(value / expected, 1, limit);
    return fmax(worst, 100 * fabs(value / expected - 1));
}

static void check_aerobulk(bool neutral) {
    double frictions = 0, lengths = 0, winds = 0;
    for (const aerobulk_row *row = aerobulk; row < aerobulk + SW_LENGTH(aerobulk); row++) {
        sw_records table = test_table(1);
        table.neutral_wind = neutral;
        test_column(&table, SW_WIND_SPEED, 10, neutral ? row->neutral_wind : row->wind);
        test_column(&table, SW_AIR_TEMPERATURE, 2, 273.15 + row->theta - 2 * 9.8 / 1005);
        test_column(&table, SW_SPECIFIC_HUMIDITY, 2, 0.006);
        test_column(&table, SW_SEA_TEMPERATURE, 0, 283.15);
        test_column(&table, SW_PRESSURE, 0, 101300);
        EACH_KERNEL(kernel) {
            const test_answer *found = test_solve(kernel, row->settings, &table, 10, 100);
            frictions = check_within(found->friction_velocity, row->friction_velocity, 1e-3, frictions);
            lengths = check_within(found->stability, row->stability, 5e-3, lengths);
            winds = check_within(found->wind[0], row->wind, 1e-3, winds);
        }
    }
    printf("AeroBulk from the %s wind: u* within %.3f %%, L %.3f %%, the real wind %.3f %%\n",
           neutral ? "neutral" : "real", frictions, lengths, winds);
}

static void aerobulk_is_matched(void) {
    check_aerobulk(false);
}

static void aerobulks_neutral_winds_give_its_real_ones(void) {
    check_aerobulk(true);
}

static void ecmwf_has_no_cap_on_its_roughness(void) {
    sw_records table = test_table(1);
    test_column(&table, SW_WIND_SPEED, 10, 25);
    test_column(&table, SW_AIR_TEMPERATURE, 2, 283);
    test_column(&table, SW_SEA_TEMPERATURE, 0, 283);
    EACH_KERNEL(kernel) {
        const test_answer *found = test_solve(kernel, "stability=ecmwf", &table, 10, 100);
        CHECK(found->z0 > 2e-3);
        CHECK_NEAR(found->z0 / (0.018 * pow(found->friction_velocity, 2) / 9.8), 1, 2e-3);
    }
}

/* pycoare 0.4.3's coare_36: wind at 10 m; air (C) and 80 % at 2 m; a sea of 10 C; 1013 hPa; latitude 55. */
static void the_cool_skin_is_pycoares(void) {
    static const struct {
        double wind, air, shortwave, longwave, cooling, friction_velocity, stability;
    } rows[] = {{8, 8, 0, 300, 0.155320, 0.282709, -0.143721},
                {3, 10, 0, 300, 0.217355, 0.090185, 0.013204},
                {3, 10, 600, 350, 0.003834, 0.093292, -0.147292},
                {7, 13, 150, 370, -0.053220, 0.186093, 0.462041}};
    double coolings = 0, frictions = 0, stabilities = 0;
    for (size_t i = 0; i < SW_LENGTH(rows); i++) {
        sw_records table = test_table(1);
        table.latitude = 55;
        test_column(&table, SW_WIND_SPEED, 10, rows[i].wind);
        test_column(&table, SW_AIR_TEMPERATURE, 2, 273.15 + rows[i].air);
        test_column(&table, SW_RELATIVE_HUMIDITY, 2, 0.8);
        test_column(&table, SW_SEA_TEMPERATURE, 0, 283.15);
        test_column(&table, SW_PRESSURE, 0, 101300);
        test_column(&table, SW_SHORTWAVE_DOWN, 0, rows[i].shortwave);
        test_column(&table, SW_LONGWAVE_DOWN, 0, rows[i].longwave);
        EACH_KERNEL(kernel) {
            const test_answer *found =
                test_solve(kernel, "stability=coare36 cool_skin=true", &table, 10, 100);
            CHECK_NEAR(found->skin_cooling, rows[i].cooling, 1e-3);
            CHECK_NEAR(found->stability, rows[i].stability, fmax(5e-3 * fabs(rows[i].stability), 5e-4));
            frictions = check_within(found->friction_velocity, rows[i].friction_velocity, 1e-3, frictions);
            coolings = fmax(coolings, fabs(found->skin_cooling - rows[i].cooling));
            stabilities = fmax(stabilities, fabs(found->stability - rows[i].stability));
        }
    }
    printf("pycoare's cool skin: within %.5f K, u* %.3f %%, 10/L %.5f\n", coolings, frictions, stabilities);
}

/* Returns the 99.9th percentile of the error in the wind at 10 and 150 m. */
static double round_trip_error(const sw_kernel *kernel, const char *settings, const sw_records *table) {
    const test_answer *real = test_solve(kernel, settings, table, 10, 150);
    sw_records neutral = *table;
    neutral.neutral_wind = true;
    float *winds = test_column(&neutral, SW_WIND_SPEED, 10, 0);
    for (size_t i = 0; i < table->count; i++)
        winds[i] = (float)(real[i].friction_velocity / 0.4 * log(10 / real[i].z0));
    const test_answer *back = test_solve(kernel, settings, &neutral, 10, 150);
    double *errors = SW_NEW(test_arena(), double, table->count);
    size_t count = 0;
    for (size_t i = 0; i < table->count; i++) /* a calm on one side alone has another profile */
        if ((winds[i] < SW_CALM_SPEED) == ((real[i].flags & SW_FLAG_CALM) != 0))
            errors[count++] = fmax(fabs(back[i].wind[0] / real[i].wind[0] - 1),
                                   fabs(back[i].wind[1] / real[i].wind[1] - 1));
    CHECK(count > table->count * 8 / 10);
    return test_percentile(errors, count, 99.9);
}

static void a_neutral_wind_gives_back_the_real_one(void) {
    const sw_records table =
        test_weather(&(test_layout){"reanalysis", 10, 100, 2, 100, 2, SW_DEW_POINT, 55, NAN}, 2000, 11);
    double worst = 0;
    for (const char *const *settings = test_recipes(); *settings; settings++) {
        if (strstr(*settings, "richardson") || strstr(*settings, "gradient") || strstr(*settings, "scaled"))
            continue;
        EACH_KERNEL(kernel) {
            const double error = round_trip_error(kernel, *settings, &table);
            test_check(error <= 1e-3, __FILE__, __LINE__, "%s on %s: off by %g", *settings, kernel->name,
                       error);
            worst = fmax(worst, error);
        }
    }
    printf("neutral wind's round trip: within %.3f %% at the 99.9th percentile\n", 100 * worst);
}

static const char *refusal(const char *settings, sw_inventory source) {
    sw_recipe recipe = test_recipe(settings);
    sw_needs needs;
    sw_error *error = SW_NEW(test_arena(), sw_error, 1);
    if (sw_recipe_check(&recipe, 0, error) == SW_OK)
        sw_recipe_resolve(&recipe, &source, &needs, error);
    return error->message;
}

static void what_has_no_meaning_is_refused(void) {
    const sw_inventory all = {.lower = ~UINT64_C(0), .upper = ~UINT64_C(0)};
    sw_inventory dark = all, skin = all, neutral = all;
    dark.lower &= ~SW_RADIATION;
    skin.skin = neutral.neutral_wind = true;
    CHECK_CONTAINS(refusal("stability=coare36 cool_skin=true", dark),
                   "shortwave_down (for cool_skin) and longwave_down");
    CHECK_CONTAINS(refusal("stability=coare36 cool_skin=true", skin), "the skin's already");
    CHECK_CONTAINS(refusal("stability=coare35 cool_skin=true skin_offset=-0.2", all), "Keep one");
    CHECK_CONTAINS(refusal("stability=ncar humidity=none", all),
                   "ncar cannot be combined with humidity none");
    CHECK_CONTAINS(refusal("stability=bulk_richardson", neutral), "a real wind_speed");
    CHECK_CONTAINS(refusal("humidity=scaled", neutral), "a real wind_speed");
    CHECK_CONTAINS(refusal("anchor=below", neutral), "a real wind_speed");
    CHECK(!*refusal("stability=coare36", skin) && !*refusal("stability=ecmwf", neutral));
}

TEST_MAIN(TEST(aerobulk_is_matched), TEST(aerobulks_neutral_winds_give_its_real_ones),
          TEST(ecmwf_has_no_cap_on_its_roughness), TEST(the_cool_skin_is_pycoares),
          TEST(a_neutral_wind_gives_back_the_real_one), TEST(what_has_no_meaning_is_refused))
