/* Writing a table for people: as terminal text or as HTML. */
#include "present/tables/table.h"

#include "base/escape.h"

#include <math.h>
#include <string.h>

enum { HEAD_ROWS = 2, TEXT_WIDTH = 100 };

typedef struct {
    const char **texts; /* the heading, the units, then each row */
    size_t width;
    bool left;
} shown_column;

typedef struct {
    const char *title;   /* with what all rows share, for text */
    const char *context; /* the same with its headings, for HTML */
    shown_column *columns;
    size_t count;
    bool has_units;
} layout;

const char *sw_grouped(sw_arena *arena, double count) {
    const char *digits = sw_arena_format(arena, "%.0f", fabs(count));
    sw_buffer out = {0};
    for (size_t i = 0, length = strlen(digits); i < length; i++)
        sw_buffer_print(&out, "%s%c",
                        !i                 ? (count <= -0.5 ? "-" : "")
                        : (length - i) % 3 ? ""
                                           : ",",
                        digits[i]);
    return sw_buffer_finish(&out, arena);
}

static const char *cell_text(const sw_table *table, size_t index, size_t row, bool grouped) {
    const sw_column *column = &table->columns[index];
    const sw_cell cell = table->cells[index][row];
    const double number = cell.number * (column->style & SW_PERCENT ? 100 : 1);
    if (cell.text || isnan(number))
        return cell.text ? cell.text : "";
    if (column->decimals < 0)
        return sw_arena_format(table->arena, number == floor(number) ? "%.15g" : "%.5g", number);
    if (grouped && column->decimals == 0 && fabs(number) >= 10000)
        return sw_grouped(table->arena, number);
    const char *text =
        sw_arena_format(table->arena, column->style & SW_SIGNED ? "%+.*f" : "%.*f", column->decimals, number);
    return text + (!text[strspn(text, "+-0.")] && *text != '0'); /* zero has no sign */
}

/* A cell, with the next column's where that completes it. */
static const char *joined_text(const sw_table *table, size_t index, size_t row, bool grouped) {
    const unsigned next = index + 1 < table->column_count ? table->columns[index + 1].style : 0;
    const char *text = cell_text(table, index, row, grouped);
    const char *rest = next & (SW_UPPER | SW_PLUS_MINUS) ? cell_text(table, index + 1, row, grouped) : "";
    if (!*text || !*rest)
        return text;
    return sw_arena_format(table->arena, "%s %s %s", text, next & SW_UPPER ? "to" : "\xc2\xb1", rest);
}

static layout lay_out(const sw_table *table, bool grouped) {
    layout page = {table->title, "", SW_NEW(table->arena, shown_column, table->column_count), 0, false};
    for (size_t index = 0; index < table->column_count; index++) {
        const sw_column *column = &table->columns[index];
        if (!column->heading || column->style & (SW_UPPER | SW_PLUS_MINUS))
            continue;
        shown_column shown = {SW_NEW(table->arena, const char *, HEAD_ROWS + table->row_count), 0, false};
        bool empty = true, constant = true;
        shown.texts[0] = column->heading;
        shown.texts[1] = column->units ? column->units : "";
        for (size_t row = 0; row < table->row_count; row++) {
            const char *text = shown.texts[HEAD_ROWS + row] = joined_text(table, index, row, grouped);
            empty = empty && !*text;
            constant = constant && strcmp(text, shown.texts[HEAD_ROWS]) == 0;
            shown.left = shown.left || table->cells[index][row].text;
        }
        for (size_t row = 0; row < HEAD_ROWS + table->row_count; row++)
            shown.width = SW_MAX(shown.width, sw_character_count(shown.texts[row]));
        if (empty)
            continue;
        if (constant && column->style & SW_CONTEXT) {
            page.title = sw_arena_format(table->arena, "%s%s %s%s%s", page.title,
                                         page.title == table->title ? ":" : ",", shown.texts[HEAD_ROWS],
                                         column->units ? " " : "", shown.texts[1]);
            page.context = sw_arena_format(table->arena, "%s%s%s: %s%s%s", page.context,
                                           *page.context ? " \xc2\xb7 " : "", column->heading,
                                           shown.texts[HEAD_ROWS], column->units ? " " : "", shown.texts[1]);
            continue;
        }
        page.has_units = page.has_units || column->units;
        page.columns[page.count++] = shown;
    }
    return page;
}

static void end_line(sw_buffer *out) {
    while (out->length && out->data[out->length - 1] == ' ')
        out->length--;
    sw_buffer_print(out, "\n");
}

static void put_wrapped(sw_arena *arena, const char *paragraph, sw_buffer *out) {
    char *rest = NULL;
    size_t width = 0;
    for (char *word = strtok_r(sw_arena_text(arena, paragraph), " ", &rest); word;
         word = strtok_r(NULL, " ", &rest)) {
        const size_t length = sw_character_count(word);
        if (width && width + length >= TEXT_WIDTH) {
            end_line(out);
            width = 0;
        }
        sw_buffer_print(out, width ? " " : "  ");
        sw_put_plain(out, word);
        width += length + (width ? 1 : 2);
    }
    end_line(out);
}

void sw_table_write_text(const sw_table *table, sw_buffer *out) {
    if (!table->row_count)
        return;
    const layout page = lay_out(table, false);
    sw_buffer_print(out, "\n");
    sw_put_plain(out, page.title);
    end_line(out);
    for (size_t row = 0; row < HEAD_ROWS + table->row_count; row++) {
        if (row == 1 && !page.has_units)
            continue;
        for (size_t index = 0; index < page.count; index++) {
            const shown_column *column = &page.columns[index];
            const char *text =
                row >= HEAD_ROWS && !column->left && !*column->texts[row] ? "-" : column->texts[row];
            const int padding = (int)column->width - (int)sw_character_count(text);
            sw_buffer_print(out, "  %*s", column->left ? 0 : padding, "");
            sw_put_plain(out, text);
            sw_buffer_print(out, "%*s", column->left ? padding : 0, "");
        }
        end_line(out);
    }
    if (table->note)
        put_wrapped(table->arena, table->note, out);
}

static void put_html_rows(const layout *page, size_t first, size_t end, sw_buffer *out) {
    sw_buffer_print(out, "<div class=\"scroll\"><table>\n<tr>");
    for (size_t index = 0; index < page->count; index++) {
        sw_buffer_print(out, "<th%s>", page->columns[index].left ? " class=\"text\"" : "");
        sw_put_html(out, page->columns[index].texts[0]);
        sw_buffer_print(out, " <small>");
        sw_put_html(out, page->columns[index].texts[1]);
        sw_buffer_print(out, "</small></th>");
    }
    for (size_t row = first; row < end; row++) {
        sw_buffer_print(out, "</tr>\n<tr>");
        for (size_t index = 0; index < page->count; index++) {
            sw_buffer_print(out, "<td%s>", page->columns[index].left ? " class=\"text\"" : "");
            sw_put_html(out, page->columns[index].texts[HEAD_ROWS + row]);
            sw_buffer_print(out, "</td>");
        }
    }
    sw_buffer_print(out, "</tr>\n</table></div>\n");
}

void sw_table_write_html(const sw_table *table, size_t shown, sw_buffer *out) {
    if (!table->row_count)
        return;
    const layout page = lay_out(table, true);
    shown = shown < table->row_count && table->row_count - shown > 3 ? shown : table->row_count;
    sw_buffer_print(out, "<div class=\"table\"><h3>");
    sw_put_html(out, table->title);
    sw_buffer_print(out, " <small>");
    sw_put_html(out, page.context);
    sw_buffer_print(out, "</small></h3>\n");
    if (shown)
        put_html_rows(&page, 0, shown, out);
    if (shown < table->row_count) {
        sw_buffer_print(out, "<details><summary>%zu%s rows</summary>", table->row_count - shown,
                        shown ? " more" : "");
        put_html_rows(&page, shown, table->row_count, out);
        sw_buffer_print(out, "</details>\n");
    }
    if (table->note) {
        sw_buffer_print(out, "<p class=\"note\">");
        sw_put_html(out, table->note);
        sw_buffer_print(out, "</p>");
    }
    sw_buffer_print(out, "</div>\n");
}
