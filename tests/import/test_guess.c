#include "import/guess.h"
#include "support/same_text.h"

#include <math.h>

static void headings_that_loggers_write(void) {
    static const struct {
        const char *heading;
        sw_quantity quantity;
        double height; /* 0 for unknown */
        const char *units;
    } cases[] = {{"Wind speed 100 m [m/s]", SW_WIND_SPEED, 100, "m/s"},
                 {"WindSpeed004m m/s", SW_WIND_SPEED, 4, "m/s"},
                 {"windspeed100m", SW_WIND_SPEED, 100, ""},
                 {"Spd80mN", SW_WIND_SPEED, 80, ""},
                 {"Spd_80m_S", SW_WIND_SPEED, 80, ""},
                 {"Spd_80m_W", SW_WIND_SPEED, 80, ""},
                 {"WS_10p5m_ms", SW_WIND_SPEED, 10.5, "m/s"},
                 {"ws_60", SW_WIND_SPEED, 60, ""},
                 {"Spd2", SW_WIND_SPEED, 0, ""},
                 {"Ch12 speed 10 min (kn)", SW_WIND_SPEED, 0, "kn"},
                 {"Ch1_Anem_80.00m_N_Avg_m/s", SW_WIND_SPEED, 80, "m/s"},
                 {"Horizontal Wind Speed (m/s) at 99m", SW_WIND_SPEED, 99, "m/s"},
                 {"Speed (100 ft) mph", SW_WIND_SPEED, 30.48, "mph"},
                 {"Windgeschwindigkeit 40 m", SW_WIND_SPEED, 40, ""},
                 {"Spd80mNStd", SW_WIND_SPEED_STD, 80, ""},
                 {"spd80mnstd", SW_WIND_SPEED_STD, 80, ""},
                 {"40m Wind Speed Dispersion (m/s)", SW_WIND_SPEED_STD, 40, "m/s"},
                 {"StandardDeviation030m m/s", SW_WIND_SPEED_STD, 30, "m/s"},
                 {"Dir78mS_WVc", SW_WIND_DIRECTION, 78, ""},
                 {"Wind direction (°)", SW_WIND_DIRECTION, 0, "°"},
                 {"T2m", SW_AIR_TEMPERATURE, 2, ""},
                 {"AirTC_Avg", SW_AIR_TEMPERATURE, 0, ""},
                 {"Air temp 3 m deg C", SW_AIR_TEMPERATURE, 3, "deg C"},
                 {"Temp_80m_C", SW_AIR_TEMPERATURE, 80, "C"},
                 {"SST", SW_SEA_TEMPERATURE, 0, ""},
                 {"dT 70-21 m", SW_TEMPERATURE_DIFFERENCE, 70, ""},
                 {"AirHumidity %", SW_RELATIVE_HUMIDITY, 0, "%"},
                 {"BP_mbar_Avg", SW_PRESSURE, 0, "mbar"},
                 {"WS_kn_Avg", SW_WIND_SPEED, 0, "kn"},
                 {"Spd80mKnots", SW_WIND_SPEED, 80, "Knots"},
                 {"hm0 m", SW_WAVE_HEIGHT, 0, "m"},
                 {"Current speed (cm/s)", SW_CURRENT_SPEED, 0, "cm/s"},
                 {"uw_covariance", SW_UW_COVARIANCE, 0, ""}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const sw_guess guess = sw_guess_column(test_arena(), cases[i].heading, NULL, "");
        test_check(guess.quantity == cases[i].quantity &&
                       fabs((isnan(guess.height) ? 0 : guess.height) - cases[i].height) < 1e-9,
                   __FILE__, __LINE__, "%s gave quantity %d at %g m", cases[i].heading, guess.quantity,
                   guess.height);
        CHECK_STRING(guess.units ? guess.units : "", cases[i].units);
    }
}

static void look_alikes_are_not_taken(void) {
    static const char *const headings[] = {"Spd80mNMax",
                                           "spd80mnmax",
                                           "WindGust004m m/s",
                                           "VerticalWindSpeed030m m/s",
                                           "40m Z-wind (m/s)",
                                           "windMin_hor030m",
                                           "Wind speed 80 min",
                                           "Dir78mSStd",
                                           "TI 80m",
                                           "PTemp_C",
                                           "Battery temperature",
                                           "BottomTemperature degC",
                                           "WaterPressure dbar",
                                           "Wave direction",
                                           "Rotor speed",
                                           "Wind speed flag",
                                           "Wind chill",
                                           "T 80m std",
                                           "RECORD"};
    for (size_t i = 0; i < SW_LENGTH(headings); i++)
        test_check(sw_guess_column(test_arena(), headings[i], NULL, "").quantity == SW_QUANTITY_COUNT,
                   __FILE__, __LINE__, "%s is taken", headings[i]);
    CHECK(sw_guess_column(test_arena(), "WS_80m", "m/s", "Max").quantity == SW_QUANTITY_COUNT);
}

TEST_MAIN(TEST(headings_that_loggers_write), TEST(look_alikes_are_not_taken))
