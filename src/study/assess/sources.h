/* A job made ready to assess: its sites, each source bound to the shapes it can give, and the reference. */
#ifndef SW_STUDY_ASSESS_SOURCES_H
#define SW_STUDY_ASSESS_SOURCES_H

#include "run/setup.h"
#include "study/assess/hub_wind.h"

/* `first` and `second` index the source's own channels. */
typedef struct {
    sw_input *at; /* rising */
    size_t count;
} sw_level_inputs;

typedef struct {
    const char *name;
    int recipe;      /* among the source's bound ones, or SW_ABSENT for a shape that never varies */
    double exponent; /* of such a shape; NaN for the neutral log law */
    bool omitted;    /* the source lacks its inputs, or it would only repeat another */
} sw_shape_recipe;

typedef struct {
    const sw_source *source;
    sw_record_times times; /* inside the job's period */
    sw_level_inputs speeds, vanes, deviations;
    size_t *channels; /* of the source: all that is read */
    size_t channel_count;
    double heights[SW_MAX_HEIGHTS]; /* every level, hub and blade tip, rising */
    size_t height_count;
    sw_shape_recipe shapes[SW_MAX_SHAPES];
    size_t shape_count;
    bool has_stability, has_thermometer;
    /* For the blocks: this source alone, with those heights. */
    sw_job job;
    sw_binding binding;
    sw_setup setup;
} sw_bound_source;

typedef struct {
    const sw_bound_source *bound;
    size_t place, reference_place;
    const char *name;
    double latitude, longitude;
} sw_assessed_site;

typedef struct {
    const sw_job *job;
    const double *heights; /* of the hubs */
    size_t height_count;
    sw_bound_source *sources;
    size_t source_count;
    sw_assessed_site *sites;
    size_t site_count;
    size_t eligible_shapes;     /* the rest only show how much the choice matters */
    sw_bound_source *reference; /* or NULL. Its times include the job's lag */
    bool has_extremes, synthetic;
    int64_t first_year; /* of all records, the reference's included */
    size_t years;
    sw_isa isa;
    sw_job *opened[3]; /* the jobs that the sources were opened with */
} sw_assessment;

/* Collective. Call sw_assessment_close() whatever the outcome. */
sw_status sw_assessment_open(sw_assessment *assessment, sw_job *job, const sw_team *team, sw_arena *arena,
                             sw_log *log, sw_error *error);
void sw_assessment_close(sw_assessment *assessment);

/* False without a `rotor_diameter`, or where the blades would reach the sea. */
bool sw_blade_tips(const sw_job *job, double hub, double tips[2]);

#endif
