/* What `compare`, `calibrate` and `diagnose` share: one job, one process and one output. */
#ifndef SW_CLI_STUDY_H
#define SW_CLI_STUDY_H

#include "cli/command.h"
#include "job/job.h"
#include "result/netcdf_writer.h"

#include <stdio.h>

typedef struct {
    const sw_arguments *arguments;
    sw_job job; /* its only recipe is the job file's `classify_by`, unless the study keeps all */
    sw_log log;
    sw_replacement output;
} sw_study;

typedef struct {
    const char *name; /* of the command */
    /* Writes the study's output, through sw_study_create(). */
    sw_status (*work)(sw_study *study, sw_error *error);
    sw_status (*print)(const char *path, FILE *stream, sw_error *error);
    bool takes_files; /* as one source, instead of a job */
    bool keeps_every_recipe;
} sw_study_steps;

sw_status sw_study_run(const sw_study_steps *steps, const sw_arguments *arguments, sw_error *error);

/* Creates the output with the job, its inputs and the notes so far. */
sw_nc sw_study_create(sw_study *study, const char *kind, const char *title, bool synthetic);

#endif
