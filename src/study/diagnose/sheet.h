/* What the tables and figures of a diagnosis share. Each topic adds those that the data allow. */
#ifndef SW_STUDY_DIAGNOSE_SHEET_H
#define SW_STUDY_DIAGNOSE_SHEET_H

#include "present/report/graph.h"
#include "present/tables/table.h"
#include "stats/groups.h"
#include "study/diagnose/diagnosis.h"

enum { SW_FEWEST_IN_BIN = 20 }; /* for a bin to be drawn, as in Lange et al. */

typedef struct {
    const sw_diagnosis *data;
    sw_arena *arena;
    sw_page *page; /* NULL for tables alone, as text */
    sw_buffer text;
} sw_sheet;

void sw_sheet_section(sw_sheet *sheet, const char *heading);
sw_table sw_sheet_new_table(const sw_sheet *sheet, const char *name, const char *title, const char *note);
void sw_sheet_table(sw_sheet *sheet, sw_table *table);
void sw_sheet_graph(sw_sheet *sheet, const sw_graph *graph);

static inline const char *sw_sheet_recipe(const sw_sheet *sheet, size_t recipe) {
    return sheet->data->labels[SW_RECIPE_NAME][recipe];
}

/* These give a new array with a value for each record: a copy, with NaN where the record is not used; and a
 * quotient, with NaN where either is calm. */
double *sw_sheet_used(const sw_sheet *sheet, const double *values);
double *sw_sheet_ratio(const sw_sheet *sheet, const double *wind, const double *other_wind);
/* The measured upper wind over the recipe's, for every record. */
double *sw_sheet_misfit(const sw_sheet *sheet, size_t recipe);

/* Bin i is [edges[i], edges[i + 1]). */
typedef struct {
    const double *edges;
    size_t count;
} sw_bins;

/* Those of a result's group: the outer ones are open, unless the first begins at 0. */
sw_bins sw_sheet_bins(const sw_sheet *sheet, sw_group group);

/* For each bin, over the records that have both x and y. */
typedef struct {
    size_t bins;
    double *count, *x, *mean, *deviation, *error; /* the last is the mean's standard error */
} sw_bin_means;

sw_bin_means sw_sheet_bin(const sw_sheet *sheet, sw_bins bins, const double *x, const double *y);
/* Starts a row of a table that goes by bins. */
void sw_sheet_bin_row(const sw_sheet *sheet, sw_table *table, const char *heading, sw_bins bins, size_t bin);
/* A line through the bins that have enough records, with their standard errors unless it is dashed. */
sw_trace sw_sheet_bin_trace(const sw_sheet *sheet, const sw_bin_means *means, const char *label, sw_mark mark,
                            sw_colour colour);
/* Adds the used records as a cloud. Those under 20 km from the coast upwind are set apart. */
void sw_sheet_cloud(const sw_sheet *sheet, sw_graph *graph, const double *x, const double *y);

/* One recipe of each stability method but `neutral`, like for like in a sweep: if the classifying recipe is
 * the second of its method, so are the others. Returns how many. */
size_t sw_sheet_methods(const sw_sheet *sheet, size_t recipes[SW_SERIES_COLOURS]);

void sw_show_humidity(sw_sheet *sheet);
void sw_show_turbulence(sw_sheet *sheet);
void sw_show_shear(sw_sheet *sheet);
void sw_show_coastal_flow(sw_sheet *sheet);
void sw_show_episode(sw_sheet *sheet);

#endif
