/* Reads back the description and the exact sums that a result keeps for `merge`. */
#ifndef SW_RESULT_STORED_SUMS_H
#define SW_RESULT_STORED_SUMS_H

#include "result/dataset.h"
#include "result/description.h"

/* All of it lives until the dataset is closed. */
typedef struct {
    sw_dataset dataset;
    sw_description description;
    sw_layout layout;
    int group, bytes_id;
    uint64_t *lengths;
    size_t place, offset; /* the next to read */
} sw_stored_sums;

/* Close the dataset whatever the outcome. */
sw_status sw_stored_sums_open(sw_stored_sums *stored, const char *path, sw_error *error);
/* Sets `sums`, which has the stored layout, to those of the next place. */
sw_status sw_stored_sums_next(sw_stored_sums *stored, sw_sums sums, sw_buffer *scratch, sw_error *error);

#endif
