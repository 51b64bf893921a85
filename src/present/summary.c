#include "present/summary.h"

#include "base/escape.h"
#include "base/log.h"
#include "present/overview.h"
#include "present/tables/catalogue.h"
#include "present/tables/variables.h"
#include "result/cautions.h"

#include <string.h>

typedef struct {
    sw_dataset *file;
    const sw_summary_request *request;
    const sw_table_catalogue *catalogue;
    const char *overview;
    sw_cautions cautions;
    sw_table *tables;
    size_t count;
    sw_buffer out;
} summary;

static void add(summary *page, sw_table table) {
    page->tables = sw_arena_grow(&page->file->arena, page->tables, page->count, sizeof table);
    page->tables[page->count++] = table;
}

static sw_status add_named(summary *page, sw_result *result, const char *name, sw_scope scope,
                           sw_error *error) {
    const sw_table_kind *kind = sw_table_kind_named(page->catalogue, name);
    if (!kind) {
        sw_buffer names = {0};
        for (size_t i = 0; i < page->catalogue->count; i++)
            sw_buffer_print(&names, "%s%s", i ? ", " : "", page->catalogue->kinds[i].name);
        return SW_FAIL(error, SW_USAGE, "there is no table '%s'. The tables are %s.", name,
                       sw_buffer_finish(&names, result->arena));
    }
    const sw_table table = sw_make_table_from(page->catalogue, result, name, scope);
    SW_TRY(sw_dataset_check(page->file, error));
    if (!table.row_count)
        return SW_FAIL(error, SW_FAILED, "%s has nothing for the table %s, which needs a run with %s",
                       page->file->path, name, kind->needs);
    add(page, table);
    return SW_OK;
}

static sw_status gather_result(summary *page, sw_error *error) {
    const sw_summary_request *request = page->request;
    const bool all = request->all || request->format != SW_SUMMARY_TEXT;
    sw_result result;
    SW_TRY(sw_result_open(&result, page->file, error));
    sw_scope scope = {
        .every_site = all || result.places <= SW_FEW_SITES, .every_height = all, .every_recipe = all};
    SW_TRY(sw_result_choose(&result, &request->wanted, &scope.focus, error));
    page->overview = sw_overview(&result);
    page->cautions = sw_cautions_for(&result, scope.focus.recipe);
    for (size_t i = 0; i < request->table_count; i++)
        SW_TRY(add_named(page, &result, request->tables[i], scope, error));
    if (request->table_count)
        return SW_OK;
    if (request->format == SW_SUMMARY_CSV)
        return add_named(page, &result, "values", scope, error);
    for (size_t i = 0; i < page->catalogue->count; i++) {
        const sw_table_kind *kind = &page->catalogue->kinds[i];
        const bool shown = kind->level <= (request->brief ? SW_BRIEF : SW_STUDY) ||
                           (request->format == SW_SUMMARY_JSON && kind->fill == sw_fill_recipes);
        if (shown && (!kind->fits || kind->fits(&result)))
            add(page, sw_make_table_from(page->catalogue, &result, kind->name, scope));
    }
    return SW_OK;
}

static sw_status gather_variables(summary *page, sw_error *error) {
    const sw_summary_request *request = page->request;
    if (request->wanted.recipe || request->wanted.height || request->wanted.site)
        return SW_FAIL(error, SW_USAGE, "%s is a %s: --recipe, --height and --site are for results",
                       page->file->path, page->file->kind);
    page->overview = sw_dataset_text(page->file, NULL, "title");
    page->cautions = sw_cautions_of(page->file);
    size_t count = 0, widest = 0;
    const sw_table *tables = sw_variable_tables(page->file, &count);
    const char *names = "";
    for (size_t i = 0; i < count; i++) {
        widest = tables[i].column_count > tables[widest].column_count ? i : widest;
        names = sw_arena_format(&page->file->arena, "%s%s%s", names, i ? ", " : "", tables[i].name);
    }
    for (size_t asked = 0; asked < request->table_count; asked++) {
        size_t i = 0;
        while (i < count && strcmp(tables[i].name, request->tables[asked]) != 0)
            i++;
        if (i == count)
            return SW_FAIL(error, SW_USAGE, "%s has no table '%s'. Its tables are %s.", page->file->path,
                           request->tables[asked], names);
        add(page, tables[i]);
    }
    for (size_t i = 0; i < count && !request->table_count; i++)
        if (request->format != SW_SUMMARY_CSV || i == widest)
            add(page, tables[i]);
    return SW_OK;
}

static void put_cautions(summary *page) {
    for (size_t i = 0; i < page->cautions.count; i++)
        sw_buffer_print(&page->out, SW_CAUTION_PREFIX "%s: %s\n", page->cautions.at[i].word,
                        page->cautions.at[i].text);
}

static void write_text(summary *page) {
    sw_put_plain(&page->out, sw_arena_format(&page->file->arena, "%s: %s", page->file->path, page->overview));
    sw_buffer_print(&page->out, "\n");
    put_cautions(page);
    for (size_t i = 0; i < page->count; i++)
        sw_table_write_text(&page->tables[i], &page->out);
}

/* A CSV file has no place for a caution, so they go to standard error. */
static void write_csv(summary *page) {
    sw_log log = {0};
    sw_cautions_show(page->cautions, &log);
    sw_log_free(&log);
    if (page->count)
        sw_table_write_csv(page->tables, &page->out);
}

static void write_json(summary *page) {
    static const char *const attributes[] = {"shearwater_kind",     "shearwater_version",
                                             "time_coverage_start", "time_coverage_end",
                                             "classify_by",         "shard",
                                             "skipped_files",       "notes"};
    sw_buffer *out = &page->out;
    sw_buffer_print(out, "{\n  \"file\": ");
    sw_put_json(out, page->file->path);
    sw_buffer_print(out, ",\n  \"synthetic\": %s", sw_is_synthetic(page->file) ? "true" : "false");
    for (size_t i = 0; i < SW_LENGTH(attributes); i++) {
        const char *text = sw_dataset_text(page->file, NULL, attributes[i]);
        sw_buffer_print(out, ",\n  \"%s\": %s", attributes[i], *text ? "" : "null");
        if (*text)
            sw_put_json(out, text);
    }
    sw_buffer_print(out, ",\n  \"cautions\": [");
    for (size_t i = 0; i < page->cautions.count; i++) {
        sw_buffer_print(out, "%s\n    {\"word\": \"%s\", \"text\": ", i ? "," : "",
                        page->cautions.at[i].word);
        sw_put_json(out, page->cautions.at[i].text);
        sw_buffer_print(out, "}");
    }
    sw_buffer_print(out, "]");
    for (size_t i = 0; i < page->count; i++) {
        sw_buffer_print(out, ",\n  ");
        sw_put_json(out, page->tables[i].name);
        sw_buffer_print(out, ": ");
        sw_table_write_json(&page->tables[i], out);
    }
    sw_buffer_print(out, "\n}\n");
}

static sw_status compose(summary *page, FILE *stream, sw_error *error) {
    static void (*const writers[])(summary *) = {write_text, write_csv, write_json};
    const sw_summary_request *request = page->request;
    if (request->format == SW_SUMMARY_CSV && request->table_count > 1)
        return SW_FAIL(error, SW_USAGE, "a CSV file holds one table. Give --table once, or --format json.");
    const sw_study_view *view = request->view_of ? request->view_of(page->file->kind) : NULL;
    page->catalogue = view && view->tables ? view->tables : &sw_result_tables;
    view = view && view->tables ? NULL : view;
    SW_TRY((view ? gather_variables : gather_result)(page, error));
    if (view && request->format == SW_SUMMARY_TEXT && !request->table_count && !request->all) {
        put_cautions(page);
        fputs(sw_buffer_text(&page->out), stream);
        page->out.length = 0;
        return view->print(page->file->path, stream, error);
    }
    writers[request->format](page);
    return sw_dataset_check(page->file, error);
}

sw_status sw_summary_write(const char *path, const sw_summary_request *request, FILE *stream,
                           sw_error *error) {
    sw_dataset file;
    summary page = {.file = &file, .request = request};
    sw_status status = sw_dataset_open(&file, path, error);
    if (status == SW_OK)
        status = compose(&page, stream, error);
    if (status == SW_OK && page.out.length)
        fputs(page.out.data, stream);
    sw_buffer_free(&page.out);
    return sw_dataset_close(&file, status, error);
}

sw_status sw_summary_print(const char *path, FILE *stream, sw_error *error) {
    return sw_summary_write(path, &(sw_summary_request){.brief = true}, stream, error);
}
