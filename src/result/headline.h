/* The one recipe and height that stand for a result, at all its places, where the user names none. */
#ifndef SW_RESULT_HEADLINE_H
#define SW_RESULT_HEADLINE_H

#include "result/result.h"

typedef enum {
    SW_HEADLINE_ASKED,
    SW_HEADLINE_ONLY,
    SW_HEADLINE_ANCHORED, /* the first with `anchor: nearest`, which loses no measurement */
    SW_HEADLINE_BEST,     /* the least RMSE over all places, among independent scores */
    SW_HEADLINE_DEFAULT,
    SW_HEADLINE_CLASSIFIES
} sw_headline_reason;

typedef struct {
    size_t recipe, height;
    size_t scored_height; /* the nearest to `height` that has an independent score, or SW_EVERY */
    sw_headline_reason reason;
} sw_headline;

/* What the focus names is kept. Its place bears on the height alone. */
sw_headline sw_headline_of(sw_result *result, sw_focus focus);
/* Ends the sentence "It is used because ...", without the full stop. */
const char *sw_headline_because(sw_result *result, sw_headline headline);

/* The focus's own height, or the one nearest 100 m among those scored, or among all if none is. */
size_t sw_hub_height(sw_result *result, sw_focus focus);
/* The recipe that a job with no `recipes` would run, under any name; SW_EVERY if the result lacks it. */
size_t sw_default_recipe(sw_result *result);

#endif
