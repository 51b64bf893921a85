/* Stations in one file share a time axis, but each is judged by its own period and step. */
#include "base/calendar.h"
#include "support/results.h"

#include <stdio.h>

/* A reports daily at midnight through 2021 and 2022. B does so at noon, from July 2022. */
static void write_stations(void) {
    FILE *file = fopen("stations.csv", "w");
    CHECK(file != NULL);
    fprintf(file, "station,latitude,longitude,time,wind speed 10m [m/s]\n");
    char text[SW_INSTANT_TEXT];
    const int64_t start = sw_instant_of(SW_GREGORIAN, (sw_date){.year = 2021, .month = 1, .day = 1});
    for (int64_t day = 0; day < 730; day++) {
        const int64_t midnight = start + day * SW_DAY;
        fprintf(file, "A,54,7,%sZ,%d\n", sw_instant_text(SW_GREGORIAN, midnight, text), (int)(2 + day % 13));
        if (day >= 546)
            fprintf(file, "B,56,3,%sZ,%d\n", sw_instant_text(SW_GREGORIAN, midnight + SW_DAY / 2, text),
                    (int)(2 + day % 11));
    }
    fclose(file);
    RUN("shearwater import stations.csv -o stations.nc");
}

#define RUN_STATIONS "shearwater run stations.nc --heights 10 --set bootstrap=false --set 'groups=[month]' "

static void check_stations(const char *path) {
    const double *step = test_variable(path, "time_step").at, *start = test_variable(path, "period_start").at,
                 *others = test_variable(path, "other_station_count").at;
    CHECK(step[0] == SW_DAY && step[1] == SW_DAY);
    CHECK(start[1] - start[0] == 546.5 * SW_DAY);
    CHECK(others[0] == 184 && others[1] == 730);
    const char *cautions = test_attribute(path, "cautions");
    CHECK_CONTAINS(cautions, "short_record: At B, the records span 184 days, so");
    CHECK(test_occurrences(cautions, "At A") + test_occurrences(cautions, "seasonal_gap") == 0);
}

static void each_station_has_its_own_period_and_step(void) {
    write_stations();
    const test_output whole = RUN(RUN_STATIONS "-o whole.nc");
    check_stations("whole.nc");
    CHECK(test_occurrences(whole.out, "missing_wind") + test_occurrences(whole.out, "missing wind") == 0);
    RUN(RUN_STATIONS "-o early.nc --set 'select.period=[2021, 2022]'");
    RUN(RUN_STATIONS "-o late.nc --set 'select.period=[2022, 2023]'");
    RUN("shearwater merge late.nc early.nc -o merged.nc");
    check_stations("merged.nc");
}

TEST_MAIN(TEST(each_station_has_its_own_period_and_step))
