/* One site's records, as measured and as each recipe solves them: what the papers' figures are drawn from. */
#ifndef SW_STUDY_DIAGNOSE_DIAGNOSIS_H
#define SW_STUDY_DIAGNOSE_DIAGNOSIS_H

#include "base/calendar.h"
#include "base/memory.h"

enum { SW_MAX_DIAGNOSED_RECIPES = 24, SW_MAX_DIAGNOSED = 8000000 /* records times recipes */ };

/* The last four are those of the classifying recipe. */
typedef enum {
    SW_SITE_USED, /* 1 for a record that passes `select` and is not calm, else 0 */
    SW_SITE_WIND,
    SW_SITE_DIRECTION,
    SW_SITE_UPPER_WIND,
    SW_SITE_INTENSITY,
    SW_SITE_AIR,
    SW_SITE_SEA,
    SW_SITE_LAND,
    SW_SITE_LAND_WIND,
    SW_SITE_LAND_DIRECTION,
    SW_SITE_COAST,
    SW_SITE_DIFFERENCE,
    SW_SITE_BUOYANCY,
    SW_SITE_STRATIFICATION,
    SW_SITE_INVERSION,
    SW_SITE_VALUE_COUNT
} sw_site_value;

typedef enum {
    SW_SOLVED_STABILITY, /* 10/L */
    SW_SOLVED_HUMIDITY,  /* 10/L_q */
    SW_SOLVED_FRICTION,
    SW_SOLVED_WIND, /* at the upper height */
    SW_SOLVED_FLAG,
    SW_SOLVED_VALUE_COUNT
} sw_solved_value;

typedef enum {
    SW_RECIPE_NAME,
    SW_RECIPE_STABILITY,
    SW_RECIPE_HUMIDITY,
    SW_RECIPE_LABEL_COUNT
} sw_recipe_label;

/* Values are NaN where absent. */
typedef struct {
    const char *site;
    double latitude, reference_height, height; /* the last is that of the upper wind */
    bool synthetic;
    sw_calendar calendar;
    size_t count, recipes, classify_by;
    const char *const *labels[SW_RECIPE_LABEL_COUNT]; /* [recipe] */
    const double *independent;                        /* [recipe]: 0 where the upper wind is also an input */
    const double *times;
    const double *measured[SW_SITE_VALUE_COUNT]; /* [record] */
    const double *solved[SW_SOLVED_VALUE_COUNT]; /* [recipe][record] */
} sw_diagnosis;

static inline const double *sw_solved(const sw_diagnosis *diagnosis, sw_solved_value value, size_t recipe) {
    return diagnosis->solved[value] + recipe * diagnosis->count;
}

#endif
