/* What every table's function builds its rows with. */
#include "present/tables/catalogue.h"

void sw_rows_add(sw_rows *rows) {
    sw_result *result = rows->result;
    sw_table_add_row(rows->table);
    sw_table_text(rows->table, (sw_column){"site", result->is_grid ? "Area" : "Site", NULL, 0, SW_CONTEXT},
                  sw_result_place_name(result, rows->focus.place));
    if (rows->focus.recipe != SW_EVERY)
        sw_table_text(rows->table, (sw_column){"recipe", "Recipe", NULL, 0, SW_CONTEXT},
                      result->recipe_names[rows->focus.recipe]);
    if (rows->focus.height != SW_EVERY)
        sw_table_number(rows->table, (sw_column){"height", "Height", "m", -1, SW_CONTEXT},
                        result->height.at[rows->focus.height]);
}

void sw_rows_copy(sw_rows *rows, sw_column column) {
    sw_table_number(rows->table, column, sw_result_value(rows->result, column.key, rows->focus));
}
