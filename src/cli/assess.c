#include "study/assess/assess.h"
#include "cli/job_operands.h"
#include "present/summary.h"
#include "run/same_options.h"
#include "study/views.h"

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    sw_team team = sw_team_start();
    sw_log log = {.quiet = sw_option_text(arguments, "quiet"), .silent = team.rank > 0};
    sw_assess_options options = {.command_line = arguments->command_line,
                                 .series = sw_option_text(arguments, "series"),
                                 .long_term_series = sw_option_text(arguments, "long-term-series")};
    sw_job job = {0};
    sw_status status = sw_option_output(arguments, &options.output, error);
    status = sw_team_agree(
        &team, status == SW_OK ? sw_read_job_operands(arguments, "assess", &job, error) : status, error);
    const sw_compared_option given[SW_MOST_COMPARED] = {{"-o", options.output, 0},
                                                        {"--series", options.series, 0},
                                                        {"--long-term-series", options.long_term_series, 0}};
    if (status == SW_OK)
        status = sw_check_same_options(&team, "assess", given, error);
    if (status == SW_OK)
        status = sw_assess(&job, &options, &team, &log, error);
    if (status == SW_OK && team.rank == 0 && !log.quiet)
        status = sw_summary_write(
            options.output, &(sw_summary_request){.brief = true, .view_of = sw_study_view_of}, stdout, error);
    if (team.rank > 0)
        error->message[0] = '\0';
    sw_report_failure(status, error); /* before any rank exits, and the launcher kills the rest */
    sw_team_finish(&team);
    sw_job_free(&job);
    sw_log_free(&log);
    return status;
}

static const sw_option options[] = {
    {"output", "OUT.nc", "the assessment"},
    {"heights", "H,H,...", "hub heights, in metres"},
    {"set", "KEY=VALUE", "override a job key, such as long_term.method=least_squares; may be repeated"},
    {"series", "PATH", "also write the campaign's records at each hub, as netCDF or as .csv"},
    {"long-term-series", "PATH", "the same over the reference's whole period"},
    {"skip-bad-files", NULL, "pass over files that cannot be read, and list them"},
    {"quiet", NULL, "print only warnings and errors"},
};

const sw_command sw_assess_command = {
    "assess",
    "(JOB.yaml | FILE...) -o OUT.nc [OPTION]...",
    "Find each site's best hub-height wind, its long term and its yield",
    "Takes the measurement at the hub where there is one, and otherwise the nearest\n"
    "levels along the shape that best predicts the top level. Gives the climate, shear,\n"
    "veer and turbulence. With `long_term` in the job it corrects the campaign against a\n"
    "reference, and with `power_curve` it gives P50, P75 and P90. Runs alone, or under\n"
    "mpirun or srun, with the same result. `summary`, `report` and `export` read it.",
    options,
    SW_LENGTH(options),
    run};
