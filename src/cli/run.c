#include "run/run.h"
#include "base/words.h"
#include "cli/job_operands.h"
#include "present/summary.h"
#include "run/poll.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static sw_status read_options(const sw_arguments *arguments, sw_run_options *options, sw_error *error) {
    *options = (sw_run_options){.output = sw_option_text(arguments, "output"),
                                .series = sw_option_text(arguments, "series"),
                                .command_line = arguments->command_line,
                                .resume = sw_option_text(arguments, "resume"),
                                .dry_run = sw_option_text(arguments, "dry-run")};
    const char *shard = sw_option_text(arguments, "shard");
    if (shard && !sw_parse_shard(shard, &options->shard, &options->shards))
        return SW_FAIL(error, SW_USAGE,
                       "--shard is '%s', but must be I/N, with I from 0 to N - 1 and N at most %d", shard,
                       SW_MAX_SHARDS);
    return options->dry_run ? SW_OK : sw_option_output(arguments, &options->output, error);
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    sw_catch_signals();
    sw_team team = sw_team_start();
    sw_log log = {.quiet = sw_option_text(arguments, "quiet"), .silent = team.rank > 0};
    sw_run_options options;
    sw_job job = {0};
    sw_status status = read_options(arguments, &options, error);
    status = sw_team_agree(
        &team, status == SW_OK ? sw_read_job_operands(arguments, "run", &job, error) : status, error);
    if (status == SW_OK)
        status = sw_run(&job, &options, &team, &log, error);
    if (status == SW_OK && team.rank == 0 && !log.quiet && !options.dry_run)
        status = sw_summary_print(options.output, stdout, error);
    /* A launcher kills every rank once one has exited with an error, so the message goes out before any can.
     */
    if (team.rank > 0)
        error->message[0] = '\0';
    sw_report_failure(status, error);
    sw_team_finish(&team);
    sw_job_free(&job);
    sw_log_free(&log);
    return status;
}

static const sw_option options[] = {
    {"output", "OUT.nc", "the result"},
    {"heights", "H,H,...", "heights to predict, in metres"},
    {"set", "KEY=VALUE", "override a job key, such as recipes.0.psi=dyer; may be repeated"},
    {"series", "SERIES.nc", "also write every record's wind, direction, density and L; .csv for text"},
    {"resume", NULL, "go on from OUT.nc.checkpoint, if there is one"},
    {"shard", "I/N", "do part I (from 0) of N, for `merge`"},
    {"skip-bad-files", NULL, "pass over files that cannot be read, and list them"},
    {"no-sums", NULL, "leave out the sums that `merge` needs, to save space"},
    {"dry-run", NULL, "print the plan, the memory and the output's size, and stop"},
    {"quiet", NULL, "print only warnings and errors"},
};

const sw_command sw_run_command = {
    "run",
    "(JOB.yaml | FILE...) -o OUT.nc [OPTION]...",
    "Extrapolate the wind, and reduce it to a climatology",
    "Runs alone, or under mpirun or srun, with the same result for any number of ranks\n"
    "and threads. Given netCDF or GRIB files and no job, it takes them as one source with\n"
    "the default recipe. SIGTERM or SIGUSR1 saves a checkpoint and exits with status 3.\n"
    "\n"
    "OMP_NUM_THREADS sets the threads of each rank; without it, a node's ranks share its\n"
    "cores. SHEARWATER_ISA (baseline, avx2 or avx512) narrows the instruction set.",
    options,
    SW_LENGTH(options),
    run};
