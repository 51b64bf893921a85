/* The tables that can be made from a result. A new one is a function and a row of sw_table_kinds. */
#ifndef SW_PRESENT_TABLES_CATALOGUE_H
#define SW_PRESENT_TABLES_CATALOGUE_H

#include "present/ranking.h"
#include "present/tables/table.h"
#include "result/headline.h"

enum { SW_FEW_SITES = 3, SW_FEW_ROWS = 12 };

/* What the focus leaves open is cut down to stay readable, unless a switch here asks for all of it. */
typedef struct {
    sw_focus focus;
    bool every_site, every_height, every_recipe;
} sw_scope;

/* What a table's function is given, once for each place, height and recipe that the table goes by. */
typedef struct {
    sw_result *result;
    sw_table *table;
    const char *group; /* of a table by_GROUP */
    sw_scope scope;
    sw_focus focus;
    sw_headline headline;
    sw_ranking ranking;    /* at this height, or at the hub's */
    sw_standing standing;  /* of this recipe */
    const size_t *recipes; /* those to show, for a table that sets them side by side */
    size_t recipe_count;
} sw_rows;

typedef enum {
    SW_BY_HEIGHT = 1,      /* every height while that makes few rows, and otherwise the hub's */
    SW_AT_HUB = 2,         /* the hub's height */
    SW_BY_RECIPE = 4,      /* one call for each recipe */
    SW_RANKED = 8,         /* by RMSE, not in the job's order */
    SW_FEATURED_ONLY = 16, /* one recipe stands for all */
    SW_PROFILE = 32,       /* with many recipes, the headline's at every height */
    SW_BY_SITE = 64,       /* never pooled */
    SW_LONG = 128,         /* twice as many recipes are shown */
    SW_NARROW = 256        /* recipes are columns, so only a few are shown */
} sw_table_shape;

/* When `summary` shows it unasked. */
typedef enum { SW_BRIEF, SW_USUAL, SW_STUDY, SW_ON_REQUEST } sw_table_level;

typedef struct {
    const char *name, *title;
    sw_table_level level;
    unsigned shape;
    void (*fill)(sw_rows *rows);
    bool (*fits)(sw_result *result); /* NULL for always */
    const char *needs;               /* what a job must have for the table to have rows */
} sw_table_kind;

typedef struct {
    const sw_table_kind *kinds;
    size_t count;
} sw_table_catalogue;

extern const sw_table_catalogue sw_result_tables;
extern const sw_table_kind sw_table_kinds[];
extern const size_t sw_table_kind_count;

/* NULL if there is none. "by_month" and its like all find the one kind "by_GROUP". */
const sw_table_kind *sw_table_kind_named(const sw_table_catalogue *catalogue, const char *name);
/* `name` must be one that sw_table_kind_named() finds. */
sw_table sw_make_table_from(const sw_table_catalogue *catalogue, sw_result *result, const char *name,
                            sw_scope scope);

static inline sw_table sw_make_table(sw_result *result, const char *name, sw_scope scope) {
    return sw_make_table_from(&sw_result_tables, result, name, scope);
}

/* Starts a row, with the site, recipe and height that it is about. */
void sw_rows_add(sw_rows *rows);
/* Sets a cell to the variable that has the column's key for its name. */
void sw_rows_copy(sw_rows *rows, sw_column column);
/* A class's column. A name of two words takes two lines, which keeps the table narrow. */
sw_column sw_class_column(sw_result *result, size_t index, int decimals, unsigned style);

/* The tables' functions. */
void sw_fill_records(sw_rows *rows);
void sw_fill_rejections(sw_rows *rows);
void sw_fill_climate(sw_rows *rows);
void sw_fill_extremes(sw_rows *rows);
void sw_fill_maxima(sw_rows *rows);
void sw_fill_scores(sw_rows *rows);
void sw_fill_sites(sw_rows *rows);
void sw_fill_sectors(sw_rows *rows);
void sw_fill_classes(sw_rows *rows);
void sw_fill_spread(sw_rows *rows);
void sw_fill_diagnostics(sw_rows *rows);
void sw_fill_recipes(sw_rows *rows);
void sw_fill_values(sw_rows *rows);
void sw_fill_group(sw_rows *rows);
void sw_fill_barthelmie(sw_rows *rows);
void sw_fill_humidity(sw_rows *rows);
void sw_fill_lange(sw_rows *rows);
void sw_fill_coastal(sw_rows *rows);
void sw_fill_turbulence(sw_rows *rows);

/* Whether the job looks like that study's. */
bool sw_fits_barthelmie(sw_result *result);
bool sw_fits_humidity(sw_result *result);
bool sw_fits_lange(sw_result *result);
bool sw_fits_coastal(sw_result *result);

#endif
