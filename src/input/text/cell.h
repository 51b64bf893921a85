/* Numbers as loggers and spreadsheets write them. */
#ifndef SW_INPUT_TEXT_CELL_H
#define SW_INPUT_TEXT_CELL_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    SW_CELL_MISSING, /* empty, NaN, MM, #N/A and their like */
    SW_CELL_NUMBER,
    SW_CELL_DOUBTFUL, /* 1,234 or 1.234: the mark is decimal or parts thousands */
    SW_CELL_TEXT
} sw_cell_kind;

typedef struct {
    sw_cell_kind kind;
    double value; /* NaN unless a number; a doubtful mark is taken as decimal */
    char mark;    /* '.' or ',': the decimal mark, or the doubtful one; 0 for none */
} sw_text_cell;

sw_text_cell sw_cell_read(const char *text);

/* What the cells of a column or a file say about its decimal mark. Start from {0}. */
typedef struct {
    size_t points, commas, doubtful_commas;
} sw_decimal_votes;

void sw_decimal_vote(sw_decimal_votes *votes, sw_text_cell cell);
/* '.' or ',', by the column's cells or else the file's; 0 if it cannot be told. */
char sw_decimal_mark(sw_decimal_votes column, sw_decimal_votes file, char separator);
/* The cell's value where the decimal mark is `mark`. */
double sw_cell_value(sw_text_cell cell, char mark);

#endif
