/* A diagnosis as tables for a terminal, and as a page. */
#ifndef SW_STUDY_DIAGNOSE_VIEW_H
#define SW_STUDY_DIAGNOSE_VIEW_H

#include "present/report/page.h"

#include <stdio.h>

sw_status sw_diagnosis_print(const char *path, FILE *stream, sw_error *error);
sw_status sw_diagnosis_report(sw_page *page, const char *title, sw_error *error);

#endif
