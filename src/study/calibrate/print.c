#include "study/calibrate/file.h"

#include <math.h>
#include <string.h>

enum { MOST_SITES = 100000, MOST_HEIGHTS = 64 };

typedef struct {
    size_t sites, heights;
    const char *const *site_names;
    const double *height, *pairs, *observed;
    const double *base[SW_SCORE_COUNT], *calibrated[SW_SCORE_COUNT];
} skill_table;

static skill_table read_skill(sw_dataset *file) {
    skill_table table = {.sites = sw_study_length(file, "site", 1, MOST_SITES),
                         .heights = sw_study_length(file, "scored_height", 1, MOST_HEIGHTS)};
    const size_t count = table.sites * table.heights;
    const char *const layout = "site scored_height";
    table.site_names = sw_study_labels(file, "site_name", table.sites);
    table.height = sw_study_values(file, "scored_height", "scored_height", table.heights);
    table.pairs = sw_study_values(file, "pair_count", layout, count);
    table.observed = sw_study_values(file, "observed_mean", layout, count);
    for (size_t score = 0; score < SW_SCORE_COUNT; score++) {
        const char *base_name = sw_arena_format(&file->arena, "base_%s", sw_score_names[score]);
        table.base[score] = sw_study_values(file, base_name, layout, count);
        table.calibrated[score] = sw_study_values(file, sw_score_names[score], layout, count);
    }
    return table;
}

static void print_model(const sw_calibration *model, FILE *stream) {
    fprintf(stream, "Calibration of");
    const sw_recipe usual = sw_recipe_default();
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        char text[SW_SETTING_TEXT], usual_text[SW_SETTING_TEXT];
        const bool unusual = strcmp(sw_recipe_get(&model->base, setting, text),
                                    sw_recipe_get(&usual, setting, usual_text)) != 0;
        if (sw_recipe_uses(&model->base, setting) &&
            (unusual || sw_settings[setting].kind == SW_SETTING_CHOICE))
            fprintf(stream, "%s %s %s", setting ? "," : "", sw_settings[setting].name, text);
    }
    fprintf(
        stream,
        "\nFitted from %g m up to %g m, for 10/L from %.3g to %.3g and winds of %.1f to %.1f m/s at %g m.\n",
        model->heights[0], model->heights[model->height_count - 1], model->stability_range[0],
        model->stability_range[1], model->speed_range[0], model->speed_range[1], model->heights[0]);
    if (model->window > 0)
        fprintf(stream, "Time window: %g minutes.\n", model->window / 60);
    else
        fprintf(stream, "No time window.\n");
}

static void print_correction(const sw_calibration *model, FILE *stream) {
    const double speed = SW_MIN(SW_MAX(8.0, model->speed_range[0]), model->speed_range[1]);
    const sw_knot_place at = sw_place_among(model->speeds, model->speed_count, speed);
    fprintf(stream, "\nCorrection in %% at %.3g m/s, by 10/L\n%8s", speed, "height");
    for (size_t i = 0; i < model->stability_count; i++)
        fprintf(stream, " %6g", model->stabilities[i]);
    fprintf(stream, "  smoothing\n");
    for (size_t h = 1; h < model->height_count; h++) {
        fprintf(stream, "%6g m", model->heights[h]);
        for (size_t i = 0; i < model->stability_count; i++) {
            const double *row = model->correction[h][i] + at.index;
            fprintf(stream, " %+6.1f", 100 * (row[0] + at.share * (row[1] - row[0])));
        }
        fprintf(stream, "  %9.2f\n", model->smoothing[h]);
    }
}

static void print_scores(const double *base, const double *calibrated, bool with_signs, FILE *stream) {
    fprintf(stream, "  %6.3f %6.3f %+6.1f", base[SW_SCORE_RMSE], calibrated[SW_SCORE_RMSE],
            100 * (calibrated[SW_SCORE_RMSE] / base[SW_SCORE_RMSE] - 1));
    for (size_t score = SW_SCORE_BIAS; score < SW_SCORE_COUNT; score++)
        fprintf(stream, with_signs ? "  %+6.1f %+6.1f" : "  %6.1f %6.1f", base[score], calibrated[score]);
    fputc('\n', stream);
}

static void print_skill(const skill_table *table, FILE *stream) {
    fprintf(stream, "\nSkill out of sample (%s), base recipe and calibrated\n",
            table->sites > 1 ? "each site scored by a fit to the others"
                             : "each fifth of the time scored by a fit to the rest");
    fprintf(stream, "%-16s %8s %8s  %20s  %13s  %13s  %13s\n", "", "", "", "RMSE, m/s", "bias, %", "power, %",
            "Weibull k, %");
    fprintf(stream, "%-16s %8s %8s  %6s %6s %6s", "site", "height", "pairs", "base", "cal.", "%");
    for (size_t score = SW_SCORE_BIAS; score < SW_SCORE_COUNT; score++)
        fprintf(stream, "  %6s %6s", "base", "cal.");
    fputc('\n', stream);
    double base_sizes[SW_SCORE_COUNT] = {0}, calibrated_sizes[SW_SCORE_COUNT] = {0}, rows = 0;
    for (size_t i = 0; i < table->sites * table->heights; i++) {
        if (isnan(table->calibrated[SW_SCORE_RMSE][i]))
            continue;
        double base[SW_SCORE_COUNT], calibrated[SW_SCORE_COUNT];
        rows++;
        for (size_t score = 0; score < SW_SCORE_COUNT; score++) {
            const double scale = score == SW_SCORE_BIAS ? 100 / table->observed[i] : 1;
            base[score] = scale * table->base[score][i];
            calibrated[score] = scale * table->calibrated[score][i];
            base_sizes[score] += (fabs(base[score]) - base_sizes[score]) / rows;
            calibrated_sizes[score] += (fabs(calibrated[score]) - calibrated_sizes[score]) / rows;
        }
        fprintf(stream, "%-16s %6g m %8.0f", table->site_names[i / table->heights],
                table->height[i % table->heights], table->pairs[i]);
        print_scores(base, calibrated, true, stream);
    }
    if (rows > 1) {
        fprintf(stream, "%-34s", "mean size");
        print_scores(base_sizes, calibrated_sizes, false, stream);
    } else if (rows == 0) {
        fprintf(stream, "Too few records to score.\n");
    }
}

static sw_status print_file(sw_dataset *file, FILE *stream, sw_error *error) {
    sw_calibration *model = SW_NEW(&file->arena, sw_calibration, 1);
    sw_calibration_take(file, model);
    const skill_table table = read_skill(file);
    SW_TRY(sw_dataset_check(file, error));
    print_model(model, stream);
    if (sw_dataset_number(file, "synthetic") == 1)
        fprintf(stream, "Fitted on synthetic data.\n");
    print_correction(model, stream);
    print_skill(&table, stream);
    return SW_OK;
}

sw_status sw_calibration_print(const char *path, FILE *stream, sw_error *error) {
    sw_dataset file;
    const sw_status status = sw_study_open(&file, path, "calibration", "calibrate", error);
    return sw_dataset_close(&file, status == SW_OK ? print_file(&file, stream, error) : status, error);
}
