#include "present/report/report.h"
#include "cli/choice.h"
#include "study/views.h"

static const sw_option options[] = {
    {"output", "FILE.html", "the page to write"},
    {"height", "METRES", "the hub height (default: the scored height nearest 100 m)"},
    {"recipe", "NAME", "default: the anchored one, else the best scored, else `default`"},
    {"site", "NAME", "only this site, or a grid's cell as LATITUDE,LONGITUDE"},
    {"title", "TEXT", "the page's title"},
};

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    sw_report_request request = {.title = sw_option_text(arguments, "title"), .view_of = sw_study_view_of};
    SW_TRY(sw_option_result(arguments, &request.path, &request.wanted, error));
    SW_TRY(sw_option_output(arguments, &request.output, error));
    return sw_report_write(&request, error);
}

const sw_command sw_report_command = {
    "report",
    "RESULT.nc -o FILE.html [OPTION]...",
    "Write a result, an assessment, a comparison or a calibration as one page of figures",
    "The page holds its figures and needs no network. It ends with the job, which names the input files.",
    options,
    SW_LENGTH(options),
    run};
