/* Binds a job to one source: which channel, at which level, gives each input of each recipe. */
#ifndef SW_JOB_BINDING_H
#define SW_JOB_BINDING_H

#include "input/coast/survey.h"
#include "job/job.h"
#include "stats/layout.h"

enum { SW_ABSENT = -1 };

typedef enum {
    SW_INPUT_CHANNEL,
    SW_INPUT_SPEED,     /* from eastward and northward components */
    SW_INPUT_DIRECTION, /* likewise */
    SW_INPUT_RELATIVE   /* the input `first`, a wind speed, relative to the current */
} sw_input_kind;

/* One array of a block. `first` and `second` index the binding's channels. */
typedef struct {
    sw_input_kind kind;
    int first, second;
    double height;
} sw_input;

/* A channel without which a record cannot be used. */
typedef struct {
    int channel;
    sw_reason reason;
} sw_requirement;

typedef struct {
    sw_requirement *items; /* in the order in which reasons are given */
    size_t count;
    bool coastline; /* and a fetch from it, which a place on land lacks */
} sw_requirements;

/* Inputs by quantity, or SW_ABSENT. */
typedef struct {
    int lower[SW_QUANTITY_COUNT], upper[SW_QUANTITY_COUNT];
    int base_wind;           /* as in sw_records */
    sw_quantity_set present; /* at either level */
} sw_input_table;

typedef struct {
    int *at;
    size_t count;
} sw_input_list;

typedef struct {
    sw_recipe recipe; /* resolved */
    sw_input_table inputs;
    sw_requirements requirements;
    size_t solve;       /* the first recipe whose solve also serves this one */
    uint64_t dependent; /* bit h: the wind measured at height h is one of its inputs */
} sw_bound_recipe;

typedef struct {
    const sw_source *source;
    size_t *channels; /* of the source: all that the job reads */
    size_t channel_count;
    size_t profile_channels; /* the last of them, which only the measured profile reads */
    sw_input *inputs;        /* each after those it is made from */
    size_t input_count;
    size_t profile_inputs; /* likewise the last of them */
    double reference_height;
    int wind, direction, current[2];
    int selected_wind;           /* that select.wind_speed tests */
    sw_input_list speeds, vanes; /* rising: every level, if a recipe reads them */
    bool current_is_polar;       /* speed and direction, rather than components */
    int observed[SW_MAX_HEIGHTS], deviation[SW_MAX_HEIGHTS];
    double *level_heights; /* of every measured wind, rising */
    int *level_winds;      /* their inputs, for a site with diagnostics; else NULL */
    size_t level_count;
    sw_input_table context; /* what density, selection and diagnostics read, whatever the recipe */
    bool has_friction_velocity;
    sw_bound_recipe *recipes;
    size_t *order;          /* of the recipes, with those that share a solve together */
    sw_requirements common; /* of all recipes */
    int sea, ice;           /* the sea temperature and the ice fraction, where a recipe reads them */
    const bool *land;       /* of each place, where there is no land test; or NULL */
    int land_test; /* the sea temperature's channel if no recipe can do without it: where it is absent is land
                    */
    const float *fetch;            /* effective, by whole degree; or NULL */
    const float *upwind_distance;  /* to the coast, likewise */
    const sw_shore_survey *survey; /* instead of both, with `fetch: coastline`; the run sets it */
    size_t before, after;          /* neighbouring records that a record's answer reads */
    size_t first_time, end_time;   /* the part of the time axis inside the period */
} sw_binding;

/* The upwind station's temperature is held in memory, so no reader gives it. It has this number, beyond all
 * of the binding's channels. */
static inline int sw_station_channel(const sw_binding *binding) {
    return (int)binding->source->channel_count;
}

/* What a source offers at its default levels. Channels of unknown height count. */
sw_inventory sw_source_inventory(const sw_source *source, double reference_height);

/* The job's heights, or else the sources' other measured levels, or else 100 and 150 m. */
sw_status sw_target_heights(const sw_job *job, const sw_source *sources, sw_arena *arena,
                            const double **heights, size_t *count, sw_error *error);

/* Refuses a recipe whose inputs the source lacks, naming what is missing and what would run. */
sw_status sw_bind(const sw_job *job, const sw_source *source, const double *heights, size_t height_count,
                  sw_arena *arena, sw_log *log, sw_binding *binding, sw_error *error);

/* Gives up the wind levels that only the measured profile reads. */
void sw_unbind_profile(sw_binding *binding);

/* After sw_bind(): sets `land`, which may take a few maps of the sea temperature to be read. */
void sw_bind_land(const sw_job *job, sw_binding *binding, sw_arena *arena, sw_log *log);

/* Whether the job computes diagnostics for this source. */
bool sw_wants_diagnostics(const sw_job *job, const sw_source *source);

#endif
