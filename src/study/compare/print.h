/* A comparison as tables for a terminal. */
#ifndef SW_STUDY_COMPARE_PRINT_H
#define SW_STUDY_COMPARE_PRINT_H

#include "base/error.h"

#include <stdio.h>

sw_status sw_comparison_print(const char *path, FILE *stream, sw_error *error);

#endif
