/* The page of an assessment: the answer first, and then what it rests on. */
#ifndef SW_STUDY_ASSESS_REPORT_H
#define SW_STUDY_ASSESS_REPORT_H

#include "present/report/page.h"

/* Up to the page's end. `title` may be NULL. */
void sw_assessment_report(sw_page *page, sw_result *result, sw_focus focus, const char *title);

#endif
