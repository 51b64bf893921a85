/* The series file: every record's answer, as netCDF or as text. */
#ifndef SW_RESULT_SERIES_WRITER_H
#define SW_RESULT_SERIES_WRITER_H

#include "base/replace.h"
#include "result/series_record.h"

typedef struct {
    const sw_description *description;
    const sw_provenance *provenance;
    const sw_series_record *record;
    int scratch;   /* the descriptor of the file that holds the records */
    size_t memory; /* bytes it may use */
    /* Asked before each piece; true ends the writing with SW_STOPPED. */
    bool (*must_stop)(void *context);
    void *context;
} sw_series_order;

/* These turn the scratch file into the replacement's temporary file. */
sw_status sw_series_write(const sw_series_order *order, const sw_replacement *replacement, sw_error *error);
sw_status sw_series_write_csv(const sw_series_order *order, const sw_replacement *replacement,
                              sw_error *error);

/* The error for a scratch file that could not be read, from errno. */
sw_status sw_series_unreadable(const sw_replacement *replacement, sw_error *error);

#endif
