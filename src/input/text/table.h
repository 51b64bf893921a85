/* The rows of delimited text, read through libcsv. */
#ifndef SW_INPUT_TEXT_TABLE_H
#define SW_INPUT_TEXT_TABLE_H

#include "base/buffer.h"

enum { SW_MAX_LINE = 1 << 20, SW_MAX_COLUMNS = 4096 };

typedef struct {
    const char *next; /* the text still to read */
    size_t line;      /* lines read so far */
} sw_table_position;

typedef struct {
    const char *name;           /* for messages */
    char separator;             /* tab, ';', '|', ',', or ' ' for runs of spaces */
    sw_table_position position; /* may be saved and put back, to read rows again */
    /* The current row, which lasts until the next is read. */
    const char *start; /* in the text */
    size_t line;
    bool is_comment;    /* it began with '#', which is left out of the first cell */
    size_t count;       /* 0 after the last row */
    const char **cells; /* unquoted and trimmed */
    sw_buffer storage;
} sw_text_table;

/* Finds the separator of decoded text, which must outlive the table. */
sw_text_table sw_table_open(const char *name, const char *text);
/* Moves to the next row that has anything in it. */
sw_status sw_table_next(sw_text_table *table, sw_error *error);
void sw_table_close(sw_text_table *table);

#endif
