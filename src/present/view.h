/* How the file of a study is shown. The studies lie above this layer, so a command passes their views in. */
#ifndef SW_PRESENT_VIEW_H
#define SW_PRESENT_VIEW_H

#include "present/report/page.h"
#include "present/tables/catalogue.h"

#include <stdio.h>

typedef sw_status sw_print_function(const char *path, FILE *stream, sw_error *error);

typedef struct {
    const char *kind;         /* the attribute shearwater_kind */
    sw_print_function *print; /* the tables that the study's command ends with */
    /* The page up to its end. `title` may be NULL. */
    sw_status (*report)(sw_page *page, const char *title, sw_error *error);
    /* A study that reads as a result does, by site and height, has these two in place of those. */
    const sw_table_catalogue *tables;
    void (*report_sites)(sw_page *page, sw_result *result, sw_focus focus, const char *title);
} sw_study_view;

/* NULL for a kind that is not a study's. */
typedef const sw_study_view *sw_view_finder(const char *kind);

#endif
