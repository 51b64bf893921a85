/* The example jobs and the tutorial, run by the commands that they show. */
#include "support/harness.h"

#include <stdlib.h>
#include <string.h>

/* Runs the commands in a job's comments, and returns what they print. */
static const char *run_job(const char *name) {
    RUN("cp '%s/config/%s.yaml' '%s/config/turbine.csv' .", TEST_SOURCE_DIR, name, TEST_SOURCE_DIR);
    const test_output output =
        RUN("sed -n 's/^#   shearwater/shearwater/p' %s.yaml > commands && sh -e commands", name);
    CHECK(!strstr(output.err, "has no effect"));
    CHECK_CONTAINS(output.out, "synthetic");
    return output.out;
}

static void quickstart(void) {
    CHECK_CONTAINS(run_job("quickstart"), "best");
    CHECK_CONTAINS(test_read("report.html"), "Of 5 recipes scored");
}

static void atlas(void) {
    CHECK_CONTAINS(run_job("atlas"), "31 x 41 cells");
    CHECK_CONTAINS(test_read("atlas.html"), "aria-label=\"Capacity factor\"");
    CHECK(test_variable("map.nc", "wind_speed_mean").count == (size_t)2 * 31 * 41);
}

static void sweep(void) {
    CHECK_CONTAINS(run_job("sweep"), "10 of 216 recipes");
    CHECK_CONTAINS(test_read("sweep.html"), "<svg class=\"sweep\"");
    RUN("test $(shearwater summary sweep.nc | wc -l) -lt 75");
    RUN("test $(shearwater summary sweep.nc --format csv | wc -l) -eq 433");
}

static void barthelmie_methods(void) {
    run_job("barthelmie_methods");
    CHECK_CONTAINS(RUN("shearwater summary methods.nc").out, "Table 1");
    /* The first column is the most stable class that has records, where the logarithmic law falls short. */
    RUN("shearwater summary methods.nc --table barthelmie | awk '$1 == \"1_logarithmic\" && $2 < 0.9' | grep "
        ".");
}

static void barthelmie_humidity(void) {
    run_job("barthelmie_humidity");
    CHECK_CONTAINS(RUN("shearwater summary humidity.nc").out, "Fig. 7");
    /* Evaporation weakens stable stratification, so leaving it out raises the wind. */
    RUN("shearwater summary humidity.nc --table humidity | awk '/^  0.05 to 0.1 / && $7 > 0' | grep .");
}

static void lange_methods(void) {
    CHECK_CONTAINS(run_job("lange_methods"), "Turbulence intensity");
    CHECK_CONTAINS(RUN("shearwater summary lange.nc").out, "gradient-wave_age");
    /* The stable columns are pooled from bins of 10/L; a run that selects stable air gives them directly. */
    RUN("shearwater run lange_methods.yaml --set 'select.stability=[0, 100]' --set bootstrap=false --quiet "
        "-o stable.nc");
    const char *row =
        RUN("shearwater summary lange.nc --table lange --recipe bulk-constant-hogstrom --format csv | "
            "tail -1 | cut -d, -f8,9")
            .out;
    char *rest = NULL;
    CHECK_NEAR(strtod(row, &rest), 100 * (test_variable("stable.nc", "inverse_ratio_mean").at[8] - 1), 1e-3);
    CHECK_NEAR(strtod(rest + (*rest == ','), NULL),
               100 * test_variable("stable.nc", "inverse_ratio_std").at[8], 1e-3);
}

static void lange_coastal(void) {
    const char *tables = run_job("lange_coastal");
    static const char *const parts[] = {"\n  Bu ",  "\n  S ",      "Inversion height, m", "Land minus sea",
                                        "Fetch, m", "short fetch", "long fetch"};
    for (size_t i = 0; i < SW_LENGTH(parts); i++)
        CHECK_CONTAINS(tables, parts[i]);
}

static void check_figures(const char *page, const char *names) {
    char *rest = sw_arena_text(test_arena(), names);
    while (rest)
        test_check(strstr(test_read(page),
                          sw_arena_format(test_arena(), "<svg class=\"%s\"", strsep(&rest, " "))) != NULL,
                   __FILE__, __LINE__, "%s lacks one of the figures %s", page, names);
}

static void the_jobs_for_diagnose(void) {
    CHECK_CONTAINS(run_job("barthelmie_fluxes"), "refitted");
    check_figures("fluxes.html", "humidity-parts humidity-fit");
    CHECK_CONTAINS(run_job("lange_turbulence"), "at 10 m in near-neutral air");
    check_figures("turbulence.html", "turbulence");
    CHECK_CONTAINS(run_job("lange_stability"), "Figs 3 and 5: gradient");
    check_figures("stability.html", "shear misfit shear-records misfit-records");
    CHECK_CONTAINS(run_job("lange_land_station"), "not independent");
    check_figures("station.html", "deviations variants coastal turning episode");
}

static void vindeby(void) {
    CHECK_CONTAINS(run_job("vindeby"), "135-195");
    check_figures("vindeby.html", "quantiles roses wakes sea-masts");
    CHECK_CONTAINS(RUN("shearwater summary vindeby.nc").out, "independent");
    CHECK_CONTAINS(RUN("shearwater summary vindeby.nc --format csv").out,
                   "sector,class,day_night,height,pair_count");
    CHECK_CONTAINS(RUN("shearwater summary vindeby.nc --format json").out, "\"ks_p_value\": ");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater export vindeby.nc --format tab -o out").err, "is a comparison");
}

static void tutorial(void) {
    RUN("sed -n '/^```sh/,/^```$/p' '%s/docs/tutorial.md' | grep -v '^```' > commands && sh -e commands",
        TEST_SOURCE_DIR);
    CHECK_CONTAINS(test_read("atlas.html"), "The mean wind at 150 m");
    CHECK_CONTAINS(test_read("farm.tab"), " 150.00\r\n12 1.0 0.0\r\n");
    CHECK_NEAR(test_variable("quarter.nc", "record_count").at[0], 91 * 24, 0);
}

static void the_figure_in_the_readme(void) {
    RUN("mkdir docs config && cp '%s/config/quickstart.yaml' config", TEST_SOURCE_DIR);
    RUN("sed -n '/^### The README/,/^```$/p' '%s/docs/architecture.md' | sed '1,/^```sh/d;$d' > commands && "
        "sh -e "
        "commands",
        TEST_SOURCE_DIR);
    const char *figure = test_read("docs/figure.svg");
    CHECK(strncmp(figure, "<svg ", 5) == 0);
    CHECK_CONTAINS(figure, "Synthetic data");
}

TEST_MAIN(TEST(quickstart), TEST(atlas), TEST(sweep), TEST(barthelmie_methods), TEST(barthelmie_humidity),
          TEST(lange_methods), TEST(lange_coastal), TEST(the_jobs_for_diagnose), TEST(vindeby),
          TEST(tutorial), TEST(the_figure_in_the_readme))
