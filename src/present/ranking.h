/* The recipes in order of their scores, at one height and place. */
#ifndef SW_PRESENT_RANKING_H
#define SW_PRESENT_RANKING_H

#include "result/result.h"

typedef enum {
    SW_UNTESTED, /* there is no interval */
    SW_LEAST_RMSE,
    SW_TIED,      /* the interval of its difference from the least holds 0 */
    SW_UNDECIDED, /* so does this one's, but only by its width: a recipe with less RMSE is worse */
    SW_WORSE
} sw_verdict;

typedef struct {
    size_t recipe;
    double rmse; /* NaN if not scored */
    bool independent;
    sw_verdict verdict;
    bool competes; /* beside an anchored recipe, only independent scores do */
} sw_standing;

typedef struct {
    const sw_standing *standings; /* every recipe: by RMSE, then the unscored in the job's order */
    size_t scored, tied, undecided;
    size_t best; /* the least RMSE among independent scores, or SW_EVERY */
} sw_ranking;

/* At the focus's height and place. */
sw_ranking sw_rank(sw_result *result, sw_focus focus);

#endif
