/* What one check is given, and the checks themselves. */
#ifndef SW_RESULT_CHECKS_CHECK_H
#define SW_RESULT_CHECKS_CHECK_H

#include "result/description.h"
#include "result/result.h"

/* A source's time axis, inside the job's period. */
typedef struct {
    double days, step;          /* from end to end, the last step included; s */
    double instants[SW_MONTHS]; /* in each calendar month; NaN if unknown */
} sw_time_axis_facts;

typedef struct {
    sw_result *result;
    sw_focus focus; /* at the hub height. The place is SW_EVERY for a grid, and for very many sites */
    double records; /* used by this recipe, over all of the focus's places */
    double places;  /* that have records */
    sw_time_axis_facts time;
    const sw_described_source *source; /* or NULL */
} sw_checked;

typedef struct {
    const char *text; /* NULL if all is well. It follows "At SITE, ", so it starts with a small letter */
    double size;      /* the largest is reported, where many places or recipes have the fault */
} sw_finding;

static inline double sw_checked_value(const sw_checked *checked, const char *name) {
    return sw_result_value(checked->result, name, checked->focus);
}

static inline const char *sw_checked_recipe(const sw_checked *checked) {
    return checked->result->recipe_names[checked->focus.recipe];
}

#define SW_FOUND(checked, size, ...)                                                                         \
    ((sw_finding){sw_arena_format((checked)->result->arena, __VA_ARGS__), (size)})

/* sample.c: which records there are. */
sw_finding sw_check_length(const sw_checked *checked);
sw_finding sw_check_seasons(const sw_checked *checked);
sw_finding sw_check_withheld(const sw_checked *checked);
sw_finding sw_check_directions(const sw_checked *checked);

/* method.c: how a recipe fared. */
sw_finding sw_check_limits(const sw_checked *checked);
sw_finding sw_check_score(const sw_checked *checked);
sw_finding sw_check_mean(const sw_checked *checked);
sw_finding sw_check_fastest(const sw_checked *checked);
sw_finding sw_check_offset(const sw_checked *checked);
sw_finding sw_check_weibull(const sw_checked *checked);
sw_finding sw_check_levels(const sw_checked *checked);

/* ice.c */
sw_finding sw_check_ice(const sw_checked *checked);

/* extremes.c */
sw_finding sw_check_extreme_years(const sw_checked *checked);
sw_finding sw_check_left_out_storm(const sw_checked *checked);

#endif
