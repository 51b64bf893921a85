/* When a place has records. Stations in one file share a time axis, but each has its own period and step. */
#ifndef SW_BASE_RECORD_SPAN_H
#define SW_BASE_RECORD_SPAN_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t first, last; /* instants, if there are any */
    int64_t step;        /* the usual interval in seconds; 0 for fewer than two */
    size_t count;
} sw_record_span;

#endif
