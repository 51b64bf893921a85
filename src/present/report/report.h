/* One self-contained HTML page about a result, a comparison or a calibration. */
#ifndef SW_PRESENT_REPORT_REPORT_H
#define SW_PRESENT_REPORT_REPORT_H

#include "present/view.h"
#include "result/result.h"

typedef struct {
    const char *path, *output;
    const char *title; /* or NULL */
    sw_wanted wanted;
    sw_view_finder *view_of;
} sw_report_request;

sw_status sw_report_write(const sw_report_request *request, sw_error *error);

#endif
