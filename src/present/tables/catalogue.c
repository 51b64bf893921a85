#include "present/tables/catalogue.h"

#include <string.h>

static bool has_many_sites(sw_result *result) {
    return !result->is_grid && result->places > SW_FEW_SITES;
}

#define SCORED "a wind measured at one of its `heights`"

const sw_table_kind sw_table_kinds[] = {
    {"records", "Records", SW_BRIEF, SW_BY_RECIPE | SW_FEATURED_ONLY, sw_fill_records, NULL, "records"},
    {"rejections", "Why records were not used", SW_BRIEF, SW_BY_RECIPE | SW_FEATURED_ONLY, sw_fill_rejections,
     NULL, "a record that was rejected"},
    {"climate", "Wind climate", SW_BRIEF, SW_BY_HEIGHT | SW_BY_RECIPE | SW_PROFILE, sw_fill_climate, NULL,
     "a record that was used"},
    {"extremes", "Extreme wind", SW_BRIEF, SW_BY_HEIGHT | SW_BY_RECIPE, sw_fill_extremes, NULL,
     "`extremes: true`"},
    {"scores", "Scores, best first", SW_BRIEF, SW_BY_HEIGHT | SW_BY_RECIPE | SW_RANKED, sw_fill_scores, NULL,
     SCORED},
    {"sites", "Sites", SW_BRIEF, SW_AT_HUB | SW_BY_SITE, sw_fill_sites, has_many_sites, "sites, not a grid"},
    {"spread", "How much the recipe matters", SW_USUAL, SW_BY_HEIGHT, sw_fill_spread, NULL,
     "several recipes"},
    {"classes", "Stability classes", SW_USUAL, SW_BY_RECIPE | SW_RANKED, sw_fill_classes, NULL,
     "a record that was not calm"},
    {"diagnostics", "Diagnostics, as means", SW_USUAL, SW_BY_RECIPE | SW_FEATURED_ONLY, sw_fill_diagnostics,
     NULL, "`diagnostics: true`"},
    {"barthelmie", "Predicted/observed wind by class, after Barthelmie et al. (2010), Table 1", SW_STUDY,
     SW_AT_HUB | SW_BY_RECIPE, sw_fill_barthelmie, sw_fits_barthelmie, "the group `class` and " SCORED},
    {"humidity", "Change in wind by 10/L, after Barthelmie et al. (2010), Fig. 7", SW_STUDY,
     SW_AT_HUB | SW_NARROW, sw_fill_humidity, sw_fits_humidity,
     "the group `stability` and `diagnostics: true`"},
    {"lange", "Observed/predicted wind by method, after Lange et al., Table 1", SW_STUDY,
     SW_AT_HUB | SW_BY_RECIPE | SW_LONG, sw_fill_lange, sw_fits_lange, SCORED},
    {"coastal", "Observed/predicted wind in coastal flow, after Lange et al.", SW_STUDY,
     SW_AT_HUB | SW_NARROW, sw_fill_coastal, sw_fits_coastal,
     "a group such as `stability` or `buoyancy_number`, and " SCORED},
    {"turbulence", "Turbulence intensity by wind speed, after Lange et al.", SW_STUDY, SW_AT_HUB | SW_NARROW,
     sw_fill_turbulence, sw_fits_lange,
     "the group `speed`, `diagnostics: true` and a wind_speed_std measured at one of its `heights`"},
    {"sectors", "Wind by direction", SW_ON_REQUEST, SW_AT_HUB | SW_BY_RECIPE | SW_FEATURED_ONLY,
     sw_fill_sectors, NULL, "a wind direction and the group `sector`"},
    {"recipes", "Recipes", SW_ON_REQUEST, 0, sw_fill_recipes, NULL, "recipes"},
    {"values", "Main values", SW_ON_REQUEST, SW_BY_HEIGHT | SW_BY_RECIPE, sw_fill_values, NULL, "records"},
    {"maxima", "Annual maxima", SW_ON_REQUEST, SW_AT_HUB | SW_BY_RECIPE | SW_FEATURED_ONLY, sw_fill_maxima,
     NULL, "`extremes: true`"},
    {"by_GROUP", "By group", SW_ON_REQUEST, SW_AT_HUB | SW_BY_RECIPE | SW_FEATURED_ONLY, sw_fill_group, NULL,
     "that group among its `groups`"},
};
const size_t sw_table_kind_count = SW_LENGTH(sw_table_kinds);
const sw_table_catalogue sw_result_tables = {sw_table_kinds, SW_LENGTH(sw_table_kinds)};

const sw_table_kind *sw_table_kind_named(const sw_table_catalogue *catalogue, const char *name) {
    for (size_t i = 0; i < catalogue->count; i++)
        if (strcmp(catalogue->kinds[i].name, strncmp(name, "by_", 3) == 0 ? "by_GROUP" : name) == 0)
            return &catalogue->kinds[i];
    return NULL;
}

static void remark_cut(sw_rows *rows, size_t shown, size_t count, const char *what) {
    if (shown < count && rows->table->row_count)
        sw_table_remark(rows->table, sw_arena_format(rows->result->arena,
                                                     "%zu of %zu %s are shown; `summary --all` shows all.",
                                                     shown, count, what));
}

/* `only` is the one recipe to show, or SW_EVERY. */
static void fill_recipes(sw_rows *rows, const sw_table_kind *kind, size_t only) {
    sw_result *result = rows->result;
    const size_t limit = kind->shape & SW_NARROW ? 4 : kind->shape & SW_LONG ? 2 * SW_FEW_ROWS : SW_FEW_ROWS;
    const bool cut = only == SW_EVERY && !rows->scope.every_recipe && result->recipes > limit;
    size_t *recipes = SW_NEW(result->arena, size_t, result->recipes);
    size_t *ranks = SW_NEW(result->arena, size_t, result->recipes);
    for (size_t i = 0; i < result->recipes; i++) {
        ranks[rows->ranking.standings[i].recipe] = i;
        recipes[i] = kind->shape & SW_RANKED ? rows->ranking.standings[i].recipe : i;
    }
    rows->recipes = recipes;
    rows->recipe_count = only != SW_EVERY ? 1 : cut ? SW_MIN(limit, 10) : result->recipes;
    if (only != SW_EVERY)
        recipes[0] = only;
    rows->focus.recipe = SW_EVERY;
    if (!(kind->shape & SW_BY_RECIPE))
        kind->fill(rows);
    for (size_t i = 0; kind->shape & SW_BY_RECIPE && i < rows->recipe_count; i++) {
        rows->focus.recipe = recipes[i];
        rows->standing = rows->ranking.standings[ranks[recipes[i]]];
        kind->fill(rows);
    }
    if (cut && kind->shape & (SW_BY_RECIPE | SW_NARROW))
        remark_cut(rows, rows->recipe_count, result->recipes, "recipes");
}

/* With `sample: each`, no one recipe's counts stand for the others'. */
static bool counts_agree(sw_result *result, sw_focus focus) {
    focus.recipe = 0;
    const double first = sw_result_value(result, "record_count", focus);
    for (focus.recipe = 1; focus.recipe < result->recipes; focus.recipe++)
        if (sw_result_value(result, "record_count", focus) != first)
            return false;
    return true;
}

static void fill_place(sw_rows *rows, const sw_table_kind *kind, size_t place) {
    sw_result *result = rows->result;
    const sw_scope scope = rows->scope;
    sw_focus hub = {scope.focus.recipe, scope.focus.height, place};
    hub.height = sw_hub_height(result, hub);
    const sw_ranking at_hub = sw_rank(result, hub);
    size_t only = scope.focus.recipe;
    const bool few = only != SW_EVERY || result->recipes == 1 || !(kind->shape & SW_BY_RECIPE) ||
                     result->recipes * result->heights <= SW_FEW_ROWS;
    const bool profile =
        kind->shape & SW_PROFILE && !few && rows->headline.reason == SW_HEADLINE_BEST && !scope.every_recipe;
    const bool stands_for_all = kind->shape & SW_FEATURED_ONLY && only == SW_EVERY && !scope.every_recipe &&
                                (kind->fill != sw_fill_records || counts_agree(result, hub));
    if (profile || stands_for_all)
        only = rows->headline.recipe;
    const bool has_height = kind->shape & (SW_BY_HEIGHT | SW_AT_HUB);
    const bool all_heights = has_height && scope.focus.height == SW_EVERY &&
                             (scope.every_height || (kind->shape & SW_BY_HEIGHT && (few || profile)));
    for (size_t height = 0; height < result->heights; height++) {
        if (height != hub.height && !all_heights)
            continue;
        rows->focus = (sw_focus){SW_EVERY, has_height ? height : SW_EVERY, place};
        rows->ranking = height == hub.height ? at_hub : sw_rank(result, rows->focus);
        fill_recipes(rows, kind, only);
    }
}

sw_table sw_make_table_from(const sw_table_catalogue *catalogue, sw_result *result, const char *name,
                            sw_scope scope) {
    const sw_table_kind *kind = sw_table_kind_named(catalogue, name);
    sw_table table = {.arena = result->arena, .name = name, .title = kind->title};
    sw_rows rows = {.result = result, .table = &table, .group = name + strlen("by_"), .scope = scope};
    rows.headline = sw_headline_of(result, scope.focus);
    const bool each_site =
        scope.focus.place == SW_EVERY && !result->is_grid && (scope.every_site || kind->shape & SW_BY_SITE);
    if (!each_site || kind->fill == sw_fill_recipes) {
        fill_place(&rows, kind, scope.focus.place);
        return table;
    }
    const size_t shown = scope.every_site || result->places <= SW_FEW_ROWS ? result->places : 10;
    for (size_t place = 0; place < shown; place++)
        fill_place(&rows, kind, place);
    remark_cut(&rows, shown, result->places, "sites");
    return table;
}
