/* Results made by hand, so that every expected value has a closed form. */
#include "present/ranking.h"
#include "result/description.h"
#include "result/headline.h"
#include "result/netcdf_writer.h"
#include "support/harness.h"

#include <string.h>

enum { RECIPES = 3, SITES = 2 };

static void put(sw_nc *nc, const char *name, int rank, const int *dimensions, const double *values) {
    const int variable = sw_nc_variable(nc, name, NC_DOUBLE, rank, dimensions, name, "1");
    sw_nc_fill(nc, variable);
    sw_nc_put(nc, variable, values);
}

/* "peek" reads the wind it is scored against. At the first site, "=rival" is tied with it. */
static void write_result(const char *path, const char *kind, int format) {
    sw_error error;
    sw_replacement output;
    REQUIRE(sw_replace_begin(&output, path, NULL, 0, &error) == SW_OK);
    sw_nc nc = sw_nc_create(&output, kind, "by hand", "</pre><script>");
    sw_nc_integer(&nc, NC_GLOBAL, "shearwater_format", format);
    sw_nc_integer(&nc, NC_GLOBAL, "synthetic", 1);
    sw_nc_text(&nc, NC_GLOBAL, "shard", "2/5");
    const int recipe = sw_nc_dimension(&nc, "recipe", RECIPES), height = sw_nc_dimension(&nc, "height", 1);
    const int site = sw_nc_dimension(&nc, "site", SITES), profile[] = {recipe, height, site};
    sw_nc_labels(&nc, "recipe_name", recipe, (const char *[]){"<i>plain", "=rival", "peek"}, NULL);
    sw_nc_labels(&nc, "site_name", site, (const char *[]){"a\"<i>", "b"}, NULL);
    sw_nc_doubles(&nc, "height", height, (double[]){100}, NULL, "m");
    put(&nc, "record_count", 2, (int[]){recipe, site}, (double[]){10, 30, 10, 30, 10, 30});
    put(&nc, "wind_speed_mean", 3, profile, (double[]){8, 10, 9, NC_FILL_DOUBLE, 9, 9});
    put(&nc, "pair_count", 3, profile, (double[]){10, 30, 10, 30, 10, 30});
    put(&nc, "ratio_count", 3, profile, (double[]){10, 30, 10, 30, 10, 30});
    put(&nc, "bias", 3, profile, (double[]){1, -1, 0, 0, 0, 0});
    put(&nc, "rmse", 3, profile, (double[]){2, 1, 1.5, 3, 0.5, 0.5});
    put(&nc, "ratio_mean", 3, profile, (double[]){1.3, 0.9, 1, 1, 1, 1});
    put(&nc, "ratio_std", 3, profile, (double[]){0.1, 0.1, 0, 0, 0, 0});
    put(&nc, "rmse_difference_low", 3, profile, (double[]){0.2, 0.1, -0.1, -2, 0, 0});
    put(&nc, "score_is_independent", 3, profile, (double[]){1, 1, 1, 1, 0, 1});
    CHECK(sw_replace_end(&output, sw_nc_close(&nc, &error), &error) == SW_OK);
}

static void check_pooling(sw_result *result) {
    const sw_focus all = {0, 0, SW_EVERY};
    CHECK_NEAR(sw_result_value(result, "record_count", all), 40, 0);
    CHECK_NEAR(sw_result_value(result, "wind_speed_mean", all), 9, 1e-12);
    CHECK_NEAR(sw_result_value(result, "wind_speed_mean", (sw_focus){1, 0, SW_EVERY}), 9, 1e-12);
    CHECK_NEAR(sw_result_value(result, "bias", all), -0.5, 1e-12);
    CHECK_NEAR(sw_result_value(result, "rmse", all), sqrt(70.0 / 40), 1e-12);
    /* The variance within the sites is 0.01, and between them 0.25 * 0.09 + 0.75 * 0.01. */
    CHECK_NEAR(sw_result_value(result, "ratio_std", all), 0.2, 1e-12);
    CHECK_NEAR(sw_result_value(result, "score_is_independent", (sw_focus){2, 0, SW_EVERY}), 0, 0);
    CHECK(isnan(sw_result_value(result, "rmse_difference_low", all)));
    CHECK(isnan(sw_result_value(result, "absent", all)));
}

static void check_ranking(sw_result *result) {
    const sw_ranking first = sw_rank(result, (sw_focus){SW_EVERY, 0, 0});
    CHECK(first.standings[0].recipe == 2 && first.standings[1].recipe == 1 && first.standings[2].recipe == 0);
    CHECK(first.standings[1].verdict == SW_TIED && first.standings[2].verdict == SW_WORSE && first.tied == 1);
    CHECK(first.best == 1);
    CHECK(sw_rank(result, (sw_focus){SW_EVERY, 0, 1}).best == 2);
    CHECK(sw_rank(result, (sw_focus){SW_EVERY, 0, SW_EVERY}).best == 0);
    for (size_t site = 0; site < SITES; site++) /* though it is the best at neither */
        CHECK(sw_headline_of(result, (sw_focus){SW_EVERY, SW_EVERY, site}).recipe == 0);
}

/* At the second site "=rival" is the worst by far, yet its interval holds 0. */
static void check_undecided(sw_result *result) {
    const sw_ranking second = sw_rank(result, (sw_focus){SW_EVERY, 0, 1});
    CHECK(second.standings[1].verdict == SW_WORSE && second.standings[2].verdict == SW_UNDECIDED);
    CHECK(second.tied == 0 && second.undecided == 1);
}

/* Recipes as words of two settings each, and the names of the settings that are crossed in full. */
static void shares_are_for_settings_crossed_in_full(void) {
    static const char *const cases[][2] = {{"ax ay bx by", "12"},  {"ax by", ""},
                                           {"ax ay bx", ""},       {"ax bx cx", "1"},
                                           {"ax ay bx by cx", ""}, {"ax ax bx bx ay by", "1"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const size_t recipes = (strlen(cases[i][0]) + 1) / 3;
        const char *texts[12], **names = NULL, *crossed = "";
        for (size_t at = 0; at < 2 * recipes; at++)
            texts[at] = sw_arena_format(test_arena(), "%c", cases[i][0][at % recipes * 3 + at / recipes]);
        const sw_description description = {.shape.recipes = recipes,
                                            .setting_count = 2,
                                            .setting_names = (const char *[]){"1", "2"},
                                            .settings = texts};
        const sw_sweep sweep = sw_description_sweep(&description, test_arena(), &names);
        for (size_t axis = 0; axis < sweep.count; axis++)
            crossed = sw_arena_format(test_arena(), "%s%s", crossed, names[axis]);
        test_check(strcmp(crossed, cases[i][1]) == 0, __FILE__, __LINE__, "%s: %s", cases[i][0], crossed);
    }
}

static void sites_pool_and_rank(void) {
    write_result("result.nc", "result", SW_FORMAT_VERSION);
    sw_dataset file;
    sw_result result;
    sw_error error;
    if (CHECK(sw_dataset_open(&file, "result.nc", &error) == SW_OK &&
              sw_result_open(&result, &file, &error) == SW_OK)) {
        check_pooling(&result);
        check_ranking(&result);
        check_undecided(&result);
    }
    CHECK(sw_dataset_close(&file, SW_OK, &error) == SW_OK);
}

static void cautions_and_names_reach_every_form(void) {
    write_result("result.nc", "result", SW_FORMAT_VERSION);
    RUN("shearwater report result.nc --title '<i>' -o page.html");
    const char *page = test_read("page.html"), *text = RUN("shearwater summary result.nc").out;
    const test_output csv = RUN("shearwater summary result.nc --format csv");
    const char *const forms[] = {page, text, csv.err};
    for (size_t i = 0; i < SW_LENGTH(forms); i++) {
        CHECK_CONTAINS(forms[i], "synthetic");
        CHECK_CONTAINS(forms[i], "partial result, shard 2/5");
    }
    CHECK_CONTAINS(text, "not independent");
    CHECK_CONTAINS(text, "best independent, tied");
    CHECK_CONTAINS(page, "did best among those that do not read that wind, with an RMSE of 1.50");
    CHECK_CONTAINS(page, "&lt;i&gt;plain");
    CHECK(!strstr(page, "<i>") && !strstr(page, "<script"));
    CHECK_CONTAINS(csv.out, "\n\"a\"\"<i>\",'=rival,100,10,9,");
    CHECK_CONTAINS(RUN("shearwater summary result.nc --format json").out, "\"site\": \"a\\\"<i>\"");
}

static void other_files_are_refused(void) {
    write_result("newer.nc", "result", SW_FORMAT_VERSION + 1);
    write_result("series.nc", "series", SW_FORMAT_VERSION);
    write_result("whole.nc", "result", SW_FORMAT_VERSION);
    RUN("head -c 3000 whole.nc > cut.nc && echo text > text.nc && mkfifo pipe.nc && shearwater synth --days "
        "1 -o mast.nc");
    static const char *const cases[][2] = {{"newer.nc", "newer"},       {"series.nc", "a series file"},
                                           {"cut.nc", "cut short"},     {"text.nc", "netCDF file"},
                                           {"pipe.nc", "regular file"}, {"mast.nc", "shearwater run"},
                                           {"none.nc", "No such file"}};
    static const char *const commands[] = {"summary", "report -o out", "export --format tab -o out"};
    RUN("cp whole.nc out"); /* an earlier result, which a command that succeeds would replace */
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const test_output output =
            RUN_STATUS(1, "shearwater %s %s", commands[i % SW_LENGTH(commands)], cases[i][0]);
        CHECK_CONTAINS(output.err, cases[i][0]);
        CHECK_CONTAINS(output.err, cases[i][1]);
        CHECK(!*output.out);
    }
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater export whole.nc --format tab --site b -o out").err,
                   "histogram=true");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater export whole.nc --format map -o out").err, "needs a grid");
    RUN("cmp whole.nc out");
}

static void wrong_choices_say_what_there_is(void) {
    write_result("result.nc", "result", SW_FORMAT_VERSION);
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater summary result.nc --recipe pek").err, "=rival, peek");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater summary result.nc --height 90").err, "It has 100");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater summary result.nc --site c").err, "no site 'c'");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater summary result.nc --table score").err, "scores");
    CHECK_CONTAINS(RUN_STATUS(1, "shearwater summary result.nc --table turbulence").err, "wind_speed_std");
    CHECK_CONTAINS(RUN_STATUS(2, "shearwater export result.nc -o out").err, "--format");
    CHECK_CONTAINS(test_shell("shearwater report result.nc -o ./result.nc").err, "input");
    RUN("shearwater summary result.nc");
}

TEST_MAIN(TEST(sites_pool_and_rank), TEST(shares_are_for_settings_crossed_in_full),
          TEST(cautions_and_names_reach_every_form), TEST(other_files_are_refused),
          TEST(wrong_choices_say_what_there_is))
