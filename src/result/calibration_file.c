#include "result/calibration_file.h"

#include <math.h>
#include <string.h>

static void read_base(sw_dataset *file, sw_recipe *base) {
    const char *stored = sw_dataset_text(file, NULL, "base_recipe");
    *base = sw_recipe_default();
    sw_error fault = {0};
    char *rest = NULL;
    for (char *line = strtok_r(sw_arena_text(&file->arena, stored), "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        char *colon = strstr(line, ": ");
        if (colon)
            *colon = '\0';
        if (sw_recipe_set(base, line, colon ? colon + 2 : "", &fault) != SW_OK)
            sw_dataset_damaged(file, "base_recipe", fault.message);
    }
    if (base->stability == SW_STABILITY_DEFAULT)
        sw_dataset_damaged(file, "base_recipe", "it names no stability method");
    if (sw_recipe_check(base, 0, &fault) != SW_OK)
        sw_dataset_damaged(file, "base_recipe", fault.message);
}

static const double *read_within(sw_dataset *file, const char *name, const char *dimensions, size_t count,
                                 double low, double high) {
    const double *values = sw_study_values(file, name, dimensions, count);
    for (size_t i = 0; i < count && file->failure.status == SW_OK; i++)
        if (!(values[i] >= low && values[i] <= high))
            sw_dataset_damaged(
                file, name,
                sw_arena_format(&file->arena, "it holds %g, outside %g to %g", values[i], low, high));
    return values;
}

static size_t read_knots(sw_dataset *file, const char *name, size_t most, double low, double high,
                         double *knots) {
    const size_t count = sw_study_length(file, name, 2, most);
    memcpy(knots, read_within(file, name, name, count, low, high), count * sizeof *knots);
    for (size_t i = 1; i < count; i++)
        if (!((float)knots[i] > (float)knots[i - 1] + 1e-6f)) /* they are applied in float32 */
            sw_dataset_damaged(file, name, "its values do not rise");
    return count;
}

static void read_range(sw_dataset *file, const char *name, double low, double high, double range[2]) {
    memcpy(range, read_within(file, name, "end", 2, low, high), 2 * sizeof *range);
    if (range[0] > range[1])
        sw_dataset_damaged(file, name, "its values do not rise");
}

void sw_calibration_take(sw_dataset *file, sw_calibration *model) {
    memset(model, 0, sizeof *model);
    read_base(file, &model->base);
    model->height_count = read_knots(file, "height", SW_MAX_HEIGHT_KNOTS, 0.01, 1e5, model->heights);
    model->stability_count =
        read_knots(file, "stability", SW_MAX_STABILITY_KNOTS, -1e4, 1e4, model->stabilities);
    model->speed_count = read_knots(file, "speed", SW_MAX_SPEED_KNOTS, 0, 1e3, model->speeds);
    read_range(file, "stability_range", -1e4, 1e4, model->stability_range);
    read_range(file, "speed_range", 0, 1e3, model->speed_range);
    model->window = round(*read_within(file, "window", "", 1, 0, SW_MAX_WINDOW));
    memcpy(model->smoothing,
           read_within(file, "smoothing", "height", model->height_count, 0, SW_MOST_SMOOTHING),
           model->height_count * sizeof *model->smoothing);
    const double *values = read_within(file, "correction", "stability speed height",
                                       model->stability_count * model->speed_count * model->height_count,
                                       SW_LEAST_CORRECTION, SW_MOST_CORRECTION);
    for (size_t i = 0; i < model->stability_count; i++) {
        for (size_t j = 0; j < model->speed_count; j++) {
            if (*values != 0 || model->smoothing[0] != 0)
                sw_dataset_damaged(file, "the first height", "the model changes the reference wind itself");
            for (size_t h = 0; h < model->height_count; h++)
                model->correction[h][i][j] = *values++;
        }
    }
}

sw_status sw_calibration_read(const char *path, sw_calibration *model, sw_error *error) {
    sw_dataset file;
    const sw_status status = sw_study_open(&file, path, "calibration", "calibrate", error);
    if (status == SW_OK)
        sw_calibration_take(&file, model);
    return sw_dataset_close(&file, status, error);
}
