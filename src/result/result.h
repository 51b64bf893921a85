/* A result file, as docs/results.md describes it. */
#ifndef SW_RESULT_RESULT_H
#define SW_RESULT_RESULT_H

#include "base/calendar.h"
#include "result/dataset.h"

#include <stdint.h>

/* An assessment reads as a result with one recipe. It has a climate on each of two bases, so a name such as
 * wind_speed_mean stands for campaign_wind_speed_mean or for long_term_wind_speed_mean. */
typedef enum { SW_NO_BASIS, SW_CAMPAIGN, SW_LONG_TERM } sw_basis;

typedef struct {
    sw_dataset *file;
    sw_arena *arena; /* the file's */
    size_t recipes, heights, places, classes;
    const char *const *recipe_names, *const *class_names;
    const char *const *site_names; /* NULL for a grid */
    sw_values height;
    /* Place p is row p / columns, column p % columns. Sites make one column. */
    bool is_grid;
    size_t rows, columns;
    const char *row_name, *column_name;
    sw_dataset_array latitude, longitude;
    sw_values latitudes, longitudes;
    size_t classify_by;
    sw_basis basis;                      /* an assessment's: the long term where it has one */
    struct sw_known_variable *variables; /* by netCDF's id, filled in on first use */
    size_t cached;                       /* values held there */
    bool read_once;                      /* hold none, to keep within a run's memory */
} sw_result;

/* As a place: all together. As a recipe or a height: none has been chosen. */
#define SW_EVERY SIZE_MAX

typedef struct {
    size_t recipe, height, place;
} sw_focus;

/* What --recipe, --height and --site said, or NULL. */
typedef struct {
    const char *recipe, *height, *site;
    bool campaign; /* --campaign */
} sw_wanted;

sw_status sw_result_open(sw_result *result, sw_dataset *file, sw_error *error);
/* A grid's "site" is "LATITUDE,LONGITUDE". The place is SW_EVERY only where there are several. */
sw_status sw_result_choose(sw_result *result, const sw_wanted *wanted, sw_focus *focus, sw_error *error);

/* "campaign" or "long term". */
const char *sw_basis_name(const sw_result *result);
sw_calendar sw_result_calendar(const sw_result *result);
/* The variable's id, on the result's basis; -1 if it is absent. */
int sw_result_find(const sw_result *result, const char *name);
/* Always `count` texts: one site's, from a variable of strings on (item, site). */
const char *const *sw_result_site_labels(sw_result *result, const char *name, size_t place, size_t count);

double sw_result_latitude(const sw_result *result, size_t place);
double sw_result_longitude(const sw_result *result, size_t place);
const char *sw_result_place_name(sw_result *result, size_t place);
/* One text for each recipe: its `stability`, say. */
const char *const *sw_result_setting(sw_result *result, const char *key);
/* One text for each bin of a group or of `class`: "Jan", "slightly stable", "0.05 to 0.1". */
const char *const *sw_result_bin_labels(sw_result *result, const char *group, size_t *count);

/* A variable's values for one recipe, height and place, over whatever other dimensions it has.
 *
 * Over all places, counts add up and scores are those of all pairs together. Other values are the plain mean
 * over places, weighted by records only within a group. Intervals and correlations cannot be pooled: NaN. */
sw_values sw_result_values(sw_result *result, const char *name, sw_focus focus);
sw_values sw_result_by(sw_result *result, const char *name, const char *group, sw_focus focus);
/* The same, into `count` values of the caller's. Those that the variable lacks are NaN. */
void sw_result_read(sw_result *result, const char *name, sw_focus focus, double *values, size_t count);
/* The same, for a variable with no other dimension. */
double sw_result_value(sw_result *result, const char *name, sw_focus focus);
/* Fills values[place] for every place, from item `index` of the other dimensions. False if it is absent. */
bool sw_result_field(sw_result *result, const char *name, sw_focus focus, size_t index, double *values);

#endif
