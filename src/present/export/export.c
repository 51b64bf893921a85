#include "present/export/export.h"

#include "present/overview.h"
#include "result/headline.h"
#include "result/output.h"

static sw_status write_from(sw_dataset *file, const sw_export_request *request, sw_log *log,
                            sw_error *error) {
    static sw_status (*const writers[])(const sw_export *, sw_error *) = {
        sw_export_tab, sw_export_windkit, sw_export_map, sw_export_geotiff, sw_export_windio};
    sw_result result;
    sw_replacement output;
    sw_export export = {.request = request, .result = &result, .output = &output, .log = log};
    SW_TRY(sw_result_open(&result, file, error));
    SW_TRY(sw_result_choose(&result, &request->wanted, &export.focus, error));
    const sw_headline headline = sw_headline_of(&result, export.focus);
    export.focus.recipe = headline.recipe;
    export.cautions = sw_cautions_for(&result, headline.recipe);
    size_t count = 0;
    const char *const *inputs = sw_dataset_inputs(file, &count);
    SW_TRY(sw_replace_begin(&output, request->output, inputs, count, error));
    sw_status status = writers[request->format](&export, error);
    if (status == SW_OK)
        status = sw_dataset_check(file, error);
    if (status == SW_OK) /* last, as the other refusals say more */
        status = sw_output_check(request->output, NULL, error);
    SW_TRY(sw_replace_end(&output, status, error));
    if (!request->wanted.recipe && result.recipes > 1)
        sw_note(log, "exported the recipe %s, because %s. --recipe chooses another.",
                result.recipe_names[headline.recipe], sw_headline_because(&result, headline));
    sw_cautions_show(export.cautions, log);
    return SW_OK;
}

sw_status sw_export_write(const sw_export_request *request, sw_log *log, sw_error *error) {
    sw_dataset file;
    sw_status status = sw_dataset_open(&file, request->path, error);
    if (status == SW_OK)
        status = write_from(&file, request, log, error);
    return sw_dataset_close(&file, status, error);
}
