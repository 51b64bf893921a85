#include "input/scan/time_units.h"
#include "input/scan/units.h"
#include "support/harness.h"

#include <math.h>

static double converted(sw_quantity quantity, const char *units, double value) {
    sw_conversion conversion;
    sw_error error;
    return sw_units_convert(quantity, units, &conversion, &error) == SW_OK
               ? value * conversion.scale + conversion.offset
               : NAN;
}

static void aliases_give_the_quantitys_unit(void) {
    static const struct {
        sw_quantity quantity;
        const char *units;
        double value, expected;
    } cases[] = {{SW_AIR_TEMPERATURE, "deg C", 10, 283.15},
                 {SW_AIR_TEMPERATURE, "C", 10, 283.15},
                 {SW_AIR_TEMPERATURE, "degrees C", 10, 283.15},
                 {SW_AIR_TEMPERATURE, "degrees Celsius", 10, 283.15},
                 {SW_AIR_TEMPERATURE, "Celcius  ", 10, 283.15},
                 {SW_AIR_TEMPERATURE,
                  "\xc2\xb0"
                  "C",
                  10, 283.15},
                 {SW_AIR_TEMPERATURE, "degrees K", 283, 283},
                 {SW_SEA_TEMPERATURE, "degree_Fahrenheit", 50, 283.15},
                 {SW_TEMPERATURE_DIFFERENCE, "degC", -0.5, -0.5},
                 {SW_TEMPERATURE_DIFFERENCE, "degF", 9, 5},
                 {SW_PRESSURE, "mb", 1013, 101300},
                 {SW_PRESSURE, "hpa", 1013, 101300},
                 {SW_WIND_SPEED, "ms-1", 7, 7},
                 {SW_WIND_SPEED, "m s**-1", 7, 7},
                 {SW_WIND_SPEED, "m.s^-1", 7, 7},
                 {SW_WIND_SPEED, "kt", 3600, 1852},
                 {SW_WIND_DIRECTION, "degT", 270, 270},
                 {SW_WIND_DIRECTION, "degrees true", 270, 270},
                 {SW_WIND_DIRECTION, "rad", M_PI, 180},
                 {SW_RELATIVE_HUMIDITY, "(0 - 1)", 0.8, 0.8},
                 {SW_RELATIVE_HUMIDITY, "1e-2", 80, 0.8},
                 {SW_SPECIFIC_HUMIDITY, "1e-3", 8, 0.008},
                 {SW_WTS_COVARIANCE, "(m K)/s", 0.1, 0.1},
                 {SW_WIND_SPEED, "km/s", 1, 1000}, /* these two are UDUNITS' */
                 {SW_WAVE_HEIGHT, " fathom ", 1, 1.828803658}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        test_near(converted(cases[i].quantity, cases[i].units, cases[i].value), cases[i].expected, 1e-8,
                  cases[i].units, __FILE__, __LINE__);
}

static void what_udunits_gets_wrong_is_refused(void) {
    CHECK(isnan(converted(SW_WIND_SPEED, "s/m", 2)));
    CHECK(isnan(converted(SW_AIR_TEMPERATURE, "degrees Rankine", 2)));
    CHECK(isnan(converted(SW_WIND_DIRECTION, "%", 2)));
    CHECK(isnan(converted(SW_WIND_SPEED, "K", 2)));
    CHECK(isnan(converted(SW_WIND_SPEED, "", 2)));
}

static double epoch_of(const char *units, const char *calendar) {
    sw_time_units parsed;
    sw_error error;
    return sw_time_units_parse(units, calendar, &parsed, &error) == SW_OK ? (double)parsed.epoch : NAN;
}

static void epochs_are_read_in_every_spelling(void) {
    static const char *const new_year_2009[] = {"hours since 2009-01-01",
                                                "Seconds since 2009-1-1",
                                                "days since 2009-01-01 00:00:00 0:00",
                                                "s since 2009-01-01T00:00:00Z",
                                                "min since 2009-01-01 00:00:00.0 UTC",
                                                "h since 2009-01-01 01:00 +01:00",
                                                "d since 2008-12-31 23:30:00 -00:30",
                                                "hours since 2009-01-01T05:30:00+0530",
                                                "hours since 2008-12-31 18:00:00 -6",
                                                "hours since 20090101T000000",
                                                "hours since 2009-01-01_00:00:00"};
    for (size_t i = 0; i < SW_LENGTH(new_year_2009); i++) /* date -ud 2009-01-01 +%s */
        test_near(epoch_of(new_year_2009[i], ""), 1230768000, 0, new_year_2009[i], __FILE__, __LINE__);
    /* NCEP's files put 1948 at 17067072 hours, counted through the Julian calendar. */
    CHECK_NEAR(epoch_of("hours since 1-1-1 00:00:0.0", "standard") + 17067072.0 * 3600, -694310400, 0);
    CHECK_NEAR(epoch_of("days since 1971-02-30", "360_day"), (360 + 59) * 86400, 0);
}

static void bad_epochs_are_refused(void) {
    static const char *const bad[] = {"hours since 2009-13-01",
                                      "hours since 2009-02-29",
                                      "hours since 2009-01-01 25:00",
                                      "hours since 01-02-03",
                                      "hours since 2009-01-01 00:00 CET",
                                      "months since 2009-01-01",
                                      "hours since",
                                      "hours",
                                      "hours since 2009-01-011",
                                      "hours since 2009-01-01 00:00 +25"};
    for (size_t i = 0; i < SW_LENGTH(bad); i++)
        test_check(isnan(epoch_of(bad[i], "")), __FILE__, __LINE__, "%s is accepted", bad[i]);
    CHECK(isnan(epoch_of("days since 2009-01-01", "lunar")));
}

TEST_MAIN(TEST(aliases_give_the_quantitys_unit), TEST(what_udunits_gets_wrong_is_refused),
          TEST(epochs_are_read_in_every_spelling), TEST(bad_epochs_are_refused))
