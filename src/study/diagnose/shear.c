/* The measured shear against Monin-Obukhov theory, with each method binned by its own L: Lange et al. on
 * roughness, Figs 3 to 5 and Table 1, and on coastal flow, Figs 2 to 6 and Table 2. */
#include "study/diagnose/sheet.h"

#include <string.h>

#define BINNING                                                                                              \
    "Bins with fewer than 20 records are left out. Bars are standard errors, which assume independent "      \
    "records."

/* One recipe, by its own 10/L. */
typedef struct {
    const char *name;
    const double *stability, *misfits;
    sw_bin_means measured, theory, misfit;
} method;

typedef struct {
    sw_sheet *sheet;
    const double *shear; /* the measured upper wind over the reference wind */
    const char *shear_title, *misfit_title;
} topic;

static method method_of(const topic *t, size_t recipe) {
    const sw_diagnosis *data = t->sheet->data;
    const sw_bins bins = sw_sheet_bins(t->sheet, SW_BY_STABILITY);
    method m = {.name = sw_sheet_recipe(t->sheet, recipe),
                .stability = sw_solved(data, SW_SOLVED_STABILITY, recipe),
                .misfits = sw_sheet_misfit(t->sheet, recipe)};
    double *theory = SW_NEW(t->sheet->arena, double, data->count);
    for (size_t i = 0; i < data->count; i++)
        theory[i] = t->shear[i] / m.misfits[i];
    m.measured = sw_sheet_bin(t->sheet, bins, m.stability, t->shear);
    m.theory = sw_sheet_bin(t->sheet, bins, m.stability, theory);
    m.misfit = sw_sheet_bin(t->sheet, bins, m.stability, m.misfits);
    return m;
}

static sw_graph by_stability(const char *name, const char *title, const char *subtitle, const char *caption,
                             const char *y) {
    return (sw_graph){
        name, title, subtitle, caption, "10/L (stretched near neutral)", y, .spacing = SW_STRETCHED};
}

static void draw_means(const topic *t, const method *methods, size_t count) {
    sw_sheet *sheet = t->sheet;
    sw_graph shear =
        by_stability("shear", "Measured shear by stability", "Each method by its own 10/L",
                     "After Lange et al. on roughness, Fig. 3. Dashes are each method's prediction. " BINNING,
                     t->shear_title);
    sw_graph misfit = by_stability(
        "misfit", "Measured over predicted wind by stability", "Each method by its own 10/L",
        "After Fig. 5 of both papers by Lange et al. Above 1, the method under-predicts. " BINNING,
        t->misfit_title);
    misfit.baseline = 1;
    for (size_t i = 0; i < count; i++) {
        sw_graph_add(&shear,
                     sw_sheet_bin_trace(sheet, &methods[i].theory, NULL, SW_DASHES, sw_series_colour(i)));
        sw_graph_add(&shear, sw_sheet_bin_trace(sheet, &methods[i].measured, methods[i].name, SW_LINE,
                                                sw_series_colour(i)));
        sw_graph_add(&misfit, sw_sheet_bin_trace(sheet, &methods[i].misfit, methods[i].name, SW_LINE,
                                                 sw_series_colour(i)));
    }
    sw_sheet_graph(sheet, &shear);
    sw_sheet_graph(sheet, &misfit);
}

static void draw_records(const topic *t, const method *m) {
    sw_sheet *sheet = t->sheet;
    const char *about = sw_arena_format(sheet->arena, "Recipe %s", m->name);
    sw_graph shear = by_stability("shear-records", "Measured shear, record by record", about,
                                  "After Lange et al. on coastal flow, Figs 2 to 4.", t->shear_title);
    sw_sheet_cloud(sheet, &shear, m->stability, t->shear);
    sw_graph_add(&shear, sw_sheet_bin_trace(sheet, &m->theory, "predicted", SW_DASHES, SW_INK));
    sw_sheet_graph(sheet, &shear);
    sw_graph misfit = by_stability("misfit-records", "Measured over predicted wind, record by record", about,
                                   "After Lange et al. on roughness, Fig. 4.", t->misfit_title);
    misfit.baseline = 1;
    sw_sheet_cloud(sheet, &misfit, m->stability, m->misfits);
    sw_sheet_graph(sheet, &misfit);
}

static void draw_variants(const topic *t) {
    sw_sheet *sheet = t->sheet;
    const sw_diagnosis *data = sheet->data;
    const char *const *methods = data->labels[SW_RECIPE_STABILITY], *own = methods[data->classify_by];
    sw_graph graph = by_stability("variants", "Recipes that find L in the same way",
                                  sw_arena_format(sheet->arena, "Stability %s", own),
                                  "After Lange et al. on coastal flow, Fig. 6. " BINNING, t->misfit_title);
    graph.baseline = 1;
    for (size_t recipe = 0; recipe < data->recipes && graph.count < SW_SERIES_COLOURS; recipe++) {
        if (strcmp(methods[recipe], own) != 0)
            continue;
        const method m = method_of(t, recipe);
        sw_graph_add(&graph,
                     sw_sheet_bin_trace(sheet, &m.misfit, m.name, SW_LINE, sw_series_colour(graph.count)));
    }
    if (graph.count > 1 && strcmp(own, "neutral") != 0)
        sw_sheet_graph(sheet, &graph);
}

static void put_method_table(const topic *t, const method *m) {
    sw_sheet *sheet = t->sheet;
    const sw_bins bins = sw_sheet_bins(sheet, SW_BY_STABILITY);
    sw_table table = sw_sheet_new_table(
        sheet, "shear",
        sw_arena_format(sheet->arena, "Shear by its own 10/L, after Lange et al., Figs 3 and 5: %s", m->name),
        sw_arena_format(sheet->arena, "Shear is %s.", t->shear_title));
    for (size_t bin = 0; bin < bins.count; bin++) {
        if (!(m->misfit.count[bin] > 0))
            continue;
        sw_sheet_bin_row(sheet, &table, "10/L", bins, bin);
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, m->misfit.count[bin]);
        sw_table_number(&table, (sw_column){"measured", "Measured shear", NULL, 3, 0}, m->measured.mean[bin]);
        sw_table_number(&table, (sw_column){"theory", "Predicted", NULL, 3, 0}, m->theory.mean[bin]);
        sw_table_number(&table, (sw_column){"misfit", "Measured/predicted", NULL, 3, 0}, m->misfit.mean[bin]);
        sw_table_number(&table, (sw_column){"error", "", NULL, 3, SW_PLUS_MINUS}, m->misfit.error[bin]);
    }
    sw_sheet_table(sheet, &table);
}

enum { ALL, STABLE, UNSTABLE, SAMPLES };

static void show_deviations(sw_sheet *sheet) {
    static const sw_column columns[SAMPLES][2] = {
        {{"bias", "All", "bias %", 1, SW_SIGNED}, {"std", "", "std %", 1, 0}},
        {{"stable_bias", "Stable", "bias %", 1, SW_SIGNED}, {"stable_std", "", "std %", 1, 0}},
        {{"unstable_bias", "Unstable", "bias %", 1, SW_SIGNED}, {"unstable_std", "", "std %", 1, 0}}};
    static const double edges[SAMPLES][2] = {{-INFINITY, INFINITY}, {0, INFINITY}, {-INFINITY, 0}};
    static const sw_colour colours[SAMPLES] = {SW_INK, SW_BLUE, SW_VERMILION};
    const sw_diagnosis *data = sheet->data;
    const char *split = sw_arena_format(sheet->arena, "Stable and unstable by the recipe %s",
                                        sw_sheet_recipe(sheet, data->classify_by));
    sw_table table = sw_sheet_new_table(
        sheet, "deviations",
        sw_arena_format(sheet->arena,
                        "Measured/predicted wind at %g m, after Lange et al. on coastal flow, Table 2",
                        data->height),
        sw_arena_format(sheet->arena, "A positive bias means that the wind is under-predicted. %s.", split));
    double biases[SAMPLES][SW_MAX_DIAGNOSED_RECIPES], deviations[SAMPLES][SW_MAX_DIAGNOSED_RECIPES];
    for (size_t recipe = 0; recipe < data->recipes; recipe++) {
        const double *misfits = sw_sheet_misfit(sheet, recipe);
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"recipe", "Recipe", NULL, 0, 0}, sw_sheet_recipe(sheet, recipe));
        for (size_t sample = 0; sample < SAMPLES; sample++) {
            const sw_bin_means means =
                sw_sheet_bin(sheet, (sw_bins){edges[sample], 1},
                             sw_solved(data, SW_SOLVED_STABILITY, data->classify_by), misfits);
            sw_table_number(&table, columns[sample][0], biases[sample][recipe] = 100 * (*means.mean - 1));
            sw_table_number(&table, columns[sample][1], deviations[sample][recipe] = 100 * *means.deviation);
        }
        sw_table_text(&table, (sw_column){"remark", "", NULL, 0, 0},
                      data->independent[recipe] > 0 ? "" : "not independent");
    }
    sw_graph graph = {
        "deviations",
        "Bias and spread of each recipe",
        split,
        "After Lange et al. on coastal flow, Table 2, and on roughness, Table 1. Each ring is a recipe.",
        "Mean of measured/predicted \xe2\x88\x92 1 (%)",
        "Its standard deviation (%)",
        .point_names = data->labels[SW_RECIPE_NAME]};
    for (size_t sample = 0; sample < SAMPLES; sample++)
        sw_graph_add(&graph, (sw_trace){columns[sample][0].heading, SW_RING, colours[sample], biases[sample],
                                        deviations[sample], data->recipes, NULL});
    sw_sheet_graph(sheet, &graph);
    sw_sheet_table(sheet, &table);
}

void sw_show_shear(sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    if (isnan(data->height))
        return;
    const topic t = {sheet,
                     sw_sheet_ratio(sheet, data->measured[SW_SITE_UPPER_WIND], data->measured[SW_SITE_WIND]),
                     sw_arena_format(sheet->arena, "U(%g m) / U(%g m)", data->height, data->reference_height),
                     sw_arena_format(sheet->arena, "Measured / predicted at %g m", data->height)};
    size_t recipes[SW_SERIES_COLOURS];
    const size_t count = sw_sheet_methods(sheet, recipes);
    method methods[SW_SERIES_COLOURS];
    for (size_t i = 0; i < count; i++)
        methods[i] = method_of(&t, recipes[i]);
    sw_sheet_section(sheet, "Shear against theory");
    draw_means(&t, methods, count);
    draw_variants(&t);
    show_deviations(sheet);
    sw_sheet_section(sheet, "Each way of finding L");
    for (size_t i = 0; i < count; i++)
        draw_records(&t, &methods[i]);
    for (size_t i = 0; i < count; i++)
        put_method_table(&t, &methods[i]);
}
