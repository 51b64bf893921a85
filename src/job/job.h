/* A checked job, from a YAML file or straight from netCDF files. Numbers are NaN where the job says nothing.
 */
#ifndef SW_JOB_JOB_H
#define SW_JOB_JOB_H

#include "input/join/source.h"
#include "job/assessment.h"
#include "physics/recipe.h"
#include "stats/calibration.h"
#include "stats/extremes.h"
#include "stats/groups.h"
#include "stats/power_curve.h"

#include <math.h>

enum { SW_MAX_RECIPES = 4096, SW_MAX_HEIGHTS = 64, SW_MAX_FILES = 1000000, SW_MAX_SOURCES = 10000 };

typedef struct {
    const char *name; /* unique in the job */
    sw_recipe recipe;
    const char *calibration_path;      /* or NULL */
    const sw_calibration *calibration; /* and `recipe` is its base, after sw_job_load_calibrations() */
} sw_job_recipe;

/* [low, high). Directions run clockwise from `low`, through north if need be, and both lie in [0, 360]. */
typedef struct {
    double low, high;
} sw_range;

typedef struct {
    bool has_period;
    sw_date period[2]; /* [from, to), UTC */
    sw_range wind_speed, friction_velocity, stability;
    double wind_speed_height; /* of the wind that `wind_speed` tests; NaN for the reference */
    const sw_range *directions, *exclude_directions;
    size_t direction_count, exclude_direction_count;
    bool steady;
} sw_selection;

/* Whether it tests each record's values, as all but its period do. */
static inline bool sw_selection_tests_values(const sw_selection *select) {
    return !isnan(select->wind_speed.low) || select->direction_count || select->exclude_direction_count ||
           !isnan(select->friction_velocity.low) || !isnan(select->stability.low) || select->steady;
}

typedef struct {
    size_t block_days; /* 7 */
    size_t replicates; /* 1000; 0 for `bootstrap: false` */
    uint64_t seed;     /* 1 */
} sw_bootstrap_settings;

typedef struct {
    const char *land, *sea;          /* names of sources; NULL for the first and the second */
    const char *const *further_seas; /* where `sea` is a list */
    size_t further_count;
    double land_z0; /* m; 0.05 */
} sw_compare_settings;

typedef enum { SW_AUTOMATIC, SW_ON, SW_OFF } sw_switch;

typedef struct {
    sw_arena arena;
    const char *path; /* NULL without a job file */
    const sw_source_spec *sources;
    size_t source_count;
    const sw_source_spec *stations; /* the sources that are only another's `upwind` */
    size_t station_count;
    double reference_height;
    const double *heights; /* rising; none for the default */
    size_t height_count;
    sw_job_recipe *recipes; /* sweeps expanded; at least one */
    size_t recipe_count;
    size_t classify_by; /* an index into recipes */
    sw_selection select;
    sw_classes classes;
    bool has_groups;
    sw_group_set groups;
    size_t sectors;
    const char *power_curve_path; /* or NULL */
    sw_power_curve power_curve;
    bool moving_surface; /* solve with the wind relative to the current */
    bool sample_each;
    bool named_after_file; /* the lone source has no name of its own, so its name changes with the period */
    const char *first_file_name; /* if it was then named after all its files; checkpoints go by this one */
    bool weight_months;
    sw_switch histogram, diagnostics; /* automatic is on for sites and off for a grid */
    sw_switch extremes_switch;        /* automatic is off in `run` */
    sw_extremes_settings extremes;
    sw_bootstrap_settings bootstrap;
    sw_compare_settings compare;
    sw_assessment_settings assessment;
    /* How to run. These change no value in the result, but for what skipped files would have added. */
    size_t memory;              /* bytes for each rank */
    bool memory_is_automatic;   /* then it is a lone process's, until the ranks are known */
    double checkpoint_interval; /* s; 600; 0 for none but on a signal */
    bool skip_bad_files;
    bool mergeable;       /* true: the result keeps its exact sums */
    const char *warnings; /* lines, each ending with "\n", for the command to show; or "" */
} sw_job;

/* `settings` are "KEY=VALUE" overrides: a dotted path (recipes.0.psi, select.period) and a YAML value. A
 * fault in the job is SW_USAGE, with the line; a missing data file is SW_FAILED. Call sw_job_free() whatever
 * the outcome. */
sw_status sw_job_read(sw_job *job, const char *path, const char *const *settings, size_t setting_count,
                      sw_error *error);

/* One source of these files, named after the first, and defaults throughout. */
sw_status sw_job_from_files(sw_job *job, const char *const *files, size_t file_count,
                            const char *const *settings, size_t setting_count, sw_error *error);

/* Opens each recipe's calibration, and takes the base recipe from it. */
sw_status sw_job_load_calibrations(sw_job *job, sw_error *error);

/* Appends the whole job as YAML that reads back to the same job: defaults filled in, sweeps and globs
 * expanded. */
void sw_job_describe(const sw_job *job, sw_buffer *yaml);

/* Appends one "key: value" line for each thing that two results must share to be merged. That leaves out
 * paths, the period, each source's `variables` and how to run, and gives the power curve by its values. */
void sw_job_describe_method(const sw_job *job, sw_buffer *lines);

/* Every file the job reads, itself included, so that none is overwritten. The list lives in the job. */
const char *const *sw_job_inputs(sw_job *job, size_t *count);

void sw_job_free(sw_job *job);

#endif
