#include "present/export/export.h"
#include "cli/choice.h"

static const sw_option options[] = {
    {"output", "PATH", "the file to write"},
    {"format", "FORMAT", "tab, windkit, windio, map or geotiff"},
    {"recipe", "NAME", "default: the anchored one, else the best scored, else `default`"},
    {"height", "METRES", "default: all, but for tab and windio the scored height nearest 100 m"},
    {"site", "NAME", "one site, or a grid's cell as LATITUDE,LONGITUDE"},
    {"campaign", NULL, "of an assessment: the measured period's climate, not the long term's"},
    {"variable", "NAME", "for geotiff: which map (default: wind_speed_mean)"},
    {"basic", NULL, "for windio: only the keys that PyWake's reader accepts"},
};

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    static const char *const formats[] = {"tab", "windkit", "map", "geotiff", "windio"};
    sw_export_request request = {.command_line = arguments->command_line,
                                 .variable = sw_option_text(arguments, "variable"),
                                 .basic = sw_option_text(arguments, "basic")};
    size_t format = SW_LENGTH(formats);
    SW_TRY(sw_option_result(arguments, &request.path, &request.wanted, error));
    SW_TRY(sw_option_choice(arguments, "format", formats, SW_LENGTH(formats), &format, error));
    if (format == SW_LENGTH(formats))
        return SW_FAIL(error, SW_USAGE,
                       "no format was named. Add --format tab, windkit, windio, map or geotiff.");
    request.format = (sw_export_format)format;
    if (request.variable && request.format != SW_EXPORT_GEOTIFF)
        return SW_FAIL(error, SW_USAGE, "--variable is for --format geotiff alone");
    if (request.basic && request.format != SW_EXPORT_WINDIO)
        return SW_FAIL(error, SW_USAGE, "--basic is for --format windio alone");
    SW_TRY(sw_option_output(arguments, &request.output, error));
    sw_log log = {0};
    const sw_status status = sw_export_write(&request, &log, error);
    sw_log_free(&log);
    return status;
}

const sw_command sw_export_command = {
    "export",
    "RESULT.nc --format FORMAT -o PATH [OPTION]...",
    "Write one recipe's climate for WAsP, wake models, CDO or QGIS",
    "  tab      WAsP's observed wind climate, for one site and height\n"
    "  windkit  netCDF that both windkit.read_bwc and windkit.read_wwc load\n"
    "  windio   windIO's wind resource with the Obukhov length, for one site and height\n"
    "  map      a grid's values on (height, y, x), for CDO, ncview and QGIS\n"
    "  geotiff  one of a grid's variables, with a band for each height",
    options,
    SW_LENGTH(options),
    run};
