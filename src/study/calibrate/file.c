#include "study/calibrate/file.h"

#include "base/buffer.h"

const char *const sw_score_names[SW_SCORE_COUNT] = {"rmse", "bias", "power_density_error", "weibull_k_error"};

static void write_base(sw_nc *nc, const sw_recipe *base) {
    sw_buffer lines = {0};
    for (size_t setting = 0; setting < sw_setting_count; setting++) {
        char text[SW_SETTING_TEXT];
        if (sw_recipe_uses(base, setting) && !sw_recipe_omits(base, setting))
            sw_buffer_print(&lines, "%s: %s\n", sw_settings[setting].name,
                            sw_recipe_get(base, setting, text));
    }
    sw_nc_text(nc, NC_GLOBAL, "base_recipe", sw_buffer_text(&lines));
    sw_buffer_free(&lines);
}

static void write_tables(sw_nc *nc, const sw_calibration *model) {
    static const sw_study_variable
        stability = {"stability", "stability parameter 10/L of the base recipe", "1", NC_DOUBLE},
        speed = {"speed", "wind speed at the reference height", "m s-1", NC_DOUBLE},
        correction = {"correction", "share of the base recipe's wind that is added", "1", NC_DOUBLE},
        smoothing = {"smoothing", "weight of the time window's mean wind", "1", NC_DOUBLE},
        stability_range = {"stability_range", "fitted range of 10/L", "1", NC_DOUBLE},
        speed_range = {"speed_range", "fitted range of the reference wind", "m s-1", NC_DOUBLE},
        window = {"window", "base of the triangular time window; 0 for none", "s", NC_DOUBLE};
    const sw_study_shape table = {
        3,
        {sw_study_axis(nc, &stability, model->stabilities, model->stability_count),
         sw_study_axis(nc, &speed, model->speeds, model->speed_count),
         sw_study_heights(nc, "height", "height; the first is the fit's reference height", model->heights,
                          model->height_count)},
        NULL};
    double values[SW_MAX_STABILITY_KNOTS * SW_MAX_SPEED_KNOTS * SW_MAX_HEIGHT_KNOTS];
    size_t count = 0;
    for (size_t i = 0; i < model->stability_count; i++)
        for (size_t j = 0; j < model->speed_count; j++)
            for (size_t h = 0; h < model->height_count; h++)
                values[count++] = model->correction[h][i][j];
    sw_study_put(nc, &correction, &table, values, count);
    sw_study_put(nc, &smoothing, &(sw_study_shape){1, {table.dimensions[2]}, NULL}, model->smoothing,
                 model->height_count);
    const sw_study_shape ends = {1, {sw_nc_dimension(nc, "end", 2)}, NULL};
    sw_study_put(nc, &stability_range, &ends, model->stability_range, 2);
    sw_study_put(nc, &speed_range, &ends, model->speed_range, 2);
    sw_study_put(nc, &window, &(sw_study_shape){0}, &model->window, 1);
    sw_nc_number(nc, NC_GLOBAL, "reference_height", model->heights[0]);
}

static void write_skill(sw_nc *nc, const sw_calibration_record *record) {
    static const char *const meanings[SW_SCORE_COUNT] = {
        "root mean square error", "mean of predicted minus measured wind", "error in the mean power density",
        "error in the Weibull shape parameter"};
    static const sw_study_variable pairs = {"pair_count", "records scored", "1", NC_INT},
                                   observed = {"observed_mean", "mean measured wind", "m s-1", NC_DOUBLE};
    const sw_training *training = record->training;
    const sw_study_shape layout = {2,
                                   {sw_nc_dimension(nc, "site", training->site_count),
                                    sw_study_heights(nc, "scored_height", "height of the measured wind",
                                                     training->heights, training->height_count)},
                                   "site_name"};
    sw_nc_labels(nc, "site_name", layout.dimensions[0], record->site_names, "site");
    sw_training_record_write(nc, layout.dimensions[0], record->site_data, training->site_count);
    sw_nc_text(nc, NC_GLOBAL, "validation", training->site_count > 1 ? "leave_one_site_out" : "time_blocks");
    sw_arena arena = {0};
    const size_t count = training->site_count * training->height_count;
    double *first = SW_NEW(&arena, double, count), *second = SW_NEW(&arena, double, count);
    for (size_t i = 0; i < count; i++) {
        first[i] = (double)record->skill[i].pairs;
        second[i] = record->skill[i].observed_mean;
    }
    sw_study_put(nc, &pairs, &layout, first, count);
    sw_study_put(nc, &observed, &layout, second, count);
    for (size_t score = 0; score < SW_SCORE_COUNT; score++) {
        for (size_t i = 0; i < count; i++) {
            first[i] = record->skill[i].calibrated[score];
            second[i] = record->skill[i].base[score];
        }
        sw_study_variable variable = {sw_score_names[score],
                                      sw_arena_format(&arena, "%s, out of sample", meanings[score]),
                                      score <= SW_SCORE_BIAS ? "m s-1" : "percent", NC_DOUBLE};
        sw_study_put(nc, &variable, &layout, first, count);
        variable.name = sw_arena_format(&arena, "base_%s", sw_score_names[score]);
        variable.long_name = sw_arena_format(&arena, "%s of the base recipe", meanings[score]);
        sw_study_put(nc, &variable, &layout, second, count);
    }
    sw_arena_free(&arena);
}

void sw_calibration_write(sw_nc *nc, const sw_calibration *model, const sw_calibration_record *record) {
    sw_nc_text(
        nc, NC_GLOBAL, "comment",
        "wind = P + fade * (correction * P + smoothing * (mean(P) - P)), where P is the base recipe's "
        "wind, mean(P) its mean over the window, and fade falls from 1 to 0 outside the fitted ranges");
    write_base(nc, &model->base);
    write_tables(nc, model);
    write_skill(nc, record);
}
