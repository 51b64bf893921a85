/* Writes an assessment, a run of sites at a time. docs/assess.md describes the file. */
#ifndef SW_STUDY_ASSESS_FILE_H
#define SW_STUDY_ASSESS_FILE_H

#include "result/netcdf_writer.h"
#include "study/assess/variables.h"

#define SW_INSTANT_UNITS "seconds since 1970-01-01 00:00:00"

typedef struct {
    sw_nc nc;
    const sw_value_layout *layout;
    int *ids; /* of the layout's variables */
} sw_assessment_file;

/* Defines everything, and writes all but the sites' values and the notes. */
sw_assessment_file sw_assessment_file_create(const sw_assessment *assessment, const sw_value_layout *layout,
                                             const sw_replacement *output, const char *command_line,
                                             sw_arena *arena);
/* `values` holds layout->value_count for each site. */
void sw_assessment_file_put(sw_assessment_file *file, size_t first_site, size_t sites, const double *values);

/* These define a dimension with its coordinates, and return it. */
int sw_define_hubs(sw_nc *nc, const sw_assessment *assessment);
int sw_define_sites(sw_nc *nc, const sw_assessment *assessment, sw_arena *arena);

#endif
