#include "present/export/export.h"
#include "cli/choice.h"

static const sw_option options[] = {
    {"output", "PATH", "the file to write"},
    {"format", "tab|windkit|map", "what to write"},
    {"recipe", "NAME", "default: the best, or the one that classifies where none is scored"},
    {"height", "METRES", "default: all, but for tab the scored height nearest 100 m"},
    {"site", "NAME", "one site, or a grid's cell as LATITUDE,LONGITUDE"},
};

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    static const char *const formats[] = {"tab", "windkit", "map"};
    sw_export_request request = {.command_line = arguments->command_line};
    size_t format = SW_LENGTH(formats);
    SW_TRY(sw_option_result(arguments, &request.path, &request.wanted, error));
    SW_TRY(sw_option_choice(arguments, "format", formats, SW_LENGTH(formats), &format, error));
    if (format == SW_LENGTH(formats))
        return SW_FAIL(error, SW_USAGE, "no format was named. Add --format tab, windkit or map.");
    request.format = (sw_export_format)format;
    SW_TRY(sw_option_output(arguments, &request.output, error));
    sw_log log = {0};
    const sw_status status = sw_export_write(&request, &log, error);
    sw_log_free(&log);
    return status;
}

const sw_command sw_export_command = {
    "export",
    "RESULT.nc --format tab|windkit|map -o PATH [OPTION]...",
    "Write one recipe's climate for WAsP, windkit, CDO or QGIS",
    "  tab      WAsP's observed wind climate, for one site and height\n"
    "  windkit  netCDF that both windkit.read_bwc and windkit.read_wwc load\n"
    "  map      a grid's values on (height, y, x), for CDO, ncview and QGIS",
    options,
    SW_LENGTH(options),
    run};
