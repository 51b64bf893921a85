#include "output/ranking.h"

#include <stdlib.h>

static int by_rmse(const void *left, const void *right) {
    const sw_standing *a = left, *b = right;
    const double first = isnan(a->rmse) ? INFINITY : a->rmse, second = isnan(b->rmse) ? INFINITY : b->rmse;
    if (first != second)
        return first < second ? -1 : 1;
    return (a->recipe > b->recipe) - (a->recipe < b->recipe);
}

sw_ranking sw_rank(sw_result *result, sw_view view) {
    sw_standing *standings = SW_NEW(result->arena, sw_standing, result->recipes);
    for (view.recipe = 0; view.recipe < result->recipes; view.recipe++) {
        const double low = sw_result_value(result, "rmse_difference_low", view);
        standings[view.recipe] = (sw_standing){view.recipe, sw_result_value(result, "rmse", view),
                                               sw_result_value(result, "score_is_independent", view) != 0,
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

size_t sw_hub_height(sw_result *result, sw_view view) {
    if (view.height != SW_EVERY)
        return view.height;
    size_t hub = 0;
    double nearest = INFINITY;
    view.recipe = view.recipe == SW_EVERY ? result->classify_by : view.recipe;
    for (view.height = 0; view.height < result->heights; view.height++) {
        const bool scored = sw_result_value(result, "pair_count", view) > 0;
        const double distance = fabs(result->height.at[view.height] - 100) + (scored ? 0 : 1e6);
        if (distance <= nearest) {
            nearest = distance;
            hub = view.height;
        }
    }
    return hub;
}

sw_view sw_featured(sw_result *result, sw_view view) {
    view.height = sw_hub_height(result, view);
    if (view.recipe == SW_EVERY)
        view.recipe = sw_rank(result, view).featured;
    return view;
}
