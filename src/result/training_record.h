/* What a calibration's file says of the data that it was fitted on, so that a score on the same data is not
 * called independent. */
#ifndef SW_RESULT_TRAINING_RECORD_H
#define SW_RESULT_TRAINING_RECORD_H

#include "result/study_file.h"

#include <stdint.h>

/* One site's data. */
typedef struct {
    const char *const *files;
    size_t file_count;
    double latitude, longitude; /* or NaN */
    int64_t first, last;        /* instants */
    bool synthetic;
} sw_site_data;

/* `dimension` is the file's `site`. */
void sw_training_record_write(sw_nc *nc, int dimension, const sw_site_data *sites, size_t count);

/* The name of a site of the calibration that shares weather with this one, or NULL. Real data at the same
 * place and time does, whatever its files. */
const char *sw_training_record_match(sw_dataset *calibration, const sw_site_data *site);

#endif
