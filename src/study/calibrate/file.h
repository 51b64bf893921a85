/* Writes and shows the file of `calibrate`: a model, and how well it did. */
#ifndef SW_STUDY_CALIBRATE_FILE_H
#define SW_STUDY_CALIBRATE_FILE_H

#include "present/report/page.h"
#include "result/calibration_file.h"
#include "result/training_record.h"
#include "study/calibrate/fit.h"

#include <stdio.h>

/* How a model was made, and how well it did. */
typedef struct {
    const sw_training *training;
    const char *const *site_names;
    const sw_site_data *site_data;
    const sw_skill *skill;
} sw_calibration_record;

/* The variables of the calibrated recipe's scores. The base recipe's begin with "base_". */
extern const char *const sw_score_names[SW_SCORE_COUNT];

void sw_calibration_write(sw_nc *nc, const sw_calibration *model, const sw_calibration_record *record);

/* The base recipe, the fitted ranges, the correction and its out-of-sample skill, as tables for a terminal.
 */
sw_status sw_calibration_print(const char *path, FILE *stream, sw_error *error);

sw_status sw_calibration_report(sw_page *page, const char *title, sw_error *error);

#endif
