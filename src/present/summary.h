/* A result, a comparison or a calibration as tables. */
#ifndef SW_PRESENT_SUMMARY_H
#define SW_PRESENT_SUMMARY_H

#include "present/view.h"
#include "result/result.h"

typedef enum { SW_SUMMARY_TEXT, SW_SUMMARY_CSV, SW_SUMMARY_JSON } sw_summary_format;

typedef struct {
    sw_summary_format format;
    sw_wanted wanted;
    const char *const *tables; /* by name; none for the default ones */
    size_t table_count;
    bool all;                /* text: every site, recipe and height, as CSV and JSON always have */
    bool brief;              /* text: only the main tables */
    sw_view_finder *view_of; /* NULL where the file is known to be a result */
} sw_summary_request;

/* Writes nothing unless the whole file could be read. */
sw_status sw_summary_write(const char *path, const sw_summary_request *request, FILE *stream,
                           sw_error *error);

/* The brief tables that end a run. */
sw_status sw_summary_print(const char *path, FILE *stream, sw_error *error);

#endif
