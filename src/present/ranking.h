/* Which height and recipe a summary, a report or an export speaks of when the user names none. */
#ifndef SW_PRESENT_RANKING_H
#define SW_PRESENT_RANKING_H

#include "result/result.h"

typedef enum {
    SW_UNTESTED, /* there is no interval */
    SW_LEAST_RMSE,
    SW_TIED, /* the interval of its difference from the least holds 0 */
    SW_WORSE
} sw_verdict;

typedef struct {
    size_t recipe;
    double rmse; /* NaN if not scored */
    bool independent;
    sw_verdict verdict;
} sw_standing;

typedef struct {
    const sw_standing *standings; /* every recipe: by RMSE, then the unscored in the job's order */
    size_t scored, tied;
    /* The least RMSE among independent scores. Without one, the recipe that classifies. */
    size_t featured;
    bool featured_won;
} sw_ranking;

/* At the focus's height and place. */
sw_ranking sw_rank(sw_result *result, sw_focus focus);

/* The focus's own height, or the one nearest 100 m among those scored, or among all if none is. */
size_t sw_hub_height(sw_result *result, sw_focus focus);

/* The focus with its height and recipe settled. */
sw_focus sw_featured(sw_result *result, sw_focus focus);

#endif
