#include "result/headline.h"

#include "physics/recipe.h"

#include <string.h>

#define USUAL_HUB_HEIGHT 100.0

size_t sw_hub_height(sw_result *result, sw_focus focus) {
    if (focus.height != SW_EVERY)
        return focus.height;
    size_t hub = 0;
    double nearest = INFINITY;
    focus.recipe = result->classify_by;
    for (focus.height = 0; focus.height < result->heights; focus.height++) {
        const bool scored = sw_result_value(result, "pair_count", focus) > 0;
        const double distance = fabs(result->height.at[focus.height] - USUAL_HUB_HEIGHT) + (scored ? 0 : 1e6);
        if (distance <= nearest) {
            nearest = distance;
            hub = focus.height;
        }
    }
    return hub;
}

/* How far down a default's order of preference this value stands; INFINITY if it is no default. A result
 * holds `stability` and `humidity` as the source settled them. */
static double distance_from_default(size_t setting, const char *text) {
    static const char *const settled[][6] = {{"stability", "default", "bulk", "flux", "given", "two_level"},
                                             {"humidity", "default", "measured", "assumed"}};
    for (size_t row = 0; row < SW_LENGTH(settled); row++)
        for (size_t i = 1; i < SW_LENGTH(*settled) && settled[row][i]; i++)
            if (strcmp(settled[row][0], sw_settings[setting].name) == 0 && strcmp(settled[row][i], text) == 0)
                return (double)i;
    const sw_recipe usual = sw_recipe_default();
    sw_recipe own = usual;
    char own_text[SW_SETTING_TEXT], usual_text[SW_SETTING_TEXT];
    sw_error ignored;
    if (!*text) /* the result is older than the setting */
        return 0;
    return sw_recipe_set(&own, sw_settings[setting].name, text, &ignored) == SW_OK &&
                   strcmp(sw_recipe_get(&own, setting, own_text),
                          sw_recipe_get(&usual, setting, usual_text)) == 0
               ? 0
               : INFINITY;
}

size_t sw_default_recipe(sw_result *result) {
    for (size_t recipe = 0; recipe < result->recipes; recipe++)
        if (strcmp(result->recipe_names[recipe], "default") == 0)
            return recipe;
    double *distances = SW_NEW(result->arena, double, result->recipes), least = INFINITY;
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        const char *const *texts = sw_result_setting(result, sw_settings[setting].name);
        for (size_t recipe = 0; recipe < result->recipes; recipe++)
            distances[recipe] += distance_from_default(setting, texts[recipe]);
    }
    const char *const *calibrations = sw_result_setting(result, "calibration");
    size_t found = SW_EVERY;
    for (size_t recipe = 0; recipe < result->recipes; recipe++) {
        if (distances[recipe] < least && !*calibrations[recipe]) {
            least = distances[recipe];
            found = recipe;
        }
    }
    return found;
}

/* SW_EVERY if no score at that height is independent. */
static size_t best_at(sw_result *result, size_t height) {
    size_t best = SW_EVERY;
    double least = INFINITY;
    for (sw_focus focus = {0, height, SW_EVERY}; focus.recipe < result->recipes; focus.recipe++) {
        const double rmse = sw_result_value(result, "rmse", focus);
        if (rmse < least && sw_result_value(result, "score_is_independent", focus) != 0) {
            least = rmse;
            best = focus.recipe;
        }
    }
    return best;
}

/* Tries the heights outward from the hub's, the higher first where two are as near. */
static size_t best_near(sw_result *result, size_t hub, size_t *scored_height) {
    const double *heights = result->height.at;
    for (size_t below = hub, above = hub; below > 0 || above < result->heights;) {
        const bool upward = above < result->heights &&
                            (!below || heights[above] - heights[hub] <= heights[hub] - heights[below - 1]);
        *scored_height = upward ? above++ : --below;
        const size_t best = best_at(result, *scored_height);
        if (best != SW_EVERY)
            return best;
    }
    *scored_height = SW_EVERY;
    return SW_EVERY;
}

static size_t first_anchored(sw_result *result) {
    const char *const *anchors = sw_result_setting(result, "anchor");
    for (size_t recipe = 0; recipe < result->recipes; recipe++)
        if (strcmp(anchors[recipe], "nearest") == 0)
            return recipe;
    return SW_EVERY;
}

sw_headline sw_headline_of(sw_result *result, sw_focus focus) {
    const size_t hub = sw_hub_height(result, (sw_focus){SW_EVERY, focus.height, SW_EVERY});
    sw_headline headline = {.height = focus.place == SW_EVERY ? hub : sw_hub_height(result, focus),
                            .reason = result->recipes == 1       ? SW_HEADLINE_ONLY
                                      : focus.recipe != SW_EVERY ? SW_HEADLINE_ASKED
                                                                 : SW_HEADLINE_BEST};
    const size_t best = best_near(result, hub, &headline.scored_height);
    headline.recipe = result->recipes == 1 ? 0 : focus.recipe != SW_EVERY ? focus.recipe : best;
    const size_t anchored = headline.reason == SW_HEADLINE_BEST ? first_anchored(result) : SW_EVERY;
    if (anchored != SW_EVERY) {
        headline.recipe = anchored;
        headline.reason = SW_HEADLINE_ANCHORED;
    }
    if (headline.recipe != SW_EVERY)
        return headline;
    const size_t usual = sw_default_recipe(result);
    headline.recipe = usual != SW_EVERY ? usual : result->classify_by;
    headline.reason = usual != SW_EVERY ? SW_HEADLINE_DEFAULT : SW_HEADLINE_CLASSIFIES;
    return headline;
}

const char *sw_headline_because(sw_result *result, sw_headline headline) {
    if (headline.reason == SW_HEADLINE_ASKED || headline.reason == SW_HEADLINE_ONLY)
        return headline.reason == SW_HEADLINE_ASKED ? "it was asked for" : "it is the job's only recipe";
    if (headline.reason == SW_HEADLINE_ANCHORED)
        return "it passes through the wind that the data has nearest each height (`anchor: nearest`)";
    if (headline.reason == SW_HEADLINE_BEST)
        return sw_arena_format(
            result->arena, "it has the least RMSE at %g m%s among the independent scores (%.2f m/s)",
            result->height.at[headline.scored_height],
            result->places == 1 ? ""
            : result->is_grid   ? ", over all cells,"
                                : ", over all sites,",
            sw_result_value(result, "rmse", (sw_focus){headline.recipe, headline.scored_height, SW_EVERY}));
    double low = INFINITY, high = -INFINITY;
    for (sw_focus focus = {0, headline.height, SW_EVERY}; focus.recipe < result->recipes; focus.recipe++) {
        const double mean = sw_result_value(result, "wind_speed_mean", focus);
        low = fmin(low, mean);
        high = fmax(high, mean);
    }
    return sw_arena_format(
        result->arena,
        "no recipe has an independent score, and %s; the %zu recipes give %.2f to %.2f m/s "
        "at %g m",
        headline.reason == SW_HEADLINE_DEFAULT
            ? "it is the default recipe"
            : "it is the one whose stability sorts the records into classes",
        result->recipes, low, high, result->height.at[headline.height]);
}
