#include "study/views.h"

#include "study/assess/report.h"
#include "study/assess/tables.h"
#include "study/calibrate/file.h"
#include "study/compare/file.h"
#include "study/compare/print.h"
#include "study/diagnose/view.h"

#include <string.h>

static const sw_study_view views[] = {
    {.kind = "assessment", .tables = &sw_assessment_tables, .report_sites = sw_assessment_report},
    {.kind = "comparison", .print = sw_comparison_print, .report = sw_comparison_report},
    {.kind = "diagnosis", .print = sw_diagnosis_print, .report = sw_diagnosis_report},
    {.kind = "calibration", .print = sw_calibration_print, .report = sw_calibration_report},
};

const sw_study_view *sw_study_view_of(const char *kind) {
    for (size_t i = 0; i < SW_LENGTH(views); i++)
        if (strcmp(views[i].kind, kind) == 0)
            return &views[i];
    return NULL;
}
