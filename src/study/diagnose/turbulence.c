/* Turbulence intensity at the reference height in near-neutral air: Lange et al. on roughness, Fig. 2. */
#include "study/diagnose/sheet.h"

#define NEAR_NEUTRAL 0.05    /* of |10/L| */
#define DEVIATION_FACTOR 2.4 /* the wind's standard deviation over u* */

/* In per cent, where a measured one stands beside it. */
static const double *modelled(const sw_sheet *sheet, size_t recipe, const double *measured) {
    const sw_diagnosis *data = sheet->data;
    double *values = sw_sheet_used(sheet, sw_solved(data, SW_SOLVED_FRICTION, recipe));
    for (size_t i = 0; i < data->count; i++)
        values[i] *= isnan(measured[i]) ? NAN : 100 * DEVIATION_FACTOR / data->measured[SW_SITE_WIND][i];
    return values;
}

void sw_show_turbulence(sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    const double *wind = data->measured[SW_SITE_WIND],
                 *stability = sw_solved(data, SW_SOLVED_STABILITY, data->classify_by);
    double *measured = sw_sheet_used(sheet, data->measured[SW_SITE_INTENSITY]);
    for (size_t i = 0; i < data->count; i++)
        measured[i] *= fabs(stability[i]) < NEAR_NEUTRAL ? 100 : NAN;
    const sw_bins bins = sw_sheet_bins(sheet, SW_BY_SPEED);
    const char *sample = sw_arena_format(sheet->arena, "|10/L| under %g by the recipe %s", NEAR_NEUTRAL,
                                         sw_sheet_recipe(sheet, data->classify_by));
    const char *title = sw_arena_format(sheet->arena, "Turbulence intensity at %g m in near-neutral air",
                                        data->reference_height);
    sw_graph graph = {"turbulence",
                      title,
                      sample,
                      "After Lange et al. on roughness, Fig. 2. Each recipe's line is 2.4 u*/U.",
                      "Wind speed (m/s)",
                      "Turbulence intensity (%)",
                      .spacing = SW_LINEAR};
    const sw_bin_means seen = sw_sheet_bin(sheet, bins, wind, measured);
    sw_graph_add(&graph, (sw_trace){"records", SW_DOT, SW_GREY, wind, measured, data->count, NULL});
    sw_graph_add(&graph, sw_sheet_bin_trace(sheet, &seen, "their mean", SW_LINE, SW_INK));
    const size_t shown = SW_MIN(data->recipes, SW_SERIES_COLOURS);
    sw_bin_means models[SW_SERIES_COLOURS];
    for (size_t r = 0; r < shown; r++) {
        models[r] = sw_sheet_bin(sheet, bins, wind, modelled(sheet, r, measured));
        sw_graph_add(&graph, sw_sheet_bin_trace(sheet, &models[r], sw_sheet_recipe(sheet, r), SW_DASHES,
                                                sw_series_colour(r)));
    }
    sw_table table = sw_sheet_new_table(
        sheet, "turbulence",
        sw_arena_format(sheet->arena, "%s, after Lange et al. on roughness, Fig. 2", title),
        sw_arena_format(sheet->arena, "Records with %s. The model is 2.4 u*/U%s.", sample,
                        shown < data->recipes ? ", for the first six recipes" : ""));
    for (size_t bin = 0; bin < bins.count; bin++) {
        if (!(seen.count[bin] > 0))
            continue;
        sw_sheet_bin_row(sheet, &table, "Wind, m/s", bins, bin);
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, seen.count[bin]);
        sw_table_number(&table, (sw_column){"measured", "Measured", "%", 2, 0}, seen.mean[bin]);
        sw_table_number(&table, (sw_column){"deviation", "Its spread", "%", 2, 0}, seen.deviation[bin]);
        for (size_t r = 0; r < shown; r++)
            sw_table_number(&table,
                            (sw_column){sw_arena_format(sheet->arena, "model_%zu", r),
                                        sw_sheet_recipe(sheet, r), "%", 2, 0},
                            models[r].mean[bin]);
    }
    sw_sheet_section(sheet, "Turbulence");
    sw_sheet_graph(sheet, &graph);
    sw_sheet_table(sheet, &table);
}
