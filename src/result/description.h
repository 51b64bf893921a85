/* What a result is of: everything but its sums. A result stores this, and `merge` reads it back. */
#ifndef SW_RESULT_DESCRIPTION_H
#define SW_RESULT_DESCRIPTION_H

#include "base/calendar.h"
#include "base/record_span.h"
#include "stats/climatology.h"

typedef struct {
    const int64_t *at; /* rising and distinct */
    size_t count;
} sw_instants;

/* A source's places follow those of the source before it. */
typedef struct {
    const char *name;
    size_t places;
    double reference_height;
    const uint64_t *dependent;   /* for each recipe, as in sw_place_facts */
    sw_instants read, kept;      /* the whole time axis, and the part inside the period */
    const double *level_heights; /* where the wind was measured, rising; none in format 1 */
    size_t level_count;
    const sw_record_span *stations; /* for each place, inside the period; NULL if all have the axis's */
} sw_described_source;

typedef struct {
    const char *name, *units, *standard_name;
    const double *values; /* or NULL */
} sw_described_axis;

/* What `fetch: coastline` found. Values are for each place, and NaN where it has none. */
typedef struct {
    const char *shoreline; /* NULL if no source asked */
    const double *distance;
    const double *partly_land; /* NULL unless some source's files hold a grid */
    size_t bearings;           /* evenly spaced from north; 0 for an atlas, or very many sites */
    const double *rays;        /* [place][bearing] */
} sw_described_coast;

typedef struct {
    sw_shape shape;
    const char *method; /* lines that results must share to be merged */
    const double *heights;
    const char *const *recipe_names;
    size_t setting_count;
    const char *const *setting_names;
    const char *const *settings;       /* [setting][recipe] */
    const char *const *asked_settings; /* the same before the sources settled defaults; NULL in format 1 */
    const bool *uses_upper_wind;       /* for each recipe */
    size_t classify_by;
    sw_classes classes;
    sw_calendar calendar;
    bool synthetic;
    size_t rows, columns; /* sites make one row */
    sw_described_axis axes[2];
    const double *latitude, *longitude;
    const char *const *site_names; /* NULL for a grid */
    const double *site_distances;  /* NULL without points */
    sw_described_coast coast;
    sw_described_source *sources;
    size_t source_count;
} sw_description;

/* What may differ between runs that give the same result. NULL texts are left out. */
typedef struct {
    const char *command, *job, *inputs, *notes, *skipped_files, *instruction_set, *timing;
    const char *shard, *shard_set; /* "I/N", and what the shards of one run share */
    int ranks, threads;
} sw_provenance;

/* Adds `more` to `instants`, which starts as {0} and whose memory the caller frees. */
void sw_instants_add(sw_instants *instants, sw_instants more);

/* The usual interval between them, in seconds; 0 for fewer than two. */
int64_t sw_instants_step(sw_instants instants);

/* Of one of the source's own places. */
sw_record_span sw_place_span(const sw_described_source *source, size_t place);

/* The instants of a shared axis that lie outside a station's own period, or between its steps. */
size_t sw_foreign_instants(const sw_described_source *source, size_t place);

/* The stations of two periods together, or NULL unless both have them. */
const sw_record_span *sw_join_stations(const sw_record_span *held, const sw_record_span *more, size_t count,
                                       sw_arena *arena);

/* Writes the description, or reads it into a zeroed one. False if what was read is not a whole, valid
 * description. */
bool sw_description_code(sw_codec *codec, sw_description *description);

/* Sets the shape's years and bootstrap blocks from the sources' kept instants. */
void sw_description_set_periods(sw_description *description);

/* The first and last kept instants of all sources; false if there are none. */
bool sw_description_coverage(const sw_description *description, int64_t *first, int64_t *last);

/* The settings that the job crossed in full, and their names. */
sw_sweep sw_description_sweep(const sw_description *description, sw_arena *arena, const char ***names);

sw_place_facts sw_description_facts(const sw_description *description, const sw_described_source *source,
                                    size_t place);

#endif
