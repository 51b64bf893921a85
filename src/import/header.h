/* The lines above a table's numbers: which row names the columns, and what the others add. */
#ifndef SW_IMPORT_HEADER_H
#define SW_IMPORT_HEADER_H

#include "import/import.h"

typedef struct {
    sw_row headings;
    const sw_row *title; /* the rows above the headings */
    size_t title_count;
    const sw_row *below; /* the rows between the headings and the data */
    size_t below_count;
    size_t inserted; /* a heading that was added for a time of day that has none, or SW_NO_COLUMN */
    sw_clock clock;
} sw_table_header;

/* Whether the row could name the columns of a time series. */
bool sw_row_names_columns(const sw_row *row);

/* Succeeds if `row` is data, and one of the `count` rows above it has at least `least_width` headings. */
bool sw_header_find(sw_arena *arena, const sw_row *above, size_t count, const sw_row *row, char separator,
                    size_t least_width, const char *time_column, sw_table_header *header);

/* Gives the section a column, with its guess, for each heading that is not part of the time; and adds to its
 * title what the headings and the first row of data say of the clock. */
void sw_header_columns(sw_arena *arena, const sw_table_header *header, const sw_row *first,
                       sw_section *section);

#endif
