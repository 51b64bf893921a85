/* The series file: every record's answer. Ranks first put their records in a shared scratch file, in any
 * order. */
#ifndef SW_RESULT_SERIES_WRITER_H
#define SW_RESULT_SERIES_WRITER_H

#include "base/replace.h"
#include "result/description.h"

/* A scratch record is these floats, then the wind at each height. Its flag is 0 if it was not used, else 1 +
 * its bits. */
typedef enum {
    SW_SERIES_INVERSE_LENGTH,
    SW_SERIES_FRICTION,
    SW_SERIES_ROUGHNESS,
    SW_SERIES_FLAG,
    SW_SERIES_WINDS
} sw_series_field;

enum { SW_FLAG_UNCALIBRATED = 4 }; /* follows the kernel's flags */

/* The sources follow each other in the scratch file, each as [recipe][place][kept instant]. */
size_t sw_series_bytes(const sw_description *description, const sw_described_source *source);

/* Turns the scratch file into the replacement's temporary file. */
sw_status sw_series_write(const sw_description *description, const sw_provenance *provenance, int scratch,
                          const sw_replacement *replacement, sw_error *error);

#endif
