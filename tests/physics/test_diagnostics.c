/* Diagnostics, air density, wind components, fetch and the coastal helpers, against closed forms and the
 * papers' figures. */
#include "base/random.h"
#include "physics/coastal.h"
#include "support/physics_table.h"

#include <stdlib.h>

static const double F = 1.458e-4 * 0.81411551835632; /* at 54.5 degrees */

static void diagnose(const sw_kernel *kernel, const char *settings, const sw_records *table,
                     sw_diagnostics *found) {
    sw_recipe recipe = test_recipe(settings);
    const sw_records bound = test_bind(&recipe, table);
    sw_solution solution;
    kernel->solve(&recipe, &bound, &solution);
    kernel->diagnose(&recipe, table, &solution, found);
}

/* G = 12 m/s, u* = 0.3 m/s and 3 K at 283 K give Bu = 73, h = 433 m, and S = 51 at 30 km. */
static void warm_air_over_a_cold_sea_has_its_check_values(void) {
    const double z0 = 0.3 / F * exp(-1.8 - sqrt(16 * 16 - 4.5 * 4.5));
    sw_records table = test_table(4);
    test_column(&table, SW_WIND_SPEED, 10, 0.3 / 0.4 * log(10 / z0))[3] = 0.2f;
    test_column(&table, SW_SEA_TEMPERATURE, 0, 283);
    test_column(&table, SW_ROUGHNESS_LENGTH, 0, z0);
    test_column(&table, SW_LAND_TEMPERATURE, 0, 286)[1] = 280;
    test_fetch_column(&table, 30e3)[2] = NAN;
    EACH_KERNEL(kernel) {
        sw_diagnostics found;
        diagnose(kernel, "stability=neutral roughness=given", &table, &found);
        CHECK_NEAR(found.geostrophic_wind[0], 12, 1e-4);
        CHECK_NEAR(found.land_sea_difference[0], 3, 1e-4);
        CHECK_NEAR(found.buoyancy_number[0], 73, 0.5);
        CHECK_NEAR(found.inversion_height[0], 433, 0.5);
        CHECK_NEAR(found.stratification_number[0], 51, 0.5);
        CHECK_NEAR(found.turning_angle[0], atan(4.5 / (log(1000 / z0) - 1)) * 180 / M_PI, 1e-3);
        CHECK_NEAR(found.buoyancy_number[1], -73, 0.5);
        CHECK(isnan(found.inversion_height[1]) && isnan(found.stratification_number[1]));
        CHECK(isnan(found.stratification_number[2]) && isnan(found.log_charnock[0]));
        CHECK(isnan(found.geostrophic_wind[3]) && isnan(found.turning_angle[3]) &&
              isnan(found.buoyancy_number[3]));
    }
}

static void a_measured_friction_velocity_implies_its_charnock_parameter(void) {
    sw_records table = test_table(2);
    table.latitude = NAN;
    test_column(&table, SW_WIND_SPEED, 10, 0.5 / 0.4 * (log(10 * 9.81 / (0.03 * 0.25)) + 5 * 0.1));
    test_column(&table, SW_OBUKHOV_LENGTH, 0, 100);
    test_column(&table, SW_FRICTION_VELOCITY, 0, 0.5)[1] = NAN;
    EACH_KERNEL(kernel) {
        sw_diagnostics found;
        diagnose(kernel, "psi=dyer", &table, &found);
        CHECK_NEAR(found.log_charnock[0], log(0.03), 1e-4);
        CHECK(isnan(found.log_charnock[1]) && isnan(found.geostrophic_wind[0]) &&
              isnan(found.buoyancy_number[0]));
    }
}

static void density_follows_the_standard_atmosphere(void) {
    sw_records table = test_table(4);
    test_column(&table, SW_AIR_TEMPERATURE, 2, 288.15 - 0.013)[1] = NAN;
    test_column(&table, SW_PRESSURE, 0, 101325)[2] = NAN;
    test_column(&table, SW_RELATIVE_HUMIDITY, 2, NAN)[3] = 1;
    const sw_records bare = test_table(1);
    EACH_KERNEL(kernel) {
        float found[3][SW_BLOCK];
        kernel->air_density(&table, (const float[]){0, 100, 500}, 3, (float *)found);
        CHECK_NEAR(found[0][0], 1.2250, 1e-4); /* ISO 2533 */
        CHECK_NEAR(found[1][0], 1.2133, 1e-4);
        CHECK_NEAR(found[2][0], 1.1673, 1e-4);
        CHECK(found[1][1] == 1.225f && found[1][2] == found[1][0]);
        CHECK_NEAR(found[0][3], (101325 - 1704) / (287.05 * 288.15) + 1704 / (461.5 * 288.15), 1e-4);
        kernel->air_density(&bare, (const float[]){100}, 1, found[0]);
        CHECK(found[0][0] == 1.225f);
    }
}

static void components_give_speed_and_direction(void) {
    float east[SW_BLOCK] = {0, -1, -1, -1, 0, 1, 1, 1, 0, NAN, 1, 1e-9f};
    float north[SW_BLOCK] = {-1, -1, 0, 1, 1, 1, 0, -1, 0, 1, NAN, -1};
    sw_random random = {10};
    for (size_t i = 12; i < SW_BLOCK; i++) {
        east[i] = (float)sw_random_uniform(&random, -30, 30);
        north[i] = (float)sw_random_uniform(&random, -30, 30);
    }
    EACH_KERNEL(kernel) {
        float speed[SW_BLOCK], direction[SW_BLOCK];
        kernel->wind_from_components(SW_BLOCK, east, north, speed, direction);
        for (int i = 0; i < 8; i++) /* exact, because these can be the edges of sectors */
            CHECK_NEAR(direction[i], 45 * i, 0);
        CHECK(speed[8] == 0 && direction[8] == 0 && direction[11] >= 0 && direction[11] < 360);
        CHECK(isnan(speed[9]) && isnan(direction[9]) && isnan(speed[10]) && isnan(direction[10]));
        for (size_t i = 12; i < SW_BLOCK; i++)
            CHECK_NEAR(direction[i], 180 + atan2f(east[i], north[i]) * 180 / M_PI, 1e-4);
        kernel->wind_from_components(SW_BLOCK, north, east, speed, NULL);
        for (size_t i = 12; i < SW_BLOCK; i++)
            CHECK_NEAR(speed[i], hypotf(east[i], north[i]), 1e-5);
    }
}

static void the_effective_fetch_is_the_weighted_integral(void) {
    static const double directions[] = {20, 90, 180, 350}, distances[] = {35e3, 200e3, 60e3, 5e3};
    static const double around[] = {-10, 20, 90, 180, 350, 380}, at[] = {5e3, 35e3, 200e3, 60e3, 5e3, 35e3};
    float effective[360];
    sw_effective_fetch(directions, distances, 4, effective);
    for (int wind = 0; wind < 360; wind += 7) {
        double sum = 0;
        for (int step = 0; step < 1800; step++) {
            const double offset = (step + 0.5) / 10 - 90, direction = fmod(wind + offset + 360, 360);
            size_t i = 0;
            while (around[i + 1] < direction)
                i++;
            const double fetch =
                at[i] + (at[i + 1] - at[i]) * (direction - around[i]) / (around[i + 1] - around[i]);
            sum += fetch * pow(cos(offset * M_PI / 180), 2) * M_PI / 1800 / 2;
        }
        CHECK_NEAR(effective[wind] / sum, 1, 1e-5);
    }
    sw_effective_fetch(directions, distances, 1, effective);
    CHECK(effective[0] == 35e3f && effective[359] == 35e3f);
    sw_effective_fetch((const double[]){0, 360}, (const double[]){4e3, 4e3}, 2, effective);
    CHECK_NEAR(effective[10], 1e3 * M_PI, 0.01);
}

static void the_coastal_helpers_give_the_papers_figures(void) {
    const double land = sw_turning_angle(0.1, 1000, 0);
    CHECK_NEAR(land - sw_turning_angle(1e-4, 1000, 0), 12, 0.5);
    CHECK_NEAR(land - sw_turning_angle(1e-4, 1000, 0.02), 4, 0.5);
    CHECK(sw_turning_angle(1e-4, 1000, -1) == sw_turning_angle(1e-4, 1000, 0) &&
          isnan(sw_turning_angle(1e-4, 1000, NAN)));
    CHECK_NEAR(sw_internal_boundary_layer(1270, 0).height, 52.7, 0.05);
    CHECK(!sw_internal_boundary_layer(1270, -0.024).runaway &&
          sw_internal_boundary_layer(1270, -0.026).runaway);
}

static void the_equilibrium_wind_shares_the_lands_geostrophic_wind(void) {
    const double sea_z0 = 0.0185 * 0.4 * 0.4 / 9.81; /* at u* = 0.4 m/s */
    const double geostrophic = hypot(log(0.4 / (F * sea_z0)) - 1.8, 4.5);
    double low = 0.1, high = 2;
    for (int pass = 0; pass < 50; pass++) {
        const double land = (low + high) / 2;
        *(land / 0.4 * hypot(log(land / (F * 0.05)) - 1.8, 4.5) < geostrophic ? &low : &high) = land;
    }
    const sw_coast coast = {0.05, 20, 48, -54.5};
    CHECK_NEAR(sw_equilibrium_offshore_wind(&coast, low / 0.4 * log(20 / 0.05)), log(48 / sea_z0), 1e-5);
    CHECK(sw_equilibrium_offshore_wind(&coast, 0) == 0 && isnan(sw_equilibrium_offshore_wind(&coast, NAN)));
}

static void the_environment_can_narrow_the_instruction_set(void) {
    unsetenv("SHEARWATER_ISA");
    const sw_isa widest = sw_isa_best();
    for (sw_isa isa = SW_ISA_BASELINE; isa <= widest; isa++) {
        setenv("SHEARWATER_ISA", sw_kernel_for(isa)->name, 1);
        CHECK(sw_isa_best() == isa);
    }
    unsetenv("SHEARWATER_ISA");
}

TEST_MAIN(TEST(warm_air_over_a_cold_sea_has_its_check_values),
          TEST(a_measured_friction_velocity_implies_its_charnock_parameter),
          TEST(density_follows_the_standard_atmosphere), TEST(components_give_speed_and_direction),
          TEST(the_effective_fetch_is_the_weighted_integral),
          TEST(the_coastal_helpers_give_the_papers_figures),
          TEST(the_equilibrium_wind_shares_the_lands_geostrophic_wind),
          TEST(the_environment_can_narrow_the_instruction_set))
