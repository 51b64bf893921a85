/* A page is read by people who have not seen the manual, so it puts plain words for the result's names. */
#ifndef SW_PRESENT_REPORT_LABELS_H
#define SW_PRESENT_REPORT_LABELS_H

#include "present/tables/table.h"

/* Rewrites the table's terse headings and reasons, and explains its terms in its note. */
void sw_make_plain(sw_table *table);
/* "Short record" for the caution `short_record`. */
const char *sw_caution_title(sw_arena *arena, const char *word);

#endif
