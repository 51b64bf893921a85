/* The scratch file of a series, where ranks put their records in any order. The sources follow each other,
 * each as [recipe][place][kept instant]. */
#ifndef SW_RESULT_SERIES_RECORD_H
#define SW_RESULT_SERIES_RECORD_H

#include "result/description.h"

/* The flag is 0 if the record was not used, else 1 + its bits. */
typedef enum {
    SW_SERIES_INVERSE_LENGTH,
    SW_SERIES_FRICTION,
    SW_SERIES_ROUGHNESS,
    SW_SERIES_FLAG,
    SW_SERIES_WIND,
    SW_SERIES_DIRECTION, /* format 1 ends before this */
    SW_SERIES_DENSITY,
    SW_SERIES_TEMPERATURE_PART,
    SW_SERIES_HUMIDITY_PART,
    SW_SERIES_BUOYANCY_NUMBER, /* these need a land temperature */
    SW_SERIES_STRATIFICATION_NUMBER,
    SW_SERIES_INVERSION_HEIGHT,
    SW_SERIES_FIELD_COUNT
} sw_series_field;

enum { SW_FLAG_UNCALIBRATED = 4 }; /* follows the kernel's flags */

typedef struct {
    const char *name, *long_name, *units, *standard_name;
    bool by_height;
} sw_series_field_facts;

extern const sw_series_field_facts sw_series_fields[SW_SERIES_FIELD_COUNT];

/* A record is the first so many fields, as floats. */
typedef struct {
    size_t fields, floats;
    size_t at[SW_SERIES_FIELD_COUNT];
} sw_series_record;

/* `format_1` is for a run that resumes from such a checkpoint. */
sw_series_record sw_series_record_of(const sw_shape *shape, bool format_1);

/* A source's part of the file. */
size_t sw_scratch_bytes(const sw_description *description, const sw_described_source *source,
                        const sw_series_record *record);

/* The same for a run that starts afresh. */
size_t sw_series_bytes(const sw_description *description, const sw_described_source *source);

#endif
