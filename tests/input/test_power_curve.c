#include "input/text/power_curve.h"
#include "support/harness.h"

static void every_layout_gives_the_same_curve(void) {
    static const char *const texts[] = {
        "3,0\n7.5,2000\n12,8000\n",
        "Turbine 8 MW\nRotor,164\n\n# 2020\nspeed,power\nm/s,kW\n3,0\n7.5,2000\n12,8000\nTotal,10000\n",
        "Wind [m/s];Leistung [kW]\n3;0\n7,5;2.000\n12;8.000\n",
        "Wind Speed [m/s],Power [kW],Thrust [kN]\n3,0,59\n7.5,2000,500\n12,8000,900\n",
        ("Torque,Wind,Sound power,Power,F\n[kNm],[m/s],[dB],[kW],[kN]\n"
         "1,3,90,0,5\n1,7.5,99,2000,5\n1,12,99,8000,5\n"),
        "ct\tPower (MW)\tWind speed\n0.8\t0\t3\n0.7\t2.000\t7.5\n0.3\t8.000\t12\n",
        "Wind speed (m/s)   Power (W)\n 12  8e6\n 7,5  2e6\n 3  0\n",
        ",ws,power,power coefficient\n0,3,0,0\n1,7.5,\"2,000\",0.45\n2,12,\"8,000\",0.3\n"};
    for (size_t i = 0; i < SW_LENGTH(texts); i++) {
        sw_power_curve curve;
        sw_error error = {0};
        const bool read =
            sw_power_curve_parse("f", texts[i], test_arena(), &curve, &error) == SW_OK && curve.count == 3;
        test_check(read, __FILE__, __LINE__, "layout %zu: %s", i, error.message);
        if (!read)
            continue;
        CHECK(curve.speeds[0] == 3 && curve.speeds[1] == 7.5 && curve.speeds[2] == 12);
        CHECK(curve.powers[0] == 0 && curve.powers[1] == 0.25 && curve.powers[2] == 1);
    }
}

static void a_heading_gives_the_rated_power(void) {
    static const struct {
        const char *text;
        double rated;
    } cases[] = {{"speed,power (kW)\n3,0\n12,8000\n", 8e6},
                 {"speed,power\nm/s,MW\n3,0\n12,8\n", 8e6},
                 {"Wind speed (m/s)   Power (W)\n 12  8e6\n 3  0\n", 8e6},
                 {"speed,power\n3,0\n12,8000\n", 0}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_power_curve curve;
        sw_error error = {0};
        REQUIRE(sw_power_curve_parse("f", cases[i].text, test_arena(), &curve, &error) == SW_OK);
        CHECK_NEAR(curve.rated, cases[i].rated, 0);
    }
}

static void a_wtg_file_gives_its_table_nearest_standard_air(void) {
    static const char text[] =
        "<?xml version=\"1.0\"?>\n<WindTurbineGenerator Description=\"a > b\" RotorDiameter=\"100\">\n"
        "<!-- <PerformanceTable AirDensity=\"1.225\"> -->\n"
        "<PerformanceTable AirDensity=\"1.0\"><DataPoint WindSpeed=\"1\" "
        "PowerOutput=\"1\"/></PerformanceTable>\n"
        "<PerformanceTable ReferenceAirDensity=\"9\" AirDensity = '1.2'>\n"
        "<StartStopStrategy LowSpeedCutIn=\"4\" HighSpeedCutOut=\"25\"/><DataTable>\n"
        "<DataPoint WindSpeed=\"2\" PowerOutput=\"0\"/><DataPoint PowerOutput=\"2e6\" WindSpeed=\"12\"/>\n"
        "<DataPoint WindSpeed=\"30\" PowerOutput=\"2000000.0\" ThrustCoEfficient=\"0.1\"/>\n"
        "</DataTable></PerformanceTable></WindTurbineGenerator>";
    sw_power_curve curve;
    sw_error error = {0};
    REQUIRE(sw_power_curve_parse("f", text, test_arena(), &curve, &error) == SW_OK && curve.count == 3);
    CHECK_NEAR(curve.speeds[0], 4 * 0.993150, 1e-5); /* the cube root of 1.2/1.225 */
    CHECK_NEAR(curve.speeds[2], 25 * 0.993150, 2e-5);
    CHECK(curve.powers[0] == 0.2 && curve.powers[2] == 1 && curve.rated == 2e6);
    for (int length = 0; length < (int)(sizeof text - sizeof "></WindTurbineGenerator>"); length++)
        CHECK(sw_power_curve_parse("f", sw_arena_format(test_arena(), "%.*s", length, text), test_arena(),
                                   &curve, &error) != SW_OK);
}

static void doubtful_curves_are_refused(void) {
    static const char *const cases[][2] = {
        {"", "two or more rows"},
        {"speed,power\nn/a,0\n4,100\n5,200\n", "line 2: the wind speed is 'n/a'"},
        {"3,0\n4,100\n5x,200\n", "line 3: the wind speed is '5x'"},
        {"3,O\n4,100\n5,200\n", "line 1: the power is 'O'"},
        {"3,0\n4,\n5,200\n", "line 2: the power is ''"},
        {"3,0\n#DIV/0!,100\n5,200\n", "line 2: the wind speed is '#DIV/0!'"},
        {"3,0\n3,100\n", "comes twice"},
        {"3,0\n4,-5\n", "the power is -5"},
        {"3,0\n4,0\n", "zero at every"},
        {"0,3\n2000,8\n", "the speed is the first column"},
        {"3,0\n7,5,2000\n", "3 columns"},
        {"speed,power\n3,0\n7,5,2000\n", "3 columns"},
        {"speed (km/h),power\n10,0\n40,100\n", "not in m/s"},
        {"speed (kn),power\n10,0\n40,100\n", "not in m/s"},
        {"speed,power 1.1,power 1.225\n3,0,0\n9,5,6\n", "2 columns hold power"},
        {"3;350\n10;1.500\n", "decimals or thousands"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_power_curve curve;
        sw_error error = {0};
        CHECK(sw_power_curve_parse("f", cases[i][0], test_arena(), &curve, &error) == SW_FAILED);
        CHECK_CONTAINS(error.message, cases[i][1]);
    }
}

static void a_curve_that_ends_at_rated_power_is_doubted(void) {
    const double powers[] = {0, 1, 0};
    CHECK_CONTAINS(sw_power_curve_doubt(&(sw_power_curve){(const double[]){3, 11}, powers, 2}, test_arena()),
                   "ends at 11 m/s");
    CHECK(!sw_power_curve_doubt(&(sw_power_curve){(const double[]){3, 25}, powers, 2}, test_arena()));
    CHECK(!sw_power_curve_doubt(&(sw_power_curve){(const double[]){3, 11, 12}, powers, 3}, test_arena()));
}

TEST_MAIN(TEST(a_curve_that_ends_at_rated_power_is_doubted), TEST(every_layout_gives_the_same_curve),
          TEST(a_heading_gives_the_rated_power), TEST(a_wtg_file_gives_its_table_nearest_standard_air),
          TEST(doubtful_curves_are_refused))
