/* One self-contained HTML page about a result, a comparison or a calibration. */
#ifndef SW_OUTPUT_REPORT_REPORT_H
#define SW_OUTPUT_REPORT_REPORT_H

#include "output/report/page.h"
#include "output/result.h"

typedef struct {
    const char *path, *output;
    const char *title; /* or NULL */
    sw_wanted wanted;
} sw_report_request;

sw_status sw_report_write(const sw_report_request *request, sw_error *error);

/* The pages of the other two kinds, up to their end. */
sw_status sw_report_comparison(sw_page *page, const char *title, sw_error *error);
sw_status sw_report_calibration(sw_page *page, const char *title, sw_error *error);

#endif
