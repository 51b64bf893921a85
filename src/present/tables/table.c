/* Filling a table, and writing it for programs. */
#include "present/tables/table.h"

#include "base/escape.h"

#include <math.h>
#include <string.h>

static sw_cell *new_cells(const sw_table *table, const sw_cell *old, size_t kept) {
    sw_cell *cells = SW_NEW(table->arena, sw_cell, table->capacity);
    for (size_t row = 0; row < table->capacity; row++)
        cells[row] = row < kept ? old[row] : (sw_cell){NULL, NAN};
    return cells;
}

void sw_table_add_row(sw_table *table) {
    if (table->row_count == table->capacity) {
        table->capacity = SW_MAX(16, 2 * table->capacity);
        for (size_t column = 0; column < table->column_count; column++)
            table->cells[column] = new_cells(table, table->cells[column], table->row_count);
    }
    table->row_count++;
    table->cursor = 0;
}

/* Rows are nearly always filled in order, so the search starts after the last cell set. */
static sw_cell *cell_for(sw_table *table, sw_column column) {
    for (size_t i = 0; i < table->column_count; i++) {
        const size_t index = (table->cursor + i) % table->column_count;
        if (strcmp(table->columns[index].key, column.key) == 0) {
            table->cursor = index + 1;
            return &table->cells[index][table->row_count - 1];
        }
    }
    const size_t index = table->column_count++;
    table->columns = sw_arena_grow(table->arena, table->columns, index, sizeof column);
    table->cells = sw_arena_grow(table->arena, table->cells, index, sizeof(sw_cell *));
    table->columns[index] = column;
    table->cells[index] = new_cells(table, NULL, 0);
    return &table->cells[index][table->row_count - 1];
}

void sw_table_number(sw_table *table, sw_column column, double number) {
    *cell_for(table, column) = (sw_cell){NULL, isfinite(number) ? number : NAN};
}

void sw_table_text(sw_table *table, sw_column column, const char *text) {
    *cell_for(table, column) = (sw_cell){text && *text ? text : NULL, NAN};
}

void sw_table_remark(sw_table *table, const char *sentence) {
    if (!table->note)
        table->note = sentence;
    else if (!strstr(table->note, sentence))
        table->note = sw_arena_format(table->arena, "%s %s", table->note, sentence);
}

/* Counts in full; the rest to the seven digits of the float32 they came from. */
static void put_number(sw_buffer *out, double number) {
    sw_buffer_print(out, number == floor(number) && fabs(number) < 1e15 ? "%.0f" : "%.7g", number);
}

void sw_table_write_csv(const sw_table *table, sw_buffer *out) {
    for (size_t row = 0; row <= table->row_count; row++) {
        for (size_t column = 0; column < table->column_count; column++) {
            const sw_cell cell =
                row ? table->cells[column][row - 1] : (sw_cell){table->columns[column].key, 0};
            if (cell.text)
                sw_put_csv(out, cell.text);
            else if (!isnan(cell.number))
                put_number(out, cell.number);
            sw_buffer_append(out, column + 1 < table->column_count ? "," : "\n", 1);
        }
    }
}

void sw_table_write_json(const sw_table *table, sw_buffer *out) {
    sw_buffer_print(out, "[");
    for (size_t row = 0; row < table->row_count; row++) {
        sw_buffer_print(out, "%s\n    {", row ? "," : "");
        for (size_t column = 0; column < table->column_count; column++) {
            const sw_cell cell = table->cells[column][row];
            sw_buffer_append(out, ", ", column ? 2 : 0);
            sw_put_json(out, table->columns[column].key);
            sw_buffer_append(out, ": ", 2);
            if (cell.text)
                sw_put_json(out, cell.text);
            else if (isnan(cell.number))
                sw_buffer_append(out, "null", 4);
            else
                put_number(out, cell.number);
        }
        sw_buffer_print(out, "}");
    }
    sw_buffer_print(out, "%s]", table->row_count ? "\n  " : "");
}
