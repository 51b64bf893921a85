/* The stability and roughness methods against closed forms, and profiles made from a known L. */
#include "support/physics_reference.h"

#include <math.h>

static const double K = 0.4, G = 9.81, CP = 1005, AIR = 285, THETA = 285 + 9.81 / 1005 * 10, Z0 = 2e-4;

static sw_records windy_record(double wind) {
    sw_records table = test_table(1);
    test_column(&table, SW_WIND_SPEED, 10, wind);
    test_column(&table, SW_AIR_TEMPERATURE, 10, AIR);
    return table;
}

static void check_stability(const char *settings, const sw_records *table, double expected) {
    EACH_KERNEL(kernel) {
        const double found = test_solve(kernel, settings, table, 50, 150)->stability;
        test_check(test_stability_agrees(found, expected), __FILE__, __LINE__, "%s on %s: 10/L is %g, not %g",
                   settings, kernel->name, found, expected);
    }
}

/* A dry mast in air whose u* is 0.3 m/s, with every sensor reading what similarity theory says. */
static sw_records mast_in(const sw_recipe *recipe, double stability) {
    const double s = stability / 10, friction = 0.3, theta_star = s * THETA * friction * friction / (K * G);
    const double z0h = 1.4e-5 + 0.4 * 1.5e-5 / friction, psi = test_psi_heat(recipe, 10 * s);
    sw_records table = windy_record(friction / K * (log(10 / Z0) - test_psi_momentum(recipe, 10 * s)));
    test_column(&table, SW_SEA_TEMPERATURE, 0, THETA - theta_star / K * (log(10 / z0h) - psi));
    test_column(&table, SW_TEMPERATURE_DIFFERENCE, 10,
                theta_star / K * (log(5) - test_psi_heat(recipe, 50 * s) + psi) - G / CP * 40);
    table.upper_height[SW_TEMPERATURE_DIFFERENCE] = 50;
    test_column(&table, SW_FRICTION_VELOCITY, 0, friction);
    test_column(&table, SW_WT_COVARIANCE, 0, -friction * theta_star);
    test_column(&table, SW_INVERSE_OBUKHOV_LENGTH, 0, s);
    return table;
}

static void profiles_made_from_a_known_length_give_it_back(void) {
    static const char *const methods[] = {"bulk", "two_level", "flux", "given"};
    static const double stabilities[] = {-3, -0.5, -0.02, 0, 0.02, 0.3, 0.9};
    const sw_setting *psi = &sw_settings[sw_setting_named("psi")];
    for (size_t word = 0; word < psi->word_count; word++) {
        for (size_t method = 0; method < SW_LENGTH(methods); method++) {
            const char *settings = sw_arena_format(test_arena(), "humidity=none stability=%s psi=%s",
                                                   methods[method], psi->words[word].name);
            const sw_recipe recipe = test_recipe(settings);
            for (size_t i = 0; i < SW_LENGTH(stabilities); i++) {
                const sw_records table = mast_in(&recipe, stabilities[i]);
                check_stability(settings, &table, stabilities[i]);
            }
        }
    }
}

/* The Richardson methods are approximations that are exact for Dyer's linear form, or near neutral. */
static void the_richardson_methods_give_back_a_length_where_they_are_exact(void) {
    const sw_recipe dyer = test_recipe("psi=dyer");
    for (int tenths = 1; tenths <= 4; tenths++) {
        const double stability = tenths / 10.0;
        sw_records table = mast_in(&dyer, stability);
        test_upper_column(&table, SW_WIND_SPEED, 50, 0.3 / K * (log(50 / Z0) + 25 * stability));
        /* Ri takes the mean of the two temperatures where 1/L took the lower, which shifts it a little. */
        const double mean = AIR + table.lower[SW_TEMPERATURE_DIFFERENCE][0] / 2,
                     zeta = stability / 10 * 40 / log(5);
        EACH_KERNEL(kernel) {
            CHECK_NEAR(test_solve(kernel, "stability=gradient humidity=none", &table, 50, 150)->stability,
                       stability, stability * (1e-4 + 1.1 * (1 + 5 * zeta) * fabs(THETA / mean - 1)));
        }
    }
    for (int side = -1; side <= 1; side += 2) {
        const sw_records table = mast_in(&dyer, side * 0.02);
        check_stability("stability=bulk_richardson humidity=none", &table, side * 0.02);
    }
}

static void coare_gives_back_a_known_length(void) {
    const sw_recipe recipe = test_recipe("stability=coare35");
    for (int side = -1; side <= 1; side += 2) {
        /* Above 19 m/s its Charnock parameter is constant; air as moist as the surface has no moisture flux.
         */
        const double friction = 1.1, s = side * 0.003, g = 9.7803267715, viscosity = 1.326e-5 * 1.0787;
        const double z0 = (0.0017 * 19 - 0.005) * friction * friction / g + 0.11 * viscosity / friction;
        const double z0h = 5.8e-5 * pow(z0 * friction / viscosity, -0.72);
        const double gust = side > 0 ? 0.2 : 1.2 * friction * cbrt(-600 * s / K);
        const double speed = friction / K * (log(10 / z0) - test_psi_momentum(&recipe, 10 * s));
        const double theta_star = s * (AIR + 0.01) * friction * friction / (K * g);
        const double sea =
            AIR + g / 1004.67 * 10 - theta_star / K * (log(10 / z0h) - test_psi_heat(&recipe, 10 * s));
        const double vapour =
            0.98 * 611.21 * exp(17.502 * (sea - 273.15) / (sea - 32.18)) * (1.0007 + 3.46e-6 * 1013.25);
        sw_records table = windy_record(sqrt(speed * speed - gust * gust));
        table.latitude = 0;
        test_column(&table, SW_SEA_TEMPERATURE, 0, sea);
        test_column(&table, SW_SPECIFIC_HUMIDITY, 10, 0.622 * vapour / (101325 - 0.378 * vapour));
        check_stability("stability=coare35", &table, 10 * s);
    }
}

static void psi_follows_its_closed_form_and_its_check_value(void) {
    const sw_recipe stull = test_recipe("psi=stull");
    const sw_setting *psi = &sw_settings[sw_setting_named("psi")];
    CHECK_NEAR(test_psi_momentum(&stull, -1), 1.0837, 5e-5);
    sw_records table = test_table(2000);
    test_column(&table, SW_WIND_SPEED, 400, 10);
    float *inverse = test_column(&table, SW_INVERSE_OBUKHOV_LENGTH, 0, 0);
    for (size_t i = 0; i < table.count; i++)
        inverse[i] = (float)((i % 2 ? 1 : -1) * 9.9 * exp(-0.009 * (double)i));
    for (size_t word = 0; word < psi->word_count; word++) {
        const char *settings = sw_arena_format(
            test_arena(), "stability=given stability_limits=-100,100 psi=%s", psi->words[word].name);
        const sw_recipe recipe = test_recipe(settings);
        EACH_KERNEL(kernel) {
            const test_answer *found = test_solve(kernel, settings, &table, 50, 150);
            double worst = 0;
            for (size_t i = 0; i < table.count; i++) {
                const double expected = test_psi_momentum(&recipe, 400.0 * inverse[i]);
                const double error = log(400 / Z0) - K * 10 / found[i].friction_velocity - expected;
                worst = fmax(worst, fabs(error) / (2e-4 + 1e-4 * fabs(expected)));
            }
            test_check(worst <= 1, __FILE__, __LINE__, "%s on %s: %g of the bound", settings, kernel->name,
                       worst);
        }
    }
}

/* The integral of (phi(0) - phi)/x from 0 to zeta, by the midpoint rule, for the gradients that Businger et
 * al. (1971) published. */
static double businger_integral(double zeta, bool heat) {
    enum { STEPS = 4000 };
    const double neutral = heat ? 0.74 : 1;
    double sum = 0;
    for (int step = 0; step < STEPS; step++) {
        const double x = zeta * (step + 0.5) / STEPS;
        const double phi = x > 0 ? neutral + 4.7 * x : heat ? 0.74 / sqrt(1 - 9 * x) : pow(1 - 15 * x, -0.25);
        sum += (neutral - phi) / x * zeta / STEPS;
    }
    return sum;
}

static void businger_has_the_published_shapes_and_the_same_neutral_air(void) {
    static const double stabilities[] = {-2, -1, -0.1, 0.05, 0.5};
    const sw_recipe recipe = test_recipe("psi=businger");
    CHECK_NEAR(test_psi_heat(&recipe, -1), 2 * log((1 + sqrt(10)) / 2), 1e-12);
    for (size_t i = 0; i < SW_LENGTH(stabilities); i++) {
        const double zeta = stabilities[i], theta_star = zeta / 10 * THETA * 0.3 * 0.3 / (K * G);
        const double resistance = log(10 / Z0) - businger_integral(zeta, true) / 0.74;
        sw_records table = windy_record(0.3 / K * (log(10 / Z0) - businger_integral(zeta, false)));
        test_column(&table, SW_SEA_TEMPERATURE, 0, THETA - theta_star / K * resistance);
        check_stability("psi=businger humidity=none z0h=z0", &table, zeta);
        EACH_KERNEL(kernel) {
            const test_answer *found =
                test_solve(kernel, "psi=businger humidity=none z0h=z0", &table, 20, 150);
            CHECK_NEAR(found->friction_velocity, 0.3, 3e-4);
            CHECK_NEAR(found->wind[0], 0.3 / K * (log(20 / Z0) - businger_integral(2 * zeta, false)), 5e-3);
        }
    }
}

static double from_flux(double friction, double buoyancy_flux) {
    return -10 * K * G * buoyancy_flux / (THETA * pow(friction, 3));
}

static void each_sonic_correction_is_a_switch(void) {
    const double f = 1.458e-4 * sin(54.5 * M_PI / 180), friction = pow(0.04 * 0.04 + 0.03 * 0.03, 0.25);
    const double depth = 46 / (0.25 * friction / f), moist = 0.1 * THETA * 4e-5;
    for (int side = -1; side <= 1; side += 2) {
        const double flux = side * 0.01;
        sw_records table = windy_record(7);
        test_column(&table, SW_UW_COVARIANCE, 46, -0.04);
        test_column(&table, SW_VW_COVARIANCE, 46, 0.03);
        test_column(&table, SW_WTS_COVARIANCE, 46, flux);
        test_column(&table, SW_WQ_COVARIANCE, 46, 4e-5);
        check_stability("stability=flux", &table, from_flux(friction, flux + moist));
        check_stability("sonic_humidity=false", &table, from_flux(friction, flux));
        check_stability("sonic_crosswind=false", &table, from_flux(0.2, flux + moist));
        check_stability("sonic_stress_height=true", &table, from_flux(friction + 6 * f * 46, flux + moist));
        check_stability("sonic_flux_height=true humidity=none", &table,
                        from_flux(friction, flux / (side < 0 ? pow(1 - depth, 1.5) : 1 - 1.5 * depth)));
    }
    CHECK_NEAR(6 * f * 46, 0.03, 0.005); /* Lange's figure for Rodsand */
}

static void a_models_stress_and_fluxes_give_its_length(void) {
    const double density = 99000 / (287.05 * AIR * (1 + 0.61 * 0.006)), friction = sqrt(0.1 / density);
    const double moist = 0.61 * THETA * 5e-5 / density, virtual = 1 + 0.61 * 0.006;
    sw_records table = windy_record(7);
    test_column(&table, SW_EASTWARD_STRESS, 0, 0.06);
    test_column(&table, SW_NORTHWARD_STRESS, 0, -0.08);
    test_column(&table, SW_HEAT_FLUX, 0, 30);
    test_column(&table, SW_MOISTURE_FLUX, 0, 5e-5);
    test_column(&table, SW_SPECIFIC_HUMIDITY, 10, 0.006);
    test_column(&table, SW_PRESSURE, 0, 99000);
    check_stability("", &table, from_flux(friction, 30 / (density * CP) + moist) / virtual);
    EACH_KERNEL(kernel) {
        float measured[SW_BLOCK];
        kernel->measured_friction_velocity(&table, measured);
        CHECK_NEAR(measured[0], friction, 1e-6);
        CHECK_NEAR(test_solve(kernel, "", &table, 50, 150)->humidity_part,
                   from_flux(friction, moist) / virtual, 1e-5);
    }
}

static void the_gradient_method_reads_two_hygrometers(void) {
    sw_records table = windy_record(8);
    test_upper_column(&table, SW_WIND_SPEED, 50, 9.5);
    test_upper_column(&table, SW_AIR_TEMPERATURE, 50, AIR - 0.25);
    test_column(&table, SW_SPECIFIC_HUMIDITY, 10, 0.007);
    test_upper_column(&table, SW_SPECIFIC_HUMIDITY, 50, 0.005);
    const double rise = (AIR - 0.25) * (1 + 0.61 * 0.005) - AIR * (1 + 0.61 * 0.007);
    const double richardson = G / (AIR - 0.125) * (rise / 40 + G / CP) / pow(1.5 / 40, 2);
    CHECK(richardson < 0);
    check_stability("stability=gradient", &table, 10 * richardson * log(5) / 40);
}

static void zero_shear_calms_and_hurricanes_are_flagged_and_kept(void) {
    sw_records table = test_table(4);
    float *wind = test_column(&table, SW_WIND_SPEED, 10, 8),
          *upper = test_upper_column(&table, SW_AIR_TEMPERATURE, 50, AIR);
    test_upper_column(&table, SW_WIND_SPEED, 50, 8);
    test_column(&table, SW_AIR_TEMPERATURE, 10, AIR);
    upper[1] = (float)(AIR - 1);
    wind[2] = 0.4f;
    wind[3] = 110;
    EACH_KERNEL(kernel) {
        const test_answer *found =
            test_solve(kernel, "stability=gradient humidity=none roughness=charnock", &table, 50, 150);
        CHECK(found[0].flags == SW_FLAG_LIMITED && found[1].flags == SW_FLAG_LIMITED);
        CHECK_NEAR(found[0].stability, 2, 1e-6);
        CHECK_NEAR(found[1].stability, -10, 1e-6);
        CHECK(found[2].flags == SW_FLAG_CALM && found[2].stability == 0);
        CHECK_NEAR(found[2].wind[1], 0.4 * log(150 / Z0) / log(10 / Z0), 1e-6);
        CHECK(found[3].flags == SW_FLAG_LIMITED);
        CHECK_NEAR(found[3].z0, 0.05, 1e-6);
    }
}

static void period_and_phase_speed_describe_the_same_waves(void) {
    static const double depths[] = {NAN, 3, 12, 60};
    for (size_t i = 0; i < SW_LENGTH(depths); i++) {
        const double k = 2 * M_PI / 60, speed = sqrt(G / k * (isnan(depths[i]) ? 1 : tanh(k * depths[i])));
        sw_records by_period = windy_record(12);
        by_period.depth = (float)depths[i];
        test_column(&by_period, SW_WAVE_HEIGHT, 0, 2);
        sw_records by_speed = by_period;
        test_column(&by_period, SW_PEAK_PERIOD, 0, 60 / speed);
        test_column(&by_speed, SW_PHASE_SPEED, 0, speed);
        EACH_KERNEL(kernel) {
            for (int form = 0; form < 2; form++) {
                const sw_records *table = form ? &by_speed : &by_period;
                const test_answer *steep = test_solve(kernel, "roughness=taylor_yelland", table, 50, 150);
                const test_answer *aged = test_solve(kernel, "roughness=wave_age", table, 50, 150);
                const double u = aged->friction_velocity;
                CHECK_NEAR(steep->z0 / (2400 * pow(2.0 / 60, 4.5) + 1.65e-6 / steep->friction_velocity), 1,
                           1e-3);
                CHECK_NEAR(aged->z0 / (1.89 * pow(speed / u, -1.59) * u * u / G), 1, 1e-3);
            }
        }
    }
}

TEST_MAIN(TEST(profiles_made_from_a_known_length_give_it_back),
          TEST(the_richardson_methods_give_back_a_length_where_they_are_exact),
          TEST(coare_gives_back_a_known_length), TEST(psi_follows_its_closed_form_and_its_check_value),
          TEST(businger_has_the_published_shapes_and_the_same_neutral_air),
          TEST(each_sonic_correction_is_a_switch), TEST(a_models_stress_and_fluxes_give_its_length),
          TEST(the_gradient_method_reads_two_hygrometers),
          TEST(zero_shear_calms_and_hurricanes_are_flagged_and_kept),
          TEST(period_and_phase_speed_describe_the_same_waves))
