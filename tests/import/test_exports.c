/* Titles and layouts as loggers and services write them. The values are made up. */
#include "import/import.h"
#include "support/harness.h"

#include <math.h>
#include <string.h>

#define NOON 1642852800 /* 2022-01-22T12:00:00Z */
#define ROWS "2022-01-22 12:00,5\n2022-01-22 12:10,7\n"

static sw_log messages;
static sw_import imported;
static sw_import_options options;

/* Files are "NAME\nTEXT", with a form feed between them. The import lasts until the next. */
static void import_with(const char *files, const sw_correction *correction) {
    sw_import_free(&imported);
    sw_log_free(&messages);
    messages = (sw_log){.silent = true};
    options = (sw_import_options){
        .latitude = NAN, .longitude = NAN, .corrections = correction, .correction_count = correction != NULL};
    imported = (sw_import){.options = &options, .log = &messages};
    sw_error error = {SW_OK, ""};
    sw_status status = SW_OK;
    for (char *rest = sw_arena_text(test_arena(), files); rest && status == SW_OK;) {
        char *text = strsep(&rest, "\f");
        const char *name = strsep(&text, "\n");
        status = sw_import_add(&imported, name, text, &error);
    }
    test_check(status == SW_OK && sw_import_join(&imported, &error) == SW_OK, __FILE__, __LINE__, "%s: %s",
               files, error.message);
}

static void import(const char *text) {
    import_with(sw_arena_format(test_arena(), "a.csv\n%s", text), NULL);
}

/* In SI units, of the sensor that a run uses; NaN if there is none. A height of 0 is any. */
static double mean(sw_quantity quantity, double height) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < imported.sensor_count; i++) {
        const sw_sensor *sensor = &imported.sensors[i];
        const sw_guess *guess = &sensor->column->guess;
        if (guess->quantity != quantity || sensor->own_variable || (height > 0 && guess->height != height))
            continue;
        for (const sw_section_column *piece = sensor->pieces; piece < sensor->pieces + sensor->piece_count;
             piece++)
            for (size_t row = 0; row < piece->section->row_count; row++) {
                const double value = ((const float *)piece->column->values.data)[row];
                sum += isnan(value)
                           ? 0
                           : value * piece->column->conversion.scale + piece->column->conversion.offset;
                count += !isnan(value);
            }
    }
    return sum / count;
}

static const char *said(void) {
    return sw_buffer_text(&messages.lines);
}

static void zones_are_found_wherever_they_stand(void) {
    static const struct {
        const char *header;
        double hours;
    } cases[] = {
        {"SiteID,1,Site Timezone,-8,Data Timezone,-5\ntime", -5},
        {"Source,Latitude,Longitude,Time Zone,Local Time Zone\nX,40.5,-72.5,0,-7\ntime", 0},
        {"latitude,longitude,utc_offset_seconds,timezone\n40.5,-72.5,-14400,America/New_York\ntime", -4},
        {"Lat=54.5  Lon=7.25  Timezone=02.0  (requested on 2023-01-05 10:00:00)\ntime", 2},
        {"UTC offset [minutes]:,+60\ntime", 1},
        {"UTC offset (hours): -3.5\ntime", -3.5},
        {"UTC offset: +0530\ntime", 5.5},
        {"Time Zone: (UTC+09:00) Tokyo\ntime", 9},
        {"timezone=UTC+5.75\ntime", 5.75},
        {"Unit: 1,Time sync: UTC +2 hrs\ntime", 2},
        {"# All times are GMT-3\ntime", -3},
        {"Data in PST\ntime", -8},
        {"tz: Etc/GMT-1\ntime", 1},
        {"Zeitzone: MEZ\ntime", 1},
        {"Exported 2022-03-01 10:00 UTC+2\nUTM zone 10\ntime", 0},
        {"Site time zone: -5\nTime (UTC)", 0},
        {"\"Date Time, GMT-05:00\"", -5},
        {"DateTime_UTC+8", 8},
        {"Timestamp [+01:00]", 1},
        {"time (JST)", 9}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        import(sw_arena_format(test_arena(), "%s,ws10m\n" ROWS, cases[i].header));
        test_check(imported.times && imported.times[0] == NOON - (int64_t)(3600 * cases[i].hours), __FILE__,
                   __LINE__, "%s", cases[i].header);
    }
    import("time,ws10m\nUTC+3,m/s\n" ROWS);
    CHECK(imported.times[0] == NOON - 3 * 3600);
    import("time,ws10m,tz\n2022-01-22 12:00,5,UTC-2\n");
    CHECK(imported.times[0] == NOON + 2 * 3600);
    import("Time zone: Europe/Berlin\ntime,ws10m\n" ROWS);
    CHECK_CONTAINS(said(), "warning: a.csv: 'Europe/Berlin' may not be in UTC");
}

static void positions_are_found_in_any_form(void) {
    static const char *const titles[] = {
        "GPS Location=Lat:54.500000N, Long:7.250000W",
        "LATITUDE: 54.50, LONGITUDE:  -7.25",
        "Longitude,-7.25,Latitude,54.5",
        "Latitude (deg N),54.5\nLongitude (deg W),7.25",
        "Latitude (N/S): 54.5\nLongitude (east positive, west negative): -7.25",
        "Latitude (decimal degrees): 54.5\nLongitude (degrees west): 7.25",
        "Latitude: 54°30'00\"N\nLongitude: 7° 15' W",
        "Lat: N 54 30.000\nLon: W 007 15.000",
        "Position: 5430.00N 00715.00W",
        "Mast 3 (7.25W 54.5N)",
        "Lon/Lat: -7.25 / 54.5",
        "Coordinates: 54.5, -7.25",
        "# STN  LON(east)  LAT(north)  NAME\n# 321:  -7.25  54.5  Some Platform",
        "lat,lon\n54.5,-7.25"};
    for (size_t i = 0; i < SW_LENGTH(titles); i++) {
        import(sw_arena_format(test_arena(), "%s\ntime,ws10m,t2m\n2022-01-22 12:00,5,1\n", titles[i]));
        test_check(imported.stations && fabs(imported.stations->position.latitude - 54.5) < 1e-9 &&
                       fabs(imported.stations->position.longitude + 7.25) < 1e-9,
                   __FILE__, __LINE__, "%s", titles[i]);
    }
    import("time,GPS,ws10m\n2022-01-22 12:00,54.50000 7.25000,5\n");
    CHECK(imported.stations->position.latitude == 54.5 && imported.stations->position.longitude == 7.25);
    import("A long 10 min record\ntime,ws10m\n" ROWS);
    CHECK(isnan(imported.stations->position.longitude));
}

static void stamps_are_placed_in_their_interval(void) {
    static const struct {
        const char *header;
        sw_stamp stamp;
    } cases[] = {{"Timestamp (end of interval)", SW_STAMP_END},
                 {"PeriodEnd", SW_STAMP_END},
                 {"TIMESTAMP_START", SW_STAMP_START},
                 {"Timestamp: end of the averaging period\ntime", SW_STAMP_END},
                 {"Data are stamped at the start of each interval\ntime", SW_STAMP_START},
                 {"Start of interval: 2022-01-22 12:00\nEnd of campaign\ntime", SW_STAMP_MIDDLE}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        import(sw_arena_format(test_arena(), "%s,ws10m\n" ROWS, cases[i].header));
        test_check(imported.stamp == cases[i].stamp, __FILE__, __LINE__, "%s", cases[i].header);
    }
}

/* Each has 6 m/s, at noon first. */
static void exports_give_their_wind(void) {
    static const struct {
        const char *text;
        double height;
    } cases[] = {
        {"# STN,YYYYMMDD,HH,DD,FF,FH,T\n321,20220122,12,990,10,50,64\n321,20220122,13,90,10,70,64\n", 0},
        {"# V10 : mean wind speed (in 0.1 m/s)\n# A : wind speed at 8 m (in 0.1 "
         "m/s)\ntime,A\n2022012212,60\n",
         8},
        {"time,speed 10 m (m/s x 10)\n2022-01-22 12:00,60\n", 10},
        {"time,ws10m\n-,tenths of m/s\n2022-01-22 12:00,60\n", 10},
        {"time,ws10m_tenths\n2022-01-22 12:00,60\n", 10},
        {"STATIONS_ID;MESS_DATUM;QN;FF_10;DD_10;eor\n44;202201221200;3;6.0;270;eor\n", 0},
        {"Hub-Height=120\nYYYYMMDD HHMM M(m/s) D(deg)\n20220122 1200 6 270\n", 120},
        {" WIND SPEED  TOTAL SEA\nYEAR M D H W10 W100 D10 HS\n2022 1 22 12 5.0 6.0 182. 2.0\n", 100},
        {"Timestamp\tCh1_Avg_deg\tCh4_Avg_m/s\tCh4_Max_m/s\n2022-01-22 12:00\t240\t6\t9\n", 0},
        {"Channel #\t2\nHeight\t50 m\nUnits\tm/s\nChannel #\t7\nHeight\t48 m\nUnits\tdeg\n"
         "Date & Time Stamp\tCH2Avg\tCH2SD\tCH7Avg\n2022-01-22 12:00\t6\t1\t200\n",
         50},
        {"TimeStamp\tMeanWindSpeedUID_100.0m|Mean wind speed|L-1.00|U75.00\n\t[m/s]\n2022-01-22 12:00\t6\n",
         100},
        {"time,ws99m\n2022-01-22 12:00,9998\n2022-01-22 12:10,9998\n2022-01-22 12:20,6\n", 99},
        {"time,ws99m\n2022-01-22 12:00,-77\n2022-01-22 12:10,-77\n2022-01-22 12:20,6\n", 99},
        {"Missing value: 88\nNoData=-9.9\ntime,ws9m\n2022-01-22 12:00,-9.9\n2022-01-22 12:10,6\n", 9},
        {"time,wspd,wpgt\n2022-01-22 12:00,21.6,40\n", 0}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        import(cases[i].text);
        test_check(fabs(mean(SW_WIND_SPEED, cases[i].height) - 6) < 1e-6 && imported.times[0] == NOON,
                   __FILE__, __LINE__, "%s", cases[i].text);
    }
    import(cases[0].text);
    CHECK_NEAR(mean(SW_AIR_TEMPERATURE, 0), 279.55, 1e-6);
    CHECK_NEAR(mean(SW_WIND_DIRECTION, 0), 90, 0);
}

static void names_are_shared_with_the_netcdf_reader(void) {
    import("valid_time,u10,v10,d2m,skt,sst,msl,sp,ishf,tp,Int Temp (C)\n"
           "2022-01-22 12:00,3,4,275,279,281,101000,100900,-20,0.9,30\n");
    CHECK_NEAR(mean(SW_DEW_POINT, 2), 275, 0);
    CHECK_NEAR(mean(SW_SEA_TEMPERATURE, 0), 281, 0);
    CHECK_NEAR(mean(SW_PRESSURE, 0), 100900, 0);
    CHECK_NEAR(mean(SW_HEAT_FLUX, 0), 20, 0);
    CHECK(isnan(mean(SW_PEAK_PERIOD, 0)) && isnan(mean(SW_AIR_TEMPERATURE, 0)));
    import("TS  Earth Skin Temperature (C)\nWSmax  wind speed "
           "(m/s)\nYEAR,MO,DY,HR,TS,WSmax\n2022,1,22,12,5,9\n");
    CHECK(mean(SW_SEA_TEMPERATURE, 0) == 278.15 && isnan(mean(SW_WIND_SPEED, 0)));
}

static void a_long_title_is_not_the_table(void) {
    static const char *const forms[][2] = {{"\t", "\t"}, {" ", ","}, {", ", " "}};
    for (size_t i = 0; i < SW_LENGTH(forms); i++) {
        sw_buffer text = {0};
        const char *gap = forms[i][0], *mark = forms[i][1];
        for (int channel = 1; channel <= 60; channel++)
            sw_buffer_print(&text, "Channel:%s%d\nDate:%s2021-03-14 00:00:00\nSerial:%s123456789\n\n", gap,
                            channel, gap, gap);
        sw_buffer_print(&text, "Timestamp%sws10m\n2022-01-22T12:00%s5\n2022-01-22T12:10%s7\n", mark, mark,
                        mark);
        import(sw_buffer_finish(&text, test_arena()));
        CHECK(imported.time_count == 2 && mean(SW_WIND_SPEED, 10) == 6);
    }
}

static void each_sensor_may_have_its_own_file(void) {
    static const char *const sets[] = {
        "a.dat\n# Parameter: Windgeschwindigkeit_40m\n# Unit: km/h\nTime,Value\n2022-01-22 12:00,21.6\n\f"
        "b.dat\n# Parameter: Windgeschwindigkeit_80m\nTime,Value\n2022-01-22 12:00,8\n",
        "ws_40m_2022-01.csv\ntime,value\n" ROWS "\fws_80m_2022-01.csv\ntime,value\n2022-01-22 12:00,8\n",
        "mast_40m.csv\ntime,speed\n" ROWS "\fmast_80m.csv\ntime,speed\n2022-01-22 12:00,8\n",
        "1.csv\nSensor: wind speed\nHeight: 40 m\ntime,Mean\n" ROWS
        "\f2.csv\nSensor: wind speed\nHeight: 80 m\ntime,Mean\n2022-01-22 12:00,8\n"};
    for (size_t i = 0; i < SW_LENGTH(sets); i++) {
        import_with(sets[i], NULL);
        test_check(fabs(mean(SW_WIND_SPEED, 40) - 6) < 1e-6 && mean(SW_WIND_SPEED, 80) == 8, __FILE__,
                   __LINE__, "%s", sets[i]);
    }
}

/* The second record is bad at 10 m. */
static void statuses_rule_out_what_they_name(void) {
    static const char *const cases[][3] = {{"DataStatus_MeanWindSpeedUID_10.0m", "0", "1"},
                                           {"SampleStatus_10.0m", "0", "2"},
                                           {"ws10m_qc", "1", "4"},
                                           {"ws10m valid", "TRUE", "FALSE"},
                                           {"Wind speed 10 m flag", "", "Invalid"}};
    const char *form = "time,ws10m,ws20m,%s\n2022-01-22 12:00,5,6,%s\n2022-01-22 12:10,1,8,%s\n";
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        import(sw_arena_format(test_arena(), form, cases[i][0], cases[i][1], cases[i][2]));
        test_check(mean(SW_WIND_SPEED, 10) == 5 && mean(SW_WIND_SPEED, 20) == 7, __FILE__, __LINE__, "%s",
                   cases[i][0]);
    }
    const char *unclear = sw_arena_format(test_arena(), form, "Status", "1", "0");
    import(unclear);
    CHECK(mean(SW_WIND_SPEED, 10) == 3);
    CHECK_CONTAINS(said(), "--keep 'Status=VALUE,...'");
    import_with(sw_arena_format(test_arena(), "a\n%s", unclear),
                &(sw_correction){.pattern = "Status", .kind = SW_CORRECT_KEEP, .text = "1.0"});
    CHECK(mean(SW_WIND_SPEED, 10) == 5 && mean(SW_WIND_SPEED, 20) == 6);
    import(sw_arena_format(test_arena(), form, "Heater status", "OK", "Fault"));
    CHECK(mean(SW_WIND_SPEED, 10) == 3 && !strstr(said(), "warning"));
}

/* Twelve records whose latitude is `step` degrees further every `every` of them. */
static void import_track(double step, int every) {
    sw_buffer text = {0};
    sw_buffer_print(&text, "time,lat,lon,ws10m\n");
    for (int i = 0, leg = 0; i < 12; i++, leg = i / every)
        sw_buffer_print(&text, "2022-01-22 %02d:00,%.4f,7,5\n", i, 54 + step * leg);
    import(sw_buffer_finish(&text, test_arena()));
}

static void stations_are_told_apart(void) {
    static const struct {
        const char *files;
        size_t stations;
    } cases[] = {{"a\nID,time,ws10m\nA,2022-01-22 12:00,5\nB,2022-01-22 12:00,9\nA,2022-01-22 "
                  "12:10,5\nB,2022-01-22 12:10,9\n",
                  2},
                 {"a\nID,time,ws10m\n1,2022-01-22 12:00,5\n2,2022-01-22 12:10,9\n", 1},
                 {"a\nsite,time,ws10m\nA,2022-01-22 12:00,5\nB,2022-01-22 12:10,9\n", 2},
                 {"a\nlat,lon,time,ws10m\n54,7,2022-01-22 12:00,5\n54.01,7,2022-01-22 12:00,9\n", 2},
                 {"a\nLat=54 Lon=7\ntime,ws10m\n" ROWS "\fb\nLat=55 Lon=7\ntime,ws10m\n" ROWS, 2},
                 {"a\nStation: A\ntime,ws10m\n" ROWS "\fb\nStation: B\ntime,ws10m\n" ROWS, 2},
                 {"a\nStation: A\ntime,ws10m\n" ROWS "\fb\nStation: A lidar\ntime,ws90m\n" ROWS, 1},
                 {"a\nLat=54.1 Lon=7\ntime,sst\n" ROWS "\fb\nLat=54 Lon=7\ntime,ws10m\n" ROWS, 1}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        import_with(cases[i].files, NULL);
        test_check(imported.station_count == cases[i].stations, __FILE__, __LINE__, "%s", cases[i].files);
    }
    CHECK(imported.stations->position.latitude == 54);
    import_track(1, 6);
    CHECK(imported.station_count == 2);
    import_track(1, 11); /* a bad fix */
    CHECK(imported.station_count == 1 && !strstr(said(), "warning"));
    for (int fast = 0; fast < 2; fast++) {
        import_track(fast ? 0.2 : 0.02, 1);
        CHECK(imported.station_count == 1 && strstr(said(), "the platform moves"));
    }
}

static void the_fuller_sensor_is_used_if_it_is_alike(void) {
    const char *form = "time,ws10m,WaterTemp,WaterTempXY\n2022-01-22 12:00,5,4,%s\n2022-01-22 12:10,5,,%s\n";
    import(sw_arena_format(test_arena(), form, "4.5", "5.5"));
    CHECK_NEAR(mean(SW_SEA_TEMPERATURE, 0), 278.15, 1e-6);
    import(sw_arena_format(test_arena(), form, "24", "25"));
    CHECK_NEAR(mean(SW_SEA_TEMPERATURE, 0), 277.15, 1e-6);
}

static void an_implausible_mean_is_remarked_on(void) {
    import("time,ws10m,t2m,sst\n2022-01-22 12:00,79,64,75\n");
    CHECK_CONTAINS(said(), "warning: the mean of ws10m is 79 m/s");
    CHECK_CONTAINS(said(), "warning: the mean of t2m is 64 degC");
    CHECK_CONTAINS(said(), "--units 'sst=0.1 degC'");
    import_with("a\ntime,ws10m\n2022-01-22 12:00,79\n",
                &(sw_correction){.pattern = "ws10m", .kind = SW_CORRECT_UNITS, .text = "0.1 m/s"});
    CHECK(fabs(mean(SW_WIND_SPEED, 10) - 7.9) < 1e-6 && !strstr(said(), "warning"));
}

TEST_MAIN(TEST(zones_are_found_wherever_they_stand), TEST(positions_are_found_in_any_form),
          TEST(stamps_are_placed_in_their_interval), TEST(exports_give_their_wind),
          TEST(names_are_shared_with_the_netcdf_reader), TEST(a_long_title_is_not_the_table),
          TEST(each_sensor_may_have_its_own_file), TEST(statuses_rule_out_what_they_name),
          TEST(stations_are_told_apart), TEST(the_fuller_sensor_is_used_if_it_is_alike),
          TEST(an_implausible_mean_is_remarked_on))
