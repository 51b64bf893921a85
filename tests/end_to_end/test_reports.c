/* summary, report and export on what `run` writes. */
#include "support/results.h"
#include <stdlib.h>
#include <string.h>

static void run_mast(void) {
    RUN("shearwater synth --days 70 --step 1800 -o mast.nc");
    RUN("shearwater run mast.nc --heights 50,100 --set 'recipes=[{stability: [neutral, bulk]}]' --quiet -o "
        "result.nc");
}

static void run_grid(const char *shape, const char *settings) {
    RUN("shearwater synth --kind era5 %s -o grid.nc", shape);
    RUN("shearwater run grid.nc --heights 100,150 %s --quiet -o result.nc", settings);
}

/* Reports the result, and checks what holds for every page. */
static const char *report(const char *options) {
    RUN("shearwater report result.nc %s -o page.html", options);
    RUN("! sed '/<h2>How this was made/,$d' page.html | grep -E -m1 '(^|[^a-z])(nan|inf)($|[^a-z])'");
    RUN("! grep -E -m1 '<script|<link|<img|href=.[^#]|src=|url\\(|@import' page.html");
    const char *page = test_read("page.html");
    CHECK_CONTAINS(page, "</html>");
    CHECK(test_occurrences(page, "<section") == test_occurrences(page, "</section>"));
    CHECK(test_occurrences(page, "<details") == test_occurrences(page, "</details>"));
    CHECK(test_occurrences(page, "href=\"#part-") == test_occurrences(page, "id=\"part-"));
    return page;
}

static void check_figures(const char *page, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        CHECK_CONTAINS(page, sw_arena_format(test_arena(), "<svg class=\"%s\"", names[i]));
}

static void a_site_report_has_every_figure(void) {
    static const char *const names[] = {"coverage", "ranking", "profile", "class-profiles",
                                        "ratio",    "classes", "rose",    "histogram"};
    run_mast();
    const char *page = report("");
    check_figures(page, names, SW_LENGTH(names));
    CHECK_CONTAINS(page, sw_arena_format(test_arena(), "The mean wind at 100 m is %.2f m/s",
                                         test_variable("result.nc", "wind_speed_mean").at[3]));
    CHECK_CONTAINS(page, "\xe2\x80\x9c"
                         "bulk\xe2\x80\x9d did best");
    CHECK_CONTAINS(page, "sources:");
    static const char *const in_order[] = {"55.0000\xc2\xb0 N",
                                           "<nav>",
                                           "<b>Short record.</b>",
                                           "<h2>In brief",
                                           "<h2>Wind climate",
                                           "Wind by direction",
                                           "<h2>Data coverage",
                                           "No wind speed",
                                           "Predicted over observed wind at 100 m",
                                           "<h2>Recipes compared",
                                           "<summary><h2>Stability"};
    const char *rest = page;
    for (size_t i = 0; i < SW_LENGTH(in_order) && CHECK_CONTAINS(rest, in_order[i]); i++)
        rest = strstr(rest, in_order[i]);
    CHECK(!strstr(page, "missing_wind") && !strstr(page, "10/L_q"));
    CHECK_CONTAINS(page, sw_arena_format(test_arena(), "Coverage<b>%.0f ",
                                         test_variable("result.nc", "record_count").at[0] / (70 * 48) * 100));
    const char *profile = strstr(page, "<svg class=\"profile\"");
    REQUIRE(profile); /* rings at 10, 30, 50 and 100 m, and one in the key */
    CHECK(test_occurrences(
              sw_arena_format(test_arena(), "%.*s", (int)(strstr(profile, "</svg>") - profile), profile),
              "stroke-width=\"1.5\"") == 5);
    CHECK_CONTAINS(report("--height 50 --recipe neutral"), "Recipe neutral at 50 m");
    CHECK(test_shell("shearwater report result.nc -o mast.nc").status != 0);
}

static void csv_has_the_files_values(void) {
    run_mast();
    const char *row =
        RUN("shearwater summary result.nc --format csv | awk -F, 'NR == 1 {for (i = 1; i <= NF; i++) at[$i] "
            "= i} "
            "$2 == \"bulk\" && $3 == 50 {print $at[\"rmse\"], $at[\"bias_low\"], $at[\"weibull_k\"]}'")
            .out;
    static const char *const names[] = {"rmse", "bias_low", "weibull_k"};
    for (size_t i = 0; i < SW_LENGTH(names); i++)
        CHECK_NEAR(strtod(row, (char **)&row), test_variable("result.nc", names[i]).at[2], 1e-6);
    CHECK_CONTAINS(RUN("shearwater summary result.nc --table by_month").out, "Feb");
}

static void a_tab_file_gives_the_mean_wind_back(void) {
    enum { SECTORS = 12 };
    run_mast();
    CHECK_CONTAINS(RUN("shearwater export result.nc --format tab --height 50 -o site.tab").err,
                   "recipe bulk");
    const char *text = test_read("site.tab");
    CHECK_CONTAINS(text, "synthetic data\r\n55.00000 5.00000 50.00\r\n12 1.0 0.0\r\n");
    char *next = strstr(text, "1.0 0.0");
    REQUIRE(next);
    next += strlen("1.0 0.0");
    double shares[SECTORS], total = 0, mean = 0, lower = 0;
    for (int i = 0; i < SECTORS; i++)
        shares[i] = strtod(next, &next) / 100;
    for (double upper; (upper = strtod(next, &next)) > 0;) {
        for (int i = 0; i < SECTORS; i++) {
            const double share = shares[i] * strtod(next, &next) / 1000;
            total += share;
            mean += share * (lower + upper) / 2;
        }
        lower = upper;
    }
    CHECK_NEAR(total, 1, 1e-3);
    CHECK_NEAR(mean / test_variable("result.nc", "wind_speed_mean").at[2], 1, 0.003);
}

static double windio_value(const char *yaml, const char *key, size_t sector) {
    const char *at = strstr(yaml, key);
    at = at ? strstr(at, "data: [") : NULL;
    char *next = at ? strchr(at, '[') : NULL;
    double value = NAN;
    for (size_t i = 0; next && i <= sector; i++)
        value = strtod(next + 1, &next);
    return value;
}

static void check_windio(const double *a, const double *k) {
    const char *const command = "shearwater export result.nc --format windio --recipe bulk --height 50";
    const char *yaml = RUN("%s -o resource.yaml && cat resource.yaml", command).out;
    CHECK_CONTAINS(yaml,
                   "synthetic data, at 50 m\"\nwind_resource:\n  wind_direction: [0.000000, 30.000000,");
    const double *heat = test_variable("result.nc", "stability_temperature_mean_by_sector").at + 12,
                 *moisture = test_variable("result.nc", "stability_humidity_mean_by_sector").at + 12;
    for (size_t i = 0; i < 12; i++)
        CHECK_NEAR(10 / windio_value(yaml, "LMO:", i), heat[i] + moisture[i], 1e-4);
    yaml = RUN("%s --recipe neutral --basic -o resource.yaml && cat resource.yaml", command).out;
    CHECK(!strstr(yaml, "LMO") && !strstr(yaml, "reference_height"));
    for (size_t i = 0; i < 12; i++) {
        CHECK_NEAR(windio_value(yaml, "weibull_a:", i), a[i], 1e-5);
        CHECK_NEAR(windio_value(yaml, "weibull_k:", i), k[i], 1e-5);
    }
}

static void windkit_and_windio_get_each_sectors_mean_and_mean_cube(void) {
    run_mast();
    RUN("shearwater export result.nc --format windkit --recipe neutral --height 50 -o climate.nc");
    const test_values a = test_variable("climate.nc", "A"), k = test_variable("climate.nc", "k");
    const double *mean = test_variable("result.nc", "wind_speed_mean_by_sector").at;
    const double *fitted_a = test_variable("result.nc", "weibull_a_by_sector").at;
    const double *fitted_k = test_variable("result.nc", "weibull_k_by_sector").at;
    REQUIRE(a.count == 12 && k.count == 12);
    for (size_t i = 0; i < a.count; i++) {
        CHECK_NEAR(a.at[i] * tgamma(1 + 1 / k.at[i]), mean[i], 1e-4);
        CHECK_NEAR(pow(a.at[i] / fitted_a[i], 3) * tgamma(1 + 3 / k.at[i]) / tgamma(1 + 3 / fitted_k[i]), 1,
                   1e-4);
    }
    check_windio(a.at, k.at);
}

/* The synthetic grid runs from the north-west, as an image does, and the bands end the file. */
static void check_geotiff(test_values map) {
    CHECK_CONTAINS(RUN("shearwater export result.nc --format geotiff --recipe charnock -o map.tif").err,
                   "\"wind_speed_mean, 100 m\" to \"wind_speed_mean, 150 m\"");
    char *pixels = (char *)RUN("tail -c %zu map.tif | od -An -v -f", map.count * sizeof(float)).out;
    for (size_t i = 0; i < map.count; i++) {
        const double pixel = strtof(pixels, &pixels);
        CHECK(pixel == map.at[i] || (isnan(pixel) && isnan(map.at[i])));
    }
    CHECK_CONTAINS(
        RUN_STATUS(2, "shearwater export result.nc --format geotiff --variable weibul_k -o k.tif").err,
        "nearest is weibull_k");
}

static void exports_of_a_grid_keep_its_values(void) {
    const size_t cells = (size_t)6 * 9;
    run_grid("--rows 6 --columns 9 --days 2 --land 0.3",
             "--set 'recipes=[{roughness: [constant, charnock]}]'");
    RUN("shearwater export result.nc --format map --recipe charnock -o map.nc");
    const test_values all = test_variable("result.nc", "wind_speed_mean"),
                      map = test_variable("map.nc", "wind_speed_mean");
    REQUIRE(all.count == 4 * cells && map.count == 2 * cells);
    CHECK(memcmp(map.at, all.at + 2 * cells, map.count * sizeof *map.at) == 0);
    check_geotiff(map);
    double sum = 0, sea = 0;
    for (size_t cell = cells; cell < 2 * cells; cell++) {
        sum += isnan(map.at[cell]) ? 0 : map.at[cell];
        sea += !isnan(map.at[cell]);
    }
    CHECK(sea > 30 && sea < 45);
    CHECK_CONTAINS(RUN("shearwater summary result.nc --table climate --recipe charnock --height 150").out,
                   sw_arena_format(test_arena(), " %.3f ", sum / sea));
    RUN("shearwater export result.nc --format windkit -o climate.nc");
    const test_values shapes = test_variable("climate.nc", "k");
    CHECK_NEAR(shapes.count, 12 * 2 * sea, 0);
    for (size_t i = 0; i < shapes.count; i++)
        REQUIRE(shapes.at[i] > 0);
    CHECK_CONTAINS(RUN("shearwater summary result.nc --site 55.1,4.2").out, "cell 55N 4.25E");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater summary result.nc --site 40,4").err, "outside the grid");
}

static void a_wide_atlas_is_averaged_in_blocks(void) {
    run_grid("--rows 30 --columns 460 --days 1 --step 28800", "--set 'groups=[]' --set mergeable=false");
    const char *page = report("");
    CHECK_CONTAINS(page, "<svg class=\"map\"");
    CHECK_CONTAINS(page, "land, or no records");
    CHECK_CONTAINS(page, "<h1>Wind over 24 hours</h1>");
    CHECK_CONTAINS(page, "records, but the fit failed");
    CHECK_CONTAINS(page, "M0 14h");
    CHECK(!strstr(page, "M0 15h"));
}

static void many_sites_stay_short(void) {
    const char *points = "";
    for (int i = 0; i < 30; i++)
        points = sw_arena_format(test_arena(), "%s{name: p%d, latitude: %d.25, longitude: %g},", points, i,
                                 54 + i % 2, 3 + i / 8.0);
    run_grid("--rows 9 --columns 19 --days 3 --land 0",
             sw_arena_format(test_arena(), "--set 'sources.0.points=[%s]'", points));
    CHECK_CONTAINS(RUN("shearwater summary result.nc").out, "10 of 30 sites");
    CHECK_CONTAINS(RUN("shearwater summary result.nc --all").out, "p29");
    CHECK_CONTAINS(report(""), "<svg class=\"sites\"");
    CHECK_CONTAINS(report("--site p7"), "Wind climate at p7");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater export result.nc --format tab -o out").err, "--site");
}

/* One mast has a record every ten minutes for two days, and the other for the first and last of four. */
static void a_few_sites_get_an_overview_and_a_fold_each(void) {
    enum { COUNT = 288 };
    double times[COUNT], winds[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        times[i] = 600.0 * (double)(i < COUNT / 2 ? i : i + COUNT);
        winds[i] = (double)(4 + i % 9);
    }
    test_write_mast("whole.nc", COUNT, NULL, &(test_column){"wind_speed", "m/s", 10, winds}, 1);
    test_write_mast("half.nc", COUNT, times, &(test_column){"wind_speed", "m/s", 10, winds}, 1);
    test_write("job.yaml", "sources: [whole.nc, half.nc]\ngroups: [month]\n");
    RUN("shearwater run job.yaml --quiet -o result.nc");
    const char *page = report("");
    CHECK_CONTAINS(page, "<svg class=\"sites\"");
    CHECK_CONTAINS(page, "<summary><h2>Site half</h2>");
    CHECK_CONTAINS(page, "<td>288</td><td>100</td>");
    CHECK_CONTAINS(page, "<td>288</td><td>50</td>");
    CHECK_CONTAINS(page, "At half, the records span 4 days and amount to 2 days");
    CHECK(test_occurrences(page, "Run a year or more") == 1);
    CHECK_CONTAINS(page, "-01-04</p></header>");
    CHECK_CONTAINS(report("--site whole"), "-01-02</p></header>");
}

/* The mast's 100 m level fails in its stronger winds, and the buoy has none. */
static void the_answer_says_what_it_rests_on(void) {
    enum { COUNT = 48 };
    double low[COUNT], high[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        low[i] = i % 2 ? 12 : 4;
        high[i] = i % 2 ? NAN : 6;
    }
    const test_column winds[] = {{"wind_speed_10m", "m/s", 10, low}, {"wind_speed_100m", "m/s", 100, high}};
    test_write_mast("mast.nc", COUNT, NULL, winds, 2);
    test_write_mast("buoy.nc", COUNT, NULL, winds, 1);
    test_write("job.yaml", "sources: [mast.nc, buoy.nc]\nheights: [100]\ngroups: []\n"
                           "recipes: [{name: plain}, {name: anchored, anchor: nearest}]\n");
    RUN("shearwater run job.yaml --quiet -o result.nc");
    const char *page = report("--recipe plain");
    CHECK_CONTAINS(page, "It is extrapolated from 10 m");
    CHECK_CONTAINS(page, sw_arena_format(test_arena(), "in 50 %% of the records; %.2f is predicted for those",
                                         4 * log(100 / 2e-4) / log(10 / 2e-4)));
    CHECK_CONTAINS(page, "That is for 1 of the 2 sites");
    page = report("--recipe anchored");
    CHECK_CONTAINS(page, "It is found from the nearest levels in the data");
    CHECK(!strstr(page, "It is extrapolated"));
}

static void the_smallest_results_still_report(void) {
    static const char *const shapes[] = {"--rows 1 --columns 4", "--rows 4 --columns 1 --longitude 180"};
    for (size_t i = 0; i < SW_LENGTH(shapes); i++) {
        run_grid(sw_arena_format(test_arena(), "%s --days 1 --step 86400", shapes[i]),
                 "--set histogram=true --set sectors=1");
        CHECK_CONTAINS(report(""), "The mean wind at 100 m");
        RUN("shearwater export result.nc --format windkit -o out.nc && shearwater export result.nc --format "
            "map -o out.nc");
    }
}

static void a_calibration_has_a_report(void) {
    RUN("shearwater synth --days 70 --step 1800 -o mast.nc");
    test_write("job.yaml", "sources: [{files: [mast.nc]}]\nheights: [100]\n");
    RUN("shearwater calibrate job.yaml -o result.nc");
    const char *page = report("");
    check_figures(page, (const char *[]){"skill", "correction"}, 2);
    CHECK_CONTAINS(page,
                   sw_arena_format(test_arena(), "<td>%.3f</td>", test_total("result.nc", "base_rmse")));
    CHECK_CONTAINS(RUN("shearwater summary result.nc --format csv").out, "base_rmse");
}

TEST_MAIN(TEST(a_site_report_has_every_figure), TEST(csv_has_the_files_values),
          TEST(a_tab_file_gives_the_mean_wind_back),
          TEST(windkit_and_windio_get_each_sectors_mean_and_mean_cube),
          TEST(exports_of_a_grid_keep_its_values), TEST(a_wide_atlas_is_averaged_in_blocks),
          TEST(many_sites_stay_short), TEST(a_few_sites_get_an_overview_and_a_fold_each),
          TEST(the_answer_says_what_it_rests_on), TEST(the_smallest_results_still_report),
          TEST(a_calibration_has_a_report))
