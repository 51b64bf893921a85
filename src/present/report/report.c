#include "present/report/report.h"

#include "base/replace.h"
#include "present/overview.h"
#include "present/report/subject.h"
#include "present/tables/catalogue.h"

#include <stdlib.h>
#include <string.h>

static sw_subject subject_of(sw_page *page, sw_result *result, sw_headline headline, size_t place) {
    sw_subject subject = {.page = page,
                          .result = result,
                          .focus = {headline.recipe, headline.height, place},
                          .headline = headline};
    subject.ranking = sw_rank(result, subject.focus);
    subject.height = result->height.at[subject.focus.height];
    subject.recipe = result->recipe_names[subject.focus.recipe];
    subject.about = SW_SAY(page, "Recipe %s at %g m", subject.recipe, subject.height);
    return subject;
}

static void put_table(const sw_subject *subject, const char *name, sw_focus focus, size_t shown) {
    const sw_scope scope = {.focus = focus,
                            .every_recipe = true,
                            .every_site = strcmp(name, "sites") == 0,
                            .every_height = focus.height == SW_EVERY};
    const sw_table table = sw_make_table(subject->result, name, scope);
    if (table.row_count)
        sw_table_write_html(&table, shown, sw_page_content(subject->page));
}

static void begin_section(const sw_subject *subject, const char *heading, bool name_the_site) {
    const char *site = sw_result_place_name(subject->result, subject->focus.place);
    sw_page_section(subject->page, name_the_site ? SW_SAY(subject->page, "%s: %s", heading, site) : heading);
}

static void put_details(const sw_subject *subject, bool name_the_site) {
    const sw_focus focus = subject->focus;
    const sw_focus each_recipe = {SW_EVERY, focus.height, focus.place};
    const sw_focus each_height = {focus.recipe, SW_EVERY, focus.place};
    begin_section(subject, "Data coverage", name_the_site);
    sw_draw_coverage(subject);
    sw_buffer_print(sw_page_content(subject->page), "<div class=\"column\">\n");
    put_table(subject, "records", focus, SW_FEW_ROWS);
    put_table(subject, "rejections", focus, SW_FEW_ROWS);
    sw_buffer_print(sw_page_content(subject->page), "</div>\n");
    if (isnan(sw_subject_value(subject, "wind_speed_mean", focus.recipe)))
        return;
    begin_section(subject, "Recipes compared", name_the_site);
    sw_draw_ranking(subject);
    if (subject->result->recipes > 1)
        put_table(subject, subject->ranking.scored ? "scores" : "climate", each_recipe, 10);
    sw_draw_score_cloud(subject);
    sw_draw_sweep(subject);
    begin_section(subject,
                  subject->ranking.scored && !subject->result->is_grid ? "Against observations"
                                                                       : "Wind profile",
                  name_the_site);
    sw_draw_profiles(subject);
    sw_draw_class_profiles(subject);
    sw_draw_ratio(subject);
    if (subject->result->recipes == 1 || subject->result->heights > 1)
        put_table(subject, "scores", each_height, SW_FEW_ROWS);
    begin_section(subject, "Stability", name_the_site);
    sw_draw_classes(subject);
    put_table(subject, "diagnostics", focus, SW_FEW_ROWS);
    begin_section(subject, "Wind climate", name_the_site);
    sw_draw_rose(subject);
    sw_draw_histogram(subject);
    sw_draw_cycles(subject);
    put_table(subject, "climate", each_height, SW_FEW_ROWS);
    begin_section(subject, "Extreme wind", name_the_site);
    sw_draw_extremes(subject);
    put_table(subject, "extremes", each_height, SW_FEW_ROWS);
    begin_section(subject, "In the papers' shape", name_the_site);
    for (size_t i = 0; i < sw_table_kind_count; i++)
        if (sw_table_kinds[i].level == SW_STUDY && sw_table_kinds[i].fits(subject->result))
            put_table(subject, sw_table_kinds[i].name, each_recipe, (size_t)2 * SW_FEW_ROWS);
}

static const char *default_title(sw_page *page, sw_result *result, size_t place) {
    if (place != SW_EVERY)
        return SW_SAY(page, "Wind climate at %s", sw_result_place_name(result, place));
    return result->is_grid ? "Wind atlas" : SW_SAY(page, "Wind climate at %zu sites", result->places);
}

static sw_status report_result(sw_page *page, const sw_report_request *request, sw_error *error) {
    sw_result result;
    sw_focus focus;
    SW_TRY(sw_result_open(&result, page->file, error));
    SW_TRY(sw_result_choose(&result, &request->wanted, &focus, error));
    const bool each_site = focus.place == SW_EVERY && !result.is_grid && result.places <= SW_FEW_SITES;
    const size_t count = each_site ? result.places : 1;
    sw_subject *subjects = SW_NEW(page->arena, sw_subject, count);
    const sw_headline headline = sw_headline_of(&result, focus);
    page->cautions = sw_cautions_for(&result, headline.recipe);
    sw_page_begin(page, request->title ? request->title : default_title(page, &result, focus.place),
                  sw_overview(&result));
    for (size_t i = 0; i < count; i++) {
        subjects[i] = subject_of(page, &result, headline, each_site ? i : focus.place);
        begin_section(&subjects[i], "In brief", each_site);
        sw_report_answer(&subjects[i]);
    }
    if (focus.place == SW_EVERY && result.is_grid) {
        sw_page_section(page, "Maps");
        sw_draw_maps(subjects);
    } else if (focus.place == SW_EVERY && !each_site) {
        sw_page_section(page, "Sites");
        sw_draw_site_map(subjects);
        put_table(subjects, "sites", (sw_focus){focus.recipe, subjects->focus.height, SW_EVERY}, SW_FEW_ROWS);
        sw_page_paragraph(page, "What follows is for all sites together.");
    }
    for (size_t i = 0; i < count; i++)
        put_details(&subjects[i], each_site);
    sw_page_section(page, "The recipes");
    sw_page_paragraph(page,
                      "A recipe is one way to carry the wind from the reference height upward: a choice of "
                      "how stability, sea roughness and humidity are found, and of the profile's shape.");
    put_table(subjects, "recipes", (sw_focus){SW_EVERY, 0, subjects->focus.place}, 8);
    return SW_OK;
}

sw_status sw_report_printed_tables(sw_page *page, sw_print_function *print, sw_error *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return SW_FAIL(error, SW_FAILED, "out of memory");
    const sw_status status = print(page->file->path, stream, error);
    fclose(stream);
    sw_page_section(page, "Tables");
    sw_page_preformatted(page, text ? text : "");
    free(text);
    return status;
}

static sw_status compose(sw_page *page, const sw_report_request *request, sw_error *error) {
    sw_dataset *file = page->file;
    const sw_study_view *view = request->view_of(file->kind);
    if (view)
        page->cautions = sw_cautions_of(file);
    if (!view)
        SW_TRY(report_result(page, request, error));
    else if (request->wanted.recipe || request->wanted.height || request->wanted.site)
        return SW_FAIL(error, SW_USAGE, "%s is a %s: --recipe, --height and --site are for results",
                       file->path, file->kind);
    else
        SW_TRY(view->report(page, request->title, error));
    sw_page_end(page);
    return sw_dataset_check(file, error);
}

sw_status sw_report_write(const sw_report_request *request, sw_error *error) {
    sw_dataset file;
    sw_page page = {.file = &file, .arena = &file.arena, .heading = ""};
    sw_status status = sw_dataset_open(&file, request->path, error);
    if (status == SW_OK)
        status = compose(&page, request, error);
    if (status == SW_OK) {
        size_t count = 0;
        const char *const *inputs = sw_dataset_inputs(&file, &count);
        status = sw_replace_with(request->output, page.out.data, page.out.length, inputs, count, error);
    }
    sw_buffer_free(&page.out);
    return sw_dataset_close(&file, status, error);
}
