/* The studies whose files `summary` and `report` can show. */
#ifndef SW_STUDY_VIEWS_H
#define SW_STUDY_VIEWS_H

#include "present/view.h"

const sw_study_view *sw_study_view_of(const char *kind);

#endif
