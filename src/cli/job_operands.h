/* The job that a command's operands name. */
#ifndef SW_CLI_JOB_OPERANDS_H
#define SW_CLI_JOB_OPERANDS_H

#include "cli/command.h"
#include "job/job.h"

/* By its name, or failing that by its first bytes. */
bool sw_is_job_file(const char *path);

/* One job file, or data files as one source; changed by --set, and by --heights, --skip-bad-files and
 * --no-sums where the command has them. Call sw_job_free() whatever the outcome. */
sw_status sw_read_job_operands(const sw_arguments *arguments, const char *command, sw_job *job,
                               sw_error *error);

#endif
