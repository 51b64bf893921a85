#include "present/summary.h"
#include "cli/choice.h"
#include "study/views.h"

static const sw_option options[] = {
    {"format", "text|csv|json", "text (default) is short; csv and json hold every row"},
    {"table", "NAME", "only this table; may be repeated"},
    {"recipe", "NAME", "only this recipe"},
    {"height", "METRES", "only this height"},
    {"site", "NAME", "only this site, or a grid's cell as LATITUDE,LONGITUDE"},
    {"all", NULL, "every site, recipe and height"},
};

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    static const char *const formats[] = {"text", "csv", "json"};
    sw_summary_request request = {.all = sw_option_text(arguments, "all"), .view_of = sw_study_view_of};
    const char *path = NULL;
    size_t format = SW_SUMMARY_TEXT;
    SW_TRY(sw_option_result(arguments, &path, &request.wanted, error));
    SW_TRY(sw_option_choice(arguments, "format", formats, SW_LENGTH(formats), &format, error));
    request.format = (sw_summary_format)format;
    request.tables = sw_option_list(arguments, "table", &request.table_count);
    return sw_summary_write(path, &request, stdout, error);
}

const sw_command sw_summary_command = {
    "summary",
    "RESULT.nc [OPTION]...",
    "Print a result, an assessment, a comparison or a calibration as tables",
    "A result's tables are records, rejections, climate, sectors, extremes, maxima, scores, sites, spread,\n"
    "classes, diagnostics, recipes, values (the default for CSV), and by_month and so on for each group.\n"
    "Those in the papers' shape are barthelmie, humidity, lange, coastal and turbulence; they are shown\n"
    "unasked when the job looks like that study.",
    options,
    SW_LENGTH(options),
    run};
