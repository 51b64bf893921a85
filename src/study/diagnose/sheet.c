#include "study/diagnose/sheet.h"

#include "physics/kernel.h"

#include <string.h>

#define SHORT_FETCH 20000.0
enum { SHOWN_ROWS = 24 };

void sw_sheet_section(sw_sheet *sheet, const char *heading) {
    if (sheet->page)
        sw_page_section(sheet->page, heading);
}

sw_table sw_sheet_new_table(const sw_sheet *sheet, const char *name, const char *title, const char *note) {
    return (sw_table){.arena = sheet->arena, .name = name, .title = title, .note = note};
}

void sw_sheet_table(sw_sheet *sheet, sw_table *table) {
    if (!table->row_count)
        return;
    if (sheet->page)
        sw_page_table(sheet->page, table, SHOWN_ROWS);
    else
        sw_table_write_text(table, &sheet->text);
}

void sw_sheet_graph(sw_sheet *sheet, const sw_graph *graph) {
    if (sheet->page)
        sw_draw_graph(sheet->page, graph);
}

double *sw_sheet_used(const sw_sheet *sheet, const double *values) {
    double *kept = SW_NEW(sheet->arena, double, sheet->data->count);
    for (size_t i = 0; i < sheet->data->count; i++)
        kept[i] = sheet->data->measured[SW_SITE_USED][i] > 0 ? values[i] : NAN;
    return kept;
}

double *sw_sheet_ratio(const sw_sheet *sheet, const double *wind, const double *other_wind) {
    double *ratios = SW_NEW(sheet->arena, double, sheet->data->count);
    for (size_t i = 0; i < sheet->data->count; i++)
        ratios[i] =
            wind[i] >= SW_CALM_SPEED && other_wind[i] >= SW_CALM_SPEED ? wind[i] / other_wind[i] : NAN;
    return ratios;
}

double *sw_sheet_misfit(const sw_sheet *sheet, size_t recipe) {
    return sw_sheet_ratio(sheet, sheet->data->measured[SW_SITE_UPPER_WIND],
                          sw_solved(sheet->data, SW_SOLVED_WIND, recipe));
}

sw_bins sw_sheet_bins(const sw_sheet *sheet, sw_group group) {
    const size_t count = sw_groups[group].bins;
    double *edges = sw_arena_copy(sheet->arena, sw_groups[group].edges, count + 1, sizeof *edges);
    edges[0] = edges[0] == 0 ? 0 : -INFINITY;
    edges[count] = INFINITY;
    return (sw_bins){edges, count};
}

sw_bin_means sw_sheet_bin(const sw_sheet *sheet, sw_bins bins, const double *x, const double *y) {
    const size_t n = bins.count;
    double *all = SW_NEW(sheet->arena, double, 5 * n);
    const sw_bin_means means = {n, all, all + n, all + 2 * n, all + 3 * n, all + 4 * n};
    for (size_t i = 0; i < sheet->data->count; i++) {
        if (!(sheet->data->measured[SW_SITE_USED][i] > 0 && x[i] >= bins.edges[0] && x[i] < bins.edges[n] &&
              isfinite(y[i])))
            continue;
        size_t bin = 0;
        while (x[i] >= bins.edges[bin + 1])
            bin++;
        const double count = ++means.count[bin], change = y[i] - means.mean[bin];
        means.x[bin] += (x[i] - means.x[bin]) / count;
        means.mean[bin] += change / count;
        means.deviation[bin] += change * (y[i] - means.mean[bin]);
    }
    for (size_t bin = 0; bin < n; bin++) {
        const double count = means.count[bin];
        means.mean[bin] = count > 0 ? means.mean[bin] : NAN;
        means.deviation[bin] = count > 0 ? sqrt(means.deviation[bin] / count) : NAN;
        means.error[bin] = count > 1 ? means.deviation[bin] / sqrt(count - 1) : NAN;
    }
    return means;
}

void sw_sheet_bin_row(const sw_sheet *sheet, sw_table *table, const char *heading, sw_bins bins, size_t bin) {
    const double low = bins.edges[bin], high = bins.edges[bin + 1];
    sw_table_add_row(table);
    sw_table_text(table, (sw_column){"bin", heading, NULL, 0, 0},
                  isinf(low)    ? sw_arena_format(sheet->arena, "under %g", high)
                  : isinf(high) ? sw_arena_format(sheet->arena, "from %g", low)
                                : sw_arena_format(sheet->arena, "%g to %g", low, high));
}

sw_trace sw_sheet_bin_trace(const sw_sheet *sheet, const sw_bin_means *means, const char *label, sw_mark mark,
                            sw_colour colour) {
    double *drawn = SW_NEW(sheet->arena, double, means->bins);
    for (size_t bin = 0; bin < means->bins; bin++)
        drawn[bin] = means->count[bin] >= SW_FEWEST_IN_BIN ? means->mean[bin] : NAN;
    return (sw_trace){
        label, mark, colour, means->x, drawn, means->bins, mark == SW_DASHES ? NULL : means->error};
}

void sw_sheet_cloud(const sw_sheet *sheet, sw_graph *graph, const double *x, const double *y) {
    const sw_diagnosis *data = sheet->data;
    double *far = sw_sheet_used(sheet, y), *near = sw_sheet_used(sheet, y);
    for (size_t i = 0; i < data->count; i++)
        (data->measured[SW_SITE_COAST][i] < SHORT_FETCH ? far : near)[i] = NAN;
    sw_graph_add(graph, (sw_trace){"records", SW_DOT, SW_SKY, x, far, data->count, NULL});
    sw_graph_add(graph, (sw_trace){"coast within 20 km", SW_DOT, SW_MUTED, x, near, data->count, NULL});
}

/* How many recipes before this one find L in the same way. */
static size_t rank_in_method(const sw_diagnosis *data, size_t recipe) {
    const char *const *methods = data->labels[SW_RECIPE_STABILITY];
    size_t rank = 0;
    for (size_t i = 0; i < recipe; i++)
        rank += strcmp(methods[i], methods[recipe]) == 0;
    return rank;
}

size_t sw_sheet_methods(const sw_sheet *sheet, size_t recipes[SW_SERIES_COLOURS]) {
    const sw_diagnosis *data = sheet->data;
    const char *const *methods = data->labels[SW_RECIPE_STABILITY];
    const size_t wanted = rank_in_method(data, data->classify_by);
    size_t count = 0;
    for (size_t first = 0; first < data->recipes && count < SW_SERIES_COLOURS; first++) {
        if (rank_in_method(data, first) > 0 || strcmp(methods[first], "neutral") == 0)
            continue;
        recipes[count] = first;
        for (size_t other = first; other < data->recipes; other++)
            if (strcmp(methods[other], methods[first]) == 0 && rank_in_method(data, other) == wanted)
                recipes[count] = other;
        count++;
    }
    return count;
}
