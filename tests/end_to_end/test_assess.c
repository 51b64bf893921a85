/* `assess` on synthetic sites whose answers are known. */
#include "base/random.h"
#include "result/netcdf_writer.h"
#include "support/results.h"

#include <string.h>

enum { DAY = 86400, HOUR = 3600 };

static double value_of(const char *path, const char *name, size_t index) {
    const test_values values = test_variable(path, name);
    return index < values.count ? values.at[index] : NAN;
}

static double *new_values(size_t count) {
    return SW_NEW(test_arena(), double, count);
}

/* U = u (z/150)^0.14 at 30, 90, ... 270 m, turning by 0.1 degrees a metre. u is 10 but for gaps. */
static void write_profiler(size_t count) {
    enum { LEVELS = 5 };
    test_column columns[2 * LEVELS + 2];
    for (size_t k = 0; k < LEVELS; k++) {
        const double height = 30 + 60 * (double)k;
        double *speeds = new_values(count), *directions = new_values(count);
        for (size_t i = 0; i < count; i++) {
            speeds[i] = i == 0 || (i % 4 == 1 && height == 150) ? NAN : 10 * pow(height / 150, 0.14);
            directions[i] = fmod(340 + 0.1 * height, 360);
        }
        columns[2 * k] = (test_column){"wind_speed", "m s-1", height, speeds};
        columns[2 * k + 1] = (test_column){"wind_direction", "degree", height, directions};
    }
    double *deviations = new_values(count), *temperatures = new_values(count);
    for (size_t i = 0; i < count; i++) {
        deviations[i] = i > 101 ? NAN : 0.5 + 0.01 * (double)(i - 1);
        temperatures[i] = i % 3 ? 288.15 : NAN;
    }
    columns[(size_t)2 * LEVELS] = (test_column){"wind_speed_std", "m s-1", 150, deviations};
    columns[2 * LEVELS + 1] = (test_column){"air_temperature", "K", 150, temperatures};
    test_write_mast("lidar.nc", count, NULL, columns, SW_LENGTH(columns));
}

static void a_known_profile_gives_its_conditions(void) {
    write_profiler(401);
    const test_output output =
        RUN("shearwater assess lidar.nc --heights 150,450 --set rotor_diameter=240 -o out.nc "
            "--series series.csv");
    CHECK_NEAR(value_of("out.nc", "campaign_wind_speed_mean", 0), 10,
               0.25 * 1e-3); /* a gap is interpolated to 0.01 % */
    CHECK_NEAR(value_of("out.nc", "campaign_wind_speed_mean", 1), 10 * pow(3, 0.14), 1e-3);
    CHECK_NEAR(value_of("out.nc", "campaign_record_count", 0), 400, 0);
    CHECK_NEAR(value_of("out.nc", "measured_share", 0), 0.75, 1e-6);
    CHECK_NEAR(value_of("out.nc", "campaign_sector_frequency", 0), 1, 0);
    CHECK_NEAR(value_of("out.nc", "shear_exponent", 0), 0.14, 1e-5);
    CHECK_NEAR(value_of("out.nc", "shear_exponent_by_season", 0), 0.14, 1e-5);
    CHECK_NEAR(value_of("out.nc", "veer_by_hour", 5), 0.1, 1e-5);
    CHECK_NEAR(value_of("out.nc", "turbulence_intensity_mean_by_speed", 10), 0.1, 1e-5);
    CHECK_NEAR(value_of("out.nc", "turbulence_intensity_p90_by_speed", 10), 0.14, 1e-5);
    CHECK_NEAR(value_of("out.nc", "rotor_equivalent_wind_speed_mean", 0), 9.912019,
               2e-4); /* by 20,000 strips */
    const double density = value_of("out.nc", "campaign_air_density", 0);
    CHECK_NEAR(density, 1.225 * exp(-150 / 8434.0), 1e-3); /* the records without a thermometer too */
    CHECK_NEAR(value_of("out.nc", "campaign_power_density", 0), 500 * density, 0.05);
    CHECK_CONTAINS(test_attribute("out.nc", "cautions"), "far_extrapolation: The hub at 450 m is 1.7 times");
    CHECK_CONTAINS(output.out, "short_record: ");
    CHECK_CONTAINS(output.out, "power law");
    const char *series = test_read("series.csv");
    CHECK_CONTAINS(series, "time,site,height,wind_speed,wind_direction,turbulence_intensity,air_density,"
                           "inverse_obukhov_length,origin\n2020-01-01T00:10:00Z,lidar,150,");
    CHECK_CONTAINS(series, "\n2020-01-01T00:20:00Z,lidar,150,10,355,0.051,1.20");
    CHECK(test_occurrences(series, ",measured\n") == 300 &&
          test_occurrences(series, ",extrapolated\n") == 500);
    CHECK_CONTAINS(
        RUN("shearwater summary out.nc --table turbulence --table sensors --table shapes --table by_season")
            .out,
        "wind_speed_std 150 m");
}

/* `run` solves the same record, so the two must agree where there is one level. */
static void one_level_gives_the_surface_extrapolation(void) {
    static const double speeds[] = {8, 9, 10, 11}, air[] = {281, 286, NAN, 283}, sea[] = {283, 283, 283, 283};
    static const char *const winds[] = {"wind_speed", "neutral_wind_speed"};
    for (size_t i = 0; i < SW_LENGTH(winds); i++) {
        const test_column columns[] = {{winds[i], "m s-1", 10, speeds},
                                       {"air_temperature", "K", 2, air},
                                       {"sea_temperature", "K", 0, sea}};
        test_write_mast("buoy.nc", 4, NULL, columns, SW_LENGTH(columns));
        test_write("job.yaml",
                   "heights: [100]\nsources: [{files: [buoy.nc], exclude: [{from: 2020-01-01T00:25}], "
                   "variables: {%s: {name: %s_10m, height: 10}}}]\n",
                   winds[i], winds[i]);
        RUN("shearwater run job.yaml -o run.nc --series run-series.nc && shearwater assess job.yaml -o "
            "out.nc --series s.nc");
        for (size_t record = 0; record < 2; record++)
            CHECK_NEAR(value_of("s.nc", "wind_speed", record),
                       value_of("run-series.nc", "wind_speed", record), 1e-4);
        CHECK_NEAR(value_of("s.nc", "wind_speed", 2), 10 * log(100 / 2e-4) / log(10 / 2e-4), 1e-4);
        CHECK(isnan(value_of("s.nc", "wind_speed", 3)) && value_of("out.nc", "excluded_count", 0) == 1);
        CHECK(value_of("s.nc", "inverse_obukhov_length", 2) == 0);
        CHECK_NEAR(value_of("s.nc", "turbulence_intensity", 2), 0.073,
                   0.004); /* 0.96/ln(z/z0), with z0 near 0.2 mm */
    }
}

static void mistakes_are_refused_and_leave_nothing(void) {
    write_profiler(40);
    test_write("job.yaml", "sources: [{name: site, files: [lidar.nc]}, {name: long, files: [lidar.nc]}]\n");
    static const struct {
        int status;
        const char *arguments, *message;
    } cases[] = {{2, "--set long_term=lnog", "The nearest is 'long'"},
                 {2, "--set losses=12", "losses"},
                 {2, "--long-term-series s.nc", "needs a reference"},
                 {2, "--series ./out.nc", "named for two outputs"},
                 {2, "--series lidar.nc", "also an input"},
                 {1, "--series s.nc --set 'select.wind_speed=[50, 60]'", "no record could be used"},
                 {1, "--series s.csv --set 'long_term={reference: long, lag: 48}'", "shares 0 records"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        CHECK_CONTAINS(
            RUN_STATUS(cases[i].status, "shearwater assess job.yaml -o out.nc %s", cases[i].arguments).err,
            cases[i].message);
    RUN("! ls out.nc* s.* 2>/dev/null | grep .");
}

/* Stations a degree apart along 50 N. Times are from 2000-01-01, and values are [time][station]. */
typedef struct {
    size_t stations, count;
    double first, step, *speeds, *directions;
} station_file;

static station_file new_stations(size_t stations, size_t count, double first, double step) {
    return (station_file){
        stations, count, first, step, new_values(stations * count), new_values(stations * count)};
}

static void put(sw_nc *nc, const char *name, const char *units, int rank, const int *dimensions,
                const double *values) {
    sw_nc_put(nc, sw_nc_variable(nc, name, NC_DOUBLE, rank, dimensions, NULL, units), values);
}

static void write_stations(const char *path, const station_file *file) {
    sw_nc nc = {.name = path};
    REQUIRE(nc_create(path, NC_NETCDF4 | NC_CLOBBER, &nc.id) == NC_NOERR);
    nc.file = nc.id;
    double *times = new_values(file->count), *north = new_values(file->stations),
           *east = new_values(file->stations);
    for (size_t i = 0; i < file->count; i++)
        times[i] = file->first + file->step * (double)i;
    for (size_t i = 0; i < file->stations; i++) {
        north[i] = 50;
        east[i] = (double)i - 170;
    }
    const int dimensions[] = {sw_nc_dimension(&nc, "time", file->count),
                              sw_nc_dimension(&nc, "station", file->stations)};
    put(&nc, "time", "seconds since 2000-01-01", 1, dimensions, times);
    put(&nc, "latitude", "degrees_north", 1, dimensions + 1, north);
    put(&nc, "longitude", "degrees_east", 1, dimensions + 1, east);
    put(&nc, "wind_speed_100m", "m s-1", 2, dimensions, file->speeds);
    put(&nc, "wind_direction_100m", "degree", 2, dimensions, file->directions);
    sw_error error = {0};
    CHECK(sw_nc_close(&nc, &error) == SW_OK);
    test_write("job.yaml",
               "sources: [{name: site, files: [site.nc]}, {name: long, files: [long.nc]}]\nheights: 100\n"
               "long_term: {reference: long}\npower_curve: curve.csv\n");
    test_write("curve.csv", "speed,power (kW)\n3,0\n13,10000\n60,10000\n");
}

static double rayleigh(sw_random *random, double mean) {
    return mean * sqrt(-4 / M_PI * log(1 - sw_random_uniform(random, 0, 1)));
}

static double curve_at(double speed) {
    return fmin(1, fmax(0, (speed - 3) / 10));
}

/* Twelve and a half years every 6 hours, and for 2004 a site at 1.2 times that less 1 m/s, turned by 20
 * degrees. */
static void a_known_line_is_carried_to_the_long_term(void) {
    enum { WHOLE = 4383 * 4, FIRST = 1461 * 4, OWN = 366 * 4 };
    const station_file reference = new_stations(1, WHOLE + 700, 0, 6 * HOUR),
                       site = new_stations(1, (size_t)2 * OWN, (FIRST - 0.25) * 6 * HOUR, 3 * HOUR);
    sw_random random = {5};
    double mean = 0, capacity = 0, clipped = 0;
    for (size_t i = 0; i < reference.count; i++) {
        const bool own = i >= FIRST && i < FIRST + OWN;
        reference.speeds[i] = fmax(rayleigh(&random, i < WHOLE ? 8 : 16), own);
        reference.directions[i] = sw_random_uniform(&random, 0, 360);
        const double speed = 1.2 * reference.speeds[i] - 1;
        clipped += speed < 0;
        mean += i < WHOLE ? fmax(speed, 0) / WHOLE : 0;
        capacity += i < WHOLE ? curve_at(speed) / WHOLE : 0;
        for (size_t half = 0; half < 2 && own; half++) {
            site.speeds[2 * (i - FIRST) + half] = speed * (half ? 1.1 : 0.9);
            site.directions[2 * (i - FIRST) + half] = fmod(reference.directions[i] + 20, 360);
        }
    }
    write_stations("site.nc", &site);
    write_stations("long.nc", &reference);
    RUN("shearwater assess job.yaml -o out.nc --long-term-series series.nc --set losses=0.1 --set "
        "measurement_uncertainty=0.02");
    CHECK_NEAR(value_of("out.nc", "correction_slope_by_sector", 4), 1.2, 1e-5);
    CHECK_NEAR(value_of("out.nc", "long_term_wind_speed_mean", 0), mean, 1e-4);
    CHECK_NEAR(value_of("out.nc", "clipped_count", 0), clipped, 0);
    CHECK_NEAR(value_of("out.nc", "whole_year_count", 0), 12, 0);
    CHECK_NEAR(value_of("out.nc", "capacity_factor_p50", 0), 0.9 * capacity, 1e-5);
    CHECK_NEAR(value_of("out.nc", "annual_energy_p50", 0), 0.9 * capacity * 10 * 8766, 1);
    CHECK_NEAR(value_of("out.nc", "wind_speed_uncertainty_by_part", 0), 0.02, 1e-8);
    CHECK_NEAR(value_of("out.nc", "extreme_year_count", 0), 12, 0);
    CHECK_NEAR(value_of("out.nc", "extreme_years_left_out", 0), 1, 0);
    CHECK(!*test_attribute("out.nc", "cautions"));
    CHECK_NEAR(value_of("series.nc", "wind_direction", 9), fmod(reference.directions[9] + 20, 360), 1e-3);
    CHECK(value_of("series.nc", "origin", FIRST - 1) == 2 && value_of("series.nc", "origin", FIRST) == 0);
    RUN("shearwater export out.nc --format tab -o long.tab && shearwater export out.nc --format tab "
        "--campaign -o own.tab");
    CHECK_CONTAINS(test_read("long.tab"), ", long term\r\n");
    RUN("test \"$(tail -n +4 long.tab)\" != \"$(tail -n +4 own.tab)\"");
}

/* Station 0 is sound but short, 1 has a clock three hours fast, 2 is mostly noise, and 3's reference rises.
 */
static void doubtful_corrections_get_their_cautions(void) {
    enum { STATIONS = 4, HOURS = 2192 * 24, OWN = 100 * 24 };
    const station_file reference = new_stations(STATIONS, HOURS, 0, HOUR),
                       site = new_stations(STATIONS, OWN, 0, HOUR);
    sw_random random = {11};
    double weather = 0;
    for (size_t i = 0; i < HOURS; i++) {
        weather = i < 8766 ? 0.9 * weather + sw_random_normal(&random)
                           : reference.speeds[(i - 8766) * STATIONS] - 12;
        for (size_t s = 0; s < STATIONS; s++)
            reference.speeds[i * STATIONS + s] = fabs(12 + weather + (s == 3 ? (double)i / HOURS : 0));
    }
    for (size_t i = 0; i < (size_t)OWN * STATIONS; i++)
        site.speeds[i] = fabs(reference.speeds[i % STATIONS == 1 && i > 12 ? i - 12 : i] +
                              (i % STATIONS == 2 ? 4 : 0.2) * sw_random_normal(&random));
    write_stations("site.nc", &site);
    write_stations("long.nc", &reference);
    RUN("shearwater assess job.yaml -o out.nc --quiet");
    const char *cautions = test_attribute("out.nc", "cautions");
    static const char *const expected[] = {
        "short_record: The correction is fitted to 100 days in 4 of the 12 months",
        "clock_offset: At site-2, ",
        "`long_term.lag: 3`",
        "weak_correlation: At site-3, ",
        "short_reference: The reference has 6 whole",
        "reference_trend: At site-4, ",
        "only 6 annual maxima"};
    for (size_t i = 0; i < SW_LENGTH(expected); i++)
        CHECK_CONTAINS(cautions, expected[i]);
    CHECK(test_occurrences(cautions, "clock_offset") == 1 &&
          test_occurrences(cautions, "reference_trend") == 1);
    RUN("shearwater assess job.yaml -o out.nc --quiet --set long_term.lag=3");
    CHECK(value_of("out.nc", "correlation", 1) > 0.99 && value_of("out.nc", "correlation", 0) < 0.8);
    CHECK(!strstr(test_attribute("out.nc", "cautions"), "clock_offset: At site-2"));
}

/* Each site has 15 years of a reference, one of its own, and 30 that follow. Years differ by 4 %, the site
 * has errors that last a month, and its anemometer is off by 1 %. */
static void the_truth_exceeds_p90_nine_times_in_ten(void) {
    enum { SITES = 340, YEAR = 365, PAST = 15 * YEAR + 4, FUTURE = 30 * YEAR };
    const station_file reference = new_stations(SITES, PAST, 0, DAY),
                       site = new_stations(SITES, YEAR, 366.0 * DAY, DAY);
    double truths[SITES] = {0}, exceeded = 0, above_p50 = 0;
    sw_random random = {1};
    for (size_t s = 0; s < SITES; s++) {
        const double anemometer = 1 + 0.01 * sw_random_normal(&random);
        double year = 1, month = 1;
        for (size_t day = 0; day < PAST + FUTURE; day++) {
            year = day % YEAR == 1 ? 1 + 0.04 * sw_random_normal(&random) : year;
            month = day % 30 == 0 ? 1 + 0.04 * sw_random_normal(&random) : month;
            const double far = rayleigh(&random, 7.5 * year),
                         own = 1.15 * far * month * sw_random_uniform(&random, 0.85, 1.15);
            if (day >= PAST)
                truths[s] += curve_at(own) / FUTURE;
            else
                reference.speeds[day * SITES + s] = far;
            if (day >= 366 && day < 366 + YEAR)
                site.speeds[(day - 366) * SITES + s] = own * anemometer;
        }
    }
    write_stations("site.nc", &site);
    write_stations("long.nc", &reference);
    RUN("shearwater assess job.yaml -o out.nc --quiet --set measurement_uncertainty=0.01 --set sectors=1");
    const test_values p90 = test_variable("out.nc", "capacity_factor_p90"),
                      p50 = test_variable("out.nc", "capacity_factor_p50");
    REQUIRE(p90.count == SITES && p50.count == SITES);
    for (size_t s = 0; s < SITES; s++) {
        exceeded += (truths[s] > p90.at[s]) / (double)SITES;
        above_p50 += (truths[s] > p50.at[s]) / (double)SITES;
    }
    CHECK_NEAR(exceeded, 0.9, 0.05);
    CHECK_NEAR(above_p50, 0.5, 0.08);
}

/* Sites of unlike periods and steps, one of them on the reference's land. */
static void ranks_and_threads_give_the_same_bits(void) {
    RUN("shearwater synth --kind era5 --rows 5 --columns 5 --land 0.4 --days 40 --step 10800 -o era5.nc && "
        "shearwater synth --days 9 -o a.nc && shearwater synth --days 6 --start 2020-01-20 -o b.nc");
    test_write("job.yaml",
               "sources:\n"
               "  - {name: a, files: [a.nc]}\n"
               "  - {name: era5, files: [era5.nc]}\n"
               "  - {name: '<b>', files: [b.nc], latitude: 55.4, longitude: 4.6}\n"
               "  - {name: cells, files: [era5.nc], points: [{latitude: 54.5, longitude: 5.5}, {latitude: "
               "55.5, longitude: 4.5}, {latitude: 54.5, longitude: 4.5}]}\n"
               "heights: [100, 140]\nlong_term: {reference: era5, method: quantile_mapping}\n"
               "rotor_diameter: 180\n");
    RUN("OMP_NUM_THREADS=1 shearwater assess job.yaml -o one.nc --series s1.nc --long-term-series l1.csv");
    RUN("OMP_NUM_THREADS=2 $MPIRUN -n 3 shearwater assess job.yaml -o three.nc --series s3.nc "
        "--long-term-series l3.csv "
        "--set memory=1MB");
    CHECK_SAME("one.nc", "three.nc");
    CHECK_SAME("s1.nc", "s3.nc");
    RUN("cmp l1.csv l3.csv && ! ls *partial*");
    CHECK(test_variable("one.nc", "long_term_wind_speed_mean").count == 10);
    for (size_t site = 2; site < 5; site++) /* each is its own reference, at sea */
        CHECK_NEAR(value_of("one.nc", "correlation", site), 1, 1e-6);
    RUN("shearwater report one.nc -o all.html && shearwater report one.nc --site '<b>' -o b.html");
    CHECK_CONTAINS(test_read("all.html"), "Wind resource at 5 sites");
    CHECK_CONTAINS(test_read("b.html"), "Wind resource at &lt;b&gt;");
}

static void the_tutorial_runs_as_shown(void) {
    RUN("sed -n '/^```sh/,/^```$/p' '%s/docs/tutorial-site.md' | grep -v '^```' > commands && sh -e commands",
        TEST_SOURCE_DIR);
    static const char *const figures[] = {"rose",    "uncertainty",      "gumbel",  "turbulence",
                                          "sensors", "measured-profile", "holdout", "fit",
                                          "lags",    "annual-means"};
    const char *page = test_read("site.html");
    for (size_t i = 0; page && i < SW_LENGTH(figures); i++) { /* in this order */
        page = strstr(page, sw_arena_format(test_arena(), "<svg class=\"%s\"", figures[i]));
        test_check(page != NULL, __FILE__, __LINE__, "the figure %s is missing or out of order", figures[i]);
    }
    CHECK_CONTAINS(test_read("site.html"), "Wakes are not modelled");
    CHECK_CONTAINS(test_read("site.html"), "Wind by direction");
    CHECK_CONTAINS(test_read("site.tab"), " 140.00\r\n12 1.0 0.0\r\n");
    CHECK_CONTAINS(test_read("hub.csv"), ",mast,140,");
    CHECK_NEAR(value_of("site.nc", "shear_exponent", 0), 0.12, 0.005); /* as the logger's file was made */
}

TEST_MAIN(TEST(a_known_profile_gives_its_conditions), TEST(one_level_gives_the_surface_extrapolation),
          TEST(mistakes_are_refused_and_leave_nothing), TEST(a_known_line_is_carried_to_the_long_term),
          TEST(doubtful_corrections_get_their_cautions), TEST(the_truth_exceeds_p90_nine_times_in_ten),
          TEST(ranks_and_threads_give_the_same_bits), TEST(the_tutorial_runs_as_shown))
