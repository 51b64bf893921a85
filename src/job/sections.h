/* The readers of a job's parts. Private to this layer and its tests. */
#ifndef SW_JOB_SECTIONS_H
#define SW_JOB_SECTIONS_H

#include "job/job.h"
#include "job/values.h"

#define SW_LOWEST_HEIGHT 0.1
#define SW_HIGHEST_HEIGHT 10000.0

/* The keys of each mapping, ending with NULL. */
extern const char *const sw_job_keys[], *const sw_source_keys[], *const sw_variable_keys[],
                                                                     *const sw_region_keys[],
                                                                         *const sw_select_keys[],
                                                                             *const sw_bootstrap_keys[],
                                                                                 *const sw_compare_keys[];
extern const char *const sw_extremes_keys[];
extern const char *const sw_exclusion_keys[];
extern const char *const sw_long_term_keys[];
extern const char sw_command_line_origin[]; /* of the nodes that sw_job_from_files() makes */
extern const char *const sw_stamp_names[3]; /* by sw_stamp */

typedef struct {
    sw_job *job;
    const char *folder; /* of the job file, ending with '/'; "" for the working directory */
    size_t file_count;  /* in the sources so far */
    bool offline;       /* take paths as they are written and open nothing */
} sw_job_reader;

/* sw_job_read() from decoded text. */
sw_status sw_job_parse(sw_job_reader *reader, const char *path, const char *text, const char *const *settings,
                       size_t setting_count, sw_error *error);

sw_status sw_read_sources(sw_job_reader *reader, const sw_node *node, sw_error *error);
sw_status sw_read_exclusions(sw_job_reader *reader, const sw_node *node, sw_source_spec *source,
                             sw_error *error);
sw_status sw_read_recipes(sw_job_reader *reader, const sw_node *node, sw_error *error);
/* After the sources. */
sw_status sw_read_assessment(sw_job *job, const sw_node *root, sw_error *error);
sw_status sw_read_selection(sw_job *job, const sw_node *node, sw_error *error);

/* A path that can be opened from the working directory. */
sw_status sw_read_path(sw_job_reader *reader, const sw_node *node, const char **path, sw_error *error);
/* Expands paths and patterns into source->files. */
sw_status sw_read_files(sw_job_reader *reader, const sw_node *node, sw_source_spec *source, sw_error *error);
/* A file's name without its folder and extension, fit to be a label. */
char *sw_file_stem(sw_arena *arena, const char *path);
/* What the files' names share, less any date; or else the folder that they share. */
const char *sw_name_of_files(sw_arena *arena, const char *const *files, size_t count);
/* How many bytes they start with alike. */
size_t sw_common_length(const char *a, const char *b);

#endif
