#include "support/physics_table.h"

#include <string.h>

#define BULK (SW_BIT(SW_WIND_SPEED) | SW_BIT(SW_AIR_TEMPERATURE) | SW_BIT(SW_SEA_TEMPERATURE))
#define FLUXES (SW_BIT(SW_WIND_SPEED) | SW_BIT(SW_FRICTION_VELOCITY) | SW_BIT(SW_HEAT_FLUX))

static void settings_read_back_as_they_were_written(void) {
    static const char *const cases[][3] = {{"stability", "coare36", "coare36"},
                                           {"charnock", "1.10e-2", "0.011"},
                                           {"z0", "0.30000000000000004", "0.30000000000000004"},
                                           {"z0h", "z0", "z0"},
                                           {"zi", "given", "given"},
                                           {"skin_offset", "-1", "-1"},
                                           {"stability_limits", "-1, 0.5", "-1,0.5"},
                                           {"levels", "21", "21,0"},
                                           {"waves", "true", "true"}};
    sw_recipe recipe = sw_recipe_default();
    sw_error error;
    char text[SW_SETTING_TEXT], again[SW_SETTING_TEXT];
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        CHECK(sw_recipe_set(&recipe, cases[i][0], cases[i][1], &error) == SW_OK);
        CHECK(strcmp(sw_recipe_get(&recipe, sw_setting_named(cases[i][0]), text), cases[i][2]) == 0);
    }
    const sw_recipe defaults = sw_recipe_default();
    for (size_t row = 0; row < sw_setting_count; row++) {
        CHECK(sw_recipe_set(&recipe, sw_settings[row].name, sw_recipe_get(&defaults, row, text), &error) ==
              SW_OK);
        CHECK(strcmp(sw_recipe_get(&recipe, row, again), text) == 0);
    }
}

static void a_bad_value_is_refused_with_the_choices(void) {
    static const char *const cases[][3] = {{"roughnes", "smith", "the nearest is roughness"},
                                           {"roughness", "charnok", "Did you mean charnock?"},
                                           {"psi", "", "dyer, holtslag_de_bruin"},
                                           {"assumed_rh", "70", "a number from 0 to 1"},
                                           {"z0h", "-1", "beljaars, z0 or a number"},
                                           {"z0", "nan", "1e-09 to 5 m"},
                                           {"z0", "0,1", "'0,1'"},
                                           {"stability_limits", "2,-10", "two rising numbers"},
                                           {"stability_limits", "-1", "two rising numbers"},
                                           {"levels", "10,20,30", "two rising numbers"},
                                           {"waves", "maybe", "true or false"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_recipe recipe = sw_recipe_default();
        sw_error error = {0};
        CHECK(sw_recipe_set(&recipe, cases[i][0], cases[i][1], &error) == SW_USAGE);
        CHECK_CONTAINS(error.message, cases[i][2]);
    }
}

/* The refusal, or "". `chosen` is a key that the user gave. */
static const char *refusal(const char *settings, const char *chosen) {
    const sw_recipe recipe = test_recipe(settings);
    sw_error *error = SW_NEW(test_arena(), sw_error, 1);
    sw_recipe_check(&recipe, 1U << sw_setting_named(chosen), error);
    return error->message;
}

static void only_meaningless_combinations_are_refused(void) {
    CHECK_CONTAINS(refusal("stability=coare36 roughness=charnock", "roughness"),
                   "coare36 cannot be combined with roughness charnock");
    CHECK_CONTAINS(refusal("stability=coare35", "psi"), "with psi");
    CHECK_CONTAINS(refusal("stability=coare35 humidity=scaled", "humidity"), "with humidity scaled");
    CHECK_CONTAINS(refusal("stability_limits=0.1,1", "stability_limits"), "select.stability");
    CHECK(!*refusal("stability=coare36 profile=gryning", "profile"));
    CHECK(!*refusal("roughness=constant charnock=0.03", "charnock"));
    CHECK(!*refusal("stability=neutral humidity=scaled", "humidity"));
}

static bool share(const char *first, const char *second) {
    const sw_recipe a = test_recipe(first), b = test_recipe(second);
    return sw_recipes_share_solve(&a, &b);
}

static void recipes_share_a_solve_unless_it_could_differ(void) {
    CHECK(share("", "profile=gryning zi=300 exponent=0.2 charnock=0.03"));
    CHECK(share("stability=neutral humidity=none", "stability=neutral humidity=scaled psi=dyer"));
    CHECK(!share("roughness=charnock", "roughness=charnock charnock=0.03"));
    CHECK(!share("", "levels=10,50") && !share("", "psi=dyer") && !share("", "stability_limits=-10,1"));
}

static void defaults_follow_the_source(void) {
    static const struct {
        sw_inventory source;
        sw_stability stability;
        sw_humidity humidity;
    } cases[] = {{{BULK | SW_BIT(SW_FRICTION_VELOCITY) | SW_BIT(SW_HEAT_FLUX) | SW_BIT(SW_DEW_POINT)},
                  SW_STABILITY_BULK,
                  SW_HUMIDITY_MEASURED},
                 {{BULK}, SW_STABILITY_BULK, SW_HUMIDITY_ASSUMED},
                 {{FLUXES | SW_BIT(SW_OBUKHOV_LENGTH)}, SW_STABILITY_FLUX, SW_HUMIDITY_NONE},
                 {{FLUXES | SW_BIT(SW_LATENT_HEAT_FLUX)}, SW_STABILITY_FLUX, SW_HUMIDITY_MEASURED},
                 {{SW_BIT(SW_WIND_SPEED) | SW_BIT(SW_OBUKHOV_LENGTH)}, SW_STABILITY_GIVEN, SW_HUMIDITY_NONE},
                 {{BULK & ~SW_BIT(SW_SEA_TEMPERATURE), SW_BIT(SW_AIR_TEMPERATURE)},
                  SW_STABILITY_TWO_LEVEL,
                  SW_HUMIDITY_ASSUMED},
                 {{SW_BIT(SW_WIND_SPEED)}, SW_STABILITY_NEUTRAL, SW_HUMIDITY_NONE}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        sw_recipe recipe = sw_recipe_default();
        sw_needs needs;
        sw_error error;
        REQUIRE(sw_recipe_resolve(&recipe, &cases[i].source, &needs, &error) == SW_OK);
        CHECK(recipe.stability == cases[i].stability && recipe.humidity == cases[i].humidity);
    }
}

static void a_recipe_reads_no_more_than_it_needs(void) {
    const sw_inventory everything = {~UINT64_C(0), ~UINT64_C(0), true, true};
    sw_recipe recipe = sw_recipe_default();
    sw_needs needs;
    sw_error error;
    REQUIRE(sw_recipe_resolve(&recipe, &everything, &needs, &error) == SW_OK);
    CHECK(needs.required.lower == (BULK | SW_BIT(SW_RELATIVE_HUMIDITY)) &&
          needs.optional.lower == (SW_BIT(SW_PRESSURE) | SW_BIT(SW_SEA_ICE_FRACTION)));
    CHECK(!needs.required.upper && !needs.required.fetch && !needs.required.latitude);
}

static void all_that_a_source_lacks_is_named(void) {
    sw_recipe recipe =
        test_recipe("stability=bulk roughness=taylor_yelland humidity=measured profile=gryning");
    const sw_inventory source = {SW_BIT(SW_WIND_SPEED) | SW_BIT(SW_AIR_TEMPERATURE),
                                 SW_BIT(SW_AIR_TEMPERATURE)};
    sw_needs needs;
    sw_error error;
    REQUIRE(sw_recipe_resolve(&recipe, &source, &needs, &error) == SW_USAGE);
    CHECK_CONTAINS(error.message,
                   "stability bulk needs sea_temperature (what would run: stability neutral, two_level)");
    CHECK_CONTAINS(error.message, "roughness taylor_yelland needs wave_height and peak_period");
    CHECK_CONTAINS(error.message, "humidity measured needs relative_humidity");
    CHECK_CONTAINS(error.message, "profile gryning needs the source's latitude");
}

static void the_manual_names_every_setting_and_method(void) {
    const char *manual = test_read(TEST_SOURCE_DIR "/docs/methods.md");
    for (size_t row = 0; row < sw_setting_count; row++) {
        CHECK_CONTAINS(manual, sw_arena_format(test_arena(), "`%s`", sw_settings[row].name));
        for (size_t word = 0; word < sw_settings[row].word_count; word++)
            CHECK_CONTAINS(manual, sw_arena_format(test_arena(), "`%s`", sw_settings[row].words[word].name));
    }
}

TEST_MAIN(TEST(settings_read_back_as_they_were_written), TEST(a_bad_value_is_refused_with_the_choices),
          TEST(only_meaningless_combinations_are_refused), TEST(recipes_share_a_solve_unless_it_could_differ),
          TEST(defaults_follow_the_source), TEST(a_recipe_reads_no_more_than_it_needs),
          TEST(all_that_a_source_lacks_is_named), TEST(the_manual_names_every_setting_and_method))
