#include "cli/study.h"
#include "study/calibrate/file.h"
#include "study/calibrate/training.h"

#include <math.h>

/* A triangle this wide has the spread of a 70-minute running mean of 10-minute records, and no weight an hour
 * away. */
enum { DEFAULT_WINDOW_MINUTES = 100 };

static const sw_option options[] = {
    {"output", "MODEL.nc", "where to write the model"},
    {"heights", "H,H,...", "measured heights to fit, in metres (all)"},
    {"window", "MINUTES", "base of the triangular time window (100; 0 for none)"},
    {"set", "KEY=VALUE", "override a key of the job; may be repeated"},
    {"quiet", NULL, "print warnings only"}};

/* By the mean size of the errors, over all sites and heights. */
static void warn_if_worse(const sw_skill *skill, size_t count, sw_log *log) {
    static const char *const names[SW_SCORE_COUNT] = {[SW_SCORE_RMSE] = "RMSE",
                                                      [SW_SCORE_POWER_DENSITY] = "error in power density",
                                                      [SW_SCORE_WEIBULL_K] = "error in Weibull k"};
    for (size_t score = 0; score < SW_SCORE_COUNT; score++) {
        double base = 0, calibrated = 0, scored = 0;
        for (size_t i = 0; i < count; i++) {
            if (!isnan(skill[i].base[score] + skill[i].calibrated[score])) {
                base += fabs(skill[i].base[score]);
                calibrated += fabs(skill[i].calibrated[score]);
                scored++;
            }
        }
        const char *units = score == SW_SCORE_RMSE ? "m/s" : "%";
        if (names[score] && calibrated > base + 0.005 * scored)
            sw_warn(log,
                    "out of sample, the calibration's %s is %.2f %s, which is worse than the base recipe's "
                    "%.2f %s. Fit to more sites or seasons before relying on it.",
                    names[score], calibrated / scored, units, base / scored, units);
    }
}

static sw_status work(sw_study *study, sw_error *error) {
    sw_arena *arena = study->arguments->arena;
    double minutes = DEFAULT_WINDOW_MINUTES;
    SW_TRY(sw_option_number(study->arguments, "window", 0, SW_MAX_WINDOW / 60.0, &minutes, error));
    sw_training_set set;
    SW_TRY(sw_training_load(&study->job, round(60 * minutes), arena, &study->log, &set, error));
    const sw_training *training = &set.training;
    const size_t scored = training->site_count * training->height_count;
    sw_calibration *model = SW_NEW(arena, sw_calibration, 1);
    sw_skill *skill = SW_NEW(arena, sw_skill, scored);
    if (!sw_calibration_fit(training, model, skill))
        return SW_FAIL(error, SW_FAILED,
                       "the fit has no solution. Check the winds with `shearwater run` and `summary`.");
    warn_if_worse(skill, scored, &study->log);
    sw_nc nc = sw_study_create(study, "calibration", "A correction to a wind profile recipe", set.synthetic);
    sw_calibration_write(&nc, model,
                         &(sw_calibration_record){training, set.site_names, set.site_data, skill});
    return sw_nc_close(&nc, error);
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    return sw_study_run(&(sw_study_steps){"calibrate", work, sw_calibration_print, .takes_files = true},
                        arguments, error);
}

const sw_command sw_calibrate_command = {
    "calibrate",
    "(JOB.yaml | FILE...) -o MODEL.nc [OPTION]...",
    "Fit a correction to a recipe where upper winds were measured",
    "Fits a smooth correction, by 10/L, height and wind speed, to the job's `classify_by` recipe. Its skill\n"
    "is scored out of sample: leaving one site out, or with one site a fifth of the time. Apply it in any\n"
    "job with `recipes: [{name: tuned, calibration: MODEL.nc}]`.",
    options,
    SW_LENGTH(options),
    run};
