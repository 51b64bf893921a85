/* What the library needs to apply a calibration: the model's file, and the records' times. */
#ifndef SW_LIBRARY_CALIBRATION_H
#define SW_LIBRARY_CALIBRATION_H

#include "shearwater/shearwater.h"
#include "stats/calibration_model.h"

/* The file is netCDF, which the library does not link. A module beside the library reads it, through this
 * function. */
#define SW_MODULE_READER "shearwater_module_read_calibration"
typedef sw_status sw_module_reader(const char *version, const char *path, sw_calibration *model,
                                   sw_error *error);

sw_status sw_library_read_calibration(const char *path, sw_calibration *model, sw_error *error);

/* The least interval between two records, in seconds; 0 without times. */
int64_t sw_least_step(const shearwater_array *time, size_t count);

/* Seconds since record `first`. Where the time does not rise another series begins, far from the last. */
void sw_block_times(const shearwater_array *time, size_t first, size_t count, int64_t *times);

#endif
