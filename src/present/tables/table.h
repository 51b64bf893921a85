/* A table that is filled once and written as terminal text, HTML, CSV or JSON. */
#ifndef SW_PRESENT_TABLES_TABLE_H
#define SW_PRESENT_TABLES_TABLE_H

#include "base/buffer.h"

/* These shape text and HTML. CSV and JSON have every column under its key, unscaled. */
typedef enum {
    SW_PERCENT = 1,    /* a fraction, shown as a percentage */
    SW_SIGNED = 2,     /* shown with a plus sign */
    SW_UPPER = 4,      /* the end of an interval, shown in one cell with the column before */
    SW_CONTEXT = 8,    /* moves to the title where every row has the same value */
    SW_PLUS_MINUS = 16 /* an error, shown in one cell with the column before */
} sw_column_style;

typedef struct {
    const char *key;
    const char *heading; /* NULL for a column that only CSV and JSON have */
    const char *units;   /* or NULL */
    int decimals;        /* negative for as many as the value needs */
    unsigned style;
} sw_column;

typedef struct {
    const char *text; /* NULL for a number */
    double number;    /* NaN for an empty cell */
} sw_cell;

/* Start from {arena, name, title}. Texts are not copied. */
typedef struct {
    sw_arena *arena;
    const char *name, *title;
    const char *note; /* shown beneath, or NULL */
    sw_column *columns;
    sw_cell **cells; /* [column][row] */
    size_t column_count, row_count, capacity, cursor;
} sw_table;

void sw_table_add_row(sw_table *table);
/* These set a cell of the newest row. A column is added when its key is first used. */
void sw_table_number(sw_table *table, sw_column column, double number);
void sw_table_text(sw_table *table, sw_column column, const char *text);
/* Adds a sentence to the note. */
void sw_table_remark(sw_table *table, const char *sentence);

/* Text and HTML leave out empty columns, and write nothing for a table with no rows. */
void sw_table_write_text(const sw_table *table, sw_buffer *out);
/* Rows beyond `shown` are folded away. */
void sw_table_write_html(const sw_table *table, size_t shown, sw_buffer *out);
void sw_table_write_csv(const sw_table *table, sw_buffer *out);
/* An array with an object for each row. */
void sw_table_write_json(const sw_table *table, sw_buffer *out);

/* "1,234,567". */
const char *sw_grouped(sw_arena *arena, double count);

#endif
