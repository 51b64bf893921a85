#include "run/merge.h"
#include "cli/command.h"
#include "present/summary.h"
#include "run/team.h"

static sw_status merge(const sw_arguments *arguments, sw_error *error) {
    sw_merge_options options = {arguments->operands, arguments->operand_count, NULL, arguments->command_line,
                                !sw_option_text(arguments, "no-sums")};
    if (sw_team_is_follower())
        return SW_OK;
    SW_TRY(sw_option_output(arguments, &options.output, error));
    if (!options.part_count)
        return SW_FAIL(error, SW_USAGE, "name the results to merge: shearwater merge PART.nc... -o OUT.nc");
    sw_log log = {.quiet = sw_option_text(arguments, "quiet")};
    const sw_status status = sw_merge(&options, &log, error);
    sw_log_free(&log);
    return status != SW_OK || log.quiet ? status : sw_summary_print(options.output, stdout, error);
}

static const sw_option options[] = {
    {"output", "OUT.nc", "the merged result"},
    {"no-sums", NULL, "leave out the sums that a further merge would need"},
    {"quiet", NULL, "print only warnings and errors"},
};

const sw_command sw_merge_command = {
    "merge",
    "PART.nc... -o OUT.nc",
    "Join shards, or results for other periods",
    "The result is the one that a single run would have given, bit for bit, whatever\n"
    "the order of the parts. Overlapping periods, missing shards and unlike jobs are\n"
    "refused.",
    options,
    SW_LENGTH(options),
    merge};
