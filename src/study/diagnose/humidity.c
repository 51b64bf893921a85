/* Humidity's part of L, record by record: Barthelmie et al. (2010), Figs 3 and 5 and eq. 18. */
#include "study/diagnose/humidity_fit.h"
#include "study/diagnose/sheet.h"

static const char *about(const sw_sheet *sheet) {
    const size_t recipe = sheet->data->classify_by;
    return sw_arena_format(sheet->arena, "Recipe %s: stability %s, humidity %s",
                           sw_sheet_recipe(sheet, recipe), sheet->data->labels[SW_RECIPE_STABILITY][recipe],
                           sheet->data->labels[SW_RECIPE_HUMIDITY][recipe]);
}

static void put_parts_table(sw_sheet *sheet, const double *whole, const double *dry, const double *moist) {
    const sw_bins bins = sw_sheet_bins(sheet, SW_BY_STABILITY);
    const sw_bin_means heat = sw_sheet_bin(sheet, bins, whole, dry),
                       humidity = sw_sheet_bin(sheet, bins, whole, moist);
    sw_table table = sw_sheet_new_table(
        sheet, "parts", "The parts of 10/L, after Barthelmie et al. (2010), Fig. 3",
        sw_arena_format(sheet->arena, "%s. The share is the mean 10/L_q over the mean 10/L.", about(sheet)));
    for (size_t bin = 0; bin < bins.count; bin++) {
        if (!(heat.count[bin] > 0))
            continue;
        sw_sheet_bin_row(sheet, &table, "10/L", bins, bin);
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, heat.count[bin]);
        sw_table_number(&table, (sw_column){"heat", "10/L_T", NULL, 4, SW_SIGNED}, heat.mean[bin]);
        sw_table_number(&table, (sw_column){"humidity", "10/L_q", NULL, 4, SW_SIGNED}, humidity.mean[bin]);
        sw_table_number(&table, (sw_column){"share", "Humidity's share", "%", 0, SW_PERCENT | SW_SIGNED},
                        humidity.mean[bin] / heat.x[bin]);
    }
    sw_sheet_table(sheet, &table);
}

static void draw_ratio(sw_sheet *sheet) {
    static const double ends[] = {1e-4, 100};
    const sw_diagnosis *data = sheet->data;
    const sw_humidity_fit fit = sw_fit_humidity(data, data->classify_by);
    if (isnan(fit.slope))
        return;
    double *dry = SW_NEW(sheet->arena, double, data->count),
           *ratios = SW_NEW(sheet->arena, double, data->count);
    for (size_t i = 0; i < data->count; i++)
        if (!sw_humidity_point(data, data->classify_by, i, &dry[i], &ratios[i]))
            ratios[i] = NAN;
    double own[2], anholt[2];
    for (size_t i = 0; i < 2; i++) {
        own[i] = fit.slope * log(ends[i]) + fit.intercept;
        anholt[i] = SW_ANHOLT_SLOPE * log(ends[i]) + SW_ANHOLT_INTERCEPT;
    }
    sw_graph graph = {"humidity-fit",
                      "How much humidity weakens stable air",
                      about(sheet),
                      "After Barthelmie et al. (2010), Fig. 5 and eq. 18. Under 1, evaporation brings the "
                      "air nearer neutral.",
                      "10/L_T",
                      "(10/L) / (10/L_T)",
                      .spacing = SW_LOGARITHMIC};
    sw_graph_add(&graph, (sw_trace){"records", SW_DOT, SW_SKY, dry, ratios, data->count, NULL});
    sw_graph_add_guide(&graph, (sw_trace){sw_arena_format(sheet->arena, "fit: %.3f ln(10/L_T) %+.3f",
                                                          fit.slope, fit.intercept),
                                          SW_LINE, SW_VERMILION, ends, own, 2, NULL});
    sw_graph_add_guide(&graph, (sw_trace){"eq. 18, from Anholt", SW_DASHES, SW_INK, ends, anholt, 2, NULL});
    sw_sheet_graph(sheet, &graph);
}

static void put_fit_table(sw_sheet *sheet) {
    sw_table table = sw_sheet_new_table(
        sheet, "fit", "Eq. 18 of Barthelmie et al. (2010), refitted",
        "In stable air, (10/L)/(10/L_T) = slope ln(10/L_T) + intercept. Anholt gave 0.115 and 0.848, which "
        "`humidity: scaled` uses. Only `stability: flux` with a measured moisture flux tests it as the paper "
        "did; other recipes show what their own formulas imply.");
    for (size_t recipe = 0; recipe < sheet->data->recipes; recipe++) {
        const sw_humidity_fit fit = sw_fit_humidity(sheet->data, recipe);
        if (isnan(fit.slope))
            continue;
        sw_table_add_row(&table);
        sw_table_text(&table, (sw_column){"recipe", "Recipe", NULL, 0, 0}, sw_sheet_recipe(sheet, recipe));
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, fit.count);
        sw_table_number(&table, (sw_column){"slope", "Slope", NULL, 3, 0}, fit.slope);
        sw_table_number(&table, (sw_column){"intercept", "Intercept", NULL, 3, 0}, fit.intercept);
        sw_table_number(&table, (sw_column){"explained", "R\xc2\xb2", NULL, 2, 0}, fit.explained);
        sw_table_number(&table, (sw_column){"error", "RMS error", NULL, 3, 0}, fit.error);
        sw_table_number(&table, (sw_column){"anholt_error", "With Anholt's", NULL, 3, 0}, fit.anholt_error);
    }
    sw_sheet_table(sheet, &table);
}

void sw_show_humidity(sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    const double *whole = sw_solved(data, SW_SOLVED_STABILITY, data->classify_by);
    const double *flags = sw_solved(data, SW_SOLVED_FLAG, data->classify_by);
    double *moist = sw_sheet_used(sheet, sw_solved(data, SW_SOLVED_HUMIDITY, data->classify_by));
    double *dry = SW_NEW(sheet->arena, double, data->count);
    bool humid = false;
    for (size_t i = 0; i < data->count; i++) {
        moist[i] = flags[i] == 0 ? moist[i] : NAN;
        dry[i] = whole[i] - moist[i];
        humid |= fabs(moist[i]) > 0;
    }
    sw_sheet_section(sheet, "Humidity's part in stability");
    if (humid) {
        sw_graph graph = {"humidity-parts",
                          "The parts of 10/L from heat and from humidity",
                          about(sheet),
                          "After Barthelmie et al. (2010), Fig. 3. Records held at a limit are left out.",
                          "10/L",
                          "Its parts",
                          .spacing = SW_LINEAR};
        sw_graph_add(&graph,
                     (sw_trace){"10/L_T, from heat", SW_DOT, SW_VERMILION, whole, dry, data->count, NULL});
        sw_graph_add(&graph,
                     (sw_trace){"10/L_q, from humidity", SW_DOT, SW_BLUE, whole, moist, data->count, NULL});
        sw_sheet_graph(sheet, &graph);
        draw_ratio(sheet);
        put_parts_table(sheet, whole, dry, moist);
    }
    put_fit_table(sheet);
}
