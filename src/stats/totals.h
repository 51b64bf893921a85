/* One recipe's sums at one place as real numbers, with the overall bin, the month weights and the Weibull
 * fits. */
#ifndef SW_STATS_TOTALS_H
#define SW_STATS_TOTALS_H

#include "stats/sums.h"
#include "stats/weibull.h"

/* Bin layout->bins is the overall one. */
typedef struct {
    double *rows;    /* [bin][word] */
    double *classes; /* [bin][class slot] */
    double *records; /* [bin] */
} sw_bin_totals;

/* Below, slot `sectors` holds the records without a direction, and slot `sectors + 1` all records. */
typedef struct {
    sw_bin_totals plain;
    sw_bin_totals climate; /* with every month weighing the same, if the job asks; else the same as `plain` */
    double *histograms;    /* [height][slot][speed bin], weighted as `climate`; only if the job writes them */
    double
        *sector_records;  /* [height][slot], weighted as `climate`: an anchor gives each height its sectors */
    sw_weibull *weibulls; /* [height][slot] */
    double *moments;      /* [3][height][slot]: what the fits are made from */
    double *units;        /* [word]: what 1 stands for */
} sw_totals;

sw_totals sw_totals_new(const sw_layout *layout, sw_arena *arena);
void sw_totals_fill(sw_totals *totals, const sw_layout *layout, sw_sums sums, size_t recipe, double step);

/* The records that a calendar month (from 0) needs to count in full: a fifth of those that one such month
 * holds at a step of so many seconds, or of the fullest month's if a selection has thinned them all. */
double sw_month_quota(size_t month, double step, double fullest);

#endif
