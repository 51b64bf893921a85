/* Each year's highest wind: kept among a place's sums, and fitted at the end. */
#ifndef SW_STATS_MAXIMA_H
#define SW_STATS_MAXIMA_H

#include "base/vector.h"
#include "stats/sums.h"

/* A block's records, cut where a year ends. */
typedef struct {
    size_t begin, count;
    struct {
        uint32_t end, year; /* counted from the layout's first */
    } at[SW_BLOCK];
} sw_year_runs;

/* For the rising instants from times[begin] up to times[end]. */
void sw_year_runs_find(sw_year_runs *runs, const sw_shape *shape, sw_calendar calendar, const int64_t *times,
                       size_t begin, size_t end);

/* `winds` hold SW_BLOCK items for each height, and `used` is 1 or 0. */
void sw_maxima_add(const sw_layout *layout, const sw_year_runs *runs, size_t recipe, const float *winds,
                   const int32_t *used, sw_sums sums);

/* One recipe's years at one place. */
typedef struct {
    double *coverage; /* [year] */
    double *maxima;   /* [height][year]; NaN for a year that is left out */
    double *omitted;  /* [height]: the highest wind of the years left out, or NaN */
    sw_gumbel *fits;  /* [height] */
    size_t left_out;  /* between the first and the last year that have records */
    double *scratch;
} sw_annual;

sw_annual sw_annual_new(const sw_layout *layout, sw_arena *arena);
/* `step` is the time between records, in seconds. */
void sw_annual_fill(sw_annual *annual, const sw_layout *layout, sw_sums sums, size_t recipe,
                    sw_calendar calendar, int64_t step);

#endif
