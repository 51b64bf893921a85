/* Warm air from the land over a colder sea: Lange et al. on coastal flow, Figs 9, 10 and 12 to 14. */
#include "study/diagnose/sheet.h"

#define LEAST_WIND 6.0 /* m/s; the paper leaves lighter winds out of Fig. 12 */

typedef struct {
    sw_site_value value;
    sw_group bins;
    sw_spacing spacing;
    const char *name, *axis;
    int figure;
} predictor;

static const predictor predictors[] = {
    {SW_SITE_DIFFERENCE, SW_BY_LAND_SEA_DIFFERENCE, SW_LINEAR, "land minus sea temperature",
     "Land minus sea (K)", 9},
    {SW_SITE_BUOYANCY, SW_BY_BUOYANCY_NUMBER, SW_LINEAR, "buoyancy number", "Bu", 10},
    {SW_SITE_STRATIFICATION, SW_BY_STRATIFICATION_NUMBER, SW_LOGARITHMIC, "stratification number", "S", 13},
    {SW_SITE_INVERSION, SW_BY_INVERSION_HEIGHT, SW_LOGARITHMIC, "inversion height", "Inversion height (m)",
     14}};

static void show_misfits(sw_sheet *sheet, const char *about) {
    const sw_diagnosis *data = sheet->data;
    const double *misfits = sw_sheet_misfit(sheet, data->classify_by);
    const char *axis = sw_arena_format(sheet->arena, "Measured / predicted at %g m", data->height);
    sw_table table = sw_sheet_new_table(
        sheet, "coastal",
        "Measured/predicted wind in coastal flow, after Lange et al., Figs 9, 10, 13 and 14",
        sw_arena_format(sheet->arena, "%s. The standard errors assume independent records.", about));
    for (const predictor *by = predictors; by < predictors + SW_LENGTH(predictors); by++) {
        const sw_bins bins = sw_sheet_bins(sheet, by->bins);
        const sw_bin_means means = sw_sheet_bin(sheet, bins, data->measured[by->value], misfits);
        sw_graph graph = {
            "coastal",
            sw_arena_format(sheet->arena, "Measured over predicted wind by %s", by->name),
            about,
            sw_arena_format(sheet->arena, "After Lange et al. on coastal flow, Fig. %d.", by->figure),
            by->axis,
            axis,
            .spacing = by->spacing,
            .baseline = 1};
        sw_sheet_cloud(sheet, &graph, data->measured[by->value], misfits);
        sw_graph_add(&graph, sw_sheet_bin_trace(sheet, &means, "mean", SW_LINE, SW_INK));
        sw_sheet_graph(sheet, &graph);
        for (size_t bin = 0; bin < bins.count; bin++) {
            if (!(means.count[bin] > 0))
                continue;
            sw_sheet_bin_row(sheet, &table, "Bin", bins, bin);
            sw_table_text(&table, (sw_column){"by", "Of", NULL, 0, 0}, by->axis);
            sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, means.count[bin]);
            sw_table_number(&table, (sw_column){"misfit", "Measured/predicted", NULL, 3, 0}, means.mean[bin]);
            sw_table_number(&table, (sw_column){"error", "", NULL, 3, SW_PLUS_MINUS}, means.error[bin]);
        }
    }
    sw_sheet_table(sheet, &table);
}

/* The paper's signs are the northern hemisphere's, and the earth turns the other way in the south. */
static void show_turning(sw_sheet *sheet, const char *about) {
    static const double everywhere[] = {-1e4, 1e4}, warm[] = {0, 500};
    const sw_diagnosis *data = sheet->data;
    const double *buoyancy = data->measured[SW_SITE_BUOYANCY], sign = data->latitude < 0 ? -1 : 1;
    double *turning = SW_NEW(sheet->arena, double, data->count);
    for (size_t i = 0; i < data->count; i++)
        turning[i] =
            data->measured[SW_SITE_WIND][i] >= LEAST_WIND
                ? remainder(data->measured[SW_SITE_LAND_DIRECTION][i] - data->measured[SW_SITE_DIRECTION][i],
                            360)
                : NAN;
    const sw_bins bins = sw_sheet_bins(sheet, SW_BY_BUOYANCY_NUMBER);
    const sw_bin_means means = sw_sheet_bin(sheet, bins, buoyancy, turning);
    const char *note = sw_arena_format(sheet->arena,
                                       "Winds of %g m/s and more. Ordinary theory gives %+g to %+g degrees; "
                                       "under an inversion, Csanady's tends to %+g at Bu = 500.",
                                       LEAST_WIND, -4 * sign, -12 * sign, 60 * sign);
    const double least[] = {-4 * sign, -4 * sign}, most[] = {-12 * sign, -12 * sign},
                 csanady[] = {-8 * sign, 60 * sign};
    sw_graph graph = {"turning",
                      "Turning of the wind between land and sea",
                      about,
                      sw_arena_format(sheet->arena, "After Lange et al. on coastal flow, Fig. 12. %s", note),
                      "Bu",
                      "Land minus sea direction (degrees)",
                      .spacing = SW_LINEAR};
    sw_sheet_cloud(sheet, &graph, buoyancy, turning);
    sw_graph_add(&graph, sw_sheet_bin_trace(sheet, &means, "mean", SW_LINE, SW_INK));
    sw_graph_add_guide(&graph,
                       (sw_trace){"ordinary theory", SW_DASHES, SW_GREEN, everywhere, least, 2, NULL});
    sw_graph_add_guide(&graph, (sw_trace){NULL, SW_DASHES, SW_GREEN, everywhere, most, 2, NULL});
    sw_graph_add_guide(&graph,
                       (sw_trace){"Csanady's trend", SW_DASHES, SW_VERMILION, warm, csanady, 2, NULL});
    sw_sheet_graph(sheet, &graph);
    sw_table table = sw_sheet_new_table(sheet, "turning",
                                        "Land minus sea wind direction, after Lange et al., Fig. 12", note);
    for (size_t bin = 0; bin < bins.count; bin++) {
        if (!(means.count[bin] > 0))
            continue;
        sw_sheet_bin_row(sheet, &table, "Bu", bins, bin);
        sw_table_number(&table, (sw_column){"records", "Records", NULL, 0, 0}, means.count[bin]);
        sw_table_number(&table, (sw_column){"turning", "Mean", "degrees", 1, SW_SIGNED}, means.mean[bin]);
        sw_table_number(&table, (sw_column){"deviation", "Spread", "degrees", 1, 0}, means.deviation[bin]);
    }
    sw_sheet_table(sheet, &table);
}

void sw_show_coastal_flow(sw_sheet *sheet) {
    const char *about =
        sw_arena_format(sheet->arena, "Recipe %s", sw_sheet_recipe(sheet, sheet->data->classify_by));
    sw_sheet_section(sheet, "Warm air from the land");
    show_misfits(sheet, about);
    sw_sheet_section(sheet, "Turning at the coast");
    show_turning(sheet, about);
}
