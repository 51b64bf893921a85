#include "run/run.h"
#include "base/words.h"
#include "cli/command.h"
#include "present/summary.h"
#include "run/poll.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* By its name, or failing that by its first bytes: data is binary, and text is not unless it is UTF-16. */
static bool is_job_file(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0))
        return true;
    static const char *const data[] = {".nc", ".cdf", ".h5", ".csv", ".grib", ".grb", ".zip"};
    for (size_t i = 0; dot && i < SW_LENGTH(data); i++)
        if (strncasecmp(dot, data[i], strlen(data[i])) == 0)
            return false;
    char start[4096] = "";
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    const ssize_t length = descriptor < 0 ? -1 : pread(descriptor, start, sizeof start - 1, 0);
    if (descriptor >= 0)
        close(descriptor);
    return length > 0 && strlen(start) == (size_t)length && strstr(start, "sources");
}

static sw_status read_job(const sw_arguments *arguments, sw_job *job, sw_error *error) {
    size_t given = 0, count = 0;
    const char **sets = sw_option_list(arguments, "set", &given),
               **settings = SW_NEW(arguments->arena, const char *, given + 3);
    const char *heights = sw_option_text(arguments, "heights");
    if (heights)
        settings[count++] = sw_arena_format(arguments->arena, "heights=[%s]", heights);
    if (sw_option_text(arguments, "skip-bad-files"))
        settings[count++] = "skip_bad_files=true";
    if (sw_option_text(arguments, "no-sums"))
        settings[count++] = "mergeable=false";
    for (size_t i = 0; i < given; i++)
        settings[count++] = sets[i];
    if (!arguments->operand_count)
        return SW_FAIL(error, SW_USAGE, "name a job file or netCDF files: shearwater run JOB.yaml -o OUT.nc");
    if (!is_job_file(arguments->operands[0]))
        return sw_job_from_files(job, arguments->operands, arguments->operand_count, settings, count, error);
    if (arguments->operand_count > 1)
        return SW_FAIL(error, SW_USAGE,
                       "%s is a job file, so it must come alone, but %s follows it. List data files under "
                       "its `sources`.",
                       arguments->operands[0], arguments->operands[1]);
    return sw_job_read(job, arguments->operands[0], settings, count, error);
}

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
    status = sw_team_agree(&team, status == SW_OK ? read_job(arguments, &job, error) : status, error);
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
    "(JOB.yaml | FILE.nc...) -o OUT.nc [OPTION]...",
    "Extrapolate the wind, and reduce it to a climatology",
    "Runs alone, or under mpirun or srun, with the same result for any number of ranks\n"
    "and threads. Given netCDF files instead of a job, it takes them as one source with\n"
    "the default recipe. SIGTERM or SIGUSR1 saves a checkpoint and exits with status 3.\n"
    "\n"
    "OMP_NUM_THREADS sets the threads of each rank; without it, a node's ranks share its\n"
    "cores. SHEARWATER_ISA (baseline, avx2 or avx512) narrows the instruction set.",
    options,
    SW_LENGTH(options),
    run};
