/* docs/job.md and docs/import.md against the tables that the program reads. */
#include "job/sections.h"
#include "support/same_text.h"

static const char *section(const char *heading) {
    const char *start = strstr(test_read(TEST_SOURCE_DIR "/docs/job.md"), heading);
    const char *end = start ? strstr(start + 1, "\n## ") : NULL;
    return end ? sw_arena_format(test_arena(), "%.*s", (int)(end - start), start) : "";
}

static void check_named(const char *text, const char *word) {
    test_check(strstr(text, sw_arena_format(test_arena(), "`%s`", word)) != NULL, __FILE__, __LINE__,
               "docs/job.md does not name %s", word);
}

static void every_key_is_named(void) {
    const struct {
        const char *heading, *const *keys;
    } parts[] = {{"## Top level", sw_job_keys},        {"## Sources", sw_source_keys},
                 {"### Variables", sw_variable_keys},  {"## Sources", sw_region_keys},
                 {"## Select", sw_select_keys},        {"## Bootstrap", sw_bootstrap_keys},
                 {"## Extremes", sw_extremes_keys},    {"## Sources", sw_exclusion_keys},
                 {"## Assessment", sw_long_term_keys}, {"## Compare", sw_compare_keys}};
    for (size_t i = 0; i < SW_LENGTH(parts); i++)
        for (const char *const *key = parts[i].keys; *key; key++)
            check_named(section(parts[i].heading), *key);
    for (size_t i = 0; i < SW_QUANTITY_COUNT; i++)
        check_named(section("### Variables"), sw_quantities[i].name);
    for (size_t i = 0; i < SW_GROUP_COUNT; i++)
        check_named(section("## Groups"), sw_groups[i].name);
    for (size_t i = 0; i < SW_CLASS_SCHEME_COUNT; i++)
        check_named(section("## Top level"), sw_class_schemes[i].name);
}

static void every_setting_has_its_choices_and_default(void) {
    const sw_recipe standard = sw_recipe_default();
    for (size_t i = 0; i < sw_setting_count; i++) {
        const char *start = sw_arena_format(test_arena(), "\n| `%s` | ", sw_settings[i].name);
        const char *row = strstr(section("## Recipes"), start);
        test_check(row != NULL, __FILE__, __LINE__, "docs/job.md has no row for %s", sw_settings[i].name);
        if (!row)
            continue;
        row += strlen(start);
        row += strspn(row, "`[");
        char expected[SW_SETTING_TEXT], stated[SW_SETTING_TEXT];
        sw_recipe recipe = standard;
        sw_error error;
        CHECK(sw_recipe_set(&recipe, sw_settings[i].name,
                            sw_arena_format(test_arena(), "%.*s", (int)strcspn(row, "`]|"), row),
                            &error) == SW_OK);
        CHECK_STRING(sw_recipe_get(&recipe, i, stated), sw_recipe_get(&standard, i, expected));
        for (size_t word = 0; word < sw_settings[i].word_count; word++)
            check_named(section("## Recipes"), sw_settings[i].words[word].name);
    }
}

static void the_example_is_a_job(void) {
    char *text = strstr(sw_arena_text(test_arena(), section("# Job files")), "sources:");
    REQUIRE(text && strchr(text, '`'));
    *strchr(text, '`') = '\0';
    sw_job job = {0};
    sw_job_reader reader = {.job = &job, .offline = true};
    sw_error error;
    CHECK(sw_job_parse(&reader, "job.yaml", text, NULL, 0, &error) == SW_OK && job.recipe_count == 3);
    sw_job_free(&job);
}

static void every_option_of_import_is_named(void) {
    const char *page = test_read(TEST_SOURCE_DIR "/docs/import.md"),
               *help = RUN("shearwater import --help").out;
    size_t count = 0;
    for (const char *at = strstr(help, "\n  --"); at; at = strstr(at + 1, "\n  --"), count++)
        CHECK_CONTAINS(page, sw_arena_format(test_arena(), "`%.*s", (int)strcspn(at + 3, " "), at + 3));
    CHECK(count >= 10);
}

TEST_MAIN(TEST(every_key_is_named), TEST(every_setting_has_its_choices_and_default),
          TEST(the_example_is_a_job), TEST(every_option_of_import_is_named))
