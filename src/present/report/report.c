#include "present/report/report.h"

#include "present/overview.h"
#include "present/report/subject.h"
#include "present/tables/catalogue.h"
#include "result/output.h"
#include "result/period.h"

#include <string.h>

/* A site may lack the height at which the sites are scored together. */
static size_t scored_height_at(sw_result *result, sw_headline headline, size_t place) {
    size_t found = SW_EVERY;
    double nearest = INFINITY;
    for (sw_focus focus = {headline.recipe, 0, place}; focus.height < result->heights; focus.height++) {
        const double distance = fabs(result->height.at[focus.height] - result->height.at[headline.height]);
        if (distance <= nearest && sw_result_value(result, "pair_count", focus) > 0 &&
            sw_result_value(result, "score_is_independent", focus) != 0) {
            nearest = distance;
            found = focus.height;
        }
    }
    return found;
}

static sw_subject subject_of(sw_page *page, sw_result *result, sw_headline headline, size_t place) {
    sw_subject subject = {.page = page,
                          .result = result,
                          .focus = {headline.recipe, headline.height, place},
                          .headline = headline};
    subject.scored_height = scored_height_at(result, headline, place);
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
    sw_table table = sw_make_table(subject->result, name, scope);
    sw_page_table(subject->page, &table, shown);
}

/* Where the hub's height has no scores, the evidence is that of the nearest height that has. */
static sw_subject at_scored_height(const sw_subject *subject) {
    sw_headline headline = subject->headline;
    if (subject->ranking.scored || subject->scored_height == SW_EVERY)
        return *subject;
    headline.height = subject->scored_height;
    return subject_of(subject->page, subject->result, headline, subject->focus.place);
}

static void put_climate(const sw_subject *subject) {
    const sw_focus focus = subject->focus;
    sw_page_section(subject->page, "Wind climate");
    sw_draw_rose(subject);
    sw_draw_histogram(subject);
    sw_draw_profiles(subject);
    sw_draw_cycles(subject);
    put_table(subject, "climate", (sw_focus){focus.recipe, SW_EVERY, focus.place}, SW_FEW_ROWS);
    put_table(subject, "sectors", focus, 16);
    sw_page_section(subject->page, "Extreme wind");
    sw_draw_extremes(subject);
    put_table(subject, "extremes", (sw_focus){focus.recipe, SW_EVERY, focus.place}, SW_FEW_ROWS);
}

static void put_coverage(const sw_subject *subject) {
    sw_page_section(subject->page, "Data coverage");
    sw_draw_coverage(subject);
    sw_buffer_print(sw_page_content(subject->page), "<div class=\"column\">\n");
    put_table(subject, "records", subject->focus, SW_FEW_ROWS);
    put_table(subject, "rejections", subject->focus, SW_FEW_ROWS);
    sw_buffer_print(sw_page_content(subject->page), "</div>\n");
}

static void put_scores(const sw_subject *subject) {
    sw_page_section(subject->page,
                    subject->result->is_grid ? "Against the input's own wind" : "Against observations");
    sw_draw_ratio(subject);
    sw_draw_class_profiles(subject);
    put_table(subject, "scores", (sw_focus){subject->focus.recipe, SW_EVERY, subject->focus.place},
              SW_FEW_ROWS);
}

static void put_recipes_compared(const sw_subject *subject) {
    sw_page_section(subject->page, "Recipes compared");
    sw_draw_ranking(subject);
    if (subject->result->recipes > 1)
        put_table(subject, subject->ranking.scored ? "scores" : "climate",
                  (sw_focus){SW_EVERY, subject->focus.height, subject->focus.place}, 10);
    sw_draw_score_cloud(subject);
    sw_draw_sweep(subject);
}

/* The specialist's parts are folds of their own, unless the whole subject is in one. */
static void begin_aside(sw_page *page, const char *heading, bool folded) {
    if (folded)
        sw_page_section(page, heading);
    else
        sw_page_fold(page, heading);
}

static void put_details(const sw_subject *subject, bool folded) {
    if (isnan(sw_subject_value(subject, "wind_speed_mean", subject->focus.recipe))) {
        put_coverage(subject);
        return;
    }
    const sw_subject scored = at_scored_height(subject);
    put_climate(subject);
    put_coverage(subject);
    put_scores(&scored);
    put_recipes_compared(&scored);
    begin_aside(subject->page, "Stability", folded);
    sw_draw_classes(subject);
    put_table(subject, "diagnostics", subject->focus, SW_FEW_ROWS);
    begin_aside(subject->page, "In the papers' shape", folded);
    for (size_t i = 0; i < sw_table_kind_count; i++)
        if (sw_table_kinds[i].level == SW_STUDY && sw_table_kinds[i].fits(subject->result))
            put_table(subject, sw_table_kinds[i].name,
                      (sw_focus){SW_EVERY, subject->focus.height, subject->focus.place},
                      (size_t)2 * SW_FEW_ROWS);
}

/* An overview, and then each site's own pages, folded. Many sites are shown together instead. */
static void put_sites(const sw_subject *all) {
    sw_page *page = all->page;
    sw_result *result = all->result;
    sw_page_section(page, "Sites");
    sw_draw_site_map(all);
    put_table(all, "sites", all->focus, SW_FEW_ROWS);
    if (result->places > SW_FEW_ROWS) {
        sw_page_paragraph(page, "What follows is for all sites together. `--site` gives the page of one.");
        put_details(all, false);
        return;
    }
    const sw_subject scored = at_scored_height(all);
    put_recipes_compared(&scored);
    for (size_t place = 0; place < result->places; place++) {
        const sw_subject site = subject_of(page, result, all->headline, place);
        sw_page_fold(page, SW_SAY(page, "Site %s", result->site_names[place]));
        if (*sw_position_of(result, place))
            sw_page_paragraph(page, SW_SAY(page, "At %s.", sw_position_of(result, place)));
        sw_report_answer(&site);
        put_details(&site, true);
    }
}

static const char *default_title(sw_page *page, sw_result *result, size_t place) {
    enum { DAYS_OF_AN_ATLAS = 28 };
    if (place != SW_EVERY)
        return SW_SAY(page, "Wind climate at %s", sw_result_place_name(result, place));
    if (!result->is_grid)
        return SW_SAY(page, "Wind climate at %zu sites", result->places);
    const double days = sw_period_days(sw_period_of(result, place));
    return !(days < DAYS_OF_AN_ATLAS) ? "Wind atlas"
           : days > 0                 ? SW_SAY(page, "Wind over %s", sw_days_text(page->arena, days))
                                      : "Wind at one instant";
}

static sw_status report_result(sw_page *page, const sw_report_request *request, sw_error *error) {
    sw_result result;
    sw_focus focus;
    SW_TRY(sw_result_open(&result, page->file, error));
    SW_TRY(sw_result_choose(&result, &request->wanted, &focus, error));
    sw_subject subject = subject_of(page, &result, sw_headline_of(&result, focus), focus.place);
    subject.introduces = true;
    page->cautions = sw_cautions_for(&result, subject.focus.recipe);

    sw_page_begin(page, request->title ? request->title : default_title(page, &result, focus.place),
                  sw_overview_at(&result, focus.place));
    sw_page_section(page, "In brief");
    sw_report_answer(&subject);
    if (focus.place == SW_EVERY && result.is_grid) {
        sw_page_section(page, "Maps");
        sw_draw_maps(&subject);
    }
    if (focus.place == SW_EVERY && !result.is_grid)
        put_sites(&subject);
    else
        put_details(&subject, false);
    sw_page_fold(page, "The recipes");
    sw_page_paragraph(page, "Each recipe is a choice of how stability, sea roughness and humidity are found, "
                            "and of the profile's shape.");
    put_table(&subject, "recipes", (sw_focus){SW_EVERY, 0, focus.place}, 8);
    return SW_OK;
}

static sw_status report_sites(sw_page *page, const sw_study_view *view, const sw_report_request *request,
                              sw_error *error) {
    sw_result result;
    sw_focus focus;
    SW_TRY(sw_result_open(&result, page->file, error));
    SW_TRY(sw_result_choose(&result, &request->wanted, &focus, error));
    view->report_sites(page, &result, focus, request->title);
    return SW_OK;
}

static sw_status compose(sw_page *page, const sw_report_request *request, sw_error *error) {
    sw_dataset *file = page->file;
    const sw_study_view *view = request->view_of(file->kind);
    if (view)
        page->cautions = sw_cautions_of(file);
    if (!view)
        SW_TRY(report_result(page, request, error));
    else if (view->report_sites)
        SW_TRY(report_sites(page, view, request, error));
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
    if (status == SW_OK)
        status = sw_output_check(request->output, NULL, error);
    if (status == SW_OK) {
        size_t count = 0;
        const char *const *inputs = sw_dataset_inputs(&file, &count);
        status = sw_replace_with(request->output, page.out.data, page.out.length, inputs, count, error);
    }
    sw_buffer_free(&page.out);
    return sw_dataset_close(&file, status, error);
}
