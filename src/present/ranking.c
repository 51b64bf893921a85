#include "present/ranking.h"

#include <stdlib.h>

static int by_rmse(const void *left, const void *right) {
    const sw_standing *a = left, *b = right;
    const double first = isnan(a->rmse) ? INFINITY : a->rmse, second = isnan(b->rmse) ? INFINITY : b->rmse;
    if (first != second)
        return first < second ? -1 : 1;
    return (a->recipe > b->recipe) - (a->recipe < b->recipe);
}

sw_ranking sw_rank(sw_result *result, sw_focus focus) {
    sw_standing *standings = SW_NEW(result->arena, sw_standing, result->recipes);
    for (focus.recipe = 0; focus.recipe < result->recipes; focus.recipe++) {
        const double low = sw_result_value(result, "rmse_difference_low", focus);
        standings[focus.recipe] = (sw_standing){focus.recipe, sw_result_value(result, "rmse", focus),
                                                sw_result_value(result, "score_is_independent", focus) != 0,
                                                isnan(low) ? SW_UNTESTED
                                                : low <= 0 ? SW_TIED
                                                           : SW_WORSE};
    }
    qsort(standings, result->recipes, sizeof *standings, by_rmse);
    sw_ranking ranking = {.standings = standings, .featured = result->classify_by};
    for (size_t i = 0; i < result->recipes && !isnan(standings[i].rmse); i++) {
        if (i == 0)
            standings[i].verdict = SW_LEAST_RMSE;
        ranking.scored++;
        ranking.tied += standings[i].verdict == SW_TIED;
        if (standings[i].independent && !ranking.featured_won) {
            ranking.featured = standings[i].recipe;
            ranking.featured_won = true;
        }
    }
    return ranking;
}

size_t sw_hub_height(sw_result *result, sw_focus focus) {
    if (focus.height != SW_EVERY)
        return focus.height;
    size_t hub = 0;
    double nearest = INFINITY;
    focus.recipe = focus.recipe == SW_EVERY ? result->classify_by : focus.recipe;
    for (focus.height = 0; focus.height < result->heights; focus.height++) {
        const bool scored = sw_result_value(result, "pair_count", focus) > 0;
        const double distance = fabs(result->height.at[focus.height] - 100) + (scored ? 0 : 1e6);
        if (distance <= nearest) {
            nearest = distance;
            hub = focus.height;
        }
    }
    return hub;
}

sw_focus sw_featured(sw_result *result, sw_focus focus) {
    focus.height = sw_hub_height(result, focus);
    if (focus.recipe == SW_EVERY)
        focus.recipe = sw_rank(result, focus).featured;
    return focus;
}
