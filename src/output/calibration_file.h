/* The model file that `calibrate` writes. docs/calibration.md describes it. */
#ifndef SW_OUTPUT_CALIBRATION_FILE_H
#define SW_OUTPUT_CALIBRATION_FILE_H

#include "output/study_file.h"
#include "stats/calibration_fit.h"

#include <stdio.h>

/* How a model was made, and how well it did. */
typedef struct {
    const sw_training *training;
    const char *const *site_names;
    const sw_skill *skill;
} sw_calibration_record;

/* The variables of the calibrated recipe's scores. The base recipe's begin with "base_". */
extern const char *const sw_score_names[SW_SCORE_COUNT];

void sw_calibration_write(sw_nc *nc, const sw_calibration *model, const sw_calibration_record *record);

/* Refuses a file that is damaged, of another kind or of a newer format. */
sw_status sw_calibration_read(const char *path, sw_calibration *model, sw_error *error);
/* The same from a file that is open. */
void sw_calibration_take(sw_dataset *file, sw_calibration *model);

/* The base recipe, the fitted ranges, the correction and its out-of-sample skill, as tables for a terminal.
 */
sw_status sw_calibration_print(const char *path, FILE *stream, sw_error *error);

#endif
