/* The file that `compare` writes. docs/compare.md describes it. */
#ifndef SW_STUDY_COMPARE_FILE_H
#define SW_STUDY_COMPARE_FILE_H

#include "present/report/page.h"
#include "result/netcdf_writer.h"
#include "study/compare/comparison.h"

#include <stdio.h>

/* Each list of names begins with "all". */
typedef struct {
    const char *land, *sea;
    const char *const *sectors, *const *classes;
} sw_comparison_names;

void sw_comparison_write(sw_nc *nc, const sw_comparison *comparison, const sw_comparison_names *names);

/* Counts, tests and percentiles, as tables for a terminal. */
sw_status sw_comparison_print_tests(sw_dataset *file, FILE *stream, sw_error *error);

sw_status sw_comparison_report(sw_page *page, const char *title, sw_error *error);

#endif
