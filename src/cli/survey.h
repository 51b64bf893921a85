/* What `inspect` finds out: files sorted into sources, and what each source holds, and for which methods. */
#ifndef SW_CLI_SURVEY_H
#define SW_CLI_SURVEY_H

#include "input/join/catalogue.h"
#include "physics/recipe.h"

typedef struct {
    const char *problem; /* why the channel cannot be read, or NULL */
    const char *unit;    /* the unit that its values suggest instead of the stated one, or NULL */
} sw_channel_check;

typedef struct {
    sw_source_spec spec;
    sw_buffer headers;
    sw_catalogue catalogue; /* of the files as they are */
    sw_channel_check *checks;
    sw_log log;
    /* The source, joined with a stand-in for the wind's height if that is unknown; or why it cannot be. */
    sw_source source;
    const char *refusal;
    bool wind_needs_height;
    sw_inventory inventory;
} sw_surveyed;

typedef struct {
    sw_surveyed *sources;
    size_t source_count;
    const char *unreadable; /* "PATH: why\n" for each file that could not be scanned, or "" */
} sw_survey;

/* Scans the files and sorts them into sources, setting each one's `spec` and `headers`. */
void sw_survey_group(const char *const *files, size_t file_count, sw_arena *arena, sw_survey *survey);

/* That, and then the rest of each source. */
void sw_survey_make(const char *const *files, size_t file_count, sw_arena *arena, sw_survey *survey);
void sw_survey_free(sw_survey *survey);

typedef enum { SW_LACKS_INPUTS, SW_LACKS_HEIGHTS, SW_HAS_INPUTS } sw_readiness;

/* Whether a joined source has the recipe's inputs. Settles the recipe's defaults. */
sw_readiness sw_survey_readiness(const sw_surveyed *source, sw_recipe *recipe);

/* Appends a job for the sources. False if none of them could run, whatever heights were given. */
bool sw_starter_job(const sw_survey *survey, sw_arena *arena, sw_buffer *yaml);

#endif
