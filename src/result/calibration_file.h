/* Reads the model from a file that `calibrate` wrote. docs/calibration.md describes the file. */
#ifndef SW_RESULT_CALIBRATION_FILE_H
#define SW_RESULT_CALIBRATION_FILE_H

#include "result/study_file.h"
#include "stats/calibration_model.h"

/* Refuses a file that is damaged, of another kind or of a newer format. */
sw_status sw_calibration_read(const char *path, sw_calibration *model, sw_error *error);
/* The same from a file that is open. */
void sw_calibration_take(sw_dataset *file, sw_calibration *model);

#endif
