/* The fields of one variable of a file: when each is valid, and where it lies. They are kept as runs of equal
 * differences, so an archive's regular files take a few bytes for each variable, and any other about ten for
 * each field. */
#ifndef SW_INPUT_FORMAT_GRIB_RECORDS_H
#define SW_INPUT_FORMAT_GRIB_RECORDS_H

#include "base/buffer.h"

typedef struct {
    int64_t time, lead;     /* the validity, and how long after the reference time that is */
    int64_t seconds;        /* over which it is a sum, or 0 */
    int64_t offset, number; /* of the message in the file, and of the field in the message */
} sw_grib_record;

/* Start from {0}, and free `bytes`. */
typedef struct {
    sw_buffer bytes;
    size_t count;
    bool disordered;
    sw_grib_record last, difference;
    size_t repeats; /* of the difference, not yet in `bytes` */
} sw_grib_records;

void sw_grib_records_add(sw_grib_records *records, sw_grib_record record);

/* Completes `bytes`, in order of time. Of records with the same time, the one with the shortest lead stays in
 * that order (then the shortest sum, then the first in the file), and the others follow at the end. */
void sw_grib_records_finish(sw_grib_records *records);

/* A position in the bytes, which may be copied. */
typedef struct {
    const uint8_t *next, *end;
    sw_grib_record last, difference;
    size_t repeats;
} sw_grib_cursor;

sw_grib_cursor sw_grib_cursor_of(const void *bytes, size_t length);
sw_grib_record sw_grib_cursor_next(sw_grib_cursor *cursor);

#endif
