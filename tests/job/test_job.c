#include "job/sections.h"
#include "support/same_text.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

#define SOURCE "sources: [{name: a, files: a.nc}]\n"
#define SETTINGS(...) (const char *const[]){__VA_ARGS__}, SW_LENGTH(((const char *const[]){__VA_ARGS__}))

static const char full_job[] =
    "sources:\n"
    "  - name: buoy\n"
    "    files: [a.nc]\n"
    "    depth: 40\n"
    "    fetch: {270: 70000, 0: 35000, 90: 200000}\n"
    "  - name: mast\n"
    "    files: [\"mast/*/*.nc\"]\n"
    "    time_tolerance: 5min\n"
    "    time_stamp: end\n"
    "    variables:\n"
    "      air_temperature:\n"
    "        - {name: t21, height: 21, units: K, missing: [-99999]}\n"
    "      wind_speed:\n"
    "        - {name: u21, height: 21}\n"
    "        - {name: u116, height: 116}\n"
    "      temperature_difference: {name: dt, height: 70, lower_height: 21}\n"
    "      heat_flux: {name: h, convention: down}\n"
    "      pressure: P0\n"
    "  - name: grid\n"
    "    files: a.nc\n"
    "    points:\n"
    "      - {name: fino1, latitude: 54.01, longitude: 6.59}\n"
    "  - {name: box, files: a.nc, region: {latitude: [53, 56], west: 350, east: 9}}\n"
    "reference_height: 10\n"
    "heights: [150, 100]\n"
    "recipes:\n"
    "  - {name: log, stability: neutral}\n"
    "  - stability: bulk\n"
    "    roughness: [constant, charnock]\n"
    "    humidity: [none, measured]\n"
    "  - {roughness: charnock, charnock: [0.011, 0.0185, 0.03]}\n"
    "  - {name: tuned, calibration: model.nc}\n"
    "  - {name: coare, stability: coare36, waves: [no, yes]}\n"
    "select:\n"
    "  period: [2004-06-01, 2006-06-01T12:30+01:00]\n"
    "  wind_speed: [5, .inf]\n"
    "  directions: [[285, 65]]\n"
    "  exclude_directions: [20, 25]\n"
    "  friction_velocity: [0.2, 5]\n"
    "  stability: [-1, 1]\n"
    "  steady: true\n"
    "classes: [-0.1, 0.1]\n"
    "groups: [class, hour]\n"
    "sectors: 16\n"
    "sample: each\n"
    "power_curve: turbine.csv\n"
    "histogram: false\n"
    "bootstrap: {block: 3 days, replicates: 200, seed: 9}\n"
    "compare: {land: mast, sea: buoy, land_z0: 0.1}\n"
    "memory: 1.5GB\n"
    "checkpoint_interval: 0.5h\n";

static sw_job job;
static sw_error error;

static sw_status read_with(const char *text, const char *const *settings, size_t count) {
    sw_job_free(&job);
    test_write("a.nc", "a");
    test_write("job.yaml", "%s", text);
    return sw_job_read(&job, "job.yaml", settings, count, &error);
}

static bool accept_with(const char *text, const char *const *settings, size_t count) {
    return test_check(read_with(text, settings, count) == SW_OK, __FILE__, __LINE__, "refused: %s",
                      error.message);
}

static bool accept(const char *text) {
    return accept_with(text, NULL, 0);
}

static void refuse(const char *text, const char *message) {
    test_check(read_with(text, NULL, 0) == SW_USAGE, __FILE__, __LINE__, "not refused: %.200s", text);
    CHECK_CONTAINS(error.message, message);
}

static bool accept_full_job(void) {
    RUN("mkdir -p mast/b mast/a && touch mast/b/1.nc mast/a/2.nc && printf '3,0\\n12,8000\\n' > turbine.csv");
    return accept(full_job);
}

static const char *recipe_names(void) {
    sw_buffer names = {0};
    for (size_t i = 0; i < job.recipe_count; i++)
        sw_buffer_print(&names, "%s%s", i ? " " : "", job.recipes[i].name);
    return sw_buffer_finish(&names, test_arena());
}

static const char *text_of(void (*describe)(const sw_job *, sw_buffer *)) {
    sw_buffer text = {0};
    describe(&job, &text);
    return sw_buffer_finish(&text, test_arena());
}

static void defaults(void) {
    REQUIRE(accept("sources: a.nc"));
    CHECK_STRING(job.sources[0].name, "a");
    CHECK_STRING(recipe_names(), "default");
    CHECK(isnan(job.reference_height) && job.height_count == 0 && isnan(job.sources[0].time_tolerance));
    CHECK(isnan(job.select.wind_speed.low) && isnan(job.select.stability.high) && !job.select.has_period);
    CHECK(job.sectors == 12 && job.classes.count == 7 && !job.has_groups && job.histogram == SW_AUTOMATIC);
    CHECK(job.memory_is_automatic && job.checkpoint_interval == 600 && job.mergeable && !job.skip_bad_files);
    CHECK(job.bootstrap.block_days == 7 && job.bootstrap.replicates == 1000 && job.compare.land_z0 == 0.05);
}

static void sources_of_a_full_job(void) {
    REQUIRE(accept_full_job());
    const sw_source_spec *buoy = &job.sources[0], *mast = &job.sources[1], *box = &job.sources[3];
    CHECK(buoy->depth == 40 && buoy->fetch_count == 3 && buoy->fetch_directions[2] == 270 &&
          buoy->fetch_distances[0] == 35000);
    REQUIRE(mast->file_count == 2 && mast->variable_count == 6);
    CHECK_STRING(mast->files[0], "mast/a/2.nc");
    CHECK(mast->time_tolerance == 300 && mast->time_stamp == SW_STAMP_END);
    CHECK(mast->variables[1].quantity == SW_WIND_SPEED && mast->variables[1].height == 116);
    CHECK(mast->variables[2].missing[0] == -99999 && mast->variables[3].lower_height == 21);
    CHECK(mast->variables[4].quantity == SW_PRESSURE && isnan(mast->variables[4].height));
    CHECK_STRING(mast->variables[5].convention, "down");
    CHECK(job.sources[2].points[0].longitude == 6.59);
    CHECK(box->has_region && box->south == 53 && box->north == 56 && box->west == 350 && box->east == 9);
    size_t inputs = 0;
    sw_job_inputs(&job, &inputs);
    CHECK(inputs == 8);
}

static void method_of_a_full_job(void) {
    REQUIRE(accept_full_job());
    CHECK_STRING(recipe_names(),
                 "log bulk-constant-none bulk-constant-measured bulk-charnock-none bulk-charnock-measured "
                 "charnock_0.011 charnock_0.0185 charnock_0.03 tuned coare-no_waves coare-waves");
    CHECK(job.recipes[3].recipe.roughness == SW_ROUGHNESS_CHARNOCK &&
          job.recipes[3].recipe.humidity == SW_HUMIDITY_NONE);
    CHECK(job.recipes[7].recipe.charnock == 0.03 && job.recipes[10].recipe.waves && job.classify_by == 1);
    CHECK(job.heights[0] == 100 && job.heights[1] == 150 && job.reference_height == 10);
    CHECK(job.select.period[1].year == 2006 && job.select.period[1].hour == 11 &&
          job.select.period[1].minute == 30);
    CHECK(isinf(job.select.wind_speed.high) && job.select.directions[0].low == 285 &&
          job.select.exclude_directions[0].high == 25);
    CHECK(job.classes.count == 3 && !job.classes.name &&
          job.groups == (1U << SW_BY_CLASS | 1U << SW_BY_HOUR));
    CHECK(job.power_curve.count == 2 && job.power_curve.powers[1] == 1 && job.histogram == SW_OFF &&
          job.sample_each);
    CHECK(job.bootstrap.block_days == 3 && job.bootstrap.replicates == 200 && job.bootstrap.seed == 9);
    CHECK(job.memory == 1500000000 && job.checkpoint_interval == 1800);
}

static void description_reads_back_anywhere(void) {
    REQUIRE(accept_full_job());
    const char *whole = text_of(sw_job_describe), *method = text_of(sw_job_describe_method);
    RUN("mkdir elsewhere");
    test_write("elsewhere/job.yaml", "%s", whole);
    sw_job_free(&job);
    REQUIRE(sw_job_read(&job, "elsewhere/job.yaml", NULL, 0, &error) == SW_OK);
    CHECK_STRING(text_of(sw_job_describe), whole);
    CHECK_STRING(text_of(sw_job_describe_method), method);
    CHECK(job.recipe_count == 11 && job.sources[1].variable_count == 6 && job.memory == 1500000000);
}

static void awkward_names_stay_text(void) {
    static const char *const pieces[] = {
        "\"", "\\", "'", ": ",       " #",       "null",         "{",
        "]",  ",",  "*", "\xc3\xb8", "\xc2\x85", "\xe2\x80\xa8", "\xf0\x9f\x8c\x8a",
        " "};
    sw_random random = {3};
    for (int trial = 0; trial < 100; trial++) {
        const char *name = "";
        for (int i = 0; i < 4; i++)
            name = sw_arena_format(test_arena(), "%s%s", name,
                                   pieces[sw_random_bits(&random) % SW_LENGTH(pieces)]);
        REQUIRE(accept(SOURCE));
        job.recipes[0].name = name;
        REQUIRE(accept(text_of(sw_job_describe)));
        CHECK_STRING(job.recipes[0].name, name);
    }
}

static void method_tells_unlike_jobs_apart(void) {
    static const char *const alike[] = {"select.period=[2020, 2021]", "memory=1GiB",
                                        "sources.a.variables.pressure=p", "sources.0.files=job.yaml"};
    static const char *const unlike[] = {"heights=90",
                                         "recipes.0.psi=dyer",
                                         "sources.0.depth=9",
                                         "sources.0.name=b",
                                         "sectors=8",
                                         "select.steady=true",
                                         "select.directions=[0, 90]",
                                         "bootstrap.seed=2",
                                         "groups=[]",
                                         "moving_surface=true",
                                         "classes=pryor"};
    REQUIRE(accept(SOURCE));
    const char *plain = text_of(sw_job_describe_method);
    REQUIRE(accept_with(SOURCE, alike, SW_LENGTH(alike)));
    CHECK_STRING(text_of(sw_job_describe_method), plain);
    for (size_t i = 0; i < SW_LENGTH(unlike); i++)
        CHECK(accept_with(SOURCE, &unlike[i], 1) && strcmp(text_of(sw_job_describe_method), plain) != 0);
}

static void sweeps_and_names(void) {
    REQUIRE(accept(
        SOURCE
        "recipes: [{stability: two_level, levels: [[21, 70], [21, 116]], stability_limits: [-5, 1]}]"));
    CHECK_STRING(
        recipe_names(),
        "two_level-levels_21_70-stability_limits_-5_1 two_level-levels_21_116-stability_limits_-5_1");
    CHECK(job.recipes[1].recipe.levels[1] == 116 && job.recipes[1].recipe.stability_limits[0] == -5);
    REQUIRE(accept(SOURCE "recipes: [{psi: Dyer}, {psi: dyer}, {}, {name: default, roughness: given}, "
                          "{roughness: given}, {calibration: [x/a b.nc]}]"));
    CHECK_STRING(recipe_names(), "dyer dyer-1 default-2 default roughness_given calibrated-a_b");
    REQUIRE(accept(SOURCE
                   "recipes:\n- &base {name: a, psi: dyer, z0: 0.001}\n- {<<: *base, name: b, psi: stull}"));
    CHECK(job.recipes[1].recipe.z0 == 0.001 && job.recipes[1].recipe.psi == SW_PSI_STULL && !job.warnings[0]);
    REQUIRE(accept(SOURCE "recipes: {charnock: 0.03}"));
    CHECK_CONTAINS(job.warnings, "line 2: charnock (");
}

static void faults_name_their_line(void) {
    static const char *const cases[][2] = {
        {"hieghts: 100", "job.yaml, line 2: a job has no key 'hieghts'. The nearest is 'heights'"},
        {"recipes:\n  - name: x\n    roughnes: smith",
         "line 4: a recipe has no key 'roughnes'. The nearest is 'roughness'"},
        {"sectors: 8\nsectors: 12", "line 3: the key 'sectors' is given twice"},
        {"---\nsectors: 8", "line 3: a second YAML document"},
        {"sectors: 8.5", "whole number from 1 to 72"},
        {"heights: [100, -5]", "heights is '-5'"},
        {"heights: [100, 1e2]", "100 twice"},
        {"heights: 100,5", "decimals with a point"},
        {"heights: .nan", "heights is '.nan'"},
        {"heights: []", "empty list"},
        {"recipes: [{psi: dier}]", "line 2: psi cannot be 'dier'"},
        {"recipes: [{psi: [dyer, dyer]}]", "dyer twice"},
        {"recipes: [{name: x}, {name: x}]", "two recipes are named 'x'"},
        {"recipes: [{name: \"a\\nb\"}]", "one line"},
        {"recipes: [{charnock: [0.01, 0.02]}]", "no effect"},
        {"recipes: [{stability: coare36, psi: dyer}]", "cannot be combined"},
        {"recipes: [{calibration: m.nc, psi: dyer}]", "Remove psi"},
        {"recipes: [{psi:dyer}]", "space after the colon"},
        {"classify_by: defualt", "The nearest is 'default'"},
        {"classes: [1, 0]", "must rise"},
        {"groups: [season]", "groups is 'season'"},
        {"select: {period: [2021-02-30, 2022]}", "real date"},
        {"select: {period: [01/02/2021, 2022]}", "year first"},
        {"select: {period: [2022, 2022-01]}", "empty"},
        {"select: {wind_speed: [9, 5]}", "lower bound"},
        {"select: {directions: [[10, 400]]}", "from 0 to 360"},
        {"select: {steady: maybe}", "true or false"},
        {"select:\n\tsteady: true", "line 3: not valid YAML"},
        {"memory: 2048", "with its unit"},
        {"checkpoint_interval: -1", "10min"},
        {"bootstrap: {block: 36h}", "whole days"},
        {"compare: {land: a, sea: a}", "both land and sea"},
        {"power_curve: https://example.invalid/p.csv", "is a URL"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        refuse(sw_arena_format(test_arena(), SOURCE "%s\n", cases[i][0]), cases[i][1]);
}

static void faults_in_sources(void) {
    static const char *const cases[][2] = {
        {"fetch: {0: 1000, 360: 2000}", "direction 0 twice"},
        {"latitude: 91", "from -90 to 90"},
        {"region: {latitude: [56, 53]}", "Give south first"},
        {"region: {south: 53}", "both south and north"},
        {"points: [{name: p, latitude: 5}]", "needs the key 'longitude'"},
        {"variables: {windspeed: u}", "The nearest is 'wind_speed'"},
        {"variables: {wind_speed: {name: u, convention: to}}", "no convention"},
        {"variables: {wind_direction: {name: u, convention: up}}", "from or to"},
        {"variables: {wind_speed: {height: 4}}", "needs the key 'name'"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++)
        refuse(sw_arena_format(test_arena(), "sources: {files: a.nc, %s}", cases[i][0]), cases[i][1]);
    refuse("", "needs the key 'sources'");
    refuse("[1, 2]", "must be a mapping");
    refuse("sources: [a.nc, a.nc]", "two sources are named 'a'");
    refuse("sources: {files: [*.nc]}", "in quotes");
    refuse("sources: {files: .}", "is a folder");
    refuse("sources: {files: '**/*.nc'}", "subfolders");
    refuse("sources: {files: 's3://bucket/a.nc'}", "is a URL");
}

static const char *repeated(const char *start, const char *format, int count) {
    sw_buffer text = {0};
    sw_buffer_print(&text, SOURCE "%s", start);
    for (int i = 1; i <= count; i++)
        sw_buffer_print(&text, format, i, i - 1, i - 1);
    return sw_buffer_finish(&text, test_arena());
}

static void limits(void) {
    refuse(repeated("x0: &x0 [a]\n", "x%1$d: &x%1$d [*x%2$d, *x%3$d]\n", 80), "counting what aliases repeat");
    refuse(repeated("heights: ", "[", 100000), "limit of 16");
    refuse(SOURCE "heights: &a [*a]", "no earlier anchor");
    refuse(repeated("heights:\n", "- %d\n", 65), "the limit is 64");
    refuse(repeated("sample: ", "%d", 20000), "limit of 65536");
    refuse(repeated("recipes:\n- psi: [dyer, stull]\n  zi:\n", "  - %d\n", 2049),
           "4098 recipes, and the limit is 4096");
    CHECK(accept(repeated("recipes:\n- profile: [gryning, boundary_layer]\n  zi:\n", "  - %d\n", 2048)));
    RUN("truncate -s 65M large.yaml");
    sw_job_free(&job);
    CHECK(sw_job_read(&job, "large.yaml", NULL, 0, &error) == SW_USAGE);
    CHECK_CONTAINS(error.message, "limit of 64 MiB");
}

static void paths_start_from_the_job(void) {
    RUN("mkdir 'site [1]' && cd 'site [1]' && mkdir d.nc && touch b1.nc b2.nc 'c[1].nc' c1.nc && ln -s b1.nc "
        "z.nc");
    test_write("site [1]/job.yaml", "sources: {files: ['[bd]*.nc', 'c[1].nc', ./z.nc, b2.nc]}");
    sw_job_free(&job);
    REQUIRE(sw_job_read(&job, "site [1]/job.yaml", NULL, 0, &error) == SW_OK);
    REQUIRE(job.sources[0].file_count == 3);
    CHECK_STRING(job.sources[0].files[2], "site [1]/c[1].nc");
    RUN("touch here.nc c1.nc");
    sw_job_free(&job);
    REQUIRE(sw_job_read(&job, "site [1]/job.yaml", SETTINGS("sources.0.files=[here.nc, b2.nc]"), &error) ==
            SW_OK);
    CHECK_STRING(job.sources[0].files[0], "here.nc");
    CHECK_STRING(job.sources[0].files[1], "site [1]/b2.nc");
    sw_job_free(&job);
    CHECK(sw_job_read(&job, "site [1]/job.yaml", SETTINGS("sources.0.files=c1.nc"), &error) == SW_USAGE);
    CHECK_CONTAINS(error.message, "both here and in the job's folder");
    CHECK(read_with("sources: {files: ['x*.nc']}", NULL, 0) == SW_FAILED);
    CHECK_CONTAINS(error.message, "line 1: x*.nc: no file matches");
    CHECK(read_with("sources: x.nc", NULL, 0) == SW_FAILED);
    CHECK(accept("sources: x.nc\nskip_bad_files: true"));
}

static void settings(void) {
    const char *two = "sources: [{name: a, files: a.nc, variables: &v {pressure: p}}, {name: a.2, files: "
                      "a.nc, variables: *v}]\n"
                      "recipes: {name: r, psi: dyer}\nheights: 80\nbootstrap: false";
    REQUIRE(
        accept_with(two, SETTINGS("sources.a.2.variables.pressure.units=hPa", "sources.0.fetch.0=500",
                                  "recipes.r.psi=[stull, dyer]", "recipes.1.stability=neutral",
                                  "heights=null", "select.period=[2020-01, 2021]", "bootstrap.block=day")));
    CHECK(!job.sources[0].variables[0].units && job.sources[0].fetch_distances[0] == 500);
    CHECK_STRING(job.sources[1].variables[0].units, "hPa");
    CHECK_STRING(recipe_names(), "r-stull r-dyer neutral");
    CHECK(job.height_count == 0 && job.select.period[1].year == 2021 && job.bootstrap.block_days == 1);
    static const char *const faults[][2] = {{"hights=5", "--set hights=5: a job has no key"},
                                            {"heights", "KEY=VALUE"},
                                            {"heights=", "KEY=VALUE"},
                                            {"sources.b.depth=4", "or by name: a, a.2"},
                                            {"sources.7.depth=4", "no item '7'"},
                                            {"heights=[1", "not valid YAML"},
                                            {"select..steady=on", "empty part"}};
    for (size_t i = 0; i < SW_LENGTH(faults); i++) {
        CHECK(read_with(two, faults[i], 1) == SW_USAGE);
        CHECK_CONTAINS(error.message, faults[i][1]);
    }
}

static void files_with_no_job(void) {
    RUN("touch y2021.nc y2020.nc");
    sw_job_free(&job);
    REQUIRE(sw_job_from_files(&job, SETTINGS("y2021.nc", "y2020.nc"),
                              SETTINGS("heights=[100,150]", "sources.y2021.depth=30", "sources.0.latitude=55",
                                       "recipes.default.psi=dyer"),
                              &error) == SW_OK);
    CHECK_STRING(job.sources[0].name, "y2021");
    CHECK(!job.path && job.sources[0].file_count == 2 && job.sources[0].depth == 30 &&
          job.sources[0].latitude == 55);
    CHECK(job.height_count == 2 && job.recipes[0].recipe.psi == SW_PSI_DYER && job.named_after_file);
}

static void a_lone_source_is_named_after_all_its_files(void) {
    static const char *const cases[][2] = {{"heights=100", "fino1"},
                                           {"sources.fino1.depth=30", "fino1"},
                                           {"sources.fino1_2007.depth=30", "fino1_2007"},
                                           {"sources.0.name=fino1_2007", "fino1_2007"},
                                           {"sources.0.name=mast", "mast"}};
    RUN("touch fino1_2007.nc fino1_2008.nc");
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_job_free(&job);
        REQUIRE(sw_job_from_files(&job, SETTINGS("fino1_2007.nc", "fino1_2008.nc"), cases[i], 1, &error) ==
                SW_OK);
        CHECK_STRING(job.sources[0].name, cases[i][1]);
    }
}

TEST_MAIN(TEST(a_lone_source_is_named_after_all_its_files), TEST(defaults), TEST(sources_of_a_full_job),
          TEST(method_of_a_full_job), TEST(description_reads_back_anywhere), TEST(awkward_names_stay_text),
          TEST(method_tells_unlike_jobs_apart), TEST(sweeps_and_names), TEST(faults_name_their_line),
          TEST(faults_in_sources), TEST(limits), TEST(paths_start_from_the_job), TEST(settings),
          TEST(files_with_no_job))
