#include "present/ranking.h"

#include <stdlib.h>

static int by_rmse(const void *left, const void *right) {
    const sw_standing *a = left, *b = right;
    const double first = isnan(a->rmse) ? INFINITY : a->rmse, second = isnan(b->rmse) ? INFINITY : b->rmse;
    if (a->competes != b->competes && !isinf(first) && !isinf(second))
        return a->competes ? -1 : 1;
    if (first != second)
        return first < second ? -1 : 1;
    return (a->recipe > b->recipe) - (a->recipe < b->recipe);
}

sw_ranking sw_rank(sw_result *result, sw_focus focus) {
    sw_standing *standings = SW_NEW(result->arena, sw_standing, result->recipes);
    const bool anchored = sw_dataset_find(result->file, "sector_frequency_at_height") >= 0;
    for (focus.recipe = 0; focus.recipe < result->recipes; focus.recipe++) {
        const double low = sw_result_value(result, "rmse_difference_low", focus);
        standings[focus.recipe] = (sw_standing){focus.recipe, sw_result_value(result, "rmse", focus),
                                                sw_result_value(result, "score_is_independent", focus) != 0,
                                                isnan(low) ? SW_UNTESTED
                                                : low <= 0 ? SW_TIED
                                                           : SW_WORSE,
                                                true};
        standings[focus.recipe].competes = !anchored || standings[focus.recipe].independent;
    }
    qsort(standings, result->recipes, sizeof *standings, by_rmse);
    sw_ranking ranking = {.standings = standings, .best = SW_EVERY};
    bool past_a_worse_one = false;
    for (size_t i = 0; i < result->recipes && !isnan(standings[i].rmse); i++) {
        sw_standing *standing = &standings[i];
        if (i == 0 && standing->competes)
            standing->verdict = SW_LEAST_RMSE;
        if (standing->verdict == SW_TIED && past_a_worse_one)
            standing->verdict = SW_UNDECIDED;
        past_a_worse_one |= standing->verdict == SW_WORSE;
        ranking.scored++;
        ranking.tied += standing->verdict == SW_TIED;
        ranking.undecided += standing->verdict == SW_UNDECIDED;
        if (standing->independent && ranking.best == SW_EVERY)
            ranking.best = standing->recipe;
    }
    return ranking;
}
