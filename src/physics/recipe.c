/* Which settings bear on a recipe, and which combinations have no meaning. */
#include "physics/recipe.h"

#include <string.h>

#define FIELD(name) offsetof(sw_recipe, name)

#define READS(NAME, word, help, reads, ...) reads,

sw_reads sw_roughness_reads(const sw_recipe *recipe) {
    static const sw_reads rows[] = {SW_READS_Z0, SW_ROUGHNESS_LAWS(READS) SW_READS_ROUGHNESS_LENGTH};
    return sw_recipe_is_scheme(recipe) ? SW_READS_NOTHING : rows[recipe->roughness];
}

sw_reads sw_profile_reads(const sw_recipe *recipe) {
    static const sw_reads rows[] = {SW_PROFILES(READS)};
    return rows[recipe->profile];
}

bool sw_recipe_measures_shear(const sw_recipe *recipe) {
    return (sw_profile_reads(recipe) & SW_READS_EXPONENT) && recipe->exponent == SW_EXPONENT_MEASURED;
}

bool sw_recipe_reads_levels(const sw_recipe *recipe) {
    return recipe->anchor != SW_ANCHOR_REFERENCE || sw_recipe_measures_shear(recipe);
}

/* Whether a method that `reads` those things reads the setting. */
static bool reads_setting(sw_reads reads, size_t field) {
    switch (field) {
    case FIELD(z0): return reads & SW_READS_Z0;
    case FIELD(charnock): return reads & SW_READS_CHARNOCK;
    case FIELD(exponent): return reads & SW_READS_EXPONENT;
    case FIELD(zi): return reads & SW_READS_ZI;
    case FIELD(skin_offset): return reads & SW_READS_UPWIND_LAND;
    default: return false;
    }
}

static bool has_stability(const sw_recipe *recipe, sw_stability stability) {
    /* An unresolved default may become any of these. */
    const bool may_be_default = stability == SW_STABILITY_BULK || stability == SW_STABILITY_FLUX ||
                                stability == SW_STABILITY_TWO_LEVEL;
    return recipe->stability == stability || (recipe->stability == SW_STABILITY_DEFAULT && may_be_default);
}

static bool has_humidity(const sw_recipe *recipe, sw_humidity humidity) {
    const bool may_be_default = humidity == SW_HUMIDITY_MEASURED || humidity == SW_HUMIDITY_ASSUMED;
    return recipe->humidity == humidity || (recipe->humidity == SW_HUMIDITY_DEFAULT && may_be_default);
}

static bool solve_uses(const sw_recipe *recipe, size_t field) {
    const bool scheme = sw_recipe_is_scheme(recipe);
    const bool thermal = recipe->stability != SW_STABILITY_NEUTRAL && recipe->stability != SW_STABILITY_GIVEN;
    const bool richardson = recipe->stability == SW_STABILITY_BULK_RICHARDSON;
    const bool bulk = has_stability(recipe, SW_STABILITY_BULK);
    const bool moist =
        thermal && (has_humidity(recipe, SW_HUMIDITY_MEASURED) || has_humidity(recipe, SW_HUMIDITY_ASSUMED));
    if (reads_setting(sw_roughness_reads(recipe), field))
        return true;
    switch (field) {
    case FIELD(stability): return true;
    case FIELD(roughness): return !scheme;
    case FIELD(humidity):
    case FIELD(levels): return thermal;
    case FIELD(psi): return !scheme && recipe->stability != SW_STABILITY_NEUTRAL;
    case FIELD(z0h): return bulk || (richardson && recipe->richardson_factor == SW_FACTOR_NEUTRAL);
    case FIELD(z0q): return moist && !scheme && !richardson;
    case FIELD(assumed_rh): return thermal && has_humidity(recipe, SW_HUMIDITY_ASSUMED);
    case FIELD(surface_saturation): return moist && !scheme;
    case FIELD(alpha):
        return thermal &&
               (recipe->humidity == SW_HUMIDITY_PRIESTLEY_TAYLOR || recipe->humidity == SW_HUMIDITY_SCALED);
    case FIELD(richardson_factor): return richardson;
    case FIELD(skin_offset): return bulk || richardson || scheme || moist;
    case FIELD(stability_limits): return recipe->stability != SW_STABILITY_NEUTRAL;
    case FIELD(waves):
    case FIELD(cool_skin): return sw_recipe_is_coare(recipe);
    case FIELD(sonic_crosswind):
    case FIELD(sonic_stress_height):
    case FIELD(sonic_flux_height):
    case FIELD(sonic_humidity): return has_stability(recipe, SW_STABILITY_FLUX);
    default: return false;
    }
}

static bool profile_uses(const sw_recipe *recipe, size_t field) {
    return field == FIELD(profile) || field == FIELD(anchor) ||
           reads_setting(sw_profile_reads(recipe), field);
}

bool sw_recipe_uses(const sw_recipe *recipe, size_t setting) {
    const size_t field = sw_settings[setting].offset;
    return solve_uses(recipe, field) || profile_uses(recipe, field);
}

static bool is_built_into_scheme(size_t field) {
    return field == FIELD(roughness) || field == FIELD(psi) || field == FIELD(z0) ||
           field == FIELD(charnock) || field == FIELD(z0h) || field == FIELD(z0q) ||
           field == FIELD(surface_saturation);
}

static sw_status check_scheme(const sw_recipe *recipe, sw_setting_set chosen, sw_error *error) {
    const bool own_humidity =
        has_humidity(recipe, SW_HUMIDITY_MEASURED) || has_humidity(recipe, SW_HUMIDITY_ASSUMED);
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        const size_t field = sw_settings[setting].offset;
        char text[SW_SETTING_TEXT];
        if ((((chosen >> setting) & 1) && is_built_into_scheme(field)) ||
            (field == FIELD(humidity) && !own_humidity))
            return SW_FAIL(error, SW_USAGE,
                           "stability %s cannot be combined with %s %s: it has its own roughness, psi and "
                           "moisture flux. Remove %s, or give it a recipe of its own",
                           sw_settings[0].words[recipe->stability].name, sw_settings[setting].name,
                           sw_recipe_get(recipe, setting, text), sw_settings[setting].name);
    }
    return SW_OK;
}

sw_status sw_recipe_check(const sw_recipe *recipe, sw_setting_set chosen, sw_error *error) {
    if (recipe->stability_limits[0] > 0 || recipe->stability_limits[1] < 0)
        return SW_FAIL(error, SW_USAGE,
                       "stability_limits %g, %g leave out neutral air (0); to keep only such records, use "
                       "select.stability",
                       recipe->stability_limits[0], recipe->stability_limits[1]);
    if (sw_recipe_is_coare(recipe) && recipe->cool_skin && recipe->skin_offset != 0)
        return SW_FAIL(
            error, SW_USAGE,
            "cool_skin and skin_offset %g would both turn the sea temperature into the skin's. Keep one",
            recipe->skin_offset);
    return sw_recipe_is_scheme(recipe) ? check_scheme(recipe, chosen, error) : SW_OK;
}

bool sw_recipes_share_solve(const sw_recipe *a, const sw_recipe *b) {
    static const size_t sizes[] = {[SW_SETTING_CHOICE] = sizeof(unsigned),
                                   [SW_SETTING_NUMBER] = sizeof(double),
                                   [SW_SETTING_PAIR] = 2 * sizeof(double),
                                   [SW_SETTING_SWITCH] = sizeof(bool)};
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        const size_t field = sw_settings[setting].offset;
        if (memcmp((const char *)a + field, (const char *)b + field, sizes[sw_settings[setting].kind]) != 0 &&
            (solve_uses(a, field) || solve_uses(b, field)))
            return false;
    }
    return true;
}
