#include "support/harness.h"

#include <math.h>

#define NOON 1642852800.0 /* 2022-01-22T12:00:00Z */
#define EXPECT(name, ...)                                                                                    \
    expect((name), (const double[]){__VA_ARGS__}, SW_LENGTH(((const double[]){__VA_ARGS__})), __LINE__)

static void expect(const char *name, const double *expected, size_t count, int line) {
    const test_values found = test_variable("out.nc", name);
    test_check(found.count == count, __FILE__, line, "%s has %zu values, not %zu", name, found.count, count);
    for (size_t i = 0; i < SW_MIN(count, found.count); i++)
        test_check(isnan(expected[i]) ? isnan(found.at[i]) : fabs(found.at[i] - expected[i]) < 1e-4, __FILE__,
                   line, "%s[%zu] is %.12g, not %.12g", name, i, found.at[i], expected[i]);
}

static test_output import(const char *text, const char *options) {
    test_write("in.csv", "%s", text);
    return RUN("shearwater import in.csv -o out.nc %s", options);
}

static void every_layout_gives_the_same_series(void) {
    static const char *const texts[] = {
        "time,ws_10m,t_2m\n2022-01-22T12:00:00Z,7.5,-1.25\n2022-01-22T12:10:00Z,8,\n",
        "Mast 3\nExported,2022-03-01\n\nDatum;Zeit;Ort;Wind 10 m [m/s];Temperatur 2 m "
        "[°C]\n22.01.2022;12:10;a, b;8;-999\n22.01.2022;12:00;c; 7,500;-1,25\nSumme;;;15,5;\n",
        "\"TOA5\",\"mast\",\"CR1000\",\"1\",\"2\"\r\n\"TIMESTAMP\",\"RECORD\",\"WS_10m\",\"T2m\"\r\n\"TS\","
        "\"RN\",\"meters/second\",\"Deg C\"\r\n"
        "\"\",\"\",\"Avg\",\"Smp\"\r\n\"2022-01-22 12:00:00\",0,7.5,-1.25\r\n\"2022-01-22 "
        "12:10:00\",1,8,\"NAN\"\r\n",
        "#YY  MM DD hh mm WSPD10m T2m\n#yr  mo dy hr mn m/s degC\n2022 01 22 12 10  8.0 MM\n2022 01 22 12 00 "
        " 7.5 -1.25\n",
        "Timestamp  Speed10m (m/s)  Temp2m\n2022-01-22 12:00  7.5  -1.25\n2022-01-22 12:10  8  999.0\n",
        "Time zone: UTC+01:00\nDate/Time\tSpeed\tTemperature\nHeight\t10\t2\n1/22/2022 1:00 "
        "PM\t7.5\t-1.25\n# serviced\n1/22/2022 1:10 PM\t8\t\n",
        "year,doy,hhmm,ws10m,t2m\n2022,22,1200,7.5,-1.25\n2022,22,1210,8\n",
        ",unix,ws10m,t2m\n0,1642852800,7.5,-1.25\n1,1642853400,8,NaN\n",
        "Time,ws10m,t2m\n44583.5,7.5,-1.25\n44583.50694,8,#N/A\n",
        "time,ws10m,t2m\n202201221200,7.5,-1.25\ntime,t2m,ws10m\n202201221210,,8\n",
        "time,ws10m,t2m\n202201221200,7.5,-1.25\nwind sensor cleaned,by hand,ok\n202201221210,8,\n"};
    for (size_t i = 0; i < SW_LENGTH(texts); i++) {
        import(texts[i], "");
        EXPECT("time", NOON, NOON + 600);
        EXPECT("wind_speed", 7.5, 8);
        EXPECT("wind_speed_height", 10);
        EXPECT("air_temperature", -1.25, NAN);
        EXPECT("air_temperature_height", 2);
    }
}

static void files_join_both_ways(void) {
    test_write("late.csv", "time,WS 10m (knots),Spd80m\n2022-01-22 12:20,36,12\n2022-01-22 12:30,18,13\n");
    test_write("early.csv",
               "time,Speed 80m (m/s),WS 10m (m/s)\n2022-01-22 12:00,10,7\n2022-01-22 12:10,11,8\n");
    test_write("sea.csv", "time,SST (degF),battery\n2022-01-22 12:10,41,12.5\n2022-01-22 12:20,50,12\n");
    CHECK_CONTAINS(RUN("shearwater import late.csv early.csv sea.csv -o out.nc").out, "continues Spd80m");
    EXPECT("time", NOON, NOON + 600, NOON + 1200, NOON + 1800);
    EXPECT("wind_speed_height", 10, 80);
    EXPECT("wind_speed", 7, 10, 8, 11, 18.52, 12, 9.26, 13);
    EXPECT("sea_temperature", NAN, 278.15, 283.15, NAN);
    EXPECT("column_battery", NAN, 12.5, 12, NAN);
    test_write("again.csv", "time,WS 10m\n2022-01-22 12:10,9\n");
    CHECK_CONTAINS(RUN("shearwater import early.csv again.csv -o out.nc").err, "again.csv overlaps");
    EXPECT("wind_speed", 7, 10, 8, 11);
}

static void the_fuller_of_two_sensors_is_used_unmixed(void) {
    const char *text = "time,Spd80mS,Spd80mN,Temp\n2022-01-22 12:00,5,6,\n2022-01-22 12:10,7,,\n";
    const test_output output = import(text, "");
    CHECK_CONTAINS(output.err, "--quantity 'Spd80mN=wind_speed'");
    CHECK_CONTAINS(output.out, "empty, so not used");
    EXPECT("wind_speed", 5, 7);
    EXPECT("column_Spd80mN", 6, NAN);
    import(text, "--quantity spd80mn=wind_speed");
    EXPECT("wind_speed", 6, NAN);
}

static void stations_become_sites(void) {
    import("station,lon,lat,time,ws10m,ws50m\nA,1,50,2022-01-22 12:00,6,7\nB,4,52,2022-01-22 12:00,9,12\n"
           "B,4,52,2022-01-22 12:10,11,12\n",
           "");
    EXPECT("wind_speed", 6, 7, NAN, NAN, 9, 12, 11, 12);
    RUN("shearwater run out.nc -o result.nc --heights 10 --set 'groups=[]'");
    const test_values means = test_variable("result.nc", "wind_speed_mean");
    CHECK(means.count == 2 && fabs(means.at[0] - 6) < 1e-5 && fabs(means.at[1] - 10) < 1e-5);
    CHECK(test_variable("result.nc", "latitude").at[1] == 52);
}

/* The test's own options are the very ones that the notes print. */
static void a_suggested_option_takes_effect(void) {
    const char *text = "time,ws10m,surface pressure (Pa),pressure 100m (Pa),Hs,Hs\n"
                       "2022-01-22 12:00,5,101300,100100,2,1\n";
    const char *options = "--quantity 'surface pressure=pressure' --quantity 'Hs#2=wave_height'";
    const test_output output = import(text, "");
    CHECK_CONTAINS(output.err, "--quantity 'surface pressure=pressure'");
    CHECK_CONTAINS(output.err, "--quantity 'Hs#2=wave_height'");
    import(text, options);
    EXPECT("pressure", 101300);
    EXPECT("wave_height", 1);
}

static void an_output_replaces_results_but_never_data(void) {
    import("time,ws10m,wd10m\n2022-01-22 12:00,5,90\n", "");
    RUN("cp out.nc a.nc && shearwater synth --days 1 -o made.nc && ncgen -o other.nc <<E\n"
        "netcdf x { variables: int a; }\nE\n"
        "echo '<!DOCTYPE html>' > page.html && cksum a.nc made.nc other.nc in.csv page.html > sums");
    static const char *const refused[] = {
        "run -o a.nc out.nc",       "run -o made.nc out.nc",     "run out.nc -o r.nc --series other.nc",
        "import out.csv -o in.csv", "import out.csv -o made.nc", "synth --days 1 -o a.nc",
        "merge r.nc -o other.nc",   "report r.nc -o page.html",  "export r.nc --format tab -o in.csv"};
    RUN("cp in.csv out.csv && : > r.nc && shearwater run out.nc -o r.nc --set 'groups=[sector]'");
    for (size_t i = 0; i < SW_LENGTH(refused); i++)
        CHECK_CONTAINS(RUN_STATUS(2, "shearwater %s", refused[i]).err, "is not overwritten");
    RUN("cksum a.nc made.nc other.nc in.csv page.html | cmp - sums && ! ls *.partial");
    RUN("for again in 1 2; do shearwater report r.nc -o r.html && shearwater export r.nc --format tab -o "
        "r.tab "
        "|| exit; done; shearwater synth --days 1 -o made.nc");
}

static void options_correct_the_guesses(void) {
    const char *text = "sent,measured,A1,Temp,RH,dT,P\n2023-05-05 00:00,01/02/2022 "
                       "13:00,36,4,80,0.5,7\n2023-05-05 00:00,01/02/2022 13:10,77,5,81,0.25,7\n";
    import(text, "--time-column measured --date-order mdy --time-zone +01:00 --time-stamp end --quantity "
                 "A1=wind_speed --units 'A*=km/h' "
                 "--height wind_speed=10 --height dT=70:21 --height 4 --missing 77,-1 --latitude 54.5 "
                 "--longitude -3 --quantity P=none");
    const double first = NOON - 20 * 86400;
    EXPECT("time_bounds", first - 600, first, first, first + 600);
    EXPECT("wind_speed", 10, NAN);
    EXPECT("wind_speed_height", 10);
    EXPECT("relative_humidity_height", 4);
    EXPECT("temperature_difference_height", 70);
    EXPECT("longitude", -3);
    EXPECT("column_P", 7, 7);
    CHECK_CONTAINS(RUN("ncdump -h out.nc").out, "temperature_difference:lower_height = 21");
    CHECK_CONTAINS(
        RUN_STATUS(
            2, "shearwater import in.csv --dry-run --time-column measured --date-order dmy --height Tmep=4")
            .err,
        "The nearest is 'Temp'");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater import in.csv --dry-run --quantity A1=windspeed").err,
                   "wind_speed");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater import in.csv --dry-run --time-zone CET").err, "+01:00");
}

static void title_lines_give_facts(void) {
    import("Latitude = S 33.5\nLongitude = 70,25 W\nTime stamps indicate the beginning of the time step.\n"
           "Date/Time\tSpd80m\n2022-01-22 12:00\t5\n2022-01-22 13:00\t99.0\n",
           "");
    EXPECT("latitude", -33.5);
    EXPECT("longitude", -70.25);
    EXPECT("time_bounds", NOON, NOON + 3600, NOON + 3600, NOON + 7200);
    EXPECT("wind_speed", 5, NAN);
}

static void one_file_settles_the_date_order_of_another(void) {
    test_write("a.csv", "time,ws10m\n12/01/2022 12:00,5\n");
    test_write("b.csv", "time,ws10m\n22/01/2022 12:00,6\n");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater import a.csv -o out.nc").err,
                   "--date-order mdy (the file then runs from 2022-12-01");
    RUN("shearwater import a.csv b.csv -o out.nc");
    EXPECT("time", NOON - 864000, NOON);
}

/* With z0 = 0.2 mm the neutral wind at 100 m is ln(5e5)/ln(5e4) = 1.212813 times that at 10 m. */
static void a_run_reads_the_file_unaided(void) {
    import("time,ws10m (kn),ws100m,dir10m,T2m,SST,RH2m,dT 70-2m,dT 100-70m,Std 100m (m/s),column,hs,hm0\n"
           "2022-01-22 12:00,18,11,270,5,6,80,-0.5,-0.2,1,1,1,1\n2022-01-22 "
           "12:10,18,12,275,5,6,80,-0.5,-0.2,1,1,1,1\n",
           "--time-stamp end");
    RUN("shearwater run out.nc -o result.nc --set 'recipes=[{stability: [neutral, bulk, two_level]}]'");
    CHECK_NEAR(test_variable("result.nc", "bias").at[0], 9.26 * 1.212813 - 11.5, 1e-3);
    CHECK(test_variable("result.nc", "record_count").at[2] == 2);
}

static void doubts_are_shown(void) {
    CHECK_CONTAINS(import("time,ws10m,T2m (degC)\n2022-01-22 12:00,5,278\n", "").err,
                   "278, is not possible in degC, though it is in K");
    EXPECT("column_T2m", 278);
    CHECK_CONTAINS(import("time,ws10m\n2022-01-22 12:00,5\n2022-01-22 12:10,ca. 6\n", "").err,
                   "'ca. 6' on line 3");
    CHECK_CONTAINS(import("time,speed\n2022-01-22 12:00,5\n", "").err, "--height 'speed=METRES'");
    CHECK_CONTAINS(import("time (CET),ws10m\n2022-01-22 12:00,5\n", "").err,
                   "warning: in.csv: 'time (CET)' may not be in UTC+01:00 all year");
    CHECK_CONTAINS(import("time,ws10m,t2m\n2022-01-22 12:00,5,1\n2022-01-22 12:10,1", "").err, "end early");
    EXPECT("wind_speed", 5, NAN);
    import("time;ws10m;P\n2022-01-22 12:00;5;1.013\n", "--decimal comma");
    EXPECT("pressure", 1013);
}

static void bad_files_leave_the_output_alone(void) {
    static const char *const cases[][2] = {
        {"", "no table was found"},
        {"2022-01-22 12:00,5\n2022-01-22 12:10,6\n", "row of column names"},
        {"time,ws10m\n2022-01-22 12:00,5\n2022-02-30 12:00,6\n",
         "line 3: the time that begins '2022-02-30 12:00'"},
        {"time,ws10m\n2022-02-30 12:00,5\n2022-01-22 12:00,6\n", "line 2: the time that begins"},
        {"date,time,ws10m\n2022-01-22,25:00,\n", "line 2: the time that begins"},
        {"year,doy,hhmm,ws10m\n2020,361\nunix,wind\n1642867200,5\n", "line 2: the time that begins"},
        {"time,ws10m\n22/01/2022 12:00,5\n01/23/2022 12:00,6\n", "does not fit the order"},
        {"time,ws10m,t2m\n2022-01-22 12:00,5,5,1,2\n", "line 2 has 5 cells"},
        {"date time ws10m t2m\n2022-01-22 12:00 1\n2022-01-22 12:10 5 1\n", "line 2 has 3 cells"},
        {"time;ws10m;P\n2022-01-22 12:00;5;1.013\n", "--decimal"},
        {"time,z,ws\n2022-01-22,10,5\n2022-01-22,20,6\n2022-01-22,30,7\n", "only 1 different times"},
        {"time,remark\n2022-01-22 12:00,calm\n", "no numbers"}};
    test_write("out.nc", "earlier");
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        test_write("in.csv", "%s", cases[i][0]);
        CHECK_CONTAINS(RUN_STATUS(1, "shearwater import in.csv -o out.nc").err, cases[i][1]);
    }
    CHECK_CONTAINS(test_read("out.nc"), "earlier");
    CHECK(test_shell("shearwater import in.csv -o ./in.csv").status != 0);
    CHECK_CONTAINS(test_read("in.csv"), "calm");
    RUN("test $(ls -A | grep -c -e out.nc -e in.csv) = 2");
}

TEST_MAIN(TEST(every_layout_gives_the_same_series), TEST(files_join_both_ways),
          TEST(the_fuller_of_two_sensors_is_used_unmixed), TEST(stations_become_sites),
          TEST(a_suggested_option_takes_effect), TEST(an_output_replaces_results_but_never_data),
          TEST(options_correct_the_guesses), TEST(title_lines_give_facts),
          TEST(one_file_settles_the_date_order_of_another), TEST(a_run_reads_the_file_unaided),
          TEST(doubts_are_shown), TEST(bad_files_leave_the_output_alone))
